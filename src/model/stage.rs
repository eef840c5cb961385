//! A stage: a lexicon with its graph, and the scratch space to run one.

use std::sync::Arc;

use crate::decode::{Lattice, Layout, Path, Search};
use crate::error::{Error, Result};
use crate::lexicon::network::Shared;
use crate::lexicon::{Lexicon, Scratch, TagId};
use crate::sentence::Sentence;
use crate::wfst::Graph;

#[derive(Clone)]
pub(crate) struct Stage {
    pub lexicon: Arc<Lexicon>,
    pub graph: Arc<Graph>,
    /// What costs are divided by to make them log probabilities, for confidence.
    pub temperature: f64,
    pub layout: Arc<Layout>,
}

impl Stage {
    /// A stage whose costs are log probabilities already.
    pub fn new(lexicon: Lexicon, graph: Graph) -> Stage {
        Stage {
            lexicon: Arc::new(lexicon),
            graph: Arc::new(graph),
            temperature: 1.0,
            layout: Arc::default(),
        }
    }

    pub(super) fn check(&self, tags: usize) -> Result<()> {
        if !(1e-4..=1e4).contains(&self.temperature) {
            return Err(Error::input(
                "a temperature between 0.0001 and 10000",
                self.temperature,
            ));
        }
        Layout::check(&self.graph)?;
        self.lexicon.check(self.graph.inputs().len(), tags)
    }
}

/// Runs one stage on sentence after sentence.
pub(crate) struct Runner {
    pub stage: Stage,
    pub lattice: Lattice,
    pub search: Search<'static>,
    scratch: Scratch,
}

impl Runner {
    pub fn new(stage: &Stage) -> Runner {
        Runner {
            stage: stage.clone(),
            lattice: Lattice::new(),
            search: Search::shared(stage.graph.clone(), stage.layout.clone()),
            scratch: Scratch::default(),
        }
    }

    pub fn fill(&mut self, sentence: &Sentence, tags: &[TagId], shared: &mut Shared) {
        self.stage
            .lexicon
            .fill(sentence, tags, &mut self.scratch, shared, &mut self.lattice);
    }

    pub fn best(&mut self, sentence: &Sentence, tags: &[TagId]) -> Result<&Path> {
        self.fill(sentence, tags, &mut Shared::default());
        self.search.best(&self.lattice)
    }
}
