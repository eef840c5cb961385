//! Counting the bare phrases of a collection, or of one document. Terms and keywords both start from this.
//!
//! A *form* is a spelling with its lemma. Which forms are one term shows only at the end, in `groups`.

mod collection;
mod groups;
mod key;
mod uses;
mod variety;

use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::Arc;

pub(super) use collection::Collection;
pub(super) use groups::{Group, Groups};
use hashbrown::{DefaultHashBuilder, HashTable};
pub(super) use key::key_of;
use serde::{Deserialize, Serialize};
use uses::{Event, Use};
pub(super) use uses::{IN_PROSE, Keeps, Uses};
pub(super) use variety::Variety;

use crate::error::{Error, Result};
use crate::limits;
use crate::sentence::About;
use crate::span::Span;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Form {
    pub spelling: Span,
    pub lemma: Span,
    /// The adjective that was dropped from its start. A form with one is apart from the form without.
    pub lead: Span,
    pub count: usize,
    /// The sum of what its uses count for.
    pub weight: u64,
    pub variety: Variety,
    /// The code points of its first use, if those are kept.
    pub place: Option<Range<usize>>,
    /// One more than the place of its last entry among the tally's `postings`, and among its `examples`.
    last_posting: usize,
    last_example: usize,
}

/// The uses of one form in one document.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Posting {
    pub form: u32,
    pub count: u32,
}

pub(super) struct Example {
    pub text: Span,
    /// The bytes of the term in it.
    pub term: Span,
    pub document: usize,
    pub is_prose: bool,
    /// One more than the place of its form's example before it.
    earlier: usize,
}

/// Most phrases occur once, so nothing here allocates for a single one: all strings lie in `text`.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Tally {
    text: String,
    /// In order of first use.
    pub forms: Vec<Form>,
    /// Document after document, and where each one's start.
    postings: Vec<Posting>,
    starts: Vec<usize>,
    /// The short and the long form of each definition of an acronym.
    definitions: Vec<(Span, Span)>,
    pub tokens: usize,
    #[serde(skip)]
    index: HashTable<(u64, u32)>,
    #[serde(skip)]
    hasher: DefaultHashBuilder,
    #[serde(skip)]
    examples: Vec<Example>,
    /// The name of each document and what is known of it, if those are wanted.
    #[serde(skip)]
    pub documents: Vec<(Span, Option<Arc<About>>)>,
}

/// What a tally keeps beyond its counts.
#[derive(Clone, Copy, Default)]
pub(super) struct Details {
    /// How many examples for each form.
    pub examples: usize,
    pub documents: bool,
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

    /// The examples of `form`, the latest first.
    pub fn examples(&self, form: &Form) -> impl Iterator<Item = &Example> {
        let at = |number: usize| self.examples.get(number.checked_sub(1)?);
        std::iter::successors(at(form.last_example), move |example| at(example.earlier))
    }

    /// Forgets everything, and keeps the memory.
    pub fn clear(&mut self) {
        self.text.clear();
        self.forms.clear();
        self.postings.clear();
        self.starts.clear();
        self.definitions.clear();
        self.index.clear();
        self.examples.clear();
        self.documents.clear();
        self.tokens = 0;
    }

    /// Counts `uses` and empties them. `before_document` is called before each document starts.
    pub fn take(
        &mut self,
        uses: &mut Uses,
        details: Details,
        mut before_document: impl FnMut(&mut Tally),
    ) -> Result<()> {
        self.check_room(uses.text.len())?;
        let text = |span: Span| &uses.text[span.range()];
        // The last sentence that was kept as an example, there and here.
        let mut copied = (Span::default(), Span::default());
        for event in &uses.events {
            match event {
                Event::Document(name, about) => {
                    before_document(self);
                    self.start_document();
                    if details.documents {
                        self.documents
                            .push((Span::append(&mut self.text, text(*name)), about.clone()));
                    }
                }
                Event::Sentence(tokens) => self.tokens += tokens,
                Event::Definition(short, long) => self.define(text(*short), text(*long)),
                Event::Phrase(one) => {
                    let number = self.add(
                        [one.spelling, one.lemma, one.lead].map(text),
                        1,
                        one.weight.into(),
                    );
                    let form = &mut self.forms[number];
                    form.variety.join(one.variety);
                    form.place = form.place.take().or_else(|| one.place.clone());
                    if self.wants_example(number, one, text(one.example.0), details.examples) {
                        if copied.0 != one.example.0 {
                            copied = (
                                one.example.0,
                                Span::append(&mut self.text, text(one.example.0)),
                            );
                        }
                        self.add_example(number, one, copied.1);
                    }
                }
            }
        }
        uses.clear();
        Ok(())
    }

