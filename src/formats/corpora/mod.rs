//! The formats of corpora, which bring their own tokens. Each says where a part may end, and parses one.

pub(super) mod brackets;
pub(super) mod brown;
pub(super) mod columns;
pub(super) mod conll;
mod conll_quick;
pub(super) mod conll_writer;
pub(super) mod conllu;
pub(crate) mod conllu_ids;
pub(super) mod conllu_writer;
mod fields;
pub(super) mod susanne;
pub(super) mod tokens;
pub(super) mod trees;
pub(super) mod wsj_pos;

/// How many bytes of `text` pass `test`.
#[inline(always)]
fn count_bytes(text: &[u8], test: impl Fn(u8) -> bool) -> usize {
    // Sums that fit in a byte let the compiler use full vectors.
    let in_part =
        |part: &[u8]| usize::from(part.iter().map(|&byte| u8::from(test(byte))).sum::<u8>());
    text.chunks(224).map(in_part).sum()
}
