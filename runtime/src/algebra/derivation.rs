//! One tree of rules.

use std::fmt;

use crate::forest::Atom;
use crate::grammar::{Grammar, Rule, RuleId, Symbol};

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
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut rules, mut nodes) = (self.rules(), Vec::new());
        let mut pending = vec![(0, Symbol::Nonterminal(self.grammar.start()))];
        while let Some((depth, symbol)) = pending.pop() {
            let name = symbol.text();
            let Some(rule) = matches!(symbol, Symbol::Nonterminal(_)).then(|| rules.next()).flatten() else {
                nodes.push((depth, name, true));
                continue;
            };
            let model = self.grammar.model();
            // A tree has one root, so a helper is left out there only if it has one child.
            let is_unit = rule.body().len() == 1 && !model.has_terminal(rule.id);
            let is_shown = !model.is_helper(model.heads.get(rule.id)) || (nodes.is_empty() && !is_unit);
            nodes.extend(is_shown.then_some((depth, name, false)));
            pending.extend(rule.body().rev().map(|symbol| (depth + usize::from(is_shown), symbol)));
        }
        write_nested(f, nodes)
    }
}

impl fmt::Debug for Derivation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Writes a tree in brackets. Its nodes come in preorder, with their depths and whether they are words.
pub(crate) fn write_nested(
    f: &mut fmt::Formatter<'_>,
    nodes: impl IntoIterator<Item = (usize, impl AsRef<str>, bool)>,
) -> fmt::Result {
    let mut open = 0;
    for (depth, label, is_word) in nodes {
        (depth..open).try_for_each(|_| f.write_str(")"))?;
        let (space, bracket) = (if depth == 0 { "" } else { " " }, if is_word { "" } else { "(" });
        write!(f, "{space}{bracket}{}", Atom(label.as_ref()))?;
        open = depth + usize::from(!is_word);
    }
    (0..open).try_for_each(|_| f.write_str(")"))
}
