//! A labelling task: its labels, its graph, and its examples as numbered features.

use hashbrown::HashMap;

use crate::compile::labels::LabelSpec;
use crate::compile::training::Training;
use crate::error::Result;
use crate::lexicon::{TagId, Template, Vocabulary};
use crate::sentence::Sentence;

pub(super) struct Example<'a> {
    pub sentence: &'a Sentence,
    /// The tags that the sentence may come with. Each pass picks one of these.
    pub taggings: Vec<Vec<TagId>>,
    pub gold: Vec<u32>,
}

pub(super) struct Task<'a> {
    pub labels: Vec<LabelSpec>,
    pub vocabulary: Vocabulary,
    pub examples: Vec<Example<'a>>,
    /// For each example and tagging, the feature of each template at each token.
    pub features: Vec<Vec<Box<[u32]>>>,
    /// The template and key of each feature.
    pub keys: Vec<(u8, u64)>,
}

impl<'a> Task<'a> {
    pub fn new(
        training: &Training,
        mut templates: Vec<Template>,
        labels: Vec<LabelSpec>,
        examples: Vec<Example<'a>>,
    ) -> Result<Task<'a>> {
        // The template of no fields is each label's bias.
        templates.push(Vec::new());
        let vocabulary = Vocabulary::new(
            templates,
            training.tag_numbers(),
            examples.iter().map(|example| example.sentence),
        )?;
        let mut numbers = vec![HashMap::new(); vocabulary.template_count()];
        let mut keys = Vec::new();
        let mut extract = |sentence: &Sentence, tags: &[TagId]| {
            let mut features = Vec::with_capacity(sentence.len() * numbers.len());
            vocabulary.for_each_key(sentence, tags, |template, key| {
                features.push(*numbers[template].entry(key).or_insert_with(|| {
                    keys.push((template as u8, key));
                    keys.len() as u32 - 1
                }));
            });
            features.into_boxed_slice()
        };
        let features = examples.iter().map(|example| {
            example
                .taggings
                .iter()
                .map(|tags| extract(example.sentence, tags))
                .collect()
        });
        let features = features.collect();
        Ok(Task {
            labels,
            vocabulary,
            examples,
            features,
            keys,
        })
    }

    pub fn len(&self) -> usize {
        self.examples.len()
    }
}
