//! About how many different sentences a phrase was used in, in eight bytes.
//!
//! A licence, a disclaimer or a signature repeats its phrases in every document, but always in the same few sentences.
//! Each sentence sets one of 64 bits, and the bits that are left give their number (Whang, Vander-Zanden and Taylor, "A
//! Linear-Time Probabilistic Counting Algorithm for Database Applications"). The order of the sentences does not matter.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(in crate::extract) struct SentenceCount(u64);

impl SentenceCount {
    /// The count of one sentence. Only its letters count, so it may be wrapped, quoted or numbered in any way.
    pub fn of(sentence: &str) -> SentenceCount {
        let letters = sentence
            .bytes()
            .filter(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii());
        // The hash is fixed, so that every run and every machine ranks alike.
        let hash = letters.fold(0, |hash: u64, byte| {
            (hash.rotate_left(5) ^ u64::from(byte)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        });
        SentenceCount(1 << (hash >> 58))
    }

    pub fn join(&mut self, other: SentenceCount) {
        self.0 |= other.0;
    }

    /// The estimate, which is mostly infinite from about 300 sentences on.
    pub fn estimate(self) -> f64 {
        -64.0 * libm::log(f64::from(self.0.count_zeros()) / 64.0)
    }
}
