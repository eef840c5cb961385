//! Ranges of a text buffer, and the fixed-width copies that make short ones cheap.
//!
//! Almost every word and tag is under 16 bytes. Moving 16 bytes and ignoring the excess takes one
//! instruction, where an exact copy takes a call and a mispredicted branch.

use std::ops::Range;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    #[inline(always)]
    pub fn new(start: usize, end: usize) -> Span {
        Span {
            start: start as u32,
            end: end as u32,
        }
    }

    /// Appends `part` to `text`, and returns where it lies.
    #[inline]
    pub fn append(text: &mut String, part: &str) -> Span {
        text.push_str(part);
        Span::new(text.len() - part.len(), text.len())
    }

    #[inline(always)]
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        (self.end - self.start) as usize
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    #[inline(always)]
    pub fn shifted(self, by: u32) -> Span {
        Span {
            start: self.start + by,
            end: self.end + by,
        }
    }

    /// Appends these bytes of `text` to `out`, moving `N` at once if they are no more than that.
    #[inline(always)]
    pub fn copy<const N: usize>(self, text: &[u8], out: &mut Vec<u8>) {
        match text
            .get(self.start as usize..)
            .and_then(<[u8]>::first_chunk::<N>)
        {
            Some(wide) if self.len() <= N => {
                let end = out.len() + self.len();
                out.extend_from_slice(wide);
                out.truncate(end);
            }
            _ => out.extend_from_slice(&text[self.range()]),
        }
    }

    /// These bytes of `text` and any after them, if they are at most `N`.
    #[inline(always)]
    pub fn widened<const N: usize>(self, text: &[u8]) -> Option<[u8; N]> {
        let start = self.start as usize;
        match text.get(start..start + N) {
            _ if self.len() > N => None,
            Some(wide) => wide.try_into().ok(),
            None => {
                let mut bytes = [0; N];
                bytes[..self.len()].copy_from_slice(&text[self.range()]);
                Some(bytes)
            }
        }
    }

    /// These bytes of `text` and their length as one number, if they are fewer than 16.
    #[inline(always)]
    pub fn packed(self, text: &[u8]) -> Option<u128> {
        const MASKS: [u128; 16] = {
            let mut masks = [0; 16];
            let mut length = 0;
            while length < 16 {
                masks[length] = (1 << (8 * length)) - 1;
                length += 1;
            }
            masks
        };
        let mask = MASKS.get(self.len())?;
        let bytes = self.widened(text)?;
        Some(u128::from_le_bytes(bytes) & mask | (self.len() as u128) << 120)
    }

    /// Whether these bytes of `text` are fewer than 16, and ASCII without a capital.
    #[inline(always)]
    pub fn is_short_lower_ascii(self, text: &[u8]) -> bool {
        self.packed(text)
            .is_some_and(|bytes| ascii_lower(bytes) == Some(bytes))
    }
}

/// Sixteen bytes in lower case, all at once, if they are ASCII.
#[inline(always)]
pub(crate) fn ascii_lower(bytes: u128) -> Option<u128> {
    let each = |byte: u8| u128::from_le_bytes([byte; 16]);
    // Each sum sets a byte's top bit if that byte is past a bound.
    let from_a = bytes.wrapping_add(each(0x80 - b'A'));
    let past_z = bytes.wrapping_add(each(0x7F - b'Z'));
    let capitals = from_a & !past_z & each(0x80);
    (bytes & each(0x80) == 0).then_some(bytes | capitals >> 2)
}

#[cfg(test)]
mod tests {
    #[test]
    fn sixteen_bytes_are_lowered_as_one_is() {
        for byte in 0..=u8::MAX {
            let expected = byte
                .is_ascii()
                .then(|| u128::from_le_bytes([byte.to_ascii_lowercase(); 16]));
            assert_eq!(
                super::ascii_lower(u128::from_le_bytes([byte; 16])),
                expected
            );
        }
    }
}
