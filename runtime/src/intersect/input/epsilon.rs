//! ε-removal that keeps every path: each run of ε-arcs is folded into a word beside it.
//!
//! What is folded is kept as a small hypergraph, so that it can be weighed in any semiring, and a
//! tree can give back its path. Its size is the sum of the ε-closures that the words are folded with.

use crate::automaton::{ArcId, Link, Machine, StateId};
use crate::error::{Error, Limit, Limits};
use crate::forest::Label;
use crate::grammar::TerminalId;
use crate::support::{Bits, Components, Groups, Hypergraph, HypergraphBuilder, Index, NodeId, index_type};

index_type! {
    /// A place between words. Words lead from lower positions to higher ones, except on a cycle.
    pub(crate) struct Position;
}

/// All the ways to read one terminal between two positions.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scan {
    pub from: Position,
    pub terminal: TerminalId,
    /// The node of those paths in [`EpsilonFree::graph`]; `None` in a sentence.
    pub paths: Option<NodeId>,
}

/// Which word a run of ε-arcs is folded into.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EpsilonArcs {
    /// The word after it, as in rules 5b and 5g of Pasti et al.
    Lead,
    /// The word before it, if words lie on a cycle. Every state of an n-gram model backs off to one that
    /// reads the whole vocabulary. Leading ε-arcs would copy that state's arcs to all the others, while
    /// trailing ones add a few targets to each arc.
    TrailOnCycles,
}

/// An automaton without its ε-arcs, its useless states, and the words that the grammar lacks.
#[derive(Debug)]
pub(crate) struct EpsilonFree {
    /// The state of each position. Those of one strongly connected component are adjacent.
    pub states: Vec<StateId>,
    /// By the position at which they end, then by origin and terminal.
    pub scans: Groups<Scan>,
    /// For each position, the terminals that can be read next, in ascending order.
    pub next: Groups<TerminalId>,
    /// For each position, the node of the ways to begin there, and of the ways to end.
    pub starts: Vec<Option<NodeId>>,
    pub finals: Vec<Option<NodeId>>,
    pub graph: Hypergraph<Label>,
    /// For each node that stands for the ε-paths to a state, that state.
    pub reached: Vec<Option<StateId>>,
    pub has_word_cycle: bool,
    /// For each word of the automaton, the terminal that it is, if any.
    pub terminals: Vec<Option<TerminalId>>,
}

impl EpsilonFree {
    #[cfg_attr(on_demand, inline)]
    pub fn new(
        machine: &Machine,
        terminals: Vec<Option<TerminalId>>,
        epsilon_arcs: EpsilonArcs,
        limits: &Limits,
    ) -> Result<Self, Error> {
        let is_known = |link: Link| link.input.is_none_or(|word| terminals[word.index()].is_some());
        let useful = machine.useful(is_known);
        let mut moves = Vec::new();
        for (arc, link) in machine.present() {
            if is_known(link) && useful.contains(link.source) && useful.contains(link.target) {
                let terminal = link.input.and_then(|word| terminals[word.index()]);
                moves.push((link.source, Move { arc, target: link.target, terminal }));
            }
        }
        let count = machine.states.len();
        let moves: Groups<Move> = Groups::by_key(count, moves);

        let components = Components::new(count, |state: StateId| moves.get(state).iter().map(|step| step.target));
        let with_word = |state| moves.get(state).iter().filter(|step| step.terminal.is_some());
        let has_word_cycle =
            machine.state_ids().any(|state| with_word(state).any(|step| components.together(state, step.target)));
        let trails = has_word_cycle && epsilon_arcs == EpsilonArcs::TrailOnCycles;

        // A position is a state that a path can be in between two folded words.
        let stops = if trails {
            let can_go_on = |&state: &StateId| machine.is_final(state) || with_word(state).next().is_some();
            Bits::of(count, useful.iter().filter(can_go_on))
        } else {
            let targets = machine.state_ids().flat_map(with_word).map(|step| step.target);
            Bits::of(count, targets.chain(machine.starts().filter(|&state| useful.contains(state))))
        };
        let states: Vec<StateId> = components.order().iter().rev().copied().filter(|&it| stops.contains(it)).collect();

        let mut folder = Folder::new(machine, &moves, &states, limits);
        if trails {
            folder.fold_trailing(&states)?;
        } else {
            folder.fold_leading(&states)?;
        }
        Ok(Self {
            scans: Groups::by_key(states.len(), folder.scans),
            states,
            next: folder.next,
            starts: folder.starts,
            finals: folder.finals,
            graph: folder.graph.finish(folder.reached.len()),
            reached: folder.reached,
            has_word_cycle,
            terminals,
        })
    }
}

