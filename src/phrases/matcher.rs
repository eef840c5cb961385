//! Running one transducer of the rules over a sentence.

use std::ops::Range;

use crate::decode::Meaning;
use crate::error::Result;
use crate::lexicon::TagId;
use crate::model::{Runner, Stage};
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

    /// The tokens of each chunk, in order, and what it stands for.
    pub fn chunks(
        &mut self,
        sentence: &Sentence,
        tags: &[TagId],
    ) -> Result<impl Iterator<Item = (Range<usize>, T)>> {
        let spans = self.runner.best(sentence, tags)?.spans(&mut self.brackets);
        Ok(spans.filter_map(|(tokens, bracket)| {
            Some((tokens, (*self.meanings.get(bracket.index())?)?))
        }))
    }
}
