//! The words that one decoder has met, with their atoms and their summed rows.
//!
//! Real text keeps bringing new words, and each is a chain of reads that miss the processor's cache. So the
//! methods of [`Words`] are steps, in order, and the caller does other work while each one's reads arrive.

use std::ops::Range;

use super::atoms::{Atoms, Spellings};
use super::groups::{Groups, Sums};
use super::tables::{EDGE, Tables};
use crate::decode::Row;
use crate::lexicon::cache::{Asked, CACHE_BYTES, Names, grow_once};
use crate::limits::TEMPLATE_REACH as PAD;
use crate::sentence::Sentence;
use crate::vector::{Isa, prefetch, touch};

/// A word counts as at least this large. One with no rows is quick to work out again, and keeping the rare ones
/// would only spread the common ones over more memory.
const LEAST_WORD_BYTES: usize = 320;

/// What is worked out for each word.
#[derive(Default)]
pub(super) struct WordPlan {
    pub atoms: Atoms,
    pub groups: Groups,
    /// The fields whose atoms are kept, since templates that are not summed read them.
    pub kept_fields: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Words {
    names: Names,
    asked: Vec<Asked>,
    /// For each word, the atom of each kept field, and the rows of each group. Word 0 is the edge.
    pub atoms: Vec<u32>,
    pub rows: Vec<Row>,
    /// The numbers of the sentence's words, with `PAD` edges on each side.
    pub numbers: Vec<u32>,
    /// The last words, which this sentence brought.
    pub new: Range<usize>,
    spellings: Spellings,
    /// The atom of every field of one new word.
    all_atoms: Vec<u32>,
    sums: Sums,
}

impl Words {
    /// Makes room for the words of `sentence`, and asks for their places in the cache.
    pub fn start(&mut self, plan: &WordPlan, sentence: &Sentence) {
        let (fields, rows) = (plan.kept_fields.len(), plan.groups.rows());
        let each = (4 * fields + rows * size_of::<Row>()).max(LEAST_WORD_BYTES);
        let mut known = self.new.end;
        if self.names.bytes(each) > CACHE_BYTES {
            // The words that came first are mostly the common ones, so they stay.
            known = known - known / 4;
            self.names.keep_below(known as u32);
            self.atoms.truncate(known * fields);
            self.rows.truncate(known * rows);
        }
        self.new = known..known.max(1);
        grow_once(&mut self.rows, CACHE_BYTES);
        self.names.ask(sentence, 0..sentence.len(), &mut self.asked);
    }

    /// Fills `numbers`, and asks for the known words' rows and the new words' atoms.
    pub fn number(&mut self, lexicon: &Tables, plan: &WordPlan, sentence: &Sentence) {
        let rows = plan.groups.rows();
        self.numbers.clear();
        self.numbers.resize(sentence.len() + 2 * PAD, 0);
        for index in 0..sentence.len() {
            let known = self.names.answer(self.asked[index], sentence, index);
            let number = known
                .unwrap_or_else(|| self.add(lexicon, plan, sentence.str(sentence.form(index))));
            self.numbers[PAD + index] = number;
            let own = self.rows.get(number as usize * rows..).unwrap_or_default();
            own.iter().take(rows).for_each(prefetch);
            touch(self.atoms.get(number as usize * plan.kept_fields.len()));
        }
        self.rows.resize(self.new.end * rows, Row::default());
    }

    /// Numbers a new word.
    #[cold]
    fn add(&mut self, lexicon: &Tables, plan: &WordPlan, word: &str) -> u32 {
        plan.atoms.ask(lexicon, word, &mut self.spellings);
        let number = self.new.end as u32;
        self.names.insert(word, number);
        self.new.end += 1;
        number
    }

    /// Completes `atoms`, and asks where the new words' costs are.
    pub fn read_atoms(&mut self, lexicon: &Tables, plan: &WordPlan) {
        let fields = &lexicon.keys.fields;
        let mut found = plan.atoms.read(lexicon, &mut self.spellings);
        let all = &mut self.all_atoms;
        all.resize(fields.len(), EDGE);
        // The edge comes first, and has no spelling.
        for word in self.new.clone() {
            for (place, &(_, size)) in fields.iter().enumerate().skip(1).filter(|_| word > 0) {
                all[place] = found.next().filter(|&atom| atom < size).unwrap_or(0);
            }
            self.atoms
                .extend(plan.kept_fields.iter().map(|&field| all[field]));
            plan.groups.ask(|field, _| all[field], &mut self.sums);
        }
    }

    /// Asks for the new words' costs.
    pub fn find_costs(&mut self, plan: &WordPlan) {
        plan.groups.find(&mut self.sums);
    }

    /// Completes `rows`.
    #[inline(always)]
    pub fn add_costs(&mut self, isa: impl Isa, plan: &WordPlan) {
        let rows = &mut self.rows[self.new.start * plan.groups.rows()..];
        plan.groups.add_up(isa, &mut self.sums, rows);
    }
}
