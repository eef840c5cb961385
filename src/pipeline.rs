//! Chunking whole inputs: read, decode and write, on many threads and in constant memory.
//!
//! Each thread takes the next block of sentences and decodes it into a buffer. Buffers are written in
//! input order, so output is the same at any number of threads. A thread that is early leaves its buffer
//! behind and goes on, up to a bound.

use std::collections::BTreeMap;
use std::io::Write;
use std::num::NonZero;
use std::path::PathBuf;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use crate::decode::Constraints;
use crate::error::{Error, Result, quote};
use crate::formats::{Block, Blocks, Input, Reader, Writer};
use crate::model::{Decoder, Model, UnknownTags};
use crate::sentence::Sentence;

/// The `chunk` and `convert` commands as a library call.
///
/// ```
/// # #[cfg(feature = "english")] {
/// use chunkfst::corpus::{Format, Input, Reader, Writer};
///
/// let input = Input::stream("example", "The cat sat on the mat.".as_bytes());
/// let mut out = Vec::new();
/// chunkfst::Pipeline::new(Reader::new(), Writer::new(Format::Phrases)?)
///     .model(chunkfst::Model::english())
///     .only(["NP"])
///     .run([input], &mut out)?;
/// assert_eq!(out, b"The cat\nthe mat\n");
/// # }
/// # Ok::<(), chunkfst::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Pipeline<'m> {
    reader: Reader,
    writer: Writer,
    model: Option<&'m Model>,
    threads: usize,
    retag: bool,
    n_best: usize,
    confidence: bool,
    only: Option<Vec<String>>,
}

/// What became of one block.
struct Done {
    file: PathBuf,
    tags: UnknownTags,
    bytes: Vec<u8>,
    outcome: Result<()>,
}

/// The writing end, which threads hold in turn.
struct Sink<W> {
    out: W,
    /// The number of the block to write next.
    turn: u64,
    /// Later blocks by number, and buffers to use again.
    early: BTreeMap<u64, Done>,
    spare: Vec<Vec<u8>>,
    failure: Option<Error>,
    /// The file being written, its tags so far, and the tags of all files.
    file: (PathBuf, UnknownTags),
    all: UnknownTags,
}

struct Shared<'a, W> {
    source: Mutex<(Blocks<'a>, u64)>,
    sink: Mutex<Sink<W>>,
    turned: Condvar,
}

