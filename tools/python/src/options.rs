//! Keyword arguments, which come as JSON, and the reader that they describe.

use std::collections::BTreeMap;
use std::sync::mpsc;

use chunkfst::corpus::{ReadOptions, Reader};
use chunkfst::options::{OptionValue, Options};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::{in_python, raise};

/// Something to warn of, and whether it is a loss.
pub type Warning = (String, bool);

/// The value of each option in `json`, by name.
pub fn values(json: &str) -> PyResult<BTreeMap<String, OptionValue>> {
    serde_json::from_str(json).map_err(|error| PyTypeError::new_err(error.to_string()))
}

/// The reader with these options, and the warnings that it will give.
pub fn reader(json: &str) -> PyResult<(Reader, mpsc::Receiver<Warning>)> {
    let mut options = ReadOptions::default();
    for (name, value) in values(json)? {
        options.set(&name, value).map_err(raise)?;
    }
    let (sender, warnings) = mpsc::channel();
    let listener = |is_loss: bool| {
        let sender = sender.clone();
        move |warning: &str| drop(sender.send((in_python(warning), is_loss)))
    };
    let reader = Reader::with(&options).map_err(raise)?;
    Ok((
        reader.on_warning(listener(false)).on_loss(listener(true)),
        warnings,
    ))
}

/// The declarations of every command, of the reader's options and of each kind's, as JSON.
#[pyfunction]
pub fn declarations() -> String {
    let kinds = chunkfst::Kind::ALL
        .iter()
        .map(|kind| (kind.name(), kind.options()));
    let all = serde_json::json!({
        "commands": chunkfst::extract::CommandDeclaration::ALL,
        "reading": ReadOptions::DECLARATIONS,
        "kinds": BTreeMap::from_iter(kinds),
    });
    all.to_string()
}
