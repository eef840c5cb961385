//! Dealing out the inputs of a run as jobs, each of which is worth handing to a thread.

use std::iter::Peekable;
use std::sync::Arc;
use std::vec::IntoIter;

use crate::formats::{File, Parts, Waiting};

/// A job takes tasks until it has so many bytes, where each task counts for at least so many.
const JOB_BYTES: u64 = 32 << 10;
const TASK_BYTES: u64 = 256;
/// A file of at most this many bytes is better read whole by one thread; and one of this many, if many others wait.
const SMALL_FILE: u64 = 64 << 10;
const SMALL_AMONG_MANY: u64 = 1 << 20;
const MANY: usize = 8;

/// One part of a file, or all of a small one that has not been opened.
pub(super) struct Task<'a> {
    pub file: Arc<File>,
    pub parts: Box<dyn FnOnce() -> Parts<'a> + Send + 'a>,
    pub is_whole_file: bool,
}

pub(super) struct Jobs<'a> {
    waiting: Peekable<IntoIter<Waiting<'a>>>,
    /// The input that is being cut.
    current: Option<(Arc<File>, Parts<'a>)>,
}

impl<'a> Jobs<'a> {
    pub fn new(waiting: IntoIter<Waiting<'a>>) -> Jobs<'a> {
        Jobs {
            waiting: waiting.peekable(),
            current: None,
        }
    }

    /// The next task, and its size in bytes.
    fn task(&mut self) -> Option<(Task<'a>, u64)> {
        if self.current.is_none() {
            let input = self.waiting.next()?;
            let file = input.file.clone();
            let most = if self.waiting.len() >= MANY {
                SMALL_AMONG_MANY
            } else {
                SMALL_FILE
            };
            if let Some(size) = input.size().filter(|&size| size <= most) {
                return Some((
                    Task {
                        file,
                        parts: Box::new(|| input.parts()),
                        is_whole_file: true,
                    },
                    size,
                ));
            }
            self.current = Some((file, input.parts()));
        }
        let (file, mut parts) = self.current.take()?;
        let part = parts.next()?;
        let size = part.as_ref().map_or(0, |part| part.size() as u64);
        if part.as_ref().is_ok_and(|part| !part.is_last) {
            self.current = Some((file.clone(), parts));
        }
        let parts = Box::new(|| Box::new(std::iter::once(part)) as Parts);
        Some((
            Task {
                file,
                parts,
                is_whole_file: false,
            },
            size,
        ))
    }

    /// Whether the next task can be had without waiting for a pipe.
    fn is_ready(&mut self) -> bool {
        match &self.current {
            Some((file, _)) => file.is_string,
            None => self
                .waiting
                .peek()
                .is_some_and(|next| next.file.is_string || next.size().is_some()),
        }
    }
}

impl<'a> Iterator for Jobs<'a> {
    type Item = Vec<Task<'a>>;

    fn next(&mut self) -> Option<Vec<Task<'a>>> {
        let (first, mut bytes) = self.task()?;
        let mut tasks = vec![first];
        while bytes < JOB_BYTES
            && self.is_ready()
            && let Some((task, size)) = self.task()
        {
            tasks.push(task);
            bytes += size.max(TASK_BYTES);
        }
        Some(tasks)
    }
}
