//! The useful rules of a grammar, with what the search for a witness asks of them: the smallest derivation
//! of each symbol, and FIRST sets.
//!
//! The *size* of a derivation counts its words first, and then its rules. Weights play no part.

use crate::grammar::{Model, NonterminalId, Replay, RuleId, ShortestYields, Sizes, SymbolId, SymbolKind, Usage, Visit};
use crate::lex::Kind;
use crate::support::{Bits, Groups, Index};

pub(super) const RULE_SIZE: u64 = 1;
const WORD_SIZE: u64 = 100;
/// A longer derivation would help no reader. A smallest one can be exponentially long.
const MOST_RULES_SHOWN: usize = 10_000;

pub(super) struct UsefulRules<'m> {
    pub model: &'m Model,
    usage: Usage,
    by_head: Groups<RuleId>,
    smallest: ShortestYields,
    firsts: Vec<Bits>,
}

impl<'m> UsefulRules<'m> {
    pub fn new(model: &'m Model, starts: &[NonterminalId]) -> Self {
        let usage = model.usage_from(starts);
        let by_head = usage.rules.iter().map(|&rule| (model.heads.get(rule), rule));
        Self {
            model,
            by_head: Groups::by_key(model.nonterminals.len(), by_head),
            smallest: ShortestYields::by_size(model, Sizes { word: WORD_SIZE, rule: RULE_SIZE }),
            firsts: model.first_sets(&usage),
            usage,
        }
    }

    pub fn of(&self, head: NonterminalId) -> &[RuleId] {
        self.by_head.get(head)
    }

    /// The size of the smallest derivations of some symbols.
    pub fn size(&self, symbols: impl IntoIterator<Item = SymbolId>) -> u64 {
        let size = |symbol: SymbolId| self.smallest.size(symbol).unwrap_or(u64::MAX);
        symbols.into_iter().map(size).fold(0, u64::saturating_add)
    }

    /// How much larger the smallest derivation of its head becomes if it must begin with this rule.
    pub fn detour(&self, rule: RuleId) -> u64 {
        let with_rule = self.size(self.model.bodies.get(rule)).saturating_add(RULE_SIZE);
        with_rule - self.size([self.model.heads.get(rule).symbol()])
    }

    pub fn smallest_rule(&self, head: NonterminalId) -> RuleId {
        self.smallest.rule(head).expect("a useful symbol has a derivation")
    }

    /// Adds the rules of a symbol's smallest derivation, in preorder. `None` if they become too many.
    pub fn add_smallest(&self, symbol: SymbolId, derivation: &mut Vec<RuleId>) -> Option<()> {
        for visit in Replay::new(self.model, symbol, |head| Some(self.smallest_rule(head))) {
            if derivation.len() > MOST_RULES_SHOWN {
                return None;
            }
            if let Visit::Enter(rule) = visit {
                derivation.push(rule);
            }
        }
        Some(())
    }

    /// The FIRST set of some symbols, and whether they can all be empty.
    pub fn first(&self, symbols: impl Iterator<Item = SymbolId>) -> (Bits, bool) {
        let mut kinds = Bits::new(Kind::of(self.model.terminals.len()).index());
        for symbol in symbols {
            match symbol.kind() {
                SymbolKind::Terminal(word) => _ = kinds.insert(Kind::of(word)),
                SymbolKind::Nonterminal(head) => kinds.union(&self.firsts[head.index()]),
            }
            if !self.usage.is_nullable(symbol) {
                return (kinds, false);
            }
        }
        (kinds, true)
    }
}
