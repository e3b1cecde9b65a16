//! The methods for the best weight, and for the trees from the best down.

use std::sync::Arc;

use super::{Answer, Intersection, SHORT_SEARCH, lock};
use crate::error::Error;
use crate::forest::{Label, Ranker};
use crate::intersect::cyclic::Settled;
use crate::intersect::cyclic::matrices::{self, MatrixForest};
use crate::intersect::cyclic::search::{Costs, KBest, Progress, Search};
use crate::intersect::cyclic::tail_calls::LeftRecursive;
use crate::intersect::method::{Attempt, Method, Question, Reason, Stop};
use crate::intersect::packed::ValuedForest;
use crate::intersect::weights::{Builtin, Valuation};
use crate::semiring::{One, Ordered, Viterbi, Zero};

/// A search is long once it has formed this many products, and this many more for each scan. Where right
/// recursion may be the cause, it is long much sooner.
const LONG_SEARCH: usize = 1_000_000;
const LONG_SEARCH_PER_SCAN: usize = 32;
/// It is not long before it has taken about as much time as matrices could. Per symbol of the grammar, those
/// take positions³ steps at worst, and this many of them take the time of a product in a search.
const MATRIX_STEPS_PER_PRODUCT: usize = 8000;

/// What gives out derivations in order.
pub(crate) enum Ranking<S: Ordered> {
    Packed(Box<Ranker<ValuedForest<S>>>),
    Search(Box<KBest>),
    Matrices(Box<Ranker<Settled<MatrixForest>>>),
    /// Those of the grammar with its right recursion turned round.
    Turned(Arc<LeftRecursive>, Box<Self>),
}

impl<S: Ordered> Ranking<S> {
    /// The labels of the next derivation, in preorder.
    pub fn next(&mut self) -> Result<Option<Vec<Label>>, Error> {
        match self {
            Self::Packed(ranker) => ranker.next(),
            Self::Search(k_best) => k_best.next(),
            Self::Matrices(ranker) => ranker.next(),
            Self::Turned(rewriting, ranking) => {
                let restore = |labels: Vec<Label>| labels.into_iter().filter_map(|it| rewriting.restore(it)).collect();
                Ok(ranking.next()?.map(restore))
            }
        }
    }
}

/// How the best derivation of a cyclic input was found, or is to be.
enum Best {
    Found(Box<Search>),
    /// The search has stopped short of it.
    Long(Box<Search>),
    NoEstimate,
}

impl Intersection {
    pub fn ranking<S: Ordered>(&self, valuation: Valuation<S>) -> Result<Ranking<S>, Error> {
        let grammar = &self.grammar;
        let lattice = &self.lattice;
        if !lattice.has_word_cycle() {
            let forest = ValuedForest::new(self.packed()?, valuation);
            let (method, reason) = match forest.is_valued_by_cky() {
                true => (Method::Cky, Reason::DenseGrammar),
                false => (Method::Earley, Reason::NoCycle),
            };
            self.record(Question::Trees, method, reason);
            return Ok(Ranking::Packed(Box::new(Ranker::new(forest))));
        }
        let answer = match valuation.builtin() {
            Builtin::Viterbi(it) => self.cyclic_ranking(it.clone()),
            Builtin::Tropical(it) => self.cyclic_ranking(it.map(grammar, lattice, |it| Viterbi::from_ln(-it.cost()))),
            _ => Answer::Declined(Reason::OtherSemiring),
        };
        answer.or_else(|reason| {
            self.record(Question::Trees, Method::WholeForest, reason);
            Ok(Ranking::Packed(Box::new(Ranker::new(ValuedForest::new(self.packed()?, valuation)))))
        })
    }

