//! Turning tags and texts into prose.
//!
//! No tree is built. A stack of the open elements is enough to end each one where a browser does.

use crate::document::BlockKind;
use crate::formats::blocks::Style;
use std::ops::Range;

use super::article::Part;
use super::elements::{self, is_block, is_styling};
use super::tokens::{self, StartTag, Token};
use crate::formats::documents::superscript;
use crate::formats::escapes;
use crate::formats::prose::Prose;

/// How many open elements a tag can end. Browsers have such a limit too, and it keeps deep nesting linear.
const REACH: usize = 256;

struct Element {
    name: String,
    /// Whether it, or one round it, holds no prose.
    is_hidden: bool,
    /// Whether it is a part of a feed that holds other parts, or data.
    is_feed: bool,
    part: Option<Part>,
    style: Style,
    /// If it is a row of a table, where its cells start, and how many columns the last one spans.
    cells: Vec<usize>,
    last_span: usize,
    /// Where its prose starts.
    start: usize,
}

/// The state of reading some HTML.
#[derive(Default)]
pub(in crate::formats::documents) struct Page {
    open: Vec<Element>,
    is_feed: bool,
    /// Whether it is a reply, which may quote earlier messages.
    pub(super) is_reply: bool,
    /// The style of the text that is in no element.
    pub outer_style: Style,
    /// The element that has just ended, if no text has come since.
    ended: Option<String>,
    /// Whether the next text starts a new block unless it goes on with a word.
    may_part: bool,
    /// The elements that bear on where the article is, with their places in the prose, if those are wanted.
    pub(super) parts: Option<Vec<(Part, Range<usize>)>>,
}

impl Page {
    pub fn is_hidden(&self) -> bool {
        self.open.last().is_some_and(|element| element.is_hidden)
    }

    pub fn style(&self) -> Style {
        self.open
            .last()
            .map_or(self.outer_style, |element| element.style)
    }

    /// The style of the text in the element that `tag` starts.
    fn style_in(&self, tag: &StartTag) -> Style {
        let outer = self.style();
        match elements::style(tag) {
            _ if self.is_reply && elements::is_reply(tag) => Style::of(BlockKind::Quoted),
            _ if outer == elements::PREFORMATTED && tag.name == "code" => {
                Style::of(BlockKind::Code)
            }
            Some(own) => own.inside(outer),
            None => outer,
        }
    }

    /// Adds the prose of HTML that lies in Markdown. An element hides its content only if `ends_later` holds for
    /// its name, since people write of `<select>` with no backquotes.
    pub fn read_embedded(
        &mut self,
        source: &str,
        range: Range<usize>,
        ends_later: impl Fn(&str) -> bool,
        prose: &mut Prose,
    ) {
        let mut all = Vec::new();
        tokens::read(source, range, true, &mut all);
        for token in all {
            match token {
                Token::Start(tag)
                    if (elements::holds_no_prose(&tag.name) || tag.name == "pre")
                        && !ends_later(&tag.name) => {}
                Token::Text(range) => {
                    // Control characters stand for markup that Markdown's reader has overwritten.
                    for run in source[range].split(|c: char| c.is_control() && !c.is_whitespace()) {
                        let start = crate::error::offset_in(source, run);
                        self.text(source, start..start + run.len(), prose);
                    }
                }
                token => self.add(token, source, prose),
            }
        }
    }

    pub(super) fn add(&mut self, token: Token, source: &str, prose: &mut Prose) {
        match token {
            Token::Start(tag) => self.start(tag, prose),
            Token::End(name) => self.end(&name, prose),
            Token::Text(range) => self.text(source, range, prose),
        }
    }

