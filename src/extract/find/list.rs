//! A list of terms, as an `fst` map from their tokens.

use crate::layers::Layer;
use std::borrow::Cow;
use std::ops::Range;
use std::path::PathBuf;

use fst::Streamer;
use fst::raw::{Fst, Node, Output};

use super::entries::{Entry, entries};
use crate::error::{Error, Result, quote};
use crate::lexicon::{spread, stable_hash};
use crate::limits;
use crate::sentence::Sentence;
use crate::span::Span;
use crate::text::{Counts, Splitter, TextRules, listed};

/// What follows each token of a key. No text has this byte.
const END: u8 = 0xff;

pub(super) struct TermList {
    /// From a term's tokens to its place in `terms`.
    keys: Fst<Vec<u8>>,
    /// Whether any key has a token of each [`bucket`]. For most words, this saves a walk through `keys`.
    buckets: Vec<bool>,
    /// Each term and its label, in `text`.
    terms: Vec<[Span; 2]>,
    text: String,
    is_exact: bool,
    /// On the lines that can never match.
    pub warning: Option<String>,
}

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
        spelling: &TextRules,
        is_exact: bool,
    ) -> Result<TermList> {
        if sources.iter().map(|source| source.1.len()).sum::<usize>() > limits::LIST_BYTES {
            return Err(Error::limit(limits::LIST_BYTES, "bytes in a list of terms"));
        }
        let mut keys = Keys {
            spelling,
            is_exact,
            sentence: Sentence::new(),
            bytes: Vec::new(),
            all: Vec::new(),
        };
        let (mut text, mut terms, mut idle) = (String::new(), Vec::new(), Vec::new());
        for (path, source) in sources {
            for Entry { line, term, label } in entries(source, path.as_deref()) {
                if let Err(why) = keys.add(&term, terms.len()) {
                    let file = path
                        .as_ref()
                        .map_or("line ".to_owned(), |path| format!("{}:", path.display()));
                    idle.push(format!("{file}{line}: {} {why}", quote(&term)));
                    continue;
                }
                let term = Span::append(&mut text, &term);
                terms.push([
                    term,
                    if label.is_empty() {
                        term
                    } else {
                        Span::append(&mut text, &label)
                    },
                ]);
            }
        }
        if terms.is_empty() {
            let error = Error::input("a list with a term on each line", "no terms");
            return Err(sources
                .iter()
                .filter_map(|source| source.0.as_ref())
                .fold(error, Error::in_file));
        }
        let count = idle.len();
        idle.truncate(3);
        let warning = (count > 0).then(|| {
            format!(
                "{count} of the list's lines can never match: {}",
                idle.join("; ")
            )
        });
        let mut buckets = vec![false; BUCKETS];
        for token in keys.bytes.split(|&byte| byte == END) {
            buckets[bucket(token)] = true;
        }
        Ok(TermList {
            keys: keys.into_map()?,
            buckets,
            terms,
            text,
            is_exact,
            warning,
        })
    }

    /// Term `number` and its label.
    pub fn term(&self, number: usize) -> [&str; 2] {
        self.terms[number].map(|span| &self.text[span.range()])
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

    /// The leftmost, longest terms in `sentence`, each with its number. Of two as long, the one that is spelled there wins.
    pub fn matches(&self, sentence: &Sentence) -> Vec<(Range<usize>, usize)> {
        let (mut found, mut places, mut next) = (Vec::new(), Vec::new(), Vec::new());
        let root = self.keys.root();
        let mut start = 0;
        while start < sentence.len() {
            let mut longest = None;
            self.step((root, Output::zero()), sentence, start, &mut places);
            let mut end = start + 1;
            while !places.is_empty() {
                if let Some((node, output)) = places.iter().find(|place| place.0.is_final()) {
                    longest = Some((start..end, output.cat(node.final_output()).value() as usize));
                }
                for place in places.drain(..).filter(|_| end < sentence.len()) {
                    self.step(place, sentence, end, &mut next);
                }
                // A list may have a term in very many mixtures of spellings and lemmas.
                next.truncate(limits::TERM_TOKENS);
                std::mem::swap(&mut places, &mut next);
                end += 1;
            }
            start = longest.as_ref().map_or(start + 1, |longest| longest.0.end);
            found.extend(longest);
        }
        found
    }

    /// Adds to `places` those that token `index` leads to from `place`.
    fn step<'f>(
        &'f self,
        place: Place<'f>,
        sentence: &Sentence,
        index: usize,
        places: &mut Vec<Place<'f>>,
    ) {
        let walk = |word: &str| self.walk(place, word);
        let form = sentence.str(sentence.form(index));
        if self.is_exact {
            return places.extend(walk(form));
        }
        let form = listed(form);
        places.extend(walk(&form));
        let lemma = sentence.label(Layer::Lemmas, index).map(listed);
        places.extend(
            lemma
                .filter(|lemma| *lemma != form)
                .and_then(|lemma| walk(&lemma)),
        );
    }

    /// The place that `word` leads to from another.
    fn walk<'f>(&'f self, (mut node, mut output): Place<'f>, word: &str) -> Option<Place<'f>> {
        if !self.buckets[bucket(word.as_bytes())] {
            return None;
        }
        for byte in word.bytes().chain([END]) {
            let arc = node.transition(node.find_input(byte)?);
            (node, output) = (self.keys.node(arc.addr), output.cat(arc.out));
        }
        Some((node, output))
    }
}

