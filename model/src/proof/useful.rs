//! The useful rules of a grammar, with what the search for a witness asks of them: the smallest derivation
//! of each symbol, and FIRST sets.
//!
//! The *size* of a derivation counts its words first, and then its rules. Weights play no part.

use crate::grammar::{First, FirstSets, NonterminalId, PlainGrammar, ProductionId, SymbolId, SymbolKind};
use crate::support::{Groups, Hypergraph, Index, Lightest};

pub(super) const RULE_SIZE: u64 = 1;
const WORD_SIZE: u64 = 100;
/// A longer derivation would help no reader. A smallest one can be exponentially long.
const MOST_RULES_SHOWN: usize = 10_000;

pub(super) struct UsefulRules<'g> {
    grammar: &'g PlainGrammar,
    first_sets: &'g FirstSets,
    by_head: Groups<ProductionId>,
    /// For each useful nonterminal, its smallest derivation. Edges are numbered as productions.
    smallest: Vec<Option<Lightest>>,
}

impl<'g> UsefulRules<'g> {
    #[cfg_attr(on_demand, inline)]
    pub fn new(grammar: &'g PlainGrammar, first_sets: &'g FirstSets) -> Self {
        let mut graph = Hypergraph::builder();
        for production in &grammar.productions {
            let words = production.body.len() - production.nonterminals().count();
            let size = RULE_SIZE + WORD_SIZE * words as u64;
            graph.add_edge(production.head.node(), size, production.nonterminals().map(NonterminalId::node));
        }
        let smallest = graph.finish(grammar.nonterminal_count()).lightest(Some);
        Self { grammar, first_sets, by_head: grammar.by_head(), smallest }
    }

    pub fn of(&self, head: NonterminalId) -> &[ProductionId] {
        self.by_head.get(head)
    }

    pub fn head(&self, rule: ProductionId) -> NonterminalId {
        self.grammar.production(rule).head
    }

    pub fn body(&self, rule: ProductionId) -> impl DoubleEndedIterator<Item = SymbolId> {
        self.grammar.production(rule).body.iter().copied()
    }

    /// The size of the smallest derivations of some symbols.
    pub fn size(&self, symbols: impl IntoIterator<Item = SymbolId>) -> u64 {
        let size = |symbol: SymbolId| match symbol.kind() {
            SymbolKind::Terminal(_) => WORD_SIZE,
            SymbolKind::Nonterminal(head) => self.smallest[head.index()].map_or(u64::MAX, |smallest| smallest.cost),
        };
        symbols.into_iter().map(size).fold(0, u64::saturating_add)
    }

    /// How much larger the smallest derivation of its head becomes if it must begin with this rule.
    #[cfg_attr(on_demand, inline)]
    pub fn detour(&self, rule: ProductionId) -> u64 {
        let with_rule = self.size(self.body(rule)).saturating_add(RULE_SIZE);
        with_rule - self.size([self.head(rule).symbol()])
    }

    pub fn smallest_rule(&self, head: NonterminalId) -> ProductionId {
        ProductionId::new(self.smallest[head.index()].expect("a useful symbol has a derivation").edge.index())
    }

    /// Adds the rules of a symbol's smallest derivation, in preorder. `None` if they become too many.
    #[cfg_attr(on_demand, inline)]
    pub fn add_smallest(&self, symbol: SymbolId, derivation: &mut Vec<ProductionId>) -> Option<()> {
        let mut open = vec![symbol];
        while let Some(symbol) = open.pop() {
            if derivation.len() > MOST_RULES_SHOWN {
                return None;
            }
            if let Some(head) = symbol.nonterminal() {
                let rule = self.smallest_rule(head);
                derivation.push(rule);
                open.extend(self.body(rule).rev());
            }
        }
        Some(())
    }

    #[cfg_attr(on_demand, inline)]
    pub fn first(&self, symbols: &[SymbolId]) -> First {
        self.first_sets.of(symbols)
    }
}
