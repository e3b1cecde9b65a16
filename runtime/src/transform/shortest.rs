//! The shortest string that each symbol derives, by Knuth's best-first search.

use crate::error::{Error, Limit};
use crate::grammar::{Grammar, RuleId, SymbolId, SymbolKind, TerminalId};
use crate::semiring::{Solve, Tropical, Zero};
use crate::support::{Index, NodeId};

#[derive(Debug)]
pub(crate) struct Shortest {
    /// For each nonterminal; ∞ if it derives no string, or none whose length is in range.
    lengths: Vec<f64>,
    rules: Vec<Option<RuleId>>,
}

impl Shortest {
    pub fn new(grammar: &Grammar) -> Result<Self, Error> {
        let (model, graph) = (grammar.model(), grammar.model().graph());
        let words = |rule| model.bodies.get(rule).filter_map(SymbolId::terminal).count() as f64;
        let weigh =
            |it| if model.weights.get(it).is_zero() { Tropical::zero() } else { Tropical::from_cost(words(it)) };
        let (solution, chosen) = graph.choose(weigh, grammar.limits().get(Limit::SolverSteps));
        let costs = solution.into_values().map_err(|failure| failure.into_error(grammar.limits(), |_: NodeId| None))?;
        let rules = chosen.into_iter().map(|edge| Some(graph.label(edge?))).collect();
        Ok(Self { lengths: costs.into_iter().map(Tropical::cost).collect(), rules })
    }

    pub fn length(&self, symbol: SymbolId) -> f64 {
        symbol.nonterminal().map_or(1.0, |nonterminal| self.lengths[nonterminal.index()])
    }

    /// The string of a symbol that derives one. Its length can be exponential in the grammar's size.
    pub fn spell(&self, grammar: &Grammar, symbol: SymbolId) -> Result<Vec<TerminalId>, Error> {
        let limits = grammar.limits();
        limits.check(Limit::TreeSize, self.length(symbol) as usize)?;
        let (mut words, mut pending, mut rules) = (Vec::new(), vec![symbol], 0);
        while let Some(symbol) = pending.pop() {
            match symbol.kind() {
                SymbolKind::Terminal(terminal) => words.push(terminal),
                SymbolKind::Nonterminal(_) if self.length(symbol) == 0.0 => {}
                SymbolKind::Nonterminal(head) => {
                    let rule = self.rules[head.index()].expect("what has a length has a rule");
                    pending.extend(grammar.model().bodies.get(rule).rev());
                    rules += 1;
                    limits.check(Limit::TreeSize, rules)?;
                }
            }
        }
        Ok(words)
    }
}
