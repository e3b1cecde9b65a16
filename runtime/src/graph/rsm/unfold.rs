//! The box of a nonterminal, by putting rules in the place of the symbols that they define.
//!
//! This is Nederhof's construction of an automaton from a grammar that does not embed itself, with a call
//! wherever one does. A right-recursive symbol gets a state of its own to begin at. When the symbol comes up
//! again with the same end, a jump to that state serves for it. Left recursion is the mirror image, and
//! `A -> A A` is both at once. A box is linear in the rules that it unfolds.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Action, Binding, ENTRY, EXIT, RsmBox};
use crate::grammar::{Model, NonterminalId, RuleId, SymbolId, SymbolKind};
use crate::graph::labels::LabelMatches;
use crate::support::{Bits, Components, Groups};

/// Each nonterminal is unfolded once for free. A box may copy this many symbols more.
const MOST_COPIED: usize = 200;

pub(super) struct Unfolder<'a> {
    model: &'a Model,
    labels: &'a LabelMatches,
    /// For each nonterminal, its useful rules.
    rules: Groups<RuleId>,
    /// From each nonterminal to the first symbols of its bodies. What lies on a cycle is left-recursive.
    left_corners: Components<NonterminalId>,
    /// The same, to the last symbols.
    right_corners: Components<NonterminalId>,
    /// The nonterminals that have had their free unfolding, in any box.
    unfolded: Bits,
}

/// A nonterminal that is yet to be laid between two states.
#[derive(Clone, Copy)]
struct Gap {
    symbol: NonterminalId,
    from: usize,
    to: usize,
    /// The filled gap in whose rule it lies.
    parent: Option<usize>,
}

/// A box in the making.
struct Unfolding {
    result: RsmBox,
    open: VecDeque<Gap>,
    filled: Vec<Gap>,
    /// For a right-recursive symbol and the state where it ends, the state where it begins.
    beginnings: FxHashMap<(NonterminalId, usize), usize>,
    /// For a left-recursive symbol and the state where it begins, the state where it ends.
    ends: FxHashMap<(NonterminalId, usize), usize>,
    self_embedding: FxHashSet<NonterminalId>,
    copied: usize,
}

impl<'a> Unfolder<'a> {
    #[cfg_attr(on_demand, inline)]
    pub fn new(model: &'a Model, labels: &'a LabelMatches) -> Self {
        let count = model.nonterminals.len();
        let rules = Groups::by_key(count, model.usage().rules.into_iter().map(|rule| (model.heads.get(rule), rule)));
        let corners = |end: &dyn Fn(RuleId) -> Option<SymbolId>| {
            Components::new(count, |head| rules.get(head).iter().filter_map(move |&rule| end(rule)?.nonterminal()))
        };
        let left_corners = corners(&|rule| model.bodies.get(rule).next());
        let right_corners = corners(&|rule| model.bodies.get(rule).next_back());
        Self { model, labels, rules, left_corners, right_corners, unfolded: Bits::new(count) }
    }

    #[cfg_attr(on_demand, inline)]
    pub fn unfold(&mut self, symbol: NonterminalId) -> RsmBox {
        let mut unfolding = Unfolding {
            result: RsmBox::new(),
            open: VecDeque::from([Gap { symbol, from: ENTRY, to: EXIT, parent: None }]),
            filled: Vec::new(),
            beginnings: FxHashMap::default(),
            ends: FxHashMap::default(),
            self_embedding: FxHashSet::default(),
            copied: 0,
        };
        while let Some(gap) = unfolding.open.pop_front() {
            if let Some(&beginning) = unfolding.beginnings.get(&(gap.symbol, gap.to)) {
                unfolding.result.add_transition(gap.from, Action::Epsilon, beginning);
            } else if let Some(&end) = unfolding.ends.get(&(gap.symbol, gap.from)) {
                unfolding.result.add_transition(end, Action::Epsilon, gap.to);
            } else if self.may_unfold(gap, &mut unfolding) {
                self.fill(gap, &mut unfolding);
            } else {
                unfolding.result.add_transition(gap.from, Action::Call(gap.symbol), gap.to);
            }
        }
        unfolding.result
    }

