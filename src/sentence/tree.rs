//! The phrase-structure tree of a sentence, whichever treebank it came from.

use std::ops::Range;

use crate::error::{Error, Result};
use crate::limits;

/// A constituent. Those with no words are pruned as the tree is built.
#[derive(Clone, Debug)]
pub(crate) struct Node {
    /// The category, with no function tags or indices.
    pub label: String,
    pub tokens: Range<usize>,
    pub children: Vec<Child>,
}

#[derive(Clone, Debug)]
pub(crate) enum Child {
    Token(usize),
    Phrase(Node),
}

impl Child {
    pub fn tokens(&self) -> Range<usize> {
        match self {
            Child::Token(index) => *index..index + 1,
            Child::Phrase(node) => node.tokens.clone(),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Tree {
    pub root: Node,
}

/// The categories with a content word for a head: noun, verb, adjective or preposition.
const CONTENT: [&str; 4] = ["NP", "VP", "ADJP", "PP"];

impl Tree {
    /// The tokens and label of every constituent, outer ones first. A root that only wraps the tree is none.
    pub fn constituents(&self) -> Vec<(Range<usize>, &str)> {
        let mut found = Vec::new();
        let mut waiting = vec![&self.root];
        while let Some(node) = waiting.pop() {
            found.extend((!node.is_wrapper()).then(|| (node.tokens.clone(), node.label.as_str())));
            waiting.extend(node.phrases().rev());
        }
        found
    }

    /// The lowest constituent that holds all of `tokens`.
    fn covering(&self, tokens: &Range<usize>) -> &Node {
        let mut node = &self.root;
        while let Some(Child::Phrase(child)) = node
            .child_at(tokens.start)
            .filter(|child| child.tokens().end >= tokens.end)
        {
            node = child;
        }
        node
    }

    /// Whether `tokens` start where a child of the lowest constituent that covers them starts.
    pub fn dominates(&self, tokens: &Range<usize>) -> bool {
        self.covering(tokens)
            .child_at(tokens.start)
            .is_some_and(|child| child.tokens().start == tokens.start)
    }

    /// Whether `tokens` partly overlap some constituent.
    pub fn crosses(&self, tokens: &Range<usize>) -> bool {
        let last = self.covering(tokens).child_at(tokens.end - 1);
        !self.dominates(tokens) || last.is_none_or(|child| child.tokens().end != tokens.end)
    }

    /// Chen and Chen's chunks (1993, criteria 10): the largest phrases that have a content word for a
    /// head and are at most two levels deep.
    pub fn shallow_phrases(&self) -> Vec<(Range<usize>, &str)> {
        let mut found = Vec::new();
        let mut waiting = vec![&self.root];
        while let Some(node) = waiting.pop() {
            let shallow = node.phrases().all(|child| child.phrases().next().is_none());
            if shallow && CONTENT.contains(&node.label.as_str()) {
                found.push((node.tokens.clone(), node.label.as_str()));
            } else {
                waiting.extend(node.phrases().rev());
            }
        }
        found
    }
}

impl Node {
    pub fn is_wrapper(&self) -> bool {
        matches!(self.label.as_str(), "" | "ROOT" | "TOP")
    }

    fn child_at(&self, token: usize) -> Option<&Child> {
        self.children.get(
            self.children
                .partition_point(|child| child.tokens().end <= token),
        )
    }

    pub fn phrases(&self) -> impl DoubleEndedIterator<Item = &Node> {
        self.children.iter().filter_map(|child| {
            if let Child::Phrase(node) = child {
                Some(node)
            } else {
                None
            }
        })
    }

    /// A node over `children`, unless there are none.
    pub fn over(label: &str, children: Vec<Child>) -> Option<Node> {
        let tokens = children.first()?.tokens().start..children.last()?.tokens().end;
        Some(Node {
            label: label.to_owned(),
            tokens,
            children,
        })
    }
}

/// Builds a tree from brackets and tokens, in the order of the text.
#[derive(Default)]
pub(crate) struct TreeBuilder<'a> {
    /// The label and the children so far of each open bracket.
    pub open: Vec<(&'a str, Vec<Child>)>,
}

impl<'a> TreeBuilder<'a> {
    pub fn open(&mut self, label: &'a str) -> Result<()> {
        self.open.push((label, Vec::new()));
        if self.open.len() <= limits::TREE_DEPTH {
            Ok(())
        } else {
            Err(Error::limit(
                limits::TREE_DEPTH,
                "levels of nesting in a tree",
            ))
        }
    }

    pub fn add(&mut self, children: impl IntoIterator<Item = Child>) {
        if let Some((_, siblings)) = self.open.last_mut() {
            siblings.extend(children);
        }
    }
}
