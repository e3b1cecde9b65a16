//! The ways to answer a question about an intersection, and the reasons for taking one.

use std::fmt;

use crate::error::Error;

/// What was asked of a [`Forest`](crate::Forest).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Question {
    /// Whether there is a derivation.
    Acceptance,
    /// The value in [`Count`](crate::semiring::Count).
    Count,
    /// The value in [`Inside`](crate::semiring::Inside).
    TotalWeight,
    /// The value in [`Viterbi`](crate::semiring::Viterbi) or [`Tropical`](crate::semiring::Tropical).
    BestWeight,
    /// The value in any other semiring.
    Value,
    /// The trees, from the best down.
    Trees,
    /// Expected counts.
    Expectation,
}

/// An algorithm that answers a [`Question`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Earley's algorithm, with Leo's items.
    Earley,
    /// The CKY algorithm, with SIMD instructions.
    Cky,
    /// Knuth's algorithm, guided as A* is.
    BestFirstSearch,
    /// Products of Boolean matrices.
    BitMatrices,
    /// One matrix of numbers for each nonterminal, iterated to the least fixed point.
    MatrixEquations,
    /// Every edge of the forest is stored, and each cycle is solved by the semiring.
    WholeForest,
}

/// The method that answered a question, and why. [`Forest::strategies`](crate::Forest::strategies) lists them.
///
/// `Display` gives a sentence for people. Neither its wording nor the choice of method is promised to stay.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Strategy {
    pub(super) question: Question,
    pub(super) method: Method,
    pub(super) reason: Reason,
}

impl Strategy {
    /// What was asked.
    pub fn question(self) -> Question {
        self.question
    }

    /// What answered it.
    pub fn method(self) -> Method {
        self.method
    }

    /// Why that method was taken, for people to read.
    pub fn reason(self) -> &'static str {
        self.reason.text()
    }
}

/// Why a method was taken. Most are why a faster one was not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    DenseGrammar,
    SparseGrammar,
    NoPlainSentence,
    SparseChart,
    LargeChart,
    OutOfRange,
    OtherSemiring,
    CycleWithoutValue,
    #[cfg(feature = "toolbox")]
    NeedsEveryItem,
    NoCycle,
    CyclicInput,
    RightRecursion,
    NoEstimate,
    LongSearch,
    ManyStates,
    DeepDerivations,
    FiniteCount,
    SmallAndCritical,
    Unsettled,
}

impl Reason {
    fn text(self) -> &'static str {
        match self {
            Self::DenseGrammar => "the input is a sentence, and the grammar is dense",
            Self::SparseGrammar => "the grammar is not dense",
            Self::NoPlainSentence => "the input is an automaton, is empty or very long, or has an unknown word",
            Self::SparseChart => "few spans of this sentence have a nonterminal",
            Self::LargeChart => "a full chart would exceed a limit",
            Self::OutOfRange => "the weights lie too far apart for plain numbers",
            Self::OtherSemiring => "no faster method serves this semiring",
            Self::CycleWithoutValue => "a cycle of unit rules or of ε has no value, and may be of no use",
            #[cfg(feature = "toolbox")]
            Self::NeedsEveryItem => "the answer needs the value of every item",
            Self::NoCycle => "no word lies on a cycle",
            Self::CyclicInput => "words lie on a cycle",
            Self::RightRecursion => "words lie on a cycle, and right recursion is read as left recursion",
            Self::NoEstimate => "the grammar or the automaton alone has a cycle that weighs more than 1",
            Self::LongSearch => "words lie on a cycle, and a search would be long",
            Self::ManyStates => "the automaton has too many states for matrices",
            Self::DeepDerivations => "the derivations are too deep for iteration",
            Self::FiniteCount => "the count is finite, so it must be added up",
            Self::SmallAndCritical => "the equations are few, and near or beyond divergence",
            Self::Unsettled => "iteration does not settle",
        }
    }
}

/// Why a method gave no answer.
#[derive(Debug)]
pub(crate) enum Stop {
    /// Another method should be tried.
    Declined(Reason),
    Failed(Error),
}

/// What a method returns that does not serve every case.
pub(crate) type Attempt<T> = Result<T, Stop>;

impl From<Reason> for Stop {
    fn from(reason: Reason) -> Self {
        Self::Declined(reason)
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl fmt::Display for Question {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Acceptance => "acceptance",
            Self::Count => "count",
            Self::TotalWeight => "total weight",
            Self::BestWeight => "best weight",
            Self::Value => "value",
            Self::Trees => "trees",
            Self::Expectation => "expected counts",
        })
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Earley => "Earley's algorithm",
            Self::Cky => "CKY",
            Self::BestFirstSearch => "best-first search",
            Self::BitMatrices => "bit matrices",
            Self::MatrixEquations => "matrix equations",
            Self::WholeForest => "the whole forest",
        })
    }
}

impl fmt::Display for Strategy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} by {}, since {}", self.question, self.method, self.reason())
    }
}
