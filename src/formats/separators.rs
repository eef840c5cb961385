//! Finding the white space in a block, 64 bytes at a time.

use wide::u8x16;

use crate::vector::with_isa;

/// Sets `found` to the position of every byte up to 0x20: spaces, line ends and control characters.
///
/// Positions are written 24 at a time whether or not there are so many, and the excess is
/// dropped, so that the loop has no branch that depends on the length of a word.
pub(crate) fn find(text: &[u8], found: &mut Vec<u32>) {
    found.clear();
    let (groups, rest) = text.as_chunks::<64>();
    with_isa!(crate::vector::arch(), |_isa| find_in(groups, found));
    let base = text.len() - rest.len();
    found.extend(
        (base..text.len())
            .filter(|&at| text[at] <= b' ')
            .map(|at| at as u32),
    );
}

#[inline(always)]
fn find_in(groups: &[[u8; 64]], found: &mut Vec<u32>) {
    for (group, base) in groups.iter().zip((0_u32..).step_by(64)) {
        let mut mask = 0_u64;
        for bytes in group.as_chunks::<16>().0.iter().rev() {
            mask = mask << 16
                | u64::from(u8x16::from(*bytes).simd_le(u8x16::splat(b' ')).to_bitmask() & 0xFFFF);
        }
        let end = found.len() + mask.count_ones() as usize;
        while found.len() < end {
            let mut batch = [0; 24];
            for at in &mut batch {
                *at = base + mask.trailing_zeros();
                mask &= mask.wrapping_sub(1);
            }
            found.extend_from_slice(&batch);
        }
        found.truncate(end);
    }
}

/// How many bytes of `text` pass `test`.
#[inline(always)]
pub(crate) fn count(text: &[u8], test: impl Fn(u8) -> bool) -> usize {
    // Sums that fit in a byte let the compiler use full vectors.
    let part = |part: &[u8]| {
        usize::from(
            part.iter()
                .fold(0_u8, |sum, &byte| sum + u8::from(test(byte))),
        )
    };
    text.chunks(224).map(part).sum()
}
