//! The value of all sentences that begin with, end with or contain some words.

use crate::error::Error;
use crate::forest::Part;
use crate::grammar::{Grammar, TerminalId};
use crate::intersect::input::{EpsilonArcs, Lattice, Pattern, Sentence};
use crate::intersect::strategy::Intersection;
use crate::intersect::weights::Valuation;
use crate::semiring::Semiring;

impl Grammar {
    /// The value of all sentences that begin with these words, each counted once.
    ///
    /// For the [`Inside`](crate::semiring::Inside) value of many prefixes, a [`Prefix`](super::Prefix)
    /// is far faster.
    ///
    /// ```
    /// use semigram::semiring::Inside;
    ///
    /// let grammar = semigram::grammar! { S -> "hip" S [0.5] | "hooray" [0.5]; };
    /// let begins_so = grammar.prefix_value::<Inside>("hip hip")?;
    /// assert!((begins_so.to_f64() - 0.25).abs() < 1e-12);
    /// # Ok::<(), semigram::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Forest::value`](crate::Forest::value). The sum is over infinitely many sentences, so
    /// with weights that are not probabilities it often diverges.
    pub fn prefix_value<S: Semiring>(&self, words: impl Sentence) -> Result<S, Error> {
        self.pattern_value(&words, |words| Pattern::Prefix(words))
    }

    /// The value of all sentences that end with these words, each counted once.
    ///
    /// # Errors
    /// As for [`prefix_value`](Self::prefix_value).
    pub fn suffix_value<S: Semiring>(&self, words: impl Sentence) -> Result<S, Error> {
        self.pattern_value(&words, |words| Pattern::Suffix(words))
    }

    /// The value of all sentences that have these words in a row, each counted once, however often it
    /// has them.
    ///
    /// # Errors
    /// As for [`prefix_value`](Self::prefix_value).
    pub fn infix_value<S: Semiring>(&self, words: impl Sentence) -> Result<S, Error> {
        self.pattern_value(&words, |words| Pattern::Infix(words))
    }

    fn pattern_value<S: Semiring>(
        &self,
        words: &impl Sentence,
        pattern: fn(&[TerminalId]) -> Pattern<'_>,
    ) -> Result<S, Error> {
        let sentence = Lattice::new(self, words.view(), EpsilonArcs::Lead)?;
        let Some(words) = sentence.sentence() else { return Ok(S::zero()) };
        let lattice = pattern(words).lattice(self)?;
        // The automaton is ours, so no weight of it may show, not even 1.
        let valuation = Valuation::with(self, &lattice, |part| match part {
            Part::Rule(rule) => S::from_weight(rule.weight()),
            _ => S::one(),
        });
        Intersection::new(self, lattice).value(&valuation)
    }
}