    pub fn check_room(&self, bytes: usize) -> Result<()> {
        match self.text.len().saturating_add(bytes) <= limits::TERM_BYTES {
            true => Ok(()),
            false => Err(Error::limit(
                limits::TERM_BYTES,
                "bytes of distinct phrases",
            )),
        }
    }

    pub fn start_document(&mut self) {
        self.starts.push(self.postings.len());
    }

    fn define(&mut self, short: &str, long: &str) {
        self.definitions.push((
            Span::append(&mut self.text, short),
            Span::append(&mut self.text, long),
        ));
    }

    /// Counts a spelling, its lemma and its lead so many times in the latest document. Returns the number of the form.
    pub fn add(&mut self, strings: [&str; 3], count: usize, weight: u64) -> usize {
        let number = self.number(strings);
        let form = &mut self.forms[number];
        form.count += count;
        form.weight += weight;
        if form.last_posting <= self.starts.last().copied().unwrap_or(0) {
            self.postings.push(Posting {
                form: number as u32,
                count: 0,
            });
            form.last_posting = self.postings.len();
        }
        let posting = &mut self.postings[form.last_posting - 1];
        posting.count = posting
            .count
            .saturating_add(count.try_into().unwrap_or(u32::MAX));
        number
    }

    fn number(&mut self, strings: [&str; 3]) -> usize {
        let [spelling, lemma, lead] = strings;
        let hash = self.hasher.hash_one((spelling, lead.len()));
        let is_same = |&(other, number): &(u64, u32)| {
            let form = &self.forms[number as usize];
            other == hash
                && [form.spelling, form.lemma, form.lead]
                    .map(|span| &self.text.as_bytes()[span.range()])
                    == strings.map(str::as_bytes)
        };
        if let Some(&(_, number)) = self.index.find(hash, is_same) {
            return number as usize;
        }
        self.index
            .insert_unique(hash, (hash, self.forms.len() as u32), |known| known.0);
        let kept = Span::append(&mut self.text, spelling);
        self.forms.push(Form {
            spelling: kept,
            lemma: if lemma == spelling {
                kept
            } else {
                Span::append(&mut self.text, lemma)
            },
            lead: Span::append(&mut self.text, lead),
            count: 0,
            weight: 0,
            variety: Variety::default(),
            place: None,
            last_posting: 0,
            last_example: 0,
        });
        self.forms.len() - 1
    }

    /// A form keeps its first few examples, and one more if that is its first in prose.
    fn wants_example(&self, number: usize, one: &Use, text: &str, most: usize) -> bool {
        let kept = || self.examples(&self.forms[number]);
        let has_room = || {
            kept().count() < most
                || (one.weight == IN_PROSE && kept().all(|example| !example.is_prose))
        };
        most > 0 && has_room() && kept().all(|example| self.str(example.text) != text)
    }

    fn add_example(&mut self, number: usize, one: &Use, text: Span) {
        let earlier = std::mem::replace(
            &mut self.forms[number].last_example,
            self.examples.len() + 1,
        );
        let document = self.starts.len().saturating_sub(1);
        self.examples.push(Example {
            text,
            term: one.example.1,
            document,
            is_prose: one.weight == IN_PROSE,
            earlier,
        });
    }

    /// Adds the counts of `other`, which was made elsewhere and may be unsound. Its documents come after these.
    pub fn merge(&mut self, other: &Tally) -> Result<()> {
        self.check_room(other.text.len())?;
        let unsound = || Error::input("counts that `Terms::count` made", "others");
        let text = |span: Span| other.text.get(span.range()).ok_or_else(unsound);
        let mut numbers = Vec::new();
        for form in &other.forms {
            let number = self.number([text(form.spelling)?, text(form.lemma)?, text(form.lead)?]);
            let own = &mut self.forms[number];
            own.count = own
                .count
                .saturating_add(form.count.clamp(1, u32::MAX as usize));
            own.weight = own.weight.saturating_add(form.weight.min(u32::MAX.into()));
            own.variety.join(form.variety);
            numbers.push(number as u32);
        }
        if !other.starts.is_sorted() || other.starts.last() > Some(&other.postings.len()) {
            return Err(unsound());
        }
        for postings in other.postings() {
            self.start_document();
            for posting in postings {
                self.postings.push(Posting {
                    form: *numbers.get(posting.form as usize).ok_or_else(unsound)?,
                    ..*posting
                });
            }
        }
        for &(short, long) in &other.definitions {
            self.define(text(short)?, text(long)?);
        }
        self.tokens = self.tokens.saturating_add(other.tokens);
        Ok(())
    }
}
