//! The rules that find each verb's subjects and objects. They are over universal relations, and the few words that they
//! need are in `grammars/universal.relations`.

use super::tree::Tree;
use crate::extract::words::{is_listed, only_word};

/// One row. Its subject and object are the heads of their phrases.
pub(super) struct Triple {
    pub subject: Option<usize>,
    pub verb: usize,
    pub particle: Option<usize>,
    pub object: Option<usize>,
    pub preposition: String,
    pub negated: bool,
}

/// What a predicate hands down to the verbs under it.
#[derive(Clone, Default)]
struct Clause {
    /// As the sentence has it, so in a passive it is what is acted on.
    subject: Option<usize>,
    object: Option<usize>,
    agent: Option<usize>,
    is_passive: bool,
    negated: bool,
    /// In a relative clause, the noun that it is about.
    noun: Option<usize>,
}

pub(super) fn triples(tree: &Tree) -> Vec<Triple> {
    let mut clauses = vec![Clause::default(); tree.order.len()];
    let mut triples = Vec::new();
    for &word in &tree.order {
        let is_verb = matches!(tree.tag(word), "VERB" | "AUX")
            && !matches!(
                tree.relation(word),
                "aux" | "cop" | "amod" | "compound" | "case" | "mark" | "fixed" | "flat"
            );
        let copula = tree.one(word, "cop");
        // Any predicate has a subject to hand down, as `able` has in `she is able to swim`.
        if is_verb
            || copula.is_some()
            || matches!(tree.relation(word), "xcomp" | "conj")
            || tree.one(word, "nsubj").is_some()
        {
            clauses[word] = clause(tree, word, &clauses);
        }
        if let Some(verb) = is_verb.then_some(word).or(copula) {
            add_rows(tree, word, verb, &clauses[word], &mut triples);
        }
    }
    triples.sort_by_key(|triple| triple.verb);
    triples
}

/// The clause of `word`, given those of the words above it.
fn clause(tree: &Tree, word: usize, clauses: &[Clause]) -> Clause {
    let subjects = || tree.all(word, "nsubj").chain(tree.all(word, "csubj"));
    let mut clause = Clause {
        subject: subjects()
            .find(|&it| !tree.has_subtype(it, ":outer"))
            .or_else(|| subjects().next()),
        object: tree.one(word, "obj"),
        agent: tree
            .all(word, "obl")
            .find(|&it| tree.has_subtype(it, ":agent")),
        is_passive: tree
            .dependents(word)
            .any(|it| tree.has_subtype(it, ":pass")),
        negated: tree
            .dependents(word)
            .any(|it| matches!(tree.relation(it), "advmod" | "det") && tree.is_negation(it)),
        noun: None,
    };
    if let Some(head) = tree.head(word) {
        inherit(tree, word, head, &clauses[head], &mut clause);
    }
    clause.is_passive |= clause.agent.is_some();
    let is_agent = |&it: &usize| {
        tree.one(it, "case")
            .is_some_and(|case| is_listed("agent", tree.sentence.word(case)))
    };
    if clause.is_passive && clause.agent.is_none() {
        clause.agent = tree.all(word, "obl").find(is_agent);
    }
    clause
}

/// Fills in what `clause`, which is that of `word`, leaves to the one `above` it.
fn inherit(tree: &Tree, word: usize, head: usize, above: &Clause, clause: &mut Clause) {
    let has_helper = tree.one(word, "aux").or(tree.one(word, "cop")).is_some();
    let is_participle =
        is_listed("participle", tree.sentence.tag(word)) && !has_helper && clause.object.is_none();
    match (tree.relation(word), clause.subject) {
        ("acl", None) if !tree.has_subtype(word, ":relcl") => {
            // In `a plan to build`, it is not the plan that builds.
            let is_bare = tree.one(word, "mark").is_none();
            clause.subject = is_bare.then_some(head);
            clause.is_passive |= is_bare && is_participle;
        }
        ("acl", _) => {
            clause.noun = Some(head).filter(|_| tree.has_subtype(word, ":relcl"));
            clause.subject = clause.subject.or(clause.noun);
            let has_marker = |it: usize| {
                let text = tree.sentence.word(it);
                it < word && (is_listed("relative", text) || is_listed("relative-adverb", text))
            };
            let is_marked = tree
                .dependents(word)
                .any(|it| has_marker(it) || tree.dependents(it).any(has_marker));
            let is_stranded = tree.all(word, "obl").any(|it| tree.tag(it) == "ADP");
            let has_complement = tree
                .dependents(word)
                .any(|it| matches!(tree.relation(it), "obj" | "xcomp" | "ccomp" | "cop"));
            // In `the book I read`, no word stands for the object.
            if !is_marked
                && !is_stranded
                && !has_complement
                && !clause.is_passive
                && clause.subject != clause.noun
            {
                clause.object = clause.noun;
            }
        }
        ("conj", None) => {
            (clause.subject, clause.noun) = (above.subject, above.noun);
            if !has_helper && tree.sentence.tag(word) == tree.sentence.tag(head) {
                clause.is_passive |= above.is_passive && clause.object.is_none();
                clause.negated |= above.negated
                    && tree
                        .one(word, "cc")
                        .is_some_and(|it| is_listed("or", tree.sentence.word(it)));
            }
            // In `washed and dried the cups`, the first verb has the object.
            clause.object = clause
                .object
                .or(above.object.filter(|&object| object > word));
            clause.agent = clause.agent.or(above
                .agent
                .filter(|&agent| agent > word && clause.is_passive));
        }
        ("xcomp", None) => {
            (clause.subject, clause.noun) = (
                above.object.or(tree.one(head, "iobj")).or(above.subject),
                above.noun,
            );
            clause.is_passive |= is_participle;
        }
        ("advcl", None) => {
            clause.subject =
                if above.is_passive && tree.one(word, "mark").is_some() && !is_participle {
                    above.agent
                } else {
                    above.subject
                };
            clause.noun = above.noun;
            clause.is_passive |= is_participle;
        }
        _ => {}
    }
}

