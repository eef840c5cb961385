//! Running a network on a sentence. One run serves both stages.

use super::words::Words;
use super::{Channels, Head, Layer, Network, REACH, THIRDS, WIDTH};
use crate::decode::{Lattice, ROW, Row};
use crate::lexicon::by_word::WordNumbers;
use crate::lexicon::{FIRST_TAG, NO_TAG, TagId};
use crate::sentence::Sentence;
use crate::vector::{Isa, arch, with_isa};

/// What the stages of one decoder share.
#[derive(Default)]
pub(crate) struct Shared {
    /// Whether `costs` are those of the sentence at hand.
    pub is_current: bool,
    words: Words,
    /// For each token, whether it came with its tag.
    given: Vec<bool>,
    channels: Vec<Channels>,
    /// The channels as a layer takes them, with [`REACH`] empty tokens on each side.
    inputs: Vec<[u8; WIDTH]>,
    /// The same, with each third from its own token.
    gathered: Vec<[u8; WIDTH]>,
    /// For each token, the rows of its tags and then those of its chunk labels.
    costs: Vec<Row>,
}

impl Shared {
    /// The numbers of the words of the sentence at hand, if a network has read it.
    #[inline]
    pub fn word_numbers(&self) -> Option<WordNumbers<'_>> {
        self.is_current.then(|| self.words.numbers())
    }
}

impl Network {
    pub fn fill(
        &self,
        head: Head,
        sentence: &Sentence,
        tags: &[TagId],
        shared: &mut Shared,
        lattice: &mut Lattice,
    ) {
        with_isa!(arch(), |isa| self
            .fill_with(isa, head, sentence, tags, shared, lattice));
    }

    #[inline(always)]
    fn fill_with(
        &self,
        isa: impl Isa,
        head: Head,
        sentence: &Sentence,
        tags: &[TagId],
        shared: &mut Shared,
        lattice: &mut Lattice,
    ) {
        if !std::mem::replace(&mut shared.is_current, true) {
            shared.given.clear();
            shared
                .given
                .extend(tags.iter().map(|&tag| tag >= FIRST_TAG));
            shared.words.look_up(isa, self, sentence);
            first_layer(isa, shared);
            for layer in &self.layers {
                quantize(isa, layer, shared);
                add_layer(isa, layer, shared);
            }
            quantize(isa, &self.last, shared);
            last_layer(isa, &self.last, shared);
        }
        let (width, all) = (self.rows_in(head), self.last.matrix.blocks.len());
        let first = if head == Head::Tags { 0 } else { all - width };
        lattice.offer_all(sentence.len(), self.count(head) as u32);
        for part in 0..width {
            let tokens = lattice.rows.chunks_exact_mut(width);
            for (rows, costs) in tokens.zip(shared.costs.chunks_exact(all)) {
                rows[part] = costs[first + part];
            }
        }
        if head == Head::Chunks {
            self.add_tags(isa, tags, &mut lattice.rows);
            self.overrule(isa, tags, shared, &mut lattice.rows);
        }
    }

    /// The network's chunks go with its own tags. Where another tag is given, this makes them suit that.
    #[inline(always)]
    fn overrule(&self, isa: impl Isa, tags: &[TagId], shared: &Shared, rows: &mut [Row]) {
        let width = self.rows_in(Head::Chunks);
        for (token, rows) in rows.chunks_exact_mut(width).enumerate() {
            if !shared.given[token] {
                continue;
            }
            let tag = tags[token] as usize;
            let rows_of_tags = &shared.costs[token * self.last.matrix.blocks.len()..];
            let costs = rows_of_tags.iter().flat_map(|row| &row.0).take(self.tags);
            let given = costs.clone().nth(tag - FIRST_TAG as usize);
            if given.unwrap_or(&i16::MAX) > costs.min().unwrap_or(&i16::MAX) {
                add_rows(isa, rows, &self.overruling_rows[tag * width..]);
            }
        }
    }

