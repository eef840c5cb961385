//! The rules that find each verb's subjects and objects. They are over universal relations, and the few words that they
//! need are in `grammars/english.words` and its like.

use super::stance::{self, Claim};
use crate::extract::tree::Tree;
use crate::layers::Layer;

/// One row. Its subject and object are the heads of their phrases.
pub(super) struct Triple {
    pub subject: Option<usize>,
    pub verb: usize,
    pub particle: Option<usize>,
    pub object: Option<usize>,
    pub preposition: String,
    pub negated: bool,
    /// The word whose clause it is of, which is `verb` unless that is a copula.
    pub predicate: usize,
    /// Whether the row turns a passive round.
    pub is_turned: bool,
    /// The `or` that makes its subject or its object only one of several choices.
    pub choice: Option<usize>,
}

/// What a predicate hands down to the verbs under it.
#[derive(Clone, Default)]
struct Clause {
    /// As the sentence has it, so in a passive it is what is acted on.
    subject: Option<usize>,
    object: Option<usize>,
    agent: Option<usize>,
    is_passive: bool,
    /// In a relative clause, the noun that it is about.
    noun: Option<usize>,
}

/// The rows of a sentence, and the claim of each of its words.
pub(super) fn triples(tree: &Tree) -> (Vec<Triple>, Vec<Claim>) {
    let mut clauses = vec![Clause::default(); tree.order.len()];
    let mut claims = vec![Claim::default(); tree.order.len()];
    let mut triples = Vec::new();
    for &word in &tree.order {
        let is_modifier = matches!(
            tree.relation(word),
            "aux" | "cop" | "amod" | "compound" | "case" | "mark" | "fixed" | "flat"
        );
        let verb = (matches!(tree.tag(word), "VERB" | "AUX") && !is_modifier)
            .then_some(word)
            .or(tree.one(word, "cop"));
        // Any predicate has a subject to hand down, as `able` has in `she is able to swim`.
        if verb.is_some()
            || matches!(tree.relation(word), "xcomp" | "conj")
            || tree.one(word, "nsubj").is_some()
        {
            clauses[word] = clause(tree, word, &clauses);
            let above = tree
                .head(word)
                .map(|head| (head, &claims[head], clauses[head].subject));
            claims[word] = stance::claim(
                tree,
                word,
                above,
                above.is_some_and(|above| above.2 == clauses[word].subject),
            );
        } else if let Some(head) = tree
            .head(word)
            .filter(|_| tree.dependents(word).next().is_some())
        {
            claims[word] = claims[head].frame();
        }
        if let Some(verb) = verb.filter(|_| !is_only_helper(tree, word, &clauses[word])) {
            add_rows(
                tree,
                word,
                verb,
                &clauses[word],
                claims[word].negated,
                &mut triples,
            );
        }
    }
    triples.sort_by_key(|triple| triple.verb);
    (triples, claims)
}

/// Whether `word` says nothing without the verb under it, as in `it is known to work`, `shall be obliged to pay` and French `il doit payer`.
fn is_only_helper(tree: &Tree, word: usize, clause: &Clause) -> bool {
    let is_modal = || clause.object.is_none() && (tree.is("modal", word) || tree.is("duty", word));
    let is_stipulated = || {
        let binds = tree.is("oblige", word) || tree.is("allow", word);
        binds && clause.agent.is_none() && tree.listed_one(word, "aux", "stipulates").is_some()
    };
    tree.one(word, "xcomp").is_some()
        && ((clause.is_passive && (tree.is("hearsay", word) || is_stipulated())) || is_modal())
}

/// Whether the words of `word` itself make it a passive.
fn is_passive(tree: &Tree, word: usize) -> bool {
    let is_participle =
        || tree.tag(word) == "VERB" && tree.words.has("participle", tree.sentence.tag(word));
    tree.dependents(word).any(|it| match tree.relation(it) {
        // The parser may take the `be` of a passive for a copula.
        "cop" => is_participle(),
        "aux" if tree.is("passive-ending", it) => true,
        _ => tree.has_subtype(it, ":pass"),
    })
}

