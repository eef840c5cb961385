//! Running a network on a sentence. One run of the trunk serves every stage.

use std::ops::Range;

use super::spotter::UNREAD_COST;
use super::words::Words;
use super::{Branch, Channels, Head, HeadId, Layer, Network, REACH, THIRDS, WIDTH, scan};
use crate::decode::{Lattice, ROW, ROW_LIMIT, Row};
use crate::lexicon::{FIRST_TAG, NO_TAG, TagId};
use crate::sentence::Sentence;
use crate::vector::{Isa, arch, with_isa};

/// A longer sentence is run in windows of so many tokens, which bounds the trunk's memory.
struct WindowSize(usize);

impl Default for WindowSize {
    fn default() -> WindowSize {
        WindowSize(4096)
    }
}

/// How far past its window a scan starts.
const SCAN_SIGHT: usize = 64;

/// What the stages of one decoder share.
#[derive(Default)]
pub(crate) struct Shared {
    /// Whether a branch is to do without its spotter.
    pub reads_every_token: bool,
    words: Words,
    /// For each token of the sentence at hand, whether it came with its tag.
    given: Vec<bool>,
    /// The tokens of that sentence which `channels` are of.
    window: Range<usize>,
    window_size: WindowSize,
    channels: Vec<Channels>,
    /// The places in the window of the tokens that the branch at hand reads.
    read: Vec<usize>,
    /// Those tokens' channels, if the branch has layers of its own.
    in_branch: Vec<Channels>,
    work: Work,
    /// By branch: whether it has run on this sentence, and the [costs](Branch::width) of each token.
    costs: Vec<(bool, Vec<[i16; ROW]>)>,
}

/// The scratch space of one layer.
#[derive(Default)]
struct Work {
    /// The channels as a layer takes them, with [`REACH`] empty tokens on each side.
    inputs: Vec<[u8; WIDTH]>,
    /// The same, with each third from its own token.
    gathered: Vec<[u8; WIDTH]>,
    /// The gates and values of a scan.
    outputs: Vec<Channels>,
}

impl Shared {
    /// Forgets the last sentence.
    pub fn start_sentence(&mut self) {
        self.given.clear();
        self.window = 0..0;
        self.costs.iter_mut().for_each(|costs| costs.0 = false);
    }
}

impl Network {
    pub fn fill(
        &self,
        id: HeadId,
        sentence: &Sentence,
        tags: &[TagId],
        shared: &mut Shared,
        lattice: &mut Lattice,
    ) {
        with_isa!(arch(), |isa| self
            .fill_with(isa, id, sentence, tags, shared, lattice));
    }

    #[inline(always)]
    fn fill_with(
        &self,
        isa: impl Isa,
        id: HeadId,
        sentence: &Sentence,
        tags: &[TagId],
        shared: &mut Shared,
        lattice: &mut Lattice,
    ) {
        let (branch, head) = (&self.branches[id.branch], self.head(id));
        if shared.given.is_empty() {
            shared
                .given
                .extend(tags.iter().map(|&tag| tag >= FIRST_TAG));
        }
        shared
            .costs
            .resize_with(self.branches.len(), Default::default);
        if !std::mem::replace(&mut shared.costs[id.branch].0, true) {
            self.run_branch(isa, id.branch, sentence, shared);
        }
        lattice.offer_all(sentence.len(), head.labels as u32);
        let costs = &shared.costs[id.branch].1.as_flattened()[branch.start_of(id.head)..];
        let width = branch.width();
        for part in 0..head.rows() {
            for (token, rows) in lattice.rows.chunks_exact_mut(head.rows()).enumerate() {
                rows[part]
                    .0
                    .copy_from_slice(&costs[token * width + part * ROW..][..ROW]);
            }
        }
        if !head.tag_rows.is_empty() {
            add_tags(isa, head, tags, &mut lattice.rows);
            self.overrule(isa, head, tags, shared, &mut lattice.rows);
        }
        if !head.side_rows.is_empty() {
            keep_to_sides(head, sentence, &mut lattice.rows);
        }
    }

    /// Gives `take` the trunk's channels and the costs of head `id` for each token, unless `sentence` takes several windows.
    pub fn each_token(
        &self,
        id: HeadId,
        sentence: &Sentence,
        shared: &mut Shared,
        mut take: impl FnMut(&Channels, &[i16]),
    ) {
        if sentence.is_empty() || sentence.len() > shared.window_size.0 {
            return;
        }
        shared.start_sentence();
        let tags = vec![NO_TAG; sentence.len()];
        self.fill(id, sentence, &tags, shared, &mut Lattice::new());
        let branch = &self.branches[id.branch];
        let costs = shared.costs[id.branch].1.as_flattened();
        for (channels, costs) in shared.channels.iter().zip(costs.chunks(branch.width())) {
            take(
                channels,
                &costs[branch.start_of(id.head)..][..self.head(id).labels],
            );
        }
    }

