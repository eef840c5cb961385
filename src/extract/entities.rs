//! The people, companies, places, dates and amounts that documents name.

use super::Command;
use super::identity::{Collection, Form, Mention, MentionFinder, Resolver};
use super::job::Job;
use super::lists::{NO_NAME, TermList};
use super::tree::Tree;
use crate::driver::{Extractor, Found, Section};
use crate::error::{Error, Result, quote};
use crate::formats::Input;
use crate::formats::records::{Columns, Field, FieldType, Output, Value, record};

use crate::model::Decoder;
use crate::options::{OptionType, Source, options};
use crate::sentence::{Sentence, ends};

options! {
    /// The command `entities`.
    pub struct EntityOptions {
        /// Keep only these labels, as in PERSON,ORG
        only: Vec<String> => typed(OptionType::Names),
        /// Give each name once, with its count and its documents
        count: bool,
        /// Add each entity's probability
        confidence: bool,
        /// Add rows for he, she, it, they and phrases such as "the company", where it is sure whom they mean
        pronouns: bool,
        /// Correct the model by a table of terms, their labels and perhaps their names; the label O is no name
        list: Option<Source>,
    }
}

record! {
    /// A name, a date or an amount.
    pub struct Entity {
        /// The name of its document.
        doc: String,
        /// The index of its sentence there.
        sentence: usize,
        /// As it is written.
        text: String,
        /// Such as `PERSON`.
        label: String,
        /// Where it starts, in code points, if the document is raw text.
        start: Option<usize> as Offset,
        /// Where it ends.
        end: Option<usize> as Offset,
        /// Its probability, if that was asked for.
        confidence: Option<f64> as Probability,
        /// The fullest name that its document has for it.
        name: String,
    }
}

impl Command for EntityOptions {
    type Record = Entity;
    const NAME: &str = "entities";
    const COUNTED: &[&str] = &["text", "label"];
    const SUMMARY: &str = "Find the names of people, companies and places, and dates and amounts";
    const EXAMPLES: &str = "chunkfst entities news/ --only PERSON,ORG --count\n\
        chunkfst entities contract.pdf --pronouns --list corrections.csv -o names.csv";

    fn run(&self, job: &Job, inputs: Vec<Input>, output: &mut Output) -> Result<()> {
        if self.count {
            let mut collection = Collection::default();
            self.for_each(job, inputs, |document, entity| {
                _ = collection.add(document, &entity.text, &entity.name, &entity.label)
            })?;
            let fields = [
                ("text", FieldType::Text),
                ("label", FieldType::Text),
                ("count", FieldType::Integer),
                ("documents", FieldType::Integer),
            ];
            let totals = collection.totals().0;
            let rows = totals.iter().map(|total| {
                [
                    Value::Text(&total.name),
                    Value::Text(&total.label),
                    total.count.into(),
                    total.documents.into(),
                ]
                .into_iter()
            });
            return output.write_all(
                &fields.map(|(name, kind)| Field::new(name, kind)),
                rows,
                "Entities",
            );
        }
        let left_out: &[&str] = if self.confidence {
            &[]
        } else {
            &["confidence"]
        };
        job.list(
            inputs,
            &|job| self.finder(job),
            Columns::without(left_out),
            output,
        )?;
        output.finish("Entities")
    }
}

impl EntityOptions {
    /// Gives `take` each entity of `inputs`, with the number of its document.
    pub(super) fn for_each(
        &self,
        job: &Job,
        inputs: Vec<Input>,
        mut take: impl FnMut(usize, Entity),
    ) -> Result<()> {
        job.for_each_in_document(
            inputs,
            &|job| self.finder(job),
            |entity| entity,
            |document, _, entity| {
                take(document, entity);
                Ok(())
            },
        )
    }

    /// A finder, if the model can do what is asked.
    fn finder<'j>(&'j self, job: &'j Job) -> Result<EntityFinder<'j>> {
        let list = job
            .built(|| TermList::read(self.list.as_ref(), false, job))?
            .as_ref();
        let decoder = if self.pronouns {
            job.parser()
        } else {
            job.decoder(&[])
        };
        let mut decoder = decoder
            .entities(true)
            .retag(true)
            .confidence(self.confidence);
        decoder.settings.extras.is_rounded = true;
        decoder.settings.check(&job.model, Default::default())?;
        if self.pronouns && job.model.contents.pronouns.is_none() {
            return Err(Error::usage(
                "a model that knows pronouns, such as the built-in one of English",
                "another",
            ));
        }
        let mut labels = Vec::from_iter(job.model.entity_labels());
        for entry in list.iter().flat_map(|list| list.entries()) {
            let Some(label) = entry.label else {
                return Err(Error::input(
                    format!("a label or `{NO_NAME}` for each term of `--list`"),
                    format!("none for {}", quote(entry.term)),
                ));
            };
            if !labels.contains(&label) {
                labels.push(label);
            }
        }
        // A model that does not tell countries and towns from other places has them under `LOC`.
        let own = |label: &'j String| {
            if label == "GPE" && !labels.contains(&"GPE") && labels.contains(&"LOC") {
                "LOC"
            } else {
                label.as_str()
            }
        };
        let only = Vec::from_iter(self.only.iter().map(own));
        if let Some(unknown) = only.iter().find(|label| !labels.contains(label)) {
            return Err(Error::usage(
                format!("an entity label of the model ({})", labels.join(", ")),
                quote(unknown),
            ));
        }
        Ok(EntityFinder {
            options: self,
            only,
            decoder,
            mentions: MentionFinder::new(job.model.text_rules(), list),
            resolver: Resolver::new(&job.model),
        })
    }
}

struct EntityFinder<'o> {
    options: &'o EntityOptions,
    only: Vec<&'o str>,
    decoder: Decoder,
    mentions: MentionFinder<'o>,
    resolver: Resolver,
}

impl Extractor for EntityFinder<'_> {
    type Record = Entity;
    type Finding = Mention;
    const HAS_PASS: bool = true;

    fn decoder(&mut self) -> Option<&mut Decoder> {
        Some(&mut self.decoder)
    }

    fn sentence(&mut self, sentence: &mut Sentence, found: &mut Found<Self>) -> Result<()> {
        self.decoder.decode(sentence)?;
        let tree = self.options.pronouns.then(|| Tree::new(sentence));
        found
            .findings
            .append(&mut self.mentions.find(sentence, tree.as_ref()));
        Ok(())
    }

    fn pass(&mut self, mut section: Section<Mention>, records: &mut Vec<Entity>) -> Result<()> {
        self.resolver
            .resolve(section.findings.iter_mut().collect(), section.is_last);
        let only = &self.only;
        for mention in section
            .findings
            .into_iter()
            .filter(|mention| mention.form != Form::Other)
        {
            let (start, end) = ends(mention.place);
            let Mention {
                sentence,
                text,
                label,
                confidence,
                ..
            } = mention;
            if let Some(name) = mention
                .name
                .filter(|_| only.is_empty() || only.contains(&label.as_str()))
            {
                records.push(Entity {
                    doc: section.document.name.clone(),
                    sentence,
                    text,
                    label,
                    start,
                    end,
                    confidence,
                    name: String::from(&*name),
                });
            }
        }
        Ok(())
    }
}
