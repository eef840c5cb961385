//! How much a phrase is a term of its collection.
//!
//! Counting is not enough, since "the results" is frequent everywhere. A phrase scores by the logarithms of its uses and
//! its documents, times how much commoner its words are here than in the reference (Ahmad, Gillam and Tostevin's
//! *weirdness*), with a bonus for having several words.

use hashbrown::HashMap;
use std::borrow::Cow;
use std::collections::BTreeSet;

use crate::extract::job::Job;
use crate::extract::tally::{Grouping, Tally, TermCounts};
use crate::text::lower;

/// What a mention inside a longer phrase counts for, beside a use.
const INSIDE: f64 = 0.1;
/// A phrase counts for at most so many uses for each different sentence that has it. The rest are boilerplate.
const USES_IN_SENTENCE: f64 = 2.0;
/// If its uses count for less than this share of their number, its score falls in step. Logarithms alone would let
/// thousands of signatures outweigh any term.
const SOUND_SHARE: f64 = 0.7;
/// The weight of the logarithm of its documents, beside that of its uses.
const DOCUMENTS: f64 = 0.2;
/// A phrase is as weird as its least weird word, moved by this share toward the mean of its words.
const TOWARD_MEAN: f64 = 0.4;
/// The log ratios that count: none is more telling than the greatest, and the least is that of ordinary words.
const MOST_WEIRD: f64 = 7.0;
const LEAST_WEIRD: f64 = 1.0;
// The factors for several words, for a name that is mentioned in passing, and for a particular thing.
const SEVERAL_WORDS: f64 = 1.5;
const IN_PASSING: f64 = 0.4;
const PARTICULAR: f64 = 0.3;
/// A collection counts as so many tokens longer, since every word of a very short one would seem frequent.
const PADDING: usize = 500;
/// A word that the reference lacks counts as having this many uses in a million words.
const UNSEEN: f64 = 1.0;
/// A name with fewer uses is mentioned in passing, however rare its words are elsewhere.
const FEW_USES: usize = 5;

