//! A list of terms, as an `fst` map from their tokens.

mod entries;
mod keys;

use crate::layers::Layer;
use std::borrow::Cow;
use std::ops::Range;
use std::path::PathBuf;

use fst::Streamer;
use fst::raw::{Fst, Node, Output};

use super::job::Job;
use crate::error::{Error, Result, quote};
use crate::lexicon::{spread, stable_hash};
use crate::limits;
use crate::options::Source;
use crate::sentence::Sentence;
use crate::span::Span;
use crate::text::{Counts, listed};
pub(super) use entries::{Entry, entries};
use keys::Keys;

/// The label of a term that is no name.
pub(super) const NO_NAME: &str = "O";

/// What follows each token of a key. No text has this byte.
const END: u8 = 0xff;

pub(super) struct TermList {
    /// From a term's tokens to its place in `terms`.
    keys: Fst<Vec<u8>>,
    /// Whether any key has a token of each [`bucket`]. For most words, this saves a walk through `keys`.
    buckets: Vec<bool>,
    /// Each term with its label and its name, in `text`.
    terms: Vec<[Span; 3]>,
    text: String,
    is_exact: bool,
    /// Each term that a later one repeats under another label, with that one, in order.
    repeats: Vec<(u32, u32)>,
    /// The terms in capitals, such as `US`, that are common words in lower case, in order.
    in_capitals: Vec<usize>,
}

/// A term, with what its list says of it.
#[derive(Clone, Copy)]
pub(super) struct Listed<'l> {
    pub term: &'l str,
    pub label: Option<&'l str>,
    pub name: Option<&'l str>,
}

impl<'l> Listed<'l> {
    /// A term with no label is its own.
    pub fn label_or_term(self) -> &'l str {
        self.label.unwrap_or(self.term)
    }
}

/// A word that is so many in a million is common.
const COMMON: f64 = 20.0;
const BUCKETS: usize = 1 << 17;

fn bucket(token: &[u8]) -> usize {
    spread(stable_hash(token), BUCKETS)
}

/// A place in the map, with the output on the way to it.
type Place<'f> = (Node<'f>, Output);

impl TermList {
    /// The terms of `sources`, which are texts with the files that they came from.
    pub fn new(
        sources: &[(Option<PathBuf>, String)],
        job: &Job,
        is_exact: bool,
    ) -> Result<TermList> {
        if sources.iter().map(|source| source.1.len()).sum::<usize>() > limits::LIST_BYTES {
            return Err(Error::limit(limits::LIST_BYTES, "bytes in a list of terms"));
        }
        let spelling = job.model.text_rules();
        let mut keys = Keys {
            spelling,
            is_exact,
            lemmatizer: job
                .model
                .has_lemmas()
                .then(|| job.decoder(&[Layer::Lemmas])),
            sentence: Sentence::new(),
            bytes: Vec::new(),
            all: Vec::new(),
        };
        let (mut text, mut terms, mut idle) = (String::new(), Vec::new(), Vec::new());
        for (path, source) in sources {
            for Entry {
                line,
                term,
                label,
                name,
            } in entries(source, path.as_deref())
            {
                if let Err(why) = keys.add(&term, terms.len()) {
                    let file = path
                        .as_ref()
                        .map_or("line ".to_owned(), |path| format!("{}:", path.display()));
                    idle.push(format!("{file}{line}: {} {why}", quote(&term)));
                    continue;
                }
                terms.push([term, label, name].map(|cell| Span::append(&mut text, &cell)));
            }
        }
        report(&idle, terms.len(), sources, job)?;
        let buckets = buckets_of(&keys.bytes);
        let part = |number: u32, part: usize| &text[terms[number as usize][part].range()];
        let label = |number: u32| {
            Some(part(number, 1))
                .filter(|it| !it.is_empty())
                .unwrap_or(part(number, 0))
        };
        let mut repeats = keys.sort();
        repeats.retain(|&(first, later)| !label(first).eq_ignore_ascii_case(label(later)));
        repeats.sort_unstable();
        repeats.dedup_by_key(|&mut (first, later)| (first, label(later)));
        let is_in_capitals =
            |&number: &usize| is_common_word_in_capitals(part(number as u32, 0), &spelling.counts);
        let in_capitals = (0..terms.len()).filter(is_in_capitals).collect();
        Ok(TermList {
            keys: keys.into_map()?,
            buckets,
            terms,
            text,
            is_exact,
            repeats,
            in_capitals,
        })
    }

