//! The settings for reading.

use crate::document::BlockKind;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use hashbrown::HashMap;

use super::Input;

use super::selection::{Choice, Glob, Selection};
use crate::error::{Error, InFile, Result, quote};
use crate::formats::records::{Columns, Record};
use crate::formats::report::Listeners;
use crate::formats::role::Role;
use crate::formats::settings::{Content, FieldMarkup, Settings};
use crate::formats::{Format, TagMap};
use crate::input::{encoding_named, read_text, settings};

use crate::sentence::dependencies::DependencyChunking;
use crate::sentence::tree_chunks::Chunking;
use crate::text::TextRules;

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
    pub(crate) settings: Settings,
    pub(super) selection: Selection,
    pub(crate) keep_going: bool,
    /// Whether each record is to have the text of its sentence.
    pub(crate) context: bool,
    /// How many of the last kept fields are only for a command's own use.
    pub(crate) unshown_fields: usize,
    /// The options of the run as the user wrote them, for a page to tell.
    pub(crate) options: String,
    /// The user's abbreviations, as lines of a language's lists.
    abbreviations: String,
    pub(crate) listeners: Listeners,
    pub(crate) is_stopped: Option<Arc<dyn Fn() -> bool + Send + Sync>>,
    pub(super) on_progress: Option<Arc<dyn Fn(u64) + Send + Sync>>,
}

impl Reader {
    /// A reader that guesses everything.
    pub fn new() -> Reader {
        Reader::default()
    }

    /// Sets the format.
    pub fn format(mut self, format: Format) -> Reader {
        self.settings.format = Some(format);
        self
    }

    /// Sets the encoding, by a name such as `utf-8`, `latin1` or `utf-16le`. A byte-order mark overrules it.
    pub fn encoding(mut self, name: &str) -> Result<Reader> {
        self.settings.encoding = Some(encoding_named(name)?);
        Ok(self)
    }

    /// Names the language of every document by its ISO 639-1 code, so that none is guessed.
    pub fn language(mut self, code: &str) -> Result<Reader> {
        let unknown = || {
            Error::usage(
                "the two-letter code of a language, such as `de`",
                quote(code),
            )
        };
        self.settings.language = Some(crate::text::known_code(code).ok_or_else(unknown)?);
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
        self.settings.tag_map = Some(Arc::new(map));
        self
    }

    /// Takes the tags of `conllu` input from UPOS even where there is an XPOS.
    pub fn upos(mut self, upos: bool) -> Reader {
        self.settings.upos = upos;
        self
    }

    /// Names the fields of a table that hold the text, which are one document with a blank line between them. The default
    /// is `text`, in any letter case. In JSON, `review.body` is a field of an inner object.
    pub fn text_fields(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Reader {
        self.settings.fields.text = names.into_iter().map(Into::into).collect();
        self
    }

    /// Copies this field of a table into each record of its document, after any others that are kept.
    pub fn keep(mut self, name: impl Into<String>) -> Reader {
        self.settings.fields.kept.push(name.into());
        self
    }

    /// Says that the texts of a table are in [`Format::Html`], [`Format::Markdown`] or plain [`Format::Text`]. By default
    /// a text is read as HTML if it plainly holds that.
    pub fn markup(mut self, format: Format) -> Result<Reader> {
        self.settings.markup = match format {
            Format::Text => FieldMarkup::None,
            #[cfg(feature = "markup")]
            Format::Html => FieldMarkup::Given(crate::formats::documents::html::markup),
            #[cfg(feature = "markup")]
            Format::Markdown => FieldMarkup::Given(crate::formats::documents::markdown::markup),
            _ => {
                return Err(Error::usage(
                    "html, markdown or none, in a build with the `markup` feature",
                    format,
                ));
            }
        };
        Ok(self)
    }

    /// Reads just these kinds of block, whatever the [`content`](Reader::content). By default that is all but margins, quoted
    /// replies and code.
    pub fn blocks(mut self, kinds: &[BlockKind]) -> Reader {
        self.settings.blocks = kinds.to_vec();
        self
    }

    /// Says how much of a web page is read. By default that is all of it, but only the main content for terms.
    pub fn content(mut self, content: Content) -> Reader {
        self.settings.content = Some(content);
        self
    }

    /// Reads only those files of a folder that match this glob, or another that is included, whatever their kind.
    /// A glob such as `*.md` or `drafts/**` is matched against a file and the folders round it, in any letter case.
    pub fn include(mut self, glob: &str) -> Result<Reader> {
        self.selection.included.push(Glob::new(glob)?);
        Ok(self)
    }

    /// Leaves out the files of a folder that match this [glob](Reader::include).
    pub fn exclude(mut self, glob: &str) -> Result<Reader> {
        self.selection.excluded.push(Glob::new(glob)?);
        Ok(self)
    }

    /// Lets a run succeed although some files or records cannot be read. Each is still [named](Reader::on_loss).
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
        let rules = self.settings.text_rules().clone();
        self.split_by(rules)
    }

