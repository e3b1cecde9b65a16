//! The k best derivations of a hypergraph, from the best down, lazily, cycles included.
//!
//! A derivation is a sequence of choices of an edge, made in preorder. The best one takes the best
//! edge each time. Every other one copies an earlier derivation up to some choice, *deviates* there
//! to the next edge, and takes best edges from then on (Lawler's method). So a derivation costs time
//! and memory in proportion to its size, times the edges at each of its nodes.

use std::collections::BinaryHeap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::implicit::Piece;
use super::{Edge, Implicit, Label, Region};
use crate::error::{Error, Limit};
use crate::semiring::{One, Ordered, Ranked, Solve, Zero, product};
use crate::support::{Index, NodeId};

/// An implicit hypergraph with values.
pub(crate) trait Scored: Implicit {
    type Value: Ordered;

    fn weigh(&self, label: Label) -> Self::Value;

    /// The value of a node's best derivation, if that is known without looking below the node, and
    /// the node cannot lead back to `top`.
    fn known(&mut self, node: Self::Node, top: Self::Node) -> Result<Option<Self::Value>, Error>;

    /// The value of a node's best derivation, if that is known without looking below the node.
    fn best_value(&mut self, _: Self::Node) -> Result<Option<Self::Value>, Error> {
        Ok(None)
    }

    /// The best edge of `top`, and of any nodes below it that are settled with it, if the hypergraph has a
    /// way of its own to choose them. Following them must end. Nodes that are `settled` keep their edges.
    fn settle(
        &mut self,
        _top: Self::Node,
        _settled: &dyn Fn(Self::Node) -> bool,
    ) -> Result<Option<Vec<BestEdge<Self>>>, Error> {
        Ok(None)
    }
}

/// The edge at the top of a node's best derivation.
pub(crate) struct BestEdge<G: Scored + ?Sized> {
    pub node: G::Node,
    pub value: G::Value,
    pub edge: Edge<G::Node>,
}

/// "Take the edge of this rank at this choice", after the deviations of `previous`.
#[derive(Clone, Copy, Debug)]
struct Deviation {
    previous: Option<usize>,
    choice: usize,
    rank: usize,
}

#[derive(Clone, Copy, Debug)]
enum Progress {
    Fresh,
    /// The last derivation given out, by its last deviation.
    After(Option<usize>),
    Done,
}

type Valued<G> = (<G as Scored>::Value, Edge<<G as Implicit>::Node>);

pub(crate) struct Ranker<G: Scored> {
    pub graph: G,
    /// A node's best value and edge; `None` if all its derivations weigh zero.
    best: FxHashMap<G::Node, Option<Valued<G>>>,
    /// A node's edges from the best down.
    ranked: FxHashMap<G::Node, Arc<[Valued<G>]>>,
    deviations: Vec<Deviation>,
    candidates: BinaryHeap<Ranked<G::Value, usize>>,
    progress: Progress,
}

impl<G: Scored> Ranker<G> {
    pub fn new(graph: G) -> Self {
        Self {
            graph,
            best: FxHashMap::default(),
            ranked: FxHashMap::default(),
            deviations: Vec::new(),
            candidates: BinaryHeap::new(),
            progress: Progress::Fresh,
        }
    }

    /// The labels of the next derivation, in preorder. Nothing follows an error.
    pub fn next(&mut self) -> Result<Option<Vec<Label>>, Error> {
        let last = match std::mem::replace(&mut self.progress, Progress::Done) {
            Progress::Fresh => None,
            Progress::After(previous) => {
                self.offer_successors(previous)?;
                let Some(Ranked(_, deviation)) = self.candidates.pop() else { return Ok(None) };
                Some(deviation)
            }
            Progress::Done => return Ok(None),
        };
        let labels = self.labels(last)?;
        if labels.is_some() {
            self.progress = Progress::After(last);
        }
        Ok(labels)
    }

    /// The deviations of a derivation, from its last to its first.
    fn history(&self, last: Option<usize>) -> Vec<Deviation> {
        let get = |deviation: Option<usize>| Some(self.deviations[deviation?]);
        std::iter::successors(get(last), |deviation| get(deviation.previous)).collect()
    }

    /// Replays the derivation that has this last deviation.
    fn labels(&mut self, last: Option<usize>) -> Result<Option<Vec<Label>>, Error> {
        let mut history = self.history(last);
        let mut labels = Vec::new();
        let mut pending = vec![self.graph.root()];
        let mut edges = Vec::new();
        for choice in 0.. {
            let Some(node) = pending.pop() else { break };
            let edge = match history.pop_if(|deviation| deviation.choice == choice) {
                Some(deviation) => Some(self.ranked(node)?[deviation.rank].1.clone()),
                None => self.best_edge(node, &mut edges)?,
            };
            let Some(edge) = edge.filter(|edge| !self.graph.weigh(edge.label).is_zero()) else { return Ok(None) };
            pending.extend(edge.children.into_iter().rev());
            if edge.label != Label::Nothing {
                labels.push(edge.label);
                self.graph.limits().check(Limit::TreeSize, labels.len())?;
            }
        }
        Ok(Some(labels))
    }

    /// A node with one edge needs no values, so an unambiguous input is never weighed.
    fn best_edge(&mut self, node: G::Node, edges: &mut Vec<Edge<G::Node>>) -> Result<Option<Edge<G::Node>>, Error> {
        if !self.best.contains_key(&node) {
            edges.clear();
            self.graph.edges(node, edges);
            if edges.len() <= 1 {
                return Ok(edges.pop());
            }
            if let Some(only) = self.only_best(node, edges)? {
                return Ok(Some(edges.swap_remove(only)));
            }
        }
        Ok(self.solve(node)?.map(|(_, edge)| edge.clone()))
    }

