//! The keys under which the terms of a list are found.

use super::{END, is_inner_hyphen};
use crate::error::{Error, Result};
use crate::layers::Layer;
use crate::limits;
use crate::model::Decoder;
use crate::sentence::Sentence;
use crate::span::Span;
use crate::text::{Splitter, TextRules, listed};
use fst::raw::Fst;

/// The keys of a list, while it is read.
pub(super) struct Keys<'s> {
    pub spelling: &'s TextRules,
    pub is_exact: bool,
    /// What finds the lemma of a term that may be a plural.
    pub lemmatizer: Option<Decoder>,
    pub sentence: Sentence,
    pub bytes: Vec<u8>,
    /// Each key, in `bytes`, with whether it is only derived from its term, and the number of that.
    pub all: Vec<(Span, bool, u32)>,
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
    pub fn add(&mut self, term: &str, number: usize) -> std::result::Result<(), String> {
        self.spelling
            .tokenize(term, Default::default(), &mut self.sentence);
        match self.sentence.len() {
            0 => return Err("has no words".into()),
            length if length > limits::TERM_TOKENS => {
                return Err(format!(
                    "has more than the limit of {} tokens",
                    limits::TERM_TOKENS
                ));
            }
            _ if term.contains(['.', '!', '?'])
                && Splitter::new(self.spelling, term, 0).count() > 1 =>
            {
                // Only a capital makes an initial, but a list's letter case does not count.
                let as_written = with_capital_initials(term);
                if self.is_exact || as_written == term {
                    return Err("runs over the end of a sentence".into());
                }
                return self.add(&as_written, number);
            }
            length => self.add_tokens(length, number),
        }
        if !self.is_exact {
            self.add_derived(number);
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
            .push((Span::new(start, self.bytes.len()), false, number as u32));
    }

    /// Adds a key without hyphens and with the lemma of a last word in `s`, so that `knock-outs` finds `knockout`.
    fn add_derived(&mut self, number: usize) {
        let sentence = &mut self.sentence;
        let last = sentence.len() - 1;
        let may_be_plural = sentence.word(last).ends_with('s')
            && sentence.word(last).starts_with(char::is_lowercase);
        let has_lemma = may_be_plural
            && self
                .lemmatizer
                .as_mut()
                .is_some_and(|decoder| decoder.decode(sentence).is_ok());
        let start = self.bytes.len();
        if !has_lemma && !(0..last).any(|index| is_inner_hyphen(sentence, index)) {
            return;
        }
        for index in 0..=last {
            if is_inner_hyphen(sentence, index) {
                self.bytes.pop();
                continue;
            }
            let lemma = sentence
                .label(Layer::Lemmas, index)
                .filter(|_| has_lemma && index == last);
            self.bytes
                .extend(listed(lemma.unwrap_or(sentence.str(sentence.form(index)))).as_bytes());
            self.bytes.push(END);
        }
        self.all
            .push((Span::new(start, self.bytes.len()), true, number as u32));
    }

    /// Each pair of a term and a later one that is spelled alike. It puts the keys in order.
    pub fn sort(&mut self) -> Vec<(u32, u32)> {
        let bytes = &self.bytes;
        self.all.sort_unstable_by_key(|&(key, is_derived, number)| {
            (&bytes[key.range()], is_derived, number)
        });
        let alike = self
            .all
            .chunk_by(|a, b| bytes[a.0.range()] == bytes[b.0.range()]);
        alike
            .flat_map(|keys| {
                keys[1..]
                    .iter()
                    .filter(|key| !key.1)
                    .map(|key| (keys[0].2, key.2))
            })
            .collect()
    }

    /// The map of the sorted keys. Of two terms with one key, it has the first.
    pub fn into_map(mut self) -> Result<Fst<Vec<u8>>> {
        let bytes = &self.bytes;
        self.all.dedup_by_key(|entry| &bytes[entry.0.range()]);
        let entries = self
            .all
            .iter()
            .map(|&(key, _, number)| (&bytes[key.range()], u64::from(number)));
        Fst::from_iter_map(entries).map_err(|error| Error::input("a list of terms", error))
    }
}
