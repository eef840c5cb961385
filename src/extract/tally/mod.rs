//! Counting the bare phrases of a collection, or of one document. Terms and keywords both start from this.
//!
//! An *occurrence* is one phrase in a text. Those with one spelling and one lemma are a *variant*. Which variants are one
//! *term* shows only at the end, in `grouping`.

mod grouping;
mod key;
mod occurrences;
mod sentence_count;

use crate::model::LANGUAGES;
use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::Arc;

pub(super) use grouping::{Grouping, TermCounts};
use hashbrown::{DefaultHashBuilder, HashTable};
pub(super) use key::key_of;
pub(super) use occurrences::{IN_PROSE, Occurrences, Wanted};
use sentence_count::SentenceCount;
use serde::{Deserialize, Serialize};

use crate::document::Document;
use crate::error::{Error, Result};
use crate::limits;
use crate::span::Span;

/// The most examples of one variant, over all groups of documents.
const MOST_EXAMPLES: usize = 200;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Variant {
    pub spelling: Span,
    pub lemma: Span,
    /// The adjective that was dropped from its start. A variant with one is apart from the variant without.
    pub adjective: Span,
    /// The [number](crate::Model::language_number) of the language in which it first occurs.
    pub language: u8,
    pub is_name: bool,
    pub count: usize,
    /// The sum of what its occurrences count for.
    pub weight: u64,
    sentence_count: SentenceCount,
    /// The code points of its first occurrence, if those are kept.
    pub place: Option<Range<usize>>,
    #[serde(skip)]
    pub examples: Vec<Example>,
    /// The place of its latest entry among the tally's postings.
    #[serde(skip)]
    last_posting: Option<usize>,
}

/// The occurrences of one variant in one document.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Posting {
    pub variant: u32,
    pub count: u32,
}

pub(super) struct Example {
    pub text: Arc<str>,
    /// The bytes of the term in it.
    pub term: Range<usize>,
    pub document: Arc<Document>,
    pub is_prose: bool,
    /// How many tokens of the collection come before its sentence's end.
    pub position: usize,
}

/// Most phrases occur once, so nothing here allocates for a single one: all strings lie in `text`.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Tally {
    text: String,
    /// In order of first occurrence.
    pub variants: Vec<Variant>,
    /// Document after document, and where each one's start.
    postings: Vec<Posting>,
    starts: Vec<usize>,
    /// The short and the long form of each definition of an acronym.
    definitions: Vec<(String, String)>,
    pub tokens: usize,
    pub tokens_by_language: [usize; LANGUAGES],
    /// The hash and the number of each variant.
    #[serde(skip)]
    index: HashTable<(u64, u32)>,
    #[serde(skip)]
    hasher: DefaultHashBuilder,
    /// The latest document, and the earlier ones if they are kept.
    #[serde(skip)]
    pub documents: Vec<Arc<Document>>,
}

