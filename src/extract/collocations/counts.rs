//! How often each pair occurs in a collection, and how it is spelled there.

use hashbrown::HashMap;

use super::pairs::Pair;
use crate::error::{Error, Result};
use crate::layers::Layer;
use crate::lexicon::stable_hash;
use crate::limits::{COLLOCATION_BYTES, COLLOCATIONS};
use crate::numbering::Numbering;
use crate::sentence::Sentence;
use crate::span::Span;
use crate::text::{TextRules, listed};

/// Words that lie further apart are shown with `…` between them.
const LONGEST_TEXT: usize = 6;
/// The most tokens of an example.
const LONGEST_EXAMPLE: usize = 60;

/// The pairs of one sentence, as text.
pub(super) struct Uses {
    text: String,
    example: Span,
    /// The head, the relation, the dependent and the spelling of each pair, and whether it is negated.
    pairs: Vec<([Span; 4], bool)>,
}

impl Uses {
    pub fn new(sentence: &Sentence, pairs: &[Pair], rules: &TextRules) -> Uses {
        let lemma = |word: usize| {
            let lemma = sentence
                .label(Layer::Lemmas, word)
                .unwrap_or(sentence.word(word));
            match sentence.label(Layer::UniversalTags, word) {
                Some("PROPN") => lemma.into(),
                Some("NOUN") if rules.capitalises_nouns => lemma.into(),
                _ => listed(lemma),
            }
        };
        let mut text = String::new();
        let example = Span::append(
            &mut text,
            &sentence.text_of(0..sentence.len().min(LONGEST_EXAMPLE)),
        );
        let add = |pair: &Pair| {
            let dependent = pair.dependent.map(lemma).unwrap_or_default();
            let parts = [
                &*lemma(pair.head),
                &pair.relation,
                &dependent,
                &spelling(sentence, pair),
            ];
            (
                parts.map(|part| Span::append(&mut text, part)),
                pair.negation.is_some(),
            )
        };
        let pairs = pairs.iter().map(add).collect();
        Uses {
            text,
            example,
            pairs,
        }
    }
}

fn spelling(sentence: &Sentence, pair: &Pair) -> String {
    let mut words = Vec::from_iter(
        [pair.head]
            .into_iter()
            .chain(pair.dependent)
            .chain(pair.negation),
    );
    words.sort_unstable();
    let (mut first, last) = (words[0], words[words.len() - 1]);
    if last - first >= LONGEST_TEXT {
        return Vec::from_iter(words.iter().map(|&word| sentence.word(word))).join(" … ");
    }
    // `n't` is no word without its verb.
    if pair.negation == Some(first) && first > 0 && sentence.touches_next(first - 1) {
        first -= 1;
    }
    sentence.text_of(first..last + 1).into_owned()
}

/// A pair in one group of documents. Its numbers are those of [`Counts::words`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub group: u32,
    pub head: u32,
    pub relation: u32,
    pub dependent: u32,
    pub negated: bool,
}

pub(super) struct Count {
    pub key: Key,
    pub uses: u32,
    pub documents: u32,
    last_document: u32,
    /// Its commonest spelling so far, and how often it has that.
    spelling: (Span, u32),
    example: Span,
}

#[derive(Default)]
pub(super) struct Counts {
    pub words: Numbering<String>,
    /// In the order of their first uses.
    pub all: Vec<Count>,
    places: HashMap<Key, u32>,
    /// The uses of each spelling, by the place of its pair and its hash.
    spellings: HashMap<(u32, u32), u32>,
    text: String,
}

impl Counts {
    pub fn add(&mut self, uses: &Uses, document: u32, group: &str) -> Result<()> {
        if self.all.len() > COLLOCATIONS {
            return Err(Error::limit(COLLOCATIONS, "distinct pairs of words"));
        }
        if self.text.len() > COLLOCATION_BYTES {
            return Err(Error::limit(
                COLLOCATION_BYTES,
                "bytes of examples of pairs of words",
            ));
        }
        let (group, mut example) = (self.words.add_ref(group), None);
        for &(parts, negated) in &uses.pairs {
            let [head, relation, dependent, spelling] = parts.map(|part| &uses.text[part.range()]);
            let [head, relation, dependent] =
                [head, relation, dependent].map(|word| self.words.add_ref(word));
            let key = Key {
                group,
                head,
                relation,
                dependent,
                negated,
            };
            let place = *self.places.entry(key).or_insert_with(|| {
                let example = *example.get_or_insert_with(|| {
                    Span::append(&mut self.text, &uses.text[uses.example.range()])
                });
                self.all.push(Count {
                    key,
                    uses: 0,
                    documents: 0,
                    last_document: u32::MAX,
                    spelling: Default::default(),
                    example,
                });
                self.all.len() as u32 - 1
            });
            let count = &mut self.all[place as usize];
            count.uses += 1;
            count.documents +=
                u32::from(std::mem::replace(&mut count.last_document, document) != document);
            let spelled = self
                .spellings
                .entry((place, stable_hash(spelling.as_bytes())))
                .or_default();
            *spelled += 1;
            if *spelled > count.spelling.1 {
                if self.text[count.spelling.0.range()] != *spelling {
                    count.spelling.0 = Span::append(&mut self.text, spelling);
                }
                count.spelling.1 = *spelled;
            }
        }
        Ok(())
    }

    pub fn word(&self, number: u32) -> &str {
        &self.words.items[number as usize]
    }

    /// The commonest spelling of a pair, and the first sentence that has the pair.
    pub fn texts(&self, count: &Count) -> [String; 2] {
        [count.spelling.0, count.example].map(|span| self.text[span.range()].to_owned())
    }

    /// The sums of `amount` over the pairs that have each `part` of a key.
    pub fn sums<K: Eq + std::hash::Hash>(
        &self,
        part: fn(Key) -> K,
        amount: fn(&Count) -> u32,
    ) -> impl Fn(Key) -> u64 + use<K> {
        let mut sums = HashMap::<K, u64>::new();
        for count in &self.all {
            *sums.entry(part(count.key)).or_default() += u64::from(amount(count));
        }
        move |key| sums[&part(key)]
    }
}
