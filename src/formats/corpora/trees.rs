//! The `trees` format: Penn Treebank brackets.

use super::brackets;
use crate::error::{Error, Result, offset_in, quote};
use crate::formats::syntax::{Corpus, CorpusPart, Declaration, Emit, Syntax};
use crate::limits;
use crate::sentence::HeadRules;
use crate::sentence::tree::{Child, Node, TreeBuilder};
use crate::sentence::tree_chunks::Chunking;
use crate::sentence::{Sentence, Tree, tree_chunks};
use std::sync::Arc;

pub(in crate::formats) const FORMAT: Declaration =
    Declaration::text(&[], |_, _| Ok(Syntax::Corpus(Arc::new(Trees))));

struct Trees;

impl Corpus for Trees {
    fn cut(&self, text: &str) -> Option<usize> {
        cut(text)
    }

    fn parse(&self, part: CorpusPart, emit: Emit) -> Result<()> {
        let table = part
            .file
            .settings
            .chunking
            .clone()
            .unwrap_or_else(Chunking::penn);
        let is_strange = |tag: &str| tag.starts_with(char::is_alphabetic) && !table.knows(tag);
        let (mut strange_tags, mut tokens) = (0, 0);
        parse(part.text, &table, part.sentence, &mut |sentence| {
            if part.starts_file {
                strange_tags += (0..sentence.len())
                    .filter(|&index| is_strange(sentence.tag(index)))
                    .count();
                tokens += sentence.len();
            }
            emit(sentence)
        })?;
        if strange_tags * 4 > tokens {
            part.file.warn("the table that turns trees into chunks lacks many of these tags, so chunks are lost; `--chunking` names another");
        }
        Ok(())
    }
}

/// The tags of leaves that are not words: traces, and MASC's marks for turns and utterances.
const NOT_WORDS: [&str; 3] = ["-NONE-", "CODE", "SU"];

/// The end of the last whole tree of `text`.
fn cut(text: &str) -> Option<usize> {
    let mut items = Items::new(text);
    let mut last = None;
    while let Some(item) = items.next() {
        // Past the limit the parser has all that it needs to refuse.
        if (item == ")" && items.depth == 0) || items.depth > limits::TREE_DEPTH + 1 {
            last = Some(offset_in(text, item) + item.len());
        }
    }
    last
}

/// The brackets and the words between them, without comments.
#[derive(Clone)]
struct Items<'t> {
    rest: &'t str,
    depth: usize,
}

impl<'t> Items<'t> {
    fn new(text: &'t str) -> Items<'t> {
        Items {
            rest: text,
            depth: 0,
        }
    }
}

impl<'t> Iterator for Items<'t> {
    type Item = &'t str;

    fn next(&mut self) -> Option<&'t str> {
        loop {
            // Some treebanks indent with no-break spaces.
            let rest = self.rest.trim_start();
            let starts_line = self.rest[..self.rest.len() - rest.len()].ends_with('\n');
            let line = || rest.split('\n').next().unwrap_or("");
            let is_outside = self.depth == 0 && (rest.starts_with('#') || rest.starts_with("*x*"));
            if is_outside || (starts_line && rest.starts_with('#') && !line().contains(')')) {
                self.rest = &rest[line().len()..];
                continue;
            }
            let length = match rest.as_bytes().first()? {
                b'(' => {
                    self.depth += 1;
                    1
                }
                b')' => {
                    self.depth = self.depth.saturating_sub(1);
                    1
                }
                _ => rest
                    .find(|c: char| c.is_ascii_whitespace() || c == '(' || c == ')')
                    .unwrap_or(rest.len()),
            };
            self.rest = &rest[length..];
            return Some(rest[..length].trim_end());
        }
    }
}

/// Whether the leaves of the tree that `items` goes on with are `word/TAG`, as NLTK prints them.
fn has_tagged_leaves<'t>(items: impl Iterator<Item = &'t str>) -> bool {
    let mut depth = 1;
    let mut previous = "";
    let mut is_sure = false;
    for item in items {
        match item {
            "(" => depth += 1,
            ")" if depth == 1 => break,
            ")" => depth -= 1,
            _ if previous == "(" => {}
            _ if NOT_WORDS.contains(&previous) => return false,
            _ if !brackets::has_tag(item, '/') => return false,
            _ => {
                is_sure |=
                    brackets::split(item, '/').is_some_and(|(_, tag)| HeadRules::is_well_known(tag))
            }
        }
        previous = item;
    }
    is_sure
}

