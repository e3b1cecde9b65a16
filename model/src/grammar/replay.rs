//! The replay of a leftmost derivation: from its rules in preorder back to the walk round its tree.
//!
//! It takes linear time, and does not recurse.

use super::{Model, NonterminalId, RuleId, SymbolId, SymbolKind, TerminalId};

/// What a depth-first walk from the left meets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visit {
    /// The visits of the rule's body follow, and then its `Leave`.
    Enter(RuleId),
    Terminal(TerminalId),
    Leave(RuleId),
}

/// The visits of one derivation. `expand` gives the rule of each nonterminal, from the left; where it gives
/// `None`, that nonterminal is skipped.
#[derive(Debug)]
pub struct Replay<'m, F> {
    model: &'m Model,
    expand: F,
    /// The next lies on top.
    pending: Vec<Pending>,
}

#[derive(Debug)]
enum Pending {
    Symbol(SymbolId),
    Leave(RuleId),
}

impl<'m, F: FnMut(NonterminalId) -> Option<RuleId>> Replay<'m, F> {
    pub fn new(model: &'m Model, root: SymbolId, expand: F) -> Self {
        Self { model, expand, pending: vec![Pending::Symbol(root)] }
    }
}

/// Replays a derivation of the start symbol, whose rules come in preorder.
pub fn replay(model: &Model, rules: impl IntoIterator<Item = RuleId>) -> impl Iterator<Item = Visit> {
    let mut rules = rules.into_iter();
    Replay::new(model, model.start().symbol(), move |_| {
        Some(rules.next().expect("a derivation has a rule for each nonterminal"))
    })
}

impl<F: FnMut(NonterminalId) -> Option<RuleId>> Iterator for Replay<'_, F> {
    type Item = Visit;

    #[inline]
    fn next(&mut self) -> Option<Visit> {
        loop {
            let nonterminal = match self.pending.pop()? {
                Pending::Leave(rule) => return Some(Visit::Leave(rule)),
                Pending::Symbol(symbol) => match symbol.kind() {
                    SymbolKind::Terminal(terminal) => return Some(Visit::Terminal(terminal)),
                    SymbolKind::Nonterminal(nonterminal) => nonterminal,
                },
            };
            if let Some(rule) = (self.expand)(nonterminal) {
                debug_assert_eq!(self.model.heads.get(rule), nonterminal);
                self.pending.push(Pending::Leave(rule));
                self.pending.extend(self.model.bodies.get(rule).rev().map(Pending::Symbol));
                return Some(Visit::Enter(rule));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::GrammarBuilder;
    use crate::support::Index;

    #[test]
    fn a_rule_is_left_after_its_whole_body() {
        let model = GrammarBuilder::of_rules("S -> 'a' S 'b' |").freeze();
        let [nest, empty] = [0, 1].map(RuleId::new);
        let [a, b] = ["a", "b"].map(|word| Visit::Terminal(model.terminals.find(word).unwrap()));
        let visits: Vec<Visit> = replay(&model, [nest, empty]).collect();
        assert_eq!(visits, [Visit::Enter(nest), a, Visit::Enter(empty), Visit::Leave(empty), b, Visit::Leave(nest)]);
    }
}
