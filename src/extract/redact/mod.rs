//! Texts with their people and contact details masked. Only what has been searched is written, and in doubt it is masked.

mod addresses;
mod key;
mod masks;
mod people;
mod piece;
mod search;

use std::path::PathBuf;

use super::Command;
use super::job::Job;
use super::lists::TermList;
use super::values::built_in_rules;
use crate::document::{BlockKind, Document, Kept};
use crate::driver::{Extractor, Found, Section};
use crate::error::{Error, ErrorKind, Result, quote};
use crate::formats::Input;
use crate::formats::records::{Batch, Columns, Output, RecordFormat, record};
use crate::model::Decoder;
use crate::options::{OptionType, Source, options};
use crate::sentence::Sentence;

use key::Key;
use masks::Masks;
use piece::Piece;
use search::Searcher;

const USUAL_LABELS: [&str; 8] = [
    "PERSON", "EMAIL", "PHONE", "IP", "CARD", "IBAN", "ID", "ADDRESS",
];

options! {
    /// The command `redact`.
    pub struct RedactOptions {
        /// Mask these labels of entities and values [default: PERSON,EMAIL,PHONE,IP,CARD,IBAN,ID,ADDRESS]
        only: Vec<String> => typed(OptionType::Names),
        /// A table of more terms to mask, with their labels; the label O spares a term
        list: Option<Source>,
        /// Write a table of what was masked to this file, which only its owner can read
        key: Option<PathBuf>,
    }
}

record! {
    /// The text of a document, with masks in it.
    pub struct Redaction {
        /// The number of its document, from 1.
        doc: usize,
        /// Its text.
        text: String => exact,
    }
}

impl Command for RedactOptions {
    type Record = Redaction;
    const NAME: &str = "redact";
    const SUMMARY: &str = "Mask the people and contact details of documents";
    const EXAMPLES: &str = "chunkfst redact ticket.eml\nchunkfst redact tickets.csv --keep product --key key.csv -o masked.csv";
    const FORMATS: &[RecordFormat] = &[
        RecordFormat::Text,
        RecordFormat::Tsv,
        RecordFormat::Csv,
        RecordFormat::Jsonl,
        RecordFormat::Html,
    ];

    fn run(&self, job: &Job, inputs: Vec<Input>, output: &mut Output) -> Result<()> {
        let labels = self.labels(job)?;
        let list = job
            .built(|| TermList::read(self.list.as_ref(), true, job))?
            .as_ref();
        let key = self.key.as_deref().map(Key::create).transpose()?;
        check_output(job, output)?;
        // A page would name its files.
        output.provenance = Default::default();
        let quiet = quiet_job(job);
        let columns = Columns::<Redaction>::all()
            .with_source(false, false, &job.reader.settings.fields.kept)
            .start(output)?;

        let redactor = |own: &Job| {
            if own.model.language_code() != job.model.language_code() {
                return Err(Error::usage("the model's language", "another"));
            }
            Ok(Redactor {
                searcher: Searcher::new(job, &labels, list),
                language: job.reader.settings.language.or(job.model.language_code()),
                pieces: Vec::new(),
            })
        };
        let mut masker = Masker {
            masks: Masks::default(),
            key,
            columns,
            number: 0,
            has_written: false,
        };
        let outcome = quiet.for_each(inputs, &redactor, |searched| {
            masker.write(searched, job, output)
        });
        outcome.map_err(|error| {
            if matches!(error.kind(), ErrorKind::Usage | ErrorKind::Io) {
                error
            } else {
                error.without_text()
            }
        })?;
        masker.key.map_or(Ok(()), Key::commit)?;
        output.finish("Masked texts")
    }
}

/// Masks and writes the documents of one run, in order.
struct Masker {
    masks: Masks,
    key: Option<Key>,
    columns: Columns<Redaction>,
    /// The number of the last document.
    number: usize,
    has_written: bool,
}

impl Masker {
    fn write(&mut self, searched: Searched, job: &Job, output: &mut Output) -> Result<()> {
        self.number += 1;
        if let Some(why) = searched.loss {
            job.reader
                .listeners
                .lose(&format!("document {} {why}", self.number));
        }
        let Some(pieces) = &searched.pieces else {
            return Ok(());
        };
        let record = Redaction {
            doc: self.number,
            text: self.mask(pieces, &searched.source),
        };
        let mut document = Document::default();
        for field in &searched.kept {
            document.kept.push(match field {
                Some(pieces) => Kept::Text(self.mask(pieces, &searched.source)),
                None => Kept::Missing,
            });
        }
        let mut batch = Batch::default();
        if self.has_written && output.format() == Some(RecordFormat::Text) {
            batch.bytes.push(b'\n');
        }
        self.columns.add(&record, &document, None, &mut batch);
        self.has_written = true;
        output.take(&mut batch)
    }

