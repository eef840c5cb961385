//! The settings for reading.

use std::path::Path;
use std::sync::Arc;

use super::language_check::LanguageChecks;

use crate::model::Model;
use crate::sentence::dependencies::DependencyChunking;

use super::corpora::columns::Role;
use super::documents::Fields;
use super::{Format, TagMap};
use crate::error::{Error, InFile, Result, quote};
use crate::input::{Named, read_text, settings};
use crate::sentence::tree_chunks::Chunking;
use crate::text::Spelling;

type Listener<T> = Option<Arc<dyn Fn(T) + Send + Sync>>;

/// The settings for reading sentences. By default the format and the encoding are guessed for each file.
///
/// ```
/// use chunkfst::corpus::{Format, Reader};
///
/// let sentences = Reader::new().format(Format::Conll).parse("Cats NNS B-NP\nsleep VBP B-VP\n")?;
/// assert_eq!(sentences[0].to_string(), "[NP Cats/NNS] [VP sleep/VBP]");
/// # Ok::<(), chunkfst::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Reader {
    pub(crate) format: Option<Format>,
    pub(crate) encoding: Option<Named>,
    pub(crate) columns: Option<Vec<Role>>,
    pub(crate) tag_map: Option<Arc<TagMap>>,
    pub(crate) upos: bool,
    pub(crate) fields: Fields,
    pub(crate) chunking: Option<Arc<Chunking>>,
    pub(crate) dependencies: Option<Arc<DependencyChunking>>,
    pub(crate) language_checks: Arc<LanguageChecks>,
    /// The language's own word lists, if it is not English, and the user's abbreviations.
    language: Option<Arc<Spelling>>,
    abbreviations: String,
    spelling: Option<Arc<Spelling>>,
    pub(crate) on_note: Listener<String>,
    pub(crate) on_progress: Listener<u64>,
    /// A column of `conll` input that holds constraints.
    pub(crate) reserved: Option<usize>,
    /// Whether the input's own chunks are about to be replaced, and need only be checked.
    pub(crate) skip_chunks: bool,
}

impl Reader {
    /// A reader that guesses everything.
    pub fn new() -> Reader {
        Reader::default()
    }

    /// Sets the format.
    pub fn format(mut self, format: Format) -> Reader {
        self.format = Some(format);
        self
    }

    /// Sets the encoding, by a name such as `utf-8`, `latin1` or `utf-16le`. A byte-order mark overrules it.
    pub fn encoding(mut self, name: &str) -> Result<Reader> {
        self.encoding = Some(Named::new(name)?);
        Ok(self)
    }

    /// Says what the columns of `conll` input are, as in `word,tag,chunk`. `_` skips a column, and a
    /// `sentence` column starts a sentence wherever it changes. This implies the format.
    pub fn columns(mut self, list: &str) -> Result<Reader> {
        self.columns = Some(Role::parse_list(list)?);
        Ok(self)
    }

    /// Renames the tags that are read.
    pub fn tag_map(mut self, map: TagMap) -> Reader {
        self.tag_map = Some(Arc::new(map));
        self
    }

    /// Takes the tags of `conllu` input from UPOS even where there is an XPOS.
    pub fn upos(mut self, upos: bool) -> Reader {
        self.upos = upos;
        self
    }

    /// Names the field of `csv` or `jsonl` input that holds the text, and so implies one of those formats.
    /// The default is `text`, in any letter case. In `jsonl`, `review.body` is a field of an inner object.
    pub fn text_field(mut self, name: impl Into<String>) -> Reader {
        self.fields.text = Some(name.into());
        self
    }

    /// Names the field of `csv` or `jsonl` input that names each document.
    pub fn id_field(mut self, name: impl Into<String>) -> Reader {
        self.fields.id = Some(name.into());
        self
    }

    /// Adds abbreviations, with or without their last stop, to those that raw text is split with.
    pub fn abbreviations(mut self, words: impl IntoIterator<Item = impl AsRef<str>>) -> Reader {
        for word in words {
            self.abbreviations += &format!(
                "abbreviation {}\n",
                word.as_ref().trim().trim_end_matches('.')
            );
        }
        self.respell()
    }

    /// Adds the [abbreviations](Reader::abbreviations) of a file, one a line.
    pub fn abbreviations_file(self, path: impl AsRef<Path>) -> Result<Reader> {
        let text = read_text(path.as_ref())?;
        let mut words = Vec::new();
        for line in settings(&text) {
            // An entry such as `et al.` counts by the words that have stops.
            let stopped = line
                .iter()
                .filter(|word| line.len() == 1 || word.ends_with('.'));
            let before = words.len();
            words.extend(stopped.copied());
            if words.len() == before {
                let error = Error::input("one abbreviation a line", quote(&line.join(" ")));
                return Err(error.at_part(&text, line[0])).in_file(path);
            }
        }
        Ok(self.abbreviations(words))
    }

    /// Turns `trees` into chunks by the table in this file, and not by `grammars/penn.chunking`.
    pub fn chunking(mut self, path: impl AsRef<Path>) -> Result<Reader> {
        self.chunking = Some(Arc::new(
            Chunking::parse(&read_text(path.as_ref())?).in_file(path)?,
        ));
        Ok(self)
    }

    /// Makes the chunks of `conllu` input from its dependencies, by the table in this file or else by
    /// `grammars/universal.chunking`.
    pub fn derive_chunks(mut self, table: Option<&Path>) -> Result<Reader> {
        let own = table.map(|path| DependencyChunking::parse(&read_text(path)?).in_file(path));
        self.dependencies = Some(Arc::new(own.unwrap_or_else(DependencyChunking::universal)?));
        Ok(self)
    }

    /// Splits raw text as the language of `model` does.
    pub(crate) fn language(mut self, model: &Model) -> Reader {
        self.language = Some(model.spelling().clone());
        self.language_checks = Arc::new(
            model
                .has_language()
                .then(LanguageChecks::of_first_files)
                .unwrap_or_default(),
        );
        self.respell()
    }

    fn respell(mut self) -> Reader {
        let mut spelling = self
            .language
            .as_ref()
            .unwrap_or(Spelling::english())
            .clone();
        if !self.abbreviations.is_empty() {
            Arc::make_mut(&mut spelling).extend(&self.abbreviations);
        }
        self.spelling = Some(spelling);
        self
    }

    pub(crate) fn spelling(&self) -> &Spelling {
        self.spelling
            .as_ref()
            .unwrap_or_else(|| Spelling::english())
    }

    /// Calls `listener` with each guess or warning that a user should hear of.
    pub fn on_note(mut self, listener: impl Fn(&str) + Send + Sync + 'static) -> Reader {
        self.on_note = Some(Arc::new(move |note: String| listener(&note)));
        self
    }

    /// Calls `listener` with the size of each piece read, in bytes as they are stored.
    pub fn on_progress(mut self, listener: impl Fn(u64) + Send + Sync + 'static) -> Reader {
        self.on_progress = Some(Arc::new(listener));
        self
    }

    pub(crate) fn note(&self, note: String) {
        if let Some(listener) = &self.on_note {
            listener(note);
        }
    }
}

impl std::fmt::Debug for Reader {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Reader")
            .field("format", &self.format)
            .finish_non_exhaustive()
    }
}
