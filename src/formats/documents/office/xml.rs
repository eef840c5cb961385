//! Walking over one XML part of a package.

use crate::limits::XML_DEPTH;
use quick_xml::events::{BytesStart, Event};

use crate::error::{Error, Result};

/// What comes next in a part. Names are without their prefixes, which differ from program to program.
pub(super) enum Step<'s> {
    Start(Element<'s>),
    End,
    Text(&'s str),
}

pub(super) struct Element<'s>(&'s BytesStart<'s>);

impl Element<'_> {
    pub fn name(&self) -> &str {
        self.0.local_name().into_inner()
    }

    pub fn attribute(&self, name: &str) -> Option<String> {
        self.attribute_where(|key| key.rsplit(':').next() == Some(name))
    }

    pub fn number(&self, name: &str) -> Option<usize> {
        self.attribute(name)?.trim().parse().ok()
    }

    /// The value of the first attribute whose whole name passes `test`.
    pub fn attribute_where(&self, test: impl Fn(&str) -> bool) -> Option<String> {
        let found = self
            .0
            .attributes()
            .with_checks(false)
            .flatten()
            .find(|attribute| test(attribute.key.0))?;
        Some(
            found
                .normalized_value(quick_xml::XmlVersion::Implicit1_0)
                .ok()?
                .into_owned(),
        )
    }
}

/// Calls `each` with every step of `xml`. An empty element both starts and ends.
pub(super) fn walk(xml: &str, mut each: impl FnMut(Step)) -> Result<()> {
    let mut reader = quick_xml::Reader::from_str(xml);
    reader.config_mut().expand_empty_elements = true;
    let damaged = |cause: &dyn std::fmt::Display| Error::input("sound XML in the file", cause);
    let mut depth = 0_usize;
    loop {
        match reader.read_event().map_err(|error| damaged(&error))? {
            Event::Start(start) => {
                depth += 1;
                if depth > XML_DEPTH {
                    return Err(Error::limit(XML_DEPTH, "elements inside one another"));
                }
                each(Step::Start(Element(&start)));
            }
            Event::End(_) if depth > 0 => {
                depth -= 1;
                each(Step::End);
            }
            Event::Text(text) => each(Step::Text(&text)),
            Event::CData(text) => each(Step::Text(&text)),
            Event::GeneralRef(name) => {
                each(Step::Text(
                    &quick_xml::escape::unescape(&format!("&{};", &*name)).unwrap_or_default(),
                ));
            }
            Event::Eof if depth > 0 => return Err(damaged(&"a part that is cut short")),
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

/// Calls `each` with every element of `xml`.
pub(super) fn for_each(xml: &str, mut each: impl FnMut(&Element)) -> Result<()> {
    walk(xml, |step| {
        if let Step::Start(element) = step {
            each(&element);
        }
    })
}

/// What `pick` makes of each element of `xml`, where it makes anything.
pub(super) fn collect<T>(xml: &str, mut pick: impl FnMut(&Element) -> Option<T>) -> Result<Vec<T>> {
    let mut picked = Vec::new();
    for_each(xml, |element| picked.extend(pick(element)))?;
    Ok(picked)
}

/// The text of the first element of `xml` that has this `name`.
pub(super) fn text_of(xml: &str, name: &str) -> Option<String> {
    let (mut text, mut is_inside) = (String::new(), false);
    walk(xml, |step| match step {
        Step::Start(element) => is_inside = text.is_empty() && element.name() == name,
        Step::Text(part) if is_inside => text.push_str(part),
        Step::Text(_) => {}
        Step::End => is_inside = false,
    })
    .ok()?;
    Some(text.trim().to_owned()).filter(|text| !text.is_empty())
}
