//! Noun phrases: a last stage over tags and chunks, whose rules are a grammar.

mod finder;
mod lemma;
mod phrase;
mod rules;
mod trim;

use std::io::Write;

pub use finder::PhraseFinder;
pub use phrase::Phrase;

use super::extractor::{Extractor, Job};
use super::option::{ExtractOption, OptionType};
use crate::compile::Grammar;
use crate::error::Result;
use crate::formats::records::{Batch, Layout, Output, RecordFormat, on_one_line};
use crate::formats::{Input, Reader};
use crate::model::{Decoder, Model};
use crate::pipeline::{Run, Worker};
use crate::sentence::Sentence;

const BARE: ExtractOption = ExtractOption::new(
    "bare",
    OptionType::Flag,
    "Drop leading determiners, numbers and possessive pronouns",
);
const PRONOUNS: ExtractOption =
    ExtractOption::new("pronouns", OptionType::Flag, "Count pronouns as phrases");
pub(super) const LONG: ExtractOption = ExtractOption::new(
    "long",
    OptionType::Flag,
    "Keep a phrase together with its own prepositional phrase, as in \"degrees of freedom\"",
);
pub(super) const RULES: ExtractOption = ExtractOption::new(
    "rules",
    OptionType::Lines,
    "Rules for phrases [default: those that suit the model, such as grammars/penn.phrases]",
);

pub(super) const EXTRACTOR: Extractor = Extractor {
    examples: "echo \"The company's new plan failed.\" | chunkfst phrases\n\
        chunkfst phrases reviews.csv --text-field body --bare --to csv -o phrases.csv",
    formats: &[
        RecordFormat::Lines,
        RecordFormat::Tsv,
        RecordFormat::Csv,
        RecordFormat::Jsonl,
    ],
    follows_extension: false,
    ..Extractor::new(
        "phrases",
        "Find the noun phrases of documents",
        &[BARE, PRONOUNS, LONG, RULES],
        run,
    )
};

fn run(job: &Job, inputs: Vec<Input>, output: &mut Output) -> Result<()> {
    let phrases = Phrases::of_job(job)?.bare(job.options.flag(&BARE));
    phrases
        .pronouns(job.options.flag(&PRONOUNS))
        .output(inputs, output)
}

crate::named::named_enum! {
    /// How phrases are written.
    #[derive(Default)]
    PhraseFormat {
        /// The text of one on each line.
        #[default]
        Lines = "lines",
        /// A header, and then every field, with tabs between them.
        Tsv = "tsv",
        /// The same with commas.
        Csv = "csv",
        /// A JSON object for each.
        Jsonl = "jsonl",
    }
}

/// The settings for finding phrases. See the [module's example](crate::phrases).
#[derive(Clone, Debug)]
pub struct Phrases {
    pub(super) model: Model,
    bare: bool,
    pronouns: bool,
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

    /// The settings that every extractor of phrases shares.
    pub(super) fn of_job(job: &Job) -> Result<Phrases> {
        Ok(Phrases {
            long: job.options.flag(&LONG),
            rules: job.options.lines(&RULES, Grammar::parse)?,
            reader: job.reader.clone(),
            threads: job.threads,
            ..Phrases::new(&job.model)
        })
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

    /// A finder, for finding the phrases of many texts or sentences on one thread.
    pub fn finder(&self) -> Result<PhraseFinder> {
        let model = rules::with_rules(&self.model, self.rules.as_ref(), self.long)?;
        Ok(PhraseFinder::new(
            &model,
            self.bare,
            self.pronouns,
            self.long,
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
            .reader(self.reader.for_texts())
            .read(Input::numbered(texts), each)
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
        self.go(
            inputs,
            true,
            add,
            |_, _| Ok(()),
            |phrases| phrases.drain(..).try_for_each(&mut each),
        )
    }

    /// Writes the phrases of `inputs` to `out`, in constant memory.
    pub fn write<'a>(
        &self,
        inputs: impl IntoIterator<Item = Input<'a>>,
        format: PhraseFormat,
        mut out: impl Write + Send,
    ) -> Result<()> {
        self.output(
            inputs.into_iter().collect(),
            &mut Output::new(format.name().parse()?, &mut out),
        )
    }

    fn output(&self, mut inputs: Vec<Input>, output: &mut Output) -> Result<()> {
        let is_plain = output.format() == Some(RecordFormat::Lines);
        if is_plain && !self.reader.settings.fields.kept.is_empty() {
            let error = crate::Error::usage("a format with fields for `--keep`", "lines");
            return Err(error.hint("say `--to tsv`, `--to csv` or `--to jsonl`"));
        }
        let layout = self
            .reader
            .layout::<Phrase>(&mut inputs, Layout::new(&[]))
            .start(output)?;
        let add = |finder: &mut PhraseFinder, sentence: &mut Sentence, batch: &mut Batch| {
            finder.find(sentence)?;
            for number in 0..finder.found.len() {
                if is_plain {
                    let text = sentence.text_of(finder.found[number].tokens.clone());
                    batch.bytes.extend_from_slice(on_one_line(&text).as_bytes());
                    batch.bytes.push(b'\n');
                } else {
                    layout.add(
                        &finder.phrase(sentence, number),
                        sentence.origin.about.as_deref(),
                        batch,
                    );
                }
            }
            Ok(())
        };
        self.go(
            inputs,
            !is_plain,
            add,
            |_, _| Ok(()),
            |batch| output.take(batch),
        )
    }

    /// Gives every sentence to `add`, with a finder of its thread's own, and what that makes to `take`.
    /// `finish` is as in [`Worker::finish`].
    pub(super) fn go<'a, O: Default + Send>(
        &self,
        inputs: impl IntoIterator<Item = Input<'a>>,
        numbered: bool,
        add: impl Fn(&mut PhraseFinder, &mut Sentence, &mut O) -> Result<()> + Sync,
        finish: impl Fn(&mut O, bool) -> Result<()> + Sync,
        take: impl FnMut(&mut O) -> Result<()> + Send,
    ) -> Result<()> {
        let model = rules::with_rules(&self.model, self.rules.as_ref(), self.long)?;
        if let Some(note) = self
            .rules
            .as_ref()
            .and_then(|rules| rules.unmatchable_words(self.model.spelling()))
        {
            self.reader.note(format!("in raw text these are several tokens, which no one condition of the rules matches: {note}"));
        }
        let mut reader = self
            .reader
            .clone()
            .language(self.model.spelling(), self.model.has_language());
        reader.settings.skip_chunks = true;
        let worker = || {
            let mut finder = PhraseFinder::new(&model, self.bare, self.pronouns, self.long);
            finder.decoder.settings.is_lenient = true;
            Finding {
                finder,
                add: &add,
                finish: &finish,
            }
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
    finish: &'a (dyn Fn(&mut O, bool) -> Result<()> + Sync),
}

impl<O: Default + Send> Worker for Finding<'_, O> {
    type Out = O;

    fn add(&mut self, sentence: &mut Sentence, out: &mut O) -> Result<()> {
        (self.add)(&mut self.finder, sentence, out)
    }

    fn finish(&mut self, out: &mut O, is_whole: bool) -> Result<()> {
        (self.finish)(out, is_whole)
    }

    fn decoder(&mut self) -> Option<&mut Decoder<'static>> {
        Some(&mut self.finder.decoder)
    }
}
