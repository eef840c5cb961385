//! Word documents, with tracked changes accepted.

mod numbering;
mod styles;

use hashbrown::HashMap;

use super::flow::{self, Dialect, Flow, Role};
use super::package::Package;
use super::xml::Element;
use crate::document::BlockKind;
use crate::error::Result;
use crate::formats::blocks::{Style, TextBlock};
use crate::formats::documents::html;
use crate::formats::draft::Draft;
use crate::formats::file::File;
use crate::formats::syntax::{Binary, Declaration};
use numbering::Numbering;
use styles::{Properties, Styles};

pub(in crate::formats) const FORMAT: Declaration = Declaration::binary(
    &["docx", "docm", "dotx"],
    Binary::new(|bytes| Package::has(bytes, "word/"), read),
);

/// The parts that are read after the body, and what their blocks are.
const LINKED: [(&str, BlockKind); 5] = [
    ("diagramData", BlockKind::Paragraph),
    ("footnotes", BlockKind::Footnote),
    ("endnotes", BlockKind::Footnote),
    ("header", BlockKind::Margin),
    ("footer", BlockKind::Margin),
];

/// What the font Symbol shows for the codes from 0x20 and from 0xA0.
const SYMBOLS: [&str; 2] = [
    " !∀#∃%&∋()∗+,−./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_‾αβχδεφγηιϕκλµνοπθρστυϖωξψζ{|}∼",
    "€ϒ′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…|—↵ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓◊〈®©™∑",
];

fn read(bytes: Vec<u8>, _: &File) -> Result<Vec<Draft>> {
    let mut package = Package::open(&bytes)?;
    let main = package.main_part("word/document.xml")?;
    let body = package.text(&main)?;
    let links = package.links(&main)?;
    let mut draft = Draft {
        metadata: package.metadata("docProps/core.xml"),
        ..Draft::default()
    };
    let mut word = Word::default();
    for link in &links {
        let losses = &mut draft.losses;
        match link.kind.as_str() {
            "styles" => word.styles = package.read(&link.part, losses, Styles::read),
            "numbering" => word.numbering = package.read(&link.part, losses, Numbering::read),
            "aFChunk" => {
                let blocks = package.read(&link.part, losses, |text| inserted(&link.part, text));
                word.inserted.insert(link.id.clone(), blocks);
            }
            _ => {}
        }
    }
    draft.blocks = flow::read(&body, BlockKind::Paragraph, &mut word)?;
    for (name, kind) in LINKED {
        for link in links.iter().filter(|link| link.kind == name) {
            draft
                .blocks
                .extend(package.read(&link.part, &mut draft.losses, |xml| {
                    flow::read(xml, kind, &mut word)
                }));
        }
    }
    Ok(vec![draft])
}

/// The blocks of a part in another format, which Word shows as if it were the document's own.
fn inserted(name: &str, text: &str) -> Result<Vec<TextBlock>> {
    match name.rsplit('.').next() {
        Some("txt") => Ok(vec![TextBlock::new(
            Style::default(),
            text.trim().to_owned(),
        )]),
        _ if text.trim_start().starts_with('<') => Ok(html::blocks_of(text, false)),
        _ => Err(crate::Error::input("HTML or plain text", "another format")),
    }
}

#[derive(Default)]
struct Word {
    styles: Styles,
    numbering: Numbering,
    inserted: HashMap<String, Vec<TextBlock>>,
    /// What has been said of the paragraph or the run whose properties are being read.
    properties: Properties,
}

impl Dialect for Word {
    fn start(&mut self, element: &Element, flow: &mut Flow) {
        match element.name() {
            "p" => flow.own.role = Role::Paragraph,
            "t" => flow.own.role = Role::Text,
            "tr" => flow.own.role = Role::Row,
            "tc" => flow.own.role = Role::Cell(1),
            "gridSpan" if flow.is_in(&["tc", "tcPr"]) => {
                flow.outer(2).role = Role::Cell(element.number("val").unwrap_or(1))
            }
            "tab" | "ptab" if flow.is_in(&["r"]) => flow.add(" "),
            "br" | "cr" => flow.add("\n"),
            "noBreakHyphen" => flow.add("-"),
            "sym" | "symEx" => flow.add(&String::from_iter(symbol(element))),
            "altChunk" => flow.add_blocks(
                element
                    .attribute("id")
                    .and_then(|id| self.inserted.remove(&id))
                    .unwrap_or_default(),
            ),
            "oMath" => {
                flow.own.role = Role::Paragraph;
                flow.own.style = Style::of(BlockKind::Code);
            }
            "del" | "moveFrom" if flow.is_in(&["pPr", "rPr"]) => flow.outer(3).runs_on = true,
            "del" if flow.is_in(&["tr", "trPr"]) => flow.outer(2).is_hidden = true,
            "showingPlcHdr" if flow.is_in(&["sdt", "sdtPr"]) => flow.outer(2).is_hidden = true,
            // A fallback repeats what stands beside it, for older programs.
            "del" | "moveFrom" | "Fallback" | "rt" | "rPrChange" | "pPrChange" => {
                flow.own.is_hidden = true
            }
            "pPr" => self.properties = Properties::default(),
            "rPr" if flow.is_in(&["r"]) => self.properties = Properties::default(),
            _ if flow.is_in(&["r", "rPr"])
                || flow.is_in(&["p", "pPr"])
                || flow.is_in(&["pPr", "numPr"]) =>
            {
                self.properties.read(element)
            }
            _ => {}
        }
    }

    fn end(&mut self, name: &str, flow: &mut Flow) {
        let is_paragraph = name == "pPr" && flow.is_in(&["p"]);
        let is_run = name == "rPr" && flow.is_in(&["r"]);
        if !is_paragraph && !is_run {
            return;
        }
        let properties = self.styles.complete(std::mem::take(&mut self.properties));
        let frame = flow.outer(1);
        frame.is_hidden |= properties.is_hidden == Some(true);
        frame.is_raised = properties.is_raised.unwrap_or(frame.is_raised);
        if is_paragraph {
            let label = properties.list.and_then(|list| {
                self.numbering
                    .next(list, properties.list_level, properties.style_id.as_deref())
            });
            let item = label.as_ref().map(|_| Style::of(BlockKind::Item));
            if let Some(style) = properties.style.or(item) {
                flow.set_style(1, style);
            }
            flow.add(&label.map_or(String::new(), |label| label + " "));
        }
    }
}

/// The character that `<w:sym>` or `<w16se:symEx>` stands for, unless it is a picture from a font of dingbats.
fn symbol(element: &Element) -> Option<char> {
    let code = u32::from_str_radix(&element.attribute("char")?, 16).ok()?;
    let font = element.attribute("font").unwrap_or_default();
    match (font.as_str(), (code & 0xFF) as usize) {
        ("Symbol", low @ 0x20..0x80) => SYMBOLS[0].chars().nth(low - 0x20),
        ("Symbol", low @ 0xA0..) => SYMBOLS[1].chars().nth(low - 0xA0),
        _ if font.contains("dings") || (0xE000..0xF900).contains(&code) => None,
        _ => char::from_u32(code),
    }
}
