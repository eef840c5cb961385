//! The `phrases` command as a library call.

use std::io::Write;
use std::ops::Range;

use super::rules::Rules;
use super::{PhraseFinder, PhraseFormat, report};
use crate::compile::Grammar;
use crate::error::Result;
use crate::formats::{Input, Reader};
use crate::model::{Decoder, Model};
use crate::pipeline::{Run, Worker, drain_into};
use crate::sentence::Sentence;

/// A noun phrase.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Phrase {
    /// The name of its document.
    pub doc: String,
    /// The index of its sentence in that document.
    pub sentence: usize,
    /// Its tokens in that sentence.
    pub tokens: Range<usize>,
    /// The phrase as it is written.
    pub text: String,
    /// Its code points in the document, if that is raw text.
    pub characters: Option<Range<usize>>,
    /// Its head word.
    pub head: String,
    /// The bare phrase with its head in dictionary form, in lower case but for names.
    pub lemma: String,
}

/// The settings for finding phrases. See the [module's example](super).
#[derive(Clone, Debug)]
pub struct Phrases {
    pub(super) model: Model,
    pub(super) bare: bool,
    pub(super) pronouns: bool,
    long: bool,
    rules: Option<Grammar>,
    pub(super) reader: Reader,
    threads: usize,
}

impl Phrases {
    /// Finds whole noun phrases with `model`.
    pub fn new(model: &Model) -> Phrases {
        Phrases {
            model: model.clone(),
            bare: false,
            pronouns: false,
            long: false,
            rules: None,
            reader: Reader::new(),
            threads: 0,
        }
    }

    /// Drops each phrase's leading determiners, numbers and possessive pronouns.
    pub fn bare(mut self, bare: bool) -> Phrases {
        self.bare = bare;
        self
    }

    /// Keeps a phrase together with its own prepositional phrase, as in `degrees of freedom`.
    pub fn long(mut self, long: bool) -> Phrases {
        self.long = long;
        self
    }

    /// Counts pronouns as phrases.
    pub fn pronouns(mut self, pronouns: bool) -> Phrases {
        self.pronouns = pronouns;
        self
    }

    /// Uses these rules, and not the shipped ones that suit the model's tags.
    pub fn rules(mut self, rules: Grammar) -> Phrases {
        self.rules = Some(rules);
        self
    }

    /// Sets how inputs are read.
    pub fn reader(mut self, reader: Reader) -> Phrases {
        self.reader = reader;
        self
    }

    /// Sets the number of threads. The default, 0, is one for each core.
    pub fn threads(mut self, threads: usize) -> Phrases {
        self.threads = threads;
        self
    }

    /// Compiles the rules, for finding the phrases of many texts or sentences on one thread.
    pub fn finder(&self) -> Result<PhraseFinder> {
        Ok(PhraseFinder::new(
            self,
            &Rules::new(&self.model, self.rules.as_ref(), self.long)?,
        ))
    }

    /// The phrases of one raw text.
    pub fn text(&self, text: &str) -> Result<Vec<Phrase>> {
        self.finder()?.text(text)
    }

    /// Calls `each` with the phrases of `texts`, in order. A document's name is its number, from 0.
    pub fn texts<'t>(
        &self,
        texts: impl IntoIterator<Item = &'t str>,
        each: impl FnMut(Phrase) -> Result<()> + Send,
    ) -> Result<()> {
        self.clone()
            .reader(super::for_texts(&self.reader)?)
            .read(super::numbered(texts), each)
    }

    /// Calls `each` with the phrases of `inputs`, in order. An error from it ends the run.
    pub fn read<'a>(
        &self,
        inputs: impl IntoIterator<Item = Input<'a>>,
        mut each: impl FnMut(Phrase) -> Result<()> + Send,
    ) -> Result<()> {
        let add = |finder: &mut PhraseFinder, sentence: &mut Sentence, out: &mut Vec<Phrase>| {
            out.extend(finder.sentence(sentence)?);
            Ok(())
        };
        self.go(inputs, true, add, |phrases| {
            phrases.drain(..).try_for_each(&mut each)
        })
    }

    /// Writes the phrases of `inputs` to `out`, in constant memory.
    pub fn write<'a>(
        &self,
        inputs: impl IntoIterator<Item = Input<'a>>,
        format: PhraseFormat,
        mut out: impl Write + Send,
    ) -> Result<()> {
        let add = |finder: &mut PhraseFinder, sentence: &mut Sentence, out: &mut Vec<u8>| {
            report::add_phrases(finder, sentence, format, out)
        };
        out.write_all(report::phrase_header(format).as_bytes())?;
        self.go(inputs, format != PhraseFormat::Lines, add, |bytes| {
            drain_into(bytes, &mut out)
        })
    }

    /// Gives every sentence to `add`, with a finder of its thread's own, and what that makes to `take`.
    pub(super) fn go<'a, O: Default + Send>(
        &self,
        inputs: impl IntoIterator<Item = Input<'a>>,
        numbered: bool,
        add: impl Fn(&mut PhraseFinder, &mut Sentence, &mut O) -> Result<()> + Sync,
        take: impl FnMut(&mut O) -> Result<()> + Send,
    ) -> Result<()> {
        let rules = Rules::new(&self.model, self.rules.as_ref(), self.long)?;
        let mut reader = self.reader.clone().language(&self.model);
        reader.skip_chunks = true;
        let worker = || {
            let mut finder = PhraseFinder::new(self, &rules);
            finder.decoder.lenient = true;
            Finding { finder, add: &add }
        };
        Run {
            reader: &reader,
            model: Some(&self.model),
            threads: self.threads,
            numbered,
        }
        .go(inputs, worker, take)
    }
}

type Add<'a, O> = &'a (dyn Fn(&mut PhraseFinder, &mut Sentence, &mut O) -> Result<()> + Sync);

struct Finding<'a, O> {
    finder: PhraseFinder,
    add: Add<'a, O>,
}

impl<O: Default + Send> Worker for Finding<'_, O> {
    type Out = O;

    fn add(&mut self, sentence: &mut Sentence, out: &mut O) -> Result<()> {
        (self.add)(&mut self.finder, sentence, out)
    }

    fn decoder(&mut self) -> Option<&mut Decoder<'static>> {
        Some(&mut self.finder.decoder)
    }
}
