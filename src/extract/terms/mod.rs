//! The terms that a collection is about.

mod ranking;
mod report;
mod tally;
mod term;

use std::sync::Arc;

pub use report::{TermFormat, write_terms};
pub use term::Term;

use super::extractor::{Extractor, Job};
use super::option::{ExtractOption, OptionType};
use super::phrases::{LONG, Phrases, RULES};
use crate::error::{Error, Result};
use crate::formats::records::{Output, RecordFormat};
use crate::formats::{Content, Input};
use crate::model::Model;
use ranking::{Reference, rank};
use tally::{Batch, Tally};

const TOP: ExtractOption = ExtractOption::integer(
    "top",
    Terms::USUAL_TOP,
    "How many terms to keep; 0 keeps all",
);
const AGAINST: ExtractOption = ExtractOption::new(
    "against",
    OptionType::Documents,
    "Rank against these documents [default: the general use of the language]",
);

pub(super) const EXTRACTOR: Extractor = Extractor {
    examples: "chunkfst terms reports/ --top 20\nchunkfst terms 2025/ --against 2024/ --to html -o new-terms.html",
    follows_extension: false,
    ..Extractor::new(
        "terms",
        "Rank the terms that a collection of documents is about",
        &[TOP, AGAINST, LONG, RULES],
        run,
    )
};

/// How many sentences a term opens on in `html`.
const EXAMPLES: usize = 3;

fn run(job: &Job, inputs: Vec<Input>, output: &mut Output) -> Result<()> {
    let mut terms = Terms::from(Phrases::of_job(job)?).top(job.options.integer(&TOP));
    if output.format() == Some(RecordFormat::Html) {
        terms = terms.examples(EXAMPLES);
    }
    if let Some(others) = job.options.documents(&AGAINST)? {
        terms = terms.against(others)?;
    }
    report::output(&terms.read(inputs)?, output)
}

/// The settings for finding terms. See the [module's example](crate::phrases).
#[derive(Clone)]
pub struct Terms {
    phrases: Phrases,
    top: usize,
    examples: usize,
    against: Option<Arc<Tally>>,
}

/// Terms from the phrases that these settings find, with their reader and their threads. They are always bare.
impl From<Phrases> for Terms {
    fn from(mut phrases: Phrases) -> Terms {
        phrases.reader.settings.content.get_or_insert(Content::Main);
        Terms {
            phrases: phrases.bare(true),
            top: Terms::USUAL_TOP,
            examples: 0,
            against: None,
        }
    }
}

impl Terms {
    /// How many terms are kept unless [`top`](Terms::top) says otherwise.
    pub const USUAL_TOP: usize = 50;

    /// Ranks the phrases that `model` finds against the general use of its language.
    pub fn new(model: &Model) -> Terms {
        Phrases::new(model).into()
    }

    /// Keeps this many terms; 0 keeps all.
    pub fn top(mut self, top: usize) -> Terms {
        self.top = top;
        self
    }

    /// Keeps this many sentences for each term.
    pub fn examples(mut self, examples: usize) -> Terms {
        self.examples = examples;
        self
    }

    /// Reads another collection, to rank against that.
    pub fn against<'a>(self, inputs: impl IntoIterator<Item = Input<'a>>) -> Result<Terms> {
        let tally = tally(&self.phrases, inputs, 0)?;
        self.against_tally(tally)
    }

    /// Like [`against`](Terms::against), for texts in memory.
    pub fn against_texts<'t>(self, texts: impl IntoIterator<Item = &'t str>) -> Result<Terms> {
        let tally = tally(&self.for_texts(), Input::numbered(texts), 0)?;
        self.against_tally(tally)
    }

    fn against_tally(self, tally: Tally) -> Result<Terms> {
        if tally.entries.is_empty() {
            return Err(Error::input("a collection to rank against", "no phrases"));
        }
        Ok(Terms {
            against: Some(Arc::new(tally)),
            ..self
        })
    }

    /// The terms of `inputs`, best first.
    pub fn read<'a>(&self, inputs: impl IntoIterator<Item = Input<'a>>) -> Result<Vec<Term>> {
        Ok(self.ranked(&tally(&self.phrases, inputs, self.examples)?))
    }

    /// The terms of `texts`, each of which is a document.
    pub fn texts<'t>(&self, texts: impl IntoIterator<Item = &'t str>) -> Result<Vec<Term>> {
        Ok(self.ranked(&tally(
            &self.for_texts(),
            Input::numbered(texts),
            self.examples,
        )?))
    }

    /// The number of tokens in `texts`, and rows for [`counted`](Terms::counted). Those of several parts of a
    /// collection can be added up, field by field.
    #[allow(
        clippy::type_complexity,
        reason = "the rows are those that `counted` takes"
    )]
    pub fn counts<'t>(
        &self,
        texts: impl IntoIterator<Item = &'t str>,
    ) -> Result<(usize, Vec<(String, String, usize, usize)>)> {
        let tally = tally(&self.for_texts(), Input::numbered(texts), 0)?;
        let rows = tally.entries.iter().flat_map(|entry| {
            let spellings = tally.spellings(entry).enumerate();
            spellings.map(|(at, (text, lemma, count))| {
                (
                    text.to_owned(),
                    lemma.to_owned(),
                    count,
                    if at == 0 { entry.documents } else { 0 },
                )
            })
        });
        Ok((tally.words, rows.collect()))
    }

    /// Ranks bare phrases that were counted elsewhere, as on a cluster, in a collection of this many tokens. A row is
    /// a spelling, its lemma, their count, and the number of documents that have that lemma in any letter case.
    pub fn counted<'r>(
        &self,
        rows: impl IntoIterator<Item = (&'r str, &'r str, usize, usize)>,
        tokens: usize,
    ) -> Result<Vec<Term>> {
        let mut tally = Tally::default();
        tally.words = tokens;
        for (spelling, lemma, count, documents) in rows {
            let number = tally.add(
                &crate::formats::records::on_one_line(spelling),
                lemma,
                count,
            )?;
            tally.entries[number].documents = documents;
        }
        Ok(self.ranked(&tally))
    }

    fn for_texts(&self) -> Phrases {
        self.phrases.clone().reader(self.phrases.reader.for_texts())
    }

    fn ranked(&self, tally: &Tally) -> Vec<Term> {
        let language = Reference::Language(&self.phrases.model.spelling().counts);
        rank(
            tally,
            self.against
                .as_deref()
                .map_or(language, Reference::Collection),
            self.top,
        )
    }
}

fn tally<'a>(
    phrases: &Phrases,
    inputs: impl IntoIterator<Item = Input<'a>>,
    examples: usize,
) -> Result<Tally> {
    let mut tally = Tally::default();
    let take = |batch: &mut Batch| tally.take(batch, examples);
    phrases.go(
        inputs,
        true,
        |finder, sentence, batch: &mut Batch| batch.add(finder, sentence, examples > 0),
        take,
    )?;
    Ok(tally)
}

impl std::fmt::Debug for Terms {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Terms")
            .field("phrases", &self.phrases)
            .field("top", &self.top)
            .finish_non_exhaustive()
    }
}
