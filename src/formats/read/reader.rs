//! The settings for reading.

use std::path::Path;
use std::sync::Arc;

use super::Input;
use super::folder::Selection;
use super::language_check::LanguageChecks;
use crate::error::{Error, InFile, Result, quote};
use crate::formats::notes::Listener;
use crate::formats::records::{Layout, Record};
use crate::formats::role::Role;
use crate::formats::settings::{Content, Settings};
use crate::formats::{Format, TagMap};
use crate::input::{Named, read_text, settings};
use crate::sentence::Sentence;
use crate::sentence::dependencies::DependencyChunking;
use crate::sentence::tree_chunks::Chunking;
use crate::text::Spelling;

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
    pub(crate) settings: Settings,
    /// Whether documents are wanted as they are, each as a sentence of no tokens.
    pub(crate) wants_whole_text: bool,
    pub(super) encoding: Option<Named>,
    pub(super) selection: Selection,
    pub(super) keep_going: bool,
    tag_map: Option<Arc<TagMap>>,
    dependencies: Option<Arc<DependencyChunking>>,
    pub(super) language_checks: Arc<LanguageChecks>,
    /// The language's own word lists, if it is not English, and the user's abbreviations.
    language: Option<Arc<Spelling>>,
    abbreviations: String,
    spelling: Option<Arc<Spelling>>,
    pub(super) on_note: Option<Listener>,
    pub(super) on_progress: Option<Arc<dyn Fn(u64) + Send + Sync>>,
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
        self.settings.columns = Some(Role::parse_list(list)?);
        Ok(self)
    }

    /// Renames the tags that are read.
    pub fn tag_map(mut self, map: TagMap) -> Reader {
        self.tag_map = Some(Arc::new(map));
        self
    }

    /// Takes the tags of `conllu` input from UPOS even where there is an XPOS.
    pub fn upos(mut self, upos: bool) -> Reader {
        self.settings.upos = upos;
        self
    }

    /// Names the field of a table that holds the text, and so implies that a file of no known kind is a table.
    /// The default is `text`, in any letter case. In JSON, `review.body` is a field of an inner object.
    pub fn text_field(self, name: impl Into<String>) -> Reader {
        self.text_fields([name])
    }

    /// Like [`text_field`](Reader::text_field), for several fields that are one document, with a blank line between them.
    pub fn text_fields(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Reader {
        self.settings.fields.text = names.into_iter().map(Into::into).collect();
        self
    }

    /// Copies this field of a table into each record of its document, after any others that are kept.
    pub fn keep(mut self, name: impl Into<String>) -> Reader {
        self.settings.fields.kept.push(name.into());
        self
    }

    /// Says that the texts of a table are in [`Format::Html`] or [`Format::Markdown`].
    pub fn markup(mut self, format: Format) -> Result<Reader> {
        self.settings.markup = Some(match format {
            #[cfg(feature = "markup")]
            Format::Html => crate::formats::documents::html::markup,
            #[cfg(feature = "markup")]
            Format::Markdown => crate::formats::documents::markdown::markup,
            _ => None.ok_or_else(|| {
                Error::usage(
                    "html or markdown, in a build with the `markup` feature",
                    format,
                )
            })?,
        });
        Ok(self)
    }

    /// Says how much of a web page is read. By default that is all of it, but only the main content for terms.
    pub fn content(mut self, content: Content) -> Reader {
        self.settings.content = Some(content);
        self
    }

    /// Reads only those files of a folder that match this glob, or another that is included, whatever their kind.
    /// A glob such as `*.md` or `drafts/**` is matched against a file and the folders round it, in any letter case.
    pub fn include(mut self, glob: impl Into<String>) -> Reader {
        self.selection.included.push(glob.into());
        self
    }

    /// Leaves out the files of a folder that match this [glob](Reader::include).
    pub fn exclude(mut self, glob: impl Into<String>) -> Reader {
        self.selection.excluded.push(glob.into());
        self
    }

    /// Makes a file or a record that cannot be read a [note](Reader::on_note), and goes on.
    pub fn keep_going(mut self, keep_going: bool) -> Reader {
        self.keep_going = keep_going;
        self
    }

    /// Names the field of a table that names each document.
    pub fn id_field(mut self, name: impl Into<String>) -> Reader {
        self.settings.fields.id = Some(name.into());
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
        self.settings.chunking = Some(Arc::new(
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

    /// Splits raw text by `spelling`. With `is_checked`, text that is plainly in another language gets a note.
    pub(crate) fn language(mut self, spelling: &Arc<Spelling>, is_checked: bool) -> Reader {
        self.language = Some(spelling.clone());
        self.language_checks = Arc::new(
            is_checked
                .then(LanguageChecks::of_first_files)
                .unwrap_or_default(),
        );
        self.respell()
    }

    /// A record's `own` fields, and those that the documents of `inputs` add.
    pub(crate) fn layout<R: Record>(&self, inputs: &mut [Input], own: Layout<R>) -> Layout<R> {
        let has_pages = |input: &mut Input| {
            let is_wanted = !input.is_in_folder()
                || self
                    .selection
                    .wants(&input.name, input.depth)
                    .unwrap_or(!input.is_generated);
            is_wanted
                && self
                    .format
                    .or_else(|| input.likely_format())
                    .and_then(Format::binary)
                    .is_some_and(|binary| binary.has_pages)
        };
        own.of_documents(inputs.iter_mut().any(has_pages), &self.settings.fields.kept)
    }

    /// The same reader for texts in memory, which are plain text unless it names another format.
    pub(crate) fn for_texts(&self) -> Reader {
        self.clone().format(self.format.unwrap_or(Format::Text))
    }

    /// Renames the tags of `sentence` and derives its chunks, if that was asked for.
    pub(super) fn convert(&self, sentence: &mut Sentence) -> Result<()> {
        if let Some(map) = &self.tag_map {
            map.apply(sentence);
        }
        self.dependencies
            .as_ref()
            .map_or(Ok(()), |table| table.apply(sentence))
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

    pub(crate) fn spelling(&self) -> &Arc<Spelling> {
        self.spelling
            .as_ref()
            .unwrap_or_else(|| Spelling::english())
    }

    /// Calls `listener` with each guess or warning that a user should hear of.
    pub fn on_note(mut self, listener: impl Fn(&str) + Send + Sync + 'static) -> Reader {
        self.on_note = Some(Arc::new(listener));
        self
    }

    /// Calls `listener` with the size of each piece read, in bytes as they are stored.
    pub fn on_progress(mut self, listener: impl Fn(u64) + Send + Sync + 'static) -> Reader {
        self.on_progress = Some(Arc::new(listener));
        self
    }

    pub(crate) fn note(&self, note: String) {
        if let Some(listener) = &self.on_note {
            listener(&note);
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
