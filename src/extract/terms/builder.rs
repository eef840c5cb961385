//! The `terms` command as a library call.

use std::collections::BTreeMap;
use std::sync::Arc;

use bincode::Options;

use super::selection::Selection;
use super::term::Term;
use crate::error::{Error, Result};
use crate::extract::phrases::{PhraseFinder, Phrases};
use crate::extract::tally::{Collection, Details, IN_PROSE, Keeps, Tally, Uses, Variety};
use crate::formats::records::on_one_line;
use crate::formats::{Content, Input};
use crate::model::Model;
use crate::sentence::Sentence;

/// The settings for finding terms. See the [module's example](crate::phrases). An
/// [`Extraction`](crate::extract::Extraction) takes every option of the command.
#[derive(Clone)]
pub struct Terms {
    pub(super) phrases: Phrases,
    pub(super) selection: Selection,
    against: Option<Arc<Collection>>,
}

/// Terms from the phrases that these settings find, with their reader and their threads. They are always bare.
impl From<Phrases> for Terms {
    fn from(mut phrases: Phrases) -> Terms {
        phrases.reader.settings.content.get_or_insert(Content::Main);
        Terms {
            phrases: phrases.bare(true),
            selection: Selection {
                top: Terms::USUAL_TOP,
                ..Selection::default()
            },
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
        self.selection.top = top;
        self
    }

    /// Keeps this many sentences for each term.
    pub fn examples(mut self, examples: usize) -> Terms {
        self.selection.examples = examples;
        self
    }

    /// Reads another collection, to rank against that.
    pub fn against<'a>(self, inputs: impl IntoIterator<Item = Input<'a>>) -> Result<Terms> {
        Ok(Terms {
            against: Some(Arc::new(self.other_collection(inputs)?)),
            ..self
        })
    }

    /// Like [`against`](Terms::against), for texts in memory.
    pub fn against_texts<'t>(self, texts: impl IntoIterator<Item = &'t str>) -> Result<Terms> {
        let against = self.for_texts().against(Input::numbered(texts))?.against;
        Ok(Terms { against, ..self })
    }

    /// The terms of `inputs`, best first.
    pub fn read<'a>(&self, inputs: impl IntoIterator<Item = Input<'a>>) -> Result<Vec<Term>> {
        let examples = self.selection.examples;
        Ok(self.ranked(&Collection::new(self.tally(
            inputs,
            Details {
                examples,
                documents: examples > 0,
            },
        )?)))
    }

    /// The terms of `texts`, each of which is a document.
    pub fn texts<'t>(&self, texts: impl IntoIterator<Item = &'t str>) -> Result<Vec<Term>> {
        self.for_texts().read(Input::numbered(texts))
    }

    /// The counts of one part of a collection, as on a worker of a cluster. Only this release can read the bytes.
    pub fn count<'t>(&self, texts: impl IntoIterator<Item = &'t str>) -> Result<Vec<u8>> {
        let tally = self
            .for_texts()
            .tally(Input::numbered(texts), Details::default())?;
        bincode::options()
            .serialize(&tally)
            .map_err(|error| std::io::Error::other(error).into())
    }

    /// The terms of a collection whose `parts` were [counted](Terms::count) apart. They are those of the whole.
    pub fn merged(&self, parts: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Result<Vec<Term>> {
        let mut tally = Tally::default();
        for part in parts {
            let read = bincode::options()
                .with_limit(part.as_ref().len() as u64)
                .deserialize(part.as_ref());
            tally.merge(
                &read.map_err(|error| Error::input("counts that `Terms::count` made", error))?,
            )?;
        }
        Ok(self.ranked(&Collection::new(tally)))
    }

    /// Ranks bare phrases that were counted elsewhere, in a collection of this many tokens. A row is
    /// a spelling, its lemma, their count, and the number of documents that have that lemma in any letter case.
    pub fn counted<'r>(
        &self,
        rows: impl IntoIterator<Item = (&'r str, &'r str, usize, usize)>,
        tokens: usize,
    ) -> Result<Vec<Term>> {
        let mut tally = Tally::default();
        tally.tokens = tokens;
        let mut lemmas = BTreeMap::new();
        for (spelling, lemma, count, documents) in rows {
            tally.check_room(spelling.len() + lemma.len())?;
            let form = tally.add(
                [&on_one_line(spelling), lemma, ""],
                count,
                count as u64 * u64::from(IN_PROSE),
            );
            tally.forms[form].variety = Variety::ENDLESS;
            lemmas.insert(lemma.to_lowercase(), (form, documents));
        }
        let mut collection = Collection::new(tally);
        for (form, documents) in lemmas.into_values() {
            collection.documents[collection.groups.of_form(form)] += documents;
        }
        Ok(self.ranked(&collection))
    }

    fn for_texts(&self) -> Terms {
        Terms {
            phrases: self.phrases.clone().reader(self.phrases.reader.for_texts()),
            ..self.clone()
        }
    }

    fn ranked(&self, own: &Collection) -> Vec<Term> {
        self.selection.ranked(
            own,
            self.against.as_deref(),
            &self.phrases.model.spelling().counts,
        )
    }

    /// Reads a collection to set another against.
    pub(in crate::extract) fn other_collection<'a>(
        &self,
        inputs: impl IntoIterator<Item = Input<'a>>,
    ) -> Result<Collection> {
        let mut plain = self.clone();
        plain.phrases.reader.settings.fields.kept.clear();
        match plain.tally(inputs, Details::default())? {
            tally if tally.forms.is_empty() => {
                Err(Error::input("a collection to rank against", "no phrases"))
            }
            tally => Ok(Collection::new(tally)),
        }
    }

    pub(super) fn tally<'a>(
        &self,
        inputs: impl IntoIterator<Item = Input<'a>>,
        details: Details,
    ) -> Result<Tally> {
        let mut tally = Tally::default();
        let keeps = Keeps {
            examples: details.examples > 0,
            places: false,
        };
        let add = |finder: &mut PhraseFinder, sentence: &mut Sentence, uses: &mut Uses| {
            uses.add(finder, sentence, keeps)
        };
        self.phrases.go(
            inputs,
            true,
            add,
            |_, _| Ok(()),
            |uses| tally.take(uses, details, |_| {}),
        )?;
        Ok(tally)
    }
}

impl std::fmt::Debug for Terms {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Terms")
            .field("phrases", &self.phrases)
            .field("top", &self.selection.top)
            .finish_non_exhaustive()
    }
}
