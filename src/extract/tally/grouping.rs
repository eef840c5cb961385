//! Which variants are one term: those that differ in letter case, number, hyphens or spaces, and an acronym with its long form.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashMap, HashTable};

use super::key::{key_of, write_key};
use super::{IN_PROSE, SentenceCount, Tally, Variant};
use crate::span::Span;

/// The most words in a term that is looked for inside longer ones.
const LONGEST_INSIDE: usize = 5;
/// An adjective such as `multiple` belongs to a term that has it in nine occurrences of ten, and in at least so many.
const FEWEST_WITH_ADJECTIVE: usize = 3;

/// One term.
#[derive(Default)]
pub(in crate::extract) struct TermCounts {
    key: Span,
    /// Its first variant, and its latest.
    pub first: usize,
    latest: Option<usize>,
    pub count: usize,
    /// Its occurrences and those of longer phrases that hold it.
    pub mentions: usize,
    /// The sum of what its occurrences count for.
    pub weight: u64,
    sentence_count: SentenceCount,
    /// The first variant of the earliest phrase that holds it, which may be its own.
    pub first_mention: usize,
    /// The short and the long form of its acronym.
    pub acronym: Option<Box<(String, String)>>,
}

#[derive(Default)]
pub(in crate::extract) struct Grouping {
    keys: String,
    index: HashTable<(u64, u32)>,
    hasher: DefaultHashBuilder,
    /// One that was merged into another has no variants.
    pub terms: Vec<TermCounts>,
    /// By variant: its term, and the variant before it there.
    term_of: Vec<usize>,
    earlier: Vec<Option<usize>>,
    /// From each term that was merged, to the one that took its variants.
    merged: HashMap<usize, usize>,
}

impl Grouping {
    /// Groups the variants of `tally`.
    pub fn new(tally: &Tally) -> Grouping {
        let mut grouping = Grouping::default();
        grouping
            .index
            .reserve(tally.variants.len(), |known| known.0);
        for variant in &tally.variants {
            let term = grouping.number(tally.str(variant.lemma));
            grouping.term_of.push(term);
        }
        grouping.join_equal_spellings(tally);
        grouping.join_acronyms(tally);
        for (number, variant) in tally.variants.iter().enumerate() {
            let term = &mut grouping.terms[grouping.term_of[number]];
            grouping.earlier.push(term.latest.replace(number));
            if term.count == 0 {
                (term.first, term.first_mention) = (number, number);
            }
            term.count += variant.count;
            term.mentions += variant.count;
            term.weight += variant.weight;
            term.sentence_count.join(variant.sentence_count);
        }
        grouping.count_mentions(tally);
        grouping
    }

    /// The number of the term of variant `number`.
    pub fn term_of(&self, number: usize) -> usize {
        self.term_of[number]
    }

    pub fn key(&self, term: &TermCounts) -> &str {
        &self.keys[term.key.range()]
    }

