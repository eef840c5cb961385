//! Reading sentences one at a time, on one thread.

use std::collections::VecDeque;
use std::path::Path;

use super::{Block, Blocks, Input, Reader};
use crate::error::Result;
use crate::sentence::Sentence;

impl Reader {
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
        self.sentences([Input::stream("<string>", content.as_ref())])
            .collect()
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
                self.ready
                    .extend((!sentence.is_empty()).then(|| Ok(sentence.clone())));
                Ok(())
            };
            let parsed = match self.blocks.next(&mut self.block) {
                Ok(false) => return None,
                Ok(true) => self.block.parse(&mut keep),
                Err(error) => Err(error),
            };
            self.blocks.count(self.ready.len());
            if let Err(error) = parsed {
                self.blocks.stop();
                self.ready.push_back(Err(error));
            }
        }
        self.ready.pop_front()
    }
}
