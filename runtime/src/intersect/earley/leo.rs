//! Leo's memo, which keeps right recursion linear.
//!
//! If the pair that a wait would make has a sole use, and that is to finish one earlier wait, then
//! the wait goes straight to the target of the earlier one. The items between are *skipped*. Each
//! such shortcut is recorded, so that a forest can put them back.

use smallvec::SmallVec;

use super::active::{ActiveItem, EarleySets};
use super::pass::Pass;
use crate::grammar::{Slot, Slots, Traits};
use crate::intersect::input::Position;
use crate::support::Groups;

/// The steps that lead from a pair to the awaited symbol that it finishes.
pub(crate) type Trail = SmallVec<[u32; 4]>;

#[derive(Clone, Debug)]
pub(crate) struct Shortcut {
    /// What the wait is for.
    pub symbol: Slot,
    /// The origin and the pair of the wait's own target.
    pub skipped: (Position, Slot),
    pub trail: Trail,
    /// The origin and the pair that it goes to instead.
    pub top: (Position, Slot),
}

/// By the position at which they wait.
pub(crate) type Shortcuts = Groups<Shortcut>;

/// Redirects a wait, if its target has a sole use. `root` gives the slot that the root uses at an origin.
#[inline]
pub(crate) fn shorten<P: Pass>(
    slots: &Slots,
    pass: &P,
    past: &(impl EarleySets<P::Value> + ?Sized),
    root: impl FnOnce(Position) -> Option<Slot>,
    symbol: Slot,
    wait: &mut ActiveItem<P::Value>,
) -> Option<Shortcut> {
    slots.traits(wait.pair).has(Traits::RIGHT_RECURSIVE).then_some(())?;
    let (predicted, root) = (past.predicted(wait.origin), root(wait.origin));
    let (mut slot, mut trail) = (wait.pair, Trail::new());
    let above = loop {
        let traits = slots.traits(slot);
        if !traits.has(Traits::RIGHT_RECURSIVE)
            || traits.has(Traits::IN_UNIT_CYCLE)
            || Some(slot) == root
            || !pass.can_leave(slot)
            || slots.extensions.get(slot).any(|(_, pair)| slots.is_predicted(pair, predicted))
        {
            return None;
        }
        let steps = slots.steps.range(slot).zip(slots.steps.get(slot));
        let mut steps = steps.filter(|&(_, to)| slots.is_predicted(to, predicted));
        match (steps.next(), steps.next(), past.get(wait.origin, slot)) {
            (Some((step, to)), None, []) => {
                trail.push(step as u32);
                slot = to;
            }
            (None, _, [above]) => break above,
            _ => return None,
        }
    };
    let value = trail.iter().fold(wait.value.clone(), |value, &step| pass.step(step as usize, &value));
    let shortcut = Shortcut { symbol, skipped: (wait.origin, wait.pair), trail, top: (above.origin, above.pair) };
    *wait = ActiveItem { origin: above.origin, pair: above.pair, value: P::shortcut(&above.value, &value) };
    Some(shortcut)
}
