//! What a network learns from: sentences whose tokens have likely labels.

use crate::layers::Layer;
use std::collections::BTreeSet;
use std::ops::Range;

use hashbrown::HashMap;
use ndarray::Array2;

use super::hexatags;
use super::shape::Task;
use crate::compile::position::Position;
use crate::compile::training::Training;
use crate::layers::tree::HEXATAGS;
use crate::lexicon::{FIRST_TAG, TagId};
use crate::numbering::Numbering;
use crate::sentence::Sentence;

/// A position that has less than this share of a tag's tokens is against that tag, by so many times the log ratio.
const SELDOM: f32 = 0.05;
const MISMATCH_WEIGHT: f32 = 4.0;

/// The label of a word that has no features.
pub(super) const NO_FEATURES: &str = "_";

/// What a sentence teaches: for some tasks, a label for each token, or none.
pub(super) type Answers = Vec<(Task, Vec<String>)>;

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
    /// By task.
    pub targets: [Target; Task::ALL.len()],
}

impl Token {
    pub fn target(&self, task: Task) -> Target {
        self.targets[task as usize]
    }
}

#[derive(Default)]
pub(super) struct Lessons {
    pub words: Numbering<String>,
    /// The other tag that a word may be given.
    pub alternatives: HashMap<u32, TagId>,
    pub tokens: Vec<Token>,
    /// The gold sentences come first.
    pub sentences: Vec<Range<usize>>,
    pub gold: usize,
    /// By task, the names of its labels. A relation starts with an arrow to its head, unless it is `root`.
    pub labels: [Numbering<String>; Task::ALL.len()],
    /// What the labels of chunks mean.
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
        let mut lessons = Lessons::default();
        lessons.labels[Task::Tags as usize] = training.tags.iter().cloned().collect();
        lessons.labels[Task::Chunks as usize] = positions
            .iter()
            .map(|it| it.name(&training.labels))
            .collect();
        lessons.positions = positions.into_iter().collect();
        for (word, tag) in alternative_tags {
            let word = lessons.words.add_ref(word);
            lessons
                .alternatives
                .insert(word, training.tag_id(Some(tag)));
        }
        lessons
    }

    /// The number of labels that `task` has.
    pub fn count(&self, task: Task) -> usize {
        self.labels[task as usize].len()
    }

    /// The number of a label. A new one is added, with those that it cannot do without, if `task` may have it.
    pub fn label(&mut self, task: Task, name: &str) -> Option<usize> {
        let labels = &mut self.labels[task as usize];
        if labels.get(name).is_none() && labels.len() < crate::limits::TAGS {
            let names = match task {
                Task::Tags | Task::Chunks => Vec::new(),
                Task::Entities => {
                    let kind = name.split_once('-').into_iter();
                    let places = kind.flat_map(|(_, kind)| {
                        ["B", "I", "E", "S"].map(|place| format!("{place}-{kind}"))
                    });
                    ["O".to_owned()].into_iter().chain(places).collect()
                }
                Task::UniversalTags | Task::Features => vec![name.to_owned()],
                Task::Hexatags => HEXATAGS.map(str::to_owned).into(),
                Task::Relations => {
                    let own = Some(name).filter(|name| name.starts_with(['<', '>']));
                    ["root", "<dep", ">dep"]
                        .into_iter()
                        .chain(own)
                        .map(str::to_owned)
                        .collect()
                }
            };
            for name in names {
                labels.add(name);
            }
        }
        labels.get(name).map(|number| number as usize)
    }

    /// Adds a gold sentence, unless it teaches nothing.
    pub fn add(&mut self, sentence: &Sentence, tasks: &Answers) {
        if tasks.is_empty() {
            return;
        }
        for index in 0..sentence.len() {
            let mut token = Token {
                word: self.words.add_ref(sentence.str(sentence.form(index))),
                targets: Default::default(),
            };
            for (task, names) in tasks {
                token.targets[*task as usize] =
                    Target::certain(names.get(index).and_then(|name| self.label(*task, name)));
            }
            self.tokens.push(token);
        }
        self.end_sentence();
        self.gold = self.sentences.len();
    }

    /// For each tag number and position, a score that is below 0 where the two are seldom seen together.
    pub fn mismatches(&self) -> Array2<f32> {
        let mut counts = Array2::<f32>::zeros((
            tag_number(self.count(Task::Tags)) as usize,
            self.positions.len(),
        ));
        for token in &self.tokens {
            let Some((tag, position)) = token
                .target(Task::Tags)
                .best()
                .zip(token.target(Task::Chunks).best())
            else {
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

fn position_names<'s>(
    sentence: &'s Sentence,
    training: &'s Training,
) -> impl Iterator<Item = String> + 's {
    Position::of(sentence, training, |_| true).map(|position| position.name(&training.labels))
}

pub(super) fn tags_and_chunks(sentence: &Sentence, training: &Training) -> Answers {
    let tags = (0..sentence.len()).map(|index| sentence.tag(index).to_owned());
    let positions = position_names(sentence, training).filter(|_| sentence.is_chunked());
    vec![
        (Task::Tags, tags.collect()),
        (Task::Chunks, positions.collect()),
    ]
}

/// The chunks of `sentence`, as entities.
pub(super) fn entities(sentence: &Sentence, training: &Training) -> Answers {
    vec![(Task::Entities, position_names(sentence, training).collect())]
}

/// The tree of a sentence that was read from `conllu`, unless it has none, or one that is too long.
pub(super) fn tree(sentence: &Sentence) -> Answers {
    if sentence.len() > hexatags::LONGEST || !sentence.layers.has(Layer::Heads) {
        return Vec::new();
    }
    let heads = hexatags::projective(sentence.tokens().map(|token| token.head()).collect());
    let relation = |(token, index): (crate::Token, usize)| {
        let name = token.relation().unwrap_or("dep");
        match heads[index] {
            None => "root".to_owned(),
            Some(head) if head < index => format!("<{name}"),
            Some(_) => format!(">{name}"),
        }
    };
    let tags = sentence
        .tokens()
        .map(|token| token.universal_tag().unwrap_or("X").to_owned());
    vec![
        (Task::UniversalTags, tags.collect()),
        (Task::Hexatags, hexatags::spell(&heads)),
        (
            Task::Relations,
            sentence.tokens().zip(0..).map(relation).collect(),
        ),
    ]
}

/// The features of a sentence that was read from `conllu`, if any of its words has some.
pub(super) fn features(sentence: &Sentence) -> Answers {
    let sets = sentence
        .tokens()
        .map(|token| token.features().unwrap_or(NO_FEATURES).to_owned());
    Vec::from_iter(
        sentence
            .layers
            .has(Layer::Features)
            .then(|| (Task::Features, sets.collect())),
    )
}
