//! One tree of rules.

use std::fmt;

use crate::forest::{Brackets, NodeKind, outline};
use crate::grammar::{Grammar, Rule, RuleId};

/// A tree of rules, whatever it spells: an abstract syntax tree.
///
/// Of an automaton's path it keeps only the weight, so two paths can give the same rules twice.
///
/// `Display` writes each rule in brackets, with its head and then its body: `(S (Det The) (N cyclists))`.
#[derive(Clone)]
pub struct Derivation {
    pub(crate) grammar: Grammar,
    /// In preorder.
    pub(crate) rules: Vec<RuleId>,
    ln_weight: f64,
}

impl Derivation {
    #[cfg_attr(on_demand, inline)]
    pub(super) fn new(grammar: &Grammar, rules: Vec<RuleId>, ln_weight: f64) -> Self {
        Self { grammar: grammar.clone(), rules, ln_weight }
    }

    /// Its rules, each before those of the nonterminals in its body.
    pub fn rules(&self) -> impl DoubleEndedIterator<Item = Rule<'_>> + ExactSizeIterator {
        self.rules.iter().map(|&rule| self.grammar.rule(rule))
    }

    /// The natural logarithm of the product of its written weights, those of its path included.
    pub fn ln_weight(&self) -> f64 {
        self.ln_weight
    }
}

impl fmt::Display for Derivation {
    #[cfg_attr(on_demand, inline)]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let model = self.grammar.model();
        let mut brackets = Brackets::new(f);
        for (at, node) in outline(model, self.rules.iter().copied()).into_iter().enumerate() {
            match node.kind {
                NodeKind::Rule(rule) => brackets.inner(model.rule(rule).head(), node.end - at)?,
                NodeKind::Word(terminal) => brackets.word(model.symbol(terminal.symbol()).text())?,
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Derivation {
    #[cfg_attr(on_demand, inline)]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
