//! Gathering findings into sections. Where a section ends depends only on the index of a sentence, and not on the threads.

use std::sync::Arc;

use super::Section;
use crate::document::Document;
use crate::limits::SECTION_SENTENCES;

/// Sections in order. Only the last can still grow.
pub(super) struct Sections<F>(Vec<Section<F>>);

impl<F> Default for Sections<F> {
    fn default() -> Sections<F> {
        Sections(Vec::new())
    }
}

impl<F> Sections<F> {
    /// The section for the sentence at `index` of `document`.
    pub fn open(&mut self, document: &Arc<Document>, index: usize) -> &mut Section<F> {
        let number = index / SECTION_SENTENCES;
        if self
            .0
            .last()
            .is_some_and(|last| !Arc::ptr_eq(&last.document, document))
        {
            self.end_document();
        }
        if self
            .0
            .last()
            .is_none_or(|last| last.is_last || last.number != number)
        {
            self.0.push(Section {
                document: document.clone(),
                findings: Vec::new(),
                is_last: false,
                number,
                contexts: Vec::new(),
            });
        }
        let last = self.0.len() - 1;
        &mut self.0[last]
    }

    /// Adds the sections of the next part.
    pub fn extend(&mut self, later: Vec<Section<F>>) {
        for mut section in later {
            let own = self.open(&section.document, section.number * SECTION_SENTENCES);
            own.findings.append(&mut section.findings);
            own.contexts.append(&mut section.contexts);
        }
    }

    pub fn end_document(&mut self) {
        if let Some(last) = self.0.last_mut() {
            last.is_last = true;
        }
    }

    /// Ends a file that could not be read. `lost` says why, and stands for it unless some of its document was read.
    pub fn fail(&mut self, lost: Document) {
        match self
            .0
            .last_mut()
            .filter(|last| last.document.name == lost.name)
        {
            Some(last) => Arc::make_mut(&mut last.document).loss = lost.loss,
            None => self.open(&Arc::new(lost), 0).is_last = true,
        }
        self.end_document();
    }

    pub fn take_complete(&mut self) -> Vec<Section<F>> {
        let growing = self.0.pop_if(|last| !last.is_last);
        std::mem::replace(&mut self.0, Vec::from_iter(growing))
    }

    pub fn take_all(&mut self) -> Vec<Section<F>> {
        std::mem::take(&mut self.0)
    }
}
