//! The prose of Markdown: CommonMark, with tables, task lists, formulas and the [`extensions`] of site generators.

mod extensions;

use crate::document::BlockKind;
use crate::formats::blocks::Style;
use std::collections::VecDeque;
use std::ops::Range;

use hashbrown::HashMap;
use pulldown_cmark::{BrokenLink, Event, Options, Parser, Tag, TagEnd};

use super::html::Page;
use crate::formats::prose::{Markup, Prose};
use crate::formats::syntax::{Declaration, Syntax};
use extensions::FILLER;

pub(in crate::formats) const FORMAT: Declaration =
    Declaration::text(&["md", "markdown", "mdx", "rmd", "qmd"], |_, _| {
        Ok(Syntax::Markup(markup()))
    })
    .why_empty("code is left out, and `--blocks all` reads it");

const OPTIONS: Options = Options::ENABLE_TABLES
    .union(Options::ENABLE_STRIKETHROUGH)
    .union(Options::ENABLE_TASKLISTS)
    .union(Options::ENABLE_MATH);

pub(in crate::formats) fn markup() -> Box<dyn Markup> {
    Box::new(Markdown { is_at_start: true })
}

struct Markdown {
    is_at_start: bool,
}

impl Markup for Markdown {
    fn extract(&mut self, source: &str, is_last: bool, prose: &mut Prose) -> usize {
        prose.clear();
        let mut source = with_plain_spaces(source, is_last);
        if !is_last {
            source.truncate(source.rfind('\n').map_or(0, |at| at + 1));
        }
        let start = match self.is_at_start.then(|| extensions::front_matter(&source)) {
            Some(None) if !is_last => return 0,
            length => length.flatten().unwrap_or(0),
        };
        let mut code = Vec::new();
        let plain = " ".repeat(start) + &extensions::overwrite(&source[start..], &mut code);
        // A link's definition may be in another block, so every reference counts as defined.
        let defined = |_: BrokenLink| Some(("".into(), "".into()));
        let events = Parser::new_with_broken_link_callback(&plain[start..], OPTIONS, Some(defined));
        let mut reading = Reading {
            source: &plain,
            written: &source,
            prose,
            page: Page::default(),
            end_tags: HashMap::new(),
            code: code
                .iter()
                .map(|code| start + code.start..start + code.end)
                .collect(),
            styles: Vec::new(),
            cells: Vec::new(),
            hidden: 0,
            last_block: (0, 0),
        };
        for (event, range) in events.into_offset_iter() {
            reading.add(event, start + range.start..start + range.end);
        }
        if is_last {
            reading.add_code_before(source.len());
            return source.len();
        }
        let (end, length) = reading.last_block;
        prose.truncate(length);
        self.is_at_start &= end == 0;
        end
    }
}

/// `source` with a line feed in place of each lone return, and plain spaces after a `#`, which the parser needs and which moves nothing.
fn with_plain_spaces(source: &str, is_last: bool) -> String {
    // Many keyboards give a no-break space if the key for `#` is still down.
    let mut mended = source.replace("#\u{a0}", "#  ");
    for at in memchr::memchr_iter(b'\r', source.as_bytes()) {
        if source
            .as_bytes()
            .get(at + 1)
            .map_or(is_last, |&next| next != b'\n')
        {
            mended.replace_range(at..=at, "\n");
        }
    }
    mended
}

struct Reading<'a> {
    /// The text that is parsed, and the same before its extensions were overwritten.
    source: &'a str,
    written: &'a str,
    prose: &'a mut Prose,
    page: Page,
    /// By name, where the last end tag of the outermost block lies.
    end_tags: HashMap<String, usize>,
    /// The fenced code that is still to come.
    code: VecDeque<Range<usize>>,
    /// The style in each open element, and where the cells of a table's row start.
    styles: Vec<Style>,
    cells: Vec<usize>,
    /// How many of the open elements are no prose.
    hidden: usize,
    /// Where the line of the last outermost block starts, and the length of the prose before it.
    last_block: (usize, usize),
}

