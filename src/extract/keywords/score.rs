//! How much a phrase is a keyword of its document.
//!
//! The score is linear. Its weights were fitted by logistic regression, as `docs/terms.md` says.

use hashbrown::HashMap;

use crate::extract::tally::{Grouping, IN_PROSE, Tally, TermCounts};
use crate::text::{Counts, lower};

const ONE_WORD: f64 = -1.7;
const TWO_WORDS: f64 = -0.65;
const OVER_FOUR_WORDS: f64 = -0.45;
/// For a digit, a mark, a lone letter or a conjunction.
const ODD: f64 = -2.6;
const NAME: f64 = -0.6;
const ACRONYM: f64 = 0.55;
/// For each nat of the mean rarity of its words.
const RARITY: f64 = 0.3;
/// For the logarithm of its uses as a whole phrase.
const USES: f64 = 0.4;
/// For the logarithm of its mentions: in any document, and more in a long one; for one word, and for a name.
const MENTIONS: [f64; 2] = [0.27, 0.35];
const MENTIONS_OF_WORD: f64 = -0.55;
const MENTIONS_OF_NAME: f64 = 0.2;
/// For the logarithm of how late it first comes, and for being in a sentence of prose: in any document, and more in a long one.
const LATENESS: [f64; 2] = [-0.26, -0.35];
const PROSE: [f64; 2] = [0.0, 0.7];

/// The most words whose rarity is remembered.
const REMEMBERED: usize = 200_000;

/// What the score looks at in a phrase.
pub(super) struct Traits {
    pub words: usize,
    pub is_name: bool,
    pub is_odd: bool,
    /// In nats beyond that of a word that is used 45 times in a million.
    pub rarity: f64,
}

#[derive(Default)]
pub(super) struct Scorer {
    rarities: HashMap<String, f32>,
}

impl Scorer {
    fn rarity(&mut self, word: &str, counts: &Counts) -> f64 {
        if self.rarities.len() > REMEMBERED {
            self.rarities.clear();
        }
        let work_out = || (-libm::log((counts.per_million(word) + 0.64) / 1e6) - 10.0) as f32;
        f64::from(
            *self
                .rarities
                .entry_ref(&*lower(word))
                .or_insert_with(work_out),
        )
    }

    pub fn traits(
        &mut self,
        term: &TermCounts,
        grouping: &Grouping,
        tally: &Tally,
        counts: &Counts,
    ) -> Traits {
        let lemma = tally.str(tally.variants[term.first].lemma);
        let is_mark = |c: char| !c.is_alphabetic() && !" -.&".contains(c);
        let mut traits = Traits {
            words: 0,
            is_name: grouping.is_name(term, tally),
            is_odd: lemma.contains(is_mark),
            rarity: 0.0,
        };
        for word in lemma
            .split(|c: char| !c.is_alphanumeric())
            .filter(|word| !word.is_empty())
        {
            traits.words += 1;
            traits.rarity += self.rarity(word, counts);
            traits.is_odd |=
                matches!(word, "and" | "or") || (word.len() == 1 && !lemma.contains(['-', '&']));
        }
        traits.rarity /= traits.words.max(1) as f64;
        traits
    }
}

pub(super) fn score(traits: &Traits, term: &TermCounts, tally: &Tally) -> f64 {
    let when = |holds: bool, weight: f64| if holds { weight } else { 0.0 };
    // It runs from 0 for an abstract to 1 for a paper.
    let length = (libm::log(tally.tokens.max(1) as f64 / 150.0) / 3.5).clamp(0.0, 1.0);
    let by_length = |[always, more]: [f64; 2]| always + more * length;
    let log = |count: usize| {
        if count == 1 {
            0.0
        } else {
            libm::log(count as f64)
        }
    };
    let first = tally.variants[term.first_mention]
        .place
        .as_ref()
        .map_or(30 * term.first_mention, |place| place.start);
    let is_word = traits.words == 1;
    let for_mentions = by_length(MENTIONS)
        + when(is_word, MENTIONS_OF_WORD)
        + when(traits.is_name, MENTIONS_OF_NAME);
    when(is_word, ONE_WORD)
        + when(traits.words == 2, TWO_WORDS)
        + when(traits.words > 4, OVER_FOUR_WORDS)
        + when(traits.is_odd, ODD)
        + when(traits.is_name, NAME)
        + when(
            is_word
                && !tally
                    .str(tally.variants[term.first].spelling)
                    .contains(char::is_lowercase),
            ACRONYM,
        )
        + when(term.weight >= IN_PROSE.into(), by_length(PROSE))
        + RARITY * traits.rarity
        + USES * log(term.count)
        + for_mentions * log(term.mentions)
        + by_length(LATENESS) * libm::log(1.0 + first as f64 / 50.0)
}
