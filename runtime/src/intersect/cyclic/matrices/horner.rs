//! Each nonterminal's polynomial in Horner's form, as a list of operations.
//!
//! Rules that end alike share their last products. `A -> B D [p] | C D [q] | C C D [r]` becomes
//! A = (p·B + q·C + (r·C) C) D, which takes two products of matrices, and not four.
//!
//! Every product has a symbol's matrix on its right. So the rows of a result do not depend on each other,
//! and can be computed a few at a time.

use std::sync::Arc;

use crate::grammar::{Grammar, NonterminalId, RuleId, SymbolId, SymbolKind, TerminalId};
use crate::support::{Components, Groups, Index, index_type};

index_type! {
    /// What has a matrix: the nonterminals, under their own numbers; then the terminals; then ε.
    pub(super) struct Operand;
}

/// Adds one term to the sum that is open at some depth of brackets.
#[derive(Clone, Copy, Debug)]
struct Operation {
    term: Term,
    operand: Operand,
    depth: u32,
    is_first_of_sum: bool,
}

#[derive(Clone, Copy, Debug)]
enum Term {
    /// A rule's weight times the operand, which its body begins with.
    Rule(RuleId),
    /// The sum one bracket deeper, times the operand.
    Product,
}

/// What [`Horner::evaluate`] computes with.
pub(super) trait Forward {
    type Sum;

    fn zero(&mut self) -> Self::Sum;

    /// Whether a rule that begins with this operand adds anything.
    fn is_live(&self, rule: RuleId, operand: Operand) -> bool;

    fn add_rule(&mut self, sum: &mut Self::Sum, rule: RuleId, operand: Operand);

    /// `place` tells this product from the nonterminal's others, and rises from one to the next.
    fn add_product(&mut self, sum: &mut Self::Sum, left: Self::Sum, operand: Operand, place: usize);
}

/// What [`Horner::differentiate`] computes with. The *adjoint* of a sum is what the whole gains by it.
pub(super) trait Backward {
    type Adjoint;

    fn rule(&mut self, adjoint: &Self::Adjoint, rule: RuleId, operand: Operand);

    /// The adjoint of the left factor, unless that is zero.
    fn product(&mut self, adjoint: &Self::Adjoint, operand: Operand, place: usize) -> Option<Self::Adjoint>;

    fn discard(&mut self, adjoint: Self::Adjoint);
}

#[derive(Debug)]
pub(super) struct Horner {
    /// For each nonterminal, with the terms of each sum before the product that uses it.
    operations: Groups<Operation>,
    /// For each nonterminal, those in its bodies, and those whose bodies it is in.
    pub children: Groups<NonterminalId>,
    pub parents: Groups<NonterminalId>,
    /// The sets of nonterminals that derive each other, each after all that it uses.
    pub components: Components<NonterminalId>,
    pub longest_body: usize,
    /// Whether some rule has two symbols that can derive its head, so that it may double the words of a derivation.
    pub can_double: bool,
    terminals: usize,
}

impl Horner {
    #[cfg_attr(on_demand, inline)]
    pub fn of(grammar: &Grammar) -> Arc<Self> {
        grammar.cache().get_or_make(|| Self::new(grammar))
    }

    #[cfg_attr(on_demand, inline)]
    fn new(grammar: &Grammar) -> Self {
        let model = grammar.model();
        let slots = grammar.slots();
        let nonterminals = model.nonterminals.len();
        let operand = |symbol: SymbolId| match symbol.kind() {
            SymbolKind::Nonterminal(nonterminal) => Operand::new(nonterminal.index()),
            SymbolKind::Terminal(terminal) => Operand::new(nonterminals + terminal.index()),
        };
        let epsilon = Operand::new(nonterminals + model.terminals.len());

        let mut operations = Groups::default();
        let mut children = Groups::default();
        let mut longest_body = 0;
        for head in model.nonterminal_ids() {
            let rules: Vec<RuleId> = slots.rules.get(head).map(|(rule, _)| rule).collect();
            let reversed: Groups<Operand> =
                rules.iter().map(|&rule| model.bodies.get(rule).rev().map(operand)).collect();
            let mut bodies: Vec<Body<'_>> = Vec::with_capacity(rules.len());
            for (&rule, reversed) in rules.iter().zip(reversed.iter()) {
                let (&first, ending) = reversed.split_last().unwrap_or((&epsilon, &[]));
                bodies.push(Body { ending, first, rule });
                longest_body = longest_body.max(reversed.len());
            }
            bodies.sort_unstable();
            add_operations(&bodies, &mut operations);

            let mut used: Vec<NonterminalId> = rules.iter().flat_map(|&rule| model.body_nonterminals(rule)).collect();
            used.sort_unstable();
            used.dedup();
            children.push_group(used);
        }
        let uses = model.nonterminal_ids().flat_map(|head| children.get(head).iter().map(move |&child| (child, head)));
        let components = Components::new(nonterminals, |head| children.get(head).iter().copied());
        let can_double = model.nonterminal_ids().any(|head| {
            let recursive = |rule| model.body_nonterminals(rule).filter(|&it| components.together(head, it)).count();
            slots.rules.get(head).any(|(rule, _)| recursive(rule) > 1)
        });
        Self {
            can_double,
            operations,
            parents: Groups::by_key(nonterminals, uses),
            components,
            children,
            longest_body,
            terminals: model.terminals.len(),
        }
    }

