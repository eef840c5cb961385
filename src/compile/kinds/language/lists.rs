//! Learning a language's lists for splitting sentences and tokens.

use std::collections::BTreeMap;

use super::Votes;
use super::surface::Surface;
use crate::sentence::Sentence;
use crate::text::Counts;
use crate::text::contractions::key_of;

/// For each list and word, the evidence that the list should have it.
#[derive(Default)]
struct Ballot(BTreeMap<(&'static str, String), Votes>);

impl Ballot {
    fn add(&mut self, list: &'static str, word: &str, holds: bool) {
        if !word.is_empty() && !word.contains(char::is_whitespace) {
            self.0.entry((list, key_of(word))).or_default().add(holds);
        }
    }
}

/// The lists, in the syntax of `grammars/english.tokens`.
pub(super) fn learn(sentences: &[&Sentence], surfaces: &[Surface], counts: &Counts) -> String {
    let mut ballot = Ballot::default();
    for surface in surfaces {
        for index in 0..surface.tokens.len() {
            judge(surface, index, counts, &mut ballot);
        }
    }
    for token in sentences
        .iter()
        .flat_map(|sentence| sentence.tokens())
        .filter(|token| counts.per_million(token.text()) > 500.0)
    {
        ballot.add(
            "joiner",
            token.text(),
            matches!(token.tag(), Some("ADP" | "DET" | "CCONJ")),
        );
    }
    let elected = ballot
        .0
        .into_iter()
        .filter(|((list, _), votes)| votes.yes > votes.no + usize::from(*list == "whole"));
    elected
        .map(|((list, word), _)| format!("{list} {word}\n"))
        .collect()
}

fn judge(surface: &Surface, index: usize, counts: &Counts, ballot: &mut Ballot) {
    let token = surface.token(index);
    let next = surface.token(index + 1);
    let touches = surface.touches_next(index);
    let is_word = token.starts_with(char::is_alphabetic);
    if token.starts_with(char::is_uppercase) && token.chars().count() > 1 && counts.is_plain(token)
    {
        ballot.add(
            "starter",
            token,
            index == 0 || !surface.token(index - 1).contains(char::is_alphanumeric),
        );
    }
    if let Some(stem) = token.strip_suffix('.').filter(|_| is_word) {
        ballot.add("abbreviation", stem, true);
        if next.starts_with(char::is_uppercase) && stem.chars().count() > 1 {
            ballot.add("title", stem, true);
        }
    } else if is_word && next == "." && touches {
        ballot.add("abbreviation", token, false);
        ballot.add("title", token, false);
    } else if is_word && token.ends_with(['\'', '’']) {
        ballot.add("elision", token, true);
    } else if is_word && token.ends_with(|c: char| !c.is_alphanumeric() && c != '-') {
        ballot.add("whole", token, true);
    } else if is_word && touches && next.chars().count() == 1 {
        ballot.add("whole", &format!("{token}{next}"), false);
    }
    if is_word && token.trim_end_matches('-').contains('-') {
        ballot.add("hyphens", "join", true);
    } else if is_word && next == "-" && touches && surface.touches_next(index + 1) {
        ballot.add("hyphens", "join", false);
    }
    if is_word
        && index > 0
        && surface.touches_next(index - 1)
        && surface
            .token(index - 1)
            .ends_with(|c: char| c.is_ascii_digit())
    {
        ballot.add("unit", token, true);
    }
}
