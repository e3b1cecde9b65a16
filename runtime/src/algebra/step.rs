//! One use of a rule.

use std::fmt;
use std::ops::Range;

use crate::forest::Words;
use crate::grammar::{Grammar, Rule, RuleId};

/// A rule at the place where it is applied, as a [`WeightAlgebra`](super::WeightAlgebra) gets it.
///
/// The place is known where a context-free grammar reads a sentence.
#[derive(Clone, Copy)]
pub struct Step<'a> {
    pub(crate) grammar: &'a Grammar,
    pub(crate) id: RuleId,
    pub(crate) place: Option<Place<'a>>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Place<'a> {
    pub words: &'a Words,
    pub start: usize,
    /// Where each symbol of the body begins, and then where the last ends, in words from `start`.
    pub borders: &'a [usize],
}

impl<'a> Step<'a> {
    /// The rule.
    #[inline]
    pub fn rule(self) -> Rule<'a> {
        self.grammar.rule(self.id)
    }

    /// Which words the rule covers, counted from 0.
    #[inline]
    pub fn span(self) -> Option<Range<usize>> {
        let Place { start, borders, .. } = self.place?;
        Some(start..start + borders.last()?)
    }

    /// Which words the symbol at this place of the body covers.
    #[inline]
    pub fn span_of(self, symbol: usize) -> Option<Range<usize>> {
        let Place { start, borders, .. } = self.place?;
        Some(start + borders.get(symbol)?..start + borders.get(symbol + 1)?)
    }

    /// The first word that the symbol at this place of the body covers: for a token, its text.
    #[inline]
    pub fn word(self, symbol: usize) -> Option<&'a str> {
        self.place?.words.get(self.span_of(symbol)?.next()?)
    }
}

impl fmt::Debug for Step<'_> {
    #[cfg_attr(on_demand, inline)]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Step").field("rule", &self.rule()).field("span", &self.span()).finish()
    }
}
