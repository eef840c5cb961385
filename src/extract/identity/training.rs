//! Learning whom pronouns mean.

use super::features::Meaning;
use std::collections::BTreeMap;
use std::sync::Arc;

use super::names::Names;
use super::pronouns::{Antecedents, softmax};
use super::{Form, Mention, MentionFinder, is_person};
use crate::error::{Error, Result};
use crate::extract::tree::Tree;
use crate::lexicon::pronouns::{Pronouns, WEIGHT_UNIT};
use crate::lexicon::{WordMap, spread};
use crate::model::Model;
use crate::sentence::Sentence;
use crate::text::words::is_listed;

const WEIGHTS: usize = 1 << 16;
const PASSES: usize = 8;
const RATE: f32 = 0.1;
/// How far each step draws the weights that it touches towards zero.
const DECAY: f32 = 0.002;
/// A first name has a sex if that is seen so often, and so many times as often as the other.
const ENOUGH: usize = 2;
const CLEARLY: usize = 4;

/// The features of each choice that an anaphor has, with whether that is a right one.
type Example = Vec<(Vec<u32>, bool)>;

impl Model {
    /// This model, having learned whom pronouns mean. It must parse and find entities.
    ///
    /// `corpus` is CoNLL-U with chains of coreference as `Entity=` in its last column, of which only the words and the chains are
    /// used. The sex of first names is counted in the unlabelled `text`, by the next `he` or `she`.
    pub fn with_pronouns(
        mut self,
        corpus: &[Sentence],
        text: impl IntoIterator<Item = Sentence>,
    ) -> Result<Model> {
        let mut pronouns = Pronouns {
            weights: Vec::new(),
            first_names: self.first_names(text)?,
        };
        let starts_document = |sentence: &Sentence| {
            sentence
                .echo
                .extras
                .iter()
                .any(|extra| sentence.str(extra.1).starts_with("# newdoc"))
        };
        let mut examples = Vec::new();
        for document in corpus.chunk_by(|_, next| !starts_document(next)) {
            self.add_examples(document, &pronouns, &mut examples)?;
        }
        if examples
            .iter()
            .all(|example| example.last().is_some_and(|none| none.1))
        {
            return Err(Error::input(
                "CoNLL-U with pronouns in chains of `Entity=`",
                "none",
            ));
        }
        pronouns.weights = learn(examples);
        Arc::make_mut(&mut self.contents).pronouns = Some(Arc::new(pronouns));
        Ok(self)
    }

    fn first_names(&self, text: impl IntoIterator<Item = Sentence>) -> Result<WordMap> {
        let (mut decoder, mut counts) = (
            self.decoder().entities(true),
            BTreeMap::<String, [usize; 2]>::new(),
        );
        // The first name of the last person, if that is the only one since the sentence before.
        let mut last: Option<String> = None;
        for mut sentence in text {
            decoder.decode(&mut sentence)?;
            let people = Vec::from_iter(
                sentence
                    .entities()
                    .filter(|entity| is_person(entity.label()))
                    .map(|entity| entity.tokens()),
            );
            let (name, start) = match &people[..] {
                [] => (last.take(), 0),
                [only] if only.len() > 1 => (Some(sentence.word(only.start).to_owned()), only.end),
                _ => (None, 0),
            };
            let sex = (start..sentence.len()).find_map(|token| {
                ["she", "he"]
                    .iter()
                    .position(|list| is_listed(list, sentence.word(token)))
            });
            last = name.clone().filter(|_| sex.is_none() && start > 0);
            if let Some((name, sex)) = name.zip(sex) {
                counts.entry(name).or_default()[sex] += 1;
            }
        }
        let clear = |(name, seen): (String, [usize; 2])| {
            let sex =
                (0..2).find(|&sex| seen[sex] >= ENOUGH && seen[sex] >= CLEARLY * seen[1 - sex])?;
            (name.len() > 2 && !name.contains('.')).then(|| (name.into_bytes(), sex as u32 + 1))
        };
        Ok(WordMap::new(counts.into_iter().filter_map(clear).collect()))
    }

    fn add_examples(
        &self,
        document: &[Sentence],
        pronouns: &Pronouns,
        examples: &mut Vec<Example>,
    ) -> Result<()> {
        let mut decoder = self
            .decoder()
            .lemmas(self.has_lemmas())
            .entities(true)
            .parse(true);
        let mut finder = MentionFinder::new(self.text_rules(), None);
        let mut mentions: Vec<(Mention, Option<String>)> = Vec::new();
        for (index, gold) in document.iter().enumerate() {
            let (mut own, chains) = (
                decoder.words(gold.tokens().map(|token| token.text()))?,
                chains(gold),
            );
            own.origin.index = index;
            for mention in finder.find(&own, Some(&Tree::new(&own))) {
                let chain = mention
                    .syntax
                    .as_ref()
                    .and_then(|syntax| chains[syntax.head].clone());
                mentions.push((mention, chain));
            }
        }
        let mut names = Names::default();
        let mut all = Vec::from_iter(mentions.iter_mut().map(|mention| &mut mention.0));
        names.resolve(&mut all, &self.text_rules().counts, Some(pronouns));
        examples.extend(examples_of(mentions, &names));
        Ok(())
    }
}

