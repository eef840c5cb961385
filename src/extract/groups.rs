//! `--by`: what sets the documents that have one value of a field apart from all the others.

use std::cmp::Ordering;

use crate::document::Document;
use crate::error::{Error, Result, quote};

/// The value that `document` has for `field`, which is the one that was kept.
pub(super) fn value_of<'d>(document: &'d Document, field: &str) -> Result<&'d str> {
    document.kept_text(0).ok_or_else(|| {
        let expected = format!("a table with a field {}", quote(field));
        Error::input(expected, "another document").in_file(&document.name)
    })
}

/// The error for a `field` that leaves nothing to compare.
pub(super) fn only_one_value(field: &str) -> Error {
    Error::input(
        format!("documents that differ in {}", quote(field)),
        "only one value",
    )
}

/// Values that are numbers come first, in their order. All others are equal.
pub(super) fn order(first: &str, second: &str) -> Ordering {
    let number = |value: &str| value.parse().unwrap_or(f64::INFINITY);
    number(first).total_cmp(&number(second))
}

/// The score of what has `here` of a group's `size` counts, and `everywhere` of the collection's `total`.
///
/// It is the z-score of the log odds ratio, with the whole collection as a Dirichlet prior (Monroe, Colaresi and Quinn,
/// "Fightin' Words"). Documents are counted and not uses, so that one long review cannot make a term.
pub(super) fn z_score(here: f64, size: f64, everywhere: f64, total: f64) -> f64 {
    let (own, others) = (here + everywhere, 2.0 * everywhere - here);
    let log_odds = |count: f64, size: f64| libm::log(count / (size + total - count).max(0.5));
    (log_odds(own, size) - log_odds(others, total - size)) / (1.0 / own + 1.0 / others).sqrt()
}
