//! Passages: whole sentences under one heading, as a search index takes them.

use std::ops::Range;
use std::sync::Arc;

use super::Command;
use super::job::Job;
use crate::document::{Block, BlockKind, Document};
use crate::driver::{Extractor, Found, Section};
use crate::error::{Error, Result};
use crate::formats::Input;
use crate::formats::records::{Columns, Output, record};
use crate::options::options;
use crate::sentence::Sentence;
use crate::text::has_blank_line;
use crate::text::on_one_line;
use crate::text::{count_words, runs_on};

options! {
    /// The command `passages`.
    pub struct PassageOptions {
        /// The most words in a passage, unless one sentence or one row of a table is longer
        words: usize = 200,
        /// Make each sentence a passage
        sentences: bool,
    }
}

record! {
    /// Whole sentences of one kind of block, under one heading.
    pub struct Passage {
        /// The name of its document.
        doc: String,
        /// Its index there.
        passage: usize,
        /// Its text without markup. A blank line parts its blocks, and a tab the cells of a row.
        text: String,
        /// The headings above it, with ` > ` between them.
        heading: Option<String>,
        /// The kind of its blocks, such as `paragraph`.
        kind: String,
        /// Where it starts, in code points, if the document is raw text.
        start: Option<usize> as Offset => minor,
        /// Where it ends.
        end: Option<usize> as Offset => minor,
        /// The page or the slide on which it starts, from 1.
        page: Option<usize>,
    }
}

impl Command for PassageOptions {
    type Record = Passage;
    const NAME: &str = "passages";
    const SUMMARY: &str = "Cut documents into passages, each with its heading and page";
    const EXAMPLES: &str = "chunkfst passages manuals/ --words 120 -o passages.jsonl\n\
        chunkfst passages report.pdf --sentences --blocks all";

    fn run(&self, job: &Job, inputs: Vec<Input>, output: &mut Output) -> Result<()> {
        if self.words == 0 {
            return Err(Error::usage("at least 1 for `--words`", 0));
        }
        let mut job = job.clone();
        (
            job.reader.settings.skips_tokens,
            job.reader.settings.shows_kinds,
        ) = (true, true);
        let cutter = |_| {
            Ok(PassageCutter {
                options: self,
                open: Vec::new(),
                words: 0,
                count: 0,
            })
        };
        job.list(inputs, &cutter, Columns::all(), output)?;
        output.finish("Passages")
    }
}

/// A sentence, with its place among the blocks.
struct Piece {
    text: String,
    words: usize,
    place: Option<Range<usize>>,
    block: Block,
    starts_block: bool,
    /// In a row, how many tabs lie before it, and after it if it is the last.
    tabs: (usize, usize),
}

struct PassageCutter<'o> {
    options: &'o PassageOptions,
    /// The sentences that are in no passage yet, and their words.
    open: Vec<Piece>,
    words: usize,
    /// The passages of the document so far.
    count: usize,
}

impl Extractor for PassageCutter<'_> {
    type Record = Passage;
    type Finding = Piece;
    const HAS_PASS: bool = true;

    fn sentence(&mut self, sentence: &mut Sentence, found: &mut Found<Self>) -> Result<()> {
        let (origin, written) = (&sentence.origin, sentence.text_of(0..sentence.len()));
        // Line separators lie inside a row.
        let starts_block = origin.index == 0 || origin.gap.split('\u{2028}').any(has_blank_line);
        let text = if origin.block.kind == BlockKind::Code {
            written.into_owned()
        } else {
            on_one_line(&written).into_owned()
        };
        let own_gap = origin
            .gap
            .rsplit(['\n', '\u{2029}'])
            .next()
            .filter(|_| starts_block)
            .unwrap_or(&origin.gap);
        let tabs_before = if origin.block.kind == BlockKind::Row {
            own_gap.matches('\t').count()
        } else {
            0
        };
        found.findings.push(Piece {
            words: count_words(&text),
            text,
            place: sentence.characters_of(0..sentence.len()),
            block: origin.block.clone(),
            starts_block,
            tabs: (tabs_before, origin.empty_cells),
        });
        Ok(())
    }

    fn pass(&mut self, section: Section<Piece>, records: &mut Vec<Passage>) -> Result<()> {
        for piece in section.findings {
            while let Some(count) = self.cut_before(&piece) {
                records.push(self.take(count, &section.document));
            }
            self.words += piece.words;
            self.open.push(piece);
        }
        if section.is_last {
            if !self.open.is_empty() {
                records.push(self.take(self.open.len(), &section.document));
            }
            self.count = 0;
        }
        Ok(())
    }
}

impl PassageCutter<'_> {
    /// How many of the open sentences must become a passage before `next` can join the rest.
    fn cut_before(&self, next: &Piece) -> Option<usize> {
        let last = &self.open.last()?.block;
        let is_new_heading = next.starts_block && next.block.kind == BlockKind::Heading;
        // Two sections may have the same heading, but they do not share it.
        let is_same_section = last.headings.as_ref().map(Arc::as_ptr)
            == next.block.headings.as_ref().map(Arc::as_ptr);
        if self.options.sentences
            || is_new_heading
            || last.kind != next.block.kind
            || !is_same_section
        {
            return Some(self.open.len());
        }
        if self.words + next.words <= self.options.words {
            return None;
        }
        let block_start = if next.starts_block {
            Some(self.open.len())
        } else {
            self.open.iter().rposition(|piece| piece.starts_block)
        };
        let inside_block = (last.kind != BlockKind::Row).then_some(self.open.len());
        block_start.filter(|&count| count > 0).or(inside_block)
    }

    /// Makes a passage of the first `count` open sentences.
    fn take(&mut self, count: usize, document: &Document) -> Passage {
        let (first, last) = (&self.open[0], &self.open[count - 1]);
        let start = first.place.as_ref().map(|place| place.start);
        let mut passage = Passage {
            doc: document.name.clone(),
            passage: self.count,
            text: String::with_capacity(
                self.open[..count]
                    .iter()
                    .map(|piece| piece.text.len() + 2)
                    .sum(),
            ),
            heading: first.block.headings.as_deref().map(String::from),
            kind: first.block.kind.name().to_owned(),
            start,
            end: last.place.as_ref().map(|place| place.end),
            page: start.and_then(|start| document.page_of(start)),
        };
        let keeps_tabs = usize::from(!self.options.sentences);
        for piece in self.open.drain(..count) {
            passage.text.push_str(match piece.block.kind {
                _ if passage.text.is_empty() => "",
                BlockKind::Row if piece.starts_block => "\n",
                _ if piece.starts_block => "\n\n",
                BlockKind::Code => "\n",
                _ if piece.tabs.0 > 0 || runs_on(&passage.text, &piece.text) => "",
                _ => " ",
            });
            passage
                .text
                .extend(std::iter::repeat_n('\t', keeps_tabs * piece.tabs.0));
            passage.text.push_str(&piece.text);
            passage
                .text
                .extend(std::iter::repeat_n('\t', keeps_tabs * piece.tabs.1));
            self.words -= piece.words;
        }
        self.count += 1;
        passage
    }
}
