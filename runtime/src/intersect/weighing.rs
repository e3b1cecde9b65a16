//! A value in one semiring for every rule, arc, start and final state; and the sweep that sums them.

use std::sync::Arc;

use super::chart::Chart;
use super::coefficients::Coefficients;
use super::dense;
use super::lattice::{Lattice, Position, Scan};
use super::pass::Pass;
use super::sweep::{self, Keep};
use crate::error::{Error, Limit};
use crate::forest::{Label, Part};
use crate::grammar::{Grammar, Slot};
use crate::semiring::{Semiring, Solution, Solve, WeightValues, add_to, product};
use crate::support::{Index, NodeId};

#[derive(Debug)]
pub(super) struct Weighing<S> {
    pub coefficients: Arc<Coefficients<S>>,
    paths: PathValues<S>,
    reads: Option<Solution<S>>,
}

/// By the number of the arc or the state. All are empty for a sentence.
#[derive(Debug)]
struct PathValues<S> {
    arcs: Vec<S>,
    starts: Vec<S>,
    finals: Vec<S>,
}

impl<S: Semiring> PathValues<S> {
    const NONE: Self = Self { arcs: Vec::new(), starts: Vec::new(), finals: Vec::new() };

    fn get(&self, label: Label) -> S {
        match label {
            Label::Arc(arc) => self.arcs[arc.index()].clone(),
            Label::Start(state) => self.starts[state.index()].clone(),
            Label::Final(state) => self.finals[state.index()].clone(),
            Label::Nothing | Label::Rule(_) => S::one(),
        }
    }
}

impl<S: Semiring> Weighing<S> {
    pub fn written(grammar: &Grammar, lattice: &Lattice) -> Self {
        let coefficients = Coefficients::written(grammar);
        let paths = lattice.source.automaton().map(|it| it.machine()).map_or(PathValues::NONE, |machine| PathValues {
            arcs: machine.arc_weights.values(),
            starts: machine.start_weights.values(),
            finals: machine.final_weights.values(),
        });
        Self::new(grammar, lattice, coefficients, paths)
    }

    /// For words that come one by one.
    pub fn of_rules(grammar: &Grammar) -> Self {
        Self { coefficients: Coefficients::written(grammar), paths: PathValues::NONE, reads: None }
    }

    /// `weigh` sees each part whose written weight is not zero, once.
    pub fn with(grammar: &Grammar, lattice: &Lattice, mut weigh: impl FnMut(Part<'_>) -> S) -> Self {
        let mut weigh = |part: Part<'_>| if part.weight().is_zero() { S::zero() } else { weigh(part) };
        let coefficients = Coefficients::new(grammar, grammar.rules().map(Part::Rule).map(&mut weigh).collect());
        let paths = lattice.source.automaton().map_or(PathValues::NONE, |automaton| PathValues {
            arcs: automaton.arcs().map(Part::Arc).map(&mut weigh).collect(),
            starts: automaton.states().map(Part::Start).map(&mut weigh).collect(),
            finals: automaton.states().map(Part::Final).map(&mut weigh).collect(),
        });
        Self::new(grammar, lattice, Arc::new(coefficients), paths)
    }

    fn new(grammar: &Grammar, lattice: &Lattice, coefficients: Arc<Coefficients<S>>, paths: PathValues<S>) -> Self {
        let budget = grammar.limits().get(Limit::SolverSteps);
        let reads = lattice.reads().map(|reads| reads.graph.solve(|label| paths.get(label), budget));
        Self { coefficients, paths, reads }
    }

    #[inline]
    pub fn label(&self, label: Label) -> S {
        match label {
            Label::Rule(rule) => self.coefficients.rules[rule.index()].clone(),
            other => self.paths.get(other),
        }
    }

    /// The value of a node of the lattice's reads, if it has one. No node at all is worth one.
    pub fn read(&self, node: Option<NodeId>) -> Option<S> {
        node.zip(self.reads.as_ref()).map_or(Some(S::one()), |(node, reads)| reads.get(node).ok().cloned())
    }

    /// The value of the input. `None` means that a sweep cannot tell, and the forest must be solved:
    /// words lie on a cycle, or the sweep met a cycle without a value, which may or may not be of use.
    pub fn sweep(&self, grammar: &Grammar, lattice: &Lattice) -> Result<Option<S>, Error> {
        if let Some(value) = dense::value(grammar, lattice, &self.coefficients) {
            return Ok(Some(value));
        }
        let Some(swept) = sweep::run(grammar, lattice, self, Keep::Roots)? else { return Ok(None) };
        let empty = || self.coefficients.empty(grammar.start_slot()).cloned();
        let roots = swept.roots.into_iter().map(|(start, end, value)| (start, end, Some(value)));
        let mut roots = roots.chain(sweep::empty_roots(grammar, lattice).map(|at| (at, at, empty())));
        Ok(roots.try_fold(S::zero(), |sum, (start, end, value)| {
            let [before, after] = lattice.ends(start, end);
            Some(sum + self.read(before)? * value? * self.read(after)?)
        }))
    }

    /// The value of every item, unless a sweep cannot tell.
    pub fn chart(&self, grammar: &Grammar, lattice: &Lattice, keep: Keep) -> Result<Option<Chart<S>>, Error> {
        Ok(sweep::run(grammar, lattice, self, keep)?.map(|swept| swept.chart))
    }
}

impl<S: Semiring> Pass for Weighing<S> {
    type Value = S;

    #[inline]
    fn zero() -> S {
        S::zero()
    }

    #[inline]
    fn add(sum: &mut S, term: S) {
        add_to(sum, term);
    }

    #[inline]
    fn scan(&self, scan: Scan) -> Option<S> {
        self.read(scan.read)
    }

    #[inline]
    fn can_leave(&self, slot: Slot) -> bool {
        !self.coefficients.spoiled.contains(slot)
    }

    #[inline]
    fn step(&self, step: usize, item: &S) -> S {
        product(&self.coefficients.steps[step], item)
    }

    fn go_round(&self, cycle: usize, values: &mut [S]) {
        let entering: smallvec::SmallVec<[S; 16]> =
            values.iter_mut().map(|it| std::mem::replace(it, S::zero())).collect();
        let rows = entering.iter().zip(self.coefficients.rounds[cycle].chunks(entering.len()));
        for (entering, row) in rows.filter(|(entering, _)| !entering.is_zero()) {
            values.iter_mut().zip(row).for_each(|(value, way)| add_to(value, product(entering, way)));
        }
    }

    #[inline]
    fn wait(item: &S, _: Position) -> S {
        item.clone()
    }

    #[inline]
    fn join(wait: &S, item: &S) -> S {
        product(wait, item)
    }
}
