//! Whether the writer states that a verb's event happens, and on which words that depends.
//!
//! A clause takes its stance from the one above it, by its relation to that, and then from its own modals and adverbs. The
//! classes of verbs such as `manage`, `fail` and `refuse` are Karttunen's ("Implicative Verbs").

use crate::extract::speech;
use crate::extract::tree::Tree;
use crate::layers::Layer;
use crate::text::characters::is_unspaced;

crate::named::named_enum! {
    /// How a text puts an event forward.
    #[derive(Default)]
    Stance {
        /// The writer states that it happens, or that it does not.
        #[default]
        Fact = "fact",
        /// Someone says, thinks or denies it.
        Reported = "reported",
        /// It is a duty: `shall`, `must`.
        Required = "required",
        /// It may or will happen, or is wished or tried.
        Possible = "possible",
        /// It is a condition, or depends on one.
        Conditional = "conditional",
        /// It is a question.
        Asked = "asked",
    }
}

/// The most words that a predicate or the words above it are given.
const MOST_WORDS: usize = 12;

/// How far after its verb a set phrase may end.
const MOST_HELPERS: usize = 8;

/// What is claimed of one predicate.
#[derive(Clone, Default)]
pub(super) struct Claim {
    pub stance: Stance,
    /// Whether the stance is that of a whole passage, such as a report, and so holds for all the clauses in it.
    is_frame: bool,
    pub negated: bool,
    /// The words on which the stance depends.
    pub under: Vec<usize>,
    /// The words before its verb that make a row true, such as `refused to`.
    pub leading: Vec<usize>,
}

impl Claim {
    /// Takes on `stance`, unless it lies in a report, a condition or a question.
    fn set(&mut self, stance: Stance, under: impl IntoIterator<Item = usize>) {
        if !self.is_frame {
            self.stance = stance;
            self.is_frame = matches!(
                stance,
                Stance::Reported | Stance::Conditional | Stance::Asked
            );
            self.under = under.into_iter().take(MOST_WORDS).collect();
        }
    }

    /// What of it holds for a clause that only stands inside its own.
    pub fn frame(&self) -> Claim {
        if self.is_frame {
            Claim {
                negated: false,
                leading: Vec::new(),
                ..self.clone()
            }
        } else {
            Claim::default()
        }
    }

    /// Its words as those that another clause is under: its subject, its leading words and its verb.
    fn words(&self, tree: &Tree, word: usize, subject: Option<usize>) -> Vec<usize> {
        let subject = subject
            .map(|subject| tree.phrase(subject))
            .into_iter()
            .flatten()
            .take(MOST_WORDS / 2);
        subject
            .chain(self.leading.iter().copied())
            .chain(
                tree.one(word, "cop")
                    .filter(|it| !self.leading.contains(it)),
            )
            .chain([word])
            .collect()
    }
}

/// The claim of `word`, given the claim and the subject of its head. It `shares_subject` with that if it has none of its own.
pub(super) fn claim(
    tree: &Tree,
    word: usize,
    above: Option<(usize, &Claim, Option<usize>)>,
    shares_subject: bool,
) -> Claim {
    let mut claim = match (above, tree.relation(word)) {
        (None, _) => Claim::default(),
        (Some((head, above, subject)), "ccomp" | "csubj") => {
            of_complement(tree, word, head, above, subject)
        }
        (Some((head, above, subject)), "xcomp") => {
            of_infinitive(tree, head, above, (!shares_subject).then_some(subject))
        }
        (Some((head, above, _)), "advcl") => of_adverbial(tree, word, head, above),
        (Some((head, above, _)), "acl") => of_modifier(tree, word, head, above),
        (Some((head, above, _)), "conj") => of_conjunct(tree, word, head, above),
        (Some((_, above, _)), "parataxis")
            if tree.is("speech", word) && above.under.contains(&word) =>
        {
            Claim::default()
        }
        (Some((_, above, _)), _) => above.frame(),
    };
    add_form(tree, word, &mut claim);
    add_source(tree, word, &mut claim);
    add_mood(tree, word, &mut claim);
    if !add_set_phrase(tree, word, &mut claim) {
        add_own_words(tree, word, &mut claim);
    }
    add_condition(tree, word, &mut claim);
    add_inflection(tree, word, &mut claim);
    claim.leading.sort_unstable();
    claim.leading.dedup();
    claim
        .leading
        .drain(..claim.leading.len().saturating_sub(MOST_WORDS));
    claim
}

/// As in `Holt said that…` and `Holt hopes that…`.
fn of_complement(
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
fn of_infinitive(
    tree: &Tree,
    head: usize,
    above: &Claim,
    other_subject: Option<Option<usize>>,
) -> Claim {
    let mut claim = above.clone();
    claim
        .leading
        .extend(tree.one(head, "cop").into_iter().chain([head]));
    let fails = tree.is("fail", head) || tree.is("deny", head);
    if fails && !above.negated {
        claim.negated = true;
        if tree.is("deny", head) {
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
fn of_adverbial(tree: &Tree, word: usize, head: usize, above: &Claim) -> Claim {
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

/// The word that makes the clause of `word` a condition: `if`, or the `should` of `should it fail`.
fn condition(tree: &Tree, word: usize) -> Option<usize> {
    let inverted = || {
        tree.one(word, "aux")
            .filter(|&aux| tree.one(word, "nsubj").is_some_and(|subject| aux < subject))
    };
    tree.listed_one(word, "mark", "condition").or_else(inverted)
}

/// As in `a plan to…`, `the claim that…` and `the man who…`.
fn of_modifier(tree: &Tree, word: usize, head: usize, above: &Claim) -> Claim {
    let mut claim = above.frame();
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
fn of_conjunct(tree: &Tree, word: usize, head: usize, above: &Claim) -> Claim {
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
fn is_status(tree: &Tree, word: usize) -> bool {
    let has_object = tree.one(word, "obj").or(tree.one(word, "xcomp")).is_some();
    tree.is("status", word)
        || (tree.is("lasting", word) && !has_object)
        || tree
            .one(word, "obj")
            .is_some_and(|object| tree.is("right", object) && tree.is("has", word))
}

/// What the `helper` of `word` says, if it is a modal.
fn add_modal(tree: &Tree, word: usize, helper: usize, claim: &mut Claim) {
    let is_future = tree.is_word("future-helper", helper) && !tree.has_subtype(helper, ":pass");
    if tree.is_word("stipulates", helper) && is_status(tree, word) {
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
            "cop" if tree.tag(word) == "VERB" => {}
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
            // As in `no longer` and `in no event`.
            "advmod" | "obl"
                if (it < word || tree.is("circumstance", it))
                    && tree.dependents(it).any(|inner| tree.is_negation(inner))
                    && !tree.is("only", it) =>
            {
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
    if let Some((clause, _)) = tree
        .all(word, "advcl")
        .find_map(|it| Some((it, condition(tree, it)?)))
    {
        if claim.stance == Stance::Fact {
            claim.set(Stance::Conditional, []);
        }
        if claim.under.is_empty() {
            claim.under.extend(tree.subtree(clause).take(MOST_WORDS));
        }
    }
}
