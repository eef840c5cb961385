//! The second step of reading: from documents to sentences.

use crate::formats::Format;
use std::ops::Range;
use std::sync::Arc;

use super::attachments;
use super::part::{Part, Start};
use crate::document::{Block, BlockKind, Document};
use crate::error::Result;
use crate::formats::blocks::{self, Outline};
#[cfg(feature = "markup")]
use crate::formats::documents::html;
use crate::formats::draft::Draft;
use crate::formats::escapes;
use crate::formats::file::OnError;
use crate::formats::prose::{BLOCK_END, NewMarkup, Prose};
use crate::formats::settings::{FieldMarkup, Settings, Splitting};
use crate::formats::syntax::Emit;
use crate::sentence::{Offset, Sentence};

/// What a person sees of some source, with its sentences and its blocks.
pub(super) struct Shown {
    /// None if that is the source itself.
    pub prose: Option<Prose>,
    pub sentences: Vec<Range<usize>>,
    /// Each with the byte at which it starts. Text that is in none is a paragraph.
    pub blocks: Vec<(usize, Block)>,
    pub splitting: Splitting,
}

impl Shown {
    /// What is wanted of `prose`, which goes on from `outline`, and is split as any `earlier` text of its document was.
    pub fn of_prose(
        mut prose: Prose,
        outline: &mut Outline,
        earlier: Option<Splitting>,
        settings: &Settings,
    ) -> Shown {
        let blocks = blocks::extents(&prose.marks, prose.text.len());
        let blocks = blocks
            .map(|(block, style)| (block.start, outline.block(style, &prose.text[block])))
            .collect();
        prose.keep(|kind| settings.wants(kind));
        let splitting = earlier.unwrap_or_else(|| settings.splitting(&prose.text));
        let sentences = blocks::sentences(&prose.text, &prose.marks, &splitting.rules);
        Shown {
            prose: Some(prose),
            sentences,
            blocks,
            splitting,
        }
    }

    /// What the fields of a table's record show.
    fn of_fields(draft: &Draft, format: Format, settings: &Settings) -> Shown {
        if settings.skips_splitting && !draft.fields.is_empty() {
            return Shown {
                prose: None,
                sentences: std::iter::once(0..draft.text.len()).collect(),
                blocks: Vec::new(),
                splitting: settings.splitting(""),
            };
        }
        let markup = match settings.markup {
            FieldMarkup::Given(markup) => Some(markup),
            // Lines are no table.
            _ if format == Format::Lines => None,
            #[cfg(feature = "markup")]
            FieldMarkup::Detected if html::is_in(&draft.text) => Some(html::markup as _),
            _ => None,
        };
        let prose = markup.map(|markup: NewMarkup| {
            let (mut prose, mut of_field) = (Prose::default(), Prose::default());
            for field in &draft.fields {
                markup().extract(&draft.text[field.clone()], true, &mut of_field);
                prose.append(&of_field, field.start);
            }
            prose
        });
        if let Some(prose) = prose.or_else(|| escapes::strip(&draft.text)) {
            return Shown::of_prose(prose, &mut Outline::default(), None, settings);
        }
        let text = if settings.wants(BlockKind::Paragraph) {
            &draft.text
        } else {
            ""
        };
        let splitting = settings.splitting(text);
        Shown {
            prose: None,
            sentences: blocks::sentences(text, &[], &splitting.rules),
            blocks: Vec::new(),
            splitting,
        }
    }

