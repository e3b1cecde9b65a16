//! The methods for a value in a semiring.

use super::{Answer, Intersection};
use crate::error::Error;
use crate::intersect::cyclic::matrices::{self, Multitude};
use crate::intersect::method::{Attempt, Method, Question, Reason};
use crate::intersect::weights::{Builtin, Valuation, cast};
use crate::intersect::{cky, earley};
use crate::semiring::{Boolean, Count, Projections, Semiring, Tropical, Viterbi, Zero, in_range};

impl Intersection {
    pub fn value<S: Semiring>(&self, valuation: &Valuation<S>) -> Result<S, Error> {
        let question = match valuation.builtin() {
            Builtin::Count(_) => Question::Count,
            Builtin::Inside(_) => Question::TotalWeight,
            Builtin::Viterbi(_) | Builtin::Tropical(_) => Question::BestWeight,
            Builtin::Boolean(_) | Builtin::Other => Question::Value,
        };
        let value = match self.lattice.has_word_cycle() {
            true => self.cyclic_value(question, valuation)?,
            false => self.acyclic_value(question, valuation)?,
        };
        in_range(value)
    }

    fn acyclic_value<S: Semiring>(&self, question: Question, valuation: &Valuation<S>) -> Result<S, Error> {
        let by_cky = cky::value(&self.grammar, &self.lattice, valuation).map_err(Into::into);
        self.attempt(question, Method::Cky, Reason::DenseGrammar, by_cky).or_else(|reason| {
            let by_earley = earley::value(&self.grammar, &self.lattice, valuation);
            let answer = self.attempt(question, Method::Earley, reason, by_earley);
            answer.or_else(|reason| self.by_whole_forest(question, reason, valuation))
        })
    }

    fn cyclic_value<S: Semiring>(&self, question: Question, valuation: &Valuation<S>) -> Result<S, Error> {
        if let Some(value) = S::by_projections(&Halves { intersection: self, valuation }) {
            return value;
        }
        if let Some((rewriting, turned)) = self.turned() {
            let value = turned.cyclic_value(question, &rewriting.valuation(valuation));
            self.record_turned(question, &turned);
            return value;
        }
        let grammar = &self.grammar;
        let lattice = &self.lattice;
        let by = |method, attempt| self.attempt(question, method, Reason::CyclicInput, attempt);
        let answer = match valuation.builtin() {
            Builtin::Boolean(it) => {
                by(Method::BitMatrices, matrices::accepts(grammar, lattice, it).map(Boolean).map(cast))
            }
            Builtin::Count(it) => by(Method::BitMatrices, self.count_by_bits(it).map(cast)),
            Builtin::Inside(it) => by(Method::MatrixEquations, matrices::total_weight(grammar, lattice, it).map(cast)),
            Builtin::Viterbi(it) => self.best_weight(it, cast),
            Builtin::Tropical(it) => {
                let weights = it.map(grammar, lattice, |cost| Viterbi::from_ln(-cost.cost()));
                self.best_weight(&weights, |weight| cast(Tropical::from_cost(-weight.ln())))
            }
            Builtin::Other => Answer::Declined(Reason::OtherSemiring),
        };
        answer.or_else(|reason| self.by_whole_forest(question, reason, valuation))
    }

    #[cfg_attr(on_demand, inline)]
    fn count_by_bits(&self, valuation: &Valuation<Count>) -> Attempt<Count> {
        match matrices::multitude(&self.grammar, &self.lattice, valuation)? {
            Multitude::None => Ok(Count::zero()),
            Multitude::Finite => Err(Reason::FiniteCount.into()),
            Multitude::Infinite => Ok(Count::INFINITE),
        }
    }

    fn by_whole_forest<S: Semiring>(
        &self,
        question: Question,
        reason: Reason,
        valuation: &Valuation<S>,
    ) -> Result<S, Error> {
        self.record(question, Method::WholeForest, reason);
        self.packed()?.solve(valuation)
    }
}

/// Lets each half of a pair of semirings take its own method.
struct Halves<'a, S> {
    intersection: &'a Intersection,
    valuation: &'a Valuation<S>,
}

impl<S: Semiring> Projections<S> for Halves<'_, S> {
    fn value<T: Semiring>(&self, project: fn(&S) -> T) -> Result<T, Error> {
        let Intersection { grammar, lattice, .. } = self.intersection;
        self.intersection.value(&self.valuation.map(grammar, lattice, project))
    }
}
