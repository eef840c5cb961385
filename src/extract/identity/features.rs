//! What the ranker sees of an anaphor and of each thing that it may mean.
//!
//! A released model has weights for just these features, so they must not change.

use super::names::Referent;
use std::ops::Range;

use super::{Form, Mention, is_amount};
use crate::extract::speech::QuoteMarks;
use crate::extract::tree::Tree;
use crate::lexicon::pronouns::Sex;
use crate::lexicon::stable_hash;
use crate::text::lower;
use crate::text::words::lists_of;

/// The lists that say what a pronoun or a noun can be.
const CLASSES: [&str; 7] = ["he", "she", "it", "they", "a-person", "a-body", "a-place"];

/// A mention's place in its tree. Words and labels are hashes.
#[derive(Clone, Default)]
pub(super) struct Syntax {
    pub sentence: usize,
    pub head: usize,
    /// The head of another phrase that the sentence says is the same thing.
    equal: Option<usize>,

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
    /// Whether it is the subject of a verb of speech.
    speaks: bool,
    /// Whether it is the subject or an object of its governor, and no word such as `itself`.
    is_argument: bool,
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

/// The word that `word` is in apposition to, is the title of, is said to be, or is the relative pronoun for.
fn equal_of(tree: &Tree, word: usize) -> Option<usize> {
    let head = tree.head(word);
    let is_title = || tree.has_subtype(word, ":desc");
    if matches!(tree.relation(word), "appos" | "flat") || is_title() {
        return head;
    }
    if let Some(verb) =
        head.filter(|&verb| tree.has_subtype(verb, ":relcl") && tree.is_word("relative", word))
    {
        return tree.head(verb);
    }
    tree.one(word, "cop")?;
    let is_plain = tree
        .dependents(word)
        .all(|it| tree.relation(it) != "case" && !tree.is_negation(it));
    tree.one(word, "nsubj").filter(|_| is_plain)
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
                sentence: mention.sentence,
                head,
                equal: equal_of(tree, head),
                speaks: tree.relation(head) == "nsubj" && tree.is("speech", governor),
                is_argument: matches!(tree.relation(head), "nsubj" | "obj" | "iobj")
                    && !lists.contains(&"reflexive"),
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

    /// Whether it and `other`, of one sentence, are said to be the same thing.
    pub fn is_equated_with(&self, other: &Syntax) -> bool {
        self.equal == Some(other.head) || other.equal == Some(self.head)
    }

    /// Whether it and `other` are two arguments of one verb, and so two things.
    pub fn shares_verb_with(&self, other: &Syntax) -> bool {
        self.is_argument
            && other.is_argument
            && (self.sentence, self.governor) == (other.sentence, other.governor)
    }

    /// The features of its meaning nothing that came before, where it could mean so many `referents`.
    pub fn features_alone(&self, referents: usize) -> [u32; 6] {
        let Syntax {
            word,
            class,
            relation,
            governor_word,
            ..
        } = *self;
        [
            feature(1, &[word]),
            feature(2, &[class, relation, self.has_clause.into()]),
            feature(3, &[class, relation, governor_word]),
            feature(4, &[class, self.is_quoted.into()]),
            feature(5, &[class, bucket(referents)]),
            feature(6, &[class, self.speaks.into()]),
        ]
    }
}

/// Small counts stay apart, and larger ones go by their logarithm.
fn bucket(count: usize) -> u32 {
    if count < 4 {
        count as u32
    } else {
        count.ilog2() + 2
    }
}

/// The referent that a mention most likely has.
#[derive(Clone, Copy)]
pub(super) struct Meaning {
    pub referent: usize,
    pub probability: f32,
}

impl Meaning {
    pub fn certain(referent: usize) -> Meaning {
        Meaning {
            referent,
            probability: 1.0,
        }
    }
}

/// How many mentions a referent has had, and the number of the last.
#[derive(Clone, Copy, Default)]
pub(super) struct Uses {
    pub count: usize,
    pub last: usize,
}

/// What stands between an anaphor and a candidate.
pub(super) struct Between {
    pub mentions: usize,
    /// The forerunners of the candidate's kind.
    pub alike: usize,
    /// The other referents that the anaphor could mean, and that were mentioned after the candidate's last was.
    pub rivals: usize,
}

/// An earlier mention, as the ranker keeps it.
pub(super) struct Candidate {
    pub syntax: Syntax,
    /// Its place among the mentions of its document.
    pub number: usize,
    /// Its label if it is a name, and else its tag and class.
    pub kind: u32,
    pub meaning: Option<Meaning>,
    is_name: bool,
    sex: Sex,
}

impl Candidate {
    pub fn new(
        mention: &Mention,
        syntax: Syntax,
        meaning: Option<Meaning>,
        number: usize,
    ) -> Candidate {
        let is_name = mention.referent.is_some() && mention.form != Form::Anaphor;
        let (kind, sex) = if is_name {
            (hash(&mention.label), mention.sex)
        } else {
            (feature(0, &[syntax.tag, syntax.class]), Sex::Unknown)
        };
        Candidate {
            syntax,
            number,
            kind,
            meaning,
            is_name,
            sex,
        }
    }

