//! Documents and their blocks: what a sentence is part of.

use std::sync::Arc;

/// What all the sentences of one document share.
#[derive(Clone, Debug, Default)]
pub(crate) struct Document {
    pub name: String,
    /// The name of the format that it was read from, if that is known.
    pub format: Option<&'static str>,
    /// The code of the language that its raw text was split as, if that is known.
    pub language: Option<&'static str>,
    pub metadata: Metadata,
    pub kept: Vec<Kept>,
    /// Each code point from which the text is of another page, with that page's number.
    pub pages: Vec<(usize, usize)>,
    /// Why some or all of it was not read.
    pub loss: Option<Loss>,
}

/// What a file says of itself.
#[derive(Clone, Debug, Default)]
pub(crate) struct Metadata {
    pub title: Option<String>,
    pub author: Option<String>,
    /// In ISO 8601.
    pub date: Option<String>,
    pub pages: Option<usize>,
    /// A message's `From`, `To`, `Cc` and `Date`.
    pub headers: Vec<(&'static str, String)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Loss {
    pub reason: String,
    /// Whether the file is no document, such as an image, so that nothing was lost after all.
    pub is_skipped: bool,
}

/// The value of a field that is copied into the records of its document.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Kept {
    Missing,
    Text(String),
    /// A number or a truth value of JSON, as it was written.
    Literal(String),
}

crate::named::named_enum! {
    /// What a block of a document is. In doubt it is a paragraph.
    #[derive(Default)]
    BlockKind {
        /// Running text.
        #[default]
        Paragraph = "paragraph",
        /// A title or a heading.
        Heading = "heading",
        /// An item of a list, or a numbered clause.
        Item = "item",
        /// A row of a table, with a tab between its cells.
        Row = "row",
        /// A footnote or an endnote.
        Footnote = "footnote",
        /// A running head or foot, a page's number, or a table of contents.
        Margin = "margin",
        /// What a reply repeats of an earlier message.
        Quoted = "quoted",
        /// A listing or a formula.
        Code = "code",
        /// The menus, notices and footer of a web page.
        Menu = "menu",
        /// A paper's authors and its list of references.
        Reference = "reference",
    }
}

/// What all the sentences of one block share.
#[derive(Clone, Debug, Default)]
pub(crate) struct Block {
    pub kind: BlockKind,
    /// The headings above it, with ` > ` between them. A heading is under itself.
    pub headings: Option<Arc<str>>,
}

impl Document {
    /// The page, from 1, that holds this code point.
    pub fn page_of(&self, offset: usize) -> Option<usize> {
        let later = self.pages.partition_point(|page| page.0 <= offset);
        Some(self.pages.get(later.checked_sub(1)?)?.1)
    }

    /// The value of kept field number `index` as text.
    pub fn kept_text(&self, index: usize) -> Option<&str> {
        Some(match self.kept.get(index)? {
            Kept::Text(text) | Kept::Literal(text) => text,
            Kept::Missing => "",
        })
    }
}
