//! Templates whose entries are summed ahead of time, once for each word or tag trigram.
//!
//! The sums are cached, so most entries stay as sparse as they were stored. But real text keeps bringing
//! new words, so finding them must still be quick.

use std::ops::Range;

use hashbrown::HashMap;

use super::tables::{Part, Tables};
use crate::decode::{ROW, Row};
use crate::numbering::Numbering;
use crate::vector::touch;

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

    /// Appends `width` rows for each group, given the atom of a field at an offset from the group's own.
    /// Entries are found and touched in one loop and added in another, so that their cache misses overlap.
    #[inline(never)]
    pub fn sum(
        &self,
        lexicon: &Tables,
        width: usize,
        atom: impl Fn(usize, isize) -> u32,
        rows: &mut Vec<Row>,
        found: &mut Vec<Range<usize>>,
    ) {
        for member in &self.members {
            let term = |&(field, offset, scale): &Part| u64::from(atom(field, offset)) * scale;
            let key: u64 = member.parts.iter().map(term).sum();
            let at = key as usize;
            let costs = match &member.index {
                Index::Rows(own) => {
                    touch(own[at * width].0.first());
                    found.push(at * width..(at + 1) * width);
                    continue;
                }
                Index::Dense(starts) => starts[at]..starts[at + 1],
                Index::Hashed(entries) => entries.get(&key).cloned().unwrap_or_default(),
            };
            let stored = &lexicon.entries[member.template].costs;
            touch(stored.get(costs.start as usize));
            found.push(costs.start as usize..costs.end as usize);
        }
        let first = rows.len();
        rows.resize(first + self.offsets.len() * width, Row::default());
        for (member, found) in self.members.iter().zip(found.drain(..)) {
            let sums = &mut rows[first + member.group * width..];
            let Index::Rows(own) = &member.index else {
                add_costs(&lexicon.entries[member.template].costs[found], 0, sums);
                continue;
            };
            for (sum, row) in sums.iter_mut().zip(&own[found]) {
                sum.0 = std::array::from_fn(|lane| sum.0[lane].saturating_add(row.0[lane]));
            }
        }
    }
}

/// Adds sparse `costs` to `rows`, whose first label is `first`.
pub(super) fn add_costs(costs: &[[u16; 2]], first: u16, rows: &mut [Row]) {
    for &[label, cost] in costs {
        let label = usize::from(label - first);
        let cell = &mut rows[label / ROW].0[label % ROW];
        *cell = cell.saturating_add(cost.cast_signed());
    }
}
