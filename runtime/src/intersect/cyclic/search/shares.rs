//! Cost partitioning, for an automaton that asks for certain words.
//!
//! An automaton for some keywords costs nothing itself, so its distances tell a search nothing, and the
//! grammar's estimates do not know which words must still come. But the rules that have a word can hand part
//! of their cost over to its arcs. No derivation's cost changes, and the distances then count those words.

use crate::grammar::{Grammar, Slot, Slots, SymbolId, SymbolKind, TerminalId};
use crate::intersect::input::{Lattice, Position};
use crate::semiring::Viterbi;
use crate::support::{Bits, Groups, Index};

/// If a path can be shorter than this, there is little to gain, and the grammar's own estimates can be kept.
const FEW_WORDS: usize = 4;
const ROUNDS: usize = 5;
/// A rule with less cost than this has none left to give.
const SPENT: f64 = 1e-9;

/// A rule, as what gives its cost to the symbols of its body.
struct Giver {
    /// `None` if the head is in the body too, where it would only take back what it gives.
    head: Option<Slot>,
    /// The cost that it has left.
    slack: f64,
}

/// For the slot of each word, what the grammar is charged for it, which is never positive. No derivation's
/// cost in the grammar becomes negative by that. `None` if there is nothing to hand over.
///
/// In each round, every rule offers equal parts of its slack to those of its symbols that can still take more,
/// and each takes its least offer from all its rules. At first only the needed words take. Where a rule has run
/// out, its head takes too, and passes that on to its own rules.
#[cfg_attr(on_demand, inline)]
pub(super) fn for_needed_words(grammar: &Grammar, lattice: &Lattice, rules: &[Viterbi]) -> Option<Vec<f64>> {
    if rules.iter().all(|weight| weight.ln() == 0.0) || rules.iter().any(|weight| weight.ln() > 0.0) {
        return None;
    }
    let model = grammar.model();
    let slots = grammar.slots();
    let needed = words_of_shortest_paths(grammar, lattice)?;
    let mut wants = Bits::of(slots.len(), needed.iter().map(|word: TerminalId| slots.of_terminal.get(word)));
    let mut givers = Vec::new();
    let mut bodies: Groups<Slot> = Groups::default();
    for rule in model.rule_ids().filter(|rule| rules[rule.index()].ln().is_finite()) {
        let mut head = Some(slots.of_nonterminal.get(model.heads.get(rule)));
        for symbol in model.bodies.get(rule).map(|symbol| slot_of(slots, symbol)) {
            if head.take_if(|head| *head == symbol).is_none() {
                bodies.push(symbol);
            }
        }
        bodies.close();
        givers.push(Giver { head, slack: -rules[rule.index()].ln() });
    }

    let mut shares = vec![0.0; slots.len()];
    let mut is_blocked = Bits::new(slots.len());
    for _ in 0..ROUNDS {
        let takes = |symbol: &&Slot| wants.contains(**symbol) && !is_blocked.contains(**symbol);
        let mut offers = vec![f64::INFINITY; slots.len()];
        for (giver, body) in givers.iter().zip(bodies.iter()) {
            let offer = giver.slack / body.iter().filter(takes).count() as f64;
            for taker in body.iter().filter(takes) {
                offers[taker.index()] = offers[taker.index()].min(offer);
            }
        }
        let taken = |symbol: Slot| if offers[symbol.index()].is_finite() { offers[symbol.index()] } else { 0.0 };
        for word in slots.of_terminal.iter() {
            shares[word.index()] -= taken(word);
        }
        is_blocked = Bits::new(slots.len());
        for (giver, body) in givers.iter_mut().zip(bodies.iter()) {
            giver.slack += giver.head.map_or(0.0, taken) - body.iter().copied().map(taken).sum::<f64>();
            if giver.slack < SPENT {
                for &symbol in body {
                    is_blocked.insert(symbol);
                }
                if let Some(head) = giver.head.filter(|&head| head != grammar.start_slot())
                    && body.iter().any(|&symbol| wants.contains(symbol))
                {
                    wants.insert(head);
                }
            }
        }
    }
    // A cycle of rules may have given all its cost away. Rounding must not make that negative.
    Some(shares.into_iter().map(|share| share * (1.0 - 1e-6)).collect())
}

pub(super) fn slot_of(slots: &Slots, symbol: SymbolId) -> Slot {
    match symbol.kind() {
        SymbolKind::Terminal(terminal) => slots.of_terminal.get(terminal),
        SymbolKind::Nonterminal(nonterminal) => slots.of_nonterminal.get(nonterminal),
    }
}

/// The terminals on the paths that have the fewest words, unless those have only a few.
#[cfg_attr(on_demand, inline)]
fn words_of_shortest_paths(grammar: &Grammar, lattice: &Lattice) -> Option<Bits> {
    let positions = || Position::all(lattice.positions());
    let words_left = lattice.words_to(positions().filter(|&at| lattice.is_final(at)));
    let fewest = positions().filter(|&at| lattice.is_start(at)).map(|at| words_left[at.index()]).min()?;
    if fewest < FEW_WORDS {
        return None;
    }
    let is_first = |&at: &Position| lattice.is_start(at) && words_left[at.index()] == fewest;
    let mut on_path = Bits::of(lattice.positions(), positions().filter(is_first));
    let mut needed = Bits::new(grammar.model().terminals.len());
    let mut order: Vec<Position> = positions().collect();
    order.sort_by_key(|at| words_left[at.index()]);
    for &end in order.iter().rev() {
        for scan in lattice.scans(end) {
            if on_path.contains(scan.from) && words_left[scan.from.index()] == words_left[end.index()] + 1 {
                on_path.insert(end);
                needed.insert(scan.terminal);
            }
        }
    }
    Some(needed)
}
