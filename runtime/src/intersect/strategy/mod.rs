//! The one place that picks a method, from the grammar, the input and the question.
//!
//! Each question tries its methods from left to right. A method that declines gives a [`Reason`], which is
//! recorded with the method that then answers.
//!
//! | Question | No word on a cycle | Words on a cycle |
//! |---|---|---|
//! | acceptance | CKY, Earley | a short search, bit matrices, a full search |
//! | count | CKY if it is infinite, Earley, whole forest | bit matrices, whole forest |
//! | total weight | CKY, Earley, whole forest | matrix equations, whole forest |
//! | best weight, [`trees`] | CKY, Earley, whole forest | search, matrix equations, whole forest |
//! | other [`value`]s and orders | Earley, whole forest | whole forest |
//! | expected counts | CKY, whole forest | matrix equations, whole forest |
//!
//! On a cyclic automaton with many states, right recursion is first rewritten as left recursion.

#[cfg(feature = "toolbox")]
mod expectation;
mod trees;
mod value;

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

pub(super) use trees::Ranking;

use super::cky;
use super::cyclic::matrices;
use super::cyclic::search::{Costs, Search};
use super::cyclic::tail_calls::LeftRecursive;
use super::earley::{self, Item, Keep};
use super::input::{Lattice, Position};
use super::method::{Attempt, Method, Question, Reason, Stop, Strategy};
use super::packed::{Items, PackedForest};
use super::weights::Valuation;
use crate::error::Error;
use crate::grammar::Grammar;
use crate::semiring::{Boolean, Viterbi};
use crate::support::Index;

/// Most automata that have a derivation show one within this many products of a search.
const SHORT_SEARCH: usize = 100_000;
/// With up to this many positions, quadratic right recursion costs little.
const FEW_POSITIONS: usize = 256;

/// A grammar and an input, with what has been worked out about them. Making one costs nothing.
pub(crate) struct Intersection {
    pub grammar: Grammar,
    pub lattice: Arc<Lattice>,
    packed: OnceLock<Arc<PackedForest>>,
    /// The search by the written weights that looked for any derivation. The first to ask for the best goes on with it.
    begun: Mutex<Option<Box<Search>>>,
    strategies: Mutex<Vec<Strategy>>,
}