    fn mask(&mut self, pieces: &[Piece], source: &str) -> String {
        self.masks.apply(pieces, |mask, span| {
            if let Some(key) = &mut self.key {
                key.add(self.number, source, mask, span);
            }
        })
    }
}

/// The job as it is run: over every kind of block, and without the messages of the reader, which quote text.
fn quiet_job(job: &Job) -> Job {
    let mut quiet = job.clone();
    quiet.reader = quiet.reader.on_warning(|_| {}).on_loss(|_| {});
    if quiet.reader.settings.blocks.is_empty() {
        quiet.reader.settings.blocks = BlockKind::ALL.to_vec();
    }
    // No other language is masked unless the user names it, since the rules for addresses and numbers are English's.
    if job.model.language().is_built_in && job.reader.settings.language.is_none() {
        quiet.model = job.model.by_language();
    }
    quiet
}

/// Refuses the options that would write text which is not masked, or which the format has no place for.
fn check_output(job: &Job, output: &Output) -> Result<()> {
    if job.reader.context
        || (output.format() == Some(RecordFormat::Text)
            && !job.reader.settings.fields.kept.is_empty())
    {
        return Err(Error::usage(
            "no `--context`, and for `--keep` a format with fields",
            "others",
        )
        .hint("say `--to csv` or `--to jsonl`"));
    }
    Ok(())
}

impl RedactOptions {
    fn labels(&self, job: &Job) -> Result<Vec<String>> {
        let known = Vec::from_iter(job.model.entity_labels().chain(built_in_rules().labels()));
        if let Some(unknown) = self
            .only
            .iter()
            .find(|label| !known.contains(&label.as_str()))
        {
            return Err(Error::usage(
                format!("a label of entities or of values ({})", known.join(", ")),
                quote(unknown),
            ));
        }
        if self.only.is_empty() && !job.model.entity_labels().any(super::identity::is_person) {
            return Err(Error::usage("a model that finds people", "another"));
        }
        Ok(if self.only.is_empty() {
            USUAL_LABELS.map(String::from).into()
        } else {
            self.only.clone()
        })
    }
}

/// A whole document, with what is to be masked in it.
struct Searched {
    source: String,
    /// None if it is left out.
    pieces: Option<Vec<Piece>>,
    kept: Vec<Option<Vec<Piece>>>,
    loss: Option<&'static str>,
}

struct Redactor<'r> {
    searcher: Searcher<'r>,
    language: Option<&'static str>,
    /// The sentences of the document so far.
    pieces: Vec<Piece>,
}

impl Extractor for Redactor<'_> {
    type Record = Searched;
    type Finding = Piece;
    const HAS_PASS: bool = true;

    fn decoder(&mut self) -> Option<&mut Decoder> {
        Some(&mut self.searcher.decoder)
    }

    fn sentence(&mut self, sentence: &mut Sentence, found: &mut Found<Self>) -> Result<()> {
        found.findings.push(self.searcher.sentence(sentence)?);
        Ok(())
    }

    fn pass(&mut self, mut section: Section<Piece>, records: &mut Vec<Searched>) -> Result<()> {
        self.pieces.append(&mut section.findings);
        if !section.is_last {
            return Ok(());
        }
        let (body, document) = (std::mem::take(&mut self.pieces), &section.document);
        let is_foreign = document.loss.is_some()
            && document
                .language
                .is_some_and(|code| code != self.language.unwrap_or("en"));
        let loss = match &document.loss {
            _ if is_foreign => {
                Some("is not in the model's language, and is left out; `--language` names it")
            }
            Some(loss) if loss.is_skipped => return Ok(()),
            Some(_) if body.is_empty() => {
                Some("cannot be read, and is left out; `documents` says why")
            }
            Some(_) => Some("can be read only in part; `documents` says why"),
            None => None,
        };
        let is_left_out = is_foreign || (body.is_empty() && loss.is_some());
        let mut pieces = self.searcher.headers(&document.metadata.headers)?;
        pieces.extend(body);
        let search = |index: usize| {
            document
                .kept_text(index)
                .filter(|_| document.kept[index] != Kept::Missing)
                .map(|text| self.searcher.text(text))
                .transpose()
        };
        let mut kept = (0..document.kept.len())
            .map(search)
            .collect::<Result<Vec<_>>>()?;
        self.searcher.finish(
            pieces
                .iter_mut()
                .chain(kept.iter_mut().flatten().flatten())
                .collect(),
        );
        records.push(Searched {
            source: document.name.clone(),
            pieces: (!is_left_out).then_some(pieces),
            kept,
            loss,
        });
        Ok(())
    }
}
