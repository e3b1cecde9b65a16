//! A grammar as a recursive state machine (RSM): for each nonterminal a *box*, which is an automaton whose
//! transitions read an edge of the graph or call a box.
//!
//! Loops cost the kernel little, and calls much. So [`unfold`] leaves a call only where a nonterminal embeds
//! itself, and [`minimise`] makes each box as small as its language allows. `A -> A A | a` and `A -> A a | a`
//! end as the same box. Each box is built in near linear time.

mod minimise;
mod unfold;

use super::labels::LabelMatches;
use crate::grammar::{Model, NonterminalId, TerminalId};
use crate::support::{Bits, Groups, Index, index_type};

index_type! {
    /// A state of an [`Rsm`].
    pub(super) struct RsmState;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Action {
    Epsilon,
    Read(TerminalId, Binding),
    Call(NonterminalId),
}

/// What a terminal does with the subscript that its rule shares.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Binding {
    /// It has no index, or is alone with it.
    Ignore,
    /// The first of several takes the subscript of its edge.
    Open,
    /// One between the first and the last needs that subscript.
    Match,
    /// The last matches the subscript, and forgets it.
    Close,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Transition {
    pub action: Action,
    pub target: RsmState,
}

/// One box, whose states are numbered by themselves. It is entered at [`ENTRY`], and nothing leaves [`EXIT`].
struct RsmBox {
    states: usize,
    transitions: Vec<BoxTransition>,
}

struct BoxTransition {
    source: usize,
    action: Action,
    target: usize,
}

const ENTRY: usize = 0;
const EXIT: usize = 1;

impl RsmBox {
    /// Just the entry and the exit.
    fn new() -> Self {
        Self { states: 2, transitions: Vec::new() }
    }

    fn add_state(&mut self) -> usize {
        self.states += 1;
        self.states - 1
    }

    fn add_transition(&mut self, source: usize, action: Action, target: usize) {
        debug_assert_ne!(source, EXIT);
        self.transitions.push(BoxTransition { source, action, target });
    }
}

/// The start symbol's box and all that it calls, with their states numbered together.
#[derive(Clone, Debug)]
pub(super) struct Rsm {
    /// By source.
    transitions: Groups<Transition>,
    /// For each nonterminal that has a box.
    entries: Vec<RsmState>,
    /// For each state, whose exit it is.
    exits: Vec<Option<NonterminalId>>,
}

impl Rsm {
    #[cfg_attr(on_demand, inline)]
    pub fn new(model: &Model, labels: &LabelMatches) -> Self {
        let count = model.nonterminals.len();
        let mut unfolder = unfold::Unfolder::new(model, labels);
        let mut entries = vec![RsmState::default(); count];
        let mut exits = Vec::new();
        let mut transitions = Vec::new();
        let mut is_called = Bits::of(count, [model.start()]);
        let mut unbuilt = vec![model.start()];
        while let Some(nonterminal) = unbuilt.pop() {
            let unfolded = unfolder.unfold(nonterminal);
            let built = minimise::minimise(&unfolded).unwrap_or(unfolded);
            let first = exits.len();
            entries[nonterminal.index()] = RsmState::new(first + ENTRY);
            exits.resize(first + built.states, None);
            exits[first + EXIT] = Some(nonterminal);
            for BoxTransition { source, action, target } in built.transitions {
                transitions.push((first + source, Transition { action, target: RsmState::new(first + target) }));
                if let Action::Call(callee) = action
                    && is_called.insert(callee)
                {
                    unbuilt.push(callee);
                }
            }
        }
        Self { transitions: Groups::by_key(exits.len(), transitions), entries, exits }
    }

    #[inline]
    pub fn leaving(&self, state: RsmState) -> &[Transition] {
        self.transitions.get(state)
    }

    pub fn transitions(&self) -> &[Transition] {
        self.transitions.items()
    }

    pub fn entry(&self, nonterminal: NonterminalId) -> RsmState {
        self.entries[nonterminal.index()]
    }

    #[inline]
    pub fn exit_of(&self, state: RsmState) -> Option<NonterminalId> {
        self.exits[state.index()]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Grammar, Graph};

    /// The number of states, and how many transitions read and how many call.
    fn shape(rules: &str) -> [usize; 3] {
        let grammar: Grammar = rules.parse().unwrap();
        let rsm = Rsm::new(grammar.model(), &LabelMatches::new(grammar.model(), &Graph::new(), None));
        let count = |is_wanted: fn(Action) -> bool| rsm.transitions().iter().filter(|it| is_wanted(it.action)).count();
        [rsm.exits.len(), count(|it| matches!(it, Action::Read(..))), count(|it| matches!(it, Action::Call(_)))]
    }

    #[test]
    fn left_right_and_double_recursion_become_the_same_loop() {
        for rules in ["A -> A 'a' | 'a'", "A -> 'a' A | 'a'", "A -> A A | 'a'", "A -> B | A B\nB -> 'a'"] {
            assert_eq!(shape(rules), [3, 2, 0], "{rules}");
        }
    }

    #[test]
    fn a_symbol_that_embeds_itself_stays_a_call() {
        assert_eq!(shape("A -> 'a' A 'b' | 'c'"), [4, 3, 1]);
    }
}
