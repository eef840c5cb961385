//! Dates, sums and contact details as values that can be added, sorted and compared.
//!
//! A grammar finds them, and writes their parts as fields such as `day=4 month=3` (after Ebden and Sproat, "The Kestrel TTS
//! Text Normalization System"). Only the arithmetic, the check digits and the calendar are code.

mod calendar;
mod codes;
mod fields;
mod numbers;
mod usage;

use std::sync::LazyLock;

use jiff::civil::Date;

use super::Command;
use super::job::Job;
use crate::driver::{Extractor, Found, Section};
use crate::error::{Error, Result, quote};
use crate::formats::Input;
use crate::formats::records::{Columns, Output, record};
use crate::layers::Layer;
use crate::model::{Decoder, Model};
use crate::options::{OptionType, options};
use crate::rewrite::{Match, Rules, Scanner};
use crate::sentence::{Sentence, ends};
use calendar::{Calendar, Mention};
use fields::Fields;

/// What a definition of this name matches is no value, and keeps any other from being found there.
const NONE: &str = "NONE";

crate::named::named_enum! {
    /// How to read a date such as `03/04/2025`.
    DateOrder {
        /// It is in April.
        DayFirst = "day-first",
        /// It is in March.
        MonthFirst = "month-first",
    }
}

options! {
    /// The command `values`.
    pub struct ValueOptions {
        /// Keep only these labels, as in DATE,MONEY
        only: Vec<String> => typed(OptionType::Names),
        /// Your own rules, as text or as a compiled model [default: grammars/english.values]
        rules: Option<Rules>,
        /// When the documents were written, as in 2025-03-04 [default: a message's header, or a dateline]
        date: Option<String> => shown_as("DATE"),
        /// The field of a table that says when each document was written
        date_field: Option<String>,
        /// How to read 03/04/2025 [default: as the document's other dates show]
        date_order: Option<DateOrder> => shown_as("ORDER"),
    }
}

record! {
    /// A date, an amount or a contact detail.
    pub struct ValueMention {
        /// The name of its document.
        doc: String,
        /// The index of its sentence there.
        sentence: usize => minor,
        /// As it is written.
        text: String,
        /// Such as `DATE` or `MONEY`.
        label: String,
        /// Its normal form, unless that would be a guess.
        value: Option<String>,
        /// An amount as a number.
        number: Option<f64> => minor,
        /// The code of its currency, or the symbol of its unit.
        unit: Option<String>,
        /// Where it starts, in code points, if the document is raw text.
        start: Option<usize> as Offset => minor,
        /// Where it ends.
        end: Option<usize> as Offset => minor,
    }
}

/// The rules of `grammars/english.values`, compiled.
pub(in crate::extract) fn built_in_rules() -> &'static Rules {
    static RULES: LazyLock<Rules> = LazyLock::new(|| {
        let model = Model::from_bytes(include_bytes!("../../../grammars/english.values.cfst"));
        model
            .and_then(|model| Rules::of(&model))
            .expect("the built-in rules are valid")
    });
    &RULES
}

impl Command for ValueOptions {
    type Record = ValueMention;
    const NAME: &str = "values";
    const SUMMARY: &str =
        "Find dates, sums and contact details, as values that can be sorted and added";
    const EXAMPLES: &str = "chunkfst values contract.pdf --only MONEY,PERCENT\n\
        chunkfst values news.jsonl --only DATE --date-field published -o timeline.csv";

    fn run(&self, job: &Job, inputs: Vec<Input>, output: &mut Output) -> Result<()> {
        let rules = self.rules.as_ref().unwrap_or_else(|| built_in_rules());
        rules.scanner()?;
        let labels = Vec::from_iter(rules.labels().filter(|&label| label != NONE));
        if let Some(unknown) = self
            .only
            .iter()
            .find(|label| !labels.contains(&label.as_str()))
        {
            return Err(Error::usage(
                format!("a label of the rules ({})", labels.join(", ")),
                quote(unknown),
            ));
        }
        let not_a_date =
            |text: &String| Error::usage("a date such as 2025-03-04 for `--date`", quote(text));
        let date = self
            .date
            .as_ref()
            .map(|text| calendar::iso_date(text).ok_or_else(|| not_a_date(text)))
            .transpose()?;
        let date_field = job.reader.settings.fields.kept.len();
        let finder = |job: &Job| {
            self.check_language(job)?;
            Ok(ValueFinder {
                options: self,
                scanner: rules.scanner()?,
                decoder: job.decoder(&[Layer::Tags]),
                date,
                date_field,
                calendar: None,
            })
        };
        job.reading(self.date_field.as_deref())
            .list(inputs, &finder, Columns::all(), output)?;
        output.finish("Values")
    }
}

impl ValueOptions {
    /// The built-in rules read English dates and amounts, and would misread those of another language.
    fn check_language(&self, job: &Job) -> Result<()> {
        let is_alike_anywhere =
            |label: &String| ["EMAIL", "URL", "IP", "IBAN", "CARD"].contains(&label.as_str());
        let needs_english = self.rules.is_none()
            && (self.only.is_empty() || !self.only.iter().all(is_alike_anywhere));
        if needs_english && !job.model.language().is_built_in {
            return Err(Error::usage(
                "English, which the built-in rules for values read",
                "another language",
            )
            .hint("`--only EMAIL,URL,IP,IBAN,CARD` and `--rules` work in any language"));
        }
        Ok(())
    }
}

