//! What is expected of a derivation that is drawn from a forest in proportion to its weight.

use std::cmp::Reverse;
use std::fmt;

use super::chart::Item;
use super::edges::{Edges, Vertex};
use super::weighing::Weighing;
use super::{Forest, dense};
use crate::error::{Error, Limit};
use crate::forest::{Label, Part, Region};
use crate::grammar::Shape;
use crate::semiring::{Inside, Outside, Solve, Zero, in_range};
use crate::support::Index;

/// How often each rule and each arc is expected to be used. [`Forest::expectation`] gives one.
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
    /// Under a dense grammar, such as a treebank's, this costs a few times [`value`](Self::value).
    /// Elsewhere it holds all edges of the forest at once.
    ///
    /// # Errors
    /// As for the [`Inside`] value. It also [diverges](crate::ErrorKind::Diverges) where a derivation's
    /// expected size is infinite.
    pub fn expectation(&self) -> Result<Expectation, Error> {
        self.expect(None)
    }

    /// Every nonterminal over at least one word, by its start, the longer first. Sugar is left out.
    ///
    /// # Errors
    /// As for [`expectation`](Self::expectation).
    pub fn constituents(&self) -> Result<Vec<Constituent<'_>>, Error> {
        let (grammar, mut items) = (self.grammar(), Vec::new());
        let total = self.expect(Some(&mut items))?.total;
        items.sort_unstable_by_key(|(item, ..)| (item.origin, Reverse(item.end), Reverse(item.slot)));
        let span = |(item, inside, outside): (Item, Inside, Inside)| {
            let Shape::Nonterminal(symbol) = grammar.slots().shapes.get(item.slot) else { return None };
            let place = |at: usize| self.lattice().reads().map_or(at, |reads| reads.states[at].index());
            let (start, end) = (place(item.origin.index()), place(item.end.index()));
            let posterior = (inside * outside).share_of(total);
            let span = Constituent { symbol: grammar.model().name(symbol), start, end, inside, outside, posterior };
            (!grammar.model().is_helper(symbol)).then_some(span)
        };
        Ok(items.into_iter().filter_map(span).collect())
    }

    fn expect(&self, mut spans: Option<&mut Vec<(Item, Inside, Inside)>>) -> Result<Expectation, Error> {
        let (grammar, lattice) = (self.grammar(), self.lattice());
        let dense = || dense::expectations(grammar, lattice, spans.as_deref_mut());
        if let Some((total, rules)) = (!self.is_empty()).then(dense).flatten() {
            let used = rules.iter().enumerate().filter(|(_, count)| **count > 0.0);
            let ln_weight = used.map(|(rule, count)| count * grammar.model().weights.get(rule).ln()).sum();
            return Ok(Expectation { total, rules, arcs: Vec::new(), ln_weight });
        }

        let (mut edges, weighing) = (Edges::new(self), Weighing::<Inside>::written(grammar, lattice));
        let (region, budget) = (Region::whole(&mut edges)?, grammar.limits().get(Limit::SolverSteps));
        let (graph, explain) = (&region.graph, |failure| region.explain(&edges, &failure));
        let inside = graph.solve(|piece| weighing.label(piece.label()), budget).into_values().map_err(explain)?;
        let outside = graph.outside(|piece| weighing.label(piece.label()), &inside, budget).map_err(explain)?;
        let (total, arcs) = (in_range(inside[0])?, lattice.source.automaton().map_or(0, |it| it.arcs().len()));
        let mut found =
            Expectation { total, rules: vec![0.0; grammar.rules().len()], arcs: vec![0.0; arcs], ln_weight: 0.0 };
        for edge in graph.edge_ids() {
            let label = graph.label(edge).label();
            let Some(part) = Part::of(label, grammar, &lattice.source) else { continue };
            let around = outside[graph.head(edge).index()] * weighing.label(label);
            let count =
                graph.children(edge).iter().fold(around, |all, child| all * inside[child.index()]).share_of(total);
            found.ln_weight += count * part.weight().ln();
            match label {
                Label::Rule(rule) => found.rules[rule.index()] += count,
                Label::Arc(arc) => found.arcs[arc.index()] += count,
                _ => {}
            }
        }
        if let Some(spans) = spans {
            spans.clear();
            for (at, node) in region.nodes.iter().enumerate() {
                if let Vertex::Item(item) = *node {
                    spans.push((item, inside[at], outside[at]));
                }
            }
        }
        Ok(found)
    }
}
