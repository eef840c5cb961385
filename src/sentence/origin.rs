//! Where a sentence comes from.

use std::ops::Range;
use std::sync::Arc;

use crate::span::Span;

#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    /// The document's name, and the sentence's index in it if it came from one.
    pub document: String,
    pub index: Option<usize>,
    pub about: Option<Arc<About>>,
    /// Where the sentence starts in its block, for error messages.
    pub position: usize,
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

/// The value of a table's field that is copied into the records of its document.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Kept {
    Missing,
    Text(String),
    /// A number or a truth value of JSON, as it was written.
    Literal(String),
}

/// What the sentences of one document share, beyond its name.
#[derive(Debug)]
pub(crate) struct About {
    pub kept: Vec<Kept>,
    /// Each code point from which the text is of another page, with the number of that.
    pub pages: Vec<(usize, usize)>,
}

impl About {
    /// The page, from 1, that holds this code point.
    pub fn page_of(&self, offset: usize) -> Option<usize> {
        let later = self.pages.partition_point(|page| page.0 <= offset);
        Some(self.pages.get(later.checked_sub(1)?)?.1)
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
