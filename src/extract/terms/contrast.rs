//! What sets one group of documents apart from all the others.
//!
//! A term's score is the z-score of its log odds ratio, with the whole collection as a Dirichlet prior (Monroe, Colaresi and
//! Quinn, "Fightin' Words"). Documents are counted and not uses, so that one long review cannot make a term.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use crate::error::{Error, Result, quote};
use crate::extract::tally::{Grouping, Tally};

/// How much one term is used in the documents that have one value.
pub(super) struct Scored {
    /// Its place among the terms of its collection.
    pub number: usize,
    pub count: usize,
    pub documents: usize,
    pub score: f64,
}

/// Each value of the one field that was kept, with the terms that its documents use more than the others do. `documents` are
/// those of each term in all.
pub(super) fn by_value(
    tally: &Tally,
    grouping: &Grouping,
    documents: &[usize],
    field: &str,
) -> Result<Vec<(String, Vec<Scored>)>> {
    // By value and term: the count, the documents, and the last of those.
    let mut values = BTreeMap::<&str, HashMap<usize, (usize, usize, usize)>>::new();
    for ((postings, source), document) in tally.postings().zip(&tally.documents).zip(1..) {
        let Some(value) = source.kept_text(0) else {
            return Err(Error::input(
                format!("a table with a field {}", quote(field)),
                "another document",
            )
            .in_file(&source.name));
        };
        let terms = values.entry(value).or_default();
        for posting in postings {
            let (count, documents, last) = terms
                .entry(grouping.term_of(posting.variant as usize))
                .or_default();
            *count += posting.count as usize;
            *documents += usize::from(std::mem::replace(last, document) != document);
        }
    }
    if values.len() == 1 {
        return Err(Error::input(
            format!("documents that differ in {}", quote(field)),
            "only one value",
        ));
    }
    let total = documents.iter().sum::<usize>() as f64;
    let all_scored = |(value, terms): (&str, HashMap<usize, (usize, usize, usize)>)| {
        let size = terms.values().map(|term| term.1).sum::<usize>() as f64;
        let scored = |(number, (count, here, _)): (usize, (usize, usize, usize))| {
            let score = z_score(here as f64, size, documents[number] as f64, total);
            Scored {
                number,
                count,
                documents: here,
                score,
            }
        };
        (
            value.to_owned(),
            terms
                .into_iter()
                .map(scored)
                .filter(|scored| scored.score > 0.0)
                .collect(),
        )
    };
    let mut all = Vec::from_iter(values.into_iter().map(all_scored));
    let number = |value: &str| value.parse().unwrap_or(f64::INFINITY);
    all.sort_by(|a, b| number(&a.0).total_cmp(&number(&b.0)));
    Ok(all)
}

/// For a term that has `here` of a group's `size` counts, and `everywhere` of the collection's `total`.
pub(in crate::extract) fn z_score(here: f64, size: f64, everywhere: f64, total: f64) -> f64 {
    let (own, others) = (here + everywhere, 2.0 * everywhere - here);
    let log_odds = |count: f64, size: f64| libm::log(count / (size + total - count).max(0.5));
    (log_odds(own, size) - log_odds(others, total - size)) / (1.0 / own + 1.0 / others).sqrt()
}
