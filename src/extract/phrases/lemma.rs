//! The lemma of a phrase: its words in lower case but for names, with its head in dictionary form.

use std::ops::Range;

use crate::model::Decoder;
use crate::sentence::Sentence;
use crate::text::runs_on;
use crate::text::{Counts, listed};

/// The words of a phrase that go into its lemma.
pub(super) struct Words<'w> {
    pub tokens: Range<usize>,
    pub head: usize,
    /// Those that agree with the head, in a language that has agreement.
    pub agreeing: Range<usize>,
    pub is_name: &'w dyn Fn(usize) -> bool,
}

/// Appends the lemma of `words` of `sentence`, which `decoder` has just decoded.
pub(super) fn write(words: &Words, sentence: &Sentence, decoder: &mut Decoder, lemma: &mut String) {
    let has_agreement = decoder.model().language().has_agreement;
    let capitalises_nouns = decoder.model().text_rules().capitalises_nouns;
    let mut index = words.tokens.start;
    while index < words.tokens.end {
        // The words of a contraction are written as their source is.
        let last = sentence.contraction(index).end.min(words.tokens.end) - 1;
        let mut word = sentence.str(if last > index {
            sentence.extent(index..index + 1)
        } else {
            sentence.form(index)
        });
        // Inside a phrase even one capital is meant, as in `vitamin C` and `5G`.
        let is_letter =
            index > words.tokens.start && word.len() == 1 && word.starts_with(char::is_uppercase);
        // An initial and the word after it are a name, which has no ending to lose: `E. coli`, `C. elegans`.
        let has_initial = is_initial(word)
            || (index > words.tokens.start && is_initial(sentence.word(index - 1)));
        let is_genus = index + 1 < words.tokens.end
            && is_species(
                word,
                sentence.word(index + 1),
                &decoder.model().text_rules().counts,
            );
        let is_name = (words.is_name)(index)
            || (is_genus && !has_agreement)
            || is_acronym(word)
            || is_letter
            || has_initial;
        let is_inflected =
            index == words.head || (has_agreement && words.agreeing.contains(&index) && !is_name);
        // German writes every noun with a capital.
        let mut keeps_case = is_name;
        if is_inflected
            && !has_initial
            && last == index
            && let Some(found) = decoder.lemma(sentence, index)
        {
            // A name keeps its capitals when it loses its ending.
            word = word
                .get(..found.len())
                .filter(|stem| is_name && stem.eq_ignore_ascii_case(found))
                .unwrap_or(found);
            keeps_case |= capitalises_nouns && sentence.tag(index) == "NOUN";
        }
        lemma.push_str(&if keeps_case {
            word.into()
        } else {
            listed(word)
        });
        if last + 1 < words.tokens.end && has_space_after(sentence, last) {
            lemma.push(' ');
        }
        index = last + 1;
    }
}

fn has_space_after(sentence: &Sentence, token: usize) -> bool {
    !sentence.touches_next(token)
        && !sentence.is_joint(token + 1)
        && !runs_on(sentence.word(token), sentence.word(token + 1))
}

fn is_initial(word: &str) -> bool {
    word.strip_prefix(char::is_uppercase) == Some(".")
}

fn is_acronym(word: &str) -> bool {
    word.chars().skip(1).any(char::is_uppercase)
        && (word.len() < 6 || word.contains(char::is_lowercase))
}

/// Whether two words look like the Latin name of a species, whose capital is its own even at the start of a sentence.
fn is_species(genus: &str, species: &str, counts: &Counts) -> bool {
    let is_latin = |word: &str| {
        ["a", "ae", "i", "us", "um", "is", "er", "ans", "ens"]
            .iter()
            .any(|ending| word.ends_with(ending))
    };
    let is_rare = |word: &str| counts.per_million(word) < 1.0;
    genus.starts_with(char::is_uppercase)
        && species.starts_with(char::is_lowercase)
        && [genus, species]
            .into_iter()
            .all(|word| is_latin(word) && is_rare(word))
}
