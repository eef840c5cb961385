//! What a model shows of itself: its sizes, its graphs and drawings of them.

use super::{Kind, Model};
use crate::decode::Meaning;
use crate::error::{Error, Result, quote};
use crate::layers::Layer;
use crate::wfst::{Dot, Graph};

impl Model {
    /// The compiler that made this model.
    pub fn kind(&self) -> Kind {
        self.contents.kind
    }

    /// The part-of-speech tags that the model knows.
    pub fn tags(&self) -> impl Iterator<Item = &str> {
        self.contents.tags.iter().map(String::as_str)
    }

    /// The chunk labels that the model can write.
    pub fn labels(&self) -> impl Iterator<Item = &str> {
        let graph = &*self.chunking_stage().graph;
        let flat = || {
            graph
                .outputs()
                .iter()
                .filter_map(|(label, _)| Meaning::of(graph, label).opens())
        };
        let nested = self
            .contents
            .levels
            .iter()
            .flat_map(|levels| &levels.labels)
            .map(String::as_str);
        flat().chain(nested.filter(move |&label| flat().all(|known| known != label)))
    }

    /// The labels of the [entities](crate::Decoder::entities) that the model finds, if it finds any.
    pub fn entity_labels(&self) -> impl Iterator<Item = &str> {
        self.labels_of(Layer::Entities)
    }

    /// The labels of the spans that the stages for `layer` can open.
    pub(crate) fn labels_of(&self, layer: Layer) -> impl Iterator<Item = &str> {
        let graphs = self
            .contents
            .stages
            .iter()
            .filter(|stage| stage.writes.has(layer))
            .map(|stage| &*stage.graph);
        let labels = graphs.flat_map(|graph| {
            graph
                .outputs()
                .iter()
                .filter_map(|(label, _)| Meaning::of(graph, label).opens())
        });
        crate::numbering::Numbering::from_iter(labels)
            .items
            .into_iter()
    }

    /// Whether the model can [parse](crate::Decoder::parse) into dependencies.
    pub fn has_parser(&self) -> bool {
        self.writes(Layer::Relations)
    }

    fn graph_of(&self, layer: Layer) -> Option<&Graph> {
        Some(&self.contents.stages[self.stage_of(layer)?].graph)
    }

    /// Whether the model's chunks nest, so that a sentence gets [constituents](crate::Sentence::constituents).
    pub fn nests(&self) -> bool {
        self.contents.levels.is_some()
    }

    /// Whether the model can give [lemmas](crate::Decoder::lemmas).
    pub fn has_lemmas(&self) -> bool {
        self.contents.lemmas.is_some()
    }

    /// The options that the model was compiled with, and what the compiler counted, as names and
    /// values. They are for people: the wording may change.
    pub fn details(&self) -> impl Iterator<Item = (&str, &str)> {
        self.contents
            .details
            .iter()
            .map(|(name, value)| (name.as_str(), value.as_str()))
    }

    /// Whether its chunks of every level make a whole tree.
    #[cfg(feature = "cli")]
    pub(crate) fn parses(&self) -> bool {
        self.contents
            .levels
            .as_ref()
            .is_some_and(|levels| levels.is_parser)
    }

    /// The number of entries in the lexicon of the chunking stage.
    pub fn lexicon_entries(&self) -> usize {
        self.chunking_stage().lexicon.entries()
    }

    /// The graph of the chunking stage, or of the only stage; or that of rules that rewrite characters.
    pub fn graph(&self) -> &Graph {
        self.rules().unwrap_or(&self.chunking_stage().graph)
    }

    fn rules(&self) -> Option<&Graph> {
        let main = self
            .contents
            .parts
            .first()
            .filter(|part| part.0 == crate::rewrite::MAIN && self.contents.tags.is_empty());
        main.map(|part| &part.1)
    }

    /// Whether it holds [rules](crate::rewrite::Rules) that rewrite characters, and so does not chunk.
    pub(crate) fn rewrites(&self) -> bool {
        self.rules().is_some()
    }

    /// The graph of the part called `name`: see [`parts`](Model::parts).
    pub fn part(&self, name: &str) -> Result<&Graph> {
        self.parts()
            .find(|part| part.0 == name)
            .map(|part| part.1)
            .ok_or_else(|| {
                let names = Vec::from_iter(self.parts().map(|part| part.0));
                Error::input(
                    format!("a part of this model ({})", names.join(", ")),
                    quote(name),
                )
            })
    }

    /// Every graph that can be drawn, by name: `chunker`, `tagger` if that is a stage of its own, `words`, `entities`, `parser`,
    /// and the pieces that the compiler kept, such as `context` and `NP`.
    pub fn parts(&self) -> impl Iterator<Item = (&str, &Graph)> {
        let stages = ["chunker", "tagger"].into_iter().zip(
            self.contents.stages[..=self.chunking_index()]
                .iter()
                .rev()
                .map(|stage| &*stage.graph),
        );
        let later = [("entities", Layer::Entities), ("parser", Layer::Heads)].into_iter();
        stages
            .filter(|_| !self.rewrites())
            .chain(
                self.language()
                    .words
                    .iter()
                    .map(|stage| ("words", &*stage.graph)),
            )
            .chain(later.filter_map(|(name, layer)| Some((name, self.graph_of(layer)?))))
            .chain(
                self.contents
                    .parts
                    .iter()
                    .map(|(name, graph)| (name.as_str(), graph)),
            )
    }

    /// A drawing of the named part, or of the one that shows the model best.
    pub fn dot(&self, part: Option<&str>) -> Result<Dot<'_>> {
        let first = self.parts().next().map_or("", |part| part.0);
        let name = part.or(self.kind().drawn_part()).unwrap_or(first);
        let (graph, costs) = (self.part(name)?, !self.kind().has_probabilities());
        Ok(graph
            .dot()
            .title(format!("{} model: {name}", self.kind()))
            .costs(costs))
    }
}
