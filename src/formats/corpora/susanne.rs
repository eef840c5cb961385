//! The `susanne` format (Sampson's SUSANNE Corpus): a word a line, with the tree in the last field.
//!
//! A tree there is a paragraph. It is built whole, pruned of what is not a word, and cut into sentences
//! after the children of its root that end in a full stop, a question mark or an exclamation mark.

use crate::error::{Error, Result, offset_in, quote};
use crate::formats::syntax::{Corpus, CorpusPart, Declaration, Emit, Syntax};
use crate::sentence::tree::{Child, Node, TreeBuilder};
use crate::sentence::{Sentence, Tree};
use std::sync::Arc;

pub(in crate::formats) const FORMAT: Declaration =
    Declaration::text(&[], |_, _| Ok(Syntax::Corpus(Arc::new(Susanne))));

struct Susanne;

impl Corpus for Susanne {
    fn cut(&self, text: &str) -> Option<usize> {
        cut(text)
    }

    fn parse(&self, part: CorpusPart, emit: Emit) -> Result<()> {
        parse(part.text, part.sentence, emit)
    }
}

const NOT_WORDS: [&str; 6] = ["YG", "YB", "YBL", "YBR", "YTL", "YTR"];
const STOPS: [&str; 3] = ["YF", "YQ", "YX"];
const CLOSERS: [&str; 2] = ["YIR", "YPR"];
/// Entities, spelled as the Brown Corpus spells them. Those not listed stay as they are.
const ENTITIES: &str = "<apos> ' <ldquo> `` <rdquo> '' <lsquo> ` <rsquo> ' <hyphen> - <mdash> -- <dollar> $ <sol> / \
    <minus> - <deg> ° <ouml> ö <auml> ä <prime> ′ <Prime> ″ <sect> § <para> ¶ <frac12> ½ <frac14> ¼";

/// The tag, word and parse fields of a line.
pub(crate) fn fields(line: &str) -> Option<[&str; 3]> {
    let fields: Vec<&str> = line.split_ascii_whitespace().collect();
    let [reference, _, tag, word, _, parse] = fields[..] else {
        return None;
    };
    (reference.contains(':') && parse.contains('.')).then_some([tag, word, parse])
}

/// The end of the last whole paragraph of `text`.
fn cut(text: &str) -> Option<usize> {
    let mut depth = 0;
    let mut last = None;
    for line in text[..text.rfind('\n')? + 1].split_inclusive('\n') {
        let parse = line.split_ascii_whitespace().next_back().unwrap_or("");
        depth += parse.matches('[').count() as isize - parse.matches(']').count() as isize;
        if depth <= 0 || depth > crate::limits::TREE_DEPTH as isize {
            last = Some(offset_in(text, line) + line.len());
        }
    }
    last
}

fn parse(text: &str, sentence: &mut Sentence, emit: Emit) -> Result<()> {
    let mut builder = TreeBuilder::default();
    let mut words = Vec::new();
    let mut first_line = "";
    for line in text.lines().filter(|line| !line.trim().is_empty()) {
        let wrong =
            |expected: &str, found: &str| Error::input(expected, quote(found)).at_part(text, found);
        let expected = "six fields: reference, status, tag, word, lemma and parse";
        let [tag, word, parse] = fields(line).ok_or_else(|| wrong(expected, line))?;
        let (opens, closes) = parse.split_once('.').unwrap_or_default();
        if builder.open.is_empty() {
            first_line = line;
        }
        for label in opens.split('[').skip(1) {
            builder
                .open(label)
                .map_err(|error| error.at_part(text, label))?;
        }
        if !NOT_WORDS.contains(&tag) {
            if builder.open.is_empty() {
                return Err(wrong("a node to open before this word", parse));
            }
            builder.add([Child::Token(words.len())]);
            words.push((spell(word), tag));
        }
        for closed in closes.split_terminator(']') {
            let (label, children) = builder
                .open
                .pop()
                .ok_or_else(|| wrong("no node to close", closed))?;
            if label != closed {
                return Err(wrong(&format!("the end of {}", quote(label)), closed));
            }
            match category(label) {
                _ if builder.open.is_empty() => {
                    emit_sentences(
                        children,
                        &words,
                        offset_in(text, first_line),
                        sentence,
                        emit,
                    )?;
                    words.clear();
                }
                Some(category) => builder.add(Node::over(category, children).map(Child::Phrase)),
                None => builder.add(children),
            }
        }
    }
    match builder.open.first() {
        Some((label, _)) => {
            Err(Error::input(format!("the end of {}", quote(label)), "none").at_part(text, label))
        }
        None => Ok(()),
    }
}

/// The category of a node, in Penn's terms where there are any. A word-level group has none.
fn category(label: &str) -> Option<&str> {
    Some(match label.as_bytes() {
        [_, b'A'..=b'Z', ..] => return None,
        [b'N', ..] => "NP",
        [b'V', ..] => "VP",
        [b'J', ..] => "ADJP",
        [b'P', ..] => "PP",
        _ => label.get(..1).unwrap_or(label),
    })
}

fn spell(word: &str) -> String {
    let mut word = word
        .strip_prefix('+')
        .filter(|rest| !rest.is_empty())
        .unwrap_or(word)
        .to_owned();
    let mut table = ENTITIES.split(' ');
    while let (true, Some(entity), Some(text)) = (word.contains('<'), table.next(), table.next()) {
        word = word.replace(entity, text);
    }
    word
}

fn emit_sentences(
    children: Vec<Child>,
    words: &[(String, &str)],
    at: usize,
    sentence: &mut Sentence,
    emit: Emit,
) -> Result<()> {
    let mut group = Vec::new();
    let mut children = children.into_iter().peekable();
    while let Some(child) = children.next() {
        let start = group.first().unwrap_or(&child).tokens().start;
        let last = words[start..child.tokens().end]
            .iter()
            .rev()
            .find(|(_, tag)| !CLOSERS.contains(tag));
        group.push(child);
        let goes_on = children.peek().map(|next| match next {
            Child::Token(token) if CLOSERS.contains(&words[*token].1) => true,
            _ => last.is_none_or(|(_, tag)| !STOPS.contains(tag)),
        });
        let Some(mut root) = (goes_on != Some(true))
            .then(|| Node::over("O", std::mem::take(&mut group)))
            .flatten()
        else {
            continue;
        };
        sentence.clear();
        for (word, tag) in words[root.tokens.clone()].iter() {
            sentence.push(word, Some(tag));
        }
        renumber(&mut root, start);
        let tree = Tree { root };
        for (tokens, label) in tree.shallow_phrases() {
            sentence.add_chunk(tokens, label);
        }
        sentence.tree = Some(tree);
        sentence.mark_as_chunked();
        sentence.origin.position = at;
        emit(sentence)?;
    }
    Ok(())
}

/// Makes the tokens under `node` count from `start`.
fn renumber(node: &mut Node, start: usize) {
    node.tokens = node.tokens.start - start..node.tokens.end - start;
    for child in &mut node.children {
        match child {
            Child::Token(token) => *token -= start,
            Child::Phrase(phrase) => renumber(phrase, start),
        }
    }
}
