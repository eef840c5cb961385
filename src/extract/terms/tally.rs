//! Counting phrases by their lemmas. Memory grows with the distinct phrases alone.

use std::hash::BuildHasher;
use std::num::NonZeroU32;
use std::ops::Range;

use hashbrown::{DefaultHashBuilder, HashMap};

use crate::error::{Error, Result};
use crate::extract::phrases::PhraseFinder;
use crate::formats::records::on_one_line;
use crate::limits;
use crate::sentence::Sentence;
use crate::span::Span;

/// An example has at most so many tokens on each side of its term.
const CONTEXT: usize = 30;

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
    key: Span,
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
        for number in 0..finder.found.len() {
            let start = self.text.len();
            finder.lemma(sentence, number, &mut self.text);
            let has_name = self.text[start..].contains(char::is_uppercase);
            let lemma = Span::new(start, self.text.len());
            let key = if has_name { self.key_of(lemma) } else { lemma };
            let tokens = finder.found[number].tokens.clone();
            let text = sentence.text_of(tokens.clone());
            let spelling = Span::append(&mut self.text, &on_one_line(&text));
            let mut example = Default::default();
            if with_examples {
                let around =
                    tokens.start.saturating_sub(CONTEXT)..sentence.len().min(tokens.end + CONTEXT);
                let end = sentence.text_of(around.start..tokens.end).len();
                example = (
                    Span::append(&mut self.text, &sentence.text_of(around)),
                    Span::new(end - text.len(), end),
                );
            }
            self.uses.push(Use {
                document: self.documents,
                key,
                lemma,
                spelling,
                example,
            });
        }
        Ok(())
    }

    /// Appends `lemma` in lower case.
    fn key_of(&mut self, lemma: Span) -> Span {
        let start = self.text.len();
        if self.text[lemma.range()].is_ascii() {
            self.text.extend_from_within(lemma.range());
            self.text[start..].make_ascii_lowercase();
        } else {
            self.text.push_str(&self.text[lemma.range()].to_lowercase());
        }
        Span::new(start, self.text.len())
    }
}

/// The phrases that have one lemma, in any letter case: a heading's capitals make no other term.
pub(super) struct Entry {
    /// The lemma in lower case.
    key: Span,
    pub count: usize,
    pub documents: usize,
    last_document: usize,
    first: Spelling,
}

/// One way to write a term. An entry's are chained in order of first sight.
struct Spelling {
    text: Span,
    lemma: Span,
    count: usize,
    /// Its place among the later spellings, from 1.
    next: Option<NonZeroU32>,
}

/// Most phrases occur once, so nothing here allocates for a single one: all strings lie in `text`.
#[derive(Default)]
pub(super) struct Tally {
    text: String,
    pub entries: Vec<Entry>,
    index: hashbrown::HashTable<(u64, usize)>,
    hasher: DefaultHashBuilder,
    later_spellings: Vec<Spelling>,
    /// By an entry's number: sentences, each with the bytes of the term in it.
    pub examples: HashMap<usize, Vec<(String, Range<usize>)>>,
    pub words: usize,
    documents: usize,
}

impl Tally {
    pub fn key(&self, entry: &Entry) -> &str {
        &self.text[entry.key.range()]
    }

