//! Brings the treebanks to EWT's conventions, and derives the other spellings that the model must take.

use std::ops::Range;

use chunkfst::{Result, Sentence};

/// How the classic Penn Treebank tags the words on which it differs from EWT.
pub const CLASSIC_TAGS: [(&str, &str); 12] = [
    ("to", "TO"),
    ("To", "TO"),
    ("(", "("),
    (")", ")"),
    ("-LRB-", "("),
    ("-RRB-", ")"),
    ("-LCB-", "("),
    ("-RCB-", ")"),
    (";", ":"),
    ("--", ":"),
    ("-", ":"),
    ("...", ":"),
];

const BRACKETS: [(&str, &str); 6] = [
    ("(", "-LRB-"),
    (")", "-RRB-"),
    ("[", "-LSB-"),
    ("]", "-RSB-"),
    ("{", "-LCB-"),
    ("}", "-RCB-"),
];

/// A sentence in a form that is easy to edit.
#[derive(Clone, PartialEq)]
pub struct Draft {
    tokens: Vec<(String, String)>,
    chunks: Option<Vec<(Range<usize>, String)>>,
}

impl Draft {
    /// `sentence` with EWT's words and tags, unless it has a tag that is a mistake or means "unclear".
    /// `every_to_is_to` says that its source tags the preposition *to* as `TO`.
    pub fn new(sentence: &Sentence, every_to_is_to: bool) -> Option<Draft> {
        let chunks: Vec<_> = sentence
            .chunks()
            .map(|chunk| (chunk.tokens(), chunk.label().to_owned()))
            .collect();
        let in_verb_group = |at| {
            chunks
                .iter()
                .any(|(tokens, label)| tokens.contains(&at) && label == "VP")
        };
        let tokens = sentence.tokens().enumerate().map(|(at, token)| {
            let word = BRACKETS
                .iter()
                .find(|pair| pair.1 == token.text())
                .map_or(token.text(), |pair| pair.0);
            let tag = match (word, token.tag()?) {
                (_, "XX" | "X" | "NP-SBJ" | "\"") => return None,
                (_, "-LSB-") => "-LRB-",
                (_, "-RSB-") => "-RRB-",
                (_, "TO") if every_to_is_to && !in_verb_group(at) => "IN",
                (";" | "--" | "..." | "—" | "…", ":") => ",",
                (_, tag) => tag,
            };
            Some((word.to_owned(), tag.to_owned()))
        });
        Some(Draft {
            tokens: tokens.collect::<Option<_>>()?,
            chunks: (!chunks.is_empty()).then_some(chunks),
        })
    }

    /// What to train on for the sentence at `index`. Some have curly quotes, and some their hyphenated words
    /// joined, unless that would lose their chunks.
    pub fn variant(self, index: usize) -> Draft {
        let joined = self.joined();
        let is_joined = index.is_multiple_of(3) && joined.chunks.is_some() == self.chunks.is_some();
        let draft = if is_joined { joined } else { self };
        if index % 5 < 2 {
            draft.respelled(curly)
        } else {
            draft
        }
    }

    fn respelled(&self, spell: fn(&str, &str) -> String) -> Draft {
        let tokens = self
            .tokens
            .iter()
            .map(|(word, tag)| (spell(word, tag), tag.clone()));
        Draft {
            tokens: tokens.collect(),
            chunks: self.chunks.clone(),
        }
    }

    /// With `well - known` as one token. If a chunk began or ended inside one, only the tags remain.
    fn joined(&self) -> Draft {
        let mut joined = self.clone();
        for at in (1..self.tokens.len().saturating_sub(1)).rev() {
            if joined.tokens[at].0 != "-"
                || joined.tokens[at].1 != "HYPH"
                || at + 1 >= joined.tokens.len()
            {
                continue;
            }
            let before_noun = joined
                .tokens
                .get(at + 2)
                .is_some_and(|next| next.1.starts_with(['N', 'J']));
            let (left, left_tag) = &joined.tokens[at - 1];
            let (right, right_tag) = &joined.tokens[at + 1];
            let tag = match (left_tag.as_str(), right_tag.as_str()) {
                ("NNP", "NNP" | "NNPS") | ("CD", "CD") => right_tag,
                (_, "NN" | "NNS") if !before_noun => right_tag,
                ("NN" | "VB", "RP" | "IN") if !before_noun => "NN",
                _ => "JJ",
            };
            let token = (format!("{left}-{right}"), tag.to_owned());
            joined.tokens.splice(at - 1..=at + 1, [token]);
            let moved = |edge: usize| {
                if edge < at {
                    Some(edge)
                } else {
                    (edge > at + 1).then(|| edge - 2)
                }
            };
            joined.chunks = joined.chunks.and_then(|chunks| {
                chunks
                    .into_iter()
                    .map(|(tokens, label)| Some((moved(tokens.start)?..moved(tokens.end)?, label)))
                    .collect()
            });
        }
        joined
    }

    pub fn sentence(&self) -> Result<Sentence> {
        let mut sentence = Sentence::from_tagged(self.tokens.iter().cloned());
        for (tokens, label) in self.chunks.iter().flatten() {
            sentence.push_chunk(tokens.clone(), label)?;
        }
        Ok(sentence)
    }
}

/// As a word processor spells quotes, apostrophes and dashes.
fn curly(word: &str, tag: &str) -> String {
    match (word, tag) {
        ("\"" | "``", "``") => "“".to_owned(),
        ("\"" | "''", "''") => "”".to_owned(),
        ("'" | "`", "``") => "‘".to_owned(),
        ("--", _) => "—".to_owned(),
        _ => word.replace('\'', "’"),
    }
}
