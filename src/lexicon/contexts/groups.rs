//! Templates whose entries are summed ahead of time, once for each word or tag trigram.
//!
//! The sums are cached, so most entries stay as sparse as they were stored. But real text keeps bringing
//! new words, so finding them must still be quick.

use std::ops::Range;

use hashbrown::HashMap;

use super::family::Family;
use super::rows::{add_cost, add_costs, add_row};
use super::tables::{Part, Tables};
use crate::decode::{ROW, Row};
use crate::numbering::Numbering;
use crate::vector::{Isa, prefetch, touch};

/// A family gets rows for all its keys if those of one template come to no more than this. Such are affixes and shapes, which
/// every new word has, and whose entries hold most labels anyway.
const MOST_ROWS: u64 = if cfg!(test) { 40 } else { 8192 };

/// Where the costs of each key lie.
enum Index {
    /// By key, the rows of each template.
    Rows(Vec<Row>),
    /// By key, where its costs start. They end where the next key's do.
    Dense(Vec<u32>),
    Hashed(HashMap<u64, Range<u32>>),
}

/// The lookup of one [`Family`].
struct Member {
    /// With offsets from the group's own.
    parts: Vec<Part>,
    /// For each template, the first row of its group.
    firsts: Vec<usize>,
    index: Index,
    /// Each cost, after its lane among the rows of all groups.
    costs: Vec<(u32, i16)>,
}

impl Member {
    fn new(lexicon: &Tables, family: Family, firsts: Vec<usize>, width: usize) -> Member {
        let (range, entries) = (family.range(lexicon), family.entries(lexicon));
        let mut costs = Vec::new();
        let index = if range.saturating_mul(width as u64) <= MOST_ROWS {
            let mut rows = vec![Row::default(); range as usize * firsts.len() * width];
            for (key, place, costs) in entries {
                add_costs(
                    costs,
                    0,
                    &mut rows[(key as usize * firsts.len() + place) * width..],
                );
            }
            Index::Rows(rows)
        } else {
            let is_dense = range <= 50_000 + 16 * entries.len() as u64;
            let (mut starts, mut hashed) = (Vec::new(), HashMap::new());
            costs.reserve_exact(entries.iter().map(|entry| entry.2.len()).sum());
            for (key, place, own) in entries {
                let start = costs.len() as u32;
                let lane = |label: u16| (firsts[place] * ROW) as u32 + u32::from(label);
                costs.extend(
                    own.iter()
                        .map(|&[label, cost]| (lane(label), cost.cast_signed())),
                );
                match is_dense {
                    true => starts.resize(key as usize + 1, start),
                    false => hashed.entry(key).or_insert(start..start).end = costs.len() as u32,
                }
            }
            if is_dense {
                starts.resize(range as usize + 1, costs.len() as u32);
                Index::Dense(starts)
            } else {
                Index::Hashed(hashed)
            }
        };
        Member {
            parts: family.parts,
            firsts,
            index,
            costs,
        }
    }
}

/// Each group of templates is summed into the rows for the token at one offset.
#[derive(Default)]
pub(super) struct Groups {
    pub offsets: Numbering<isize>,
    members: Vec<Member>,
    /// Rows for all the labels of one token.
    width: usize,
}

/// Sums under way. They are asked for, found and added up in three steps, so that their cache misses overlap.
#[derive(Default)]
pub(super) struct Sums {
    /// For each sum, the key of each family, and then where its costs lie.
    keys: Vec<u64>,
    found: Vec<Range<usize>>,
}

impl Groups {
    pub fn new(lexicon: &Tables, families: Vec<Family>, width: usize) -> Groups {
        let mut offsets = Numbering::default();
        let member = |family: Family| {
            let first = |&(_, offset): &(usize, isize)| offsets.add(offset) as usize * width;
            let firsts = family.templates.iter().map(first).collect();
            Member::new(lexicon, family, firsts, width)
        };
        Groups {
            members: families.into_iter().map(member).collect(),
            offsets,
            width,
        }
    }

    /// The rows of one word or trigram: `width` for each group.
    pub fn rows(&self) -> usize {
        self.offsets.len() * self.width
    }

    /// Starts one more sum, given the atom of a field at an offset from the group's own.
    #[inline(always)]
    pub fn ask(&self, atom: impl Fn(usize, isize) -> u32, sums: &mut Sums) {
        for member in &self.members {
            let term = |&(field, offset, scale): &Part| u64::from(atom(field, offset)) * scale;
            let key: u64 = member.parts.iter().map(term).sum();
            match &member.index {
                Index::Rows(own) => own[self.rows_of(member, key)].iter().for_each(prefetch),
                Index::Dense(starts) => touch(starts.get(key as usize)),
                Index::Hashed(_) => {}
            }
            sums.keys.push(key);
        }
    }

    /// Where the rows of `key` lie, in a member that has rows.
    #[inline(always)]
    fn rows_of(&self, member: &Member, key: u64) -> Range<usize> {
        let each = member.firsts.len() * self.width;
        key as usize * each..(key as usize + 1) * each
    }

    /// Finds the entries of `sums`, and asks for their costs.
    pub fn find(&self, sums: &mut Sums) {
        for (key, member) in sums.keys.drain(..).zip(self.members.iter().cycle()) {
            let at = key as usize;
            let costs = match &member.index {
                Index::Rows(_) => {
                    sums.found.push(self.rows_of(member, key));
                    continue;
                }
                Index::Dense(starts) => starts[at]..starts[at + 1],
                Index::Hashed(entries) => entries.get(&key).cloned().unwrap_or_default(),
            };
            let own = &member.costs[costs.start as usize..costs.end as usize];
            own.iter().step_by(8).for_each(prefetch);
            sums.found.push(costs.start as usize..costs.end as usize);
        }
    }

    /// Ends `sums` by adding their costs to `rows`, which has [so many](Groups::rows) for each.
    #[inline(always)]
    pub fn add_up(&self, isa: impl Isa, sums: &mut Sums, rows: &mut [Row]) {
        let mut found = sums.found.drain(..);
        for rows in rows.chunks_mut(self.rows().max(1)) {
            for (member, found) in self.members.iter().zip(&mut found) {
                let Index::Rows(own) = &member.index else {
                    for &(lane, cost) in &member.costs[found] {
                        add_cost(rows, lane as usize, cost);
                    }
                    continue;
                };
                let own = &own[found];
                for (place, &first) in member.firsts.iter().enumerate() {
                    for part in 0..self.width {
                        add_row(
                            isa,
                            &mut rows[first + part],
                            &own[place * self.width + part],
                        );
                    }
                }
            }
        }
    }
}
