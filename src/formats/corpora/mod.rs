//! The formats of corpora, which bring their own tokens. Each says where a block may end, and parses one.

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
