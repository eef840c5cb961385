//! The pairs of words of one sentence, from its tree or from the heads of its chunks.

use crate::extract::relations::preposition;
use crate::extract::tree::Tree;
use crate::sentence::Sentence;
use crate::text::words::is_listed;

const SUBJECT: &str = "subject";
const OBJECT: &str = "object";
const MODIFIER: &str = "modifier";
const COMPLEMENT: &str = "complement";

/// Two tokens and their relation. A negated verb is also a pair by itself, with no relation.
pub(super) struct Pair {
    pub head: usize,
    pub relation: String,
    pub dependent: Option<usize>,
    /// The word that denies it.
    pub negation: Option<usize>,
}

impl Pair {
    fn new(head: usize, relation: &str, dependent: usize, negation: Option<usize>) -> Pair {
        Pair {
            head,
            relation: relation.to_owned(),
            dependent: Some(dependent),
            negation,
        }
    }

    fn alone(verb: usize, negation: usize) -> Pair {
        Pair {
            head: verb,
            relation: String::new(),
            dependent: None,
            negation: Some(negation),
        }
    }
}

pub(super) fn of_tree(tree: &Tree) -> Vec<Pair> {
    let has_content = |word: usize| {
        matches!(tree.tag(word), "NOUN" | "PROPN" | "VERB" | "ADJ" | "ADV")
            && !tree.is_negation(word)
            && tree.sentence.word(word).contains(char::is_alphabetic)
    };
    let mut pairs = Vec::new();
    for head in (0..tree.sentence.len()).filter(|&head| has_content(head)) {
        let negation = tree.all(head, "advmod").find(|&it| tree.is_negation(it));
        if tree.tag(head) == "VERB" {
            pairs.extend(negation.map(|negation| Pair::alone(head, negation)));
        }
        for word in tree.dependents(head).filter(|&word| has_content(word)) {
            if tree.relation(word) == "nsubj" && tree.tag(head) == "ADJ" {
                // `The sound is poor` says what `poor sound` does.
                let adjectives = tree
                    .listed(head)
                    .into_iter()
                    .filter(|&it| tree.tag(it) == "ADJ");
                pairs.extend(
                    adjectives
                        .map(|it| Pair::new(word, MODIFIER, it, negation.filter(|_| it == head))),
                );
            } else if let Some(relation) = relation(tree, head, word) {
                let words = tree.listed(word).into_iter().filter(|&it| has_content(it));
                pairs.extend(words.map(|it| Pair::new(head, &relation, it, negation)));
            }
        }
    }
    pairs
}

/// What `word` is to its `head`, in the active voice.
fn relation(tree: &Tree, head: usize, word: usize) -> Option<String> {
    let name = match tree.relation(word) {
        "nsubj" if tree.tag(head) != "VERB" => return None,
        "nsubj" if tree.has_subtype(word, ":pass") => OBJECT,
        "nsubj" => SUBJECT,
        "obl" if tree.has_subtype(word, ":agent") => SUBJECT,
        "obj" | "iobj" => OBJECT,
        // The parts of a name are no collocation.
        "compound" if tree.tag(head) == "PROPN" => return None,
        "amod" | "advmod" | "compound" => MODIFIER,
        "xcomp" | "ccomp" => COMPLEMENT,
        "obl" | "nmod" => return preposition(tree, word),
        _ => return None,
    };
    Some(name.to_owned())
}

#[derive(Clone, Copy, PartialEq)]
enum Class {
    Noun,
    Verb,
    Adjective,
    Preposition,
    Other,
}

/// The tag sets of the Penn Treebank, Brown, LOB and SUSANNE agree on these first letters.
fn class(sentence: &Sentence, word: usize) -> Class {
    match sentence.tag(word).as_bytes() {
        _ if !sentence.word(word).contains(char::is_alphabetic) => Class::Other,
        [b'N' | b'n', ..] => Class::Noun,
        [b'V' | b'v', ..] => Class::Verb,
        [b'J' | b'j', ..] => Class::Adjective,
        [b'I' | b'i', ..] | b"TO" => Class::Preposition,
        _ => Class::Other,
    }
}

/// Pairs of the heads of neighbouring chunks, as in section 6 of Chen and Chen, "A Probabilistic Chunker".
pub(super) fn of_chunks(sentence: &Sentence) -> Vec<Pair> {
    use Class::{Adjective, Noun, Preposition, Verb};
    let mut pairs = Vec::new();
    // Each head, with its class and its negation.
    let mut heads = Vec::new();
    for chunk in sentence.chunks() {
        let (head, start) = (chunk.head(), chunk.tokens().start);
        let (kind, before) = (class(sentence, head), start..head);
        let negation = before.clone().find(|&it| {
            kind == Verb && crate::text::words::Words::of(None).has("negation", sentence.word(it))
        });
        pairs.extend(negation.map(|negation| Pair::alone(head, negation)));
        if kind == Noun {
            let modifiers = before.filter(|&it| matches!(class(sentence, it), Noun | Adjective));
            pairs.extend(modifiers.map(|it| Pair::new(head, MODIFIER, it, None)));
        }
        heads.push((head, kind, negation));
    }
    let is_copula = |word: usize| is_listed("copula", sentence.word(word));
    for start in 0..heads.len() {
        pairs.extend(match heads[start..] {
            [
                (noun, Noun, _),
                (verb, Verb, negation),
                (adjective, Adjective, _),
                ..,
            ] if is_copula(verb) => Some(Pair::new(noun, MODIFIER, adjective, negation)),
            [(verb, Verb, _), ..] | [_, (verb, Verb, _), ..] if is_copula(verb) => None,
            [(noun, Noun, _), (verb, Verb, negation), ..] => {
                Some(Pair::new(verb, SUBJECT, noun, negation))
            }
            [(verb, Verb, negation), (noun, Noun, _), ..] => {
                Some(Pair::new(verb, OBJECT, noun, negation))
            }
            [
                (head, Noun | Verb | Adjective, negation),
                (word, Preposition, _),
                (noun, Noun, _),
                ..,
            ] => Some(Pair::new(
                head,
                &sentence.word(word).to_lowercase(),
                noun,
                negation,
            )),
            _ => None,
        });
    }
    pairs
}
