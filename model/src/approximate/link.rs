//! The rules of a component, linked by ε-arcs: from each use of a member to its rules, and from their
//! ends back to all its uses. The size is linear.
//!
//! This forgets which use a rule was entered from. In a right-linear component that loses nothing,
//! since no word is left to read after any use; a left-linear one is the mirror image. So these need
//! no unfolding. For any other component it is the coarsest method.

use super::budget::Budget;
use super::components::Component;
use super::part::{Ends, Part};
use crate::automaton::StateId;
use crate::grammar::NonterminalId;
use crate::support::Index;

/// One part for the whole component, with the ends of each entry.
#[cfg_attr(on_demand, inline)]
pub(super) fn link(component: &Component<'_>) -> (Part, Vec<Ends>) {
    let mut bodies: Vec<(Part, Ends)> = component.members.iter().map(|&member| bodies(component, member)).collect();
    // A member that calls no member is the only one, and needs no links.
    let is_recursive = |body: &Part| body.calls().iter().any(|called| component.place(called.symbol()).is_some());
    if let Some((part, ends)) = bodies.pop_if(|(body, _)| !is_recursive(body)) {
        return (part, vec![ends]);
    }

    // The states of the bodies go side by side, each body's from its offset on.
    let mut part = Part::default();
    let mut offsets = Vec::new();
    for (body, _) in &bodies {
        offsets.push(part.states);
        part.states += body.states;
    }
    let copy = |member: usize, state: StateId| StateId::new(offsets[member] + state.index());
    let ends_of = |member: usize| {
        let (_, ends) = bodies[member];
        Ends { entry: copy(member, ends.entry), exit: copy(member, ends.exit) }
    };
    for (member, (body, _)) in bodies.iter().enumerate() {
        for arc in &body.arcs {
            let source = copy(member, arc.source);
            let target = copy(member, arc.target);
            match arc.symbol.and_then(|symbol| component.place(symbol)).map(ends_of) {
                Some(called) => {
                    part.add_arc(source, None, called.entry);
                    part.add_arc(called.exit, None, target);
                }
                None => part.add_arc(source, arc.symbol, target),
            }
        }
    }

    // The links leave a member's own exit, so each entry gets one that no arc leaves.
    let mut ends = Vec::new();
    for entry in &component.entries {
        let inner = ends_of(component.place(entry.symbol()).expect("an entry is a member"));
        let exit = part.add_state();
        part.add_arc(inner.exit, None, exit);
        ends.push(Ends { entry: inner.entry, exit });
    }
    (part, ends)
}

/// The minimal automaton of the bodies of one nonterminal's rules.
#[cfg_attr(on_demand, inline)]
fn bodies(component: &Component<'_>, head: NonterminalId) -> (Part, Ends) {
    let mut part = Part::default();
    let ends = Ends { entry: part.add_state(), exit: part.add_state() };
    for &rule in component.rules.get(head) {
        let mut state = ends.entry;
        for symbol in component.model.bodies.get(rule) {
            let next = part.add_state();
            part.add_arc(state, Some(symbol), next);
            state = next;
        }
        part.add_arc(state, None, ends.exit);
    }
    part.minimal(ends, &mut Budget::unbounded()).map_or((part, ends), |minimal| minimal.to_part())
}
