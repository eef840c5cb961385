//! A map from short strings to numbers, looked up without hashing byte by byte.

use hashbrown::HashMap;

use crate::span::Span;

/// Strings under 16 bytes are keyed by one integer; the rare longer ones by themselves.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    short: HashMap<[u64; 2], u32, std::hash::BuildHasherDefault<Fold>>,
    long: HashMap<Box<str>, u32>,
    long_bytes: usize,
}

/// A hash of one multiplication for each eight bytes.
#[derive(Clone, Copy, Default)]
struct Fold(u64);

impl std::hash::Hasher for Fold {
    #[inline(always)]
    fn write(&mut self, bytes: &[u8]) {
        for word in bytes.as_chunks::<8>().0.iter() {
            self.write_u64(u64::from_le_bytes(*word));
        }
    }

    #[inline(always)]
    fn write_u64(&mut self, word: u64) {
        let product = u128::from(self.0 ^ word ^ 0x243F_6A88_85A3_08D3) * 0x9E37_79B9_7F4A_7C15;
        self.0 = product as u64 ^ (product >> 64) as u64;
    }

    /// Only the fixed length of an array comes this way.
    #[inline(always)]
    fn write_usize(&mut self, _: usize) {}

    #[inline(always)]
    fn finish(&self) -> u64 {
        self.0
    }
}

#[inline(always)]
fn halves(key: u128) -> [u64; 2] {
    [key as u64, (key >> 64) as u64]
}

impl Names {
    #[inline(always)]
    pub fn get(&self, text: &str, span: Span) -> Option<u32> {
        match span.packed(text.as_bytes()) {
            Some(key) => self.short.get(&halves(key)).copied(),
            None => self.long.get(&text[span.range()]).copied(),
        }
    }

    pub fn insert(&mut self, name: &str, value: u32) {
        if let Some(key) = Span::new(0, name.len()).packed(name.as_bytes()) {
            self.short.insert(halves(key), value);
        } else {
            self.long.insert(name.into(), value);
            self.long_bytes += name.len();
        }
    }

    /// Roughly the bytes in use, if each name also accounts for `extra` elsewhere.
    pub fn bytes(&self, extra: usize) -> usize {
        (self.short.len() + self.long.len()) * (48 + extra) + self.long_bytes
    }

    /// Forgets the names whose values are `limit` or more.
    pub fn keep_below(&mut self, limit: u32) {
        self.short.retain(|_, value| *value < limit);
        self.long.retain(|_, value| *value < limit);
        self.long_bytes = self.long.keys().map(|name| name.len()).sum();
    }
}

/// The bytes at which a decoder's cache of words is cut back, between sentences. Unit tests overflow a small one.
pub(super) const CACHE_BYTES: usize = if cfg!(test) { 16 << 10 } else { 12 << 20 };