/// The clause of `word`, given those of the words above it.
fn clause(tree: &Tree, word: usize, clauses: &[Clause]) -> Clause {
    let subjects = || tree.all(word, "nsubj").chain(tree.all(word, "csubj"));
    let inner = || subjects().filter(|&it| !tree.has_subtype(it, ":outer"));
    // Of two subjects, the first is mostly a heading that runs into its paragraph.
    let nearest = inner().filter(|&it| it < word).last();

    let mut clause = Clause {
        subject: nearest
            .or_else(|| inner().next())
            .or_else(|| subjects().next()),
        object: tree.one(word, "obj"),
        agent: tree
            .all(word, "obl")
            .find(|&it| tree.has_subtype(it, ":agent") && !is_time(tree, it)),
        is_passive: is_passive(tree, word),
        noun: None,
    };
    if let Some(head) = tree.head(word) {
        inherit(tree, word, head, &clauses[head], &mut clause);
    }
    clause.is_passive |= clause.agent.is_some();
    let is_agent = |&it: &usize| {
        preposition(tree, it).is_some_and(|words| tree.words.has("agent", &words))
            && !is_time(tree, it)
    };
    if clause.is_passive && clause.agent.is_none() {
        clause.agent = tree.all(word, "obl").find(is_agent);
    }
    clause
}

/// Whether `word` is a year or in a date, and so no agent in `was finished by 1969`.
fn is_time(tree: &Tree, word: usize) -> bool {
    let is_year = tree
        .sentence
        .word(word)
        .parse::<u16>()
        .is_ok_and(|number| number >= 1000);
    let entities = tree.sentence.layers.spans(Layer::Entities);
    let entity = entities.get(entities.partition_point(|it| it.tokens.range().end <= word));
    is_year
        || entity.is_some_and(|it| {
            it.tokens.range().contains(&word)
                && matches!(tree.sentence.str(it.label), "DATE" | "TIME")
        })
}

/// Fills in what `clause`, which is that of `word`, leaves to the one `above` it.
fn inherit(tree: &Tree, word: usize, head: usize, above: &Clause, clause: &mut Clause) {
    let has_helper = tree.one(word, "aux").or(tree.one(word, "cop")).is_some();
    let has_mark = tree.one(word, "mark").is_some();
    // A past tense with no subject, as in `Asked about it, Holt left`, is a participle too.
    let is_past = tree.words.has("participle", tree.sentence.tag(word))
        || (tree.has_feature(word, "VerbForm=Part") && !tree.has_feature(word, "Tense=Pres"))
        || (tree.sentence.tag(word) == "VBD" && tree.relation(word) == "advcl" && !has_mark);
    let is_participle = is_past && !has_helper && clause.object.is_none();
    match (tree.relation(word), clause.subject) {
        // In `a plan to build`, it is not the plan that builds.
        ("acl", None) if !tree.has_subtype(word, ":relcl") => {
            clause.subject = if has_mark {
                owner(tree, head)
            } else {
                Some(head)
            };
            clause.is_passive |= !has_mark && is_participle;
        }
        ("acl", _) => inherit_noun(tree, word, head, clause),
        ("conj", None) => inherit_from_conjunct(
            word,
            above,
            !has_helper && tree.sentence.tag(word) == tree.sentence.tag(head),
            clause,
        ),
        ("xcomp", None) => {
            // German `sich` in `er weigert sich` is no second party.
            let object = above.object.or(tree.one(head, "iobj"));
            let object = object.filter(|&it| !tree.has_feature(it, "Reflex=Yes"));
            (clause.subject, clause.noun) = (object.or(above.subject), above.noun);
            clause.is_passive |= is_participle;
        }
        ("advcl", None) => {
            clause.subject = match above.object {
                // In `kept Ann from signing`, it is Ann who does not sign.
                Some(object) if tree.is("fail", head) || tree.is("accuse", head) => Some(object),
                Some(object) if tree.listed_one(word, "mark", "of-object").is_some() => {
                    Some(object)
                }
                _ if above.is_passive
                    && has_mark
                    && !is_participle
                    && !tree.is("accuse", head)
                    && !tree.is("fail", head) =>
                {
                    above.agent
                }
                _ => above.subject,
            };
            clause.noun = above.noun;
            clause.is_passive |= is_participle;
        }
        _ => {}
    }
}

