//! The `brackets` format: `[NP the/DT cat/NN] [VP sat/VBD] ./.`, a sentence a line.
//!
//! A token splits at its last separator. The few characters that would then be misread are written as
//! look-alikes and turned back on reading: a space anywhere, and `/`, `[` or `]` in a tag, a label or
//! an untagged word.

use std::borrow::Cow;
use std::sync::Arc;

use super::columns::looks_like_tag;
use crate::error::{Error, Result, offset_in, quote};
use crate::formats::syntax::first_end;
use crate::formats::syntax::{Corpus, CorpusPart, Declaration, Emit, Syntax};
use crate::sentence::Sentence;

pub(in crate::formats) const FORMAT: Declaration = Declaration::sampled(
    &[],
    |sample, _| Ok(Syntax::Corpus(Arc::new(Style::of(sample)))),
    |sample, settings| {
        let end = first_end(sample, "\n")?;
        Style::is_plain(&sample[..end], settings.skip_chunks).then_some(end)
    },
);

impl Corpus for Style {
    fn parse(&self, part: CorpusPart, emit: Emit) -> Result<()> {
        parse(part.text, *self, part.sentence, emit)
    }
}

const STAND_INS: [(char, char); 4] = [(' ', '␣'), ('[', '⁅'), (']', '⁆'), ('/', '∕')];

/// What a file's tokens look like.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Style {
    /// What comes between word and tag, unless the words have no tags.
    pub separator: Option<char>,
    pub chunked: bool,
}

/// `item` split at its last `separator` that has something on both sides.
pub(crate) fn split(item: &str, separator: char) -> Option<(&str, &str)> {
    let at = item[..item.char_indices().next_back()?.0]
        .rfind(separator)
        .filter(|&at| at > 0)?;
    Some((&item[..at], &item[at + 1..]))
}

pub(crate) fn has_tag(item: &str, separator: char) -> bool {
    split(item, separator)
        .is_some_and(|(_, tag)| looks_like_tag(tag.strip_suffix(']').unwrap_or(tag)))
}

/// Whether `item` opens a chunk, in a file with these tokens.
pub(crate) fn opens(item: &str, separator: Option<char>) -> bool {
    item.starts_with('[')
        && separator.is_none_or(|separator| split(item, separator).is_none())
        && !item.ends_with(']')
}

impl Style {
    /// Whether a file's first line shows its style: all its words have tags or none do, and it has a chunk if those matter.
    pub fn is_plain(line: &str, skip_chunks: bool) -> bool {
        let style = Style::of(line);
        let mut words = line
            .split_ascii_whitespace()
            .filter(|&item| item != "]" && !opens(item, style.separator));
        let alike = match style.separator {
            Some(separator) => words.all(|word| has_tag(word, separator)),
            None => !line.contains(['/', '_']),
        };
        alike && (style.chunked || skip_chunks)
    }

    pub fn of(sample: &str) -> Style {
        let items = || sample.split_ascii_whitespace().take(5000);
        let words = || items().filter(|&item| item != "]" && !opens(item, Some('/')));
        let count = |separator| {
            words()
                .filter(|word| split(word, separator).is_some())
                .count()
        };
        let slashes = count('/');
        let underscores = count('_');
        // Where both would do, as in `1/2_CD`, a tag starts with a letter.
        let lettered = || {
            words().all(|word| {
                split(word, '/').is_none_or(|(_, tag)| !tag.starts_with(char::is_numeric))
            })
        };
        let separator = if slashes > underscores || (slashes == underscores && lettered()) {
            '/'
        } else {
            '_'
        };
        let separator = ((slashes + underscores) * 2 >= words().count()).then_some(separator);
        Style {
            separator,
            chunked: items().any(|item| opens(item, separator)),
        }
    }
}

fn parse(text: &str, style: Style, sentence: &mut Sentence, emit: Emit) -> Result<()> {
    for line in text.lines().filter(|line| !line.trim().is_empty()) {
        sentence.clear();
        sentence.origin.position = offset_in(text, line);
        if style.chunked {
            sentence.mark_as_chunked();
        }
        let mut open: Option<(usize, &str)> = None;
        for item in line.split_ascii_whitespace() {
            let wrong = |expected: &str| Error::input(expected, quote(item)).at_part(text, item);
            if opens(item, style.separator) {
                if open.replace((sentence.len(), item)).is_some() {
                    return Err(wrong("`]` before the next chunk, since chunks do not nest"));
                }
                continue;
            }
            if style.separator.is_none() && has_tag(item, '/') {
                return Err(wrong("a word with no tag, like the others")
                    .hint("tag every word; or use `conll`, where `_` is no tag"));
            }
            if item != "]"
                && !read_token(item, style, sentence).ok_or_else(|| wrong("a token as word/TAG"))?
            {
                continue;
            }
            match open.take() {
                Some((start, opener)) if start < sentence.len() => {
                    sentence.add_chunk(start..sentence.len(), &restore(&opener[1..], 4))
                }
                Some(_) => return Err(wrong("a token in the chunk")),
                None => return Err(wrong("a `[` before this `]`")),
            }
        }
        if let Some((_, opener)) = open {
            return Err(Error::input(
                format!("a `]` to close {}", quote(opener)),
                "the end of the line",
            )
            .at_part(text, opener));
        }
        emit(sentence)?;
    }
    Ok(())
}

