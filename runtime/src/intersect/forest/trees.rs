//! The trees of a forest, in order.

use std::fmt;
use std::iter::FusedIterator;

use super::Forest;
use crate::error::{Error, Limit};
use crate::forest::Tree;
use crate::grammar::RuleId;
use crate::intersect::packed::Edges;
use crate::intersect::strategy::Ranking;
use crate::intersect::weights::Valuation;
use crate::semiring::{Count, Ordered, Viterbi};

/// The derivations of a [`Forest`], from the best down. It need not end, but does after an error.
///
/// Trees of equal weight come in the same order on every run.
///
/// ```
/// // There are infinitely many trees, and only those that are taken are found.
/// let grammar = semigram::grammar! { S -> S [0.5] | "x"; };
/// let third = grammar.parse("x")?.trees().nth(2).expect("it never ends")?;
/// assert_eq!(third.to_string(), "(S (S (S x)))");
/// # Ok::<(), semigram::Error>(())
/// ```
#[must_use = "iterators are lazy"]
pub struct Trees<S: Ordered = Viterbi> {
    forest: Forest,
    stage: Stage<S>,
}

enum Stage<S: Ordered> {
    Fresh(Valuation<S>),
    Ranking(Ranking<S>),
    Done,
}

impl<S: Ordered> Trees<S> {
    pub(super) fn new(forest: &Forest, valuation: Valuation<S>) -> Self {
        let stage = if forest.is_empty() { Stage::Done } else { Stage::Fresh(valuation) };
        Self { forest: forest.clone(), stage }
    }

    fn next_tree(&mut self) -> Result<Option<Tree>, Error> {
        let mut ranking = match std::mem::replace(&mut self.stage, Stage::Done) {
            Stage::Fresh(valuation) => self.forest.intersection.ranking(valuation)?,
            Stage::Ranking(ranking) => ranking,
            Stage::Done => return Ok(None),
        };
        let Some(labels) = ranking.next()? else { return Ok(None) };
        self.stage = Stage::Ranking(ranking);
        Ok(Some(Tree::new(self.forest.grammar(), &self.forest.lattice().source, labels)))
    }
}

impl Forest {
    /// The rules of a sentence's tree, each before its children, if it has just one.
    #[cfg_attr(on_demand, inline)]
    pub(crate) fn sole_derivation(&self) -> Result<Option<Vec<RuleId>>, Error> {
        Edges::new(self.packed()?).sole_derivation()
    }

    /// The first `k` of [`trees`](Self::trees), or all if there are fewer.
    ///
    /// ```
    /// let grammar = semigram::grammar! { S -> A [0.25] | B [0.75]; A -> "x"; B -> "x"; };
    /// let trees = grammar.parse("x")?.k_best(5)?;
    /// assert!(trees.iter().map(|tree| tree.to_string()).eq(["(S (B x))", "(S (A x))"]));
    /// # Ok::<(), semigram::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`best`](Self::best), and [`Limit`](crate::ErrorKind::Limit) if these trees are more than
    /// `best-trees`, or together larger than `tree-size`.
    #[cfg_attr(on_demand, inline)]
    pub fn k_best(&self, k: usize) -> Result<Vec<Tree>, Error> {
        let limits = self.grammar().limits();
        let most = limits.get(Limit::BestTrees);
        if k as u64 > most && self.value::<Count>()? > Count::from(most) {
            return Err(limits.exceeded(Limit::BestTrees));
        }
        let mut trees = Vec::new();
        let mut size = 0;
        for tree in self.trees().take(k) {
            let tree = tree?;
            size += tree.nodes().len();
            limits.check(Limit::TreeSize, size)?;
            trees.push(tree);
        }
        Ok(trees)
    }
}

impl<S: Ordered> Iterator for Trees<S> {
    type Item = Result<Tree, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_tree().transpose()
    }
}

impl<S: Ordered> FusedIterator for Trees<S> {}

impl<S: Ordered> fmt::Debug for Trees<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Trees").finish_non_exhaustive()
    }
}
