//! Reading sentences one at a time, on one thread.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::Arc;

use super::part::Parts;
use super::{Input, Inputs, Reader};
use crate::error::Result;
use crate::formats::{File, OnError};
use crate::sentence::Sentence;

impl Reader {
    /// The sentences of `inputs`, one at a time, in constant memory. A file that cannot be read is an error, in a
    /// folder too, unless the reader is to [keep going](Reader::keep_going).
    pub fn sentences<'a>(&self, inputs: impl IntoIterator<Item = Input<'a>>) -> Sentences<'a> {
        Sentences {
            inputs: Some(Inputs::new(
                self,
                inputs.into_iter().collect(),
                OnError::Stop,
            )),
            current: None,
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
    inputs: Option<Inputs<'a>>,
    current: Option<(Arc<File>, Parts<'a>)>,
    ready: VecDeque<Result<Sentence>>,
}

impl<'a> Sentences<'a> {
    /// Takes one step: opens the next input, or reads its next part. Returns false after the last.
    fn advance(&mut self, inputs: &mut Inputs<'a>) -> Result<bool> {
        let Some((file, mut parts)) = self.current.take() else {
            let Some(next) = inputs.waiting.next() else {
                return inputs.report.finish().map(|_| false);
            };
            self.current = Some((next.file.clone(), next.parts()));
            return Ok(true);
        };
        let mut keep = |sentence: &mut Sentence| {
            if !sentence.is_empty() {
                self.ready.push_back(Ok(sentence.clone()));
            }
            Ok(())
        };
        match parts
            .next()
            .map(|part| part?.parse(&mut Sentence::new(), &mut keep))
        {
            Some(Ok(())) => self.current = Some((file, parts)),
            Some(Err(error)) => drop(file.lose(error)?),
            None => {}
        }
        Ok(true)
    }
}

impl Iterator for Sentences<'_> {
    type Item = Result<Sentence>;

    fn next(&mut self) -> Option<Result<Sentence>> {
        while self.ready.is_empty() {
            let mut inputs = self.inputs.take()?;
            match self.advance(&mut inputs) {
                Ok(goes_on) => self.inputs = goes_on.then_some(inputs),
                Err(error) => self.ready.push_back(Err(error)),
            }
        }
        self.ready.pop_front()
    }
}
