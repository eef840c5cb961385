//! From the network in floats to the one in integers. Each channel and each output gets a scale of its own.

use ndarray::{Array2, ArrayView1, Axis};

use super::floats::{Forward, Linear, Weights, product, rows};
use super::hexatags;
use super::lessons::Lessons;
use super::shape::{Mix, STACKS, TAGS_AND_CHUNKS, TRUNK, Task};
use super::vocabulary::Vocabulary;
use crate::decode::{ROW, Row};
use crate::error::{Error, Result};
use crate::lexicon::network::{
    Branch, Head, LARGEST_INPUT, Layer, Matrix, Network, VECTOR, VECTOR_BITS, WIDTH,
};
use crate::vector::{SCALE_BITS, Scaling};

/// Channels and costs count in 256ths.
const ONE: f32 = 256.0;
/// A sum of products has room for so many times the range that it has on the sample.
const ROOM: f32 = 1.5;
/// Channels stop at 128. A few may be cut off there, but at twice that a branch would give other labels than it learned.
const LARGEST_CHANNEL: f32 = 256.0;
/// The most that the sizes of an output's weights add up to. That leaves room even if the sample is small.
const MOST_WEIGHT: f32 = 2400.0;

/// One output: its weights, for inputs that are whole numbers, and its bias.
type Output = ([f32; WIDTH], f32);

pub(super) fn network(
    weights: &Weights,
    sample: &[Forward],
    lessons: &Lessons,
    vocabulary: Vocabulary,
) -> Result<Network> {
    let vectors = sample
        .iter()
        .flat_map(|forward| forward.stacks[TRUNK][0].inputs.iter().copied());
    let unit = largest(vectors) / LARGEST_INPUT as f32;
    let (rows, steps): (Vec<_>, _) = weights
        .rows
        .iter()
        .map(|row| whole_row(row, unit / (1 << VECTOR_BITS) as f32))
        .unzip();
    let (tags, chunks) = (lessons.count(Task::Tags), lessons.count(Task::Chunks));
    let last = last_layer(weights, sample, lessons, TAGS_AND_CHUNKS)?;
    let mut branches = vec![Branch::of_tags_and_chunks(
        last,
        tags,
        chunks,
        tag_rows(&weights.tag_rows),
        tag_rows(&lessons.mismatches()),
    )];
    for stack in
        (TAGS_AND_CHUNKS + 1..STACKS.len()).filter(|&stack| !weights.stacks[stack].is_empty())
    {
        branches.push(branch(weights, sample, lessons, stack)?);
    }
    Ok(Network {
        words: vocabulary.words,
        hashed: vocabulary.hashed,
        rows: rows.into(),
        steps,
        first: matrix(
            &first_outputs(&weights.stacks[TRUNK][0], unit),
            &first_inputs(sample, unit),
        )?,
        layers: hidden_layers(weights, sample, TRUNK)?,
        branches,
    })
}

/// A branch after the first.
pub(super) fn branch(
    weights: &Weights,
    sample: &[Forward],
    lessons: &Lessons,
    stack: usize,
) -> Result<Branch> {
    check_room(&channels(sample, stack, weights.stacks[stack].len() - 1))?;
    let head = |&task: &Task| Head {
        name: task.name().to_owned(),
        labels: head_labels(task, lessons).len(),
        side_rows: if task == Task::Relations {
            side_rows(&lessons.labels[task as usize].items)
        } else {
            Vec::new()
        },
        ..Head::default()
    };
    let heads = STACKS[stack].tasks.iter().map(head).collect();
    Ok(Branch::new(
        hidden_layers(weights, sample, stack)?,
        last_layer(weights, sample, lessons, stack)?,
        heads,
    ))
}

/// Channels only grow from layer to layer, so those that the `last` one reads are the largest.
fn check_room(last: &[[f32; WIDTH]]) -> Result<()> {
    if largest(last.as_flattened().iter().copied()) <= LARGEST_CHANNEL {
        return Ok(());
    }
    let error = Error::input("training that settles", "numbers too large for the network");
    Err(error.hint("the same few words are being learned over and over: use fewer `--passes`, or more varied text"))
}

/// For each input of the graph of `task`, the label whose cost it has.
fn head_labels(task: Task, lessons: &Lessons) -> Vec<usize> {
    match task {
        Task::Hexatags => hexatags::inputs().map(|(label, _)| label).collect(),
        _ => (0..lessons.count(task)).collect(),
    }
}

