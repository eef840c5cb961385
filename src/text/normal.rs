//! The form of a sentence that the tokenizer and the model see, with the way back to its source.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::{compose, is_combining_mark};

use super::TextRules;
use super::chars::{first_word, is_invisible, is_superscript, last_word, tail};
use super::rules::List;
use super::spacing::{is_cjk, runs_on};
use super::traits::Trait;
use super::words::follows_hanging_hyphen;
use crate::span::Span;

pub(super) struct Normal {
    pub text: String,
    /// For each byte of `text`, the source of its character. Whatever was dropped joins a neighbour.
    pub sources: Vec<Span>,
}

static MAY_CHANGE: Trait = Trait::new(may_change);

/// Whether `c` may have another normal form. Superscripts, fractions and wide punctuation mean
/// something else than their plain look-alikes, so they stay.
fn may_change(c: char) -> bool {
    match c {
        '\0'..='_' | 'a'..='\u{a9}' | 'º' | 'ª' | 'À'..='ı' | '’' | '‘' | '“' | '”' | '–' | '—' => {
            false
        }
        '`' | '´' | 'ʼ' | '′' | '＇' | '‐' | '‑' | '－' => true,
        _ if is_invisible(c) || is_combining_mark(c) => true,
        _ => {
            (c.is_alphabetic() || ('０'..='９').contains(&c))
                && !is_superscript(c)
                && [c].into_iter().nfkc().ne([c])
        }
    }
}

impl Normal {
    /// The normal form of `source`, unless it is in that form already.
    pub fn of(rules: &TextRules, source: &str) -> Option<Normal> {
        if is_surely_normal(source) {
            return None;
        }
        let mut normal = Normal {
            text: String::new(),
            sources: Vec::new(),
        };
        let mut unowned = None;
        let mut at = 0;
        while let Some(c) = source[at..].chars().next() {
            let mut end = at + c.len_utf8();
            let in_word = normal.text.ends_with(char::is_alphabetic);
            let mut written = String::new();
            match c {
                '-' | '‐' | '\u{ad}' if in_word && line_break(&source[end..]).is_some() => {
                    end += line_break(&source[end..]).unwrap_or(0);
                    let halves = (
                        last_word(tail(&normal.text, 60)),
                        first_word(&source[end..]),
                    );
                    written.extend(
                        (c != '\u{ad}' && rules.keeps_hyphen(halves.0, halves.1)).then_some('-'),
                    );
                }
                '\n' | '\r' | ' ' if is_wrapped(&normal.text, &source[at..]) => {
                    end = source.len() - source[at..].trim_start().len();
                }
                _ if !MAY_CHANGE.holds(c) => written.push(c),
                '`' | '´' | 'ʼ' | '′' | '＇' => {
                    let is_apostrophe = in_word && source[end..].starts_with(char::is_alphabetic);
                    written.push(if is_apostrophe { '\'' } else { c });
                }
                '‐' | '‑' | '－' => written.push('-'),
                _ if is_invisible(c) => {}
                _ => match normal
                    .text
                    .chars()
                    .next_back()
                    .and_then(|base| compose(base, c))
                {
                    Some(composed) => {
                        normal.text.pop();
                        unowned = Some(normal.sources[normal.text.len()].start as usize);
                        normal.sources.truncate(normal.text.len());
                        written.push(composed);
                    }
                    None => written.extend([c].into_iter().nfkc().filter(|c| !c.is_whitespace())),
                },
            }
            normal.push(&written, at..end, &mut unowned);
            at = end;
        }
        normal.text.truncate(normal.text.trim_end().len());
        normal.sources.truncate(normal.text.len());
        normal.sources.last_mut()?.end = source.len() as u32;
        Some(normal)
    }

    /// Adds what `source` became. `unowned` is where dropped text starts that awaits the next token.
    fn push(&mut self, written: &str, source: std::ops::Range<usize>, unowned: &mut Option<usize>) {
        if written.is_empty() {
            match self
                .sources
                .last_mut()
                .filter(|_| !self.text.ends_with(char::is_whitespace))
            {
                Some(last) => last.end = source.end as u32,
                None => *unowned = unowned.or(Some(source.start)),
            }
            return;
        }
        let start = if written.starts_with(char::is_whitespace) {
            None
        } else {
            unowned.take()
        };
        self.text.push_str(written);
        self.sources.resize(
            self.text.len(),
            Span::new(start.unwrap_or(source.start), source.end),
        );
    }
}

/// Whether `rest` starts with a line break that stands for no space after `before`.
fn is_wrapped(before: &str, rest: &str) -> bool {
    before.ends_with(is_cjk)
        && rest.trim_start_matches(' ').starts_with(['\n', '\r'])
        && runs_on(before, rest.trim_start())
}

fn is_surely_normal(source: &str) -> bool {
    let bytes = source.as_bytes();
    let has_marks = memchr::memchr3(b'`', b'\n', b'\r', bytes).is_some();
    let is_broken = || {
        ["-\n", "-\r", "- \n"]
            .iter()
            .any(|end| source.contains(end))
            || (!source.is_ascii() && source.contains(is_cjk))
    };
    let is_plain = source.is_ascii() && !has_marks;
    is_plain || !(source.contains(|c| MAY_CHANGE.holds(c)) || (has_marks && is_broken()))
}

/// The length of the one line break that starts `text`, with the spaces round it, if a letter follows.
fn line_break(text: &str) -> Option<usize> {
    let rest = text.trim_start_matches([' ', '\r']);
    let broken = rest.strip_prefix('\n').or(text[..text.len() - rest.len()]
        .contains('\r')
        .then_some(rest))?;
    let rest = broken.trim_start_matches([' ', '\t']);
    let is_suspended = follows_hanging_hyphen(first_word(rest));
    (rest.starts_with(char::is_alphabetic) && !is_suspended).then_some(text.len() - rest.len())
}

impl TextRules {
    /// Whether a word that is broken at a line's end has a hyphen of its own there.
    pub fn keeps_hyphen(&self, left: &str, right: &str) -> bool {
        let counts = &self.counts;
        let is_word = |half: &str| {
            counts.per_million(half) > 1.0 && (half.len() > 2 || counts.is_plain(half))
        };
        let is_compound = (is_word(left) || self.has(List::Prefix, left)) && is_word(right);
        counts.of(&format!("{left}{right}")) == 0
            && (is_compound
                || right.starts_with(char::is_uppercase) && left.contains(char::is_lowercase))
    }
}
