//! Precedence, compiled into the grammar, so that every engine honours it.
//!
//! An operator's rule is *open* on the left if it begins with an operand, and on the right if it ends with one. Two
//! operators compete for an operand just where one that is open on the right lies on the right edge of the other's left
//! operand, or the mirror of that. A tree is kept if the inner one binds tighter in each such pair, which leaves one
//! tree at most. A prefix operator at the start of a right operand competes with nothing on its left, so `2 ^ -1` stands.
//!
//! 1. [`forms`] writes out what hides an operator's shape: sugar at its ends, and a sign that has a rule of its own.
//! 2. [`operators`] finds each form's operands and level, and reports mistakes.
//! 3. [`rewrite`] makes each operand a copy of its nonterminal that has only the rules which may stand there. There are
//!    about as many copies as levels, and trees and messages show them under the written name.

mod forms;
mod operators;
mod rewrite;

use self::operators::Operators;
use super::{GrammarBuilder, NonterminalId};
use crate::error::{Diagnostic, Error, Problem, Site};
use crate::support::Index;

/// Which of two operators of one level takes the operand between them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    /// The first.
    Left,
    /// The second.
    Right,
    /// Neither: the input is refused.
    Neither,
}

/// A precedence, as it is written on a rule.
#[derive(Clone, Debug)]
pub(super) struct Rank {
    level: u64,
    associativity: Associativity,
    site: Site,
}

impl GrammarBuilder {
    /// Gives the rule that was added last a precedence. A higher level binds tighter.
    pub fn precedence(&mut self, associativity: Associativity, level: u32) {
        let rank = Rank { level: level.into(), associativity, site: self.site.clone() };
        if let Some(rule) = self.last_rule() {
            self.ranks.insert(rule, rank);
        }
    }

    /// Rewrites the operators. Returns, for each rule that there is now, the one that it was written as.
    ///
    /// Promises are about the rules as they were written, so they are dropped: check first.
    ///
    /// # Errors
    /// [`Limit`](crate::error::ErrorKind::Limit) if the copies are too many.
    #[cfg_attr(on_demand, inline)]
    pub fn resolve_precedence(&mut self) -> Result<Vec<usize>, Error> {
        self.promises.clear();
        if self.ranks.is_empty() {
            return Ok((0..self.heads.len()).collect());
        }
        let model = self.freeze();
        let operators = Operators::new(self, &model);
        self.ranks.clear();
        self.unranked.clone_from(&operators.unranked);
        rewrite::rewrite(self, &model, &operators)
    }

    #[cfg_attr(on_demand, inline)]
    pub(super) fn check_precedence(&self, model: &super::Model) -> Vec<Diagnostic> {
        match self.ranks.iter().next() {
            None => Vec::new(),
            Some((_, rank)) if self.yacc.is_some() => {
                let message =
                    "in yacc's way the tokens have the precedence, so this does not go with it; use one of the two";
                vec![Diagnostic::error(Problem::Malformed, &rank.site, message)]
            }
            Some(_) => Operators::new(self, model).mistakes,
        }
    }

    /// A new nonterminal that trees show as they show this one.
    #[cfg_attr(on_demand, inline)]
    pub(super) fn copy_of(&mut self, nonterminal: NonterminalId) -> NonterminalId {
        let original = self.original(nonterminal);
        let copy = self.helper(&format!("{}·{}", self.nonterminals.get(original), self.nonterminals.len()));
        self.shown_as[copy.index()] = self.shown_as[original.index()];
        self.originals.insert(copy, original);
        copy
    }

    /// The written nonterminal that this is a copy of, or else itself.
    pub(crate) fn original(&self, nonterminal: NonterminalId) -> NonterminalId {
        self.originals.get(nonterminal).copied().unwrap_or(nonterminal)
    }
}