/// Nothing that is locked here can be left half changed by a panic.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Intersection {
    pub fn new(grammar: &Grammar, lattice: impl Into<Arc<Lattice>>) -> Self {
        Self {
            grammar: grammar.clone(),
            lattice: lattice.into(),
            packed: OnceLock::new(),
            begun: Mutex::new(None),
            strategies: Mutex::new(Vec::new()),
        }
    }

    /// For each question so far, how it was last answered.
    #[cfg_attr(on_demand, inline)]
    pub fn strategies(&self) -> Vec<Strategy> {
        let mut strategies = lock(&self.strategies).clone();
        strategies.sort_by_key(|strategy| strategy.question);
        strategies
    }

    #[cfg_attr(on_demand, inline)]
    fn record(&self, question: Question, method: Method, reason: Reason) {
        let mut strategies = lock(&self.strategies);
        strategies.retain(|strategy| strategy.question != question);
        strategies.push(Strategy { question, method, reason });
    }

    /// Records a method, unless it has declined. A failure, such as a divergence, is that method's answer.
    fn attempt<T>(&self, question: Question, method: Method, reason: Reason, attempt: Attempt<T>) -> Answer<T> {
        if let Err(Stop::Declined(reason)) = attempt {
            return Answer::Declined(reason);
        }
        self.record(question, method, reason);
        match attempt {
            Ok(answer) => Answer::Given(Ok(answer)),
            Err(Stop::Failed(error)) => Answer::Given(Err(error)),
            Err(Stop::Declined(_)) => unreachable!("seen above"),
        }
    }

    /// Whether there is a derivation.
    #[cfg_attr(on_demand, inline)]
    pub fn accepts(&self) -> Result<bool, Error> {
        if !self.lattice.has_word_cycle() {
            return Ok(!self.packed()?.roots.is_empty());
        }
        let grammar = &self.grammar;
        let lattice = &self.lattice;
        if let Ok(costs) = Costs::new(grammar, lattice, &Valuation::<Viterbi>::written(grammar, lattice)) {
            let mut search = Search::new(grammar, lattice, costs);
            search.find_any(SHORT_SEARCH)?;
            let has_derivation = search.best_cost().is_finite();
            *lock(&self.begun) = Some(Box::new(search));
            if has_derivation {
                self.record(Question::Acceptance, Method::BestFirstSearch, Reason::CyclicInput);
                return Ok(true);
            }
        }
        let turned = self.turned();
        let (this, reason) = turned.as_ref().map_or((self, Reason::CyclicInput), |it| (&it.1, Reason::RightRecursion));
        let by_bits = matrices::accepts(&this.grammar, lattice, &Valuation::<Boolean>::written(&this.grammar, lattice));
        self.attempt(Question::Acceptance, Method::BitMatrices, reason, by_bits).or_else(|reason| {
            self.record(Question::Acceptance, Method::BestFirstSearch, reason);
            let mut search = Search::new(&this.grammar, lattice, Costs::none(&this.grammar, lattice));
            search.find_any(usize::MAX)?;
            Ok(search.best_cost().is_finite())
        })
    }

    /// The chart of all items, as a forest. On a cyclic input, only a question that needs it makes it.
    #[cfg_attr(on_demand, inline)]
    pub fn packed(&self) -> Result<&Arc<PackedForest>, Error> {
        if let Some(packed) = self.packed.get() {
            return Ok(packed);
        }
        let packed = self.pack()?;
        Ok(self.packed.get_or_init(|| packed))
    }

    #[cfg_attr(on_demand, inline)]
    fn pack(&self) -> Result<Arc<PackedForest>, Error> {
        let grammar = &self.grammar;
        let lattice = &self.lattice;
        if lattice.has_word_cycle() {
            // What reads a whole forest counts on the construction of Pasti et al., to the letter.
            let lattice = Arc::new(lattice.with_leading_epsilon(grammar)?);
            let mut search = Search::new(grammar, &lattice, Costs::none(grammar, &lattice));
            search.run(usize::MAX, |_| false)?;
            return Ok(search.forest());
        }
        match cky::chart(grammar, lattice) {
            Ok(chart) => {
                self.record(Question::Acceptance, Method::Cky, Reason::DenseGrammar);
                let origin = Position::new(0);
                let end = Position::new(lattice.positions() - 1);
                let whole = chart.best(grammar.slots(), Item { origin, slot: grammar.start_slot(), end });
                Ok(PackedForest::new(grammar, lattice.clone(), Items::Cky(chart), whole.map(|_| (origin, end))))
            }
            Err(reason) => {
                self.record(Question::Acceptance, Method::Earley, reason);
                let recognition = earley::recognise(grammar, lattice, Keep::Items)?;
                let spans = recognition.roots.into_iter().map(|root| (root.start, root.end));
                Ok(PackedForest::new(grammar, lattice.clone(), Items::Earley(recognition.chart), spans))
            }
        }
    }

    /// The same cyclic input under the grammar with its right recursion turned round, if that is worth it.
    #[cfg_attr(on_demand, inline)]
    fn turned(&self) -> Option<(Arc<LeftRecursive>, Self)> {
        if !self.lattice.has_word_cycle() || self.lattice.positions() <= FEW_POSITIONS {
            return None;
        }
        let rewriting = LeftRecursive::of(&self.grammar)?;
        let turned = Self::new(&rewriting.grammar(&self.grammar), self.lattice.clone());
        Some((rewriting, turned))
    }

    /// Records how the turned grammar has answered a question.
    #[cfg_attr(on_demand, inline)]
    fn record_turned(&self, question: Question, turned: &Self) {
        for strategy in turned.strategies().into_iter().filter(|strategy| strategy.question == question) {
            let reason = if strategy.reason == Reason::CyclicInput { Reason::RightRecursion } else { strategy.reason };
            self.record(question, strategy.method, reason);
        }
    }
}

#[must_use]
enum Answer<T> {
    Given(Result<T, Error>),
    Declined(Reason),
}

impl<T> Answer<T> {
    fn or_else(self, next: impl FnOnce(Reason) -> Result<T, Error>) -> Result<T, Error> {
        match self {
            Self::Given(answer) => answer,
            Self::Declined(reason) => next(reason),
        }
    }
}