    /// The list of `source`, whose terms match just as they are spelled, or with `in_any_case` in any letter case.
    pub fn read(source: Option<&Source>, in_any_case: bool, job: &Job) -> Result<Option<TermList>> {
        source
            .map(|source| TermList::new(&source.read()?, job, !in_any_case))
            .transpose()
    }

    /// The term with this `number`.
    pub fn term(&self, number: usize) -> Listed<'_> {
        let [term, label, name] = self.terms[number].map(|span| &self.text[span.range()]);
        let [label, name] = [label, name].map(|cell| Some(cell).filter(|cell| !cell.is_empty()));
        Listed { term, label, name }
    }

    pub fn entries(&self) -> impl Iterator<Item = Listed<'_>> {
        (0..self.len()).map(|number| self.term(number))
    }

    pub fn len(&self) -> usize {
        self.terms.len()
    }

    /// The rarest word of each term, in lower case.
    pub fn rarest_words(&self, counts: &Counts) -> impl Iterator<Item = String> {
        let mut keys = self.keys.stream();
        std::iter::from_fn(move || {
            let tokens = keys.next()?.0.split(|&byte| byte == END);
            let words = tokens.filter_map(|token| str::from_utf8(token).ok());
            let words = words.filter(|word| !word.is_empty()).map(listed);
            // Marks have no count, but are not rare.
            let uses = |word: &Cow<str>| (!word.contains(char::is_alphanumeric), counts.of(word));
            Some(words.min_by_key(uses).unwrap_or_default().into_owned())
        })
    }

    /// The matches that overrule the entities of `sentence`. A word that is no name, such as `Will`, may still be part of one.
    pub fn corrections(&self, sentence: &Sentence) -> Vec<(Range<usize>, Listed<'_>)> {
        let entities = sentence.layers.spans(Layer::Entities);
        let is_part_of_name = |tokens: &Range<usize>| {
            let next = entities.partition_point(|it| it.tokens.range().end < tokens.end);
            entities
                .get(next)
                .map(|it| it.tokens.range())
                .is_some_and(|name| name.start <= tokens.start && name != *tokens)
        };
        let matches = self
            .matches(sentence)
            .into_iter()
            .map(|(tokens, number)| (tokens, self.term(number)));
        matches
            .filter(|(tokens, listed)| listed.label != Some(NO_NAME) || !is_part_of_name(tokens))
            .collect()
    }

    /// The longest matches in `sentence`, with the numbers of their terms.
    pub fn matches(&self, sentence: &Sentence) -> Vec<(Range<usize>, usize)> {
        let mut found: Vec<(Range<usize>, usize)> = Vec::new();
        self.for_each_match(sentence, |tokens, number| match found.last_mut() {
            Some(last) if last.0.start == tokens.start && last.0.end < tokens.end => {
                *last = (tokens, number)
            }
            Some(last) if last.0.end > tokens.start => {}
            _ => found.push((tokens, number)),
        });
        found
    }

    /// Every term in `sentence`, once for each of its labels.
    pub fn all_matches(&self, sentence: &Sentence) -> Vec<(Range<usize>, usize)> {
        let mut found = Vec::new();
        self.for_each_match(sentence, |tokens, number| {
            let from = self
                .repeats
                .partition_point(|pair| (pair.0 as usize) < number);
            let repeats = self.repeats[from..]
                .iter()
                .take_while(|pair| pair.0 as usize == number);
            found.extend(
                [number]
                    .into_iter()
                    .chain(repeats.map(|pair| pair.1 as usize))
                    .map(|number| (tokens.clone(), number)),
            );
        });
        found.dedup_by_key(|(tokens, number)| (tokens.clone(), self.term(*number).label_or_term()));
        found
    }

    /// A term that the list has under more than one label.
    pub fn with_several_labels(&self) -> Option<&str> {
        Some(self.term(self.repeats.first()?.0 as usize).term)
    }

    /// Gives `take` each match, in the order of their starts and then of their ends.
    fn for_each_match(&self, sentence: &Sentence, mut take: impl FnMut(Range<usize>, usize)) {
        let (mut places, mut next) = (Vec::new(), Vec::new());
        let root = self.keys.root();
        for start in 0..sentence.len() {
            self.step((root, Output::zero()), sentence, start, &mut places);
            let mut end = start + 1;
            while !places.is_empty() {
                for (node, output) in places.iter().filter(|place| place.0.is_final()) {
                    let number = output.cat(node.final_output()).value() as usize;
                    if self.in_capitals.binary_search(&number).is_err()
                        || !sentence.word(start).contains(char::is_lowercase)
                    {
                        take(start..end, number);
                    }
                }
                for place in places.drain(..).filter(|_| end < sentence.len()) {
                    // In `knock-out`, a term may have a space for the hyphen, or nothing.
                    if !self.is_exact && !place.0.is_final() && is_inner_hyphen(sentence, end) {
                        next.push(place);
                    }
                    self.step(place, sentence, end, &mut next);
                }
                // A list may have a term in very many mixtures of spellings and lemmas.
                next.truncate(limits::TERM_TOKENS);
                std::mem::swap(&mut places, &mut next);
                end += 1;
            }
        }
    }

    /// Adds to `places` those that token `index` leads to from `place`.
    fn step<'f>(
        &'f self,
        place: Place<'f>,
        sentence: &Sentence,
        index: usize,
        places: &mut Vec<Place<'f>>,
    ) {
        // The rest of a word that a hyphen has cut is no token of any key.
        let is_rest = index > 0 && is_inner_hyphen(sentence, index - 1);
        let walk = |word: &str| {
            let may_be_token = is_rest || self.buckets[bucket(word.as_bytes())];
            may_be_token.then(|| self.walk(place, word.bytes().chain([END])))?
        };
        let form = sentence.str(sentence.form(index));
        if self.is_exact {
            return places.extend(walk(form));
        }
        let form = listed(form);
        places.extend(walk(&form));
        if is_inner_hyphen(sentence, index + 1) {
            places.extend(self.walk(place, form.bytes()));
        }
        let lemma = sentence.label(Layer::Lemmas, index).map(listed);
        places.extend(
            lemma
                .filter(|lemma| *lemma != form)
                .and_then(|lemma| walk(&lemma)),
        );
    }

    /// The place that `bytes` lead to from another.
    fn walk<'f>(
        &'f self,
        (mut node, mut output): Place<'f>,
        bytes: impl Iterator<Item = u8>,
    ) -> Option<Place<'f>> {
        for byte in bytes {
            let arc = node.transition(node.find_input(byte)?);
            (node, output) = (self.keys.node(arc.addr), output.cat(arc.out));
        }
        Some((node, output))
    }
}

