//! A quick reader for the usual sentence of `conll`. It gives up at anything else, which the careful one then reads.

use super::columns::{Columns, DOCUMENT_BREAK};
use crate::error::offset_in;
use crate::sentence::chunk_tags::{self, ChunkReader};
use crate::sentence::{Row, Sentence, TokenData};
use crate::span::Span;

/// Reads the sentence at `start`, if single spaces part all its fields and nothing in it is
/// special. `ahead` holds the separators from there on; the next start and its separators are returned.
#[inline(never)]
pub(super) fn sentence<'f>(
    columns: &Columns,
    keep_chunks: bool,
    text: &str,
    start: usize,
    ahead: &'f [u32],
    sentence: &mut Sentence,
) -> Option<(usize, &'f [u32])> {
    let bytes = text.as_bytes();
    let (at, ahead) = clean_rows(columns, text, start, ahead, sentence)?;
    if bytes[at as usize] != b'\n' {
        return None;
    }
    sentence.text.push_str(&text[start..=at as usize]);
    if let Some(column) = columns.chunk.filter(|_| keep_chunks) {
        let mut chunks = ChunkReader::default();
        for token in 0..sentence.len() {
            let field = sentence
                .str(sentence.echo.rows[token].line)
                .split(' ')
                .nth(column)?;
            let start = offset_in(&sentence.text, field);
            chunks
                .read(sentence, token, Span::new(start, start + field.len()))
                .ok()?;
        }
    }
    Some((at as usize + 1, &ahead[1..]))
}

/// Adds the tokens and rows of the sentence at `start`, if all are clean.
/// Returns where the rows end, and the separators from there on.
#[inline(always)]
fn clean_rows<'f>(
    &Columns {
        count,
        word,
        tag,
        chunk,
        ..
    }: &Columns,
    text: &str,
    start: usize,
    mut ahead: &'f [u32],
    sentence: &mut Sentence,
) -> Option<(u32, &'f [u32])> {
    let bytes = text.as_bytes();
    let base = start as u32;
    let mut at = base;
    while *ahead.first()? != at {
        let (ends, rest) = ahead.split_at_checked(count)?;
        let mut begin = at;
        for (column, &end) in ends.iter().enumerate() {
            let expected = if column + 1 < count { b' ' } else { b'\n' };
            if end <= begin || bytes[end as usize] != expected {
                return None;
            }
            begin = end + 1;
        }
        let field = |column: usize| Span {
            start: column.checked_sub(1).map_or(at, |before| ends[before] + 1),
            end: ends[column],
        };
        let word = field(word);
        let tag = tag.map_or(
            Span {
                start: word.end,
                ..word
            },
            field,
        );
        let first = bytes[at as usize];
        let mut clean =
            chunk.is_none_or(|column| chunk_tags::is_valid(&bytes[field(column).range()]));
        // Comments, document breaks, missing tags and lines of exotic blanks are rare enough to test twice.
        if matches!(first, b'#' | b'-' | 0xC2..) || bytes[tag.start as usize] == b'_' {
            let line = text.get(at as usize..begin as usize)?;
            clean &= !(line.starts_with(DOCUMENT_BREAK)
                || line.trim().is_empty()
                || &bytes[tag.range()] == b"_");
            clean &= first != b'#' || chunk.is_some();
        }
        if !clean {
            return None;
        }
        let local = |span: Span| Span {
            start: span.start - base,
            end: span.end - base,
        };
        sentence.tokens.push(TokenData {
            word: local(word),
            tag: local(tag),
        });
        sentence.echo.rows.push(Row {
            line: local(Span {
                start: at,
                end: begin - 1,
            }),
            tag: local(tag),
        });
        (at, ahead) = (begin, rest);
    }
    Some((at, ahead))
}
