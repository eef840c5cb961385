//! Slides, each with its speaker's notes.

use super::flow::{self, Dialect, Flow, Role};
use super::package::Package;
use super::xml::{self, Element};
use crate::document::BlockKind;
use crate::error::Result;
use crate::formats::blocks::{Style, TextBlock};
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
    let mut draft = Draft {
        metadata: package.metadata("docProps/core.xml"),
        ..Draft::default()
    };
    draft.metadata.pages = Some(slides.len());
    for (slide, number) in slides.into_iter().zip(1..) {
        let mut shapes = Shapes::default();
        let mut blocks = package.read(slide, &mut draft.losses, |xml| {
            flow::read(xml, BlockKind::Paragraph, &mut shapes)
        });
        if shapes.is_hidden {
            continue;
        }
        blocks = shapes.in_reading_order(blocks);
        // A slide with no title is under no heading of an earlier one.
        blocks.insert(0, TextBlock::new(Style::heading(1), String::new()));
        for link in package.links(slide).unwrap_or_default() {
            if matches!(&*link.kind, "diagramData" | "notesSlide") {
                blocks.extend(package.read(&link.part, &mut draft.losses, |xml| {
                    flow::read(xml, BlockKind::Paragraph, &mut Shapes::default())
                }));
            }
        }
        draft
            .blocks
            .extend(blocks.into_iter().map(|block| TextBlock {
                pages: vec![(0, number)],
                ..block
            }));
    }
    Ok(vec![draft])
}

/// The outermost shapes of a slide.
#[derive(Default)]
struct Shapes {
    /// For each, the number of its first block, and its top and left edges if the slide gives them.
    all: Vec<(usize, Option<[i64; 2]>)>,
    is_hidden: bool,
}

impl Shapes {
    /// `blocks` from top to bottom, after the title. A shape whose place is in the layout follows the one before it.
    fn in_reading_order(&self, blocks: Vec<TextBlock>) -> Vec<TextBlock> {
        let (mut shapes, mut place) = (self.all.iter().peekable(), None);
        let mut placed = Vec::new();
        for (number, block) in blocks.into_iter().enumerate() {
            while let Some(shape) = shapes.next_if(|shape| shape.0 <= number) {
                place = shape.1.or(place);
            }
            placed.push((block.style.kind != BlockKind::Heading, place, block));
        }
        placed.sort_by_key(|block| (block.0, block.1));
        placed.into_iter().map(|block| block.2).collect()
    }
}

impl Dialect for Shapes {
    fn start(&mut self, element: &Element, flow: &mut Flow) {
        if flow.is_in(&["spTree"]) {
            self.all.push((flow.blocks.len(), None));
        }
        let value = |name: &str| element.attribute(name).unwrap_or_default();
        match element.name() {
            "sld" => self.is_hidden = matches!(&*value("show"), "0" | "false"),
            "off" if flow.is_in(&["xfrm"]) => {
                if let Some(shape) = self.all.last_mut() {
                    shape
                        .1
                        .get_or_insert(["y", "x"].map(|edge| value(edge).parse().unwrap_or(0)));
                }
            }
            "p" => flow.own.role = Role::Paragraph,
            "t" => flow.own.role = Role::Text,
            "tr" => flow.own.role = Role::Row,
            "tc" => flow.own.role = Role::Cell(1),
            "br" => flow.add("\n"),
            "buChar" | "buAutoNum" if flow.is_in(&["p", "pPr"]) => {
                flow.set_style(2, Style::of(BlockKind::Item))
            }
            "Fallback" | "oMath" => flow.own.is_hidden = true,
            "fld" => flow.own.is_hidden = value("type") == "slidenum",
            "ph" if matches!(&*value("type"), "dt" | "ftr" | "hdr" | "sldNum") => {
                flow.set_style(3, Style::of(BlockKind::Margin))
            }
            "ph" if matches!(&*value("type"), "title" | "ctrTitle") => {
                flow.set_style(3, Style::heading(1))
            }
            "rPr" if flow.is_in(&["r"]) => {
                flow.outer(1).is_raised = value("baseline").starts_with(|c| matches!(c, '1'..='9'))
            }
            _ => {}
        }
    }
}
