//! A hash table in which a lookup takes no branch (Pagh and Rodler, "Cuckoo hashing").
//!
//! Whether a pair of words is known is as good as random, so a branch on it is often mispredicted.

/// Each key is in one of two slots. The value 0 stands for none.
pub(super) struct CuckooTable {
    slots: Vec<(u64, u32)>,
    shift: u32,
}

const MULTIPLIERS: [u64; 2] = [0x9E37_79B9_7F4A_7C15, 0xC2B2_AE3D_27D4_EB4F];
const MOST_EVICTIONS: usize = 500;

impl CuckooTable {
    /// A table of `entries`, whose keys all differ.
    pub fn new(entries: impl Iterator<Item = (u64, u32)> + Clone) -> CuckooTable {
        let mut bits = (5 * entries.clone().count() / 2 + 2)
            .next_power_of_two()
            .ilog2();
        loop {
            let mut table = CuckooTable {
                slots: vec![(0, 0); 1 << bits],
                shift: 64 - bits,
            };
            if entries.clone().all(|entry| table.insert(entry)) {
                return table;
            }
            bits += 1;
        }
    }

    #[inline(always)]
    fn places(&self, key: u64) -> [usize; 2] {
        let mixed = key ^ (key.wrapping_mul(MULTIPLIERS[1]) >> 32);
        MULTIPLIERS.map(|multiplier| (mixed.wrapping_mul(multiplier) >> self.shift) as usize)
    }

    /// Puts `entry` in its first slot, and moves each entry that is in the way to its other one. False if that does not end.
    fn insert(&mut self, mut entry: (u64, u32)) -> bool {
        let mut place = self.places(entry.0)[0];
        for _ in 0..MOST_EVICTIONS {
            let evicted = std::mem::replace(&mut self.slots[place], entry);
            if evicted.1 == 0 || evicted.0 == entry.0 {
                return true;
            }
            let [first, second] = self.places(evicted.0);
            (entry, place) = (evicted, if place == first { second } else { first });
        }
        false
    }

    #[inline(always)]
    pub fn get(&self, key: u64) -> u32 {
        let value_at = |place: usize| self.slots[place].1 * u32::from(self.slots[place].0 == key);
        let [first, second] = self.places(key);
        value_at(first).max(value_at(second))
    }
}
