//! Slides, each with its speaker's notes.

use super::flow::{self, Role};
use super::package::Package;
use super::xml::{self, Element};
use crate::error::Result;
use crate::formats::draft::Draft;
use crate::formats::file::File;
use crate::formats::syntax::{Binary, Declaration};

pub(in crate::formats) const FORMAT: Declaration = Declaration::binary(
    &["pptx", "pptm", "ppsx"],
    Binary {
        has_pages: true,
        ..Binary::new(|bytes| Package::has(bytes, "ppt/"), read)
    },
);

fn read(bytes: Vec<u8>, _: &File) -> Result<Vec<Draft>> {
    let mut package = Package::open(&bytes)?;
    let main = package.main_part("ppt/presentation.xml")?;
    let links = package.links(&main)?;
    let parts =
        hashbrown::HashMap::<_, _>::from_iter(links.iter().map(|link| (&link.id, &link.part)));
    // The order of the slides is that of this list, and not that of their names.
    let slides = xml::collect(&package.text(&main)?, |element| {
        let id = (element.name() == "sldId")
            .then(|| element.attribute_where(|name| name.ends_with(":id")))??;
        parts.get(&id).copied()
    })?;
    let mut document = Draft::default();
    for (slide, number) in slides.into_iter().zip(1..) {
        document.pages.push((document.text.len(), number));
        flow::read(&package.text(slide)?, role, &mut document.text)?;
        for link in package.links(slide)? {
            if matches!(&*link.kind, "diagramData" | "notesSlide") && package.contains(&link.part) {
                flow::read(&package.text(&link.part)?, role, &mut document.text)?;
            }
        }
    }
    Ok(vec![document])
}

fn role(element: &Element, around: &[String]) -> Role {
    let kind = || element.attribute("type").unwrap_or_default();
    let is_raised = |baseline: String| baseline.starts_with(|c| matches!(c, '1'..='9'));
    match element.name() {
        "p" => Role::Paragraph,
        "t" => Role::Text,
        "br" => Role::Characters("\n"),
        "Fallback" | "oMath" => Role::Hides(0),
        "fld" if kind() == "slidenum" => Role::Hides(0),
        // These shapes are the same on every slide.
        "ph" if matches!(&*kind(), "dt" | "ftr" | "hdr" | "sldNum") => Role::Hides(3),
        "rPr"
            if around.last().is_some_and(|run| run == "r")
                && element.attribute("baseline").is_some_and(is_raised) =>
        {
            Role::Raises(1)
        }
        _ => Role::Other,
    }
}
