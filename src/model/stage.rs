//! A stage: a lexicon with its graph, and the scratch space to run one.

use std::sync::Arc;

use crate::decode::{Demand, Lattice, Path, Prepared, Search, Trellis};
use crate::error::{Error, Result};
use crate::layers::{Layer, LayerSet};
use crate::lexicon::network::Shared;
use crate::lexicon::{Lexicon, Scratch, TagId};
use crate::sentence::Sentence;
use crate::wfst::{Cost, Graph};

#[derive(Clone)]
pub(crate) struct Stage {
    pub lexicon: Arc<Lexicon>,
    pub graph: Arc<Graph>,
    /// What costs are divided by to make them log probabilities, for confidence.
    pub temperature: f64,
    pub prepared: Arc<Prepared>,

    pub needs: LayerSet,
    pub writes: LayerSet,
}

impl Stage {
    /// A stage whose costs are log probabilities already.
    pub fn new(lexicon: Lexicon, graph: Graph) -> Stage {
        Stage {
            lexicon: Arc::new(lexicon),
            graph: Arc::new(graph),
            temperature: 1.0,
            prepared: Arc::default(),
            needs: LayerSet::default(),
            writes: LayerSet::default(),
        }
    }

    /// Gives the first of `stages` their layers, which neither a compiler nor a model file names. Of two, the first tags
    /// and the second chunks. A single one does both.
    pub fn name_first_layers(stages: &mut [Stage]) {
        let [tags, chunks] = [Layer::Tags, Layer::Chunks].map(|layer| LayerSet::of(&[layer]));
        let count = stages
            .iter()
            .take_while(|stage| stage.tags_or_chunks())
            .count();
        for (index, stage) in stages[..count].iter_mut().enumerate() {
            (stage.needs, stage.writes) = match (count, index) {
                (1, _) => (LayerSet::default(), tags.union(chunks)),
                (_, 0) => (LayerSet::default(), tags),
                _ => (tags, chunks),
            };
        }
    }

    /// This stage as one that comes after those that tag and chunk.
    pub fn writing(self, layer: Layer, needs: &[Layer]) -> Stage {
        Stage {
            needs: LayerSet::of(needs),
            writes: LayerSet::of(&[layer]),
            ..self
        }
    }

    /// Whether it writes nothing but tags and chunks.
    pub fn tags_or_chunks(&self) -> bool {
        self.writes
            .without(LayerSet::of(&[Layer::Tags, Layer::Chunks]))
            == LayerSet::default()
    }

    pub(super) fn check(&self, tags: usize) -> Result<()> {
        if !(1e-4..=1e4).contains(&self.temperature) {
            return Err(Error::input(
                "a temperature between 0.0001 and 10000",
                self.temperature,
            ));
        }
        Prepared::check(&self.graph)?;
        self.lexicon.check(self.graph.inputs().len(), tags)
    }
}

/// Which paths are wanted of a search.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Paths {
    Best,
    /// Those whose labels cost at most so many nats more than the best path's.
    Likely(f64),
    All,
}

impl Paths {
    /// Any other label adds less than a millionth to a probability.
    pub const FOR_CONFIDENCE: Paths = Paths::Likely(14.0);
    /// Any other adds less than half of the fourth place, to which records round it.
    pub const FOR_RECORDS: Paths = Paths::Likely(10.0);
    /// Any other adds less than a thousandth, which is enough to tell whether a token may be in a span.
    pub const FOR_TOKENS: Paths = Paths::Likely(8.0);
}

/// Runs one stage on sentence after sentence.
pub(crate) struct Runner {
    pub stage: Stage,
    pub lattice: Lattice,
    pub search: Search,
    scratch: Scratch,
    /// All the paths, which only constraints, alternatives and confidence need.
    trellis: Option<Trellis>,
    path: Path,
}

impl Runner {
    pub fn new(stage: &Stage) -> Runner {
        Runner {
            stage: stage.clone(),
            lattice: Lattice::new(),
            search: Search::shared(stage.graph.clone(), stage.prepared.clone()),
            scratch: Scratch::default(),
            trellis: None,
            path: Path::default(),
        }
    }

    pub fn fill(&mut self, sentence: &Sentence, tags: &[TagId], shared: &mut Shared) {
        self.stage
            .lexicon
            .fill(sentence, tags, &mut self.scratch, shared, &mut self.lattice);
    }

    /// Rules out the labels that do not suit each token's tag, for the tokens that `is_bound`.
    pub(super) fn keep_to_tags(&mut self, sentence: &Sentence, is_bound: &[bool]) {
        let rules = self
            .stage
            .writes
            .iter()
            .filter_map(|layer| layer.declaration().labels_of_tag);
        let inputs = self.stage.graph.inputs();
        for labels_of_tag in rules {
            for token in (0..is_bound.len()).filter(|&token| is_bound[token]) {
                if let Some(allowed) = labels_of_tag(sentence.tag(token)) {
                    self.lattice.narrow(token, |label| {
                        inputs
                            .name(label)
                            .is_some_and(|name| allowed.contains(&name))
                    });
                }
            }
        }
    }

    /// The best path through the lattice that meets `demands`, and the trellis of all such paths if that is wanted.
    /// No chunk starts or ends just before any of `joints`, unless one has to.
    pub(super) fn solve(
        &mut self,
        demands: Vec<(usize, Demand)>,
        joints: &[u32],
        paths: Paths,
    ) -> Result<(&Path, Option<&Trellis>)> {
        let wants_trellis = paths != Paths::Best;
        let Stage {
            graph,
            prepared,
            temperature,
            ..
        } = &self.stage;
        let may_choose = prepared.has_costs(graph) || !self.lattice.rows.is_empty();
        let joints = if may_choose { joints } else { &[] };
        let best = demands
            .is_empty()
            .then(|| self.search.best_joined(&self.lattice, joints))
            .transpose()?;
        if let Some(best) = best.filter(|_| !wants_trellis) {
            return Ok((best, None));
        }
        let trellis = self
            .trellis
            .get_or_insert_with(|| Trellis::new(graph.clone(), *temperature));
        let joined = joints.iter().map(|&token| (token as usize, Demand::Joined));
        // Only where the graph has no costs does a label's own tell how unlikely it is.
        let pruned = match (paths, best) {
            (Paths::Likely(nats), Some(best)) if !prepared.has_costs(graph) => {
                self.lattice.near(best, Cost::new(nats * temperature))
            }
            _ => None,
        };
        let lattice = pruned.as_ref().unwrap_or(&self.lattice);
        if trellis
            .fill(lattice, demands.iter().cloned().chain(joined).collect())
            .is_err()
        {
            trellis.fill(lattice, demands)?;
        }
        if best.is_none() {
            self.path = trellis.best();
        }
        Ok((
            best.unwrap_or(&self.path),
            Some(&*trellis).filter(|_| wants_trellis),
        ))
    }

    pub fn best(&mut self, sentence: &Sentence, tags: &[TagId]) -> Result<&Path> {
        self.fill(sentence, tags, &mut Shared::default());
        self.search.best(&self.lattice)
    }
}
