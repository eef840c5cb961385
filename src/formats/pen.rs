//! Appending many short pieces to a buffer.
//!
//! Each push to a `Vec` stores its length and loads it again. A [`Pen`] makes room once, and keeps its place in a register.

use crate::span::Span;

/// The widest copy.
const SLACK: usize = 32;

pub(super) struct Pen<'p> {
    /// What spans are of.
    text: &'p [u8],
    room: &'p mut [u8],
    /// How much is written. Setting it back takes back what came after.
    pub at: usize,
}

impl Pen<'_> {
    /// Lets `write` append at most `bytes` to `out`.
    #[inline(always)]
    pub fn append(text: &[u8], out: &mut Vec<u8>, bytes: usize, write: impl FnOnce(&mut Pen)) {
        let at = out.len();
        out.resize(at + bytes + SLACK, 0);
        let mut pen = Pen {
            text,
            room: out,
            at,
        };
        write(&mut pen);
        let end = pen.at;
        out.truncate(end);
    }

    #[inline(always)]
    pub fn byte(&mut self, byte: u8) {
        self.byte_if(true, byte);
    }

    /// Writes `byte` and then keeps it or not, since a branch might be mispredicted.
    #[inline(always)]
    pub fn byte_if(&mut self, is_kept: bool, byte: u8) {
        self.room[self.at] = byte;
        self.at += usize::from(is_kept);
    }

    /// Writes `span`, by moving `N` bytes at once if it is no longer than that.
    #[inline(always)]
    pub fn span<const N: usize>(&mut self, span: Span) {
        let start = span.start as usize;
        match self.text.get(start..start + N) {
            Some(wide) if span.len() <= N => self.room[self.at..self.at + N].copy_from_slice(wide),
            _ => copy_exactly(&self.text[span.range()], &mut self.room[self.at..]),
        }
        self.at += span.len();
    }
}

/// Apart, so that the compiler cannot make one call of the two copies.
#[cold]
#[inline(never)]
fn copy_exactly(bytes: &[u8], room: &mut [u8]) {
    room[..bytes.len()].copy_from_slice(bytes);
}
