//! Whom an anaphor means. It scores its nearest forerunners and "none" with one linear model (Durrett and Klein, "Easy Victories
//! and Uphill Battles in Coreference Resolution"), and the probabilities of the forerunners that lead to one name are summed.

use std::collections::VecDeque;

use hashbrown::HashMap;

use super::features::{Between, Candidate, Meaning, Syntax, Uses};
use super::names::{Names, Referent};
use super::{Form, Mention, is_person};
use crate::lexicon::pronouns::{Pronouns, Sex};

const FORERUNNERS: usize = 40;
/// So many of the oldest forerunners may be passed over and kept, each for being the last mention of a person.
const KEPT_PEOPLE: usize = 8;
/// A noun gets a name only if that is likelier than not. The figure for a pronoun was chosen on GUM dev.
const SURE_OF_NOUN: f32 = 0.5;
const SURE_OF_PRONOUN: f32 = 0.55;

#[derive(Default)]
pub(super) struct Antecedents {
    /// The nearest first.
    pub earlier: VecDeque<Candidate>,
    /// How many mentions the document has had.
    count: usize,
    /// By referent.
    uses: HashMap<usize, Uses>,
}

/// Turns `scores` into probabilities.
pub(super) fn softmax(scores: &mut [f32]) {
    let most = scores.iter().copied().fold(f32::MIN, f32::max);
    for score in &mut *scores {
        *score = libm::expf(*score - most);
    }
    let sum: f32 = scores.iter().sum();
    scores.iter_mut().for_each(|score| *score /= sum);
}

impl Antecedents {
    /// Names `mention` if it is an anaphor whose referent is sure, and keeps it for the later ones.
    pub fn resolve(&mut self, mention: &mut Mention, names: &Names, pronouns: &Pronouns) {
        let Some(syntax) = mention.syntax.take() else {
            return;
        };
        let mut meaning = mention.referent.map(Meaning::certain);
        if mention.form == Form::Anaphor {
            meaning = self.likeliest(&syntax, names, pronouns);
            let sure = if syntax.is_noun() {
                SURE_OF_NOUN
            } else {
                SURE_OF_PRONOUN
            };
            if let Some(meaning) = meaning.filter(|meaning| meaning.probability > sure) {
                names.name(mention, meaning.referent);
            }
        }
        self.keep(mention, syntax, meaning, names);
    }

    /// Adds `mention` to the forerunners.
    pub fn keep(
        &mut self,
        mention: &Mention,
        syntax: Syntax,
        meaning: Option<Meaning>,
        names: &Names,
    ) {
        let mut new = Candidate::new(mention, syntax, meaning, self.count);
        // In `their child, Gloria` and `Gloria is a child`, either phrase means what the other does.
        let sentence = new.syntax.sentence;
        for other in self
            .earlier
            .iter_mut()
            .take_while(|other| other.syntax.sentence == sentence)
        {
            if new.syntax.is_equated_with(&other.syntax) {
                other.meaning = other.meaning.or(new.meaning);
                new.meaning = new.meaning.or(other.meaning);
            }
        }
        if let Some(referent) = new.likely_referent() {
            let uses = self.uses.entry(referent).or_default();
            (uses.count, uses.last) = (uses.count + 1, self.count);
        }
        self.count += 1;
        self.earlier.push_front(new);
        if self.earlier.len() > FORERUNNERS {
            let is_last_of_person = |candidate: &Candidate| {
                candidate.likely_referent().is_some_and(|referent| {
                    is_person(&names.referents[referent].label)
                        && self.uses_of(referent).last == candidate.number
                })
            };
            let mut oldest = (FORERUNNERS - KEPT_PEOPLE..=FORERUNNERS).rev();
            let dropped = oldest.find(|&at| !is_last_of_person(&self.earlier[at]));
            self.earlier.remove(dropped.unwrap_or(FORERUNNERS));
        }
    }

    fn uses_of(&self, referent: usize) -> Uses {
        self.uses.get(&referent).copied().unwrap_or_default()
    }

    /// The features of `anaphor` meaning each of the earlier mentions, and then those of its meaning none of them.
    pub fn choices(&self, anaphor: &Syntax, names: &Names, mut take: impl FnMut(&[u32])) {
        // The referents so far that the anaphor could mean.
        let mut suitable = Vec::new();
        for (at, candidate) in self.earlier.iter().enumerate() {
            let referent = candidate.likely_referent();
            let between = Between {
                mentions: self.count - 1 - candidate.number,
                alike: self
                    .earlier
                    .range(..at)
                    .filter(|other| other.kind == candidate.kind)
                    .count(),
                rivals: suitable
                    .iter()
                    .take_while(|&&other| Some(other) != referent)
                    .count(),
            };
            let known =
                referent.map(|referent| (&names.referents[referent], self.uses_of(referent)));
            take(&candidate.features(anaphor, between, known));
            if let Some(referent) = referent
                .filter(|it| agrees(anaphor, &names.referents[*it]) && !suitable.contains(it))
            {
                suitable.push(referent);
            }
        }
        take(&anaphor.features_alone(suitable.len()));
    }

    fn likeliest(&self, anaphor: &Syntax, names: &Names, pronouns: &Pronouns) -> Option<Meaning> {
        let mut in_sentence = self
            .earlier
            .iter()
            .take_while(|it| it.syntax.sentence == anaphor.sentence);
        let other = in_sentence
            .find(|it| anaphor.shares_verb_with(&it.syntax))
            .and_then(Candidate::likely_referent);
        let suitable = |candidate: &Candidate| {
            candidate.meaning.filter(|meaning| {
                Some(meaning.referent) != other
                    && agrees(anaphor, &names.referents[meaning.referent])
            })
        };
        self.earlier.iter().find_map(suitable)?;
        let mut probabilities = Vec::with_capacity(FORERUNNERS + 1);
        self.choices(anaphor, names, |features| {
            probabilities.push(pronouns.score(features))
        });

        softmax(&mut probabilities);
        let mut sums: Vec<Meaning> = Vec::new();
        for (candidate, probability) in self.earlier.iter().zip(probabilities) {
            let Some(mut meaning) = suitable(candidate) else {
                continue;
            };
            meaning.probability *= probability;
            match sums.iter_mut().find(|sum| sum.referent == meaning.referent) {
                Some(sum) => sum.probability += meaning.probability,
                None => sums.push(meaning),
            }
        }
        sums.into_iter()
            .max_by(|a, b| a.probability.total_cmp(&b.probability))
    }
}

/// Whether `anaphor` can mean `referent` at all.
fn agrees(anaphor: &Syntax, referent: &Referent) -> bool {
    match anaphor.class() {
        "he" => is_person(&referent.label) && referent.sex != Sex::Female,
        "she" => is_person(&referent.label) && referent.sex != Sex::Male,
        "a-person" => is_person(&referent.label),
        _ => !is_person(&referent.label) && referent.label != "NORP",
    }
}