fn is_common_word_in_capitals(term: &str, counts: &Counts) -> bool {
    term.len() > 1
        && term.chars().all(char::is_uppercase)
        && counts.per_million(&listed(term)) >= COMMON
}

/// For each bucket, whether a token of some key falls in it.
fn buckets_of(keys: &[u8]) -> Vec<bool> {
    let mut buckets = vec![false; BUCKETS];
    for token in keys.split(|&byte| byte == END) {
        buckets[bucket(token)] = true;
    }
    buckets
}

/// Whether the token at `index` is the hyphen in a word.
pub(super) fn is_inner_hyphen(sentence: &Sentence, index: usize) -> bool {
    sentence.is_joint(index) && matches!(sentence.word(index), "-" | "‐" | "‑")
}

/// Warns of the `idle` lines of a list, which can never match. With no other `terms`, that is an error.
fn report(
    idle: &[String],
    terms: usize,
    sources: &[(Option<PathBuf>, String)],
    job: &Job,
) -> Result<()> {
    let examples = idle[..idle.len().min(3)].join("; ");
    match (terms, idle.len()) {
        (0, 0) => {
            let error = Error::input("a list with a term on each line", "no terms");
            return Err(sources
                .iter()
                .filter_map(|source| source.0.as_ref())
                .fold(error, Error::in_file));
        }
        (0, _) => {
            return Err(Error::input(
                "a list with a term that can match",
                format!("none: {examples}"),
            ));
        }
        (_, 0) => {}
        (_, count) => job.reader.warn(format!(
            "{count} of the list's lines can never match: {examples}"
        )),
    }
    Ok(())
}
