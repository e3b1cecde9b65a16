//! The request to settle conflicts in yacc's way: by the precedence of tokens, and else for the shift.
//!
//! `lr/settle.rs` carries it out on the states of the parser, and `lr/settled.rs` makes a grammar of the outcome.

use super::{Associativity, GrammarBuilder, PlainGrammar, Production, RuleId, SymbolId, TerminalId};
use crate::error::{Error, Site};
use crate::lr::{Analysis, ConflictCounts};
use crate::proof::MOST_REPORTED;
use crate::support::IdMap;

/// The precedence of a token or a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct YaccLevel {
    /// A higher one binds tighter.
    pub height: usize,
    /// `None` under `%precedence`, which settles nothing within a level.
    pub associativity: Option<Associativity>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Yacc {
    pub token_levels: IdMap<TerminalId, YaccLevel>,
    /// The rules that do not take the level of their last terminal.
    pub rule_levels: IdMap<RuleId, Option<YaccLevel>>,
    /// The conflicts that precedence leaves, as they are declared. Without a declaration they are not settled.
    pub expected: Option<(ConflictCounts, Site)>,
    /// Under `%glr-parser` they are only counted.
    pub keeps_conflicts: bool,
    /// Whether precedence must act as it does on canonical LR(1) states, and not on those of LALR(1).
    pub is_canonical: bool,
    /// The token `error`. Its rules take part in conflicts, but not in the language.
    pub error_token: Option<SymbolId>,
}

impl Yacc {
    #[cfg_attr(on_demand, inline)]
    pub fn level_of(&self, production: &Production) -> Option<YaccLevel> {
        if let Some(&level) = self.rule_levels.get(production.origin) {
            return level;
        }
        let last = production.body.iter().rev().find_map(|symbol| symbol.terminal())?;
        self.token_levels.get(last).copied()
    }
}

#[doc(hidden)]
impl GrammarBuilder {
    /// Asks for yacc's way, and declares the conflicts that precedence leaves to it.
    pub fn expect_conflicts(&mut self, shift_reduce: usize, reduce_reduce: usize) -> &mut Self {
        let counts = ConflictCounts { shift_reduce, reduce_reduce };
        self.yacc.get_or_insert_default().expected = Some((counts, self.site.clone()));
        self
    }

    /// Gives a terminal a precedence.
    #[cfg_attr(on_demand, inline)]
    pub fn token_level(&mut self, terminal: SymbolId, level: YaccLevel) -> &mut Self {
        let yacc = self.yacc.get_or_insert_default();
        if let Some(terminal) = terminal.terminal() {
            yacc.token_levels.insert(terminal, level);
        }
        self
    }

    /// Gives the rule that was added last this precedence, in place of that of its last terminal.
    #[cfg_attr(on_demand, inline)]
    pub fn rule_level(&mut self, level: Option<YaccLevel>) -> &mut Self {
        let rule = self.last_rule();
        let yacc = self.yacc.get_or_insert_default();
        if let Some(rule) = rule {
            yacc.rule_levels.insert(rule, level);
        }
        self
    }

    /// Whether the grammar came from a file of Bison's, or asks for its way.
    pub fn is_yacc(&self) -> bool {
        self.yacc.is_some()
    }
}

impl GrammarBuilder {
    /// The grammar whose trees are those that yacc's way leaves; `None` if it leaves all.
    #[cfg_attr(on_demand, inline)]
    pub(super) fn settled_grammar(&self) -> Result<Option<PlainGrammar>, Error> {
        let Some(yacc) = &self.yacc else { return Ok(None) };
        let model = self.freeze();
        let mut settled = None;
        if yacc.expected.is_some() || !yacc.token_levels.is_empty() {
            let analysis = Analysis::new(self, &model)?;
            self.check_expected(&model, &analysis, MOST_REPORTED)?;
            settled = analysis.settled_grammar();
        }
        if let Some(error_token) = yacc.error_token {
            let whole = || PlainGrammar::new(&model, &self.starts(), &self.restrictions);
            settled.get_or_insert_with(whole).productions.retain(|production| !production.body.contains(&error_token));
        }
        Ok(settled)
    }
}
