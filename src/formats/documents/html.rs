//! The prose of HTML.
//!
//! Only tags are looked at, and no tree is built, so unclosed elements and deep nesting cost nothing.

use std::convert::Infallible;
use std::ops::Range;

use html5gum::emitters::callback::{CallbackEmitter, CallbackEvent};
use html5gum::{Span, Tokenizer};

use super::Prose;

/// The elements that lie within a line of text. Any other starts and ends a block.
const INLINE: [&str; 39] = [
    "a", "abbr", "acronym", "b", "bdi", "bdo", "big", "cite", "code", "data", "del", "dfn", "em",
    "font", "i", "img", "ins", "kbd", "mark", "math", "nobr", "q", "rp", "rt", "ruby", "s", "samp",
    "script", "small", "span", "strike", "strong", "sub", "sup", "svg", "time", "tt", "u", "var",
];

/// The elements whose content is no prose.
const HIDDEN: [&str; 14] = [
    "script", "style", "pre", "template", "svg", "math", "noscript", "iframe", "textarea",
    "select", "xmp", "noembed", "rt", "rp",
];

pub(super) fn extract(source: &str, _is_first: bool, is_last: bool, prose: &mut Prose) -> usize {
    prose.clear();
    let mut page = Page::default();
    page.read(source, 0..source.len(), prose);
    if is_last {
        return source.len();
    }
    prose.truncate(page.last_block.1);
    page.last_block.0
}

/// The state of reading some HTML.
#[derive(Default)]
pub(super) struct Page {
    /// The outermost hidden element that is open, and how many of that name are.
    hidden: Option<(&'static str, usize)>,
    /// Where the last block's tag starts, and the length of the prose before it.
    last_block: (usize, usize),
}

impl Page {
    pub fn is_hidden(&self) -> bool {
        self.hidden.is_some()
    }

    /// Adds the prose of `range` of `source`.
    pub fn read(&mut self, source: &str, range: Range<usize>, prose: &mut Prose) {
        let mut open = (String::new(), 0);
        let mut emitter = CallbackEmitter::new(
            |event: CallbackEvent<'_>, span: Span<usize>| -> Option<Infallible> {
                let span = range.start + span.start..range.start + span.end;
                match event {
                    CallbackEvent::OpenStartTag { name } => {
                        open.0.clear();
                        open.0.push_str(std::str::from_utf8(name).unwrap_or(""));
                        open.1 = span.start;
                    }
                    CallbackEvent::CloseStartTag { self_closing } => {
                        self.start_tag(&open.0, open.1, self_closing, prose)
                    }
                    CallbackEvent::EndTag { name } => {
                        self.end_tag(std::str::from_utf8(name).unwrap_or(""), prose)
                    }
                    CallbackEvent::String { .. }
                        if !self.is_hidden() && source.get(span.clone()).is_some() =>
                    {
                        add_text(source, span, prose);
                    }
                    _ => {}
                }
                None
            },
        );
        emitter.naively_switch_states(true);
        let Ok(()) = Tokenizer::new_with_emitter(&source[range.clone()], emitter).finish();
    }

    fn start_tag(&mut self, name: &str, at: usize, self_closing: bool, prose: &mut Prose) {
        if let Some((hidden, depth)) = &mut self.hidden {
            *depth += usize::from(*hidden == name && !self_closing);
            return;
        }
        if !INLINE.contains(&name) && name != "wbr" {
            prose.end_block();
            self.last_block = (at, prose.text.len());
        }
        let is_empty = self_closing && matches!(name, "svg" | "math");
        self.hidden = HIDDEN
            .iter()
            .find(|&&hidden| hidden == name && !is_empty)
            .map(|&hidden| (hidden, 1));
    }

    fn end_tag(&mut self, name: &str, prose: &mut Prose) {
        match self.hidden {
            Some((hidden, depth)) if hidden == name => {
                self.hidden = (depth > 1).then_some((hidden, depth - 1))
            }
            // These two may leave out their end tags.
            Some(("rt" | "rp", _)) => self.hidden = None,
            None if !INLINE.contains(&name) => prose.end_block(),
            _ => {}
        }
    }
}

/// Adds text that holds no tags, with each entity decoded apart so that its place is known.
fn add_text(source: &str, range: Range<usize>, prose: &mut Prose) {
    let mut at = range.start;
    for found in memchr::memchr_iter(b'&', &source.as_bytes()[range.clone()]) {
        let start = range.start + found;
        let rest = &source.as_bytes()[start + 1..range.end];
        let name = rest
            .iter()
            .take(40)
            .take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'#')
            .count();
        let end = start + 1 + name + usize::from(rest.get(name) == Some(&b';'));
        let decoded = decode(&source[start..end]);
        if decoded != source[start..end] {
            prose.copy(source, at..start);
            prose.substitute(&decoded, start..end);
            at = end;
        }
    }
    prose.copy(source, at..range.end);
}

fn decode(entity: &str) -> String {
    let mut decoded = String::new();
    let emitter = CallbackEmitter::new(
        |event: CallbackEvent<'_>, _: Span<()>| -> Option<Infallible> {
            if let CallbackEvent::String { value } = event {
                decoded.push_str(&String::from_utf8_lossy(value));
            }
            None
        },
    );
    let Ok(()) = Tokenizer::new_with_emitter(entity, emitter).finish();
    decoded
}
