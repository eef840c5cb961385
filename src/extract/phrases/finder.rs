//! Finding the phrases of one sentence.

use crate::text::characters::is_unspaced;
use std::ops::Range;

use super::lemma::{self, Words};
use super::trim::trim;
use super::{Phrase, PhraseOptions};
use crate::compile::phrase_rules::{IDIOM, LEAD, LONG, MODIFIER, NAME, PHRASE, PRONOUN, VERB};
use crate::error::Result;
use crate::extract::filter::Filter;
use crate::layers::{Layer, LayerSet};
use crate::model::{Decoder, DecoderSettings, Model};
use crate::sentence::Sentence;

/// What the rules make of one token.
#[derive(Clone, Copy, PartialEq)]
enum WordKind {
    Plain,
    Idiom,
    Lead,
    Modifier,
    Verb,
    Name,
}

/// A phrase as tokens of its sentence.
#[derive(Clone)]
pub(in crate::extract) struct PhraseTokens {
    pub tokens: Range<usize>,
    /// The phrase that holds its head, which in a long one is the first.
    first: Range<usize>,
}

/// Finds phrases on one thread. It keeps its caches, so keep it for many texts. Made by [`PhraseOptions::finder`].
pub struct PhraseFinder {
    pub(in crate::extract) decoder: Decoder,
    /// The [number](Model::language_number) of its language.
    pub(in crate::extract) language: u8,
    bare: bool,
    pronouns: bool,
    /// Whether the rules say which words are verbs.
    marks_verbs: bool,
    pub(in crate::extract) found: Vec<PhraseTokens>,
    kinds: Vec<WordKind>,
    /// The words that it stops are taken off the front of a bare phrase.
    filter: Filter,
}

impl PhraseFinder {
    /// `model` has the stages that find phrases. `is_lenient` leaves it to the caller to judge unknown tags.
    pub(super) fn new(model: &Model, options: &PhraseOptions, is_lenient: bool) -> PhraseFinder {
        let layers = LayerSet::of(&[Layer::Phrases, Layer::WordKinds])
            .with(Layer::LongPhrases, options.long);
        let decoder = model.decoder_with(DecoderSettings {
            is_lenient,
            ..DecoderSettings::needing(layers)
        });
        PhraseFinder {
            marks_verbs: model.opens(Layer::WordKinds, VERB),
            decoder,
            language: model.language_number() as u8,
            bare: options.bare,
            pronouns: options.pronouns,
            found: Vec::new(),
            kinds: Vec::new(),
            filter: Filter::default(),
        }
    }

    pub(in crate::extract) fn with_filter(self, filter: &Filter) -> PhraseFinder {
        PhraseFinder {
            filter: filter.clone(),
            ..self
        }
    }

    /// The phrases of raw text.
    pub fn text(&mut self, text: &str) -> Result<Vec<Phrase>> {
        let mut phrases = Vec::new();
        for (index, mut sentence) in self.decoder.model().tokenize(text).into_iter().enumerate() {
            sentence.origin.index = index;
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
        self.read_word_kinds(sentence);
        let mut found = std::mem::take(&mut self.found);
        for span in sentence.layers.spans(Layer::Phrases) {
            let label = sentence.str(span.label);
            if label == PHRASE || (self.pronouns && label == PRONOUN) {
                found.push(PhraseTokens {
                    tokens: span.tokens.range(),
                    first: span.tokens.range(),
                });
            }
        }
        if self.decoder.settings.wanted.has(Layer::LongPhrases) {
            lengthen(&mut found, sentence);
        }
        found.retain_mut(|found| self.tidy(sentence, found));
        self.found = found;
        Ok(())
    }

    fn read_word_kinds(&mut self, sentence: &Sentence) {
        self.kinds.clear();
        self.kinds.resize(sentence.len(), WordKind::Plain);
        for span in sentence.layers.spans(Layer::WordKinds) {
            self.kinds[span.tokens.range()].fill(match sentence.str(span.label) {
                IDIOM => WordKind::Idiom,
                LEAD => WordKind::Lead,
                MODIFIER => WordKind::Modifier,
                VERB => WordKind::Verb,
                NAME => WordKind::Name,
                _ => WordKind::Plain,
            });
        }
    }

    /// Trims `found`, and returns whether what is left is a phrase.
    fn tidy(&self, sentence: &Sentence, found: &mut PhraseTokens) -> bool {
        // In `a number of cats`, the long phrase is about cats all the same.
        if found.tokens == found.first && self.kinds[found.first.end - 1] == WordKind::Idiom {
            return false;
        }
        found.tokens = trim(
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
        let is_letter = found.tokens.len() == 1 && sentence.word(found.tokens.start).len() == 1;
        let has_word = found
            .first
            .clone()
            .any(|index| sentence.word(index).contains(char::is_alphabetic));
        has_word && (!is_letter || self.pronouns)
    }

    /// The tokens of a phrase from its first word that is not a leading one. The start of a hyphenated word stays.
    fn without_lead(&self, sentence: &Sentence, found: &PhraseTokens) -> Range<usize> {
        let is_lead = |&index: &usize| {
            let is_stopped =
                || self.kinds[index] != WordKind::Name && self.filter.stops(sentence.word(index));
            (matches!(self.kinds[index], WordKind::Lead | WordKind::Modifier) || is_stopped())
                && !sentence.is_joint(index + 1)
        };
        let mut start = found.tokens.start
            + (found.tokens.start..found.first.end - 1)
                .take_while(is_lead)
                .count();
        // The number in `4K TV` is a token, but no word of its own.
        let is_number = |index: usize| sentence.word(index).ends_with(|c: char| c.is_ascii_digit());
        if start > found.tokens.start && is_number(start - 1) && sentence.touches_next(start - 1) {
            start -= 1;
        }
        start..found.tokens.end
    }

    /// The word before token `start`, if it was dropped from a phrase as a leading adjective.
    pub(in crate::extract) fn adjective_before<'s>(
        &self,
        sentence: &'s Sentence,
        start: usize,
    ) -> Option<&'s str> {
        let before = start
            .checked_sub(1)
            .filter(|&before| self.kinds[before] == WordKind::Modifier)?;
        Some(sentence.word(before)).filter(|word| !self.filter.stops(word))
    }

