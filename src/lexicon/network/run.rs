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
    /// For each token, the costs of its tags and right after them of its chunk labels, filled up to whole rows.
    costs: Vec<[i16; ROW]>,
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
            shared.inputs.resize(sentence.len() + 2 * REACH, [0; WIDTH]);
            shared.inputs[REACH + sentence.len()..].fill([0; WIDTH]);
            for layer in &self.layers {
                quantize(isa, layer, &shared.channels, &mut shared.inputs);
                add_layer(isa, layer, shared);
            }
            quantize(isa, &self.last, &shared.channels, &mut shared.inputs);
            self.last_layer(isa, shared);
        }
        let (width, each) = (self.rows_in(head), self.costs_of_token());
        let first = if head == Head::Tags { 0 } else { self.tags };
        lattice.offer_all(sentence.len(), self.count(head) as u32);
        let costs = shared.costs.as_flattened();
        for part in 0..width {
            for (token, rows) in lattice.rows.chunks_exact_mut(width).enumerate() {
                rows[part]
                    .0
                    .copy_from_slice(&costs[token * each + first + part * ROW..][..ROW]);
            }
        }
        if head == Head::Chunks {
            self.add_tags(isa, tags, &mut lattice.rows);
            self.overrule(isa, tags, shared, &mut lattice.rows);
        }
    }

    /// How much of [`Shared::costs`] one token takes.
    fn costs_of_token(&self) -> usize {
        (self.tags + self.labels).next_multiple_of(ROW)
    }

    /// Fills `shared.costs`. Without the gap that the matrix has after the tags, that may take a block less.
    #[inline(always)]
    fn last_layer(&self, isa: impl Isa, shared: &mut Shared) {
        let first_label = self.rows_in(Head::Tags) * ROW;
        let labels = first_label..first_label + self.labels;
        let blocks = self
            .last
            .matrix
            .blocks(|row| *row < self.tags || labels.contains(row));
        let tokens = shared.channels.len();
        // The last row that is read of the last token may reach into one more.
        shared.costs.resize(tokens * blocks.len() + 1, [0; ROW]);
        let costs = &mut shared.costs[..];
        isa.apply_each(
            blocks,
            &shared.inputs[REACH..][..tokens],
            #[inline(always)]
            |token, block, outputs| costs[token * blocks.len() + block] = bytemuck::cast(outputs),
        );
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
            let costs = &shared.costs.as_flattened()[token * self.costs_of_token()..][..self.tags];
            let given = *costs.get(tag - FIRST_TAG as usize).unwrap_or(&i16::MAX);
            if given > costs.iter().copied().fold(i16::MAX, i16::min) {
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
fn quantize(isa: impl Isa, layer: &Layer, channels: &[Channels], inputs: &mut [[u8; WIDTH]]) {
    for (inputs, channels) in inputs[REACH..].iter_mut().zip(channels) {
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
    let tokens = shared.gathered.len();
    let [befores, owns, afters] = [REACH - layer.distance, REACH, REACH + layer.distance]
        .map(|first| &shared.inputs[first..][..tokens]);
    for (token, gathered) in shared.gathered.iter_mut().enumerate() {
        let [before, own, after] = THIRDS;
        gathered[before.clone()].copy_from_slice(&befores[token][before]);
        gathered[own.clone()].copy_from_slice(&owns[token][own]);
        gathered[after.clone()].copy_from_slice(&afters[token][after]);
    }
    let channels = &mut shared.channels[..];
    isa.apply_each(
        layer.matrix.blocks(|_| true),
        &shared.gathered,
        #[inline(always)]
        |token, block, outputs| {
            let row = &mut channels[token][block].0;
            let active = isa.max_signed(outputs, isa.splat::<u16>(0));
            *row = bytemuck::cast(isa.plus_signed(isa.load(row), active));
        },
    );
}
