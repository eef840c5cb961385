//! Passing over the sentences that cannot hold a match, before the model reads them.
//!
//! Every term, and most patterns, need some word. Whether a token could be that word, under any tag, is quick to tell.

use hashbrown::HashSet;

use super::searches::Searches;
use crate::extract::lists::is_inner_hyphen;
use crate::layers::Layer;
use crate::lexicon::{Names, PossibleLemmas};
use crate::model::Model;
use crate::sentence::Sentence;
use crate::text::listed;

/// With more terms, the sieve would take too long to build.
const MOST_TERMS: usize = 200_000;
/// With clues that are so many words in a million, nearly every sentence would pass.
const COMMONEST: f64 = 100_000.0;
/// The bytes at which a thread forgets its verdicts.
const VERDICT_BYTES: usize = 24 << 20;

pub(super) struct Sieve {
    /// Every match has one of these as a spelling or a lemma.
    clues: HashSet<String>,
    lemmas: Option<PossibleLemmas>,
}

/// The words that one thread has met: 1 for those that may be a clue, and 0 for the others.
#[derive(Default)]
pub(super) struct Verdicts(Names);

impl Sieve {
    /// There is none if a pattern needs no word, or if too little would be passed over.
    pub fn new(searches: &Searches, model: &Model) -> Option<Sieve> {
        let (mut words, mut lists) = (Vec::new(), Vec::from_iter(&searches.list));
        for (query, its_lists) in &searches.queries {
            let clues = query.clues.as_ref()?;
            words.extend(clues.words.iter().cloned());
            let named = query.lists().iter().zip(its_lists);
            lists.extend(named.filter(|it| clues.lists.contains(it.0)).map(|it| it.1));
        }
        if lists.iter().map(|list| list.len()).sum::<usize>() > MOST_TERMS {
            return None;
        }
        let counts = &model.text_rules().counts;
        let of_lists = lists.iter().flat_map(|list| list.rarest_words(counts));
        let (mut clues, mut per_million) = (HashSet::new(), 0.0);
        for word in of_lists.chain(words) {
            if !clues.contains(&word) {
                per_million += counts.per_million(&word);
                clues.insert(word);
            }
            if per_million > COMMONEST {
                return None;
            }
        }
        let lemmas = model
            .contents
            .lemmas
            .as_ref()
            .filter(|_| searches.needs.has(Layer::Lemmas));
        let lemmas = lemmas.map(|lemmas| PossibleLemmas::new(lemmas, model.text_rules()));
        Some(Sieve { clues, lemmas })
    }

    /// Whether `sentence` may hold a match.
    pub fn passes(&self, sentence: &Sentence, Verdicts(verdicts): &mut Verdicts) -> bool {
        if verdicts.bytes(0) > VERDICT_BYTES {
            *verdicts = Names::default();
        }
        (0..sentence.len()).any(|index| {
            let form = sentence.form(index);
            let verdict = verdicts.get(&sentence.text, form).unwrap_or_else(|| {
                let verdict = self.may_be_clue(sentence.str(form)).into();
                verdicts.insert(sentence.str(form), verdict);
                verdict
            });
            // A term such as `knockout` also matches `knock-out`, which is three tokens.
            verdict == 1
                || (is_inner_hyphen(sentence, index)
                    && index + 1 < sentence.len()
                    && self.may_be_clue(
                        &[sentence.word(index - 1), sentence.word(index + 1)].concat(),
                    ))
        })
    }

    fn may_be_clue(&self, word: &str) -> bool {
        let is_clue = |word: &str| self.clues.contains(&*listed(word));
        is_clue(word) || (self.lemmas.as_ref()).is_some_and(|lemmas| lemmas.any(word, is_clue))
    }
}
