//! Making a [`Sentence`] of one sentence of raw text.

use super::TextRules;
use super::normal::Normal;
use super::tokenizer::Tokenizer;
use crate::sentence::{Offset, Sentence, TokenData};
use crate::span::Span;

impl TextRules {
    /// Sets `sentence` to the tokens of `source`, which starts at `origin` in its document.
    pub fn tokenize(&self, source: &str, origin: Offset, sentence: &mut Sentence) {
        sentence.clear();
        sentence.text.push_str(source);
        sentence.raw.origin = Some(origin);
        match Normal::of(self, source) {
            None => self.cut(source, &mut sentence.tokens),
            Some(normal) => {
                self.cut(&normal.text, &mut sentence.tokens);
                point_into_source(&normal, sentence);
            }
        }
        self.contractions.split(sentence);
        mark_joints(sentence);
    }

    fn cut(&self, text: &str, tokens: &mut Vec<TokenData>) {
        Tokenizer { rules: self, text }.run(tokens);
        if let Some(cutter) = &self.cutter {
            super::characters::cut(&**cutter, &self.counts, text, tokens);
        }
    }
}

/// Turns tokens of the normal text into tokens of the source that have those forms.
fn point_into_source(normal: &Normal, sentence: &mut Sentence) {
    let shift = Span::append(&mut sentence.text, &normal.text).start;
    for token in std::mem::take(&mut sentence.tokens) {
        let sources = &normal.sources[token.word.range()];
        let start = sources[0].start as usize;
        // A line break that was dropped after a word is no part of it.
        let source = sentence.text[start..sources[sources.len() - 1].end as usize].trim_end();
        let word = Span::new(start, start + source.len());
        let form = token.word.shifted(shift);
        match sentence
            .tokens
            .last_mut()
            .zip(sentence.raw.forms.last_mut())
        {
            // One character of the source cannot lie in two tokens.
            Some((last, last_form)) if last.word.end > word.start => {
                last.word.end = word.end;
                last_form.end = form.end;
            }
            _ => {
                sentence.tokens.push(TokenData { word, ..token });
                sentence.raw.forms.push(form);
            }
        }
    }
}

/// Notes each hyphen that stands between two parts of a word, and the part after it.
fn mark_joints(sentence: &mut Sentence) {
    if memchr::memchr(b'-', sentence.text.as_bytes()).is_none() {
        return;
    }
    for index in 1..sentence.len().saturating_sub(1) {
        let hyphen = sentence.form(index);
        if hyphen.len() != 1 || sentence.text.as_bytes()[hyphen.start as usize] != b'-' {
            continue;
        }
        let parts = [sentence.form(index - 1), sentence.form(index + 1)];
        let touch = parts[0].end == hyphen.start && hyphen.end == parts[1].start;
        let [left, right] = parts.map(|part| sentence.str(part));
        let are_words =
            left.ends_with(char::is_alphanumeric) && right.starts_with(char::is_alphanumeric);
        if touch
            && are_words
            && (left.contains(char::is_alphabetic) || right.contains(char::is_alphabetic))
        {
            sentence.raw.joints.extend([index as u32, index as u32 + 1]);
        }
    }
}
