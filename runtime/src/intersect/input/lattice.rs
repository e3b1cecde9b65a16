//! An input in the form that the engines read.

use std::collections::VecDeque;

use super::epsilon::{EpsilonArcs, EpsilonFree, Position, Scan};
use super::sentence::Given;
use crate::automaton::Wfsa;
use crate::error::{Error, Limit};
use crate::forest::{Edge, Label, Lexed, Source, Words};
#[cfg(feature = "toolbox")]
use crate::forest::{Fact, Ledger};
use crate::grammar::{Grammar, NonterminalId, TerminalId};
use crate::support::{Index, NodeId};

/// Positions, and scans that lead from one to another. Each path of the input is read in just one way.
#[derive(Debug)]
pub(crate) struct Lattice {
    pub source: Source,
    shape: Shape,
}

#[derive(Debug)]
enum Shape {
    Chain { terminals: Vec<TerminalId>, ending: Ending },
    Automaton(Box<EpsilonFree>),
}

/// What follows the terminals of a chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Ending {
    End,
    UnknownWord,
    /// Any word, or the end.
    Open,
}

/// What may come after a position.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Next<'a> {
    Anything,
    Only { terminals: &'a [TerminalId], end: bool },
}

impl Lattice {
    #[cfg_attr(on_demand, inline)]
    pub fn new(grammar: &Grammar, given: Given<'_>, epsilon_arcs: EpsilonArcs) -> Result<Self, Error> {
        grammar.limits().poll()?;
        let Lexed { words, terminals } = match given {
            Given::Automaton(automaton) => {
                grammar.model().require_fixed_terminals(&mut automaton.words(), "an automaton")?;
                let terminals = automaton.words().map(|word| grammar.model().terminal_of(word)).collect();
                return Self::of_automaton(grammar, automaton.clone(), terminals, epsilon_arcs);
            }
            Given::Text(text) => grammar.lex_text(text)?,
            Given::Words(list) => grammar.lex_words(Words::list(list))?,
            Given::Lexed(lexed) => lexed,
        };
        grammar.limits().check(Limit::ChartItems, words.spans.len())?;
        let ending = if terminals.len() == words.spans.len() { Ending::End } else { Ending::UnknownWord };
        Ok(Self { source: Source::Sentence(words), shape: Shape::Chain { terminals, ending } })
    }

    /// `terminals` says which terminal each word of the automaton is, if any.
    #[cfg_attr(on_demand, inline)]
    pub fn of_automaton(
        grammar: &Grammar,
        automaton: Wfsa,
        terminals: Vec<Option<TerminalId>>,
        epsilon_arcs: EpsilonArcs,
    ) -> Result<Self, Error> {
        let folded = EpsilonFree::new(automaton.machine(), terminals, epsilon_arcs, grammar.limits())?;
        Ok(Self { source: Source::Automaton(automaton), shape: Shape::Automaton(Box::new(folded)) })
    }

    /// The same automaton, with each run of ε-arcs folded into the word after it.
    #[cfg_attr(on_demand, inline)]
    pub fn with_leading_epsilon(&self, grammar: &Grammar) -> Result<Self, Error> {
        let (Source::Automaton(automaton), Shape::Automaton(folded)) = (&self.source, &self.shape) else {
            unreachable!("only an automaton has ε-arcs");
        };
        Self::of_automaton(grammar, automaton.clone(), folded.terminals.clone(), EpsilonArcs::Lead)
    }

    /// The terminals of a sentence whose words are all known.
    pub fn sentence(&self) -> Option<&[TerminalId]> {
        match &self.shape {
            Shape::Chain { terminals, ending: Ending::End } => Some(terminals),
            _ => None,
        }
    }

    /// The first words of a sentence, after which anything may come.
    #[cfg_attr(on_demand, inline)]
    pub fn prefix(&self, words: usize) -> Self {
        let scans = (1..=words).flat_map(|end| self.scans(Position::new(end)));
        let terminals = scans.map(|scan| scan.terminal).collect();
        Self { source: self.source.clone(), shape: Shape::Chain { terminals, ending: Ending::Open } }
    }

    /// `None` for a sentence.
    #[inline]
    pub fn automaton(&self) -> Option<&EpsilonFree> {
        match &self.shape {
            Shape::Chain { .. } => None,
            Shape::Automaton(automaton) => Some(automaton),
        }
    }

    pub fn positions(&self) -> usize {
        match &self.shape {
            Shape::Chain { terminals, .. } => terminals.len() + 1,
            Shape::Automaton(automaton) => automaton.states.len(),
        }
    }

    pub fn has_word_cycle(&self) -> bool {
        self.automaton().is_some_and(|automaton| automaton.has_word_cycle)
    }

    /// The scans that end at a position, sorted by origin and terminal.
    #[inline]
    pub fn scans(&self, end: Position) -> impl Iterator<Item = Scan> {
        let (one, many) = match &self.shape {
            Shape::Chain { terminals, .. } => {
                let scan = |from: usize| Scan { from: Position::new(from), terminal: terminals[from], paths: None };
                (end.index().checked_sub(1).map(scan), [].as_slice())
            }
            Shape::Automaton(automaton) => (None, automaton.scans.get(end)),
        };
        one.into_iter().chain(many.iter().copied())
    }

