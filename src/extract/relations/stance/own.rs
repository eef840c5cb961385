//! What a clause's own words say: its mood, its modals, its negations and its conditions.

use super::{Claim, MOST_WORDS, Stance};
use crate::extract::speech;
use crate::extract::tree::Tree;
use crate::layers::Layer;
use crate::text::characters::is_unspaced;

/// How far after its verb a set phrase may end.
const MOST_HELPERS: usize = 8;

/// Adds to `claim` all that the words of the clause of `word` say.
pub(super) fn add(tree: &Tree, word: usize, claim: &mut Claim) {
    add_form(tree, word, claim);
    add_source(tree, word, claim);
    add_mood(tree, word, claim);
    if !add_set_phrase(tree, word, claim) {
        add_own_words(tree, word, claim);
    }
    add_condition(tree, word, claim);
    add_inflection(tree, word, claim);
}

/// What the bare form of a verb says: `Sell it` is a command, and in `To sell it` or `the plan is to sell it` nothing is sold yet.
fn add_form(tree: &Tree, word: usize, claim: &mut Claim) {
    let has_to = tree
        .all(word, "mark")
        .any(|it| tree.sentence.tag(it) == "TO");
    let is_root = tree.head(word).is_none();
    let is_aim = is_root || tree.one(word, "cop").is_some();
    if has_to && is_aim && claim.stance == Stance::Fact && tree.relation(word) != "xcomp" {
        claim.set(Stance::Possible, []);
    } else if is_root && tree.one(word, "nsubj").is_none() && tree.sentence.tag(word) == "VB" {
        claim.set(Stance::Required, []);
    }
}

/// As in `…, police said` and `according to police`.
fn add_source(tree: &Tree, word: usize, claim: &mut Claim) {
    for aside in tree.dependents(word) {
        if tree.relation(aside) == "parataxis"
            && tree.is("speech", aside)
            && tree.one(aside, "ccomp").is_none()
        {
            claim.set(
                Stance::Reported,
                Claim::default().words(tree, aside, tree.one(aside, "nsubj")),
            );
        } else if speech::according_to(tree, aside).is_some() {
            claim.set(Stance::Reported, tree.subtree(aside));
        }
    }
}

/// A question, or an open one such as `whether it failed`.
fn add_mood(tree: &Tree, word: usize, claim: &mut Claim) {
    let is_mark = |token: usize| {
        token < tree.sentence.len() && tree.sentence.word(token).contains(['?', '？'])
    };
    // After a label such as `Q:`, the mark may hang on that, but a helper before the subject still shows the question.
    let helper = tree.one(word, "aux").or(tree.one(word, "cop"));
    let is_inverted = helper
        .zip(tree.one(word, "nsubj"))
        .is_some_and(|(helper, subject)| helper < subject);
    if tree.all(word, "punct").any(is_mark) || (is_inverted && is_mark(tree.subtree(word).end)) {
        claim.set(Stance::Asked, []);
    } else if let Some(helper) = helper.filter(|&it| is_inverted && tree.is_word("supposes", it)) {
        claim.set(Stance::Conditional, [helper]);
    } else if let Some(mark) = tree
        .listed_one(word, "mark", "condition")
        .filter(|_| tree.relation(word) != "advcl")
    {
        claim.is_frame = false;
        claim.set(Stance::Asked, [mark]);
    }
}

/// Whether `word` says how things stand, or gives a right, so that it is nobody's duty: `shall mean`, `shall have the right`.
pub(super) fn is_status(tree: &Tree, word: usize) -> bool {
    let object = tree.one(word, "obj");
    let has_object = object.or(tree.one(word, "xcomp")).is_some();
    let is_passive = tree
        .dependents(word)
        .any(|it| tree.has_subtype(it, ":pass"));
    let is_negated = tree.dependents(word).any(|it| tree.is_negation(it));
    // As in `the term shall be two years`, but not `notice shall be in writing`.
    let equates = tree.one(word, "cop").is_some()
        && tree.one(word, "case").is_none()
        && matches!(tree.tag(word), "NOUN" | "PROPN" | "NUM");
    equates
        || tree.is("status", word)
        || (tree.is("lasting", word) && !has_object)
        || (tree.is("granted", word) && is_passive)
        || (tree.is("liable", word) && is_negated)
        || (tree.is("has", word) && object.is_some_and(|it| tree.is("right", it)))
        || tree.listed_one(word, "nsubj", "nothing").is_some()
}

/// What the `helper` of `word` says, if it is a modal.
fn add_modal(tree: &Tree, word: usize, helper: usize, claim: &mut Claim) {
    let is_future = tree.is_word("future-helper", helper) && !tree.has_subtype(helper, ":pass");
    let stipulates = tree.is_word("stipulates", helper);
    // Nobody is bound to what is past, as in `must have left` and German `soll gestohlen haben`.
    let is_past = || {
        tree.all(word, "aux")
            .any(|it| it > helper && tree.is("has", it))
    };
    if stipulates && is_status(tree, word)
        || !stipulates && tree.is_in_any_form("duty", helper) && is_past()
    {
        claim.set(Stance::Possible, []);
    } else if tree.is_in_any_form("duty", helper) {
        claim.set(Stance::Required, []);
    } else if (is_future || tree.is_in_any_form("modal", helper))
        && claim.stance != Stance::Required
    {
        claim.set(Stance::Possible, []);
    }
}

