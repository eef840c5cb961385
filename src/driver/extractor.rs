//! What the driver runs.

use std::sync::Arc;

use crate::document::Document;
use crate::error::Result;
use crate::model::Decoder;
use crate::sentence::Sentence;

/// One thread's way to turn sentences into records.
///
/// It gives a sentence's records at once, or else keeps *findings* for a pass over the whole document.
pub(crate) trait Extractor: Send + Sized {
    type Record: Send;
    type Finding: Send;

    /// Whether it has a [pass](Extractor::pass).
    const HAS_PASS: bool = false;
    /// Whether it also gets the sentences of no tokens, which hold what output keeps between the others.
    const TAKES_EMPTY_SENTENCES: bool = false;

    /// Its decoder, if it runs a model.
    fn decoder(&mut self) -> Option<&mut Decoder> {
        None
    }

    fn sentence(&mut self, sentence: &mut Sentence, found: &mut Found<Self>) -> Result<()>;

    /// Turns the findings of a document into `records`. One extractor gets all the sections of a document, in order, so
    /// it can remember the earlier ones. A document that has no text, or could not be read, is one empty section.
    fn pass(
        &mut self,
        _section: Section<Self::Finding>,
        _records: &mut Vec<Self::Record>,
    ) -> Result<()> {
        Ok(())
    }
}

/// What an extractor makes of a sentence.
pub(crate) struct Found<E: Extractor> {
    pub records: Vec<E::Record>,
    pub findings: Vec<E::Finding>,
}

/// The findings of a document, or of a stretch of a long one.
pub(crate) struct Section<F> {
    pub document: Arc<Document>,
    pub findings: Vec<F>,
    pub is_last: bool,
    /// Its place in its document, from 0.
    pub(super) number: usize,
    pub(super) contexts: Vec<(usize, String)>,
}

/// Where a record was found.
#[derive(Clone, Copy)]
pub(crate) struct Source<'s> {
    pub document: &'s Arc<Document>,
    /// The index and the text of each sentence that has records, if those are wanted.
    pub(super) contexts: &'s [(usize, String)],
}

impl<'s> Source<'s> {
    pub fn context(&self, sentence: usize) -> Option<&'s str> {
        let at = self
            .contexts
            .binary_search_by_key(&sentence, |context| context.0)
            .ok()?;
        Some(&self.contexts[at].1)
    }
}
