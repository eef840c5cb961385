//! Finding the head of a chunk from its tags.

use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, LazyLock};

use super::Sentence;
use crate::error::{Error, InFile, Result, quote};
use crate::input::{read_text, settings};

const SHIPPED: [(&str, &str); 3] = [
    ("penn", include_str!("../../grammars/penn.heads")),
    ("brown", include_str!("../../grammars/brown.heads")),
    ("universal", include_str!("../../grammars/universal.heads")),
];

/// Rules that pick the head token of a chunk.
///
/// Each line is a chunk label (`*` for any), `first` or `last`, and tags; a tag that ends in `*` is a
/// prefix. The first line that finds one of its tags in the chunk decides. If none does, the head is
/// the last token with a letter or a digit.
///
/// ```
/// let rules = chunkfst::corpus::HeadRules::parse("NP last NN* PRP\nPP first IN TO")?;
/// # Ok::<(), chunkfst::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct HeadRules(Arc<(String, Vec<Rule>)>);

#[derive(Debug)]
struct Rule {
    label: String,
    last: bool,
    tags: Vec<String>,
}

impl Rule {
    fn names(&self, tag: &str) -> bool {
        self.tags.iter().any(|name| {
            // Tags are too short for a call to compare them to pay.
            let prefix = name.strip_suffix('*');
            let wanted = prefix.unwrap_or(name);
            let end = prefix.map_or(tag.len(), str::len);
            tag.bytes().take(end).eq(wanted.bytes())
        })
    }
}

impl HeadRules {
    /// Reads rules from their text.
    pub fn parse(text: &str) -> Result<HeadRules> {
        let rule = |words: Vec<&str>| match words[..] {
            [label, side @ ("first" | "last"), _, ..] => Ok(Rule {
                label: label.to_owned(),
                last: side == "last",
                tags: words[2..].iter().map(|&tag| tag.to_owned()).collect(),
            }),
            _ => Err(Error::input(
                "a label, `first` or `last`, and tags",
                quote(&words.join(" ")),
            )
            .at_part(text, words[0])),
        };
        Ok(HeadRules(Arc::new((
            text.to_owned(),
            settings(text).map(rule).collect::<Result<_>>()?,
        ))))
    }

    /// Reads rules from a file, or takes the shipped ones if it is named `penn`, `brown` or `universal`.
    pub fn load(path: impl AsRef<Path>) -> Result<HeadRules> {
        let path = path.as_ref();
        match SHIPPED
            .iter()
            .find(|(name, _)| path == Path::new(name) && !path.is_file())
        {
            Some((_, text)) => HeadRules::parse(text),
            None => HeadRules::parse(&read_text(path)?).in_file(path),
        }
    }

    fn shipped() -> &'static [HeadRules] {
        static RULES: LazyLock<Vec<HeadRules>> = LazyLock::new(|| {
            SHIPPED
                .iter()
                .flat_map(|(_, text)| HeadRules::parse(text))
                .collect()
        });
        &RULES
    }

    /// The rules for a sentence that no model has decoded.
    pub(crate) fn standard() -> &'static HeadRules {
        &HeadRules::shipped()[0]
    }

    /// The shipped rules that name the most of `tags`.
    pub(crate) fn suiting(tags: &[String]) -> HeadRules {
        let named = |rules: &&HeadRules| {
            tags.iter()
                .filter(|tag| rules.0.1.iter().any(|rule| rule.names(tag)))
                .count()
        };
        HeadRules::shipped()
            .iter()
            .rev()
            .max_by_key(named)
            .unwrap_or(HeadRules::standard())
            .clone()
    }

    /// Whether `tag` is of one of the tag sets that have shipped rules.
    pub(crate) fn is_well_known(tag: &str) -> bool {
        let names = |rules: &HeadRules| rules.0.1.iter().any(|rule| rule.names(tag));
        HeadRules::shipped().iter().any(names)
    }

    pub(crate) fn text(&self) -> &str {
        &self.0.0
    }

    pub(crate) fn is(&self, other: &HeadRules) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    pub(crate) fn head(&self, sentence: &Sentence, tokens: Range<usize>, label: &str) -> usize {
        if tokens.len() == 1 {
            return tokens.start;
        }
        let by_rule = self
            .0
            .1
            .iter()
            .filter(|rule| rule.label == label || rule.label == "*")
            .find_map(|rule| {
                let mut named = tokens
                    .clone()
                    .filter(|&index| rule.names(sentence.tag(index)));
                if rule.last {
                    named.next_back()
                } else {
                    named.next()
                }
            });
        let last_word = || {
            tokens
                .clone()
                .rfind(|&index| sentence.word(index).contains(char::is_alphanumeric))
        };
        by_rule.or_else(last_word).unwrap_or(tokens.end - 1)
    }
}
