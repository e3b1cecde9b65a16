//! The result of an intersection, as users see it.

mod ambiguity;
#[cfg(feature = "toolbox")]
mod expectation;
#[cfg(feature = "toolbox")]
mod sample;
#[cfg(feature = "toolbox")]
mod spans;
mod trees;
#[cfg(feature = "toolbox")]
mod unfold;

use std::fmt;
use std::sync::Arc;

#[cfg(feature = "toolbox")]
pub use expectation::{Constituent, Expectation};
#[cfg(feature = "toolbox")]
pub use sample::Samples;
#[cfg(feature = "toolbox")]
pub(crate) use spans::{Span, Spans};
pub use trees::Trees;

use super::earley;
use super::input::{EpsilonArcs, Given, Input, Lattice, Sentence};
use super::method::Strategy;
use super::packed::PackedForest;
use super::strategy::Intersection;
use super::weights::Valuation;
use crate::automaton::Wfsa;
use crate::error::Error;
use crate::forest::{Part, Tree};
use crate::grammar::Grammar;
use crate::semiring::{Ordered, Semiring};

impl Grammar {
    /// The forest of all derivations of a text, or of a list of words.
    ///
    /// Time is linear in the length for an LR grammar, at most quadratic for an unambiguous one, and
    /// at most cubic for any. Memory is at most quadratic.
    ///
    /// ```
    /// let grammar = semigram::grammar! { S -> "good" ("day" | "night"); };
    /// assert!(grammar.parse("good day").is_ok());
    ///
    /// let error = grammar.parse("good luck").unwrap_err();
    /// assert_eq!(error.to_string(), r#"line 1, column 6: found "luck", expected "day" or "night""#);
    /// ```
    ///
    /// # Errors
    /// [`Syntax`](crate::ErrorKind::Syntax) if the grammar refuses the sentence, and
    /// [`Limit`](crate::ErrorKind::Limit) if the chart grows too large.
    pub fn parse(&self, sentence: impl Sentence) -> Result<Forest, Error> {
        let forest = Forest::of(self, &sentence)?;
        if !forest.is_empty() {
            return Ok(forest);
        }
        let grammar = self.clone();
        let lattice = forest.intersection.lattice.clone();
        Err(Error::refusal(move || earley::explain(&grammar, &lattice)))
    }

    /// The forest of all pairs of a derivation and a path that spell the same words.
    ///
    /// It is empty if there are none. Of a transducer, the input labels are matched. Time is at most
    /// cubic in the number of states. Where words lie on a cycle, as in an n-gram model, this only finds
    /// whether there is a derivation, and each question then does the work that it needs.
    ///
    /// ```
    /// let grammar = semigram::grammar! { S -> "two" "teas"; };
    /// let heard = semigram::wfsa! { start 0; 0 -> 1: "to" [0.6]; 0 -> 1: "two" [0.4]; 1 -> 2: "teas"; final 2; };
    /// let best = grammar.intersect(&heard)?.best()?.expect("one path is a sentence");
    /// assert!(best.words().eq(["two", "teas"]));
    /// # Ok::<(), semigram::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Limit`](crate::ErrorKind::Limit) if the chart grows too large.
    #[cfg_attr(on_demand, inline)]
    pub fn intersect(&self, automaton: &Wfsa) -> Result<Forest, Error> {
        Forest::of(self, &automaton)
    }

    /// The value of a sentence or an automaton, with no forest kept. A refused input has the value zero.
    ///
    /// # Errors
    /// As for [`Forest::value`].
    pub fn value<S: Semiring>(&self, input: impl Input) -> Result<S, Error> {
        self.value_of(input.given())
    }

    pub(super) fn value_of<S: Semiring>(&self, given: Given<'_>) -> Result<S, Error> {
        let lattice = Lattice::new(self, given, EpsilonArcs::TrailOnCycles)?;
        let valuation = Valuation::written(self, &lattice);
        Intersection::new(self, lattice).value(&valuation)
    }
}

/// All derivations of an input, with their common parts shared. There may be infinitely many.
///
/// Each is one derivation of the grammar together with one path of the input that has the same
/// words, and weighs their product. A forest is cheap to clone, and can be shared by threads.
///
/// ```
/// use semigram::semiring::Count;
///
/// let sums = semigram::grammar! { E -> E "+" E | "1"; };
/// let forest = sums.parse("1 + 1 + 1 + 1")?;
/// assert_eq!(forest.value::<Count>()?, Count::from(5));
/// for tree in forest.k_best(2)? {
///     println!("{tree}");
/// }
/// # Ok::<(), semigram::Error>(())
/// ```
#[derive(Clone)]
pub struct Forest {
    intersection: Arc<Intersection>,
    is_empty: bool,
}

impl Forest {
    #[cfg_attr(on_demand, inline)]
    pub(super) fn new(grammar: &Grammar, lattice: Lattice) -> Result<Self, Error> {
        let intersection = Arc::new(Intersection::new(grammar, lattice));
        Ok(Self { is_empty: !intersection.accepts()?, intersection })
    }

    /// It is empty if the input is refused.
    pub(crate) fn of(grammar: &Grammar, input: &impl Input) -> Result<Self, Error> {
        Self::new(grammar, Lattice::new(grammar, input.given(), EpsilonArcs::TrailOnCycles)?)
    }