    /// Adds the [abbreviations](Reader::abbreviations) of `text`, one a line.
    pub(super) fn abbreviation_lines(self, text: &str) -> Result<Reader> {
        let mut words = Vec::new();
        for line in settings(text) {
            // An entry such as `et al.` counts by the words that have stops.
            let stopped = Vec::from_iter(
                line.iter()
                    .copied()
                    .filter(|word| line.len() == 1 || word.ends_with('.')),
            );
            if stopped.is_empty() {
                return Err(
                    Error::input("one abbreviation a line", quote(&line.join(" ")))
                        .at_part(text, line[0]),
                );
            }
            words.extend(stopped);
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
        self.settings.dependencies =
            Some(Arc::new(own.unwrap_or_else(DependencyChunking::universal)?));
        Ok(self)
    }

    /// Splits raw text by `rules`, with the user's abbreviations.
    pub(crate) fn split_by(mut self, rules: Arc<TextRules>) -> Reader {
        self.settings.rules = Some(with_lists(rules, &self.abbreviations));
        self
    }

    /// Splits each document by the rules that `rules_of` has for its language, if any, with the user's abbreviations.
    pub(crate) fn split_by_language(
        mut self,
        rules_of: fn(&str) -> Option<Arc<TextRules>>,
    ) -> Reader {
        let (abbreviations, made) = (self.abbreviations.clone(), Mutex::new(HashMap::new()));
        self.settings.rules_by_language = Some(Arc::new(move |code| {
            let mut made = made.lock().unwrap_or_else(PoisonError::into_inner);
            made.entry(code)
                .or_insert_with(|| Some(with_lists(rules_of(code)?, &abbreviations)))
                .clone()
        }));
        self
    }

    /// A record's `own` fields, and those that the documents of `inputs` add.
    pub(crate) fn columns_for<R: Record>(
        &self,
        inputs: &mut [Input],
        own: Columns<R>,
    ) -> Columns<R> {
        let has_pages = |input: &mut Input| {
            let format = self
                .would_read(input)
                .then(|| self.settings.format.or_else(|| input.likely_format()));
            format
                .flatten()
                .and_then(Format::binary)
                .is_some_and(|binary| binary.has_pages)
        };
        own.with_source(
            inputs.iter_mut().any(has_pages),
            self.context,
            &self.settings.fields.kept[..self.settings.fields.kept.len() - self.unshown_fields],
        )
    }

    /// What the globs say of `input`. One that the user named is always read.
    pub(super) fn choice(&self, input: &Input) -> Choice {
        if input.is_in_folder() {
            self.selection.choice(&input.name, input.depth)
        } else {
            Choice::Included
        }
    }

    /// Whether `input` is named, or is a file of a folder that the globs and its name let through.
    fn would_read(&self, input: &Input) -> bool {
        match self.choice(input) {
            Choice::Undecided => input.skip_by_name(false).is_none(),
            choice => choice == Choice::Included,
        }
    }

    /// Whether writing over `input`, a file of a folder, would lose a document that this reader reads.
    #[cfg(feature = "cli")]
    pub(crate) fn would_lose(&self, input: &Input) -> bool {
        let has_content = input.name.metadata().is_ok_and(|file| file.len() > 0);
        has_content && self.would_read(input) && !super::own_output::is_own_output(&input.name)
    }

    /// The same reader for texts in memory, which are plain text unless it names another format.
    pub(crate) fn for_texts(&self) -> Reader {
        self.clone()
            .format(self.settings.format.unwrap_or(Format::Text))
    }

    /// Calls `listener` with each guess or warning that a user should hear of.
    pub fn on_warning(mut self, listener: impl Fn(&str) + Send + Sync + 'static) -> Reader {
        self.listeners.warnings = Some(Arc::new(listener));
        self
    }

    /// Calls `listener` at the end of a run with each file or part of one that could not be read. By default they are warnings.
    pub fn on_loss(mut self, listener: impl Fn(&str) + Send + Sync + 'static) -> Reader {
        self.listeners.losses = Some(Arc::new(listener));
        self
    }

    /// Calls `listener` with the size of each piece read, in bytes as they are stored.
    pub fn on_progress(mut self, listener: impl Fn(u64) + Send + Sync + 'static) -> Reader {
        self.on_progress = Some(Arc::new(listener));
        self
    }

    /// Ends a run of a command or a pipeline with an error, soon after `is_stopped` turns true.
    pub fn stop_when(mut self, is_stopped: impl Fn() -> bool + Send + Sync + 'static) -> Reader {
        self.is_stopped = Some(Arc::new(is_stopped));
        self
    }

    pub(crate) fn warn(&self, warning: String) {
        self.listeners.warn(&warning);
    }

    /// The end of a run that had so many `losses`.
    pub(crate) fn verdict(&self, losses: usize) -> Result<()> {
        if losses == 0 || self.keep_going {
            Ok(())
        } else {
            Err(crate::formats::incomplete(losses))
        }
    }
}

fn with_lists(mut rules: Arc<TextRules>, lists: &str) -> Arc<TextRules> {
    if !lists.is_empty() {
        Arc::make_mut(&mut rules).extend(lists);
    }
    rules
}

impl std::fmt::Debug for Reader {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Reader")
            .field("format", &self.settings.format)
            .finish_non_exhaustive()
    }
}
