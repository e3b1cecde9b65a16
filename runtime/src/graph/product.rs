//! The product of the recursive state machine and the graph. It is never stored, but asked what leads on from
//! one of its states.
//!
//! Most states of the product are dead ends, so each answer looks one edge ahead, and leaves those out.

use super::Graph;
use super::labels::{LabelMatches, Match, Subscript};
use super::rsm::{Action, Binding, Rsm, RsmState, Transition};
use crate::automaton::{ArcId, StateId};
use crate::grammar::{Model, NonterminalId, TerminalId};
use crate::support::{Groups, Index};

/// A state of the machine at a node of the graph, with the subscript that its rule has taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct ProductState {
    pub state: RsmState,
    pub node: StateId,
    pub subscript: Subscript,
}

/// Where a call goes on, at whichever node it ends.
#[derive(Clone, Copy, Debug)]
pub(super) struct ReturnSite {
    state: RsmState,
    subscript: Subscript,
    /// What can be read next from here.
    lookahead: LabelFilter,
}

impl ReturnSite {
    #[inline]
    pub fn at(self, node: StateId) -> ProductState {
        ProductState { state: self.state, node, subscript: self.subscript }
    }
}

/// An edge, as one terminal reads it.
#[derive(Clone, Copy, Debug)]
struct MatchedEdge {
    terminal: TerminalId,
    subscript: Subscript,
    to: StateId,
    edge: ArcId,
}

/// A set of labels as a Bloom filter of one word: two sets that share no bit share no label.
type LabelFilter = u64;

/// So many low bits stand for a terminal with any subscript. The others but one stand for one with a certain one.
const TERMINAL_BITS: usize = 16;
const SUBSCRIPT_BITS: usize = 47;
/// Every node has this bit, and a state that can go on without an edge needs only it.
const ANYWHERE: LabelFilter = 1 << (TERMINAL_BITS + SUBSCRIPT_BITS);

#[inline]
fn filter_of(terminal: TerminalId, subscript: Option<Subscript>) -> LabelFilter {
    match subscript {
        None => 1 << (terminal.index() % TERMINAL_BITS),
        Some(subscript) => 1 << (TERMINAL_BITS + (terminal.index() * 13 + subscript.index()) % SUBSCRIPT_BITS),
    }
}

#[derive(Clone, Debug)]
pub(super) struct Product {
    pub start: NonterminalId,
    rsm: Rsm,
    /// For each node, the edges that leave it, sorted by terminal and subscript.
    edges: Groups<MatchedEdge>,
    /// For each node, the labels of those edges.
    leaving: Vec<LabelFilter>,
    /// For each nonterminal, its FOLLOW set: the labels that can come after a call to it.
    follow: Vec<LabelFilter>,
}

impl Product {
    #[cfg_attr(on_demand, inline)]
    pub fn new(model: &Model, graph: &Graph, labels: &LabelMatches) -> Self {
        let edges = matched_edges(model, graph, labels);
        let mut leaving = vec![ANYWHERE; edges.len()];
        for (filter, edges) in leaving.iter_mut().zip(edges.iter()) {
            for edge in edges {
                *filter |= filter_of(edge.terminal, None) | filter_of(edge.terminal, Some(edge.subscript));
            }
        }
        let rsm = Rsm::new(model, labels);
        let mut follow = vec![0; model.nonterminals.len()];
        for transition in rsm.transitions() {
            if let Action::Call(callee) = transition.action {
                follow[callee.index()] |= lookahead(&rsm, transition.target, None);
            }
        }
        Self { start: model.start(), rsm, edges, leaving, follow }
    }

    pub fn node_count(&self) -> usize {
        self.edges.len()
    }

    pub fn entry(&self, nonterminal: NonterminalId, node: StateId) -> ProductState {
        ProductState { state: self.rsm.entry(nonterminal), node, subscript: Subscript::default() }
    }

    #[inline]
    pub fn exit_of(&self, at: ProductState) -> Option<NonterminalId> {
        self.rsm.exit_of(at.state)
    }

    /// The nodes that the edges from a node lead to, of those that some terminal reads.
    pub fn neighbours(&self, node: StateId) -> impl Iterator<Item = StateId> {
        self.edges.get(node).iter().map(|edge| edge.to)
    }

