//! Finding the matches of one sentence.

use std::ops::Range;

use super::Match;
use super::searches::Searches;
use super::sieve::{Sieve, Verdicts};
use crate::compile::QueryRunner;
use crate::driver::{Extractor, Found};
use crate::error::Result;
use crate::extract::job::Job;
use crate::model::{Decoder, DecoderSettings};
use crate::sentence::{Sentence, covered, ends};
use crate::text::on_one_line;

/// The tokens of context on each side, and the most bytes of them.
const CONTEXT: usize = 8;
const CONTEXT_BYTES: usize = 400;

/// A match, before it is written out.
struct Hit<'s> {
    tokens: Range<usize>,
    label: &'s str,
    /// The line of the list, if it is from one.
    term: Option<&'s str>,
    parts: Vec<Option<String>>,
}

pub(super) struct MatchFinder<'s> {
    searches: &'s Searches,
    sieve: Option<&'s Sieve>,
    verdicts: Verdicts,
    runners: Vec<QueryRunner<'s>>,
    decoder: Option<Decoder>,
    /// Whether matches are only counted, so that a term stands for all its forms and context is not wanted.
    counts: bool,
    offsets: Vec<Range<usize>>,
}

impl<'s> MatchFinder<'s> {
    pub fn new(searches: &'s Searches, sieve: Option<&'s Sieve>, job: &Job, counts: bool) -> Self {
        let decoder = || {
            job.model
                .decoder_with(DecoderSettings::needing(searches.needs))
        };
        MatchFinder {
            searches,
            sieve,
            verdicts: Verdicts::default(),
            runners: searches
                .queries
                .iter()
                .map(|query| query.0.runner())
                .collect(),
            decoder: searches.need_model().then(decoder),
            counts,
            offsets: Vec::new(),
        }
    }

    /// The matches of the list and of each pattern, in order of their starts.
    fn hits(&mut self, sentence: &Sentence) -> Result<Vec<Hit<'s>>> {
        let Searches {
            list,
            queries,
            names,
            ..
        } = self.searches;
        let mut hits = Vec::new();
        if let Some(list) = list {
            let found = if self.searches.overlap {
                list.all_matches(sentence)
            } else {
                list.matches(sentence)
            };
            hits.extend(found.into_iter().map(|(tokens, number)| {
                let listed = list.term(number);
                Hit {
                    tokens,
                    label: listed.label_or_term(),
                    term: Some(listed.term),
                    parts: vec![None; names.len()],
                }
            }));
        }
        for (runner, (query, lists)) in self.runners.iter_mut().zip(queries) {
            let terms = Vec::from_iter(lists.iter().map(|list| list.matches(sentence)));
            let is_listed = |list: usize, token: usize| {
                let next = terms[list].partition_point(|term| term.0.end <= token);
                terms[list]
                    .get(next)
                    .is_some_and(|term| term.0.contains(&token))
            };
            for (tokens, parts) in runner.matches(sentence, is_listed)? {
                let part = |name: &String| {
                    let tokens = parts[query.names.iter().position(|own| own == name)?].clone()?;
                    Some(sentence.text_of(tokens).into_owned())
                };
                hits.push(Hit {
                    tokens,
                    label: &query.label,
                    term: None,
                    parts: names.iter().map(part).collect(),
                });
            }
        }
        hits.sort_by_key(|hit| hit.tokens.start);
        Ok(hits)
    }
}

impl Extractor for MatchFinder<'_> {
    type Record = Match;
    type Finding = ();

    fn decoder(&mut self) -> Option<&mut Decoder> {
        self.decoder.as_mut()
    }

    fn sentence(&mut self, sentence: &mut Sentence, found: &mut Found<Self>) -> Result<()> {
        // The decoder sees all given tags, so that it can tell when they are not the model's.
        if let Some(sieve) = self.sieve
            && !sentence.is_tagged()
            && !sieve.passes(sentence, &mut self.verdicts)
        {
            return Ok(());
        }
        if let Some(decoder) = &mut self.decoder {
            decoder.decode(sentence)?;
        }
        let hits = self.hits(sentence)?;
        if !hits.is_empty() {
            sentence.character_ranges(&mut self.offsets);
        }
        for Hit {
            tokens,
            label,
            term,
            parts,
        } in hits
        {
            let (start, end) = ends(covered(&self.offsets, tokens.clone()));
            let [left, right] = if self.counts {
                Default::default()
            } else {
                context(sentence, &tokens)
            };
            found.records.push(Match {
                doc: sentence.doc(),
                sentence: sentence.origin.index,
                label: label.to_owned(),
                text: match term {
                    Some(term) if self.counts => term.to_owned(),
                    _ => sentence.text_of(tokens).into_owned(),
                },
                start,
                end,
                left,
                right,
                parts,
            });
        }
        Ok(())
    }
}

/// The words to the left and to the right of `tokens`.
fn context(sentence: &Sentence, tokens: &Range<usize>) -> [String; 2] {
    let fits = |side: &Range<usize>| {
        sentence.raw.origin.is_none() || sentence.extent(side.clone()).len() <= CONTEXT_BYTES
    };
    let mut lefts =
        (tokens.start.saturating_sub(CONTEXT)..tokens.start).map(|first| first..tokens.start);
    let mut rights =
        (tokens.end + 1..=sentence.len().min(tokens.end + CONTEXT)).map(|end| tokens.end..end);
    [lefts.find(fits), rights.rfind(fits)].map(|side| {
        side.map_or_else(String::new, |side| {
            on_one_line(&sentence.text_of(side)).into_owned()
        })
    })
}
