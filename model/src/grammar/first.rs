//! FIRST sets, with `!X` taken into account.
//!
//! The textbook's "nullable" is a set here, since `A -> () !"x"` is empty before some tokens only. The sets are a least
//! fixed point, found with a worklist: a production is looked at again whenever the set of one of its symbols grows.

use std::collections::VecDeque;

use super::{PlainGrammar, ProductionId, SymbolId, SymbolKind};
use crate::lex::Kind;
use crate::support::{Bits, Index};

/// How a sequence of symbols can begin.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct First {
    /// The kinds of tokens that it can begin with.
    pub tokens: Bits,
    /// The kinds of tokens before which it can be empty.
    pub empty_before: Bits,
}

impl First {
    /// No restriction names text that is no token, so whatever can be empty can be so before that. The end of the
    /// input would not do: yacc's way can forbid it.
    pub fn is_nullable(&self) -> bool {
        self.empty_before.contains(Kind::UNKNOWN)
    }
}

#[derive(Debug)]
pub(crate) struct FirstSets {
    kinds: usize,
    of_nonterminal: Vec<First>,
}

impl FirstSets {
    #[cfg_attr(on_demand, inline)]
    pub fn new(grammar: &PlainGrammar) -> Self {
        let nothing = First { tokens: Bits::new(grammar.kinds), empty_before: Bits::new(grammar.kinds) };
        let mut sets = Self { kinds: grammar.kinds, of_nonterminal: vec![nothing; grammar.nonterminal_count()] };
        let users = grammar.users();
        let mut worklist: VecDeque<ProductionId> = grammar.production_ids().collect();
        let mut is_waiting = vec![true; worklist.len()];
        while let Some(id) = worklist.pop_front() {
            is_waiting[id.index()] = false;
            let production = grammar.production(id);
            let found = sets.of_ending(&production.body, production.forbidden.as_ref());
            let known = &mut sets.of_nonterminal[production.head.index()];
            let has_more_tokens = known.tokens.grow(&found.tokens);
            let is_empty_more_often = known.empty_before.grow(&found.empty_before);
            if has_more_tokens || is_empty_more_often {
                for &user in users.get(production.head) {
                    if !std::mem::replace(&mut is_waiting[user.index()], true) {
                        worklist.push_back(user);
                    }
                }
            }
        }
        sets
    }

    pub fn is_nullable(&self, symbol: SymbolId) -> bool {
        symbol.nonterminal().is_some_and(|nonterminal| self.of_nonterminal[nonterminal.index()].is_nullable())
    }

    #[cfg_attr(on_demand, inline)]
    pub fn of(&self, symbols: &[SymbolId]) -> First {
        self.of_ending(symbols, None)
    }

    /// For the last symbols of a production that must not end before `forbidden`.
    #[cfg_attr(on_demand, inline)]
    pub fn of_ending(&self, symbols: &[SymbolId], forbidden: Option<&Bits>) -> First {
        // `empty_before` holds the tokens that the symbols so far let through.
        let mut first = First { tokens: Bits::new(self.kinds), empty_before: Bits::full(self.kinds) };
        for symbol in symbols {
            match symbol.kind() {
                SymbolKind::Terminal(terminal) => {
                    if first.empty_before.contains(Kind::of(terminal)) {
                        first.tokens.insert(Kind::of(terminal));
                    }
                    first.empty_before.clear();
                }
                SymbolKind::Nonterminal(nonterminal) => {
                    let inner = &self.of_nonterminal[nonterminal.index()];
                    first.tokens.grow_within(&inner.tokens, &first.empty_before);
                    first.empty_before.intersect(&inner.empty_before);
                }
            }
            if !first.is_nullable() {
                return first;
            }
        }
        if let Some(forbidden) = forbidden {
            first.empty_before.subtract(forbidden);
        }
        first
    }
}
