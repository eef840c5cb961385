//! The one rule for choosing among paths of equal cost, which every search follows.
//!
//! A path takes a [`Slot`] at each token, and slots are ordered. The last token takes the first slot at
//! which a cheapest path ends. Going back from there, each token [`choose`]s among the slots that
//! lead on at no extra cost.

use std::hint::select_unpredictable;

use super::Mark;
use crate::wfst::StateId;

/// The effect of a move: which of the token's candidates it reads, what it writes and where it leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Slot {
    pub candidate: u32,
    pub mark: Mark,
    pub state: StateId,
}

/// The slot to take: the first of the `cheapest` to reach if that `leads` on, and else the first of `all` that
/// does. The cheapest is nearly always the right one, so trying it first also makes the way back quick.
#[inline(always)]
pub(super) fn choose<T: Copy>(
    cheapest: T,
    all: impl DoubleEndedIterator<Item = T>,
    mut leads: impl FnMut(T) -> bool,
) -> Option<T> {
    if leads(cheapest) {
        return Some(cheapest);
    }
    let (first, is_found) = all.rfold((cheapest, false), |(first, is_found), slot| {
        let leads = leads(slot);
        (select_unpredictable(leads, slot, first), is_found | leads)
    });
    is_found.then_some(first)
}
