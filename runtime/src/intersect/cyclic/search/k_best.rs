//! The trees of a search from the best down, lazily.
//!
//! The finished items are a forest, which is ranked as any other. Its trees are those of the whole forest
//! for as long as they cost no more than the search's frontier. When the next one does, the search goes on
//! for as long again, and the ranking starts over. So k trees cost at most twice the search that they need.

use rustc_hash::FxHashSet;

use super::knuth::{Progress, Search};
use crate::error::{Error, Limits};
use crate::forest::{Edge, Implicit, Label, Ranker};
use crate::intersect::cyclic::ties::{BestWeights, Settled, share_unit_cycle};
use crate::intersect::earley::Chart;
use crate::intersect::packed::{Edges, Vertex};
use crate::intersect::weights::Valuation;
use crate::semiring::{Ordered, Viterbi, Zero};

/// Costs that differ by more than this share of their size (or of 1) are apart, however they were rounded.
const CLEARLY_APART: f64 = 1e-9;
/// The rule for ties needs every item that could be in a best tree. Without weights that is the whole
/// forest, so the search for them ends after this many more products, or as many as the first tree took.
const PRODUCTS_FOR_TIES: usize = 2_000_000;
/// Ranking again is not worth it for less than this many more products.
const LEAST_ADVANCE: usize = 64;

pub(crate) struct KBest {
    search: Search,
    valuation: Valuation<Viterbi>,
    ranker: Ranker<Settled<Finished>>,
    /// The trees that were given out. Ties may come in another order when the ranking starts over, so the
    /// latest are known by their labels. The earlier ones are clearly better, and need only be counted.
    earlier: usize,
    latest: FxHashSet<Vec<Label>>,
    last_cost: f64,
}

fn just_above(cost: f64) -> f64 {
    cost + CLEARLY_APART * cost.abs().max(1.0)
}

impl KBest {
    /// The search has found its best derivation, or that there is none.
    #[cfg_attr(on_demand, inline)]
    pub fn new(mut search: Search, valuation: Valuation<Viterbi>) -> Result<Self, Error> {
        let budget = search.products() + search.products().max(PRODUCTS_FOR_TIES);
        search.run(budget, |search| search.frontier() > just_above(search.best_cost()))?;
        Ok(Self {
            ranker: Finished::ranker(&search, &valuation),
            last_cost: search.best_cost(),
            search,
            valuation,
            earlier: 0,
            latest: FxHashSet::default(),
        })
    }

    /// The labels of the next derivation, in preorder.
    #[cfg_attr(on_demand, inline)]
    pub fn next(&mut self) -> Result<Option<Vec<Label>>, Error> {
        loop {
            let frontier = self.search.frontier();
            match self.ranker.next()? {
                Some(labels) if self.latest.contains(&labels) => continue,
                Some(labels) => {
                    let ln: f64 = labels.iter().map(|&label| self.valuation.label(label).ln()).sum();
                    if !Viterbi::from_ln(-frontier).beats(&Viterbi::from_ln(ln)) {
                        self.remember(&labels, -ln);
                        return Ok(Some(labels));
                    }
                }
                None if frontier == f64::INFINITY => return Ok(None),
                None => {}
            }
            self.advance()?;
        }
    }

    #[cfg_attr(on_demand, inline)]
    fn remember(&mut self, labels: &[Label], cost: f64) {
        if cost > just_above(self.last_cost) {
            self.earlier += self.latest.len();
            self.latest.clear();
        }
        self.latest.insert(labels.to_vec());
        self.last_cost = cost;
    }

    #[cfg_attr(on_demand, inline)]
    fn advance(&mut self) -> Result<(), Error> {
        let progress = self.search.run(2 * self.search.products() + LEAST_ADVANCE, |_| false)?;
        debug_assert_ne!(progress, Progress::Reached);
        self.ranker = Finished::ranker(&self.search, &self.valuation);
        for _ in 0..self.earlier {
            self.ranker.next()?;
        }
        Ok(())
    }
}

/// The items that a search has finished.
struct Finished {
    edges: Edges,
    weights: Chart<Viterbi>,
    valuation: Valuation<Viterbi>,
}

impl Finished {
    #[cfg_attr(on_demand, inline)]
    fn ranker(search: &Search, valuation: &Valuation<Viterbi>) -> Ranker<Settled<Self>> {
        let (forest, weights) = search.weighed_forest();
        Ranker::new(Settled::new(Self { edges: Edges::new(&forest), weights, valuation: valuation.clone() }))
    }
}

impl Implicit for Finished {
    type Node = Vertex;

    fn root(&self) -> Vertex {
        self.edges.root()
    }

    #[cfg_attr(on_demand, inline)]
    fn edges(&mut self, vertex: Vertex, edges: &mut Vec<Edge<Vertex>>) {
        self.edges.edges(vertex, edges);
    }

    #[cfg_attr(on_demand, inline)]
    fn name(&self, vertex: Vertex) -> Option<String> {
        self.edges.name(vertex)
    }

    fn limits(&self) -> &Limits {
        self.edges.limits()
    }
}

impl BestWeights for Finished {
    fn valuation(&self) -> &Valuation<Viterbi> {
        &self.valuation
    }

    #[cfg_attr(on_demand, inline)]
    fn weight(&mut self, vertex: Vertex) -> Viterbi {
        let weight = match vertex {
            Vertex::Root => unreachable!("the root is no child"),
            Vertex::Item(item) => self.weights.get(item).copied(),
            Vertex::Empty(slot) => self.valuation.coefficients.empty(slot).copied(),
            Vertex::Path(node) => self.valuation.paths(Some(node)),
        };
        weight.unwrap_or_else(Viterbi::zero)
    }

    fn share_unit_cycle(&self, one: Vertex, other: Vertex) -> bool {
        let (Vertex::Item(one), Vertex::Item(other)) = (one, other) else { return false };
        share_unit_cycle(self.edges.forest.grammar.slots(), one, other)
    }
}
