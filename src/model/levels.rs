//! How chunks nest: a cascade of stages, each of which reads what the one before wrote, with every chunk
//! raised to one token. Each level is an ordinary search, and this is the loop round them.

use std::ops::Range;

use super::{Model, Runner, Stage};
use crate::decode::{Meaning, chunk_spans};
use crate::error::Result;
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
        self.sentence.layers.lemmas.clear();
        self.sentence.layers.lemmas.extend(
            self.units
                .iter()
                .filter_map(|unit| sentence.layers.lemmas.get(unit.head)),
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
        let number = |label: &str| {
            let at = levels.labels.iter().position(|known| known == label)?;
            Some((
                levels.labels[at].as_str(),
                FIRST_TAG + (model.contents.tags.len() + at) as TagId,
            ))
        };
        let mut found = Vec::new();
        let mut names = String::new();
        let mut keep = |unit: &Unit, label: &str| {
            let label = Span::append(&mut names, label).shifted(sentence.text.len() as u32);
            found.push(ChunkData {
                head: Some(unit.head as u32),
                ..ChunkData::new(unit.tokens.clone(), label)
            });
        };
        let raised = &mut self.raised;
        raised.start(sentence, tags);
        let mut chunks = Vec::new();
        if levels.is_parser {
            let numbered = sentence
                .chunks()
                .filter_map(|chunk| Some((chunk.tokens(), number(chunk.label())?)));
            chunks.extend(numbered.map(|(units, (label, number))| (units, label, number)));
            raised.raise(sentence, &chunks, &model.heads, &mut keep);
        }
        let depth = if levels.is_parser {
            limits::CASCADE_DEPTH
        } else {
            self.runners.len()
        };
        // How many levels in a row have joined no two units.
        let mut idle = 0;
        for level in 0..depth {
            let last = self.runners.len() - 1;
            let runner = &mut self.runners[level.min(last)];
            let graph = &levels.stages[level.min(last)].graph;
            let path = runner.best(&raised.sentence, &raised.columns)?;
            chunks.clear();
            for (units, bracket) in chunk_spans(path.marks.iter().map(|mark| mark.bracket)) {
                let Some((label, number)) = Meaning::of(graph, bracket).opens().and_then(number)
                else {
                    continue;
                };
                let repeats = units.len() == 1 && raised.units[units.start].numbers[0] == number;
                if !(levels.is_parser && repeats) {
                    chunks.push((units, label, number));
                }
            }
            idle = if chunks.iter().any(|chunk| chunk.0.len() > 1) {
                0
            } else {
                idle + 1
            };
            if levels.is_parser && (chunks.is_empty() || idle > limits::CASCADE_IDLE) {
                break;
            }
            raised.raise(sentence, &chunks, &model.heads, &mut keep);
        }
        if levels.is_parser && raised.units.len() > 1 {
            let top = levels.labels.first().and_then(|label| number(label));
            let all =
                Vec::from_iter(top.map(|(label, number)| (0..raised.units.len(), label, number)));
            raised.raise(sentence, &all, &model.heads, &mut keep);
        }
        // A later constituent over the same tokens is the outer one.
        found.reverse();
        found.sort_by_key(|chunk| (chunk.tokens.start, std::cmp::Reverse(chunk.tokens.end)));
        sentence.text.push_str(&names);
        sentence.layers.constituents = Some(found);
        sentence.layers.is_parse = levels.is_parser;
        Ok(())
    }
}
