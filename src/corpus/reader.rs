//! Reading sentences from files, folders, streams and strings.

use std::collections::VecDeque;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::columns::Role;
use super::{Block, Blocks, Format, Sentence, TagMap};
use crate::error::{Error, InFile, Result};
use crate::input::{self, Bytes};

/// Somewhere to read from.
pub struct Input<'a> {
    pub(super) name: PathBuf,
    /// `None` for a file, which is opened when its turn comes.
    pub(super) stream: Option<Bytes<'a>>,
    pub(super) interactive: bool,
}

impl<'a> Input<'a> {
    /// The files that `paths` name. A folder is all the files under it that are not hidden, in name
    /// order, and `-` is standard input.
    pub fn paths(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Vec<Input<'a>>> {
        let mut inputs = Vec::new();
        for path in paths {
            add_files(path.as_ref(), 0, &mut inputs)?;
        }
        Ok(inputs)
    }

    /// Any stream of bytes. Error messages call it `name`.
    pub fn stream(name: impl Into<PathBuf>, bytes: impl Read + Send + 'a) -> Input<'a> {
        Input { name: name.into(), stream: Some(Box::new(bytes)), interactive: false }
    }

    /// The file, if this is one.
    pub fn path(&self) -> Option<&Path> {
        self.stream.is_none().then_some(&self.name)
    }
}

fn add_files(path: &Path, depth: usize, inputs: &mut Vec<Input>) -> Result<()> {
    if path == Path::new("-") {
        let interactive = std::io::IsTerminal::is_terminal(&std::io::stdin());
        inputs.push(Input { interactive, ..Input::stream("<stdin>", std::io::stdin()) });
    } else if !std::fs::metadata(path).in_file(path)?.is_dir() {
        inputs.push(Input { name: path.to_owned(), stream: None, interactive: false });
    } else if depth > 32 {
        return Err(Error::limit(32, "folders inside one another").in_file(path));
    } else {
        let mut entries =
            std::fs::read_dir(path).and_then(Iterator::collect::<std::io::Result<Vec<_>>>).in_file(path)?;
        entries.sort_by_key(std::fs::DirEntry::file_name);
        for entry in entries.iter().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b".")) {
            add_files(&entry.path(), depth + 1, inputs)?;
        }
    }
    Ok(())
}

impl std::fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Input").field(&self.name).finish()
    }
}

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
    pub(super) format: Option<Format>,
    pub(super) encoding: Option<&'static encoding_rs::Encoding>,
    pub(super) columns: Option<Vec<Role>>,
    pub(super) tag_map: Option<Arc<TagMap>>,
    pub(super) upos: bool,
    pub(super) on_note: Listener<String>,
    pub(super) on_progress: Listener<u64>,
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

    /// The sentences of `inputs`, one at a time, in constant memory.
    pub fn sentences<'a>(&self, inputs: impl IntoIterator<Item = Input<'a>>) -> Sentences<'a> {
        Sentences {
            blocks: Blocks::new(self.clone(), inputs),
            block: Block::default(),
            ready: VecDeque::new(),
        }
    }

    /// All the sentences of a file or a folder.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Vec<Sentence>> {
        self.sentences(Input::paths([path])?).collect()
    }

    /// All the sentences of a string, or of the bytes of a file.
    pub fn parse(&self, content: impl AsRef<[u8]>) -> Result<Vec<Sentence>> {
        self.sentences([Input::stream("<string>", content.as_ref())]).collect()
    }
}

impl std::fmt::Debug for Reader {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Reader").field("format", &self.format).finish_non_exhaustive()
    }
}

/// An iterator over sentences that ends after its first error. Made by [`Reader::sentences`].
pub struct Sentences<'a> {
    blocks: Blocks<'a>,
    block: Block,
    ready: VecDeque<Result<Sentence>>,
}

impl Iterator for Sentences<'_> {
    type Item = Result<Sentence>;

    fn next(&mut self) -> Option<Result<Sentence>> {
        while self.ready.is_empty() {
            let mut keep = |sentence: &mut Sentence| {
                self.ready.extend((!sentence.is_empty()).then(|| Ok(sentence.clone())));
                Ok(())
            };
            let parsed = match self.blocks.next(&mut self.block) {
                Ok(false) => return None,
                Ok(true) => self.block.parse(&mut keep),
                Err(error) => Err(error),
            };
            if let Err(error) = parsed {
                self.blocks.stop();
                self.ready.push_back(Err(error));
            }
        }
        self.ready.pop_front()
    }
}
