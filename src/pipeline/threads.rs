//! Working through whole inputs on many threads, in constant memory.
//!
//! Each thread takes the next block of sentences and turns it into results. Those are handed on in input
//! order, so the result is the same at any number of threads. A thread that is early leaves its results
//! behind and goes on, up to a bound.

use std::num::NonZero;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use hashbrown::HashMap;

use crate::error::{Error, Result};
use crate::formats::{Block, File, Input, Queue, Reader};
use crate::model::{Decoder, Model, UnknownTags};
use crate::sentence::Sentence;

/// What one thread does with each sentence.
pub(crate) trait Worker {
    /// What the sentences of one block become.
    type Out: Default + Send;

    fn add(&mut self, sentence: &mut Sentence, out: &mut Self::Out) -> Result<()>;

    /// Called after the last sentence of a block. `is_whole` says that no document runs over into another.
    fn finish(&mut self, _out: &mut Self::Out, _is_whole: bool) -> Result<()> {
        Ok(())
    }

    fn decoder(&mut self) -> Option<&mut Decoder<'static>> {
        None
    }
}

pub(crate) struct Run<'r> {
    pub reader: &'r Reader,
    pub model: Option<&'r Model>,
    /// 0 is one for each core.
    pub threads: usize,
    /// Whether sentences need their right indices, which for a corpus takes a second parse.
    pub numbered: bool,
}

/// What became of one block, or of one small file.
#[derive(Default)]
struct Done<O> {
    file: Option<Arc<File>>,
    ends_file: bool,
    tags: UnknownTags,
    out: O,
    failure: Option<Error>,
}

/// The receiving end, which threads hold in turn.
struct Sink<F, O> {
    take: F,
    /// The number of the block to take next.
    turn: u64,
    /// Later blocks by number, and buffers to use again.
    early: HashMap<u64, Done<O>>,
    spare: Vec<O>,
    failure: Option<Error>,
    /// The last input that could not be read to its end, and whose later blocks are dropped.
    failed_file: Option<usize>,
    /// The tags of the file so far, and of the earlier files that got no warning of their own.
    file_tags: UnknownTags,
    all_tags: UnknownTags,
}

struct Shared<'a, F, O> {
    source: Mutex<(Queue<'a>, u64)>,
    stopped: Arc<AtomicBool>,
    sink: Mutex<Sink<F, O>>,
    turned: Condvar,
}

impl Run<'_> {
    /// Gives every sentence of `inputs` to a worker, and what they make to `take`, which must empty it. Tags that the model does
    /// not know give one note, or an error if they are most of a file.
    pub fn go<'a, W: Worker>(
        &self,
        inputs: impl IntoIterator<Item = Input<'a>>,
        worker: impl Fn() -> W + Sync,
        take: impl FnMut(&mut W::Out) -> Result<()> + Send,
    ) -> Result<()> {
        let queue = Queue::new(self.reader, inputs, true);
        let shared = Shared {
            stopped: queue.stopped.clone(),
            source: Mutex::new((queue, 0)),
            sink: Mutex::new(Sink {
                take,
                turn: 0,
                early: HashMap::new(),
                spare: Vec::new(),
                failure: None,
                failed_file: None,
                file_tags: UnknownTags::default(),
                all_tags: UnknownTags::default(),
            }),
            turned: Condvar::new(),
        };
        let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
        let threads = if self.threads == 0 {
            cores()
        } else {
            self.threads.min(256)
        };
        on_threads(threads, &|| self.work(&shared, &mut worker(), threads));
        let sink = shared
            .sink
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner);
        if let Some(failure) = sink.failure {
            return Err(failure);
        }
        if let Some(warning) = sink.all_tags.warning() {
            self.reader.note(warning);
        }
        lock(&shared.source).0.finish()
    }

    fn work<W: Worker, F: FnMut(&mut W::Out) -> Result<()>>(
        &self,
        shared: &Shared<F, W::Out>,
        worker: &mut W,
        threads: usize,
    ) {
        let _guard = PanicGuard(shared);
        let mut block = Block::default();
        let mut done = Done::default();
        while let Some((number, job)) = self.next_job(shared, &mut block) {
            let is_whole = !matches!(job, Ok(None)) || block.holds_whole_documents();
            let mut add = |sentence: &mut Sentence| worker.add(sentence, &mut done.out);
            done.failure = job
                .and_then(|small_file| self.parse(small_file, &mut block, &mut add))
                .err();
            done.failure = worker
                .finish(&mut done.out, is_whole)
                .err()
                .or(done.failure);
            done.file.clone_from(&block.file);
            done.ends_file = block.is_last;
            done.tags = worker
                .decoder()
                .map(|decoder| std::mem::take(&mut decoder.unknown))
                .unwrap_or_default();
            let mut sink = lock(&shared.sink);
            let next = Done {
                out: sink.spare.pop().unwrap_or_default(),
                ..Done::default()
            };
            sink.early
                .insert(number, std::mem::replace(&mut done, next));
            sink.take_due(self.model);
            shared.turned.notify_all();
            let far_ahead = |sink: &mut Sink<F, W::Out>| {
                sink.early.len() > 2 * threads && sink.failure.is_none()
            };
            let sink = shared
                .turned
                .wait_while(sink, far_ahead)
                .unwrap_or_else(PoisonError::into_inner);
            if sink.failure.is_some() {
                return shared.stopped.store(true, Ordering::Relaxed);
            }
        }
    }

    /// The number of the next job, and the job: a small file, or else what is now in `block`.
    fn next_job<'a, F, O>(
        &self,
        shared: &Shared<'a, F, O>,
        block: &mut Block,
    ) -> Option<(u64, Result<Option<Queue<'a>>>)> {
        let (queue, count) = &mut *lock(&shared.source);
        let job = match queue.small_file() {
            Some(file) => Ok(Some(file)),
            None => match self.next_block(queue, block) {
                Ok(false) => return None,
                Err(error) if !block.file.as_ref().is_some_and(|file| file.is_forgiven) => {
                    queue.stop();
                    Err(error)
                }
                read => read.map(|_| None),
            },
        };
        *count += 1;
        Some((*count - 1, job))
    }

    fn next_block(&self, queue: &mut Queue, block: &mut Block) -> Result<bool> {
        let is_filled = queue.next(block)?;
        if let Some(count) = queue.sentence_count().filter(|_| self.numbered) {
            // A fault is reported when the block is parsed again, after the sentences before it.
            let _ = block.parse(&mut |sentence| {
                *count += usize::from(!sentence.is_empty());
                Ok(())
            });
        }
        Ok(is_filled)
    }

    fn parse(
        &self,
        small_file: Option<Queue>,
        block: &mut Block,
        add: crate::formats::Emit,
    ) -> Result<()> {
        let Some(mut queue) = small_file else {
            return block.parse(add);
        };
        while self.next_block(&mut queue, block)? {
            block.parse(add)?;
        }
        Ok(())
    }
}

