//! Word documents, with tracked changes accepted.

use super::flow::{self, Role};
use super::package::Package;
use super::xml::Element;
use crate::error::Result;
use crate::formats::draft::Draft;
use crate::formats::file::File;
use crate::formats::syntax::{Binary, Declaration};

pub(in crate::formats) const FORMAT: Declaration = Declaration::binary(
    &["docx", "docm", "dotx"],
    Binary::new(|bytes| Package::has(bytes, "word/"), read),
);

fn read(bytes: Vec<u8>, _: &File) -> Result<Vec<Draft>> {
    let mut package = Package::open(&bytes)?;
    let main = package.main_part("word/document.xml")?;
    let mut text = String::new();
    flow::read(&package.text(&main)?, role, &mut text)?;
    let links = package.links(&main)?;
    for kind in ["diagramData", "footnotes", "endnotes"] {
        for link in links.iter().filter(|link| link.kind == kind) {
            if package.contains(&link.part) {
                flow::read(&package.text(&link.part)?, role, &mut text)?;
            }
        }
    }
    Ok(vec![Draft::of_text(text)])
}

fn role(element: &Element, around: &[String]) -> Role {
    let is_in = |names: &[&str]| {
        around.len() >= names.len() && around[around.len() - names.len()..] == *names
    };
    let value = || element.attribute("val").unwrap_or_default();
    match element.name() {
        "p" => Role::Paragraph,
        "t" => Role::Text,
        "tab" | "ptab" if is_in(&["r"]) => Role::Characters(" "),
        "br" | "cr" => Role::Characters("\n"),
        "noBreakHyphen" => Role::Characters("-"),
        "del" | "moveFrom" if is_in(&["pPr", "rPr"]) => Role::Joins,
        "del" if is_in(&["tr", "trPr"]) => Role::Hides(2),
        // A fallback repeats what stands beside it, for older programs.
        "del" | "moveFrom" | "Fallback" | "oMath" | "rt" | "rPrChange" | "pPrChange" => {
            Role::Hides(0)
        }
        "vanish" if is_in(&["r", "rPr"]) && !matches!(&*value(), "0" | "false" | "off") => {
            Role::Hides(2)
        }
        "vertAlign" if is_in(&["r", "rPr"]) && value() == "superscript" => Role::Raises(2),
        // A table of contents repeats the headings.
        "pStyle"
            if value()
                .strip_prefix("TOC")
                .is_some_and(|level| level.parse::<u8>().is_ok()) =>
        {
            Role::Hides(2)
        }
        _ => Role::Other,
    }
}
