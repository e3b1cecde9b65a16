//! The algebras whose values are derivations: all the best, and the n best.

use std::fmt;

use super::tree_set::TreeSet;
use super::{Derivation, Step, WeightAlgebra};
use crate::error::Error;
use crate::forest::Part;
use crate::grammar::Grammar;
use crate::semiring::{Ordered, Viterbi};

/// Some derivations of one weight.
#[derive(Clone)]
struct WeightClass {
    ln_weight: f64,
    trees: TreeSet,
    /// `None` for a piece of a path.
    grammar: Option<Grammar>,
}

impl WeightClass {
    #[cfg_attr(on_demand, inline)]
    fn product(part: Option<Part<'_>>, grammar: Option<&Grammar>, pieces: &[&Self]) -> Self {
        let own = part.map_or(0.0, |part| part.weight().ln());
        let rule = if let Some(Part::Rule(rule)) = part { Some(rule.id) } else { None };
        Self {
            ln_weight: pieces.iter().fold(own, |sum, piece| sum + piece.ln_weight),
            trees: TreeSet::product(rule, pieces.iter().map(|piece| piece.trees.clone())),
            grammar: grammar.or_else(|| pieces.first()?.grammar.as_ref()).cloned(),
        }
    }

    fn beats(&self, other: &Self) -> bool {
        Viterbi::from_ln(self.ln_weight).beats(&Viterbi::from_ln(other.ln_weight))
    }

    fn derivations(&self) -> impl Iterator<Item = Result<Derivation, Error>> {
        (0..self.trees.count()).map_while(|number| {
            let grammar = self.grammar.as_ref()?;
            Some(
                self.trees.rules(number, grammar.limits()).map(|rules| Derivation::new(grammar, rules, self.ln_weight)),
            )
        })
    }
}

/// A count that has stopped at the greatest may still be growing, so it equals none.
impl PartialEq for WeightClass {
    fn eq(&self, other: &Self) -> bool {
        let count = self.trees.count();
        !self.beats(other) && !other.beats(self) && count == other.trees.count() && count < u64::MAX
    }
}

impl fmt::Debug for WeightClass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} of weight {}", self.trees.count(), Viterbi::from_ln(self.ln_weight))
    }
}

/// The greatest weight, with every derivation that has it: example 3 of Mörbitz and Vogler.
///
/// Weights tie as in [`Viterbi`]. A cycle settles if it weighs less than 1, and has fewer than 2⁶⁴ − 1 ties.
///
/// ```
/// use semigram::algebra::BestDerivations;
///
/// let brackets = semigram::grammar! { S -> S S [0.4] | "a" [0.6]; };
/// let ties = brackets.evaluate("a a a", &BestDerivations)?.expect("not empty");
/// assert_eq!(ties.count(), Some(2));
/// # Ok::<(), semigram::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct BestDerivations;

/// The value of [`BestDerivations`]. Two are equal if their weights and their counts are.
#[derive(Clone, Debug, PartialEq)]
pub struct Ties(WeightClass);

impl Ties {
    /// The weight that they share.
    pub fn weight(&self) -> Viterbi {
        Viterbi::from_ln(self.0.ln_weight)
    }

    /// How many there are; `None` from 2⁶⁴ − 1 on.
    pub fn count(&self) -> Option<u64> {
        Some(self.0.trees.count()).filter(|&count| count < u64::MAX)
    }

    /// Each of them, built when it is asked for. One that exceeds the limit `tree-size` is an error.
    pub fn derivations(&self) -> impl Iterator<Item = Result<Derivation, Error>> {
        self.0.derivations()
    }
}

#[cfg_attr(on_demand, inline)]
fn tie(part: Option<Part<'_>>, grammar: Option<&Grammar>, pieces: &[&Ties]) -> Ties {
    Ties(WeightClass::product(part, grammar, &pieces.iter().map(|piece| &piece.0).collect::<Vec<_>>()))
}

impl WeightAlgebra for BestDerivations {
    type Value = Ties;

