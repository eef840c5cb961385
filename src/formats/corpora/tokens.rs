//! The `tokens` format: a sentence a line, with spaces between its words.

use crate::error::Result;
use crate::formats::separators;
use crate::formats::syntax::{Corpus, CorpusBlock, Declaration, Emit, Syntax};
use crate::sentence::{Sentence, TokenData};
use crate::span::Span;

pub(in crate::formats) const FORMAT: Declaration =
    Declaration::text(&[], |_, _| Ok(Syntax::Corpus(Box::new(Tokens))));

struct Tokens;

impl Corpus for Tokens {
    fn parse(&self, block: CorpusBlock, emit: Emit) -> Result<()> {
        parse(block.text, block.separators, block.sentence, emit)
    }
}

/// Reads a sentence a line.
fn parse(text: &str, found: &mut Vec<u32>, sentence: &mut Sentence, emit: Emit) -> Result<()> {
    separators::find(text.as_bytes(), found);
    found.push(text.len() as u32);
    let mut line = 0;
    let mut word = 0;
    sentence.clear();
    for end in found.iter().map(|&end| end as usize) {
        let separator = text.as_bytes().get(end).copied().unwrap_or(b'\n');
        if !separator.is_ascii_whitespace() {
            continue;
        }
        if end > word {
            sentence.tokens.push(TokenData {
                word: Span::new(word - line, end - line),
                tag: Span::default(),
            });
        }
        word = end + 1;
        if separator == b'\n' {
            if !text[line..end].trim_start().is_empty() {
                sentence.text.push_str(&text[line..end]);
                sentence.origin.position = line;
                emit(sentence)?;
            }
            sentence.clear();
            line = word;
        }
    }
    Ok(())
}
