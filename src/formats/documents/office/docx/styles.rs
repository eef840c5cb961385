//! The properties of Word's paragraphs and runs, and the named styles that hand them down.

use hashbrown::HashMap;

use crate::document::BlockKind;
use crate::error::Result;
use crate::formats::blocks::Style;
use crate::formats::documents::office::xml::{self, Element};

/// How many styles may be based on one another.
const ANCESTORS: usize = 20;

/// What bears on the text. None is left to a style.
#[derive(Clone, Default)]
pub(super) struct Properties {
    /// The style that a paragraph or a run has, or that a style is based on.
    pub style_id: Option<String>,
    pub style: Option<Style>,
    pub is_hidden: Option<bool>,
    pub is_raised: Option<bool>,
    pub list: Option<usize>,
    pub list_level: Option<usize>,
}

impl Properties {
    pub fn read(&mut self, element: &Element) {
        let value = || element.attribute("val").unwrap_or_default();
        match element.name() {
            "pStyle" | "rStyle" | "basedOn" => self.style_id = Some(value()),
            "name" => self.style = self.style.or(style_named(&value())),
            "outlineLvl" => self.style = self.style.or(element.number("val").map(outline_style)),
            "vanish" => self.is_hidden = Some(!matches!(&*value(), "0" | "false" | "off")),
            "vertAlign" => self.is_raised = Some(value() == "superscript"),
            "numId" => self.list = element.number("val"),
            "ilvl" => self.list_level = element.number("val"),
            _ => {}
        }
    }
}

/// Level 9 of an outline is the body.
fn outline_style(level: usize) -> Style {
    if level < 9 {
        Style::heading(level as u8 + 1)
    } else {
        Style::default()
    }
}

/// What a built-in style is. A file gives those their English names in every language, though not their ids.
fn style_named(name: &str) -> Option<Style> {
    let name = name.to_lowercase().replace(' ', "");
    let level = |prefix: &str| name.strip_prefix(prefix)?.parse::<u8>().ok();
    Some(match name.as_str() {
        "title" => Style::heading(0),
        "listbullet" | "listnumber" => Style::of(BlockKind::Item),
        "bibliography" => Style::of(BlockKind::Reference),
        "sourcecode" => Style::of(BlockKind::Code),
        _ if level("toc").is_some() => Style::of(BlockKind::Margin),
        _ => Style::heading(level("heading")?),
    })
}

#[derive(Default)]
pub(super) struct Styles(HashMap<String, Properties>);

impl Styles {
    pub fn read(xml: &str) -> Result<Styles> {
        let mut styles: Vec<(String, Properties)> = Vec::new();
        xml::for_each(xml, |element| match (element.name(), styles.last_mut()) {
            ("style", _) => styles.push((
                element.attribute("styleId").unwrap_or_default(),
                Properties::default(),
            )),
            (_, Some(style)) => style.1.read(element),
            _ => {}
        })?;
        Ok(Styles(styles.into_iter().collect()))
    }

    /// `own`, with whatever it leaves open taken from its style.
    pub fn complete(&self, mut own: Properties) -> Properties {
        let of = |properties: &Properties| self.0.get(properties.style_id.as_ref()?);
        for style in std::iter::successors(of(&own), |style| of(style)).take(ANCESTORS) {
            own.style = own.style.or(style.style);
            own.is_hidden = own.is_hidden.or(style.is_hidden);
            own.is_raised = own.is_raised.or(style.is_raised);
            own.list = own.list.or(style.list);
            own.list_level = own.list_level.or(style.list_level);
        }
        own.style = own.style.or_else(|| style_named(own.style_id.as_ref()?));
        own
    }
}
