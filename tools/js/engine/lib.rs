//! The WebAssembly half of the npm package. It returns what `--to jsonl` writes, and `src/index.js` parses that.

use chunkfst::compile::Grammar;
use chunkfst::corpus::{Format, Input, Reader, Writer};
use chunkfst::phrases::{PhraseFormat, Phrases, TermFormat, Terms, write_terms};
use chunkfst::{Model, Pipeline};
use wasm_bindgen::prelude::*;

#[derive(Default, serde::Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
struct Options {
    format: Option<String>,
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
        let format = self
            .format
            .as_deref()
            .map_or(Ok(Format::Text), str::parse)?;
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

    pub fn chunk(&self, text: &str, options: &str) -> Result<Vec<u8>, JsError> {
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
        let mut out = Vec::new();
        pipeline.run(input(text), &mut out)?;
        Ok(out)
    }

    pub fn phrases(&self, text: &str, options: &str) -> Result<Vec<u8>, JsError> {
        let options: Options = serde_json::from_str(options)?;
        let mut out = Vec::new();
        options
            .phrases(&self.0)?
            .write(input(text), PhraseFormat::Jsonl, &mut out)?;
        Ok(out)
    }

    pub fn terms(&self, texts: Vec<String>, options: &str) -> Result<Vec<u8>, JsError> {
        let options: Options = serde_json::from_str(options)?;
        let mut terms =
            Terms::from(options.phrases(&self.0)?).top(options.top.unwrap_or(Terms::USUAL_TOP));
        if let Some(others) = &options.against {
            terms = terms.against_texts(others.iter().map(String::as_str))?;
        }
        let mut out = Vec::new();
        write_terms(
            &terms.texts(texts.iter().map(String::as_str))?,
            TermFormat::Jsonl,
            &mut out,
        )?;
        Ok(out)
    }
}