    /// Each spelling of `entry`, with its lemma and its count.
    pub fn spellings<'t>(
        &'t self,
        entry: &'t Entry,
    ) -> impl Iterator<Item = (&'t str, &'t str, usize)> {
        let next = |spelling: &&Spelling| {
            spelling
                .next
                .map(|next| &self.later_spellings[next.get() as usize - 1])
        };
        std::iter::successors(Some(&entry.first), next).map(|spelling| {
            (
                &self.text[spelling.text.range()],
                &self.text[spelling.lemma.range()],
                spelling.count,
            )
        })
    }

    /// Counts a spelling and its lemma so many times, and returns the number of its entry.
    pub fn add(&mut self, spelling: &str, lemma: &str, count: usize) -> Result<usize> {
        let key = lemma.to_lowercase();
        self.check_room(key.len() + spelling.len() + lemma.len())?;
        Ok(self.add_under(&key, self.hash(&key), spelling, lemma, count))
    }

    fn check_room(&self, bytes: usize) -> Result<()> {
        match self.text.len().saturating_add(bytes) <= limits::TERM_BYTES {
            true => Ok(()),
            false => Err(Error::limit(
                limits::TERM_BYTES,
                "bytes of distinct phrases",
            )),
        }
    }

    fn hash(&self, key: &str) -> u64 {
        self.hasher.hash_one(key)
    }

    fn add_under(
        &mut self,
        key: &str,
        hash: u64,
        spelling: &str,
        lemma: &str,
        count: usize,
    ) -> usize {
        let is_same = |&(_, number): &(u64, usize)| self.key(&self.entries[number]) == key;
        let known = self.index.find(hash, is_same).map(|known| known.1);
        if let Some(number) = known {
            self.add_to(number, key, spelling, lemma, count);
            return number;
        }
        let key = (Span::append(&mut self.text, key), key);
        let number = self.entries.len();
        self.index
            .insert_unique(hash, (hash, number), |known| known.0);
        let first = self.new_spelling(key, spelling, lemma, count);
        self.entries.push(Entry {
            key: key.0,
            count,
            documents: 0,
            last_document: 0,
            first,
        });
        number
    }

    fn add_to(&mut self, number: usize, key: &str, spelling: &str, lemma: &str, count: usize) {
        let later = self.later_spellings.len() as u32;
        let entry = &mut self.entries[number];
        let key = (entry.key, key);
        entry.count += count;
        let mut known = &mut entry.first;
        let text = self.text.as_bytes();
        loop {
            // A lemma is mostly its own key, which has been compared.
            let is_key = known.lemma == key.0 && std::ptr::eq(lemma, key.1);
            if text[known.text.range()] == *spelling.as_bytes()
                && (is_key || text[known.lemma.range()] == *lemma.as_bytes())
            {
                known.count += count;
                return;
            }
            match known.next {
                Some(next) => known = &mut self.later_spellings[next.get() as usize - 1],
                None => break,
            }
        }
        known.next = NonZeroU32::new(later + 1);
        let new = self.new_spelling(key, spelling, lemma, count);
        self.later_spellings.push(new);
    }

    /// `key` is where the entry's key lies, and its text. Equal strings are kept once.
    fn new_spelling(
        &mut self,
        key: (Span, &str),
        spelling: &str,
        lemma: &str,
        count: usize,
    ) -> Spelling {
        let mut keep =
            |text: &str, like: (Span, &str)| match std::ptr::eq(text, like.1) || text == like.1 {
                true => like.0,
                false => Span::append(&mut self.text, text),
            };
        let kept_lemma = keep(lemma, key);
        Spelling {
            text: keep(spelling, (kept_lemma, lemma)),
            lemma: kept_lemma,
            count,
            next: None,
        }
    }

    /// Counts one use, whose strings lie in `text`.
    fn count(&mut self, one: &Use, hash: u64, text: &str, examples: usize) {
        let [key, spelling, lemma] =
            [one.key, one.spelling, one.lemma].map(|span| &text[span.range()]);
        let number = self.add_under(key, hash, spelling, lemma, 1);
        let entry = &mut self.entries[number];
        let document = self.documents + one.document;
        entry.documents += usize::from(entry.count == 1 || entry.last_document != document);
        entry.last_document = document;
        if examples > 0 {
            let sentence = &text[one.example.0.range()];
            let kept = self.examples.entry(number).or_default();
            if kept.len() < examples && kept.iter().all(|example| example.0 != sentence) {
                kept.push((sentence.to_owned(), one.example.1.range()));
            }
        }
    }

    /// Counts `batch` and empties it. Each term keeps its first few `examples`.
    pub fn take(&mut self, batch: &mut Batch, examples: usize) -> Result<()> {
        self.check_room(batch.text.len())?;
        for one in &batch.uses {
            self.count(
                one,
                self.hash(&batch.text[one.key.range()]),
                &batch.text,
                examples,
            );
        }
        batch.uses.clear();
        self.documents += std::mem::take(&mut batch.documents);
        self.words += std::mem::take(&mut batch.words);
        batch.text.clear();
        Ok(())
    }
}
