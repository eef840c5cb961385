//! A parsed sentence, from the top down.

use crate::error::Result;
use crate::layers::Layer;
use crate::model::Decoder;
use crate::text::words::Words;
use std::ops::Range;

use crate::sentence::Sentence;

/// The relations of the words that belong to a noun's phrase.
const IN_PHRASE: [&str; 8] = [
    "det", "amod", "compound", "nummod", "flat", "fixed", "goeswith", "nmod",
];
/// A phrase reaches no further than this to either side of its head.
const REACH: usize = 15;
/// The most words of one list that each get their rows.
const LONGEST_LIST: usize = 50;

pub(super) struct Tree<'s> {
    pub sentence: &'s Sentence,
    /// Those of its language.
    pub words: &'static Words,
    /// Every word, each after its head.
    pub order: Vec<usize>,
    /// By word: its relation without a subtype, its first dependent, and the next dependent of its head.
    relations: Vec<&'s str>,
    first: Vec<Option<usize>>,
    next: Vec<Option<usize>>,
    /// By word, the tokens of its subtree, and those of its phrase.
    extents: Vec<Range<usize>>,
    phrases: Vec<Range<usize>>,
}

impl<'s> Tree<'s> {
    pub fn new(sentence: &'s Sentence) -> Tree<'s> {
        let relation = |token: crate::Token<'s>| {
            token
                .relation()
                .and_then(|it| it.split(':').next())
                .unwrap_or("")
        };
        let mut tree = Tree {
            sentence,
            words: Words::of(
                sentence
                    .origin
                    .document
                    .as_ref()
                    .and_then(|document| document.language),
            ),
            order: Vec::with_capacity(sentence.len()),
            relations: sentence.tokens().map(relation).collect(),
            first: vec![None; sentence.len()],
            next: vec![None; sentence.len()],
            extents: (0..sentence.len()).map(|word| word..word + 1).collect(),
            phrases: Vec::new(),
        };
        for word in (0..sentence.len()).rev() {
            match tree.head(word) {
                Some(head) => tree.next[word] = tree.first[head].replace(word),
                None => tree.order.push(word),
            }
        }
        for word in 0..sentence.len() {
            if tree.completes_its_head(word) {
                tree.relations[word] = "xcomp";
            }
        }
        let mut done = 0;
        while let Some(&word) = tree.order.get(done) {
            tree.order
                .extend(std::iter::successors(tree.first[word], |&it| tree.next[it]));
            done += 1;
        }
        tree.measure();
        tree
    }

    /// Whether `word` is an infinitive that its head needs, as in Spanish `se negó a firmar`. Some treebanks call that adverbial.
    fn completes_its_head(&self, word: usize) -> bool {
        let needs_one = |head: usize| {
            head < word
                && ["fail", "oblige", "allow"]
                    .iter()
                    .any(|list| self.is(list, head))
        };
        self.relation(word) == "advcl"
            && !self.has_penn_tag(word)
            && self.has_feature(word, "VerbForm=Inf")
            && self.head(word).is_some_and(needs_one)
            && self
                .all(word, "mark")
                .all(|mark| !self.is_word("purpose", mark) && !self.is_word("without", mark))
    }

    /// Fills `extents` and `phrases`, from the bottom up.
    fn measure(&mut self) {
        self.phrases = self.extents.clone();
        for &head in self.order.iter().rev() {
            let (mut extent, mut phrase) = (head..head + 1, head..head + 1);
            // A comma, or anything else that is no part of the phrase, ends it.
            let mut has_ended = false;
            for word in self.dependents(head) {
                let own = &self.extents[word];
                extent = extent.start.min(own.start)..extent.end.max(own.end);
                let belongs = self.is_in_phrase(word, head);
                if word < head && belongs && own.start + REACH >= head {
                    phrase.start = phrase.start.min(own.start);
                } else if word > head {
                    has_ended |= self.sentence.word(own.start) == ","
                        || !(belongs || self.relation(word) == "punct");
                    if belongs && !has_ended && self.phrases[word].end <= head + REACH {
                        phrase.end = phrase.end.max(self.phrases[word].end);
                    }
                }
            }
            (self.extents[head], self.phrases[head]) = (extent, phrase);
        }
    }

    fn is_in_phrase(&self, word: usize, head: usize) -> bool {
        // An adverb of a predicate is about its clause, unless it stands right before an adjective, as `very` does.
        let grades = || word + 1 == head && self.tag(head) == "ADJ" && !self.is_negation(word);
        match self.relation(word) {
            "advmod" => grades(),
            // In `le président Macron`, no mark sets the name apart.
            "appos" => {
                self.tag(word) == "PROPN" && self.relation(self.extents[word].start) != "punct"
            }
            relation => IN_PHRASE.contains(&relation),
        }
    }

