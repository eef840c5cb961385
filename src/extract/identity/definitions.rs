//! Short names that a text defines in brackets: `Acme Ltd (the "Seller")` and `Harbour Safety Board (HSB)`.

use std::ops::Range;

use super::{Mention, is_amount, is_person};
use crate::sentence::Sentence;
use crate::text::words::is_listed;
use crate::text::{is_double_quote, with_single_spaces};

/// The most tokens in the brackets, and between a name and them.
const BRACKET_TOKENS: usize = 16;
const DESCRIPTION_TOKENS: usize = 40;

/// Gives each of the `names` of `sentence` the short names that are defined for it.
pub(super) fn add(sentence: &Sentence, names: &mut [Mention]) {
    let mut last_definition = 0;
    for open in (0..sentence.len()).filter(|&token| sentence.word(token) == "(") {
        let Some(close) = (open..sentence.len())
            .take(BRACKET_TOKENS)
            .find(|&token| sentence.word(token) == ")")
        else {
            continue;
        };
        let first = names.partition_point(|name| {
            name.tokens.start < last_definition.max(open.saturating_sub(DESCRIPTION_TOKENS))
        });
        let count = names[first..].partition_point(|name| name.tokens.end <= open);
        let before = &mut names[first..first + count];
        let terms = quoted_terms(sentence, open + 1..close);
        if !terms.is_empty() {
            last_definition = close;
            if let Some(owner) = party(sentence, before, open) {
                before[owner].defines = terms;
            }
        } else if let Some(name) = before.last_mut().filter(|name| {
            name.tokens.end == open && name.tokens.len() > 1 && !is_amount(&name.label)
        }) {
            let short = sentence.word(open + 1);
            let is_acronym =
                close == open + 2 && short.chars().filter(|c| c.is_uppercase()).count() > 1;
            let has_its_letters = short.chars().filter(char::is_ascii_uppercase).all(|c| {
                sentence
                    .text_of(name.tokens.clone())
                    .contains([c, c.to_ascii_lowercase()])
            });
            name.defines.extend(
                (is_acronym && has_its_letters && !is_person(&name.label))
                    .then(|| short.to_owned()),
            );
        }
    }
}

/// The terms in capitals that stand between quotation marks among `tokens`, unless they are for several parties at once.
fn quoted_terms(sentence: &Sentence, tokens: Range<usize>) -> Vec<String> {
    let shared = tokens
        .clone()
        .find(|&token| is_listed("jointly", sentence.word(token)));
    let marks = (tokens.start..shared.unwrap_or(tokens.end))
        .filter(|&token| is_double_quote(sentence.word(token)));
    let marks = Vec::from_iter(marks);
    let terms = marks
        .chunks_exact(2)
        .map(|pair| pair[0] + 1..pair[1])
        .filter(|term| !term.is_empty());
    let terms =
        terms.map(|term| with_single_spaces(sentence.text_of(term).trim_end_matches([',', '.'])));
    terms
        .filter(|term| term.starts_with(char::is_uppercase))
        .collect()
}

/// Which of the `names` before the bracket at `open` it is about: one that is described up to there, as in `Acme, a Delaware
/// company (`, or else one that stands right before it.
fn party(sentence: &Sentence, names: &[Mention], open: usize) -> Option<usize> {
    let is_party = |name: &Mention| is_person(&name.label) || name.label == "ORG";
    let is_described = |name: &Mention| {
        let mut after = (name.tokens.end..open)
            .map(|token| sentence.word(token))
            .skip_while(|word| *word == ".");
        after.next() == Some(",")
            && after
                .next()
                .is_some_and(|word| is_listed("indefinite", word))
    };
    let is_next_to = |name: &Mention| {
        (name.tokens.end..open).all(|token| matches!(sentence.word(token), "." | ","))
    };
    let described = names
        .iter()
        .rposition(|name| is_party(name) && is_described(name));
    described.or_else(|| {
        names
            .iter()
            .rposition(|name| is_party(name) && is_next_to(name))
    })
}
