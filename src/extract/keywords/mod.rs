//! The keywords of each document.

mod ranking;
mod score;

use super::extractor::{Extractor, Job};
use super::filter::{Filter, MAX_WORDS, MIN_WORDS, STOP};
use super::option::{ExtractOption, OptionType};
use super::phrases::{PhraseFinder, Phrases};
use super::tally::{Details, Keeps, Tally, Uses};
use super::terms::Terms;
use crate::error::Result;
use crate::formats::records::{Batch, Layout, Output};
use crate::formats::{Content, Input};
use crate::sentence::Sentence;
use ranking::{Choice, Keyword, Ranker};

const TOP: ExtractOption = ExtractOption::integer(
    "top",
    10,
    "How many keywords to keep for each document; 0 keeps all",
);
const AGAINST: ExtractOption = ExtractOption::new(
    "against",
    OptionType::Documents,
    "Shun the phrases that many of these documents have",
);

pub(super) const EXTRACTOR: Extractor = Extractor {
    examples: "chunkfst keywords papers/ --top 5\nchunkfst keywords news.jsonl --id-field url --against news.jsonl -o keywords.csv",
    ..Extractor::new(
        "keywords",
        "Find the keywords of each document",
        &[TOP, AGAINST, STOP, MIN_WORDS, MAX_WORDS],
        run,
    )
};

/// The document that is being counted, and the keywords of those before it.
#[derive(Default)]
struct Reading {
    tally: Tally,
    ranker: Ranker,
    batch: Batch,
}

impl Reading {
    /// Counts `uses`, and ranks each document that ends among them. With `ends`, the last one does too.
    fn take(
        &mut self,
        uses: &mut Uses,
        ends: bool,
        choice: &Choice,
        layout: &Layout<Keyword>,
    ) -> Result<()> {
        let mut finish = |tally: &mut Tally| {
            let about = tally
                .documents
                .first()
                .and_then(|document| document.1.as_deref());
            for keyword in self.ranker.keywords(tally, choice) {
                layout.add(&keyword, about, &mut self.batch);
            }
            tally.clear();
        };
        self.tally.take(
            uses,
            Details {
                examples: 0,
                documents: true,
            },
            &mut finish,
        )?;
        if ends {
            finish(&mut self.tally);
        }
        Ok(())
    }
}

/// What one thread makes of a block. It ranks whole documents itself, and leaves the uses of a part of one.
#[derive(Default)]
struct Ranked {
    uses: Uses,
    is_whole: bool,
    reading: Reading,
}

fn run(job: &Job, mut inputs: Vec<Input>, output: &mut Output) -> Result<()> {
    let mut phrases = Phrases::of_job(job)?.bare(true);
    phrases.reader.settings.content.get_or_insert(Content::Main);
    let others = job.options.documents(&AGAINST)?;
    let choice = Choice {
        top: job.options.integer(&TOP),
        filter: Filter::new(&job.options)?,
        language: &job.model.spelling().counts,
        against: others
            .map(|others| Terms::from(phrases.clone()).other_collection(others))
            .transpose()?,
    };
    let layout = job
        .reader
        .layout::<Keyword>(&mut inputs, Layout::new(&[]))
        .start(output)?;
    let keeps = Keeps {
        examples: false,
        places: true,
    };
    let add = |finder: &mut PhraseFinder, sentence: &mut Sentence, out: &mut Ranked| {
        out.uses.add(finder, sentence, keeps)
    };
    let finish = |out: &mut Ranked, is_whole: bool| {
        out.is_whole = is_whole;
        if is_whole {
            out.reading.take(&mut out.uses, true, &choice, &layout)
        } else {
            Ok(())
        }
    };
    // A document that runs over several blocks is put together here.
    let mut long = Reading::default();
    phrases.go(inputs, true, add, finish, |out| {
        long.take(&mut out.uses, out.is_whole, &choice, &layout)?;
        output.take(&mut long.batch)?;
        output.take(&mut out.reading.batch)
    })?;
    long.take(&mut Uses::default(), true, &choice, &layout)?;
    output.take(&mut long.batch)?;
    output.finish("Keywords")
}
