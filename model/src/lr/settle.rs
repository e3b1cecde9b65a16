//! yacc's way of settling conflicts, as Bison's manual defines it.
//!
//! If a rule and a token both have a precedence, the higher one wins, and on one level the associativity decides.
//! Otherwise a shift wins over a reduction, and an earlier rule over a later one. This can lose sentences, and so is
//! done only on request.

use std::cmp::Ordering;

use super::Analysis;
use super::actions::{Actions, Reduction};
use crate::grammar::{Associativity, Yacc, YaccLevel};
use crate::lex::Kind;
use crate::support::Bits;

enum Winner {
    Shift,
    Reduce,
    /// The token is a syntax error here.
    Neither,
}

/// `None` if precedence does not settle it.
fn winner(rule: YaccLevel, token: YaccLevel) -> Option<Winner> {
    Some(match token.height.cmp(&rule.height) {
        Ordering::Greater => Winner::Shift,
        Ordering::Less => Winner::Reduce,
        Ordering::Equal => match token.associativity? {
            Associativity::Right => Winner::Shift,
            Associativity::Left => Winner::Reduce,
            Associativity::Neither => Winner::Neither,
        },
    })
}

impl Reduction {
    #[cfg_attr(on_demand, inline)]
    fn give_up(&mut self, tokens: &Bits) {
        self.refused.grow_within(tokens, &self.lookaheads);
        self.lookaheads.subtract(tokens);
    }
}

impl Analysis {
    #[cfg_attr(on_demand, inline)]
    pub(super) fn settle_by_precedence(&mut self, yacc: &Yacc) {
        let mut all_errors = Vec::with_capacity(self.actions.len());
        for Actions { shifts, reductions } in &mut self.actions {
            let mut errors = Bits::new(self.grammar.kinds);
            for reduction in reductions.iter_mut().filter(|reduction| !reduction.lookaheads.is_empty()) {
                let production = self.items.get(reduction.item).production.map(|id| self.grammar.production(id));
                let Some(rule_level) = production.and_then(|production| yacc.level_of(production)) else { continue };
                let mut contested = reduction.lookaheads.clone();
                contested.intersect(shifts);
                let mut lost = Bits::new(self.grammar.kinds);
                for token in contested.iter::<Kind>() {
                    let token_level = token.terminal().and_then(|terminal| yacc.token_levels.get(terminal));
                    match token_level.and_then(|&token_level| winner(rule_level, token_level)) {
                        Some(Winner::Shift) => _ = lost.insert(token),
                        Some(Winner::Reduce) => shifts.remove(token),
                        Some(Winner::Neither) => {
                            shifts.remove(token);
                            errors.insert(token);
                            lost.insert(token);
                        }
                        None => {}
                    }
                }
                reduction.give_up(&lost);
            }
            all_errors.push(errors);
        }
        // An error outranks the state's other reductions too, but Bison still counts the conflicts between those.
        self.find_conflicts();
        let counts = self.counts;
        for (actions, errors) in self.actions.iter_mut().zip(all_errors) {
            for reduction in &mut actions.reductions {
                reduction.give_up(&errors);
            }
        }
        self.find_conflicts();
        self.counts = counts;
    }

    /// Settles all other conflicts: for the shift, or else for the earliest rule.
    #[cfg_attr(on_demand, inline)]
    pub(super) fn settle_by_default(&mut self) {
        for Actions { shifts, reductions } in &mut self.actions {
            let mut claimed = shifts.clone();
            for reduction in reductions {
                reduction.give_up(&claimed);
                claimed.union(&reduction.lookaheads);
            }
        }
        self.conflicts.clear();
    }
}
