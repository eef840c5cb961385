//! The `brown` format: a sentence a line, as `word/tag`.

use super::brackets;
use crate::error::{Error, Result, offset_in, quote};
use crate::formats::syntax::{Corpus, CorpusPart, Declaration, Emit, Syntax};
use crate::sentence::Sentence;
use std::sync::Arc;

pub(in crate::formats) const FORMAT: Declaration =
    Declaration::text(&[], |_, _| Ok(Syntax::Corpus(Arc::new(Brown))));

struct Brown;

impl Corpus for Brown {
    fn parse(&self, part: CorpusPart, emit: Emit) -> Result<()> {
        parse(part.text, part.sentence, emit)
    }
}

fn parse(text: &str, sentence: &mut Sentence, emit: Emit) -> Result<()> {
    for line in text.lines().filter(|line| !line.trim().is_empty()) {
        sentence.clear();
        sentence.origin.position = offset_in(text, line);
        for item in line.split_ascii_whitespace() {
            let wrong = || Error::input("a token as word/tag", quote(item)).at_part(text, item);
            let (word, tag) = brackets::split(item, '/').ok_or_else(wrong)?;
            sentence.push(word, Some(plain_tag(&tag.to_uppercase())));
        }
        emit(sentence)?;
    }
    Ok(())
}

/// Drops the marks for titles, headlines and citations, and the class of a foreign word.
fn plain_tag(mut tag: &str) -> &str {
    while let Some(rest) = ["-TL", "-HL", "-NC"]
        .iter()
        .find_map(|mark| tag.strip_suffix(mark).filter(|rest| !rest.is_empty()))
    {
        tag = rest;
    }
    if tag.starts_with("FW-") { "FW" } else { tag }
}
