//! The runs that make the two stages. Each stage has a main run and, on a second thread, a lesser one.

use std::sync::{Mutex, PoisonError};

use super::Perceptron;
use super::task::{Example, Task};
use super::weights::Weights;
use crate::compile::Pass;
use crate::compile::calibrate;
use crate::compile::labels::LabelSpec;
use crate::compile::position::Position;
use crate::compile::training::Training;
use crate::decode::ROW;
use crate::error::Result;
use crate::lexicon::{FIRST_TAG, Field, NO_TAG, TagId, Template, Templates};
use crate::model::{Kind, Runner, Stage};
use crate::sentence::Sentence;

/// How many taggers share out the corpus to make realistic tags for the chunking stage.
const FOLDS: usize = 4;
/// A chunk label marks its ends (BIOES) if this many of its chunks have several tokens. Rarer labels
/// could not learn four positions, and fewer labels decode faster.
const MARKED_CHUNKS: usize = 100;

pub(super) struct Trainer<'a> {
    options: &'a Perceptron,
    training: &'a Training<'a>,
    done: Mutex<usize>,
    total: usize,
}

/// The chunk labels that mark their ends, given how many chunks of several tokens each has.
fn marked_labels(long: &[usize]) -> Vec<usize> {
    let mut marked: Vec<usize> = (0..long.len())
        .filter(|&label| long[label] >= MARKED_CHUNKS)
        .collect();
    marked.sort_by_key(|&label| std::cmp::Reverse(long[label]));
    // The decoder works on whole rows of labels, so the rarest give up their marks to save a nearly empty row.
    while marked.len() > 2 && (1 + 2 * (long.len() + marked.len())) % ROW < 4 {
        marked.pop();
    }
    marked
}

/// Does two jobs, at once if a thread can be had.
fn both<A, B: Send>(main: impl FnOnce() -> A, lesser: impl Fn() -> B + Sync) -> (A, B) {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().spawn_scoped(scope, &lesser);
        let first = main();
        (
            first,
            thread.map_or_else(
                |_| lesser(),
                |thread| {
                    thread
                        .join()
                        .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
                },
            ),
        )
    })
}

