//! Compiling by the name of a kind and the names of its options.

use std::ffi::OsStr;
use std::path::Path;
use std::sync::Arc;

use super::declaration::{Given, Pass, Source};
use super::kinds::declaration;
use crate::error::{Error, Result, quote};
use crate::formats::Reader;
use crate::model::{Kind, Model};
use crate::options::{OptionDeclaration, OptionType, OptionValue};
use crate::sentence::Sentence;

impl Kind {
    /// The options that a [`Compiler`] of this kind takes.
    pub fn options(self) -> &'static [OptionDeclaration] {
        declaration(self).options
    }

    /// Whether this kind learns from a corpus. The others are written, as rules or as a graph.
    pub fn learns(self) -> bool {
        !matches!(declaration(self).source, Source::Path(_))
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

    /// Sets an option as the command line would. A corpus or a model is read from the path `value`.
    pub fn set(self, name: &str, value: impl AsRef<OsStr>) -> Result<Compiler> {
        let option = OptionDeclaration::find(self.kind.options(), name)?;
        let value = match option.kind() {
            OptionType::Corpus => OptionValue::Sentences(Reader::new().read(value.as_ref())?),
            _ => option.parse(vec![value.as_ref().to_owned()])?,
        };
        self.set_value(name, value)
    }

    /// Sets an option to a value of its type. One that takes a model has the built-in one by default.
    pub fn set_value(mut self, name: &str, value: OptionValue) -> Result<Compiler> {
        let option = OptionDeclaration::find(self.kind.options(), name)?;
        self.given.values.push((option.name(), value));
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
            Source::Corpus(compile) | Source::Treebank(compile) => compile(&self.given, corpus),
            Source::Path(_) => Err(Error::usage(
                "a kind that learns from a corpus",
                quote(self.kind.name()),
            )),
        }
    }

    /// Compiles a kind that learns, from the corpus that `reader` finds in `inputs`.
    pub fn compile_inputs(
        &self,
        mut reader: Reader,
        inputs: Vec<crate::formats::Input>,
    ) -> Result<Model> {
        reader.settings.needs_heads = matches!(declaration(self.kind).source, Source::Treebank(_));
        self.compile(&reader.sentences(inputs).collect::<Result<Vec<_>>>()?)
    }

    /// Compiles any kind from a path: of a corpus, a grammar or an OpenFst folder.
    pub fn compile_path(&self, path: impl AsRef<Path>) -> Result<Model> {
        match declaration(self.kind).source {
            Source::Corpus(compile) | Source::Treebank(compile) => {
                compile(&self.given, &Reader::new().read(path)?)
            }
            Source::Path(compile) => compile(&self.given, path.as_ref()),
        }
    }
}

impl std::fmt::Debug for Compiler {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Compiler")
            .field("kind", &self.kind)
            .finish_non_exhaustive()
    }
}
