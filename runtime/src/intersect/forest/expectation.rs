//! What is expected of a derivation that is drawn from a forest in proportion to its weight.

use std::cmp::Reverse;
use std::fmt;

use super::Forest;
use crate::error::Error;
use crate::forest::{Label, Part};
use crate::grammar::Shape;
use crate::intersect::earley::Item;
use crate::intersect::input::Position;
use crate::intersect::packed::Uses;
use crate::intersect::weights::Valuation;
use crate::semiring::{Inside, Zero, in_range};
use crate::support::Index;

/// How often each rule and each arc is expected to be used. [`Forest::expectation`] gives one.
///
/// ```
/// let grammar = semigram::grammar! { S -> "two" | "too"; };
/// let heard = semigram::wfsa! { start p; p -> q: "two" [0.3]; p -> q: "too" [0.1]; p -> q: "to" [0.6]; final q; };
/// let expectation = grammar.intersect(&heard)?.expectation()?;
/// let posteriors: Vec<String> = expectation.arc_counts().iter().map(|count| format!("{count:.2}")).collect();
/// assert_eq!(posteriors, ["0.75", "0.25", "0.00"]);
/// # Ok::<(), semigram::Error>(())
/// ```
#[derive(Clone)]
pub struct Expectation {
    total: Inside,
    rules: Vec<f64>,
    arcs: Vec<f64>,
    /// The expected logarithm of a derivation's weight.
    ln_weight: f64,
}

impl Expectation {
    /// The weight of all derivations, which the others are shares of.
    pub fn total(&self) -> Inside {
        self.total
    }

    /// Each rule's expected count, by its [`index`](crate::Rule::index).
    pub fn rule_counts(&self) -> &[f64] {
        &self.rules
    }

    /// Each arc's expected count, by its [`index`](crate::Arc::index); none for a sentence. For an arc
    /// on no cycle, that is the probability that the path takes it.
    #[doc(alias = "posteriors")]
    pub fn arc_counts(&self) -> &[f64] {
        &self.arcs
    }

    /// The entropy of the derivations, in nats: 0 for one or none, and ln 2 for two of equal weight.
    pub fn entropy(&self) -> f64 {
        if self.total.is_zero() { 0.0 } else { (self.total.ln() - self.ln_weight).max(0.0) }
    }
}

impl fmt::Debug for Expectation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Expectation")
            .field("total", &self.total)
            .field("entropy", &self.entropy())
            .finish_non_exhaustive()
    }
}

/// A nonterminal over some words, in any derivation of a forest. [`Forest::constituents`] lists them.
///
/// ```
/// let grammar = semigram::grammar! { S -> A "y" [0.75] | "x" "y" [0.25]; A -> "x"; };
/// let forest = grammar.parse("x y")?;
/// let constituents = forest.constituents()?;
/// let a = constituents.iter().find(|it| it.symbol == "A").expect("one tree has it");
/// assert_eq!((a.start, a.end), (0, 1));
/// assert!((a.posterior - 0.75).abs() < 1e-12);
/// # Ok::<(), semigram::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Constituent<'f> {
    /// Its name.
    pub symbol: &'f str,
    /// The number of words before it. In an automaton, the index of the state after those.
    pub start: usize,
    /// Likewise, for the words up to its end.
    pub end: usize,
    /// The weight of all that it derives there.
    pub inside: Inside,
    /// The weight of all that can stand around it.
    pub outside: Inside,
    /// How often it is expected: `inside × outside`, as a share of the forest's weight. If it lies on
    /// no cycle, that is its probability.
    pub posterior: f64,
}

impl Forest {
    /// The expected counts of rules and arcs, by the inside–outside algorithm. They are all 0 in an
    /// empty forest.
    ///
    /// For a sentence under a dense grammar, such as a treebank's, and for an automaton whose words lie on
    /// a cycle, this costs a few times [`value`](Self::value). Elsewhere it holds all edges of the forest at once.
    ///
    /// # Errors
    /// As for the [`Inside`] value. It also [diverges](crate::ErrorKind::Diverges) where a derivation's
    /// expected size is infinite.
    #[cfg_attr(on_demand, inline)]
    pub fn expectation(&self) -> Result<Expectation, Error> {
        self.expect(None)
    }

    /// Every nonterminal over at least one word, by its start, the longer first. Sugar is left out.
    ///
    /// # Errors
    /// As for [`expectation`](Self::expectation).
    #[cfg_attr(on_demand, inline)]
    pub fn constituents(&self) -> Result<Vec<Constituent<'_>>, Error> {
        let mut items = Vec::new();
        let total = self.expect(Some(&mut items))?.total;
        items.sort_unstable_by_key(|(item, ..)| (item.origin, Reverse(item.end), Reverse(item.slot)));
        let model = self.grammar().model();
        let mut constituents = Vec::new();
        for (item, inside, outside) in items {
            let Shape::Nonterminal(symbol) = self.grammar().slots().shapes.get(item.slot) else { continue };
            if model.is_helper(symbol) {
                continue;
            }
            let automaton = self.packed()?.lattice.automaton();
            let place = |at: Position| automaton.map_or(at.index(), |it| it.states[at.index()].index());
            constituents.push(Constituent {
                symbol: model.name(symbol),
                start: place(item.origin),
                end: place(item.end),
                inside,
                outside,
                posterior: (inside * outside).share_of(total),
            });
        }
        Ok(constituents)
    }

    #[cfg_attr(on_demand, inline)]
    fn expect(&self, spans: Option<&mut Vec<(Item, Inside, Inside)>>) -> Result<Expectation, Error> {
        let grammar = self.grammar();
        let lattice = self.lattice();
        let Uses { total, counts } = match self.is_empty() {
            true => Uses { total: Inside::zero(), counts: Vec::new() },
            false => self.intersection.expected_uses(&Valuation::written(grammar, lattice), spans)?,
        };
        let mut expectation = Expectation {
            total: in_range(total)?,
            rules: vec![0.0; grammar.rules().len()],
            arcs: vec![0.0; lattice.source.automaton().map_or(0, |it| it.arcs().len())],
            ln_weight: 0.0,
        };
        for (label, count) in counts.into_iter().filter(|&(_, count)| count > 0.0) {
            let Some(part) = Part::of(label, grammar, &lattice.source) else { continue };
            expectation.ln_weight += count * part.weight().ln();
            match label {
                Label::Rule(rule) => expectation.rules[rule.index()] += count,
                Label::Arc(arc) => expectation.arcs[arc.index()] += count,
                _ => {}
            }
        }
        Ok(expectation)
    }
}
