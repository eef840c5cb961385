//! The settings for reading.

use std::sync::Arc;

use super::corpora::columns::Role;
use super::{Format, TagMap};
use crate::error::Result;
use crate::input;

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
    pub(crate) encoding: Option<&'static encoding_rs::Encoding>,
    pub(crate) columns: Option<Vec<Role>>,
    pub(crate) tag_map: Option<Arc<TagMap>>,
    pub(crate) upos: bool,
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
        self.encoding = Some(input::encoding(name)?);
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
        f.debug_struct("Reader").field("format", &self.format).finish_non_exhaustive()
    }
}
