//! Where a sentence comes from.

use super::Sentence;
use crate::document::{Block, BlockKind, Document};
use std::ops::Range;
use std::sync::Arc;

use crate::span::Span;

#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    pub document: Option<Arc<Document>>,
    /// The sentence's place among those of its document, from 0.
    pub index: usize,
    pub block: Block,
    /// The white space between it and the sentence before.
    pub gap: String,
    /// How many empty cells follow it, if it ends a row.
    pub empty_cells: usize,
    /// Where the sentence starts in its part of the input, for error messages.
    pub position: usize,
}

impl Sentence {
    /// The page on which it starts, from 1, if its document has pages.
    pub fn page(&self) -> Option<usize> {
        self.origin
            .document
            .as_ref()?
            .page_of(self.token(0)?.characters()?.start)
    }

    /// The headings above it, with ` > ` between them.
    pub fn heading(&self) -> Option<&str> {
        self.origin.block.headings.as_deref()
    }

    /// The kind of block that it lies in.
    pub fn block_kind(&self) -> BlockKind {
        self.origin.block.kind
    }

    /// The code of the language that its document was split as, if that was told or named.
    pub fn language(&self) -> Option<&str> {
        self.origin.document.as_ref()?.language
    }
}

/// A place in a document.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Offset {
    pub bytes: usize,
    pub chars: usize,
}

impl std::ops::Add for Offset {
    type Output = Offset;

    fn add(self, other: Offset) -> Offset {
        Offset {
            bytes: self.bytes + other.bytes,
            chars: self.chars + other.chars,
        }
    }
}

impl Offset {
    /// The place just after `text`, if that starts here.
    #[inline]
    pub fn after(self, text: &str) -> Offset {
        let chars = if text.is_ascii() {
            text.len()
        } else {
            text.chars().count()
        };
        Offset {
            bytes: self.bytes + text.len(),
            chars: self.chars + chars,
        }
    }
}

/// What only a sentence of raw text has. Each list is empty unless the sentence needs it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Raw {
    /// Where the sentence's text starts in its document.
    pub origin: Option<Offset>,
    /// What the model sees of each token.
    pub forms: Vec<Span>,
    /// The text that each token stands for. The words of a contraction share theirs.
    pub extents: Vec<Span>,
    /// Where each token starts and ends in a source that has markup.
    pub places: Vec<Range<Offset>>,
    /// The tokens that go on with a hyphenated word.
    pub joints: Vec<u32>,
}

impl Raw {
    pub(super) fn clear(&mut self) {
        self.origin = None;
        self.forms.clear();
        self.extents.clear();
        self.places.clear();
        self.joints.clear();
    }
}
