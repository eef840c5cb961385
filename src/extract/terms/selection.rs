//! From counts to the list of terms that is shown.

use super::TermOptions;
use super::contrast::{self, Scored};
use super::ranking::{Reference, scores};
use super::term::Term;
use crate::error::Result;
use crate::extract::filter::Filter;
use crate::extract::job::Job;
use crate::extract::tally::Collection;

crate::named::named_enum! {
    /// What terms are ranked by.
    #[derive(Default)]
    TermOrder {
        /// How much each is a term of its collection.
        #[default]
        Score = "score",
        /// How often each occurs.
        Count = "count",
        /// How many documents have each.
        Documents = "documents",
    }
}

/// Which terms are shown, and how.
pub(super) struct Selection<'o> {
    options: &'o TermOptions,
    examples: usize,
    pub filter: Filter,
}

impl<'o> Selection<'o> {
    pub fn new(options: &'o TermOptions, examples: usize) -> Result<Selection<'o>> {
        let filter = Filter::new(options.stop.as_ref(), options.min_words, options.max_words)?;
        Ok(Selection {
            options,
            examples,
            filter,
        })
    }

    /// The terms of `own`, ranked against `other` or else against the use of their languages.
    pub fn ranked(&self, own: &Collection, other: Option<&Collection>, job: &Job) -> Vec<Term> {
        let reference = other.map_or(Reference::Languages(job), |other| {
            Reference::Collection(&other.tally)
        });
        let scores = scores(&own.tally, &own.grouping, &own.documents, reference)
            .into_iter()
            .enumerate();
        let scored = |(number, score): (usize, f64)| Scored {
            number,
            count: own.grouping.terms[number].count,
            documents: own.documents[number],
            score,
        };
        let with_other = |(scored, mut term): (Scored, Term)| {
            let key = own.grouping.key(&own.grouping.terms[scored.number]);
            term.other_count = other.map_or(0, |other| other.count_of(key));
            term
        };
        self.best(own, scores.map(scored).collect(), None)
            .map(with_other)
            .collect()
    }

    /// For each value of `field`, the terms that set its documents apart.
    pub fn contrasted(&self, own: &Collection, field: &str) -> Result<Vec<Term>> {
        let mut terms = Vec::new();
        for (value, all_scored) in
            contrast::by_value(&own.tally, &own.grouping, &own.documents, field)?
        {
            terms.extend(
                self.best(own, all_scored, Some(&value))
                    .map(|(scored, term)| Term {
                        group: value.clone(),
                        other_count: own.grouping.terms[scored.number].count - scored.count,
                        other_documents: own.documents[scored.number] - scored.documents,
                        ..term
                    }),
            );
        }
        Ok(terms)
    }

    /// The best of `all_scored` that pass every filter, in order. Their examples are from the documents of `group`, if one is named.
    fn best(
        &self,
        Collection {
            tally, grouping, ..
        }: &Collection,
        mut all_scored: Vec<Scored>,
        group: Option<&str>,
    ) -> impl Iterator<Item = (Scored, Term)> {
        all_scored.retain(|it| {
            it.count >= self.options.min_count.max(1) && it.documents >= self.options.min_documents
        });
        for scored in &mut all_scored {
            // Adding zero turns -0 into 0.
            scored.score = (scored.score * 1e3).round() / 1e3 + 0.0;
        }
        let first = |it: &Scored| match self.options.sort {
            TermOrder::Score => 0,
            TermOrder::Count => it.count,
            TermOrder::Documents => it.documents,
        };
        let key = |it: &Scored| grouping.key(&grouping.terms[it.number]);
        let order = move |a: &Scored, b: &Scored| {
            first(b)
                .cmp(&first(a))
                .then(b.score.total_cmp(&a.score))
                .then_with(|| key(a).cmp(key(b)))
        };
        let terms = lazily_sorted(all_scored, order).filter_map(move |scored| {
            let counts = &grouping.terms[scored.number];
            let Scored {
                count,
                documents,
                score,
                ..
            } = scored;
            let mut term = Term {
                count,
                documents,
                score,
                ..Term::of(counts, grouping, tally)
            };
            term.add_examples(grouping.variants(counts, tally), group, self.examples);
            self.filter
                .keeps(&term.term, counts, grouping, tally)
                .then_some((scored, term))
        });
        terms.take(if self.options.top == 0 {
            usize::MAX
        } else {
            self.options.top
        })
    }
}

/// Mostly a few of very many are wanted, so they are sorted a stretch at a time.
fn lazily_sorted(
    mut all_scored: Vec<Scored>,
    order: impl Fn(&Scored, &Scored) -> std::cmp::Ordering + Copy,
) -> impl Iterator<Item = Scored> {
    let mut stretch = 64;
    let stretches = std::iter::from_fn(move || {
        stretch = all_scored.len().min(8 * stretch);
        all_scored.select_nth_unstable_by(stretch.checked_sub(1)?, order);
        let mut best = Vec::from_iter(all_scored.drain(..stretch));
        best.sort_unstable_by(order);
        Some(best)
    });
    stretches.flatten()
}
