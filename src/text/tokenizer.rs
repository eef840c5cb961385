//! Cutting one piece of text, which holds no white space, into tokens.

use std::ops::Range;

use super::chars::{is_apostrophe, is_closer, is_flag_half, is_word, modifies_symbol};
use super::lists::{List, fused};

/// Appends the tokens of `text[piece]`. The next piece starts at `next`.
#[inline]
pub(super) fn tokenize(text: &str, piece: Range<usize>, next: usize, tokens: &mut Vec<Range<usize>>) {
    let mut at = piece.start;
    let plain = text.as_bytes()[piece.clone()].iter().all(u8::is_ascii_alphabetic);
    while at < piece.end {
        let rest = &text[at..piece.end];
        let (length, split) = if plain {
            (rest.len(), fused(rest))
        } else {
            first_token(rest, at == piece.start, &text[next..])
        };
        tokens.extend(split.map(|split| at..at + split));
        tokens.push(at + split.unwrap_or(0)..at + length);
        at += length;
    }
}

/// The length of the first token of `rest`, and where it splits if it is really two.
fn first_token(rest: &str, starts_piece: bool, after: &str) -> (usize, Option<usize>) {
    let whole = if rest.len() < 16 { rest.trim_end_matches([',', '.', '!', '?', ';']) } else { rest };
    if let Some(listed) = [rest, whole].into_iter().find(|text| {
        List::Whole.has(text) || (List::Emoticon.has(text) && (starts_piece || !rest.starts_with(is_word)))
    }) {
        return (listed.len(), None);
    }
    let mut chars = rest.chars();
    let (first, second) = (chars.next().unwrap_or(' '), chars.next().unwrap_or(' '));
    let marks_word = match first {
        '@' | '#' => starts_piece && second.is_alphabetic(),
        '.' => starts_piece && second.is_ascii_digit(),
        c if is_apostrophe(c) => {
            let letters = &rest[c.len_utf8()..][..word_length(&rest[c.len_utf8()..])];
            let year = letters.trim_end_matches('s').len() == 2 && second.is_ascii_digit();
            (year || List::Clitic.has(letters))
                && !rest[c.len_utf8() + letters.len()..].starts_with(is_apostrophe)
        }
        _ => false,
    };
    if marks_word {
        return (first.len_utf8() + word_length(&rest[first.len_utf8()..]), None);
    }
    if !is_word(first) || first == '\u{200d}' {
        return (symbol_length(rest, first), None);
    }
    if let Some(length) = address_length(rest) {
        return (length, None);
    }
    let word = &rest[..word_length(rest)];
    let tail = &rest[word.len()..];
    if tail.starts_with('.')
        && !tail.starts_with("..")
        && is_abbreviation(word, if tail.len() > 1 { &tail[1..] } else { after })
    {
        return (word.len() + 1, None);
    }
    (word.len(), fused(word).or_else(|| clitic(word)).or_else(|| unit(word)))
}

/// Whether `word` is an abbreviation when a full stop and then `after` follow it.
pub(super) fn is_abbreviation(word: &str, after: &str) -> bool {
    let letters =
        |part: &str| (1..=2).contains(&part.chars().count()) && part.chars().all(char::is_alphabetic);
    let dotted = word.len() < 16 && word.contains('.') && word.split('.').all(letters);
    let initial =
        word.len() <= 2 && word.chars().count() == 1 && word.starts_with(char::is_uppercase) && word != "I";
    dotted
        || (initial && !after.is_empty())
        || List::Title.has(word)
        || List::Abbreviation.has(word)
        || (List::Numbering.has(word) && after.starts_with(|c: char| c.is_ascii_digit()))
}

/// The length of the word at the start of `text`, with the punctuation that belongs inside it.
fn word_length(text: &str) -> usize {
    let (mut chars, mut previous, mut part) = (text.char_indices().peekable(), ' ', 0);
    while let Some((at, c)) = chars.next() {
        let next = chars.peek().map_or(' ', |&(_, next)| next);
        let digits = previous.is_ascii_digit() && next.is_ascii_digit();
        let inside = is_word(c)
            || at > 0
                && match c {
                    '_' => previous == '_' || text[at..].trim_start_matches('_').starts_with(is_word),
                    ',' | ':' | '/' | '\u{a0}' | '\u{202f}' => digits,
                    '.' => {
                        is_word(next) && !(previous.is_lowercase() && next.is_uppercase() && at - part > 2)
                    }
                    '&' => previous.is_uppercase() && next.is_uppercase(),
                    '-' | '‐' | '‑' => {
                        (digits && is_code(&text[..at], &text[at + c.len_utf8()..]))
                            || (is_word(next) && List::Prefix.has(&text[..at]))
                    }
                    c => is_apostrophe(c) && next.is_alphabetic(),
                };
        if !inside {
            return at;
        }
        (previous, part) = (c, if is_word(c) { part } else { at + 1 });
    }
    text.len()
}

/// Whether the digits around a hyphen are one telephone number or date, and not a range.
fn is_code(before: &str, after: &str) -> bool {
    let digits = after.bytes().take_while(u8::is_ascii_digit).count();
    let chained =
        after[digits..].strip_prefix('-').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    chained || before.bytes().rev().take(12).any(|byte| byte == b'-') || (digits == 4 && before.len() != 4)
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
        name + 1 + tail[1..].find(|c| !is_word(c) && !matches!(c, '.' | '-' | '_')).unwrap_or(tail.len() - 1)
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

/// Where the clitic of `word` starts, as in `do|n't` and `Sue|'s`.
fn clitic(word: &str) -> Option<usize> {
    let (stem, ending) = word.rsplit_once(is_apostrophe)?;
    let negation = ending.eq_ignore_ascii_case("t") && stem.ends_with(['n', 'N']);
    (negation || List::Clitic.has(ending)).then(|| stem.len() - usize::from(negation)).filter(|&at| at > 0)
}

/// Where the unit of `word` starts, as in `30|km`.
fn unit(word: &str) -> Option<usize> {
    let at = word.find(|c: char| !c.is_ascii_digit() && !".,:".contains(c)).filter(|&at| at > 0)?;
    List::Unit.has(&word[at..]).then_some(at)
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
