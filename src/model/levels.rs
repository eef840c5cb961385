//! How chunks nest: a cascade of stages, each of which reads what the one before wrote, with every chunk
//! raised to one token. Each level is an ordinary search, and this is the loop round them.

use std::ops::Range;

use super::{Model, Runner, Stage};
use crate::error::Result;
use crate::layers::Layer;
use crate::lexicon::{FIRST_TAG, TagId};
use crate::limits;
use crate::sentence::{ChunkData, HeadRules, Sentence, TokenData};
use crate::span::Span;

#[derive(Clone)]
pub(crate) struct Levels {
    /// The chunk labels. To these stages they are tags, numbered after the model's own.
    pub labels: Vec<String>,
    pub stages: Vec<Stage>,
    /// A parser starts from the sentence's chunks and repeats its stage until one token is left or nothing
    /// changes, and joins what is left under the first label. Otherwise each stage runs once, from the words up.
    pub is_parser: bool,
}

/// A token, or a chunk that is raised to one.
#[derive(Clone)]
pub(crate) struct Unit {
    pub tokens: Range<usize>,
    head: usize,
    name: Span,
    /// As [`Raised::columns`] gives them: its tag or label, its head's tag, its first and last child's, and its width.
    numbers: [TagId; COLUMNS],
}

pub(crate) const COLUMNS: usize = 5;

/// A sentence at some level.
#[derive(Default)]
pub(crate) struct Raised {
    pub units: Vec<Unit>,
    /// A token for each unit, with its head's word and its own label for a tag.
    pub sentence: Sentence,
    /// One column of numbers after another.
    pub columns: Vec<TagId>,
}

impl Raised {
    /// Starts from the words of `sentence`, which have these `tags`.
    pub fn start(&mut self, sentence: &Sentence, tags: &[TagId]) {
        self.sentence.clear();
        self.sentence.text.push_str(&sentence.text);
        self.units.clear();
        for (index, (token, &tag)) in sentence.tokens.iter().zip(tags).enumerate() {
            self.units.push(Unit {
                tokens: index..index + 1,
                head: index,
                name: token.tag,
                numbers: [tag, tag, 0, 0, 0],
            });
        }
        self.show(sentence);
    }

    /// Raises each chunk, given as its units, its label and that label's number. Calls `each` with the new units.
    pub fn raise(
        &mut self,
        sentence: &Sentence,
        chunks: &[(Range<usize>, &str, TagId)],
        heads: &HeadRules,
        mut each: impl FnMut(&Unit, &str),
    ) {
        let old = std::mem::take(&mut self.units);
        let mut done = 0;
        for (units, label, number) in chunks {
            self.units.extend_from_slice(&old[done..units.start]);
            done = units.end;
            let head = &old[heads.head(&self.sentence, units.clone(), label)];
            let [first, last] = [&old[units.start], &old[units.end - 1]];
            let tokens = first.tokens.start..last.tokens.end;
            let width = (tokens.len().ilog2() + 1).min(5).min(*number);
            let numbers = [
                *number,
                head.numbers[1],
                first.numbers[0],
                last.numbers[0],
                width,
            ];
            self.units.push(Unit {
                tokens,
                head: head.head,
                name: Span::append(&mut self.sentence.text, label),
                numbers,
            });
            each(&self.units[self.units.len() - 1], label);
        }
        self.units.extend_from_slice(&old[done..]);
        self.show(sentence);
    }

    fn show(&mut self, sentence: &Sentence) {
        self.sentence.tokens.clear();
        self.sentence
            .tokens
            .extend(self.units.iter().map(|unit| TokenData {
                word: sentence.form(unit.head),
                tag: unit.name,
            }));
        let lemmas = self.sentence.layers.labels_mut(Layer::Lemmas);
        lemmas.clear();
        lemmas.extend(
            self.units
                .iter()
                .filter_map(|unit| sentence.layers.labels(Layer::Lemmas).get(unit.head)),
        );
        self.columns.clear();
        for column in 0..COLUMNS {
            self.columns
                .extend(self.units.iter().map(|unit| unit.numbers[column]));
        }
    }
}

