//! A fixed map from strings to numbers, which a model file holds just as it is searched.
//!
//! Every lookup checks its own bounds, so the map is safe whatever bytes it was loaded from.

use std::collections::BTreeMap;

use crate::vector::touch;

/// The bytes before a key in `records`: its value, then its length.
const HEAD: usize = 6;
/// The most bytes in a key. A longer word is left out, and so is unknown.
const LONGEST: usize = u16::MAX as usize;
/// No key lies further than this from its own slot.
const PROBES: usize = 256;
/// The percentage of slots that are filled. A file may have any other.
const FULLNESS: usize = 68;

#[derive(Clone, Debug, Default)]
pub(crate) struct WordMap {
    /// A hash table with linear probing. A slot holds 0, or one more than where a record starts.
    pub slots: Vec<u32>,
    pub records: Vec<u8>,
    pub len: u32,
}

/// A hash that is the same on every machine. Model files depend on it, so it must never change.
#[inline]
pub(crate) fn stable_hash(key: &[u8]) -> u32 {
    let hash = key.iter().fold(0x811C_9DC5_u32, |hash, &byte| {
        (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193)
    });
    (hash ^ hash >> 15).wrapping_mul(0x9E37_79B1)
}

/// Spreads `hash` over `0..count`.
#[inline]
pub(crate) fn spread(hash: u32, count: usize) -> usize {
    ((u64::from(hash) * count as u64) >> 32) as usize
}

impl WordMap {
    pub fn new(mut entries: BTreeMap<Vec<u8>, u32>) -> WordMap {
        entries.retain(|key, _| key.len() <= LONGEST);
        let homes = entries.len() * 100 / FULLNESS;
        let mut map = WordMap {
            slots: vec![0; homes],
            records: Vec::new(),
            len: entries.len() as u32,
        };
        for (key, value) in entries {
            let mut probes = map.probes(stable_hash(&key));
            if let Some(slot) = probes.find(|&slot| map.slots[slot] == 0) {
                map.slots[slot] = map.records.len() as u32 + 1;
                map.records.extend(value.to_le_bytes());
                map.records.extend((key.len() as u16).to_le_bytes());
                map.records.extend(key);
            }
        }
        map
    }

    #[inline]
    fn probes(&self, hash: u32) -> impl Iterator<Item = usize> + use<> {
        let count = self.slots.len();
        let home = spread(hash, count);
        (home..home + count.min(PROBES))
            .map(move |slot| if slot < count { slot } else { slot - count })
    }

    /// Starts to load the slot of `key`.
    pub fn touch(&self, key: &[u8]) {
        touch(self.slots.get(spread(stable_hash(key), self.slots.len())));
    }

    /// Starts to load the record in that slot.
    pub fn touch_record(&self, key: &[u8]) {
        let slot = self.slots.get(spread(stable_hash(key), self.slots.len()));
        touch(slot.and_then(|&slot| self.records.get(slot as usize)));
    }

    #[inline]
    pub fn get(&self, key: impl AsRef<[u8]>) -> Option<u32> {
        let key = key.as_ref();
        for slot in self.probes(stable_hash(key)) {
            let record = self
                .records
                .get((self.slots[slot] as usize).checked_sub(1)?..)?;
            let (&[a, b, c, d, low, high], rest) = record.split_first_chunk::<HEAD>()?;
            if usize::from(u16::from_le_bytes([low, high])) == key.len() && rest.starts_with(key) {
                return Some(u32::from_le_bytes([a, b, c, d]));
            }
        }
        None
    }

    /// Each key and its value.
    pub fn iter(&self) -> impl Iterator<Item = (&[u8], u32)> {
        let mut records = &self.records[..];
        std::iter::from_fn(move || {
            let (&[a, b, c, d, low, high], rest) = records.split_first_chunk::<HEAD>()?;
            let key;
            (key, records) = rest.split_at_checked(u16::from_le_bytes([low, high]).into())?;
            Some((key, u32::from_le_bytes([a, b, c, d])))
        })
    }

    pub fn len(&self) -> usize {
        self.len as usize
    }
}
