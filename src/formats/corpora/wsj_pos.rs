//! The `wsj-pos` format: `word/TAG` tokens with `[` and `]` around noun phrases.
//!
//! Line breaks mean nothing. A sentence ends at the tag `.` outside brackets, or at a row of `=`.

use super::brackets;
use crate::error::{Error, Result, offset_in, quote};
use crate::formats::syntax::{Corpus, CorpusPart, Declaration, Emit, Syntax};
use crate::sentence::Sentence;
use std::sync::Arc;

pub(in crate::formats) const FORMAT: Declaration =
    Declaration::text(&[], |_, _| Ok(Syntax::Corpus(Arc::new(WsjPos))));

struct WsjPos;

impl Corpus for WsjPos {
    fn cut(&self, text: &str) -> Option<usize> {
        cut(text)
    }

    fn parse(&self, part: CorpusPart, emit: Emit) -> Result<()> {
        parse(part.text, part.sentence, emit)
    }
}

pub(crate) fn is_rule(item: &str) -> bool {
    item.len() > 3 && item.bytes().all(|byte| byte == b'=')
}

/// The word and the first of the tags of `item`.
fn token(item: &str) -> Option<(&str, &str)> {
    let (word, tags) = brackets::split(item, '/')?;
    Some((
        word,
        tags.split('|')
            .next()
            .filter(|tag| !tag.is_empty())
            .unwrap_or(tags),
    ))
}

/// The end of the last whole sentence of `text`.
fn cut(text: &str) -> Option<usize> {
    let mut inside = false;
    let mut last = None;
    for item in text[..text.rfind([' ', '\n'])?].split_ascii_whitespace() {
        inside = item == "[" || (inside && item != "]");
        if is_rule(item) || (!inside && item.ends_with("/.")) {
            last = Some(offset_in(text, item) + item.len());
        }
    }
    last
}

fn parse(text: &str, sentence: &mut Sentence, emit: Emit) -> Result<()> {
    let mut open: Option<(usize, &str)> = None;
    let unclosed = |opener: &str, found: &str| {
        Error::input("a `]` to close this `[`", found).at_part(text, opener)
    };
    sentence.clear();
    let items = text
        .lines()
        .filter(|line| !line.starts_with("*x*"))
        .flat_map(str::split_ascii_whitespace);
    for item in items.map(Some).chain([None]) {
        match (item, open) {
            (Some("["), None) => open = Some((sentence.len(), item.unwrap_or(""))),
            (Some("]"), Some((start, _))) => {
                if start < sentence.len() {
                    sentence.add_chunk(start..sentence.len(), "NP");
                }
                open = None;
            }
            (Some(item @ "]"), None) => {
                return Err(Error::input("a `[` before this `]`", "none").at_part(text, item));
            }
            (Some(item), Some((_, opener))) if item == "[" || is_rule(item) => {
                return Err(unclosed(opener, &quote(item)));
            }
            (None, Some((_, opener))) => return Err(unclosed(opener, "the end of the input")),
            (Some(item), _) if !is_rule(item) => {
                let (word, tag) = token(item).ok_or_else(|| {
                    Error::input("a token as word/TAG", quote(item)).at_part(text, item)
                })?;
                if sentence.is_empty() {
                    sentence.origin.position = offset_in(text, item);
                }
                sentence.push(&word.replace("\\/", "/"), Some(tag));
            }
            _ => {}
        }
        if open.is_none()
            && !sentence.is_empty()
            && item.is_none_or(|item| is_rule(item) || item.ends_with("/."))
        {
            sentence.mark_as_chunked();
            emit(sentence)?;
            sentence.clear();
        }
    }
    Ok(())
}
