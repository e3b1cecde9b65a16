//! Leo's items (transitive items), which keep right recursion linear.
//!
//! Under `A -> a • A`, completing the last `A` would complete one item for each word before it. So where the
//! pair that an active item would make has a sole use, and that is to complete one earlier active item (a
//! *deterministic reduction path*), it goes straight to the target of the earlier one. The items between are
//! *skipped*. Each Leo item is recorded, so that a forest can put them back.

use smallvec::SmallVec;

use super::active::{ActiveItem, ActiveSets};
use super::pass::Pass;
use crate::grammar::{Slot, Slots, Traits};
use crate::intersect::input::Position;
use crate::support::Groups;

/// The steps that lead from a pair to the awaited symbol that it finishes.
pub(crate) type Trail = SmallVec<[u32; 4]>;

/// What an active item becomes on completion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Target {
    pub origin: Position,
    pub pair: Slot,
}

#[derive(Clone, Debug)]
pub(crate) struct LeoItem {
    /// What the active item awaits.
    pub symbol: Slot,
    /// Its own target.
    pub skipped: Target,
    pub trail: Trail,
    /// The topmost item of the path, which it goes to instead.
    pub top: Target,
}

/// By the position at which they are active.
pub(crate) type LeoItems = Groups<LeoItem>;

/// Rewrites an active item to go to the top of its deterministic reduction path, if it has one among right-recursive
/// slots. Returns what is skipped. `root` gives the slot that the root uses at an origin.
#[inline]
pub(crate) fn redirect<P: Pass>(
    slots: &Slots,
    pass: &P,
    past: &(impl ActiveSets<P::Value> + ?Sized),
    root: impl FnOnce(Position) -> Option<Slot>,
    symbol: Slot,
    active: &mut ActiveItem<P::Value>,
) -> Option<LeoItem> {
    if !slots.traits(active.pair).has(Traits::RIGHT_RECURSIVE) {
        return None;
    }
    let at_origin = past.at(active.origin);
    let predicted = at_origin.predicted;
    let root = root(active.origin);
    let mut slot = active.pair;
    let mut trail = Trail::new();
    // Climbs from the pair, for as long as each slot has one use and no more.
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
        let mut awaiting = at_origin.awaiting(slot);
        match (steps.next(), steps.next(), awaiting.next(), awaiting.next()) {
            // Its one use is a step.
            (Some((step, to)), None, None, _) => {
                trail.push(step as u32);
                slot = to;
            }
            // Its one use is to complete an active item, which has been redirected already if it could be.
            (None, _, Some(above), None) => break above,
            _ => return None,
        }
    };
    let value = trail.iter().fold(active.value.clone(), |value, &step| pass.step(step as usize, &value));
    let skipped = Target { origin: active.origin, pair: active.pair };
    let top = Target { origin: above.origin, pair: above.pair };
    *active = ActiveItem { origin: top.origin, pair: top.pair, value: P::leo_item(&above.value, &value) };
    Some(LeoItem { symbol, skipped, trail, top })
}
