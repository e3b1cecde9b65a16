//! Cost partitioning, for an automaton that asks for certain words.
//!
//! An automaton for some keywords costs nothing itself, so its distances tell a search nothing, and the
//! grammar's estimates do not know which words must still come. But the rules that have a word can hand part
//! of their cost over to its arcs. No derivation's cost changes, and the distances then count those words.

use std::collections::VecDeque;

use crate::grammar::{Grammar, SymbolId, TerminalId};
use crate::intersect::input::{Lattice, Position};
use crate::semiring::Viterbi;
use crate::support::{Bits, Groups, Index};

/// If a path can be shorter than this, there is little to gain, and the grammar's own estimates can be kept.
const FEW_WORDS: usize = 3;
/// Each round shares out what the rules have left among the words that can still take more.
const ROUNDS: usize = 4;

/// For the slot of each word, what the grammar is charged for it, which is never positive. No rule's cost
/// becomes negative by that. `None` if there is nothing to hand over.
pub(super) fn for_needed_words(grammar: &Grammar, lattice: &Lattice, rules: &[Viterbi]) -> Option<Vec<f64>> {
    if rules.iter().all(|weight| weight.ln() >= 0.0) {
        return None;
    }
    let model = grammar.model();
    let needed = words_of_shortest_paths(grammar, lattice)?;
    // Each rule that has such a word: the cost that it has left, and those words.
    let mut slack: Vec<f64> = Vec::new();
    let mut words: Groups<TerminalId> = Groups::default();
    for rule in model.rule_ids() {
        let own = || model.bodies.get(rule).filter_map(SymbolId::terminal).filter(|&word| needed.contains(word));
        if own().next().is_some() && rules[rule.index()].ln().is_finite() {
            slack.push((-rules[rule.index()].ln()).max(0.0));
            words.push_group(own());
        }
    }

    let mut shares = vec![0.0; grammar.slots().len()];
    let mut is_full = vec![false; model.terminals.len()];
    for _ in 0..ROUNDS {
        let mut gains = vec![f64::INFINITY; model.terminals.len()];
        for (slack, words) in slack.iter().zip(words.iter()) {
            let takers = words.iter().filter(|word| !is_full[word.index()]).count();
            for word in words {
                let offer = if is_full[word.index()] { 0.0 } else { slack / takers as f64 };
                gains[word.index()] = gains[word.index()].min(offer);
            }
        }
        for (slack, words) in slack.iter_mut().zip(words.iter()) {
            *slack = (*slack - words.iter().map(|word| gains[word.index()]).sum::<f64>()).max(0.0);
            for word in words {
                is_full[word.index()] |= *slack < 1e-9;
            }
        }
        for (slot, gain) in grammar.slots().of_terminal.iter().zip(gains).filter(|(_, gain)| gain.is_finite()) {
            shares[slot.index()] -= gain;
        }
    }
    Some(shares)
}

/// The terminals on the paths that have the fewest words, unless those have only a few.
fn words_of_shortest_paths(grammar: &Grammar, lattice: &Lattice) -> Option<Bits> {
    let positions = || Position::all(lattice.positions());
    // A breadth-first search backwards from the final positions.
    let mut words_left: Vec<Option<usize>> = positions().map(|at| lattice.is_final(at).then_some(0)).collect();
    let mut queue: VecDeque<Position> = positions().filter(|&at| lattice.is_final(at)).collect();
    let mut order = Vec::new();
    while let Some(end) = queue.pop_front() {
        order.push(end);
        for scan in lattice.scans(end) {
            if words_left[scan.from.index()].is_none() {
                words_left[scan.from.index()] = words_left[end.index()].map(|words| words + 1);
                queue.push_back(scan.from);
            }
        }
    }
    let fewest = positions().filter(|&at| lattice.is_start(at)).filter_map(|at| words_left[at.index()]).min()?;
    if fewest < FEW_WORDS {
        return None;
    }
    let is_first = |&at: &Position| lattice.is_start(at) && words_left[at.index()] == Some(fewest);
    let mut on_path = Bits::of(lattice.positions(), positions().filter(is_first));
    let mut needed = Bits::new(grammar.model().terminals.len());
    for &end in order.iter().rev() {
        for scan in lattice.scans(end) {
            if on_path.contains(scan.from) && words_left[scan.from.index()] == words_left[end.index()].map(|it| it + 1)
            {
                on_path.insert(end);
                needed.insert(scan.terminal);
            }
        }
    }
    Some(needed)
}
