//! A quick reader for the usual sentence of `conll`. It gives up at anything else, which the careful one then reads.

use super::columns::{Columns, DOCUMENT_BREAK};
use crate::layers::Layer;
use crate::sentence::chunk_tags::{self, ChunkReader};
use crate::sentence::{Row, Sentence, TokenData};
use crate::span::Span;

const MOST_COLUMNS: usize = 8;

/// Reads the sentence that starts `text`, if single spaces part all its fields and nothing in it is special. Returns
/// its length with the blank line after it.
pub(super) fn sentence(
    columns: &Columns,
    keeps_chunks: bool,
    text: &str,
    sentence: &mut Sentence,
) -> Option<usize> {
    let length = memchr::memmem::find(text.as_bytes(), b"\n\n")? + 1;
    let rest = text.as_bytes();
    let (text, bytes) = (&text[..length], &text.as_bytes()[..length]);
    sentence.text.push_str(text);
    let mut chunks = ChunkReader::new(Layer::Chunks);
    let mut all_fields = [Span::default(); MOST_COLUMNS];
    let fields = all_fields.get_mut(..columns.count)?;
    let mut at = 0;
    while at < length {
        for (column, field) in fields.iter_mut().enumerate() {
            let end = at + field_length(&rest[at..])?;
            let separator = if column + 1 < columns.count {
                b' '
            } else {
                b'\n'
            };
            if end == at || bytes[end] != separator {
                return None;
            }
            (*field, at) = (Span::new(at, end), end + 1);
        }
        let (word, line) = (
            fields[columns.word],
            Span::new(fields[0].start as usize, at - 1),
        );
        let tag = columns.tag.map_or(
            Span {
                start: word.end,
                ..word
            },
            |column| fields[column],
        );
        let chunk = columns.chunk.map(|column| fields[column]);
        let may_be_special = matches!(bytes[line.start as usize], b'#' | b'-' | 0xC2..);
        if (may_be_special && is_special(&text[line.range()], chunk.is_some()))
            || &bytes[tag.range()] == b"_"
        {
            return None;
        }
        sentence.tokens.push(TokenData { word, tag });
        sentence.echo.rows.push(Row { line, tag });
        match chunk {
            Some(chunk) if !chunk_tags::is_valid(&bytes[chunk.range()]) => return None,
            Some(chunk) if keeps_chunks => chunks.read(sentence, sentence.len() - 1, chunk).ok()?,
            _ => {}
        }
    }
    Some(length + 1)
}

/// Whether `line` is a document break, holds only exotic blanks, or may be a comment.
fn is_special(line: &str, has_chunk_tag: bool) -> bool {
    line.starts_with(DOCUMENT_BREAK)
        || line.trim().is_empty()
        || (line.starts_with('#') && !has_chunk_tag)
}

/// The number of bytes before the first blank or control character. It looks at eight at a time, since a branch on each
/// byte is mispredicted at nearly every field.
fn field_length(bytes: &[u8]) -> Option<usize> {
    const ONES: u64 = u64::MAX / 255;
    let (words, _) = bytes.as_chunks::<8>();
    words.iter().enumerate().find_map(|(index, &word)| {
        let word = u64::from_le_bytes(word);
        // Only a byte below `!` borrows its top bit.
        let blanks = word.wrapping_sub(ONES * u64::from(b'!')) & !word & (ONES * 0x80);
        (blanks != 0).then(|| 8 * index + blanks.trailing_zeros() as usize / 8)
    })
}
