//! Where a sentence has more than one tree. It costs one look at each edge of the forest.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Forest;
use crate::forest::Implicit;
use crate::grammar::RuleId;
use crate::intersect::packed::{Edges, Vertex};
use crate::support::Index;

/// A vertex with the words that it covers, which one that derives ε does not know itself.
type Placed = (Vertex, usize, usize);

/// How a part of a body is derived.
#[derive(Clone, Copy, Default)]
struct Division {
    is_ambiguous: bool,
    /// The part without its last symbol.
    front: Option<Placed>,
}

impl Forest {
    /// The fewest words, and of those the first, that one nonterminal derives in ways that differ at
    /// their top; with the rules of those ways. The input is a sentence.
    pub(crate) fn smallest_ambiguity(&self) -> Option<(Range<usize>, Vec<RuleId>)> {
        let packed = self.packed().expect("a sentence's chart is made with its forest");
        let (mut graph, mut edges) = (Edges::new(packed), Vec::new());
        let mut open: Vec<Placed> =
            packed.roots.iter().map(|root| (root.vertex, root.start.index(), root.end.index())).collect();
        let mut divisions: FxHashMap<Placed, Division> = open.iter().map(|&top| (top, Division::default())).collect();
        let mut uses: Vec<(Placed, RuleId, Option<Placed>)> = Vec::new();
        while let Some(placed @ (vertex, start, end)) = open.pop() {
            graph.edges(vertex, &mut edges);
            let is_ambiguous = edges.len() > 1;
            for edge in edges.drain(..) {
                let place = |(at, &child): (usize, &Vertex)| match child {
                    Vertex::Item(item) => (child, item.origin.index(), item.end.index()),
                    _ if at == 0 => (child, start, start),
                    _ => (child, end, end),
                };
                let children = edge.children.iter().enumerate().map(place);
                let front = children.clone().next();
                match edge.label.rule() {
                    Some(rule) => uses.push((placed, rule, front)),
                    None => _ = divisions.insert(placed, Division { is_ambiguous, front }),
                }
                for child in children {
                    divisions.entry(child).or_insert_with(|| {
                        open.push(child);
                        Division::default()
                    });
                }
            }
        }
        let divides_twice = |body: Option<Placed>| {
            std::iter::successors(body, |part| divisions[part].front).any(|part| divisions[&part].is_ambiguous)
        };
        let heads = uses.chunk_by(|one, other| one.0 == other.0);
        let ambiguous = heads.filter(|ways| ways.len() > 1 || divides_twice(ways[0].2));
        // Of two over the same words, the later lies deeper.
        let ways = ambiguous.rev().min_by_key(|ways| (ways[0].0.2 - ways[0].0.1, ways[0].0.1))?;
        let (_, start, end) = ways[0].0;
        Some((start..end, ways.iter().map(|way| way.1).collect()))
    }
}
