//! Learning the heads and the long phrases of a language's nouns.

use std::collections::BTreeMap;

use super::Votes;
use crate::error::Result;
use crate::sentence::{HeadRules, Sentence, dependencies};

/// What the treebank shows of its noun phrases.
#[derive(Default)]
pub(super) struct Nouns {
    /// Whether a phrase of several nouns has the first for its head.
    first_is_head: Votes,
    /// For each preposition between two noun phrases, and for none, whether the second belongs to the first.
    attaches: BTreeMap<String, Votes>,
    /// For each noun of one ideograph, whether it follows a number. Classifiers mostly do.
    follows_number: BTreeMap<String, Votes>,
}

impl Nouns {
    pub fn count(
        &mut self,
        sentence: &Sentence,
        words: &[dependencies::Word],
        chunks: &[dependencies::DerivedChunk],
    ) {
        for (at, pair) in words.windows(2).enumerate() {
            let word = sentence.word(at + 1);
            if pair[1].tag == "NOUN"
                && word.chars().count() == 1
                && word.starts_with(crate::text::characters::is_unspaced)
            {
                self.follows_number
                    .entry(word.to_owned())
                    .or_default()
                    .add(pair[0].tag == "NUM");
            }
        }
        for (at, chunk) in chunks
            .iter()
            .enumerate()
            .filter(|(_, chunk)| chunk.label == "NP")
        {
            let nouns: Vec<usize> = chunk
                .tokens
                .clone()
                .filter(|&index| matches!(words[index].tag, "NOUN" | "PROPN"))
                .collect();
            if nouns.len() > 1 {
                self.first_is_head.add(nouns[0] == chunk.head);
            }
            let is_nominal = |chunk: &&dependencies::DerivedChunk| {
                chunk.label == "NP" && words[chunk.head].tag != "PRON"
            };
            let Some(next) = chunks[at + 1..]
                .iter()
                .take(2)
                .find(is_nominal)
                .filter(|_| !nouns.is_empty())
            else {
                continue;
            };
            let link = match next.tokens.start - chunk.tokens.end {
                0 => String::new(),
                1 if words[chunk.tokens.end].tag == "ADP" => {
                    sentence.word(chunk.tokens.end).to_lowercase()
                }
                _ => continue,
            };
            let attaches = words[next.head]
                .head
                .is_some_and(|head| chunk.tokens.contains(&head));
            self.attaches.entry(link).or_default().add(attaches);
        }
    }

    /// The shipped rules, with `LONG` narrowed to the links that mostly belong to the noun before them, and with the classifiers as leads.
    pub fn phrase_rules(&self) -> String {
        let is_plain = |word: &str| word.chars().all(|c| c.is_alphabetic() || c == '\'');
        let mostly_attach = self
            .attaches
            .iter()
            .filter(|(word, votes)| is_plain(word) && votes.yes > 2 * votes.no + 2);
        let (bare, words): (Vec<&str>, Vec<&str>) = mostly_attach
            .map(|(word, _)| word.as_str())
            .partition(|word| word.is_empty());
        let link = if words.is_empty() {
            "<ADP>".to_owned()
        } else {
            format!("<ADP{{word={}}}>", words.join("|"))
        };
        let link = if bare.is_empty() { link } else { link + "?" };
        let rules = include_str!("../../../../grammars/universal.phrases").replace("<ADP>", &link);
        let classifiers = self
            .follows_number
            .iter()
            .filter(|(_, votes)| votes.yes > votes.no + 1);
        let classifiers = Vec::from_iter(classifiers.map(|(word, _)| word.as_str())).join("|");
        if classifiers.is_empty() {
            return rules;
        }
        rules.replace(
            "NAME:",
            &format!("  {{<NOUN{{word={classifiers}}}>}}\nNAME:"),
        )
    }

    pub fn head_rules(&self) -> Result<HeadRules> {
        let side = if self.first_is_head.yes > self.first_is_head.no {
            "NP first NOUN"
        } else {
            "NP last NOUN"
        };
        HeadRules::parse(
            &include_str!("../../../../grammars/universal.heads").replace("NP last NOUN", side),
        )
    }
}
