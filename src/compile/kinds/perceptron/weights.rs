//! The weights under training: decoding with them, updating them, and averaging them into a stage.
//!
//! Weights are costs in whole update steps, held in the decoder's own rows and table, so training runs
//! the same search as decoding does. All arithmetic is in integers, and so is reproducible.

use super::task::Task;
use crate::compile::labels::label_graph;
use crate::decode::{Lattice, NarrowSearch, Path, ROW, ROW_STEP, Row, Table};
use crate::error::{Error, Result};
use crate::lexicon::{Combine, Contexts, Lexicon};
use crate::model::Stage;
use crate::vector::{Isa, prefetch, with_isa};
use crate::wfst::Cost;

/// The gold label must win by this many steps, or it is updated all the same.
const MARGIN: i16 = 80;
/// The share of features, out of 256, that each token loses in each pass.
const DROPOUT: u8 = 51;
/// Row units in one step of a finished model.
const SCALE: f64 = 4.0;
/// An averaged weight under this many steps is dropped, and so is an entry with none over `SMALLEST_ENTRY`.
const SMALLEST_WEIGHT: f64 = 1.0;
const SMALLEST_ENTRY: f64 = 6.0;
/// The most steps that a weight moves from zero, so that its scaled average fits the decoder's lanes.
const BOUND: i16 = 2000;
/// The most labels, which is what fits the decoder's dense table.
const LABELS: usize = 2000;

pub(super) struct Weights<'t> {
    task: &'t Task<'t>,
    random: fastrand::Rng,
    width: usize,
    /// For each feature and each row's worth of labels, a place in `rows`. Place 0 stays all zero, and
    /// most features never need another.
    places: Vec<u32>,
    rows: Vec<Row>,
    /// Each update times the clock when it was made, from which the average follows.
    timed_rows: Vec<[i64; ROW]>,
    /// The weight and timed updates of each transition.
    transitions: Vec<(i16, i64)>,
    clock: i64,
    table: Table<u16>,
}

/// Moves a weight by `step`, within its bounds.
fn update(weight: &mut i16, timed: &mut i64, step: i16, clock: i64) {
    if (*weight + step).abs() <= BOUND {
        *weight += step;
        *timed += i64::from(step) * clock;
    }
}

