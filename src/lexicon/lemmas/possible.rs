//! The lemmas that a word may have, before its tag is known.

use hashbrown::HashMap;

use super::{CASE, ENDING, KEEP, LOWER, Lemmas, TITLE, WHOLE, apply, endings, push_lower};
use crate::text::TextRules;

pub(crate) struct PossibleLemmas {
    /// The edits that any tag has for an ending or a whole word.
    edits: HashMap<String, Vec<(usize, String)>>,
}

impl PossibleLemmas {
    pub fn new(lemmas: &Lemmas, spelling: &TextRules) -> PossibleLemmas {
        let learned = lemmas.keys.iter().filter_map(|(key, edit)| {
            let key = str::from_utf8(key).ok()?;
            let (_tag, rest) = key.split_at(key.find([ENDING, WHOLE, CASE])?);
            let (drop, added) = lemmas.edits.get(edit as usize)?;
            Some((rest.strip_prefix([ENDING, WHOLE])?, *drop as usize, added))
        });
        let listed = spelling.endings.iter().filter_map(|ending| {
            let last_letters = endings(&ending.from).next()?;
            Some((last_letters, ending.from.chars().count(), &ending.to))
        });
        let mut edits: HashMap<String, Vec<(usize, String)>> = HashMap::new();
        for (ending, drop, added) in learned.chain(listed) {
            let known = edits.entry_ref(ending).or_default();
            if !known.iter().any(|edit| edit.0 == drop && edit.1 == *added) {
                known.push((drop, added.clone()));
            }
        }
        PossibleLemmas { edits }
    }

    /// Whether some lemma that `word` may have `passes`. Letter case is not told apart, and more are tried than any tag gives.
    pub fn any(&self, word: &str, passes: impl Fn(&str) -> bool) -> bool {
        let (mut lower, mut lemma) = (String::new(), String::new());
        push_lower(word, &mut lower);
        let edits = endings(&lower)
            .chain([&*lower])
            .filter_map(|ending| self.edits.get(ending))
            .flatten()
            .map(|(drop, added)| (*drop, &**added));
        // Outside ASCII, a change of case may change the letters themselves.
        let cases: &[u32] = if word.is_ascii() {
            &[LOWER]
        } else {
            &[LOWER, KEEP, TITLE]
        };
        edits.chain([(0, "")]).any(|edit| {
            cases.iter().any(|&case| {
                apply(word, case, edit, &mut lemma);
                passes(&lemma)
            })
        })
    }
}

#[cfg(all(test, feature = "english"))]
mod tests {
    use super::*;

    #[test]
    fn the_lemma_under_every_tag_is_among_the_possible_ones() {
        let model = crate::Model::english();
        let lemmas = model.contents.lemmas.as_ref().unwrap();
        let possible = PossibleLemmas::new(lemmas, model.text_rules());
        let words = "was Went mice BETTER hypotheses matrices ’s n’t stopped Cafés ΟΔΟΣ İzmirs ßeas 1990s s ca leaves";
        let mut decoder = model.decoder().lemmas(true);
        for word in words.split(' ') {
            for tag in model.tags() {
                let sentence = decoder.tagged([(word, tag)]).unwrap();
                let token = sentence.token(0).unwrap();
                let lemma = crate::text::listed(token.lemma().unwrap());
                let is_it = |other: &str| crate::text::listed(other) == lemma;
                assert!(
                    possible.any(token.normal_form(), is_it),
                    "{word}/{tag}: {lemma}"
                );
            }
            assert!(!possible.any(word, |other| other == "pump"), "{word}");
        }
    }
}
