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
    let mut stack = Vec::new();
    for seed in seeds {
        if seen.insert(seed) {
            stack.push(seed);
        }
    }
    while let Some(node) = stack.pop() {
        for next in successors(node) {
            if seen.insert(next) {
                stack.push(next);
            }
        }
    }
    seen
}

/// A shortest cycle through `start`, beginning with it, by breadth-first search; empty if there is none.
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
    /// Tarjan's algorithm, with a stack of its own in place of recursion.
    pub fn new<I: IntoIterator<Item = N>>(count: usize, mut successors: impl FnMut(N) -> I) -> Self {
        let mut tarjan = Tarjan::new(count);
        // For each node on the path of the search, the successors that it has yet to try.
        let mut untried = Vec::new();
        for root in 0..count {
            if tarjan.enter(N::new(root)) {
                untried.push(successors(N::new(root)).into_iter());
            }
            while let Some(rest) = untried.last_mut() {
                // In a dense graph most edges lead to finished components, and change nothing.
                let numbers = tarjan.found.numbers.as_slice();
                match rest.find(|next| numbers[next.index()] == UNSET) {
                    Some(next) if tarjan.enter(next) => untried.push(successors(next).into_iter()),
                    Some(visited) => tarjan.link_to(visited),
                    None => {
                        untried.pop();
                        tarjan.leave();
                    }
                }
            }
        }
        tarjan.found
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

    /// The least node of each component that has a cycle.
    pub fn least_on_cycles(&self) -> Vec<N> {
        let mut least = Vec::new();
        for members in self.members.iter() {
            if self.on_cycle(members[0]) {
                least.extend(members.iter().min());
            }
        }
        least
    }

    pub fn first_on_cycle(&self) -> Option<N> {
        self.on_cycle.iter().next()
    }
}

/// The state of the depth-first search in [`Components::new`].
struct Tarjan<N> {
    found: Components<N>,
    /// The visited nodes that have no component yet. A node's *depth* is its place here.
    open: Vec<N>,
    /// For each visited node, its low link: the least depth that it is known to reach.
    low: Vec<u32>,
    /// The depths of the nodes on the path of the search.
    path: Vec<usize>,
}

impl<N: Index> Tarjan<N> {
    fn new(count: usize) -> Self {
        let found = Components { members: Groups::default(), numbers: vec![UNSET; count], on_cycle: Bits::new(count) };
        Self { found, open: Vec::new(), low: vec![UNSET; count], path: Vec::new() }
    }

    /// Extends the path to a node, unless it was visited before. Returns whether it did.
    #[inline]
    fn enter(&mut self, node: N) -> bool {
        if self.low[node.index()] != UNSET {
            return false;
        }
        self.low[node.index()] = self.open.len() as u32;
        self.path.push(self.open.len());
        self.open.push(node);
        true
    }

    /// Notes an edge from the end of the path to a visited node.
    #[inline]
    fn link_to(&mut self, target: N) {
        // A target that is still open reaches the path, so the edge closes a cycle.
        if let Some(&depth) = self.path.last()
            && self.found.numbers[target.index()] == UNSET
        {
            let source = self.open[depth];
            self.low[source.index()] = self.low[source.index()].min(self.low[target.index()]);
            self.found.on_cycle.insert(source);
        }
    }

    /// Takes the last node off the path. If it reaches nothing above it, it is the root of a component.
    #[inline]
    fn leave(&mut self) {
        let depth = self.path.pop().expect("only a node on the path is left");
        let node = self.open[depth];
        if self.low[node.index()] as usize == depth {
            for &member in self.open[depth..].iter().rev() {
                self.found.numbers[member.index()] = self.found.members.len() as u32;
                self.found.members.push(member);
            }
            self.found.members.close();
            self.open.truncate(depth);
        }
        self.link_to(node);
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
