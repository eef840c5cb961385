//! A row for each document: what it is, and how much of it could be read.

use super::Command;
use super::job::Job;
use crate::document::BlockKind;
use crate::driver::{Extractor, Found, Section};
use crate::error::Result;
use crate::formats::Input;
use crate::formats::records::{Columns, Output, record};
use crate::options::options;
use crate::sentence::Sentence;
use crate::text::count_words;

options! {
    /// The command `documents`.
    pub struct DocumentOptions {}
}

record! {
    /// What is known of a document.
    pub struct DocumentSummary {
        /// Its name.
        doc: String,
        /// The format that it was read as.
        format: Option<String>,
        /// The title that it declares, or else a heading that it starts with.
        title: Option<String>,
        /// The author that it declares, or a message's sender.
        author: Option<String> => minor,
        /// When it was made or sent, in ISO 8601.
        date: Option<String> => minor,
        /// The ISO 639-1 code of its language, which is `en` unless another is clear.
        language: Option<String>,
        /// Its pages or slides.
        pages: Option<usize>,
        /// The words of the blocks that are read.
        words: usize,
        /// `read`, `partly read`, `unread` or `passed over`.
        status: String,
        /// Why some or all of it was not read.
        reason: Option<String>,
    }
}

impl Command for DocumentOptions {
    type Record = DocumentSummary;
    const NAME: &str = "documents";
    const SUMMARY: &str =
        "List documents, with their titles and languages and whether they can be read";
    const EXAMPLES: &str =
        "chunkfst documents archive/\nchunkfst documents inbox.mbox --keep to -o inventory.csv";

    fn run(&self, job: &Job, inputs: Vec<Input>, output: &mut Output) -> Result<()> {
        let mut job = job.clone();
        job.reader.settings.skips_tokens = true;
        job.model = job.model.by_language();
        job.list(inputs, &|_| Ok(Surveyor::default()), Columns::all(), output)?;
        output.finish("Documents")
    }
}

/// What has been seen of a document, or of one sentence.
#[derive(Default)]
struct Surveyor {
    words: usize,

    first_heading: Option<String>,
}

impl Extractor for Surveyor {
    type Record = DocumentSummary;
    type Finding = Surveyor;
    const HAS_PASS: bool = true;

    fn sentence(&mut self, sentence: &mut Sentence, found: &mut Found<Self>) -> Result<()> {
        let (origin, text) = (&sentence.origin, sentence.text_of(0..sentence.len()));
        let starts_with_heading = origin.index == 0 && origin.block.kind == BlockKind::Heading;
        found.findings.push(Surveyor {
            words: count_words(&text),

            first_heading: origin
                .block
                .headings
                .as_deref()
                .filter(|_| starts_with_heading)
                .map(String::from),
        });
        Ok(())
    }

    fn pass(
        &mut self,
        section: Section<Surveyor>,
        records: &mut Vec<DocumentSummary>,
    ) -> Result<()> {
        for sentence in section.findings {
            self.words += sentence.words;
            self.first_heading = self.first_heading.take().or(sentence.first_heading);
        }
        if !section.is_last {
            return Ok(());
        }
        let (seen, document) = (std::mem::take(self), &section.document);
        let status = match &document.loss {
            None => "read",
            Some(loss) if loss.is_skipped => "passed over",
            Some(_) if seen.words > 0 => "partly read",
            Some(_) => "unread",
        };
        let own = document.metadata.clone();
        records.push(DocumentSummary {
            doc: document.name.clone(),
            format: document.format.map(String::from),
            title: own.title.or(seen.first_heading),
            author: own.author,
            date: own.date,
            language: document
                .language
                .filter(|_| seen.words > 0)
                .map(String::from),
            pages: own.pages,
            words: seen.words,
            status: status.to_owned(),
            reason: document.loss.as_ref().map(|loss| loss.reason.clone()),
        });
        Ok(())
    }
}
