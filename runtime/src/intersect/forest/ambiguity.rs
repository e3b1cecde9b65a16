//! Where a sentence has more than one tree. It costs one look at each edge of the forest.

use std::collections::hash_map::Entry;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Forest;
use crate::forest::Implicit;
use crate::grammar::RuleId;
use crate::intersect::packed::{Edges, Root, Vertex};
use crate::support::Index;

/// A vertex with the words that it covers, which one that derives ε does not know itself.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Placed {
    vertex: Vertex,
    start: usize,
    end: usize,
}

impl Placed {
    /// The child at this place of one of its edges. An empty one lies at the start if it is the first.
    fn child(self, place: usize, vertex: Vertex) -> Self {
        match vertex {
            Vertex::Item(item) => Self { vertex, start: item.origin.index(), end: item.end.index() },
            _ if place == 0 => Self { vertex, end: self.start, ..self },
            _ => Self { vertex, start: self.end, ..self },
        }
    }
}

/// How a part of a body is derived.
#[derive(Clone, Copy, Default)]
struct Division {
    is_ambiguous: bool,
    /// The part without its last symbol.
    front: Option<Placed>,
}

struct RuleUse {
    head: Placed,
    rule: RuleId,
    /// `None` for an ε-rule.
    body: Option<Placed>,
}

impl Forest {
    /// The fewest words, and of those the first, that one nonterminal derives in ways that differ at
    /// their top; with the rules of those ways. The input is a sentence.
    #[cfg_attr(on_demand, inline)]
    pub(crate) fn smallest_ambiguity(&self) -> Option<(Range<usize>, Vec<RuleId>)> {
        let packed = self.packed().expect("a sentence's chart is made with its forest");
        let mut graph = Edges::new(packed);
        let mut edges = Vec::new();
        let place_root = |root: &Root| Placed { vertex: root.vertex, start: root.start.index(), end: root.end.index() };
        let mut open: Vec<Placed> = packed.roots.iter().map(place_root).collect();
        // It has every vertex that was met.
        let mut divisions: FxHashMap<Placed, Division> = open.iter().map(|&top| (top, Division::default())).collect();
        // Those of one head are adjacent.
        let mut uses: Vec<RuleUse> = Vec::new();
        while let Some(placed) = open.pop() {
            graph.edges(placed.vertex, &mut edges);
            let is_ambiguous = edges.len() > 1;
            for edge in edges.drain(..) {
                let front = edge.children.first().map(|&child| placed.child(0, child));
                if let Some(rule) = edge.label.rule() {
                    uses.push(RuleUse { head: placed, rule, body: front });
                } else {
                    divisions.insert(placed, Division { is_ambiguous, front });
                }
                for (place, &child) in edge.children.iter().enumerate() {
                    if let Entry::Vacant(new) = divisions.entry(placed.child(place, child)) {
                        open.push(*new.key());
                        new.insert(Division::default());
                    }
                }
            }
        }
        // A nonterminal is ambiguous at its top if two rules derive it, or one rule's body splits in two ways.
        let divides_twice = |body: Option<Placed>| {
            std::iter::successors(body, |part| divisions[part].front).any(|part| divisions[&part].is_ambiguous)
        };
        let by_head = uses.chunk_by(|one, other| one.head == other.head);
        let ambiguous = by_head.filter(|uses| uses.len() > 1 || divides_twice(uses[0].body));
        let span = |uses: &[RuleUse]| uses[0].head.start..uses[0].head.end;
        // The shortest span is the easiest to check by eye. Of two over the same words, the later lies deeper.
        let smallest = ambiguous.rev().min_by_key(|uses| (span(uses).len(), span(uses).start))?;
        Some((span(smallest), smallest.iter().map(|used| used.rule).collect()))
    }
}