impl<F: FnMut(&mut O) -> Result<()>, O: Default> Sink<F, O> {
    /// Hands on the blocks whose turn has come, up to the first failure.
    fn take_due(&mut self, model: Option<&Model>) {
        while self.failure.is_none()
            && let Some(mut done) = self.early.remove(&self.turn)
        {
            self.failure = self.take_one(&mut done, model).err();
            self.spare.push(done.out);
            self.turn += 1;
        }
    }

    /// The verdict on a file's tags waits for its end, so that their order does not matter.
    fn take_one(&mut self, done: &mut Done<O>, model: Option<&Model>) -> Result<()> {
        let Some(file) = done
            .file
            .take()
            .filter(|file| Some(file.number) != self.failed_file)
        else {
            done.out = O::default();
            return Ok(());
        };
        self.file_tags.merge(&done.tags);
        if done.ends_file || done.failure.is_some() {
            let tags = std::mem::take(&mut self.file_tags);
            let model = model.filter(|_| done.failure.is_none());
            match model.map_or(Ok(()), |model| tags.check(model)) {
                Ok(()) => self.all_tags.merge(&tags),
                Err(_) if file.is_found => file.note(
                    "expected the model's tags, found mostly others; see `--retag` and `--tag-map`",
                ),
                Err(error) => file.forgive(error)?,
            }
        }
        (self.take)(&mut done.out)?;
        let Some(failure) = done.failure.take() else {
            return Ok(());
        };
        self.failed_file = Some(file.number);
        file.forgive(failure)
    }
}

/// Does `work` on this thread and on others, so many in all.
fn on_threads(threads: usize, work: &(dyn Fn() + Sync)) {
    std::thread::scope(|scope| {
        for _ in 1..threads {
            // A thread that cannot start leaves more blocks to the others.
            let _ = std::thread::Builder::new().spawn_scoped(scope, work);
        }
        work();
    });
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// If a caller's listener or writer panics, this frees the threads that wait for that block's turn.
struct PanicGuard<'s, 'a, F, O>(&'s Shared<'a, F, O>);

impl<F, O> Drop for PanicGuard<'_, '_, F, O> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            lock(&self.0.sink).failure = Some(std::io::Error::other("a thread panicked").into());
            self.0.stopped.store(true, Ordering::Relaxed);
            self.0.turned.notify_all();
        }
    }
}

/// Writes what a block became, at once, so that a reader of a pipe need not wait.
pub(crate) fn drain_into(bytes: &mut Vec<u8>, out: &mut impl std::io::Write) -> Result<()> {
    out.write_all(bytes)?;
    bytes.clear();
    Ok(out.flush()?)
}
