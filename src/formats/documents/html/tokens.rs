//! The tags and texts of some HTML, with their places.

use std::ops::Range;

use html5gum::emitters::callback::{CallbackEmitter, CallbackEvent};
use html5gum::{Span, Tokenizer};

pub(super) enum Token {
    Start(StartTag),
    End(String),
    Text(Range<usize>),
}

#[derive(Default)]
pub(super) struct StartTag {
    pub name: String,
    /// Where it starts.
    pub at: usize,
    /// Whether it ends with `/>`.
    pub is_empty: bool,
    attributes: Vec<(&'static str, String)>,
}

/// The attributes that say whether an element is shown, and what it is for.
const TELLING: [&str; 9] = [
    "class",
    "colspan",
    "epub:type",
    "hidden",
    "id",
    "open",
    "role",
    "style",
    "type",
];

/// The elements whose content is neither markup nor prose.
const RAW: [&str; 7] = [
    "iframe", "noembed", "noframes", "script", "style", "textarea", "xmp",
];

impl StartTag {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|attribute| attribute.0 == name);
        found.map(|attribute| attribute.1.as_str())
    }
}

/// What the tokenizer found, with where it ends.
enum Found {
    Token(Token, usize),
    /// The content of a CDATA section starts here. HTML's tokenizer takes that for a comment.
    Data(usize),
}

/// Adds the tokens of `range` of `source`, leaving out scripts and styles. One that does not end takes the rest,
/// unless `is_forgiving`.
pub(super) fn read(source: &str, range: Range<usize>, is_forgiving: bool, tokens: &mut Vec<Token>) {
    let source = &source[..range.end];
    let mut unclosed = Vec::new();
    let mut start = range.start;
    // The tokenizer starts afresh after each stretch that it cannot read alone.
    'restart: loop {
        for found in found_in(source, start) {
            match found {
                Found::Token(Token::Start(tag), end)
                    if RAW.contains(&&*tag.name)
                        && (!tag.is_empty || is_ended_later(&source[end..], &tag.name)) =>
                {
                    let close =
                        (!unclosed.contains(&tag.name)).then(|| end_tag(&source[end..], &tag.name));
                    match close.flatten() {
                        Some(length) => start = end + length,
                        None if is_forgiving => {
                            unclosed.extend((!unclosed.contains(&tag.name)).then_some(tag.name));
                            continue;
                        }
                        None => return,
                    }
                    continue 'restart;
                }
                Found::Token(token, _) => tokens.push(token),
                Found::Data(at) => {
                    start = at;
                    continue 'restart;
                }
            }
        }
        return;
    }
}

/// Whether an element such as `<script/>`, which is empty in XHTML, has an end tag before any other tag, as in HTML.
fn is_ended_later(text: &str, name: &str) -> bool {
    let next_tag = text
        .find('<')
        .and_then(|at| text[at..].get(..name.len() + 3));
    next_tag.is_some_and(|tag| end_tag(tag, name) == Some(0))
}

/// Where the end tag of `name` starts in `text`.
fn end_tag(text: &str, name: &str) -> Option<usize> {
    let has_name = |&at: &usize| {
        let after = at + 2 + name.len();
        text.get(at + 2..after)
            .is_some_and(|found| found.eq_ignore_ascii_case(name))
            && !text[after..].starts_with(|c: char| c.is_alphanumeric() || c == '-')
    };
    memchr::memmem::find_iter(text.as_bytes(), "</").find(has_name)
}

fn found_in(source: &str, start: usize) -> impl Iterator<Item = Found> {
    let mut tag = StartTag::default();
    let mut is_telling = false;
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let listener: Listener = Box::new(move |event, span| {
        let span = start + span.start..start + span.end;
        let token = match event {
            CallbackEvent::OpenStartTag { name } => {
                tag = StartTag {
                    name: text(name),
                    at: span.start,
                    ..StartTag::default()
                };
                return None;
            }
            CallbackEvent::AttributeName { name } => {
                let known = TELLING.iter().find(|known| known.as_bytes() == name);
                is_telling = known.is_some();
                tag.attributes
                    .extend(known.map(|&name| (name, String::new())));
                return None;
            }
            CallbackEvent::AttributeValue { value } if is_telling => {
                tag.attributes.last_mut()?.1 = text(value);
                return None;
            }
            CallbackEvent::CloseStartTag { self_closing } => Token::Start(StartTag {
                is_empty: self_closing,
                ..std::mem::take(&mut tag)
            }),
            CallbackEvent::EndTag { name } => Token::End(text(name)),
            CallbackEvent::String { .. } if source.get(span.clone()).is_some() => {
                Token::Text(span.clone())
            }
            CallbackEvent::Comment { value } if value.starts_with(b"[CDATA[") => {
                let mark = "<![CDATA[";
                let from = span.start.saturating_sub(2).max(start);
                let at = memchr::memmem::find(&source.as_bytes()[from..], mark.as_bytes())?;
                return Some(Found::Data(from + at + mark.len()));
            }
            _ => return None,
        };
        Some(Found::Token(token, span.end))
    });
    tokenize(&source[start..], listener)
}

/// What an entity such as `&amp;` means.
pub(super) fn decode(entity: &str) -> String {
    let mut meaning = String::new();
    let listener: Listener = Box::new(|event, _| {
        if let CallbackEvent::String { value } = event {
            meaning.push_str(&String::from_utf8_lossy(value));
        }
        None
    });
    tokenize(entity, listener).for_each(drop);
    meaning
}

/// It is boxed, since the tokenizer is large, and is compiled anew for each type of listener.
type Listener<'a> = Box<dyn FnMut(CallbackEvent<'_>, Span<usize>) -> Option<Found> + 'a>;

fn tokenize<'a>(text: &'a str, listener: Listener<'a>) -> impl Iterator<Item = Found> {
    Tokenizer::new_with_emitter(text, CallbackEmitter::new(listener)).flatten()
}
