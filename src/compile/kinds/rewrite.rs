//! A model from rules that rewrite.

use std::path::Path;
use std::sync::Arc;

use super::Att;
use crate::compile::declaration::{Declaration, Source};
use crate::compile::training::{UNKNOWN, tag_stage};
use crate::error::{InFile, Result};
use crate::model::{Contents, Kind, Model};
use crate::options::{Options, options};
use crate::rewrite;
use crate::wfst::{Symbols, Transducer};

pub(super) const DECLARATION: Declaration = Declaration {
    options: Rewrite::DECLARATIONS,
    source: Source::Path(|given, path| given.compiler::<Rewrite>()?.compile_file(path)),
};

crate::named::named_enum! {
    /// What the strings of some [rules](Rewrite) are made of.
    #[derive(Default)]
    Over {
        /// The rules read and write characters.
        #[default]
        Characters = "characters",
        /// Each string is a tag to read or a bracket to write, and the rules are a weighted chunker.
        Tags = "tags",
    }
}

options! {
    /// Compiles [rules that rewrite](crate::rewrite).
    ///
    /// ```
    /// use chunkfst::compile::{Over, Rewrite};
    ///
    /// let rules = r#"main = ("":"[NP" "DT"? "NN"+ "":"]" <1> | . <2>)*"#;
    /// let model = Rewrite::new().over(Over::Tags).compile(rules)?;
    /// assert_eq!(model.decoder().tagged([("eat", "VB"), ("cake", "NN")])?.to_string(), "eat/VB [NP cake/NN]");
    /// # Ok::<(), chunkfst::Error>(())
    /// ```
    pub struct Rewrite {
        /// What the rules read [default: characters]
        over: Over,
    }
    without setters {
        /// The model whose tagging stage to use, or none; by default the built-in one
        tagger: Option<Model>,
    }
}

impl Rewrite {
    /// A compiler of rules over characters.
    pub fn new() -> Rewrite {
        Rewrite::default()
    }

    /// Takes the tagging stage of `model`, so that rules over tags read plain words too.
    pub fn tagger(mut self, model: &Model) -> Rewrite {
        self.tagger = Some(model.clone());
        self
    }

    /// Compiles the text of some rules. A `file` in them is looked for in the current folder.
    pub fn compile(&self, text: &str) -> Result<Model> {
        self.compile_in(text, Path::new(""))
    }

    /// Compiles a file of rules. A `file` in them is looked for beside it.
    pub fn compile_file(&self, path: impl AsRef<Path>) -> Result<Model> {
        let path = path.as_ref();
        self.compile_in(
            &crate::input::read_text(path)?,
            path.parent().unwrap_or(path),
        )
        .in_file(path)
    }

    fn compile_in(&self, text: &str, folder: &Path) -> Result<Model> {
        if self.over == Over::Tags {
            let graph = rewrite::over_tags(
                text,
                folder,
                self.tagger.iter().flat_map(Model::tags),
                UNKNOWN,
            )?;
            let mut model = self
                .tagger
                .as_ref()
                .map_or(Att::new(), |tagger| Att::new().tagger(tagger))
                .compile(&graph)?;
            Arc::make_mut(&mut model.contents).kind = Kind::Rewrite;
            return Ok(model);
        }
        let (parts, labels) = rewrite::over_characters(text, folder)?;
        // Every model has a stage that chunks. This one's has no path.
        let stages = vec![tag_stage(
            &[],
            Transducer::nothing().to_graph(&Symbols::default())?,
        )];
        let details =
            Vec::from_iter((!labels.is_empty()).then(|| ("labels".to_owned(), labels.join(" "))));
        Model::new(Contents {
            stages,
            parts,
            details,
            ..Contents::new(Kind::Rewrite, Vec::new())
        })
    }
}
