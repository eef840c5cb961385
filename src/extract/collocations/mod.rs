//! The words that go together, and the sketch of one word.

mod counts;
mod pairs;

use hashbrown::HashMap;

use super::Command;
use super::groups::{self, z_score};
use super::job::Job;
use super::tree::Tree;
use crate::compile::phi2;
use crate::driver::{Extractor, Found};
use crate::error::Result;
use crate::formats::Input;
use crate::formats::records::{Columns, Output, record};
use crate::layers::Layer;
use crate::model::Decoder;
use crate::named::named_enum;
use crate::options::options;
use crate::sentence::Sentence;
use crate::text::listed;
use counts::{Count, Counts, Key, Uses};

named_enum! {
    /// How to score a pair of words, within its relation.
    #[derive(Default)]
    Measure {
        /// logDice, of Rychlý, "A Lexicographer-Friendly Association Score".
        #[default]
        LogDice = "logdice",
        /// The statistic of the kind of model `phi2`.
        Phi2 = "phi2",
    }
}

options! {
    /// The command `collocations`.
    pub struct CollocationOptions {
        /// Give the sketch of this lemma: the words that it goes with, by relation
        word: Option<String>,
        /// For each value of this field of a table, the pairs that set its documents apart
        by: Option<String>,
        /// How to score a pair [default: logdice]
        measure: Measure,
        /// How many pairs to keep, in each group or each relation of a sketch; 0 keeps all [default: 50, or 10 in a sketch]
        top: Option<usize>,
        /// Keep only those that are used at least so often [default: 1, and 1 more for each tenfold from 1,000 pairs up]
        min_count: Option<usize>,
    }
}

record! {
    /// Two words in one relation.
    pub struct Collocation {
        /// The value of the field that documents were grouped by.
        group: String,
        /// The lemma of the word that the other depends on.
        head: String,
        /// `subject`, `object`, `modifier`, `complement` or a preposition. A negated verb by itself has none.
        relation: String,
        /// The lemma of the other word.
        dependent: String,
        /// Whether it is denied.
        negated: bool,
        /// Its commonest spelling.
        text: String,
        /// How often it is used.
        count: usize,
        /// How many documents have it.
        documents: usize,
        /// How strongly its words go together, or with groups, how much it sets its own apart.
        score: f64 as Score,
        /// The first sentence that has it.
        example: String => minor,
    }
}

impl Command for CollocationOptions {
    type Record = Collocation;
    const NAME: &str = "collocations";
    const SUMMARY: &str = "Find the words that go together, or the sketch of one word";
    const EXAMPLES: &str = "chunkfst collocations articles/ --word decision\nchunkfst collocations reviews.csv --by stars --top 10";

    fn run(&self, job: &Job, inputs: Vec<Input>, output: &mut Output) -> Result<()> {
        job.refuse_added_fields("collocations")?;
        let counts = self.count(&job.on_main_content().reading(self.by.as_deref()), inputs)?;
        let row = |(count, score): (&Count, f64)| {
            let Key {
                group,
                head,
                relation,
                dependent,
                negated,
            } = count.key;
            let [group, head, relation, dependent] =
                [group, head, relation, dependent].map(|word| counts.word(word).to_owned());
            let [text, example] = counts.texts(count);
            let (count, documents) = (count.uses as usize, count.documents as usize);
            Collocation {
                group,
                head,
                relation,
                dependent,
                negated,
                text,
                count,
                documents,
                score,
                example,
            }
        };
        let rows = Vec::from_iter(self.ranked(&counts)?.into_iter().map(row));
        let left_out: &[&str] = if self.by.is_some() { &[] } else { &["group"] };
        Columns::without(left_out).write_all(&rows, "Collocations", output)
    }
}

impl CollocationOptions {
    fn count(&self, job: &Job, inputs: Vec<Input>) -> Result<Counts> {
        let finder = |job: &Job| {
            Ok(PairFinder(if job.model.writes(Layer::Heads) {
                job.parser()
            } else {
                job.decoder(&[Layer::Chunks]).lemmas(job.model.has_lemmas())
            }))
        };
        let mut counts = Counts::default();
        job.for_each_in_document(
            inputs,
            &finder,
            |uses| uses,
            |number, document, uses| {
                let group = match &self.by {
                    Some(field) => groups::value_of(document, field)?,
                    None => "",
                };
                counts.add(&uses, number as u32, group)
            },
        )?;
        Ok(counts)
    }

