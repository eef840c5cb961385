//! Which words may be in a person's name.

use std::ops::Range;

use hashbrown::HashMap;

use super::piece::Piece;
use crate::extract::identity::is_person;
use crate::lexicon::pronouns::{Pronouns, Sex};
use crate::model::Model;
use crate::sentence::Sentence;
use crate::text::words::{Words, is_listed};
use crate::text::{Counts, lower};

pub(super) const PERSON: &str = "PERSON";

/// How likely a word must be to lie in a name, to be masked: one that looks like a name, one that might be, and any other.
const IF_LIKE_NAME: f64 = 0.005;
const IF_DOUBTFUL: f64 = 0.1;
const IF_UNLIKE_NAME: f64 = 0.5;
/// The probability that is given to a name which only its spelling shows.
const LIKELY: f64 = 0.6;
/// A word is common if it has more uses than this in a million, as `will` has.
const COMMON: f64 = 20.0;

/// The fewest letters of a name that is looked for inside a longer word, and the most of that word.
const SHORTEST_INSIDE: usize = 5;
const LONGEST_USER_NAME: usize = 30;

/// Whether `word` is common, and mostly no name.
fn is_common(word: &str, counts: &Counts) -> bool {
    counts.is_plain(word) && counts.per_million(word) > COMMON
}

/// The probability above which `word` is masked.
fn threshold(word: &str, counts: &Counts) -> f64 {
    let is_link =
        word.trim_end_matches('.').contains(['.', '/']) && word.contains(char::is_lowercase);
    match word.chars().next() {
        Some(first) if !first.is_alphabetic() => 1.0,
        _ if is_link => IF_UNLIKE_NAME,
        Some(first) if !first.is_uppercase() && is_common(word, counts) => IF_UNLIKE_NAME,
        Some(first) if first.is_uppercase() && !counts.is_plain(word) => IF_LIKE_NAME,
        _ => IF_DOUBTFUL,
    }
}

/// Marks the tokens that may be in a name, by the `probabilities` of that, and the capitalised words that the language does not have.
pub(super) fn mark(sentence: &Sentence, probabilities: &[f64], model: &Model, piece: &mut Piece) {
    let counts = &model.text_rules().counts;
    let words = Words::of(model.language_code().or(Some("en")));
    let is_title = |word: &str| words.has("before-name", word.trim_end_matches('.'));
    let mut is_in_entity = vec![false; sentence.len()];
    for entity in sentence.entities() {
        let mut tokens = entity.tokens();
        is_in_entity[tokens.clone()].fill(true);
        if is_person(entity.label()) {
            tokens.start += usize::from(tokens.len() > 1 && is_title(sentence.word(tokens.start)));
            let most = probabilities[tokens.clone()]
                .iter()
                .copied()
                .fold(0.0, f64::max);
            piece.mark(tokens, PERSON, most, None);
        }
    }
    for (token, &probability) in probabilities.iter().enumerate() {
        let word = sentence.word(token);
        let is_likely =
            probability > IF_LIKE_NAME && probability > threshold(word, counts) && !is_title(word);
        if is_likely || (!is_in_entity[token] && is_unknown_name(word, counts)) {
            piece.mark(token..token + 1, PERSON, probability, None);
        }
    }
    // The model often takes a name in capitals for a company's.
    for token in 1..sentence.len() {
        if is_name_in_capitals(sentence.word(token - 1), sentence.word(token), model) {
            piece.mark(token - 1..token + 1, PERSON, LIKELY, None);
        }
    }
    // An initial or a rare capitalised word beside a name is part of that.
    for token in (0..sentence.len()).chain((0..sentence.len()).rev()) {
        let word = sentence.word(token);
        let is_beside = piece.has(token + 1, PERSON) || (token > 0 && piece.has(token - 1, PERSON));
        let is_initial = word.len() == 1 && !matches!(word, "I" | "A");
        if is_beside
            && word.starts_with(char::is_uppercase)
            && !is_title(word)
            && (is_initial || counts.per_million(word) < COMMON)
        {
            piece.mark(token..token + 1, PERSON, probabilities[token], None);
        }
    }
}

/// Whether `first` is a first name that the model knows, and it and `second` are all capitals.
fn is_name_in_capitals(first: &str, second: &str, model: &Model) -> bool {
    let is_in_capitals =
        |word: &str| word.len() > 1 && word.bytes().all(|byte| byte.is_ascii_uppercase());
    let is_first_name = |pronouns: &Pronouns| {
        pronouns.sex_of(&(first[..1].to_owned() + &first[1..].to_lowercase())) != Sex::Unknown
    };
    is_in_capitals(first)
        && is_in_capitals(second)
        && !model.text_rules().counts.is_plain(first)
        && model
            .contents
            .pronouns
            .as_deref()
            .is_some_and(is_first_name)
}

