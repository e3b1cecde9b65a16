//! Weighted ε-removal: each state takes over the arcs and the final weights of its ε-closure.
//!
//! It needs a semiring that can solve the cycles of ε-arcs, and takes one closure for each state that is kept.

use super::derived::DerivedAutomaton;
use super::{Closure, Sums};
use crate::automaton::{Link, StateId, Wfsa};
use crate::error::Error;
use crate::semiring::{ToWeight, WeightValues, add_to, product};
use crate::support::{Bits, Index};

impl Wfsa {
    /// An automaton with no arc that neither reads nor writes, in which each string has the same
    /// value in `S`. Paths are merged, so their number is not kept; see [`ToWeight`].
    ///
    /// The result is trimmed. It can have as many arcs as the states times the arcs of this one.
    ///
    /// # Errors
    /// [`Diverges`](crate::ErrorKind::Diverges) if some string has no value, and
    /// [`Limit`](crate::ErrorKind::Limit) if the result is too large.
    pub fn remove_epsilon_arcs<S: ToWeight>(&self) -> Result<Self, Error> {
        let trimmed = self.trim();
        let machine = trimmed.machine();
        let mut derived = DerivedAutomaton::new(self.limits());
        let [arcs, starts, finals] =
            [&machine.arc_weights, &machine.start_weights, &machine.final_weights].map(|weights| weights.values::<S>());
        let is_silent = |link: Link| link.input.is_none() && link.output.is_none();
        let silent = machine.present().filter(|&(_, link)| is_silent(link));
        let silent = silent.map(|(arc, link)| (link.source, link.target, arcs[arc.index()].clone()));
        let closure = Closure::new(machine.states.len(), silent);

        // A state that only ε-arcs enter is reached no more.
        let targets = machine.present().filter(|&(_, link)| !is_silent(link)).map(|(_, link)| link.target);
        let kept: Vec<StateId> = Bits::of(machine.states.len(), targets.chain(machine.starts())).iter().collect();
        let mut copies = vec![StateId::default(); machine.states.len()];
        for &state in &kept {
            copies[state.index()] = derived.state(machine.states.get(state));
        }
        for origin in kept {
            let mut sums = Sums::new();
            let mut ending = S::zero();
            for (state, before) in closure.from(origin, self.limits(), |state| machine.states.get(state).to_owned())? {
                add_to(&mut ending, product(&before, &finals[state.index()]));
                for (arc, link) in machine.leaving(state).filter(|&(_, link)| !is_silent(link)) {
                    sums.add((link.target, link.input, link.output), product(&before, &arcs[arc.index()]));
                }
                // Merged arcs leave no trace in the result, so they are counted here.
                derived.spend(if state == origin { 0 } else { machine.outgoing.range(state).len() })?;
            }
            let source = copies[origin.index()];
            for ((target, input, output), sum) in sums.finish() {
                let [input, output] = [input, output].map(|word| derived.word_of(machine, word));
                derived.arc(Link { source, target: copies[target.index()], input, output }, sum.to_weight()?);
            }
            derived.starts([(source, starts[origin.index()].to_weight()?)]);
            derived.finals([(source, ending.to_weight()?)]);
        }
        derived.finish()
    }
}
