//! The rules of a component, linked by ε-arcs: from each use of a member to its rules, and from their
//! ends back to all its uses. The size is linear.
//!
//! This forgets which use a rule was entered from. In a right-linear component that loses nothing,
//! since no word is left to read after any use; a left-linear one is the mirror image. So these need
//! no unfolding. For any other component it is the coarsest method.

use super::budget::Budget;
use super::components::Component;
use super::part::{Ends, Part};
use crate::grammar::NonterminalId;

/// One part for the whole component, with the ends of each entry.
pub(super) fn link(component: &Component<'_>) -> (Part, Vec<Ends>) {
    let mut bodies: Vec<(Part, Ends)> = component.members.iter().map(|&member| bodies(component, member)).collect();
    let is_recursive = |body: &Part| body.calls().iter().any(|call| component.place(call.0.symbol()).is_some());
    if let Some((part, ends)) = bodies.pop_if(|(body, _)| !is_recursive(body)) {
        return (part, vec![ends]);
    }

    let mut part = Part::default();
    let copies: Vec<_> = bodies.iter().map(|(body, _)| part.add_states(body.states)).collect();
    let ends_of = |place: usize| [bodies[place].1.entry, bodies[place].1.exit].map(copies[place]);
    for ((body, _), copy) in bodies.iter().zip(&copies) {
        for &(source, symbol, target) in &body.arcs {
            match symbol.and_then(|symbol| component.place(symbol)).map(ends_of) {
                Some([entry, exit]) => part.arcs.extend([(copy(source), None, entry), (exit, None, copy(target))]),
                None => part.arcs.push((copy(source), symbol, copy(target))),
            }
        }
    }
    let places = component.entries.iter().filter_map(|entry| component.place(entry.symbol()));
    let ends = places.map(ends_of).map(|[entry, inner]| {
        let exit = part.add_state();
        part.arcs.push((inner, None, exit));
        Ends { entry, exit }
    });
    let ends = ends.collect();
    (part, ends)
}

/// The minimal automaton of the bodies of one nonterminal's rules.
fn bodies(component: &Component<'_>, head: NonterminalId) -> (Part, Ends) {
    let mut part = Part::default();
    let ends = Ends { entry: part.add_state(), exit: part.add_state() };
    for &rule in component.rules.get(head) {
        let mut state = ends.entry;
        for symbol in component.model.bodies.get(rule) {
            let source = std::mem::replace(&mut state, part.add_state());
            part.arcs.push((source, Some(symbol), state));
        }
        part.arcs.push((state, None, ends.exit));
    }
    part.minimal(ends, &mut Budget::unbounded()).map_or((part, ends), |minimal| minimal.to_part())
}