/// The rare words before the `@` of an e-mail `address`, which are mostly its owner's names.
fn names_in_address<'a>(address: &'a str, counts: &'a Counts) -> impl Iterator<Item = &'a str> {
    let (user, _) = address.split_once('@').unwrap_or_default();
    user.split(|c: char| !c.is_alphabetic()).filter(|word| {
        word.len() >= SHORTEST_INSIDE && !counts.is_plain(word) && counts.per_million(word) < COMMON
    })
}

/// Whether `word` is written as a name is, and the language does not have it. A short one in capitals is an acronym.
fn is_unknown_name(word: &str, counts: &Counts) -> bool {
    word.starts_with(char::is_uppercase)
        && word.chars().all(char::is_alphabetic)
        && (word.len() > 4 || word.contains(char::is_lowercase))
        && counts.of(word) == 0
}

/// Marks the words of the names in `pieces`, which are a whole document, wherever else they occur.
pub(super) fn mark_repeats(pieces: &mut [&mut Piece], counts: &Counts) {
    let mut names = HashMap::<String, f64>::new();
    for piece in &*pieces {
        for token in (0..piece.tokens.len()).filter(|&token| piece.has(token, "EMAIL")) {
            for name in names_in_address(piece.word(token), counts) {
                names.entry(name.to_lowercase()).or_insert(LIKELY);
            }
        }
        for token in (0..piece.tokens.len()).filter(|&token| piece.has(token, PERSON)) {
            let probability = piece.marks[token]
                .as_ref()
                .map_or(0.0, |mark| mark.probability);
            let word = piece.word(token);
            if probability > 0.5 && word.chars().filter(|c| c.is_alphabetic()).count() > 1 {
                names.insert(word.to_lowercase(), probability);
            }
        }
    }
    let probability_of = |part: &str| {
        let key = lower(part);
        let Some(&probability) = names.get(&*key) else {
            let inside = names_inside(&key).find_map(|name| names.get(name))?;
            return (counts.of(part) == 0).then_some(*inside);
        };
        let is_capitalised = part.starts_with(char::is_uppercase) && !is_listed("small", part);
        (is_capitalised || !is_common(part, counts)).then_some(probability)
    };
    for piece in pieces.iter_mut().filter(|_| !names.is_empty()) {
        for token in 0..piece.tokens.len() {
            let word = piece.word(token);
            // A name may be part of a token, as in a link or the name of a file.
            let parts = word
                .split(|c: char| !c.is_alphabetic())
                .filter(|part| (1..word.len()).contains(&part.len()));
            let named = parts.chain([word]).find_map(probability_of);
            if let Some(probability) = named {
                piece.mark(token..token + 1, PERSON, probability, None);
            }
        }
        for (tokens, word) in spelled_words(piece) {
            if let Some(&probability) = names.get(&word) {
                piece.mark(tokens, PERSON, probability, None);
            }
        }
    }
}

/// The names that `word` could be made from, if it is a user's name such as `mokafor` or `okaform`.
fn names_inside(word: &str) -> impl Iterator<Item = &str> {
    let may_be_one = (SHORTEST_INSIDE..=LONGEST_USER_NAME).contains(&word.len());
    let cuts = word.char_indices().take_while(move |_| may_be_one).skip(1);
    cuts.flat_map(|(at, _)| [&word[..at], &word[at..]])
        .filter(|part| part.len() >= SHORTEST_INSIDE)
}

/// The words that `piece` spells out, as in `M-A-R-I-A`, each with its tokens and in lower case.
fn spelled_words(piece: &Piece) -> Vec<(Range<usize>, String)> {
    let is_letters = |word: &str| {
        word.split(['-', '.'])
            .all(|letter| letter.chars().count() <= 1)
    };
    let letters =
        Vec::from_iter((0..piece.tokens.len()).filter(|&token| is_letters(piece.word(token))));
    let runs = letters.chunk_by(|a, b| a + 1 == *b);
    let spelled = |run: &[usize]| {
        let is_letter = |&&token: &&usize| piece.word(token).starts_with(char::is_alphabetic);
        let tokens = *run.iter().find(is_letter)?..*run.iter().rfind(is_letter)? + 1;
        let word = tokens
            .clone()
            .flat_map(|token| piece.word(token).chars())
            .filter(|c| c.is_alphabetic());
        Some((tokens, word.flat_map(char::to_lowercase).collect()))
    };
    runs.filter_map(spelled).collect()
}
