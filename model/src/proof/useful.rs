//! The useful rules of a grammar, with what the search for a witness asks of them: the smallest derivation
//! of each symbol, and FIRST sets.
//!
//! The *size* of a derivation counts its words first, and then its rules. Weights play no part.

use crate::grammar::{Model, NonterminalId, RuleId, SymbolId, SymbolKind, Usage};
use crate::lex::Kind;
use crate::support::{Bits, Groups, Index, Lightest};

pub(super) const RULE_SIZE: u64 = 1;
const WORD_SIZE: u64 = 100;
/// A longer derivation would help no reader. A smallest one can be exponentially long.
const MOST_RULES_SHOWN: usize = 10_000;

pub(super) struct UsefulRules<'m> {
    pub model: &'m Model,
    usage: Usage,
    by_head: Groups<RuleId>,
    /// For each useful nonterminal, its smallest derivation. Edges are numbered as rules.
    smallest: Vec<Option<Lightest>>,
    firsts: Vec<Bits>,
}

impl<'m> UsefulRules<'m> {
    pub fn new(model: &'m Model, starts: &[NonterminalId]) -> Self {
        let usage = model.usage_from(starts);
        let is_useful = Bits::of(model.rule_count(), usage.rules.iter().copied());
        let own_size = |rule: RuleId| {
            let words = model.bodies.get(rule).filter_map(SymbolId::terminal).count();
            is_useful.contains(rule).then_some(RULE_SIZE + WORD_SIZE * words as u64)
        };
        let by_head = usage.rules.iter().map(|&rule| (model.heads.get(rule), rule));
        Self {
            model,
            by_head: Groups::by_key(model.nonterminals.len(), by_head),
            smallest: model.graph().lightest(own_size),
            firsts: model.first_sets(&usage),
            usage,
        }
    }

    pub fn of(&self, head: NonterminalId) -> &[RuleId] {
        self.by_head.get(head)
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
    pub fn detour(&self, rule: RuleId) -> u64 {
        let with_rule = self.size(self.model.bodies.get(rule)).saturating_add(RULE_SIZE);
        with_rule - self.size([self.model.heads.get(rule).symbol()])
    }

    pub fn smallest_rule(&self, head: NonterminalId) -> RuleId {
        RuleId::new(self.smallest[head.index()].expect("a useful symbol has a derivation").edge.index())
    }

    /// Adds the rules of a symbol's smallest derivation, in preorder. `None` if they become too many.
    pub fn add_smallest(&self, symbol: SymbolId, derivation: &mut Vec<RuleId>) -> Option<()> {
        let mut open = vec![symbol];
        while let Some(symbol) = open.pop() {
            if derivation.len() > MOST_RULES_SHOWN {
                return None;
            }
            if let Some(head) = symbol.nonterminal() {
                let rule = self.smallest_rule(head);
                derivation.push(rule);
                open.extend(self.model.bodies.get(rule).rev());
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