/// What the endings of `word` and of its helpers say, in a language that has no separate words for that.
fn add_inflection(tree: &Tree, word: usize, claim: &mut Claim) {
    let verbs = || {
        tree.all(word, "aux")
            .chain(tree.one(word, "cop"))
            .chain([word])
    };
    let has = |feature: &str| verbs().any(|verb| tree.has_feature(verb, feature));
    if claim.stance == Stance::Fact && tree.sentence.layers.has(Layer::Features) {
        if has("Mood=Imp") {
            claim.set(Stance::Required, []);
        } else if has("Tense=Fut") || has("Mood=Cnd") {
            claim.set(Stance::Possible, []);
        }
    }
}

/// What a set phrase after `word` says, if there is one. Japanese says `must` and `may` with phrases that end in `not`.
fn add_set_phrase(tree: &Tree, word: usize, claim: &mut Claim) -> bool {
    let sentence = tree.sentence;
    if !sentence.word(word).ends_with(is_unspaced) {
        return false;
    }
    let mut after = word + 1..sentence.len().min(word + 1 + MOST_HELPERS);
    while let Some(start) = after.next() {
        for end in after.clone() {
            let lists = tree.words.lists_of(&sentence.text_of(start..end + 1));
            let stance = match lists {
                _ if lists.contains(&"duty-phrase") || lists.contains(&"ban-phrase") => {
                    Stance::Required
                }
                _ if lists.contains(&"modal-phrase") => Stance::Possible,
                _ => continue,
            };
            claim.set(stance, []);
            claim.negated =
                lists.contains(&"ban-phrase") || (word..start).any(|it| tree.is_negation(it));
            claim.leading.extend(word + 1..=end);
            return true;
        }
        if !matches!(tree.tag(start), "AUX" | "PART") && !tree.is_negation(start) {
            break;
        }
    }
    false
}

/// Whether the phrase of `modifier` denies `verb`, as `no longer` and `in no event` do, and `at no cost` does not.
pub(in crate::extract::relations) fn denies_its_verb(
    tree: &Tree,
    modifier: usize,
    verb: usize,
) -> bool {
    let is_english_phrase = tree.has_penn_tag(modifier) && tree.one(modifier, "case").is_some();
    (tree.is("circumstance", modifier) || (modifier < verb && !is_english_phrase))
        && tree.dependents(modifier).any(|it| tree.is_negation(it))
        && !tree.is("only", modifier)
}

/// Its modals, negations and adverbs.
fn add_own_words(tree: &Tree, word: usize, claim: &mut Claim) {
    for it in tree.dependents(word) {
        let is_negative = |it: usize| tree.is_negation(it) || tree.is("hardly", it);
        match tree.relation(it) {
            // Chinese and Japanese negate with helpers and endings, some of which are modals too.
            "aux" | "mark" | "fixed" if tree.tag(it) != "CCONJ" && tree.is_negation(it) => {
                claim.negated = true;
                add_modal(tree, word, it, claim);
            }
            "aux" => add_modal(tree, word, it, claim),
            // In `the point is that it failed`, the copula is of the outer clause.
            "cop"
                if tree.tag(word) == "VERB"
                    && tree.all(word, "nsubj").all(|subject| subject < it) => {}
            "mark" if tree.is("without", it) => claim.negated = true,
            "mark" if tree.sentence.tag(it) == "TO" => {}
            "mark" if tree.relation(word) == "xcomp" && !tree.has_penn_tag(it) => {}
            // What `no party` does, the verbs under it do not do either.
            "nsubj" if tree.all(it, "det").any(|it| tree.is_negation(it)) => {
                claim.negated = true;
                continue;
            }
            // In `not only`, nothing is denied.
            "advmod" | "det" if is_negative(it) && !(it + 1 < word && tree.is("only", it + 1)) => {
                claim.negated = true
            }
            "advmod" if tree.is("allegedly", it) => claim.set(Stance::Reported, [it]),
            "advmod" if tree.is("perhaps", it) => claim.set(Stance::Possible, []),
            "advmod" | "obl" if denies_its_verb(tree, it, word) => {
                claim.negated = true;
                claim.leading.extend(tree.subtree(it).take(4));
            }
            _ => continue,
        }
        claim.leading.push(it);
    }
    if let Some(neither) = tree
        .all(word, "nsubj")
        .find_map(|subject| tree.all(subject, "cc").find(|&it| tree.is_negation(it)))
    {
        claim.negated = true;
        claim.leading.push(neither);
    }
}

/// Any condition that `word` depends on.
fn add_condition(tree: &Tree, word: usize, claim: &mut Claim) {
    let is_condition = |&it: &usize| {
        (tree.relation(it) == "advcl" && condition(tree, it).is_some()) || is_supposition(tree, it)
    };
    if let Some(clause) = tree.dependents(word).find(is_condition) {
        if claim.stance == Stance::Fact {
            claim.set(Stance::Conditional, []);
        }
        if claim.under.is_empty() {
            claim.under.extend(tree.subtree(clause).take(MOST_WORDS));
        }
    }
}

/// The word that makes the clause of `word` a condition: `if`, or the `should` of `should it fail`.
pub(super) fn condition(tree: &Tree, word: usize) -> Option<usize> {
    let inverted = || {
        tree.one(word, "aux")
            .filter(|&aux| tree.one(word, "nsubj").is_some_and(|subject| aux < subject))
    };
    tree.listed_one(word, "mark", "condition").or_else(inverted)
}

/// Whether the clause under `noun` is a condition, as in `in the event that it fails`.
pub(super) fn is_supposition(tree: &Tree, noun: usize) -> bool {
    let is_plain_clause = |it: usize| !tree.has_subtype(it, ":relcl");
    tree.relation(noun) == "obl"
        && tree.is("supposition", noun)
        && tree.all(noun, "acl").any(is_plain_clause)
}
