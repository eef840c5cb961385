//! The `tokens` format: a sentence a line, with spaces between its words.

use crate::error::{Result, offset_in};
use crate::formats::syntax::{Corpus, CorpusPart, Declaration, Emit, Syntax};
use crate::sentence::TokenData;
use crate::span::Span;
use std::sync::Arc;

pub(in crate::formats) const FORMAT: Declaration =
    Declaration::text(&[], |_, _| Ok(Syntax::Corpus(Arc::new(Tokens))));

struct Tokens;

impl Corpus for Tokens {
    fn parse(&self, CorpusPart { text, sentence, .. }: CorpusPart, emit: Emit) -> Result<()> {
        for line in text.lines().filter(|line| !line.trim_start().is_empty()) {
            sentence.clear();
            sentence.text.push_str(line);
            sentence.origin.position = offset_in(text, line);
            for word in line.split_ascii_whitespace() {
                let start = offset_in(line, word);
                sentence.tokens.push(TokenData {
                    word: Span::new(start, start + word.len()),
                    tag: Span::default(),
                });
            }
            emit(sentence)?;
        }
        Ok(())
    }
}