/// What a collection is set against.
pub(super) enum Reference<'r> {
    /// The word counts of each term's own language.
    Languages(&'r Job),
    Collection(&'r Tally),
}

/// The words of `phrase`, but for lone letters such as `x` and `θ`.
fn words(phrase: &str) -> impl Iterator<Item = &str> {
    let has_no_case = |c: char| !c.is_lowercase() && !c.is_uppercase();
    phrase
        .split(|c: char| !c.is_alphabetic())
        .filter(move |word| word.chars().nth(1).is_some() || word.starts_with(has_no_case))
}

/// Whether a phrase has an owner or a number, as `the rider's legs` and `article 2` have, or is an identifier, a file or a formula.
/// It then points at one thing more than it names a kind.
fn is_particular(lemma: &str) -> bool {
    let starts_number = |word: &str| {
        word.starts_with(|c: char| c.is_ascii_digit()) && !word.contains(char::is_alphabetic)
    };
    let is_owner = |word: &str| word.ends_with("'s") || word.ends_with("s'");
    // `Node.js` is a name, and `setup.py` a file.
    let is_file =
        |word: &str| word.trim_matches('.').contains('.') && !word.contains(char::is_uppercase);
    let is_call = |word: &str| word.rfind('(').is_some_and(|at| at > 0);
    lemma.contains([
        '/', '\\', '@', '_', '=', '<', '>', '{', '}', '|', '^', '[', ':', '*', '$',
    ]) || lemma.matches('.').count() > 1
        || lemma
            .split(' ')
            .any(|word| starts_number(word) || is_owner(word) || is_file(word) || is_call(word))
}

/// The uses of each word of each language in the lemmas of `tally`, in a million tokens of that language.
fn frequencies(tally: &Tally) -> HashMap<(u8, Cow<'_, str>), f64> {
    let mut frequencies = HashMap::new();
    for variant in &tally.variants {
        let tokens = tally
            .tokens_by_language
            .get(usize::from(variant.language))
            .unwrap_or(&0);
        let uses = 1e6 / (tokens + PADDING) as f64 * variant.count as f64;
        for word in words(tally.str(variant.lemma)) {
            *frequencies
                .entry((variant.language, lower(word)))
                .or_default() += uses;
        }
    }
    frequencies
}

/// The inflected forms that `tally` has for each word of its lemmas. Outside English, those are often most of a word's uses.
fn other_forms(tally: &Tally) -> HashMap<(u8, Cow<'_, str>), BTreeSet<Cow<'_, str>>> {
    let mut forms = HashMap::<_, BTreeSet<_>>::new();
    for variant in tally.variants.iter().filter(|variant| variant.language > 0) {
        let [lemmas, written] = [variant.lemma, variant.spelling]
            .map(|text| Vec::from_iter(words(tally.str(text)).map(lower)));
        if lemmas.len() == written.len() {
            for (lemma, form) in lemmas
                .into_iter()
                .zip(written)
                .filter(|pair| pair.0 != pair.1)
            {
                forms
                    .entry((variant.language, lemma))
                    .or_default()
                    .insert(form);
            }
        }
    }
    forms
}

/// The score of each of `grouping`, which have these numbers of `documents`.
pub(super) fn scores(
    tally: &Tally,
    grouping: &Grouping,
    documents: &[usize],
    reference: Reference,
) -> Vec<f64> {
    let ratios = log_ratios(tally, reference);
    let score = |(term, &documents): (&TermCounts, &usize)| {
        let Some((language, lemma)) = tally
            .variants
            .get(term.first)
            .map(|variant| (variant.language, tally.str(variant.lemma)))
            .filter(|_| term.count > 0)
        else {
            return 0.0;
        };
        let (mut least, mut sum, mut count) = (f64::INFINITY, 0.0, 0.0);
        for ratio in words(lemma).filter_map(|word| ratios.get(&(language, lower(word)))) {
            (least, sum, count) = (least.min(*ratio), sum + ratio, count + 1.0);
        }
        let weirdness = if count > 0.0 {
            (least + TOWARD_MEAN * (sum / count - least)).min(MOST_WEIRD) - LEAST_WEIRD
        } else {
            0.0
        };
        let all_uses = term.count as f64;
        // Two sentences may look like one by chance, which should not cost a rare term its place.
        let sentences = term.sentences() + 1.0;
        let worth = term.worth() * (USES_IN_SENTENCE * sentences / all_uses).min(1.0);
        let uses = worth * (1.0 + INSIDE * (term.mentions as f64 / all_uses - 1.0));
        // One sound use is granted, since the share says little of a rare term.
        let sound_share = (worth + 1.0) / (all_uses + 1.0);
        let mut score = (libm::log(uses + 0.3).max(0.1 * uses.min(1.0))
            + DOCUMENTS * libm::log(documents.max(1) as f64))
            * weirdness
            * (sound_share / SOUND_SHARE).min(1.0);
        if term.count < FEW_USES && term.acronym.is_none() && grouping.is_name(term, tally) {
            score *= IN_PASSING;
        } else if count > 1.0 {
            score *= SEVERAL_WORDS;
        }
        score
            * if is_particular(lemma) {
                PARTICULAR
            } else {
                1.0
            }
    };
    grouping.terms.iter().zip(documents).map(score).collect()
}

/// For each word, the logarithm of how much more frequent it is in `tally` than in `reference`.
fn log_ratios<'t>(tally: &'t Tally, reference: Reference<'t>) -> HashMap<(u8, Cow<'t, str>), f64> {
    let mut ratios = frequencies(tally);
    let (there, unseen) = match reference {
        Reference::Languages(_) => (HashMap::new(), UNSEEN),
        Reference::Collection(other) => (
            frequencies(other),
            (0.5e6 / (other.tokens.max(tally.tokens) + PADDING) as f64).max(UNSEEN),
        ),
    };
    let forms = other_forms(tally);
    for (word, ratio) in &mut ratios {
        let uses_there = match reference {
            Reference::Languages(job) => {
                let model = job.model_of(word.0.into());
                let forms = forms.get(word).into_iter().flatten().chain([&word.1]);
                forms
                    .map(|form| model.text_rules().counts.per_million(form))
                    .sum()
            }
            Reference::Collection(_) => there.get(word).copied().unwrap_or(0.0),
        };
        *ratio = libm::log(*ratio / (uses_there + unseen));
    }
    ratios
}
