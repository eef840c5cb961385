//! Running the rules that mark single words.
//!
//! Most of these rules look at one token alone. A sentence in which no other could apply needs no search.

use super::matcher::Matcher;
use super::rules::{IDIOM, LEAD, NAME};
use crate::error::Result;
use crate::model::{Decoder, Stage};
use crate::sentence::Sentence;
use crate::wfst::Label;

/// What the rules make of one token.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum WordKind {
    Plain,
    Idiom,
    Lead,
    Name,
    /// It depends on the neighbours. [`Marker::mark`] leaves none of these.
    Undecided,
}

impl WordKind {
    fn named(label: &str) -> Option<WordKind> {
        match label {
            IDIOM => Some(WordKind::Idiom),
            LEAD => Some(WordKind::Lead),
            NAME => Some(WordKind::Name),
            _ => None,
        }
    }
}

pub(super) struct Marker {
    pub matcher: Matcher<WordKind>,
    /// By input label, what all the arcs that read it make of their token.
    kinds: Vec<WordKind>,
}

impl Marker {
    pub fn new(stage: &Stage) -> Marker {
        let matcher = Matcher::new(stage, WordKind::named);
        let graph = &stage.graph;
        let mut kinds = vec![None; graph.inputs().len()];
        // A grammar's arcs each read an ordinary label.
        for arc in graph.states().flat_map(|state| graph.arcs(state)) {
            let kind = match arc.output() {
                Label::EPSILON => WordKind::Undecided,
                bracket => matcher.meaning(bracket).unwrap_or(WordKind::Plain),
            };
            let agreed = kinds[arc.input().index()].get_or_insert(kind);
            if *agreed != kind {
                *agreed = WordKind::Undecided;
            }
        }
        let or_undecided = |kind: Option<WordKind>| kind.unwrap_or(WordKind::Undecided);
        Marker {
            matcher,
            kinds: kinds.into_iter().map(or_undecided).collect(),
        }
    }

    /// Sets `kinds` to that of each token.
    pub fn mark(
        &mut self,
        sentence: &Sentence,
        decoder: &mut Decoder,
        kinds: &mut Vec<WordKind>,
    ) -> Result<()> {
        kinds.clear();
        if let Some(labels) = self.matcher.read(sentence, decoder).only_labels() {
            kinds.extend(labels.map(|label| self.kinds[label]));
            if !kinds.contains(&WordKind::Undecided) {
                return Ok(());
            }
        }
        kinds.clear();
        kinds.resize(sentence.len(), WordKind::Plain);
        for (tokens, kind) in self.matcher.search()? {
            kinds[tokens].fill(kind);
        }
        Ok(())
    }
}

#[cfg(all(test, feature = "english"))]
mod tests {
    use super::WordKind::{Idiom, Lead, Name, Plain};
    use super::*;
    use crate::Model;
    use crate::compile::Grammar;

    #[test]
    fn rules_that_look_at_neighbours_apply_beside_those_that_do_not() {
        let rules = "IDIOM: <IN>{<NN{word=order}>}\nLEAD: {<DT>}\nNAME: {<NNP>+}";
        let model = Model::english();
        let grammar = Grammar::parse(rules).unwrap();
        let mut marker = Marker::new(&grammar.part(&model.contents.tags, |_| true).unwrap());
        let mut decoder = model.decoder();
        for (tokens, expected) in [
            ([("the", "DT"), ("pump", "NN")], [Lead, Plain]),
            ([("the", "DT"), ("order", "NN")], [Lead, Plain]),
            ([("in", "IN"), ("order", "NN")], [Plain, Idiom]),
            ([("New", "NNP"), ("York", "NNP")], [Name, Name]),
        ] {
            let sentence = decoder.tagged(tokens).unwrap();
            let mut kinds = Vec::new();
            marker.mark(&sentence, &mut decoder, &mut kinds).unwrap();
            assert_eq!(kinds, expected, "{tokens:?}");
        }
    }
}
