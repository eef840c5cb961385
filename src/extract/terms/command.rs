//! The options of `terms`.

use super::builder::Terms;
use super::report;
use super::selection::{Order, Selection};
use super::term::DETAILED;
use crate::error::{Error, Result};
use crate::extract::extractor::{Extractor, Job};
use crate::extract::filter::{Filter, MAX_WORDS, MIN_WORDS, STOP};
use crate::extract::option::{ExtractOption, OptionType};
use crate::extract::phrases::{LONG, Phrases, RULES};
use crate::extract::tally::{Collection, Details};
use crate::formats::Input;
use crate::formats::records::{Output, RecordFormat};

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
const DETAILS: ExtractOption = ExtractOption::new(
    "details",
    OptionType::Flag,
    "Add each term's mentions, variants, acronym and an example, as for a glossary",
);
const BY: ExtractOption = ExtractOption::new(
    "by",
    OptionType::Name,
    "For each value of this field of a table, the terms that set its documents apart",
);
const SORT: ExtractOption = ExtractOption::choice(
    "sort",
    &["score", "count", "documents"],
    "What to rank by [default: score]",
);
const MIN_COUNT: ExtractOption = ExtractOption::integer(
    "min-count",
    0,
    "Keep only those that are used at least so often",
);
const MIN_DOCUMENTS: ExtractOption = ExtractOption::integer(
    "min-documents",
    0,
    "Keep only those that at least so many documents have",
);

pub(in crate::extract) const EXTRACTOR: Extractor = Extractor {
    examples: "chunkfst terms reports/ --top 20\n\
        chunkfst terms manual.pdf --details --top 200 --to csv -o glossary.csv\n\
        chunkfst terms reviews.csv --by stars --top 10\n\
        chunkfst terms 2025/ --against 2024/ --to html -o new-terms.html",
    follows_extension: false,
    ..Extractor::new(
        "terms",
        "Rank the terms that a collection of documents is about",
        &[
            TOP,
            DETAILS,
            BY,
            AGAINST,
            SORT,
            STOP,
            MIN_COUNT,
            MIN_DOCUMENTS,
            MIN_WORDS,
            MAX_WORDS,
            LONG,
            RULES,
        ],
        run,
    )
};

/// How many sentences a term opens on in `html`.
const EXAMPLES: usize = 3;

fn run(job: &Job, inputs: Vec<Input>, output: &mut Output) -> Result<()> {
    let options = &job.options;
    let has_details = options.flag(&DETAILS);
    let examples = if output.format() == Some(RecordFormat::Html) {
        EXAMPLES
    } else {
        has_details.into()
    };
    if !job.reader.settings.fields.kept.is_empty() {
        return Err(
            Error::usage("records of single documents for `--keep`", "terms")
                .hint("`--by` compares the values of a field"),
        );
    }
    let mut terms = Terms::from(Phrases::of_job(job)?);
    terms.selection = Selection {
        top: options.integer(&TOP),
        examples,
        order: match options.name(&SORT) {
            Some("count") => Order::Count,
            Some("documents") => Order::Documents,
            _ => Order::Score,
        },
        min_count: options.integer(&MIN_COUNT),
        min_documents: options.integer(&MIN_DOCUMENTS),
        filter: Filter::new(options)?,
    };
    let mut left_out = Vec::from_iter(DETAILED.into_iter().filter(|_| !has_details));
    let found = match (options.name(&BY), options.documents(&AGAINST)?) {
        (Some(_), Some(_)) => return Err(Error::usage("either `--by` or `--against`", "both")),
        (Some(field), None) => {
            terms.phrases.reader = job.reader.clone().keep(field);
            let tally = terms.tally(
                inputs,
                Details {
                    examples,
                    documents: true,
                },
            )?;
            terms.selection.contrasted(&Collection::new(tally), field)?
        }
        (None, others) => {
            left_out.extend(["group", "other_documents"]);
            left_out.extend((others.is_none() || !has_details).then_some("other_count"));
            others
                .into_iter()
                .try_fold(terms, Terms::against)?
                .read(inputs)?
        }
    };
    report::output(&found, &left_out, output)
}
