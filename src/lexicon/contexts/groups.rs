//! Templates whose entries are summed ahead of time, once for each word or tag trigram.
//!
//! The sums are cached, so most entries stay as sparse as they were stored. But real text keeps bringing
//! new words, so finding them must still be quick.

use std::ops::Range;

use hashbrown::HashMap;

use super::tables::{Part, Tables};
use crate::decode::{ROW, Row};
use crate::numbering::Numbering;
use crate::vector::{Isa, prefetch, touch};

/// A template gets rows for all its keys if those come to no more than this. Such are affixes and shapes, which
/// every new word has, and whose entries hold most labels anyway.
const MOST_ROWS: u64 = if cfg!(test) { 40 } else { 8192 };

/// Where the costs of each key lie.
enum Index {
    /// By key, its rows.
    Rows(Vec<Row>),
    /// By key, where its costs start. They end where the next key's do.
    Dense(Vec<u32>),
    Hashed(HashMap<u64, Range<u32>>),
}

struct Member {
    template: usize,
    group: usize,
    /// With offsets from the group's own.
    parts: Vec<Part>,
    index: Index,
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
    /// For each sum, the key of each template, and then where its costs lie.
    keys: Vec<u64>,
    found: Vec<Range<usize>>,
}

impl Groups {
    pub fn add(
        &mut self,
        lexicon: &Tables,
        template: usize,
        mut parts: Vec<Part>,
        offset: isize,
        width: usize,
    ) {
        self.width = width;
        let group = self.offsets.add(offset) as usize;
        let stored = &lexicon.entries[template];
        let range = lexicon.keys.range(&parts);
        let entries = stored.iter().filter(|entry| entry.0 < range);
        let index = if range.saturating_mul(width as u64) <= MOST_ROWS {
            let mut rows = vec![Row::default(); range as usize * width];
            for (key, costs) in entries {
                add_costs(&stored.costs[costs], 0, &mut rows[key as usize * width..]);
            }
            Index::Rows(rows)
        } else if range <= 50_000 + 16 * stored.keys.len() as u64 {
            let mut starts = Vec::with_capacity(range as usize + 1);
            for (key, costs) in entries {
                starts.resize(starts.len().max(key as usize + 1), costs.start as u32);
            }
            starts.resize(range as usize + 1, stored.costs.len() as u32);
            Index::Dense(starts)
        } else {
            let narrowed = entries.map(|(key, costs)| (key, costs.start as u32..costs.end as u32));
            Index::Hashed(narrowed.collect())
        };
        for part in &mut parts {
            part.1 -= offset;
        }
        self.members.push(Member {
            template,
            group,
            parts,
            index,
        });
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
                Index::Rows(own) => own[key as usize * self.width..][..self.width]
                    .iter()
                    .for_each(prefetch),
                Index::Dense(starts) => touch(starts.get(key as usize)),
                Index::Hashed(_) => {}
            }
            sums.keys.push(key);
        }
    }

    /// Finds the entries of `sums`, and asks for their costs.
    pub fn find(&self, lexicon: &Tables, sums: &mut Sums) {
        for (key, member) in sums.keys.drain(..).zip(self.members.iter().cycle()) {
            let at = key as usize;
            let costs = match &member.index {
                Index::Rows(_) => {
                    sums.found.push(at * self.width..(at + 1) * self.width);
                    continue;
                }
                Index::Dense(starts) => starts[at]..starts[at + 1],
                Index::Hashed(entries) => entries.get(&key).cloned().unwrap_or_default(),
            };
            let stored = &lexicon.entries[member.template].costs;
            touch(stored.get(costs.start as usize));
            sums.found.push(costs.start as usize..costs.end as usize);
        }
    }

    /// Ends `sums` by adding their costs to `rows`, which has [so many](Groups::rows) for each.
    #[inline(always)]
    pub fn add_up(&self, isa: impl Isa, lexicon: &Tables, sums: &mut Sums, rows: &mut [Row]) {
        let mut found = sums.found.drain(..);
        for rows in rows.chunks_mut(self.rows().max(1)) {
            for (member, found) in self.members.iter().zip(&mut found) {
                let rows = &mut rows[member.group * self.width..];
                let Index::Rows(own) = &member.index else {
                    add_costs(&lexicon.entries[member.template].costs[found], 0, rows);
                    continue;
                };
                for (sum, row) in rows.iter_mut().zip(&own[found]) {
                    add_row(isa, sum, row);
                }
            }
        }
    }
}

#[inline(always)]
pub(super) fn add_row(isa: impl Isa, sum: &mut Row, row: &Row) {
    sum.0 = bytemuck::cast(isa.plus_signed(isa.load(&sum.0), isa.load(&row.0)));
}

/// Adds sparse `costs` to `rows`, whose first label is `first`.
pub(super) fn add_costs(costs: &[[u16; 2]], first: u16, rows: &mut [Row]) {
    for &[label, cost] in costs {
        let label = usize::from(label - first);
        let cell = &mut rows[label / ROW].0[label % ROW];
        *cell = cell.saturating_add(cost.cast_signed());
    }
}
