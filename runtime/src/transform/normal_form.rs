//! Chomsky normal form, and those of its steps that keep derivations one to one.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::DerivedGrammar;
use crate::error::Error;
use crate::grammar::{Grammar, Model, RuleId, SymbolId};
use crate::semiring::{ToWeight, Weight};

impl Grammar {
    /// A trimmed grammar whose every rule is `A -> B C`, `A -> "a"`, or `S -> ()` for the start symbol,
    /// which stands in no body. Each string keeps its value in `S`; see [`ToWeight`].
    ///
    /// These are the five steps: [`isolate_start`](Self::isolate_start),
    /// [`isolate_terminals`](Self::isolate_terminals), [`binarise`](Self::binarise),
    /// [`remove_epsilon_rules`](Self::remove_epsilon_rules) and
    /// [`remove_unit_rules`](Self::remove_unit_rules). The size is at most quadratic.
    ///
    /// ```
    /// use semigram::semiring::Inside;
    ///
    /// let nested = semigram::grammar! { S -> "(" S ")" [0.5] | () [0.5]; };
    /// let normal = nested.chomsky_normal_form::<Inside>()?;
    /// assert!(normal.is_chomsky_normal_form());
    /// assert!((normal.value::<Inside>("( )")?.to_f64() - 0.25).abs() < 1e-12);
    /// # Ok::<(), semigram::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Diverges`](crate::ErrorKind::Diverges) if some string has no value, and
    /// [`Limit`](crate::ErrorKind::Limit) if the result is too large.
    pub fn chomsky_normal_form<S: ToWeight>(&self) -> Result<Self, Error> {
        self.trim()
            .isolate_start()?
            .isolate_terminals()?
            .binarise()?
            .remove_epsilon_rules::<S>()?
            .remove_unit_rules::<S>()
    }

    /// Whether every rule has a shape that [`chomsky_normal_form`](Self::chomsky_normal_form) allows.
    #[cfg_attr(on_demand, inline)]
    pub fn is_chomsky_normal_form(&self) -> bool {
        let model = self.model();
        let fits = |rule| match (model.bodies.get(rule).len(), model.body_nonterminals(rule).count()) {
            (0, _) => model.heads.get(rule) == model.start(),
            shape => matches!(shape, (1, 0) | (2, 2)),
        };
        model.rule_ids().all(fits) && !start_is_in_a_body(model)
    }

    /// The same derivations, with a start symbol that stands in no body. Where the old one `S` does,
    /// the new one is `S_0`. The time is linear.
    ///
    /// # Errors
    /// [`Limit`](crate::ErrorKind::Limit) if the result is too large.
    #[cfg_attr(on_demand, inline)]
    pub fn isolate_start(&self) -> Result<Self, Error> {
        let model = self.model();
        if !start_is_in_a_body(model) {
            return Ok(self.clone());
        }
        let mut derived = DerivedGrammar::with_symbols(self);
        let start = derived.nonterminal(&format!("{}_0", self.start()));
        derived.rule(start, [model.start().symbol()], Weight::ONE);
        for rule in model.rule_ids() {
            derived.rule(model.heads.get(rule), model.bodies.get(rule), model.weights.get(rule));
        }
        derived.finish(start)
    }

    /// The same derivations, with each terminal alone in its body. Trees leave the new nonterminals
    /// out, so they look as before. The time is linear.
    ///
    /// # Errors
    /// [`Limit`](crate::ErrorKind::Limit) if the result is too large.
    #[cfg_attr(on_demand, inline)]
    pub fn isolate_terminals(&self) -> Result<Self, Error> {
        let model = self.model();
        let mut derived = DerivedGrammar::with_symbols(self);
        let mut preterminals = FxHashMap::default();
        let mut body = Vec::new();
        for rule in model.rule_ids() {
            let symbols = model.bodies.get(rule);
            let is_alone = symbols.len() == 1;
            for symbol in symbols {
                let Some(terminal) = symbol.terminal().filter(|_| !is_alone) else {
                    body.push(symbol);
                    continue;
                };
                if let Entry::Vacant(new) = preterminals.entry(terminal) {
                    let helper = derived.helper(&format!("T_{}", model.terminals.get(terminal)));
                    derived.rule(helper, [symbol], Weight::ONE);
                    new.insert(helper.symbol());
                }
                body.push(preterminals[&terminal]);
            }
            derived.rule(model.heads.get(rule), body.drain(..), model.weights.get(rule));
        }
        derived.finish(model.start())
    }

    /// The same derivations, with at most two symbols in a body. Bodies that begin alike share their
    /// new nonterminals, which trees leave out, so that they look as before. The time is linear.
    ///
    /// # Errors
    /// [`Limit`](crate::ErrorKind::Limit) if the result is too large.
    #[cfg_attr(on_demand, inline)]
    pub fn binarise(&self) -> Result<Self, Error> {
        self.binarise_where(|_| true)
    }

    pub(super) fn binarise_where(&self, is_chosen: impl Fn(RuleId) -> bool) -> Result<Self, Error> {
        let model = self.model();
        let mut derived = DerivedGrammar::with_symbols(self);
        let mut prefixes = FxHashMap::<[SymbolId; 2], SymbolId>::default();
        for rule in model.rule_ids() {
            let head = model.heads.get(rule);
            let body: Vec<SymbolId> = model.bodies.get(rule).collect();
            if body.len() <= 2 || !is_chosen(rule) {
                derived.rule(head, body, model.weights.get(rule));
                continue;
            }
            // To the left: `A -> B C D` becomes `A -> X D` and `X -> B C`.
            let last = body.len() - 1;
            let mut prefix = body[0];
            for &next in &body[1..last] {
                let pair = [prefix, next];
                if !prefixes.contains_key(&pair) {
                    let helper = derived.helper(&format!("{}^{}", model.name(head), prefixes.len() + 1));
                    derived.rule(helper, pair, Weight::ONE);
                    prefixes.insert(pair, helper.symbol());
                }
                prefix = prefixes[&pair];
            }
            derived.rule(head, [prefix, body[last]], model.weights.get(rule));
        }
        derived.finish(model.start())
    }
}

fn start_is_in_a_body(model: &Model) -> bool {
    model.bodies.items().iter().any(|symbol| symbol == model.start().symbol())
}
