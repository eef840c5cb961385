//! The entry to the search: it picks the layout that suits the graph and the lattice.

use std::marker::PhantomData;
use std::sync::{Arc, OnceLock};

use super::frontier::Frontiers;
use super::moves::Moves;
use super::{Beam, Columns, Lattice, Meaning, Path, Table};
use crate::error::{Error, ErrorKind, Result, quote};
use crate::wfst::{Cost, Graph, Label};

/// The tables derived from one graph. Each is built on first use and shared between threads.
#[derive(Debug, Default)]
pub(crate) struct Layout {
    narrow: OnceLock<Option<Table<u16>>>,
    wide: OnceLock<Option<Table<u32>>>,
    merged: OnceLock<Option<Table<u32>>>,
}

impl Layout {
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
pub struct Search<'g> {
    layout: Arc<Layout>,
    moves: Moves,
    lifetime: PhantomData<&'g Graph>,
    /// Whether any arc has a cost.
    weighted: bool,
    arch: pulp::Arch,
    beam: Beam,
    narrow: Columns<u16>,
    wide: Columns<u32>,
    frontiers: Frontiers,
    path: Path,
}

impl<'g> Search<'g> {
    /// Prepares to search `graph`. It is an error for an ε arc to write a tag.
    pub fn new(graph: &'g Graph) -> Result<Search<'g>> {
        Layout::check(graph)?;
        Ok(Search::shared(Arc::new(graph.clone()), Arc::default()))
    }

    pub(crate) fn shared(graph: Arc<Graph>, layout: Arc<Layout>) -> Search<'g> {
        Search {
            layout,
            weighted: graph
                .states()
                .flat_map(|state| graph.arcs(state))
                .any(|arc| arc.cost != Cost::ZERO),
            moves: Moves::new(graph, 1.0),
            lifetime: PhantomData,
            arch: crate::vector::arch(),
            beam: Beam::default(),
            narrow: Columns::default(),
            wide: Columns::default(),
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
        if self.by_table(lattice, joints) {
            return Ok(&self.path);
        }
        let remember = !self.weighted;
        match self
            .frontiers
            .best(&mut self.moves, lattice, joints, remember, &mut self.path)
        {
            Ok(()) => Ok(&self.path),
            Err(_) if !joints.is_empty() => self.best(lattice),
            Err(token) => Err(no_path(token, lattice.len(), "through the graph")),
        }
    }

    /// Whether any arc has a cost.
    pub(crate) fn is_weighted(&self) -> bool {
        self.weighted
    }

    pub(super) fn by_table(&mut self, lattice: &Lattice, joints: &[u32]) -> bool {
        let graph = &self.moves.graph;
        if lattice.rows.is_empty() {
            // Without costs there are few frontiers, and stepping between them beats any table.
            if !self.weighted {
                return false;
            }
            let mut by = |table: &Option<Table<u32>>| {
                table.as_ref().is_some_and(|table| {
                    self.wide
                        .best(self.arch, table, lattice, joints, &mut self.path)
                })
            };
            (joints.is_empty() && by(self.layout.merged.get_or_init(|| Table::merged(graph))))
                || by(self.layout.wide.get_or_init(|| Table::new(graph)))
        } else {
            let table = self.layout.narrow.get_or_init(|| Table::new(graph));
            table.as_ref().is_some_and(|table| {
                let path = &mut self.path;
                self.beam.best(self.arch, table, lattice, joints, path)
                    || self.narrow.best(self.arch, table, lattice, joints, path)
            })
        }
    }
}

impl std::fmt::Debug for Search<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Search").finish_non_exhaustive()
    }
}

/// The error for a search whose last path died at `token`.
pub(super) fn no_path(token: usize, tokens: usize, which: &str) -> Error {
    let place = match token < tokens {
        true => format!("gets past token {} of {tokens}", token + 1),
        false => format!("can end after token {tokens}"),
    };
    Error::new(ErrorKind::NoPath, format!("no path {which} {place}"))
}
