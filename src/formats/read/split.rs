//! The second step of reading: from documents to sentences.

use std::ops::Range;
use std::sync::Arc;

use super::Reader;
use crate::error::Result;
use crate::formats::document::Document;
use crate::formats::escapes;
use crate::formats::file::File;
use crate::formats::prose::{BLOCK_END, Prose};
use crate::formats::syntax::Emit;
use crate::sentence::{About, Offset, Sentence};
use crate::text::Splitter;

/// A document, or a part of one.
pub(super) struct Piece<'p> {
    pub source: &'p str,
    /// What a reader sees of the source, if that differs from it.
    pub prose: Option<&'p Prose>,
    /// Where it starts in its document, and whether it ends that.
    pub origin: Offset,
    pub is_last: bool,
}

pub(super) struct Splitting<'s> {
    pub file: &'s File,
    reader: &'s Reader,
    sentence: &'s mut Sentence,
    prose: Prose,
}

impl<'s> Splitting<'s> {
    pub fn new(file: &'s File, reader: &'s Reader, sentence: &'s mut Sentence) -> Splitting<'s> {
        Splitting {
            file,
            reader,
            sentence,

            prose: Prose::default(),
        }
    }

    /// Emits the sentences of a whole document: one at `position` in a block that has so many records `before` it.
    pub fn document(
        &mut self,
        document: &Document,
        before: usize,
        position: usize,
        emit: Emit,
    ) -> Result<()> {
        let name = match (&document.id, document.number) {
            (Some(id), _) => id.clone(),
            (None, 0) => self.file.document.clone(),
            (None, number) => format!("{}:{}", self.file.document, before + number),
        };
        let mut prose = std::mem::take(&mut self.prose);
        let shown = self.take_markup_off(document, &mut prose).then_some(&prose);
        let text = shown.map_or(&document.text, |prose| &prose.text);
        let ranges = Vec::from_iter(Splitter::new(self.reader.spelling(), text, 0));
        let piece = Piece {
            source: &document.text,
            prose: shown,
            origin: Offset::default(),
            is_last: true,
        };
        let about = about(document);
        let mut index = 0;
        self.piece(&piece, &ranges, &mut |sentence| {
            sentence.set_document(&name, index);
            sentence.origin.about.clone_from(&about);
            sentence.origin.position = position;
            index += 1;
            emit(sentence)
        })?;
        self.prose = prose;
        Ok(())
    }

    /// Sets `prose` to what a reader sees of `document`, or returns false if that is its text.
    fn take_markup_off(&self, document: &Document, prose: &mut Prose) -> bool {
        let Some(markup) = self
            .file
            .settings
            .markup
            .filter(|_| !document.fields.is_empty())
        else {
            if !document.fields.is_empty() && has_html(&document.text) {
                self.file
                    .note("its texts seem to hold HTML, which `--markup html` takes off");
            }
            return escapes::strip(&document.text, prose);
        };
        prose.clear();
        let mut part = Prose::default();
        for field in &document.fields {
            markup().extract(&document.text[field.clone()], true, &mut part);
            prose.append(&part, field.start);
        }
        true
    }

    /// Emits the sentences that lie at `ranges` of what a reader sees of `piece`.
    pub fn piece(&mut self, piece: &Piece, ranges: &[Range<usize>], emit: Emit) -> Result<()> {
        if self.reader.wants_whole_text {
            self.whole_text(piece, ranges);
            return emit(self.sentence);
        }
        let spelling = self.reader.spelling();
        let mut cursor = Offset::default();
        for range in ranges {
            match piece.prose {
                None => {
                    cursor = cursor.after(&piece.source[cursor.bytes..range.start]);
                    spelling.tokenize(
                        &piece.source[range.clone()],
                        piece.origin + cursor,
                        self.sentence,
                    );
                }
                Some(prose) => {
                    spelling.tokenize(&prose.text[range.clone()], Offset::default(), self.sentence);
                    prose.locate(
                        self.sentence,
                        range.start,
                        piece.source,
                        piece.origin,
                        &mut cursor,
                    );
                }
            }
            self.sentence.origin.position = cursor.bytes;
            emit(self.sentence)?;
        }
        Ok(())
    }

    /// Makes a sentence of no tokens, which holds the text of `piece` and a blank line before each document.
    fn whole_text(&mut self, piece: &Piece, ranges: &[Range<usize>]) {
        self.sentence.clear();
        self.sentence.origin.position = 0;
        let text = &mut self.sentence.text;
        text.extend((piece.origin.bytes == 0 && !ranges.is_empty()).then_some('\n'));
        match piece.prose {
            Some(prose) if prose.text.contains(BLOCK_END) => {
                for (at, block) in prose.blocks().enumerate() {
                    text.extend((at > 0 || piece.origin.bytes > 0).then_some('\n'));
                    text.extend([&block, "\n"]);
                }
                return;
            }
            Some(prose) if !piece.is_last => {
                text.push_str(&prose.text[..ranges.last().map_or(0, |last| last.end)])
            }
            Some(prose) => text.push_str(&prose.text),
            None if piece.is_last => text.push_str(piece.source.trim_end()),
            None => text.push_str(piece.source),
        }
        let has_text = piece.origin.bytes > 0 || !text.is_empty();
        text.extend((piece.is_last && has_text && !text.ends_with('\n')).then_some('\n'));
    }
}

/// What the sentences of `document` must carry to their records, if anything.
fn about(document: &Document) -> Option<Arc<About>> {
    let mut start = Offset::default();
    let pages = document.pages.iter().map(|&(at, page)| {
        start = start.after(&document.text[start.bytes..at]);
        (start.chars, page)
    });
    let is_wanted = !document.kept.is_empty() || !document.pages.is_empty();
    is_wanted.then(|| {
        Arc::new(About {
            kept: document.kept.clone(),
            pages: pages.collect(),
        })
    })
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
