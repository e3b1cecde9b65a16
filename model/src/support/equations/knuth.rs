//! Knuth's generalisation of Dijkstra's algorithm, which finds the best derivation of each variable.
//!
//! It needs a sum that picks the better of two values. Where no term is better than its factors (the terms
//! are *superior*), each variable leaves the queue once, and it takes O(factors × log variables) steps.
//!
//! The caller holds the values, so that a term may be a product in a semiring, or any operation of a weight
//! algebra.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::{Summand, System, Term, Variable};
use crate::support::{Components, Index, shortest_cycle};

/// Whether a variable that has left the queue may still improve. The names are those of shortest paths.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Labels {
    /// Label-setting: it may not, and a term waits until all its factors have left the queue. This always
    /// ends, but the values are the best only if the terms are superior.
    Setting,
    /// Label-correcting: it may, and is then queued again. So weights above 1 give the right values too.
    Correcting,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Optimum {
    /// For each variable that has a value, the term that gives it. Following these terms always ends.
    BestTerms(Vec<Option<Term>>),
    /// There is none: going round this cycle improves the values each time.
    ImprovingCycle(Vec<Variable>),
}

/// `beats` says whether the first value is strictly better.
///
/// `relax` evaluates a term of a variable. If the result beats the variable's value so far, it stores the
/// result as the new value, and returns it. So among terms that tie, the first to be relaxed wins.
pub fn knuth<V, E>(
    system: &System,
    labels: Labels,
    beats: impl Fn(&V, &V) -> bool + Copy,
    mut relax: impl FnMut(Variable, Term) -> Result<Option<V>, E>,
) -> Result<Optimum, E> {
    let count = system.variable_count();
    let uses = system.uses();
    let mut marks = Marks::new(system, labels);
    let mut queue = BinaryHeap::new();

    // The terms without factors go first, so in a tie they win against those that stay on the cycle.
    let constants = constant_terms(system);
    let mut due = constants.as_slice();
    let mut pops = 0_usize;
    loop {
        for &summand in due {
            if marks.is_ready(summand)
                && let Some(value) = relax(summand.head, summand.term)?
            {
                marks.improve(summand);
                queue.push(Queued { value, variable: summand.head, beats });
            }
        }
        // An improving cycle may keep the queue from ever running empty. Looking for one takes linear time,
        // so it is done seldom enough for the pops to pay for it.
        pops += 1;
        if (queue.is_empty() || pops.is_multiple_of(2 * count))
            && let Some(cycle) = marks.cycle_of_best_terms()
        {
            return Ok(Optimum::ImprovingCycle(cycle));
        }
        let Some(Queued { variable, .. }) = queue.pop() else { return Ok(Optimum::BestTerms(marks.best_terms)) };
        // A variable that improved while it waited has further entries, which are stale by now.
        due = if marks.take(variable) { uses.get(variable) } else { &[] };
    }
}

fn constant_terms(system: &System) -> Vec<Summand> {
    let mut constants = Vec::new();
    for head in system.variables() {
        for term in system.terms(head) {
            if system.factors(term).is_empty() {
                constants.push(Summand { head, term });
            }
        }
    }
    constants
}

/// An entry of the queue, which yields the best value first, and among ties the first variable.
struct Queued<V, B> {
    value: V,
    variable: Variable,
    /// A heap takes no comparison but that of its entries.
    beats: B,
}

impl<V, B: Fn(&V, &V) -> bool> Ord for Queued<V, B> {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_value = (self.beats)(&self.value, &other.value).cmp(&(self.beats)(&other.value, &self.value));
        by_value.then(other.variable.cmp(&self.variable))
    }
}

impl<V, B: Fn(&V, &V) -> bool> PartialOrd for Queued<V, B> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<V, B: Fn(&V, &V) -> bool> PartialEq for Queued<V, B> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<V, B: Fn(&V, &V) -> bool> Eq for Queued<V, B> {}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Unreached,
    Queued,
    Taken,
}

/// All that the search knows of the variables, apart from their values.
struct Marks<'a> {
    system: &'a System,
    labels: Labels,
    marks: Vec<Mark>,
    best_terms: Vec<Option<Term>>,
}

