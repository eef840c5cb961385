//! Scoring a model against a corpus.
//!
//! ```
//! use chunkfst::{corpus::Reader, eval::Scores};
//!
//! let gold = Reader::new().parse("[NP the/DT cat/NN] [VP sat/VBD]")?;
//! let predicted = Reader::new().parse("[NP the/DT] [NP cat/NN] [VP sat/VBD]")?;
//! let mut scores = Scores::new();
//! scores.add(&gold[0], &predicted[0])?;
//! assert_eq!(scores.chunks().map(|chunks| chunks.recall()), Some(50.0));
//! # Ok::<(), chunkfst::Error>(())
//! ```

mod attachment;
mod brackets;
mod counts;
mod entities;
mod report;
mod scores;

use std::borrow::Borrow;

pub use attachment::Attachment;
pub use counts::ChunkCounts;
pub use scores::{Scores, TreeScores};

use crate::error::{Error, Result};
use crate::layers::{self, Layer};
use crate::model::{DecoderSettings, Model};
use crate::sentence::{Sentence, dependencies};
use entities::Spans;

/// So many sentences at the start of a corpus say whether its chunks are entities.
const SAMPLE: usize = 2000;

/// Decodes `gold` with `model` and scores the result. With `retag`, the gold tags are hidden from it.
///
/// Chunks whose labels are those of entities are compared with the model's entities, and the heads of `conllu` with its trees.
pub fn evaluate(
    model: &Model,
    gold: impl IntoIterator<Item = impl Borrow<Sentence>>,
    retag: bool,
) -> Result<Scores> {
    let mut scores = Scores::new();
    add_decoded(model, gold, retag, &mut scores)?;
    scores.unknown_tags.check(model)?;
    scores.check().map(|()| scores)
}

/// Cuts `corpus` into `folds` runs of sentences, and scores each with a model compiled from the others.
/// The counts of all the folds are pooled.
pub fn cross_validate(
    corpus: &[Sentence],
    folds: usize,
    retag: bool,
    compile: impl Fn(&[Sentence]) -> Result<Model>,
) -> Result<Scores> {
    if !(2..=corpus.len()).contains(&folds) {
        return Err(Error::input(
            format!(
                "from 2 folds to one for each of the {} sentences",
                corpus.len()
            ),
            folds,
        ));
    }
    let mut scores = Scores::new();
    for fold in 0..folds {
        let start = corpus.len() * fold / folds;
        let end = corpus.len() * (fold + 1) / folds;
        let model = compile(&[&corpus[..start], &corpus[end..]].concat())?;
        add_decoded(&model, &corpus[start..end], retag, &mut scores)?;
    }
    scores.check().map(|()| scores)
}

fn add_decoded(
    model: &Model,
    gold: impl IntoIterator<Item = impl Borrow<Sentence>>,
    retag: bool,
    scores: &mut Scores,
) -> Result<()> {
    let mut gold = gold.into_iter();
    let sample = Vec::from_iter(gold.by_ref().take(SAMPLE));
    let labels = sample
        .iter()
        .flat_map(|sentence| sentence.borrow().chunks())
        .map(|chunk| chunk.label());
    let spans = Spans::of(&labels.collect(), model);
    let mut settings = DecoderSettings {
        retag,
        is_lenient: true,
        ..DecoderSettings::default()
    };
    settings.request(&layers::ENTITIES, spans != Spans::Chunks);
    let mut decoder = model.decoder_with(settings);
    scores.tags_given = !retag;
    scores.are_entities = spans != Spans::Chunks;
    for gold in sample.into_iter().chain(gold) {
        let mut gold = gold.borrow().clone();
        let number = scores.sentences() + 1;
        if model.has_universal_tags() {
            model.choose_given_tags(&mut gold);
        }
        let gold = &gold;
        let mut predicted = gold.clone();
        // Universal tags are no use to a model that has others, but it may predict them.
        let scores_universal_tags =
            gold.came_with_universal_tags() && model.writes(Layer::UniversalTags);
        let parses =
            model.has_parser() && (scores_universal_tags || dependencies::words(gold).is_ok());
        decoder = decoder
            .parse(parses)
            .features(gold.layers.has(Layer::UniversalTags) && model.writes(Layer::Features));
        decoder
            .decode(&mut predicted)
            .map_err(|error| error.hint(format!("this is in sentence {number}")))?;
        if scores_universal_tags {
            predicted.use_universal_tags();
            scores.tags_given = false;
        }
        match spans {
            Spans::Chunks => scores.add(gold, &predicted)?,
            _ => scores.add(
                &spans.compared(gold),
                &spans.compared(&predicted.with_chunks_from(Layer::Entities)),
            )?,
        }
        scores.add_unknown_words(gold, &predicted, |word| !model.knows(word));
    }
    scores.unknown_tags.merge(&decoder.unknown);
    Ok(())
}
