//! The tables of an automaton.

use super::{Arc, State};
use crate::support::{Bits, Groups, Index, Names, Record, Rows, Table, index_type, reach, tables};
use crate::weight::Weights;

index_type! {
    pub struct StateId;
    pub struct ArcId;
    pub struct WordId;
}

/// An arc without its weight. A label of `None` is ε.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Link {
    pub source: StateId,
    pub target: StateId,
    pub input: Option<WordId>,
    pub output: Option<WordId>,
}

impl Record for Link {
    const BYTES: usize = 16;

    #[inline]
    fn read(bytes: &[u8]) -> Self {
        let ((source, target), (input, output)) = Record::read(bytes);
        Self { source, target, input, output }
    }

    fn write(self, bytes: &mut Vec<u8>) {
        ((self.source, self.target), (self.input, self.output)).write(bytes);
    }
}

tables! {
    pub struct Machine {
        pub states: Names,
        pub words: Names,
        pub links: Table<Link>,
        pub arc_weights: Weights,
        /// For each state, the arcs that leave it, without those of weight zero.
        pub outgoing: Rows<ArcId>,
        /// The same arcs as their words and targets, sorted.
        pub by_word: Rows<(Option<WordId>, StateId)>,
        pub start_states: Table<StateId>,
        /// For each state; zero where it is no start.
        pub start_weights: Weights,
        /// For each state; zero where it is not final.
        pub final_weights: Weights,
    }
}

impl Machine {
    #[inline]
    pub fn state(&self, id: StateId) -> State<'_> {
        State { machine: self, id }
    }

    #[inline]
    pub fn arc(&self, id: ArcId) -> Arc<'_> {
        Arc { machine: self, id }
    }

    pub fn state_ids(&self) -> impl DoubleEndedIterator<Item = StateId> + ExactSizeIterator + Clone + use<> {
        (0..self.states.len()).map(StateId::new)
    }

    #[inline]
    pub fn is_final(&self, state: StateId) -> bool {
        !self.final_weights.get(state).is_zero()
    }

    pub fn starts(&self) -> impl Iterator<Item = StateId> {
        self.start_states.iter()
    }

    pub fn finals(&self) -> impl Iterator<Item = StateId> {
        self.state_ids().filter(|&state| self.is_final(state))
    }

    /// The arcs that leave a state.
    #[inline]
    pub fn leaving(&self, state: StateId) -> impl Iterator<Item = (ArcId, Link)> + Clone {
        self.outgoing.get(state).map(|arc| (arc, self.links.get(arc)))
    }

    /// Where the arcs lead that leave a state and read a word, or ε.
    pub fn targets(&self, state: StateId, word: Option<WordId>) -> impl Iterator<Item = StateId> {
        let arcs = self.by_word.items();
        let range = self.by_word.range(state);
        let first = arcs.partition_point(range.clone(), |(label, _)| label < word);
        arcs.slice(first..range.end).take_while(move |&(label, _)| label == word).map(|(_, target)| target)
    }

    /// Every arc whose weight is not zero, by source.
    pub fn present(&self) -> impl Iterator<Item = (ArcId, Link)> + Clone {
        self.outgoing.items().iter().map(|arc| (arc, self.links.get(arc)))
    }

    /// The states that a path of `allowed` arcs leads to from a start.
    pub fn accessible(&self, allowed: impl Fn(Link) -> bool + Copy) -> Bits {
        reach(self.states.len(), self.starts(), |state| {
            self.leaving(state).filter(move |&(_, link)| allowed(link)).map(|(_, link)| link.target)
        })
    }

    /// The states from which a path of `allowed` arcs leads to a final one.
    pub fn coaccessible(&self, allowed: impl Fn(Link) -> bool) -> Bits {
        let reversed = self.present().filter(|&(_, link)| allowed(link)).map(|(_, link)| (link.target, link.source));
        let sources = Groups::by_key(self.states.len(), reversed);
        reach(self.states.len(), self.finals(), |state| sources.get(state).iter().copied())
    }

    /// The states on some path of `allowed` arcs from a start to a final state.
    pub fn useful(&self, allowed: impl Fn(Link) -> bool + Copy) -> Bits {
        let coaccessible = self.coaccessible(allowed);
        let accessible = self.accessible(allowed);
        Bits::of(self.states.len(), accessible.iter::<StateId>().filter(|&state| coaccessible.contains(state)))
    }
}