/// A useful arc.
#[derive(Clone, Copy)]
struct Move {
    arc: ArcId,
    target: StateId,
    terminal: Option<TerminalId>,
}

/// A state of an ε-closure, with the node of the ε-paths to it.
#[derive(Clone, Copy)]
struct Reached {
    state: StateId,
    paths: NodeId,
}

/// An arc with a word, and the ε-paths that are folded into it. Those of one scan sort together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Folded {
    terminal: TerminalId,
    target: StateId,
    arc: ArcId,
    epsilon_paths: NodeId,
}

struct Folder<'a> {
    machine: &'a Machine,
    moves: &'a Groups<Move>,
    /// Those without a word, apart: a back-off state is in every closure, and has an arc for every word.
    epsilon_moves: Groups<Move>,
    limits: &'a Limits,
    /// For each state, its position, if it has one.
    positions: Vec<Option<Position>>,
    arc_nodes: Vec<Option<NodeId>>,
    /// For each state of the closure at hand, its node.
    state_nodes: Vec<Option<NodeId>>,
    // The rest becomes the fields of the same names.
    graph: HypergraphBuilder<Label>,
    reached: Vec<Option<StateId>>,
    scans: Vec<(Position, Scan)>,
    next: Groups<TerminalId>,
    starts: Vec<Option<NodeId>>,
    finals: Vec<Option<NodeId>>,
}

impl<'a> Folder<'a> {
    #[cfg_attr(on_demand, inline)]
    fn new(machine: &'a Machine, moves: &'a Groups<Move>, states: &[StateId], limits: &'a Limits) -> Self {
        let mut positions = vec![None; machine.states.len()];
        for (at, state) in states.iter().enumerate() {
            positions[state.index()] = Some(Position::new(at));
        }
        Self {
            machine,
            moves,
            epsilon_moves: moves.iter().map(|all| all.iter().copied().filter(|it| it.terminal.is_none())).collect(),
            limits,
            positions,
            arc_nodes: vec![None; machine.links.len()],
            state_nodes: vec![None; machine.states.len()],
            graph: Hypergraph::builder(),
            reached: Vec::new(),
            scans: Vec::new(),
            next: Groups::default(),
            starts: vec![None; states.len()],
            finals: vec![None; states.len()],
        }
    }

    /// A scan is any ε-arcs and then a word. The ε-arcs after the last word belong to the ending.
    #[cfg_attr(on_demand, inline)]
    fn fold_leading(&mut self, states: &[StateId]) -> Result<(), Error> {
        for (from, &state) in Position::all(states.len()).zip(states) {
            if !self.machine.start_weights.get(state).is_zero() {
                self.starts[from.index()] = Some(self.leaf(Label::Start(state)));
            }
            let mut words = Vec::new();
            for Reached { state, paths } in self.closure(state) {
                if self.machine.is_final(state) {
                    let ending = self.finals[from.index()].unwrap_or_else(|| self.node(None));
                    self.finals[from.index()] = Some(ending);
                    self.graph.add_edge(ending, Label::Final(state), [paths]);
                }
                for &Move { arc, target, terminal } in self.moves.get(state) {
                    if let Some(terminal) = terminal {
                        words.push(Folded { terminal, target, arc, epsilon_paths: paths });
                    }
                }
            }
            self.add_scans(from, words, |folder, scan, word| folder.extend(scan, word.epsilon_paths, word.arc))?;
        }
        Ok(())
    }