    /// Whether there is no derivation.
    pub fn is_empty(&self) -> bool {
        self.is_empty
    }

    /// The grammar that it came from.
    pub fn grammar(&self) -> &Grammar {
        &self.intersection.grammar
    }

    /// The sum, over all derivations, of the product of their weights.
    ///
    /// Where no word lies on a cycle, it costs about one parse.
    ///
    /// # Errors
    /// [`Diverges`](crate::ErrorKind::Diverges) or [`Unsolved`](crate::ErrorKind::Unsolved) if a
    /// derivation uses a cycle that has no value in this semiring;
    /// [`Overflow`](crate::ErrorKind::Overflow); or [`Limit`](crate::ErrorKind::Limit).
    pub fn value<S: Semiring>(&self) -> Result<S, Error> {
        self.sum(&Valuation::written(self.grammar(), self.lattice()))
    }

    /// As [`value`](Self::value), with the values that `weigh` gives in place of the written weights.
    ///
    /// `weigh` is called once for each rule, arc, start and final state whose written weight is not
    /// zero. Giving zero leaves a part out.
    ///
    /// ```
    /// use semigram::Part;
    /// use semigram::semiring::Tropical;
    ///
    /// // The fewest rules in any tree.
    /// let grammar = semigram::grammar! { S -> A | "x" [0.1]; A -> "x"; };
    /// let one_each = |part: Part<'_>| Tropical::from_cost(if matches!(part, Part::Rule(_)) { 1.0 } else { 0.0 });
    /// assert_eq!(grammar.parse("x")?.value_with(one_each)?.cost(), 1.0);
    /// # Ok::<(), semigram::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`value`](Self::value).
    pub fn value_with<S: Semiring>(&self, weigh: impl FnMut(Part<'_>) -> S) -> Result<S, Error> {
        self.sum(&Valuation::with(self.grammar(), self.lattice(), weigh))
    }

    /// The derivation of the greatest weight; `None` if the forest is empty.
    ///
    /// A tie is settled from the root down: the rule that was written first wins, and within a rule,
    /// the last symbol takes as few words as it can, then the one before it. But a rule that stays
    /// on a cycle of unit rules, or on one of weight 1, loses a tie to one that leaves it.
    ///
    /// # Errors
    /// [`Diverges`](crate::ErrorKind::Diverges) if a cycle weighs more than 1, so that no derivation
    /// is the best; or [`Limit`](crate::ErrorKind::Limit).
    #[cfg_attr(on_demand, inline)]
    pub fn best(&self) -> Result<Option<Tree>, Error> {
        self.trees().next().transpose()
    }

    /// Every derivation, from the [`best`](Self::best) down. Each is found when it is asked for.
    #[cfg_attr(on_demand, inline)]
    pub fn trees(&self) -> Trees {
        self.trees_in()
    }

    /// As [`trees`](Self::trees), in the order of another semiring.
    pub fn trees_in<S: Ordered>(&self) -> Trees<S> {
        Trees::new(self, Valuation::written(self.grammar(), self.lattice()))
    }

    /// As [`trees`](Self::trees), in the order of the values that `weigh` gives; see
    /// [`value_with`](Self::value_with).
    pub fn trees_with<S: Ordered>(&self, weigh: impl FnMut(Part<'_>) -> S) -> Trees<S> {
        Trees::new(self, Valuation::with(self.grammar(), self.lattice(), weigh))
    }

    /// For each kind of question that this forest or a clone of it has answered, the method that it took
    /// last, and why.
    ///
    /// ```
    /// # use semigram_runtime as semigram;
    /// use semigram::{Grammar, Method, Question, Wfsa, semiring::Inside};
    ///
    /// let grammar: Grammar = "S -> S S [0.1] | 'a' [0.9]".parse()?;
    /// let any_length: Wfsa = "0 0 a\n0".parse()?;
    /// let forest = grammar.intersect(&any_length)?;
    /// forest.value::<Inside>()?;
    ///
    /// let total = forest.strategies().into_iter().find(|it| it.question() == Question::TotalWeight).unwrap();
    /// assert_eq!(total.method(), Method::MatrixEquations);
    /// assert_eq!(total.to_string(), "total weight by matrix equations, since words lie on a cycle");
    /// # Ok::<(), semigram::Error>(())
    /// ```
    #[cfg_attr(on_demand, inline)]
    pub fn strategies(&self) -> Vec<Strategy> {
        self.intersection.strategies()
    }

    fn sum<S: Semiring>(&self, valuation: &Valuation<S>) -> Result<S, Error> {
        if self.is_empty { Ok(S::zero()) } else { self.intersection.value(valuation) }
    }

    fn lattice(&self) -> &Lattice {
        &self.intersection.lattice
    }

    /// Its lattice need not be [`lattice`](Self::lattice), but has the same source.
    #[cfg_attr(on_demand, inline)]
    fn packed(&self) -> Result<&Arc<PackedForest>, Error> {
        self.intersection.packed()
    }
}

impl fmt::Debug for Forest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Forest").field("is_empty", &self.is_empty()).finish_non_exhaustive()
    }
}
