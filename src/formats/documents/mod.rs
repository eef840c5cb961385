//! The formats of documents, whose raw text must still be cut into sentences and tokens.

pub(super) mod csv;
mod header;
#[cfg(feature = "markup")]
pub(super) mod html;
pub(super) mod json;
#[cfg(feature = "mail")]
pub(super) mod mail;
#[cfg(feature = "markup")]
pub(super) mod markdown;
#[cfg(feature = "office")]
pub(super) mod office;
#[cfg(feature = "pdf")]
pub(super) mod pdf;
#[cfg(any(feature = "markup", feature = "pdf"))]
mod superscript;
pub(super) mod text;
