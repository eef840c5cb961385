//! The layout for any graph: Viterbi over frontiers that are built on demand.
//!
//! A frontier is the live states with their costs above the cheapest. The step from a frontier over a
//! label is always the same, so it can be remembered: that is determinization done lazily, for just the
//! part of the graph that the text reaches. An unweighted graph has few frontiers and soon runs as a
//! DFA. A weighted one seldom meets a frontier twice, so its steps are not kept. Forgetting changes no
//! result.

mod hops;

use std::hash::BuildHasher;
use std::hint::select_unpredictable;
use std::ops::Range;

use hashbrown::{DefaultHashBuilder, HashMap, HashTable};

use crate::decode::moves::Moves;
use crate::decode::ties::{self, Slot};
use crate::decode::{Lattice, Mark, Path};
use crate::vector::touch;
use crate::wfst::{Cost, Graph, Label, StateId};
use hops::{Hop, Hops};

/// How many entries are remembered from one sentence to the next; about 25 MB.
const REMEMBERED: usize = 600_000;

/// How much is kept in dense tables. The rest is hashed, which gives the same results more slowly.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sizes {
    /// The most cells in the table of steps. The frontiers that come first, and so fit in it, are mostly the common ones.
    pub cells: usize,
    /// The most pairs of a state and a label that get a dense index of their moves. Only the pages in use take memory.
    pub pairs: usize,
}

