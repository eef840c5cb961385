//! The WebAssembly half of the npm package.

mod files;
mod records;

use std::collections::BTreeMap;

use chunkfst::corpus::{Format, Input, Reader, Writer};
use chunkfst::extract::{Extraction, Extractor, OptionValue};
use chunkfst::{Model, OptionSpelling, Pipeline};
use wasm_bindgen::prelude::*;

use records::Records;

/// The formats whose offsets are into the text that was given.
#[derive(Clone, Copy, Default, PartialEq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
enum TextFormat {
    #[default]
    Text,
    Lines,
    Markdown,
    Html,
}

#[derive(Default, serde::Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Options {
    format: TextFormat,
    content: Option<String>,
    abbreviations: Vec<String>,
    n_best: usize,
    confidence: bool,
    lemmas: bool,
    entities: bool,
    parse: bool,
    only: Option<Vec<String>>,
    /// The options of an extractor.
    #[serde(flatten)]
    others: BTreeMap<String, Option<OptionValue>>,
}

/// The options that every method takes, so that one object can serve several. Each ignores those of the others.
const SHARED: [&str; 6] = ["bare", "long", "pronouns", "rules", "top", "against"];

impl Options {
    fn reader(&self) -> chunkfst::Result<Reader> {
        let format = match self.format {
            TextFormat::Text => Format::Text,
            TextFormat::Lines => Format::Lines,
            TextFormat::Markdown => Format::Markdown,
            TextFormat::Html => Format::Html,
        };
        let reader = Reader::new()
            .format(format)
            .abbreviations(&self.abbreviations);
        self.content
            .iter()
            .try_fold(reader, |reader, name| Ok(reader.content(name.parse()?)))
    }
}

/// `text` as the command's standard input would be.
fn input(text: &str) -> Input<'_> {
    Input::text("-", text.as_bytes())
}

/// For the name of a document, where it starts in its text. Only a line does not start at 0.
fn origins(texts: &[impl AsRef<str>], format: TextFormat) -> impl Fn(&str) -> usize {
    let lines = texts.iter().filter(|_| format == TextFormat::Lines);
    let starts = Vec::from_iter(lines.map(|text| Input::line_starts(text.as_ref())));
    move |doc| {
        let start = |(text, line): (&str, &str)| {
            starts
                .get(text.parse::<usize>().unwrap_or(0))?
                .get(line.parse::<usize>().ok()? - 1)
                .copied()
        };
        doc.split_once(':').and_then(start).unwrap_or(0)
    }
}

fn thrown(error: chunkfst::Error) -> JsError {
    JsError::new(&OptionSpelling::JavaScript.apply(&error.to_string()))
}

/// The name of each extractor.
#[wasm_bindgen]
pub fn extractors() -> Vec<String> {
    Extractor::ALL
        .iter()
        .map(|extractor| extractor.name().to_owned())
        .collect()
}

/// A model. The options of its methods are JSON.
#[wasm_bindgen]
pub struct Engine(Model);

#[wasm_bindgen]
impl Engine {
    #[wasm_bindgen(constructor)]
    pub fn new(bytes: &[u8]) -> Result<Engine, JsError> {
        Ok(Engine(Model::from_bytes(bytes)?))
    }

    pub fn labels(&self) -> Vec<String> {
        self.0.labels().map(str::to_owned).collect()
    }

    pub fn entity_labels(&self) -> Vec<String> {
        self.0.entity_labels().map(str::to_owned).collect()
    }

    pub fn has_parser(&self) -> bool {
        self.0.has_parser()
    }

    pub fn read(
        &self,
        name: &str,
        bytes: &[u8],
        text_field: Option<String>,
    ) -> Result<String, JsError> {
        files::documents(name, bytes, text_field).map_err(thrown)
    }

    pub fn chunk(&self, text: &str, options: &str) -> Result<Records, JsError> {
        let options: Options = serde_json::from_str(options)?;
        if let Some(name) = options
            .others
            .keys()
            .find(|name| !SHARED.contains(&name.as_str()))
        {
            return Err(JsError::new(&format!(
                "expected an option of `chunk`, found `{name}`"
            )));
        }
        let pipeline = Pipeline::new(
            options.reader().map_err(thrown)?,
            Writer::new(Format::Jsonl)?,
        )
        .model(&self.0)
        .threads(1);
        let mut pipeline = pipeline
            .n_best(options.n_best)
            .confidence(options.confidence)
            .lemmas(options.lemmas)
            .entities(options.entities)
            .parse(options.parse);
        let texts = [text];
        let origin = origins(&texts, options.format);
        if let Some(labels) = options.only {
            pipeline = pipeline.only(labels);
        }
        let mut records = Records::default();
        pipeline
            .read([input(text)], |sentence| {
                let start = origin(sentence.document().unwrap_or(""));
                let places = sentence.token_characters().into_iter().flatten();
                let places =
                    Vec::from_iter(places.map(|place| start + place.start..start + place.end));
                records.sentence(
                    &sentence,
                    &places,
                    options.lemmas,
                    self.0.nests(),
                    options.entities,
                );
                Ok(())
            })
            .map_err(thrown)?;
        Ok(records)
    }

    /// The extractor `name` with these options.
    pub fn prepare(&self, name: &str, options: &str) -> Result<Prepared, JsError> {
        let options: Options = serde_json::from_str(options)?;
        let reader = options.reader().map_err(thrown)?;
        let mut extraction = Extraction::new(name, &self.0)
            .map_err(thrown)?
            .reader(reader)
            .threads(1);
        let declared = Extractor::ALL
            .iter()
            .filter(|one| one.name() == name)
            .flat_map(|one| one.options());
        let is_ignored = |name: &str| {
            SHARED.contains(&name) && declared.clone().all(|option| option.name() != name)
        };
        // These two are options of `chunk` as well.
        let has = |name: &str| declared.clone().any(|option| option.name() == name);
        let both = [
            ("only", options.only.map(OptionValue::Texts)),
            ("confidence", Some(OptionValue::Flag(options.confidence))),
        ];
        let both = both
            .into_iter()
            .filter(|option| has(option.0))
            .map(|(name, value)| (name.to_owned(), value));
        for (name, value) in options.others.into_iter().chain(both) {
            if let Some(value) = value.filter(|_| !is_ignored(&name)) {
                extraction = extraction.set(&name, value).map_err(thrown)?;
            }
        }
        Ok(Prepared(extraction, options.format))
    }
}

#[wasm_bindgen]
pub struct Prepared(Extraction, TextFormat);

#[wasm_bindgen]
impl Prepared {
    /// The records of `texts`. Each is named by its position, unless it `is_alone`.
    pub fn extract(&self, texts: Vec<String>, is_alone: bool) -> Result<Records, JsError> {
        let inputs = texts
            .iter()
            .enumerate()
            .map(|(number, text)| match is_alone {
                true => input(text),
                false => Input::text(number.to_string(), text.as_bytes()),
            });
        Ok(Records::of_rows(
            &self.0.rows(inputs).map_err(thrown)?,
            origins(&texts, self.1),
        ))
    }
}
