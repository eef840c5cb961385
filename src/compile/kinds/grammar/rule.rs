//! Applying one rule to the cascade, with leftmost-longest matching and no backtracking.
//!
//! A scanner that knew at each token which positions of the pattern can still lead to a match would
//! never have to back up: it starts a match as soon as it can, and goes on as long as it can. That
//! knowledge is the state of an automaton that reads from the right (Schützenberger's bimachine). The
//! scanner here guesses that state and checks the guess at the next token.

use hashbrown::HashMap;

use super::automaton::{Automaton, Letter, Place, too_large};
use super::pattern::{Ends, Glushkov, Positions};
use super::syntax::{Action, Rule};
use crate::error::Result;
use crate::numbering::Numbering;

/// The most states of the automaton that reads from the right.
const OUTLOOKS: usize = 20_000;

/// A token as a rule sees it: the class of its tag or earlier chunk, and its place in this stage.
type Unit = (u32, Place);

/// A state of the cascade with the rule applied.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Scan {
    state: u32,
    /// The positions that matched the last unit, by number.
    matched: u32,
    /// Whether that unit ended up in a chunk.
    inside: bool,
    /// The guess, by number: the positions at which the next unit can carry a match on to its end.
    outlook: u32,
    /// Whether it is too late for a rule with `^` to start a match.
    late: bool,
}

struct Matcher {
    action: Action,
    /// The outlook after the last unit: the empty one, or one of its own for a rule with `$`.
    end: u32,
    glushkov: Glushkov,
    /// The ends and the positions of the left context, the body and the right context.
    parts: [(Ends, Positions); 3],
    whole: Ends,
}

/// The cascade with `rule` after it. `classes` says which atoms each class matches, and
/// `label_classes` gives the class of each chunk label.
pub(super) fn apply(
    rule: &Rule,
    cascade: &Automaton,
    classes: &[Vec<bool>],
    label_classes: &[u32],
) -> Result<Automaton> {
    let matcher = Matcher::new(rule);
    let atoms = &matcher.glushkov.atoms;
    // Classes that this rule treats alike are merged again.
    let mut kinds = Numbering::<Positions>::default();
    let kind_of: Vec<u32> = classes
        .iter()
        .map(|class| kinds.add((0..atoms.len()).filter(|&at| class[atoms[at]]).collect()))
        .collect();
    let (outlooks, guesses) = matcher.outlooks(&kinds.items)?;
    let mut matched = Numbering::from_iter([Positions::default()]);
    let starts = (0..outlooks as u32)
        .map(|outlook| Scan {
            state: 0,
            matched: 0,
            inside: false,
            outlook,
            late: false,
        })
        .collect();
    Automaton::determinize(starts, |scan: &Scan, arcs| {
        let state = &cascade.states[scan.state as usize];
        // By kind and place, since many letters are alike to this rule.
        let mut scanned = vec![None; 3 * kinds.len()];
        for &(letter, next) in &state.arcs {
            let class = match letter.outer.place {
                Place::Outside => letter.class,
                Place::Begins => label_classes[letter.outer.label as usize],
                // The rest of an earlier chunk goes wherever its first token went.
                Place::Continues => {
                    let place = if scan.inside {
                        Place::Continues
                    } else {
                        Place::Outside
                    };
                    arcs.push((
                        Letter { place, ..letter },
                        Scan {
                            state: next,
                            ..*scan
                        },
                    ));
                    continue;
                }
            };
            let kind = kind_of[class as usize];
            let known = &mut scanned[3 * kind as usize + letter.place as usize];
            let scan_unit = |&(outlook, live): &(u32, Positions)| {
                let before = matched.items[scan.matched as usize];
                let (now, place) =
                    matcher.step(before, scan, letter.place, kinds.items[kind as usize], live);
                (matched.add(now), place, outlook)
            };
            let guessed = || {
                guesses
                    .get(&(scan.outlook, (kind, letter.place)))
                    .into_iter()
                    .flatten()
            };
            for &(matched, place, outlook) in
                &*known.get_or_insert_with(|| Vec::from_iter(guessed().map(scan_unit)))
            {
                let scan = Scan {
                    state: next,
                    matched,
                    inside: place != Place::Outside,
                    outlook,
                    late: rule.anchors.0,
                };
                arcs.push((Letter { place, ..letter }, scan));
            }
        }
        state.accepts && scan.outlook == matcher.end
    })
}

/// For an outlook and the unit that it was about: each outlook that can come next, with the positions
/// at which the unit then lies on some match.
type Guesses = HashMap<(u32, Unit), Vec<(u32, Positions)>>;

