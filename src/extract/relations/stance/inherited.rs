//! What a clause takes from the one above it: a function for each relation between them.

use super::own::{condition, is_status, is_supposition};
use super::{Claim, Stance};
use crate::extract::tree::Tree;

/// As in `Holt said that…` and `Holt hopes that…`.
pub(super) fn of_complement(
    tree: &Tree,
    word: usize,
    head: usize,
    above: &Claim,
    subject: Option<usize>,
) -> Claim {
    let mut claim = above.frame();
    // What parties agree is a duty only if it says so: `agree that Holt shall pay`, but `agree that the pump is old`.
    let is_promise = || {
        tree.all(word, "aux")
            .any(|it| tree.is_word("duty", it) || tree.is_word("promise", it))
            && !is_status(tree, word)
    };
    let stance = if tree.is("oblige", head) && (!tree.is("agree", head) || is_promise()) {
        Stance::Required
    } else if tree.is("wish", head) {
        Stance::Possible
    } else {
        Stance::Reported
    };
    claim.is_frame &= claim.stance != Stance::Reported;
    claim.set(stance, above.words(tree, head, subject));
    claim.negated = tree.is("deny", head) && !above.negated;
    claim
}

/// As in `managed to…`, `refused to…` and `plans to…`. In `asked Ann to…` the head has `other_subject`.
pub(super) fn of_infinitive(
    tree: &Tree,
    head: usize,
    above: &Claim,
    other_subject: Option<Option<usize>>,
) -> Claim {
    let mut claim = above.clone();
    claim
        .leading
        .extend(tree.one(head, "cop").into_iter().chain([head]));
    let yet = tree
        .listed_one(head, "advmod", "yet")
        .filter(|&it| it > head);
    claim.leading.extend(yet);
    let fails = tree.is("fail", head) || tree.is("deny", head) || yet.is_some();
    if fails && !above.negated {
        claim.negated = true;
        // Spanish `negar` denies, but `negarse` refuses.
        if tree.is("deny", head) && tree.one(head, "expl").is_none() {
            claim.set(Stance::Reported, []);
        }
    } else if tree.is("duty", head) {
        // French `il ne doit pas` forbids, as `must not` does.
        claim.set(Stance::Required, []);
    } else if tree.is("oblige", head) {
        // Nothing binds in `need not pay` or in `may agree to pay`.
        let is_free = above.negated || tree.listed_one(head, "aux", "permits").is_some();
        claim.set(
            if is_free {
                Stance::Possible
            } else {
                Stance::Required
            },
            [],
        );
        claim.negated = false;
    } else if !tree.is("succeed", head) {
        let is_hearsay = tree.is("hearsay", head) && other_subject.is_none();
        claim.set(
            if is_hearsay {
                Stance::Reported
            } else {
                Stance::Possible
            },
            [],
        );
        claim.negated &= !fails && tree.is("allow", head);
    }
    if let Some(subject) = other_subject {
        claim.leading.clear();
        if claim.stance != Stance::Fact && claim.under.is_empty() || claim.negated {
            claim.under = above.words(tree, head, subject);
        }
    }
    claim
}

/// As in `if…`, `in order to…` and `without…`.
pub(super) fn of_adverbial(tree: &Tree, word: usize, head: usize, above: &Claim) -> Claim {
    let mut claim = above.frame();
    // A condition is no part of what depends on it.
    claim.is_frame &= claim.stance != Stance::Conditional;
    let is_past = matches!(tree.sentence.tag(word), "VBD")
        || tree
            .all(word, "aux")
            .any(|it| tree.sentence.tag(it) == "VBD");
    if let Some(mark) = condition(tree, word) {
        claim.set(Stance::Conditional, [mark]);
    } else if tree.is("fail", head) && tree.listed_one(word, "mark", "from").is_some() {
        claim = Claim {
            negated: !above.negated,
            under: vec![head],
            leading: Vec::new(),
            ..above.clone()
        };
    } else if tree.listed_one(word, "mark", "purpose").is_some() {
        claim.set(Stance::Possible, []);
    } else if tree.is("accuse", head) && tree.one(word, "nsubj").is_none() {
        claim.set(Stance::Reported, [head]);
    } else if let Some(mark) = tree.listed_one(word, "mark", "prospect") {
        claim.set(Stance::Possible, [head, mark]);
    } else if above.stance != Stance::Fact
        && !is_past
        && tree.listed_one(word, "mark", "because").is_none()
    {
        claim.set(
            if tree.one(word, "nsubj").is_some() {
                Stance::Conditional
            } else {
                Stance::Possible
            },
            tree.one(word, "mark"),
        );
    }
    claim
}

/// As in `a plan to…`, `the claim that…` and `the man who…`.
pub(super) fn of_modifier(tree: &Tree, word: usize, head: usize, above: &Claim) -> Claim {
    let mut claim = above.frame();
    if is_supposition(tree, head) {
        claim.is_frame &= claim.stance != Stance::Conditional;
        claim.set(Stance::Conditional, tree.phrase(head));
        return claim;
    }
    match tree
        .one(word, "mark")
        .filter(|_| !tree.has_subtype(word, ":relcl"))
    {
        Some(_) if tree.is("fail", head) => (claim.negated, claim.under) = (true, vec![head]),
        Some(mark) if tree.is("that", mark) || tree.is("accuse", head) => {
            claim.set(Stance::Reported, [head])
        }
        Some(_) => claim.set(
            if tree.is("oblige", head) && !tree.dependents(head).any(|it| tree.is_negation(it)) {
                Stance::Required
            } else {
                Stance::Possible
            },
            [head],
        ),
        None => {}
    }
    claim
}

/// A second verb with no subject or helper of its own has those of the first.
pub(super) fn of_conjunct(tree: &Tree, word: usize, head: usize, above: &Claim) -> Claim {
    let is_whole = tree.one(word, "nsubj").is_some() || tree.one(word, "aux").is_some();
    if is_whole || tree.sentence.tag(word) != tree.sentence.tag(head) {
        let is_in_complement = matches!(tree.relation(head), "ccomp" | "xcomp" | "advcl" | "acl");
        return if is_in_complement {
            Claim {
                negated: false,
                leading: Vec::new(),
                ..above.clone()
            }
        } else {
            above.frame()
        };
    }
    let mut claim = above.clone();
    // `not` covers `bend or rust`, and a verb above them covers both verbs however they are joined.
    let has_own_negation = tree
        .dependents(head)
        .any(|it| tree.is_negation(it) && !matches!(tree.relation(it), "cc" | "nsubj"));
    // In `bend, crack or rust`, only the last of the list has the conjunction.
    let mut list = [word]
        .into_iter()
        .chain(tree.all(head, "conj").filter(|&it| it > word))
        .chain(tree.all(word, "conj"));
    let conjunction = list.find_map(|it| tree.one(it, "cc"));
    if tree.one(word, "mark").is_some() {
        claim
            .leading
            .retain(|&it| tree.head(it) != Some(head) || tree.relation(it) != "mark");
    }
    if has_own_negation && !conjunction.is_some_and(|it| tree.is_word("or", it)) {
        claim.negated = false;
        claim.leading.retain(|&it| {
            tree.head(it) != Some(head) || !(tree.is_negation(it) || tree.is("do", it))
        });
    }
    claim
}
