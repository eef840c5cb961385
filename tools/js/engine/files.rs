//! Reading a file as the command does.

use std::sync::mpsc;

use chunkfst::corpus::{Format, Input, Reader, Writer};
use chunkfst::options::OptionSpelling;
use chunkfst::{Pipeline, Result};
use serde_json::json;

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
