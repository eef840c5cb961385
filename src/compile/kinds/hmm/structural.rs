//! Zhou and Su's structural tags, and the backoff bigram over them.
//!
//! A structural tag is a part-of-speech tag with a position in a chunk. The paper marks whether the
//! token begins its chunk; we also mark whether it ends it, which is better on held-out data.
//! A history backs off to the unigram over just the tags that may follow it, so an ill-formed sequence
//! has no path.

use std::collections::BTreeMap;

use crate::compile::estimates::katz::{Counts, Katz, unigram};
use crate::compile::position::Position;
use crate::compile::training::{Training, tag_inputs};
use crate::decode::ROW_STEP;
use crate::error::{Error, Result};
use crate::sentence::Sentence;
use crate::wfst::{Builder, Cost, Graph, Label, StateId};

pub(super) struct Structural<'a> {
    pub training: &'a Training<'a>,
    /// The tag index and position of each label, in order, so that one tag's labels are consecutive.
    labels: Vec<(usize, Position)>,
    /// With half a count added to each.
    counts: Vec<f64>,
    total: f64,
}

impl<'a> Structural<'a> {
    pub fn new(training: &'a Training<'a>) -> Result<Structural<'a>> {
        let unknown = training.tags.len();
        // Any tag can stand outside a chunk, and an unknown one wherever any tag has.
        let mut counts: BTreeMap<(usize, Position), f64> = (0..=unknown)
            .map(|tag| ((tag, Position::OUTSIDE), 0.5))
            .collect();
        for (tag, position) in training
            .chunked()
            .flat_map(|sentence| pairs(sentence, training))
        {
            *counts.entry((tag, position)).or_insert(0.5) += 1.0;
            *counts.entry((unknown, position)).or_insert(0.0) += 1e-4;
        }
        if counts.len() > usize::from(u16::MAX) {
            return Err(Error::limit(u16::MAX.into(), "structural tags"));
        }
        let total = counts.values().sum();
        let (labels, counts) = counts.into_iter().unzip();
        Ok(Structural {
            training,
            labels,
            counts,
            total,
        })
    }

    /// The label of each token of a training sentence.
    pub fn of(&self, sentence: &Sentence) -> Vec<u32> {
        pairs(sentence, self.training)
            .map(|pair| self.labels.partition_point(|label| *label < pair) as u32)
            .collect()
    }

    /// P(t).
    pub fn probability(&self, label: u32) -> f64 {
        self.counts[label as usize] / self.total
    }

    /// Each label of the tag at this index, with P(t | tag).
    pub fn given_tag(&self, tag: usize) -> impl Iterator<Item = (u32, f64)> {
        let labels = self.labels.partition_point(|label| label.0 < tag)
            ..self.labels.partition_point(|label| label.0 <= tag);
        let total: f64 = self.counts[labels.clone()].iter().sum();
        labels.map(move |label| (label as u32, self.counts[label] / total))
    }

    /// The bigram. State `l + 1` follows label `l`, and the label past the last is the sentence's edge.
    pub fn graph(&self) -> Result<Graph> {
        let edge = self.labels.len() as u32;
        let chunk_labels = &self.training.labels;
        let tags = tag_inputs(&self.training.tags);
        let mut histories = vec![Counts::new(); self.labels.len() + 1];
        for sentence in self.training.chunked() {
            let labels = self.of(sentence);
            for (&history, &next) in [edge]
                .iter()
                .chain(&labels)
                .zip(labels.iter().chain(&[edge]))
            {
                *histories[history as usize].entry(next).or_default() += 1;
            }
        }
        let mut builder = Builder::new();
        builder.add_state("<s>");
        let mut arcs = Vec::new();
        for &(tag, position) in &self.labels {
            let name = format!(
                "{}/{}",
                tags.show(Label::at(tag)),
                position.name(chunk_labels)
            );
            let output = position
                .bracket(chunk_labels)
                .map_or(Label::EPSILON, |bracket| builder.output(&bracket));
            arcs.push((builder.input(&name), output, builder.add_state(name)));
        }
        let add = |builder: &mut Builder, from: StateId, label: u32, probability: f64| match arcs
            .get(label as usize)
        {
            Some(&(input, output, next)) => {
                builder.add_arc(from, input, output, on_grid(probability), next)
            }
            None => builder.set_final(from, on_grid(probability)),
        };
        let position = |label: u32| {
            self.labels
                .get(label as usize)
                .map_or(Position::OUTSIDE, |label| label.1)
        };
        let count = |label: u32| {
            self.counts
                .get(label as usize)
                .map_or(histories[edge as usize].values().sum(), |&count| {
                    count as u32
                })
        };
        let katz = Katz::new(&histories);
        let mut backoffs = BTreeMap::new();
        for (history, counts) in (0..).zip(&histories) {
            let here = position(history);
            let open = (here.ends != Some(true)).then_some((here.label, here.ends));
            let (backoff, lower) = backoffs.entry(open).or_insert_with(|| {
                let inside = here
                    .label
                    .filter(|_| open.is_some())
                    .map(|label| format!(" in {}", chunk_labels[label]));
                let state = builder.add_state(format!("backoff{}", inside.unwrap_or_default()));
                let lower = unigram(
                    (0..=edge)
                        .filter(|&next| here.allows(position(next)))
                        .map(|next| (next, count(next))),
                );
                for (&next, &probability) in lower.iter() {
                    add(&mut builder, state, next, probability);
                }
                (state, lower)
            });
            let state = StateId((history + 1) % (edge + 1));
            let smoothed = katz.smooth(counts, |next| lower[&next]);
            for &(next, probability) in smoothed.seen.iter() {
                add(&mut builder, state, next, probability);
            }
            builder.add_backoff(state, on_grid(smoothed.backoff), *backoff);
        }
        builder.build()
    }
}

fn pairs<'s>(
    sentence: &'s Sentence,
    training: &'s Training,
) -> impl Iterator<Item = (usize, Position)> + 's {
    (0..sentence.len())
        .map(|index| training.tag_index(sentence.tag(index)))
        .zip(Position::of(sentence, training, |_| true))
}

/// The cost of `probability` to the nearest row unit, which lets the decoder use narrow lanes.
fn on_grid(probability: f64) -> Cost {
    Cost((Cost::from_probability(probability).0 as f64 / ROW_STEP as f64).round() as i64 * ROW_STEP)
}
