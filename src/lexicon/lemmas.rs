//! Lemmas, learned from a treebank.
//!
//! For each tag, the longest known ending of a word picks an edit: drop so many letters, and add these. An
//! irregular word is an ending that is the whole word. Letter case is chosen apart, in the same way.

use std::collections::{BTreeMap, BTreeSet};

use super::by_word::{ByWord, WordNumbers};
use super::cache::{CACHE_BYTES, Names};
use super::network::Shared;
use super::word_map::KeyFilter;
use super::{FIRST_TAG, TagId, WordMap};
use crate::numbering::Numbering;
use crate::sentence::Sentence;
use crate::span::Span;
use crate::text::Counts;
use crate::vector::touch;

/// The most letters in an ending that is not a whole word.
const LONGEST: usize = 6;
/// What stands between a tag and the rest of a key.
const ENDING: char = '\t';
const WHOLE: char = '\n';
const CASE: char = '\r';

/// What becomes of a word's letter case.
const LOWER: u32 = 0;
const KEEP: u32 = 1;
const TITLE: u32 = 2;
const CASES: u32 = 3;

#[derive(Default)]
pub(crate) struct Lemmas {
    /// From a key to the place of its edit, or to what becomes of letter case.
    pub keys: WordMap,
    pub edits: Vec<(u32, String)>,
}

fn case_of(word: &str) -> &'static str {
    match (
        word.starts_with(char::is_uppercase),
        word.contains(char::is_lowercase),
    ) {
        (false, _) => "a",
        (true, true) => "Aa",
        (true, false) => "A",
    }
}

fn push_lower(word: &str, out: &mut String) {
    if word.is_ascii() {
        out.extend(
            word.bytes()
                .map(|byte| char::from(byte.to_ascii_lowercase())),
        );
    } else {
        out.extend(
            word.chars()
                .flat_map(char::to_lowercase)
                .map(|c| if c == '’' { '\'' } else { c }),
        );
    }
}

fn lower(word: &str) -> String {
    let mut lower = String::new();
    push_lower(word, &mut lower);
    lower
}

/// The endings of `word`, longest first, down to the empty one.
fn endings(word: &str) -> impl Iterator<Item = &str> {
    let longest = word
        .char_indices()
        .rev()
        .take(LONGEST)
        .last()
        .map_or(0, |(at, _)| at);
    (longest..=word.len()).filter_map(|at| word.get(at..))
}

fn best<T: Copy>(votes: &BTreeMap<T, u32>) -> Option<T> {
    votes
        .iter()
        .rev()
        .max_by_key(|vote| vote.1)
        .map(|vote| *vote.0)
}

/// The numbers that a decoder has for a sentence's tags, and perhaps for its words.
#[derive(Clone, Copy)]
pub(crate) struct Numbers<'n> {
    tags: &'n [TagId],
    words: Option<WordNumbers<'n>>,
}

impl<'n> Numbers<'n> {
    #[inline]
    pub fn new(tags: &'n [TagId], shared: &'n Shared) -> Numbers<'n> {
        let words = shared.word_numbers();
        Numbers { tags, words }
    }
}

/// Scratch space for [`Lemmas::of`], and what it has found. One serves a single model.
#[derive(Default)]
pub(crate) struct Buffers {
    lemma: String,
    /// A lemma on its way into the text that it may be a slice of.
    copy: String,
    /// The first tag that each numbered word was met with, and its [recipe](Lemmas::recipe).
    first: ByWord<(TagId, u32)>,
    /// By tag number, from any other word to its recipe.
    recipes: Vec<Names>,
    /// Roughly how many bytes those take.
    bytes: usize,
    /// The model's keys. Most keys that a new word tries are not among them.
    filter: Option<KeyFilter>,
    key: String,
}

impl Buffers {
    /// Starts to load what [`Lemmas::of`] will read for the token at `index`.
    #[inline]
    pub fn touch(&mut self, sentence: &Sentence, numbers: Numbers, index: usize) {
        if let Some(words) = numbers.words.filter(|_| self.filter.is_some()) {
            touch(
                self.first
                    .values(words)
                    .get(words.of_tokens[index] as usize),
            );
        } else if let Some(recipes) = self.recipes.get(numbers.tags[index] as usize) {
            recipes.touch(&sentence.text, sentence.form(index));
        }
    }

