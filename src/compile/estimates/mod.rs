//! Probabilities from counts, which the papers' kinds share.

pub(super) mod alergia;
pub(crate) mod backoff;
pub(super) mod katz;
pub(super) mod lexical;
pub(crate) mod ngram;
