//! OpenDocument texts, with tracked changes accepted.

use hashbrown::HashSet;

use super::flow::{self, Dialect, Flow, Role};
use super::package::Package;
use super::xml::Element;
use crate::document::BlockKind;
use crate::error::{Error, Result};
use crate::formats::blocks::Style;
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
    let mut draft = Draft {
        metadata: package.metadata("meta.xml"),
        ..Draft::default()
    };
    let mut writer = Writer::default();
    // The part with the styles also has the running heads and feet.
    let margins = package
        .text("styles.xml")
        .and_then(|xml| flow::read(&xml, BlockKind::Margin, &mut writer));
    draft.blocks = flow::read(
        &package.text("content.xml")?,
        BlockKind::Paragraph,
        &mut writer,
    )?;
    draft.blocks.extend(margins.unwrap_or_default());
    Ok(vec![draft])
}

/// What has been seen of the styles.
#[derive(Default)]
struct Writer {
    /// The name of the style that is being defined.
    defined: String,
    hidden: HashSet<String>,
    raised: HashSet<String>,
}

impl Writer {
    fn define(&mut self, properties: &Element) {
        let position = properties.attribute("text-position").unwrap_or_default();
        if position.starts_with("super") || position.starts_with(|c| matches!(c, '1'..='9')) {
            self.raised.insert(self.defined.clone());
        }
        if properties
            .attribute("display")
            .is_some_and(|display| display == "none")
        {
            self.hidden.insert(self.defined.clone());
        }
    }
}

impl Dialect for Writer {
    fn has_bare_text(&self) -> bool {
        true
    }

    fn start(&mut self, element: &Element, flow: &mut Flow) {
        let style = element.attribute("style-name").unwrap_or_default();
        flow.own.is_hidden = self.hidden.contains(&style);
        flow.own.is_raised |= self.raised.contains(&style);
        let is_in_text = matches!(flow.outer(1).role, Role::Paragraph | Role::Text);
        match element.name() {
            "style" => self.defined = element.attribute("name").unwrap_or_default(),
            "text-properties" => self.define(element),
            "p" | "h" => {
                flow.own.role = Role::Paragraph;
                if element.name() == "h" || style == "Title" {
                    let level = element
                        .number("outline-level")
                        .unwrap_or(usize::from(style != "Title"));
                    flow.set_style(0, Style::heading(level.min(10) as u8));
                }
            }
            "table-row" => flow.own.role = Role::Row,
            "table-cell" | "covered-table-cell" => {
                flow.own.role = Role::Cell(element.number("number-columns-repeated").unwrap_or(1))
            }
            "s" | "tab" => flow.add(" "),
            "line-break" => flow.add("\n"),
            "list-item" => flow.set_style(0, Style::of(BlockKind::Item)),
            "note" => flow.own.style = Style::of(BlockKind::Footnote),
            "table-of-content" => flow.own.style = Style::of(BlockKind::Margin),
            "section" => {
                flow.own.is_hidden = element
                    .attribute("display")
                    .is_some_and(|display| display == "none")
            }
            // Outside a sentence, a title is that of a picture.
            "title" if !is_in_text => flow.own.is_hidden = true,
            // What was deleted is kept among the tracked changes.
            "tracked-changes"
            | "annotation"
            | "note-citation"
            | "ruby-text"
            | "desc"
            | "object"
            | "binary-data"
            | "hidden-text"
            | "table-of-content-source" => flow.own.is_hidden = true,
            "frame" | "text-box" | "note-body" | "list" | "custom-shape" | "g" | "line"
            | "rect" => {}
            _ if is_in_text => flow.own.role = Role::Text,
            _ => {}
        }
    }
}
