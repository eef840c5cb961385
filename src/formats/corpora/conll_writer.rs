//! Writing the `conll` format.

use super::columns::DOCUMENT_BREAK;
use crate::layers::Layer;
use crate::sentence::{Layout, Row, Sentence, TokenData, chunk_tags};
use crate::span::Span;

/// Writes the rows that a decoded sentence was read from with one more column, or else three columns. Entities
/// take one more.
pub(crate) fn write(
    sentence: &Sentence,
    [chunk_tags, entity_tags]: [&[(u8, Span)]; 2],
    out: &mut Vec<u8>,
) {
    let text = sentence.text.as_bytes();
    let from_conll = sentence.echo.source == Some(Layout::Conll);
    let repeat = from_conll && sentence.cost().is_some();
    if sentence.is_empty() {
        if from_conll {
            write_breaks(sentence, repeat, out);
        }
        return;
    }
    let start = out.len();
    let write_rows = |separator: u8, out: &mut Vec<u8>| {
        for (index, (token, &chunk_tag)) in sentence.tokens.iter().zip(chunk_tags).enumerate() {
            if repeat {
                write_row(sentence, sentence.echo.rows[index], token, separator, out);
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
            if let Some(&entity_tag) = entity_tags.get(index) {
                out.push(separator);
                chunk_tags::write(entity_tag, text, out);
            }
            out.push(b'\n');
        }
        out.push(b'\n');
    };
    write_rows(if sentence.echo.tabbed { b'\t' } else { b' ' }, out);
    if !sentence.echo.tabbed
        && !repeat
        && super::count_bytes(&out[start..], |byte| byte == b' ')
            != 2 * sentence.len() + entity_tags.len()
    {
        out.truncate(start);
        write_rows(b'\t', out);
    }
}

/// The rows that start documents: with `repeat` as they were read, or else the usual one.
fn write_breaks(sentence: &Sentence, repeat: bool, out: &mut Vec<u8>) {
    for &(_, line) in &sentence.echo.extras {
        let row = if repeat {
            format!("{} O", sentence.str(line))
        } else {
            format!("{DOCUMENT_BREAK} -X- O")
        };
        let row = row
            + if sentence.layers.shown().has(Layer::Entities) {
                " O"
            } else {
                ""
            };
        let row = if sentence.echo.tabbed {
            row.replace(' ', "\t")
        } else {
            row
        };
        out.extend_from_slice(format!("{row}\n\n").as_bytes());
    }
}

/// Writes an input row, with the token's present tag, and a separator after it.
#[inline(always)]
fn write_row(sentence: &Sentence, row: Row, token: &TokenData, separator: u8, out: &mut Vec<u8>) {
    let text = sentence.text.as_bytes();
    let adds_column = row.tag.is_empty();
    if token.tag == row.tag
        || token.tag.is_empty()
        || (adds_column && !sentence.echo.retagged && row.line != token.word)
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