    /// A scan is a word and then any ε-arcs. The ε-arcs before the first word belong to the beginning.
    #[cfg_attr(on_demand, inline)]
    fn fold_trailing(&mut self, states: &[StateId]) -> Result<(), Error> {
        for start in self.machine.starts() {
            for Reached { state, paths } in self.closure(start) {
                let Some(at) = self.positions[state.index()] else { continue };
                let beginning = self.starts[at.index()].unwrap_or_else(|| self.node(None));
                self.starts[at.index()] = Some(beginning);
                self.graph.add_edge(beginning, Label::Start(start), [paths]);
            }
            self.limits.check(Limit::ForestEdges, self.graph.edge_count())?;
        }
        let mut closures: Vec<Option<Vec<Reached>>> = vec![None; self.machine.states.len()];
        for (from, &state) in Position::all(states.len()).zip(states) {
            if self.machine.is_final(state) {
                self.finals[from.index()] = Some(self.leaf(Label::Final(state)));
            }
            let mut words = Vec::new();
            for &Move { arc, target, terminal } in self.moves.get(state) {
                let Some(terminal) = terminal else { continue };
                for reached in closures[target.index()].get_or_insert_with(|| self.closure(target)) {
                    if self.positions[reached.state.index()].is_some() {
                        words.push(Folded { terminal, target: reached.state, arc, epsilon_paths: reached.paths });
                    }
                }
                self.limits.check(Limit::ForestEdges, self.graph.edge_count() + words.len())?;
            }
            self.add_scans(from, words, |folder, scan, word| {
                folder.graph.add_edge(scan, Label::Arc(word.arc), [word.epsilon_paths]);
            })?;
        }
        Ok(())
    }

    /// Makes one scan of the words that have the same terminal and target. `add_edge` gives its node an
    /// edge for one of them.
    #[cfg_attr(on_demand, inline)]
    fn add_scans(
        &mut self,
        from: Position,
        mut words: Vec<Folded>,
        add_edge: fn(&mut Self, NodeId, Folded),
    ) -> Result<(), Error> {
        words.sort_unstable();
        for parallel in words.chunk_by(|one, other| (one.terminal, one.target) == (other.terminal, other.target)) {
            let paths = self.node(None);
            for &word in parallel {
                add_edge(self, paths, word);
            }
            let end = self.positions[parallel[0].target.index()].expect("a folded word ends at a position");
            self.scans.push((end, Scan { from, terminal: parallel[0].terminal, paths: Some(paths) }));
        }
        let by_terminal = words.chunk_by(|one, other| one.terminal == other.terminal);
        self.next.push_group(by_terminal.map(|same| same[0].terminal));
        self.limits.check(Limit::ForestEdges, self.graph.edge_count())
    }

    /// The ε-closure of a state, which comes first in it.
    #[cfg_attr(on_demand, inline)]
    fn closure(&mut self, origin: StateId) -> Vec<Reached> {
        let empty_path = self.node(Some(origin));
        self.graph.add_edge(empty_path, Label::Nothing, []);
        self.state_nodes[origin.index()] = Some(empty_path);
        let mut closure = vec![Reached { state: origin, paths: empty_path }];
        let mut done = 0;
        while let Some(&Reached { state, paths: before }) = closure.get(done) {
            for at in self.epsilon_moves.range(state) {
                let step = self.epsilon_moves.items()[at];
                let paths = self.state_nodes[step.target.index()].unwrap_or_else(|| {
                    let paths = self.node(Some(step.target));
                    closure.push(Reached { state: step.target, paths });
                    paths
                });
                self.state_nodes[step.target.index()] = Some(paths);
                self.extend(paths, before, step.arc);
            }
            done += 1;
        }
        for reached in &closure {
            self.state_nodes[reached.state.index()] = None;
        }
        closure
    }

    /// Adds the edge `head -> before arc`. The arc is a child, so that preorder meets it last.
    #[cfg_attr(on_demand, inline)]
    fn extend(&mut self, head: NodeId, before: NodeId, arc: ArcId) {
        let leaf = self.arc_nodes[arc.index()].unwrap_or_else(|| self.leaf(Label::Arc(arc)));
        self.arc_nodes[arc.index()] = Some(leaf);
        self.graph.add_edge(head, Label::Nothing, [before, leaf]);
    }

    fn leaf(&mut self, label: Label) -> NodeId {
        let node = self.node(None);
        self.graph.add_edge(node, label, []);
        node
    }

    fn node(&mut self, reached: Option<StateId>) -> NodeId {
        self.reached.push(reached);
        NodeId::new(self.reached.len() - 1)
    }
}
