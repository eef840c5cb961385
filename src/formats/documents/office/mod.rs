//! The formats that are a ZIP archive of XML: Word, OpenDocument, slides, e-books and spreadsheets.

pub(in crate::formats) mod docx;
pub(in crate::formats) mod epub;
mod flow;
pub(in crate::formats) mod odt;
mod package;
pub(in crate::formats) mod pptx;
pub(in crate::formats) mod xlsx;
mod xml;
