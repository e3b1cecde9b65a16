//! The graph along which bits spread. A vertex is a state of the product, or all the states of a cycle.
//!
//! An arc is *settled* once all that its source knows has crossed it. From then on, only news has to.
//!
//! A dense graph has hundreds of arcs for each vertex. So adding and renumbering them is work for all threads, which
//! take a *stripe* of adjacent vertices at a time.

use smallvec::SmallVec;

use super::threads::work_off;
use crate::automaton::StateId;
use crate::support::{Components, Index, index_type};

index_type! {
    pub(super) struct Vertex;
}

const MOST_STRIPES: usize = 64;
/// Unit tests have narrow stripes, since their graphs are small.
const LEAST_STRIPE_WIDTH: usize = if cfg!(test) { 4 } else { 2048 };
/// So many arcs take longer to add or renumber than a thread takes to start.
const ARCS_WORTH_THREADS: usize = if cfg!(test) { 0 } else { 100_000 };

/// No arc leaves an exit, so it is never merged with another vertex.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Role {
    #[default]
    Inner,
    /// The exit of a box at a node where a caller may go on.
    Exit(StateId),
    /// The exit of a box at a node where none can. Only the sources' bits need to get here.
    ExitWithoutReturn(StateId),
}

#[derive(Clone, Debug, Default)]
struct OutArcs {
    targets: SmallVec<[Vertex; 4]>,
    /// The first so many have been given all that the vertex has.
    settled: u32,
}

impl OutArcs {
    /// Adds an arc that is not settled.
    #[inline]
    fn add(&mut self, from: Vertex, to: Vertex, tally: &mut Tally) {
        // Repeats mostly come in runs. Sorting removes the others.
        if from == to || self.targets.last() == Some(&to) {
            return;
        }
        if self.settled as usize == self.targets.len() {
            tally.grown.push(from);
        }
        self.targets.push(to);
        tally.arcs += 1;
        tally.new_arcs += 1;
    }

    /// Gives the targets their new numbers, and drops repeats and loops. `last_source` has, for each new vertex, the
    /// last that got an arc to it, which finds repeats without a set.
    #[cfg_attr(on_demand, inline)]
    fn renumber(&mut self, vertex: Vertex, to: &[Vertex], last_source: &mut [Vertex], tally: &mut Tally) {
        let targets = self.targets.as_mut_slice();
        let mut kept = 0;
        let mut still_settled = 0;
        for at in 0..targets.len() {
            let target = to[targets[at].index()];
            debug_assert!(target >= vertex);
            let is_kept = (std::mem::replace(&mut last_source[target.index()], vertex) != vertex) & (target != vertex);
            targets[kept] = target;
            kept += usize::from(is_kept);
            still_settled += usize::from(is_kept & (at < self.settled as usize));
        }
        self.targets.truncate(kept);
        if self.targets.capacity() > 2 * kept {
            self.targets.shrink_to_fit();
        }
        self.settled = still_settled as u32;
        tally.arcs += kept;
        tally.new_arcs += kept - still_settled;
        if kept > still_settled {
            tally.grown.push(vertex);
        }
    }
}

/// The arcs of a graph, or those that one thread has dealt with.
// Each thread writes to its own all the time, so no two may share a cache line.
#[derive(Clone, Debug, Default)]
#[repr(align(128))]
struct Tally {
    arcs: usize,
    /// Those that are not settled, and their sources.
    new_arcs: usize,
    grown: Vec<Vertex>,
}

impl Tally {
    fn add(&mut self, more: Self) {
        self.arcs += more.arcs;
        self.new_arcs += more.new_arcs;
        self.grown.extend(more.grown);
    }
}

/// Arcs that wait to be added, by the stripes of their sources. A target that is not in the graph yet has a
/// *provisional* number, beyond those that are.
#[derive(Debug, Default)]
pub(super) struct ArcBatch {
    stripes: Vec<Vec<(Vertex, Vertex)>>,
    /// The width of a stripe is two to this power.
    width_bits: u32,
    len: usize,
    first_provisional: usize,
    /// The vertex that each provisional one has become.
    pub resolved: Vec<Vertex>,
}

impl ArcBatch {
    /// Empties it, for arcs of this graph.
    #[cfg_attr(on_demand, inline)]
    pub fn begin(&mut self, flow: &FlowGraph) {
        self.width_bits = flow.stripe_width().ilog2();
        self.stripes.resize_with((flow.len() >> self.width_bits) + 1, Vec::new);
        for stripe in &mut self.stripes {
            // Floods hit one stripe after another, and not all may keep their room.
            stripe.shrink_to(LEAST_STRIPE_WIDTH.max(2 * stripe.len()));
            stripe.clear();
        }
        self.len = 0;
        self.first_provisional = flow.len();
        self.resolved.clear();
    }

    #[inline]
    pub fn provisional(&self, number: usize) -> Vertex {
        Vertex::new(self.first_provisional + number)
    }

    #[inline]
    fn resolve(&self, target: Vertex) -> Vertex {
        target.index().checked_sub(self.first_provisional).map_or(target, |number| self.resolved[number])
    }

