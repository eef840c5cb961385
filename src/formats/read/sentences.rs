//! Reading sentences one at a time, on one thread.

use std::collections::VecDeque;
use std::path::Path;

use super::{Block, Input, Queue, Reader};
use crate::error::Result;
use crate::sentence::Sentence;

impl Reader {
    /// The sentences of `inputs`, one at a time, in constant memory. A file that cannot be read is an error, in a
    /// folder too, unless the reader is to [keep going](Reader::keep_going).
    pub fn sentences<'a>(&self, inputs: impl IntoIterator<Item = Input<'a>>) -> Sentences<'a> {
        Sentences {
            queue: Some(Queue::new(self, inputs, false)),
            failed: None,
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
        self.sentences([Input::stream("<string>", content.as_ref())])
            .collect()
    }
}

/// An iterator over sentences that ends after its first error. Made by [`Reader::sentences`].
pub struct Sentences<'a> {
    /// None after the end.
    queue: Option<Queue<'a>>,
    /// The last file that could not be read to its end.
    failed: Option<usize>,
    block: Block,
    ready: VecDeque<Result<Sentence>>,
}

impl Sentences<'_> {
    /// Adds the sentences of the next block to those that are ready, or returns false after the last.
    fn read(&mut self, queue: &mut Queue) -> Result<bool> {
        let filled = queue.next(&mut self.block);
        let file = self.block.file.clone();
        let mut keep = |sentence: &mut Sentence| {
            self.ready
                .extend((!sentence.is_empty()).then(|| Ok(sentence.clone())));
            Ok(())
        };
        let parsed = match filled {
            Ok(false) => return queue.finish().map(|()| false),
            Ok(true) if file.as_ref().map(|file| file.number) == self.failed => Ok(()),
            Ok(true) => self.block.parse(&mut keep),
            Err(error) => Err(error),
        };
        if let Some(count) = queue.sentence_count() {
            *count += self.ready.len();
        }
        if let (Err(error), Some(file)) = (parsed, file) {
            self.failed = Some(file.number);
            file.forgive(error)?;
        }
        Ok(true)
    }
}

impl Iterator for Sentences<'_> {
    type Item = Result<Sentence>;

    fn next(&mut self) -> Option<Result<Sentence>> {
        while self.ready.is_empty() {
            let mut queue = self.queue.take()?;
            match self.read(&mut queue) {
                Ok(goes_on) => self.queue = goes_on.then_some(queue),
                Err(error) => self.ready.push_back(Err(error)),
            }
        }
        self.ready.pop_front()
    }
}
