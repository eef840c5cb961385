//! A part: whole sentences or records of one input, which any thread can parse.

use std::ops::Range;
use std::sync::Arc;

use super::guard;
use super::language_check::LanguageCheck;
use super::split::{self, Piece, Shown};
use crate::document::Document;
use crate::error::{Error, Result};
use crate::formats::Format;
use crate::formats::draft::Draft;
use crate::formats::file::File;
use crate::formats::syntax::{Binary, Corpus, CorpusPart, Emit, RecordReader};
use crate::sentence::{Offset, Sentence};

/// The parts of one input, in order.
pub(crate) type Parts<'a> = Box<dyn Iterator<Item = Result<Part>> + Send + 'a>;

pub(crate) struct Part {
    pub(super) file: Arc<File>,
    pub(super) format: Format,
    pub(super) start: Start,
    /// Whether it ends its file.
    pub is_last: bool,
    pub(super) text: String,
    pub(super) content: Content,
}

pub(super) enum Content {
    /// A piece of one document, whose sentences were found as it was cut.
    Prose(Arc<Document>, Shown),
    /// Where each record of a table lies in the text.
    Records(Vec<Range<usize>>, Arc<dyn RecordReader>),
    Corpus(Arc<Document>, Arc<dyn Corpus>),
    Binary(Vec<u8>, &'static Binary),
}

/// Where a part starts in its file.
#[derive(Clone, Copy, Default)]
pub(super) struct Start {
    pub lines: u64,
    pub offset: Offset,
    /// The sentences before it, or the records if the file has those.
    pub count: usize,
}

impl Start {
    pub fn is_first(&self) -> bool {
        self.offset.bytes == 0
    }
}

pub(super) fn count_lines(text: &str) -> u64 {
    memchr::memchr_iter(b'\n', text.as_bytes()).count() as u64
}

impl Part {
    pub fn size(&self) -> usize {
        match &self.content {
            Content::Binary(bytes, _) => bytes.len(),
            _ => self.text.len(),
        }
    }

    /// Whether no document runs from it into another part.
    pub fn holds_whole_documents(&self) -> bool {
        (self.start.is_first() && self.is_last)
            || matches!(self.content, Content::Records(..) | Content::Binary(..))
    }

    /// Whether it is of a corpus that the user named, in which a fault ends any run.
    pub fn is_of_named_corpus(&self) -> bool {
        matches!(self.content, Content::Corpus(..)) && !self.file.is_found
    }

    /// The number of its sentences, or of its records.
    pub(super) fn count(&self) -> usize {
        match &self.content {
            Content::Prose(_, shown) => shown.sentences.len(),
            Content::Records(records, _) => records.len(),
            Content::Corpus(document, corpus) if !self.file.settings.skip_indices => {
                let mut count = 0;
                // A fault is reported when the part is parsed again, after the sentences before it.
                let _ =
                    self.parse_corpus(document, &**corpus, &mut Sentence::new(), &mut |sentence| {
                        count += usize::from(!sentence.is_empty());
                        Ok(())
                    });
                count
            }
            _ => 0,
        }
    }

    /// Fills `sentence` with each of its sentences in turn, and hands that to `emit`. One with no tokens stands for a
    /// document with no text, or for lines between sentences that output keeps.
    pub fn parse(mut self, sentence: &mut Sentence, emit: Emit) -> Result<()> {
        let bytes = match &mut self.content {
            Content::Binary(bytes, _) => std::mem::take(bytes),
            _ => Vec::new(),
        };
        let (file, start) = (&self.file, self.start);
        let mut has_text = false;
        let mut language = LanguageCheck::new(file, start.is_first());
        let emit = &mut |sentence: &mut Sentence| {
            has_text = has_text || !sentence.text.trim().is_empty();
            language.add(sentence);
            let emitted = self.convert(sentence).and_then(|()| emit(sentence));
            emitted.map_err(|error| {
                error.at_line(count_lines(&self.text[..sentence.origin.position]) + 1)
            })
        };
        let parsed = match &self.content {
            Content::Prose(document, shown) => {
                let piece = Piece {
                    source: &self.text,
                    shown,
                    document,
                    start,
                    is_last: self.is_last,
                };
                piece.emit(&file.settings, sentence, emit)
            }
            Content::Records(records, reader) => {
                self.parse_records(records, &**reader, sentence, emit)
            }
            Content::Corpus(document, corpus) => {
                self.parse_corpus(document, &**corpus, sentence, emit)
            }
            Content::Binary(_, binary) => guard::drafts(binary, bytes, file).and_then(|drafts| {
                drafts
                    .into_iter()
                    .try_for_each(|mut draft| split::draft(&mut draft, &self, 0, sentence, emit))
            }),
        };
        language.finish();
        if has_text || (parsed.is_ok() && !file.report.has_lost(file.number)) {
            file.report.has_read(file.number, has_text);
        }
        parsed.map_err(|error| error.after_lines(start.lines).in_file(&file.name))
    }

    /// Renames the tags of `sentence` and derives its chunks, if that was asked for.
    fn convert(&self, sentence: &mut Sentence) -> Result<()> {
        let settings = &self.file.settings;
        if let Some(map) = &settings.tag_map {
            map.apply(sentence);
        }
        match &settings.dependencies {
            Some(table) => table.apply(sentence),
            None => Ok(()),
        }
    }

    fn parse_corpus(
        &self,
        document: &Arc<Document>,
        corpus: &dyn Corpus,
        sentence: &mut Sentence,
        emit: Emit,
    ) -> Result<()> {
        let mut index = self.start.count;
        let part = CorpusPart {
            text: &self.text,
            starts_file: self.start.is_first(),
            file: &self.file,
            sentence,
        };
        corpus.parse(part, &mut |sentence| {
            sentence.origin.document = Some(document.clone());
            sentence.origin.index = index;
            sentence.origin.block = Default::default();
            "\n".clone_into(&mut sentence.origin.gap);
            index += usize::from(!sentence.is_empty());
            emit(sentence)
        })
    }

    /// A record that is broken is lost alone.
    fn parse_records(
        &self,
        records: &[Range<usize>],
        reader: &dyn RecordReader,
        sentence: &mut Sentence,
        emit: Emit,
    ) -> Result<()> {
        let mut draft = Draft::default();
        // A place in the text, and the lines before it.
        let (mut counted, mut lines) = (0, 0);
        for (number, record) in (1..).zip(records) {
            draft.start_record(number);
            if let Err(error) = reader.read(&self.text[record.clone()], &self.file, &mut draft) {
                lines += count_lines(&self.text[counted..record.start]);
                counted = record.start;
                draft.start_record(number);
                draft.losses.push(Error::after_lines(error, lines));
            }
            split::draft(&mut draft, self, record.start, sentence, emit)?;
        }
        Ok(())
    }
}