impl Matcher {
    fn new(rule: &Rule) -> Matcher {
        let mut glushkov = Glushkov::default();
        let parts = rule.parts.each_ref().map(|pattern| {
            let first = glushkov.atoms.len();
            (
                glushkov.add(pattern),
                (first..glushkov.atoms.len()).collect(),
            )
        });
        // The two sides of a merge lie in different chunks, so they are matched apart.
        let joined = if rule.action == Action::Merge {
            &parts[2..]
        } else {
            &parts[..]
        };
        let whole = joined
            .iter()
            .fold(Ends::EMPTY, |before, part| glushkov.join(before, part.0));
        Matcher {
            action: rule.action,
            end: rule.anchors.1.into(),
            glushkov,
            parts,
            whole,
        }
    }

    /// Whether a match can hold a unit in this place, and whether it can hold the one before too.
    fn reaches(&self, place: Place) -> (bool, bool) {
        match self.action {
            Action::Chunk => (place == Place::Outside, place == Place::Outside),
            _ => (place != Place::Outside, place == Place::Continues),
        }
    }

    /// Runs the automaton from the right to its end. Outlook 0 is the empty one.
    fn outlooks(&self, kinds: &[Positions]) -> Result<(usize, Guesses)> {
        let mut outlooks = Numbering::from_iter([Positions::default()]);
        let mut guesses = Guesses::new();
        let mut next = 0;
        // No pattern has this position.
        outlooks.add(Positions::from_iter(
            (self.end > 0).then_some(crate::limits::RULE_PATTERNS),
        ));
        while let Some(&outlook) = outlooks.items.get(next as usize) {
            let follows = self.glushkov.follows.iter().enumerate();
            let last = if self.end == 0 || next == self.end {
                self.whole.last
            } else {
                Positions::default()
            };
            let viable = last
                | follows
                    .filter(|(_, follows)| !(**follows & outlook).is_empty())
                    .map(|(at, _)| at)
                    .collect();
            for (kind, &matching) in (0..).zip(kinds) {
                for place in [Place::Outside, Place::Begins, Place::Continues] {
                    let (holds, continues) = self.reaches(place);
                    let live = if holds {
                        viable & matching
                    } else {
                        Positions::default()
                    };
                    let before = if continues { outlooks.add(live) } else { 0 };
                    guesses
                        .entry((before, (kind, place)))
                        .or_default()
                        .push((next, live));
                }
            }
            if outlooks.len() > OUTLOOKS || next as usize * kinds.len() > 20 * OUTLOOKS {
                return Err(too_large());
            }
            next += 1;
        }
        Ok((outlooks.len(), guesses))
    }

    /// Scans one unit, which matches the positions `matching` and lies on a match at those in `live`.
    /// Returns the positions that take it, and its new place.
    fn step(
        &self,
        before: Positions,
        &Scan { inside, late, .. }: &Scan,
        place: Place,
        matching: Positions,
        live: Positions,
    ) -> (Positions, Place) {
        let [(left_ends, left), (_, body), (_, right)] = self.parts;
        let (holds, continues) = self.reaches(place);
        let after = if continues {
            self.glushkov.after(before)
        } else {
            Positions::default()
        };
        let going = after & live;
        let starting = if late {
            Positions::default()
        } else {
            self.whole.first & live
        };
        let can_start = self.whole.nullable || !starting.is_empty();
        let taking = if going.is_empty() { starting } else { going };
        match self.action {
            _ if !holds => (Positions::default(), place),
            Action::Chunk => {
                // The longest left context wins, then the longest body.
                let now = [left, body, right]
                    .map(|part| taking & part)
                    .into_iter()
                    .find(|now| !now.is_empty())
                    .unwrap_or_default();
                let place = match (
                    !(now & body).is_empty(),
                    !going.is_empty() && !(before & body).is_empty(),
                ) {
                    (false, _) => Place::Outside,
                    (true, false) => Place::Begins,
                    (true, true) => Place::Continues,
                };
                (now, place)
            }
            Action::Strip if !taking.is_empty() => (taking, Place::Outside),
            Action::Strip => (taking, if inside { place } else { Place::Begins }),
            Action::Split if !(going & left).is_empty() => (going & left, place),
            Action::Split => {
                let cut = !before.is_empty() || ((starting & left).is_empty() && can_start);
                (starting & left, if cut { Place::Begins } else { place })
            }
            Action::Merge => {
                let joins = inside
                    && can_start
                    && (left_ends.nullable || !(before & left_ends.last).is_empty());
                (
                    (after | left_ends.first) & matching,
                    if joins { Place::Continues } else { place },
                )
            }
        }
    }
}
