//! The prose of Markdown: CommonMark, with tables, footnotes, task lists and front matter.

use std::ops::Range;

use pulldown_cmark::{BrokenLink, Event, Options, Parser, Tag, TagEnd};

use super::Prose;
use super::html::Page;

const OPTIONS: Options = Options::ENABLE_TABLES
    .union(Options::ENABLE_OLD_FOOTNOTES)
    .union(Options::ENABLE_STRIKETHROUGH)
    .union(Options::ENABLE_TASKLISTS)
    .union(Options::ENABLE_HEADING_ATTRIBUTES);

pub(super) fn extract(source: &str, is_first: bool, is_last: bool, prose: &mut Prose) -> usize {
    prose.clear();
    // The parser needs a line feed in every line end. One in place of a lone return moves nothing.
    let is_lone = |at: usize| {
        source
            .as_bytes()
            .get(at + 1)
            .map_or(is_last, |&next| next != b'\n')
    };
    let mut mended = std::borrow::Cow::from(source);
    for at in memchr::memchr_iter(b'\r', source.as_bytes()).filter(|&at| is_lone(at)) {
        mended.to_mut().replace_range(at..=at, "\n");
    }
    let source = &*mended;
    let whole = if is_last {
        source
    } else {
        &source[..source.rfind('\n').map_or(0, |at| at + 1)]
    };
    let start = match if is_first {
        front_matter(whole)
    } else {
        Some(0)
    } {
        Some(length) => length,
        None if is_last => 0,
        None => return 0,
    };
    // A link's definition may be in another block, so every reference counts as defined.
    let defined = |_: BrokenLink| Some(("".into(), "".into()));
    let events = Parser::new_with_broken_link_callback(&whole[start..], OPTIONS, Some(defined))
        .into_offset_iter();
    let mut reading = Reading {
        source,
        prose,
        page: Page::default(),
        depth: 0,
        hidden: 0,
        last_block: (0, 0),
    };
    for (event, range) in events {
        reading.add(event, start + range.start..start + range.end);
    }
    if is_last {
        return source.len();
    }
    let (end, length) = reading.last_block;
    prose.truncate(length);
    end
}

/// The length of the settings between `---` or `+++` lines that start `source`; `None` if they do not end.
fn front_matter(source: &str) -> Option<usize> {
    let mut lines = source.split_inclusive('\n');
    let fence = lines.next().unwrap_or("").trim_end();
    if !matches!(fence, "---" | "+++") || !lines.clone().next()?.contains([':', '=', '#']) {
        return Some(0);
    }
    let last = lines.find(|line| line.trim_end() == fence || line.trim_end() == "...")?;
    Some(crate::error::offset_in(source, last) + last.len())
}

struct Reading<'a> {
    source: &'a str,
    prose: &'a mut Prose,
    page: Page,
    /// How many elements are open, and how many of them are no prose.
    depth: usize,
    hidden: usize,
    /// Where the line of the last outermost block starts, and the length of the prose before it.
    last_block: (usize, usize),
}

impl Reading<'_> {
    fn add(&mut self, event: Event, range: Range<usize>) {
        match event {
            Event::Start(tag) => {
                if self.depth == 0 {
                    // An element that is left open hides no more than its own block.
                    self.page = Page::default();
                    let line = self.source[..range.start]
                        .rfind(['\n', '\r'])
                        .map_or(0, |at| at + 1);
                    self.last_block = (line, self.prose.text.len());
                }
                self.depth += 1;
                self.start(&tag, range);
            }
            Event::End(tag) => {
                self.depth -= 1;
                self.end(tag, range);
            }
            _ if self.hidden > 0 => {}
            Event::InlineHtml(_) => self.page.read(self.source, range, self.prose),
            Event::Text(text) | Event::Code(text) if !self.page.is_hidden() => {
                self.text(&text, range)
            }
            Event::SoftBreak => self.prose.space(),
            Event::HardBreak | Event::Rule => self.prose.end_block(),
            _ => {}
        }
    }

    fn start(&mut self, tag: &Tag, range: Range<usize>) {
        match tag {
            Tag::Image { .. } => self.hidden += 1,
            Tag::CodeBlock(_) => {
                self.hidden += 1;
                self.prose.end_block();
            }
            Tag::HtmlBlock => {
                self.prose.end_block();
                self.html_block(range);
            }
            Tag::Link { .. } if self.is_no_link(&range) => {
                if self.hidden == 0 {
                    self.prose.copy(self.source, range);
                }
                self.hidden += 1;
            }
            Tag::Emphasis | Tag::Strong | Tag::Strikethrough | Tag::Link { .. } => {}
            _ => self.prose.end_block(),
        }
    }

    fn end(&mut self, tag: TagEnd, range: Range<usize>) {
        match tag {
            TagEnd::Image | TagEnd::CodeBlock => self.hidden -= 1,
            TagEnd::Link if self.is_no_link(&range) => self.hidden -= 1,
            TagEnd::Emphasis | TagEnd::Strong | TagEnd::Strikethrough | TagEnd::Link => {}
            _ => self.prose.end_block(),
        }
    }

    /// Whether square brackets are plainly an index or a citation, as in `a[i]` and `[12][13]`.
    fn is_no_link(&self, range: &Range<usize>) -> bool {
        let written = &self.source[range.clone()];
        let is_attached =
            self.source[..range.start].ends_with(|c: char| c.is_alphanumeric() || c == '.');
        written.ends_with(']')
            && !written.ends_with("[]")
            && (is_attached || !written.contains(char::is_alphabetic))
    }

    /// Inside a quotation, the lines of a block start with marks that are no part of it.
    fn html_block(&mut self, range: Range<usize>) {
        if self.depth == 1 {
            return self.page.read(self.source, range, self.prose);
        }
        for line in self.source[range].split_inclusive('\n') {
            let line = line.trim_start_matches(['>', ' ']);
            let start = crate::error::offset_in(self.source, line);
            self.page
                .read(self.source, start..start + line.len(), self.prose);
        }
    }

    fn text(&mut self, text: &str, range: Range<usize>) {
        let written = &self.source[range.clone()];
        let is_entity = written.starts_with('&') && written != text;
        match written.find(text).filter(|_| !is_entity) {
            Some(at) => self
                .prose
                .copy(self.source, range.start + at..range.start + at + text.len()),
            // Code that is wrapped over lines is found word by word.
            None if !is_entity && text.contains(' ') => {
                let mut at = range.start;
                for word in text.split_ascii_whitespace() {
                    let Some(found) = self.source[at..range.end].find(word) else {
                        continue;
                    };
                    if at > range.start {
                        self.prose.space();
                    }
                    self.prose
                        .copy(self.source, at + found..at + found + word.len());
                    at += found + word.len();
                }
            }
            None if range.is_empty() => {}
            None => self.prose.substitute(text, range),
        }
    }
}