    /// Adds to each token's `rows` those of its own tag and its neighbours'.
    #[inline(always)]
    fn add_tags(&self, isa: impl Isa, tags: &[TagId], rows: &mut [Row]) {
        let width = self.rows_in(Head::Chunks);
        for (token, rows) in rows.chunks_exact_mut(width).enumerate() {
            for side in 0..3 {
                let tag = *tags.get((token + side).wrapping_sub(1)).unwrap_or(&NO_TAG) as usize;
                add_rows(isa, rows, &self.tag_rows[(3 * tag + side) * width..]);
            }
        }
    }
}

#[inline(always)]
fn add_rows(isa: impl Isa, rows: &mut [Row], more: &[Row]) {
    for (row, more) in rows.iter_mut().zip(more) {
        row.0 = bytemuck::cast(isa.plus_signed(isa.load(&row.0), isa.load(&more.0)));
    }
}

#[inline(always)]
fn first_layer(isa: impl Isa, shared: &mut Shared) {
    let Words { places, shares, .. } = &shared.words;
    let tokens = places.len() - 2;
    shared.channels.resize(tokens, Channels::default());
    for (channels, words) in shared.channels.iter_mut().zip(places.windows(3)) {
        let before = &shares[words[0] as usize][0];
        let own = &shares[words[1] as usize][1];
        let after = &shares[words[2] as usize][2];
        for (block, row) in channels.iter_mut().enumerate() {
            let sum = isa.plus_signed(isa.load(&before[block].0), isa.load(&own[block].0));
            let sum = isa.plus_signed(sum, isa.load(&after[block].0));
            row.0 = bytemuck::cast(isa.max_signed(sum, isa.splat::<u16>(0)));
        }
    }
}

/// Makes the channels the inputs of `layer`.
#[inline(always)]
fn quantize(isa: impl Isa, layer: &Layer, shared: &mut Shared) {
    let tokens = shared.channels.len();
    shared.inputs.resize(tokens + 2 * REACH, [0; WIDTH]);
    shared.inputs[REACH + tokens..].fill([0; WIDTH]);
    for (inputs, channels) in shared.inputs[REACH..].iter_mut().zip(&shared.channels) {
        for (block, inputs) in inputs.as_chunks_mut().0.iter_mut().enumerate() {
            *inputs = isa.to_inputs(
                isa.load(&channels[block].0),
                isa.load(&layer.gains.as_chunks::<ROW>().0[block]),
            );
        }
    }
}

#[inline(always)]
fn add_layer(isa: impl Isa, layer: &Layer, shared: &mut Shared) {
    shared.gathered.resize(shared.channels.len(), [0; WIDTH]);
    for (token, gathered) in (REACH..).zip(&mut shared.gathered) {
        let [before, own, after] = THIRDS;
        gathered[before.clone()].copy_from_slice(&shared.inputs[token - layer.distance][before]);
        gathered[own.clone()].copy_from_slice(&shared.inputs[token][own]);
        gathered[after.clone()].copy_from_slice(&shared.inputs[token + layer.distance][after]);
    }
    let channels = &mut shared.channels[..];
    isa.apply_each(
        &layer.matrix.blocks,
        &shared.gathered,
        #[inline(always)]
        |token, block, outputs| {
            let row = &mut channels[token][block].0;
            let active = isa.max_signed(outputs, isa.splat::<u16>(0));
            *row = bytemuck::cast(isa.plus_signed(isa.load(row), active));
        },
    );
}

#[inline(always)]
fn last_layer(isa: impl Isa, layer: &Layer, shared: &mut Shared) {
    let (tokens, width) = (shared.channels.len(), layer.matrix.blocks.len());
    shared.costs.resize(tokens * width, Row::default());
    let costs = &mut shared.costs[..];
    isa.apply_each(
        &layer.matrix.blocks,
        &shared.inputs[REACH..][..tokens],
        #[inline(always)]
        |token, block, outputs| costs[token * width + block].0 = bytemuck::cast(outputs),
    );
}