/// See [`Head::side_rows`].
fn side_rows(relations: &[String]) -> Vec<Row> {
    let row = |start: &str, names: &[String]| {
        let suits = |lane: usize| names.get(lane).is_some_and(|name| name.starts_with(start));
        Row(std::array::from_fn(|lane| {
            if suits(lane) { i16::MIN } else { i16::MAX }
        }))
    };
    ["root", "<", ">"]
        .into_iter()
        .flat_map(|start| relations.chunks(ROW).map(move |names| row(start, names)))
        .collect()
}

/// The channels of every token of `sample`, as layer `index` of `stack` reads them.
fn channels(sample: &[Forward], stack: usize, index: usize) -> Vec<[f32; WIDTH]> {
    let traces = sample
        .iter()
        .filter_map(|forward| forward.stacks[stack].get(index));
    traces
        .flat_map(|trace| rows::<WIDTH>(&trace.inputs))
        .copied()
        .collect()
}

fn hidden_layers(weights: &Weights, sample: &[Forward], stack: usize) -> Result<Vec<Layer>> {
    let mut layers = Vec::new();
    for (index, layer) in weights.stacks[stack].iter().enumerate() {
        let distance = match layer.mix {
            Mix::Shift(distance) => distance,
            Mix::Scan => 0,
            Mix::Words | Mix::Scores => continue,
        };
        let channels = channels(sample, stack, index);
        let gains = gains(&channels);
        let matrix = matrix(&outputs(layer, &gains, 1.0), &inputs(&channels, &gains))?;
        layers.push(Layer {
            distance,
            scans: layer.mix == Mix::Scan,
            gains,
            matrix,
        });
    }
    Ok(layers)
}

/// A cost is minus a score, and the rows of each task start on a block of their own.
fn last_layer(
    weights: &Weights,
    sample: &[Forward],
    lessons: &Lessons,
    stack: usize,
) -> Result<Layer> {
    let layers = &weights.stacks[stack];
    let channels = channels(sample, stack, layers.len().saturating_sub(1));
    let gains = gains(&channels);
    let mut rest = layers
        .last()
        .map_or_else(Vec::new, |last| outputs(last, &gains, -1.0));
    let mut costs = Vec::new();
    for &task in STACKS[stack].tasks {
        let own = Vec::from_iter(rest.drain(..lessons.count(task)));
        costs.extend(
            head_labels(task, lessons)
                .into_iter()
                .map(|label| own[label]),
        );
        costs.resize(costs.len().next_multiple_of(ROW), ([0.0; WIDTH], 0.0));
    }
    Ok(Layer {
        distance: 0,
        scans: false,
        gains,
        matrix: matrix(&costs, &inputs(&channels, &gains))?,
    })
}

/// The largest size of `numbers`, or a small size if all are smaller.
fn largest(numbers: impl IntoIterator<Item = f32>) -> f32 {
    numbers
        .into_iter()
        .fold(1e-3, |largest, number| number.abs().max(largest))
}

/// A row in whole numbers, and how many times `unit` each counts.
fn whole_row(row: &[f32; VECTOR], unit: f32) -> ([i8; VECTOR], u8) {
    let step = (largest(*row) / unit / 127.0).ceil() as u8;
    (
        row.map(|number| (number / unit / f32::from(step)).round() as i8),
        step,
    )
}

/// The gains that bring each input of a layer to its full range.
fn gains(channels: &[[f32; WIDTH]]) -> [u16; WIDTH] {
    let mut highest = [1.0_f32; WIDTH];
    for inputs in channels {
        for (highest, &input) in highest.iter_mut().zip(inputs) {
            *highest = highest.max(input);
        }
    }
    highest.map(|highest| (65536.0 * LARGEST_INPUT as f32 / (highest * ONE)).ceil() as u16)
}

fn outputs(layer: &Linear, gains: &[u16; WIDTH], sign: f32) -> Vec<Output> {
    let output = |(weights, bias): (ArrayView1<f32>, &f32)| {
        let weight =
            |input: usize| sign * weights[input] * 65536.0 / (ONE * f32::from(gains[input]));
        (std::array::from_fn(weight), sign * bias)
    };
    layer
        .weights
        .columns()
        .into_iter()
        .zip(&layer.biases)
        .map(output)
        .collect()
}

