//! Weights from examples, by the inside–outside algorithm, which is expectation–maximisation for grammars.
//!
//! It needs each input's total weight to be finite. A round costs an inside and an outside pass for each input.

use crate::error::Error;
use crate::grammar::{Grammar, Model, RuleId};
use crate::intersect::{Forest, Input};
use crate::semiring::{Inside, Weight, Zero, value_of};
use crate::support::Index;

/// What one round of [`Grammar::train`] gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trained {
    /// The same rules, with new weights that sum to 1 for each head.
    pub grammar: Grammar,
    /// The logarithm of the product of the parsed inputs' weights, under the old weights.
    pub ln_likelihood: f64,
    /// How many inputs had a derivation.
    pub parsed: usize,
    /// How many had none, and so taught nothing.
    pub refused: usize,
}

impl Grammar {
    /// One round of expectation–maximisation on sentences or automata.
    ///
    /// Each rule's new weight is its share of the expected uses of its head. So a rule that no input
    /// can use gets the weight 0, unless its head is never used either; then it keeps its share. Once
    /// the weights are proper, as they are after one round, no round lowers the likelihood.
    /// The copies of a rule that features or precedence make are trained apart.
    ///
    /// ```
    /// # use semigram_runtime as semigram;
    /// let coin: semigram::Grammar = "Toss -> 'heads' | 'tails'".parse()?;
    /// let trained = coin.train(["heads", "heads", "heads", "tails", "edge"])?;
    /// assert_eq!(trained.grammar.to_string(), "Toss -> \"heads\" [0.75];\nToss -> \"tails\" [0.25];\n");
    /// assert_eq!(trained.refused, 1);
    /// # Ok::<(), semigram::Error>(())
    /// ```
    ///
    /// # Errors
    /// The first that [`Forest::expectation`] has for an input.
    pub fn train(&self, inputs: impl IntoIterator<Item = impl Input>) -> Result<Trained, Error> {
        let model = self.model();
        // The expectation step: how often each rule is used, over all derivations of all inputs.
        let mut counts = vec![0.0; model.rule_count()];
        let mut ln_likelihood = 0.0;
        let mut parsed = 0;
        let mut refused = 0;
        for input in inputs {
            let forest = Forest::of(self, &input)?;
            if forest.is_empty() {
                refused += 1;
                continue;
            }
            let expectation = forest.expectation()?;
            for (sum, count) in counts.iter_mut().zip(expectation.rule_counts()) {
                *sum += count;
            }
            ln_likelihood += expectation.total().ln();
            parsed += 1;
        }

        let model = Model { weights: relative_frequencies(model, &counts)?.into_iter().collect(), ..model.clone() };
        Ok(Trained { grammar: Self::from_model(model, *self.limits()), ln_likelihood, parsed, refused })
    }
}

/// The maximisation step: each rule's share of the counts of its head, or of its weights if it has no count.
#[cfg_attr(on_demand, inline)]
fn relative_frequencies(model: &Model, counts: &[f64]) -> Result<Vec<Weight>, Error> {
    let written = |rule| value_of::<Inside>(model.weights.get(rule));
    let mut head_counts = vec![0.0; model.nonterminals.len()];
    let mut head_weights = vec![Inside::zero(); model.nonterminals.len()];
    for rule in model.rule_ids() {
        let head = model.heads.get(rule).index();
        head_counts[head] += counts[rule.index()];
        head_weights[head] = head_weights[head] + written(rule);
    }
    let share = |rule: RuleId| {
        let head = model.heads.get(rule).index();
        if head_counts[head] > 0.0 {
            counts[rule.index()] / head_counts[head]
        } else {
            written(rule).share_of(head_weights[head])
        }
    };
    model.rule_ids().map(|rule| Weight::new(share(rule))).collect()
}
