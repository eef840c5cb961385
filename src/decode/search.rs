//! The entry to the search, which picks the [`Layout`] that suits the graph and the lattice.

use std::sync::{Arc, OnceLock};

use super::frontier::Frontiers;
use super::moves::Moves;
use super::path::no_path;
use super::table::{Columns, NarrowSearch, Table};
use super::{Lattice, Meaning, Path};
use crate::error::{Error, Result, quote};
use crate::wfst::{Cost, Graph, Label};

/// How a search lays a graph out. A table may find its lanes too narrow for some sentence, and frontiers then take that.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Layout<'p> {
    /// A table of 16-bit costs, for a lattice with rows of costs and a graph with one way to read each label.
    Narrow(&'p Table<u16>),
    /// A table of 32-bit costs, for any other small graph.
    Wide(&'p Table<u32>),
    /// For a large graph; or where few costs differ, since there are then few frontiers and they soon run as a DFA.
    Frontiers,
}

/// Costs that a person wrote are few. Learned ones all differ.
const FEW_COSTS: usize = 64;

/// What is derived from one graph. Each part is made on first use, and shared between threads.
#[derive(Debug, Default)]
pub(crate) struct Prepared {
    /// How many distinct costs the arcs have other than zero, up to one past [`FEW_COSTS`].
    costs: OnceLock<usize>,
    narrow: OnceLock<Option<Table<u16>>>,
    wide: OnceLock<Option<Table<u32>>>,
}

impl Prepared {
    fn costs(&self, graph: &Graph) -> usize {
        *self.costs.get_or_init(|| {
            let mut seen = hashbrown::HashSet::<Cost>::from([Cost::ZERO]);
            let arcs = graph.states().flat_map(|state| graph.arcs(state));
            arcs.filter(|arc| seen.insert(arc.cost))
                .take(FEW_COSTS + 1)
                .count()
        })
    }

    /// Whether any arc of `graph` has a cost.
    pub fn has_costs(&self, graph: &Graph) -> bool {
        self.costs(graph) > 0
    }

    /// Whether the same frontiers are likely to come again and again.
    fn repeats_frontiers(&self, graph: &Graph, lattice: &Lattice) -> bool {
        self.costs(graph) <= FEW_COSTS && !lattice.has_costs()
    }

    pub fn layout(&self, graph: &Arc<Graph>, lattice: &Lattice) -> Layout<'_> {
        if self.repeats_frontiers(graph, lattice) {
            return Layout::Frontiers;
        }
        if !lattice.rows.is_empty()
            && let Some(table) = self.narrow.get_or_init(|| Table::new(graph))
        {
            return Layout::Narrow(table);
        }
        self.wide
            .get_or_init(|| Table::new(graph))
            .as_ref()
            .map_or(Layout::Frontiers, Layout::Wide)
    }

    /// Checks that the outputs of `graph` have a meaning.
    pub fn check(graph: &Graph) -> Result<()> {
        for arc in graph
            .states()
            .flat_map(|state| graph.labelled(state, Label::EPSILON))
        {
            if let Meaning::Tag(tag) = Meaning::of(graph, arc.output) {
                return Err(Error::input(
                    "an ε arc to write a bracket or nothing",
                    format!("the tag {}", quote(tag)),
                )
                .hint("write each tag on the arc that reads its token"));
            }
        }
        Ok(())
    }
}

/// A reusable Viterbi search over one graph. It owns its scratch space, so steady use allocates nothing.
pub struct Search {
    prepared: Arc<Prepared>,
    moves: Moves,

    arch: pulp::Arch,
    narrow: NarrowSearch,
    wide: Columns<u32>,
    /// A lattice with its rows written out as single labels, which is how a wide table reads them.
    written_out: Lattice,
    frontiers: Frontiers,
    path: Path,
}

impl Search {
    /// Prepares to search `graph`. It is an error for an ε arc to write a tag.
    pub fn new(graph: &Graph) -> Result<Search> {
        Prepared::check(graph)?;
        Ok(Search::shared(Arc::new(graph.clone()), Arc::default()))
    }

    pub(crate) fn shared(graph: Arc<Graph>, prepared: Arc<Prepared>) -> Search {
        Search {
            prepared,
            moves: Moves::new(graph, 1.0),

            arch: crate::vector::arch(),
            narrow: NarrowSearch::default(),
            wide: Columns::default(),
            written_out: Lattice::new(),
            frontiers: Frontiers::default(),
            path: Path::default(),
        }
    }

    /// The cheapest path that reads one candidate of each token, in time linear in the tokens.
    ///
    /// Ties fall the same way on every machine.
    pub fn best(&mut self, lattice: &Lattice) -> Result<&Path> {
        self.best_joined(lattice, &[])
    }

    /// The cheapest path on which no chunk starts or ends just before any of `joints`, which are tokens after
    /// the first, in order. If there is no such path, the joints are ignored.
    pub(crate) fn best_joined(&mut self, lattice: &Lattice, joints: &[u32]) -> Result<&Path> {
        let (arch, path) = (self.arch, &mut self.path);
        let is_found = match self.prepared.layout(&self.moves.graph, lattice) {
            Layout::Narrow(table) => self.narrow.best(arch, table, lattice, joints, path),
            Layout::Wide(table) => self.wide.best(
                arch,
                table,
                lattice.without_rows(&mut self.written_out),
                joints,
                path,
            ),
            Layout::Frontiers => false,
        };
        if is_found {
            return Ok(&self.path);
        }
        let remember = self.prepared.costs(&self.moves.graph) <= FEW_COSTS;
        match self
            .frontiers
            .best(&mut self.moves, lattice, joints, remember, &mut self.path)
        {
            Ok(()) => Ok(&self.path),
            Err(_) if !joints.is_empty() => self.best(lattice),
            Err(token) => Err(no_path(token, lattice.len(), "through the graph")),
        }
    }
}

impl std::fmt::Debug for Search {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Search").finish_non_exhaustive()
    }
}
