//! A fixed map from keys to entry numbers, built for lookups that mostly miss the cache.
//!
//! Whether a context has an entry is a coin toss. In an ordinary hash map that is a mispredicted
//! branch behind a cache miss, which stops all the lookups after it. Here a lookup compares one cache
//! line and takes no such branch, so the processor overlaps the misses of a whole sentence.

use std::hint::select_unpredictable;

use hashbrown::HashMap;

use crate::vector::Isa;

/// The keys in a bucket, and how many it holds on average.
const SLOTS: usize = 15;
const LOAD: usize = 7;
const EMPTY: u32 = u32::MAX;

/// Short keys, then twice the number of the first one's entry, plus one if some keys did not fit.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Bucket([u32; SLOTS + 1]);

pub(super) struct KeyTable {
    buckets: Vec<Bucket>,
    /// The keys by entry number from `first`, if they are too long to be their own short keys.
    long_keys: Option<Vec<u64>>,
    first: u32,
    overflow: HashMap<u64, u32>,
}

impl KeyTable {
    /// Numbers `keys`, which are less than `range`, from `first` on, and returns the number of each.
    pub fn new(keys: &[u64], range: u64, first: u32) -> (KeyTable, Vec<u32>) {
        let buckets = vec![Bucket([EMPTY; SLOTS + 1]); keys.len() / LOAD + 1];
        let long_keys = (range > u64::from(EMPTY)).then(|| vec![0; keys.len().max(1)]);
        let mut table = KeyTable {
            buckets,
            long_keys,
            first,
            overflow: HashMap::new(),
        };
        let mut counts = vec![(0, false); table.buckets.len()];
        let place = |&key: &u64| {
            let (bucket, short) = table.locate(key);
            let slots = &mut table.buckets[bucket].0;
            let (count, overflows) = &mut counts[bucket];
            let fits = *count < SLOTS && short != EMPTY && !slots[..SLOTS].contains(&short);
            *overflows |= !fits;
            fits.then(|| {
                (slots[*count], *count) = (short, *count + 1);
                (bucket, *count as u32 - 1)
            })
        };
        let places: Vec<Option<(usize, u32)>> = keys.iter().map(place).collect();
        let mut next = first;
        for (bucket, (count, overflows)) in table.buckets.iter_mut().zip(counts) {
            bucket.0[SLOTS] = 2 * next + u32::from(overflows);
            next += count as u32;
        }
        let number = |(&key, place): (&u64, Option<(usize, u32)>)| {
            let number = place.map_or(next, |(bucket, slot)| {
                table.buckets[bucket].0[SLOTS] / 2 + slot
            });
            if place.is_none() {
                table.overflow.insert(key, number);
                next += 1;
            }
            for long in table.long_keys.iter_mut() {
                long[(number - first) as usize] = key;
            }
            number
        };
        let numbers = keys.iter().zip(places).map(number).collect();
        (table, numbers)
    }

    /// The bucket of `key`, and its short form.
    #[inline(always)]
    fn locate(&self, key: u64) -> (usize, u32) {
        let hash = (key ^ key >> 15).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let short = if self.long_keys.is_some() {
            (hash >> 8) as u32 >> 1
        } else {
            key as u32
        };
        (
            (((hash >> 32) * self.buckets.len() as u64) >> 32) as usize,
            short,
        )
    }

    #[inline(always)]
    pub fn prefetch(&self, isa: impl Isa, key: u64) {
        isa.prefetch(&self.buckets[self.locate(key).0]);
    }

    /// The entry number of `key`, or 0.
    #[inline(always)]
    pub fn get(&self, isa: impl Isa, key: u64) -> u32 {
        let (bucket, short) = self.locate(key);
        let bucket = &self.buckets[bucket].0;
        let slot = isa.position::<u32>(isa.load(bucket), short);
        let mut number = select_unpredictable(slot < SLOTS as u32, bucket[SLOTS] / 2 + slot, 0);
        if let Some(long) = &self.long_keys {
            number = select_unpredictable(
                long[number.saturating_sub(self.first) as usize] == key,
                number,
                0,
            );
        }
        if bucket[SLOTS] % 2 == 1 {
            self.overflow.get(&key).copied().unwrap_or(number)
        } else {
            number
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vector::Portable;

    #[test]
    fn every_key_finds_its_own_number_and_no_other_key_finds_any() {
        for range in [1 << 30, 1 << 60] {
            let mut random = fastrand::Rng::with_seed(range);
            let mut seen = hashbrown::HashSet::new();
            let all: Vec<u64> = (0..90_000)
                .map(|_| random.u64(..range))
                .filter(|&key| seen.insert(key))
                .collect();
            let (keys, others) = all.split_at(all.len() / 2);
            let (table, mut numbers) = KeyTable::new(keys, range, 5);
            assert!(
                !table.overflow.is_empty(),
                "the sample should reach the overflow path"
            );
            assert!(
                keys.iter()
                    .zip(&numbers)
                    .all(|(&key, &number)| table.get(Portable, key) == number)
            );
            assert!(others.iter().all(|&key| table.get(Portable, key) == 0));
            numbers.sort_unstable();
            assert!(numbers.into_iter().eq(5..5 + keys.len() as u32));
        }
    }
}