impl<'m> Pipeline<'m> {
    /// A pipeline that only converts from one format to another, until it is given a model.
    pub fn new(reader: Reader, writer: Writer) -> Pipeline<'m> {
        Pipeline {
            reader,
            writer,
            model: None,
            threads: 0,
            retag: false,
            n_best: 0,
            confidence: false,
            only: None,
        }
    }

    /// Decodes each sentence with `model`.
    pub fn model(mut self, model: &'m Model) -> Self {
        (self.model, self.reader.skip_chunks) = (Some(model), true);
        self
    }

    /// Sets the number of threads. The default, 0, is one for each core.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// See [`Decoder::retag`].
    pub fn retag(mut self, retag: bool) -> Self {
        self.retag = retag;
        self
    }

    /// See [`Decoder::n_best`].
    pub fn n_best(mut self, n: usize) -> Self {
        self.n_best = n;
        self
    }

    /// See [`Decoder::confidence`].
    pub fn confidence(mut self, confidence: bool) -> Self {
        self.confidence = confidence;
        self
    }

    /// Keeps only the chunks with these labels.
    pub fn only(mut self, labels: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.only = Some(labels.into_iter().map(Into::into).collect());
        self
    }

    /// Takes [constraints](Constraints::parse) from this column of `conll` input, counted from 1.
    pub fn constraints(mut self, column: NonZero<usize>) -> Self {
        self.reader.reserved = Some(column.get() - 1);
        self
    }

    /// Reads `inputs` and writes to `out`. Tags that the model does not know give one
    /// [note](Reader::on_note), or an error if they are most of a file.
    pub fn run<'a>(&self, inputs: impl IntoIterator<Item = Input<'a>>, out: impl Write + Send) -> Result<()> {
        self.check_labels()?;
        let shared = Shared {
            source: Mutex::new((Blocks::new(self.reader.clone(), inputs), 0)),
            sink: Mutex::new(Sink {
                out,
                turn: 0,
                early: BTreeMap::new(),
                spare: Vec::new(),
                failure: None,
                file: Default::default(),
                all: UnknownTags::default(),
            }),
            turned: Condvar::new(),
        };
        let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
        let threads = if self.threads == 0 { cores() } else { self.threads.min(256) };
        std::thread::scope(|scope| {
            // A thread that cannot start leaves more blocks to the others.
            (1..threads).for_each(|_| {
                drop(std::thread::Builder::new().spawn_scoped(scope, || self.work(&shared, threads)))
            });
            self.work(&shared, threads);
        });
        let sink = shared.sink.into_inner().unwrap_or_else(PoisonError::into_inner);
        sink.failure.map_or(Ok(()), Err)?;
        sink.all.warning().into_iter().for_each(|warning| self.reader.note(warning));
        Ok(())
    }

    fn check_labels(&self) -> Result<()> {
        let (Some(model), Some(only)) = (self.model, &self.only) else { return Ok(()) };
        let (known, unknown): (Vec<_>, Vec<_>) =
            only.iter().partition(|&wanted| model.labels().any(|label| label == wanted));
        let Some(unknown) = unknown.first() else { return Ok(()) };
        let labels = model.labels().collect::<Vec<_>>().join(", ");
        let error = Error::usage(format!("a chunk label of the model ({labels})"), quote(unknown));
        if known.is_empty() {
            return Err(error);
        }
        self.reader.note(error.to_string());
        Ok(())
    }

    fn work<W: Write>(&self, shared: &Shared<W>, threads: usize) {
        let (mut block, mut buffer, mut writer) = (Block::default(), Vec::new(), self.writer.clone());
        let mut decoder = self
            .model
            .map(|model| model.decoder().retag(self.retag).n_best(self.n_best).confidence(self.confidence));
        decoder.iter_mut().for_each(|decoder| decoder.lenient = true);
        loop {
            let mut source = lock(&shared.source);
            let (read, number) = (source.0.next(&mut block), source.1);
            match read {
                Ok(false) => return,
                Ok(true) => {}
                Err(_) => source.0.stop(),
            }
            source.1 += 1;
            drop(source);
            buffer.clear();
            let _guard = PanicGuard(shared);
            let outcome = read.and_then(|_| {
                block.parse(&mut |sentence| {
                    self.annotate(decoder.as_mut(), sentence).map(|()| writer.append(sentence, &mut buffer))
                })
            });
            let tags =
                decoder.as_mut().map(|decoder| std::mem::take(&mut decoder.unknown)).unwrap_or_default();
            let mut sink = lock(&shared.sink);
            let bytes = std::mem::replace(&mut buffer, sink.spare.pop().unwrap_or_default());
            sink.early.insert(number, Done { file: block.name(), tags, bytes, outcome });
            sink.write_due(self.model);
            shared.turned.notify_all();
            let far_ahead = |sink: &mut Sink<W>| sink.early.len() > 2 * threads && sink.failure.is_none();
            if shared
                .turned
                .wait_while(sink, far_ahead)
                .unwrap_or_else(PoisonError::into_inner)
                .failure
                .is_some()
            {
                return;
            }
        }
    }

    fn annotate(&self, decoder: Option<&mut Decoder>, sentence: &mut Sentence) -> Result<()> {
        match (decoder, self.reader.reserved.filter(|_| !sentence.is_empty())) {
            (None, _) => {}
            (Some(decoder), None) => decoder.decode(sentence)?,
            (Some(decoder), Some(column)) => {
                let missing = || {
                    Error::input(
                        format!("constraints in column {} of `conll` input", column + 1),
                        "no such column",
                    )
                };
                let constraints = Constraints::parse(sentence.column(column).ok_or_else(missing)?)?;
                decoder.decode_with(sentence, &constraints)?;
            }
        }
        if let Some(only) = &self.only {
            sentence.retain_chunks(|label| only.iter().any(|wanted| wanted == label));
        }
        Ok(())
    }
}

impl<W: Write> Sink<W> {
    /// Writes the blocks whose turn has come, up to the first failure.
    fn write_due(&mut self, model: Option<&Model>) {
        while self.failure.is_none()
            && let Some(done) = self.early.remove(&self.turn)
        {
            self.failure = self.write(&done, model).and(done.outcome).err();
            self.spare.push(done.bytes);
            self.turn += 1;
        }
    }

    fn write(&mut self, done: &Done, model: Option<&Model>) -> Result<()> {
        if self.file.0 != done.file {
            self.file = (done.file.clone(), UnknownTags::default());
        }
        self.file.1.merge(&done.tags);
        self.all.merge(&done.tags);
        model.map_or(Ok(()), |model| self.file.1.check(model)).map_err(|error| error.in_file(&done.file))?;
        self.out.write_all(&done.bytes)?;
        Ok(self.out.flush()?)
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// If a caller's listener or writer panics, this frees the threads that wait for that block's turn.
struct PanicGuard<'s, 'a, W>(&'s Shared<'a, W>);

impl<W> Drop for PanicGuard<'_, '_, W> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            lock(&self.0.sink).failure = Some(std::io::Error::other("a thread panicked").into());
            self.0.turned.notify_all();
        }
    }
}
