//! Running one transducer of the rules over a sentence.

use std::ops::Range;

use crate::decode::{Lattice, Meaning};
use crate::error::Result;
use crate::model::{Decoder, Runner, Stage};
use crate::sentence::Sentence;
use crate::wfst::Label;

/// Finds the chunks of some labels, each of which stands for a `T`.
pub(super) struct Matcher<T> {
    runner: Runner,
    /// By output label, what the chunk that it opens stands for.
    meanings: Vec<Option<T>>,
    /// The token and the label of each bracket on the path at hand.
    brackets: Vec<(u32, Label)>,
}

impl<T: Copy> Matcher<T> {
    /// Finds the chunks to whose labels `meaning` gives a value.
    pub fn new(stage: &Stage, meaning: impl Fn(&str) -> Option<T>) -> Matcher<T> {
        let labels = stage.graph.outputs().iter();
        Matcher {
            runner: Runner::new(stage),
            meanings: labels
                .map(|(label, _)| meaning(Meaning::of(&stage.graph, label).opens()?))
                .collect(),
            brackets: Vec::new(),
        }
    }

    pub fn reads_lemmas(&self) -> bool {
        self.runner.stage.lexicon.reads_lemmas()
    }

    /// What the chunk that `bracket` opens stands for.
    pub fn meaning(&self, bracket: Label) -> Option<T> {
        *self.meanings.get(bracket.index())?
    }

    /// The tokens of each chunk, in order, and what it stands for. `decoder` has just decoded `sentence`.
    pub fn chunks<'m>(
        &'m mut self,
        sentence: &Sentence,
        decoder: &mut Decoder,
    ) -> Result<impl Iterator<Item = (Range<usize>, T)> + use<'m, T>> {
        self.read(sentence, decoder);
        self.search()
    }

    /// The first half of [`chunks`](Matcher::chunks): the labels of the tokens.
    pub fn read(&mut self, sentence: &Sentence, decoder: &mut Decoder) -> &Lattice {
        self.runner
            .fill(sentence, &decoder.tags, &mut decoder.shared);
        &self.runner.lattice
    }

    /// The second half.
    pub fn search(&mut self) -> Result<impl Iterator<Item = (Range<usize>, T)>> {
        let path = self.runner.search.best(&self.runner.lattice)?;
        Ok(path
            .spans(&mut self.brackets)
            .filter_map(|(tokens, bracket)| {
                Some((tokens, (*self.meanings.get(bracket.index())?)?))
            }))
    }
}