    /// Fills the costs of branch `index`.
    #[inline(always)]
    fn run_branch(&self, isa: impl Isa, index: usize, sentence: &Sentence, shared: &mut Shared) {
        let branch = &self.branches[index];
        let blocks = branch.last.matrix.blocks();
        let costs = &mut shared.costs[index].1;
        // The last row that is read of the last token may reach into one more.
        costs.resize(sentence.len() * blocks.len() + 1, [0; ROW]);
        if branch.spotter.is_some() {
            costs.fill([UNREAD_COST; ROW]);
            for first_block in costs.iter_mut().step_by(blocks.len()) {
                first_block[0] = 0;
            }
        }
        let sight = self.sight(branch);
        let size = shared.window_size.0;
        for start in (0..sentence.len()).step_by(size) {
            let end = sentence.len().min(start + size);
            let window = start.saturating_sub(sight)..sentence.len().min(end + sight);
            if shared.window != window {
                self.run_trunk(isa, sentence, window.clone(), shared);
            }
            run_own_layers(isa, branch, shared);
            // The tokens in the overlap get their costs from another window.
            let [from, to] = [start, end].map(|token| {
                shared
                    .read
                    .partition_point(|read| window.start + read < token)
            });
            let read = &shared.read[from..to];
            let costs = &mut shared.costs[index].1[window.start * blocks.len()..];
            isa.apply_each(
                blocks,
                &shared.work.inputs[REACH..][from..to],
                #[inline(always)]
                |token, block, outputs| {
                    costs[read[token] * blocks.len() + block] = bytemuck::cast(outputs)
                },
            );
        }
    }

    /// But for scans and a spotter, no token has a say further off than this, so windows that overlap by it give exact costs.
    fn sight(&self, branch: &Branch) -> usize {
        let sight_of = |layer: &Layer| {
            if layer.scans {
                SCAN_SIGHT
            } else {
                layer.distance
            }
        };
        let layers = self.layers.iter().chain(&branch.layers);
        1 + layers.map(sight_of).sum::<usize>()
    }

    /// Fills the channels of the tokens in `window`.
    #[inline(always)]
    fn run_trunk(
        &self,
        isa: impl Isa,
        sentence: &Sentence,
        window: Range<usize>,
        shared: &mut Shared,
    ) {
        shared.words.look_up(isa, self, sentence, window.clone());
        first_layer(isa, shared);
        shared
            .work
            .inputs
            .resize(window.len() + 2 * REACH, [0; WIDTH]);
        add_layers(isa, &self.layers, &mut shared.channels, &mut shared.work);
        shared.window = window;
    }

    /// The network's labels go with its own tags. Where another tag is given, this makes them suit that.
    #[inline(always)]
    fn overrule(
        &self,
        isa: impl Isa,
        head: &Head,
        tags: &[TagId],
        shared: &Shared,
        rows: &mut [Row],
    ) {
        let (width, count) = (self.branches[0].width(), self.head(HeadId::TAGS).labels);
        for (token, rows) in rows.chunks_exact_mut(head.rows()).enumerate() {
            if !shared.given[token] {
                continue;
            }
            let tag = tags[token] as usize;
            let costs = &shared.costs[0].1.as_flattened()[token * width..][..count];
            let given = *costs.get(tag - FIRST_TAG as usize).unwrap_or(&i16::MAX);
            if given > costs.iter().copied().fold(i16::MAX, i16::min) {
                add_rows(isa, rows, &head.overruling_rows[tag * head.rows()..]);
            }
        }
    }
}

/// Chooses the tokens of the window that `branch` reads, and takes them as far as the inputs of its last layer.
#[inline(always)]
fn run_own_layers(isa: impl Isa, branch: &Branch, shared: &mut Shared) {
    let mut channels = &shared.channels;
    shared.read.clear();
    match branch
        .spotter
        .as_ref()
        .filter(|_| !shared.reads_every_token)
    {
        Some(spotter) => spotter.choose(channels, &mut shared.read),
        None => shared.read.extend(0..channels.len()),
    }
    if !branch.layers.is_empty() {
        let of_trunk = shared.read.iter().map(|&token| channels[token]);
        shared.in_branch.clear();
        shared.in_branch.extend(of_trunk);
        add_layers(isa, &branch.layers, &mut shared.in_branch, &mut shared.work);
        channels = &shared.in_branch;
    }
    quantize(isa, &branch.last, channels, &mut shared.work.inputs);
}

