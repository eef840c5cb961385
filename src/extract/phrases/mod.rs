//! Noun phrases: a last stage over tags and chunks, whose rules are a grammar.

mod finder;
mod lemma;
mod rules;
mod trim;

use std::ops::Range;

pub use finder::PhraseFinder;

use super::Command;
use super::job::Job;
use crate::compile::Grammar;
use crate::driver::{Extractor, Found};
use crate::error::Result;
use crate::formats::Input;
use crate::formats::records::RecordFormat;
use crate::formats::records::{Columns, Output, record};
use crate::model::{Decoder, Model};
use crate::options::options;
use crate::sentence::Sentence;

options! {
    /// The command `phrases`.
    pub struct PhraseOptions {
        /// Drop leading determiners, numbers and possessive pronouns
        bare: bool,
        /// Count pronouns as phrases
        pronouns: bool,
        /// Keep a phrase together with its own prepositional phrase, as in "degrees of freedom"
        long: bool,
        /// Rules for phrases [default: those that suit the model, such as grammars/penn.phrases]
        rules: Option<Grammar>,
    }
}

record! {
    /// A noun phrase.
    pub struct Phrase {
        /// The name of its document.
        doc: String,
        /// The index of its sentence there.
        sentence: usize,
        /// As it is written.
        text: String,
        /// Where it starts, in code points, if the document is raw text.
        start: Option<usize> as Offset,
        /// Where it ends.
        end: Option<usize> as Offset,
        /// Its head word.
        head: String,
        /// The bare phrase with its head in dictionary form, in lower case but for names.
        lemma: String,
    }
    other fields {
        /// Its tokens in its sentence, if a [`PhraseFinder`] gave it.
        pub tokens: Range<usize>,
    }
}

impl Command for PhraseOptions {
    type Record = Phrase;
    const NAME: &str = "phrases";
    const SUMMARY: &str = "Find the noun phrases of documents";
    const EXAMPLES: &str = "echo \"The company's new plan failed.\" | chunkfst phrases\n\
        chunkfst phrases reviews.csv --text-field body --bare -o phrases.csv";
    const FORMATS: &[RecordFormat] = {
        use RecordFormat::{Csv, Html, Jsonl, Lines, Table, Tsv};
        &[Lines, Table, Tsv, Csv, Jsonl, Html]
    };

    fn run(&self, job: &Job, inputs: Vec<Input>, output: &mut Output) -> Result<()> {
        let is_text_alone = output.format() == Some(RecordFormat::Lines);
        let mut job = job.clone();
        job.reader.settings.skip_indices = is_text_alone;
        let lister = |job: &Job| {
            Ok(PhraseLister {
                finder: self.finder_for(job)?,
                is_text_alone,
            })
        };
        job.list(inputs, &lister, Columns::all(), output)?;
        output.finish("Phrases")
    }
}

impl PhraseOptions {
    /// A finder, for finding the phrases of many texts or sentences on one thread.
    pub fn finder(&self, model: &Model) -> Result<PhraseFinder> {
        Ok(PhraseFinder::new(
            &rules::with_rules(model, self.rules.as_ref(), self.long)?,
            self,
            false,
        ))
    }

    /// A finder for one thread of `job`. The rules are compiled once.
    pub(super) fn finder_for(&self, job: &Job) -> Result<PhraseFinder> {
        Ok(PhraseFinder::new(
            job.built(|| self.model_for(job))?,
            self,
            true,
        ))
    }

    fn model_for(&self, job: &Job) -> Result<Model> {
        let model = rules::with_rules(&job.model, self.rules.as_ref(), self.long)?;
        if let Some(words) = self
            .rules
            .as_ref()
            .and_then(|rules| rules.unmatchable_words(model.text_rules()))
        {
            job.reader.warn(format!("in raw text these are several tokens, which no one condition of the rules matches: {words}"));
        }
        Ok(model)
    }
}

struct PhraseLister {
    finder: PhraseFinder,
    /// Whether no other field is written, so that none need be worked out.
    is_text_alone: bool,
}

impl Extractor for PhraseLister {
    type Record = Phrase;
    type Finding = ();

    fn decoder(&mut self) -> Option<&mut Decoder> {
        Some(&mut self.finder.decoder)
    }

    fn sentence(&mut self, sentence: &mut Sentence, found: &mut Found<Self>) -> Result<()> {
        self.finder.find(sentence)?;
        for number in 0..self.finder.found.len() {
            found.records.push(if self.is_text_alone {
                let text = sentence.text_of(self.finder.found[number].tokens.clone());
                Phrase {
                    text: text.into_owned(),
                    ..Phrase::default()
                }
            } else {
                self.finder.phrase(sentence, number)
            });
        }
        Ok(())
    }
}
