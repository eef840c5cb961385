//! The words that one decoder has met, with their shares in the network's first layer.
//!
//! A new word's rows miss the processor's cache. So a sentence's new words go through each step together, and
//! their waits overlap.

use super::{Channels, FEATURES, LARGEST_INPUT, Network, VECTOR, VECTOR_BITS, WIDTH};
use super::{plain_spelling, rows_of};
use crate::lexicon::cache::{Asked, CACHE_BYTES, Names, grow_once};
use crate::sentence::Sentence;
use crate::span::Span;
use crate::vector::{Isa, prefetch};

/// A word's share in the first layer: at the next token, at its own, and at the one before.
type Shares = [Channels; 3];

/// A word's shares are large, and slow to work out, so their cache is larger than others.
const SHARES_BYTES: usize = 2 * CACHE_BYTES;

#[derive(Default)]
pub(super) struct Words {
    /// Where each word that has been met is in `shares`. Place 0 is for beyond the sentence.
    names: Names,
    asked: Vec<Asked>,
    pub shares: Vec<Shares>,
    /// The places of the words at hand, with 0 on each side.
    pub places: Vec<u32>,
    /// The words that have a place but no shares yet: where each is in `spellings`, and its rows.
    new: Vec<(Span, [u32; FEATURES])>,
    spellings: String,
    plain: String,
    inputs: Vec<[u8; WIDTH]>,
}

impl Words {
    /// Fills `places` from `tokens` of `sentence`, and works out the shares of the words that are new.
    #[inline(always)]
    pub fn look_up(
        &mut self,
        isa: impl Isa,
        network: &Network,
        sentence: &Sentence,
        tokens: std::ops::Range<usize>,
    ) {
        self.make_room();
        self.names.ask(sentence, tokens.clone(), &mut self.asked);
        self.places.clear();
        self.places.push(0);
        for token in tokens.clone() {
            let known = self
                .names
                .answer(self.asked[token - tokens.start], sentence, token);
            let place =
                known.unwrap_or_else(|| self.add(network, sentence.str(sentence.form(token))));
            self.places.push(place);
        }
        self.places.push(0);
        // A new word's own row is three waits away, and the known words' shares are asked for during those.
        self.prefetch_shares(0);
        for (spelling, _) in &self.new {
            network
                .words
                .touch_record(self.spellings[spelling.range()].as_bytes());
        }
        self.prefetch_shares(1);
        self.find_own_rows(network);
        self.prefetch_shares(2);
        self.add_shares(isa, network);
    }

    /// Asks for the shares of the known words in one `third` of the sentence.
    #[inline(always)]
    fn prefetch_shares(&self, third: usize) {
        let count = self.places.len();
        for &place in &self.places[third * count / 3..(third + 1) * count / 3] {
            if let Some(shares) = self.shares.get(place as usize) {
                shares.as_flattened().iter().for_each(prefetch);
            }
        }
    }

    fn make_room(&mut self) {
        if self.names.bytes(size_of::<Shares>()) > SHARES_BYTES {
            // The words that were met first are mostly the common ones.
            let kept = self.shares.len() / 2;
            self.names.keep_below(kept as u32);
            self.shares.truncate(kept);
        }
        if self.shares.is_empty() {
            self.shares.push(Shares::default());
        }
        grow_once(&mut self.shares, SHARES_BYTES);
    }

    /// Gives a new word its place, and asks for its hashed rows.
    #[cold]
    fn add(&mut self, network: &Network, word: &str) -> u32 {
        plain_spelling(word, &mut self.plain);
        network.words.touch(self.plain.as_bytes());
        let hashed = network.rows.len() - network.hashed..network.rows.len();
        let rows = rows_of(word, &self.plain, 0, hashed);
        for &row in &rows {
            prefetch_row(network, row);
        }
        let place = (self.shares.len() + self.new.len()) as u32;
        self.names.insert(word, place);
        self.new
            .push((Span::append(&mut self.spellings, &self.plain), rows));
        place
    }

    fn find_own_rows(&mut self, network: &Network) {
        let is_own = |&row: &u32| (row as usize) < network.rows.len() - network.hashed;
        for (spelling, rows) in &mut self.new {
            let own = network.words.get(&self.spellings[spelling.range()]);
            rows[0] = own.filter(is_own).unwrap_or(0);
            prefetch_row(network, rows[0]);
        }
        self.spellings.clear();
    }

    #[inline(always)]
    fn add_shares(&mut self, isa: impl Isa, network: &Network) {
        self.inputs.clear();
        for (_, rows) in self.new.drain(..) {
            self.inputs.push(inputs_of(network, rows));
        }
        let known = self.shares.len();
        self.shares
            .resize(known + self.inputs.len(), Shares::default());
        let shares = &mut self.shares[known..];
        isa.apply_each(
            network.first.blocks(),
            &self.inputs,
            #[inline(always)]
            |word, block, outputs| {
                shares[word].as_flattened_mut()[block].0 = bytemuck::cast(outputs)
            },
        );
    }
}

fn prefetch_row(network: &Network, row: u32) {
    prefetch(&network.rows[row as usize][0]);
    prefetch(&network.rows[row as usize][VECTOR - 1]);
    prefetch(&network.steps[row as usize]);
}

/// The sum of a word's `rows` as the first layer takes it: the positive parts, and then the negative ones.
#[inline(always)]
fn inputs_of(network: &Network, rows: [u32; FEATURES]) -> [u8; WIDTH] {
    let mut sums = [1 << (VECTOR_BITS - 1); VECTOR];
    for row in rows {
        let step = i32::from(network.steps[row as usize]);
        for (sum, &number) in sums.iter_mut().zip(&network.rows[row as usize]) {
            *sum += i32::from(number) * step;
        }
    }
    let mut inputs = [0; WIDTH];
    for (at, sum) in sums.into_iter().enumerate() {
        inputs[at] = (sum >> VECTOR_BITS).clamp(0, LARGEST_INPUT) as u8;
        inputs[VECTOR + at] = (-(sum >> VECTOR_BITS)).clamp(0, LARGEST_INPUT) as u8;
    }
    inputs
}