/// Whose duty or failure `noun` is, as in `Holt's refusal` and `the obligation of the tenant`.
fn owner(tree: &Tree, noun: usize) -> Option<usize> {
    let is_owner = |&it: &usize| {
        tree.has_subtype(it, ":poss") || tree.listed_one(it, "case", "owner").is_some()
    };
    let has_owner = tree.is("oblige", noun) || tree.is("fail", noun);
    tree.all(noun, "nmod").find(is_owner).filter(|_| has_owner)
}

/// A relative clause is about its `head`, which is its subject, or its object where no word stands for that: `the book I read`.
fn inherit_noun(tree: &Tree, word: usize, head: usize, clause: &mut Clause) {
    clause.noun = Some(head).filter(|_| tree.has_subtype(word, ":relcl"));
    clause.subject = clause.subject.or(clause.noun);
    let is_marker = |it: usize| {
        it < word && (tree.is_word("relative", it) || tree.is_word("relative-adverb", it))
    };
    let is_marked = tree
        .dependents(word)
        .any(|it| is_marker(it) || tree.dependents(it).any(is_marker));
    let is_stranded = tree.all(word, "obl").any(|it| tree.tag(it) == "ADP");
    let has_complement = tree
        .dependents(word)
        .any(|it| matches!(tree.relation(it), "obj" | "xcomp" | "ccomp" | "cop"));
    if !is_marked
        && !is_stranded
        && !has_complement
        && !clause.is_passive
        && clause.subject != clause.noun
    {
        clause.object = clause.noun;
    }
}

/// In `washed and dried the cups`, the first verb has the subject and the object of both. One that `is_alike` has its voice too.
fn inherit_from_conjunct(word: usize, above: &Clause, is_alike: bool, clause: &mut Clause) {
    (clause.subject, clause.noun) = (above.subject, above.noun);
    clause.is_passive |= is_alike && above.is_passive && clause.object.is_none();
    clause.object = clause
        .object
        .or(above.object.filter(|&object| object > word));
    clause.agent = clause.agent.or(above
        .agent
        .filter(|&agent| agent > word && clause.is_passive));
}

/// Adds the rows of the predicate `word`, whose `verb` is itself or its copula.
fn add_rows(
    tree: &Tree,
    word: usize,
    verb: usize,
    clause: &Clause,
    negated: bool,
    triples: &mut Vec<Triple>,
) {
    let (subject, direct) = ends(tree, word, verb, clause);
    let mut objects = objects(tree, word, verb, clause, direct);
    if direct.is_none() && subject.is_some() {
        objects.insert(0, (None, String::new()));
    }
    let is_denied = |it: usize| {
        tree.is_negation(it)
            || tree
                .dependents(it)
                .any(|own| matches!(tree.relation(own), "det" | "cc") && tree.is_negation(own))
    };
    let negated = negated || subject.into_iter().chain(direct).any(is_denied);
    let particle = tree
        .all(word, "compound")
        .find(|&it| tree.has_subtype(it, ":prt"));
    let is_turned = clause.is_passive && subject.is_some() && verb == word;
    for subject in subject.map_or(vec![None], |subject| {
        listed(tree, subject, clause)
            .into_iter()
            .map(Some)
            .collect()
    }) {
        let row = |(object, preposition)| {
            let mut ends = [subject, object]
                .into_iter()
                .flatten()
                .filter(|&it| it != word);
            Triple {
                subject,
                verb,
                particle,
                object,
                preposition,
                negated: negated || ends.clone().any(|it| is_excluded(tree, it)),
                predicate: word,
                is_turned,
                choice: ends.find_map(|it| choice(tree, it)),
            }
        };
        triples.extend(objects.iter().cloned().map(row));
    }
}

/// Whether `item` is what a list leaves out, as in `the lease, not the deed`.
fn is_excluded(tree: &Tree, item: usize) -> bool {
    let negates = |it: usize| tree.is_negation(it) && !tree.is("only", it + 1);
    tree.relation(item) == "conj"
        && tree
            .all(item, "advmod")
            .filter(|&it| it < item)
            .any(negates)
}

/// The `or` of the list that `item` is in, unless it only gives another word for one thing, as in `the seal, or gasket`.
fn choice(tree: &Tree, item: usize) -> Option<usize> {
    let first = tree
        .head(item)
        .filter(|_| tree.relation(item) == "conj")
        .unwrap_or(item);
    let items = tree.listed(first);
    let or = tree
        .listed_one(items[items.len() - 1], "cc", "or")
        .filter(|_| items.len() > 1)?;
    (or > 0 && (items.len() > 2 || tree.relation(or - 1) != "punct")).then_some(or)
}

