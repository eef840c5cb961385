//! Which forms are one term: those that differ in letter case, number, hyphens or spaces, and an acronym with its long form.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashMap, HashTable};

use super::key::{key_of, write_key};
use super::{Form, IN_PROSE, Tally, Variety};
use crate::span::Span;

/// The most words in a term that is looked for inside longer ones.
const LONGEST_INSIDE: usize = 5;
/// An adjective such as `multiple` belongs to a term that has it in nine uses of ten, and in at least so many.
const FEWEST_WITH_LEAD: usize = 3;

/// One term.
#[derive(Default)]
pub(in crate::extract) struct Group {
    key: Span,
    /// Its first form, and one more than its latest.
    pub first: usize,
    last: usize,
    pub count: usize,
    /// Its uses and those of longer phrases that hold it.
    pub mentions: usize,
    /// The sum of what its uses count for.
    pub weight: u64,
    pub variety: Variety,
    /// The first form of the earliest phrase that holds it, which may be its own.
    pub first_mention: usize,
    /// The short and the long form of its acronym, in the tally.
    pub acronym: Option<(Span, Span)>,
}

#[derive(Default)]
pub(in crate::extract) struct Groups {
    keys: String,
    index: HashTable<(u64, u32)>,
    hasher: DefaultHashBuilder,
    /// One that was merged into another has no forms.
    pub all: Vec<Group>,
    /// By form: its group, and one more than the form before it in that.
    links: Vec<(usize, usize)>,
    /// From each group that was merged, to the one that took its forms.
    merged: HashMap<usize, usize>,
}

impl Groups {
    /// Groups the forms of `tally`, in place of any before.
    pub fn fill(&mut self, tally: &Tally) {
        self.keys.clear();
        self.index.clear();
        self.all.clear();
        self.links.clear();
        self.merged.clear();
        for form in &tally.forms {
            let group = self.number(tally.str(form.lemma));
            self.links.push((group, 0));
        }
        self.join_equal_spellings(tally);
        self.join_acronyms(tally);
        for (number, form) in tally.forms.iter().enumerate() {
            let group = &mut self.all[self.links[number].0];
            self.links[number].1 = std::mem::replace(&mut group.last, number + 1);
            if group.count == 0 {
                (group.first, group.first_mention) = (number, number);
            }
            group.count += form.count;
            group.mentions += form.count;
            group.weight += form.weight;
            group.variety.join(form.variety);
        }
        self.count_mentions(tally);
    }

    /// The number of the group of form `number`.
    pub fn of_form(&self, number: usize) -> usize {
        self.links[number].0
    }

    pub fn key(&self, group: &Group) -> &str {
        &self.keys[group.key.range()]
    }

