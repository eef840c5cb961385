//! The plan's caches and sums against a plain sum over the templates.

use crate::lexicon::cache::CacheBytes;
use std::collections::BTreeMap;

use fastrand::Rng;

use crate::decode::{Lattice, ROW};
use crate::lexicon::contexts::Cache;
use crate::lexicon::{Combine, Contexts, FIRST_TAG, Field, TagId, Template, Vocabulary};
use crate::sentence::Sentence;

const LABELS: usize = 40;
const TAGS: u32 = 7;

fn template(random: &mut Rng) -> Template {
    let fields = [
        Field::Tag,
        Field::Tag,
        Field::Word,
        Field::Lower,
        Field::Shape,
        Field::Prefix(1),
        Field::Suffix(2),
    ];
    (0..random.usize(..4))
        .map(|_| (fields[random.usize(..fields.len())], random.i8(-2..=2)))
        .collect()
}

fn sentence(random: &mut Rng) -> (Sentence, Vec<TagId>) {
    let length = random.usize(1..9);
    let mut word = || {
        let length = if random.u8(..8) == 0 { 6..14 } else { 1..5 };
        String::from_iter(
            (0..random.usize(length)).map(|_| ['a', 'B', 'é', '7'][random.usize(..4)]),
        )
    };
    let sentence = Sentence::from_words((0..length).map(|_| word()));
    (
        sentence,
        (0..length).map(|_| random.u32(FIRST_TAG..TAGS)).collect(),
    )
}

#[test]
fn costs_equal_a_plain_sum_over_the_templates() {
    for seed in 0..30 {
        let mut random = Rng::with_seed(seed);
        let mut templates: Vec<Template> = (0..7).map(|_| template(&mut random)).collect();
        // Shifted copies, which see one word from several offsets.
        for original in 0..5 {
            let shift = random.i8(-1..=1);
            let parts = templates[original % 4].iter();
            templates.push(
                parts
                    .map(|&(field, offset)| (field, offset + shift))
                    .collect(),
            );
        }
        let corpus: Vec<_> = (0..150).map(|_| sentence(&mut random)).collect();
        let vocabulary =
            Vocabulary::new(templates, TAGS as usize, corpus.iter().map(|pair| &pair.0)).unwrap();
        let mut tables = vec![BTreeMap::new(); 12];
        for (sentence, tags) in &corpus[..100] {
            vocabulary.for_each_key(sentence, tags, |template, key| {
                tables[template].insert(
                    key,
                    vec![(random.u16(..LABELS as u16), random.i16(-99..99))],
                );
            });
        }
        let entries = tables
            .iter()
            .map(|table| Vec::from_iter(table.clone()))
            .collect();
        let lexicon = Contexts::new(&vocabulary, Combine::Sum, LABELS, entries);
        let mut cache = Cache {
            size: CacheBytes(16 << 10),
            ..Cache::default()
        };
        let mut met = hashbrown::HashSet::new();
        for (sentence, tags) in &corpus {
            let mut expected = vec![[0; 2 * ROW]; sentence.len()];
            let mut calls = 0;
            vocabulary.for_each_key(sentence, tags, |template, key| {
                for &(label, cost) in tables[template].get(&key).into_iter().flatten() {
                    expected[calls / 12][usize::from(label)] += cost;
                }
                calls += 1;
            });
            let mut lattice = Lattice::new();
            lexicon.fill(sentence, tags, &mut cache, &mut lattice);
            assert_eq!(
                Vec::from_iter(lattice.rows.iter().flat_map(|row| row.0)),
                expected.concat(),
                "seed {seed}"
            );
            met.extend(sentence.tokens().map(|token| token.text().to_owned()));
        }
        assert!(
            cache.values.len() / lexicon.tables.keys.fields.len() < met.len(),
            "the cache never overflowed"
        );
    }
}
