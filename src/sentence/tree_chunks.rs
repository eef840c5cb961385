//! Penn Treebank trees to chunks, by the conventions of CoNLL-2000 (Tjong Kim Sang and Buchholz 2000).
//!
//! A chunk is the words directly under a phrase, up to the last one that can be its head. First, some
//! phrases melt into their parent: modifiers before a noun, and the verb phrases of a verb group.
//! `grammars/penn.chunking` says which.

use std::ops::Range;
use std::sync::LazyLock;

use hashbrown::HashSet;

use super::Sentence;
use super::tree::{Child, Node};
use crate::input::settings;

/// Whether the line of `penn.chunking` that starts with `key` and `label` lists `item`.
fn listed(key: &str, label: &str, item: &str) -> bool {
    static TABLE: LazyLock<HashSet<[&str; 3]>> = LazyLock::new(|| {
        let lines = settings(include_str!("../../grammars/penn.chunking"));
        lines.flat_map(|words| (2..words.len()).map(move |at| [words[0], words[1], words[at]])).collect()
    });
    TABLE.contains(&[key, label, item])
}

/// The chunk label of a category: `WHNP` is `NP`.
fn chunk_label(node: &Node) -> &str {
    node.label.strip_prefix("WH").unwrap_or(&node.label)
}

/// Adds the chunks under `root` to `sentence`.
pub(crate) fn add(root: &Node, sentence: &mut Sentence) {
    let (mut chunks, mut waiting) = (Vec::new(), vec![root]);
    while let Some(node) = waiting.pop() {
        let (label, mut children) = (chunk_label(node), Vec::new());
        flatten(label, node, sentence, &mut children);
        for run in children.chunk_by(|a, b| matches!((a, b), (Child::Token(_), Child::Token(_)))) {
            match run[0] {
                Child::Phrase(phrase) => waiting.push(phrase),
                Child::Token(first) => chunks
                    .extend(trim(label, *first..first + run.len(), node, sentence).map(|run| (run, label))),
            }
        }
    }
    chunks.sort_by_key(|(tokens, _)| tokens.start);
    let mut marker = None;
    for (index, (tokens, label)) in chunks.iter().enumerate() {
        let mut tokens = marker.take().unwrap_or(tokens.start)..tokens.end;
        // A possessive marker begins the next chunk: [Sue] ['s dog].
        if listed("marker", label, sentence.tag(tokens.end - 1)) && tokens.len() > 1 {
            tokens.end -= 1;
            sentence.add_chunk(tokens.clone(), label);
            tokens = tokens.end..tokens.end + 1;
            if chunks.get(index + 1).is_some_and(|next| next.0.start == tokens.end && next.1 == *label) {
                marker = Some(tokens.start);
                continue;
            }
        }
        sentence.add_chunk(tokens, label);
    }
}

/// Appends the children of `node`, with those that melt into a phrase labelled `label` opened up.
fn flatten<'t>(label: &str, node: &'t Node, sentence: &Sentence, flat: &mut Vec<&'t Child>) {
    let is_head =
        |child: &Child| matches!(child, Child::Token(token) if listed("head", label, sentence.tag(*token)));
    let is_group = |child: &Child| matches!(child, Child::Phrase(phrase) if continues_group(label, phrase));
    let last_head = node.children.iter().rposition(|child| is_head(child) || is_group(child));
    for (index, child) in node.children.iter().enumerate() {
        let Child::Phrase(phrase) = child else {
            flat.push(child);
            continue;
        };
        let before_head = last_head.is_some_and(|head| index < head);
        let in_group = || {
            let words = flat
                .iter()
                .rev()
                .map_while(|child| if let Child::Token(token) = child { Some(*token) } else { None });
            let words: Vec<&str> = words.take(20).map(|token| sentence.tag(token)).collect();
            words.iter().any(|tag| listed("head", label, tag))
                && words.iter().all(|tag| !listed("break", label, tag))
        };
        let melts = listed("melt", "always", &phrase.label)
            || (before_head && listed("melt", label, chunk_label(phrase)) && (label != "VP" || in_group()))
            || (is_group(child) && in_group());
        if melts { flatten(label, phrase, sentence, flat) } else { flat.push(child) }
    }
}

/// Whether `phrase` carries on a verb group: a verb phrase, or a clause that is only one.
fn continues_group(label: &str, phrase: &Node) -> bool {
    match &phrase.children[..] {
        _ if listed("group", label, &phrase.label) => true,
        [Child::Phrase(only)] => listed("clause", label, &phrase.label) && continues_group(label, only),
        _ => false,
    }
}

/// The part of a run of words under `node` that is a chunk.
fn trim(label: &str, run: Range<usize>, node: &Node, sentence: &Sentence) -> Option<Range<usize>> {
    let last = run.clone().rfind(|&token| listed("head", label, sentence.tag(token)))?;
    let loose = |token: usize| {
        listed("loose", "always", sentence.tag(token)) && !listed("head", label, sentence.tag(token))
    };
    let first = (run.start..last).find(|&token| {
        !loose(token) || (token == node.tokens.start && listed("opener", label, sentence.tag(token)))
    });
    Some(first.unwrap_or(last)..last + 1)
}