/// Adds the token that `item` holds, and returns whether a `]` follows it.
fn read_token(item: &str, style: Style, sentence: &mut Sentence) -> Option<bool> {
    let Some(separator) = style.separator else {
        let word = item.strip_suffix(']');
        sentence.push(&restore(word.unwrap_or(item), 4), None);
        return Some(word.is_some());
    };
    let (word, tag) =
        split(item, separator).or_else(|| split(item, if separator == '/' { '_' } else { '/' }))?;
    let closed = tag.strip_suffix(']').filter(|tag| !tag.is_empty());
    sentence.push(&restore(word, 1), Some(&restore(closed.unwrap_or(tag), 4)));
    Some(closed.is_some())
}

/// Turns the first `kinds` of stand-in back.
fn restore(text: &str, kinds: usize) -> Cow<'_, str> {
    let original = |c| {
        STAND_INS[..kinds]
            .iter()
            .find(|pair| pair.1 == c)
            .map_or(c, |pair| pair.0)
    };
    if text.is_ascii() {
        text.into()
    } else {
        text.chars().map(original).collect()
    }
}

/// Appends `text` with the first `kinds` of stand-in.
fn disguise(text: &str, kinds: usize, out: &mut Vec<u8>) {
    for c in text
        .chars()
        .map(|c| if c.is_ascii_whitespace() { ' ' } else { c })
    {
        let c = STAND_INS[..kinds]
            .iter()
            .find(|pair| pair.0 == c)
            .map_or(c, |pair| pair.1);
        out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes());
    }
}

pub(crate) fn write(sentence: &Sentence, color: bool, out: &mut Vec<u8>) {
    let start = out.len();
    if !sentence.is_empty() && (color || write_plain(sentence, out).is_none()) {
        out.truncate(start);
        write_careful(sentence, color, out);
    }
}

/// Writes the line with no look at its characters, then checks by counting that none needed care.
#[inline(never)]
fn write_plain(sentence: &Sentence, out: &mut Vec<u8>) -> Option<()> {
    let text = sentence.text.as_bytes();
    let start = out.len();
    for (tokens, label) in sentence.segments() {
        if let Some(label) = label {
            out.extend([b'['].iter().chain(label.as_bytes()).chain(b" "));
        }
        for token in &sentence.tokens[tokens] {
            token.word.copy::<16>(text, out);
            out.push(b'/');
            Some(token.tag)
                .filter(|tag| !tag.is_empty())?
                .copy::<16>(text, out);
            out.push(b' ');
        }
        if label.is_some() {
            out.pop();
            out.extend_from_slice(b"] ");
        }
    }
    *out.last_mut()? = b'\n';
    let special = super::count_bytes(&out[start..], |byte| {
        (byte <= b' ') | (byte == b'/') | (byte == b'[') | (byte == b']')
    });
    (special == 2 * sentence.len() + 3 * sentence.chunks().len()).then_some(())
}

fn write_careful(sentence: &Sentence, color: bool, out: &mut Vec<u8>) {
    for (tokens, label) in sentence.segments() {
        let shade = label.filter(|_| color).map(shade);
        out.extend(
            shade
                .iter()
                .flat_map(|&shade| [0x1b, b'[', b'3', shade, b'm']),
        );
        if let Some(label) = label {
            out.push(b'[');
            disguise(label, 4, out);
            out.push(b' ');
        }
        for index in tokens {
            let tag = sentence.tag(index);
            disguise(
                sentence.word(index),
                if tag.is_empty() { 4 } else { 1 },
                out,
            );
            if !tag.is_empty() {
                out.extend_from_slice(if color { b"\x1b[2m/" } else { b"/" });
                disguise(tag, if tag.len() == 1 && tag != "/" { 1 } else { 4 }, out);
                out.extend_from_slice(if color { b"\x1b[22m" } else { b"" });
            }
            out.push(b' ');
        }
        out.pop();
        out.extend(label.map(|_| b']'));
        out.extend_from_slice(if shade.is_some() { b"\x1b[0m " } else { b" " });
    }
    out.pop();
    out.push(b'\n');
}

/// The digit of one of the six ANSI colours, always the same for one label.
pub(crate) fn shade(label: &str) -> u8 {
    b"456231"[label
        .bytes()
        .fold(0, |sum, byte| (sum * 3 + usize::from(byte)) % 67)
        % 6]
}

/// The `brackets` format, without a line end.
impl std::fmt::Display for Sentence {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut line = Vec::new();
        write(self, false, &mut line);
        f.write_str(String::from_utf8_lossy(&line).trim_end_matches('\n'))
    }
}
