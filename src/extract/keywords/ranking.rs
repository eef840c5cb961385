//! The best keywords of one document.

use super::Keyword;

use super::score::{Scorer, Traits, score};
use crate::extract::filter::Filter;
use crate::extract::tally::{Collection, Grouping, Tally, TermCounts};
use crate::sentence::ends;
use crate::text::Counts;

/// What a keyword loses, times the logarithm of one more than ten times the share of the other documents that have it.
const COMMONNESS: f64 = 1.5;
/// A document's subject is mentioned at least so often, and ranks no lower than this.
const SUBJECT_MENTIONS: usize = 3;
const SUBJECT_RANK: usize = 3;
/// Keywords that differ in one word are near copies if they share so many.
const FEWEST_SHARED: usize = 2;

pub(super) struct Ranking {
    /// 0 keeps all.
    pub top: usize,
    pub filter: Filter,

    pub against: Option<Collection>,
}

impl Ranking {
    /// The keywords of the document `doc`, which has this `tally`, best first.
    pub fn keywords(
        &self,
        doc: &str,
        tally: &Tally,
        language: &Counts,
        scorer: &mut Scorer,
    ) -> Vec<Keyword> {
        let grouping = Grouping::new(tally);
        let mut keywords: Vec<Keyword> = Vec::new();
        let mut taken = hashbrown::HashSet::new();
        for (score, term) in self.in_order(&grouping, tally, language, scorer) {
            if self.top > 0 && keywords.len() == self.top {
                break;
            }
            let variant = &tally.variants[term.first];
            let (spelling, lemma) = (tally.str(variant.spelling), tally.str(variant.lemma));
            if self.filter.keeps(spelling, term, &grouping, tally) && is_new(lemma, &mut taken) {
                let (start, end) = ends(variant.place.clone());
                keywords.push(Keyword {
                    doc: doc.to_owned(),
                    rank: keywords.len() + 1,
                    keyword: spelling.to_owned(),
                    lemma: lemma.to_owned(),
                    count: term.count,
                    start,
                    end,
                    // The logistic function makes it lie between 0 and 100.
                    score: (1e5 / (1.0 + libm::exp(-score))).round() / 1e3,
                });
            }
        }
        keywords
    }

    /// Every term with its score, best first.
    fn in_order<'g>(
        &self,
        grouping: &'g Grouping,
        tally: &Tally,
        language: &Counts,
        scorer: &mut Scorer,
    ) -> Vec<(f64, &'g TermCounts)> {
        let mut scored = Vec::new();
        // The first variant of the term that the document most seems to be about.
        let (mut subject, mut best_claim) = (None, 0.0);
        for term in grouping.terms.iter().filter(|term| term.count > 0) {
            let traits = scorer.traits(term, grouping, tally, language);
            let share = self
                .against
                .as_ref()
                .map_or(0.0, |other| other.share_with(grouping.key(term)));
            let loss = if share > 0.0 {
                COMMONNESS * libm::log(1.0 + 10.0 * share)
            } else {
                0.0
            };
            let claim = claim_to_be_subject(&traits, term) * (1.0 - share);
            if claim > best_claim {
                (subject, best_claim) = (Some(term.first), claim);
            }
            scored.push((score(&traits, term, tally) - loss, term));
        }
        scored.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.first.cmp(&b.1.first)));
        // Indexers shun single words and names, and so does the score. But a document is often about one.
        if let Some(at) = scored
            .iter()
            .position(|(_, term)| Some(term.first) == subject)
            && at >= SUBJECT_RANK
        {
            scored[at].0 = scored[SUBJECT_RANK - 1].0;
            scored[SUBJECT_RANK - 1..=at].rotate_right(1);
        }
        scored
    }
}

/// How strongly a name or a rare word seems to be what its document is about.
fn claim_to_be_subject(traits: &Traits, term: &TermCounts) -> f64 {
    let may_be = (traits.is_name || traits.words == 1)
        && term.mentions >= SUBJECT_MENTIONS
        && term.worth() >= 2.0;
    let boost = if traits.is_name { 2.0 } else { 0.0 };
    if may_be {
        (term.mentions as f64).min(3.0 * term.worth()) * (traits.rarity + boost)
    } else {
        0.0
    }
}

/// Whether `lemma` is no near copy of a keyword that is taken, and takes it if so. A near copy has the same stems in
/// any order, or has one more or one fewer.
fn is_new(lemma: &str, taken: &mut hashbrown::HashSet<(Vec<String>, bool)>) -> bool {
    let words = lemma
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty());
    let mut stems = Vec::from_iter(words.map(|word| {
        word.to_lowercase()
            .trim_end_matches('s')
            .chars()
            .take(7)
            .collect::<String>()
    }));
    stems.sort_unstable();
    let without = |at: usize| [&stems[..at], &stems[at + 1..]].concat();
    let shorter = Vec::from_iter(
        (0..stems.len())
            .filter(|_| (FEWEST_SHARED + 1..12).contains(&stems.len()))
            .map(without),
    );
    // With each entry stands whether it is a whole keyword.
    let has = |stems: &Vec<String>, is_whole: bool| taken.contains(&(stems.clone(), is_whole));
    if has(&stems, true) || has(&stems, false) || shorter.iter().any(|shorter| has(shorter, true)) {
        return false;
    }
    taken.extend(
        shorter
            .into_iter()
            .map(|shorter| (shorter, false))
            .chain([(stems, true)]),
    );
    true
}
