//! Counting phrases by their lemmas. Memory grows with the distinct phrases alone.

use std::ops::Range;

use hashbrown::HashMap;

use super::{PhraseFinder, report};
use crate::error::Result;
use crate::sentence::Sentence;
use crate::span::Span;

/// What one block held, with all its strings in one buffer.
#[derive(Default)]
pub(super) struct Batch {
    text: String,
    uses: Vec<Use>,
    /// How many documents have begun in it so far, and its words.
    documents: usize,
    words: usize,
}

struct Use {
    document: usize,
    lemma: Span,
    spelling: Span,
    /// The sentence, and the phrase's place in it, if examples are wanted.
    example: (Span, Span),
}

impl Batch {
    pub fn add(
        &mut self,
        finder: &mut PhraseFinder,
        sentence: &mut Sentence,
        with_examples: bool,
    ) -> Result<()> {
        finder.find(sentence)?;
        self.documents += usize::from(sentence.index() == Some(0));
        self.words += sentence.len();
        let mut whole = Span::default();
        if with_examples && !finder.found.is_empty() {
            whole = Span::append(&mut self.text, &sentence.text_of(0..sentence.len()));
        }
        for number in 0..finder.found.len() {
            let start = self.text.len();
            finder.lemma(sentence, number, &mut self.text);
            let lemma = Span::new(start, self.text.len());
            let tokens = finder.found[number].tokens.clone();
            let text = sentence.text_of(tokens.clone());
            let spelling = Span::append(&mut self.text, &report::on_one_line(&text));
            let end = if with_examples {
                sentence.text_of(0..tokens.end).len()
            } else {
                text.len()
            };
            self.uses.push(Use {
                document: self.documents,
                lemma,
                spelling,
                example: (whole, Span::new(end - text.len(), end)),
            });
        }
        Ok(())
    }
}

#[derive(Default)]
pub(super) struct Entry {
    pub count: usize,
    pub documents: usize,
    last_document: usize,
    /// Each spelling with its lemma and its count, in order of first sight.
    pub spellings: Vec<(Box<str>, Box<str>, usize)>,
    pub examples: Vec<(String, Range<usize>)>,
}

#[derive(Default)]
pub(super) struct Tally {
    /// By the lemma in lower case, since a heading's capitals make no other term.
    pub entries: HashMap<String, Entry>,
    pub words: usize,
    pub documents: usize,
}

impl Entry {
    pub fn add_spelling(&mut self, spelling: &str, lemma: &str, count: usize) {
        self.count += count;
        match self
            .spellings
            .iter_mut()
            .find(|known| *known.0 == *spelling && *known.1 == *lemma)
        {
            Some(known) => known.2 += count,
            None => self.spellings.push((spelling.into(), lemma.into(), count)),
        }
    }
}

impl Tally {
    /// Counts `batch` and empties it. Each term keeps its first few `examples`.
    pub fn take(&mut self, batch: &mut Batch, examples: usize) {
        let mut key = String::new();
        for one in batch.uses.drain(..) {
            let lemma = &batch.text[one.lemma.range()];
            lemma.clone_into(&mut key);
            if key.is_ascii() {
                key.make_ascii_lowercase()
            } else {
                key = key.to_lowercase()
            }
            let entry = self.entries.entry_ref(key.as_str()).or_default();
            let document = self.documents + one.document;
            entry.documents += usize::from(entry.count == 0 || entry.last_document != document);
            entry.last_document = document;
            entry.add_spelling(&batch.text[one.spelling.range()], lemma, 1);
            let sentence = &batch.text[one.example.0.range()];
            if entry.examples.len() < examples
                && entry.examples.iter().all(|example| example.0 != sentence)
            {
                entry
                    .examples
                    .push((sentence.to_owned(), one.example.1.range()));
            }
        }
        self.documents += std::mem::take(&mut batch.documents);
        self.words += std::mem::take(&mut batch.words);
        batch.text.clear();
    }
}
