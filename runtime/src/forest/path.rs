//! One path of an automaton, and all of them in order. An automaton is a forest whose trees are chains.

use std::fmt;
use std::iter::FusedIterator;

use super::{Edge, Implicit, Label, Ranker, Region, Scored};
use crate::automaton::{Arc, ArcId, State, StateId, Wfsa};
use crate::error::{Error, Limits};
use crate::semiring::{Semiring, Viterbi, Weight, in_range, value_of};
use crate::support::Bits;

/// A way through an automaton, from a start state to a final one.
///
/// ```
/// let grammar = semigram::grammar! { S -> "a" "b"; };
/// let automaton = semigram::wfsa! { start p; p -> q: "a"; q -> r: (); r -> s: "b"; final s; };
/// let tree = grammar.intersect(&automaton)?.best()?.expect("not empty");
/// assert_eq!(tree.path().expect("the input is an automaton").to_string(), "p -a-> q -()-> r -b-> s");
/// # Ok::<(), semigram::Error>(())
/// ```
#[derive(Clone)]
pub struct Path {
    automaton: Wfsa,
    start: StateId,
    arcs: Vec<ArcId>,
}

impl Path {
    #[cfg_attr(on_demand, inline)]
    pub(crate) fn new(automaton: &Wfsa, labels: &[Label]) -> Option<Self> {
        let start =
            labels.iter().find_map(|label| if let Label::Start(state) = label { Some(*state) } else { None })?;
        Some(Self { automaton: automaton.clone(), start, arcs: labels.iter().filter_map(Label::arc).collect() })
    }

    /// The state that it starts in.
    pub fn start(&self) -> State<'_> {
        self.automaton.machine().state(self.start)
    }

    /// The state that it ends in.
    pub fn end(&self) -> State<'_> {
        self.arcs().next_back().map_or_else(|| self.start(), Arc::target)
    }

    /// Its arcs in order, ε-arcs included.
    pub fn arcs(&self) -> impl DoubleEndedIterator<Item = Arc<'_>> + ExactSizeIterator + Clone {
        self.arcs.iter().map(|&arc| self.automaton.machine().arc(arc))
    }

    /// The words that it reads.
    pub fn words(&self) -> impl DoubleEndedIterator<Item = &str> + Clone {
        self.arcs().filter_map(Arc::word)
    }

    /// The words that it writes. Outside a transducer, those are the words that it reads.
    pub fn outputs(&self) -> impl DoubleEndedIterator<Item = &str> + Clone {
        self.arcs().filter_map(Arc::output)
    }

    /// The natural logarithm of the product of its start weight, its arcs and its final weight.
    pub fn ln_weight(&self) -> f64 {
        let arcs = self.arcs().fold(self.start().start_weight().ln(), |sum, arc| sum + arc.weight().ln());
        arcs + self.end().final_weight().ln()
    }
}

impl Wfsa {
    /// Every path, from the greatest weight down. Each is found when it is asked for.
    ///
    /// If a cycle weighs more than 1, no path is the best, and the first item is an error.
    #[cfg_attr(on_demand, inline)]
    pub fn paths(&self) -> Paths {
        Paths(Ranker::new(Suffixes::new(self)))
    }

    /// The sum of the weights of all paths. Apart from solving the cycles, the time is linear.
    ///
    /// # Errors
    /// As for [`Forest::value`](crate::Forest::value).
    pub fn total<S: Semiring>(&self) -> Result<S, Error> {
        let mut suffixes = Suffixes::new(self);
        in_range(Region::whole(&mut suffixes)?.value(&suffixes, |label| value_of(self.weight(label)))?)
    }

    pub(crate) fn weight(&self, label: Label) -> Weight {
        let machine = self.machine();
        match label {
            Label::Start(state) => machine.start_weights.get(state),
            Label::Arc(arc) => machine.arc_weights.get(arc),
            Label::Final(state) => machine.final_weights.get(state),
            Label::Nothing | Label::Rule(_) => Weight::ONE,
        }
    }
}

/// The paths of a [`Wfsa`], from the best down. It need not end, but does after an error.
///
/// ```
/// let heard = semigram::wfsa! { start p; p -> q: "two" [0.4]; p -> q: "to" [0.6]; final q; };
/// let best = heard.paths().next().expect("it has two paths")?;
/// assert!(best.words().eq(["to"]));
/// # Ok::<(), semigram::Error>(())
/// ```
#[must_use = "iterators are lazy"]
pub struct Paths(Ranker<Suffixes>);

impl Iterator for Paths {
    type Item = Result<Path, Error>;

    #[cfg_attr(on_demand, inline)]
    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(|labels| Path::new(&self.0.graph.automaton, &labels?)).transpose()
    }
}

impl FusedIterator for Paths {}

impl fmt::Debug for Paths {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Paths").finish_non_exhaustive()
    }
}

/// A state stands for the paths from it to an end, and `None` for the whole paths.
pub(crate) struct Suffixes {
    automaton: Wfsa,
    can_end: Bits,
}

impl Suffixes {
    #[cfg_attr(on_demand, inline)]
    pub fn new(automaton: &Wfsa) -> Self {
        Self { automaton: automaton.clone(), can_end: automaton.machine().coaccessible(|_| true) }
    }
}

impl Implicit for Suffixes {
    type Node = Option<StateId>;

    fn root(&self) -> Self::Node {
        None
    }

    #[cfg_attr(on_demand, inline)]
    fn edges(&mut self, node: Self::Node, edges: &mut Vec<Edge<Self::Node>>) {
        let machine = self.automaton.machine();
        let step_to = |label: Label, to: StateId, edges: &mut Vec<_>| {
            // Every node must have a derivation, so a state that leads to no final one is left out.
            if self.can_end.contains(to) {
                edges.push(Edge::new(label, [Some(to)]));
            }
        };
        let Some(state) = node else {
            for start in machine.starts() {
                step_to(Label::Start(start), start, edges);
            }
            return;
        };
        if machine.is_final(state) {
            edges.push(Edge::new(Label::Final(state), []));
        }
        for (arc, link) in machine.leaving(state) {
            step_to(Label::Arc(arc), link.target, edges);
        }
    }

    fn name(&self, node: Self::Node) -> Option<String> {
        Some(self.automaton.machine().states.get(node?).to_owned())
    }

    fn limits(&self) -> &Limits {
        self.automaton.limits()
    }
}

impl Scored for Suffixes {
    type Value = Viterbi;

    fn weigh(&self, label: Label) -> Viterbi {
        value_of(self.automaton.weight(label))
    }

    fn known(&mut self, _: Self::Node, _: Self::Node) -> Result<Option<Viterbi>, Error> {
        Ok(None)
    }
}
