//! What the ranker sees of an anaphor and of each thing that it may mean.
//!
//! A released model has weights for just these features, so they must not change.

use std::ops::Range;

use super::{Form, Mention, is_amount};
use crate::extract::speech::QuoteMarks;
use crate::extract::tree::Tree;
use crate::extract::words::lists_of;
use crate::lexicon::pronouns::Sex;
use crate::lexicon::stable_hash;
use crate::text::lower;

/// The lists that say what a pronoun or a noun can be.
const CLASSES: [&str; 7] = ["he", "she", "it", "they", "a-person", "a-body", "a-place"];

/// A mention's place in its tree. Words and labels are hashes.
#[derive(Clone, Default)]
pub(super) struct Syntax {
    pub head: usize,
    word: u32,
    /// Its class among [`CLASSES`], from 1.
    class: u32,
    tag: u32,
    relation: u32,
    determiner: u32,
    /// The word that it depends on, that word's lemma, and the tokens under that.
    governor: usize,
    governor_word: u32,
    scope: Range<usize>,
    /// Whether its governor has a clause after it, as in `it is clear that`.
    has_clause: bool,
    depth: u32,
    is_joined: bool,
    is_quoted: bool,
}

fn hash(text: &str) -> u32 {
    stable_hash(lower(text).as_bytes())
}

fn feature(template: u32, parts: &[u32]) -> u32 {
    parts
        .iter()
        .fold(template.wrapping_mul(0x85EB_CA6B), |hash, part| {
            (hash.rotate_left(13) ^ part).wrapping_mul(0x9E37_79B1)
        })
}

impl Syntax {
    pub fn add(tree: &Tree, mentions: &mut [Mention]) {
        let marks = QuoteMarks::of(tree.sentence);
        for mention in mentions
            .iter_mut()
            .filter(|mention| !is_amount(&mention.label))
        {
            let is_head = |&token: &usize| {
                tree.head(token)
                    .is_none_or(|head| !mention.tokens.contains(&head))
            };
            let head = mention
                .tokens
                .clone()
                .rfind(is_head)
                .unwrap_or(mention.tokens.start);
            let (governor, lists) = (
                tree.head(head).unwrap_or(head),
                lists_of(tree.sentence.word(head)),
            );
            let relation = tree.sentence.token(head).and_then(|token| token.relation());
            let has_clause = ["csubj", "ccomp", "xcomp"]
                .into_iter()
                .any(|relation| tree.one(governor, relation).is_some());
            mention.syntax = Some(Syntax {
                head,
                word: hash(tree.sentence.word(head)),
                class: CLASSES
                    .iter()
                    .position(|class| lists.contains(class))
                    .map_or(0, |class| class as u32 + 1),
                tag: hash(tree.sentence.tag(head)),
                relation: hash(relation.unwrap_or("")),
                determiner: tree
                    .one(head, "det")
                    .map_or(0, |it| hash(tree.sentence.word(it))),
                governor,
                governor_word: hash(tree.lemma(governor)),
                scope: tree.subtree(governor),
                has_clause,
                depth: std::iter::successors(tree.head(head), |&word| tree.head(word))
                    .take(4)
                    .count() as u32,
                is_joined: tree.relation(head) == "conj" || tree.one(head, "conj").is_some(),
                is_quoted: marks.enclose(head),
            });
        }
    }

    pub fn class(&self) -> &'static str {
        CLASSES
            .get((self.class as usize).wrapping_sub(1))
            .unwrap_or(&"")
    }

    pub fn is_noun(&self) -> bool {
        self.class().starts_with("a-")
    }

    /// The features of its meaning nothing that came before.
    pub fn features_alone(&self) -> Vec<u32> {
        let Syntax {
            word,
            class,
            relation,
            governor_word,
            ..
        } = *self;
        vec![
            feature(1, &[word]),
            feature(2, &[class, relation, u32::from(self.has_clause)]),
            feature(3, &[class, relation, governor_word]),
            feature(4, &[class, u32::from(self.is_quoted)]),
        ]
    }
}

/// An earlier mention, as the ranker keeps it.
pub(super) struct Candidate {
    pub syntax: Syntax,
    pub sentence: usize,
    /// Its label if it is a name, and else its tag and class.
    pub kind: u32,
    is_name: bool,
    sex: Sex,
    /// How often its referent has been named so far.
    pub times_named: usize,
}

impl Candidate {
    pub fn new(mention: &Mention, syntax: Syntax, times_named: usize) -> Candidate {
        let is_name = mention.referent.is_some() && mention.form != Form::Anaphor;
        let kind = if is_name {
            hash(&mention.label)
        } else {
            feature(0, &[syntax.tag, syntax.class])
        };
        let sex = if is_name { mention.sex } else { Sex::Unknown };
        Candidate {
            syntax,
            sentence: mention.sentence,
            kind,
            is_name,
            sex,
            times_named,
        }
    }

    /// The features of `anaphor`, in this `sentence`, meaning the same. There are `between` mentions between them, of which
    /// `alike` are of its kind.
    pub fn features(
        &self,
        anaphor: &Syntax,
        sentence: usize,
        between: usize,
        alike: usize,
    ) -> [u32; 16] {
        let (own, kind, class) = (&self.syntax, self.kind, anaphor.class);
        let bucket = |count: usize| {
            if count < 4 {
                count as u32
            } else {
                count.ilog2() + 2
            }
        };
        let (far, is_noun) = (
            bucket(sentence.saturating_sub(self.sentence)),
            u32::from(anaphor.is_noun()),
        );
        let (near, form) = (far.min(2), if is_noun == 1 { class } else { anaphor.word });
        let is_above = u32::from(far == 0 && own.scope.contains(&anaphor.head));
        let shares_governor = u32::from(far == 0 && own.governor == anaphor.governor);
        let is_like = u32::from(own.class == class);
        [
            feature(10, &[class, kind]),
            feature(11, &[class, self.sex as u32, u32::from(self.is_name)]),
            feature(12, &[class, own.word]),
            feature(13, &[form, far]),
            feature(14, &[is_noun, bucket(between)]),
            feature(15, &[is_noun, own.relation, near]),
            feature(16, &[anaphor.relation, own.relation, near]),
            feature(17, &[form, shares_governor]),
            feature(
                18,
                &[class, u32::from(own.is_joined), u32::from(self.is_name)],
            ),
            feature(
                19,
                &[u32::from(own.is_quoted), u32::from(anaphor.is_quoted), near],
            ),
            feature(20, &[own.depth, near]),
            feature(
                21,
                &[is_noun, is_like, u32::from(own.word == anaphor.word), far],
            ),
            feature(22, &[class, bucket(self.times_named)]),
            feature(23, &[class, own.determiner]),
            feature(24, &[is_above, own.relation]),
            feature(
                25,
                &[class, u32::from(self.is_name), is_like, bucket(alike)],
            ),
        ]
    }
}
