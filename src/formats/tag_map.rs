//! A table that renames tags, and its text form.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

use crate::error::{Error, InFile, Result, quote};
use crate::sentence::Sentence;

/// Renames the tags of one tag set to those of another. Tags that it does not list stay as they are.
///
/// Its text form is `SOURCE<tab>TARGET` on each line; lines that start with `#` and a space are comments.
///
/// ```
/// let map = chunkfst::corpus::TagMap::parse("NOUN\tNN\nDET\tDT\n")?;
/// assert_eq!(map.get("NOUN"), Some("NN"));
/// # Ok::<(), chunkfst::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TagMap(pub(crate) BTreeMap<String, String>);

impl TagMap {
    /// Reads a map from its text.
    pub fn parse(text: &str) -> Result<TagMap> {
        let mut map = BTreeMap::new();
        for line in text.lines() {
            let (source, target) = match line.split_ascii_whitespace().collect::<Vec<_>>()[..] {
                [] => continue,
                [source, target]
                    if !source.starts_with('#') || line.contains('\t') || target == "#" =>
                {
                    (source, target)
                }
                [first, ..] if first.starts_with('#') => continue,
                _ => {
                    return Err(
                        Error::input("a source tag, a tab and a target tag", quote(line))
                            .at_part(text, line),
                    );
                }
            };
            if let Some(old) = map
                .insert(source.to_owned(), target.to_owned())
                .filter(|old| old != target)
            {
                let found = format!("{} and {}", quote(&old), quote(target));
                return Err(
                    Error::input(format!("one target for {}", quote(source)), found)
                        .at_part(text, target),
                );
            }
        }
        Ok(TagMap(map))
    }

    /// Reads a map from a file.
    pub fn load(path: impl AsRef<Path>) -> Result<TagMap> {
        TagMap::parse(&crate::input::read_text(path.as_ref())?).in_file(path)
    }

    /// The new name of `tag`, if it has one.
    pub fn get(&self, tag: &str) -> Option<&str> {
        self.0.get(tag).map(String::as_str)
    }

    /// Renames the tags of `sentence`.
    pub fn apply(&self, sentence: &mut Sentence) {
        for index in 0..sentence.len() {
            if let Some(target) = self.get(sentence.tag(index)) {
                sentence.set_tag(index, target);
            }
        }
    }
}

impl fmt::Display for TagMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0
            .iter()
            .try_for_each(|(source, target)| writeln!(f, "{source}\t{target}"))
    }
}
