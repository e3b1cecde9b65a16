//! Removing ε-rules and unit rules. Both add derivations up, so they need a semiring that can solve
//! the cycles of those rules.

use super::Draft;
use crate::error::Error;
use crate::grammar::{Grammar, Model, NonterminalId, RuleId, SymbolId};
use crate::regular::{Closure, Sums};
use crate::semiring::{ToWeight, WeightValues, product};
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
        let (model, mut draft) = (grammar.model(), Draft::with_symbols(&grammar));
        let weights = model.weights.values::<S>();
        let empty =
            grammar.sums(|rule| if model.has_terminal(rule) { S::zero() } else { weights[rule.index()].clone() })?;

        let mut sums = Sums::new();
        for rule in model.rule_ids() {
            let mut variants = vec![(Vec::new(), weights[rule.index()].clone())];
            for symbol in model.bodies.get(rule) {
                let as_empty = symbol.nonterminal().map(|it| &empty[it.index()]).filter(|value| !value.is_zero());
                let leave_out = |empty| variants.iter().map(move |(body, value)| (body.clone(), product(value, empty)));
                let without: Vec<(Vec<SymbolId>, S)> = as_empty.into_iter().flat_map(leave_out).collect();
                variants.iter_mut().for_each(|(body, _)| body.push(symbol));
                variants.extend(without);
            }
            for (body, value) in variants.into_iter().filter(|(body, _)| !body.is_empty()) {
                sums.add((model.heads.get(rule), body), value);
            }
        }
        sums.add((model.start(), Vec::new()), empty[model.start().index()].clone());
        for ((head, body), sum) in sums.finish() {
            draft.rule(head, body, sum.to_weight()?);
            draft.spend(0)?;
        }
        Ok(draft.finish(model.start())?.trim())
    }

    /// A trimmed grammar in which no body is a lone nonterminal. Each string keeps its value in `S`,
    /// but not its number of derivations; see [`ToWeight`]. The size is at most quadratic.
    ///
    /// # Errors
    /// [`Diverges`](crate::ErrorKind::Diverges) if a useful cycle of unit rules has no sum, and
    /// [`Limit`](crate::ErrorKind::Limit) if the result is too large.
    pub fn remove_unit_rules<S: ToWeight>(&self) -> Result<Self, Error> {
        let grammar = self.trim();
        let (model, mut draft) = (grammar.model(), Draft::with_symbols(&grammar));
        let (count, weights) = (model.nonterminals.len(), model.weights.values::<S>());
        let unit = |rule: RuleId| Some((model.heads.get(rule), unit_body(model, rule)?, weights[rule.index()].clone()));
        let closure = Closure::new(count, model.rule_ids().filter_map(unit));
        let others = || model.rule_ids().filter(|&rule| unit_body(model, rule).is_none());
        let rules = Groups::by_key(count, others().map(|rule| (model.heads.get(rule), rule)));

        let kept = Bits::of(count, others().flat_map(|rule| model.body_nonterminals(rule)).chain([model.start()]));
        for head in kept.iter::<NonterminalId>() {
            let mut sums = Sums::new();
            for (below, above) in closure.from(head, self.limits(), |it| model.name(it).to_owned())? {
                for &rule in rules.get(below) {
                    sums.add(model.bodies.get(rule).collect::<Vec<_>>(), product(&above, &weights[rule.index()]));
                }
                draft.spend(if below == head { 0 } else { 1 + rules.get(below).len() })?;
            }
            for (body, sum) in sums.finish() {
                draft.rule(head, body, sum.to_weight()?);
            }
            draft.spend(0)?;
        }
        Ok(draft.finish(model.start())?.trim())
    }
}

fn unit_body(model: &Model, rule: RuleId) -> Option<NonterminalId> {
    model.body_nonterminals(rule).next().filter(|_| model.bodies.get(rule).len() == 1)
}
