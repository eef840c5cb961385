//! Fitting the temperature that turns learned costs into honest probabilities.

use crate::decode::{Meaning, Trellis, chunk_spans};
use crate::error::Result;
use crate::lexicon::TagId;
use crate::model::{Runner, Stage};
use crate::sentence::Sentence;

/// The temperature for a corpus too small to hold any of it out.
const USUAL: f64 = 1.0;
/// A cap on the trellis edges in one trial, which keeps the fit quick at any size.
const EDGES: usize = 12_000_000;

/// The temperature at which the confidences of the chunks found in `held_out` have the least log loss.
pub(super) fn temperature<'s>(
    stage: &Stage,
    held_out: impl Iterator<Item = (&'s Sentence, &'s [TagId])>,
) -> Result<f64> {
    let mut runner = Runner::new(stage);
    let mut trials = Vec::new();
    let mut edges = 0;
    for (sentence, tags) in held_out {
        edges += sentence.len() * stage.graph.arc_count();
        if edges > EDGES {
            break;
        }
        let path = runner.best(sentence, tags)?;
        let judged = chunk_spans(path.marks.iter().map(|mark| mark.bracket)).filter_map(
            |(tokens, bracket)| {
                let label = Meaning::of(&stage.graph, bracket).opens()?;
                let right = sentence
                    .chunks()
                    .any(|chunk| chunk.tokens() == tokens && chunk.label() == label);
                Some((tokens, bracket, right))
            },
        );
        let judged: Vec<_> = judged.collect();
        trials.push((runner.lattice.clone(), judged));
    }
    if trials
        .iter()
        .flat_map(|trial| &trial.1)
        .filter(|chunk| !chunk.2)
        .count()
        < 5
    {
        return Ok(USUAL);
    }
    let loss = |log_temperature: f64| -> Result<f64> {
        let mut trellis = Trellis::new(stage.graph.clone(), libm::exp(log_temperature));
        let mut loss = 0.0;
        for (lattice, chunks) in &trials {
            trellis.fill(lattice, Vec::new())?;
            let posteriors = trellis.posteriors();
            for (tokens, bracket, right) in chunks {
                let confidence = posteriors.of(tokens.clone(), *bracket).unwrap_or(0.5);
                loss -= libm::log(if *right { confidence } else { 1.0 - confidence }.max(1e-4));
            }
        }
        Ok(loss)
    };
    // The loss has one minimum, so a walk downhill in ever smaller steps finds it.
    let mut best = (libm::log(USUAL), loss(libm::log(USUAL))?);
    for step in [0.8, 0.4, 0.2, 0.1, 0.05] {
        for next in [best.0 - step, best.0 + step] {
            let loss = loss(next)?;
            if loss < best.1 {
                best = (next, loss);
                break;
            }
        }
    }
    Ok(libm::exp(best.0))
}
