//! Learning from a treebank which endings pick which edits.

use crate::layers::Layer;
use std::collections::{BTreeMap, BTreeSet};

use super::{CASE, ENDING, KEEP, LOWER, Lemmas, TITLE, WHOLE, case_of, endings, push_lower};
use crate::lexicon::WordMap;
use crate::numbering::Numbering;
use crate::sentence::Sentence;
use crate::text::Counts;

fn lower(word: &str) -> String {
    let mut lower = String::new();
    push_lower(word, &mut lower);
    lower
}

fn best<T: Copy>(votes: &BTreeMap<T, u32>) -> Option<T> {
    votes
        .iter()
        .rev()
        .max_by_key(|vote| vote.1)
        .map(|vote| *vote.0)
}

impl Lemmas {
    /// The lemmas that `corpus` teaches, if it has any. `known` are more words of the language.
    pub fn learn<'s>(
        corpus: impl Iterator<Item = &'s Sentence>,
        known: Option<&Counts>,
    ) -> Option<Lemmas> {
        let mut edits = Numbering::default();
        let mut words = BTreeMap::<(&str, String), BTreeMap<u32, u32>>::new();
        let mut cases = BTreeMap::<(&str, &str, String), BTreeMap<u32, u32>>::new();
        for token in corpus
            .filter(|sentence| sentence.layers.has(Layer::Lemmas))
            .flat_map(Sentence::tokens)
        {
            let Some((tag, lemma)) = token.tag().zip(token.lemma()) else {
                continue;
            };
            let word = token.text();
            let [from, to] = [word, lemma].map(lower);
            let shared = from
                .chars()
                .zip(to.chars())
                .take_while(|(a, b)| a == b)
                .count();
            let edit = edits.add((
                (from.chars().count() - shared) as u32,
                to.chars().skip(shared).collect(),
            ));
            let case = if !lemma.contains(char::is_uppercase) {
                LOWER
            } else if shared > 0 && word.chars().take(shared).eq(lemma.chars().take(shared)) {
                KEEP
            } else {
                TITLE
            };
            *cases
                .entry((tag, case_of(word), from.clone()))
                .or_default()
                .entry(case)
                .or_default() += 1;
            *words
                .entry((tag, from))
                .or_default()
                .entry(edit)
                .or_default() += 1;
        }
        if words.is_empty() {
            return None;
        }
        let mut keys = ending_keys(&words, &edits.items, known);
        add_case_keys(&cases, &mut keys)?;
        let keys = WordMap::new(
            keys.into_iter()
                .map(|(key, value)| (key.into_bytes(), value))
                .collect(),
        );
        Some(Lemmas {
            keys,
            edits: edits.items,
        })
    }
}

/// Adds what usually becomes of letter case for each tag and shape of word, and the words that differ.
fn add_case_keys(
    cases: &BTreeMap<(&str, &str, String), BTreeMap<u32, u32>>,
    keys: &mut BTreeMap<String, u32>,
) -> Option<()> {
    let mut usual = BTreeMap::<(&str, &str), BTreeMap<u32, u32>>::new();
    for ((tag, shape, _), votes) in cases {
        *usual
            .entry((tag, shape))
            .or_default()
            .entry(best(votes)?)
            .or_default() += 1;
    }
    for ((tag, shape, word), votes) in cases {
        let usual = best(&usual[&(*tag, *shape)])?;
        keys.insert(format!("{tag}{CASE}{shape}{CASE}"), usual);
        keys.extend(
            best(votes)
                .filter(|&case| case != usual)
                .map(|case| (format!("{tag}{CASE}{shape}{CASE}{word}"), case)),
        );
    }
    Some(())
}

/// The keys that change anything: each ending whose words mostly differ from what a shorter one says, and each exception.
fn ending_keys(
    words: &BTreeMap<(&str, String), BTreeMap<u32, u32>>,
    edits: &[(u32, String)],
    known: Option<&Counts>,
) -> BTreeMap<String, u32> {
    let mut votes = BTreeMap::<(usize, &str, &str), BTreeMap<u32, u32>>::new();
    for ((tag, word), counts) in words {
        let edit = best(counts).unwrap_or(0);
        // An edit may drop only letters that its ending has seen.
        for ending in
            endings(word).filter(|ending| ending.chars().count() >= edits[edit as usize].0 as usize)
        {
            *votes
                .entry((ending.len(), tag, ending))
                .or_default()
                .entry(edit)
                .or_default() += 1;
        }
    }
    let mut keys = BTreeMap::new();
    let said = |keys: &BTreeMap<String, u32>, tag: &str, word: &str| {
        endings(word).find_map(|ending| keys.get(&format!("{tag}{ENDING}{ending}")).copied())
    };
    for ((_, tag, ending), votes) in &votes {
        let shorter = said(&keys, tag, ending)
            .and_then(|edit| votes.get(&edit))
            .copied()
            .unwrap_or(0);
        if let Some(edit) = best(votes).filter(|edit| votes[edit] > shorter + 1) {
            keys.insert(format!("{tag}{ENDING}{ending}"), edit);
        }
    }
    if let Some(known) = known {
        let tags: BTreeSet<&str> = words.keys().map(|(tag, _)| *tag).collect();
        let listed = known.words();
        let corrections: Vec<_> = tags
            .iter()
            .flat_map(|tag| corrections(&keys, edits, tag, known, &listed))
            .collect();
        keys.extend(
            corrections
                .into_iter()
                .filter(|(tag, word, _)| !words.contains_key(&(*tag, (*word).to_owned())))
                .map(|(tag, word, edit)| (format!("{tag}{WHOLE}{word}"), edit)),
        );
    }
    for ((tag, word), counts) in words {
        if let Some(edit) = best(counts).filter(|&edit| said(&keys, tag, word) != Some(edit)) {
            keys.insert(format!("{tag}{WHOLE}{word}"), edit);
        }
    }
    keys
}

/// The known words whose longest ending gives no word where a shorter one does, as in `valves`, with that edit.
fn corrections<'w>(
    keys: &BTreeMap<String, u32>,
    edits: &[(u32, String)],
    tag: &'w str,
    known: &Counts,
    listed: &'w [String],
) -> Vec<(&'w str, &'w str, u32)> {
    let mut found = Vec::new();
    for word in listed.iter().map(String::as_str) {
        let gives_word = |&edit: &u32| {
            let (drop, added) = &edits[edit as usize];
            let stem: String = word
                .chars()
                .take(word.chars().count().saturating_sub(*drop as usize))
                .collect();
            known.of(&(stem + added)) > 0
        };
        let mut choices =
            endings(word).filter_map(|ending| keys.get(&format!("{tag}{ENDING}{ending}")).copied());
        if choices
            .next()
            .is_some_and(|edit| edits[edit as usize].0 > 0 && !gives_word(&edit))
        {
            let better = choices
                .filter(|&edit| edits[edit as usize].0 > 0)
                .find(gives_word);
            found.extend(better.map(|edit| (tag, word, edit)));
        }
    }
    found
}
