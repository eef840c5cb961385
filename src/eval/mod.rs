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

mod brackets;
mod counts;
mod report;
mod scores;

use std::borrow::Borrow;

pub use counts::ChunkCounts;
pub use scores::{Scores, TreeScores};

use crate::error::{Error, Result};
use crate::model::Model;
use crate::sentence::Sentence;

/// Decodes `gold` with `model` and scores the result. With `retag`, the gold tags are hidden from it.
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
    let mut decoder = model.decoder().retag(retag);
    (decoder.settings.is_lenient, scores.tags_given) = (true, !retag);
    for gold in gold {
        let gold = gold.borrow();
        let number = scores.sentences() + 1;
        let mut predicted = gold.clone();
        decoder
            .decode(&mut predicted)
            .map_err(|error| error.hint(format!("this is in sentence {number}")))?;
        scores.add(gold, &predicted)?;
        scores.add_unknown_words(gold, &predicted, |word| !model.knows(word));
    }
    scores.unknown_tags.merge(&decoder.unknown);
    Ok(())
}
