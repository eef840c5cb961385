//! Lemmas, learned from a treebank.
//!
//! For each tag, the longest known ending of a word picks an edit: drop so many letters, and add these. An
//! irregular word is an ending that is the whole word. Letter case is chosen apart, in the same way.

mod learn;

use super::cache::{CACHE_BYTES, Names};
use super::{FIRST_TAG, TagId, WordMap};
use crate::sentence::Sentence;
use crate::span::Span;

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

/// Scratch space for [`Lemmas::of`], and the recipes that it has worked out. One serves a single model.
#[derive(Default)]
pub(crate) struct LemmaCache {
    lemma: String,
    /// A lemma on its way into the text that it may be a slice of.
    copy: String,
    key: String,
    /// By tag number, from a word to its [recipe](Lemmas::recipe), and roughly how many bytes those take.
    recipes: Vec<Names>,
    bytes: usize,
}

impl LemmaCache {
    fn keep(&mut self, word: &str, tag: usize, recipe: u32) {
        if self.bytes > CACHE_BYTES {
            (self.recipes, self.bytes) = Default::default();
        }
        self.recipes
            .resize_with(self.recipes.len().max(tag + 1), Names::default);
        let recipes = &mut self.recipes[tag];
        let before = recipes.bytes(0);
        recipes.insert(word, recipe);
        self.bytes += recipes.bytes(0) - before + if before == 0 { Names::LEAST_BYTES } else { 0 };
    }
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
        let start = out.len();
        out.push_str(word);
        out[start..].make_ascii_lowercase();
    } else {
        out.extend(
            word.chars()
                .flat_map(char::to_lowercase)
                .map(|c| if c == '’' { '\'' } else { c }),
        );
    }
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

impl Lemmas {
    /// The lemma of the token at `index`.
    pub fn of<'a>(
        &self,
        sentence: &'a Sentence,
        tag: TagId,
        index: usize,
        cache: &'a mut LemmaCache,
    ) -> &'a str {
        let form = sentence.form(index);
        let word = sentence.str(form);
        let recipe = self.cached_recipe(sentence, tag, index, cache);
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
        let lemma = &mut cache.lemma;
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

    fn cached_recipe(
        &self,
        sentence: &Sentence,
        tag: TagId,
        index: usize,
        cache: &mut LemmaCache,
    ) -> u32 {
        let (form, number) = (sentence.form(index), tag as usize);
        if let Some(recipe) = cache
            .recipes
            .get(number)
            .and_then(|recipes| recipes.get(&sentence.text, form))
        {
            return recipe;
        }
        let recipe = self.recipe(sentence.str(form), sentence.tag(index), cache);
        // The tags that the model does not know all have one number.
        if tag >= FIRST_TAG {
            cache.keep(sentence.str(form), number, recipe);
        }
        recipe
    }

    /// What becomes of letter case, plus [`CASES`] times one more than the place of the edit, if there is one.
    fn recipe(&self, word: &str, tag: &str, cache: &mut LemmaCache) -> u32 {
        let LemmaCache {
            lemma: lower, key, ..
        } = cache;
        lower.clear();
        push_lower(word, lower);
        let mut find = |kind: char, parts: [&str; 3]| {
            tag.clone_into(key);
            key.push(kind);
            key.extend(parts);
            self.keys.get(&key)
        };
        let shape = case_of(word);
        let case = find(CASE, [shape, "\r", lower]).or_else(|| find(CASE, [shape, "\r", ""]));
        let edit = find(WHOLE, [lower, "", ""])
            .or_else(|| endings(lower).find_map(|ending| find(ENDING, [ending, "", ""])));
        let edit = edit.filter(|&edit| (edit as usize) < self.edits.len());
        case.filter(|&case| case < CASES).unwrap_or(LOWER) + CASES * edit.map_or(0, |edit| edit + 1)
    }

    /// Gives every token of `sentence` its lemma.
    pub fn write(&self, sentence: &mut Sentence, tags: &[TagId], cache: &mut LemmaCache) {
        sentence.layers.lemmas.clear();
        let mut lemma = std::mem::take(&mut cache.copy);
        for (index, &tag) in tags.iter().enumerate() {
            self.of(sentence, tag, index, cache).clone_into(&mut lemma);
            sentence
                .layers
                .lemmas
                .push(Span::append(&mut sentence.text, &lemma));
        }
        cache.copy = lemma;
    }
}
