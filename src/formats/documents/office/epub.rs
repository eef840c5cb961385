//! E-books: their chapters in reading order, each of which is HTML.

use crate::document::BlockKind;
use crate::formats::blocks::Style;
use hashbrown::{HashMap, HashSet};

use super::package::{Package, resolve};
use super::xml;
use crate::error::{Error, Result};
use crate::formats::documents::html;
use crate::formats::draft::Draft;
use crate::formats::file::File;
use crate::formats::syntax::{Binary, Declaration};

pub(in crate::formats) const FORMAT: Declaration = Declaration::binary(
    &["epub"],
    Binary::new(|bytes| Package::has(bytes, "META-INF/container.xml"), read),
);

fn read(bytes: Vec<u8>, _: &File) -> Result<Vec<Draft>> {
    let mut package = Package::open(&bytes)?;
    let locked = match package.text("META-INF/encryption.xml") {
        Ok(list) => xml::collect(&list, |element| {
            Some(resolve("", &element.attribute("URI")?))
        })?,
        Err(_) => Vec::new(),
    };
    let locked = HashSet::<String>::from_iter(locked);
    let roots = xml::collect(&package.text("META-INF/container.xml")?, |element| {
        element.attribute("full-path")
    })?;
    let root = roots
        .first()
        .ok_or_else(|| Error::input("a list of chapters in the file", "none"))?;
    let mut draft = Draft {
        metadata: package.metadata(root),
        ..Draft::default()
    };
    for (chapter, has_contents) in chapters(root, &package.text(root)?)? {
        if locked.contains(&chapter) {
            return Err(Error::input(
                "an open book",
                "one that is locked against copying (DRM)",
            ));
        }
        let mut blocks = package.read(&chapter, &mut draft.losses, |page| {
            Ok(html::blocks_of(page, false))
        });
        // A table of contents that is not marked as one is all of its part.
        if has_contents
            && blocks
                .iter()
                .all(|block| block.style.kind != BlockKind::Margin)
        {
            blocks
                .iter_mut()
                .for_each(|block| block.style = Style::of(BlockKind::Margin));
        }
        draft.blocks.extend(blocks);
    }
    Ok(vec![draft])
}

/// The parts that `list`, the part `root`, gives the book's text, each with whether it holds the table of contents.
fn chapters(root: &str, list: &str) -> Result<Vec<(String, bool)>> {
    let items = xml::collect(list, |item| {
        let has_contents = item
            .attribute("properties")
            .is_some_and(|all| all.split(' ').any(|one| one == "nav"));
        let part = resolve(root, &item.attribute("href")?);
        item.attribute("media-type")?
            .contains("html")
            .then_some((item.attribute("id")?, (part, has_contents)))
    })?;
    let mut items = HashMap::<_, _>::from_iter(items);
    let mut parts = xml::collect(list, |element| items.remove(&element.attribute("idref")?))?;
    // The table of contents need not be in the reading order.
    parts.extend(items.into_values().filter(|item| item.1).min());
    Ok(parts)
}
