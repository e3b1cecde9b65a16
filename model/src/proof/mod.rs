//! The proof that a grammar is unambiguous, which is that it is LR(1), and what is said if it fails.
//!
//! | File | Job |
//! |---|---|
//! | `report` | groups the conflicts by the written rules, and gives each group a message |
//! | `context` | finds a shortest prefix after which a conflict is real |
//! | `witness` | searches from there for an input with two trees, with `prefix` and `useful` |
//! | `example` | checks and prints those trees |
//! | `wording` | says a conflict in the user's rules, with its likely cure |

mod context;
mod example;
mod prefix;
mod report;
mod useful;
mod witness;
mod wording;

use std::borrow::Cow;

use crate::error::{Diagnostic, Error, ErrorKind, Problem, Severity, Site};
use crate::grammar::{GrammarBuilder, Model};
use crate::lr::{Analysis, ConflictCounts, LrTables, ParseTable};

/// A grammar with conflicts in more places than this is not meant for tables.
pub const MOST_REPORTED: usize = 100;

/// The conflicts of a grammar that precedence does not settle.
#[derive(Debug)]
pub struct Conflicts {
    pub counts: ConflictCounts,
    /// A warning for each kind of them; none if their number is declared.
    pub warnings: Vec<Diagnostic>,
}

/// Why a grammar has no LR(1) tables.
#[derive(Debug)]
pub enum NoTable {
    /// It is not proved unambiguous, for these reasons.
    Unproved(Error),
    /// It is, but a parser could reduce for ever.
    Endless(String),
}

impl GrammarBuilder {
    /// Proves that no sentence has two derivations, by showing that the grammar is LR(1).
    #[cfg_attr(on_demand, inline)]
    pub fn prove_unambiguous(&self) -> Result<(), Error> {
        let model = self.written_model()?;
        if let Cow::Owned(plain) = self.without_features()? {
            return plain.prove_unambiguous();
        }
        self.without_conflicts(&model, MOST_REPORTED).map(drop)
    }

    /// The LR(1) table for all start symbols. If there are conflicts, the first `explained` of them get a message.
    #[cfg_attr(on_demand, inline)]
    pub fn table(&self, explained: usize) -> Result<LrTables, NoTable> {
        let model = self.freeze();
        let analysis = self.without_conflicts(&model, explained).map_err(NoTable::Unproved)?;
        if let Some(nonterminal) = analysis.endless_nonterminal() {
            let name = self.nonterminals.get(self.original(nonterminal));
            return Err(NoTable::Endless(format!("`{name}` can derive itself without reading a token first")));
        }
        analysis.pack(&model, &self.limits).map_err(NoTable::Unproved)
    }

    /// The LR(1) table for all start symbols, if there is one within the limits.
    #[cfg_attr(on_demand, inline)]
    pub fn parse_table(&self) -> Option<ParseTable> {
        Some(self.table(0).ok()?.table)
    }

    /// Counts the conflicts, and explains the first few. It fails if their number is declared, and is another.
    #[cfg_attr(on_demand, inline)]
    pub fn conflicts(&self, explained: usize) -> Result<Conflicts, Error> {
        let model = self.written_model()?;
        let analysis = Analysis::new(self, &model)?;
        self.check_expected(&model, &analysis, explained)?;
        let is_declared = self.yacc.as_ref().is_some_and(|yacc| yacc.expected.is_some());
        let explained = if is_declared { 0 } else { explained };
        let warnings = report::diagnostics(self, &model, &analysis, Severity::Warning, explained);
        Ok(Conflicts { counts: analysis.counts, warnings })
    }

    #[cfg_attr(on_demand, inline)]
    fn without_conflicts(&self, model: &Model, explained: usize) -> Result<Analysis, Error> {
        let analysis = Analysis::new(self, model)?;
        self.check_expected(model, &analysis, explained)?;
        if analysis.conflicts.is_empty() {
            return Ok(analysis);
        }
        Err(ErrorKind::Invalid(report::diagnostics(self, model, &analysis, Severity::Error, explained)).into())
    }

    /// Fails if yacc's way was asked for another number of conflicts than there are.
    #[cfg_attr(on_demand, inline)]
    pub(crate) fn check_expected(&self, model: &Model, analysis: &Analysis, explained: usize) -> Result<(), Error> {
        let Some((expected, site)) = self.yacc.as_ref().and_then(|yacc| yacc.expected.as_ref()) else { return Ok(()) };
        if *expected == analysis.counts {
            return Ok(());
        }
        let mut diagnostics = vec![unexpected_count(*expected, analysis.counts, site)];
        diagnostics.extend(report::diagnostics(self, model, analysis, Severity::Error, explained));
        Err(ErrorKind::Invalid(diagnostics).into())
    }
}

fn unexpected_count(expected: ConflictCounts, found: ConflictCounts, site: &Site) -> Diagnostic {
    let message =
        format!("the conflicts are {found}, but those declared are {expected}; mend the rules, or the number");
    Diagnostic::error(Problem::BrokenPromise, site, message)
}