impl<'a> Trainer<'a> {
    /// A trainer for a corpus that has `tags`, `chunks` or both.
    pub fn new(
        options: &'a Perceptron,
        training: &'a Training<'a>,
        tags: bool,
        chunks: bool,
    ) -> Trainer<'a> {
        let runs = usize::from(tags) + 2 * usize::from(chunks);
        let total = runs * options.passes
            + usize::from(tags && chunks) * FOLDS * options.passes.div_ceil(5);
        Trainer {
            options,
            training,
            done: Mutex::new(0),
            total,
        }
    }

    /// A trainer for [`levels`](Trainer::levels) alone.
    pub fn for_levels(options: &'a Perceptron, training: &'a Training<'a>) -> Trainer<'a> {
        Trainer {
            options,
            training,
            done: Mutex::new(0),
            total: options.passes,
        }
    }

    /// Trains `task` on the examples that pass `chosen`, and reports each pass.
    fn run(
        &self,
        task: &Task,
        stage: &'static str,
        chosen: impl Fn(usize) -> bool,
    ) -> Result<Stage> {
        let options = self.options;
        let passes = if stage == "jackknife" {
            options.passes.div_ceil(5)
        } else {
            options.passes
        };
        let mut weights = Weights::new(task, options.seed)?;
        let mut order: Vec<usize> = (0..task.len()).filter(|&example| chosen(example)).collect();
        for number in 1..=passes {
            weights.pass(&mut order);
            let Some(listener) = &options.on_pass else {
                continue;
            };
            let scored = !options.dev.is_empty() && matches!(stage, "tagger" | "chunker");
            let dev_score = scored
                .then(|| self.dev_score(weights.stage()?, stage == "tagger"))
                .transpose()?
                .flatten();
            let mut done = self.done.lock().unwrap_or_else(PoisonError::into_inner);
            *done += 1;
            listener(Pass {
                stage,
                number,
                done: *done,
                total: self.total,
                dev_score,
            });
        }
        weights.stage()
    }

    fn dev_score(&self, stage: Stage, tagger: bool) -> Result<Option<f64>> {
        let model = self.training.trial(Kind::Perceptron, stage)?;
        let scores = crate::eval::evaluate(&model, &self.options.dev, tagger)?;
        Ok(if tagger {
            scores.tag_accuracy()
        } else {
            scores.chunks().map(|chunks| chunks.f1())
        })
    }

    /// The tagging stage and, if `jackknife`, tags for every sentence from a tagger that never saw it.
    pub fn tagger(&self, jackknife: bool) -> Result<(Stage, Vec<Vec<TagId>>)> {
        let training = self.training;
        let labels = LabelSpec::of_tags(&training.tags);
        let tagged: Vec<usize> = (0..training.sentences.len())
            .filter(|&at| training.sentences[at].is_tagged())
            .collect();
        let examples = tagged.iter().map(|&at| {
            let sentence = training.sentences[at];
            Example {
                sentence,
                taggings: vec![Vec::new()],
                gold: training
                    .tag_ids(sentence)
                    .iter()
                    .map(|tag| tag - FIRST_TAG)
                    .collect(),
            }
        });
        let task = Task::new(
            training,
            self.options.templates.tagger.clone(),
            labels,
            examples.collect(),
        )?;
        let (stage, guessed) = both(
            || self.run(&task, "tagger", |_| true),
            || self.jackknife(&task, &tagged, if jackknife { FOLDS } else { 0 }),
        );
        Ok((stage?, guessed?))
    }

    /// Tags for the chunked sentences of the first `folds` folds. `tagged` gives each example's sentence.
    fn jackknife(&self, task: &Task, tagged: &[usize], folds: usize) -> Result<Vec<Vec<TagId>>> {
        let training = self.training;
        // A fold is runs of sentences, not single ones, so that whole stories' names are unknown to it.
        let run = (training.sentences.len() / (10 * FOLDS)).max(1);
        let fold_of = |at: usize| at / run % FOLDS;
        let mut guessed = vec![Vec::new(); training.sentences.len()];
        for fold in 0..folds {
            let partial = self.run(task, "jackknife", |example| {
                fold_of(tagged[example]) != fold
            })?;
            let mut runner = Runner::new(&partial);
            for (at, sentence) in training
                .sentences
                .iter()
                .enumerate()
                .filter(|(at, sentence)| fold_of(*at) == fold && sentence.is_chunked())
            {
                let marks = &runner.best(sentence, &vec![NO_TAG; sentence.len()])?.marks;
                guessed[at] = marks
                    .iter()
                    .map(|mark| FIRST_TAG + mark.input.index() as TagId)
                    .collect();
            }
        }
        Ok(guessed)
    }

    /// The chunking task, for sentences that also come with the `guessed` tags.
    fn chunking(&self, guessed: &[Vec<TagId>]) -> Result<Task<'a>> {
        let training = self.training;
        let mut long = vec![0; training.labels.len()];
        for chunk in training
            .chunked()
            .flat_map(Sentence::chunks)
            .filter(|chunk| chunk.tokens().len() > 1)
        {
            long[training.label_index(chunk.label())] += 1;
        }
        let marked = marked_labels(&long);
        let marks_ends = |label: usize| marked.contains(&label);
        let mut positions = vec![Position::OUTSIDE];
        for label in 0..long.len() {
            let ends: &[Option<bool>] = if marks_ends(label) {
                &[Some(false), Some(true)]
            } else {
                &[None]
            };
            positions.extend([false, true].iter().flat_map(|&begins| {
                ends.iter().map(move |&ends| Position {
                    label: Some(label),
                    begins,
                    ends,
                })
            }));
        }
        let examples = training
            .sentences
            .iter()
            .enumerate()
            .filter(|(_, sentence)| sentence.is_chunked())
            .map(|(at, &sentence)| {
                let given = (sentence.is_tagged() || guessed.is_empty())
                    .then(|| training.tag_ids(sentence));

                let mut taggings: Vec<Vec<TagId>> =
                    given.into_iter().chain(guessed.get(at).cloned()).collect();
                taggings.dedup();
                let gold = Position::of(sentence, training, marks_ends)
                    .map(|position| positions.partition_point(|other| *other < position) as u32);
                Example {
                    sentence,
                    taggings,
                    gold: gold.collect(),
                }
            });
        let labels = LabelSpec::of_positions(&positions, &training.labels);
        Task::new(
            training,
            self.chunker_templates(),
            labels,
            examples.collect(),
        )
    }

    /// A chunking stage for raised sentences, which have no tags but these `columns`.
    pub fn levels(&self, columns: &[Vec<TagId>]) -> Result<Stage> {
        self.run(&self.chunking(columns)?, "levels", |_| true)
    }

    pub fn chunker(&self, guessed: &[Vec<TagId>]) -> Result<Stage> {
        let task = self.chunking(guessed)?;
        let held_out = task.len() - task.len() / 10;
        let calibrate = || {
            let partial = self.run(&task, "calibration", |example| example < held_out)?;
            let examples = task.examples[held_out..].iter().enumerate();
            calibrate::temperature(
                &partial,
                examples.map(|(at, example)| {
                    (
                        example.sentence,
                        &example.taggings[at % example.taggings.len()][..],
                    )
                }),
            )
        };
        let (stage, temperature) = both(|| self.run(&task, "chunker", |_| true), calibrate);
        Ok(Stage {
            temperature: temperature?,
            ..stage?
        })
    }

    /// With no tags to read, the chunking stage needs what the tagging stage would have looked at.
    fn chunker_templates(&self) -> Vec<Template> {
        let Templates { tagger, chunker } = &self.options.templates;
        if !self.training.tags.is_empty() {
            return chunker.clone();
        }
        let tagless = chunker
            .iter()
            .filter(|template| template.iter().all(|part| part.0 != Field::Tag));
        tagless
            .chain(tagger.iter().filter(|template| !chunker.contains(template)))
            .cloned()
            .collect()
    }
}
