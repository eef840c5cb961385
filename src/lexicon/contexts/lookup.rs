//! Finding the entry that one template has for a context.

use super::cuckoo::CuckooTable;
use std::ops::Range;

use super::tables::{Combine, Part, Tables};
use crate::decode::{ROW, Row};

/// So few keys, such as all pairs of tags, need no hashing.
const MOST_DENSE: u64 = 1 << 17;

/// From a key to the number of its entry. Number 0 is no entry, and has no costs.
enum Index {
    Dense(Vec<u32>),
    Hashed(CuckooTable),
}

pub(super) struct Lookup {
    template: usize,
    pub parts: Vec<Part>,
    index: Index,
    /// The costs of each entry written out as rows, if they are read often. Where the first entry wins, each starts at
    /// its own first label.
    rows: Vec<Row>,
    /// How many rows each entry has.
    width: usize,
}

impl Lookup {
    pub fn new(tables: &Tables, template: usize, parts: Vec<Part>) -> Lookup {
        let range = tables.keys.range(&parts);
        let numbered = tables.entries[template].keys.iter().copied().zip(1..);
        let index = if range <= MOST_DENSE {
            let mut numbers = vec![0; range as usize];
            for (key, number) in numbered.filter(|&(key, _)| key < range) {
                numbers[key as usize] = number;
            }
            Index::Dense(numbers)
        } else {
            Index::Hashed(CuckooTable::new(numbered))
        };
        Lookup {
            template,
            parts,
            index,
            rows: Vec::new(),
            width: 0,
        }
    }

    /// This lookup with its costs as rows, which take more memory and add up faster.
    pub fn with_rows(mut self, tables: &Tables) -> Lookup {
        let entries = 0..=tables.entries[self.template].keys.len() as u32;
        let labels = match tables.combine {
            Combine::Sum => tables.labels.into(),
            Combine::First => entries
                .clone()
                .map(|entry| self.costs(tables, entry).len())
                .max()
                .unwrap_or(0),
        };
        self.width = labels.div_ceil(ROW);
        let mut rows = vec![Row::default(); entries.clone().count() * self.width];
        for entry in entries {
            let first = if tables.combine == Combine::First {
                self.labels(tables, entry).start
            } else {
                0
            };
            add_costs(
                self.costs(tables, entry),
                first as usize,
                &mut rows[entry as usize * self.width..],
            );
        }
        Lookup { rows, ..self }
    }

    /// The number of the entry for the context in which the field at each offset has this `value`.
    #[inline(always)]
    pub fn entry(&self, value: impl Fn(usize, isize) -> u32) -> u32 {
        let digits = self
            .parts
            .iter()
            .map(|&(field, offset, scale)| u64::from(value(field, offset)) * scale);
        self.entry_of(digits.sum())
    }

    /// Appends the entry of each key.
    #[inline(always)]
    pub fn find_all(&self, keys: &[u64], entries: &mut Vec<u32>) {
        match &self.index {
            Index::Dense(numbers) => entries.extend(
                keys.iter()
                    .map(|&key| numbers.get(key as usize).map_or(0, |&entry| entry)),
            ),
            Index::Hashed(table) => entries.extend(keys.iter().map(|&key| table.get(key))),
        }
    }

    #[inline(always)]
    fn entry_of(&self, key: u64) -> u32 {
        match &self.index {
            Index::Dense(numbers) => numbers.get(key as usize).map_or(0, |&entry| entry),
            Index::Hashed(table) => table.get(key),
        }
    }

    #[inline(always)]
    pub fn rows(&self, entry: u32) -> &[Row] {
        &self.rows[entry as usize * self.width..][..self.width]
    }

    #[inline(always)]
    pub fn all_rows(&self) -> &[Row] {
        &self.rows
    }

    /// The labels that `entry` offers, where the first entry wins.
    #[inline(always)]
    pub fn labels(&self, tables: &Tables, entry: u32) -> Range<u32> {
        let costs = self.costs(tables, entry);
        let first = costs.first().map_or(0, |cost| cost[0].into());
        first..first + costs.len() as u32
    }

    /// Adds the costs of `entry` to `sums`.
    #[inline(always)]
    pub fn add(&self, tables: &Tables, entry: u32, sums: &mut [Row]) {
        if self.rows.is_empty() {
            add_costs(self.costs(tables, entry), 0, sums);
        } else {
            add_rows(self.rows(entry), sums);
        }
    }

    #[inline(always)]
    fn costs<'t>(&self, tables: &'t Tables, entry: u32) -> &'t [[u16; 2]] {
        let entries = &tables.entries[self.template];
        let end_of = |entry: u32| {
            entry
                .checked_sub(1)
                .map_or(0, |index| entries.ends[index as usize] as usize)
        };
        &entries.costs[end_of(entry.saturating_sub(1))..end_of(entry)]
    }
}

/// Adds sparse `costs` to `sums`, whose first label is `first`.
#[inline(always)]
fn add_costs(costs: &[[u16; 2]], first: usize, sums: &mut [Row]) {
    for &[label, cost] in costs {
        let lane = usize::from(label) - first;
        let sum = &mut sums[lane / ROW].0[lane % ROW];
        *sum = sum.saturating_add(cost.cast_signed());
    }
}

#[inline(always)]
pub(super) fn add_rows(rows: &[Row], sums: &mut [Row]) {
    for (sum, row) in sums.iter_mut().zip(rows) {
        sum.0 = std::array::from_fn(|lane| sum.0[lane].saturating_add(row.0[lane]));
    }
}
