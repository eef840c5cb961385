//! Cutting a sentence into tokens, as the English Web Treebank does. It is first cut at white space into *pieces*.

use std::ops::Range;

use wide::u8x16;

use super::chars::{
    first_word, head, is_apostrophe, is_closer, is_flag_half, is_word, joins_digits,
    modifies_symbol,
};
use super::rules::List;
use super::{TextRules, stops};
use crate::sentence::TokenData;
use crate::span::Span;

/// A word with more uses than this is whole, and not one that has lost its last letter to an apostrophe.
const WHOLE_WORD: u64 = 50;

pub(super) struct Tokenizer<'t> {
    pub rules: &'t TextRules,
    /// One sentence.
    pub text: &'t str,
}

impl Tokenizer<'_> {
    pub fn run(&self, tokens: &mut Vec<TokenData>) {
        let text = self.text;
        let bytes = text.as_bytes();
        let mut push = |start: usize, length: usize, split: Option<usize>| {
            let token = |start, end| TokenData {
                word: Span::new(start, end),
                tag: Span::default(),
            };
            if let Some(split) = split {
                tokens.push(token(start, start + split));
            }
            tokens.push(token(start + split.unwrap_or(0), start + length));
        };
        let mut at = 0;
        while at < bytes.len() {
            // The usual piece: plain letters, perhaps a comma, and one space.
            let letters = count_letters(&bytes[at..]);
            let comma = usize::from(bytes.get(at + letters) == Some(&b','));
            if letters > 0 && bytes.get(at + letters + comma) == Some(&b' ') {
                push(at, letters, self.rules.fused(&text[at..at + letters]));
                if comma > 0 {
                    push(at + letters, 1, None);
                }
                at += letters + comma + 1;
                continue;
            }
            let Some(piece) = self.next_piece(at) else {
                return;
            };
            at = piece.start;
            while at < piece.end {
                let (length, split) = self.first_token(at..piece.end, at == piece.start);
                push(at, length, split);
                at += length;
            }
            at += usize::from(bytes.get(at) == Some(&b' '));
        }
    }

    fn next_piece(&self, from: usize) -> Option<Range<usize>> {
        let text = self.text;
        let start = from + text[from..].find(|c: char| !c.is_whitespace())?;
        let ends =
            |&(at, c): &(usize, char)| c.is_whitespace() && !joins_digits(text, start + at, c);
        Some(
            start
                ..text[start..]
                    .char_indices()
                    .find(ends)
                    .map_or(text.len(), |(at, _)| start + at),
        )
    }

    /// The length of the first token in what is left of a piece, and where it splits if it is really two.
    fn first_token(&self, left: Range<usize>, starts_piece: bool) -> (usize, Option<usize>) {
        let rules = self.rules;
        let before = &self.text[..left.start];
        let rest = &self.text[left.clone()];
        let bare = if rest.len() < 16 {
            rest.trim_end_matches([',', '.', '!', '?', ';'])
        } else {
            rest
        };
        let may_be_face = starts_piece || !rest.starts_with(is_word);
        for listed in [rest, bare].into_iter().filter(|text| text.len() > 1) {
            if rules.has(List::Whole, listed) || (may_be_face && rules.has(List::Emoticon, listed))
            {
                return (listed.len(), None);
            }
        }
        if rest.starts_with('[') && stops::may_take_footnote(before) {
            // A footnote mark may hold a space, and is then longer than its piece.
            if let Some(length) = stops::footnote(before, &self.text[left.start..]) {
                return (length, None);
            }
        }
        let first = rest.chars().next().unwrap_or(' ');
        if !is_word(first) || first == '\u{200d}' {
            return (
                self.marked_word(rest, starts_piece)
                    .unwrap_or_else(|| symbol_length(rest, first)),
                None,
            );
        }
        if let Some(length) = address_length(rest) {
            return (length, None);
        }
        let word = &rest[..self.word_length(rest, left.end == self.text.len())];
        let ending = self.ending(
            word,
            &rest[word.len()..],
            &self.text[left.start + word.len()..],
            before,
        );
        if ending > 0 {
            return (word.len() + ending, None);
        }
        (
            word.len(),
            rules
                .fused(word)
                .or_else(|| self.clitic(word))
                .or_else(|| self.unit(word)),
        )
    }

    /// The length of the word that starts `rest` with a mark, such as `@ann`, `.5`, `--all` or `'90s`.
    fn marked_word(&self, rest: &str, starts_piece: bool) -> Option<usize> {
        let mark = if rest.starts_with("--") {
            2
        } else {
            rest.chars().next()?.len_utf8()
        };
        let (mark, body) = rest.split_at(mark);
        let first = body.chars().next().filter(|&c| is_word(c))?;
        let word = || &body[..self.word_length(body, false)];
        let is_marked = match mark {
            "@" | "#" => starts_piece && first.is_alphabetic(),
            "." => starts_piece && first.is_ascii_digit(),
            "-" => starts_piece && first.is_ascii_alphabetic() && word().len() == 1,
            "--" if starts_piece && first.is_ascii_lowercase() => {
                let option = body
                    .split(|c: char| !c.is_ascii_alphanumeric() && c != '-')
                    .next()?;
                return Some(2 + option.split("--").next()?.trim_end_matches('-').len());
            }
            "'" | "’" | "‘" => {
                let word = word();
                let is_year = word.trim_end_matches('s').len() == 2 && first.is_ascii_digit();
                let is_quoted = head(&body[word.len()..], 200).contains(is_apostrophe);
                let is_clipped = starts_piece && self.rules.has(List::Clipped, word);
                !is_quoted
                    && (is_clipped
                        || (mark != "‘" && (is_year || self.rules.has(List::Clitic, word))))
            }
            _ => false,
        };
        is_marked.then(|| mark.len() + word().len())
    }

    /// How much of `tail`, the rest of the piece, belongs to `word`: its stop, its apostrophe, or a short bracket.
    fn ending(&self, word: &str, tail: &str, ahead: &str, before: &str) -> usize {
        let Some(first) = tail.chars().next() else {
            return 0;
        };
        let next = &ahead[first.len_utf8()..];
        match first {
            '.' if !tail.starts_with("..") => {
                let is_last = next.trim_start_matches(is_closer).is_empty();
                usize::from(stops::is_abbreviation(
                    self.rules,
                    word,
                    if is_last {
                        ""
                    } else {
                        next.trim_start_matches(|c: char| c.is_whitespace() || c == '(')
                    },
                ))
            }
            '(' => {
                let inside = head(&tail[1..], 6)
                    .split_once(')')
                    .map(|(inside, _)| inside);
                let is_part = |inside: &&str| {
                    (self.rules.has(List::Plural, inside) && !inside.contains(char::is_uppercase))
                        || !inside.contains(char::is_alphanumeric)
                };
                inside.filter(is_part).map_or(0, |inside| inside.len() + 2)
            }
            _ if is_apostrophe(first) && word.len() > 4 => {
                let is_clipped = word
                    .get(word.len() - 2..)
                    .is_some_and(|end| self.rules.has(List::Clipped, &format!("{end}'")));
                let is_quoted =
                    before.ends_with(['\'', '‘']) || self.rules.counts.of(word) > WHOLE_WORD;
                if is_clipped && !is_quoted {
                    first.len_utf8()
                } else {
                    0
                }
            }
            _ => 0,
        }
    }

    /// The length of the word at the start of `text`, with the punctuation that belongs inside it.
    fn word_length(&self, text: &str, ends_sentence: bool) -> usize {
        let mut chars = text.char_indices().peekable();
        let mut previous = ' ';
        let mut part = 0;
        while let Some((at, c)) = chars.next() {
            let next = chars.peek().map_or(' ', |&(_, next)| next);
            let digits = previous.is_ascii_digit() && next.is_ascii_digit();
            let after = &text[at + c.len_utf8()..];
            let joins = || match c {
                '_' => previous == '_' || after.trim_start_matches('_').starts_with(is_word),
                '/' if at == 1 && previous.is_uppercase() => {
                    next.is_uppercase() && first_word(after).len() == 1
                }
                ',' | ':' | '/' | '\u{a0}' | '\u{202f}' => digits,
                '.' if ends_sentence && stops::footnote(&text[..at], head(after, 40)).is_some() => {
                    false
                }
                '.' => {
                    is_word(next)
                        && !(previous.is_lowercase() && next.is_uppercase() && at - part > 2)
                }
                '&' => previous.is_uppercase() && next.is_uppercase(),
                '-' if self.rules.joins_hyphens && !digits => is_word(next),
                '-' => {
                    (digits && is_code(&text[..at], after))
                        || (is_word(next) && self.rules.has(List::Prefix, &text[..at]))
                }
                _ => is_apostrophe(c) && next.is_alphabetic(),
            };
            if !is_word(c) {
                if is_apostrophe(c) && self.rules.has(List::Elision, &text[..at + c.len_utf8()]) {
                    return at + c.len_utf8();
                }
                if at == 0 || !joins() {
                    return at;
                }
                part = at + 1;
            }
            previous = c;
        }
        text.len()
    }

    /// Where the clitic of `word` starts, as in `do|n't` and `Sue|'s`.
    fn clitic(&self, word: &str) -> Option<usize> {
        let (stem, ending) = word.rsplit_once(is_apostrophe)?;
        let negation =
            stem.ends_with(['n', 'N']) && self.rules.has(List::Clitic, &format!("n'{ending}"));
        let splits = negation || self.rules.has(List::Clitic, ending);
        splits
            .then(|| stem.len() - usize::from(negation))
            .filter(|&at| at > 0)
    }

    /// Where the unit of `word` starts, as in `30|km`.
    fn unit(&self, word: &str) -> Option<usize> {
        let at = word
            .find(|c: char| !c.is_ascii_digit() && !".,:".contains(c))
            .filter(|&at| at > 0)?;
        self.rules.has(List::Unit, &word[at..]).then_some(at)
    }
}