    /// Visits each state that is one transition on, without a call, and is no dead end; with the edge, if any.
    #[inline]
    pub fn advance(&self, from: ProductState, mut visit: impl FnMut(ProductState, Option<ArcId>)) {
        for &Transition { action, target } in self.rsm.leaving(from.state) {
            match action {
                Action::Epsilon => visit(ProductState { state: target, ..from }, None),
                Action::Call(_) => {}
                Action::Read(terminal, binding) => {
                    for edge in self.readable(from, terminal, binding) {
                        let subscript = match binding {
                            Binding::Ignore | Binding::Match => from.subscript,
                            Binding::Open => edge.subscript,
                            Binding::Close => Subscript::default(),
                        };
                        let next = ProductState { state: target, node: edge.to, subscript };
                        if self.goes_on(next) {
                            visit(next, Some(edge.edge));
                        }
                    }
                }
            }
        }
    }

    /// The calls that can be made from a state: where each begins, and where it returns.
    #[inline]
    pub fn calls(&self, from: ProductState) -> impl Iterator<Item = (ProductState, ReturnSite)> {
        self.rsm.leaving(from.state).iter().filter_map(move |&Transition { action, target }| {
            let Action::Call(callee) = action else { return None };
            let entry = self.entry(callee, from.node);
            if !self.goes_on(entry) {
                return None;
            }
            let lookahead = lookahead(&self.rsm, target, Some(from.subscript));
            Some((entry, ReturnSite { state: target, subscript: from.subscript, lookahead }))
        })
    }

    /// Whether a state is an exit, or has a transition that the graph allows.
    #[inline]
    pub fn goes_on(&self, from: ProductState) -> bool {
        let is_allowed = |transition: &Transition| match transition.action {
            Action::Read(terminal, binding) => self.readable(from, terminal, binding).next().is_some(),
            Action::Epsilon | Action::Call(_) => true,
        };
        self.exit_of(from).is_some() || self.rsm.leaving(from.state).iter().any(is_allowed)
    }

    /// A quick test that holds wherever [`goes_on`](Self::goes_on) does, and seldom elsewhere.
    #[inline]
    pub fn may_return(&self, site: ReturnSite, node: StateId) -> bool {
        site.lookahead & self.leaving[node.index()] != 0
    }

    /// Whether any call to a nonterminal [may return](Self::may_return) at a node.
    pub fn is_followed(&self, callee: NonterminalId, node: StateId) -> bool {
        self.follow[callee.index()] & self.leaving[node.index()] != 0
    }

    /// The edges that a terminal can read from a state.
    #[inline]
    fn readable(
        &self,
        from: ProductState,
        terminal: TerminalId,
        binding: Binding,
    ) -> impl Iterator<Item = &MatchedEdge> {
        let wanted = matches!(binding, Binding::Match | Binding::Close).then_some(from.subscript);
        // The filter mostly saves the binary search.
        let may_have_any = self.leaving[from.node.index()] & filter_of(terminal, wanted) != 0;
        let edges = if may_have_any { self.edges.get(from.node) } else { &[] };
        let first = edges.partition_point(|it| (it.terminal, it.subscript) < (terminal, wanted.unwrap_or_default()));
        let fits =
            move |it: &&MatchedEdge| it.terminal == terminal && wanted.is_none_or(|wanted| it.subscript == wanted);
        edges[first..].iter().take_while(fits)
    }
}

/// For each node, its edges, each once for every terminal that reads it.
#[cfg_attr(on_demand, inline)]
fn matched_edges(model: &Model, graph: &Graph, labels: &LabelMatches) -> Groups<MatchedEdge> {
    let mut readers = Vec::new();
    for terminal in TerminalId::all(model.terminals.len()) {
        for &Match { subscript, label } in labels.matches(terminal) {
            readers.push((label, (terminal, subscript)));
        }
    }
    let readers = Groups::by_key(graph.labels.len(), readers);
    let mut edges = Vec::new();
    for (number, edge) in graph.edges.iter().enumerate() {
        for &(terminal, subscript) in readers.get(edge.label) {
            edges.push((edge.from, MatchedEdge { terminal, subscript, to: edge.to, edge: ArcId::new(number) }));
        }
    }
    // Grouping keeps this order within each node.
    edges.sort_by_key(|(_, edge)| (edge.terminal, edge.subscript));
    Groups::by_key(graph.nodes.len(), edges)
}

/// The labels with which a state can go on, if it holds this subscript; with `None`, whichever it holds.
#[inline]
fn lookahead(rsm: &Rsm, state: RsmState, subscript: Option<Subscript>) -> LabelFilter {
    let mut filter = if rsm.exit_of(state).is_some() { ANYWHERE } else { 0 };
    for transition in rsm.leaving(state) {
        filter |= match transition.action {
            Action::Read(terminal, Binding::Match | Binding::Close) => filter_of(terminal, subscript),
            Action::Read(terminal, Binding::Ignore | Binding::Open) => filter_of(terminal, None),
            Action::Epsilon | Action::Call(_) => ANYWHERE,
        };
    }
    filter
}
