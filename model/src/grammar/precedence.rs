//! Precedence, compiled into the grammar, so that every engine honours it.
//!
//! An operator's rule is *open* on the left if it begins with its head, and on the right if it ends
//! with it. Two operators compete for an operand just where one that is open on the right lies on the
//! right edge of the other's left operand, or the mirror of that. A tree is kept if the inner one
//! binds tighter in each such pair, which leaves one tree at most. A prefix operator at the start of a
//! right operand competes with nothing on its left, so `2 ^ -1` stands.
//!
//! Each operand becomes a copy of the head that has only the rules which may stand there. There are
//! about as many copies as levels, and trees and messages show them under the written name.

use rustc_hash::FxHashMap;

use super::{GrammarBuilder, NonterminalId, RuleId, SymbolId};
use crate::error::{Error, Limit};
use crate::support::{Groups, Index};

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

#[derive(Clone, Copy, Debug)]
pub(super) struct Operator {
    head: NonterminalId,
    level: u64,
    associativity: Associativity,
    fixity: Fixity,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Fixity {
    Infix,
    Prefix,
    Postfix,
}

/// The least levels that may stand in one place: of an infix operator at the top, of a prefix
/// operator on the right edge, and of a postfix operator on the left edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct Floors {
    infix: u64,
    prefix: u64,
    postfix: u64,
}

impl Operator {
    fn fits(self, floors: Floors) -> bool {
        self.level
            >= match self.fixity {
                Fixity::Infix => floors.infix,
                Fixity::Prefix => floors.prefix,
                Fixity::Postfix => floors.postfix,
            }
    }

    /// The floors of its left and its right operand, where it stands under `outer`.
    fn operands(self, outer: Floors) -> [Option<Floors>; 2] {
        let floor = |side| self.level + u64::from(self.associativity != side);
        let (left, right) = (floor(Associativity::Left), floor(Associativity::Right));
        [
            (self.fixity != Fixity::Prefix).then_some(Floors { infix: left, prefix: left, ..outer }),
            (self.fixity != Fixity::Postfix).then_some(Floors { infix: right, postfix: right, ..outer }),
        ]
    }
}

impl Floors {
    /// The lowest floors that shut out the same operators, so that equal copies are made once.
    fn lowered(self, operators: &[Operator]) -> Self {
        let floor = |fixity| {
            let shut_out = operators.iter().filter(|operator| operator.fixity == fixity && !operator.fits(self));
            shut_out.map(|operator| operator.level + 1).max().unwrap_or(0)
        };
        Self { infix: floor(Fixity::Infix), prefix: floor(Fixity::Prefix), postfix: floor(Fixity::Postfix) }
    }
}

#[doc(hidden)]
impl GrammarBuilder {
    /// Makes an operator of the rule that was added last. A higher level binds tighter.
    pub fn precedence(&mut self, associativity: Associativity, level: u32) {
        let Some(rule) = self.heads.len().checked_sub(1).map(RuleId::new) else { return };
        let (head, body, level) = (self.heads[rule.index()], self.bodies.get(rule), u64::from(level));
        let name = self.nonterminals.get(head);
        let is_open = |end: Option<&SymbolId>| body.len() > 1 && end == Some(&head.symbol());
        let fixity = match (is_open(body.first()), is_open(body.last())) {
            (true, true) => Fixity::Infix,
            (false, true) => Fixity::Prefix,
            (true, false) => Fixity::Postfix,
            (false, false) => {
                return self.complain(format!(
                    "precedence has no effect here: it is for a rule of `{name}` that has `{name}` itself as its \
                     first or last symbol, beside others; remove it"
                ));
            }
        };
        let clashes =
            |other: &Operator| (other.head, other.level) == (head, level) && other.associativity != associativity;
        if self.operators.values().any(clashes) {
            return self.complain(format!(
                "level {level} of `{name}` has another associativity in an earlier rule; use the same, or give \
                 this rule a level of its own"
            ));
        }
        self.operators.insert(rule, Operator { head, level, associativity, fixity });
    }

    /// Rewrites the operators. Returns, for each rule that there is now, the one that it was written as.
    ///
    /// Promises are about the rules as they were written, so they are dropped: check first.
    ///
    /// # Errors
    /// [`Limit`](crate::ErrorKind::Limit) if the copies are too many.
    pub fn resolve_precedence(&mut self) -> Result<Vec<usize>, Error> {
        let mut origins: Vec<usize> = (0..self.heads.len()).collect();
        let operators = std::mem::take(&mut self.operators);
        let mut heads: Vec<NonterminalId> = operators.values().map(|operator| operator.head).collect();
        heads.sort_unstable();
        heads.dedup();
        let written = self.bodies.clone();
        let mut bodies: Vec<Vec<SymbolId>> = written.iter().map(<[_]>::to_vec).collect();
        for head in heads {
            let rules: Vec<RuleId> = RuleId::all(written.len()).filter(|it| self.heads[it.index()] == head).collect();
            let own: Vec<Operator> = rules.iter().filter_map(|rule| operators.get(rule).copied()).collect();
            let is_open =
                |body: &[SymbolId]| body.len() > 1 && [body[0], body[body.len() - 1]].contains(&head.symbol());
            self.unranked.extend(rules.iter().filter(|&&it| !operators.contains_key(&it) && is_open(written.get(it))));
            let mut copies = FxHashMap::from_iter([(Floors::default(), head)]);
            let mut open = vec![(Floors::default(), head)];
            while let Some((floors, copy)) = open.pop() {
                for &rule in rules.iter().filter(|rule| operators.get(rule).is_none_or(|it| it.fits(floors))) {
                    let mut body = written.get(rule).to_vec();
                    let operands = operators.get(&rule).map_or([None; 2], |operator| operator.operands(floors));
                    for (at, inner) in [0, body.len().saturating_sub(1)].into_iter().zip(operands) {
                        let Some(inner) = inner.map(|inner| inner.lowered(&own)) else { continue };
                        let operand = copies.entry(inner).or_insert_with(|| {
                            open.push((inner, self.copy_of(head)));
                            open[open.len() - 1].1
                        });
                        body[at] = operand.symbol();
                    }
                    if copy == head {
                        bodies[rule.index()] = body;
                    } else {
                        self.site = self.rule_sites[rule.index()].clone();
                        self.add_rule(copy, body.iter().copied(), self.weights[rule.index()]);
                        bodies.push(body);
                        origins.push(rule.index());
                    }
                }
                self.limits.check(Limit::GrammarSize, self.heads.len() + self.bodies.items().len())?;
            }
        }
        self.bodies = bodies.into_iter().collect::<Groups<_>>();
        self.promises.clear();
        Ok(origins)
    }

    fn copy_of(&mut self, head: NonterminalId) -> NonterminalId {
        let copy = self.helper(&format!("{}·{}", self.nonterminals.get(head), self.nonterminals.len()));
        self.shown_as[copy.index()] = Some(head);
        copy
    }
}
