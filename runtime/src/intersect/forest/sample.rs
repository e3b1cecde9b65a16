//! Ancestral sampling: derivations drawn at random, each in proportion to its weight.
//!
//! A draw goes down from the root, and takes each edge by its share of its node's inside value.

use std::fmt;
use std::iter::FusedIterator;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Forest;
use crate::error::{Error, ErrorKind, Limit};
use crate::forest::{Edge, Implicit, Label, Piece, Region, Source, Tree, Words};
use crate::grammar::Grammar;
use crate::intersect::input::{Lattice, Pattern};
use crate::intersect::packed::{PackedForest, ValuedForest, Vertex};
use crate::intersect::strategy::Intersection;
use crate::intersect::weights::Valuation;
use crate::semiring::{Inside, Solve, Zero, in_range};
use crate::support::{Index, NodeId};

/// After this many sentences in a row were too long, it pays to parse the bound.
const MOST_REJECTIONS: usize = 200;

impl Forest {
    /// Derivations drawn independently, each in proportion to its weight. The same seed gives the same
    /// trees on every machine. An empty forest gives none.
    ///
    /// The first item is an error if the [`Inside`] value has one.
    #[cfg_attr(on_demand, inline)]
    pub fn samples(&self, seed: u64) -> Samples {
        Samples {
            phase: if self.is_empty() { Phase::Done } else { Phase::FreshForest(self.clone()) },
            grammar: self.grammar().clone(),
            bound: None,
            random: SplitMix(seed),
        }
    }
}

impl Grammar {
    /// Derivations of at most `most_words` words, drawn independently, each in proportion to its
    /// weight. The weights need not be proper. The same seed gives the same trees on every machine. If
    /// no sentence is that short, there are none.
    ///
    /// Where the grammar's total weight is finite and the bound is seldom exceeded, a draw costs about
    /// its size. Otherwise the first draw takes time that is cubic in the bound.
    #[cfg_attr(on_demand, inline)]
    pub fn samples(&self, most_words: usize, seed: u64) -> Samples {
        Samples { phase: Phase::Fresh, grammar: self.clone(), bound: Some(most_words), random: SplitMix(seed) }
    }
}

/// Random trees of a [`Grammar`] or a [`Forest`]. It ends only if there are none, or after an error.
///
/// ```
/// let coin = semigram::grammar! { Toss -> "heads" [0.5] | "tails" [0.5]; };
/// let draw = |seed| coin.samples(1, seed).take(5).map(|tree| Ok(tree?.to_string())).collect();
/// let tosses: Result<Vec<String>, semigram::Error> = draw(7);
/// assert_eq!(tosses?, draw(7)?);
/// # Ok::<(), semigram::Error>(())
/// ```
#[must_use = "iterators are lazy"]
pub struct Samples {
    grammar: Grammar,
    /// For a grammar's own sentences, their greatest length.
    bound: Option<usize>,
    phase: Phase,
    random: SplitMix,
}

enum Phase {
    Fresh,
    FreshForest(Forest),
    /// Draws sentences of any length, and rejects the long ones.
    Rejecting(Box<Sampler>),
    Forest(Box<Sampler>),
    Done,
}

impl Samples {
    #[cfg_attr(on_demand, inline)]
    fn sampler(&self, pattern: Pattern<'_>) -> Result<Box<Sampler>, Error> {
        Ok(Box::new(Sampler::new(Intersection::new(&self.grammar, pattern.lattice(&self.grammar)?).packed()?)))
    }

    #[cfg_attr(on_demand, inline)]
    fn draw(&mut self) -> Result<Option<Tree>, Error> {
        let most = self.bound.unwrap_or(usize::MAX);
        let mut phase = std::mem::replace(&mut self.phase, Phase::Done);
        // Until a tree is drawn the phase is `Done`, so nothing follows an error.
        let mut rejections = 0;
        loop {
            let labels = match &mut phase {
                Phase::Fresh => {
                    phase = Phase::Rejecting(self.sampler(Pattern::Prefix(&[]))?);
                    continue;
                }
                Phase::FreshForest(forest) => {
                    phase = Phase::Forest(Box::new(Sampler::new(forest.packed()?)));
                    continue;
                }
                Phase::Rejecting(sampler) => match sampler.draw(&mut self.random, most) {
                    Err(error) if matches!(error.kind(), ErrorKind::Diverges { .. }) => None,
                    Ok(None) if rejections < MOST_REJECTIONS => {
                        rejections += 1;
                        continue;
                    }
                    other => other?,
                },
                Phase::Forest(sampler) => sampler.draw(&mut self.random, usize::MAX)?,
                Phase::Done => None,
            };
            match (labels, &phase) {
                (Some(labels), Phase::Rejecting(sampler) | Phase::Forest(sampler)) => {
                    let tree = self.tree(&sampler.graph.edges.forest.lattice, labels);
                    self.phase = phase;
                    return Ok(Some(tree));
                }
                // The total diverges, or too many were too long. So the bound is parsed after all.
                (_, Phase::Rejecting(_)) => phase = Phase::Forest(self.sampler(Pattern::UpTo(most))?),
                _ => return Ok(None),
            }
        }
    }

