//! Noticing raw text that is plainly not in the model's language.

use crate::formats::file::File;
use crate::sentence::Sentence;

/// How many files of a run are looked at.
const FIRST_FILES: usize = 20;
/// How many words of a file are looked at, and how many are needed.
const MOST_WORDS: usize = 200;
const FEWEST_WORDS: usize = 7;
/// A text is foreign if it lacks this share of the known words that a text of the language would have, and
/// under this share of its words are the language's commonest. Jargon meets only the first condition.
const LACKING: f64 = 0.42;
const FEW_COMMON: f64 = 0.2;
/// The uses, in a million words, of a word that counts as known and of one that is common.
const KNOWN: f64 = 3.0;
const COMMON: f64 = 1500.0;

pub(super) struct LanguageCheck<'r> {
    /// None if this part is not checked.
    file: Option<&'r File>,
    words: usize,
    known: usize,
    common: usize,
}

impl<'r> LanguageCheck<'r> {
    pub fn new(file: &'r File, starts_file: bool) -> LanguageCheck<'r> {
        let is_checked = starts_file && file.settings.checks_language && file.number < FIRST_FILES;
        LanguageCheck {
            file: is_checked.then_some(file),
            words: 0,
            known: 0,
            common: 0,
        }
    }

    /// Counts the words of `sentence`. A capital may be a name's, which says nothing.
    pub fn add(&mut self, sentence: &Sentence) {
        let Some(file) = self
            .file
            .filter(|_| self.words < MOST_WORDS && sentence.raw.origin.is_some())
        else {
            return;
        };
        let forms = (0..sentence.len()).map(|index| sentence.str(sentence.form(index)));
        for word in forms
            .filter(|form| form.chars().all(|c| c.is_alphabetic() && !c.is_uppercase()))
            .take(MOST_WORDS)
        {
            self.words += 1;
            let uses = file.settings.text_rules().counts.per_million(word);
            self.known += usize::from(uses > KNOWN);
            self.common += usize::from(uses > COMMON);
        }
    }

    pub fn finish(&self) {
        let Some(file) = self.file.filter(|_| self.words >= FEWEST_WORDS) else {
            return;
        };
        // A few words can be rare by chance.
        let share = (self.known as f64 + 1.0) / (self.words as f64 + 1.0) / (1.0 - LACKING);
        if (self.common as f64) < FEW_COMMON * self.words as f64
            && share < file.settings.text_rules().counts.coverage()
        {
            file.warn("this seems not to be in the model's language; `chunkfst compile language` makes a model from a treebank");
        }
    }
}