/// The keys of a list, while it is read.
struct Keys<'s> {
    spelling: &'s TextRules,
    is_exact: bool,
    sentence: Sentence,
    bytes: Vec<u8>,
    /// Each key, in `bytes`, with the number of its term.
    all: Vec<(Span, u32)>,
}

/// Turns `john f. kennedy` into `john F. kennedy`.
fn with_capital_initials(term: &str) -> String {
    let words = term.split(' ').map(|word| match word.strip_suffix('.') {
        Some(letter) if letter.chars().count() == 1 => word.to_uppercase(),
        _ => word.to_owned(),
    });
    Vec::from_iter(words).join(" ")
}

impl Keys<'_> {
    /// The error says why `term` can never match.
    fn add(&mut self, term: &str, number: usize) -> std::result::Result<(), &'static str> {
        self.spelling
            .tokenize(term, Default::default(), &mut self.sentence);
        match self.sentence.len() {
            0 => return Err("has no words"),
            length if length > limits::TERM_TOKENS => return Err("is too long"),
            _ if term.contains(['.', '!', '?'])
                && Splitter::new(self.spelling, term, 0).count() > 1 =>
            {
                // Only a capital makes an initial, but a list's letter case does not count.
                let as_written = with_capital_initials(term);
                if self.is_exact || as_written == term {
                    return Err("runs over the end of a sentence");
                }
                return self.add(&as_written, number);
            }
            length => self.add_tokens(length, number),
        }
        // A final stop may belong to its word only where the sentence goes on.
        if term.ends_with('.') {
            self.spelling.tokenize(
                &format!("{term} and"),
                Default::default(),
                &mut self.sentence,
            );
            self.add_tokens(self.sentence.len() - 1, number);
        }
        Ok(())
    }

    fn add_tokens(&mut self, count: usize, number: usize) {
        let start = self.bytes.len();
        for token in self.sentence.tokens().take(count) {
            let form = token.normal_form();
            self.bytes.extend(
                if self.is_exact {
                    form.into()
                } else {
                    listed(form)
                }
                .as_bytes(),
            );
            self.bytes.push(END);
        }
        self.all
            .push((Span::new(start, self.bytes.len()), number as u32));
    }

    /// Of two terms with one key, the first counts.
    fn into_map(mut self) -> Result<Fst<Vec<u8>>> {
        let bytes = &self.bytes;
        self.all
            .sort_unstable_by_key(|&(key, number)| (&bytes[key.range()], number));
        self.all.dedup_by_key(|entry| &bytes[entry.0.range()]);
        let entries = self
            .all
            .iter()
            .map(|&(key, number)| (&bytes[key.range()], u64::from(number)));
        Fst::from_iter_map(entries).map_err(|error| Error::input("a list of terms", error))
    }
}
