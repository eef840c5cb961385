//! What a sentence must have if a pattern is to match in it.

use super::atom::{Atom, Property};
use super::pattern::Pattern;
use crate::text::{Counts, listed};

/// Every match has one of these.
#[derive(Default)]
pub(crate) struct Clues {
    /// Spellings or lemmas, in lower case.
    pub words: Vec<String>,
    /// The files of lists.
    pub lists: Vec<String>,
}

impl Clues {
    /// The rarest clues of `pattern`, if it cannot match without some word.
    pub(super) fn of(pattern: &Pattern, atoms: &[Atom], counts: &Counts) -> Option<Clues> {
        let of = |pattern| Clues::of(pattern, atoms, counts);
        // A list counts as rare, since its terms are not at hand.
        let uses = |clues: &Clues| clues.words.iter().map(|word| counts.of(word)).sum::<u64>();
        match pattern {
            Pattern::Atom(atom) => {
                let conditions = atoms[*atom].conditions.iter();
                conditions.filter_map(Clues::of_condition).min_by_key(uses)
            }
            Pattern::Sequence(items) => items.iter().filter_map(of).min_by_key(uses),
            Pattern::Choice(items) => items.iter().try_fold(Clues::default(), |mut all, item| {
                let clues = of(item)?;
                all.words.extend(clues.words);
                all.lists.extend(clues.lists);
                Some(all)
            }),
            Pattern::Repeat(_, 0, _) => None,
            Pattern::Repeat(item, ..) | Pattern::Part(item, _) => of(item),
        }
    }

    fn of_condition((property, values): &(Property, Vec<String>)) -> Option<Clues> {
        let mut clues = Clues::default();
        match *property {
            Property::Word | Property::LEMMA => {
                clues
                    .words
                    .extend(values.iter().map(|word| listed(word).into_owned()));
            }
            Property::List => clues.lists.clone_from(values),
            _ => return None,
        }
        Some(clues)
    }
}
