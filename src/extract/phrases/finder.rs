//! Finding the phrases of one sentence.

use std::ops::Range;

use super::edges::Edges;
use super::marker::{Marker, WordKind};
use super::matcher::Matcher;
use super::phrase::Phrase;
use super::rules::{LONG, PHRASE, PRONOUN, Rules};
use crate::error::Result;
use crate::lexicon::{Buffers, Numbers};
use crate::model::{Decoder, Model};
use crate::sentence::Sentence;
use crate::text::listed;

/// A phrase as tokens of its sentence.
#[derive(Clone)]
pub(in crate::extract) struct Found {
    pub tokens: Range<usize>,
    /// The phrase that holds its head, which in a long one is the first.
    first: Range<usize>,
}

/// What making the lemma of a phrase found out.
pub(in crate::extract) struct Lemmatized {
    head: usize,
    /// Whether a word kept its letter case. If none did, the lemma is in lower case.
    pub has_name: bool,
}

/// Finds phrases on one thread. It keeps its caches, so keep it for many texts. Made by [`Phrases::finder`](super::Phrases::finder).
pub struct PhraseFinder {
    pub(in crate::extract) decoder: Decoder<'static>,
    phrases: Matcher<()>,
    long: Option<Matcher<()>>,
    words: Marker,
    bare: bool,
    pronouns: bool,
    pub(in crate::extract) found: Vec<Found>,
    kinds: Vec<WordKind>,
    edges: Edges,
    buffers: Buffers,
}

impl PhraseFinder {
    pub(super) fn new(model: &Model, bare: bool, pronouns: bool, rules: &Rules) -> PhraseFinder {
        let mut decoder = model.decoder();
        decoder.nester = None;
        let phrase =
            |label: &str| (label == PHRASE || (pronouns && label == PRONOUN)).then_some(());
        let long = |label: &str| (label == LONG).then_some(());
        PhraseFinder {
            decoder,
            phrases: Matcher::new(&rules.phrases, phrase),
            long: rules.long.as_ref().map(|stage| Matcher::new(stage, long)),
            words: Marker::new(&rules.words),
            bare,
            pronouns,
            found: Vec::new(),
            kinds: Vec::new(),
            edges: Edges::default(),
            buffers: Buffers::default(),
        }
    }

    /// The phrases of raw text.
    pub fn text(&mut self, text: &str) -> Result<Vec<Phrase>> {
        let mut phrases = Vec::new();
        for (index, mut sentence) in self.decoder.model().tokenize(text).into_iter().enumerate() {
            sentence.set_document("", index);
            phrases.extend(self.sentence(&mut sentence)?);
        }
        Ok(phrases)
    }

    /// Tags and chunks `sentence`, and returns its phrases.
    pub fn sentence(&mut self, sentence: &mut Sentence) -> Result<Vec<Phrase>> {
        self.find(sentence)?;
        Ok((0..self.found.len())
            .map(|number| self.phrase(sentence, number))
            .collect())
    }

    /// Decodes `sentence` and fills `found`.
    pub(in crate::extract) fn find(&mut self, sentence: &mut Sentence) -> Result<()> {
        self.found.clear();
        self.decoder.decode(sentence)?;
        if sentence.is_empty() {
            return Ok(());
        }
        if self.phrases.reads_lemmas()
            || self.words.matcher.reads_lemmas()
            || self.long.as_ref().is_some_and(Matcher::reads_lemmas)
        {
            self.decoder.write_lemmas(sentence)?;
        }
        let decoder = &mut self.decoder;
        for (tokens, ()) in self.phrases.chunks(sentence, decoder)? {
            // The last word is mostly the head, whose lemma may soon be wanted.
            let numbers = Numbers::new(&decoder.tags, &decoder.shared);
            self.buffers.touch(sentence, numbers, tokens.end - 1);
            self.found.push(Found {
                tokens: tokens.clone(),
                first: tokens,
            });
        }
        if let Some(long) = &mut self.long {
            let mut next = 0;
            for (tokens, ()) in long.chunks(sentence, decoder)? {
                next += self.found[next..]
                    .iter()
                    .take_while(|found| found.tokens.start < tokens.start)
                    .count();
                if let Some(first) = self
                    .found
                    .get_mut(next)
                    .filter(|first| first.tokens.end <= tokens.end)
                {
                    first.tokens = tokens;
                }
            }
            self.found
                .dedup_by(|inner, outer| inner.tokens.start < outer.tokens.end);
        }
        self.words.mark(sentence, decoder, &mut self.kinds)?;
        // In `a number of cats`, the long phrase is about cats all the same.
        self.found.retain(|found| {
            found.tokens != found.first || self.kinds[found.first.end - 1] != WordKind::Idiom
        });
        self.edges.read(sentence);
        let mut found = std::mem::take(&mut self.found);
        found.retain_mut(|found| {
            found.tokens = self.edges.tidy(
                sentence,
                if self.bare {
                    self.without_lead(sentence, found)
                } else {
                    found.tokens.clone()
                },
            );
            found.first =
                found.first.start.max(found.tokens.start)..found.first.end.min(found.tokens.end);
            // A letter alone is a variable or a label, unless it is the pronoun `I`.
            let is_letter =
                (found.tokens.len() == 1) & (sentence.tokens[found.tokens.start].word.len() == 1);
            let has_word = self.edges.has_letter(sentence, found.first.clone());
            has_word && (!is_letter || self.pronouns)
        });
        self.found = found;
        Ok(())
    }

