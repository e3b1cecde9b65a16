//! Walks over a directed graph that is given as a function from a node to its successors.
//!
//! None of them recurses, and each is linear in the part of the graph that it visits.

use std::collections::VecDeque;

use super::{Bits, Groups, Index};

/// The nodes that can be reached from `seeds`, the seeds included.
pub fn reach<N: Index, I: IntoIterator<Item = N>>(
    count: usize,
    seeds: impl IntoIterator<Item = N>,
    mut successors: impl FnMut(N) -> I,
) -> Bits {
    let mut seen = Bits::new(count);
    let mut stack: Vec<N> = seeds.into_iter().filter(|&seed| seen.insert(seed)).collect();
    while let Some(node) = stack.pop() {
        stack.extend(successors(node).into_iter().filter(|&next| seen.insert(next)));
    }
    seen
}

/// A shortest cycle through `start`, beginning with it; empty if there is none.
pub fn shortest_cycle<N: Index, I: IntoIterator<Item = N>>(
    count: usize,
    start: N,
    mut successors: impl FnMut(N) -> I,
) -> Vec<N> {
    let mut came_from = vec![None; count];
    let mut queue = VecDeque::from([start]);
    while let Some(node) = queue.pop_front() {
        for next in successors(node) {
            if next == start {
                let back = std::iter::successors(Some(node), |node| came_from[node.index()]);
                let mut cycle: Vec<N> = back.collect();
                cycle.reverse();
                return cycle;
            }
            if came_from[next.index()].is_none() {
                came_from[next.index()] = Some(node);
                queue.push_back(next);
            }
        }
    }
    Vec::new()
}

/// The strongly connected components of a graph, each after all that it reaches.
#[derive(Debug)]
pub struct Components<N> {
    members: Groups<N>,
    /// For each node, the number of its component.
    numbers: Vec<u32>,
    on_cycle: Bits,
}

const UNSET: u32 = u32::MAX;

impl<N: Index> Components<N> {
    /// Tarjan's algorithm.
    pub fn new<I: IntoIterator<Item = N>>(count: usize, mut successors: impl FnMut(N) -> I) -> Self {
        let mut found = Self { members: Groups::default(), numbers: vec![UNSET; count], on_cycle: Bits::new(count) };
        // A node's depth is its place on `open`; its low link is the least depth that it reaches.
        let mut low = vec![UNSET; count];
        let mut open = Vec::new();
        let mut calls: Vec<(N, usize, I::IntoIter)> = Vec::new();
        for root in N::all(count) {
            let mut entering = (low[root.index()] == UNSET).then_some(root);
            loop {
                if let Some(node) = entering.take() {
                    low[node.index()] = open.len() as u32;
                    calls.push((node, open.len(), successors(node).into_iter()));
                    open.push(node);
                }
                let Some((node, depth, rest)) = calls.last_mut() else { break };
                let (node, depth) = (*node, *depth);
                let (parent, child) = match rest.next() {
                    Some(next) if low[next.index()] == UNSET => {
                        entering = Some(next);
                        continue;
                    }
                    Some(next) => (Some(node), next),
                    None => {
                        calls.pop();
                        if low[node.index()] as usize == depth {
                            found.add(open.drain(depth..).rev());
                        }
                        (calls.last().map(|call| call.0), node)
                    }
                };
                if let Some(parent) = parent
                    && found.numbers[child.index()] == UNSET
                {
                    low[parent.index()] = low[parent.index()].min(low[child.index()]);
                    found.on_cycle.insert(parent);
                }
            }
        }
        found
    }

    fn add(&mut self, members: impl Iterator<Item = N>) {
        for member in members {
            self.numbers[member.index()] = self.members.len() as u32;
            self.members.push(member);
        }
        self.members.close();
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &[N]> + ExactSizeIterator {
        self.members.iter()
    }

    /// Every node, each after the other components that it reaches.
    pub fn order(&self) -> &[N] {
        self.members.items()
    }

    pub fn number(&self, node: N) -> usize {
        self.numbers[node.index()] as usize
    }

    pub fn together(&self, one: N, other: N) -> bool {
        self.number(one) == self.number(other)
    }

    pub fn on_cycle(&self, node: N) -> bool {
        self.on_cycle.contains(node)
    }

    pub fn first_on_cycle(&self) -> Option<N> {
        self.on_cycle.iter().next()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn components_agree_with_reachability_on_every_graph_of_four_nodes() {
        for arcs in 0..1_usize << 16 {
            let successors = |from: usize| (0..4).filter(move |to| arcs >> (from * 4 + to) & 1 == 1);
            let components = Components::new(4, successors);
            let beyond: Vec<Bits> = (0..4).map(|node| reach(4, successors(node), successors)).collect();
            for one in 0..4 {
                assert_eq!(components.on_cycle(one), beyond[one].contains(one));
                assert_eq!(components.on_cycle(one), !shortest_cycle(4, one, successors).is_empty());
                for other in beyond[one].iter::<usize>() {
                    assert!(components.number(other) <= components.number(one));
                    assert_eq!(components.together(one, other), beyond[other].contains(one));
                }
            }
        }
    }
}
