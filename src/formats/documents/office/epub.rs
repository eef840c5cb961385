//! E-books: their chapters in reading order, each of which is HTML.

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
    let mut text = String::new();
    for chapter in chapters(&mut package)? {
        if locked.contains(&chapter) {
            return Err(Error::input(
                "an open book",
                "one that is locked against copying (DRM)",
            ));
        }
        text += &html::text_of(&package.text(&chapter)?, html::Kind::Page);
    }
    Ok(vec![Draft::of_text(text)])
}

/// The parts that hold the book's text, without its table of contents.
fn chapters(package: &mut Package) -> Result<Vec<String>> {
    let roots = xml::collect(&package.text("META-INF/container.xml")?, |element| {
        element.attribute("full-path")
    })?;
    let root = roots
        .first()
        .ok_or_else(|| Error::input("a list of chapters in the file", "none"))?;
    let list = package.text(root)?;
    let items = xml::collect(&list, |item| {
        let is_contents = item
            .attribute("properties")
            .is_some_and(|all| all.split(' ').any(|one| one == "nav"));
        let is_text = item.attribute("media-type")?.contains("html") && !is_contents;
        Some((
            item.attribute("id")?,
            resolve(root, &item.attribute("href")?),
        ))
        .filter(|_| is_text)
    })?;
    let mut items = HashMap::<_, _>::from_iter(items);
    xml::collect(&list, |element| items.remove(&element.attribute("idref")?))
}
