//! The native half of the Python package. `chunkfst/__init__.py` is what users see.

mod annotate;
mod clear_style;
mod compile;
mod counts;
mod extract;
mod interrupt;
mod model;
mod options;
mod sentence;

use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::prelude::*;

/// `message`, with options as Python spells them.
fn in_python(message: &str) -> String {
    chunkfst::options::OptionSpelling::Python.apply(message)
}

/// The ordinary Python exception for an error. `OSError` picks its subclass by the error number.
fn raise(error: chunkfst::Error) -> PyErr {
    match error.io_error().map(std::io::Error::raw_os_error) {
        Some(Some(number)) => PyOSError::new_err((number, error.to_string())),
        Some(None) => PyOSError::new_err(error.to_string()),
        None => PyValueError::new_err(in_python(&error.to_string())),
    }
}

/// Runs the `chunkfst` command, and returns its exit code.
#[pyfunction]
fn run_command(py: Python, arguments: Vec<std::ffi::OsString>) -> u8 {
    py.detach(|| chunkfst::cli::run(arguments))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::annotate::{Annotator, words_and_spaces};
    #[pymodule_export]
    use crate::compile::{compile_att, compile_grammar, learn, read};
    #[pymodule_export]
    use crate::counts::{count_terms, rank_terms};
    #[pymodule_export]
    use crate::extract::{Prepared, extract};
    #[pymodule_export]
    use crate::model::Model;
    #[pymodule_export]
    use crate::options::declarations;
    #[pymodule_export]
    use crate::run_command;
    #[pymodule_export]
    use crate::sentence::Sentence;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
