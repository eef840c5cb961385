//! The keywords of each document.

mod ranking;
mod score;

use super::Command;
use super::filter::Filter;
use super::job::Job;
use super::phrases::{PhraseFinder, PhraseOptions};
use super::tally::{Occurrences, Tally, Wanted};
use super::terms::TermOptions;
use crate::driver::Section;
use crate::driver::{Extractor, Found};
use crate::error::Result;
use crate::formats::Input;
use crate::formats::records::{Columns, Output, record};
use crate::model::Decoder;
use crate::options::options;
use crate::options::{OptionType, Source};
use crate::sentence::Sentence;
use ranking::Ranking;
use score::Scorer;

options! {
    /// The command `keywords`.
    pub struct KeywordOptions {
        /// How many keywords to keep for each document; 0 keeps all
        top: usize = 10,
        /// Shun the phrases that many of these documents have
        against: Option<Source> => typed(OptionType::Documents) many(),
        /// Leave out these terms, one a line, in any of their spellings
        stop: Option<Source>,
        /// Keep only those of at least so many words
        min_words: usize,
        /// Keep only those of at most so many words
        max_words: usize,
    }
}

record! {
    /// A phrase that a document is about.
    pub struct Keyword {
        /// The name of its document.
        doc: String,
        /// Its place among that document's keywords, from 1.
        rank: usize,
        /// As it is first written.
        keyword: String,
        /// With its head in dictionary form.
        lemma: String => minor,
        /// How often it is a whole phrase.
        count: usize,
        /// Where its first occurrence starts, in code points, if the document is raw text.
        start: Option<usize> as Offset => minor,
        /// Where it ends.
        end: Option<usize> as Offset => minor,
        /// From 0 to 100.
        score: f64 as Score,
    }
}

impl Command for KeywordOptions {
    type Record = Keyword;
    const NAME: &str = "keywords";
    const SUMMARY: &str = "Find the keywords of each document";
    const EXAMPLES: &str = "chunkfst keywords papers/ --top 5\n\
        chunkfst keywords news.jsonl --id-field url --against news.jsonl -o keywords.csv";

    fn run(&self, job: &Job, inputs: Vec<Input>, output: &mut Output) -> Result<()> {
        let job = job.on_main_content();
        let ranking = Ranking {
            top: self.top,
            filter: Filter::new(self.stop.as_ref(), self.min_words, self.max_words)?,

            against: TermOptions::default()
                .against(self.against.clone())
                .other_collection(&job, &Filter::default())?,
        };
        let phrases = PhraseOptions::default().bare(true);

        let finder = |job: &Job| {
            Ok(KeywordFinder {
                finder: phrases.finder_for(job)?.with_filter(&ranking.filter),
                ranking: &ranking,
                tally: Tally::default(),
                scorer: Scorer::default(),
            })
        };
        job.list(inputs, &finder, Columns::all(), output)?;
        output.finish("Keywords")
    }
}

struct KeywordFinder<'r> {
    finder: PhraseFinder,
    ranking: &'r Ranking,
    /// The counts of the document so far.
    tally: Tally,
    scorer: Scorer,
}

impl Extractor for KeywordFinder<'_> {
    type Record = Keyword;
    type Finding = Occurrences;
    const HAS_PASS: bool = true;

    fn decoder(&mut self) -> Option<&mut Decoder> {
        Some(&mut self.finder.decoder)
    }

    fn sentence(&mut self, sentence: &mut Sentence, found: &mut Found<Self>) -> Result<()> {
        let wanted = Wanted {
            examples: 0,
            places: true,
        };
        found
            .findings
            .push(Occurrences::find(&mut self.finder, sentence, wanted)?);
        Ok(())
    }

    fn pass(&mut self, section: Section<Occurrences>, records: &mut Vec<Keyword>) -> Result<()> {
        for sentence in section.findings {
            self.tally.add(sentence, 0, false)?;
        }
        if section.is_last {
            let tally = std::mem::take(&mut self.tally);
            records.extend(self.ranking.keywords(
                &section.document.name,
                &tally,
                &self.finder.decoder.model().text_rules().counts,
                &mut self.scorer,
            ));
        }
        Ok(())
    }
}
