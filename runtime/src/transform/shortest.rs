//! The shortest string that each symbol derives, by Knuth's best-first search.

use crate::error::{Error, Limit};
use crate::forest::{Replay, Visit};
use crate::grammar::{Grammar, NonterminalId, RuleId, SymbolId, TerminalId};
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
        // What derives ε adds no word, and its derivation may be exponential all the same.
        let expand = |head: NonterminalId| {
            let has_words = self.lengths[head.index()] > 0.0;
            has_words.then(|| self.rules[head.index()].expect("what has a length has a rule"))
        };
        let mut words = Vec::new();
        let mut rules = 0;
        for visit in Replay::new(grammar.model(), symbol, expand) {
            match visit {
                Visit::Enter(_) => {
                    rules += 1;
                    limits.check(Limit::TreeSize, rules)?;
                }
                Visit::Terminal(terminal) => words.push(terminal),
                Visit::Leave(_) => {}
            }
        }
        Ok(words)
    }
}