    fn start(&mut self, tag: StartTag, prose: &mut Prose) {
        let name = tag.name.as_str();
        while let Some(depth) = self.find_open(name, |open| elements::ends(name, open)) {
            self.close(depth, prose);
        }
        self.is_feed |= self.open.is_empty() && matches!(name, "rss" | "feed" | "rdf:rdf");
        let in_feed = self
            .open
            .last()
            .map_or(self.is_feed, |parent| parent.is_feed);
        let is_hidden =
            self.is_hidden() || elements::holds_no_prose(name) || elements::is_hidden(&tag);
        let style = self.style_in(&tag);
        let follows_its_like = self
            .ended
            .as_deref()
            .is_some_and(|ended| ended == name || !is_styling(ended));
        if self.is_hidden() {
        } else if name == "br" && style.kind == BlockKind::Heading {
            prose.space();
        } else if matches!(name, "td" | "th")
            && !is_hidden
            && let Some(row) = self
                .open
                .last_mut()
                .filter(|row| row.name == "tr" && row.start != usize::MAX)
        {
            row.start_cell(&tag, prose);
        } else if is_block(name)
            || in_feed
            || (follows_its_like
                && !is_styling(name)
                && !is_hidden
                && name != "img"
                && !name.contains(':'))
        {
            // Links, labels or unknown elements with nothing between them are the items of a list.
            prose.end_block();
        } else {
            self.may_part |= follows_its_like && name == "span";
        }
        let is_void = elements::is_void(name) && !in_feed;
        if !is_void && !tag.is_empty {
            self.open.push(Element {
                is_hidden,
                is_feed: in_feed && !elements::is_prose_of_feed(name),
                part: self.parts.as_ref().and_then(|_| Part::of(&tag)),
                start: prose.text.len(),
                style,
                cells: Vec::new(),
                last_span: 1,
                name: tag.name,
            });
        }
    }

    fn end(&mut self, name: &str, prose: &mut Prose) {
        let is_it =
            |open: &str| open == name || (elements::is_heading(open) && elements::is_heading(name));
        match self.find_open(name, is_it) {
            // The end of a link or a style ends no block that was opened inside it.
            Some(depth)
                if (is_styling(name) || name == "a")
                    && self.open[depth..].iter().any(|open| is_block(&open.name)) =>
            {
                let element = self.open.remove(depth);
                self.leave(element, prose);
            }
            Some(depth) => self.close(depth, prose),
            None if is_block(name) && !self.is_hidden() => prose.end_block(),
            None => {}
        }
    }

    /// The depth of the innermost open element that passes `test`, and that a tag of `name` can reach.
    fn find_open(&self, name: &str, test: impl Fn(&str) -> bool) -> Option<usize> {
        for (depth, open) in self.open.iter().enumerate().rev().take(REACH) {
            if test(&open.name) {
                return Some(depth);
            }
            if elements::shields(&open.name, name) {
                break;
            }
        }
        None
    }

    /// Ends every element from `depth` inwards.
    pub(super) fn close(&mut self, depth: usize, prose: &mut Prose) {
        while self.open.len() > depth
            && let Some(element) = self.open.pop()
        {
            self.leave(element, prose);
        }
    }

    fn leave(&mut self, element: Element, prose: &mut Prose) {
        if let Some((parts, part)) = self.parts.as_mut().zip(element.part) {
            parts.push((part, element.start..prose.text.len()));
        }
        if self.is_hidden() {
            return;
        }
        match element.name.as_str() {
            "tr" if !element.cells.is_empty() => prose.end_row(&element.cells),
            name if is_block(name) => prose.end_block(),
            "s" | "strike" => prose.space(),
            _ if element.is_hidden || element.start == prose.text.len() => {}
            _ => self.ended = Some(element.name),
        }
    }