/// Adds to each token's `rows` those of its own tag and its neighbours'.
#[inline(always)]
fn add_tags(isa: impl Isa, head: &Head, tags: &[TagId], rows: &mut [Row]) {
    let width = head.rows();
    for (token, rows) in rows.chunks_exact_mut(width).enumerate() {
        for side in 0..3 {
            let tag = *tags.get((token + side).wrapping_sub(1)).unwrap_or(&NO_TAG) as usize;
            add_rows(isa, rows, &head.tag_rows[(3 * tag + side) * width..]);
        }
    }
}

/// Rules out the labels that do not suit the side on which each token has its head.
#[inline(always)]
fn keep_to_sides(head: &Head, sentence: &Sentence, rows: &mut [Row]) {
    let tokens = rows.chunks_exact_mut(head.rows()).zip(0..);
    for ((rows, token), its_head) in tokens.zip(sentence.layers.heads(crate::layers::Layer::Heads))
    {
        let side = its_head.map_or(0, |its_head| 1 + usize::from(its_head > token));
        for (row, least) in rows.iter_mut().zip(&head.side_rows[side * head.rows()..]) {
            row.0 = std::array::from_fn(|lane| row.0[lane].min(ROW_LIMIT - 1).max(least.0[lane]));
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
fn add_layers(isa: impl Isa, layers: &[Layer], channels: &mut [Channels], work: &mut Work) {
    work.inputs[REACH + channels.len()..][..REACH].fill([0; WIDTH]);
    for layer in layers {
        quantize(isa, layer, channels, &mut work.inputs);
        if layer.scans {
            add_scan(isa, layer, channels, work);
        } else {
            add_shift(isa, layer, channels, work);
        }
    }
}

#[inline(always)]
fn add_scan(isa: impl Isa, layer: &Layer, channels: &mut [Channels], work: &mut Work) {
    work.outputs.resize(channels.len(), Channels::default());
    let all = &mut work.outputs[..];
    isa.apply_each(
        layer.matrix.blocks(),
        &work.inputs[REACH..][..channels.len()],
        #[inline(always)]
        |token, block, outputs| all[token][block].0 = bytemuck::cast(outputs),
    );
    scan::add(all, channels);
}

#[inline(always)]
fn add_shift(isa: impl Isa, layer: &Layer, channels: &mut [Channels], work: &mut Work) {
    work.gathered.resize(channels.len(), [0; WIDTH]);
    let tokens = work.gathered.len();
    let [befores, owns, afters] = [REACH - layer.distance, REACH, REACH + layer.distance]
        .map(|first| &work.inputs[first..][..tokens]);
    for (token, gathered) in work.gathered.iter_mut().enumerate() {
        let [before, own, after] = THIRDS;
        gathered[before.clone()].copy_from_slice(&befores[token][before]);
        gathered[own.clone()].copy_from_slice(&owns[token][own]);
        gathered[after.clone()].copy_from_slice(&afters[token][after]);
    }
    isa.apply_each(
        layer.matrix.blocks(),
        &work.gathered,
        #[inline(always)]
        |token, block, outputs| {
            let row = &mut channels[token][block].0;
            let active = isa.max_signed(outputs, isa.splat::<u16>(0));
            *row = bytemuck::cast(isa.plus_signed(isa.load(row), active));
        },
    );
}

#[cfg(all(test, feature = "english"))]
mod tests {
    use super::*;

    #[test]
    fn windows_give_the_costs_of_a_sentence_read_whole() {
        let text = "The engineers who had replaced the old impeller of the first pump in the spring then tested all the \
            valves at the works, and moved the large boiler that stood by the door to a dry cellar under the new hall.";
        let model = crate::Model::english();
        let sentence = model.tokenize(text).remove(0);
        let costs = |size: usize| {
            let mut shared = Shared {
                window_size: WindowSize(size),
                ..Shared::default()
            };
            let (tags, mut lattice) = (vec![NO_TAG; sentence.len()], Lattice::new());
            model.network().unwrap().fill(
                HeadId::TAGS,
                &sentence,
                &tags,
                &mut shared,
                &mut lattice,
            );
            Vec::from_iter(lattice.rows.iter().map(|row| row.0))
        };
        assert!(sentence.len() > 32 && costs(16).len() >= sentence.len());
        assert_eq!(costs(16), costs(sentence.len()));
    }
}
