//! The people, companies, places, dates and amounts that documents name.

use std::ops::Range;

use hashbrown::HashMap;

use super::distinct::COUNT;
use super::each::{self, Finder};
use super::extractor::{Extractor, Job};
use super::option::{ExtractOption, OptionType};
use crate::error::{Error, Result, quote};
use crate::formats::Input;
use crate::formats::records::FieldType::{Integer, Offset, Probability, Text};
use crate::formats::records::{Column, Layout, Output, Record};
use crate::layers::{Layer, LayerSet};
use crate::model::Decoder;
use crate::sentence::Sentence;

const ONLY: ExtractOption = ExtractOption::new(
    "only",
    OptionType::Names,
    "Keep only these labels, as in PERSON,ORG",
);
const CONFIDENCE: ExtractOption = ExtractOption::new(
    "confidence",
    OptionType::Flag,
    "Add each entity's probability",
);

pub(super) const EXTRACTOR: Extractor = Extractor {
    examples: "chunkfst entities news/ --only PERSON,ORG --count\nchunkfst entities contract.pdf --confidence -o names.csv",
    ..Extractor::new(
        "entities",
        "Find the names of people, companies and places, and dates and amounts",
        &[ONLY, COUNT, CONFIDENCE],
        run,
    )
};

struct Entity {
    doc: String,
    sentence: usize,
    text: String,
    label: String,
    place: Option<Range<usize>>,
    confidence: Option<f64>,
}

impl Record for Entity {
    const COLUMNS: &[Column<Entity>] = &[
        Column::new("doc", Text, |it| (&it.doc).into()),
        Column::new("sentence", Integer, |it| it.sentence.into()),
        Column::new("text", Text, |it| (&it.text).into()),
        Column::new("label", Text, |it| (&it.label).into()),
        Column::new("start", Offset, |it| {
            it.place.as_ref().map(|place| place.start).into()
        }),
        Column::new("end", Offset, |it| {
            it.place.as_ref().map(|place| place.end).into()
        }),
        Column::new("confidence", Probability, |it| it.confidence.into()),
    ];
}

struct EntityFinder<'j> {
    decoder: Decoder<'static>,
    /// Empty for all.
    only: &'j [&'j str],
    offsets: Vec<Range<usize>>,
}

impl Finder for EntityFinder<'_> {
    type Record = Entity;

    fn find(&mut self, sentence: &mut Sentence, found: &mut Vec<Entity>) -> Result<()> {
        self.decoder.decode(sentence)?;
        sentence.retain_entities(|label| self.only.is_empty() || self.only.contains(&label));
        if sentence.entities().len() > 0 {
            sentence.character_ranges(&mut self.offsets);
        }
        found.extend(sentence.entities().map(|entity| Entity {
            doc: sentence.document().unwrap_or("").to_owned(),
            sentence: sentence.index().unwrap_or(0),
            text: entity.text().into_owned(),
            label: entity.label().to_owned(),
            place: crate::sentence::covered(&self.offsets, entity.tokens()),
            confidence: entity.confidence().map(|it| (it * 1e4).round() / 1e4),
        }));
        Ok(())
    }

    fn decoder(&mut self) -> Option<&mut Decoder<'static>> {
        Some(&mut self.decoder)
    }
}

/// The people whom one document has named in full so far, by surname.
#[derive(Default)]
struct People {
    doc: String,
    names: HashMap<String, String>,
}

impl People {
    /// Gives a lone surname the latest full name that ends in it.
    fn complete(&mut self, entity: &mut Entity) {
        if entity.label != "PERSON" {
            return;
        }
        if self.doc != entity.doc {
            *self = People {
                doc: entity.doc.clone(),
                ..People::default()
            };
        }
        let words = Vec::from_iter(entity.text.split_whitespace());
        if let Some(full) = self.names.get(&words.join(" ")) {
            entity.text.clone_from(full);
            return;
        }
        // A surname may be several words, as `van der Waals` is.
        for first in (1..words.len()).rev().take(3) {
            self.names
                .insert(words[first..].join(" "), entity.text.clone());
        }
    }
}

fn run(job: &Job, inputs: Vec<Input>, output: &mut Output) -> Result<()> {
    let (only, has_confidence) = (job.options.names(&ONLY), job.options.flag(&CONFIDENCE));
    let finder = || {
        let mut decoder = job.model.decoder().retag(true).confidence(has_confidence);
        decoder.settings.wanted = LayerSet::of(&[Layer::Entities]);
        EntityFinder {
            decoder,
            only: &only,
            offsets: Vec::new(),
        }
    };
    finder().decoder.settings.check(&job.model)?;
    let labels = Vec::from_iter(job.model.entity_labels());
    if let Some(unknown) = only.iter().find(|label| !labels.contains(label)) {
        return Err(Error::usage(
            format!("an entity label of the model ({})", labels.join(", ")),
            quote(unknown),
        ));
    }
    if job.options.flag(&COUNT) {
        let mut people = People::default();
        return each::count(
            job,
            finder,
            inputs,
            Layout::only(&["text", "label"]),
            |entity| people.complete(entity),
        )?
        .write("Entities", output);
    }
    each::list(
        job,
        finder,
        inputs,
        Layout::new(if has_confidence { &[] } else { &["confidence"] }),
        output,
    )?;
    output.finish("Entities")
}
