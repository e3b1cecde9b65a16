//! The methods for expected counts.

use super::{Answer, Intersection};
use crate::error::Error;
use crate::forest::Label;
use crate::grammar::RuleId;
use crate::intersect::cky;
use crate::intersect::cyclic::matrices;
use crate::intersect::earley::Item;
use crate::intersect::method::{Method, Question, Reason};
use crate::intersect::packed::Uses;
use crate::intersect::weights::Valuation;
use crate::semiring::Inside;
use crate::support::Index;

impl Intersection {
    /// There must be a derivation. `spans` gets each item of the packed forest, with its inside and outside value.
    #[cfg_attr(on_demand, inline)]
    pub fn expected_uses(
        &self,
        valuation: &Valuation<Inside>,
        mut spans: Option<&mut Vec<(Item, Inside, Inside)>>,
    ) -> Result<Uses, Error> {
        let grammar = &self.grammar;
        let lattice = &self.lattice;
        let answer = if !lattice.has_word_cycle() {
            let by_cky = cky::expectations(grammar, lattice, spans.as_deref_mut()).map(|(total, counts)| {
                let used = RuleId::all(counts.len()).zip(counts).filter(|&(_, count)| count > 0.0);
                Uses { total, counts: used.map(|(rule, count)| (Label::Rule(rule), count)).collect() }
            });
            self.attempt(Question::Expectation, Method::Cky, Reason::DenseGrammar, by_cky.map_err(Into::into))
        } else if spans.is_some() {
            Answer::Declined(Reason::NeedsEveryItem)
        } else if let Some((rewriting, turned)) = self.turned() {
            let uses = turned.expected_uses(&rewriting.valuation(valuation), None);
            self.record_turned(Question::Expectation, &turned);
            let Uses { total, counts } = uses?;
            let counts = counts.into_iter().filter_map(|(label, count)| Some((rewriting.restore(label)?, count)));
            return Ok(Uses { total, counts: counts.collect() });
        } else {
            let by_matrices = matrices::expected_uses(grammar, lattice, valuation);
            self.attempt(Question::Expectation, Method::MatrixEquations, Reason::CyclicInput, by_matrices)
        };
        answer.or_else(|reason| {
            self.record(Question::Expectation, Method::WholeForest, reason);
            self.packed()?.expected_uses(valuation, spans)
        })
    }
}
