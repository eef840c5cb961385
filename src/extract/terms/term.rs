//! The record of a term, and the one form in which it is shown.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::extract::tally::{Form, Group, Groups, Tally};
use crate::formats::records::FieldType::{Integer, Score, Text};
use crate::formats::records::{Column, Record};

/// How many spellings `variants` lists.
const VARIANTS: usize = 12;

/// A term of a collection: the bare phrases that differ only in letter case, number, hyphens or spaces, and any
/// acronym that the collection defines for them.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Term {
    /// Its usual spelling, in the singular unless that is rare, and with capitals only where it is a name.
    pub term: String,
    /// The lemma of that spelling.
    pub lemma: String,
    /// How often it is a whole phrase.
    pub count: usize,
    /// How many documents have it as one.
    pub documents: usize,
    /// How much it is a term here. Scores compare only within one list.
    pub score: f64,
    /// Its first few sentences, each with the bytes of the term in it, if [examples](super::Terms::examples) were asked for.
    pub examples: Vec<(String, Range<usize>)>,
    /// How often it occurs, inside longer phrases too.
    pub mentions: usize,
    /// Its spellings, most frequent first and with `; ` between them, if it has several.
    pub variants: String,
    /// Its acronym, if the collection defines one.
    pub acronym: Option<String>,
    /// The first example on one line, and the document of each.
    pub(super) example: Option<String>,
    pub(super) example_docs: Vec<String>,
    pub(super) group: String,
    pub(super) other_count: usize,
    pub(super) other_documents: usize,
}

/// The fields that `--details` adds.
pub(super) const DETAILED: [&str; 5] =
    ["mentions", "variants", "acronym", "example", "example_doc"];

impl Record for Term {
    const COLUMNS: &[Column<Term>] = &[
        Column::new("group", Text, |it| (&it.group).into()),
        Column::new("term", Text, |it| (&it.term).into()),
        Column::new("lemma", Text, |it: &Term| (&it.lemma).into()).minor(),
        Column::new("count", Integer, |it| it.count.into()),
        Column::new("documents", Integer, |it| it.documents.into()),
        Column::new("score", Score, |it| it.score.into()),
        Column::new("mentions", Integer, |it| it.mentions.into()),
        Column::new("variants", Text, |it| (&it.variants).into()),
        Column::new("acronym", Text, |it| it.acronym.as_ref().into()),
        Column::new("example", Text, |it| it.example.as_ref().into()),
        Column::new("example_doc", Text, |it| it.example_docs.first().into()),
        Column::new("other_count", Integer, |it| it.other_count.into()),
        Column::new("other_documents", Integer, |it| it.other_documents.into()),
    ];
}

/// One way to write a term, in any letter case.
#[derive(Default)]
struct Variant<'t> {
    count: usize,
    /// The count of each spelling with its lemma.
    forms: BTreeMap<(&'t str, &'t str), usize>,
}

impl<'t> Variant<'t> {
    /// Its spelling and its lemma. Capitals that a heading or a sentence's start gave it are taken off.
    fn shown(&self, is_name: bool) -> (String, &'t str) {
        let has_capital = |text: &str| text.contains(char::is_uppercase);
        let best = self
            .forms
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

    fn is_singular(&self) -> bool {
        self.forms
            .keys()
            .any(|(spelling, lemma)| spelling.to_lowercase() == lemma.to_lowercase())
    }
}

impl Term {
    /// The term that `group` is, with so many `examples`. Its documents and its score are left to the caller.
    pub(super) fn of(group: &Group, groups: &Groups, tally: &Tally, examples: usize) -> Term {
        let mut by_letters = BTreeMap::<String, Variant>::new();
        for form in groups.forms(group, tally) {
            let (spelling, lemma) = (tally.str(form.spelling), tally.str(form.lemma));
            let variant = by_letters.entry(spelling.to_lowercase()).or_default();
            variant.count += form.count;
            *variant.forms.entry((spelling, lemma)).or_default() += form.count;
        }
        let mut variants = Vec::from_iter(by_letters.values());
        variants.sort_by_key(|variant| std::cmp::Reverse(variant.count));
        let (acronym, long) = group
            .acronym
            .map(|(short, long)| (tally.str(short), tally.str(long)))
            .unzip();
        let is_short = |variant: &Variant| {
            variant
                .forms
                .keys()
                .any(|form| acronym.is_some_and(|short| form.0.contains(short)))
        };
        let is_name = match acronym {
            Some(_) => variants
                .iter()
                .filter(|it| !is_short(it))
                .flat_map(|it| it.forms.keys())
                .all(|form| form.1.contains(char::is_uppercase)),
            None => groups.is_name(group, tally),
        };
        // The singular stands for a term unless the plural is four times as frequent.
        let merit = |variant: &&&Variant| {
            (
                !is_short(variant),
                variant.count * if variant.is_singular() { 4 } else { 1 },
            )
        };
        let usual = variants.iter().rev().max_by_key(merit);
        let (term, lemma) = usual.map(|usual| usual.shown(is_name)).unwrap_or_default();
        let mut spellings = Vec::from_iter(
            variants
                .iter()
                .take(VARIANTS)
                .map(|it| it.shown(is_name || is_short(it)).0),
        );
        spellings.extend(
            long.filter(|_| variants.iter().all(|variant| is_short(variant)))
                .map(str::to_owned),
        );
        let lead = groups
            .lead(group, tally)
            .map(|lead| lead.to_lowercase() + " ")
            .unwrap_or_default();
        let mut term = Term {
            term: lead.clone() + &term,
            lemma: lead.clone() + lemma,
            count: group.count,
            mentions: group.mentions,
            variants: if spellings.len() > 1 {
                lead.clone() + &spellings.join(&format!("; {lead}"))
            } else {
                String::new()
            },
            acronym: acronym.map(str::to_owned),
            ..Term::default()
        };
        term.add_examples(groups.forms(group, tally), tally, examples);
        term
    }

    /// Takes the earliest examples, those in prose first.
    fn add_examples<'t>(
        &mut self,
        forms: impl Iterator<Item = &'t Form>,
        tally: &'t Tally,
        most: usize,
    ) {
        let mut all = Vec::from_iter(forms.flat_map(|form| tally.examples(form)));
        all.sort_by_key(|example| (!example.is_prose, example.text.start, example.term.start));
        for example in all {
            let text = tally.str(example.text);
            if self.examples.len() < most && self.examples.iter().all(|other| other.0 != text) {
                self.examples.push((text.to_owned(), example.term.range()));
                self.example_docs.extend(
                    tally
                        .documents
                        .get(example.document)
                        .map(|it| tally.str(it.0).to_owned()),
                );
            }
        }
        self.example = self
            .examples
            .first()
            .map(|first| crate::formats::records::on_one_line(&first.0).into_owned());
    }
}