    /// The tokens of the phrase of `word`, without its preposition, its clauses, and the others of its list.
    pub fn phrase(&self, word: usize) -> Range<usize> {
        let Range { mut start, mut end } = self.phrases[word];
        // A hyphenated word is never cut.
        while self.sentence.is_joint(start) && start + REACH > word {
            start -= 1;
        }
        while self.sentence.is_joint(end) && end < word + REACH {
            end += 1;
        }
        // The article in Portuguese `no` goes with its preposition.
        start + usize::from(start < word && self.sentence.ends_contraction(start))..end
    }

    /// The tokens of `word` and all under it, without the punctuation at either end.
    pub fn subtree(&self, word: usize) -> Range<usize> {
        self.trimmed(self.extents[word].clone())
    }

    pub fn trimmed(&self, tokens: Range<usize>) -> Range<usize> {
        let is_word = |token: &usize| self.relation(*token) != "punct";
        let start = tokens.clone().find(is_word).unwrap_or(tokens.start);
        start
            ..tokens
                .clone()
                .rfind(is_word)
                .map_or(tokens.end, |last| last + 1)
    }

    /// The dictionary form of `word`, or else the word.
    pub fn lemma(&self, word: usize) -> &'s str {
        self.sentence
            .label(Layer::Lemmas, word)
            .unwrap_or(self.sentence.word(word))
    }

    /// Whether the list called `list` has the lemma of `word`.
    pub fn is(&self, list: &str, word: usize) -> bool {
        self.words.has(list, self.lemma(word))
    }

    /// The same for the word as it is written.
    pub fn is_word(&self, list: &str, word: usize) -> bool {
        self.words.has(list, self.sentence.word(word))
    }

    /// The same for either, since a helper's lemma may be wrong.
    pub fn is_in_any_form(&self, list: &str, word: usize) -> bool {
        self.is_word(list, word) || (!self.has_penn_tag(word) && self.is(list, word))
    }

    pub fn has_penn_tag(&self, word: usize) -> bool {
        self.sentence.tag(word) != self.tag(word)
    }

    /// Whether `word` has a feature such as `Tense=Fut`, if features are known.
    pub fn has_feature(&self, word: usize, feature: &str) -> bool {
        self.sentence
            .label(Layer::Features, word)
            .is_some_and(|all| all.split('|').any(|own| own == feature))
    }

    /// The first dependent of `word` that has `relation` and is in `list`.
    pub fn listed_one(&self, word: usize, relation: &'static str, list: &str) -> Option<usize> {
        self.all(word, relation)
            .find(|&it| self.words.has(list, self.sentence.word(it)))
    }

    pub fn head(&self, word: usize) -> Option<usize> {
        self.sentence.token(word)?.head()
    }

    pub fn relation(&self, word: usize) -> &'s str {
        self.relations[word]
    }

    /// Whether the relation of `word` ends in `subtype`, such as `:pass`.
    pub fn has_subtype(&self, word: usize, subtype: &str) -> bool {
        self.sentence
            .token(word)
            .and_then(|token| token.relation())
            .is_some_and(|relation| relation.ends_with(subtype))
    }

    pub fn tag(&self, word: usize) -> &'s str {
        self.sentence
            .token(word)
            .and_then(|token| token.universal_tag())
            .unwrap_or("")
    }

    pub fn is_negation(&self, word: usize) -> bool {
        self.words.has("negation", self.sentence.word(word))
    }

    /// The dependents of `word`, in order.
    pub fn dependents(&self, word: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.first[word], |&it| self.next[it])
    }

    /// Those that have `relation`.
    pub fn all(&self, word: usize, relation: &'static str) -> impl Iterator<Item = usize> {
        self.dependents(word)
            .filter(move |&it| self.relation(it) == relation)
    }

    pub fn one(&self, word: usize, relation: &'static str) -> Option<usize> {
        self.all(word, relation).next()
    }

    /// `word` and the others of its list, but for those that are clauses.
    pub fn listed(&self, word: usize) -> Vec<usize> {
        let is_clause = |it: usize| {
            self.tag(it) == "VERB"
                || self
                    .dependents(it)
                    .any(|it| matches!(self.relation(it), "cop" | "nsubj"))
        };
        let mut list = vec![word];
        let mut done = 0;
        while let Some(&item) = list.get(done) {
            list.extend(
                self.dependents(item)
                    .take(4 * LONGEST_LIST)
                    .filter(|&it| self.relation(it) == "conj" && !is_clause(it)),
            );
            list.truncate(LONGEST_LIST);
            done += 1;
        }
        list
    }
}

/// Gives `sentence` its tree. A treebank's own serves, whatever its language and its tags.
pub(super) fn parse(decoder: &mut Decoder, sentence: &mut Sentence) -> Result<()> {
    if sentence.layers.given().has(Layer::Heads) {
        Ok(())
    } else {
        decoder.decode(sentence)
    }
}