    /// A grammar's own sentence shows nothing of the automaton that it was drawn through.
    #[cfg_attr(on_demand, inline)]
    fn tree(&self, lattice: &Lattice, mut labels: Vec<Label>) -> Tree {
        let (Some(_), Some(pattern)) = (self.bound, lattice.source.automaton()) else {
            return Tree::new(&self.grammar, &lattice.source, labels);
        };
        let word = |arc| Some(self.grammar.model().terminals.get(pattern.machine().links.get(arc).input?));
        let words = Words::list(labels.iter().filter_map(Label::arc).filter_map(word));
        labels.retain(|label| label.rule().is_some());
        Tree::new(&self.grammar, &Source::Sentence(Arc::new(words)), labels)
    }
}

impl Iterator for Samples {
    type Item = Result<Tree, Error>;

    #[cfg_attr(on_demand, inline)]
    fn next(&mut self) -> Option<Self::Item> {
        self.draw().transpose()
    }
}

impl FusedIterator for Samples {}

impl fmt::Debug for Samples {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Samples").finish_non_exhaustive()
    }
}

struct Sampler {
    graph: ValuedForest<Inside>,
    /// The values that no chart gives.
    solved: FxHashMap<Vertex, Inside>,
    /// The edges of the nodes that were visited, each with the share of it and those before it.
    shares: FxHashMap<Vertex, Vec<(f64, Edge<Vertex>)>>,
    kept_edges: usize,
}

impl Sampler {
    #[cfg_attr(on_demand, inline)]
    fn new(forest: &Arc<PackedForest>) -> Self {
        let graph = ValuedForest::new(forest, Valuation::written(&forest.grammar, &forest.lattice));
        Self { graph, solved: FxHashMap::default(), shares: FxHashMap::default(), kept_edges: 0 }
    }

    /// `None` if the forest is empty, or the draw takes more than `most_arcs`.
    #[cfg_attr(on_demand, inline)]
    fn draw(&mut self, random: &mut SplitMix, mut most_arcs: usize) -> Result<Option<Vec<Label>>, Error> {
        let mut labels = Vec::new();
        let mut pending = vec![Vertex::Root];
        while let Some(vertex) = pending.pop() {
            let shares = self.shares(vertex)?;
            let point = if shares.len() > 1 { random.next() } else { 0.0 };
            // Rounding may leave the last share a little below 1.
            let chosen = shares.get(shares.partition_point(|&(share, _)| share <= point)).or(shares.last());
            let Some((_, edge)) = chosen else { return Ok(None) };
            let Some(left) = most_arcs.checked_sub(edge.label.arc().map_or(0, |_| 1)) else { return Ok(None) };
            most_arcs = left;
            pending.extend(edge.children.iter().rev());
            if edge.label != Label::Nothing {
                labels.push(edge.label);
            }
            self.graph.limits().check(Limit::TreeSize, labels.len() + pending.len())?;
        }
        Ok(Some(labels))
    }

    #[cfg_attr(on_demand, inline)]
    fn shares(&mut self, vertex: Vertex) -> Result<&[(f64, Edge<Vertex>)], Error> {
        if !self.shares.contains_key(&vertex) {
            let mut edges = Vec::new();
            let mut sums = Vec::new();
            let mut sum = Inside::zero();
            self.graph.edges(vertex, &mut edges);
            for edge in &edges {
                let own = self.graph.valuation.label(edge.label);
                sum = sum + edge.children.iter().try_fold(own, |all, &child| self.value(child).map(|it| all * it))?;
                sums.push(in_range(sum)?);
            }
            self.kept_edges += edges.len();
            if self.kept_edges as u64 > self.graph.limits().get(Limit::ForestEdges) {
                // They only save time, so they are forgotten, and are no error.
                self.shares = FxHashMap::default();
                self.kept_edges = 0;
            }
            self.shares.insert(vertex, sums.into_iter().map(|part| part.share_of(sum)).zip(edges).collect());
        }
        Ok(&self.shares[&vertex])
    }

    #[cfg_attr(on_demand, inline)]
    fn value(&mut self, top: Vertex) -> Result<Inside, Error> {
        let known = |graph: &mut ValuedForest<Inside>, vertex| {
            self.solved.get(&vertex).map_or_else(|| graph.charted(vertex), |&it| Ok(Some(it)))
        };
        if let Some(value) = known(&mut self.graph, top)? {
            return Ok(value);
        }
        let mut leaves = Vec::new();
        let region = Region::below(&mut self.graph, top, |graph, vertex| {
            let Some(value) = known(graph, vertex)? else { return Ok(false) };
            leaves.push(value);
            Ok(true)
        })?;
        let weigh = |piece| match piece {
            Piece::Edge(label) => self.graph.valuation.label(label),
            Piece::Leaf(leaf) => leaves[leaf as usize],
        };
        let solution = region.graph.solve(weigh, self.graph.limits());
        let value = *solution.get(NodeId::new(0)).map_err(|failure| region.explain(&self.graph, failure))?;
        self.solved.extend(region.nodes.into_iter().zip(solution.into_values().into_iter().flatten()));
        Ok(value)
    }
}

/// Steele, Lea and Flood's generator. It is ours, and not a crate's, so that a seed keeps its meaning.
struct SplitMix(u64);

impl SplitMix {
    /// A number from 0 up to 1.
    fn next(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ mixed >> 31) >> 11) as f64 / (1_u64 << 53) as f64
    }
}