impl Tally {
    pub fn str(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    /// The postings of each document.
    pub fn postings(&self) -> impl Iterator<Item = &[Posting]> {
        let ends = self
            .starts
            .iter()
            .skip(1)
            .copied()
            .chain([self.postings.len()]);
        self.starts
            .iter()
            .zip(ends)
            .map(|(&start, end)| &self.postings[start..end])
    }

    /// Counts the occurrences of one sentence, and keeps so many `examples` of each variant.
    pub fn add(
        &mut self,
        sentence: Occurrences,
        examples: usize,
        keeps_documents: bool,
    ) -> Result<()> {
        self.check_room(sentence.text.len())?;
        if let Some(document) = sentence.starts {
            self.starts.push(self.postings.len());
            if !keeps_documents {
                self.documents.clear();
            }
            self.documents.push(document);
        }
        self.tokens += sentence.tokens;
        self.tokens_by_language[usize::from(sentence.language)] += sentence.tokens;
        self.definitions.extend(sentence.definitions);
        for occurrence in sentence.all {
            let number = self.number(
                occurrence.words.map(|span| &sentence.text[span.range()]),
                sentence.language,
            );
            self.post(number);
            let variant = &mut self.variants[number];
            variant.count += 1;
            variant.is_name |= occurrence.is_name;
            variant.weight += u64::from(occurrence.weight);
            variant.sentence_count.join(sentence.sentence_count);
            variant.place = variant.place.take().or(occurrence.place);
            if let Some(((text, term), document)) = occurrence.example.zip(self.documents.last()) {
                let is_prose = occurrence.weight == IN_PROSE;
                // For each group of documents, a variant keeps its first few examples, and one more if that is its first in prose.
                let kept = || {
                    variant
                        .examples
                        .iter()
                        .filter(|other| other.document.kept == document.kept)
                };
                let has_room =
                    kept().count() < examples || (is_prose && kept().all(|other| !other.is_prose));
                if has_room
                    && variant.examples.len() < MOST_EXAMPLES
                    && kept().all(|other| other.text != text)
                {
                    variant.examples.reserve_exact(1);
                    variant.examples.push(Example {
                        text,
                        term,
                        document: document.clone(),
                        is_prose,
                        position: self.tokens,
                    });
                }
            }
        }
        Ok(())
    }

    fn check_room(&self, bytes: usize) -> Result<()> {
        if self.text.len().saturating_add(bytes) > limits::TERM_BYTES {
            return Err(Error::limit(
                limits::TERM_BYTES,
                "bytes of distinct phrases",
            ));
        }
        Ok(())
    }

    /// Counts variant `number` in the latest document.
    fn post(&mut self, number: usize) {
        let document_start = self.starts.last().copied().unwrap_or(0);
        let last = &mut self.variants[number].last_posting;
        match last.filter(|&last| last >= document_start) {
            Some(last) => self.postings[last].count = self.postings[last].count.saturating_add(1),
            None => {
                *last = Some(self.postings.len());
                self.postings.push(Posting {
                    variant: number as u32,
                    count: 1,
                });
            }
        }
    }

    /// The number of the variant with this spelling, lemma and adjective, which is added if it is new.
    fn number(&mut self, words: [&str; 3], language: u8) -> usize {
        let [spelling, lemma, adjective] = words;
        let hash = self.hasher.hash_one((spelling, adjective.len()));
        let is_same = |&(other, number): &(u64, u32)| {
            let variant = &self.variants[number as usize];
            other == hash
                && [variant.spelling, variant.lemma, variant.adjective].map(|span| self.str(span))
                    == words
        };
        if let Some(&(_, number)) = self.index.find(hash, is_same) {
            return number as usize;
        }
        self.index
            .insert_unique(hash, (hash, self.variants.len() as u32), |known| known.0);
        let kept = Span::append(&mut self.text, spelling);
        self.variants.push(Variant {
            language,
            spelling: kept,
            lemma: if lemma == spelling {
                kept
            } else {
                Span::append(&mut self.text, lemma)
            },
            adjective: Span::append(&mut self.text, adjective),
            ..Variant::default()
        });
        self.variants.len() - 1
    }

    /// Adds the counts of `other`, which was made elsewhere and may be unsound. Its documents come after these.
    pub fn merge(&mut self, mut other: Tally) -> Result<()> {
        self.check_room(other.text.len())?;
        let unsound = || Error::input("counts that `TermOptions::count_part` made", "others");
        let text = |span: Span| other.text.get(span.range()).ok_or_else(unsound);
        let mut numbers = Vec::new();
        for variant in &other.variants {
            let number = self.number(
                [
                    text(variant.spelling)?,
                    text(variant.lemma)?,
                    text(variant.adjective)?,
                ],
                variant.language,
            );
            let own = &mut self.variants[number];
            own.count = own
                .count
                .saturating_add(variant.count.clamp(1, u32::MAX as usize));
            own.weight = own
                .weight
                .saturating_add(variant.weight.min(u32::MAX.into()));
            own.is_name |= variant.is_name;
            own.sentence_count.join(variant.sentence_count);
            numbers.push(number as u32);
        }
        if !other.starts.is_sorted() || other.starts.last() > Some(&other.postings.len()) {
            return Err(unsound());
        }
        for postings in other.postings() {
            self.starts.push(self.postings.len());
            for posting in postings {
                let variant = *numbers.get(posting.variant as usize).ok_or_else(unsound)?;
                self.postings.push(Posting {
                    variant,
                    ..*posting
                });
            }
        }
        self.definitions.append(&mut other.definitions);
        self.tokens = self.tokens.saturating_add(other.tokens);
        for (own, more) in self
            .tokens_by_language
            .iter_mut()
            .zip(other.tokens_by_language)
        {
            *own = own.saturating_add(more.min(u32::MAX as usize));
        }
        Ok(())
    }
}

/// A collection that has been read to its end.
pub(super) struct Collection {
    pub tally: Tally,
    pub grouping: Grouping,
    /// By term, how many documents have it.
    pub documents: Vec<usize>,
}

impl Collection {
    pub fn new(tally: Tally) -> Collection {
        let grouping = Grouping::new(&tally);
        Collection {
            documents: grouping.documents(&tally),
            grouping,
            tally,
        }
    }

    /// The share of its documents that have the term with this key. It is never 1.
    pub fn share_with(&self, key: &str) -> f64 {
        let documents = self
            .grouping
            .find(key)
            .map_or(0, |term| self.documents[term]);
        documents as f64 / (self.tally.starts.len() + 1) as f64
    }

    /// The occurrences of the term with this key.
    pub fn count_of(&self, key: &str) -> usize {
        self.grouping
            .find(key)
            .map_or(0, |term| self.grouping.terms[term].count)
    }
}