    /// Its referent, if that is likelier than not.
    pub fn likely_referent(&self) -> Option<usize> {
        self.meaning
            .filter(|meaning| meaning.probability > 0.5)
            .map(|meaning| meaning.referent)
    }

    /// The features of `anaphor` meaning the same. `known` is its likely referent.
    pub fn features(
        &self,
        anaphor: &Syntax,
        between: Between,
        known: Option<(&Referent, Uses)>,
    ) -> [u32; 21] {
        let (own, class) = (&self.syntax, anaphor.class);
        let sentences = bucket(anaphor.sentence.saturating_sub(own.sentence));
        let nearness = sentences.min(2);
        let (is_noun, is_name) = (anaphor.is_noun().into(), self.is_name.into());
        let form = if anaphor.is_noun() {
            class
        } else {
            anaphor.word
        };
        let is_above = sentences == 0 && own.scope.contains(&anaphor.head);
        let shares_governor = sentences == 0 && own.governor == anaphor.governor;
        let is_like = (own.class == class).into();
        let (label, sex, uses) = known.map_or((0, 0, 0), |(referent, uses)| {
            (
                stable_hash(referent.label.as_bytes()),
                referent.sex as u32,
                bucket(uses.count),
            )
        });
        [
            feature(10, &[class, self.kind]),
            feature(11, &[class, self.sex as u32, is_name]),
            feature(12, &[class, own.word]),
            feature(13, &[form, sentences]),
            feature(14, &[is_noun, bucket(between.mentions)]),
            feature(15, &[is_noun, own.relation, nearness]),
            feature(16, &[anaphor.relation, own.relation, nearness]),
            feature(17, &[form, shares_governor.into()]),
            feature(18, &[class, own.is_joined.into(), is_name]),
            feature(
                19,
                &[own.is_quoted.into(), anaphor.is_quoted.into(), nearness],
            ),
            feature(20, &[own.depth, nearness]),
            feature(
                21,
                &[
                    is_noun,
                    is_like,
                    (own.word == anaphor.word).into(),
                    sentences,
                ],
            ),
            feature(22, &[class, uses]),
            feature(23, &[class, own.determiner]),
            feature(24, &[is_above.into(), own.relation]),
            feature(25, &[class, is_name, is_like, bucket(between.alike)]),
            feature(26, &[class, label, sex]),
            feature(27, &[class, known.is_some().into(), bucket(between.rivals)]),
            feature(28, &[anaphor.speaks.into(), own.speaks.into(), nearness]),
            feature(
                29,
                &[
                    (own.governor_word == anaphor.governor_word).into(),
                    (own.relation == anaphor.relation).into(),
                    nearness,
                ],
            ),
            feature(30, &[is_noun, own.relation, is_name, uses.min(3)]),
        ]
    }
}
