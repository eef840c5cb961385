//! The words that one decoder has met, with their atoms and their summed rows.
//!
//! Real text keeps bringing new words, and each is a chain of reads that miss the processor's cache. So the
//! methods of [`Words`] are steps, in order, and the caller does other work while each one's reads arrive.

use std::ops::Range;

use super::atoms::{Atoms, Spellings};
use super::groups::{Groups, Sums};
use super::tables::{EDGE, Tables};
use crate::decode::Row;
use crate::lexicon::NO_TAG;
use crate::lexicon::cache::{CACHE_BYTES, Names, grow_once};
use crate::limits::TEMPLATE_REACH as PAD;
use crate::sentence::Sentence;
use crate::vector::{Isa, prefetch, touch};

/// A word counts as at least this large. One with no rows is quick to work out again, and keeping the rare ones
/// would only spread the common ones over more memory.
const LEAST_WORD_BYTES: usize = 320;

#[derive(Default)]
pub(super) struct Words {
    names: Names,
    /// For each word, the atom of each field, and the rows of each group. Word 0 is the edge.
    pub atoms: Vec<u32>,
    pub rows: Vec<Row>,
    /// The numbers of the sentence's words, with `PAD` edges on each side.
    pub numbers: Vec<u32>,
    /// The words whose rows are still to be summed.
    new: Range<usize>,
    spellings: Spellings,
    sums: Sums,
}

impl Words {
    /// Makes room for the words of `sentence`, and asks for their places in the cache.
    pub fn start(&mut self, lexicon: &Tables, groups: &Groups, sentence: &Sentence) {
        let (fields, rows) = (lexicon.keys.fields.len(), groups.rows());
        let each = (4 * fields + rows * size_of::<Row>()).max(LEAST_WORD_BYTES);
        if self.names.bytes(each) > CACHE_BYTES {
            // The words that came first are mostly the common ones, so they stay.
            let kept = self.new.end.div_ceil(2);
            self.names.keep_below(kept as u32);
            self.atoms.truncate(kept * fields);
            self.rows.truncate(kept * rows);
            self.new.end = kept;
        }
        self.new.start = self.new.end;
        if self.atoms.is_empty() {
            self.atoms.push(NO_TAG);
            self.atoms.resize(fields, EDGE);
            groups.ask(|_, _| EDGE, &mut self.sums);
            self.new.end = 1;
        }
        grow_once(&mut self.rows, CACHE_BYTES);
        for index in 0..sentence.len() {
            self.names.touch(&sentence.text, sentence.form(index));
        }
    }

    /// Fills `numbers`, and asks for the known words' rows and the new words' atoms.
    pub fn number(
        &mut self,
        lexicon: &Tables,
        atoms: &Atoms,
        groups: &Groups,
        sentence: &Sentence,
    ) {
        let (fields, rows) = (lexicon.keys.fields.len(), groups.rows());
        self.numbers.clear();
        self.numbers.resize(sentence.len() + 2 * PAD, 0);
        for index in 0..sentence.len() {
            let word = sentence.form(index);
            let known = self.names.get(&sentence.text, word);
            let number = known.unwrap_or_else(|| self.add(lexicon, atoms, sentence.str(word)));
            self.numbers[PAD + index] = number;
            touch(self.atoms.get(number as usize * fields + 1));
            let own = self.rows.get(number as usize * rows..).unwrap_or_default();
            own.iter().take(rows).for_each(prefetch);
        }
        self.rows.resize(self.new.end * rows, Row::default());
    }

    /// Numbers a new word.
    #[cold]
    fn add(&mut self, lexicon: &Tables, atoms: &Atoms, word: &str) -> u32 {
        atoms.ask(lexicon, word, &mut self.spellings);
        let number = self.new.end as u32;
        self.names.insert(word, number);
        self.new.end += 1;
        number
    }

    /// Completes `atoms`, and asks where the new words' costs are.
    pub fn read_atoms(&mut self, lexicon: &Tables, atoms: &Atoms, groups: &Groups) {
        let fields = &lexicon.keys.fields;
        let mut found = atoms.read(lexicon, &mut self.spellings);
        for word in self.new.start.max(1)..self.new.end {
            self.atoms.push(NO_TAG);
            for (&(_, size), atom) in fields[1..].iter().zip(&mut found) {
                self.atoms.push(if atom < size { atom } else { 0 });
            }
            let own = &self.atoms[word * fields.len()..];
            groups.ask(|field, _| own[field], &mut self.sums);
        }
    }

    /// Asks for the new words' costs.
    pub fn find_costs(&mut self, lexicon: &Tables, groups: &Groups) {
        groups.find(lexicon, &mut self.sums);
    }

    /// Completes `rows`.
    #[inline(always)]
    pub fn add_costs(&mut self, isa: impl Isa, lexicon: &Tables, groups: &Groups) {
        let rows = &mut self.rows[self.new.start * groups.rows()..];
        groups.add_up(isa, lexicon, &mut self.sums, rows);
    }
}
