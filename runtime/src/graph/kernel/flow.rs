//! The graph along which bits spread. A vertex is a state of the product, or all the states of a cycle.
//!
//! An arc is *settled* once all that its source knows has crossed it. From then on, only news has to.

use smallvec::SmallVec;

use crate::automaton::StateId;
use crate::support::{Components, Index, index_type};

index_type! {
    pub(super) struct Vertex;
}

/// No arc leaves an exit, so it is never merged with another vertex.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Role {
    #[default]
    Inner,
    /// The exit of a box at a node where a caller may go on.
    Exit(StateId),
    /// The exit of a box at a node where none can. Only the sources' bits need to get here.
    LastExit(StateId),
}

#[derive(Clone, Debug, Default)]
struct OutArcs {
    targets: SmallVec<[Vertex; 4]>,
    /// The first so many have been given all that the vertex has.
    settled: u32,
}

#[derive(Debug, Default)]
pub(super) struct FlowGraph {
    arcs: Vec<OutArcs>,
    /// For each vertex.
    pub roles: Vec<Role>,
    /// The vertices that have arcs that are not settled.
    pub grown: Vec<Vertex>,
    arc_count: usize,
    new_arcs: usize,
}

/// What sorting did to the vertices.
pub(super) struct Renumbering {
    /// For each old vertex, the new one.
    pub to: Vec<Vertex>,
    /// For each new vertex, whether it stands for several old ones.
    pub is_merged: Vec<bool>,
}

impl FlowGraph {
    /// With the room that growing and sorting take.
    pub const VERTEX_BYTES: usize = 3 * size_of::<OutArcs>() + 48;
    pub const ARC_BYTES: usize = 8;

    pub fn len(&self) -> usize {
        self.arcs.len()
    }

    pub fn arc_count(&self) -> usize {
        self.arc_count
    }

    /// Its vertices and arcs together.
    pub fn size(&self) -> usize {
        self.len() + self.arc_count
    }

    /// How many arcs are not settled.
    pub fn new_arcs(&self) -> usize {
        self.new_arcs
    }

    pub fn add_vertex(&mut self, role: Role) -> Vertex {
        self.arcs.push(OutArcs::default());
        self.roles.push(role);
        Vertex::new(self.len() - 1)
    }

    /// Adds an arc from a vertex that no bit has reached yet, so that it is settled from the start.
    #[inline]
    pub fn add_first_arc(&mut self, from: Vertex, to: Vertex) {
        let arcs = &mut self.arcs[from.index()];
        arcs.targets.push(to);
        arcs.settled = arcs.targets.len() as u32;
        self.arc_count += 1;
    }

    /// Adds an arc that is not settled.
    #[inline]
    pub fn add_arc(&mut self, from: Vertex, to: Vertex) {
        let arcs = &mut self.arcs[from.index()];
        // Repeats mostly come in runs. Sorting removes the others.
        if from == to || arcs.targets.last() == Some(&to) {
            return;
        }
        if arcs.settled as usize == arcs.targets.len() {
            self.grown.push(from);
        }
        arcs.targets.push(to);
        self.arc_count += 1;
        self.new_arcs += 1;
    }

    #[inline]
    pub fn targets(&self, vertex: Vertex) -> &[Vertex] {
        &self.arcs[vertex.index()].targets
    }

    /// The targets of the settled arcs, and of the others.
    #[inline]
    pub fn settled_and_new_targets(&self, vertex: Vertex) -> (&[Vertex], &[Vertex]) {
        self.targets(vertex).split_at(self.arcs[vertex.index()].settled as usize)
    }

    /// Marks every arc as settled.
    pub fn settle(&mut self) {
        for vertex in self.grown.drain(..) {
            let arcs = &mut self.arcs[vertex.index()];
            arcs.settled = arcs.targets.len() as u32;
        }
        self.new_arcs = 0;
    }

    /// Merges each cycle into one vertex, and numbers the vertices so that every arc leads up. The time is linear.
    #[cfg_attr(on_demand, inline)]
    pub fn sort(&mut self) -> Renumbering {
        let components = Components::new(self.len(), |vertex| self.targets(vertex).iter().copied());
        let count = components.iter().len();
        // Tarjan's algorithm numbers a component after those that it leads to, so the order is turned round.
        let to: Vec<Vertex> =
            Vertex::all(self.len()).map(|it| Vertex::new(count - 1 - components.number(it))).collect();
        let mut sorted = Self { arcs: Vec::with_capacity(count), roles: Vec::with_capacity(count), ..Self::default() };
        // For each new vertex, the last that got an arc to it. That finds repeats without a set.
        let mut last_source = vec![None; count];
        for (vertex, members) in Vertex::all(count).zip(components.iter().rev()) {
            // The arcs of the other members come after the first's, and so count as not settled.
            let OutArcs { mut targets, settled } = std::mem::take(&mut self.arcs[members[0].index()]);
            for member in &members[1..] {
                debug_assert_eq!(self.roles[member.index()], Role::Inner);
                targets.extend(std::mem::take(&mut self.arcs[member.index()].targets));
            }
            // An arc within the cycle is dropped as if it were a repeat.
            last_source[vertex.index()] = Some(vertex);
            let mut kept = 0;
            let mut still_settled = 0;
            let slots = targets.as_mut_slice();
            for at in 0..slots.len() {
                let target = to[slots[at].index()];
                if last_source[target.index()] != Some(vertex) {
                    debug_assert!(target > vertex);
                    last_source[target.index()] = Some(vertex);
                    slots[kept] = target;
                    kept += 1;
                    still_settled += usize::from(at < settled as usize);
                }
            }
            targets.truncate(kept);
            if targets.capacity() > 2 * kept {
                targets.shrink_to_fit();
            }
            sorted.arc_count += kept;
            sorted.new_arcs += kept - still_settled;
            if kept > still_settled {
                sorted.grown.push(vertex);
            }
            sorted.arcs.push(OutArcs { targets, settled: still_settled as u32 });
            sorted.roles.push(self.roles[members[0].index()]);
        }
        *self = sorted;
        Renumbering { to, is_merged: components.iter().rev().map(|members| members.len() > 1).collect() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sorting_merges_a_cycle_drops_repeats_and_keeps_new_arcs_new() {
        let mut flow = FlowGraph::default();
        let exit = flow.add_vertex(Role::Exit(StateId::new(7)));
        let [one, other, start] = [(); 3].map(|()| flow.add_vertex(Role::Inner));
        for (from, to) in [(start, one), (one, other), (other, one), (one, exit), (other, exit)] {
            flow.add_first_arc(from, to);
        }
        flow.add_arc(start, other);
        flow.add_arc(start, exit);

        let renumbering = flow.sort();
        let [start, cycle, exit] = [0, 1, 2].map(Vertex::new);
        assert_eq!(renumbering.to, [exit, cycle, cycle, start]);
        assert_eq!(renumbering.is_merged, [false, true, false]);
        assert_eq!(flow.settled_and_new_targets(start), (&[cycle][..], &[exit][..]));
        assert_eq!(flow.targets(cycle), [exit]);
        assert_eq!(flow.roles[exit.index()], Role::Exit(StateId::new(7)));
    }
}