/// An example for each anaphor among the `mentions` of a document, which come with their chains.
fn examples_of(mentions: Vec<(Mention, Option<String>)>, names: &Names) -> Vec<Example> {
    let (mut antecedents, mut examples) = (Antecedents::default(), Vec::new());
    // The chain of each mention so far, and the referent of the last name in each chain.
    let (mut chains, mut referents) = (Vec::new(), BTreeMap::new());
    // Where a corpus marks only people and places, an `it` with no chain may still mean something.
    let nouns = || {
        mentions
            .iter()
            .filter(|mention| mention.0.form == Form::Other)
    };
    let marks_everything =
        4 * nouns().filter(|noun| noun.1.is_some()).count() > 3 * nouns().count();
    for (mut mention, chain) in mentions {
        let Some(syntax) = mention.syntax.take() else {
            continue;
        };
        let mut referent = mention.referent;
        if mention.form == Form::Anaphor {
            let mut example = Example::new();
            antecedents.choices(&syntax, names, |features| {
                example.push((features.to_vec(), false))
            });
            for (choice, candidate) in example.iter_mut().zip(&antecedents.earlier) {
                choice.1 = chain.is_some() && chains[candidate.number] == chain;
            }
            let none = example.len() - 1;
            example[none].1 = example.iter().all(|choice| !choice.1);
            examples.extend((chain.is_some() || marks_everything).then_some(example));
            referent = chain
                .as_ref()
                .and_then(|chain| referents.get(chain))
                .copied();
        } else {
            referents.extend(chain.clone().zip(referent));
        }
        antecedents.keep(&mention, syntax, referent.map(Meaning::certain), names);
        chains.push(chain);
    }
    examples
}

/// For each token, the chain of the innermost mention that holds it. `Entity=(3-person…` opens one, and `)` closes one.
fn chains(sentence: &Sentence) -> Vec<Option<String>> {
    let mut open: Vec<&str> = Vec::new();
    let mut chains = vec![None; sentence.len()];
    for (chain, row) in chains.iter_mut().zip(&sentence.echo.rows) {
        let marks = sentence
            .str(row.line)
            .split(['\t', '|'])
            .find_map(|field| field.strip_prefix("Entity="))
            .unwrap_or("");
        open.extend(
            marks
                .split('(')
                .skip(1)
                .filter_map(|mark| mark.split(['-', ')']).next()),
        );
        *chain = open.last().map(|&last| last.to_owned());
        open.truncate(open.len().saturating_sub(marks.matches(')').count()));
    }
    chains
}

/// The weights that put the most probability on the right choices, by AdaGrad.
fn learn(mut examples: Vec<Example>) -> Vec<i16> {
    let (mut weights, mut squares) = (vec![0.0_f32; WEIGHTS], vec![1.0_f32; WEIGHTS]);

    let mut random = fastrand::Rng::with_seed(0);
    for _ in 0..PASSES {
        random.shuffle(&mut examples);
        for example in &examples {
            let score = |choice: &(Vec<u32>, bool)| {
                choice
                    .0
                    .iter()
                    .map(|&feature| weights[spread(feature, WEIGHTS)])
                    .sum()
            };
            let mut probabilities = Vec::from_iter(example.iter().map(score));
            softmax(&mut probabilities);
            let right: f32 = example
                .iter()
                .zip(&probabilities)
                .filter(|choice| choice.0.1)
                .map(|choice| choice.1)
                .sum();
            let mut gradient = BTreeMap::<usize, f32>::new();
            for ((features, is_right), &probability) in example.iter().zip(&probabilities) {
                let wanted = if *is_right {
                    probability / right.max(f32::MIN_POSITIVE)
                } else {
                    0.0
                };
                features.iter().for_each(|&feature| {
                    *gradient.entry(spread(feature, WEIGHTS)).or_default() += wanted - probability
                });
            }
            for (at, slope) in gradient {
                squares[at] += slope * slope;
                weights[at] += RATE * (slope - DECAY * weights[at]) / squares[at].sqrt();
            }
        }
    }
    weights
        .into_iter()
        .map(|weight| (weight * WEIGHT_UNIT).round() as i16)
        .collect()
}