impl Reading<'_> {
    fn add(&mut self, event: Event, range: Range<usize>) {
        if !matches!(event, Event::End(_)) {
            self.add_code_before(range.start);
        }
        match event {
            Event::Start(tag) => {
                if self.styles.is_empty() {
                    self.start_outermost(&range);
                }
                self.styles.push(self.style_in(&tag, &range));
                self.page.outer_style = self.style();
                self.start(&tag, range);
            }
            Event::End(tag) => {
                self.styles.pop();
                self.page.outer_style = self.style();
                self.end(tag, range);
            }
            _ if self.hidden > 0 => {}
            Event::InlineHtml(_) => self.inline_html(range),
            Event::InlineMath(_) if self.has_dollars(&range) => self.copy(range),
            Event::InlineMath(_) | Event::DisplayMath(_) => self.prose.space(),
            Event::Text(text) | Event::Code(text) if !self.page.is_hidden() => {
                self.text(&text, range)
            }
            Event::SoftBreak => self.prose.line_break(),
            Event::HardBreak | Event::Rule => self.prose.end_block(),
            _ => {}
        }
    }

    fn style(&self) -> Style {
        self.styles.last().copied().unwrap_or_default()
    }

    fn style_in(&self, tag: &Tag, range: &Range<usize>) -> Style {
        let own = match tag {
            Tag::Heading { level, .. } => Style::heading(*level as u8),
            Tag::Item => Style::of(BlockKind::Item),
            Tag::CodeBlock(_) => Style::of(BlockKind::Code),
            Tag::Paragraph
                if self.written[range.start..].starts_with("[^")
                    && self.source[range.start..].starts_with(FILLER) =>
            {
                Style::of(BlockKind::Footnote)
            }
            _ => return self.style(),
        };
        own.inside(self.style())
    }

    fn add_code_before(&mut self, place: usize) {
        while self.code.front().is_some_and(|code| code.start <= place)
            && let Some(code) = self.code.pop_front()
        {
            self.prose.end_block();
            self.prose.style = Style::of(BlockKind::Code);
            self.prose.copy(self.written, code);
            self.prose.end_block();
        }
    }

    /// Whether what seems a formula lies between two sums, as in `$5-$10` and `$5 here and 7$ there`.
    fn has_dollars(&self, range: &Range<usize>) -> bool {
        let inner = &self.source[range.start + 1..range.end - 1];
        let has_words = inner
            .split(' ')
            .any(|word| word.len() > 1 && word.chars().all(char::is_alphabetic));
        let starts_sum = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
        starts_sum(&self.source[range.end..])
            || (starts_sum(inner) && has_words && !inner.contains(['\\', '^', '_', '=']))
    }

    fn start_outermost(&mut self, range: &Range<usize>) {
        // An element that is left open hides no more than its own block.
        self.page = Page::default();
        self.end_tags.clear();
        for (at, _) in self.source[range.clone()].match_indices("</") {
            let name = tag_name(&self.source[range.start + at + 2..]);
            self.end_tags
                .insert(name.to_ascii_lowercase(), range.start + at);
        }
        // Nothing is open at a block that is not indented, so reading can start afresh there.
        let line = self.source[..range.start]
            .rfind(['\n', '\r'])
            .map_or(0, |at| at + 1);
        if !self.written[line..].starts_with([' ', '\t']) {
            self.last_block = (line, self.prose.text.len());
        }
    }

    fn html(&mut self, range: Range<usize>) {
        let start = range.start;
        let ends_later = |name: &str| self.end_tags.get(name).is_some_and(|&at| at > start);
        self.page
            .read_embedded(self.source, range, ends_later, self.prose);
    }

    /// A bare tag that stands as a word and never ends is one that the text speaks of, as in `the <select> element`.
    fn inline_html(&mut self, range: Range<usize>) {
        let name = tag_name(&self.source[range.start + 1..range.end]);
        let is_word = name.len() + 2 == range.len() && self.source[..range.start].ends_with(' ');
        if is_word
            && !matches!(name, "br" | "wbr")
            && !self.end_tags.contains_key(&name.to_ascii_lowercase())
        {
            return self.copy(range.start + 1..range.end - 1);
        }
        self.html(range);
    }

    /// Adds `range` of the source, without what was overwritten.
    fn copy(&mut self, range: Range<usize>) {
        self.prose.style = self.page.style();
        for run in self.source[range].split(FILLER) {
            let start = crate::error::offset_in(self.source, run);
            self.prose.copy(self.source, start..start + run.len());
        }
    }

    fn start(&mut self, tag: &Tag, range: Range<usize>) {
        match tag {
            Tag::Image { .. } => self.hidden += 1,
            Tag::TableCell => self.cells.push(self.prose.start_cell()),
            Tag::HtmlBlock => {
                self.prose.end_block();
                self.html_block(range);
            }
            Tag::Link { .. } if self.is_no_link(&range) => {
                if self.hidden == 0 {
                    self.copy(range);
                }
                self.hidden += 1;
            }
            Tag::Emphasis | Tag::Strong | Tag::Strikethrough | Tag::Link { .. } => {}
            _ => self.prose.end_block(),
        }
    }

    fn end(&mut self, tag: TagEnd, range: Range<usize>) {
        match tag {
            TagEnd::Image => self.hidden -= 1,
            TagEnd::TableHead | TagEnd::TableRow => {
                self.prose.end_row(&std::mem::take(&mut self.cells))
            }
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
        if self.styles.len() == 1 {
            return self.html(range);
        }
        for line in self.source[range].split_inclusive('\n') {
            let line = line.trim_start_matches(['>', ' ']);
            let start = crate::error::offset_in(self.source, line);
            self.html(start..start + line.len());
        }
    }

    fn text(&mut self, text: &str, range: Range<usize>) {
        self.prose.style = self.page.style();
        let written = &self.source[range.clone()];
        let is_entity = written.starts_with('&') && written != text;
        match written.find(text).filter(|_| !is_entity) {
            Some(at) => self.copy(range.start + at..range.start + at + text.len()),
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
                    self.copy(at + found..at + found + word.len());
                    at += found + word.len();
                }
            }
            None if range.is_empty() => {}
            None => self.prose.substitute(text, range),
        }
    }
}

/// The name of the tag that `text` starts with, after its `<` or `</`.
fn tag_name(text: &str) -> &str {
    &text[..text
        .find(|c: char| !c.is_ascii_alphanumeric() && c != '-')
        .unwrap_or(text.len())]
}
