//! Acronyms, where a document defines them.

use super::distinct::COUNT;
use super::each::{self, Finder};
use super::extractor::{Extractor, Job};
use crate::error::Result;
use crate::formats::Input;
use crate::formats::records::FieldType::{Integer, Offset, Text};
use crate::formats::records::{Column, Layout, Output, Record};
use crate::sentence::Sentence;
use crate::text::{Spelling, definitions};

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

struct AcronymFinder<'s>(&'s Spelling);

impl Finder for AcronymFinder<'_> {
    type Record = Acronym;

    fn find(&mut self, sentence: &mut Sentence, all: &mut Vec<Acronym>) -> Result<()> {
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
        all.extend(definitions::find(&text, self.0).map(acronym));
        Ok(())
    }
}

fn run(job: &Job, inputs: Vec<Input>, output: &mut Output) -> Result<()> {
    let finder = || AcronymFinder(job.model.spelling());
    if job.options.flag(&COUNT) {
        return each::count(
            job,
            finder,
            inputs,
            Layout::only(&["short", "long"]),
            |_| {},
        )?
        .write("Acronyms", output);
    }
    each::list(job, finder, inputs, Layout::new(&[]), output)?;
    output.finish("Acronyms")
}
