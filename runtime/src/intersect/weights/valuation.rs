//! A value in one semiring for every rule, arc, start and final state.

use std::any::Any;
use std::sync::Arc;

use super::coefficients::Coefficients;
use crate::error::Error;
use crate::forest::{Label, Part};
use crate::grammar::Grammar;
use crate::intersect::input::Lattice;
use crate::semiring::{Boolean, Count, Inside, Semiring, Solution, Solve, Tropical, Viterbi, WeightValues};
use crate::support::{Index, NodeId};

/// It is cheap to clone.
#[derive(Clone, Debug)]
pub(crate) struct Valuation<S> {
    pub coefficients: Arc<Coefficients<S>>,
    /// `None` for a sentence.
    automaton: Option<Arc<AutomatonValues<S>>>,
}

#[derive(Debug)]
struct AutomatonValues<S> {
    parts: AutomatonParts<S>,
    /// The value of each node of paths, in the lattice that the valuation was made for.
    paths: Solution<S>,
}

/// By the number of the arc or the state.
#[derive(Debug)]
struct AutomatonParts<S> {
    arcs: Vec<S>,
    starts: Vec<S>,
    finals: Vec<S>,
}

impl<S: Semiring> AutomatonParts<S> {
    fn get(&self, label: Label) -> S {
        match label {
            Label::Arc(arc) => self.arcs[arc.index()].clone(),
            Label::Start(state) => self.starts[state.index()].clone(),
            Label::Final(state) => self.finals[state.index()].clone(),
            Label::Nothing | Label::Rule(_) => S::one(),
        }
    }
}

/// A valuation, by which of the semirings with methods of their own it is in.
pub(crate) enum Builtin<'a> {
    Boolean(&'a Valuation<Boolean>),
    Count(&'a Valuation<Count>),
    Inside(&'a Valuation<Inside>),
    Viterbi(&'a Valuation<Viterbi>),
    Tropical(&'a Valuation<Tropical>),
    Other,
}

/// Gives a value back in the type `S`, which [`Valuation::builtin`] has shown to be its own.
pub(crate) fn cast<T: Semiring, S: Semiring>(value: T) -> S {
    (&value as &dyn Any).downcast_ref::<S>().expect("the two types are one").clone()
}

impl<S: Semiring> Valuation<S> {
    pub fn written(grammar: &Grammar, lattice: &Lattice) -> Self {
        let parts = lattice.source.automaton().map(|automaton| AutomatonParts {
            arcs: automaton.machine().arc_weights.values(),
            starts: automaton.machine().start_weights.values(),
            finals: automaton.machine().final_weights.values(),
        });
        Self::new(grammar, lattice, Coefficients::written(grammar), parts)
    }

    /// For words that come one by one.
    #[cfg(feature = "toolbox")]
    pub fn of_rules(grammar: &Grammar) -> Self {
        Self { coefficients: Coefficients::written(grammar), automaton: None }
    }

    /// `weigh` sees each part whose written weight is not zero, once.
    pub fn with(grammar: &Grammar, lattice: &Lattice, mut weigh: impl FnMut(Part<'_>) -> S) -> Self {
        let mut weigh = |part: Part<'_>| if part.weight().is_zero() { S::zero() } else { weigh(part) };
        let coefficients = Coefficients::new(grammar, grammar.rules().map(Part::Rule).map(&mut weigh).collect());
        let parts = lattice.source.automaton().map(|automaton| AutomatonParts {
            arcs: automaton.arcs().map(Part::Arc).map(&mut weigh).collect(),
            starts: automaton.states().map(Part::Start).map(&mut weigh).collect(),
            finals: automaton.states().map(Part::Final).map(&mut weigh).collect(),
        });
        Self::new(grammar, lattice, Arc::new(coefficients), parts)
    }

    /// The image of each part's value in another semiring.
    pub fn map<T: Semiring>(&self, grammar: &Grammar, lattice: &Lattice, image: impl Fn(&S) -> T) -> Valuation<T> {
        let map = |values: &[S]| values.iter().map(&image).collect();
        let parts = self.automaton.as_deref().map(|AutomatonValues { parts, .. }| AutomatonParts {
            arcs: map(&parts.arcs),
            starts: map(&parts.starts),
            finals: map(&parts.finals),
        });
        Valuation::new(grammar, lattice, Arc::new(Coefficients::new(grammar, map(&self.coefficients.rules))), parts)
    }

    /// The same values for the input, beside those for the rules of another grammar.
    pub fn with_rules(&self, grammar: &Grammar, rules: Vec<S>) -> Self {
        Self { coefficients: Arc::new(Coefficients::new(grammar, rules)), automaton: self.automaton.clone() }
    }

    fn new(
        grammar: &Grammar,
        lattice: &Lattice,
        coefficients: Arc<Coefficients<S>>,
        parts: Option<AutomatonParts<S>>,
    ) -> Self {
        let automaton = lattice.automaton().zip(parts).map(|(automaton, parts)| {
            let paths = automaton.graph.solve(|label| parts.get(label), grammar.limits());
            Arc::new(AutomatonValues { parts, paths })
        });
        Self { coefficients, automaton }
    }

    #[inline]
    pub fn builtin(&self) -> Builtin<'_> {
        let this: &dyn Any = self;
        (this.downcast_ref().map(Builtin::Boolean))
            .or_else(|| this.downcast_ref().map(Builtin::Count))
            .or_else(|| this.downcast_ref().map(Builtin::Inside))
            .or_else(|| this.downcast_ref().map(Builtin::Viterbi))
            .or_else(|| this.downcast_ref().map(Builtin::Tropical))
            .unwrap_or(Builtin::Other)
    }

    #[inline]
    pub fn label(&self, label: Label) -> S {
        match (label, &self.automaton) {
            (Label::Rule(rule), _) => self.coefficients.rules[rule.index()].clone(),
            (other, Some(automaton)) => automaton.parts.get(other),
            (_, None) => S::one(),
        }
    }

    /// The value of a node of paths, unless an ε-cycle leaves it without one. No node at all is worth one.
    #[inline]
    pub fn paths(&self, node: Option<NodeId>) -> Option<S> {
        match node.zip(self.automaton.as_ref()) {
            Some((node, automaton)) => automaton.paths.get(node).ok().cloned(),
            None => Some(S::one()),
        }
    }

    /// As [`paths`](Self::paths), for a node that a complete derivation uses. The error names the ε-cycle.
    pub fn used_paths(&self, grammar: &Grammar, lattice: &Lattice, node: Option<NodeId>) -> Result<S, Error> {
        let Some((node, automaton)) = node.zip(self.automaton.as_ref()) else { return Ok(S::one()) };
        let value = automaton.paths.get(node).cloned();
        value.map_err(|failure| failure.clone().into_error(grammar.limits(), |node| lattice.path_name(node)))
    }

    /// Whether the value of every rule, arc, start and final state passes a test.
    pub fn all(&self, test: impl Fn(&S) -> bool) -> bool {
        let parts = self.automaton.iter().flat_map(|it| [&it.parts.arcs, &it.parts.starts, &it.parts.finals]);
        parts.flatten().chain(&self.coefficients.rules).all(test)
    }
}
