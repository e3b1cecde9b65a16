//! The rational operations, and others that copy grammars and join them under a new start symbol. Each takes linear time,
//! and keeps derivations one to one, so it is right in every semiring that takes the weight 1 for its one.

use super::DerivedGrammar;
use crate::error::Error;
use crate::grammar::{Grammar, NonterminalId};
use crate::semiring::Weight;

impl Grammar {
    /// The same derivations, without the rules and nonterminals that none of them uses. The terminals
    /// all stay, and the start symbol's rules come first. The time is linear.
    #[must_use]
    #[cfg_attr(on_demand, inline)]
    pub fn trim(&self) -> Self {
        let mut derived = DerivedGrammar::with_terminals(self);
        let model = self.model();
        let mut rules = self.model().usage().rules;
        rules.sort_by_key(|&rule| model.heads.get(rule) != model.start());
        let start = derived.copy(model, &rules);
        derived.freeze(start)
    }

    /// The mirror image of each derivation, with its weight. The time is linear.
    #[must_use]
    #[cfg_attr(on_demand, inline)]
    pub fn reverse(&self) -> Self {
        let model = self.model();
        let mut derived = DerivedGrammar::with_symbols(self);
        for rule in model.rule_ids() {
            derived.rule(model.heads.get(rule), model.bodies.get(rule).rev(), model.weights.get(rule));
        }
        derived.freeze(model.start())
    }

    /// The derivations of both, under the start symbol `Union`, so that a string's two values add.
    ///
    /// The two keep their nonterminals apart: a name that is taken gets a number. The time is linear.
    ///
    /// ```
    /// let yes = semigram::grammar! { S -> "yes"; };
    /// let no = semigram::grammar! { S -> "no"; };
    /// let either = yes.union(&no)?;
    /// assert!(either.parse("yes").is_ok() && either.parse("no").is_ok());
    /// # Ok::<(), semigram::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Invalid`](crate::ErrorKind::Invalid) if one has a lexer, unless the other has the same, or has
    /// none and only literals of the first; [`Limit`](crate::ErrorKind::Limit) if the result is too large.
    #[cfg_attr(on_demand, inline)]
    pub fn union(&self, other: &Self) -> Result<Self, Error> {
        Self::union_of(DerivedGrammar::with_terminals_of_both(self, other)?, [Ok(self.clone()), Ok(other.clone())])
    }

    /// Each derivation of this grammar followed by each of `other`, under the start symbol `Concat`.
    /// Names and time are as for [`union`](Self::union).
    ///
    /// # Errors
    /// As for [`union`](Self::union).
    #[cfg_attr(on_demand, inline)]
    pub fn concat(&self, other: &Self) -> Result<Self, Error> {
        let mut derived = DerivedGrammar::with_terminals_of_both(self, other)?;
        let halves = [self.copy_to(&mut derived)?, other.copy_to(&mut derived)?];
        let start = derived.nonterminal("Concat");
        derived.rule(start, halves.map(NonterminalId::symbol), Weight::ONE);
        derived.finish(start)
    }

    /// Each sequence of derivations, once, under the start symbol `Star`; the empty sequence weighs 1.
    /// The time is linear.
    ///
    /// If this grammar derives ε, each string of the result has infinitely many derivations.
    ///
    /// # Errors
    /// [`Limit`](crate::ErrorKind::Limit) if the result is too large.
    #[cfg_attr(on_demand, inline)]
    pub fn star(&self) -> Result<Self, Error> {
        let mut derived = DerivedGrammar::with_terminals(self);
        let item = self.copy_to(&mut derived)?;
        let start = derived.nonterminal("Star");
        let list = derived.helper(&format!("{}*", self.start()));
        derived.rule(start, [list.symbol()], Weight::ONE);
        derived.rule(list, [], Weight::ONE);
        derived.rule(list, [list.symbol(), item.symbol()], Weight::ONE);
        derived.finish(start)
    }

    pub(super) fn union_of(
        mut derived: DerivedGrammar,
        parts: impl IntoIterator<Item = Result<Self, Error>>,
    ) -> Result<Self, Error> {
        let mut starts = Vec::new();
        for part in parts {
            starts.push(part?.copy_to(&mut derived)?);
        }
        let start = derived.nonterminal("Union");
        for part in starts {
            derived.rule(start, [part.symbol()], Weight::ONE);
        }
        derived.finish(start)
    }

    #[cfg_attr(on_demand, inline)]
    fn copy_to(&self, derived: &mut DerivedGrammar) -> Result<NonterminalId, Error> {
        let start = derived.copy(self.model(), &self.model().rule_ids().collect::<Vec<_>>());
        derived.check_size()?;
        Ok(start)
    }
}