    /// The tokens of a phrase from its first word that is not a leading one. The start of a hyphenated word stays.
    fn without_lead(&self, sentence: &Sentence, found: &Found) -> Range<usize> {
        let is_joined = |index: usize| {
            sentence
                .raw
                .joints
                .binary_search(&(index as u32 + 1))
                .is_ok()
        };
        let leads = (found.tokens.start..found.first.end - 1)
            .take_while(|&index| self.kinds[index] == WordKind::Lead && !is_joined(index));
        found.tokens.start + leads.count()..found.tokens.end
    }

    /// Appends the lemma of phrase `number`.
    pub(in crate::extract) fn lemma(
        &mut self,
        sentence: &Sentence,
        number: usize,
        lemma: &mut String,
    ) -> Lemmatized {
        let found = &self.found[number];
        let model = self.decoder.model();
        let numbers = Numbers::new(&self.decoder.tags, &self.decoder.shared);
        let head = model.heads.head(sentence, found.first.clone(), PHRASE);
        let tokens = self
            .edges
            .tidy(sentence, self.without_lead(sentence, found));
        let mut has_name = false;
        let mut index = tokens.start;
        while index < tokens.end {
            // The words of a contraction are written as their source is.
            let extent = sentence.extent(index..index + 1);
            let last = sentence.contraction(index).end.min(tokens.end) - 1;
            let span = if last > index {
                extent
            } else {
                sentence.form(index)
            };
            let mut word = sentence.str(span);
            let mut is_lower = span.is_short_lower_ascii(sentence.text.as_bytes());
            let is_acronym = !is_lower
                && word.chars().skip(1).any(char::is_uppercase)
                && (word.len() < 6 || word.contains(char::is_lowercase));
            let is_name = self.kinds[index] == WordKind::Name || is_acronym;
            // In many languages the other words agree with the head, and must lose their endings too.
            let agrees =
                model.contents.language.is_some() && found.first.contains(&index) && !is_name;
            if let Some(lemmas) = model
                .contents
                .lemmas
                .as_ref()
                .filter(|_| (index == head || agrees) && last == index)
            {
                let found = lemmas.of(sentence, numbers, index, &mut self.buffers);
                is_lower &= std::ptr::eq(found, word);
                word = word
                    .get(..found.len())
                    .filter(|stem| is_name && stem.eq_ignore_ascii_case(found))
                    .unwrap_or(found);
            }
            has_name |= is_name;
            if is_name || is_lower {
                lemma.push_str(word);
            } else if word.is_ascii() {
                let start = lemma.len();
                lemma.push_str(word);
                lemma[start..].make_ascii_lowercase();
            } else {
                lemma.push_str(&listed(word));
            }
            let touches = sentence.touches_next(last)
                || sentence
                    .raw
                    .joints
                    .binary_search(&(last as u32 + 1))
                    .is_ok();
            lemma.extend((last + 1 < tokens.end && !touches).then_some(' '));
            index = last + 1;
        }
        Lemmatized { head, has_name }
    }

    pub(in crate::extract) fn phrase(&mut self, sentence: &Sentence, number: usize) -> Phrase {
        let mut lemma = String::new();
        let head = self.lemma(sentence, number, &mut lemma).head;
        let tokens = self.found[number].tokens.clone();
        Phrase {
            doc: sentence.document().unwrap_or("").to_owned(),
            sentence: sentence.index().unwrap_or(0),
            text: sentence.text_of(tokens.clone()).into_owned(),
            characters: sentence.characters_of(tokens.clone()),
            head: sentence.word(head).to_owned(),
            lemma,
            tokens,
        }
    }
}

impl std::fmt::Debug for PhraseFinder {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("PhraseFinder").finish_non_exhaustive()
    }
}

#[cfg(all(test, feature = "english"))]
mod tests {
    use crate::Model;
    use crate::phrases::Phrases;

    /// Unit tests have so small a cache of words that these sentences renumber it many times.
    #[test]
    fn what_a_finder_has_read_before_changes_no_phrase() {
        let options = Phrases::new(Model::english()).bare(true).long(true);
        let mut finder = options.finder().unwrap();
        let mut count = 0;
        for paragraph in include_str!("../../../LICENSE-APACHE").split("\n\n") {
            let fresh = options.finder().unwrap().text(paragraph).unwrap();
            assert_eq!(finder.text(paragraph).unwrap(), fresh);
            count += fresh.len();
        }
        assert!(count > 100, "only {count} phrases");
    }
}
