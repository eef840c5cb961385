//! Counting the phrases of a collection, whole or in parts.

use crate::extract::filter::Filter;
use bincode::Options;

use super::selection::Selection;
use super::{Term, TermOptions};
use crate::driver::{Extractor, Found};
use crate::error::{Error, Result};
use crate::extract::job::Job;
use crate::extract::phrases::{PhraseFinder, PhraseOptions};
use crate::extract::tally::{Collection, Occurrences, Tally, Wanted};
use crate::formats::{Input, Reader};
use crate::model::{Decoder, Model};
use crate::options::Source;
use crate::sentence::Sentence;

impl TermOptions {
    /// The counts of one part of a collection, as on a worker of a cluster. Only this release can read the bytes.
    pub fn count_part<'t>(
        &self,
        model: &Model,
        texts: impl IntoIterator<Item = &'t str>,
    ) -> Result<Vec<u8>> {
        let job = Job::new(model, Reader::new().for_texts(), 1);
        let tally = self.tally(
            &job,
            Input::numbered(texts),
            &Selection::new(self, 0)?.filter,
            0,
        )?;
        bincode::options()
            .serialize(&tally)
            .map_err(|error| std::io::Error::other(error).into())
    }

    /// The terms of a collection whose `parts` were [counted](TermOptions::count_part) apart. They are those of the whole.
    pub fn rank_parts(
        &self,
        model: &Model,
        parts: impl IntoIterator<Item = impl AsRef<[u8]>>,
    ) -> Result<Vec<Term>> {
        let mut tally = Tally::default();
        for part in parts {
            let bytes = part.as_ref();
            let read = bincode::options()
                .with_limit(bytes.len() as u64)
                .deserialize(bytes);
            tally.merge(read.map_err(|error| {
                Error::input("counts that `TermOptions::count_part` made", error)
            })?)?;
        }
        Ok(Selection::new(self, 0)?.ranked(
            &Collection::new(tally),
            None,
            &Job::new(model, Reader::new(), 1),
        ))
    }

    /// The collection that `against` names, if it names one.
    pub(in crate::extract) fn other_collection(
        &self,
        job: &Job,
        filter: &Filter,
    ) -> Result<Option<Collection>> {
        let mut job = job.clone();
        job.reader.settings.fields.kept.clear();
        let inputs = match &self.against {
            Some(Source::Files(paths)) => Input::paths(paths)?,
            Some(Source::Texts(texts)) => Input::numbered(texts.iter().map(String::as_str)),
            None => return Ok(None),
        };
        let tally = self.tally(&job, inputs, filter, 0)?;
        if tally.variants.is_empty() {
            return Err(Error::input("a collection to rank against", "no phrases"));
        }
        Ok(Some(Collection::new(tally)))
    }

    /// Counts the bare phrases of `inputs`, with so many `examples` of each variant.
    pub(super) fn tally(
        &self,
        job: &Job,
        inputs: Vec<Input>,
        filter: &Filter,
        examples: usize,
    ) -> Result<Tally> {
        let phrases = PhraseOptions::default()
            .bare(true)
            .long(self.long)
            .rules(self.rules.clone());
        let wanted = Wanted {
            examples,
            places: false,
        };
        let counter = |job: &Job| {
            Ok(Counter {
                finder: phrases.finder_for(job)?.with_filter(filter),
                wanted,
            })
        };
        let mut tally = Tally::default();
        job.for_each(inputs, &counter, |sentence| {
            tally.add(sentence, examples, self.by.is_some())
        })?;
        Ok(tally)
    }
}

struct Counter {
    finder: PhraseFinder,
    wanted: Wanted,
}

impl Extractor for Counter {
    type Record = Occurrences;
    type Finding = ();

    fn decoder(&mut self) -> Option<&mut Decoder> {
        Some(&mut self.finder.decoder)
    }

    fn sentence(&mut self, sentence: &mut Sentence, found: &mut Found<Self>) -> Result<()> {
        found
            .records
            .push(Occurrences::find(&mut self.finder, sentence, self.wanted)?);
        Ok(())
    }
}