    /// Whether `sentence` has a verb and is mostly words, as a heading, a reference or a formula is not.
    pub(in crate::extract) fn is_prose(&self, sentence: &Sentence) -> bool {
        let is_word = |index: &usize| {
            sentence.word(*index).len() > 1
                && sentence.word(*index).starts_with(char::is_alphabetic)
        };
        let has_verb = !self.marks_verbs || self.kinds.contains(&WordKind::Verb);
        has_verb && 2 * (0..sentence.len()).filter(is_word).count() >= sentence.len()
    }

    /// Whether phrase `number`, which has this `lemma`, is a name. A capital shows that, where only names have one.
    pub(in crate::extract) fn is_name(&self, number: usize, lemma: &str) -> bool {
        if self.decoder.model().text_rules().capitalises_nouns || lemma.starts_with(is_unspaced) {
            self.kinds[self.found[number].tokens.clone()].contains(&WordKind::Name)
        } else {
            lemma.contains(char::is_uppercase)
        }
    }

    /// Appends the lemma of phrase `number`, and returns the index of its head.
    pub(in crate::extract) fn lemma(
        &mut self,
        sentence: &Sentence,
        number: usize,
        lemma: &mut String,
    ) -> usize {
        let found = &self.found[number];
        let tokens = trim(sentence, self.without_lead(sentence, found));
        // A tagger may take only some words of `Transport Layer Security` for a name.
        let has_capital = |index: usize| !sentence.word(index).starts_with(char::is_lowercase);
        let is_title =
            tokens.clone().all(has_capital) && self.kinds[tokens.clone()].contains(&WordKind::Name);
        let words = Words {
            tokens,
            head: self
                .decoder
                .model()
                .heads
                .head(sentence, found.first.clone(), PHRASE),
            agreeing: found.first.clone(),
            is_name: &|index| is_title || self.kinds[index] == WordKind::Name,
        };
        lemma::write(&words, sentence, &mut self.decoder, lemma);
        words.head
    }

    pub(in crate::extract) fn phrase(&mut self, sentence: &Sentence, number: usize) -> Phrase {
        let mut lemma = String::new();
        let head = self.lemma(sentence, number, &mut lemma);
        let tokens = self.found[number].tokens.clone();
        let (start, end) = crate::sentence::ends(sentence.characters_of(tokens.clone()));
        Phrase {
            doc: sentence.doc(),
            sentence: sentence.origin.index,
            text: sentence.text_of(tokens.clone()).into_owned(),
            start,
            end,
            head: sentence.word(head).to_owned(),
            lemma,
            tokens,
        }
    }
}

/// Makes each long phrase take the place of the phrases inside it.
fn lengthen(found: &mut Vec<PhraseTokens>, sentence: &Sentence) {
    let mut next = 0;
    for long in sentence
        .layers
        .spans(Layer::LongPhrases)
        .iter()
        .filter(|span| sentence.str(span.label) == LONG)
    {
        let tokens = long.tokens.range();
        next += found[next..]
            .iter()
            .take_while(|found| found.tokens.start < tokens.start)
            .count();
        if let Some(first) = found
            .get_mut(next)
            .filter(|first| first.tokens.end <= tokens.end)
        {
            first.tokens = tokens;
        }
    }
    found.dedup_by(|inner, outer| inner.tokens.start < outer.tokens.end);
}

impl std::fmt::Debug for PhraseFinder {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("PhraseFinder").finish_non_exhaustive()
    }
}

#[cfg(all(test, feature = "english"))]
mod tests {
    use super::PhraseOptions;
    use crate::Model;

    /// Unit tests have so small a cache of words that these sentences cut it back many times.
    #[test]
    fn what_a_finder_has_read_before_changes_no_phrase() {
        let options = PhraseOptions::default().bare(true).long(true);
        let mut finder = options.finder(Model::english()).unwrap();
        let mut count = 0;
        for paragraph in include_str!("../../../LICENSE-APACHE").split("\n\n") {
            let fresh = options
                .finder(Model::english())
                .unwrap()
                .text(paragraph)
                .unwrap();
            assert_eq!(finder.text(paragraph).unwrap(), fresh);
            count += fresh.len();
        }
        assert!(count > 100, "only {count} phrases");
    }
}
