//! The people, companies, places, dates and amounts that documents name.

use std::ops::Range;

use hashbrown::HashMap;

use super::Command;
use super::job::Job;
use crate::driver::Section;
use crate::driver::{Extractor, Found};
use crate::error::Result;
use crate::error::{Error, quote};
use crate::formats::Input;
use crate::formats::records::{Columns, Output, record};
use crate::layers::Layer;
use crate::model::Decoder;
use crate::options::OptionType;
use crate::options::options;
use crate::sentence::Sentence;
use crate::sentence::{covered, ends};

options! {
    /// The command `entities`.
    pub struct EntityOptions {
        /// Keep only these labels, as in PERSON,ORG
        only: Vec<String> => typed(OptionType::Names),
        /// Give each distinct value once, with its count and its documents
        count: bool,
        /// Add each entity's probability
        confidence: bool,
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
    }
}

impl Command for EntityOptions {
    type Record = Entity;
    const NAME: &str = "entities";
    const COUNTED: &[&str] = &["text", "label"];
    const SUMMARY: &str = "Find the names of people, companies and places, and dates and amounts";
    const EXAMPLES: &str = "chunkfst entities news/ --only PERSON,ORG --count\n\
        chunkfst entities contract.pdf --confidence -o names.csv";

    fn run(&self, job: &Job, inputs: Vec<Input>, output: &mut Output) -> Result<()> {
        let finder = || EntityFinder {
            decoder: job
                .decoder(&[Layer::Entities])
                .retag(true)
                .confidence(self.confidence),
            options: self,
            offsets: Vec::new(),
            full_names: HashMap::new(),
        };
        finder()
            .decoder
            .settings
            .check(&job.model, Default::default())?;
        let labels = Vec::from_iter(job.model.entity_labels());
        if let Some(unknown) = self
            .only
            .iter()
            .find(|label| !labels.contains(&label.as_str()))
        {
            return Err(Error::usage(
                format!("an entity label of the model ({})", labels.join(", ")),
                quote(unknown),
            ));
        }
        if self.count {
            return job
                .count(inputs, &finder, Columns::only(Self::COUNTED))?
                .write("Entities", output);
        }
        job.list(
            inputs,
            &finder,
            Columns::without(if self.confidence {
                &[]
            } else {
                &["confidence"]
            }),
            output,
        )?;
        output.finish("Entities")
    }
}

struct EntityFinder<'o> {
    decoder: Decoder,
    options: &'o EntityOptions,
    offsets: Vec<Range<usize>>,
    /// The people whom the document has named in full so far, by surname.
    full_names: HashMap<String, String>,
}

impl Extractor for EntityFinder<'_> {
    type Record = Entity;
    type Finding = Entity;
    const HAS_PASS: bool = true;

    fn decoder(&mut self) -> Option<&mut Decoder> {
        Some(&mut self.decoder)
    }

    fn sentence(&mut self, sentence: &mut Sentence, found: &mut Found<Self>) -> Result<()> {
        self.decoder.decode(sentence)?;
        let only = &self.options.only;
        sentence.retain_spans(Layer::Entities, &|label| {
            only.is_empty() || only.iter().any(|wanted| wanted == label)
        });
        if sentence.entities().len() > 0 {
            sentence.character_ranges(&mut self.offsets);
        }
        let all = if self.options.count {
            &mut found.findings
        } else {
            &mut found.records
        };
        for entity in sentence.entities() {
            let (start, end) = ends(covered(&self.offsets, entity.tokens()));
            all.push(Entity {
                doc: sentence.doc(),
                sentence: sentence.origin.index,
                text: entity.text().into_owned(),
                label: entity.label().to_owned(),
                start,
                end,
                confidence: entity.confidence().map(|it| (it * 1e4).round() / 1e4),
            });
        }
        Ok(())
    }

    /// Gives each lone surname the latest full name that ends in it.
    fn pass(&mut self, mut section: Section<Entity>, records: &mut Vec<Entity>) -> Result<()> {
        for person in section
            .findings
            .iter_mut()
            .filter(|entity| entity.label == "PERSON")
        {
            let words = Vec::from_iter(person.text.split_whitespace());
            if let Some(full) = self.full_names.get(&words.join(" ")) {
                person.text.clone_from(full);
                continue;
            }
            // A surname may be several words, as `van der Waals` is.
            for first in (1..words.len()).rev().take(3) {
                self.full_names
                    .insert(words[first..].join(" "), person.text.clone());
            }
        }
        records.append(&mut section.findings);
        if section.is_last {
            self.full_names.clear();
        }
        Ok(())
    }
}