    pub fn nonterminals(&self) -> usize {
        self.operations.len()
    }

    pub fn operands(&self) -> usize {
        self.epsilon().index() + 1
    }

    pub fn terminal(&self, terminal: TerminalId) -> Operand {
        Operand::new(self.nonterminals() + terminal.index())
    }

    /// Its matrix is the identity.
    pub fn epsilon(&self) -> Operand {
        Operand::new(self.nonterminals() + self.terminals)
    }

    /// The right-hand side of a nonterminal's equation.
    #[inline(always)]
    pub fn evaluate<F: Forward>(&self, head: NonterminalId, forward: &mut F) -> F::Sum {
        // The sums that have a term so far, each with its depth; the deepest last.
        let mut open: Vec<(u32, F::Sum)> = vec![(0, forward.zero())];
        for (place, &Operation { term, operand, depth, .. }) in self.operations.get(head).iter().enumerate() {
            let left = match term {
                Term::Rule(rule) if forward.is_live(rule, operand) => None,
                Term::Product if open.last().is_some_and(|(deepest, _)| *deepest > depth) => open.pop(),
                _ => continue,
            };
            if open.last().is_none_or(|(deepest, _)| *deepest < depth) {
                open.push((depth, forward.zero()));
            }
            let (_, sum) = open.last_mut().expect("a sum was just opened");
            match (term, left) {
                (Term::Rule(rule), _) => forward.add_rule(sum, rule, operand),
                (Term::Product, Some((_, left))) => forward.add_product(sum, left, operand, place),
                (Term::Product, None) => unreachable!("a product with nothing is skipped"),
            }
        }
        debug_assert_eq!(open.len(), 1);
        open.swap_remove(0).1
    }

    /// Reverse-mode differentiation of what [`evaluate`](Self::evaluate) has just computed.
    #[inline(always)]
    pub fn differentiate<B: Backward>(&self, head: NonterminalId, top: B::Adjoint, backward: &mut B) {
        let mut open = vec![(0, top)];
        for (place, operation) in self.operations.get(head).iter().enumerate().rev() {
            // Where no adjoint is open at this depth, it is zero.
            let Some((_, adjoint)) = open.last().filter(|(depth, _)| *depth == operation.depth) else { continue };
            let left = match operation.term {
                Term::Rule(rule) => {
                    backward.rule(adjoint, rule, operation.operand);
                    None
                }
                Term::Product => backward.product(adjoint, operation.operand, place),
            };
            if operation.is_first_of_sum
                && let Some((_, adjoint)) = open.pop()
            {
                backward.discard(adjoint);
            }
            open.extend(left.map(|left| (operation.depth + 1, left)));
        }
    }
}

/// A rule's body. Those that end alike sort together.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Body<'a> {
    /// All but its first symbol, from the last backwards.
    ending: &'a [Operand],
    first: Operand,
    rule: RuleId,
}

/// Adds one nonterminal's group. Its bodies are sorted.
#[cfg_attr(on_demand, inline)]
fn add_operations(bodies: &[Body<'_>], operations: &mut Groups<Operation>) {
    // For each depth, whether its sum has a term yet.
    let mut has_term = vec![false];
    let mut add = |term: Term, operand: Operand, depth: usize| {
        has_term.resize(depth + 1, false);
        let is_first_of_sum = !std::mem::replace(&mut has_term[depth], true);
        operations.push(Operation { term, operand, depth: depth as u32, is_first_of_sum });
    };
    for (at, body) in bodies.iter().enumerate() {
        add(Term::Rule(body.rule), body.first, body.ending.len());
        // Close the brackets that the next body is not in.
        let next = bodies.get(at + 1).map_or(&[][..], |next| next.ending);
        let shared = body.ending.iter().zip(next).take_while(|(one, other)| one == other).count();
        for depth in (shared..body.ending.len()).rev() {
            add(Term::Product, body.ending[depth], depth);
        }
    }
    operations.close();
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Writes the polynomial out, with each operand as a letter and each rule as its number.
    struct Spelling;

    impl Forward for Spelling {
        type Sum = Vec<String>;

        fn zero(&mut self) -> Vec<String> {
            Vec::new()
        }

        fn is_live(&self, _: RuleId, _: Operand) -> bool {
            true
        }

        fn add_rule(&mut self, sum: &mut Vec<String>, rule: RuleId, operand: Operand) {
            sum.push(format!("{}{}", rule.index(), &"Abcdε"[operand.index()..].chars().next().unwrap()));
        }

        fn add_product(&mut self, sum: &mut Vec<String>, left: Vec<String>, operand: Operand, _: usize) {
            sum.push(format!("({}){}", left.join(" + "), &"Abcd"[operand.index()..=operand.index()]));
        }
    }

    #[test]
    fn rules_that_end_alike_share_their_last_products() {
        let grammar: Grammar = "A -> 'b' 'c' | 'd' 'c' | 'd' 'd' 'c' | A 'b' |".parse().unwrap();
        let terms = Horner::of(&grammar).evaluate(NonterminalId::new(0), &mut Spelling);
        assert_eq!(terms.join(" + "), "4ε + (3A)b + (0b + 1d + (2d)d)c");
    }
}
