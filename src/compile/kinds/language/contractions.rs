//! Learning which tokens are several words. [`crate::text::contractions`] reads the lines that this writes.

use std::collections::BTreeMap;

use super::surface::Surface;
use crate::sentence::{Offset, Sentence};
use crate::text::contractions::{AFTER, ENDING, LONGEST_ENDING, key_of};
use crate::text::{Counts, TextRules};

/// How often each way of splitting was seen.
type Splits = BTreeMap<Vec<String>, usize>;

fn commonest(splits: &Splits) -> (&[String], usize) {
    let best = splits
        .iter()
        .max_by_key(|(words, count)| (**count, words.len() == 1));
    best.map_or((&[], 0), |(words, &count)| (words, count))
}

fn line(key: &str, words: &[String]) -> String {
    format!("words {key} {}\n", words.join(" "))
}

/// The lines for a language whose other `lists` are known.
pub(super) fn learn(surfaces: &[Surface], lists: &str, counts: &Counts) -> String {
    let seen = observe(surfaces, &TextRules::new(lists, counts.clone()));
    let mut usual: BTreeMap<&str, Splits> = BTreeMap::new();
    for ((token, _), splits) in &seen {
        for (words, count) in splits {
            *usual
                .entry(token)
                .or_default()
                .entry(words.clone())
                .or_default() += count;
        }
    }
    let usual: BTreeMap<&str, &[String]> = usual
        .iter()
        .map(|(token, splits)| (*token, commonest(splits).0))
        .collect();
    let endings = endings(&usual);
    let mut lines: String = endings
        .iter()
        .map(|(ending, words)| line(&format!("{ENDING}{ending}"), words))
        .collect();
    for (token, words) in &usual {
        if words.len() > 1 || tails(token).any(|tail| endings.contains_key(tail)) {
            lines += &line(token, words);
        }
    }
    for ((token, before), splits) in &seen {
        let (words, count) = commonest(splits);
        if count > splits.get(usual[token.as_str()]).copied().unwrap_or(0) && !before.is_empty() {
            lines += &line(token, usual[token.as_str()]);
            lines += &line(&format!("{token}{AFTER}{before}"), words);
        }
    }
    lines
}

/// How the treebank splits each token that `spelling` finds, by that token and the one before.
fn observe(surfaces: &[Surface], spelling: &TextRules) -> BTreeMap<(String, String), Splits> {
    let mut seen: BTreeMap<_, Splits> = BTreeMap::new();
    let mut sentence = Sentence::new();
    for surface in surfaces {
        spelling.tokenize(&surface.text, Offset::default(), &mut sentence);
        let mut before = String::new();
        for index in 0..sentence.len() {
            let bytes = sentence.tokens[index].word.range();
            let token = key_of(sentence.word(index));
            let first = surface
                .tokens
                .partition_point(|gold| gold.bytes.start < bytes.start);
            let gold = &surface.tokens[first
                ..surface
                    .tokens
                    .partition_point(|gold| gold.bytes.start < bytes.end)];
            let lines_up = gold
                .first()
                .zip(gold.last())
                .is_some_and(|(first, last)| (first.bytes.start..last.bytes.end) == bytes);
            let words: Vec<String> = gold
                .iter()
                .flat_map(|gold| &gold.words)
                .map(|word| key_of(word))
                .collect();
            let is_plain = |word: &String| {
                !word.contains(|c: char| c.is_whitespace() || c == AFTER || c == ENDING)
            };
            if lines_up && words.iter().chain([&token]).all(is_plain) {
                *seen
                    .entry((token.clone(), before))
                    .or_default()
                    .entry(words)
                    .or_default() += 1;
            }
            before = if is_plain(&token) {
                token
            } else {
                String::new()
            };
        }
    }
    seen
}

/// The endings of `token` that leave it two letters or more, from the shortest.
fn tails(token: &str) -> impl Iterator<Item = &str> {
    let longest = token.chars().count().saturating_sub(2).min(LONGEST_ENDING);
    token
        .char_indices()
        .rev()
        .take(longest)
        .map(|(at, _)| &token[at..])
}

/// The shortest endings that nearly always split in one way, counting each token once.
fn endings<'t>(usual: &BTreeMap<&'t str, &[String]>) -> BTreeMap<&'t str, Vec<String>> {
    let mut tokens: BTreeMap<&str, usize> = BTreeMap::new();
    let mut splits: BTreeMap<&str, Splits> = BTreeMap::new();
    for (token, words) in usual {
        for tail in tails(token) {
            *tokens.entry(tail).or_default() += 1;
            let rest = words[0].strip_prefix(&token[..token.len() - tail.len()]);
            if let Some(rest) = rest.filter(|_| words.len() > 1) {
                let ending = [&[format!("{ENDING}{rest}")], &words[1..]].concat();
                *splits.entry(tail).or_default().entry(ending).or_default() += 1;
            }
        }
    }
    let mut endings = BTreeMap::new();
    for (tail, splits) in &splits {
        let (words, count) = commonest(splits);
        // A hyphen is evidence enough, where letters alone could be chance.
        if count * 3 > tokens[tail] * 2 && (count > 1 || tail.contains('-')) {
            endings.insert(*tail, words.to_vec());
        }
    }
    let has_shorter = |ending: &str| {
        ending
            .char_indices()
            .skip(1)
            .any(|(at, _)| endings.contains_key(&ending[at..]))
    };
    endings
        .iter()
        .filter(|(ending, _)| !has_shorter(ending))
        .map(|(ending, words)| (*ending, words.clone()))
        .collect()
}