/// Finds the constituents of sentence after sentence.
pub(crate) struct Nester {
    runners: Vec<Runner>,
    raised: Raised,
}

impl Nester {
    pub fn new(levels: &Levels) -> Nester {
        Nester {
            runners: levels.stages.iter().map(Runner::new).collect(),
            raised: Raised::default(),
        }
    }

    pub fn run(
        &mut self,
        model: &Model,
        levels: &Levels,
        sentence: &mut Sentence,
        tags: &[TagId],
    ) -> Result<()> {
        let mut found = Vec::new();
        let mut names = String::new();
        let mut keep = |unit: &Unit, label: &str| {
            let label = Span::append(&mut names, label).shifted(sentence.text.len() as u32);
            found.push(ChunkData {
                head: Some(unit.head as u32),
                ..ChunkData::new(unit.tokens.clone(), label)
            });
        };
        self.raised.start(sentence, tags);
        if levels.is_parser {
            self.parse(model, levels, sentence, &mut keep)?;
        } else {
            for stage in 0..levels.stages.len() {
                let chunks = self.search(stage, model, levels)?;
                self.raised
                    .raise(sentence, &chunks, &model.heads, &mut keep);
            }
        }
        // A later constituent over the same tokens is the outer one.
        found.reverse();
        found.sort_by_key(|chunk| (chunk.tokens.start, std::cmp::Reverse(chunk.tokens.end)));
        sentence.text.push_str(&names);
        sentence.layers.spans_mut(Layer::Constituents).best = found;
        sentence.is_parse = levels.is_parser;
        Ok(())
    }

    /// Raises the sentence's chunks, and then one level after another, until all lies under one root.
    fn parse(
        &mut self,
        model: &Model,
        levels: &Levels,
        sentence: &Sentence,
        keep: &mut impl FnMut(&Unit, &str),
    ) -> Result<()> {
        let lowest = sentence
            .chunks()
            .filter_map(|chunk| levels.chunk(model, chunk.tokens(), chunk.label()));
        self.raised
            .raise(sentence, &Vec::from_iter(lowest), &model.heads, &mut *keep);
        // How many levels in a row have joined no two units.
        let mut idle = 0;
        for level in 0..limits::CASCADE_DEPTH {
            let mut chunks = self.search(level.min(levels.stages.len() - 1), model, levels)?;
            chunks.retain(|(units, _, number)| {
                units.len() > 1 || self.raised.units[units.start].numbers[0] != *number
            });
            let joins_units = chunks.iter().any(|chunk| chunk.0.len() > 1);
            idle = if joins_units { 0 } else { idle + 1 };
            if chunks.is_empty() || idle > limits::CASCADE_IDLE {
                break;
            }
            self.raised
                .raise(sentence, &chunks, &model.heads, &mut *keep);
        }
        let all = 0..self.raised.units.len();
        if all.len() > 1
            && let Some(root) = levels
                .labels
                .first()
                .and_then(|label| levels.chunk(model, all, label))
        {
            self.raised.raise(sentence, &[root], &model.heads, keep);
        }
        Ok(())
    }

    /// The chunks that one stage finds among the units so far.
    fn search<'l>(
        &mut self,
        stage: usize,
        model: &Model,
        levels: &'l Levels,
    ) -> Result<Vec<LevelChunk<'l>>> {
        let path = self.runners[stage].best(&self.raised.sentence, &self.raised.columns)?;
        let chunks = path.chunks(&levels.stages[stage].graph).into_iter();
        Ok(chunks
            .filter_map(|(units, label)| levels.chunk(model, units, label))
            .collect())
    }
}

/// The units of a chunk, its label, and the number that the label has as a tag.
type LevelChunk<'l> = (Range<usize>, &'l str, TagId);

impl Levels {
    fn chunk(&self, model: &Model, units: Range<usize>, label: &str) -> Option<LevelChunk<'_>> {
        let at = self.labels.iter().position(|known| known == label)?;
        Some((
            units,
            &self.labels[at],
            FIRST_TAG + (model.contents.tags.len() + at) as TagId,
        ))
    }
}