    /// Every scan, with its end.
    pub fn all_scans(&self) -> impl Iterator<Item = (Scan, Position)> {
        Position::all(self.positions()).flat_map(|end| self.scans(end).map(move |scan| (scan, end)))
    }

    /// For each position of an automaton, the fewest words that lead from it to one of some others. It is
    /// `usize::MAX` where none do.
    pub fn words_to(&self, ends: impl Iterator<Item = Position>) -> Vec<usize> {
        let mut words_left = vec![usize::MAX; self.positions()];
        let mut queue: VecDeque<Position> = ends.collect();
        for at in &queue {
            words_left[at.index()] = 0;
        }
        while let Some(end) = queue.pop_front() {
            for scan in self.scans(end) {
                if words_left[scan.from.index()] == usize::MAX {
                    words_left[scan.from.index()] = words_left[end.index()] + 1;
                    queue.push_back(scan.from);
                }
            }
        }
        words_left
    }

    /// The node of the paths of a scan that is known to exist; `None` in a sentence.
    pub fn paths(&self, from: Position, terminal: TerminalId, end: Position) -> Option<NodeId> {
        let scans = self.automaton()?.scans.get(end);
        scans[scans.partition_point(|scan| (scan.from, scan.terminal) < (from, terminal))].paths
    }

    /// The edges of a node of paths. `wrap` makes such a node one of a larger hypergraph.
    pub fn path_edges<N>(&self, node: NodeId, wrap: fn(NodeId) -> N, edges: &mut Vec<Edge<N>>) {
        let graph = &self.automaton().expect("only an automaton has nodes of paths").graph;
        for &edge in graph.edges_of(node) {
            edges.push(Edge::new(graph.label(edge), graph.children(edge).iter().copied().map(wrap)));
        }
    }

    #[inline]
    pub fn next(&self, at: Position) -> Next<'_> {
        let terminals = match &self.shape {
            Shape::Chain { terminals, ending: Ending::Open } if at.index() == terminals.len() => return Next::Anything,
            Shape::Chain { terminals, .. } => terminals.get(at.index()..=at.index()).unwrap_or_default(),
            Shape::Automaton(automaton) => automaton.next.get(at),
        };
        Next::Only { terminals, end: self.is_final(at) }
    }

    #[inline]
    pub fn is_start(&self, at: Position) -> bool {
        self.automaton().map_or(at.index() == 0, |automaton| automaton.starts[at.index()].is_some())
    }

    #[inline]
    pub fn is_final(&self, at: Position) -> bool {
        match &self.shape {
            Shape::Chain { terminals, ending } => at.index() == terminals.len() && *ending != Ending::UnknownWord,
            Shape::Automaton(automaton) => automaton.finals[at.index()].is_some(),
        }
    }

    /// The nodes of the paths before the first word, if that is at `start`, and after the last, if that ends at `end`.
    pub fn ends(&self, start: Position, end: Position) -> [Option<NodeId>; 2] {
        self.automaton().map_or([None; 2], |automaton| [automaton.starts[start.index()], automaton.finals[end.index()]])
    }

    /// The edge of a root that leads from `start` through `middle` to `end`.
    pub fn root_edge<N>(&self, start: Position, middle: N, end: Position, wrap: fn(NodeId) -> N) -> Edge<N> {
        let [before, after] = self.ends(start, end).map(|paths| paths.map(wrap));
        Edge::new(Label::Nothing, [before, Some(middle), after].into_iter().flatten())
    }

    /// A ledger that begins with the nodes of paths, under their own numbers.
    #[cfg(feature = "toolbox")]
    #[cfg_attr(on_demand, inline)]
    pub fn ledger(&self, grammar: &Grammar) -> Result<Ledger, Error> {
        let mut ledger = Ledger::new(grammar, Some(self.source.clone()));
        let Some(EpsilonFree { graph, reached, .. }) = self.automaton() else { return Ok(ledger) };
        for state in reached {
            ledger.node(state.map_or(Fact::Other, Fact::State));
        }
        for edge in graph.edge_ids() {
            ledger.edge(graph.head(edge), graph.label(edge), graph.children(edge).iter().copied())?;
        }
        Ok(ledger)
    }

    /// What a message calls a nonterminal between two positions. Only on a cycle do the positions matter.
    #[cfg_attr(on_demand, inline)]
    pub fn item_name(&self, grammar: &Grammar, symbol: NonterminalId, origin: Position, end: Position) -> String {
        let name = grammar.model().name(symbol);
        match (self.source.automaton(), self.automaton()) {
            (Some(automaton), Some(folded)) if folded.has_word_cycle => {
                let [from, to] = [origin, end].map(|at| automaton.machine().states.get(folded.states[at.index()]));
                format!("{name}({from}, {to})")
            }
            _ => name.to_owned(),
        }
    }

    /// What a message calls a node of paths, if it stands for the ε-paths to a state.
    pub fn path_name(&self, node: NodeId) -> Option<String> {
        let state = self.automaton()?.reached[node.index()]?;
        Some(self.source.automaton()?.machine().states.get(state).to_owned())
    }
}
