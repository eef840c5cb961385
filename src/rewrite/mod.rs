//! Rules that rewrite strings, compiled into one weighted transducer. `docs/rewriting.md` has their language.
//!
//! ```
//! use chunkfst::rewrite::Rules;
//!
//! let rules = Rules::parse(r#"main = "c" -> ("s" | "z" <1>) / _ [ei]"#)?;
//! let mut rewriter = rules.rewriter()?;
//! assert_eq!(rewriter.best("circle")?.text, "sircle");
//! let outputs = rewriter.n_best("city", 5)?;
//! assert_eq!((outputs.len(), outputs[1].text.as_str(), outputs[1].cost), (2, "zity", 1.0));
//! # Ok::<(), chunkfst::Error>(())
//! ```

mod alphabet;
mod build;
mod lexer;
mod rewriter;
mod scanner;
mod strings;
mod syntax;

use std::io::Read;
use std::path::Path;
use std::sync::{Arc, OnceLock};

pub(crate) use build::{over_characters, over_tags};
pub use rewriter::{Output, Rewriter};
pub(crate) use scanner::{Match, Scanner};
use strings::StringGraph;

use crate::error::{Error, InFile, Result};
use crate::model::Model;
use crate::options::{OptionField, OptionType, OptionValue, Source};
use crate::wfst::Graph;

/// The name, among a model's parts, of the last definition; and of the graph that [scans](StringGraph::scanning) for
/// those in capitals, each of which writes a tab and its name at its end.
pub(crate) const MAIN: &str = "main";
pub(crate) const VALUES: &str = "values";

/// Compiled rules. They are cheap to clone and to share between threads.
#[derive(Clone)]
pub struct Rules {
    model: Model,
    /// [`MAIN`] and [`VALUES`] as they are searched, each made on first use.
    searched: Arc<[OnceLock<Arc<StringGraph>>; 2]>,
}

impl Rules {
    /// Compiles the text of some rules. A `file` in them is looked for in the current folder.
    pub fn parse(text: &str) -> Result<Rules> {
        Rules::of(&crate::compile::Rewrite::new().compile(text)?)
    }

    /// Reads a file of rules, or a model that was compiled from one.
    pub fn load(path: impl AsRef<Path>) -> Result<Rules> {
        let (path, mut start) = (path.as_ref(), Vec::new());
        std::fs::File::open(path)
            .and_then(|file| file.take(5).read_to_end(&mut start))
            .in_file(path)?;
        let model = if start == b"\x89CFST" {
            Model::load(path)?
        } else {
            crate::compile::Rewrite::new().compile_file(path)?
        };
        Rules::of(&model).in_file(path)
    }

    /// The rules in a model of the kind `rewrite`.
    pub fn of(model: &Model) -> Result<Rules> {
        if !model.rewrites() {
            return Err(Error::usage(
                "rules that rewrite characters",
                format!("a model of the kind `{}` that chunks", model.kind()),
            ));
        }
        Ok(Rules {
            model: model.clone(),
            searched: Arc::default(),
        })
    }

    /// A worker that sends strings through the last definition. Each thread needs its own.
    pub fn rewriter(&self) -> Result<Rewriter> {
        Ok(Rewriter::new(self.searched(0, MAIN, StringGraph::whole)?))
    }

    /// A worker that finds what the definitions in capitals match.
    pub(crate) fn scanner(&self) -> Result<Scanner> {
        Ok(Scanner::new(
            self.searched(1, VALUES, |graph| Ok(graph.clone()))?,
        ))
    }

    /// The names of the definitions in capitals.
    pub(crate) fn labels(&self) -> impl Iterator<Item = &str> {
        let listed = self.model.details().filter(|detail| detail.0 == "labels");
        listed.flat_map(|detail| detail.1.split(' '))
    }

    fn searched(
        &self,
        slot: usize,
        part: &str,
        make: fn(&Graph) -> Result<Graph>,
    ) -> Result<Arc<StringGraph>> {
        if let Some(made) = self.searched[slot].get() {
            return Ok(made.clone());
        }
        let missing = || Error::usage("a definition whose name is in capitals", "none");
        let stored = self
            .model
            .parts()
            .find(|own| own.0 == part)
            .ok_or_else(missing)?;
        let made = StringGraph::new(make(stored.1)?)?;
        Ok(self.searched[slot].get_or_init(|| Arc::new(made)).clone())
    }
}

impl std::fmt::Debug for Rules {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Rules").finish_non_exhaustive()
    }
}

impl OptionField for Rules {
    const TYPE: OptionType = OptionType::Lines;

    fn from_value(value: &OptionValue) -> Option<Result<Rules>> {
        Some(Source::from_value(value)?.and_then(|source| match &source {
            Source::Files(files) if files.len() == 1 => Rules::load(&files[0]),
            _ => source.parse(Rules::parse),
        }))
    }
}
