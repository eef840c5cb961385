//! Templates whose entries are looked up at every token, such as pairs of words.

use super::family::Family;
use super::key_table::KeyTable;
use super::rows::add_costs;
use super::tables::{Part, Tables};
use crate::decode::{ROW, Row};
use crate::limits::TEMPLATE_REACH as PAD;

/// The lookup of one [`Family`].
pub(super) struct Hashed {
    /// With offsets from the token of the first key.
    pub parts: Vec<Part>,
    /// For each template, how many keys after a token's own is the one that it reads.
    pub shifts: Vec<usize>,
    pub entries: KeyTable,
    /// If entries are summed: by number, the rows of each template. Number 0 is no entry, and its rows are zero.
    pub rows: Vec<Row>,
}

/// The entries of a lexicon that offers the first one found. Number 0 is no entry.
pub(super) struct Offers {
    pub by_number: Vec<Offer>,
    pub rows: Vec<Row>,
}

/// An entry's rows, and the labels that they start at and cover.
#[derive(Clone, Copy, Default)]
pub(super) struct Offer {
    pub row: u32,
    pub first: u16,
    pub count: u16,
}

impl Default for Offers {
    fn default() -> Offers {
        Offers {
            by_number: vec![Offer::default()],
            rows: vec![Row::default()],
        }
    }
}

impl Hashed {
    fn new(family: &Family, entries: KeyTable, rows: Vec<Row>) -> Hashed {
        let offsets = || family.templates.iter().map(|template| template.1);
        let lowest = offsets().min().unwrap_or(0);
        let shifted = |&(field, offset, scale): &Part| (field, offset + lowest, scale);
        Hashed {
            parts: family.parts.iter().map(shifted).collect(),
            shifts: offsets().map(|offset| offset.abs_diff(lowest)).collect(),
            entries,
            rows,
        }
    }

    /// For entries that are summed, with `width` rows for all the labels.
    pub fn summed(lexicon: &Tables, family: &Family, width: usize) -> Hashed {
        let members = family.entries(lexicon);
        let by_key = || members.chunk_by(|one, other| one.0 == other.0);
        let keys = Vec::from_iter(by_key().map(|members| members[0].0));
        let (entries, numbers) = KeyTable::new(&keys, family.range(lexicon), 1);
        let each = family.templates.len() * width;
        let mut rows = vec![Row::default(); (keys.len() + 1) * each];
        for (members, number) in by_key().zip(numbers) {
            for &(_, place, costs) in members {
                add_costs(
                    costs,
                    0,
                    &mut rows[number as usize * each + place * width..],
                );
            }
        }
        Hashed::new(family, entries, rows)
    }

    /// For a family of one template, whose entries it adds to `offers`.
    pub fn offered(lexicon: &Tables, family: &Family, offers: &mut Offers) -> Hashed {
        let members = family.entries(lexicon);
        let keys = Vec::from_iter(members.iter().map(|member| member.0));
        let before = offers.by_number.len();
        let (entries, numbers) = KeyTable::new(&keys, family.range(lexicon), before as u32);
        offers
            .by_number
            .resize(before + keys.len(), Offer::default());
        for (&(_, _, costs), number) in members.iter().zip(numbers) {
            let row = offers.rows.len();
            let first = costs.first().map_or(0, |cost| cost[0]);
            offers
                .rows
                .resize(row + costs.len().div_ceil(ROW), Row::default());
            add_costs(costs, first, &mut offers.rows[row..]);
            offers.by_number[number as usize] = Offer {
                row: row as u32,
                first,
                count: costs.len() as u16,
            };
        }
        Hashed::new(family, entries, Vec::new())
    }

    /// How many more keys than tokens a sentence has.
    pub fn extra_keys(&self) -> usize {
        self.shifts.iter().copied().max().unwrap_or(0)
    }

    /// Adds to `keys`, which are zeros, the atoms of `columns`, which have `PAD` edges on each side.
    #[inline(always)]
    pub fn make_keys(&self, columns: &[Vec<u32>], keys: &mut [u64]) {
        for &(field, offset, scale) in &self.parts {
            let atoms = &columns[field][PAD.wrapping_add_signed(offset)..];
            for (key, &atom) in keys.iter_mut().zip(atoms) {
                *key += u64::from(atom) * scale;
            }
        }
    }
}