    fn text(&mut self, source: &str, range: Range<usize>, prose: &mut Prose) {
        if self
            .open
            .last()
            .is_some_and(|element| element.is_hidden || element.is_feed)
        {
            return;
        }
        prose.style = self.style();
        let text = &source[range.clone()];
        let is_in = |name: &str, depth: usize| {
            self.open
                .iter()
                .rev()
                .take(depth)
                .any(|open| open.name == name)
        };
        let is_raised = is_in("sup", 3);
        if !(text.trim().is_empty() && is_in("nav", 8)) {
            self.ended = None;
        }
        let starts_word =
            text.starts_with(char::is_uppercase) && prose.text.ends_with(char::is_lowercase);
        if std::mem::take(&mut self.may_part) && starts_word {
            prose.end_block();
        }
        match is_raised
            .then(|| superscript::reading(&prose.text, text))
            .as_deref()
        {
            Some("") => return,
            Some(reading) if reading.strip_prefix(' ') == Some(text) => prose.space(),
            Some(reading) if reading != text => return prose.substitute(reading, range),
            _ => {}
        }
        // The end of a CDATA section is left in the text.
        let ends = memchr::memmem::find_iter(text.as_bytes(), "]]>").map(|at| at..at + 3);
        let mut start = 0;
        for mark in ends
            .chain(escapes::codes(text))
            .chain(std::iter::once(text.len()..text.len()))
        {
            if mark.start >= start {
                add_text(
                    source,
                    range.start + start..range.start + mark.start,
                    self.is_feed,
                    prose,
                );
                start = mark.end;
            }
        }
    }

    /// Starts a new piece of prose, while the open elements stay open.
    pub(super) fn restart(&mut self) {
        for element in &mut self.open {
            element.start = usize::MAX;
            element.cells.clear();
        }
    }
}

impl Element {
    /// Starts the cell that `tag` opens in this row.
    fn start_cell(&mut self, tag: &StartTag, prose: &mut Prose) {
        let columns = tag
            .attribute("colspan")
            .and_then(|span| span.parse().ok())
            .unwrap_or(1_usize);
        // A cell that spans several columns has empty ones after it.
        let before = std::mem::replace(&mut self.last_span, columns.clamp(1, 50));
        self.cells.extend((0..before).map(|_| prose.start_cell()));
    }
}

/// Adds text that holds no tags, with each entity decoded apart so that its place is known. In a feed, the text
/// may be HTML that was escaped once more.
fn add_text(source: &str, range: Range<usize>, is_escaped: bool, prose: &mut Prose) {
    let mut at = range.start;
    for found in memchr::memchr_iter(b'&', &source.as_bytes()[range.clone()]) {
        let start = range.start + found;
        if start < at {
            continue;
        }
        let rest = &source[start..range.end];
        if let Some((length, name)) = escaped_tag(rest).filter(|_| is_escaped) {
            prose.copy(source, at..start);
            if is_block(name) {
                prose.end_block();
            }
            at = start + length;
            continue;
        }
        let mut length = entity_length(rest);
        let mut decoded = tokens::decode(&rest[..length]);
        if is_escaped && decoded == "&" {
            let inner = format!(
                "&{}",
                &rest[length..length + entity_length(&rest[length - 1..]) - 1]
            );
            length += inner.len() - 1;
            decoded = tokens::decode(&inner);
        }
        if decoded != rest[..length] {
            prose.copy(source, at..start);
            prose.substitute(&decoded, start..start + length);
            at = start + length;
        }
    }
    prose.copy(source, at..range.end);
}

/// The length of the entity that `text` may start with, after its first byte.
fn entity_length(text: &str) -> usize {
    let is_part = |&byte: &u8| byte.is_ascii_alphanumeric() || byte == b'#';
    let name = text.bytes().skip(1).take(40).take_while(is_part).count();
    1 + name + usize::from(text[1 + name..].starts_with(';'))
}

/// The length and the name of a tag such as `&lt;p&gt;` at the start of `text`.
fn escaped_tag(text: &str) -> Option<(usize, &str)> {
    let name = text.strip_prefix("&lt;")?.trim_start_matches('/');
    let name = &name[..name
        .find(|c: char| !c.is_ascii_alphanumeric())
        .filter(|&length| length > 0)?];
    let near = &text.as_bytes()[..text.len().min(2000)];
    let escaped_end = memchr::memmem::find(near, b"&gt;").map(|at| at + 4);
    let ends = [escaped_end, memchr::memchr(b'>', near).map(|at| at + 1)];
    Some((ends.into_iter().flatten().min()?, name))
}
