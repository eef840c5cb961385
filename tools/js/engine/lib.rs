//! The WebAssembly half of the npm package.

mod records;

use chunkfst::compile::Grammar;
use chunkfst::corpus::{Format, Input, Reader, Writer};
use chunkfst::phrases::{Phrases, Terms};
use chunkfst::{Model, Pipeline};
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
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
struct Options {
    format: TextFormat,
    abbreviations: Vec<String>,
    n_best: usize,
    confidence: bool,
    lemmas: bool,
    only: Option<Vec<String>>,
    bare: bool,
    long: bool,
    pronouns: bool,
    rules: Option<String>,
    top: Option<usize>,
    against: Option<Vec<String>>,
}

impl Options {
    fn reader(&self) -> chunkfst::Result<Reader> {
        let format = match self.format {
            TextFormat::Text => Format::Text,
            TextFormat::Lines => Format::Lines,
            TextFormat::Markdown => Format::Markdown,
            TextFormat::Html => Format::Html,
        };
        Reader::new()
            .format(format)
            .abbreviations(&self.abbreviations)
            .encoding("utf-8")
    }

    fn phrases(&self, model: &Model) -> chunkfst::Result<Phrases> {
        let phrases = Phrases::new(model)
            .bare(self.bare)
            .long(self.long)
            .pronouns(self.pronouns);
        let phrases = phrases.reader(self.reader()?).threads(1);
        Ok(match &self.rules {
            Some(rules) => phrases.rules(Grammar::parse(rules)?),
            None => phrases,
        })
    }
}

/// `text` as the command's standard input would be.
fn input(text: &str) -> [Input<'_>; 1] {
    [Input::stream("-", text.as_bytes())]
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
        let pipeline = Pipeline::new(options.reader()?, Writer::new(Format::Jsonl)?)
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
        pipeline.read(input(text), |sentence| {
            let places = sentence.token_characters().unwrap_or_default();
            records.sentence(&sentence, &places, options.lemmas, self.0.nests());
            Ok(())
        })?;
        Ok(records)
    }

    pub fn phrases(&self, text: &str, options: &str) -> Result<Records, JsError> {
        let options: Options = serde_json::from_str(options)?;
        let mut records = Records::default();
        options.phrases(&self.0)?.read(input(text), |phrase| {
            records.phrase(&phrase);
            Ok(())
        })?;
        Ok(records)
    }

    pub fn terms(&self, texts: Vec<String>, options: &str) -> Result<Records, JsError> {
        let options: Options = serde_json::from_str(options)?;
        let mut terms =
            Terms::from(options.phrases(&self.0)?).top(options.top.unwrap_or(Terms::USUAL_TOP));
        if let Some(others) = &options.against {
            terms = terms.against_texts(others.iter().map(String::as_str))?;
        }
        let mut records = Records::default();
        for term in terms.texts(texts.iter().map(String::as_str))? {
            records.term(&term);
        }
        Ok(records)
    }
}