    fn scorer(&self, counts: &Counts) -> Box<dyn Fn(&Count) -> f64> {
        if self.by.is_some() {
            let documents = |count: &Count| count.documents;
            let size = counts.sums(|key| key.group, documents);
            let everywhere = counts.sums(|key| Key { group: 0, ..key }, documents);
            let total = counts.sums(|_| (), documents);
            return Box::new(move |&Count { key, documents, .. }| {
                z_score(
                    documents.into(),
                    size(key) as f64,
                    everywhere(key) as f64,
                    total(key) as f64,
                )
            });
        }
        let uses = |count: &Count| count.uses;
        let heads = counts.sums(|key| (key.relation, key.head), uses);
        let dependents = counts.sums(|key| (key.relation, key.dependent), uses);
        let (total, measure) = (counts.sums(|key| key.relation, uses), self.measure);
        Box::new(move |&Count { key, uses, .. }| match measure {
            Measure::LogDice => {
                14.0 + libm::log2(2.0 * f64::from(uses) / (heads(key) + dependents(key)) as f64)
            }
            Measure::Phi2 => phi2(uses.into(), heads(key), dependents(key), total(key)),
        })
    }

    /// The pairs to show, with their scores: list after list, each with its best first.
    fn ranked<'c>(&self, counts: &'c Counts) -> Result<Vec<(&'c Count, f64)>> {
        self.check_groups(counts)?;
        let total = counts
            .all
            .iter()
            .map(|count| u64::from(count.uses))
            .sum::<u64>();
        let least = self
            .min_count
            .unwrap_or(total.max(100).ilog10() as usize - 1);
        let word = self.word.as_deref().map(listed);
        let is_word = |number: u32| {
            word.as_ref()
                .is_some_and(|word| listed(counts.word(number)) == *word)
        };
        let score = self.scorer(counts);
        // A list is of one group. In a sketch it is also of one relation, and of one side of that.
        let mut lists = HashMap::<_, Vec<_>>::new();
        for count in counts
            .all
            .iter()
            .filter(|count| count.uses as usize >= least)
        {
            let (key, score) = (count.key, score(count));
            if (word.is_none() || is_word(key.head) || is_word(key.dependent))
                && (self.by.is_none() || score > 0.0)
            {
                let side = word
                    .as_ref()
                    .map(|_| (counts.word(key.relation), !is_word(key.head)));
                lists
                    .entry((counts.word(key.group), side))
                    .or_default()
                    .push((count, score));
            }
        }
        let mut lists = Vec::from_iter(lists);
        lists.sort_by_cached_key(|(name, list)| {
            (
                name.0,
                std::cmp::Reverse(list.iter().map(|pair| pair.0.uses).sum::<u32>()),
                name.1,
            )
        });
        lists.sort_by(|a, b| groups::order(a.0.0, b.0.0));
        let top = self.top.unwrap_or(if word.is_some() { 10 } else { 50 });
        let best = lists.into_iter().flat_map(|(_, mut list)| {
            list.sort_by(|a, b| b.1.total_cmp(&a.1).then(b.0.uses.cmp(&a.0.uses)));
            list.into_iter()
                .take(if top == 0 { usize::MAX } else { top })
        });
        Ok(best.collect())
    }

    /// `--by` needs something to compare.
    fn check_groups(&self, counts: &Counts) -> Result<()> {
        let has_one_group = counts
            .all
            .first()
            .is_some_and(|first| counts.all.iter().all(|it| it.key.group == first.key.group));
        if let Some(field) = self.by.as_ref().filter(|_| has_one_group) {
            return Err(groups::only_one_value(field));
        }
        Ok(())
    }
}

struct PairFinder(Decoder);

impl Extractor for PairFinder {
    type Record = Uses;
    type Finding = ();

    fn decoder(&mut self) -> Option<&mut Decoder> {
        Some(&mut self.0)
    }

    fn sentence(&mut self, sentence: &mut Sentence, found: &mut Found<Self>) -> Result<()> {
        super::tree::parse(&mut self.0, sentence)?;
        let pairs = if sentence.layers.has(Layer::Heads) {
            pairs::of_tree(&Tree::new(sentence))
        } else {
            pairs::of_chunks(sentence)
        };
        if !pairs.is_empty() {
            found
                .records
                .push(Uses::new(sentence, &pairs, self.0.model().text_rules()));
        }
        Ok(())
    }
}