    fn cyclic_ranking<S: Ordered>(&self, valuation: Valuation<Viterbi>) -> Answer<Ranking<S>> {
        let best = self.search(&valuation);
        // The turned grammar settles ties from the other end, so the written one gets the first try.
        if let Ok(Best::Long(_)) | Err(_) = best
            && let Some((rewriting, turned)) = self.turned()
        {
            let answer = turned.cyclic_ranking(rewriting.valuation(&valuation));
            self.record_turned(Question::Trees, &turned);
            return match answer {
                Answer::Given(ranking) => Answer::Given(ranking.map(|it| Ranking::Turned(rewriting, Box::new(it)))),
                declined => declined,
            };
        }
        let by_matrices = || {
            // Without weights everything ties, and the rule for ties would need the whole forest.
            let by_size = valuation
                .all(|weight| weight.is_zero() || weight.is_one())
                .then(|| valuation.map(&self.grammar, &self.lattice, |&weight| weight * Viterbi::from_ln(-1.0)));
            let forest = matrices::best_weights(&self.grammar, &self.lattice, by_size.as_ref().unwrap_or(&valuation))?;
            Ok(Ranking::Matrices(Box::new(Ranker::new(Settled::new(forest)))))
        };
        let by_search = |search| Ok(Ranking::Search(Box::new(KBest::new(search, valuation.clone())?)));
        self.search_or_matrices(Question::Trees, best, by_search, by_matrices)
    }

    /// `convert` makes the answer of the weight.
    pub(super) fn best_weight<T>(&self, valuation: &Valuation<Viterbi>, convert: fn(Viterbi) -> T) -> Answer<T> {
        let by_search = |search: Search| Ok(convert(Viterbi::from_ln(0.0 - search.best_cost())));
        let by_matrices = || {
            let forest = matrices::best_weights(&self.grammar, &self.lattice, valuation)?;
            Ok(convert(Settled::new(forest).best_weight()))
        };
        self.search_or_matrices(Question::BestWeight, self.search(valuation), by_search, by_matrices)
    }

    /// Searches until it has the best derivation, or has become long.
    #[cfg_attr(on_demand, inline)]
    fn search(&self, valuation: &Valuation<Viterbi>) -> Result<Best, Error> {
        let grammar = &self.grammar;
        let lattice = &self.lattice;
        let begun = if valuation.coefficients.are_written { lock(&self.begun).take() } else { None };
        let mut search = match begun {
            Some(search) => search,
            None => match Costs::new(grammar, lattice, valuation) {
                Ok(costs) => Box::new(Search::new(grammar, lattice, costs)),
                Err(_) => return Ok(Best::NoEstimate),
            },
        };
        let scans = lattice.automaton().map_or(0, |automaton| automaton.scans.items().len());
        let allowance = if self.turned().is_some() {
            SHORT_SEARCH
        } else {
            let symbols = grammar.model().bodies.items().len();
            let matrix_steps = lattice.positions().saturating_pow(3).saturating_mul(symbols);
            LONG_SEARCH.max(matrix_steps / MATRIX_STEPS_PER_PRODUCT)
        };
        let budget = allowance + scans * LONG_SEARCH_PER_SCAN;
        Ok(match search.find_best(budget)? {
            Progress::OutOfBudget => Best::Long(search),
            Progress::Reached | Progress::Exhausted => Best::Found(search),
        })
    }

    /// Answers from a search that has found the best derivation; else from matrices; else by searching on.
    fn search_or_matrices<T>(
        &self,
        question: Question,
        best: Result<Best, Error>,
        by_search: impl FnOnce(Search) -> Attempt<T>,
        by_matrices: impl FnOnce() -> Attempt<T>,
    ) -> Answer<T> {
        let searched = |reason, attempt| self.attempt(question, Method::BestFirstSearch, reason, attempt);
        match best {
            Err(error) => searched(Reason::CyclicInput, Err(error.into())),
            Ok(Best::Found(search)) => searched(Reason::CyclicInput, by_search(*search)),
            Ok(Best::NoEstimate) => self.attempt(question, Method::MatrixEquations, Reason::NoEstimate, by_matrices()),
            Ok(Best::Long(mut search)) => match by_matrices() {
                Ok(answer) => self.attempt(question, Method::MatrixEquations, Reason::LongSearch, Ok(answer)),
                // With estimates nothing diverges, so a failure is a limit, which the search may stay within.
                Err(stop) => {
                    let reason = if let Stop::Declined(reason) = stop { reason } else { Reason::ManyStates };
                    let progress = search.find_best(usize::MAX).map_err(Stop::from);
                    searched(reason, progress.and_then(|_| by_search(*search)))
                }
            },
        }
    }
}
