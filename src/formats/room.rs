//! Writing the few short pieces of one token.
//!
//! Each push to a `Vec` checks its capacity and stores its length. In a [`Room`], the compiler can tell that all fits.

use std::hint::select_unpredictable;

use crate::span::Span;

/// The most bytes that one token takes.
pub(super) const ROOM: usize = 96;

pub(super) struct Room<'r> {
    bytes: &'r mut [u8; ROOM],
    used: usize,
}

impl Room<'_> {
    /// The start of `bytes`, if they are enough.
    #[inline(always)]
    pub fn new(bytes: &mut [u8]) -> Option<Room<'_>> {
        let bytes = bytes.first_chunk_mut()?;
        Some(Room { bytes, used: 0 })
    }

    #[inline(always)]
    pub fn used(&self) -> usize {
        self.used
    }

    #[inline(always)]
    pub fn byte(&mut self, byte: u8) {
        self.byte_if(true, byte);
    }

    /// Writes `byte` and then keeps it or not, since a branch might be mispredicted.
    #[inline(always)]
    pub fn byte_if(&mut self, is_kept: bool, byte: u8) {
        self.bytes[self.used] = byte;
        self.used += usize::from(is_kept);
    }

    /// Keeps all that is written so far, or none of it.
    #[inline(always)]
    pub fn keep_if(&mut self, is_kept: bool) {
        self.used = select_unpredictable(is_kept, self.used, 0);
    }

    /// Writes a `span` of `text`, unless it is longer than `N`.
    #[inline(always)]
    pub fn span<const N: usize>(&mut self, span: Span, text: &[u8]) -> Option<()> {
        self.bytes[self.used..][..N].copy_from_slice(&span.widened::<N>(text)?);
        self.used += span.len();
        Some(())
    }
}
