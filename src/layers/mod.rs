//! The list of layers: all that can be known of a sentence beyond its words.
//!
//! A stage names the layers that it needs and writes, and a decoder runs only the stages that lead to the layers that
//! were asked for. Storage, output and search work from each layer's [`Declaration`], so a new layer is one entry here.

mod declaration;
mod set;
pub(crate) mod tree;
pub(crate) mod universal;

pub use declaration::Request;
pub(crate) use declaration::{Declaration, Shape};
pub(crate) use set::LayerSet;

macro_rules! layers {
    ($($(#[$doc:meta])* $layer:ident => $declaration:expr,)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Layer {
            $($(#[$doc])* $layer,)+
        }

        impl Layer {
            pub const ALL: &[Layer] = &[$(Layer::$layer),+];
            const DECLARATIONS: &[Declaration] = &[$($declaration),+];
        }
    };
}

layers! {
    /// The model's own tags. Every lexicon reads them, so a sentence keeps them with its tokens.
    Tags => Declaration::labels("tags"),
    Lemmas => Declaration::labels("lemmas").field("lemma").condition("lemma").on(&LEMMAS),
    Chunks => Declaration::spans("chunks").field("chunks").condition("chunk").of_whole_words(),
    /// The chunks of every level, outer ones first, in a model that nests them.
    Constituents => Declaration::spans("constituents").field("constituents"),
    Phrases => Declaration::spans("phrases"),
    /// Phrases that are joined with their own prepositional phrases.
    LongPhrases => Declaration::spans("long phrases"),
    /// The words that lead a phrase, are names, or lie in a fixed expression.
    WordKinds => Declaration::spans("word kinds"),
    Entities => Declaration::spans("entities").field("entities").condition("entity").on(&ENTITIES),
    UniversalTags => universal::DECLARATION.on(&PARSE),
    /// The word that each word depends on.
    Heads => tree::DECLARATION.on(&PARSE),
    Relations => Declaration::labels("relations").field("relation").condition("relation").on(&PARSE),
    /// Number, tense, case and the like, as Universal Dependencies writes them.
    Features => Declaration::labels("features").field("features").condition("feature").on(&FEATURES),
}

pub(crate) const LEMMAS: Request = Request {
    name: "lemmas",
    help: "Add each token's lemma to jsonl or conllu output",
    able_model: "a model that has lemmas",
    hint: "a model learns them from `conllu` with a LEMMA column",
    includes: &[],
};

pub(crate) const ENTITIES: Request = Request {
    name: "entities",
    help: "Also find names, dates and amounts; a format with one layer of spans shows those in place of chunks",
    able_model: "a model that finds entities",
    hint: "`chunkfst compile entities` teaches them to a model",
    includes: &[],
};

pub(crate) const PARSE: Request = Request {
    name: "parse",
    help: "Add each token's universal tag, features, head and relation to jsonl, conllu or html output",
    able_model: "a model that parses",
    hint: "`chunkfst compile language --parse` makes one from a treebank",
    includes: &[Layer::Features],
};

pub(crate) const FEATURES: Request = Request {
    name: "features",
    help: "Add each token's features, such as number and tense, to jsonl or conllu output",
    able_model: "a model that has features",
    hint: "`chunkfst compile language --features` makes one from a treebank",
    includes: &[],
};

impl Layer {
    pub fn declaration(self) -> &'static Declaration {
        &Layer::DECLARATIONS[self as usize]
    }

    /// The layer whose declaration passes `test`.
    pub fn find(test: impl Fn(&Declaration) -> bool) -> Option<Layer> {
        Layer::ALL
            .iter()
            .copied()
            .find(|layer| test(layer.declaration()))
    }

    pub fn has_spans(self) -> bool {
        matches!(self.declaration().shape, Shape::Spans)
    }
}

impl Request {
    /// Every request, once.
    pub fn all() -> Vec<&'static Request> {
        let mut all = Vec::from_iter(Layer::DECLARATIONS.iter().filter_map(|layer| layer.request));
        all.dedup_by_key(|request| request.name);
        all
    }

    /// The request called `name`.
    pub fn named(name: &str) -> crate::Result<&'static Request> {
        let all = Request::all();
        all.iter()
            .copied()
            .find(|request| request.name == name)
            .ok_or_else(|| {
                let names = Vec::from_iter(all.iter().map(|request| request.name));
                crate::Error::usage(
                    format!("one of {}", names.join(", ")),
                    crate::error::quote(name),
                )
            })
    }

    pub(crate) fn layers(&self) -> LayerSet {
        let is_asked_for = |layer: &Layer| {
            layer
                .declaration()
                .request
                .is_some_and(|request| request.name == self.name)
        };
        Layer::ALL.iter().copied().filter(is_asked_for).collect()
    }
}
