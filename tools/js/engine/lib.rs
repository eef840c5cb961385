//! The WebAssembly half of the npm package.

mod files;
mod records;

use std::collections::BTreeMap;

use chunkfst::corpus::{Format, Input, ReadOptions, Reader, Writer};
use chunkfst::extract::{CommandDeclaration, Extraction, RecordFormat};
use chunkfst::options::{OptionDeclaration, OptionSpelling, OptionValue, Options};
use chunkfst::{Model, Pipeline, Request};
use wasm_bindgen::prelude::*;

use files::Files;
use records::Records;

/// The formats whose offsets are into the text that was given.
const TEXT_FORMATS: [Format; 4] = [Format::Text, Format::Lines, Format::Markdown, Format::Html];
/// The reader's options that mean something here.
const READING: [&str; 6] = [
    "content",
    "abbreviations",
    "blocks",
    "context",
    "textField",
    "keep",
];
/// The options that every method takes, so that one object can serve several. Each ignores those of the others.
const SHARED: [&str; 13] = [
    "bare",
    "long",
    "pronouns",
    "rules",
    "top",
    "against",
    "nBest",
    "confidence",
    "lemmas",
    "entities",
    "parse",
    "features",
    "only",
];

/// The options of one call that have not been taken yet, by name.
struct Given(BTreeMap<String, OptionValue>);

impl Given {
    fn new(json: &str) -> Result<Given, JsError> {
        let all: BTreeMap<String, Option<OptionValue>> = serde_json::from_str(json)?;
        Ok(Given(
            all.into_iter()
                .filter_map(|(name, value)| Some((name, value?)))
                .collect(),
        ))
    }

    fn take<T: serde::de::DeserializeOwned + Default>(&mut self, name: &str) -> Result<T, JsError> {
        match self.0.remove(name) {
            Some(value) => Ok(serde_json::from_value(serde_json::to_value(value)?)?),
            None => Ok(T::default()),
        }
    }

    /// Takes the options for reading, and the format if one is named.
    fn reader(&mut self) -> Result<(Reader, Option<Format>), JsError> {
        let mut options = ReadOptions::default();
        for (name, value) in READING
            .into_iter()
            .filter_map(|name| self.0.remove_entry(name))
        {
            options.set(&name, value).map_err(thrown)?;
        }
        let reader = Reader::with(&options).map_err(thrown)?;
        let Some(name) = self.take::<Option<String>>("format")? else {
            return Ok((reader, None));
        };
        let format = TEXT_FORMATS
            .into_iter()
            .find(|format| format.name() == name);
        let format = format.ok_or_else(|| {
            JsError::new(&format!(
                "expected text, lines, markdown or html for `format`, found `{name}`"
            ))
        })?;
        Ok((reader.format(format), Some(format)))
    }
}

/// `text` as the command's standard input would be.
fn input(text: &str) -> Input<'_> {
    Input::text("-", text.as_bytes())
}

/// For the name of a document, where it starts in its text. Only a line does not start at 0.
fn origins(texts: &[impl AsRef<str>], format: Format) -> impl Fn(&str) -> usize {
    let lines = texts.iter().filter(|_| format == Format::Lines);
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
    CommandDeclaration::ALL
        .iter()
        .map(|command| command.name.to_owned())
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
        files::check_format(name)?;
        files::documents(name, bytes, text_field).map_err(thrown)
    }

    pub fn chunk(&self, text: &str, options: &str) -> Result<Records, JsError> {
        let mut given = Given::new(options)?;
        let (reader, format) = given.reader()?;
        let format = format.unwrap_or(Format::Text);
        let mut pipeline = Pipeline::new(reader.format(format), Writer::new(Format::Jsonl)?)
            .model(&self.0)
            .threads(1)
            .n_best(given.take("nBest")?)
            .confidence(given.take("confidence")?);
        let mut requested = Vec::new();
        for request in Request::all() {
            if given.take(request.name())? {
                pipeline = pipeline.request(request, true);
                requested.push(request.name());
            }
        }
        if let Some(labels) = given.take::<Option<Vec<String>>>("only")? {
            pipeline = pipeline.only(labels);
        }
        if let Some(name) = given.0.keys().find(|name| !SHARED.contains(&name.as_str())) {
            return Err(JsError::new(&format!(
                "expected an option of `chunk`, found `{name}`"
            )));
        }
        let texts = [text];
        let origin = origins(&texts, format);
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
                    requested.contains(&"lemmas"),
                    self.0.nests(),
                    requested.contains(&"entities"),
                );
                Ok(())
            })
            .map_err(thrown)?;
        Ok(records)
    }

    /// The extractor `name` with these options.
    pub fn prepare(&self, name: &str, options: &str) -> Result<Prepared, JsError> {
        let mut given = Given::new(options)?;
        let (reader, format) = given.reader()?;
        let mut extraction = Extraction::new(name, &self.0).map_err(thrown)?.threads(1);
        let own = CommandDeclaration::ALL
            .iter()
            .find(|command| command.name == name)
            .map_or(&[][..], |command| command.options);
        for (name, value) in given.0 {
            if !SHARED.contains(&name.as_str()) || OptionDeclaration::find(own, &name).is_ok() {
                extraction = extraction.set(&name, value).map_err(thrown)?;
            }
        }
        Ok(Prepared {
            extraction,
            reader,
            format,
        })
    }
}

#[wasm_bindgen]
pub struct Prepared {
    extraction: Extraction,
    reader: Reader,
    format: Option<Format>,
}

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
        let format = self.format.unwrap_or(Format::Text);
        let rows = self.run(self.reader.clone().format(format), |extraction| {
            extraction.rows(inputs)
        })?;
        Ok(Records::of_rows(&rows, origins(&texts, format)))
    }

    /// The records of `files`, as the command finds them.
    pub fn extract_files(&self, files: &Files) -> Result<Records, JsError> {
        let rows = self.run(self.reader.clone(), |extraction| {
            extraction.rows(files.inputs())
        })?;
        Ok(Records::of_rows(&rows, |_| 0))
    }

    /// The same as CSV.
    pub fn csv(&self, files: &Files) -> Result<String, JsError> {
        let mut out = Vec::new();
        self.run(self.reader.clone(), |extraction| {
            extraction.write(files.inputs(), RecordFormat::Csv, &mut out)
        })?;
        Ok(String::from_utf8(out)?)
    }
}

impl Prepared {
    /// What `work` gives. If something cannot be read, the error says what.
    fn run<T>(
        &self,
        reader: Reader,
        work: impl FnOnce(&Extraction) -> chunkfst::Result<T>,
    ) -> Result<T, JsError> {
        let (sender, losses) = std::sync::mpsc::channel();
        let reader =
            reader.on_loss(move |loss| drop(sender.send(OptionSpelling::JavaScript.apply(loss))));
        work(&self.extraction.clone().reader(reader)).map_err(|error| {
            losses
                .try_recv()
                .map_or_else(|_| thrown(error), |loss| JsError::new(&loss))
        })
    }
}
