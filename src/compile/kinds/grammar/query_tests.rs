//! The conditions that only a search has: those with a regular expression, a negation, `spelling` or `head.`.

use regex_lite::Regex;

use super::atom::Property;
use crate::layers::{Layer, LayerSet};
use crate::sentence::Sentence;
use crate::text::listed;

/// A condition such as `{head.lemma!~re.*}`, which each token passes or fails.
#[derive(Clone, Debug)]
pub(super) struct Test {
    pub source: String,
    pub property: Property,
    /// The values that it names, unless it has a regular expression.
    pub values: Vec<String>,
    regex: Option<Regex>,
    minds_case: bool,
    is_negated: bool,
    is_of_head: bool,
}

impl Test {
    /// Reads what stands between a condition's braces. The error says why that is no condition.
    pub fn new(source: &str) -> Result<Test, String> {
        let at = source.find(['=', '~']).unwrap_or(0);
        let (left, right) = source.split_at(at);
        let name = left.trim_end_matches('!');
        let own = name.strip_prefix("head.").unwrap_or(name);
        let minds_case = own == "spelling";
        let known = Property::all().find(|known| known.0 == if minds_case { "word" } else { own });
        let Some((_, property)) = known else {
            let names = Vec::from_iter(Property::all().map(|known| format!("`{}`", known.0)));
            return Err(format!(
                "a condition is on `spelling` or one of {}",
                names.join(", ")
            ));
        };
        let ignores_case = property.is_text() && !minds_case;
        let mut test = Test {
            source: source.to_owned(),
            property,
            values: Vec::new(),
            regex: None,
            minds_case,
            is_negated: name != left,
            is_of_head: own != name,
        };
        if let Some(pattern) = right.strip_prefix('~') {
            let whole = format!("^(?{}:{pattern})$", if ignores_case { "i" } else { "" });
            let regex = Regex::new(pattern).and_then(|_| Regex::new(&whole));
            test.regex = Some(regex.map_err(|error| error.to_string())?);
        } else {
            let values = if ignores_case {
                right[1..].to_lowercase()
            } else {
                right[1..].to_owned()
            };
            test.values = values.split('|').map(str::to_owned).collect();
        }
        if property == Property::List && !test.is_plain() {
            return Err("a list is named as in `{list=terms.txt}`".to_owned());
        }
        Ok(test)
    }

    /// Whether it only names values of the token itself, as a grammar's conditions do.
    pub fn is_plain(&self) -> bool {
        self.property != Property::Layer(Layer::Features)
            && self.regex.is_none()
            && !self.minds_case
            && !self.is_negated
            && !self.is_of_head
    }

    pub fn needs(&self) -> LayerSet {
        let own = match self.property {
            Property::Layer(layer) => LayerSet::of(&[layer]),
            _ => LayerSet::default(),
        };
        own.union(LayerSet::of(if self.is_of_head {
            &[Layer::Heads]
        } else {
            &[]
        }))
    }

    pub fn passes(&self, sentence: &Sentence, token: usize) -> bool {
        let token = if self.is_of_head {
            sentence.head(Layer::Heads, token)
        } else {
            Some(token)
        };
        token.is_some_and(|token| self.names(sentence, token)) != self.is_negated
    }

    fn names(&self, sentence: &Sentence, token: usize) -> bool {
        let is_named = |value: &str| match &self.regex {
            Some(regex) => regex.is_match(value),
            None => self.values.iter().any(|named| named == value),
        };
        let label = |layer| sentence.label(layer, token).unwrap_or("");
        match self.property {
            Property::LEMMA => is_named(&listed(label(Layer::Lemmas))),
            Property::Layer(layer) if layer.has_spans() => {
                let spans = sentence.layers.spans(layer);
                let next =
                    spans.get(spans.partition_point(|span| span.tokens.end as usize <= token));
                next.filter(|span| span.tokens.start as usize <= token)
                    .map_or(is_named("O"), |span| {
                        let place = if span.tokens.start as usize == token {
                            'B'
                        } else {
                            'I'
                        };
                        let label = sentence.str(span.label);
                        is_named(label) || is_named(&format!("{place}-{label}"))
                    })
            }
            Property::Layer(Layer::Features) => label(Layer::Features).split('|').any(is_named),
            Property::Layer(layer) => {
                is_named(label(layer))
                    || label(layer)
                        .split_once(':')
                        .is_some_and(|it| is_named(it.0))
            }
            _ if self.minds_case => is_named(sentence.word(token)),
            _ => is_named(&listed(sentence.str(sentence.form(token)))),
        }
    }
}