impl<'t> Weights<'t> {
    pub fn new(task: &'t Task<'t>, seed: u64) -> Result<Weights<'t>> {
        let labels = task.labels.len();
        let too_many = || Error::limit(LABELS, "tags, or chunk tags, for a perceptron");
        let graph = (labels <= LABELS)
            .then(|| label_graph(&task.labels, |_, _| Cost::ZERO))
            .ok_or_else(too_many)??;
        Ok(Weights {
            task,
            random: fastrand::Rng::with_seed(seed),
            width: labels.div_ceil(ROW),
            places: vec![0; task.keys.len() * labels.div_ceil(ROW)],
            rows: vec![Row::default()],
            timed_rows: vec![[0; ROW]],
            transitions: vec![(0, 0); (labels + 1).pow(2)],
            clock: 0,
            table: Table::new(&graph.into()).ok_or_else(too_many)?,
        })
    }

    /// Learns from each of the examples in `order`, after shuffling it.
    pub fn pass(&mut self, order: &mut [usize]) {
        // Drawing `u32`s makes the shuffle the same on 32-bit machines.
        for at in (1..order.len()).rev() {
            order.swap(at, self.random.u32(..=at as u32) as usize);
        }
        let mut search = NarrowSearch::default();
        let mut lattice = Lattice::new();
        let mut path = Path::default();
        let task = self.task;
        let arch = crate::vector::arch();
        let mut kept = Vec::new();
        let mut found = Vec::new();
        for &example in order.iter() {
            let taggings = &task.features[example];
            let gold = &task.examples[example].gold;
            let features = &taggings[self.random.u32(..taggings.len() as u32) as usize];
            kept.clear();
            while kept.len() < features.len() {
                kept.extend(
                    self.random
                        .u64(..)
                        .to_le_bytes()
                        .map(|byte| byte >= DROPOUT),
                );
            }
            with_isa!(arch, |isa| self.fill(
                isa,
                features,
                &kept,
                &mut found,
                &mut lattice
            ));
            for (rows, &gold) in lattice.rows.chunks_exact_mut(self.width).zip(gold) {
                let cell = &mut rows[gold as usize / ROW].0[gold as usize % ROW];
                *cell = cell.saturating_add(MARGIN);
            }
            // The graph's costs live only in the table, so no other layout can take an example whose costs saturate it.
            if search.best(arch, &self.table, &lattice, &[], &mut path) {
                self.learn(features, &kept, gold, &path);
            }
            self.clock += 1;
        }
    }

    /// Sums the rows of the kept features. The weights far outgrow the cache, so each of the two
    /// lookups is asked for a whole loop ahead. `found` is scratch space.
    #[inline(always)]
    fn fill(
        &self,
        isa: impl Isa,
        features: &[u32],
        kept: &[bool],
        found: &mut Vec<u32>,
        lattice: &mut Lattice,
    ) {
        let templates = self.task.vocabulary.template_count();
        let width = self.width;
        for &feature in features {
            prefetch(&self.places[feature as usize * width]);
        }
        found.resize(features.len() * width, 0);
        for ((found, &feature), &kept) in found.chunks_exact_mut(width).zip(features).zip(kept) {
            for (found, place) in found
                .iter_mut()
                .zip(&self.places[feature as usize * width..])
            {
                *found = place * u32::from(kept);
                prefetch(&self.rows[*found as usize]);
            }
        }
        lattice.clear();
        let tokens = found.chunks_exact(templates * width);
        lattice.offer_all(tokens.len(), self.task.labels.len() as u32);
        for (found, rows) in tokens.zip(lattice.rows.chunks_exact_mut(width)) {
            for (part, row) in rows.iter_mut().enumerate() {
                let mut sum = isa.splat::<u16>(0);
                for &place in found[part..].iter().step_by(width) {
                    sum = isa.plus_signed(sum, isa.load(&self.rows[place as usize].0));
                }
                row.0 = bytemuck::cast(sum);
            }
        }
    }

    /// Makes the gold path cheaper and `path` dearer, wherever they differ.
    fn learn(&mut self, features: &[u32], kept: &[bool], gold: &[u32], path: &Path) {
        let templates = self.task.vocabulary.template_count();
        let edge = self.task.labels.len();
        let mut before = (edge, edge);
        let pairs = gold
            .iter()
            .zip(&path.marks)
            .map(|(&gold, mark)| (gold as usize, mark.input.index()));
        for (token, (right, wrong)) in pairs.chain([(edge, edge)]).enumerate() {
            if (before.0, right) != (before.1, wrong) {
                self.update_transition(before.0, right, -1);
                self.update_transition(before.1, wrong, 1);
            }
            for at in (token * templates..(token + 1) * templates)
                .take_while(|_| right != wrong)
                .filter(|&at| kept[at])
            {
                self.update_feature(features[at], right, -1);
                self.update_feature(features[at], wrong, 1);
            }
            before = (right, wrong);
        }
    }

    fn update_transition(&mut self, from: usize, to: usize, step: i16) {
        let edge = self.task.labels.len();
        let (weight, timed) = &mut self.transitions[from * (edge + 1) + to];
        update(weight, timed, step, self.clock);
        self.table
            .reweigh(from, to, Cost(i64::from(*weight) * ROW_STEP));
    }

    fn update_feature(&mut self, feature: u32, label: usize, step: i16) {
        let place = &mut self.places[feature as usize * self.width + label / ROW];
        if *place == 0 {
            *place = self.rows.len() as u32;
            self.rows.push(Row::default());
            self.timed_rows.push([0; ROW]);
        }
        let place = *place as usize;
        let lane = label % ROW;
        update(
            &mut self.rows[place].0[lane],
            &mut self.timed_rows[place][lane],
            step,
            self.clock,
        );
    }

    /// The stage that the averaged weights make, pruned and quantised.
    pub fn stage(&self) -> Result<Stage> {
        let task = self.task;
        let average =
            |weight: i16, timed: i64| f64::from(weight) - timed as f64 / self.clock.max(1) as f64;
        // A small corpus moves no weight far, and its model is small anyway.
        let pruning = (task.keys.len() as f64 / 100_000.0).min(1.0);

        let mut tables = vec![Vec::new(); task.vocabulary.template_count()];
        let mut weights = Vec::new();
        for (places, &(template, key)) in self.places.chunks_exact(self.width).zip(&task.keys) {
            weights.clear();
            for (part, place) in places
                .iter()
                .map(|&place| place as usize)
                .enumerate()
                .filter(|&(_, place)| place != 0)
            {
                let averages = self.rows[place]
                    .0
                    .iter()
                    .zip(&self.timed_rows[place])
                    .map(|(&weight, &timed)| average(weight, timed));
                weights.extend(
                    (part * ROW..)
                        .zip(averages)
                        .filter(|(_, weight)| weight.abs() > SMALLEST_WEIGHT * pruning),
                );
            }

            if weights
                .iter()
                .any(|(_, weight)| weight.abs() > SMALLEST_ENTRY * pruning)
            {
                let costs = weights
                    .iter()
                    .map(|&(label, weight)| (label as u16, (weight * SCALE).round() as i16));
                tables[usize::from(template)].push((key, costs.collect()));
            }
        }
        let graph = label_graph(&task.labels, |from, to| {
            let (weight, timed) = self.transitions[from * (task.labels.len() + 1) + to];
            Cost((average(weight, timed) * SCALE).round() as i64 * ROW_STEP)
        })?;
        Ok(Stage::new(
            Lexicon::Contexts(Contexts::new(
                &task.vocabulary,
                Combine::Sum,
                task.labels.len(),
                tables,
            )),
            graph,
        ))
    }
}
