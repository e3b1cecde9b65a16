//! The construction of LR(1) tables. The driver that reads them is in the core.
//!
//! | | Pass | After it |
//! |--:|---|---|
//! | 1 | `items` | each dotted rule has a number, and its FIRST set |
//! | 2 | `automaton` | the LR(0) states and their transitions are known |
//! | 3 | `lookahead` | each reduction has its LALR(1) lookaheads |
//! | 4 | `actions` | each state has its shifts and reductions, and the conflicts between them are listed |
//! | 5 | `split`, then 3 and 4 again | no conflict is left that merging alone has caused |
//! | 6 | `write_out`, then 1 to 5 again | no conflict is left that sugar alone has caused |
//! | 7 | `settle`, on request | yacc's way has settled conflicts; `settled` makes a grammar of that |
//! | 8 | `rows` | each state is a default reduction, a template, and the cells that differ from those |
//! | 9 | `pack` | the rows lie over one another in one array |
//!
//! Passes 5 and 6 run only if there are such conflicts, so most grammars cost no more than LALR(1) does.

mod actions;
mod automaton;
mod items;
mod lookahead;
mod pack;
mod rows;
mod settle;
mod settled;
mod split;
mod write_out;

pub use actions::ConflictCounts;
pub(crate) use actions::{Actions, Conflict};
pub(crate) use automaton::{Automaton, StateId, closure};
pub(crate) use items::{Item, Items};
pub(crate) use lookahead::{GotoId, Lookaheads, Use};
pub use pack::LrTables;
pub use semigram_core::lr::{ParseTable, restore_number, set_aside_number};
pub(crate) use write_out::Link;

use self::split::Merging;
use self::write_out::{Sugar, WrittenOut};
use crate::error::{Error, Limit, Limits};
use crate::grammar::{GrammarBuilder, Model, PlainGrammar, Yacc};
use crate::support::Bits;

/// The parser of a grammar, before it is packed. It may have conflicts.
#[derive(Debug)]
pub(crate) struct Analysis {
    pub grammar: PlainGrammar,
    /// For each production, what it stands for if it is a piece of a rule whose sugar is written out.
    pub links: Vec<Option<Link>>,
    pub items: Items,
    pub automaton: Automaton,
    pub lookaheads: Lookaheads,
    /// For each state.
    pub actions: Vec<Actions>,
    /// Those that are not settled.
    pub conflicts: Vec<Conflict>,
    /// The conflicts that precedence leaves, whether they were then settled or not.
    pub counts: ConflictCounts,
}

impl Analysis {
    /// # Errors
    /// If the states exceed the limit `parser-items` before any conflict shows. If one does show, the result has the
    /// conflicts of the states that were built.
    #[cfg_attr(on_demand, inline)]
    pub fn new(builder: &GrammarBuilder, model: &Model) -> Result<Self, Error> {
        let analysis = Self::as_far_as_built(builder, model)?;
        // An interruption cuts the states short as the limit does, but their conflicts are then no answer.
        builder.limits.poll()?;
        Ok(analysis)
    }

    #[cfg_attr(on_demand, inline)]
    fn as_far_as_built(builder: &GrammarBuilder, model: &Model) -> Result<Self, Error> {
        let limits = &builder.limits;
        let plain = PlainGrammar::new(model, &builder.starts(), &builder.restrictions);
        if let Some(yacc) = &builder.yacc {
            return Self::in_yaccs_way(plain, yacc, limits);
        }
        let mut sugar = Sugar::new(builder, model, &plain);
        loop {
            let mut analysis = Self::lalr(sugar.write_out(limits)?, limits);
            analysis.split(analysis.contested_tokens(|conflict| conflict.rival.is_some()), Merging::Pager, limits);
            if analysis.conflicts.is_empty() && !analysis.automaton.is_complete {
                return Err(limits.exceeded(Limit::ParserItems));
            }
            if !analysis.automaton.is_complete || !sugar.choose_more(&analysis) {
                return Ok(analysis);
            }
        }
    }

    /// Sugar stays as it is here: precedence is defined on the states of the rules as they stand.
    #[cfg_attr(on_demand, inline)]
    fn in_yaccs_way(plain: PlainGrammar, yacc: &Yacc, limits: &Limits) -> Result<Self, Error> {
        let expected = yacc.expected.as_ref().map(|(counts, _)| *counts);
        let mut analysis = Self::lalr(WrittenOut::unchanged(plain), limits);
        if yacc.is_canonical {
            analysis.split(analysis.contested_tokens(|_| true), Merging::Canonical, limits);
        }
        analysis.settle_by_precedence(yacc);
        // A declared number of reduce/reduce conflicts is that of Bison's states, so those must stay merged.
        let is_declared = expected.is_some_and(|expected| expected.reduce_reduce > 0);
        let has_rivals = analysis.conflicts.iter().any(|conflict| conflict.rival.is_some());
        if !yacc.is_canonical && !is_declared && has_rivals {
            analysis.split(analysis.contested_tokens(|conflict| conflict.rival.is_some()), Merging::Pager, limits);
            analysis.settle_by_precedence(yacc);
        }
        if !analysis.automaton.is_complete {
            return Err(limits.exceeded(Limit::ParserItems));
        }
        if expected == Some(analysis.counts) && !yacc.keeps_conflicts {
            analysis.settle_by_default();
        }
        Ok(analysis)
    }

    #[cfg_attr(on_demand, inline)]
    fn lalr(WrittenOut { grammar, links }: WrittenOut, limits: &Limits) -> Self {
        let items = Items::new(&grammar);
        let automaton = Automaton::lr0(&items, limits);
        let mut analysis = Self {
            grammar,
            links,
            items,
            automaton,
            lookaheads: Lookaheads::default(),
            actions: Vec::new(),
            conflicts: Vec::new(),
            counts: ConflictCounts::default(),
        };
        analysis.find_actions();
        analysis
    }

    fn contested_tokens(&self, counts: impl Fn(&Conflict) -> bool) -> Bits {
        let mut tokens = Bits::new(self.grammar.kinds);
        for conflict in self.conflicts.iter().filter(|conflict| counts(conflict)) {
            tokens.union(&conflict.tokens);
        }
        tokens
    }

    /// Splits the states whose lookaheads differ in these tokens.
    #[cfg_attr(on_demand, inline)]
    fn split(&mut self, tokens: Bits, merging: Merging, limits: &Limits) {
        if !tokens.is_empty() {
            self.automaton = split::split(&self.items, &self.automaton, &tokens, merging, limits);
            self.find_actions();
        }
    }

    #[cfg_attr(on_demand, inline)]
    fn find_actions(&mut self) {
        self.lookaheads = Lookaheads::new(&self.items, &self.automaton);
        self.actions = actions::of_states(self);
        self.find_conflicts();
    }
}

#[cfg(test)]
mod tests;
