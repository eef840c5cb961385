//! Probabilities from counts, which the papers' kinds share.

pub(super) mod bigram;
pub(super) mod katz;
pub(super) mod lexical;
