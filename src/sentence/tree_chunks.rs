//! Penn Treebank trees to chunks, by the conventions of CoNLL-2000 (Tjong Kim Sang and Buchholz 2000).
//!
//! A chunk is the words directly under a phrase, up to the last one that can be its head. First, some
//! phrases melt into their parent: modifiers before a noun, and the verb phrases of a verb group.
//! A table such as `grammars/penn.chunking` says which.

use std::ops::Range;
use std::sync::{Arc, LazyLock};

use hashbrown::{HashMap, HashSet};

use super::Sentence;
use super::tree::{Child, Node};
use crate::error::{Error, Result, quote};
use crate::input::settings;

const KEYS: [&str; 8] = [
    "head", "melt", "group", "clause", "break", "loose", "opener", "marker",
];

/// A table such as `penn.chunking`: by key and label, the items listed.
pub(crate) struct Chunking([HashMap<String, HashSet<String>>; KEYS.len()]);

impl Chunking {
    pub fn parse(text: &str) -> Result<Chunking> {
        let mut table = Chunking(Default::default());
        for words in settings(text) {
            let Some(key) = KEYS
                .iter()
                .position(|&key| key == words[0] && words.len() > 2)
            else {
                let expected = format!("one of {}, then a label and its items", KEYS.join(", "));
                return Err(Error::input(expected, quote(&words.join(" "))).at_part(text, words[0]));
            };
            table.0[key]
                .entry_ref(words[1])
                .or_default()
                .extend(words[2..].iter().map(|&item| item.to_owned()));
        }
        Ok(table)
    }

    pub fn penn() -> Arc<Chunking> {
        static PENN: LazyLock<Arc<Chunking>> = LazyLock::new(|| {
            Arc::new(
                Chunking::parse(include_str!("../../grammars/penn.chunking"))
                    .expect("the shipped table is valid"),
            )
        });
        PENN.clone()
    }

    /// Whether the line that starts with `key` and `label` lists `item`.
    fn lists(&self, key: &str, label: &str, item: &str) -> bool {
        let lines = KEYS
            .iter()
            .position(|&known| known == key)
            .map(|key| &self.0[key]);
        lines
            .and_then(|lines| lines.get(label))
            .is_some_and(|items| items.contains(item))
    }

    /// Whether any line lists `tag`.
    pub fn knows(&self, tag: &str) -> bool {
        self.0
            .iter()
            .flat_map(HashMap::values)
            .any(|items| items.contains(tag))
    }

    /// Whether phrases with this label give chunks.
    pub fn is_phrase(&self, label: &str) -> bool {
        self.0[0].contains_key(label)
    }
}

/// The chunk label of a category: `WHNP` is `NP`.
fn chunk_label(node: &Node) -> &str {
    node.label.strip_prefix("WH").unwrap_or(&node.label)
}

/// Adds the chunks under `root` to `sentence`.
pub(crate) fn add(table: &Chunking, root: &Node, sentence: &mut Sentence) {
    let mut chunks = Vec::new();
    let mut waiting = vec![root];
    while let Some(node) = waiting.pop() {
        let label = chunk_label(node);
        let mut children = Vec::new();
        flatten(table, label, node, sentence, &mut children);
        for run in children.chunk_by(|a, b| matches!((a, b), (Child::Token(_), Child::Token(_)))) {
            match run[0] {
                Child::Phrase(phrase) => waiting.push(phrase),
                Child::Token(first) => chunks.extend(
                    trim(table, label, *first..first + run.len(), node, sentence)
                        .map(|run| (run, label)),
                ),
            }
        }
    }
    chunks.sort_by_key(|(tokens, _)| tokens.start);
    let mut marker = None;
    for (index, (tokens, label)) in chunks.iter().enumerate() {
        let mut tokens = marker.take().unwrap_or(tokens.start)..tokens.end;
        // A possessive marker begins the next chunk: [Sue] ['s dog].
        if table.lists("marker", label, sentence.tag(tokens.end - 1)) && tokens.len() > 1 {
            tokens.end -= 1;
            sentence.add_chunk(tokens.clone(), label);
            tokens = tokens.end..tokens.end + 1;
            if chunks
                .get(index + 1)
                .is_some_and(|next| next.0.start == tokens.end && next.1 == *label)
            {
                marker = Some(tokens.start);
                continue;
            }
        }
        sentence.add_chunk(tokens, label);
    }
}

/// Appends the children of `node`, with those that melt into a phrase labelled `label` opened up.
fn flatten<'t>(
    table: &Chunking,
    label: &str,
    node: &'t Node,
    sentence: &Sentence,
    flat: &mut Vec<&'t Child>,
) {
    let is_head = |child: &Child| matches!(child, Child::Token(token) if table.lists("head", label, sentence.tag(*token)));
    let is_group = |child: &Child| matches!(child, Child::Phrase(phrase) if continues_group(table, label, phrase));
    let last_head = node
        .children
        .iter()
        .rposition(|child| is_head(child) || is_group(child));
    for (index, child) in node.children.iter().enumerate() {
        let Child::Phrase(phrase) = child else {
            flat.push(child);
            continue;
        };
        let before_head = last_head.is_some_and(|head| index < head);
        let in_group = || {
            let words = flat.iter().rev().map_while(|child| {
                if let Child::Token(token) = child {
                    Some(*token)
                } else {
                    None
                }
            });
            let words: Vec<&str> = words.take(20).map(|token| sentence.tag(token)).collect();
            words.iter().any(|tag| table.lists("head", label, tag))
                && words.iter().all(|tag| !table.lists("break", label, tag))
        };
        let melts = table.lists("melt", "always", &phrase.label)
            || (before_head
                && table.lists("melt", label, chunk_label(phrase))
                && (label != "VP" || in_group()))
            || (is_group(child) && in_group());
        if melts {
            flatten(table, label, phrase, sentence, flat)
        } else {
            flat.push(child)
        }
    }
}

/// Whether `phrase` carries on a verb group: a verb phrase, or a clause that is only one.
fn continues_group(table: &Chunking, label: &str, phrase: &Node) -> bool {
    match &phrase.children[..] {
        _ if table.lists("group", label, &phrase.label) => true,
        [Child::Phrase(only)] => {
            table.lists("clause", label, &phrase.label) && continues_group(table, label, only)
        }
        _ => false,
    }
}

/// The part of a run of words under `node` that is a chunk.
fn trim(
    table: &Chunking,
    label: &str,
    run: Range<usize>,
    node: &Node,
    sentence: &Sentence,
) -> Option<Range<usize>> {
    let last = run
        .clone()
        .rfind(|&token| table.lists("head", label, sentence.tag(token)))?;
    let loose = |token: usize| {
        table.lists("loose", "always", sentence.tag(token))
            && !table.lists("head", label, sentence.tag(token))
    };
    let first = (run.start..last).find(|&token| {
        !loose(token)
            || (token == node.tokens.start && table.lists("opener", label, sentence.tag(token)))
    });
    Some(first.unwrap_or(last)..last + 1)
}
