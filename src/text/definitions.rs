//! Definitions of acronyms, as in `hazard ratio (HR)` and `ILS (instrument landing system)`.
//!
//! The letters of the short form are found, in order, in the words of the long one (Schwartz and Hearst, "A Simple
//! Algorithm for Identifying Abbreviation Definitions in Biomedical Text"). Of all the ways to do that, the most reliable
//! is taken, as Sohn and others do in "Abbreviation Definition Identification Based on Automatic Precision Estimates".

use std::ops::Range;

use super::TextRules;
use super::chars::tail;
use super::rules::List;
use crate::error::offset_in;

// What it costs to find a letter: inside a word whose start is not used, right after the last one, or further on.
const IN_UNUSED_WORD: u32 = 8;
const NEXT_LETTER: u32 = 1;
const LATER_LETTER: u32 = 3;
// What it costs to leave a word out: one such as `of`, or any other.
const SMALL_WORD: u32 = 1;
const OTHER_WORD: u32 = 6;
const IMPOSSIBLE: u32 = 1 << 20;

/// A word in lower case with more uses than this in a million is an aside, and no short form.
const COMMON: f64 = 15.0;

/// The most bytes in brackets, and before them, that are looked at.
const REACH: usize = 240;

/// The places of both forms in a sentence.
pub(crate) struct Definition {
    pub short: Range<usize>,
    pub long: Range<usize>,
}

pub(crate) fn find<'t>(
    text: &'t str,
    rules: &'t TextRules,
) -> impl Iterator<Item = Definition> + 't {
    let place = |part: &str| offset_in(text, part)..offset_in(text, part) + part.len();
    memchr::memchr2_iter(b'(', b'[', text.as_bytes()).filter_map(move |open| {
        // A bracket that touches a word is part of a formula.
        let before = clause(text[..open].strip_suffix(char::is_whitespace)?.trim_end());
        let inside = first_item(&text[open + 1..])?;
        let (short, long) =
            long_before(inside, before, rules).or_else(|| long_inside(inside, before, rules))?;
        Some(Definition {
            short: place(short),
            long: place(long),
        })
    })
}

/// The end of `before` that a long form may lie in.
fn clause(before: &str) -> &str {
    let near = tail(before, REACH);
    let last_word = near.trim_end_matches(|c: char| !c.is_whitespace()).len();
    let mut ends = near[..last_word]
        .match_indices(char::is_whitespace)
        .filter_map(|(at, space)| {
            let ends_clause = near[..at]
                .trim_end_matches(',')
                .ends_with([';', ':', '!', '?', ')', ']']);
            ends_clause.then_some(at + space.len())
        });
    &near[ends.next_back().unwrap_or(0)..]
}

/// What `text` holds up to its closing bracket, or up to a comma or a semicolon before that.
fn first_item(text: &str) -> Option<&str> {
    let mut depth = 0;
    let ends = |&(at, c): &(usize, char)| {
        depth += i32::from(matches!(c, '(' | '[')) - i32::from(matches!(c, ')' | ']'));
        depth < 0
            || (depth == 0
                && matches!(c, ',' | ';')
                && text[at + 1..].starts_with(char::is_whitespace))
    };
    let (end, _) = text.char_indices().take(REACH).find(ends)?;
    Some(unquoted(text[..end].trim()))
}

fn unquoted(text: &str) -> &str {
    text.trim_matches(['"', '“', '”', '‘'])
}

fn may_be_short(text: &str) -> bool {
    let is_numeral = text.chars().all(|c| "ivx".contains(c));
    text.len() <= 14
        && (2..=10).contains(&text.chars().filter(|c| c.is_alphanumeric()).count())
        && text.starts_with(char::is_alphanumeric)
        && text.contains(char::is_alphabetic)
        && text.split_whitespace().count() <= 2
        && !text.contains(['=', '<', '>', '%'])
        && !is_numeral
}

/// The short form in brackets, and its long form at the end of `before`.
fn long_before<'t>(
    short: &'t str,
    before: &'t str,
    rules: &TextRules,
) -> Option<(&'t str, &'t str)> {
    // A capital at the start of a longer word makes it a name at most, as in `a kit (Mark)`.
    let is_plain = !short.contains(char::is_uppercase)
        || (short.len() > 3 && short.chars().skip(1).all(char::is_lowercase));
    let is_word = is_plain && rules.counts.per_million(short) > COMMON;
    let letters = Letters::of(short).filter(|_| !is_word)?;
    let words = words(before);
    let near = &words[words
        .len()
        .saturating_sub((letters.all.len() + 6).min(2 * letters.all.len() + 2))..];
    let costs = letters.costs(near, rules).into_iter().zip(near).rev();
    let (_, first) = costs
        .filter(|pair| pair.0 <= letters.most_cost())
        .min_by_key(|pair| pair.0)?;
    // A long form starts with a whole word, as `17-beta-estradiol` does.
    let start = before[..offset_in(before, first)]
        .trim_end_matches(|c: char| !c.is_whitespace() && !"/([\"'“‘—".contains(c))
        .len();
    let long = unquoted(&before[start..]);
    let is_balanced = long.matches(['(', '[']).count() == long.matches([')', ']']).count();
    let is_longer =
        long.len() > short.len() + 1 && long.split_whitespace().all(|word| word != short);
    // Capitals that spell no initials are those of the whole name, and not of its last word.
    let has_capital = |word: &str| word.starts_with(char::is_uppercase);
    let ends_name = has_capital(long)
        && !long.contains(|c: char| !c.is_alphabetic())
        && short.chars().filter(|c| c.is_uppercase()).count() > 2
        && before[..start]
            .split_whitespace()
            .skip(1)
            .last()
            .is_some_and(has_capital);
    (is_longer
        && is_balanced
        && !ends_name
        && long.ends_with(|c: char| c.is_alphanumeric() || ")'+".contains(c)))
    .then_some((short, long))
}

