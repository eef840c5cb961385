//! The fields of a section: 64-bit numbers, and arrays that start with their length and are padded
//! to eight bytes. All are little-endian, so on most machines an array loads in one copy.

use std::borrow::Cow;

use bytemuck::Pod;

use crate::error::{Error, Result};

/// Turns numbers of type `T` from little-endian to the machine's order, or back.
fn reorder<T>(bytes: &mut [u8]) {
    if cfg!(target_endian = "big") {
        for number in bytes.chunks_mut(align_of::<T>()) {
            number.reverse();
        }
    }
}

#[derive(Default)]
pub(super) struct Out(pub Vec<u8>);

impl Out {
    pub fn number(&mut self, number: u64) {
        self.0.extend(number.to_le_bytes());
    }

    pub fn count(&mut self, count: usize) {
        self.number(count as u64);
    }

    /// Writes numbers, or fixed arrays of them.
    pub fn array<T: Pod>(&mut self, items: &[T]) {
        self.count(items.len());
        let start = self.0.len();
        self.0.extend_from_slice(bytemuck::cast_slice(items));
        reorder::<T>(&mut self.0[start..]);
        self.0.resize(self.0.len().next_multiple_of(8), 0);
    }

    pub fn string(&mut self, text: &str) {
        self.array(text.as_bytes());
    }

    /// Writes where each string ends, then all of them as one.
    pub fn strings<'s>(&mut self, strings: impl IntoIterator<Item = &'s str>) {
        let mut joined = String::new();
        let mut ends = Vec::new();
        for string in strings {
            joined.push_str(string);
            ends.push(joined.len() as u32);
        }
        self.array(&ends);
        self.string(&joined);
    }
}

pub(super) struct In<'a>(pub &'a [u8]);

fn short() -> Error {
    Error::input("another field", "the end of the section")
}

impl<'a> In<'a> {
    pub fn number(&mut self) -> Result<u64> {
        let (bytes, rest) = self.0.split_first_chunk().ok_or_else(short)?;
        self.0 = rest;
        Ok(u64::from_le_bytes(*bytes))
    }

    /// A number that must fit in `T`.
    pub fn small<T: TryFrom<u64>>(&mut self) -> Result<T> {
        let number = self.number()?;
        T::try_from(number).map_err(|_| Error::input("a smaller number", number))
    }

    /// The bytes of an array of `T`.
    fn bytes<T>(&mut self) -> Result<&'a [u8]> {
        let length = self
            .small::<usize>()?
            .checked_mul(size_of::<T>())
            .ok_or_else(short)?;
        let padded = length.checked_next_multiple_of(8).ok_or_else(short)?;
        Ok(&self.0.split_off(..padded).ok_or_else(short)?[..length])
    }

    pub fn array<T: Pod>(&mut self) -> Result<Vec<T>> {
        let mut items: Vec<T> = bytemuck::pod_collect_to_vec(self.bytes::<T>()?);
        reorder::<T>(bytemuck::cast_slice_mut(&mut items));
        Ok(items)
    }

    /// An array of rows of bytes, which is borrowed if it lies in `lasting` and else copied.
    pub fn rows<const N: usize>(
        &mut self,
        lasting: &'static [u8],
    ) -> Result<Cow<'static, [[i8; N]]>> {
        let bytes = self.bytes::<[i8; N]>()?;
        let start = bytes.as_ptr().addr().wrapping_sub(lasting.as_ptr().addr());
        Ok(
            match lasting
                .get(start..)
                .and_then(|rest| rest.get(..bytes.len()))
            {
                Some(same) => Cow::Borrowed(bytemuck::cast_slice(same)),
                None => Cow::Owned(bytemuck::cast_slice(bytes).to_vec()),
            },
        )
    }

    pub fn string(&mut self) -> Result<String> {
        String::from_utf8(self.array()?).map_err(|_| Error::input("UTF-8", "other bytes"))
    }

    pub fn strings(&mut self) -> Result<Vec<String>> {
        let ends: Vec<u32> = self.array()?;
        let joined = self.string()?;
        let pieces = runs(&ends).map(|run| joined.get(run).map(str::to_owned));
        pieces.collect::<Option<_>>().ok_or_else(short)
    }

    /// A count, and then that many items.
    pub fn list<T>(&mut self, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        (0..self.number()?).map(|_| item(self)).collect()
    }
}

/// The consecutive ranges that end at `ends`.
pub(super) fn runs(ends: &[u32]) -> impl Iterator<Item = std::ops::Range<usize>> {
    let starts = [0].into_iter().chain(ends.iter().copied());
    starts
        .zip(ends)
        .map(|(start, &end)| start as usize..end as usize)
}
