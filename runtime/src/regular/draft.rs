//! An automaton that is computed from others. It may accept nothing, so the builder's checks do not apply.

use semigram_model::automaton::WfsaBuilder;

use crate::automaton::{Link, Machine, StateId, Wfsa, WordId};
use crate::error::{Error, Limit, Limits};
use crate::semiring::Weight;
use crate::support::{Bits, Index};

pub(crate) struct Draft {
    builder: WfsaBuilder,
    /// Work that left no state or arc, but counts against the limit as they do.
    spent: usize,
}

/// The start and final states of an automaton that was copied, with their weights.
pub(crate) struct Ends {
    pub starts: Vec<(StateId, Weight)>,
    pub finals: Vec<(StateId, Weight)>,
}

impl Draft {
    pub fn new(limits: &Limits) -> Self {
        let mut builder = WfsaBuilder::default();
        builder.limits(*limits);
        Self { builder, spent: 0 }
    }

    pub fn state(&mut self, name: &str) -> StateId {
        self.builder.fresh_state(name)
    }

    pub fn word(&mut self, word: &str) -> WordId {
        self.builder.words.intern(word)
    }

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
        states.into_iter().for_each(|(state, weight)| self.builder.start_weights[state.index()] = Some(weight));
    }

    pub fn finals(&mut self, states: impl IntoIterator<Item = (StateId, Weight)>) {
        states.into_iter().for_each(|(state, weight)| self.builder.final_weights[state.index()] = Some(weight));
    }

    /// Copies the states that are `kept`, or all, and the arcs between them as `turn` changes them.
    pub fn copy(&mut self, machine: &Machine, kept: Option<&Bits>, turn: impl Fn(Link) -> Link) -> Ends {
        let copy = |state| kept.is_none_or(|kept| kept.contains(state)).then(|| self.state(machine.states.get(state)));
        let copies: Vec<Option<StateId>> = machine.state_ids().map(copy).collect();
        for (arc, link) in machine.links.iter().enumerate() {
            let weight = machine.arc_weights.get(arc);
            if let (Some(source), Some(target)) = (copies[link.source.index()], copies[link.target.index()])
                && !weight.is_zero()
            {
                let [input, output] = [link.input, link.output].map(|word| self.word_of(machine, word));
                self.arc(turn(Link { source, target, input, output }), weight);
            }
        }
        Ends {
            starts: machine
                .starts()
                .filter_map(|it| Some((copies[it.index()]?, machine.start_weights.get(it))))
                .collect(),
            finals: machine
                .finals()
                .filter_map(|it| Some((copies[it.index()]?, machine.final_weights.get(it))))
                .collect(),
        }
    }

    pub fn keep(&mut self, ends: Ends) {
        self.starts(ends.starts);
        self.finals(ends.finals);
    }

    /// Fails once the automaton, with all that was spent, has exceeded its limit.
    pub fn spend(&mut self, work: usize) -> Result<(), Error> {
        self.spent += work;
        self.builder.limits.check(Limit::AutomatonSize, self.builder.size() + self.spent)
    }

    pub fn finish(mut self) -> Result<Wfsa, Error> {
        self.spend(0)?;
        Ok(self.freeze())
    }

    /// For a result that is no larger than what it came from.
    pub fn freeze(self) -> Wfsa {
        Wfsa::from_machine(self.builder.freeze(), self.builder.limits)
    }
}
