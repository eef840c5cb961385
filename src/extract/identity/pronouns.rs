//! Whom an anaphor means. It scores its nearest forerunners and "none" with one linear model (Durrett and Klein, "Easy Victories
//! and Uphill Battles in Coreference Resolution"), and the probabilities of the forerunners that lead to one name are summed.

use std::collections::VecDeque;

use hashbrown::HashMap;

use super::features::{Candidate, Syntax};
use super::names::Names;
use super::{Form, Mention, is_person};
use crate::lexicon::pronouns::{Pronouns, Sex};

const FORERUNNERS: usize = 40;
/// A noun gets a name only if that is likelier than not. The figure for a pronoun was chosen on GUM dev.
const SURE_OF_NOUN: f32 = 0.5;
const SURE_OF_PRONOUN: f32 = 0.55;

#[derive(Default)]
pub(super) struct Antecedents {
    /// The nearest first, each with its likeliest referent and the probability of that.
    pub earlier: VecDeque<(Candidate, Option<(usize, f32)>)>,
    times_named: HashMap<usize, usize>,
}

/// Turns `scores` into probabilities.
pub(super) fn softmax(scores: &mut [f32]) {
    let most = scores.iter().copied().fold(f32::MIN, f32::max);
    scores
        .iter_mut()
        .for_each(|score| *score = libm::expf(*score - most));
    let sum: f32 = scores.iter().sum();
    scores.iter_mut().for_each(|score| *score /= sum);
}

impl Antecedents {
    /// Names `mention` if it is an anaphor whose referent is sure, and keeps it for the later ones.
    pub fn resolve(&mut self, mention: &mut Mention, names: &Names, pronouns: &Pronouns) {
        let Some(syntax) = mention.syntax.take() else {
            return;
        };
        let mut meaning = mention.referent.map(|referent| (referent, 1.0));
        let has_names = || self.earlier.iter().any(|earlier| earlier.1.is_some());
        if mention.form == Form::Anaphor && has_names() {
            meaning = self.likeliest(&syntax, mention.sentence, names, pronouns);
            let sure = if syntax.is_noun() {
                SURE_OF_NOUN
            } else {
                SURE_OF_PRONOUN
            };
            if let Some((referent, _)) = meaning.filter(|meaning| meaning.1 > sure) {
                names.name(mention, referent);
            }
        }
        self.keep(mention, syntax, meaning);
    }

    pub fn keep(&mut self, mention: &Mention, syntax: Syntax, meaning: Option<(usize, f32)>) {
        let named = mention
            .referent
            .filter(|_| mention.form != Form::Anaphor)
            .map_or(0, |referent| {
                let times = self.times_named.entry(referent).or_default();
                *times += 1;
                *times
            });
        self.earlier.truncate(FORERUNNERS - 1);
        self.earlier
            .push_front((Candidate::new(mention, syntax, named), meaning));
    }

    /// The features of `anaphor` meaning each of the earlier mentions.
    pub fn features(&self, anaphor: &Syntax, sentence: usize) -> impl Iterator<Item = [u32; 16]> {
        let kinds = Vec::from_iter(self.earlier.iter().map(|earlier| earlier.0.kind));
        self.earlier
            .iter()
            .enumerate()
            .map(move |(between, (candidate, _))| {
                let alike = kinds[..between]
                    .iter()
                    .filter(|&&kind| kind == candidate.kind)
                    .count();
                candidate.features(anaphor, sentence, between, alike)
            })
    }

    fn likeliest(
        &self,
        anaphor: &Syntax,
        sentence: usize,
        names: &Names,
        pronouns: &Pronouns,
    ) -> Option<(usize, f32)> {
        let scores = self
            .features(anaphor, sentence)
            .map(|features| pronouns.score(&features));
        let mut probabilities =
            Vec::from_iter(scores.chain([pronouns.score(&anaphor.features_alone())]));
        softmax(&mut probabilities);
        let mut sums: Vec<(usize, f32)> = Vec::new();
        for (&(_, meaning), probability) in self.earlier.iter().zip(probabilities) {
            let Some((referent, sure)) =
                meaning.filter(|meaning| agrees(anaphor, &names.referents[meaning.0]))
            else {
                continue;
            };
            match sums.iter_mut().find(|sum| sum.0 == referent) {
                Some(sum) => sum.1 += sure * probability,
                None => sums.push((referent, sure * probability)),
            }
        }
        sums.into_iter().max_by(|a, b| a.1.total_cmp(&b.1))
    }
}

/// Whether `anaphor` can mean `referent` at all.
fn agrees(anaphor: &Syntax, referent: &super::names::Referent) -> bool {
    match anaphor.class() {
        "he" => is_person(&referent.label) && referent.sex != Sex::Female,
        "she" => is_person(&referent.label) && referent.sex != Sex::Male,
        "a-person" => is_person(&referent.label),
        _ => !is_person(&referent.label) && referent.label != "NORP",
    }
}
