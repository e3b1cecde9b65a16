//! The partition function, which is the sum over all derivations of a grammar, and renormalisation, which makes
//! a proper grammar with it. Both need the semiring to solve the grammar's cycles, and are linear apart from that.

use super::DerivedGrammar;
use crate::error::{Error, Site};
use crate::grammar::{Grammar, RuleId};
use crate::semiring::{Inside, Semiring, Solve, Weight, WeightValues, Zero, add_to, in_range};
use crate::support::{Bits, Index};

impl Grammar {
    /// The sum of the weights of all derivations of all sentences. Apart from solving the cycles, the
    /// time is linear.
    ///
    /// ```
    /// use semigram::semiring::Inside;
    ///
    /// // 1 + 1/2 + 1/4 + …
    /// let grammar = semigram::grammar! { S -> "a" S [0.5] | (); };
    /// assert!((grammar.total::<Inside>()?.to_f64() - 2.0).abs() < 1e-12);
    /// # Ok::<(), semigram::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Forest::value`](crate::Forest::value).
    pub fn total<S: Semiring>(&self) -> Result<S, Error> {
        let weights = self.model().weights.values::<S>();
        in_range(self.sums(|rule| weights[rule.index()].clone())?.swap_remove(self.model().start().index()))
    }

    /// A trimmed grammar with the same derivations, each weighing its share of the
    /// [`total`](Self::total). The rules of each nonterminal sum to 1, and so do all sentences.
    ///
    /// ```
    /// use semigram::semiring::Inside;
    ///
    /// let coin = semigram::grammar! { Toss -> "heads" [3] | "tails" [1]; };
    /// assert!((coin.normalise()?.value::<Inside>("heads")?.to_f64() - 0.75).abs() < 1e-12);
    /// # Ok::<(), semigram::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Diverges`](crate::ErrorKind::Diverges) if there is no total, and
    /// [`Invalid`](crate::ErrorKind::Invalid) if there is no sentence.
    #[cfg_attr(on_demand, inline)]
    pub fn normalise(&self) -> Result<Self, Error> {
        let grammar = self.trim();
        let model = grammar.model();
        let mut derived = DerivedGrammar::with_symbols(&grammar);
        if model.rule_count() == 0 {
            return Err(Error::malformed(&Site::Unknown, "a grammar that derives no sentence cannot be normalised"));
        }
        let weights = model.weights.values::<Inside>();
        let totals = grammar.sums(|rule| weights[rule.index()])?;
        let mass = |rule: RuleId| {
            model.body_nonterminals(rule).fold(weights[rule.index()], |mass, it| mass * totals[it.index()])
        };
        // These equal the totals, but make the shares sum to 1 even where a total is only approximate.
        let mut wholes = vec![Inside::zero(); totals.len()];
        for rule in model.rule_ids() {
            add_to(&mut wholes[model.heads.get(rule).index()], mass(rule));
        }
        for rule in model.rule_ids() {
            let head = model.heads.get(rule);
            let mass = mass(rule);
            let whole = in_range(wholes[head.index()])?;
            let share = mass.share_of(whole);
            let weight = if share.is_normal() { Weight::new(share) } else { Weight::from_ln(mass.ln() - whole.ln()) };
            derived.rule(head, model.bodies.get(rule), weight?);
        }
        Ok(derived.freeze(model.start()))
    }

    /// For each nonterminal, the sum of its derivations; zero for one that no sentence uses.
    pub(crate) fn sums<S: Semiring>(&self, weigh: impl Fn(RuleId) -> S) -> Result<Vec<S>, Error> {
        let model = self.model();
        // A useless rule may diverge, and must not make the answer an error.
        let useful = Bits::of(model.rule_count(), model.usage().rules);
        let weigh = |rule| if useful.contains(rule) { weigh(rule) } else { S::zero() };
        let sums = model.graph().solve(weigh, self.limits()).into_values();
        sums.map_err(|it| it.into_error(self.limits(), |node| Some(model.name(Index::new(node.index())).to_owned())))
    }
}
