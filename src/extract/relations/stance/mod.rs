//! Whether the writer states that a verb's event happens, and on which words that depends.
//!
//! A clause takes its stance from the one above it, by its relation to that, and then from its own modals and adverbs. The
//! classes of verbs such as `manage`, `fail` and `refuse` are Karttunen's ("Implicative Verbs").

mod inherited;
mod own;

use std::collections::BTreeSet;

use crate::extract::tree::Tree;
use inherited::{of_adverbial, of_complement, of_conjunct, of_infinitive, of_modifier};
pub(super) use own::denies_its_verb;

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
        let subject = subject.filter(|&subject| tree.relation(subject) != "csubj");
        let subject = subject.into_iter().flat_map(|subject| tree.phrase(subject));
        let mut verbs = BTreeSet::from_iter(self.leading.iter().copied());
        verbs.extend(tree.one(word, "cop").into_iter().chain([word]));
        subject.take(MOST_WORDS / 2).chain(verbs).collect()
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
    own::add(tree, word, &mut claim);
    claim.leading.sort_unstable();
    claim.leading.dedup();
    claim
        .leading
        .drain(..claim.leading.len().saturating_sub(MOST_WORDS));
    claim
}