/// The first layer as it applies to one word: its positive parts, then its negative ones.
fn first_outputs(layer: &Linear, unit: f32) -> Vec<Output> {
    let mut outputs = Vec::new();
    for side in 0..3 {
        for (weights, &bias) in layer.weights.columns().into_iter().zip(&layer.biases) {
            let weight = |input: usize| {
                weights[side * VECTOR + input % VECTOR] * if input < VECTOR { unit } else { -unit }
            };
            outputs.push((
                std::array::from_fn(weight),
                if side == 1 { bias } else { 0.0 },
            ));
        }
    }
    outputs
}

/// The sample's inputs to a later layer, in the units that it takes them in.
fn inputs(tokens: &[[f32; WIDTH]], gains: &[u16; WIDTH]) -> Array2<f32> {
    let scaled = |channels: &[f32; WIDTH]| -> [f32; WIDTH] {
        std::array::from_fn(|at| channels[at] * ONE * f32::from(gains[at]) / 65536.0)
    };
    Vec::from_iter(tokens.iter().map(scaled)).into()
}

/// The same for the first layer.
fn first_inputs(sample: &[Forward], unit: f32) -> Array2<f32> {
    let vectors = sample.iter().flat_map(|forward| {
        rows::<VECTOR>(&forward.stacks[TRUNK][0].inputs)
            .iter()
            .skip(1)
            .step_by(3)
    });
    let parts = |vector: &[f32; VECTOR]| -> [f32; WIDTH] {
        std::array::from_fn(|at| {
            (vector[at % VECTOR] / if at < VECTOR { unit } else { -unit }).max(0.0)
        })
    };
    Vec::from_iter(vectors.map(parts)).into()
}

/// Gives each output the finest weights with which its sum still fits in 16 bits.
fn matrix(outputs: &[Output], inputs: &Array2<f32>) -> Result<Matrix> {
    let finest = 1.0 / (ONE * (1 << SCALE_BITS) as f32);
    let all_rows = Array2::from(Vec::from_iter(outputs.iter().map(|output| output.0)));
    let sums = product(all_rows.view(), inputs.t());
    let means = inputs.mean_axis(Axis(0)).unwrap_or_default();
    let mut weights = Vec::new();
    let mut scalings = Vec::new();
    for ((row, bias), sums) in outputs.iter().zip(sums.rows()) {
        let lowest = sums.fold(0.0, |lowest: f32, &sum| lowest.min(sum));
        let highest = sums.fold(0.0, |highest: f32, &sum| highest.max(sum));
        let for_sums = ROOM * (highest - lowest) / f32::from(u16::MAX);
        let for_sizes = row.iter().map(|weight| weight.abs()).sum::<f32>() / MOST_WEIGHT;
        let for_bytes = largest(*row) / f32::from(i8::MAX);
        let scale = (for_sums.max(for_sizes).max(for_bytes) / finest).ceil() as i16;
        let unit = f32::from(scale) * finest;
        let whole = row.map(|weight| (weight / unit).round() as i8);
        // Inputs are never negative, so rounding the weights shifts the sum. The bias takes that back.
        let shift: f32 = (0..WIDTH)
            .map(|at| (f32::from(whole[at]) * unit - row[at]) * means[at])
            .sum();
        let centre = ((lowest + highest) / 2.0 / unit).round() as i16;
        let bias = ((bias - shift + f32::from(centre) * unit) * ONE).round() as i16;
        weights.push(whole);
        scalings.push(Scaling {
            centre,
            scale,
            bias,
        });
    }
    Matrix::new(weights, scalings)
}

fn tag_rows(scores: &Array2<f32>) -> Vec<Row> {
    let mut rows = Vec::new();
    for scores in scores.rows() {
        for first in (0..scores.len()).step_by(ROW) {
            let cost = |lane| {
                scores
                    .get(first + lane)
                    .map_or(0, |score| (-score * ONE).round() as i16)
            };
            rows.push(Row(std::array::from_fn(cost)));
        }
    }
    rows
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_branch_whose_channels_overflow_is_refused() {
        assert!(check_room(&[[0.0; WIDTH], [100.0; WIDTH]]).is_ok());
        let error = check_room(&[[0.0; WIDTH], [600.0; WIDTH]]).unwrap_err();
        assert!(error.to_string().contains("too large"), "{error}");
    }
}
