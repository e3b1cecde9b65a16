//! What can be solved once for a grammar and a semiring: the values of its ε-derivations, and the unit
//! closure of each of its unit cycles, which is cubic in that cycle.
//!
//! Where one of them has no value, its slots are marked. That spoils only an input that uses them.

use std::ops::Range;
use std::sync::Arc;

use crate::error::Limits;
use crate::grammar::{Grammar, Shape, Slot, Slots, Via};
use crate::semiring::{Semiring, Solution, Solve, WeightValues, add_to, product};
use crate::support::{Bits, Hypergraph, Index, NodeId};

/// A larger unit cycle gets no matrix, and is solved with the forest of each input that uses it.
pub(crate) const LARGEST_MATRIX: usize = 512;

#[derive(Debug)]
pub(crate) struct Coefficients<S> {
    pub rules: Vec<S>,
    /// What each step multiplies by.
    pub steps: Vec<S>,
    /// For each unit cycle, row by row, the sum of all ways from one of its slots to another.
    pub rounds: Vec<Vec<S>>,
    /// The slots that a step without a value leaves.
    pub spoiled: Bits,
    empties: Solution<S>,
    /// Whether these are the written weights, so that what is derived from them can be kept with the grammar.
    pub are_written: bool,
}

impl<S: Semiring> Coefficients<S> {
    /// For the written weights. They are kept with the grammar.
    pub fn written(grammar: &Grammar) -> Arc<Self> {
        grammar
            .cache()
            .get_or_make(|| Self { are_written: true, ..Self::new(grammar, grammar.model().weights.values()) })
    }

    pub fn new(grammar: &Grammar, rules: Vec<S>) -> Self {
        let slots = grammar.slots();
        let empties = solve_empties(slots, &rules, grammar.limits());
        let mut spoiled = Bits::new(slots.len());
        let mut steps = Vec::with_capacity(slots.step_vias.len());
        for slot in Slot::all(slots.len()) {
            for via in slots.step_vias.slice(slots.steps.range(slot)) {
                let value = match via {
                    Via::Rule(rule) => Some(&rules[rule.index()]),
                    Via::Empty(empty) => empties.get(NodeId::new(empty.index())).ok(),
                };
                if value.is_none() {
                    spoiled.insert(slot);
                }
                steps.push(value.cloned().unwrap_or_else(S::zero));
            }
        }
        let mut rounds = Vec::new();
        for (first, end) in slots.unit_cycles.iter() {
            let members = first.index()..end.index();
            let is_sound = members.clone().all(|member| !spoiled.contains(member));
            let matrix = if is_sound { closure(slots, &steps, members.clone()) } else { None };
            if matrix.is_none() {
                for member in members {
                    spoiled.insert(member);
                }
            }
            rounds.push(matrix.unwrap_or_default());
        }
        Self { rules, steps, rounds, spoiled, empties, are_written: false }
    }

    /// The value of all the ways in which a slot derives ε, if they have one.
    pub fn empty(&self, slot: Slot) -> Option<&S> {
        self.empties.get(NodeId::new(slot.index())).ok()
    }
}

fn solve_empties<S: Semiring>(slots: &Slots, rules: &[S], limits: &Limits) -> Solution<S> {
    let node = |slot: Slot| NodeId::new(slot.index());
    let mut graph = Hypergraph::builder();
    for slot in Slot::all(slots.len()).filter(|&slot| slots.is_nullable(slot)) {
        match slots.shapes.get(slot) {
            Shape::Nonterminal(head) => {
                for (rule, body) in slots.empty_rules(head) {
                    graph.add_edge(node(slot), Some(rule), body.map(node));
                }
            }
            Shape::Pair(left, right) => graph.add_edge(node(slot), None, [node(left), node(right)]),
            Shape::Terminal(_) => {}
        }
    }
    graph.finish(slots.len()).solve(|rule| rule.map_or_else(S::one, |rule| rules[rule.index()].clone()), limits)
}

/// The star of the matrix of the steps within a unit cycle.
fn closure<S: Semiring>(slots: &Slots, steps: &[S], members: Range<usize>) -> Option<Vec<S>> {
    let size = members.len();
    if size > LARGEST_MATRIX {
        return None;
    }
    let mut matrix = vec![S::zero(); size * size];
    for (row, from) in members.clone().enumerate() {
        for (step, to) in slots.steps.range(from).zip(slots.steps.get(from)) {
            if members.contains(&to.index()) {
                add_to(&mut matrix[row * size + to.index() - members.start], steps[step].clone());
            }
        }
    }
    star(matrix, size)
}

/// The sum of all powers of a square matrix, by Kleene's algorithm, if it has one.
pub(crate) fn star<S: Semiring>(mut matrix: Vec<S>, size: usize) -> Option<Vec<S>> {
    for pivot in 0..size {
        let own = &matrix[pivot * size + pivot];
        let star = if own.is_zero() { S::one() } else { own.star().ok()? };
        let onward: Vec<S> = matrix[pivot * size..][..size].iter().map(|value| product(&star, value)).collect();
        for row in matrix.chunks_mut(size).filter(|row| !row[pivot].is_zero()) {
            let inward = row[pivot].clone();
            for (value, onward) in row.iter_mut().zip(&onward) {
                add_to(value, product(&inward, onward));
            }
        }
    }
    // So far it has the paths of one step or more.
    for own in matrix.iter_mut().step_by(size + 1) {
        add_to(own, S::one());
    }
    Some(matrix)
}
