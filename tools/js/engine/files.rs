//! Reading a file as the command does.

use std::sync::mpsc;

use chunkfst::corpus::{Format, Input, Reader, Writer};
use chunkfst::options::OptionSpelling;
use chunkfst::{Pipeline, Result};
use serde_json::json;
use wasm_bindgen::prelude::*;

/// The extensions of the formats that only the command reads.
const BINARY: [&str; 8] = [
    ".pdf", ".docx", ".odt", ".pptx", ".epub", ".xlsx", ".eml", ".mbox",
];

/// The names and the contents of some files.
#[derive(Default)]
#[wasm_bindgen]
pub struct Files(Vec<(String, Vec<u8>)>);

#[wasm_bindgen]
impl Files {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Files {
        Files::default()
    }

    pub fn add(&mut self, name: String, bytes: Vec<u8>) -> std::result::Result<(), JsError> {
        check_format(&name)?;
        self.0.push((name, bytes));
        Ok(())
    }
}

impl Files {
    pub fn inputs(&self) -> impl Iterator<Item = Input<'_>> {
        self.0
            .iter()
            .map(|(name, bytes)| Input::stream(name, &bytes[..]))
    }
}

pub fn check_format(name: &str) -> std::result::Result<(), JsError> {
    if BINARY
        .iter()
        .any(|extension| name.to_lowercase().ends_with(extension))
    {
        return Err(JsError::new(&format!(
            "{name}: PDF, Office, EPUB and mail files are read only by the command and in Python"
        )));
    }
    Ok(())
}

/// The name and the text of each document in a file, and the notes on reading it, as JSON.
pub fn documents(name: &str, bytes: &[u8], text_field: Option<String>) -> Result<String> {
    let (sender, notes) = mpsc::channel();
    let reader = Reader::new().text_fields(text_field);
    let noting = reader
        .clone()
        .on_warning(move |note| drop(sender.send(OptionSpelling::JavaScript.apply(note))));
    let mut documents: Vec<(String, Vec<u8>)> = Vec::new();
    let mut writer = Writer::new(Format::Text)?;
    Pipeline::new(noting, Writer::new(Format::Jsonl)?)
        .threads(1)
        .read([Input::stream(name, bytes)], |sentence| {
            let name = sentence.document().unwrap_or(name);
            if sentence.index() == Some(0) || documents.is_empty() {
                documents.push((name.to_owned(), Vec::new()));
            }
            let last = documents.len() - 1;
            writer.write(&sentence, &mut documents[last].1)?;
            documents[last].1.push(b'\n');
            Ok(())
        })?;
    // The records of a table are put together from their sentences, but a whole file keeps its paragraphs.
    if let [(_, text)] = &mut documents[..] {
        text.clear();
        Pipeline::new(reader, writer)
            .threads(1)
            .run([Input::stream(name, bytes)], text)?;
    }
    let document = |(name, text): &(String, Vec<u8>)| json!({ "name": name, "text": String::from_utf8_lossy(text).trim() });
    Ok(json!({ "documents": Vec::from_iter(documents.iter().map(document)), "notes": Vec::from_iter(notes.try_iter()) }).to_string())
}
