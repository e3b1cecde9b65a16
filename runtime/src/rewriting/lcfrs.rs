//! Linear context-free rewriting systems.

use std::fmt;
use std::hash::Hash;

use semigram_model::rewriting::{self, Clause, Compiled, CompiledLcfrs, LcfrsTables, Named, Piece, spell};

use super::agenda;
use super::joins::Joins;
use crate::algebra::{Derivation, Derivations, LanguageAlgebra, Slot, matches};
use crate::error::{Error, Limits, Site};
use crate::grammar::{Grammar, Model, Rule, RuleId, TerminalId};
use crate::intersect::{Input, Reading};
use crate::support::{Index, Shared};

/// A weighted linear context-free rewriting system: a grammar whose nonterminals derive tuples of strings.
///
/// Declare one with `grammar!` under `#![lcfrs]`. It is cheap to clone, and can be shared by threads.
///
/// ```
/// static ABC: semigram::Lcfrs = semigram::grammar! {
///     #![lcfrs]
///     S(x y z) -> Rows(x, y, z);
///     Rows("a" x, "b" y, "c" z) -> Rows(x, y, z);
///     Rows((), (), ());
/// };
///
/// assert!(!ABC.derivations("a a b b c c")?.is_empty());
/// assert!(ABC.derivations("a a b c c")?.is_empty());
/// # Ok::<(), semigram::Error>(())
/// ```
#[derive(Clone)]
pub struct Lcfrs {
    grammar: Grammar,
    tables: Shared<LcfrsTables>,
}

/// Checks the clauses and compiles them at run time, as `grammar!` does at build time.
#[cfg_attr(on_demand, inline)]
pub fn compile_lcfrs(start: Option<&Named>, clauses: &[Clause]) -> Compiled<Lcfrs> {
    let (compiled, diagnostics) = rewriting::compile_lcfrs(start, clauses);
    (compiled.map(Lcfrs::new), diagnostics)
}

impl Lcfrs {
    #[cfg_attr(on_demand, inline)]
    pub(super) fn new(CompiledLcfrs { grammar, tables }: CompiledLcfrs) -> Self {
        Self { grammar: Grammar::from_compiled(grammar, Limits::DEFAULT), tables: Shared::new(tables) }
    }

    /// All derivations of a sentence, or all pairs of a derivation and a path of an automaton that spell the
    /// same words. They are empty if the input is refused.
    ///
    /// On n positions, a rule is used up to nᵈ times, where d is the sum of the fan-outs of its head and of
    /// the nonterminals in its body. Each use is an edge that is held.
    ///
    /// # Errors
    /// [`Limit`](crate::ErrorKind::Limit) past `forest-edges`, `chart-items` or `chart-steps`.
    pub fn derivations(&self, input: impl Input) -> Result<Derivations, Error> {
        let grammar = &self.grammar;
        let joins = grammar.cache().get_or_make(|| Joins::new(grammar.model(), &self.tables.patterns));
        agenda::deduce(grammar, &joins, &Reading::new(grammar, &input)?).map(Derivations::new)
    }

    /// The sentence that a derivation spells. It takes linear time.
    ///
    /// # Errors
    /// [`Invalid`](crate::ErrorKind::Invalid) if the derivation is of another grammar.
    #[cfg_attr(on_demand, inline)]
    pub fn words(&self, derivation: &Derivation) -> Result<Vec<&str>, Error> {
        let words = spell(self.grammar.model(), &self.tables.patterns, self.rules_of(derivation)?);
        Ok(words.into_iter().map(|word| self.grammar.model().terminals.get(word)).collect())
    }

    /// The grammar that generates its trees of rules. Each body has the rule's words, and then its nonterminals.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// The same system under other limits. The tables are shared, not copied.
    #[must_use]
    #[cfg_attr(on_demand, inline)]
    pub fn with(&self, limits: Limits) -> Self {
        Self { grammar: self.grammar.with(limits), tables: self.tables.clone() }
    }

    #[doc(hidden)]
    pub const fn from_static(grammar: Grammar, tables: &'static LcfrsTables) -> Self {
        Self { grammar, tables: Shared::Static(tables) }
    }

    pub(super) fn rules_of<'d>(&self, derivation: &'d Derivation) -> Result<&'d [RuleId], Error> {
        self.own(derivation.grammar.model()).map(|()| derivation.rules.as_slice())
    }

    fn own(&self, model: &Model) -> Result<(), Error> {
        let is_own = std::ptr::eq(model, self.grammar.model());
        if is_own { Ok(()) } else { Err(Error::malformed(&Site::Unknown, "these are the rules of another grammar")) }
    }
}

/// An object is a tuple of strings, and the rules are those of [`grammar`](Self::grammar).
impl<'a, W: AsRef<str> + Eq + Hash> LanguageAlgebra<Vec<&'a [W]>> for Lcfrs {
    fn decompose(&self, rule: Rule<'_>, strings: &Vec<&'a [W]>, found: &mut dyn FnMut(&[Vec<&'a [W]>])) {
        if self.own(rule.model).is_err() {
            return;
        }
        let pattern = self.tables.patterns.get(rule.id);
        let mut variables = Vec::new();
        let slot = |piece| match piece {
            Piece::Word(word) => Slot::Word(TerminalId::new(word)),
            Piece::Variable { argument, string } => {
                variables.push((argument, string, variables.len()));
                Slot::Variable(variables.len() - 1)
            }
            Piece::End => Slot::End,
        };
        let slots: Vec<_> = pattern.map(slot).collect();
        variables.sort_unstable();
        matches(&slots, strings, variables.len(), |word| rule.model.terminal_of(word.as_ref()), &mut |bound| {
            let arguments = variables.chunk_by(|one, other| one.0 == other.0);
            found(&arguments.map(|strings| strings.iter().map(|it| bound[it.2]).collect()).collect::<Vec<_>>());
        });
    }

    /// Runs the agenda of [`derivations`](Self::derivations), under the limits of `grammar`.
    fn deduce(&self, grammar: &Grammar, strings: Vec<&'a [W]>) -> Result<Derivations, Error> {
        self.own(grammar.model())?;
        let [sentence] = *strings else {
            return Err(Error::malformed(&Site::Unknown, format!("a sentence is 1 string, not {}", strings.len())));
        };
        self.with(*grammar.limits()).derivations(sentence)
    }
}

impl fmt::Debug for Lcfrs {
    #[cfg_attr(on_demand, inline)]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Lcfrs").field(&self.grammar).finish()
    }
}
