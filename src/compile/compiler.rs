//! Compiling by the name of a kind and the names of its options.

use std::ffi::OsStr;
use std::path::Path;
use std::sync::Arc;

use super::declaration::{Given, Pass, Source};
use super::kinds::declaration;
use super::{KindOption, Takes};
use crate::error::{Error, Result, quote};
use crate::formats::Reader;
use crate::model::{Kind, Model};
use crate::sentence::Sentence;

impl Kind {
    /// The options that a [`Compiler`] of this kind takes.
    pub fn options(self) -> &'static [KindOption] {
        declaration(self).options
    }

    /// Whether this kind learns from a corpus. The others are written, as rules or as a graph.
    pub fn learns(self) -> bool {
        matches!(declaration(self).source, Source::Corpus(_))
    }
}

/// The `compile` command as a library call: any kind, with its options by name.
///
/// ```
/// use chunkfst::{compile::Compiler, corpus::Reader};
///
/// let corpus = Reader::new().parse("[NP the/DT cat/NN] [VP sat/VBD]")?;
/// let model = Compiler::new("hmm".parse()?).set("contexts", "pw,pp")?.compile(&corpus)?;
/// assert_eq!(model.kind().name(), "hmm");
/// # Ok::<(), chunkfst::Error>(())
/// ```
#[derive(Clone)]
pub struct Compiler {
    kind: Kind,
    given: Given,
}

impl Compiler {
    /// A compiler of `kind`, with every option at its default.
    pub fn new(kind: Kind) -> Compiler {
        Compiler {
            kind,
            given: Given::default(),
        }
    }

    /// The option of this kind that is called `name`. An underscore may stand for a hyphen.
    pub fn option(&self, name: &str) -> Result<&'static KindOption> {
        let options = self.kind.options();
        options
            .iter()
            .find(|option| option.name() == name.replace('_', "-"))
            .ok_or_else(|| {
                let names: Vec<&str> = options.iter().map(KindOption::name).collect();
                Error::usage(
                    format!("an option of `{}` ({})", self.kind, names.join(", ")),
                    quote(name),
                )
            })
    }

    /// Sets an option as the command line would. A corpus or a model is read from the path `value`.
    pub fn set(mut self, name: &str, value: impl AsRef<OsStr>) -> Result<Compiler> {
        let value = value.as_ref();
        let option = self.option(name)?;
        match option.takes() {
            Takes::Corpus | Takes::Corpora => self.set_corpus(name, Reader::new().read(value)?),
            Takes::Model if value == "none" => self.set_model(name, None),
            Takes::Model => self.set_model(name, Some(&Model::load(value)?)),
            _ => {
                self.given.texts.insert(option.name(), value.to_owned());
                Ok(self)
            }
        }
    }

    /// Sets an option that takes a corpus.
    pub fn set_corpus(mut self, name: &str, sentences: Vec<Sentence>) -> Result<Compiler> {
        let option = self.option(name)?;
        if !matches!(option.takes(), Takes::Corpus | Takes::Corpora) {
            return Err(Error::usage("an option that takes a corpus", quote(name)));
        }
        self.given.corpora.insert(option.name(), sentences);
        Ok(self)
    }

    /// Sets an option that takes a model. Its default is the built-in one.
    pub fn set_model(mut self, name: &str, model: Option<&Model>) -> Result<Compiler> {
        let option = self.option(name)?;
        if option.takes() != Takes::Model {
            return Err(Error::usage("an option that takes a model", quote(name)));
        }
        self.given.models.insert(option.name(), model.cloned());
        Ok(self)
    }

    /// Calls `listener` after each pass of a kind that trains in passes.
    pub fn on_pass(mut self, listener: impl Fn(Pass) + Send + Sync + 'static) -> Compiler {
        self.given.on_pass = Some(Arc::new(listener));
        self
    }

    /// Compiles a kind that [learns](Kind::learns).
    pub fn compile(&self, corpus: &[Sentence]) -> Result<Model> {
        match declaration(self.kind).source {
            Source::Corpus(compile) => compile(&self.given, corpus),
            Source::Path(_) => Err(Error::usage(
                "a kind that learns from a corpus",
                quote(self.kind.name()),
            )),
        }
    }

    /// Compiles any kind from a path: of a corpus, a grammar or an OpenFst folder.
    pub fn compile_path(&self, path: impl AsRef<Path>) -> Result<Model> {
        match declaration(self.kind).source {
            Source::Corpus(compile) => compile(&self.given, &Reader::new().read(path)?),
            Source::Path(compile) => compile(&self.given, path.as_ref()),
        }
    }
}

impl std::fmt::Debug for Compiler {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Compiler")
            .field("kind", &self.kind)
            .field("options", &self.given.texts)
            .finish_non_exhaustive()
    }
}
