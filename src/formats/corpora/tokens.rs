//! The two formats that hold words alone: ready-made `tokens`, and raw `text`.

use crate::error::Result;
use crate::formats::{Emit, separators};
use crate::sentence::{Origin, Sentence, TokenData};
use crate::span::Span;

/// Reads a sentence a line.
pub(crate) fn parse(text: &str, found: &mut Vec<u32>, sentence: &mut Sentence, emit: Emit) -> Result<()> {
    separators::find(text.as_bytes(), found);
    found.push(text.len() as u32);
    let (mut line, mut word) = (0, 0);
    sentence.clear();
    for end in found.iter().map(|&end| end as usize) {
        let separator = text.as_bytes().get(end).copied().unwrap_or(b'\n');
        if !separator.is_ascii_whitespace() {
            continue;
        }
        if end > word {
            sentence
                .tokens
                .push(TokenData { word: Span::new(word - line, end - line), tag: Span::default() });
        }
        word = end + 1;
        if separator == b'\n' {
            if !text[line..end].trim_start().is_empty() {
                sentence.text.push_str(&text[line..end]);
                sentence.position = line;
                emit(sentence)?;
            }
            sentence.clear();
            line = word;
        }
    }
    Ok(())
}

/// Splits raw `text`, which lies `before` bytes and characters into its file.
pub(crate) fn split_text(
    text: &str,
    before: (usize, usize),
    sentence: &mut Sentence,
    emit: Emit,
) -> Result<()> {
    let (mut splitter, mut counted, mut chars) = (crate::text::Splitter::new(text), 0, before.1);
    while let Some(tokens) = splitter.next_sentence() {
        let (start, end) = (tokens[0].start, tokens[tokens.len() - 1].end);
        chars += text[counted..start].chars().count();
        counted = start;
        sentence.clear();
        sentence.text.push_str(&text[start..end]);
        let words = tokens.iter().map(|token| Span::new(token.start - start, token.end - start));
        sentence.tokens.extend(words.map(|word| TokenData { word, tag: Span::default() }));
        (sentence.origin, sentence.position) = (Some(Origin { bytes: before.0 + start, chars }), start);
        emit(sentence)?;
    }
    Ok(())
}