    /// The variants of `term`, the latest first.
    pub fn variants<'t>(
        &self,
        term: &TermCounts,
        tally: &'t Tally,
    ) -> impl Iterator<Item = &'t Variant> + Clone {
        let numbers = std::iter::successors(term.latest, |&number| self.earlier[number]);
        numbers.map(|number| &tally.variants[number])
    }

    /// The term with this key, or with that of its singular.
    pub fn find(&self, key: &str) -> Option<usize> {
        let found = self
            .find_exactly(key)
            .or_else(|| self.find_exactly(key.strip_suffix('s').filter(|stem| stem.len() > 2)?))?;
        Some(if self.terms[found].count == 0 {
            self.merged.get(&found).copied().unwrap_or(found)
        } else {
            found
        })
    }

    fn find_exactly(&self, key: &str) -> Option<usize> {
        let hash = self.hasher.hash_one(key);
        let is_it = |&(other, number): &(u64, u32)| {
            other == hash && self.key(&self.terms[number as usize]) == key
        };
        self.index.find(hash, is_it).map(|found| found.1 as usize)
    }

    /// The number of the term of `lemma`, which is made if there is none.
    fn number(&mut self, lemma: &str) -> usize {
        let start = self.keys.len();
        write_key(lemma, &mut self.keys, |_| {});
        if let Some(known) = self.find_exactly(&self.keys[start..]) {
            self.keys.truncate(start);
            return known;
        }
        let hash = self.hasher.hash_one(&self.keys[start..]);
        self.index
            .insert_unique(hash, (hash, self.terms.len() as u32), |known| known.0);
        self.terms.push(TermCounts {
            key: Span::new(start, self.keys.len()),
            ..TermCounts::default()
        });
        self.terms.len() - 1
    }

    /// A tagger may take `Kubernetes` now for a name and now for a plural. Where a spelling has had two lemmas, it
    /// goes with the shorter if that is ever spelled out itself, and else with its own.
    fn join_equal_spellings(&mut self, tally: &Tally) {
        let is_plural =
            |variant: &Variant| tally.str(variant.lemma).len() != tally.str(variant.spelling).len();
        let mut singulars = vec![0; self.terms.len()];
        for (variant, term) in tally
            .variants
            .iter()
            .zip(&self.term_of)
            .filter(|(variant, _)| !is_plural(variant))
        {
            singulars[*term] += variant.count;
        }
        let (mut moves, mut key) = (HashMap::new(), String::new());
        for (variant, term) in tally
            .variants
            .iter()
            .zip(&self.term_of)
            .filter(|(variant, _)| is_plural(variant))
        {
            key.clear();
            write_key(tally.str(variant.spelling), &mut key, |_| {});
            match self.find_exactly(&key).filter(|&own| own != *term) {
                Some(own) if singulars[*term] == 0 => drop(moves.insert(*term, own)),
                // The name `Windows` is no plural, if it is commoner than `window`.
                Some(own) if singulars[own] <= singulars[*term] => drop(moves.insert(own, *term)),
                _ => {}
            }
        }
        for term in self.term_of.iter_mut().filter(|_| !moves.is_empty()) {
            *term = moves.get(term).copied().unwrap_or(*term);
        }
        self.merged.extend(moves);
    }

    /// Joins each acronym to the long form that most of its definitions give it.
    fn join_acronyms(&mut self, tally: &Tally) {
        // For each short form and each key of a long one: how often it is defined so, and one spelling.
        let mut by_short = BTreeMap::<&str, BTreeMap<String, (usize, &str)>>::new();
        for (short, long) in &tally.definitions {
            let ending = usize::from(short.ends_with('s') && long.ends_with('s'));
            let longs = by_short.entry(&short[..short.len() - ending]).or_default();
            longs
                .entry(key_of(&long[..long.len() - ending]))
                .or_insert((0, long))
                .0 += 1;
        }
        let mut moves = HashMap::new();
        for (short, longs) in by_short {
            let total: usize = longs.values().map(|long| long.0).sum();
            let Some((key, (_, spelled))) = longs.into_iter().find(|(_, long)| 2 * long.0 > total)
            else {
                continue;
            };
            let own = self.find_exactly(&key_of(short));
            let long = self
                .find(&key)
                .or_else(|| self.find_exactly(&(key.strip_suffix("ie")?.to_owned() + "y")));
            if let Some(term) = long.or(own) {
                self.terms[term].acronym = Some(Box::new((short.to_owned(), spelled.to_owned())));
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
        for (variant, term) in tally
            .variants
            .iter()
            .zip(&mut self.term_of)
            .filter(|_| !moves.is_empty())
        {
            let is_short = |(_, short): &&(usize, &str)| {
                matches!(
                    tally.str(variant.spelling).strip_prefix(short),
                    Some("" | "s")
                )
            };
            *term = moves.get(term).filter(is_short).map_or(*term, |to| to.0);
        }
        self.merged
            .extend(moves.into_iter().map(|(own, (term, _))| (own, term)));
    }

    /// Adds the occurrences of each term to the mentions of those that lie inside it.
    fn count_mentions(&mut self, tally: &Tally) {
        let (mut key, mut ends, mut inside) = (String::new(), Vec::new(), Vec::new());
        for number in 0..self.terms.len() {
            let TermCounts { first, count, .. } = self.terms[number];
            let Some(lemma) = tally
                .variants
                .get(first)
                .map(|variant| tally.str(variant.lemma))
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
                let term = &mut self.terms[inner];
                term.mentions += count;
                term.first_mention = term.first_mention.min(first);
            }
        }
    }

    /// The number of documents that have each term.
    pub fn documents(&self, tally: &Tally) -> Vec<usize> {
        // The last document that had it, from 1, and their number.
        let mut seen = vec![(0, 0); self.terms.len()];
        for (postings, document) in tally.postings().zip(1..) {
            for posting in postings {
                let (last, count) = &mut seen[self.term_of(posting.variant as usize)];
                *count += usize::from(std::mem::replace(last, document) != document);
            }
        }
        seen.into_iter().map(|seen| seen.1).collect()
    }

    /// The adjective that belongs to `term`, if it nearly always has one.
    pub fn adjective<'t>(&self, term: &TermCounts, tally: &'t Tally) -> Option<&'t str> {
        let adjective = self
            .variants(term, tally)
            .max_by_key(|variant| variant.count)
            .map(|variant| tally.str(variant.adjective))?;
        let with_it = self
            .variants(term, tally)
            .filter(|variant| tally.str(variant.adjective).eq_ignore_ascii_case(adjective));
        let count: usize = with_it.map(|variant| variant.count).sum();
        (!adjective.is_empty() && count >= FEWEST_WITH_ADJECTIVE && 10 * count >= 9 * term.count)
            .then_some(adjective)
    }

    /// Whether most occurrences of `term` keep a capital in their lemma.
    pub fn is_name(&self, term: &TermCounts, tally: &Tally) -> bool {
        2 * self
            .variants(term, tally)
            .filter(|variant| variant.is_name)
            .map(|variant| variant.count)
            .sum::<usize>()
            > term.count
    }
}

impl TermCounts {
    /// About how many different sentences have it.
    pub fn sentences(&self) -> f64 {
        self.sentence_count.estimate()
    }

    /// Its occurrences, each counted for what it is worth.
    pub fn worth(&self) -> f64 {
        self.weight as f64 / f64::from(IN_PROSE)
    }
}