/// The `direct` object and all the others, each with its preposition.
fn objects(
    tree: &Tree,
    word: usize,
    verb: usize,
    clause: &Clause,
    direct: Option<usize>,
) -> Vec<(Option<usize>, String)> {
    let mut objects = Vec::new();
    for (head, usual) in direct
        .map(|direct| (direct, ""))
        .into_iter()
        .chain(receiver(tree, word, clause, direct))
        .chain(obliques(tree, word, verb, clause))
    {
        // What marks a direct object, as Spanish `a` and Japanese `を` do, is no preposition.
        let is_direct = Some(head) == direct && matches!(tree.relation(head), "obj" | "nsubj");
        let shared = preposition(tree, head)
            .filter(|_| !is_direct)
            .unwrap_or_else(|| usual.to_owned());
        let own = |it: usize| {
            preposition(tree, it).filter(|_| !is_direct && it != head && Some(it) != clause.noun)
        };
        objects.extend(
            listed(tree, head, clause)
                .into_iter()
                .map(|it| (Some(it), own(it).unwrap_or_else(|| shared.clone()))),
        );
    }
    objects
}

/// The subject and the direct object, in the active voice. The object of `be` is what is said of the subject.
fn ends(tree: &Tree, word: usize, verb: usize, clause: &Clause) -> (Option<usize>, Option<usize>) {
    if verb != word {
        return (clause.subject, Some(word));
    }
    if clause.is_passive {
        return (clause.agent, clause.object.or(clause.subject));
    }
    let complement = tree
        .all(word, "xcomp")
        .find(|&it| !matches!(tree.tag(it), "VERB" | "AUX") && tree.one(it, "cop").is_none());
    (
        clause.subject,
        clause.object.or(tree.one(word, "iobj")).or(complement),
    )
}

/// A second object, as in `gave Jo tea`, with the preposition that it stands for. Only English, with Penn's tags, gets one.
fn receiver(
    tree: &Tree,
    word: usize,
    clause: &Clause,
    direct: Option<usize>,
) -> Option<(usize, &'static str)> {
    let receiver = tree
        .one(word, "iobj")
        .or(clause.subject.filter(|_| clause.is_passive))
        .filter(|&it| Some(it) != direct)?;
    Some((
        receiver,
        if tree.sentence.tag(word).starts_with("VB") {
            tree.words.only_word("receiver")
        } else {
            ""
        },
    ))
}

/// The prepositional phrases. In `afraid of mice`, the preposition is the adjective's and not the copula's.
fn obliques(
    tree: &Tree,
    word: usize,
    verb: usize,
    clause: &Clause,
) -> impl Iterator<Item = (usize, &'static str)> {
    let is_object = move |&it: &usize| {
        verb == word
            && Some(it) != clause.agent
            && (tree.tag(it) != "ADP" || clause.noun.is_some())
            && preposition(tree, it).is_some()
            && !stance::denies_its_verb(tree, it, word)
    };
    tree.all(word, "obl").filter(is_object).map(|it| (it, ""))
}

/// `word` and the others of its list. A relative pronoun gives way to its noun.
fn listed(tree: &Tree, word: usize, clause: &Clause) -> Vec<usize> {
    match clause.noun {
        Some(noun) if noun == word || tree.is_word("relative", word) || tree.tag(word) == "ADP" => {
            vec![noun]
        }
        _ => tree.listed(word),
    }
}

/// The words that stand before `word` as its preposition, or `word` if it is one that was left behind.
pub(in crate::extract) fn preposition(tree: &Tree, word: usize) -> Option<String> {
    let cases = tree
        .all(word, "case")
        .filter(|&it| it < word || tree.tag(it) == "ADP");
    let words =
        cases.chain((tree.tag(word) == "ADP" && tree.relation(word) == "obl").then_some(word));
    let whole = words.flat_map(|it| [it].into_iter().chain(tree.all(it, "fixed")));
    let text = super::joined(tree.sentence, whole.take(5));
    (!text.is_empty()).then(|| text.to_lowercase())
}
