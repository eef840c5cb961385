//! Feature templates: which properties of which neighbours a lexicon entry depends on.

use std::path::Path;

use crate::error::{Error, InFile, Result, quote};
use crate::input::{read_text, settings};
use crate::limits::TEMPLATE_REACH;

/// A property of a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Field {
    Tag,
    Word,
    Lower,
    Shape,
    Prefix(u8),
    Suffix(u8),
    /// Of a raised token: one of its columns after the first, which is its tag.
    Column(u8),
}

/// The names of those columns.
const COLUMNS: [&str; 4] = ["head", "first", "last", "width"];

/// Fields, each at an offset from the token. A template of none applies to every token.
pub(crate) type Template = Vec<(Field, i8)>;

/// The most fields in a template, and the most templates in a stage.
pub(super) const FIELDS: usize = 4;
pub(super) const TEMPLATES: usize = 250;

impl Field {
    /// Whether its values are tag numbers.
    pub fn is_numbered(self) -> bool {
        matches!(self, Field::Tag | Field::Column(_))
    }

    fn parse(name: &str, is_raised: bool) -> Option<Field> {
        if let Some(column) = COLUMNS
            .iter()
            .position(|&column| column == name)
            .filter(|_| is_raised)
        {
            return Some(Field::Column(column as u8 + 1));
        }
        let length = |affix| {
            name.strip_prefix(affix)?
                .parse()
                .ok()
                .filter(|&length| length > 0)
        };
        match name {
            "tag" => Some(Field::Tag),
            "word" => Some(Field::Word),
            "lower" => Some(Field::Lower),
            "shape" => Some(Field::Shape),
            _ => length("prefix")
                .map(Field::Prefix)
                .or_else(|| length("suffix").map(Field::Suffix)),
        }
    }
}

/// The features that a [perceptron](crate::compile::Perceptron) learns costs for.
///
/// A line is one template: up to four fields, each with an offset from −4 to 4. The fields are `word`,
/// `lower`, `shape`, `prefixN`, `suffixN` and `tag`. Lines after `[tagger]` or `[chunker]` are for that
/// stage alone. The default, also for a stage that gets none, is `grammars/default.templates`.
///
/// ```
/// let templates = chunkfst::compile::Templates::parse("lower[0]\n[chunker]\ntag[-1] tag[0]")?;
/// # Ok::<(), chunkfst::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Templates {
    pub(crate) tagger: Vec<Template>,
    pub(crate) chunker: Vec<Template>,
}

impl Templates {
    /// Reads templates from their text.
    pub fn parse(text: &str) -> Result<Templates> {
        Templates::read(text, false)
    }

    /// The templates of a cascade's upper levels.
    pub(crate) fn raised() -> Result<Templates> {
        Templates::read(include_str!("../../../grammars/cascade.templates"), true)
    }

    fn read(text: &str, is_raised: bool) -> Result<Templates> {
        let mut templates = Templates {
            tagger: Vec::new(),
            chunker: Vec::new(),
        };
        let mut for_tagger = true;
        let mut for_chunker = true;
        for mut words in settings(text) {
            words.truncate(
                words
                    .iter()
                    .position(|word| word.starts_with('#'))
                    .unwrap_or(words.len()),
            );
            if let [section @ ("[tagger]" | "[chunker]")] = words[..] {
                (for_tagger, for_chunker) = (section == "[tagger]", section == "[chunker]");
                continue;
            }
            let part = |&word: &&str| {
                parse_part(word, for_chunker, is_raised).map_err(|error| error.at_part(text, word))
            };
            let mut template = words.iter().map(part).collect::<Result<Template>>()?;
            template.sort_unstable();
            if let Some(extra) = words.get(FIELDS) {
                return Err(Error::limit(FIELDS, "fields in a template").at_part(text, extra));
            }
            let tagless = template.iter().all(|part| part.0 != Field::Tag);
            for (list, wanted) in [
                (&mut templates.tagger, for_tagger && tagless),
                (&mut templates.chunker, for_chunker),
            ] {
                if wanted && !template.is_empty() && !list.contains(&template) {
                    list.push(template.clone());
                }
                if list.len() >= TEMPLATES {
                    return Err(Error::limit(TEMPLATES - 1, "templates in a stage"));
                }
            }
        }
        if templates.tagger.is_empty() && templates.chunker.is_empty() {
            return Err(Error::input("a template such as `lower[0]`", "none"));
        }
        if templates.tagger.is_empty() {
            templates.tagger = Templates::default().tagger;
        } else if templates.chunker.is_empty() {
            templates.chunker = Templates::default().chunker;
        }
        Ok(templates)
    }

    /// Reads templates from a file.
    pub fn load(path: impl AsRef<Path>) -> Result<Templates> {
        Templates::parse(&read_text(path.as_ref())?).in_file(path)
    }
}

impl Default for Templates {
    fn default() -> Templates {
        Templates::parse(include_str!("../../../grammars/default.templates"))
            .expect("the shipped templates are valid")
    }
}

fn parse_part(word: &str, allows_tags: bool, is_raised: bool) -> Result<(Field, i8)> {
    let (name, offset) = word
        .strip_suffix(']')
        .and_then(|rest| rest.split_once('['))
        .unwrap_or((word, ""));
    let fields = "word, lower, shape, prefixN, suffixN or tag, with an offset as in `lower[-1]`";
    let field = Field::parse(name, is_raised).ok_or_else(|| Error::input(fields, quote(word)))?;
    let offset = offset
        .parse()
        .ok()
        .filter(|offset: &i8| usize::from(offset.unsigned_abs()) <= TEMPLATE_REACH);
    let offset = offset.ok_or_else(|| {
        Error::input(
            format!("an offset within ±{TEMPLATE_REACH}, as in `{name}[-1]`"),
            quote(word),
        )
    })?;
    if field == Field::Tag && !allows_tags {
        return Err(Error::input(
            "a field of the word, since the tagger has no tags yet",
            quote(word),
        ));
    }
    Ok((field, offset))
}
