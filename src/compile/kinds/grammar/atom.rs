//! One `<…>` of a rule: a regular expression for a whole tag, and perhaps conditions such as `{word=of}`.

use super::query_tests::Test;
use crate::layers::Layer;
use regex_lite::Regex;

/// What a condition looks at.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Property {
    Word,
    /// A layer that declares a condition. A grammar may name only lemmas and chunks.
    Layer(Layer),
    /// Whether the token lies in a term of the list in this file. It is only for a search.
    List,
}

impl Property {
    pub const LEMMA: Property = Property::Layer(Layer::Lemmas);
    pub const CHUNK: Property = Property::Layer(Layer::Chunks);

    /// Each property, with its name in a condition.
    pub fn all() -> impl Iterator<Item = (&'static str, Property)> {
        let layers = Layer::ALL
            .iter()
            .filter_map(|&layer| Some((layer.declaration().condition?, Property::Layer(layer))));
        [("word", Property::Word)]
            .into_iter()
            .chain(layers)
            .chain([("list", Property::List)])
    }

    /// Whether its values are words, which match in any letter case.
    pub fn is_text(self) -> bool {
        matches!(self, Property::Word | Property::LEMMA)
    }
}

/// The conditions that `source` consists of, each in its braces.
fn conditions(mut source: &str) -> Result<Vec<Test>, String> {
    let mut tests = Vec::new();
    while !source.is_empty() {
        // A regular expression may have braces of its own.
        let end = source.find("}{").or(source.strip_suffix('}').map(str::len));
        let inside = end.and_then(|end| source[..end].strip_prefix('{'));
        let inside = inside.ok_or("a condition stands in braces, after the tag")?;
        tests.push(Test::new(inside)?);
        source = &source[inside.len() + 2..];
    }
    Ok(tests)
}

/// A pattern matches a tag that the model does not know only if it matches all of these, as a wildcard does.
const STRANGE_TAGS: [&str; 3] = [
    "\u{1}",
    "\u{1}\u{1}\u{1}",
    "\u{1}\u{1}\u{1}\u{1}\u{1}\u{1}\u{1}\u{1}\u{1}",
];

/// Tags that a treebank may spell either way. A pattern that names the first means both.
const ALIASES: [(&str, &str); 2] = [("(", "-LRB-"), (")", "-RRB-")];

#[derive(Clone, Debug)]
pub(super) struct Atom {
    pub source: String,
    /// The part of the source that is for the tag.
    pattern: String,
    /// `None` matches every tag.
    regex: Option<Regex>,
    /// A look-ahead at the start of the pattern, and whether it must match.
    ahead: Option<(Regex, bool)>,
    /// Each property with the values that it may have. Those of words and lemmas are in lower case.
    pub conditions: Vec<(Property, Vec<String>)>,
    /// Its other conditions, which only a search may have.
    pub tests: Vec<Test>,
}

/// The length of the start of `pattern` up to its first `stop` outside any brackets.
fn outermost(pattern: &str, stop: char) -> usize {
    let mut depth = 0;
    let mut chars = pattern.char_indices();
    while let Some((at, c)) = chars.next() {
        match c {
            '\\' => drop(chars.next()),
            _ if c == stop && depth == 0 => return at,
            '(' | '[' => depth += 1,
            ')' | ']' => depth -= 1,
            _ => {}
        }
    }
    pattern.len()
}

impl Atom {
    /// The error says why `source` is no pattern.
    pub fn new(source: &str) -> Result<Atom, String> {
        let starts_condition = |&(at, _): &(usize, &str)| {
            source[at + 1..].starts_with(char::is_alphabetic) && source[at..].contains(['=', '~'])
        };
        let first = source
            .match_indices('{')
            .find(starts_condition)
            .map_or(source.len(), |found| found.0);
        let (plain, tests): (Vec<_>, _) = conditions(&source[first..])?
            .into_iter()
            .partition(Test::is_plain);
        let conditions = Vec::from_iter(plain.into_iter().map(|test| (test.property, test.values)));
        let mut pattern = match &source[..first] {
            "" if source.is_empty() => return Err("it is empty".to_owned()),
            "" => ".*",
            pattern => pattern,
        };
        // The pattern is checked alone too, so that a stray `)` cannot pair with the wrapping.
        let compile = |pattern: &str, end: &str| {
            Regex::new(pattern)
                .and_then(|_| Regex::new(&format!("^<(?:{pattern}){end}")))
                .map_err(|error| error.to_string())
        };
        let mut ahead = None;
        if let Some(rest) = pattern.strip_prefix("(?!").or(pattern.strip_prefix("(?=")) {
            let (inside, after) = rest.split_at(outermost(rest, ')'));
            ahead = Some((
                compile(
                    &inside
                        .replace("\\$", "\0")
                        .replace('$', ">")
                        .replace('\0', "\\$"),
                    "",
                )?,
                pattern.starts_with("(?="),
            ));
            pattern = after.strip_prefix(')').ok_or("its look-ahead has no `)`")?;
            if outermost(pattern, '|') < pattern.len() {
                return Err("put the choices after a look-ahead in parentheses".to_owned());
            }
        }
        Ok(Atom {
            source: source.to_owned(),
            pattern: pattern.to_owned(),
            regex: Some(compile(pattern, ">$")?),
            ahead,
            conditions,
            tests,
        })
    }

    /// Makes this match every token.
    pub fn match_all(&mut self) {
        *self = Atom {
            source: ".*".to_owned(),
            pattern: String::new(),
            regex: None,
            ahead: None,
            conditions: Vec::new(),
            tests: Vec::new(),
        };
    }

    /// The angle brackets stay on, as in NLTK, where a bare `$` or `^` therefore matches nothing.
    fn matches_spelling(&self, tag: &str) -> bool {
        let tag = format!("<{tag}>");
        self.regex.as_ref().is_none_or(|regex| regex.is_match(&tag))
            && self
                .ahead
                .as_ref()
                .is_none_or(|(ahead, must)| ahead.is_match(&tag) == *must)
    }

    /// Whether the pattern matches `tag`, where `None` is one that the model does not know.
    pub fn matches(&self, tag: Option<&str>) -> bool {
        let Some(tag) = tag else {
            return STRANGE_TAGS.iter().all(|tag| self.matches_spelling(tag));
        };
        let is_alias = |&(named, other): &(&str, &str)| {
            other == tag && self.literals().iter().any(|literal| literal == named)
        };
        self.matches_spelling(tag) || ALIASES.iter().any(is_alias)
    }

    /// Whether every condition on `property` allows `value`.
    pub fn allows(&self, property: Property, value: &str) -> bool {
        self.conditions
            .iter()
            .all(|(of, values)| *of != property || values.iter().any(|allowed| allowed == value))
    }

    /// The choices that the outermost `|`s part.
    pub fn branches(&self) -> Vec<&str> {
        let mut branches = Vec::new();
        let mut rest = Some(self.pattern.as_str());
        while let Some(pattern) = rest {
            let end = outermost(pattern, '|');
            branches.push(&pattern[..end]);
            rest = pattern.get(end + 1..);
        }
        branches
    }

    /// The tags that this spells out in full.
    pub fn literals(&self) -> Vec<String> {
        let plain = self
            .pattern
            .split('|')
            .map(|choice| choice.replace('\\', ""));
        let is_plain = |tag: &String| {
            !tag.is_empty()
                && !tag.contains(['*', '+', '?', '['])
                && (!tag.contains('.') || self.pattern.contains("\\."))
        };
        plain
            .filter(|tag| is_plain(tag) && self.matches_spelling(tag))
            .collect()
    }
}