    #[inline]
    pub fn push(&mut self, from: Vertex, to: Vertex) {
        self.stripes[from.index() >> self.width_bits].push((from, to));
        self.len += 1;
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// With repeats.
    pub fn sources(&self) -> impl Iterator<Item = Vertex> {
        self.stripes.iter().flatten().map(|&(from, _)| from)
    }
}

#[derive(Debug, Default)]
pub(super) struct FlowGraph {
    arcs: Vec<OutArcs>,
    /// For each vertex.
    pub roles: Vec<Role>,
    tally: Tally,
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
        self.tally.arcs
    }

    /// Its vertices and arcs together.
    pub fn size(&self) -> usize {
        self.len() + self.tally.arcs
    }

    /// How many arcs are not settled.
    pub fn new_arcs(&self) -> usize {
        self.tally.new_arcs
    }

    /// The vertices that have arcs that are not settled.
    pub fn grown(&self) -> &[Vertex] {
        &self.tally.grown
    }

    fn stripe_width(&self) -> usize {
        (self.len() / MOST_STRIPES).max(LEAST_STRIPE_WIDTH).next_power_of_two()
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
        self.tally.arcs += 1;
    }

    /// Adds an arc that is not settled.
    #[inline]
    pub fn add_arc(&mut self, from: Vertex, to: Vertex) {
        self.arcs[from.index()].add(from, to, &mut self.tally);
    }

    /// Adds the arcs of some batches, as not settled. All were begun at the same time.
    pub fn add_batches<'a>(&mut self, batches: impl Iterator<Item = &'a ArcBatch> + Clone + Sync, threads: usize) {
        let Some(first) = batches.clone().next() else { return };
        let width = 1 << first.width_bits;
        let is_worth_threads = threads > 1 && batches.clone().map(ArcBatch::len).sum::<usize>() > ARCS_WORTH_THREADS;
        let stripes = self.arcs[..first.first_provisional].chunks_mut(width).enumerate();
        let add = |tally: &mut Tally, (number, stripe): (usize, &mut [OutArcs])| {
            for batch in batches.clone() {
                debug_assert_eq!(1 << batch.width_bits, width);
                for &(from, to) in &batch.stripes[number] {
                    stripe[from.index() - number * width].add(from, batch.resolve(to), tally);
                }
            }
        };
        if !is_worth_threads {
            return work_off(std::slice::from_mut(&mut self.tally), stripes, add);
        }
        let mut tallies = vec![Tally::default(); threads];
        work_off(&mut tallies, stripes, add);
        for tally in tallies {
            self.tally.add(tally);
        }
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
    #[cfg_attr(on_demand, inline)]
    pub fn settle(&mut self) {
        for vertex in self.tally.grown.drain(..) {
            let arcs = &mut self.arcs[vertex.index()];
            arcs.settled = arcs.targets.len() as u32;
        }
        self.tally.new_arcs = 0;
    }

    /// Merges each cycle into one vertex, and numbers the vertices so that every arc leads up. The time is linear.
    #[cfg_attr(on_demand, inline)]
    pub fn condense(&mut self, threads: usize) -> Renumbering {
        let components = Components::new(self.len(), |vertex| self.targets(vertex).iter().copied());
        let count = components.iter().len();
        // Tarjan's algorithm numbers a component after those that it leads to, so the order is turned round.
        let to: Vec<Vertex> =
            Vertex::all(self.len()).map(|it| Vertex::new(count - 1 - components.number(it))).collect();
        let mut sorted = Self { arcs: Vec::with_capacity(count), roles: Vec::with_capacity(count), ..Self::default() };
        for members in components.iter().rev() {
            // The arcs of the other members come after the first's, and so count as not settled.
            let mut arcs = std::mem::take(&mut self.arcs[members[0].index()]);
            for member in &members[1..] {
                debug_assert_eq!(self.roles[member.index()], Role::Inner);
                arcs.targets.extend_from_slice(&std::mem::take(&mut self.arcs[member.index()].targets));
            }
            sorted.arcs.push(arcs);
            sorted.roles.push(self.roles[members[0].index()]);
        }

        let threads = if self.tally.arcs > ARCS_WORTH_THREADS { threads } else { 1 };
        let no_source = Vertex::new(count);
        let mut workers = vec![(Tally::default(), vec![no_source; count]); threads];
        let width = sorted.stripe_width();
        work_off(&mut workers, sorted.arcs.chunks_mut(width).enumerate(), |(tally, last_source), (number, stripe)| {
            for (at, arcs) in stripe.iter_mut().enumerate() {
                arcs.renumber(Vertex::new(number * width + at), &to, last_source, tally);
            }
        });
        for (tally, _) in workers {
            sorted.tally.add(tally);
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

        let renumbering = flow.condense(2);
        let [start, cycle, exit] = [0, 1, 2].map(Vertex::new);
        assert_eq!(renumbering.to, [exit, cycle, cycle, start]);
        assert_eq!(renumbering.is_merged, [false, true, false]);
        assert_eq!(flow.settled_and_new_targets(start), (&[cycle][..], &[exit][..]));
        assert_eq!(flow.targets(cycle), [exit]);
        assert_eq!(flow.roles[exit.index()], Role::Exit(StateId::new(7)));
    }
}