/// `label` without function tags and indices: `NP-SBJ-1` and `NP=2` are `NP`.
fn category(label: &str) -> &str {
    label
        .split(['-', '=', '|'])
        .next()
        .filter(|category| !category.is_empty())
        .unwrap_or(label)
}

fn parse(text: &str, table: &Chunking, sentence: &mut Sentence, emit: Emit) -> Result<()> {
    let mut builder = TreeBuilder::default();
    let mut items = Items::new(text).peekable();
    let mut root = "";
    let mut tagged_leaves = false;
    let is_word = |item: &&str| !matches!(*item, "(" | ")");
    let unclosed = |root: &str, found: &str| {
        Error::input("a `)` to close this tree", found).at_part(text, root)
    };
    while let Some(item) = items.next() {
        let wrong = |expected: &str| Error::input(expected, quote(item)).at_part(text, item);
        if item == "(" {
            let label = items.next_if(is_word).unwrap_or("");
            if builder.open.is_empty() {
                sentence.clear();
                tagged_leaves = has_tagged_leaves(items.clone());
                (root, sentence.origin.position) = (item, offset_in(text, item));
            } else if matches!(label, "" | "ROOT" | "TOP")
                && !sentence.is_empty()
                && text[..offset_in(text, item)].ends_with('\n')
            {
                return Err(unclosed(root, "the start of another"));
            }
            builder
                .open(label)
                .map_err(|error| error.at_part(text, item))?;
        } else if item == ")" {
            let (label, children) = builder
                .open
                .pop()
                .ok_or_else(|| wrong("a `(` before this `)`"))?;
            let leaf =
                matches!(children[..], [Child::Token(token)] if sentence.tag(token).is_empty());
            if let (true, Some(child)) = (leaf, children.first()) {
                sentence.set_tag(child.tokens().start, without_index(label));
            }
            match (
                builder.open.is_empty(),
                Node::over(category(label), children),
            ) {
                (false, Some(node)) if leaf => builder.add(node.children),
                (false, node) => builder.add(node.map(Child::Phrase)),
                (true, Some(root)) => {
                    // A chunker's tree has its chunks as they stand.
                    if tagged_leaves && root.phrases().all(|chunk| chunk.phrases().next().is_none())
                    {
                        for chunk in root.phrases() {
                            sentence.add_chunk(chunk.tokens.clone(), &chunk.label);
                        }
                    } else {
                        tree_chunks::add(table, &root, sentence);
                    }
                    sentence.tree = Some(Tree { root });
                    sentence.mark_as_chunked();
                    emit(sentence)?;
                }
                (true, None) => {}
            }
        } else if let Some((word, tag)) =
            brackets::split(item, '/').filter(|_| tagged_leaves && !builder.open.is_empty())
        {
            sentence.push(word, Some(tag));
            builder.add([Child::Token(sentence.len() - 1)]);
        } else {
            let Some((label, _)) = builder
                .open
                .last()
                .filter(|(_, children)| children.is_empty())
            else {
                return Err(wrong("a bracket"));
            };
            let mut word = item.replace("\\/", "/");
            while let Some(more) = items.next_if(is_word) {
                if table.is_phrase(label) {
                    return Err(wrong(
                        "each word in brackets with its tag, as in `(NN cat)`",
                    ));
                }
                word.push(' ');
                word.push_str(more);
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
    if builder.open.is_empty() {
        Ok(())
    } else {
        Err(unclosed(root, "the end of the input"))
    }
}

/// A tag without the index that a few leaves carry, as in `NNS-4`.
fn without_index(tag: &str) -> &str {
    let indexed = tag
        .rsplit_once(['-', '='])
        .filter(|(tag, index)| !tag.is_empty() && index.parse::<u32>().is_ok());
    indexed.map_or(tag, |(tag, _)| tag)
}
