//! Running an extractor whose records each come from one sentence.

use super::distinct::Distinct;
use super::extractor::Job;
use crate::error::Result;
use crate::formats::records::{Batch, Layout, Output, Record, Value};
use crate::formats::{Input, Reader};
use crate::model::Decoder;
use crate::pipeline::{Run, Worker};
use crate::sentence::Sentence;

/// What one thread finds records with.
pub(super) trait Finder {
    /// Its first field is `doc`.
    type Record: Record + Send;

    /// Adds the records of `sentence`, which has tokens, to `found`.
    fn find(&mut self, sentence: &mut Sentence, found: &mut Vec<Self::Record>) -> Result<()>;

    fn decoder(&mut self) -> Option<&mut Decoder<'static>> {
        None
    }
}

/// Writes the records of `inputs` as they come.
pub(super) fn list<F: Finder>(
    job: &Job,
    finder: impl Fn() -> F + Sync,
    mut inputs: Vec<Input>,
    layout: Layout<F::Record>,
    output: &mut Output,
) -> Result<()> {
    let layout = job.reader.layout(&mut inputs, layout).start(output)?;
    let add = |found: &mut Vec<F::Record>, sentence: &Sentence, batch: &mut Batch| {
        for record in found.drain(..) {
            layout.add(&record, sentence.origin.about.as_deref(), batch);
        }
    };
    go(job, finder, inputs, add, |batch| output.take(batch))
}

/// Counts the records of `inputs` by the fields of `layout`. `settle` sees each record first, in order.
pub(super) fn count<F: Finder>(
    job: &Job,
    finder: impl Fn() -> F + Sync,
    inputs: Vec<Input>,
    layout: Layout<F::Record>,
    mut settle: impl FnMut(&mut F::Record) + Send,
) -> Result<Distinct> {
    let mut distinct = Distinct::new(layout.fields().to_vec());
    let add =
        |found: &mut Vec<F::Record>, _: &Sentence, all: &mut Vec<F::Record>| all.append(found);
    go(job, finder, inputs, add, |all| {
        for mut record in all.drain(..) {
            settle(&mut record);
            let Value::Text(document) = (F::Record::COLUMNS[0].get)(&record) else {
                continue;
            };
            distinct.add(document, layout.values(&record));
        }
        Ok(())
    })?;
    Ok(distinct)
}

/// Gives the records of each sentence to `add`, and what that makes of a block to `take`.
fn go<F: Finder, O: Default + Send>(
    job: &Job,
    finder: impl Fn() -> F + Sync,
    inputs: Vec<Input>,
    add: impl Fn(&mut Vec<F::Record>, &Sentence, &mut O) + Sync,
    take: impl FnMut(&mut O) -> Result<()> + Send,
) -> Result<()> {
    let decodes = finder().decoder().is_some();
    let mut reader: Reader = job
        .reader
        .clone()
        .language(job.model.spelling(), decodes && job.model.has_language());
    reader.settings.skip_chunks = true;
    let run = Run {
        reader: &reader,
        model: decodes.then_some(&job.model),
        threads: job.threads,
        numbered: true,
    };
    run.go(
        inputs,
        || Finding {
            finder: finder(),
            found: Vec::new(),
            add: &add,
        },
        take,
    )
}

type Add<'a, R, O> = &'a (dyn Fn(&mut Vec<R>, &Sentence, &mut O) + Sync);

struct Finding<'a, F: Finder, O> {
    finder: F,
    found: Vec<F::Record>,
    add: Add<'a, F::Record, O>,
}

impl<F: Finder, O: Default + Send> Worker for Finding<'_, F, O> {
    type Out = O;

    fn add(&mut self, sentence: &mut Sentence, out: &mut O) -> Result<()> {
        if !sentence.is_empty() {
            self.finder.find(sentence, &mut self.found)?;
            (self.add)(&mut self.found, sentence, out);
        }
        Ok(())
    }

    fn decoder(&mut self) -> Option<&mut Decoder<'static>> {
        self.finder.decoder()
    }
}
