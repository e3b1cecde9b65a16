//! The shortest yield of each symbol, by Knuth's algorithm, in near linear time.
//!
//! Weights play no part, except that a rule of weight zero is absent.

use super::{Model, NonterminalId, Replay, RuleId, SymbolId, SymbolKind, TerminalId, Visit};
use crate::error::{Error, Limit, Limits};
use crate::support::{Index, Lightest};

/// What a word and a rule add to the size of a derivation.
#[derive(Clone, Copy, Debug)]
pub struct Sizes {
    pub word: u64,
    pub rule: u64,
}

#[derive(Debug)]
pub struct ShortestYields {
    sizes: Sizes,
    /// For each nonterminal that derives a string. Edges are numbered as rules.
    smallest: Vec<Option<Lightest>>,
}

impl ShortestYields {
    /// The derivations with the fewest words.
    #[cfg_attr(on_demand, inline)]
    pub fn new(model: &Model) -> Self {
        Self::by_size(model, Sizes { word: 1, rule: 0 })
    }

    #[cfg_attr(on_demand, inline)]
    pub fn by_size(model: &Model, sizes: Sizes) -> Self {
        let own_size = |rule: RuleId| {
            if model.weights.get(rule).is_zero() {
                return None;
            }
            let words = model.bodies.get(rule).filter_map(SymbolId::terminal).count();
            Some(sizes.rule + sizes.word * words as u64)
        };
        Self { sizes, smallest: model.graph().lightest(own_size) }
    }

    /// The size of a symbol's smallest derivation, which stops at `u64::MAX`; `None` if it has none.
    pub fn size(&self, symbol: SymbolId) -> Option<u64> {
        match symbol.kind() {
            SymbolKind::Terminal(_) => Some(self.sizes.word),
            SymbolKind::Nonterminal(head) => Some(self.smallest[head.index()]?.cost),
        }
    }

    /// As [`size`](Self::size), and ∞ if there is none.
    pub fn length(&self, symbol: SymbolId) -> f64 {
        self.size(symbol).map_or(f64::INFINITY, |size| size as f64)
    }

    /// The rule at the root of a nonterminal's smallest derivation.
    pub fn rule(&self, head: NonterminalId) -> Option<RuleId> {
        Some(RuleId::new(self.smallest[head.index()]?.edge.index()))
    }

    /// The yield of a symbol that has one. Its length can be exponential in the size of the grammar.
    #[cfg_attr(on_demand, inline)]
    pub fn spell(&self, model: &Model, symbol: SymbolId, limits: &Limits) -> Result<Vec<TerminalId>, Error> {
        let size = self.size(symbol).unwrap_or(u64::MAX);
        limits.check(Limit::TreeSize, usize::try_from(size / self.sizes.word).unwrap_or(usize::MAX))?;
        // What has the size 0 adds no word, and its derivation may be exponential all the same.
        let expand = |head: NonterminalId| if self.size(head.symbol()) == Some(0) { None } else { self.rule(head) };
        let mut words = Vec::new();
        let mut rules = 0;
        for visit in Replay::new(model, symbol, expand) {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::GrammarBuilder;

    fn shortest(rules: &str, sizes: Sizes) -> Result<String, Error> {
        let model = GrammarBuilder::of_rules(rules).freeze();
        let words = ShortestYields::by_size(&model, sizes).spell(&model, model.start().symbol(), &Limits::DEFAULT)?;
        Ok(words.into_iter().map(|word| model.terminals.get(word)).collect())
    }

    const WORDS: Sizes = Sizes { word: 1, rule: 0 };

    #[test]
    fn the_first_rule_wins_a_tie_unless_rules_count_too() {
        let rules = "S -> A | 'b' | 'c' 'c'\nA -> 'a'";
        assert_eq!(shortest(rules, WORDS).unwrap(), "a");
        assert_eq!(shortest(rules, Sizes { word: 100, rule: 1 }).unwrap(), "b");
    }

    #[test]
    fn the_shortest_way_out_of_a_cycle_may_go_round_it() {
        assert_eq!(shortest("S -> 'a' 'a' 'a' | 'b' A\nA -> S S | 'c'", WORDS).unwrap(), "bc");
    }

    #[test]
    fn an_exponential_derivation_is_skipped_if_it_is_empty_and_else_refused() {
        let doubling: String = (0..70).map(|level| format!("A{level} -> A{0} A{0}\n", level + 1)).collect();
        assert_eq!(shortest(&format!("S -> A0 'a'\n{doubling}A70 ->"), WORDS).unwrap(), "a");
        let error = shortest(&format!("S -> A0 'a'\n{doubling}A70 -> 'b'"), WORDS).unwrap_err();
        assert!(error.to_string().contains("tree-size"), "{error}");
    }
}
