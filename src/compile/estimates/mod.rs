//! Probabilities from counts, which the papers' kinds share.

pub(super) mod alergia;
pub(crate) mod backoff;
pub(crate) mod ngram;
pub(super) mod katz;
pub(super) mod lexical;
