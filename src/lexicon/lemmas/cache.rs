//! The recipes for lemmas that one decoder has worked out.

use super::Lemmas;
use crate::lexicon::by_word::{ByWord, WordNumbers};
use crate::lexicon::cache::{CACHE_BYTES, Names};
use crate::lexicon::network::Shared;
use crate::lexicon::word_map::KeyFilter;
use crate::lexicon::{FIRST_TAG, TagId};
use crate::sentence::Sentence;
use crate::vector::touch;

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
    pub(super) lemma: String,
    /// A lemma on its way into the text that it may be a slice of.
    pub(super) copy: String,
    /// The first tag that each numbered word was met with, and its [recipe](Lemmas::recipe).
    first: ByWord<(TagId, u32)>,
    /// By tag number, from any other word to its recipe.
    recipes: Vec<Names>,
    /// Roughly how many bytes those take.
    bytes: usize,
    /// The model's keys. Most keys that a new word tries are not among them.
    pub(super) filter: Option<KeyFilter>,
    pub(super) key: String,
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
    #[inline]
    pub(super) fn cached_recipe(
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
}
