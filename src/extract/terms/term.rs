//! The record of a term, and the one form in which it is shown.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::extract::tally::{Grouping, Tally, TermCounts, Variant};
use crate::formats::records::record;
use crate::text::on_one_line;

/// How many spellings `variants` lists.
const VARIANTS: usize = 12;

record! {
    /// A term of a collection: the bare phrases that differ only in letter case, number, hyphens or spaces, and any
    /// acronym that the collection defines for them.
    pub struct Term {
        /// The value of the field that documents were grouped by.
        group: String,
        /// Its usual spelling, in the singular unless that is rare, and with capitals only where it is a name.
        term: String,
        /// The lemma of that spelling.
        lemma: String => minor,
        /// How often it is a whole phrase.
        count: usize,
        /// How many documents have it as one.
        documents: usize,
        /// How much it is a term here. Scores compare only within one list.
        score: f64 as Score,
        /// How often it occurs, inside longer phrases too.
        mentions: usize,
        /// Its spellings, most frequent first and with `; ` between them, if it has several.
        variants: String,
        /// Its acronym, if the collection defines one.
        acronym: Option<String>,
        /// A sentence that has it.
        example: Option<String>,
        /// The document of that sentence.
        example_doc: Option<String>,
        /// How often it occurs in the other collection, or in the other groups.
        other_count: usize,
        /// How many documents of the other groups have it.
        other_documents: usize,
    }
    other fields {
        /// Its first few sentences, each with the bytes of the term in it and the name of its document.
        pub(super) examples: Vec<(String, Range<usize>, String)>,
    }
}

/// One way to write a term, in any letter case.
#[derive(Default)]
struct Spelling<'t> {
    count: usize,
    /// The count of each spelling with its lemma.
    variants: BTreeMap<(&'t str, &'t str), usize>,
}

impl<'t> Spelling<'t> {
    /// Its spelling and its lemma. Capitals that a heading or a sentence's start gave it are taken off.
    fn shown(&self, is_name: bool) -> (String, &'t str) {
        let has_capital = |text: &str| text.contains(char::is_uppercase);
        let best = self
            .variants
            .iter()
            .max_by_key(|&(&(_, lemma), &count)| (has_capital(lemma) == is_name, count));
        let (spelling, lemma) = best.map_or(("", ""), |best| *best.0);
        let mut letters = spelling.chars();
        let shown = match letters.next() {
            _ if !has_capital(lemma) => spelling.to_lowercase(),
            Some(first) if lemma.starts_with(char::is_lowercase) => {
                first.to_lowercase().chain(letters).collect()
            }
            _ => spelling.to_owned(),
        };
        (shown, lemma)
    }

    /// How many of its words differ from their lemmas, at the least.
    fn inflected_words(&self) -> usize {
        let differences = |(spelling, lemma): &(&str, &str)| {
            let (spelling, lemma) = (spelling.to_lowercase(), lemma.to_lowercase());
            spelling
                .split(' ')
                .zip(lemma.split(' '))
                .filter(|(word, lemma)| word != lemma)
                .count()
                .max((spelling != lemma).into())
        };
        self.variants.keys().map(differences).min().unwrap_or(0)
    }
}

impl Term {
    /// The term that has these `counts`. Its documents, its score and its examples are left to the caller.
    pub(super) fn of(counts: &TermCounts, grouping: &Grouping, tally: &Tally) -> Term {
        let all = spellings(grouping.variants(counts, tally), tally);
        let (acronym, long) = counts
            .acronym
            .as_deref()
            .map(|(short, long)| (short.as_str(), long))
            .unzip();
        let is_short = |way: &Spelling| {
            acronym
                .is_some_and(|short| way.variants.keys().any(|variant| variant.0.contains(short)))
        };
        let is_name = match acronym {
            Some(_) => {
                let mut long_variants = all
                    .iter()
                    .filter(|way| !is_short(way))
                    .flat_map(|way| way.variants.keys());
                long_variants.all(|(_, lemma)| lemma.contains(char::is_uppercase))
            }
            None => grouping.is_name(counts, tally),
        };
        // The singular stands for a term unless the plural is four times as frequent.
        let fewest = all.iter().map(Spelling::inflected_words).min();
        let usual = all.iter().rev().max_by_key(|way| {
            (
                !is_short(way),
                way.count
                    * if Some(way.inflected_words()) == fewest {
                        4
                    } else {
                        1
                    },
            )
        });
        let (term, lemma) = usual.map(|usual| usual.shown(is_name)).unwrap_or_default();
        let mut shown = Vec::from_iter(
            all.iter()
                .take(VARIANTS)
                .map(|way| way.shown(is_name || is_short(way)).0),
        );
        shown.extend(long.filter(|_| all.iter().all(is_short)).cloned());
        let adjective = grouping
            .adjective(counts, tally)
            .map_or_else(String::new, |word| word.to_lowercase() + " ");
        Term {
            term: format!("{adjective}{term}"),
            lemma: format!("{adjective}{lemma}"),
            count: counts.count,
            mentions: counts.mentions,
            variants: if shown.len() > 1 {
                adjective.clone() + &shown.join(&format!("; {adjective}"))
            } else {
                String::new()
            },
            acronym: acronym.map(str::to_owned),
            ..Term::default()
        }
    }

    /// Takes the earliest examples of `variants`, those in prose first, from the documents of `group` if one is named.
    pub(super) fn add_examples<'t>(
        &mut self,
        variants: impl Iterator<Item = &'t Variant>,
        group: Option<&str>,
        most: usize,
    ) {
        let mut all = Vec::from_iter(variants.flat_map(|variant| &variant.examples));
        all.retain(|example| group.is_none() || example.document.kept_text(0) == group);
        all.sort_by_key(|example| (!example.is_prose, example.position, example.term.start));
        for example in all {
            if self.examples.len() < most
                && self.examples.iter().all(|other| *other.0 != *example.text)
            {
                self.examples.push((
                    example.text.to_string(),
                    example.term.clone(),
                    example.document.name.clone(),
                ));
            }
        }
        if let Some((text, _, document)) = self.examples.first() {
            self.example = Some(on_one_line(text).into_owned());
            self.example_doc = Some(document.clone());
        }
    }
}

/// The ways in which `variants` are written, most frequent first.
fn spellings<'t>(
    variants: impl Iterator<Item = &'t Variant>,
    tally: &'t Tally,
) -> Vec<Spelling<'t>> {
    let mut by_letters = BTreeMap::<String, Spelling>::new();
    for variant in variants {
        let (spelling, lemma) = (tally.str(variant.spelling), tally.str(variant.lemma));
        let way = by_letters.entry(spelling.to_lowercase()).or_default();
        way.count += variant.count;
        *way.variants.entry((spelling, lemma)).or_default() += variant.count;
    }
    let mut all = Vec::from_iter(by_letters.into_values());
    all.sort_by_key(|way| std::cmp::Reverse(way.count));
    all
}