    #[cfg_attr(on_demand, inline)]
    fn apply(&self, step: Step<'_>, arguments: &[&Ties]) -> Option<Ties> {
        Some(tie(Some(Part::Rule(step.rule())), Some(step.grammar), arguments))
    }

    #[cfg_attr(on_demand, inline)]
    fn add(&self, Ties(sum): &mut Ties, Ties(term): Ties) {
        if term.beats(sum) {
            *sum = term;
        } else if !sum.beats(&term) {
            sum.trees = sum.trees.union(term.trees);
        }
    }

    #[cfg_attr(on_demand, inline)]
    fn join(&self, part: Option<Part<'_>>, pieces: &[&Ties]) -> Result<Ties, Error> {
        Ok(tie(part, None, pieces))
    }
}

/// This many derivations of the greatest weights, or all if there are fewer.
///
/// An edge takes O(n log² n) time for each argument. A cycle settles if it weighs 1 at most, and n is below
/// the limit `value-changes`; [`Derivations::ranked`](super::Derivations::ranked) has no such bound.
///
/// ```
/// use semigram::algebra::NBest;
///
/// let brackets = semigram::grammar! { S -> S S [0.4] | "a" [0.6]; };
/// let ranking = brackets.evaluate("a a a a", &NBest(3))?.expect("not empty");
/// assert_eq!(ranking.derivations().count(), 3);
/// # Ok::<(), semigram::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct NBest(pub usize);

/// The value of [`NBest`]. Two are equal if their weights are.
#[derive(Clone, Debug, PartialEq)]
pub struct Ranking(Vec<WeightClass>);

impl Ranking {
    /// The derivations, from the best down. One that exceeds the limit `tree-size` is an error.
    pub fn derivations(&self) -> impl Iterator<Item = Result<Derivation, Error>> {
        self.0.iter().flat_map(WeightClass::derivations)
    }
}

impl NBest {
    #[cfg_attr(on_demand, inline)]
    fn product(self, part: Option<Part<'_>>, grammar: Option<&Grammar>, pieces: &[&Ranking]) -> Ranking {
        // The n best ways to choose one derivation from each piece so far.
        let mut best = vec![Choice { ln_weight: 0.0, chosen: Vec::new() }];
        for Ranking(piece) in pieces {
            let mut longer = Vec::new();
            for (rank, choice) in (1..).zip(&best) {
                // The pair of ranks i and j, counted from 1, is behind i × j − 1 others.
                for next in piece.iter().take(self.0 / rank) {
                    let chosen = [choice.chosen.as_slice(), &[next]].concat();
                    longer.push(Choice { ln_weight: choice.ln_weight + next.ln_weight, chosen });
                }
            }
            longer.sort_by(|one, other| other.ln_weight.total_cmp(&one.ln_weight));
            longer.truncate(self.0);
            best = longer;
        }
        Ranking(best.iter().take(self.0).map(|choice| WeightClass::product(part, grammar, &choice.chosen)).collect())
    }
}

/// One derivation from each of the first few pieces of a product.
struct Choice<'a> {
    ln_weight: f64,
    chosen: Vec<&'a WeightClass>,
}

impl WeightAlgebra for NBest {
    type Value = Ranking;

    #[cfg_attr(on_demand, inline)]
    fn apply(&self, step: Step<'_>, arguments: &[&Ranking]) -> Option<Ranking> {
        Some(self.product(Some(Part::Rule(step.rule())), Some(step.grammar), arguments))
    }

    #[cfg_attr(on_demand, inline)]
    fn add(&self, Ranking(sum): &mut Ranking, Ranking(term): Ranking) {
        sum.extend(term);
        sum.sort_by(|one, other| other.ln_weight.total_cmp(&one.ln_weight));
        sum.truncate(self.0);
    }

    #[cfg_attr(on_demand, inline)]
    fn join(&self, part: Option<Part<'_>>, pieces: &[&Ranking]) -> Result<Ranking, Error> {
        Ok(self.product(part, None, pieces))
    }
}