struct ValueFinder<'o> {
    options: &'o ValueOptions,
    scanner: Scanner,
    decoder: Decoder,
    date: Option<Date>,
    /// The place of `--date-field` among a document's kept fields.
    date_field: usize,
    /// What is known of the document so far.
    calendar: Option<Calendar>,
}

impl Extractor for ValueFinder<'_> {
    type Record = ValueMention;
    /// A date waits for what the whole document shows.
    type Finding = (ValueMention, Option<Mention>);
    const HAS_PASS: bool = true;

    fn decoder(&mut self) -> Option<&mut Decoder> {
        Some(&mut self.decoder)
    }

    fn sentence(&mut self, sentence: &mut Sentence, found: &mut Found<Self>) -> Result<()> {
        let matches = self.scanner.scan(&sentence.text_of(0..sentence.len()))?;
        let only = &self.options.only;
        let is_wanted = |own: &Match| {
            own.label != NONE
                && (only.is_empty() || only.contains(&own.label) || own.label == "DATE")
        };
        for own in matches.iter().filter(|own| is_wanted(own)) {
            let mut record = evaluate(own);
            let mut mention = None;
            if let Some(fields) = Fields::of(&own.written).filter(|_| own.label == "DATE") {
                if usage::needs_tags(&fields) {
                    self.decoder.decode(sentence)?;
                }
                mention = usage::mention(fields, sentence, own.bytes.clone());
                if mention.is_none() {
                    let number = sentence.text_of(0..sentence.len())[own.bytes.clone()]
                        .parse::<u32>()
                        .ok();
                    record = number.and_then(|number| {
                        evaluate(&Match {
                            bytes: 0..0,
                            label: "CARDINAL".into(),
                            written: format!("n={number}"),
                        })
                    });
                }
            }
            let Some(record) = record else { continue };
            let (start, end) = ends(sentence.characters_in(own.bytes.clone()));
            let text = sentence.text_of(0..sentence.len())[own.bytes.clone()].to_owned();
            found.findings.push((
                ValueMention {
                    doc: sentence.doc(),
                    sentence: sentence.origin.index,
                    text,
                    start,
                    end,
                    ..record
                },
                mention,
            ));
        }
        Ok(())
    }

    fn pass(
        &mut self,
        section: Section<Self::Finding>,
        records: &mut Vec<ValueMention>,
    ) -> Result<()> {
        if self.calendar.is_none() {
            self.calendar = Some(Calendar::new(
                self.date_of(&section.document),
                self.options.date_order,
            ));
        }
        let (only, calendar) = (&self.options.only, self.calendar.get_or_insert_default());
        calendar.learn(
            section
                .findings
                .iter()
                .filter_map(|finding| finding.1.as_ref()),
        );
        for (mut record, mention) in section.findings {
            if let Some(mention) = mention {
                record.value = calendar.value(&mention);
            }
            records.extend((only.is_empty() || only.contains(&record.label)).then_some(record));
        }
        self.calendar.take_if(|_| section.is_last);
        Ok(())
    }
}

impl ValueFinder<'_> {
    /// The day on which `document` was written, if the user or its header says.
    fn date_of(&mut self, document: &crate::document::Document) -> Option<Date> {
        let field = self
            .options
            .date_field
            .as_ref()
            .and_then(|_| document.kept_text(self.date_field));
        let is_message = matches!(document.format, Some("eml" | "mbox"));
        let written = field.or(document.metadata.date.as_deref().filter(|_| is_message));
        let in_words = || {
            let dates = self
                .scanner
                .scan(written?)
                .ok()?
                .into_iter()
                .filter(|own| own.label == "DATE");
            let values = dates.filter_map(|own| {
                Calendar::new(None, self.options.date_order)
                    .value(&Mention::plain(Fields::of(&own.written)?))
            });
            values.filter_map(|value| calendar::iso_date(&value)).next()
        };
        self.date
            .or(written.and_then(calendar::iso_date))
            .or_else(in_words)
    }
}

/// The label and the value of a match, unless its check digits are wrong. A date is left for the calendar.
fn evaluate(found: &Match) -> Option<ValueMention> {
    let mut record = ValueMention {
        label: found.label.clone(),
        ..ValueMention::default()
    };
    record.value = match (found.label.as_str(), Fields::of(&found.written)) {
        ("DATE", Some(_)) => None,
        ("TIME", Some(fields)) => Some(calendar::time(&fields)?),
        ("DURATION", Some(fields)) => calendar::duration(&fields),
        ("MONEY" | "PERCENT" | "QUANTITY" | "CARDINAL", Some(fields)) => {
            let amount = numbers::amount(fields.all());
            record.number = amount.as_ref().and_then(|amount| amount.parse().ok());
            record.unit = fields.get("unit").map(String::from);
            amount
        }
        (label, _) => Some(codes::checked(label, &found.written)?),
    };
    Some(record)
}
