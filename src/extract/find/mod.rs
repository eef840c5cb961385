//! The places where documents have a term of a list, or match a pattern.

mod entries;
mod list;
mod searches;
mod sieve;

use std::ops::Range;

use super::distinct::COUNT;
use super::each::{self, Finder};
use super::extractor::{Extractor, Job};
use crate::compile::QueryRunner;
use crate::error::{Error, Result, quote};
use crate::formats::Input;
use crate::formats::records::FieldType::{Integer, Offset, Text};
use crate::formats::records::{Column, Layout, Output, Record, on_one_line};
use crate::model::Decoder;
use crate::sentence::{Sentence, covered};
use searches::{EXACT, LIST, PATTERN, Searches};
use sieve::{Sieve, Verdicts};

pub(super) const EXTRACTOR: Extractor = Extractor {
    examples: "chunkfst find reports/ --list products.txt --count\n\
        chunkfst find reviews.csv -e '(?<thing><NN.*>+)<{lemma=be}><RB>*(?<opinion><JJ>)'",
    ..Extractor::new(
        "find",
        "Find the terms of a list, or a pattern, with their context",
        &[LIST, PATTERN, EXACT, COUNT],
        run,
    )
};

/// The tokens of context on each side, and the most bytes of them.
const CONTEXT: usize = 8;
const CONTEXT_BYTES: usize = 400;

struct Match {
    doc: String,
    sentence: usize,
    label: String,
    text: String,
    place: Option<Range<usize>>,
    left: String,
    right: String,
    /// One for each name of a part, in all the patterns.
    parts: Vec<Option<String>>,
}

impl Record for Match {
    const COLUMNS: &[Column<Match>] = &[
        Column::new("doc", Text, |it| (&it.doc).into()),
        Column::new("sentence", Integer, |it| it.sentence.into()),
        Column::new("label", Text, |it| (&it.label).into()),
        Column::new("text", Text, |it| (&it.text).into()),
        Column::new("start", Offset, |it| {
            it.place.as_ref().map(|place| place.start).into()
        }),
        Column::new("end", Offset, |it| {
            it.place.as_ref().map(|place| place.end).into()
        }),
        Column::new("left", Text, |it| (&it.left).into()),
        Column::new("right", Text, |it| (&it.right).into()),
    ];

    fn more(&self) -> &[Option<String>] {
        &self.parts
    }
}

/// A match, before it is written out.
struct Hit<'s> {
    tokens: Range<usize>,
    label: &'s str,
    /// The line of the list, if it is from one.
    term: Option<&'s str>,
    parts: Vec<Option<String>>,
}

struct MatchFinder<'s> {
    searches: &'s Searches,
    sieve: Option<&'s Sieve>,
    verdicts: Verdicts,
    runners: Vec<QueryRunner<'s>>,
    decoder: Option<Decoder<'static>>,
    /// Whether matches are only counted, so that a term stands for all its forms and context is not wanted.
    counts: bool,
    offsets: Vec<Range<usize>>,
}

impl<'s> MatchFinder<'s> {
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
            hits.extend(list.matches(sentence).into_iter().map(|(tokens, number)| {
                let [term, label] = list.term(number);
                Hit {
                    tokens,
                    label,
                    term: Some(term),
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

impl Finder for MatchFinder<'_> {
    type Record = Match;

    fn find(&mut self, sentence: &mut Sentence, found: &mut Vec<Match>) -> Result<()> {
        // The decoder sees all given tags, so that it can tell when they are not the model's.
        if let Some(sieve) = self.sieve
            && !sentence.is_tagged()
            && !sieve.passes(sentence, &mut self.verdicts)
        {
            return Ok(());
        }
        self.decoder
            .iter_mut()
            .try_for_each(|decoder| decoder.decode(sentence))?;
        let hits = self.hits(sentence)?;
        if !hits.is_empty() {
            sentence.character_ranges(&mut self.offsets);
        }
        let context = |tokens: Range<usize>| {
            let text = (!tokens.is_empty() && !self.counts).then(|| sentence.text_of(tokens));
            text.map_or_else(String::new, |text| on_one_line(&text).into_owned())
        };
        let fits = |tokens: Range<usize>| {
            sentence.extent(tokens).range().len() <= CONTEXT_BYTES || sentence.raw.origin.is_none()
        };
        for Hit {
            tokens,
            label,
            term,
            parts,
        } in hits
        {
            let first = (tokens.start.saturating_sub(CONTEXT)..tokens.start)
                .find(|&first| fits(first..tokens.start));
            let end = (tokens.end + 1..=sentence.len().min(tokens.end + CONTEXT))
                .rfind(|&end| fits(tokens.end..end));
            found.push(Match {
                doc: sentence.document().unwrap_or("").to_owned(),
                sentence: sentence.index().unwrap_or(0),
                label: label.to_owned(),
                text: term.filter(|_| self.counts).map_or_else(
                    || sentence.text_of(tokens.clone()).into_owned(),
                    str::to_owned,
                ),
                place: covered(&self.offsets, tokens.clone()),
                left: context(first.unwrap_or(tokens.start)..tokens.start),
                right: context(tokens.end..end.unwrap_or(tokens.end)),
                parts,
            });
        }
        Ok(())
    }

    fn decoder(&mut self) -> Option<&mut Decoder<'static>> {
        self.decoder.as_mut()
    }
}

fn run(job: &Job, inputs: Vec<Input>, output: &mut Output) -> Result<()> {
    let (searches, sieve) = job.built(|job| {
        let searches = Searches::new(job)?;
        let sieve = searches
            .need_model()
            .then(|| Sieve::new(&searches, &job.model));
        Ok((searches, sieve.flatten()))
    })?;
    let taken = Vec::from_iter(
        Match::COLUMNS
            .iter()
            .map(|column| column.field.name())
            .chain(["page", "count", "documents"]),
    );
    if let Some(name) = searches
        .names
        .iter()
        .find(|name| taken.contains(&name.as_str()))
    {
        return Err(Error::usage("a part whose name no field has", quote(name)));
    }
    let counts = job.options.flag(&COUNT);
    let decoder = || {
        let mut decoder = job.model.decoder();
        (decoder.settings.wanted, decoder.settings.is_lenient) = (searches.needs, true);
        decoder
    };
    let finder = || MatchFinder {
        searches,
        sieve: sieve.as_ref(),
        verdicts: Verdicts::default(),
        runners: searches
            .queries
            .iter()
            .map(|query| query.0.runner())
            .collect(),
        decoder: searches.need_model().then(decoder),
        counts,
        offsets: Vec::new(),
    };
    if counts {
        let layout = Layout::only(&["label", "text"]).with_more(&searches.names);
        return each::count(job, finder, inputs, layout, |_| {})?.write("Matches", output);
    }
    each::list(
        job,
        finder,
        inputs,
        Layout::new(&[]).with_more(&searches.names),
        output,
    )?;
    output.finish_concordance("Matches")
}
