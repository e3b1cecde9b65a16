//! The rational operations, and others that copy automata and join them by ε-arcs.
//!
//! Each takes linear time, and keeps paths
//! one to one, so it is right in every semiring.

use std::convert::identity;

use super::derived::{DerivedAutomaton, Ends};
use crate::automaton::{Link, Wfsa};
use crate::error::Error;
use crate::semiring::Weight;

impl Wfsa {
    /// The same paths, without the states and arcs that lie on none. The time is linear.
    #[must_use]
    #[cfg_attr(on_demand, inline)]
    pub fn trim(&self) -> Self {
        let mut derived = DerivedAutomaton::new(self.limits());
        let ends = derived.copy(self.machine(), Some(&self.machine().useful(|_| true)), identity);
        derived.keep(ends);
        derived.freeze()
    }

    /// Each path backwards, with its weight. The time is linear.
    #[must_use]
    #[cfg_attr(on_demand, inline)]
    pub fn reverse(&self) -> Self {
        let mut derived = DerivedAutomaton::new(self.limits());
        let ends = derived.copy(self.machine(), None, |link| Link { source: link.target, target: link.source, ..link });
        derived.keep(Ends { starts: ends.finals, finals: ends.starts });
        derived.freeze()
    }

    /// The transducer that reads what this one writes, and writes what it reads. The time is linear.
    #[must_use]
    #[cfg_attr(on_demand, inline)]
    pub fn invert(&self) -> Self {
        let mut derived = DerivedAutomaton::new(self.limits());
        let ends = derived.copy(self.machine(), None, |link| Link { input: link.output, output: link.input, ..link });
        derived.keep(ends);
        derived.freeze()
    }

    /// The paths of both, so that a string's two values add. The time is linear.
    ///
    /// # Errors
    /// [`Limit`](crate::ErrorKind::Limit) if the result is too large.
    #[cfg_attr(on_demand, inline)]
    pub fn union(&self, other: &Self) -> Result<Self, Error> {
        let mut derived = DerivedAutomaton::new(self.limits());
        for automaton in [self, other] {
            let ends = derived.copy(automaton.machine(), None, identity);
            derived.keep(ends);
        }
        derived.finish()
    }

    /// Each path of this automaton followed by each of `other`, once. The time is linear.
    ///
    /// # Errors
    /// [`Limit`](crate::ErrorKind::Limit) if the result is too large.
    #[cfg_attr(on_demand, inline)]
    pub fn concat(&self, other: &Self) -> Result<Self, Error> {
        let mut derived = DerivedAutomaton::new(self.limits());
        let [first, second] = [self, other].map(|automaton| derived.copy(automaton.machine(), None, identity));
        let joint = derived.state("joint");
        for (state, weight) in first.finals {
            derived.epsilon(state, joint, weight);
        }
        for (state, weight) in second.starts {
            derived.epsilon(joint, state, weight);
        }
        derived.keep(Ends { starts: first.starts, finals: second.finals });
        derived.finish()
    }

    /// Each sequence of paths, once; the empty sequence weighs 1. The time is linear.
    ///
    /// If this automaton accepts ε, each string of the result has infinitely many paths.
    ///
    /// # Errors
    /// [`Limit`](crate::ErrorKind::Limit) if the result is too large.
    #[cfg_attr(on_demand, inline)]
    pub fn star(&self) -> Result<Self, Error> {
        let mut derived = DerivedAutomaton::new(self.limits());
        let ends = derived.copy(self.machine(), None, identity);
        let joint = derived.state("joint");
        for (state, weight) in ends.starts {
            derived.epsilon(joint, state, weight);
        }
        for (state, weight) in ends.finals {
            derived.epsilon(state, joint, weight);
        }
        derived.keep(Ends { starts: vec![(joint, Weight::ONE)], finals: vec![(joint, Weight::ONE)] });
        derived.finish()
    }

    /// For each final state, this automaton with no other state final. Their union has the same
    /// paths, and each is deterministic if this one is. Each is copied when it is asked for.
    pub fn split_by_final(&self) -> impl Iterator<Item = Self> {
        (0..self.machine().finals().count()).map(|number| {
            let mut derived = DerivedAutomaton::new(self.limits());
            let ends = derived.copy(self.machine(), None, identity);
            derived.keep(Ends { finals: vec![ends.finals[number]], ..ends });
            derived.freeze()
        })
    }
}
