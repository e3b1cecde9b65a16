//! An automaton's states and arcs, as users see them.

use std::fmt;

use super::{ArcId, Machine, StateId};
use crate::support::Index;
use crate::weight::Weight;

/// One state of an automaton.
///
/// ```
/// let automaton = semigram::wfsa! { start p; p -> q: "a"; p -> q: "b"; final q; };
/// let start = automaton.states().next().expect("it has two");
/// assert_eq!(start.name(), "p");
/// assert_eq!(start.arcs().len(), 2);
/// assert!(start.final_weight().is_zero());
/// ```
#[derive(Clone, Copy)]
pub struct State<'a> {
    pub(super) machine: &'a Machine,
    #[doc(hidden)]
    pub id: StateId,
}

impl<'a> State<'a> {
    /// Its place among the automaton's states, from 0.
    pub fn index(self) -> usize {
        self.id.index()
    }

    /// Its name. In a file, that is its number there.
    pub fn name(self) -> &'a str {
        self.machine.states.get(self.id)
    }

    /// The weight of starting here; zero if it is no start state.
    pub fn start_weight(self) -> Weight {
        self.machine.start_weights.get(self.id)
    }

    /// The weight of ending here; zero if it is not final.
    pub fn final_weight(self) -> Weight {
        self.machine.final_weights.get(self.id)
    }

    /// The arcs that leave it, without those of weight zero.
    pub fn arcs(self) -> impl DoubleEndedIterator<Item = Arc<'a>> + ExactSizeIterator {
        self.machine.outgoing.get(self.id).map(|arc| self.machine.arc(arc))
    }
}

impl fmt::Display for State<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Debug for State<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "State({self})")
    }
}

/// One arc of an automaton.
///
/// ```
/// let automaton = semigram::wfsa! { start p; p -> q: "hello" [0.5]; final q; };
/// let arc = automaton.arcs().next().expect("it has one");
/// assert_eq!((arc.source().name(), arc.word(), arc.target().name()), ("p", Some("hello"), "q"));
/// assert_eq!(arc.weight().to_f64(), 0.5);
/// ```
#[derive(Clone, Copy)]
pub struct Arc<'a> {
    pub(super) machine: &'a Machine,
    #[doc(hidden)]
    pub id: ArcId,
}

impl<'a> Arc<'a> {
    /// Its place among the automaton's arcs, from 0.
    pub fn index(self) -> usize {
        self.id.index()
    }

    /// The state that it leaves.
    pub fn source(self) -> State<'a> {
        self.machine.state(self.machine.links.get(self.id).source)
    }

    /// The state that it enters.
    pub fn target(self) -> State<'a> {
        self.machine.state(self.machine.links.get(self.id).target)
    }

    /// The word that it reads; `None` for ε.
    pub fn word(self) -> Option<&'a str> {
        Some(self.machine.words.get(self.machine.links.get(self.id).input?))
    }

    /// The word that it writes; `None` for ε. Outside a transducer, that is the word that it reads.
    pub fn output(self) -> Option<&'a str> {
        Some(self.machine.words.get(self.machine.links.get(self.id).output?))
    }

    /// The weight that is written on it.
    pub fn weight(self) -> Weight {
        self.machine.arc_weights.get(self.id)
    }
}

/// Writes it as `wfsa!` reads it: `q0 -> q1: "The" [2]`. A cost is shown as `[cost 2]`.
impl fmt::Display for Arc<'_> {
    #[cfg_attr(on_demand, inline)]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let label = |word: Option<&str>| word.map_or("()".to_owned(), |word| format!("{word:?}"));
        write!(f, "{} -> {}: {}", self.source(), self.target(), label(self.word()))?;
        if self.output() != self.word() {
            write!(f, " / {}", label(self.output()))?;
        }
        f.write_str(&self.weight().suffix())
    }
}

impl fmt::Debug for Arc<'_> {
    #[cfg_attr(on_demand, inline)]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Arc({self})")
    }
}
