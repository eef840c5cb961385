//! What a network learns from: sentences whose tokens have likely labels.

use std::collections::BTreeSet;
use std::ops::Range;

use hashbrown::HashMap;
use ndarray::Array2;

use crate::compile::position::Position;
use crate::compile::training::Training;
use crate::lexicon::{FIRST_TAG, TagId};
use crate::sentence::Sentence;

/// A position that has less than this share of a tag's tokens is against that tag, by so many times the log ratio.
const SELDOM: f32 = 0.05;
const MISMATCH_WEIGHT: f32 = 4.0;

/// The likeliest labels, from the best on, and their probabilities. All are 0 where nothing is known.
#[derive(Clone, Copy, Default)]
pub(super) struct Target(pub [(u16, f32); 3]);

impl Target {
    fn certain(label: Option<usize>) -> Target {
        label.map_or_else(Target::default, |label| {
            Target([(label as u16, 1.0), (0, 0.0), (0, 0.0)])
        })
    }

    pub fn best(self) -> Option<usize> {
        (self.0[0].1 > 0.0).then_some(self.0[0].0.into())
    }
}

#[derive(Clone, Copy)]
pub(super) struct Token {
    /// Its place among the distinct words.
    pub word: u32,
    pub tag: Target,
    pub position: Target,
}

pub(super) struct Lessons {
    pub words: Vec<String>,
    numbers: HashMap<String, u32>,
    /// The other tag that a word may be given.
    pub alternatives: HashMap<u32, TagId>,
    pub tokens: Vec<Token>,
    /// The gold sentences come first.
    pub sentences: Vec<Range<usize>>,
    pub gold: usize,
    pub tags: usize,
    pub positions: Vec<Position>,
}

pub(super) fn tag_number(index: usize) -> TagId {
    FIRST_TAG + index as TagId
}

impl Lessons {
    pub fn new(training: &Training, alternative_tags: &[(String, String)]) -> Lessons {
        let seen = training
            .chunked()
            .flat_map(|sentence| Position::of(sentence, training, |_| true));
        let mut positions: BTreeSet<Position> = seen.chain([Position::OUTSIDE]).collect();
        if training.labels.is_empty() {
            positions.clear();
        }
        let mut lessons = Lessons {
            words: Vec::new(),
            numbers: HashMap::new(),
            alternatives: HashMap::new(),
            tokens: Vec::new(),
            sentences: Vec::new(),
            gold: 0,
            tags: training.tags.len(),
            positions: positions.into_iter().collect(),
        };
        for (word, tag) in alternative_tags {
            let word = lessons.number(word);
            lessons
                .alternatives
                .insert(word, training.tag_id(Some(tag)));
        }
        lessons
    }

    pub fn number(&mut self, word: &str) -> u32 {
        *self.numbers.entry_ref(word).or_insert_with(|| {
            self.words.push(word.to_owned());
            self.words.len() as u32 - 1
        })
    }

    pub fn add_gold(&mut self, sentence: &Sentence, training: &Training) {
        let mut positions =
            Position::of(sentence, training, |_| true).filter(|_| sentence.layers.chunked);
        for (index, token) in sentence.tokens().enumerate() {
            let position = positions
                .next()
                .and_then(|position| self.positions.binary_search(&position).ok());
            let token = Token {
                word: self.number(sentence.str(sentence.form(index))),
                tag: Target::certain(token.tag().map(|tag| training.tag_index(tag))),
                position: Target::certain(position),
            };
            self.tokens.push(token);
        }
        self.end_sentence();
        self.gold = self.sentences.len();
    }

    /// For each tag number and position, a score that is below 0 where the two are seldom seen together.
    pub fn mismatches(&self) -> Array2<f32> {
        let mut counts =
            Array2::<f32>::zeros((tag_number(self.tags) as usize, self.positions.len()));
        for token in &self.tokens {
            let Some((tag, position)) = token.tag.best().zip(token.position.best()) else {
                continue;
            };
            for &tag in [tag_number(tag)]
                .iter()
                .chain(self.alternatives.get(&token.word))
            {
                counts[[tag as usize, position]] += 1.0;
            }
        }
        for mut row in counts.rows_mut() {
            let total = row.sum() + 1.0;
            row.mapv_inplace(|count| {
                (MISMATCH_WEIGHT * ((count + 0.5) / total / SELDOM).ln()).clamp(-24.0, 0.0)
            });
        }
        counts
    }

    pub fn end_sentence(&mut self) {
        let start = self.sentences.last().map_or(0, |last| last.end);
        if start < self.tokens.len() {
            self.sentences.push(start..self.tokens.len());
        }
    }
}
