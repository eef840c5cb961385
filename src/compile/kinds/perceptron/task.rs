//! A labelling task: its labels, its graph, and its examples as numbered features.

use hashbrown::HashMap;

use crate::compile::position::Position;
use crate::compile::training::Training;
use crate::error::Result;
use crate::lexicon::{TagId, Template, Vocabulary};
use crate::sentence::Sentence;
use crate::wfst::{Builder, Cost, Graph, Label, StateId};

pub(super) struct LabelSpec {
    pub name: String,
    pub output: Option<String>,
    /// What decides which labels may follow. Tags all count as outside, so any may.
    pub position: Position,
}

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
        let (mut numbers, mut keys) = (vec![HashMap::new(); vocabulary.template_count()], Vec::new());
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
        let features = examples
            .iter()
            .map(|example| example.taggings.iter().map(|tags| extract(example.sentence, tags)).collect());
        let features = features.collect();
        Ok(Task { labels, vocabulary, examples, features, keys })
    }

    pub fn len(&self) -> usize {
        self.examples.len()
    }

    /// The graph of the legal transitions, each at `cost(from, to)`. The index past the last label is the
    /// edge of the sentence.
    pub fn graph(&self, cost: impl Fn(usize, usize) -> Cost) -> Result<Graph> {
        let (mut builder, edge) = (Builder::new(), self.labels.len());
        builder.add_state("<s>");
        let arc = |label: &LabelSpec| {
            let output = label.output.as_ref().map_or(Label::EPSILON, |name| builder.output(name));
            (builder.input(&label.name), output, builder.add_state(&label.name))
        };
        let arcs: Vec<(Label, Label, StateId)> = self.labels.iter().map(arc).collect();
        let position =
            |label: usize| self.labels.get(label).map_or(Position::OUTSIDE, |label| label.position);
        for from in 0..=edge {
            let state = arcs.get(from).map_or(StateId(0), |arc| arc.2);
            for to in (0..=edge).filter(|&to| position(from).allows(position(to))) {
                match arcs.get(to) {
                    Some(&(input, output, next)) => {
                        builder.add_arc(state, input, output, cost(from, to), next)
                    }
                    None => builder.set_final(state, cost(from, to)),
                }
            }
        }
        builder.build()
    }
}