/// Adds the rows of the predicate `word`, whose `verb` is itself or its copula.
fn add_rows(tree: &Tree, word: usize, verb: usize, clause: &Clause, triples: &mut Vec<Triple>) {
    // A relative pronoun gives way to its noun.
    let resolved = |it: usize| {
        clause
            .noun
            .filter(|_| is_listed("relative", tree.sentence.word(it)) || tree.tag(it) == "ADP")
            .unwrap_or(it)
    };
    let list = |it: usize| {
        if Some(resolved(it)) == clause.noun {
            vec![resolved(it)]
        } else {
            tree.listed(it)
        }
    };
    let complement = tree
        .all(word, "xcomp")
        .find(|&it| !matches!(tree.tag(it), "VERB" | "AUX") && tree.one(it, "cop").is_none());
    let (subject, direct) = match clause.is_passive {
        _ if verb != word => (clause.subject, Some(word)),
        true => (clause.agent, clause.object.or(clause.subject)),
        false => (
            clause.subject,
            clause.object.or(tree.one(word, "iobj")).or(complement),
        ),
    };
    // Each object, with its preposition.
    let mut objects = Vec::new();
    let mut add = |head: usize, usual: &str| {
        let shared = preposition(tree, head).unwrap_or_else(|| usual.to_owned());
        let own =
            |it: usize| preposition(tree, it).filter(|_| it != head && Some(it) != clause.noun);
        objects.extend(
            list(head)
                .into_iter()
                .map(|it| (Some(it), own(it).unwrap_or_else(|| shared.clone()))),
        );
    };
    direct.into_iter().for_each(|direct| add(direct, ""));
    let receiver = tree
        .one(word, "iobj")
        .or(clause.subject.filter(|_| clause.is_passive));
    if let Some(receiver) = receiver.filter(|&it| Some(it) != direct) {
        // Only English has tags of its own.
        let is_english = tree.sentence.tag(word) != tree.tag(word);
        add(
            receiver,
            if is_english {
                only_word("receiver")
            } else {
                ""
            },
        );
    }
    for oblique in tree
        .all(word, "obl")
        .filter(|&it| Some(it) != clause.agent && preposition(tree, it).is_some())
    {
        // In `afraid of mice`, the preposition is the adjective's and not the copula's.
        if verb == word && (tree.tag(oblique) != "ADP" || clause.noun.is_some()) {
            add(oblique, "");
        }
    }
    if direct.is_none() && subject.is_some() {
        objects.insert(0, (None, String::new()));
    }
    let subjects = subject.map_or(vec![None], |subject| {
        list(subject).into_iter().map(Some).collect()
    });
    let is_denied = |it: usize| {
        tree.is_negation(it) || tree.one(it, "det").is_some_and(|it| tree.is_negation(it))
    };
    let negated = clause.negated || subject.into_iter().chain(direct).any(is_denied);
    let particle = tree
        .all(word, "compound")
        .find(|&it| tree.has_subtype(it, ":prt"));
    for subject in subjects {
        let row = |(object, preposition): (Option<usize>, String)| Triple {
            subject,
            verb,
            particle,
            object,
            preposition,
            negated,
        };
        triples.extend(objects.iter().cloned().map(row));
    }
}

/// The words that stand before `word` as its preposition, or `word` if it is one that was left behind.
fn preposition(tree: &Tree, word: usize) -> Option<String> {
    let cases = tree
        .all(word, "case")
        .filter(|&it| it < word || tree.tag(it) == "ADP");
    let words =
        cases.chain((tree.tag(word) == "ADP" && tree.relation(word) == "obl").then_some(word));
    let whole = words.flat_map(|it| [it].into_iter().chain(tree.all(it, "fixed")));
    let text = Vec::from_iter(whole.take(5).map(|it| tree.sentence.word(it))).join(" ");
    (!text.is_empty()).then(|| text.to_lowercase())
}
