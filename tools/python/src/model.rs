//! A model with a pool of decoders, so that their caches outlive each call.

use rayon::prelude::*;
use std::path::PathBuf;

use std::sync::{Arc, Mutex, PoisonError};

use chunkfst::corpus::HeadRules;
use chunkfst::{Constraints, Decoder};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;

use crate::interrupt::{Stop, interruptible};
use crate::raise;
use crate::sentence::Sentence;

/// `n_best`, `confidence`, and the names of the layers that are requested.
type Extras = (usize, bool, Vec<String>);

/// Fewer bytes than this are decoded too soon to be worth a thread that looks for Ctrl-C.
const SHORT: usize = 100_000;

#[pyclass(frozen, module = "chunkfst._native")]
pub struct Model {
    pub inner: chunkfst::Model,
    idle: Mutex<Vec<(Extras, Decoder)>>,
}

impl From<chunkfst::Model> for Model {
    fn from(inner: chunkfst::Model) -> Model {
        Model {
            inner,
            idle: Mutex::default(),
        }
    }
}

impl Model {
    fn with_decoder<T>(
        &self,
        extras: &Extras,
        work: impl FnOnce(&mut Decoder) -> chunkfst::Result<T>,
    ) -> chunkfst::Result<T> {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let spare = idle().pop().filter(|spare| spare.0 == *extras);
        let mut decoder = spare.map_or_else(
            || self.inner.decoder().n_best(extras.0).confidence(extras.1),
            |spare| spare.1,
        );
        for name in &extras.2 {
            decoder = decoder.request(chunkfst::Request::named(name)?, true);
        }
        let result = work(&mut decoder);
        idle().push((extras.clone(), decoder));
        result
    }

    fn decode_all(
        &self,
        texts: &[Arc<PyBackedStr>],
        extras: Extras,
        threads: usize,
        stop: &Stop,
    ) -> chunkfst::Result<Vec<Vec<Sentence>>> {
        let decode = |text: &Arc<PyBackedStr>| {
            let wanted = if stop.is_set() { "" } else { &***text };
            Ok(Sentence::of_text(
                self.with_decoder(&extras, |decoder| decoder.text(wanted))?,
                text,
            ))
        };
        let pool = (threads != 1 && texts.len() > 1)
            .then(|| rayon::ThreadPoolBuilder::new().num_threads(threads).build());
        match pool {
            Some(Ok(pool)) => pool.install(|| texts.par_iter().map(decode).collect()),
            _ => texts.iter().map(decode).collect(),
        }
    }
}

#[pymethods]
impl Model {
    #[staticmethod]
    fn built_in(code: &str) -> PyResult<Model> {
        Ok(chunkfst::Model::built_in(code)
            .map_err(raise)?
            .clone()
            .into())
    }

    #[staticmethod]
    fn languages() -> Vec<&'static str> {
        chunkfst::Model::LANGUAGES.into()
    }

    fn by_language(&self) -> Model {
        self.inner.by_language().into()
    }

    #[staticmethod]
    fn load(path: PathBuf) -> PyResult<Model> {
        chunkfst::Model::load(path).map(Model::from).map_err(raise)
    }

    #[staticmethod]
    fn from_bytes(bytes: &[u8]) -> PyResult<Model> {
        chunkfst::Model::from_bytes(bytes)
            .map(Model::from)
            .map_err(raise)
    }

    fn to_bytes(&self) -> Vec<u8> {
        self.inner.to_bytes()
    }

    fn save(&self, path: PathBuf) -> PyResult<()> {
        self.inner.save(path).map_err(raise)
    }

    fn with_heads(&self, path: PathBuf) -> PyResult<Model> {
        Ok(self
            .inner
            .clone()
            .with_heads(HeadRules::load(path).map_err(raise)?)
            .into())
    }

    fn has_parser(&self) -> bool {
        self.inner.has_parser()
    }

    /// The kind, the tags, the chunk labels and the entity labels.
    fn describe(&self) -> (&str, Vec<&str>, Vec<&str>, Vec<&str>) {
        (
            self.inner.kind().name(),
            self.inner.tags().collect(),
            self.inner.labels().collect(),
            self.inner.entity_labels().collect(),
        )
    }

    /// The sentences of each text.
    fn texts(
        this: Py<Self>,
        py: Python,
        texts: Vec<PyBackedStr>,
        extras: Extras,
        threads: usize,
    ) -> PyResult<Vec<Vec<Sentence>>> {
        let texts = Vec::from_iter(texts.into_iter().map(Arc::new));
        if texts.iter().map(|text| text.len()).sum::<usize>() < SHORT {
            return py
                .detach(|| {
                    this.get()
                        .decode_all(&texts, extras, threads, &Stop::default())
                })
                .map_err(raise);
        }
        interruptible(py, move |stop| {
            this.get().decode_all(&texts, extras, threads, &stop)
        })
    }

    fn decode(
        &self,
        py: Python,
        sentence: &Sentence,
        extras: Extras,
        cells: Vec<String>,
    ) -> PyResult<Sentence> {
        let constraints = Constraints::parse(cells.iter().map(String::as_str)).map_err(raise)?;
        let mut sentence = sentence.inner.clone();
        py.detach(|| {
            self.with_decoder(&extras, |decoder| {
                decoder.decode_with(&mut sentence, &constraints)
            })
        })
        .map_err(raise)?;
        Ok(sentence.into())
    }

    /// The scores as JSON, and a warning to pass on.
    fn evaluate(
        &self,
        py: Python,
        gold: Vec<Py<Sentence>>,
        retag: bool,
    ) -> PyResult<(String, Option<String>)> {
        let model = self.inner.clone();
        let scores = interruptible(py, move |stop| {
            let gold = gold.iter().map(|sentence| &sentence.get().inner);
            chunkfst::eval::evaluate(&model, gold.take_while(|_| !stop.is_set()), retag)
        })?;
        Ok((scores.to_json(), scores.warning()))
    }

    fn dot(&self, part: Option<&str>, top: Option<usize>) -> PyResult<String> {
        let dot = self.inner.dot(part).map_err(raise)?;
        Ok(top
            .into_iter()
            .fold(dot, |dot, top| dot.top(top))
            .to_string())
    }

    fn trellis_dot(&self, sentence: &Sentence, top: usize) -> PyResult<String> {
        if self.inner.kind() != chunkfst::Kind::Cascade {
            return self
                .inner
                .decoder()
                .trellis_dot(&sentence.inner, top)
                .map_err(raise);
        }
        let mut parsed = sentence.inner.clone();
        self.inner.decoder().decode(&mut parsed).map_err(raise)?;
        Ok(parsed.tree_dot())
    }
}