    /// Whether a gap is to be filled with rules, and not with a call. It charges the box for the copy.
    #[cfg_attr(on_demand, inline)]
    fn may_unfold(&mut self, gap: Gap, unfolding: &mut Unfolding) -> bool {
        let is_first = self.unfolded.insert(gap.symbol);
        if is_first || gap.parent.is_none() {
            return true;
        }
        if unfolding.copied > MOST_COPIED || unfolding.self_embedding.contains(&gap.symbol) {
            return false;
        }
        for &rule in self.rules.get(gap.symbol) {
            unfolding.copied += 1 + self.model.bodies.get(rule).len();
        }
        // The symbol lies within itself, and no jump serves, so unfolding it would never end.
        let mut ancestors = std::iter::successors(gap.parent, |&at| unfolding.filled[at].parent);
        if ancestors.any(|at| unfolding.filled[at].symbol == gap.symbol) {
            unfolding.self_embedding.insert(gap.symbol);
            return false;
        }
        unfolding.copied <= MOST_COPIED
    }

    #[cfg_attr(on_demand, inline)]
    fn fill(&self, gap: Gap, unfolding: &mut Unfolding) {
        // The gap's own states are shared with other alternatives, into which a jump must not lead. So a
        // recursive end gets a new state.
        let mut inner = Gap { parent: Some(unfolding.filled.len()), ..gap };
        let is_right_recursive = self.right_corners.on_cycle(gap.symbol);
        if is_right_recursive {
            inner.from = unfolding.result.add_state();
            unfolding.result.add_transition(gap.from, Action::Epsilon, inner.from);
        }
        if self.left_corners.on_cycle(gap.symbol) {
            inner.to = unfolding.result.add_state();
            unfolding.result.add_transition(inner.to, Action::Epsilon, gap.to);
            unfolding.ends.insert((gap.symbol, inner.from), inner.to);
        }
        if is_right_recursive {
            unfolding.beginnings.insert((gap.symbol, inner.to), inner.from);
        }
        for &rule in self.rules.get(gap.symbol) {
            self.lay(rule, inner, unfolding);
        }
        unfolding.filled.push(gap);
    }

    /// Lays a rule's body across a gap, and leaves a smaller gap for each nonterminal.
    #[cfg_attr(on_demand, inline)]
    fn lay(&self, rule: RuleId, across: Gap, unfolding: &mut Unfolding) {
        let body: Vec<SymbolId> = self.model.bodies.get(rule).collect();
        if body.is_empty() {
            unfolding.result.add_transition(across.from, Action::Epsilon, across.to);
        }
        // The subscript has to be remembered from the first indexed terminal to the last.
        let indexed: Vec<usize> = (0..body.len()).filter(|&at| self.labels.is_indexed(body[at])).collect();
        let scope = if let [first, .., last] = indexed[..] { first..last + 1 } else { 0..0 };
        let mut from = across.from;
        for (at, &symbol) in body.iter().enumerate() {
            let to = if at + 1 == body.len() { across.to } else { unfolding.result.add_state() };
            match symbol.kind() {
                SymbolKind::Terminal(terminal) => {
                    let binding = if !scope.contains(&at) || !self.labels.is_indexed(symbol) {
                        Binding::Ignore
                    } else if at == scope.start {
                        Binding::Open
                    } else if at + 1 == scope.end {
                        Binding::Close
                    } else {
                        Binding::Match
                    };
                    unfolding.result.add_transition(from, Action::Read(terminal, binding), to);
                }
                // A state holds one subscript, and a call keeps it safe from those of other rules.
                SymbolKind::Nonterminal(callee) if scope.contains(&at) => {
                    unfolding.result.add_transition(from, Action::Call(callee), to);
                }
                SymbolKind::Nonterminal(symbol) => unfolding.open.push_back(Gap { symbol, from, to, ..across }),
            }
            from = to;
        }
    }
}
