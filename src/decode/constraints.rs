//! What a caller requires of a sentence's tags and chunks.

use std::ops::Range;

use crate::error::{Error, Result, quote};

/// Tags to pin, and chunks to require or forbid, in one sentence. Tokens count from 0.
///
/// ```
/// let constraints = chunkfst::Constraints::new().tag(1, "VBZ").require(0..1, "NP").forbid(0..2, "NP");
/// assert!(!constraints.is_empty());
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Constraints {
    pub(crate) tags: Vec<(usize, String)>,
    chunks: Vec<(Range<usize>, Rule)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Rule {
    Require(String),
    Forbid(String),
    Each(Demand),
}

/// A condition that one token can check.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Demand {
    Outside,
    Begins(String),
    Continues(String),
    /// The token does not continue a chunk.
    Breaks,
    NotIn(String),
    /// The token is in the same chunk as the one before, or both are in none.
    Joined,
    /// A forbidden chunk could start here, so paths must remember whether a chunk did.
    Watch,
    /// No chunk with this label that began at this token ends just before here.
    NoEnd(usize, String),
    Tag(String),
}

impl Constraints {
    /// No constraints.
    pub fn new() -> Constraints {
        Constraints::default()
    }

    /// Whether nothing is constrained.
    pub fn is_empty(&self) -> bool {
        self.tags.is_empty() && self.chunks.is_empty()
    }

    /// Pins the tag of a token.
    pub fn tag(mut self, token: usize, tag: impl Into<String>) -> Constraints {
        self.tags.push((token, tag.into()));
        self
    }

    /// Requires a chunk with this label over exactly these tokens.
    pub fn require(self, tokens: Range<usize>, label: impl Into<String>) -> Constraints {
        self.with(tokens, Rule::Require(label.into()))
    }

    /// Forbids a chunk with this label over exactly these tokens.
    pub fn forbid(self, tokens: Range<usize>, label: impl Into<String>) -> Constraints {
        self.with(tokens, Rule::Forbid(label.into()))
    }

    /// Keeps these tokens out of every chunk with this label.
    pub fn exclude(self, tokens: Range<usize>, label: impl Into<String>) -> Constraints {
        self.with(tokens, Rule::Each(Demand::NotIn(label.into())))
    }

    /// Keeps these tokens out of every chunk.
    pub fn outside(self, tokens: Range<usize>) -> Constraints {
        self.with(tokens, Rule::Each(Demand::Outside))
    }

    fn with(mut self, tokens: Range<usize>, rule: Rule) -> Constraints {
        self.chunks.push((tokens, rule));
        self
    }

    /// Reads constraints written as one cell for each token.
    ///
    /// | Cell | The token |
    /// |---|---|
    /// | `_` | is free |
    /// | `B-NP`, `I-NP` | begins, or continues, an NP |
    /// | `S-NP`, `E-NP` | does the same and also ends it |
    /// | `O` | is in no chunk |
    /// | `!NP` | is in no NP |
    /// | `!B-NP`, then any `!I-NP` | with those after it, is not exactly one NP |
    /// | `NN` | has this tag |
    /// | `NN/B-NP` | meets both |
    pub fn parse<'a>(cells: impl IntoIterator<Item = &'a str>) -> Result<Constraints> {
        let is_chunk = |cell: &str| match cell.as_bytes() {
            [b'O'] | [b'!', _, ..] => true,
            [prefix, b'-', _, ..] => b"BIESUL".contains(prefix),
            _ => false,
        };
        let mut all = Constraints::new();
        for (token, cell) in cells.into_iter().enumerate() {
            let (tag, chunk) = match cell.rsplit_once('/') {
                Some((tag, chunk)) if is_chunk(chunk) || chunk == "_" => (tag, chunk),
                _ if is_chunk(cell) => ("_", cell),
                _ => (cell, "_"),
            };
            if !matches!(tag, "_" | "") {
                all = all.tag(token, tag);
            }
            all = all.with_cell(token, chunk)?;
        }
        Ok(all)
    }

    fn with_cell(mut self, token: usize, cell: &str) -> Result<Constraints> {
        let here = token..token + 1;
        Ok(match cell.split_once('-') {
            _ if cell == "_" => self,
            _ if cell == "O" => self.outside(here),
            Some(("B", label)) => self.with(here, Rule::Each(Demand::Begins(label.into()))),
            Some(("I", label)) => self.with(here, Rule::Each(Demand::Continues(label.into()))),
            Some(("S" | "U", label)) => self.require(here, label),
            Some(("E" | "L", label)) => {
                let continued = self.with(here, Rule::Each(Demand::Continues(label.into())));
                continued.with(token + 1..token + 1, Rule::Each(Demand::Breaks))
            }
            Some(("!B", label)) => self.forbid(here, label),
            Some(("!I", label)) => {
                match self.chunks.last_mut() {
                    Some((tokens, Rule::Forbid(open))) if tokens.end == token && open == label => {
                        tokens.end += 1
                    }
                    _ => {
                        return Err(Error::input(
                            format!("`!B-{label}` before token {}", token + 1),
                            quote(cell),
                        ));
                    }
                }
                self
            }
            _ => self.exclude(here, cell.trim_start_matches('!')),
        })
    }

    /// Checks that every constraint names tokens of a sentence of this length.
    pub(crate) fn check(&self, tokens: usize) -> Result<()> {
        let pins = self
            .tags
            .iter()
            .map(|&(token, _)| token..token.saturating_add(1));
        let spans = self
            .chunks
            .iter()
            .filter(|(_, rule)| *rule != Rule::Each(Demand::Breaks));
        match pins
            .chain(spans.map(|(range, _)| range.clone()))
            .find(|range| range.is_empty() || range.end > tokens)
        {
            Some(range) => Err(Error::usage(
                format!("a constraint on some of {tokens} tokens"),
                format!("{range:?}"),
            )),
            None => Ok(()),
        }
    }

    /// The pinned tags as demands, by token.
    pub(crate) fn tag_demands(&self) -> impl Iterator<Item = (usize, Demand)> {
        self.tags
            .iter()
            .map(|(token, tag)| (*token, Demand::Tag(tag.clone())))
    }

    /// The chunk constraints as demands, by token. The end of the sentence counts as one more token.
    pub(crate) fn chunk_demands(&self) -> Vec<(usize, Demand)> {
        let mut demands = Vec::new();
        for (Range { start, end }, rule) in self.chunks.iter().cloned() {
            match rule {
                Rule::Require(label) => {
                    demands.extend(
                        (start + 1..end).map(|token| (token, Demand::Continues(label.clone()))),
                    );
                    demands.extend([(start, Demand::Begins(label)), (end, Demand::Breaks)]);
                }
                Rule::Forbid(label) => {
                    demands.extend([(start, Demand::Watch), (end, Demand::NoEnd(start, label))])
                }
                Rule::Each(Demand::Breaks) => demands.push((start, Demand::Breaks)),
                Rule::Each(demand) => {
                    demands.extend((start..end).map(|token| (token, demand.clone())))
                }
            }
        }
        demands
    }
}