    /// The forms of `group`, the latest first.
    pub fn forms<'t>(
        &self,
        group: &Group,
        tally: &'t Tally,
    ) -> impl Iterator<Item = &'t Form> + Clone {
        let numbers = std::iter::successors(group.last.checked_sub(1), |&number| {
            self.links[number].1.checked_sub(1)
        });
        numbers.map(|number| &tally.forms[number])
    }

    /// The group with this key, or with that of its singular.
    pub fn find(&self, key: &str) -> Option<usize> {
        let found = self
            .find_exactly(key)
            .or_else(|| self.find_exactly(key.strip_suffix('s').filter(|stem| stem.len() > 2)?))?;
        Some(if self.all[found].count == 0 {
            self.merged.get(&found).copied().unwrap_or(found)
        } else {
            found
        })
    }

    fn find_exactly(&self, key: &str) -> Option<usize> {
        let hash = self.hasher.hash_one(key);
        let is_it = |&(other, number): &(u64, u32)| {
            other == hash && self.key(&self.all[number as usize]) == key
        };
        self.index.find(hash, is_it).map(|found| found.1 as usize)
    }

    /// The number of the group of `lemma`, which is made if there is none.
    fn number(&mut self, lemma: &str) -> usize {
        let start = self.keys.len();
        write_key(lemma, &mut self.keys, |_| {});
        if let Some(known) = self.find_exactly(&self.keys[start..]) {
            self.keys.truncate(start);
            return known;
        }
        let hash = self.hasher.hash_one(&self.keys[start..]);
        self.index
            .insert_unique(hash, (hash, self.all.len() as u32), |known| known.0);
        self.all.push(Group {
            key: Span::new(start, self.keys.len()),
            ..Group::default()
        });
        self.all.len() - 1
    }

    /// A tagger may take `Kubernetes` now for a name and now for a plural. Where a spelling has had two lemmas, it
    /// goes with the shorter if that is ever spelled out itself, and else with its own.
    fn join_equal_spellings(&mut self, tally: &Tally) {
        let is_plural = |form: &Form| tally.str(form.lemma).len() != tally.str(form.spelling).len();
        let mut singulars = vec![0; self.all.len()];
        for (form, link) in tally
            .forms
            .iter()
            .zip(&self.links)
            .filter(|(form, _)| !is_plural(form))
        {
            singulars[link.0] += form.count;
        }
        let (mut moves, mut key) = (HashMap::new(), String::new());
        for (form, link) in tally
            .forms
            .iter()
            .zip(&self.links)
            .filter(|(form, _)| is_plural(form))
        {
            key.clear();
            write_key(tally.str(form.spelling), &mut key, |_| {});
            match self.find_exactly(&key).filter(|&own| own != link.0) {
                Some(own) if singulars[link.0] == 0 => drop(moves.insert(link.0, own)),
                // The name `Windows` is no plural, if it is commoner than `window`.
                Some(own) if singulars[own] <= singulars[link.0] => drop(moves.insert(own, link.0)),
                _ => {}
            }
        }
        for link in self.links.iter_mut().filter(|_| !moves.is_empty()) {
            link.0 = moves.get(&link.0).copied().unwrap_or(link.0);
        }
        self.merged.extend(moves);
    }

    /// Joins each acronym to the long form that most of its definitions give it.
    fn join_acronyms(&mut self, tally: &Tally) {
        let mut by_short = BTreeMap::<&str, BTreeMap<String, (usize, (Span, Span))>>::new();
        for &(short, long) in &tally.definitions {
            let is_plural = tally.str(short).ends_with('s') && tally.str(long).ends_with('s');
            let singular = |form: Span| Span {
                end: form.end - u32::from(is_plural),
                ..form
            };
            let longs = by_short.entry(tally.str(singular(short))).or_default();
            longs
                .entry(key_of(tally.str(singular(long))))
                .or_insert((0, (singular(short), long)))
                .0 += 1;
        }
        let mut moves = HashMap::new();
        for (short, longs) in by_short {
            let total: usize = longs.values().map(|long| long.0).sum();
            let Some((key, (_, forms))) = longs.into_iter().find(|(_, long)| 2 * long.0 > total)
            else {
                continue;
            };
            let own = self.find_exactly(&key_of(short));
            let long = self
                .find(&key)
                .or_else(|| self.find_exactly(&(key.strip_suffix("ie")?.to_owned() + "y")));
            if let Some(term) = long.or(own) {
                self.all[term].acronym = Some(forms);
                let plural = self.find_exactly(&(key_of(short) + "s"));
                moves.extend(
                    [own, plural]
                        .into_iter()
                        .flatten()
                        .map(|own| (own, (term, short))),
                );
            }
        }
        // `CAT` is catalase, but `cat` is not.
        for (form, link) in tally
            .forms
            .iter()
            .zip(&mut self.links)
            .filter(|_| !moves.is_empty())
        {
            let is_short = |(_, short): &&(usize, &str)| {
                matches!(tally.str(form.spelling).strip_prefix(short), Some("" | "s"))
            };
            link.0 = moves
                .get(&link.0)
                .filter(is_short)
                .map_or(link.0, |to| to.0);
        }
        self.merged
            .extend(moves.into_iter().map(|(own, (term, _))| (own, term)));
    }

    /// Adds the uses of each term to the mentions of those that lie inside it.
    fn count_mentions(&mut self, tally: &Tally) {
        let (mut key, mut ends, mut inside) = (String::new(), Vec::new(), Vec::new());
        for number in 0..self.all.len() {
            let Group { first, count, .. } = self.all[number];
            let Some(lemma) = tally
                .forms
                .get(first)
                .map(|form| tally.str(form.lemma))
                .filter(|it| count > 0 && it.contains(' '))
            else {
                continue;
            };
            key.clear();
            ends.clear();
            ends.push(0);
            write_key(lemma, &mut key, |end| ends.push(end));
            inside.clear();
            for (at, &start) in ends.iter().enumerate() {
                let parts = ends[at + 1..]
                    .iter()
                    .take(LONGEST_INSIDE)
                    .map(|&end| &key[start..end]);
                inside.extend(
                    parts
                        .filter(|part| part.len() < key.len())
                        .filter_map(|part| self.find(part.strip_suffix("'s").unwrap_or(part))),
                );
            }
            inside.sort_unstable();
            inside.dedup();
            for &inner in inside.iter().filter(|&&inner| inner != number) {
                let group = &mut self.all[inner];
                group.mentions += count;
                group.first_mention = group.first_mention.min(first);
            }
        }
    }

    /// The number of documents that have each group.
    pub fn documents(&self, tally: &Tally) -> Vec<usize> {
        // The last document that had it, from 1, and their number.
        let mut seen = vec![(0, 0); self.all.len()];
        for (postings, document) in tally.postings().zip(1..) {
            for posting in postings {
                let (last, count) = &mut seen[self.of_form(posting.form as usize)];
                *count += usize::from(std::mem::replace(last, document) != document);
            }
        }
        seen.into_iter().map(|seen| seen.1).collect()
    }

    /// The adjective that belongs to `group`, if it nearly always has one.
    pub fn lead<'t>(&self, group: &Group, tally: &'t Tally) -> Option<&'t str> {
        let lead = self
            .forms(group, tally)
            .max_by_key(|form| form.count)
            .map(|form| tally.str(form.lead))?;
        let with_it = self
            .forms(group, tally)
            .filter(|form| tally.str(form.lead).eq_ignore_ascii_case(lead));
        let count: usize = with_it.map(|form| form.count).sum();
        (!lead.is_empty() && count >= FEWEST_WITH_LEAD && 10 * count >= 9 * group.count)
            .then_some(lead)
    }

    /// Whether most uses of `group` keep a capital in their lemma.
    pub fn is_name(&self, group: &Group, tally: &Tally) -> bool {
        let is_name = |form: &&Form| tally.str(form.lemma).contains(char::is_uppercase);
        2 * self
            .forms(group, tally)
            .filter(is_name)
            .map(|form| form.count)
            .sum::<usize>()
            > group.count
    }
}

impl Group {
    /// Its uses, each counted for what it is worth.
    pub fn worth(&self) -> f64 {
        self.weight as f64 / f64::from(IN_PROSE)
    }
}
