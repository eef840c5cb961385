//! The files that are attached to a message, each of which is a document of its own.

use std::path::Path;
use std::sync::Arc;

use super::folder;
use super::open::{self, Hints};
use crate::document::Document;
use crate::error::{Error, Result};
use crate::formats::file::File;
use crate::formats::settings::Settings;
use crate::formats::syntax::Emit;
use crate::limits::{ATTACHMENT_BYTES, ATTACHMENT_DEPTH};
use crate::sentence::Sentence;

/// Emits the sentences of the `attachments` of `message`, which is in the file `outer`.
pub(super) fn emit(
    attachments: Vec<(String, Vec<u8>)>,
    message: &Document,
    outer: &File,
    sentence: &mut Sentence,
    emit: Emit,
) -> Result<()> {
    for (name, bytes) in attachments {
        let name = format!("{}/{name}", message.name);
        // What the user has said of the input's format and fields is about the message.
        let settings = Settings {
            format: None,
            encoding: None,
            fields: Default::default(),
            ..Settings::clone(&outer.settings)
        };
        let file = Arc::new(File {
            name: name.clone().into(),
            document: name,
            is_found: true,
            is_string: false,
            depth: outer.depth + 1,
            kept: message.kept.clone(),
            settings: Arc::new(settings),
            ..outer.clone()
        });
        if let Err(error) = read(&bytes, &file, sentence, emit) {
            let loss = Some(file.lose(error)?);
            let lost = Document {
                name: file.document.clone(),
                kept: file.kept.clone(),
                loss,
                ..Document::default()
            };
            sentence.clear();
            (sentence.origin.document, sentence.origin.index) = (Some(Arc::new(lost)), 0);
            emit(sentence)?;
        }
    }
    Ok(())
}

fn read(bytes: &[u8], file: &Arc<File>, sentence: &mut Sentence, emit: Emit) -> Result<()> {
    if let Some(skip) = folder::skip_by_name(Path::new(&file.name), false) {
        return Err(Error::no_document(skip));
    }
    if file.depth > ATTACHMENT_DEPTH {
        return Err(Error::limit(
            ATTACHMENT_DEPTH,
            "messages inside one another",
        ));
    }
    let hints = Hints {
        is_typed: false,
        may_be_no_document: true,
    };
    let mut room = ATTACHMENT_BYTES;
    for part in open::parts(Box::new(bytes), file, hints)? {
        let part = part?;
        room = room
            .checked_sub(part.size())
            .ok_or_else(|| Error::limit(ATTACHMENT_BYTES, "bytes in an unpacked attachment"))?;
        part.parse(sentence, emit)?;
    }
    Ok(())
}
