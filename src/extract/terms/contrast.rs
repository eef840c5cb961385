//! The terms that set one group of documents apart from all the others.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use crate::error::Result;
use crate::extract::groups::{self, z_score};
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
        let terms = values.entry(groups::value_of(source, field)?).or_default();
        for posting in postings {
            let (count, documents, last) = terms
                .entry(grouping.term_of(posting.variant as usize))
                .or_default();
            *count += posting.count as usize;
            *documents += usize::from(std::mem::replace(last, document) != document);
        }
    }
    if values.len() == 1 {
        return Err(groups::only_one_value(field));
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
    all.sort_by(|a, b| groups::order(&a.0, &b.0));
    Ok(all)
}
