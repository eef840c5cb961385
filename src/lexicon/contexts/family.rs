//! Templates that are the same but for a shift, as `lower[-1]` and `lower[1]` are.
//!
//! They have the same keys, so one lookup serves them all, and their costs can lie side by side.

use super::tables::{Part, Tables};

pub(super) struct Family {
    /// With offsets from each template's own.
    pub parts: Vec<Part>,
    /// The number and the offset of each template.
    pub templates: Vec<(usize, isize)>,
}

/// A key, the place of a template in its family, and that template's costs for the key.
pub(super) type Relative<'t> = (u64, usize, &'t [[u16; 2]]);

impl Family {
    pub fn new(template: usize, mut parts: Vec<Part>, offset: isize) -> Family {
        for part in &mut parts {
            part.1 -= offset;
        }
        Family {
            parts,
            templates: vec![(template, offset)],
        }
    }

    /// Becomes one of `families`, or part of the one that it is like.
    pub fn join(self, families: &mut Vec<Family>) {
        match families.iter_mut().find(|old| old.parts == self.parts) {
            Some(old) => old.templates.extend(self.templates),
            None => families.push(self),
        }
    }

    /// One more than its largest key.
    pub fn range(&self, lexicon: &Tables) -> u64 {
        lexicon.keys.range(&self.parts)
    }

    /// The entries of all its templates, in order of their keys.
    pub fn entries<'t>(&self, lexicon: &'t Tables) -> Vec<Relative<'t>> {
        let range = self.range(lexicon);
        let mut all = Vec::new();
        for (place, &(template, _)) in self.templates.iter().enumerate() {
            let stored = &lexicon.entries[template];
            let entries = stored.iter().filter(|entry| entry.0 < range);
            all.extend(entries.map(|(key, costs)| (key, place, &stored.costs[costs])));
        }
        all.sort_by_key(|entry| entry.0);
        all
    }
}
