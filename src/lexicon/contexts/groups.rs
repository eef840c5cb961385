//! Templates whose entries are summed ahead of time, once for each word or tag trigram.
//!
//! The sums are cached, so the entries stay as sparse as they were stored. But real text keeps bringing
//! new words, so finding them must still be quick.

use std::ops::Range;

use hashbrown::HashMap;

use super::tables::{Part, Tables};
use crate::decode::{ROW, Row};
use crate::numbering::Numbering;

/// Where the costs of each key lie.
enum Index {
    /// By key, where its costs start. They end where the next key's do.
    Dense(Vec<u32>),
    Hashed(HashMap<u64, Range<u32>>),
}

struct Member {
    template: usize,
    group: usize,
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
    pub fn add(&mut self, lexicon: &Tables, template: usize, parts: Vec<Part>, offset: isize) {
        let group = self.offsets.add(offset) as usize;
        let stored = &lexicon.entries[template];
        let range = lexicon.keys.range(&parts);
        let entries = stored
            .iter()
            .map(|(key, costs)| (key, costs.start as u32..costs.end as u32));
        let index = if range <= 50_000 + 16 * stored.keys.len() as u64 {
            let mut starts = Vec::with_capacity(range as usize + 1);
            for (key, costs) in entries.filter(|entry| entry.0 < range) {
                starts.resize(starts.len().max(key as usize + 1), costs.start);
            }
            starts.resize(range as usize + 1, stored.costs.len() as u32);
            Index::Dense(starts)
        } else {
            Index::Hashed(entries.collect())
        };
        self.members.push(Member {
            template,
            group,
            parts,
            index,
        });
    }

    /// Appends `width` rows for each group, given the atom of a field at an offset from the group's own.
    /// Entries are found, touched and added in three loops, so that their cache misses overlap.
    #[cold]
    pub fn sum(
        &self,
        lexicon: &Tables,
        width: usize,
        atom: impl Fn(usize, isize) -> u32,
        rows: &mut Vec<Row>,
        found: &mut Vec<Range<usize>>,
    ) {
        found.clear();
        found.extend(self.members.iter().map(|member| {
            let term = |&(field, offset, scale): &Part| {
                u64::from(atom(field, offset - self.offsets.items[member.group])) * scale
            };
            let key: u64 = member.parts.iter().map(term).sum();
            let costs = match &member.index {
                Index::Dense(starts) => starts[key as usize]..starts[key as usize + 1],
                Index::Hashed(entries) => entries.get(&key).cloned().unwrap_or_default(),
            };
            costs.start as usize..costs.end as usize
        }));
        for (member, costs) in self.members.iter().zip(&*found) {
            std::hint::black_box(
                lexicon.entries[member.template]
                    .costs
                    .get(costs.start)
                    .copied(),
            );
        }
        let first = rows.len();
        rows.resize(first + self.offsets.len() * width, Row::default());
        for (member, costs) in self.members.iter().zip(found.drain(..)) {
            add_costs(
                &lexicon.entries[member.template].costs[costs],
                0,
                &mut rows[first + member.group * width..],
            );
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
