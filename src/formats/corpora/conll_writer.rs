//! Writing the `conll` format.

use super::columns::DOCUMENT_BREAK;
use crate::formats::room::{ROOM, Room};
use crate::formats::separators;
use crate::sentence::{Layout, Row, Sentence, TokenData, chunk_tags};
use crate::span::Span;

/// Writes the rows that a decoded sentence was read from with one more column, or else three columns.
pub(crate) fn write(sentence: &Sentence, chunk_tags: &[(u8, Span)], out: &mut Vec<u8>) {
    let text = sentence.text.as_bytes();
    let from_conll = sentence.source == Some(Layout::Conll);
    let repeat = from_conll && sentence.cost.is_some();
    if sentence.is_empty() {
        for &(_, line) in sentence.extras.iter().filter(|_| from_conll) {
            let row = if repeat {
                format!("{} O", sentence.str(line))
            } else {
                format!("{DOCUMENT_BREAK} -X- O")
            };
            let row = if sentence.tabbed {
                row.replace(' ', "\t")
            } else {
                row
            };
            out.extend_from_slice(format!("{row}\n\n").as_bytes());
        }
        return;
    }
    let start = out.len();
    let write_rows = |separator: u8, out: &mut Vec<u8>| {
        for (index, (token, &chunk_tag)) in sentence.tokens.iter().zip(chunk_tags).enumerate() {
            if repeat {
                write_row(sentence, sentence.rows[index], token, separator, out);
            } else {
                for field in [token.word, token.tag] {
                    if field.is_empty() {
                        out.push(b'_')
                    } else {
                        field.copy::<16>(text, out)
                    }
                    out.push(separator);
                }
            }
            chunk_tags::write(chunk_tag, text, out);
            out.push(b'\n');
        }
        out.push(b'\n');
    };
    let separator = if sentence.tabbed { b'\t' } else { b' ' };
    if !repeat || repeat_rows(sentence, chunk_tags, separator, out).is_none() {
        out.truncate(start);
        write_rows(separator, out);
    }
    if !sentence.tabbed
        && !repeat
        && separators::count(&out[start..], |byte| byte == b' ') != 2 * sentence.len()
    {
        out.truncate(start);
        write_rows(b'\t', out);
    }
}

/// Writes the rows as they were read, each with its chunk tag. It fails if one is long or has another tag now.
#[inline(never)]
fn repeat_rows(
    sentence: &Sentence,
    chunk_tags: &[(u8, Span)],
    separator: u8,
    out: &mut Vec<u8>,
) -> Option<()> {
    let text = sentence.text.as_bytes();
    let mut end = out.len();
    if sentence.retagged {
        return None;
    }
    out.resize(end + ROOM * sentence.len(), 0);
    let rows = &mut out[..];
    for ((token, row), &(prefix, label)) in
        sentence.tokens.iter().zip(&sentence.rows).zip(chunk_tags)
    {
        let mut room = Room::new(&mut rows[end..]).filter(|_| token.tag == row.tag)?;
        room.span::<48>(row.line, text)?;
        room.byte(separator);
        room.byte(prefix);
        room.byte_if(!label.is_empty(), b'-');
        room.span::<16>(label, text)?;
        room.byte(b'\n');
        end += room.used();
    }
    out.truncate(end);
    out.push(b'\n');
    Some(())
}

/// Writes an input row, with the token's present tag, and a separator after it.
#[inline(always)]
fn write_row(sentence: &Sentence, row: Row, token: &TokenData, separator: u8, out: &mut Vec<u8>) {
    let text = sentence.text.as_bytes();
    let adds_column = row.tag.is_empty();
    if token.tag == row.tag
        || token.tag.is_empty()
        || (adds_column && !sentence.retagged && row.line != token.word)
    {
        row.line.copy::<32>(text, out);
    } else {
        Span {
            end: row.tag.start,
            ..row.line
        }
        .copy::<16>(text, out);
        out.extend(adds_column.then_some(separator));
        token.tag.copy::<16>(text, out);
        Span {
            start: row.tag.end,
            ..row.line
        }
        .copy::<16>(text, out);
    }
    out.push(separator);
}
