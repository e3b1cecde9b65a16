//! The choice between a CKY table and a stored forest.

use super::cky::{CkyTable, TableLayout};
use super::{WeightAlgebra, weights};
use crate::error::{Error, ErrorKind, Limit};
use crate::forest::Source;
use crate::grammar::Grammar;
use crate::intersect::{Forest, Input, Reading};

/// About how many steps of a table take as long as to store and to solve one edge.
const STEPS_PER_EDGE: u64 = 256;
/// With fewer edges than this at stake, a chart is not worth making.
const FEWEST_EDGES: u64 = 100;

impl Grammar {
    /// The value of a sentence or an automaton in a weight algebra; `None` if no derivation has one.
    ///
    /// On n words, a rule with k symbols whose length varies is applied up to nᵏ⁺¹ times. If no symbol derives
    /// itself alone, a sentence takes at most quadratic memory, and linear if k is 1 at most. Any other input
    /// costs what [`Forest::derivations`] does.
    ///
    /// # Errors
    /// As for [`Forest::derivations`] and [`Derivations::evaluate`](super::Derivations::evaluate).
    pub fn evaluate<A: WeightAlgebra>(&self, input: impl Input, algebra: &A) -> Result<Option<A::Value>, Error> {
        let reading = Reading::new(self, &input)?;
        let layout = self.cache().get_or_make(|| TableLayout::of(self.model()));
        let (layout, sentence, words) = match (Option::as_ref(&layout), reading.sentence(), reading.source()) {
            (Some(layout), Some(sentence), Source::Sentence(words)) if layout.fits(sentence.len(), self.limits()) => {
                (layout, sentence, words)
            }
            _ => return reading.into_forest(self)?.derivations()?.evaluate(algebra),
        };
        // A table pays for every span, and a forest only for its edges. So the forest is tried for as long
        // as the table would take.
        let edges = (layout.most_steps(sentence.len()) / STEPS_PER_EDGE).min(self.limits().get(Limit::ForestEdges));
        if !layout.is_linear() && edges >= FEWEST_EDGES {
            let impatient = self.with(self.limits().set(Limit::ForestEdges, edges));
            match Forest::of(&impatient, &input).and_then(|forest| forest.derivations()) {
                Err(error) if matches!(error.kind(), ErrorKind::Limit { .. }) => {}
                derivations => return derivations?.evaluate(algebra),
            }
        }
        weights::in_range(algebra, CkyTable::new(layout, self, words, sentence, algebra).value()?)
    }
}
