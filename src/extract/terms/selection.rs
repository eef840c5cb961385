//! From counts to the list of terms that is shown.

use super::contrast::{self, Standing};
use super::ranking::{Reference, scores};
use super::term::Term;
use crate::error::Result;
use crate::extract::filter::Filter;
use crate::extract::tally::Collection;

#[derive(Clone, Copy, Default)]
pub(super) enum Order {
    #[default]
    Score,
    Count,
    Documents,
}

/// Which terms are shown, and how.
#[derive(Clone, Default)]
pub(super) struct Selection {
    /// 0 keeps all.
    pub top: usize,
    pub examples: usize,
    pub order: Order,
    pub min_count: usize,
    pub min_documents: usize,
    pub filter: Filter,
}

impl Selection {
    /// The terms of `own`, ranked against `other` or else against `language`.
    pub fn ranked(
        &self,
        own: &Collection,
        other: Option<&Collection>,
        language: &crate::text::Counts,
    ) -> Vec<Term> {
        let reference = other.map_or(Reference::Language(language), |other| {
            Reference::Collection(&other.tally)
        });
        let scores = scores(&own.tally, &own.groups, &own.documents, reference)
            .into_iter()
            .enumerate();
        let standing = |(number, score): (usize, f64)| Standing {
            number,
            count: own.groups.all[number].count,
            documents: own.documents[number],
            score,
        };
        let with_other = |(standing, mut term): (Standing, Term)| {
            let key = own.groups.key(&own.groups.all[standing.number]);
            term.other_count = other.map_or(0, |other| other.uses_of(key).0);
            term
        };
        self.best(own, scores.map(standing).collect())
            .map(with_other)
            .collect()
    }

    /// For each value of `field`, the terms that set its documents apart.
    pub fn contrasted(&self, own: &Collection, field: &str) -> Result<Vec<Term>> {
        let mut terms = Vec::new();
        for (value, standings) in
            contrast::by_value(&own.tally, &own.groups, &own.documents, field)?
        {
            terms.extend(self.best(own, standings).map(|(standing, term)| Term {
                group: value.clone(),
                other_count: own.groups.all[standing.number].count - standing.count,
                other_documents: own.documents[standing.number] - standing.documents,
                ..term
            }));
        }
        Ok(terms)
    }

    /// The best of `standings` that pass every filter, in order.
    fn best(
        &self,
        Collection { tally, groups, .. }: &Collection,
        mut standings: Vec<Standing>,
    ) -> impl Iterator<Item = (Standing, Term)> {
        standings
            .retain(|it| it.count >= self.min_count.max(1) && it.documents >= self.min_documents);
        for standing in &mut standings {
            // Adding zero turns -0 into 0.
            standing.score = (standing.score * 1e3).round() / 1e3 + 0.0;
        }
        let first = |it: &Standing| match self.order {
            Order::Score => 0,
            Order::Count => it.count,
            Order::Documents => it.documents,
        };
        let key = |it: &Standing| groups.key(&groups.all[it.number]);
        let order = move |a: &Standing, b: &Standing| {
            first(b)
                .cmp(&first(a))
                .then(b.score.total_cmp(&a.score))
                .then_with(|| key(a).cmp(key(b)))
        };
        // Mostly a few of very many are wanted, so they are sorted a stretch at a time.
        let mut stretch = 64;
        let stretches = std::iter::from_fn(move || {
            stretch = standings.len().min(8 * stretch);
            standings.select_nth_unstable_by(stretch.checked_sub(1)?, order);
            let mut best = Vec::from_iter(standings.drain(..stretch));
            best.sort_unstable_by(order);
            Some(best)
        });
        let terms = stretches.flatten().filter_map(|standing| {
            let group = &groups.all[standing.number];
            let Standing {
                count,
                documents,
                score,
                ..
            } = standing;
            let term = Term {
                count,
                documents,
                score,
                ..Term::of(group, groups, tally, self.examples)
            };
            self.filter
                .keeps(&term.term, group, groups, tally)
                .then_some((standing, term))
        });
        terms.take(if self.top == 0 { usize::MAX } else { self.top })
    }
}