/// The short form that ends `before`, and its long form in brackets.
fn long_inside<'t>(
    long: &'t str,
    before: &'t str,
    rules: &TextRules,
) -> Option<(&'t str, &'t str)> {
    let short = unquoted(
        before
            .rsplit(char::is_whitespace)
            .next()?
            .trim_start_matches(['(', '[']),
    );
    let is_acronym = short.chars().filter(|c| c.is_uppercase()).count() > 1;
    let letters = Letters::of(short)
        .filter(|_| is_acronym && long.len() > short.len() + 2 && !long.contains(short))?;
    (*letters.costs(&words(long), rules).first()? <= letters.most_cost()).then_some((short, long))
}

/// The runs of letters and the runs of digits in `text`.
fn words(text: &str) -> Vec<&str> {
    let mut words = Vec::new();
    let mut rest = text;
    while let Some(start) = rest.find(char::is_alphanumeric) {
        let is_number = rest[start..].starts_with(char::is_numeric);
        let length =
            rest[start..].find(|c: char| !c.is_alphanumeric() || c.is_numeric() != is_number);
        let word;
        (word, rest) = rest[start..].split_at(length.unwrap_or(rest.len() - start));
        words.push(word);
    }
    words
}

/// The letters and digits of a short form, in lower case.
struct Letters {
    all: Vec<char>,
    has_capital: bool,
    /// Whether it ends as `LLMs` does, where the long form need not.
    is_plural: bool,
}

impl Letters {
    fn of(short: &str) -> Option<Letters> {
        may_be_short(short).then(|| Letters {
            all: short
                .chars()
                .filter(|c| c.is_alphanumeric())
                .flat_map(char::to_lowercase)
                .collect(),
            has_capital: short.contains(char::is_uppercase),
            is_plural: short
                .strip_suffix('s')
                .is_some_and(|stem| stem.ends_with(char::is_uppercase)),
        })
    }

    /// The most that finding them may cost. A word in lower case is more often an aside.
    fn most_cost(&self) -> u32 {
        let count = self.all.len() as u32;
        if self.has_capital {
            8 + 4 * count
        } else {
            1 + count
        }
    }

    /// For each of `words`, the least cost of finding the letters in it and those after it.
    fn costs(&self, words: &[&str], rules: &TextRules) -> Vec<u32> {
        let count = self.all.len();
        // By the number of letters that are found already, the cost of the rest in the later words.
        let mut later =
            Vec::from_iter((0..=count).map(|found| if found == count { 0 } else { IMPOSSIBLE }));
        let mut costs = Vec::new();
        for word in words.iter().rev() {
            let is_small = rules.has(List::Joiner, word);
            let letters = Vec::from_iter(word.chars().flat_map(char::to_lowercase));
            let cost = |found: usize| {
                let skipped = if found == 0 || (is_small && found == count) {
                    IMPOSSIBLE
                } else if is_small {
                    SMALL_WORD + later[found]
                } else {
                    OTHER_WORD + later[found]
                };
                skipped.min(self.cost_from(found, &letters, &later))
            };
            later = (0..=count).map(cost).collect();
            // A small word starts a long form only as a name's does, with a capital.
            costs.push(
                later[0]
                    + if is_small && word.starts_with(char::is_lowercase) {
                        IMPOSSIBLE
                    } else {
                        0
                    },
            );
        }
        costs.reverse();
        costs
    }

    /// The least cost of finding at least one letter, from the one at `first`, in `word`, and the rest `later`.
    fn cost_from(&self, first: usize, word: &[char], later: &[u32]) -> u32 {
        let (mut best, mut cost, mut place) = (IMPOSSIBLE, 0, 0);
        for (index, letter) in self.all.iter().enumerate().skip(first) {
            if self.is_plural && index > first && index + 1 == self.all.len() {
                return best.min(cost + later[index + 1]);
            }
            let Some(gap) = word[place..]
                .iter()
                .position(|c| c == letter)
                .filter(|&gap| index > 0 || gap == 0)
            else {
                break;
            };
            cost += match (index == first, gap) {
                (true, 0) => 0,
                (true, _) => IN_UNUSED_WORD,
                (false, 0) => NEXT_LETTER,
                (false, _) => LATER_LETTER,
            };
            place += gap + 1;
            best = best.min(cost + later[index + 1]);
        }
        best
    }
}