    /// Joins the wanted blocks of `draft` into its text, and adds to `pages` the code points at which they change.
    fn of_blocks(draft: &mut Draft, settings: &Settings, pages: &mut Vec<(usize, usize)>) -> Shown {
        let (mut outline, mut marks, mut blocks) = (Outline::default(), Vec::new(), Vec::new());
        let mut place = Offset::default();
        for mut own in std::mem::take(&mut draft.blocks) {
            if let Some(prose) = escapes::strip(&own.text) {
                own.text = prose.text;
            }
            let block = outline.block(own.style, &own.text);
            if !settings.wants(block.kind) || own.text.trim().is_empty() {
                continue;
            }
            if !draft.text.is_empty() {
                draft.text.push_str("\n\n");
            }
            place = place.after(&draft.text[place.bytes..]);
            pages.extend(
                own.pages
                    .iter()
                    .filter_map(|&(at, page)| Some((place.after(own.text.get(..at)?).chars, page))),
            );
            marks.push((place.bytes, own.style));
            blocks.push((place.bytes, block));
            draft.text.push_str(&own.text);
        }
        let splitting = settings.splitting(&draft.text);
        Shown {
            prose: None,
            sentences: blocks::sentences(&draft.text, &marks, &splitting.rules),
            blocks,
            splitting,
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
    let mut pages = Vec::new();
    let shown = if draft.blocks.is_empty() {
        Shown::of_fields(draft, part.format, &file.settings)
    } else {
        Shown::of_blocks(draft, &file.settings, &mut pages)
    };
    let document = Arc::new(Document {
        name: match (draft.id.take(), draft.number) {
            (Some(id), _) => id,
            (None, 0) => file.document.clone(),
            (None, number) => format!("{}:{}", file.document, part.start.count + number),
        },
        format: Some(part.format.name()),
        language: shown.splitting.language,
        pages,
        metadata: std::mem::take(&mut draft.metadata),
        kept: if draft.kept.is_empty() {
            file.kept.clone()
        } else {
            std::mem::take(&mut draft.kept)
        },
        loss,
    });

    let piece = Piece {
        source: &draft.text,
        shown: &shown,
        document: &document,
        start: Start::default(),
        is_last: true,
    };
    let emit = &mut |sentence: &mut Sentence| {
        sentence.origin.position = position;
        emit(sentence)
    };
    piece.emit(&file.settings, sentence, emit)?;
    attachments::emit(
        std::mem::take(&mut draft.attachments),
        &document,
        file,
        sentence,
        emit,
    )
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
        let text = self.text();
        let tokenize = |source: &str, origin: Offset, sentence: &mut Sentence| {
            if settings.skips_tokens {
                sentence.set_one_token(source, origin)
            } else {
                self.shown
                    .splitting
                    .rules
                    .tokenize(source, origin, sentence)
            }
        };
        let mut blocks = self.shown.blocks.iter().peekable();
        let (mut cursor, mut last_end) = (Offset::default(), 0);
        sentence.origin.block = Block::default();
        for (range, index) in self.shown.sentences.iter().zip(self.start.count..) {
            match &self.shown.prose {
                Some(prose) => {
                    tokenize(&text[range.clone()], Offset::default(), sentence);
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
                    tokenize(&text[range.clone()], self.start.offset + cursor, sentence);
                }
            }
            let origin = &mut sentence.origin;
            while let Some((_, block)) = blocks.next_if(|block| block.0 <= range.start) {
                origin.block = block.clone();
            }
            text[last_end..range.start].clone_into(&mut origin.gap);
            let is_row = origin.block.kind == BlockKind::Row;
            origin.empty_cells = if is_row {
                empty_cells(&text[range.end..])
            } else {
                0
            };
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
            for (number, (_, block)) in prose.blocks().enumerate() {
                let separator = if number > 0 || !is_first { "\n" } else { "" };
                out.extend([separator, &block, "\n"]);
            }
        } else if self.is_last {
            let text = if self.shown.blocks.is_empty() {
                self.text().trim_end()
            } else {
                self.text().trim_end_matches('\n')
            };
            out.extend([text, "\n"]);
        } else {
            out.push_str(&self.text()[..sentences.last().map_or(0, |last| last.end)]);
        }
    }
}

/// How many empty cells end a row, given the text `after` one of its sentences.
fn empty_cells(after: &str) -> usize {
    let blanks = &after[..after.len() - after.trim_start_matches([' ', '\t', '\u{2028}']).len()];
    let ends_row = after[blanks.len()..]
        .chars()
        .next()
        .is_none_or(char::is_whitespace);
    if ends_row {
        blanks.matches('\t').count()
    } else {
        0
    }
}
