//! The `trees` format: Penn Treebank brackets.

use crate::error::{Error, Result, offset_in, quote};
use crate::formats::Emit;
use crate::limits;
use crate::sentence::tree::{Child, Node, TreeBuilder};
use crate::sentence::{Sentence, Tree, tree_chunks};

/// The tags of leaves that are not words: traces, and MASC's marks for turns and utterances.
const NOT_WORDS: [&str; 3] = ["-NONE-", "CODE", "SU"];

/// The end of the last whole tree of `text`.
pub(crate) fn cut(text: &str) -> Option<usize> {
    let (mut depth, mut last) = (0_usize, None);
    for at in memchr::memchr2_iter(b'(', b')', text.as_bytes()) {
        depth = if text.as_bytes()[at] == b'(' { depth + 1 } else { depth.saturating_sub(1) };
        // Past the limit the parser has all that it needs to refuse.
        if depth == 0 || depth > limits::TREE_DEPTH + 1 {
            last = Some(at + 1);
        }
    }
    last
}

/// The brackets and the words between them.
fn items(text: &str) -> impl Iterator<Item = &str> {
    let lines = text
        .lines()
        .filter(|line| !line.starts_with("*x*") && (!line.starts_with('#') || line.contains(')')));
    let pieces =
        lines.flat_map(str::split_ascii_whitespace).flat_map(|item| item.split_inclusive(['(', ')']));
    let apart =
        pieces.flat_map(|piece| <[&str; 2]>::from(piece.split_at(piece.trim_end_matches(['(', ')']).len())));
    // Some treebanks indent with no-break spaces.
    apart.map(str::trim).filter(|item| !item.is_empty())
}

/// `label` without function tags and indices: `NP-SBJ-1` and `NP=2` are `NP`.
fn category(label: &str) -> &str {
    label.split(['-', '=', '|']).next().filter(|category| !category.is_empty()).unwrap_or(label)
}

pub(crate) fn parse(text: &str, sentence: &mut Sentence, emit: Emit) -> Result<()> {
    let (mut builder, mut items, mut root) = (TreeBuilder::default(), items(text).peekable(), "");
    let is_word = |item: &&str| !matches!(*item, "(" | ")");
    let unclosed =
        |root: &str, found: &str| Error::input("a `)` to close this tree", found).at_part(text, root);
    while let Some(item) = items.next() {
        let wrong = |expected: &str| Error::input(expected, quote(item)).at_part(text, item);
        if item == "(" {
            let label = items.next_if(is_word).unwrap_or("");
            if builder.open.is_empty() {
                sentence.clear();
                (root, sentence.position) = (item, offset_in(text, item));
            } else if matches!(label, "" | "ROOT" | "TOP")
                && !sentence.is_empty()
                && text[..offset_in(text, item)].ends_with('\n')
            {
                return Err(unclosed(root, "the start of another"));
            }
            builder.open(label).map_err(|error| error.at_part(text, item))?;
        } else if item == ")" {
            let (label, children) = builder.open.pop().ok_or_else(|| wrong("a `(` before this `)`"))?;
            let leaf = matches!(children[..], [Child::Token(token)] if sentence.tag(token).is_empty());
            if let (true, Some(child)) = (leaf, children.first()) {
                sentence.set_tag(child.tokens().start, without_index(label));
            }
            match (builder.open.is_empty(), Node::over(category(label), children)) {
                (false, Some(node)) if leaf => builder.add(node.children),
                (false, node) => builder.add(node.map(Child::Phrase)),
                (true, Some(root)) => {
                    tree_chunks::add(&root, sentence);
                    (sentence.tree, sentence.chunked) = (Some(Tree { root }), true);
                    emit(sentence)?;
                }
                (true, None) => {}
            }
        } else {
            let Some((label, _)) = builder.open.last().filter(|(_, children)| children.is_empty()) else {
                return Err(wrong("a bracket"));
            };
            let mut word = item.replace("\\/", "/");
            while let Some(more) = items.next_if(is_word) {
                word = format!("{word} {more}");
            }
            if !NOT_WORDS.contains(label) {
                if items.peek() == Some(&"(") {
                    return Err(wrong("a word alone in its brackets"));
                }
                sentence.push(&word, None);
                builder.add([Child::Token(sentence.len() - 1)]);
            }
        }
    }
    if builder.open.is_empty() { Ok(()) } else { Err(unclosed(root, "the end of the input")) }
}

/// A tag without the index that a few leaves carry, as in `NNS-4`.
fn without_index(tag: &str) -> &str {
    let indexed =
        tag.rsplit_once(['-', '=']).filter(|(tag, index)| !tag.is_empty() && index.parse::<u32>().is_ok());
    indexed.map_or(tag, |(tag, _)| tag)
}
