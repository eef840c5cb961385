//! A stage: a lexicon with its graph, and the scratch space to run one.

use crate::corpus::Sentence;
use crate::decode::{Lattice, Path, Search};
use crate::error::{Error, Result};
use crate::lexicon::{Lexicon, Scratch, TagId};
use crate::wfst::Graph;

pub(crate) struct Stage {
    pub lexicon: Lexicon,
    pub graph: Graph,
    /// What costs are divided by to make them log probabilities, for confidence.
    pub temperature: f64,
}

impl Stage {
    /// A stage whose costs are log probabilities already.
    pub fn new(lexicon: Lexicon, graph: Graph) -> Stage {
        Stage { lexicon, graph, temperature: 1.0 }
    }

    pub(super) fn check(&self, tags: usize) -> Result<()> {
        if !(1e-4..=1e4).contains(&self.temperature) {
            return Err(Error::input("a temperature between 0.0001 and 10000", self.temperature));
        }
        self.lexicon.check(self.graph.inputs().len(), tags)
    }
}

/// Runs one stage on sentence after sentence.
pub(crate) struct Runner<'m> {
    pub stage: &'m Stage,
    pub lattice: Lattice,
    pub(super) search: Search<'m>,
    scratch: Scratch,
}

impl<'m> Runner<'m> {
    pub fn new(stage: &'m Stage) -> Result<Runner<'m>> {
        Ok(Runner::with_search(stage, Search::new(&stage.graph)?))
    }

    pub(super) fn with_search(stage: &'m Stage, search: Search<'m>) -> Runner<'m> {
        Runner { stage, lattice: Lattice::new(), search, scratch: Scratch::default() }
    }

    pub fn fill(&mut self, sentence: &Sentence, tags: &[TagId]) {
        self.stage.lexicon.fill(sentence, tags, &mut self.scratch, &mut self.lattice);
    }

    pub fn best(&mut self, sentence: &Sentence, tags: &[TagId]) -> Result<&Path> {
        self.fill(sentence, tags);
        self.search.best(&self.lattice)
    }
}
