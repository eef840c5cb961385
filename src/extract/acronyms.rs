//! Acronyms, where a document defines them.

use super::distinct::{COUNT, Distinct};
use super::extractor::{Extractor, Job};
use crate::error::Result;
use crate::formats::Input;
use crate::formats::records::FieldType::{Integer, Offset, Text};
use crate::formats::records::{Batch, Column, Output, Record};
use crate::pipeline::Run;
use crate::sentence::Sentence;
use crate::text::definitions;

pub(super) const EXTRACTOR: Extractor = Extractor {
    examples: "chunkfst acronyms papers/ --count\nchunkfst acronyms report.pdf -o acronyms.csv",
    ..Extractor::new(
        "acronyms",
        "Find the acronyms that documents define",
        &[COUNT],
        run,
    )
};

struct Acronym {
    doc: String,
    sentence: usize,
    short: String,
    long: String,
    /// The code points of the long form, in raw text.
    start: Option<usize>,
    end: Option<usize>,
}

impl Record for Acronym {
    const COLUMNS: &[Column<Acronym>] = &[
        Column::new("doc", Text, |it| (&it.doc).into()),
        Column::new("sentence", Integer, |it| it.sentence.into()),
        Column::new("short", Text, |it| (&it.short).into()),
        Column::new("long", Text, |it| (&it.long).into()),
        Column::new("start", Offset, |it| it.start.into()),
        Column::new("end", Offset, |it| it.end.into()),
    ];
}

fn acronyms(sentence: &Sentence, job: &Job) -> Vec<Acronym> {
    if sentence.is_empty() {
        return Vec::new();
    }
    let text = sentence.text_of(0..sentence.len());
    let acronym = |found: definitions::Definition| {
        let (start, end) = sentence
            .characters_in(found.long.clone())
            .map(|it| (it.start, it.end))
            .unzip();
        Acronym {
            doc: sentence.document().unwrap_or("").to_owned(),
            sentence: sentence.index().unwrap_or(0),
            short: text[found.short].to_owned(),
            long: text[found.long].to_owned(),
            start,
            end,
        }
    };
    definitions::find(&text, job.model.spelling())
        .map(acronym)
        .collect()
}

fn run(job: &Job, mut inputs: Vec<Input>, output: &mut Output) -> Result<()> {
    let reader = job.reader.clone().language(job.model.spelling(), false);
    let run = Run {
        reader: &reader,
        model: None,
        threads: job.threads,
        numbered: true,
    };
    if job.options.flag(&COUNT) {
        let mut distinct = Distinct::new(&["short", "long"]);
        let add = |sentence: &mut Sentence, found: &mut Vec<Acronym>| {
            found.extend(acronyms(sentence, job))
        };
        run.each(inputs, add, |found| distinct.take(found))?;
        return distinct.write("Acronyms", output);
    }
    let layout = reader.layout::<Acronym>(&mut inputs).start(output)?;
    let add = |sentence: &mut Sentence, batch: &mut Batch| {
        for acronym in acronyms(sentence, job) {
            layout.add(&acronym, sentence.origin.about.as_deref(), batch);
        }
    };
    run.each(inputs, add, |batch| output.take(batch))?;
    output.finish("Acronyms")
}