impl Default for Sizes {
    fn default() -> Sizes {
        Sizes {
            cells: 1 << 16,
            pairs: 1 << 20,
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Step {
    /// The next frontier's number.
    next: u32,
    /// Where the ways into its states start. Way 0 is the start, so an empty cell of the table has 0.
    ways: u32,
    /// What the cheapest state gained.
    cost: Cost,
}

/// The best way into one state of a frontier.
#[derive(Clone, Copy, Debug)]
struct Way {
    cost: Cost,
    slot: Slot,
    /// The place in the frontier before.
    back: u32,
}

/// What a step knows beyond its own labels.
#[derive(Clone, Copy, Default)]
struct Around {
    is_joint: bool,
    is_before_joint: bool,
    /// A label that the next step will read.
    ahead: Option<Label>,
}

/// The moves that read one candidate from one state of the frontier before.
#[derive(Clone, Debug)]
struct Fan {
    candidate: u32,
    back: u32,
    /// The cost so far, with the candidate's.
    cost: Cost,
    moves: Range<u32>,
}

/// A way that is being weighed: the places of its fan and its move.
#[derive(Clone, Copy, Debug)]
struct Offer {
    cost: Cost,
    places: [u32; 2],
}

/// Costs above the cheapest are cut off here, which no text reaches, so that adding a move cannot overflow.
const HOPELESS: Cost = Cost(1 << 61);

const UNREACHED: Offer = Offer {
    cost: Cost(i64::MAX),
    places: [0; 2],
};

impl Offer {
    fn way(self, fans: &[Fan], moves: &[Hop]) -> Way {
        let (fan, step) = (
            &fans[self.places[0] as usize],
            &moves[self.places[1] as usize],
        );
        Way {
            cost: self.cost,
            slot: Slot {
                candidate: fan.candidate,
                mark: step.mark,
                state: step.next,
            },
            back: fan.back,
        }
    }
}

impl Way {
    /// Whether this is taken over another way of the same cost into the same state. Both come from `sources`.
    #[cold]
    fn wins_tie(self, other: Way, sources: &[Way]) -> bool {
        if self.slot != other.slot {
            return self.slot < other.slot;
        }
        let [own, rival] = [self, other].map(|way| sources[way.back as usize].slot);
        let cheapest = sources.iter().filter(|source| source.cost == Cost::ZERO);
        let cheapest = cheapest.map(|source| source.slot).min().unwrap_or(own);
        let both = [own.min(rival), own.max(rival)];
        ties::choose(cheapest, both.into_iter(), |slot| both.contains(&slot)) == Some(own)
    }
}

/// The place in the table of the step from a frontier over one of so many `labels`, or one beyond any table if there is no such label.
#[inline(always)]
fn cell_of(frontier: u32, label: Label, labels: usize) -> usize {
    let cell = u64::from(frontier) * labels as u64 + label.index() as u64;
    usize::try_from(cell)
        .ok()
        .filter(|_| label.index() < labels)
        .unwrap_or(usize::MAX)
}

#[derive(Debug, Default)]
pub(super) struct Frontiers {
    pub sizes: Sizes,
    ways: Vec<Way>,
    /// Runs of `ways`.
    frontiers: Vec<Range<u32>>,
    /// The hash of each remembered frontier's states, and its number.
    numbers: HashTable<(u64, u32)>,
    hasher: DefaultHashBuilder,
    /// By the frontier's number in the high half of the key and the label in the low half.
    steps: HashMap<u64, Step>,
    /// The same for the first frontiers, with a cell for every label, so that one load finds a step.
    table: Vec<Step>,
    trail: Vec<u32>,
    hops: Hops,
    fans: Vec<Fan>,
    /// By state, the best way into it in the step at hand. Before a joint, ways that close are kept apart, in
    /// the second half. All are [`UNREACHED`] between steps.
    offers: Vec<Offer>,
    /// The places in `offers` that this step has reached, and room for all others.
    reached: Vec<usize>,
}

impl Frontiers {
    /// Fills `path`, or returns the token that no path gets past (the length, if none can end).
    pub fn best(
        &mut self,
        moves: &mut Moves,
        lattice: &Lattice,
        joints: &[u32],
        remember: bool,
        path: &mut Path,
    ) -> Result<(), usize> {
        if !remember || self.ways.is_empty() || self.ways.len() + self.steps.len() > REMEMBERED {
            self.forget(&moves.graph);
        }
        self.trail.clear();
        // A remembered frontier stands for others whatever they wrote, but a joint looks at that.
        let remember = remember && joints.is_empty();
        let labels = moves.graph.inputs().len();
        let (mut frontier, mut total) = (0, Cost::ZERO);
        while self.trail.len() < lattice.len() {
            if remember && lattice.rows.is_empty() {
                (frontier, total) = self.follow_table(lattice, labels, frontier, total);
            }
            let token = self.trail.len();
            if token == lattice.len() {
                break;
            }
            let is_joint = |token: usize| joints.binary_search(&(token as u32)).is_ok();
            let around = || Around {
                is_joint: is_joint(token),
                is_before_joint: is_joint(token + 1),
                ahead: lattice.label_after(token),
            };
            let step = match &lattice.runs[lattice.runs_of(token)] {
                [only] if lattice.rows.is_empty() => {
                    let label = Label::at(only.first as usize);
                    total = total + Cost(only.cost.into());
                    if remember {
                        self.remembered_step(
                            moves,
                            frontier,
                            label,
                            cell_of(frontier, label, labels),
                        )
                    } else {
                        self.step(moves, frontier, [(label, Cost::ZERO)].into_iter(), around())
                    }
                }
                _ => self.step(moves, frontier, lattice.candidates(token), around()),
            };
            let step = step.ok_or(token)?;
            self.trail.push(step.ways);
            frontier = step.next;
            total = total + step.cost;
        }
        self.trace_back(moves, frontier, total, path)
    }

    /// Fills `path` from the best way of the last `frontier` to end. `total` is the cost that its ways share.
    fn trace_back(
        &self,
        moves: &mut Moves,
        frontier: u32,
        total: Cost,
        path: &mut Path,
    ) -> Result<(), usize> {
        let last = self.ways[self.members(frontier)].iter().zip(0..);
        let endings = last.filter_map(|(way, place)| {
            Some((
                way.cost + moves.ending(way.slot.state)?.best,
                way.slot,
                place,
            ))
        });
        let (cost, _, mut place) = endings.min().ok_or(self.trail.len())?;
        path.cost = total + cost;
        path.marks.resize(self.trail.len(), Mark::default());
        for (mark, ways) in path.marks.iter_mut().zip(&self.trail).rev() {
            let way = &self.ways[(ways + place) as usize];
            (place, *mark) = (way.back, way.slot.mark);
        }
        Ok(())
    }

    /// Lengthens the trail for as long as each token has one label, and the table has its step. Returns the frontier
    /// and the total cost after that.
    #[inline(never)]
    fn follow_table(
        &mut self,
        lattice: &Lattice,
        labels: usize,
        mut frontier: u32,
        mut total: Cost,
    ) -> (u32, Cost) {
        let (table, ways, trail) = (&self.table[..], &self.ways[..], &mut self.trail);
        let first = lattice.runs_of(trail.len()).start;
        let tokens = lattice.ends[trail.len()..]
            .iter()
            .zip(&lattice.runs[first..]);
        for ((&end, run), count) in tokens.zip(first as u32 + 1..) {
            let cell = table.get(cell_of(frontier, Label::at(run.first as usize), labels));
            let Some(step) = cell.filter(|step| step.ways != 0 && end == count) else {
                break;
            };
            // The way back reads these, each after the last, and could not overlap the waits.
            touch(ways.get(step.ways as usize));
            trail.push(step.ways);
            frontier = step.next;
            total = total + Cost(run.cost.into()) + step.cost;
        }
        (frontier, total)
    }

    fn members(&self, frontier: u32) -> Range<usize> {
        let run = &self.frontiers[frontier as usize];
        run.start as usize..run.end as usize
    }

    fn forget(&mut self, graph: &Graph) {
        self.frontiers.clear();
        self.numbers.clear();
        self.steps.clear();
        self.table.clear();
        self.offers.resize(2 * graph.state_count(), UNREACHED);
        self.reached.resize(self.offers.len() + 1, 0);
        self.ways.clear();
        let slot = Slot {
            candidate: 0,
            mark: Mark::default(),
            state: graph.start(),
        };
        self.ways.push(Way {
            cost: Cost::ZERO,
            slot,
            back: 0,
        });
        self.frontiers.push(0..1);
    }

    /// The step from `from` over `label`, which is also put at `cell` of the table.
    #[cold]
    fn remembered_step(
        &mut self,
        moves: &mut Moves,
        from: u32,
        label: Label,
        cell: usize,
    ) -> Option<Step> {
        let key = u64::from(from) << 32 | u64::from(label.0);
        let step = match self.steps.get(&key) {
            Some(&step) => step,
            None => {
                let labels = [(label, Cost::ZERO)].into_iter();
                let mut step = self.step(moves, from, labels, Around::default())?;
                step.next = self.merge(step.next);
                self.steps.insert(key, step);
                step
            }
        };
        if cell < self.sizes.cells {
            self.table
                .resize(self.table.len().max(cell + 1), Step::default());
            self.table[cell] = step;
        }
        Some(step)
    }

    /// Makes the frontier that follows `from`.
    #[inline(never)]
    fn step(
        &mut self,
        moves: &mut Moves,
        from: u32,
        labels: impl Iterator<Item = (Label, Cost)>,
        around: Around,
    ) -> Option<Step> {
        // Finding all the moves before following any lets their cache misses overlap.
        self.hops.make_room(&moves.graph, self.sizes.pairs);
        self.fans.clear();
        for (candidate, (label, lexical)) in (0..).zip(labels) {
            for (source, back) in self.ways[self.members(from)].iter().zip(0..) {
                let places = self.hops.find(moves, source.slot.state, label);
                touch(self.hops.all().get(places.start as usize));
                let new = Fan {
                    candidate,
                    back,
                    cost: (source.cost + lexical).min(HOPELESS),
                    moves: places,
                };
                self.fans.push(new);
            }
        }
        let count = self.weigh(&moves.graph, from, around);
        let reached = &self.reached[..count];
        if let Some(label) = around.ahead {
            for &at in reached {
                self.hops.touch(StateId(at as u32), label);
            }
        }
        let least = reached.iter().map(|&at| self.offers[at].cost).min()?;
        let first = self.ways.len() as u32;
        for &at in reached {
            let mut offer = std::mem::replace(&mut self.offers[at], UNREACHED);
            offer.cost.0 = offer.cost.0.saturating_sub(least.0);
            self.ways.push(offer.way(&self.fans, self.hops.all()));
        }
        self.frontiers.push(first..self.ways.len() as u32);
        Some(Step {
            next: self.frontiers.len() as u32 - 1,
            ways: first,
            cost: least,
        })
    }

    /// Fills `offers` and `reached` from the fans, and returns how many states are reached. Whether a way is
    /// new, or better, is a coin toss, so the loop branches on neither.
    #[inline(always)]
    fn weigh(&mut self, graph: &Graph, from: u32, around: Around) -> usize {
        let sources = &self.ways[self.members(from)];
        let (fans, all) = (&self.fans[..], self.hops.all());
        let (offers, reached) = (&mut self.offers[..], &mut self.reached[..]);
        let mut count = 0;
        for (fan, number) in fans.iter().zip(0..) {
            let steps = &all[fan.moves.start as usize..fan.moves.end as usize];
            for (step, place) in steps.iter().zip(fan.moves.start..) {
                if around.is_joint && !step.mark.joins(sources[fan.back as usize].slot.mark, graph)
                {
                    continue;
                }
                let new = Offer {
                    cost: Cost(fan.cost.0 + step.cost.0),
                    places: [number, place],
                };
                let mut at = step.next.index();
                if around.is_before_joint && step.mark.closes(graph) {
                    at += offers.len() / 2;
                }
                let old = &mut offers[at];
                let mut is_better = new.cost < old.cost;
                if new.cost == old.cost {
                    is_better = new.way(fans, all).wins_tie(old.way(fans, all), sources);
                }
                reached[count] = at;
                count += usize::from(old.cost == UNREACHED.cost);
                old.cost = old.cost.min(new.cost);
                old.places = select_unpredictable(is_better, new.places, old.places);
            }
        }
        count
    }

    /// The number of a remembered frontier that has the states and costs of the `newest`, with their slots in the
    /// same order. Ties fall alike from the two, so either can stand for both.
    fn merge(&mut self, newest: u32) -> u32 {
        let members = self.members(newest);
        self.ways[members].sort_unstable_by_key(|way| way.slot);
        let states = |frontier: u32| {
            let ways = self.ways[self.members(frontier)].iter();
            ways.map(|way| (way.slot.state, way.cost))
        };
        let hash = states(newest).fold(0_u64, |hash, state| self.hasher.hash_one((hash, state)));
        let same = |old: &(u64, u32)| old.0 == hash && states(old.1).eq(states(newest));
        if let Some(&(_, number)) = self.numbers.find(hash, same) {
            self.frontiers.pop();
            return number;
        }
        self.numbers
            .insert_unique(hash, (hash, newest), |old| old.0);
        newest
    }
}
