//! Removing ε-rules (nullary rules) and unit rules. Both add derivations up, so they need a semiring that can
//! solve the cycles of those rules. Apart from that, the first is linear and the second quadratic.

use super::DerivedGrammar;
use crate::error::Error;
use crate::grammar::{Grammar, Model, NonterminalId, RuleId, SymbolId};
use crate::regular::{Closure, Sums};
use crate::semiring::{Semiring, ToWeight, WeightValues, product};
use crate::support::{Bits, Groups, Index};

/// A body with k symbols that derive ε becomes 2ᵏ bodies, so one with more is binarised first.
const MOST_NULLABLE: usize = 4;

impl Grammar {
    /// A trimmed grammar in which only the start symbol derives ε, by one rule, and then stands in no
    /// body. Each string keeps its value in `S`, but not its number of derivations; see [`ToWeight`].
    ///
    /// The size is linear: a body with more than four symbols that derive ε is binarised first.
    ///
    /// # Errors
    /// [`Diverges`](crate::ErrorKind::Diverges) if the derivations of ε from some useful nonterminal
    /// have no sum, and [`Limit`](crate::ErrorKind::Limit) if the result is too large.
    pub fn remove_epsilon_rules<S: ToWeight>(&self) -> Result<Self, Error> {
        let trimmed = self.trim();
        let usage = trimmed.model().usage();
        let is_long =
            |rule| trimmed.model().bodies.get(rule).filter(|&it| usage.is_nullable(it)).count() > MOST_NULLABLE;
        let mut grammar = trimmed.binarise_where(is_long)?;
        if usage.nullable.contains(trimmed.model().start()) {
            grammar = grammar.isolate_start()?;
        }
        let model = grammar.model();
        let mut derived = DerivedGrammar::with_symbols(&grammar);
        let weights = model.weights.values::<S>();
        // For each nonterminal, the sum of its derivations of ε.
        let empty =
            grammar.sums(|rule| if model.has_terminal(rule) { S::zero() } else { weights[rule.index()].clone() })?;

        let mut sums = Sums::new();
        for rule in model.rule_ids() {
            for (body, value) in variants(model, rule, weights[rule.index()].clone(), &empty) {
                if !body.is_empty() {
                    sums.add((model.heads.get(rule), body), value);
                }
            }
        }
        sums.add((model.start(), Vec::new()), empty[model.start().index()].clone());
        for ((head, body), sum) in sums.finish() {
            derived.rule(head, body, sum.to_weight()?);
            derived.check_size()?;
        }
        Ok(derived.finish(model.start())?.trim())
    }

    /// A trimmed grammar in which no body is a lone nonterminal. Each string keeps its value in `S`,
    /// but not its number of derivations; see [`ToWeight`]. The size is at most quadratic.
    ///
    /// # Errors
    /// [`Diverges`](crate::ErrorKind::Diverges) if a useful cycle of unit rules has no sum, and
    /// [`Limit`](crate::ErrorKind::Limit) if the result is too large.
    pub fn remove_unit_rules<S: ToWeight>(&self) -> Result<Self, Error> {
        let grammar = self.trim();
        let model = grammar.model();
        let mut derived = DerivedGrammar::with_symbols(&grammar);
        let count = model.nonterminals.len();
        let weights = model.weights.values::<S>();
        let unit = |rule: RuleId| Some((model.heads.get(rule), unit_body(model, rule)?, weights[rule.index()].clone()));
        let closure = Closure::new(count, model.rule_ids().filter_map(unit));
        let others = || model.rule_ids().filter(|&rule| unit_body(model, rule).is_none());
        let rules = Groups::by_key(count, others().map(|rule| (model.heads.get(rule), rule)));

        // Each head takes over the other rules of all in its unit closure. What only unit rules use needs none.
        let kept = Bits::of(count, others().flat_map(|rule| model.body_nonterminals(rule)).chain([model.start()]));
        for head in kept.iter::<NonterminalId>() {
            let mut sums = Sums::new();
            for (below, chains) in closure.from(head, self.limits(), |it| model.name(it).to_owned())? {
                for &rule in rules.get(below) {
                    sums.add(model.bodies.get(rule).collect::<Vec<_>>(), product(&chains, &weights[rule.index()]));
                }
                // Rules that merge leave no trace in the size, but cost time all the same.
                derived.spend(if below == head { 0 } else { 1 + rules.get(below).len() })?;
            }
            for (body, sum) in sums.finish() {
                derived.rule(head, body, sum.to_weight()?);
            }
            derived.check_size()?;
        }
        Ok(derived.finish(model.start())?.trim())
    }
}

/// Each way to leave symbols that derive ε out of a body, with `weight` times the `empty` values of those symbols.
fn variants<S: Semiring>(model: &Model, rule: RuleId, weight: S, empty: &[S]) -> Vec<(Vec<SymbolId>, S)> {
    let mut variants = vec![(Vec::new(), weight)];
    for symbol in model.bodies.get(rule) {
        let as_empty = symbol.nonterminal().map(|it| &empty[it.index()]).filter(|value| !value.is_zero());
        let mut without = Vec::new();
        for (body, value) in &mut variants {
            if let Some(as_empty) = as_empty {
                without.push((body.clone(), product(value, as_empty)));
            }
            body.push(symbol);
        }
        variants.append(&mut without);
    }
    debug_assert!(variants.len() <= 1 << MOST_NULLABLE);
    variants
}

/// The body of a unit rule.
fn unit_body(model: &Model, rule: RuleId) -> Option<NonterminalId> {
    model.body_nonterminals(rule).next().filter(|_| model.bodies.get(rule).len() == 1)
}
