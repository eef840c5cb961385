//! The best keywords of one document.

use std::ops::Range;

use super::score::{Scorer, Traits, score};
use crate::extract::filter::Filter;
use crate::extract::tally::{Collection, Group, Groups, Tally};
use crate::formats::records::FieldType::{Integer, Offset, Score, Text};
use crate::formats::records::{Column, Record};
use crate::text::Counts;

/// What a keyword loses, times the logarithm of one more than ten times the share of the other documents that have it.
const COMMONNESS: f64 = 1.5;
/// A document's subject is mentioned at least so often, and ranks no lower than this.
const SUBJECT_MENTIONS: usize = 3;
const SUBJECT_RANK: usize = 3;
/// Keywords that differ in one word are near copies if they share so many.
const FEWEST_SHARED: usize = 2;

pub(super) struct Keyword {
    doc: String,
    rank: usize,
    keyword: String,
    lemma: String,
    count: usize,
    place: Option<Range<usize>>,
    score: f64,
}

impl Record for Keyword {
    const COLUMNS: &[Column<Keyword>] = &[
        Column::new("doc", Text, |it| (&it.doc).into()),
        Column::new("rank", Integer, |it| it.rank.into()),
        Column::new("keyword", Text, |it| (&it.keyword).into()),
        Column::new("lemma", Text, |it: &Keyword| (&it.lemma).into()).minor(),
        Column::new("count", Integer, |it| it.count.into()),
        Column::new("start", Offset, |it: &Keyword| {
            it.place.as_ref().map(|place| place.start).into()
        })
        .minor(),
        Column::new("end", Offset, |it: &Keyword| {
            it.place.as_ref().map(|place| place.end).into()
        })
        .minor(),
        Column::new("score", Score, |it| it.score.into()),
    ];
}

pub(super) struct Choice<'c> {
    /// 0 keeps all.
    pub top: usize,
    pub filter: Filter,
    pub language: &'c Counts,
    pub against: Option<Collection>,
}

/// The memory for ranking one document after another.
#[derive(Default)]
pub(super) struct Ranker {
    groups: Groups,
    scorer: Scorer,
}

impl Ranker {
    /// The keywords of the one document in `tally`, best first.
    pub fn keywords(&mut self, tally: &Tally, choice: &Choice) -> Vec<Keyword> {
        self.groups.fill(tally);
        let groups = &self.groups;
        let mut scored = Vec::new();
        let mut subject = (0.0, 0);
        for group in groups.all.iter().filter(|group| group.count > 0) {
            let traits = self.scorer.traits(group, groups, tally, choice.language);
            let share = choice
                .against
                .as_ref()
                .map_or(0.0, |other| other.share_with(groups.key(group)));
            let loss = if share > 0.0 {
                COMMONNESS * libm::log(1.0 + 10.0 * share)
            } else {
                0.0
            };
            let claim = claim_to_be_subject(&traits, group) * (1.0 - share);
            if claim > subject.0 {
                subject = (claim, scored.len());
            }
            scored.push((score(&traits, group, tally) - loss, group));
        }
        let subject = scored
            .get(subject.1)
            .map(|it| it.1.first)
            .filter(|_| subject.0 > 0.0);
        scored.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.first.cmp(&b.1.first)));
        // Indexers shun single words and names, and so does the score. But a document is often about one.
        if let Some(at) = scored
            .iter()
            .position(|it| Some(it.1.first) == subject)
            .filter(|&at| at >= SUBJECT_RANK)
        {
            scored[at].0 = scored[SUBJECT_RANK - 1].0;
            scored[SUBJECT_RANK - 1..=at].rotate_right(1);
        }
        let mut keywords: Vec<Keyword> = Vec::new();
        let mut taken = hashbrown::HashSet::new();
        for (score, group) in scored {
            if choice.top > 0 && keywords.len() == choice.top {
                break;
            }
            let form = &tally.forms[group.first];
            let (spelling, lemma) = (tally.str(form.spelling), tally.str(form.lemma));
            if choice.filter.keeps(spelling, group, groups, tally) && is_new(lemma, &mut taken) {
                keywords.push(Keyword {
                    doc: tally
                        .documents
                        .first()
                        .map_or("", |document| tally.str(document.0))
                        .to_owned(),
                    rank: keywords.len() + 1,
                    keyword: spelling.to_owned(),
                    lemma: lemma.to_owned(),
                    count: group.count,
                    place: form.place.clone(),
                    // The logistic function makes it lie between 0 and 100.
                    score: (1e5 / (1.0 + libm::exp(-score))).round() / 1e3,
                });
            }
        }
        keywords
    }
}

/// How strongly a name or a rare word seems to be what its document is about.
fn claim_to_be_subject(traits: &Traits, group: &Group) -> f64 {
    let may_be = (traits.is_name || traits.words == 1)
        && group.mentions >= SUBJECT_MENTIONS
        && group.worth() >= 2.0;
    let boost = if traits.is_name { 2.0 } else { 0.0 };
    if may_be {
        (group.mentions as f64).min(3.0 * group.worth()) * (traits.rarity + boost)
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