    /// The one edge that gives a node its best value, if known values show that there is just one.
    fn only_best(&mut self, node: G::Node, edges: &[Edge<G::Node>]) -> Result<Option<usize>, Error> {
        let Some(best) = self.graph.best_value(node)? else { return Ok(None) };
        let mut only = None;
        for (at, edge) in edges.iter().enumerate() {
            let mut value = self.graph.weigh(edge.label);
            for &child in &edge.children {
                let Some(below) = self.graph.best_value(child)? else { return Ok(None) };
                value = value * below;
            }
            if best.beats(&value) {
                continue;
            }
            if only.is_some() {
                return Ok(None);
            }
            only = Some(at);
        }
        Ok(only)
    }

    /// Solves the region between a node and the nodes below it whose values are known.
    fn solve(&mut self, top: G::Node) -> Result<Option<&Valued<G>>, Error> {
        if !self.best.contains_key(&top)
            && let Some(settled) = self.graph.settle(top, &|node| self.best.contains_key(&node))?
        {
            self.best.insert(top, None);
            for BestEdge { node, value, edge } in settled {
                self.best.insert(node, Some((value, edge)));
            }
        }
        if !self.best.contains_key(&top) {
            let mut leaves = Vec::new();
            let region = Region::below(&mut self.graph, top, |graph, node| {
                let Some(value) = known(&self.best, graph, node, top)? else { return Ok(false) };
                leaves.push(value);
                Ok(true)
            })?;
            let weigh = |piece| match piece {
                Piece::Edge(label) => self.graph.weigh(label),
                Piece::Leaf(leaf) => leaves[leaf as usize].clone(),
            };
            let (solution, chosen) = region.graph.choose(weigh, self.graph.limits());
            solution.get(NodeId::new(0)).map_err(|failure| region.explain(&self.graph, failure))?;
            self.best.insert(top, None);
            for (node, edge) in NodeId::all(chosen.len()).zip(chosen) {
                if let (Ok(value), Some(edge)) = (solution.get(node), edge)
                    && let Piece::Edge(label) = region.graph.label(edge)
                {
                    let children = region.graph.children(edge).iter().map(|child| region.nodes[child.index()]);
                    self.best.insert(region.nodes[node.index()], Some((value.clone(), Edge::new(label, children))));
                }
            }
        }
        Ok(self.best[&top].as_ref())
    }

    fn value(&mut self, node: G::Node, parent: G::Node) -> Result<G::Value, Error> {
        match known(&self.best, &mut self.graph, node, parent)? {
            Some(value) => Ok(value),
            None => Ok(self.solve(node)?.map_or_else(Zero::zero, |(value, _)| value.clone())),
        }
    }

    /// A node's edges, by the value of the best derivation that begins with each.
    fn ranked(&mut self, node: G::Node) -> Result<Arc<[Valued<G>]>, Error> {
        if let Some(ranked) = self.ranked.get(&node) {
            return Ok(ranked.clone());
        }
        let mut ranked: Vec<Valued<G>> = self.solve(node)?.cloned().into_iter().collect();
        let mut edges = Vec::new();
        let mut others = BinaryHeap::new();
        self.graph.edges(node, &mut edges);
        for (at, edge) in edges.iter().enumerate() {
            let mut value = self.graph.weigh(edge.label);
            if value.is_zero() || ranked.iter().any(|(_, best)| best == edge) {
                continue;
            }
            for &child in &edge.children {
                value = value * self.value(child, node)?;
            }
            if !value.is_zero() {
                others.push(Ranked(value, at));
            }
        }
        while let Some(Ranked(value, at)) = others.pop() {
            ranked.push((value, edges[at].clone()));
        }
        Ok(self.ranked.entry(node).or_insert(ranked.into()).clone())
    }

    /// Makes a candidate of each derivation that differs from this one at or after its last deviation.
    fn offer_successors(&mut self, last: Option<usize>) -> Result<(), Error> {
        let mut history = self.history(last);
        // The product of the edges that were chosen before the choice at hand.
        let mut before = G::Value::one();
        // Each pending node, with the product of the best values of the nodes under it on the stack.
        let mut pending = vec![(self.graph.root(), G::Value::one())];
        for choice in 0.. {
            let Some((node, mut after)) = pending.pop() else { break };
            let deviation = history.pop_if(|deviation| deviation.choice == choice);
            let (previous, rank) = deviation.map_or((last, 0), |deviation| (deviation.previous, deviation.rank));
            let ranked = self.ranked(node)?;
            // Deviating any earlier would give a derivation that another one offers.
            if history.is_empty()
                && let Some((value, _)) = ranked.get(rank + 1)
            {
                self.candidates.push(Ranked(product(&before, value) * after.clone(), self.deviations.len()));
                self.deviations.push(Deviation { previous, choice, rank: rank + 1 });
                self.graph.limits().check(Limit::ForestEdges, self.deviations.len())?;
            }
            let edge = &ranked[rank].1;
            before = before * self.graph.weigh(edge.label);
            for &child in edge.children.iter().rev() {
                pending.push((child, after.clone()));
                after = after * self.value(child, node)?;
            }
        }
        Ok(())
    }
}

fn known<G: Scored>(
    best: &FxHashMap<G::Node, Option<Valued<G>>>,
    graph: &mut G,
    node: G::Node,
    top: G::Node,
) -> Result<Option<G::Value>, Error> {
    match best.get(&node) {
        Some(best) => Ok(Some(best.as_ref().map_or_else(Zero::zero, |(value, _)| value.clone()))),
        None => graph.known(node, top),
    }
}