    fn keep(&mut self, word: &str, tag: usize, recipe: u32) {
        if self.bytes > CACHE_BYTES / 2 {
            (self.recipes, self.bytes) = Default::default();
        }
        if self.recipes.len() <= tag {
            self.recipes.resize_with(tag + 1, Names::default);
        }
        let recipes = &mut self.recipes[tag];
        let before = recipes.bytes(0);
        recipes.insert(word, recipe);
        self.bytes += recipes.bytes(0) - before;
        if before == 0 {
            self.bytes += Names::LEAST_BYTES;
        }
    }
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
            .filter(|sentence| !sentence.lemmas.is_empty())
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
            let case = match lemma.contains(char::is_uppercase) {
                false => LOWER,
                true if word.chars().take(shared).eq(lemma.chars().take(shared)) && shared > 0 => {
                    KEEP
                }
                true => TITLE,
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
        let mut usual = BTreeMap::<(&str, &str), BTreeMap<u32, u32>>::new();
        for ((tag, shape, _), votes) in &cases {
            *usual
                .entry((tag, shape))
                .or_default()
                .entry(best(votes)?)
                .or_default() += 1;
        }
        for ((tag, shape, word), votes) in &cases {
            let usual = best(&usual[&(*tag, *shape)])?;
            keys.insert(format!("{tag}{CASE}{shape}{CASE}"), usual);
            keys.extend(
                best(votes)
                    .filter(|&case| case != usual)
                    .map(|case| (format!("{tag}{CASE}{shape}{CASE}{word}"), case)),
            );
        }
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

    /// The lemma of the token at `index`.
    pub fn of<'a>(
        &self,
        sentence: &'a Sentence,
        numbers: Numbers,
        index: usize,
        buffers: &'a mut Buffers,
    ) -> &'a str {
        let form = sentence.form(index);
        let word = sentence.str(form);
        let recipe = self.cached_recipe(sentence, numbers, index, buffers);
        let case = recipe % CASES;
        let edit = (recipe / CASES)
            .checked_sub(1)
            .and_then(|edit| self.edits.get(edit as usize));
        let (drop, added) = edit.map_or((0, ""), |edit| (edit.0, &edit.1));
        let is_kept =
            case == KEEP || (case == LOWER && form.is_short_lower_ascii(sentence.text.as_bytes()));
        if is_kept && drop == 0 && added.is_empty() {
            return word;
        }
        let lemma = &mut buffers.lemma;
        lemma.clear();
        if is_kept {
            lemma.push_str(word);
        } else {
            push_lower(word, lemma);
        }
        let dropped = lemma.char_indices().rev().take(drop as usize);
        let kept = dropped.last().map_or(lemma.len(), |(at, _)| at);
        if kept + added.len() > 0 {
            lemma.truncate(kept);
            lemma.push_str(added);
        }
        if let Some(first) = lemma.chars().next().filter(|_| case == TITLE) {
            lemma.replace_range(..first.len_utf8(), &first.to_uppercase().to_string());
        }
        lemma
    }

    #[inline]
    fn cached_recipe(
        &self,
        sentence: &Sentence,
        numbers: Numbers,
        index: usize,
        buffers: &mut Buffers,
    ) -> u32 {
        let (form, tag) = (sentence.form(index), numbers.tags[index]);
        let work_out =
            |buffers: &mut Buffers| self.recipe(sentence.str(form), sentence.tag(index), buffers);
        // The tags that the model does not know all have one number.
        if tag < FIRST_TAG {
            return work_out(buffers);
        }
        if let Some(words) = numbers.words {
            let number = words.of_tokens[index] as usize;
            let (first_tag, recipe) = buffers.first.values(words)[number];
            if first_tag == tag {
                return recipe;
            } else if first_tag < FIRST_TAG {
                let recipe = work_out(buffers);
                buffers.first.values(words)[number] = (tag, recipe);
                return recipe;
            }
        }
        let recipes = buffers.recipes.get(tag as usize);
        let known = recipes.and_then(|recipes| recipes.get(&sentence.text, form));
        known.unwrap_or_else(|| {
            let recipe = work_out(buffers);
            buffers.keep(sentence.str(form), tag as usize, recipe);
            recipe
        })
    }

    /// What becomes of letter case, plus [`CASES`] times one more than the place of the edit, if there is one.
    fn recipe(&self, word: &str, tag: &str, buffers: &mut Buffers) -> u32 {
        let Buffers {
            lemma: lower,
            key,
            filter,
            ..
        } = buffers;
        let filter = filter.get_or_insert_with(|| KeyFilter::new(&self.keys));
        lower.clear();
        push_lower(word, lower);
        let mut find = |kind: char, parts: [&str; 3]| {
            tag.clone_into(key);
            key.push(kind);
            key.extend(parts);
            filter
                .may_hold(key.as_bytes())
                .then(|| self.keys.get(&key))?
        };
        let shape = case_of(word);
        let case = find(CASE, [shape, "\r", lower]).or_else(|| find(CASE, [shape, "\r", ""]));
        let edit = find(WHOLE, [lower, "", ""])
            .or_else(|| endings(lower).find_map(|ending| find(ENDING, [ending, "", ""])));
        let edit = edit.filter(|&edit| (edit as usize) < self.edits.len());
        case.filter(|&case| case < CASES).unwrap_or(LOWER) + CASES * edit.map_or(0, |edit| edit + 1)
    }

    /// Gives every token of `sentence` its lemma.
    pub fn write(&self, sentence: &mut Sentence, numbers: Numbers, buffers: &mut Buffers) {
        sentence.lemmas.clear();
        let mut lemma = std::mem::take(&mut buffers.copy);
        for index in 0..sentence.len() {
            self.of(sentence, numbers, index, buffers)
                .clone_into(&mut lemma);
            sentence
                .lemmas
                .push(Span::append(&mut sentence.text, &lemma));
        }
        buffers.copy = lemma;
    }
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
        let corrections: Vec<_> = tags
            .iter()
            .flat_map(|tag| corrections(&keys, edits, tag, known))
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
    known: &'w Counts,
) -> Vec<(&'w str, &'w str, u32)> {
    let mut found = Vec::new();
    for word in known.words() {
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
