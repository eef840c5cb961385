//! The second step of reading: from documents to sentences.

use std::ops::Range;
use std::sync::Arc;

use super::part::{Part, Start};
use crate::document::{Block, Document};
use crate::error::Result;
use crate::formats::draft::Draft;
use crate::formats::escapes;
use crate::formats::file::{File, OnError};
use crate::formats::prose::{BLOCK_END, Prose};
use crate::formats::settings::Settings;
use crate::formats::syntax::Emit;
use crate::sentence::{Offset, Sentence};
use crate::text::Splitter;

/// What a person sees of some source, with its sentences and its blocks.
pub(super) struct Shown {
    /// None if that is the source itself.
    pub prose: Option<Prose>,
    pub sentences: Vec<Range<usize>>,
    /// Each with the byte at which it starts. Text that is in none is a paragraph.
    pub blocks: Vec<(usize, Block)>,
}

impl Shown {
    pub fn of_prose(prose: Prose, settings: &Settings) -> Shown {
        let sentences = Splitter::new(settings.spelling(), &prose.text, 0).collect();
        Shown {
            prose: Some(prose),
            sentences,
            blocks: Vec::new(),
        }
    }

    fn of_draft(draft: &Draft, file: &File) -> Shown {
        let settings = &file.settings;
        if let Some(markup) = settings.markup.filter(|_| !draft.fields.is_empty()) {
            let (mut prose, mut of_field) = (Prose::default(), Prose::default());
            for field in &draft.fields {
                markup().extract(&draft.text[field.clone()], true, &mut of_field);
                prose.append(&of_field, field.start);
            }
            return Shown::of_prose(prose, settings);
        }
        if !draft.fields.is_empty() && has_html(&draft.text) {
            file.warn("its texts seem to hold HTML, which `--markup html` takes off");
        }
        match escapes::strip(&draft.text) {
            Some(prose) => Shown::of_prose(prose, settings),
            None => Shown {
                prose: None,
                sentences: Splitter::new(settings.spelling(), &draft.text, 0).collect(),
                blocks: Vec::new(),
            },
        }
    }
}

/// Emits the sentences of a whole document, which starts at byte `position` of `part`.
pub(super) fn draft(
    draft: &mut Draft,
    part: &Part,
    position: usize,
    sentence: &mut Sentence,
    emit: Emit,
) -> Result<()> {
    let file = &part.file;
    let mut loss = None;
    for error in draft.losses.drain(..) {
        if file.on_error == OnError::Stop {
            return Err(error);
        }
        loss = loss.or(Some(file.lose(error.after_lines(part.start.lines))?));
    }
    let mut place = Offset::default();
    let pages = draft.pages.iter().map(|&(at, page)| {
        place = place.after(&draft.text[place.bytes..at]);
        (place.chars, page)
    });
    let document = Arc::new(Document {
        name: match (draft.id.take(), draft.number) {
            (Some(id), _) => id,
            (None, 0) => file.document.clone(),
            (None, number) => format!("{}:{}", file.document, part.start.count + number),
        },
        format: Some(part.format.name()),
        pages: pages.collect(),
        metadata: std::mem::take(&mut draft.metadata),
        kept: std::mem::take(&mut draft.kept),
        loss,
    });
    let shown = Shown::of_draft(draft, file);
    let piece = Piece {
        source: &draft.text,
        shown: &shown,
        document: &document,
        start: Start::default(),
        is_last: true,
    };
    piece.emit(&file.settings, sentence, &mut |sentence| {
        sentence.origin.position = position;
        emit(sentence)
    })
}

/// A document, or a stretch of one.
pub(super) struct Piece<'p> {
    pub source: &'p str,
    pub shown: &'p Shown,
    pub document: &'p Arc<Document>,
    /// Where it starts in its document, and whether it ends that.
    pub start: Start,
    pub is_last: bool,
}

impl Piece<'_> {
    fn text(&self) -> &str {
        self.shown
            .prose
            .as_ref()
            .map_or(self.source, |prose| &prose.text)
    }

    /// Emits its sentences. A document that has none gets one of no tokens.
    pub fn emit(&self, settings: &Settings, sentence: &mut Sentence, emit: Emit) -> Result<()> {
        let is_without_text =
            self.is_last && self.start.count == 0 && self.shown.sentences.is_empty();
        if settings.wants_whole_text || is_without_text {
            sentence.clear();
            sentence.origin.document = Some(self.document.clone());
            (sentence.origin.index, sentence.origin.position) = (self.start.count, 0);
            if !is_without_text {
                self.write_whole_text(&mut sentence.text);
            }
            return emit(sentence);
        }
        let (rules, text) = (settings.spelling(), self.text());
        let mut blocks = self.shown.blocks.iter().peekable();
        let (mut cursor, mut last_end) = (Offset::default(), 0);
        sentence.origin.block = Block::default();
        for (range, index) in self.shown.sentences.iter().zip(self.start.count..) {
            match &self.shown.prose {
                Some(prose) => {
                    rules.tokenize(&text[range.clone()], Offset::default(), sentence);
                    prose.locate(
                        sentence,
                        range.start,
                        self.source,
                        self.start.offset,
                        &mut cursor,
                    );
                }
                None => {
                    cursor = cursor.after(&text[cursor.bytes..range.start]);
                    rules.tokenize(&text[range.clone()], self.start.offset + cursor, sentence);
                }
            }
            let origin = &mut sentence.origin;
            while let Some((_, block)) = blocks.next_if(|block| block.0 <= range.start) {
                origin.block = block.clone();
            }
            text[last_end..range.start].clone_into(&mut origin.gap);
            origin.document = Some(self.document.clone());
            (origin.index, origin.position) = (index, cursor.bytes);
            last_end = range.end;
            emit(sentence)?;
        }
        Ok(())
    }

    /// Writes its text as `convert --to text` prints it, with a blank line before each document.
    fn write_whole_text(&self, out: &mut String) {
        let (is_first, sentences) = (self.start.is_first(), &self.shown.sentences);
        if is_first && !sentences.is_empty() {
            out.push('\n');
        }
        if let Some(prose) = &self.shown.prose
            && prose.text.contains(BLOCK_END)
        {
            for (number, block) in prose.blocks().enumerate() {
                let separator = if number > 0 || !is_first { "\n" } else { "" };
                out.extend([separator, &block, "\n"]);
            }
        } else if self.is_last {
            out.extend([self.text().trim_end(), "\n"]);
        } else {
            out.push_str(&self.text()[..sentences.last().map_or(0, |last| last.end)]);
        }
    }
}

/// Whether `text` holds a tag or an entity that is common in scraped text.
fn has_html(text: &str) -> bool {
    const SIGNS: [&str; 12] = [
        "<br", "<p>", "</p>", "</a>", "</b>", "</div>", "</span>", "</li>", "&amp;", "&quot;",
        "&nbsp;", "&#",
    ];
    let mut starts = memchr::memchr2_iter(b'<', b'&', text.as_bytes());
    starts.any(|at| {
        SIGNS.iter().any(|sign| {
            text.get(at..at + sign.len())
                .is_some_and(|found| found.eq_ignore_ascii_case(sign))
        })
    })
}
