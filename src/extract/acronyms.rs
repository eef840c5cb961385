//! Acronyms, where a document defines them.

use super::Command;
use super::job::Job;
use crate::driver::{Extractor, Found};
use crate::error::Result;
use crate::formats::Input;
use crate::formats::records::{Columns, Output, record};
use crate::options::options;
use crate::sentence::Sentence;
use crate::sentence::ends;
use crate::text::{TextRules, definitions};

options! {
    /// The command `acronyms`.
    pub struct AcronymOptions {
        /// Give each distinct value once, with its count and its documents
        count: bool,
    }
}

record! {
    /// The definition of an acronym.
    pub struct Acronym {
        /// The name of its document.
        doc: String,
        /// The index of its sentence there.
        sentence: usize,
        /// The acronym.
        short: String,
        /// What it stands for.
        long: String,
        /// Where the long form starts, in code points, if the document is raw text.
        start: Option<usize> as Offset,
        /// Where it ends.
        end: Option<usize> as Offset,
    }
}

impl Command for AcronymOptions {
    type Record = Acronym;
    const NAME: &str = "acronyms";
    const COUNTED: &[&str] = &["short", "long"];
    const SUMMARY: &str = "Find the acronyms that documents define";
    const EXAMPLES: &str =
        "chunkfst acronyms papers/ --count\nchunkfst acronyms report.pdf -o acronyms.csv";

    fn run(&self, job: &Job, inputs: Vec<Input>, output: &mut Output) -> Result<()> {
        if self.count {
            return job
                .count(inputs, &AcronymFinder::new, Columns::only(Self::COUNTED))?
                .write("Acronyms", output);
        }
        job.list(inputs, &AcronymFinder::new, Columns::all(), output)?;
        output.finish("Acronyms")
    }
}

struct AcronymFinder<'s>(&'s TextRules);

impl AcronymFinder<'_> {
    fn new(job: &Job) -> Result<AcronymFinder<'_>> {
        Ok(AcronymFinder(job.model.text_rules()))
    }
}

impl Extractor for AcronymFinder<'_> {
    type Record = Acronym;
    type Finding = ();

    fn sentence(&mut self, sentence: &mut Sentence, found: &mut Found<Self>) -> Result<()> {
        let text = sentence.text_of(0..sentence.len());
        for definition in definitions::find(&text, self.0) {
            let (start, end) = ends(sentence.characters_in(definition.long.clone()));
            found.records.push(Acronym {
                doc: sentence.doc(),
                sentence: sentence.origin.index,
                short: text[definition.short].to_owned(),
                long: text[definition.long].to_owned(),
                start,
                end,
            });
        }
        Ok(())
    }
}
