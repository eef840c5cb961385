//! The paragraphs of an XML part, by a format's word on what each element is.

use super::xml::{self, Element, Step};
use crate::error::Result;
use crate::formats::documents::superscript;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// Nothing in itself.
    Other,
    /// One inside another, as in a text box or a note, is read after it.
    Paragraph,
    /// Its characters are text.
    Text,
    /// It stands for these characters.
    Characters(&'static str),
    /// It leaves out the rest of the element that is so many levels above it; 0 is itself.
    Hides(usize),
    /// It makes a superscript of the rest of the element that is so many levels above it.
    Raises(usize),
    /// It joins its paragraph to the next.
    Joins,
}

/// The role of an element, given the names of those round it, the outermost first.
pub(super) type Roles = fn(&Element, &[String]) -> Role;

#[derive(Default)]
struct Paragraph {
    text: String,
    /// The paragraphs that have ended inside it.
    inner: String,
    runs_on: bool,
}

#[derive(Default)]
struct Flow {
    names: Vec<String>,
    roles: Vec<Role>,
    paragraphs: Vec<Paragraph>,
    /// The start of a paragraph whose end was deleted.
    carried: String,
    /// The depths of the outermost elements that are hidden and raised.
    hidden: Option<usize>,
    raised: Option<usize>,
}

/// Adds the paragraphs of `xml` to `text`, each with a blank line after it.
pub(super) fn read(xml: &str, roles: Roles, text: &mut String) -> Result<()> {
    let mut flow = Flow::default();
    xml::walk(xml, |step| match step {
        Step::Start(element) => {
            let role = if flow.hidden.is_some() {
                Role::Other
            } else {
                roles(&element, &flow.names)
            };
            flow.start(element.name(), role);
        }
        Step::End => flow.end(text),
        Step::Text(characters)
            if matches!(flow.roles.last(), Some(Role::Text | Role::Paragraph)) =>
        {
            // A line break in the XML is only white space.
            flow.add(&characters.replace(['\n', '\r'], " "));
        }
        Step::Text(_) => {}
    })?;
    finish(&flow.carried, text);
    Ok(())
}

impl Flow {
    fn start(&mut self, name: &str, role: Role) {
        let depth = self.names.len();
        match role {
            Role::Paragraph => {
                let text = std::mem::take(&mut self.carried);
                self.paragraphs.push(Paragraph {
                    text,
                    ..Paragraph::default()
                });
            }
            Role::Characters(characters) => self.add(characters),
            Role::Hides(levels) => self.hidden = Some(depth.saturating_sub(levels)),
            Role::Raises(levels) => self.raised = Some(depth.saturating_sub(levels)),
            Role::Joins => self
                .paragraphs
                .last_mut()
                .into_iter()
                .for_each(|last| last.runs_on = true),
            Role::Other | Role::Text => {}
        }
        self.names.push(name.to_owned());
        self.roles.push(role);
    }

    fn add(&mut self, characters: &str) {
        if let Some(Paragraph { text, .. }) =
            self.paragraphs.last_mut().filter(|_| self.hidden.is_none())
        {
            match self.raised {
                Some(_) => text.push_str(&superscript::reading(text, characters)),
                None => text.push_str(characters),
            }
        }
    }

    fn end(&mut self, text: &mut String) {
        self.names.pop();
        let depth = self.names.len();
        self.hidden = self.hidden.filter(|&hidden| hidden < depth);
        self.raised = self.raised.filter(|&raised| raised < depth);
        if self.roles.pop() == Some(Role::Paragraph)
            && let Some(paragraph) = self.paragraphs.pop()
        {
            // Only two levels wait, so that deep nesting is not copied again and again.
            let out = self
                .paragraphs
                .first_mut()
                .map_or(text, |outermost| &mut outermost.inner);
            match paragraph.runs_on {
                true => self.carried = paragraph.text,
                false => finish(&paragraph.text, out),
            }
            out.push_str(&paragraph.inner);
        }
    }
}

fn finish(paragraph: &str, text: &mut String) {
    let lines = paragraph.lines().map(|line| {
        Vec::from_iter(line.split([' ', '\t']).filter(|word| !word.is_empty())).join(" ")
    });
    let paragraph = Vec::from_iter(lines).join("\n");
    if !paragraph.trim().is_empty() {
        text.extend([paragraph.trim(), "\n\n"]);
    }
}