/// How many ASCII letters start `bytes`. Sixteen are tested at once, since the end of a loop would be mispredicted.
#[inline(always)]
fn count_letters(bytes: &[u8]) -> usize {
    let mut count = 0;
    if let Some(&first) = bytes.first_chunk::<16>() {
        let places = (u8x16::from(first) | u8x16::splat(0x20)) - u8x16::splat(b'a');
        let letters = places.simd_le(u8x16::splat(25)).to_bitmask() as u16;
        count = letters.trailing_ones() as usize;
        if count < 16 {
            return count;
        }
    }
    count
        + bytes[count..]
            .iter()
            .take_while(|byte| byte.is_ascii_alphabetic())
            .count()
}

/// Whether the digits around a hyphen are one telephone number or date, and not a range.
fn is_code(before: &str, after: &str) -> bool {
    let digits = after.bytes().take_while(u8::is_ascii_digit).count();
    let chained = after[digits..]
        .strip_prefix('-')
        .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    chained
        || before.bytes().rev().take(12).any(|byte| byte == b'-')
        || (digits == 4 && before.len() != 4)
}

/// The length of the URL or e-mail address at the start of `text`.
fn address_length(text: &str) -> Option<usize> {
    // No scheme or mailbox name is longer than this, and the bound keeps a long piece linear.
    let name = text
        .bytes()
        .take(64)
        .take_while(|byte| byte.is_ascii_alphanumeric() || b"._-+".contains(byte))
        .count();
    let (head, tail) = text.split_at(name);
    let end = if tail.starts_with("://")
        || head.starts_with("www.")
        || (head == "mailto" && tail.starts_with(':'))
    {
        text.find(['<', '>', '"', '“', '”']).unwrap_or(text.len())
    } else if tail.starts_with('@') && tail[1..].starts_with(is_word) {
        name + 1
            + tail[1..]
                .find(|c| !is_word(c) && !matches!(c, '.' | '-' | '_'))
                .unwrap_or(tail.len() - 1)
    } else {
        return None;
    };
    let paired = text[..end].contains('(');
    Some(
        text[..end]
            .trim_end_matches(|c| ".,;:!?".contains(c) || (is_closer(c) && !(paired && c == ')')))
            .len(),
    )
}

/// The length of the run of punctuation, or the one emoji, at the start of `text`.
fn symbol_length(text: &str, first: char) -> usize {
    let mut previous = first;
    let end = text.char_indices().skip(1).find(|&(at, c)| {
        let joins = match first {
            '.' | '!' | '?' => matches!(c, '.' | '!' | '?'),
            '-' | '=' => matches!(c, '-' | '='),
            '*' | '_' | '~' | '+' | '#' | '<' | '>' | '/' | '$' | ',' | '—' | '─' => c == first,
            '`' | '\'' => c == first && at == 1,
            _ => {
                (previous == '\u{200d}' && !is_word(c))
                    || c == '\u{200d}'
                    || (at == 4 && is_flag_half(first) && is_flag_half(c))
            }
        };
        previous = c;
        !joins && !modifies_symbol(c)
    });
    end.map_or(text.len(), |(at, _)| at)
}
