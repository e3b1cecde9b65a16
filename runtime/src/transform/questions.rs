//! Questions about the set of sentences. Weights play no part, so none of them diverges.

use crate::automaton::Wfsa;
use crate::error::{Error, Site};
use crate::forest::{Part, Tree};
use crate::grammar::{Grammar, NonterminalId, RuleId, ShortestYields, SymbolId};
use crate::semiring::Tropical;
use crate::support::{Components, Groups, Index};

impl Grammar {
    /// Whether it derives no sentence at all. The time is linear.
    #[cfg_attr(on_demand, inline)]
    pub fn is_empty(&self) -> bool {
        self.model().usage().rules.is_empty()
    }

    /// Whether it derives finitely many sentences, however many derivations they have. A token counts as
    /// one word. The time is linear.
    #[cfg_attr(on_demand, inline)]
    pub fn is_finite(&self) -> bool {
        let model = self.model();
        let count = self.model().nonterminals.len();
        let rules = model.usage().rules;
        let uses = |&rule: &RuleId| model.body_nonterminals(rule).map(move |used| (used, model.heads.get(rule)));
        let users = Groups::by_key(count, rules.iter().flat_map(uses));
        let components = Components::new(count, |used: NonterminalId| users.get(used).iter().copied());
        let wordy = model.wordy(&rules);
        let is_wordy = |symbol: &SymbolId| symbol.nonterminal().is_none_or(|it| wordy.contains(it));
        // A rule pumps if it leads back to its head, with words beside the symbol that does.
        let pumps = |&rule: &RuleId| {
            model.body_nonterminals(rule).any(|used| components.together(used, model.heads.get(rule)))
                && model.bodies.get(rule).filter(is_wordy).count() >= 2
        };
        !rules.iter().any(pumps)
    }

    /// A sentence with the fewest words; `None` if there is no sentence. The time is near linear in the
    /// grammar and the answer. A token is given by its name.
    ///
    /// ```
    /// let grammar = semigram::grammar! { S -> "very"* "good" | "not" "so" "bad"; };
    /// assert_eq!(grammar.shortest_sentence()?, Some(vec!["good"]));
    /// # Ok::<(), semigram::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Limit`](crate::ErrorKind::Limit) if its derivation is too large: n rules can need 2ⁿ words.
    #[cfg_attr(on_demand, inline)]
    pub fn shortest_sentence(&self) -> Result<Option<Vec<&str>>, Error> {
        if self.is_empty() {
            return Ok(None);
        }
        let model = self.model();
        let words = ShortestYields::new(model).spell(model, model.start().symbol(), self.limits())?;
        let names: Vec<&str> = self.terminals().collect();
        Ok(Some(words.into_iter().map(|word| names[word.index()]).collect()))
    }

    /// Does the grammar ever produce a string that the automaton reads? The witness is the tree of a
    /// shortest one. The cost is that of [`intersect`](Self::intersect).
    ///
    /// # Errors
    /// [`Limit`](crate::ErrorKind::Limit) if the forest or the tree is too large.
    #[cfg_attr(on_demand, inline)]
    pub fn sentence_in(&self, forbidden: &Wfsa) -> Result<Option<Tree>, Error> {
        let words =
            |part: Part<'_>| Tropical::from_cost(f64::from(matches!(part, Part::Arc(it) if it.word().is_some())));
        self.intersect(forbidden)?.trees_with(words).next().transpose()
    }

    /// Does the grammar ever produce a string that the automaton does not read? This is
    /// [`sentence_in`](Self::sentence_in) its [`complement`](Wfsa::complement), where the witness's path lies.
    ///
    /// # Errors
    /// [`Invalid`](crate::ErrorKind::Invalid) if the grammar has a `token`, and
    /// [`Limit`](crate::ErrorKind::Limit) if the complement, the forest or the tree is too large.
    #[cfg_attr(on_demand, inline)]
    pub fn sentence_outside(&self, allowed: &Wfsa) -> Result<Option<Tree>, Error> {
        if !self.model().tokens.is_empty() {
            let cause = "a grammar with a `token` has more words than a complement can list";
            return Err(Error::malformed(&Site::Unknown, cause));
        }
        self.sentence_in(&allowed.with(*self.limits()).complement(self.terminals())?)
    }
}
