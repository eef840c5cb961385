//! The one rule for choosing among paths of equal cost, which every search follows.
//!
//! A path takes a [`Slot`] at each token, and slots are ordered. The last token takes the first slot at
//! which a cheapest path ends. Going back from there, each token takes the first slot, in the order of
//! [`preference`], that leads on at no extra cost.

use super::Mark;
use crate::wfst::StateId;

/// The effect of a move: which of the token's candidates it reads, what it writes and where it leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Slot {
    pub candidate: u32,
    pub mark: Mark,
    pub state: StateId,
}

/// The order in which to try a token's slots: the first of the `cheapest` to reach, then `all` in order.
/// The cheapest is nearly always the right one, so trying it first also makes the way back quick.
#[inline(always)]
pub(super) fn preference<T: Copy + PartialEq>(
    cheapest: T,
    all: impl Iterator<Item = T>,
) -> impl Iterator<Item = T> {
    std::iter::once(cheapest).chain(all.filter(move |&slot| slot != cheapest))
}
