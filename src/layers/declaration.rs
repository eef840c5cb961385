//! What a layer declares.

/// Turns the label that a path wrote for each token into the token's head.
pub(crate) type ReadHeads =
    fn(labels: &mut dyn Iterator<Item = &str>, heads: &mut Vec<Option<u32>>);

/// The labels that a token with this tag may have, or none if it may have any.
pub(crate) type LabelsOfTag = fn(tag: &str) -> Option<&'static [&'static str]>;

/// How a layer is stored, and how it is read back from a path.
#[derive(Clone, Copy)]
pub(crate) enum Shape {
    /// A label on each token, which the arc that reads the token writes.
    Labels,
    /// Labelled runs of tokens. The output `[X` opens one, and any bracket closes it.
    Spans,
    /// A head for each token but the root.
    Heads(ReadHeads),
}

pub(crate) struct Declaration {
    /// Its name in a model file, which can never change.
    pub name: &'static str,
    pub shape: Shape,
    /// Its key in `jsonl`. A layer with none is only a step on the way to records.
    pub field: Option<&'static str>,
    /// What a pattern calls it, as in `<{entity=ORG}>`.
    pub condition: Option<&'static str>,
    pub request: Option<&'static Request>,
    /// Whether its spans should not start or end inside a hyphenated word.
    pub keeps_words_whole: bool,
    /// How a tag that the input brings narrows its token's labels.
    pub labels_of_tag: Option<LabelsOfTag>,
}

/// Some layers that are worked out only when they are asked for: a flag of `chunk`, such as `--parse`.
#[derive(Debug)]
pub struct Request {
    pub(crate) name: &'static str,
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) help: &'static str,
    /// For the error when a model lacks the layers: what was expected, and how to get it.
    pub(crate) able_model: &'static str,
    pub(crate) hint: &'static str,
    /// The layers of other requests that come with it, from a model that has them.
    pub(crate) includes: &'static [super::Layer],
}

impl Request {
    /// The name of its flag.
    pub fn name(&self) -> &'static str {
        self.name
    }
}

impl Declaration {
    pub const fn new(name: &'static str, shape: Shape) -> Declaration {
        Declaration {
            name,
            shape,
            field: None,
            condition: None,
            request: None,
            keeps_words_whole: false,
            labels_of_tag: None,
        }
    }

    pub const fn labels(name: &'static str) -> Declaration {
        Declaration::new(name, Shape::Labels)
    }

    pub const fn spans(name: &'static str) -> Declaration {
        Declaration::new(name, Shape::Spans)
    }

    pub const fn field(mut self, key: &'static str) -> Declaration {
        self.field = Some(key);
        self
    }

    pub const fn condition(mut self, name: &'static str) -> Declaration {
        self.condition = Some(name);
        self
    }

    pub const fn on(mut self, request: &'static Request) -> Declaration {
        self.request = Some(request);
        self
    }

    pub const fn of_whole_words(mut self) -> Declaration {
        self.keeps_words_whole = true;
        self
    }
}
