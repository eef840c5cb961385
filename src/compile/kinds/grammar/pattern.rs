//! Tag patterns, and Glushkov's automaton for one: a state for each `<…>` in it, and no ε arcs.

use std::ops::{BitAnd, BitOr};

#[derive(Clone, Debug)]
pub(super) enum Pattern {
    /// By its place among the grammar's atoms.
    Atom(usize),
    Sequence(Vec<Pattern>),
    Choice(Vec<Pattern>),
    Repeat(Box<Pattern>, usize, Option<usize>),
    /// A named part, by its place among the names.
    Part(Box<Pattern>, usize),
}

impl Pattern {
    /// Sets the flag of each atom that this holds.
    pub fn mark_atoms(&self, flags: &mut [bool]) {
        match self {
            Pattern::Atom(atom) => flags[*atom] = true,
            Pattern::Repeat(item, ..) | Pattern::Part(item, _) => item.mark_atoms(flags),
            Pattern::Sequence(items) | Pattern::Choice(items) => {
                for item in items {
                    item.mark_atoms(flags);
                }
            }
        }
    }

    /// The number of atoms once repeats are written out.
    pub fn size(&self) -> usize {
        match self {
            Pattern::Atom(_) => 1,
            Pattern::Part(item, _) => item.size(),
            Pattern::Sequence(items) | Pattern::Choice(items) => {
                items.iter().map(Pattern::size).sum()
            }
            Pattern::Repeat(item, least, most) => {
                item.size().saturating_mul(most.unwrap_or(*least.max(&1)))
            }
        }
    }
}

/// A set of a pattern's atoms, by position. `limits::RULE_PATTERNS` fit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Positions([u64; 8]);

impl Positions {
    pub fn is_empty(self) -> bool {
        self == Positions::default()
    }

    pub fn iter(self) -> impl Iterator<Item = usize> + Clone {
        let words = self
            .0
            .into_iter()
            .enumerate()
            .filter(|&(_, bits)| bits != 0);
        words.flat_map(|(word, bits)| {
            (0..64)
                .filter(move |bit| bits >> bit & 1 == 1)
                .map(move |bit| 64 * word + bit)
        })
    }
}

impl FromIterator<usize> for Positions {
    fn from_iter<I: IntoIterator<Item = usize>>(positions: I) -> Positions {
        let mut set = Positions::default();
        for position in positions {
            set.0[position / 64] |= 1 << (position % 64);
        }
        set
    }
}

impl BitOr for Positions {
    type Output = Positions;

    fn bitor(self, other: Positions) -> Positions {
        Positions(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }
}

impl BitAnd for Positions {
    type Output = Positions;

    fn bitand(self, other: Positions) -> Positions {
        Positions(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }
}

/// Where the matches of a pattern can start and end, and whether one can be empty.
#[derive(Clone, Copy)]
pub(super) struct Ends {
    pub first: Positions,
    pub last: Positions,
    pub nullable: bool,
}

impl Ends {
    pub const EMPTY: Ends = Ends {
        first: Positions([0; 8]),
        last: Positions([0; 8]),
        nullable: true,
    };
}

#[derive(Default)]
pub(super) struct Glushkov {
    /// The atom at each position, and the positions that can come next.
    pub atoms: Vec<usize>,
    pub follows: Vec<Positions>,
    /// Each named part, with the positions of one copy of it.
    pub parts: Vec<(usize, std::ops::Range<usize>)>,
}

impl Glushkov {
    pub fn add(&mut self, pattern: &Pattern) -> Ends {
        match pattern {
            Pattern::Atom(atom) => {
                let only = Positions::from_iter([self.atoms.len()]);
                self.atoms.push(*atom);
                self.follows.push(Positions::default());
                Ends {
                    first: only,
                    last: only,
                    nullable: false,
                }
            }
            Pattern::Part(item, name) => {
                let first = self.atoms.len();
                let ends = self.add(item);
                self.parts.push((*name, first..self.atoms.len()));
                ends
            }
            Pattern::Sequence(items) => items.iter().fold(Ends::EMPTY, |before, item| {
                let next = self.add(item);
                self.join(before, next)
            }),
            Pattern::Choice(items) => items.iter().fold(
                Ends {
                    nullable: false,
                    ..Ends::EMPTY
                },
                |others, item| {
                    let ends = self.add(item);
                    Ends {
                        first: others.first | ends.first,
                        last: others.last | ends.last,
                        nullable: others.nullable || ends.nullable,
                    }
                },
            ),
            // Built from the right, as x(x(x)?)?, so that each copy leads only to the next.
            Pattern::Repeat(item, least, most) => {
                (0..most.unwrap_or(*least.max(&1)))
                    .rev()
                    .fold(Ends::EMPTY, |after, copy| {
                        let ends = self.add(item);
                        if most.is_none() && copy + 1 >= *least {
                            self.join(ends, ends);
                        }
                        let joined = self.join(ends, after);
                        Ends {
                            nullable: joined.nullable || copy >= *least,
                            ..joined
                        }
                    })
            }
        }
    }

    /// Lets `b` follow `a`.
    pub fn join(&mut self, a: Ends, b: Ends) -> Ends {
        for position in a.last.iter() {
            self.follows[position] = self.follows[position] | b.first;
        }
        let first = if a.nullable {
            a.first | b.first
        } else {
            a.first
        };
        let last = if b.nullable { a.last | b.last } else { b.last };
        Ends {
            first,
            last,
            nullable: a.nullable && b.nullable,
        }
    }

    /// The positions that can come after any of `positions`.
    pub fn after(&self, positions: Positions) -> Positions {
        positions
            .iter()
            .fold(Positions::default(), |all, position| {
                all | self.follows[position]
            })
    }
}
