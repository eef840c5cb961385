//! Lemmas, learned from a treebank.
//!
//! For each tag, the longest known ending of a word picks an edit: drop so many letters, and add these. An
//! irregular word is an ending that is the whole word. Letter case is chosen apart, in the same way.
//! A treebank has too few rare words to teach their endings, so the language's word counts check the result.

mod learn;
mod possible;

pub(crate) use possible::PossibleLemmas;

use super::cache::{CACHE_BYTES, Names};
use super::{FIRST_TAG, TagId, WordMap};
use crate::layers::Layer;
use crate::sentence::Sentence;
use crate::span::Span;
use crate::text::TextRules;

/// The most letters in an ending that is not a whole word.
const LONGEST: usize = 6;
/// A word is at most so many times as frequent as its lemma.
const RAREST_LEMMA: u64 = 20;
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

/// Sets `lemma` to `word` in this `case`, with `drop` letters taken off and others `added`.
#[inline]
fn apply(word: &str, case: u32, (drop, added): (usize, &str), lemma: &mut String) {
    lemma.clear();
    if case == KEEP {
        lemma.push_str(word);
    } else {
        push_lower(word, lemma);
    }
    let dropped = lemma.char_indices().rev().take(drop);
    let kept = dropped.last().map_or(lemma.len(), |(at, _)| at);
    if kept + added.len() > 0 {
        lemma.truncate(kept);
        lemma.push_str(added);
    }
    if let Some(first) = lemma.chars().next().filter(|_| case == TITLE) {
        lemma.replace_range(..first.len_utf8(), &first.to_uppercase().to_string());
    }
}

impl Lemmas {
    /// The lemma of the token at `index`.
    pub fn of<'a>(
        &self,
        sentence: &'a Sentence,
        tag: TagId,
        index: usize,
        spelling: &TextRules,
        cache: &'a mut LemmaCache,
    ) -> &'a str {
        let form = sentence.form(index);
        let word = sentence.str(form);
        let recipe = self.cached_recipe(sentence, tag, index, spelling, cache);
        let case = recipe % CASES;
        let (drop, added) = (recipe / CASES)
            .checked_sub(1)
            .map_or((0, ""), |edit| self.edit(edit, spelling));
        let is_kept =
            case == KEEP || (case == LOWER && form.is_short_lower_ascii(sentence.text.as_bytes()));
        if is_kept && drop == 0 && added.is_empty() {
            return word;
        }
        let case = if is_kept { KEEP } else { case };
        apply(word, case, (drop, added), &mut cache.lemma);
        &cache.lemma
    }

    fn cached_recipe(
        &self,
        sentence: &Sentence,
        tag: TagId,
        index: usize,
        spelling: &TextRules,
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
        let recipe = self.recipe(sentence.str(form), sentence.tag(index), spelling, cache);
        // The tags that the model does not know all have one number.
        if tag >= FIRST_TAG {
            cache.keep(sentence.str(form), number, recipe);
        }
        recipe
    }

    /// What becomes of letter case, plus [`CASES`] times one more than the place of the edit, if there is one.
    fn recipe(&self, word: &str, tag: &str, spelling: &TextRules, cache: &mut LemmaCache) -> u32 {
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
        let edit = self.checked(
            edit.filter(|&edit| (edit as usize) < self.edits.len()),
            lower,
            tag,
            spelling,
        );
        case.filter(|&case| case < CASES).unwrap_or(LOWER) + CASES * edit.map_or(0, |edit| edit + 1)
    }

    /// How many letters edit `number` drops, and what it adds. Those of the language come after the learned ones.
    fn edit<'e>(&'e self, number: u32, spelling: &'e TextRules) -> (usize, &'e str) {
        match self.edits.get(number as usize) {
            Some((drop, added)) => (*drop as usize, added),
            None => {
                let ending = &spelling.endings[number as usize - self.edits.len()];
                (ending.from.chars().count(), &ending.to)
            }
        }
    }

    /// The `learned` edit of the word `lower`, or a better one if that gives no word of the language.
    fn checked(
        &self,
        learned: Option<u32>,
        lower: &str,
        tag: &str,
        spelling: &TextRules,
    ) -> Option<u32> {
        let endings = spelling.endings.iter().zip(self.edits.len() as u32..);
        let mut others = endings
            .filter(|(it, _)| {
                it.tag == tag && lower.len() > it.from.len() && lower.ends_with(&it.from)
            })
            .peekable();
        if others.peek().is_none() {
            return learned;
        }
        let sure = others
            .clone()
            .find(|other| other.0.is_sure)
            .map(|other| other.1);
        let uses = spelling.counts.of(lower);
        let result = |edit: u32| {
            let (drop, added) = self.edit(edit, spelling);
            String::from_iter(
                lower
                    .chars()
                    .take(lower.chars().count().saturating_sub(drop)),
            ) + added
        };
        let gives_word = |edit: &u32| {
            let lemma = result(*edit);
            lemma != lower && lemma.len() > 1 && spelling.counts.of(&lemma) * RAREST_LEMMA > uses
        };
        let better = learned.filter(gives_word).or_else(|| {
            others
                .map(|other| other.1)
                .filter(|&edit| result(edit).len() > 2)
                .find(gives_word)
        });
        better.or(sure).or(learned)
    }

    /// Gives every token of `sentence` its lemma.
    pub fn write(
        &self,
        sentence: &mut Sentence,
        tags: &[TagId],
        spelling: &TextRules,
        cache: &mut LemmaCache,
    ) {
        let mut lemma = std::mem::take(&mut cache.copy);
        for (index, &tag) in tags.iter().enumerate() {
            self.of(sentence, tag, index, spelling, cache)
                .clone_into(&mut lemma);
            let label = Span::append(&mut sentence.text, &lemma);
            sentence.layers.labels_mut(Layer::Lemmas).push(label);
        }
        cache.copy = lemma;
    }
}
