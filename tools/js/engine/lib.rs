//! The WebAssembly half of the npm package.

mod records;

use std::collections::BTreeMap;

use chunkfst::corpus::{Format, Input, Reader, Writer};
use chunkfst::extract::{Extraction, Extractor, OptionValue};
use chunkfst::{Model, OptionSpelling, Pipeline};
use wasm_bindgen::prelude::*;

use records::Records;

/// The formats whose offsets are into the text that was given.
#[derive(Default, serde::Deserialize)]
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
    only: Option<Vec<String>>,
    /// The options of an extractor.
    #[serde(flatten)]
    others: BTreeMap<String, Option<OptionValue>>,
}

/// The options that every method takes, so that one object can serve all three. Each ignores those of the others.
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
            .lemmas(options.lemmas);
        if let Some(labels) = options.only {
            pipeline = pipeline.only(labels);
        }
        let mut records = Records::default();
        pipeline
            .read([input(text)], |sentence| {
                let places = sentence.token_characters().unwrap_or_default();
                records.sentence(&sentence, &places, options.lemmas, self.0.nests());
                Ok(())
            })
            .map_err(thrown)?;
        Ok(records)
    }

    /// The records that the extractor `name` finds. Each text is named by its position, unless it `is_alone`.
    pub fn extract(
        &self,
        name: &str,
        texts: Vec<String>,
        is_alone: bool,
        options: &str,
    ) -> Result<Records, JsError> {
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
        for (name, value) in options.others {
            if let Some(value) = value.filter(|_| !is_ignored(&name)) {
                extraction = extraction.set(&name, value).map_err(thrown)?;
            }
        }
        let inputs = texts
            .iter()
            .enumerate()
            .map(|(number, text)| match is_alone {
                true => input(text),
                false => Input::text(number.to_string(), text.as_bytes()),
            });
        Ok(Records::of_rows(&extraction.rows(inputs).map_err(thrown)?))
    }
}