impl<'a> Marks<'a> {
    fn new(system: &'a System, labels: Labels) -> Self {
        let count = system.variable_count();
        Self { system, labels, marks: vec![Mark::Unreached; count], best_terms: vec![None; count] }
    }

    #[inline]
    fn is_ready(&self, Summand { head, term }: Summand) -> bool {
        let is_taken = |variable: &Variable| self.marks[variable.index()] == Mark::Taken;
        match self.labels {
            Labels::Setting => !is_taken(&head) && self.system.factors(term).iter().all(is_taken),
            Labels::Correcting => true,
        }
    }

    #[inline]
    fn improve(&mut self, Summand { head, term }: Summand) {
        self.marks[head.index()] = Mark::Queued;
        self.best_terms[head.index()] = Some(term);
    }

    /// Returns whether the variable has improved since it was last taken.
    #[inline]
    fn take(&mut self, variable: Variable) -> bool {
        let before = std::mem::replace(&mut self.marks[variable.index()], Mark::Taken);
        debug_assert!(before != Mark::Unreached);
        before == Mark::Queued
    }

    /// A term becomes the best only by a strict improvement. So, as with the predecessors in Bellman and
    /// Ford's algorithm, the best terms form a cycle only if that cycle improves its own values.
    #[cfg_attr(on_demand, inline)]
    fn cycle_of_best_terms(&self) -> Option<Vec<Variable>> {
        let count = self.best_terms.len();
        let factors = |head: Variable| {
            self.best_terms[head.index()].into_iter().flat_map(|term| self.system.factors(term)).copied()
        };
        let start = Components::new(count, factors).first_on_cycle()?;
        debug_assert_eq!(self.labels, Labels::Correcting);
        Some(shortest_cycle(count, start, factors))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Run {
        costs: [f64; 2],
        optimum: Optimum,
        relaxed_terms: usize,
    }

    /// x = a | b y, and y = c | d x, where a to d are the costs.
    fn two_way_cycle(labels: Labels, costs: [f64; 4]) -> Run {
        let system = System::of(&[&[&[], &[1]], &[&[], &[0]]]);
        let mut values = [f64::INFINITY; 2];
        let mut relaxed_terms = 0;
        let optimum = knuth(&system, labels, f64::lt, |head, term| {
            relaxed_terms += 1;
            let factors = system.factors(term).iter().map(|factor| values[factor.index()]);
            let value = costs[term.index()] + factors.sum::<f64>();
            if value >= values[head.index()] {
                return Ok::<_, ()>(None);
            }
            values[head.index()] = value;
            Ok(Some(value))
        });
        Run { costs: values, optimum: optimum.unwrap(), relaxed_terms }
    }

    fn best_terms(terms: [usize; 2]) -> Optimum {
        Optimum::BestTerms(terms.map(|term| Some(Term::new(term))).to_vec())
    }

    #[test]
    fn setting_labels_skips_the_terms_of_a_variable_that_was_taken() {
        let run = two_way_cycle(Labels::Setting, [9.0, 1.0, 2.0, 1.0]);
        assert_eq!(run.costs, [3.0, 2.0]);
        assert_eq!(run.optimum, best_terms([1, 2]));
        assert_eq!(run.relaxed_terms, 3);
    }

    #[test]
    fn only_correcting_labels_finds_what_a_negative_cost_improves_later() {
        let costs = [1.0, -5.0, 2.0, 9.0];
        assert_eq!(two_way_cycle(Labels::Setting, costs).costs, [1.0, 2.0]);
        assert_eq!(two_way_cycle(Labels::Correcting, costs).costs, [-3.0, 2.0]);
    }

    #[test]
    fn a_tie_goes_to_the_term_that_leaves_the_cycle() {
        for labels in [Labels::Setting, Labels::Correcting] {
            assert_eq!(two_way_cycle(labels, [1.0, 0.0, 1.0, 0.0]).optimum, best_terms([0, 2]));
        }
    }

    #[test]
    fn a_cycle_of_negative_cost_is_named() {
        let run = two_way_cycle(Labels::Correcting, [1.0, -2.0, 1.0, 1.0]);
        assert_eq!(run.optimum, Optimum::ImprovingCycle(vec![Variable::new(0), Variable::new(1)]));
    }
}
