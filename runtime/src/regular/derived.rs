//! An automaton that is computed from others. It may accept nothing, so the builder's checks do not apply.

use semigram_model::automaton::WfsaBuilder;

use crate::automaton::{Link, Machine, StateId, Wfsa, WordId};
use crate::error::{Error, Limit, Limits};
use crate::semiring::Weight;
use crate::support::{Bits, Index};

pub(crate) struct DerivedAutomaton {
    builder: WfsaBuilder,
    /// Work that left no state or arc, but counts against the limit as they do.
    spent: usize,
}

/// The start and final states of an automaton that was copied, with their weights.
pub(crate) struct Ends {
    pub starts: Vec<(StateId, Weight)>,
    pub finals: Vec<(StateId, Weight)>,
}

impl DerivedAutomaton {
    #[cfg_attr(on_demand, inline)]
    pub fn new(limits: &Limits) -> Self {
        let mut builder = WfsaBuilder::default();
        builder.limits(*limits);
        Self { builder, spent: 0 }
    }

    #[cfg_attr(on_demand, inline)]
    pub fn state(&mut self, name: &str) -> StateId {
        self.builder.fresh_state(name)
    }

    #[cfg_attr(on_demand, inline)]
    pub fn word(&mut self, word: &str) -> WordId {
        self.builder.words.intern(word)
    }

    #[cfg_attr(on_demand, inline)]
    pub fn word_of(&mut self, machine: &Machine, word: Option<WordId>) -> Option<WordId> {
        Some(self.word(machine.words.get(word?)))
    }

    pub fn arc(&mut self, link: Link, weight: Weight) {
        self.builder.add_arc(link, weight);
    }

    pub fn epsilon(&mut self, source: StateId, target: StateId, weight: Weight) {
        self.arc(Link { source, target, input: None, output: None }, weight);
    }

    pub fn starts(&mut self, states: impl IntoIterator<Item = (StateId, Weight)>) {
        for (state, weight) in states {
            self.builder.start_weights[state.index()] = Some(weight);
        }
    }

    pub fn finals(&mut self, states: impl IntoIterator<Item = (StateId, Weight)>) {
        for (state, weight) in states {
            self.builder.final_weights[state.index()] = Some(weight);
        }
    }

    /// Copies the states that are `kept`, or all, and the arcs between them as `turn` changes them.
    #[cfg_attr(on_demand, inline)]
    pub fn copy(&mut self, machine: &Machine, kept: Option<&Bits>, turn: fn(Link) -> Link) -> Ends {
        let mut copies = vec![None; machine.states.len()];
        let mut ends = Ends { starts: Vec::new(), finals: Vec::new() };
        for original in machine.state_ids().map(|state| machine.state(state)) {
            if kept.is_some_and(|kept| !kept.contains(original.id)) {
                continue;
            }
            let copy = self.state(original.name());
            copies[original.index()] = Some(copy);
            if !original.start_weight().is_zero() {
                ends.starts.push((copy, original.start_weight()));
            }
            if !original.final_weight().is_zero() {
                ends.finals.push((copy, original.final_weight()));
            }
        }
        for (arc, link) in machine.links.iter().enumerate() {
            let weight = machine.arc_weights.get(arc);
            if let (Some(source), Some(target)) = (copies[link.source.index()], copies[link.target.index()])
                && !weight.is_zero()
            {
                let input = self.word_of(machine, link.input);
                let output = self.word_of(machine, link.output);
                self.arc(turn(Link { source, target, input, output }), weight);
            }
        }
        ends
    }

    pub fn keep(&mut self, ends: Ends) {
        self.starts(ends.starts);
        self.finals(ends.finals);
    }

    /// Counts work against the limit, and checks it.
    pub fn spend(&mut self, work: usize) -> Result<(), Error> {
        self.spent += work;
        self.check_size()
    }

    /// Fails once the automaton, with all that was spent, has exceeded its limit.
    pub fn check_size(&self) -> Result<(), Error> {
        self.builder.limits.check(Limit::AutomatonSize, self.builder.size() + self.spent)
    }

    #[cfg_attr(on_demand, inline)]
    pub fn finish(self) -> Result<Wfsa, Error> {
        self.check_size()?;
        Ok(self.freeze())
    }

    /// For a result that is no larger than what it came from.
    #[cfg_attr(on_demand, inline)]
    pub fn freeze(self) -> Wfsa {
        Wfsa::from_machine(self.builder.freeze(), self.builder.limits)
    }
}
