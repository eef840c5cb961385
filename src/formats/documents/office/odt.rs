//! OpenDocument texts, with tracked changes accepted.

use super::flow::{self, Role};
use super::package::Package;
use super::xml::Element;
use crate::error::{Error, Result};
use crate::formats::draft::Draft;
use crate::formats::file::File;
use crate::formats::syntax::{Binary, Declaration};

const KIND: &str = "application/vnd.oasis.opendocument.text";

pub(in crate::formats) const FORMAT: Declaration = Declaration::binary(
    &["odt", "ott"],
    Binary::new(|bytes| Package::is_of(bytes, KIND), read),
);

fn read(bytes: Vec<u8>, _: &File) -> Result<Vec<Draft>> {
    let mut package = Package::open(&bytes)?;
    if package
        .text("META-INF/manifest.xml")
        .is_ok_and(|manifest| manifest.contains("encryption-data"))
    {
        return Err(Error::input("an open document", "one that has a password"));
    }
    let mut text = String::new();
    flow::read(&package.text("content.xml")?, role, &mut text)?;
    Ok(vec![Draft::of_text(text)])
}

fn role(element: &Element, _: &[String]) -> Role {
    match element.name() {
        "p" | "h" => Role::Paragraph,
        "s" | "tab" => Role::Characters(" "),
        "line-break" => Role::Characters("\n"),
        // What was deleted is kept among the tracked changes.
        "tracked-changes" | "annotation" | "note-citation" | "table-of-content" | "ruby-text"
        | "title" | "desc" | "object" | "binary-data" | "hidden-text" => Role::Hides(0),
        "frame" | "text-box" | "note" | "note-body" | "list" | "list-item" | "custom-shape" => {
            Role::Other
        }
        _ => Role::Text,
    }
}
