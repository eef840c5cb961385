//! The blocks of an XML part, by a format's word on what each element is.

use super::xml::{self, Element, Step};
use crate::document::BlockKind;
use crate::error::Result;
use crate::formats::blocks::{self, Style, TextBlock};
use crate::formats::documents::superscript;

/// A format's knowledge of its elements.
pub(super) trait Dialect {
    /// Tells `flow` what `element` is. It is not yet among the open ones.
    fn start(&mut self, element: &Element, flow: &mut Flow);

    /// Whether a paragraph holds characters itself, and not only in elements.
    fn has_bare_text(&self) -> bool {
        false
    }

    /// Hears that an element of this name has ended.
    fn end(&mut self, _name: &str, _flow: &mut Flow) {}
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Role {
    #[default]
    Other,
    /// One inside another, as in a text box or a note, is read after it.
    Paragraph,
    /// Its characters are text.
    Text,
    Row,
    /// A cell that spans so many columns.
    Cell(usize),
}

/// An open element. All but its name, its role and its blocks is handed down to those inside it.
#[derive(Default)]
pub(super) struct Frame {
    name: String,
    pub role: Role,
    pub is_hidden: bool,
    pub is_raised: bool,
    pub style: Style,
    /// If it is a row or a cell, the blocks of each cell so far.
    cells: Vec<Vec<TextBlock>>,
    /// If it is a paragraph: its text, and whether its end was deleted.
    text: String,
    pub runs_on: bool,
    /// The blocks that have ended inside it, if it has a role.
    blocks: Vec<TextBlock>,
}

#[derive(Default)]
pub(super) struct Flow {
    /// The element that is starting.
    pub own: Frame,
    open: Vec<Frame>,
    /// The start of a paragraph whose end was deleted.
    carried: String,
    pub blocks: Vec<TextBlock>,
}

/// The blocks of `xml`, which are of this `kind` unless it is `paragraph`.
pub(super) fn read(
    xml: &str,
    kind: BlockKind,
    dialect: &mut impl Dialect,
) -> Result<Vec<TextBlock>> {
    let mut flow = Flow::default();
    flow.open.push(Frame {
        style: Style::of(kind),
        ..Frame::default()
    });
    xml::walk(xml, |step| match step {
        Step::Start(element) => flow.start(&element, dialect),
        Step::End => flow.end(dialect),
        // A line break in the XML is only white space.
        Step::Text(text) if flow.outer(1).role == Role::Text => {
            flow.add(&text.replace(['\n', '\r'], " "))
        }
        Step::Text(text) if flow.outer(1).role == Role::Paragraph && dialect.has_bare_text() => {
            flow.add(&text.replace(['\n', '\r'], " "))
        }
        Step::Text(_) => {}
    })?;
    let rest = tidy(Style::of(kind), &flow.carried);
    flow.blocks.extend(rest);
    Ok(flow.blocks)
}

impl Flow {
    /// The open element that is so many `levels` out, where 1 is the innermost.
    pub fn outer(&mut self, levels: usize) -> &mut Frame {
        let at = self.open.len().saturating_sub(levels);
        &mut self.open[at]
    }

    /// Whether the innermost open elements have these `names`, the outermost first.
    pub fn is_in(&self, names: &[&str]) -> bool {
        self.open.len() >= names.len()
            && self
                .open
                .iter()
                .rev()
                .zip(names.iter().rev())
                .all(|(open, name)| open.name == *name)
    }

    /// Gives the rest of the element that is so many `levels` out this `style`. Level 0 is the one that is starting.
    pub fn set_style(&mut self, levels: usize, style: Style) {
        let frame = if levels == 0 {
            &mut self.own
        } else {
            self.outer(levels)
        };
        frame.style = style.inside(frame.style);
    }

    /// Adds `characters` to the innermost paragraph.
    pub fn add(&mut self, characters: &str) {
        let Frame {
            is_hidden,
            is_raised,
            ..
        } = *self.outer(1);
        let paragraph = self
            .open
            .iter_mut()
            .rfind(|open| open.role == Role::Paragraph);
        if let Some(Frame { text, .. }) = paragraph.filter(|_| !is_hidden) {
            let reading = if is_raised {
                superscript::reading(text, characters)
            } else {
                characters.into()
            };
            text.push_str(&reading);
        }
    }

    /// Adds `blocks` where the text has come to.
    pub fn add_blocks(&mut self, blocks: impl IntoIterator<Item = TextBlock>) {
        let holder = self
            .open
            .iter_mut()
            .rfind(|open| matches!(open.role, Role::Paragraph | Role::Cell(_)));
        holder
            .map_or(&mut self.blocks, |holder| &mut holder.blocks)
            .extend(blocks);
    }

    fn start(&mut self, element: &Element, dialect: &mut impl Dialect) {
        let Frame {
            is_hidden,
            is_raised,
            style,
            ..
        } = *self.outer(1);
        self.own = Frame {
            name: element.name().to_owned(),
            is_hidden,
            is_raised,
            style,
            ..Frame::default()
        };
        if !is_hidden {
            dialect.start(element, self);
        }
        if self.own.role == Role::Paragraph {
            self.own.text = std::mem::take(&mut self.carried);
        }
        self.open.push(std::mem::take(&mut self.own));
    }

    fn end(&mut self, dialect: &mut impl Dialect) {
        let Some(frame) = self.open.pop() else { return };
        match frame.role {
            Role::Paragraph if frame.runs_on => {
                self.carried = frame.text;
                self.add_blocks(frame.blocks);
            }
            Role::Paragraph => self.add_blocks(
                tidy(frame.style, &frame.text)
                    .into_iter()
                    .chain(frame.blocks),
            ),
            Role::Cell(span) => match self.open.iter_mut().rfind(|open| open.role == Role::Row) {
                Some(row) => {
                    row.cells.push(frame.blocks);
                    row.cells.extend((1..span.min(50)).map(|_| Vec::new()));
                }
                None => self.add_blocks(frame.blocks),
            },
            Role::Row => self.add_blocks(row(frame.cells)),
            Role::Other | Role::Text => {}
        }
        dialect.end(&frame.name, self);
    }
}

/// One block with tabs between `cells`, or else their own blocks if the table only lays out a page.
fn row(cells: Vec<Vec<TextBlock>>) -> Vec<TextBlock> {
    let styles = |cell: &Vec<TextBlock>| cell.iter().map(|block| block.style).collect();
    if !blocks::is_row(&Vec::from_iter(cells.iter().map(styles))) {
        return cells.concat();
    }
    let text = |cell: &Vec<TextBlock>| {
        Vec::from_iter(
            cell.iter()
                .flat_map(|block| block.text.lines())
                .filter(|line| !line.is_empty()),
        )
        .join("\n")
    };
    vec![TextBlock::new(
        Style::of(BlockKind::Row),
        Vec::from_iter(cells.iter().map(text)).join("\t"),
    )]
}

/// A block of `text` with single spaces, unless it is blank.
fn tidy(style: Style, text: &str) -> Option<TextBlock> {
    let lines = text.lines().map(|line| {
        Vec::from_iter(line.split([' ', '\t']).filter(|word| !word.is_empty())).join(" ")
    });
    let text = Vec::from_iter(lines).join("\n").trim().to_owned();
    (!text.is_empty()).then(|| TextBlock::new(style, text))
}
