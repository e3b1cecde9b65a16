//! The rules of a grammar as they were written, with sugar expanded.

use super::{Rule, RuleId};
use crate::lex::Lexer;
use crate::support::{Bits, Groups, Hypergraph, Index, Names, NodeId, Rows, Table, index_type, reach, tables};
use crate::weight::Weights;

index_type! {
    pub struct TerminalId;
    pub struct NonterminalId;
    /// A symbol of the `GrammarBuilder` that gave it out.
    pub struct SymbolId;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    Terminal(TerminalId),
    Nonterminal(NonterminalId),
}

impl SymbolId {
    #[doc(hidden)]
    #[inline]
    pub fn kind(self) -> SymbolKind {
        match self.index() % 2 {
            0 => SymbolKind::Terminal(TerminalId::new(self.index() / 2)),
            _ => SymbolKind::Nonterminal(NonterminalId::new(self.index() / 2)),
        }
    }

    #[doc(hidden)]
    #[inline]
    pub fn terminal(self) -> Option<TerminalId> {
        match self.kind() {
            SymbolKind::Terminal(terminal) => Some(terminal),
            SymbolKind::Nonterminal(_) => None,
        }
    }

    #[doc(hidden)]
    #[inline]
    pub fn nonterminal(self) -> Option<NonterminalId> {
        match self.kind() {
            SymbolKind::Nonterminal(nonterminal) => Some(nonterminal),
            SymbolKind::Terminal(_) => None,
        }
    }
}

impl TerminalId {
    #[inline]
    pub fn symbol(self) -> SymbolId {
        SymbolId::new(self.index() * 2)
    }
}

impl NonterminalId {
    #[inline]
    pub fn symbol(self) -> SymbolId {
        SymbolId::new(self.index() * 2 + 1)
    }

    /// Its node in [`Model::graph`].
    #[inline]
    pub fn node(self) -> NodeId {
        NodeId::new(self.index())
    }
}

tables! {
    pub struct Model {
        pub terminals: Names,
        /// The terminals that are known by a name, and not by their text.
        pub tokens: Table<TerminalId>,
        pub lexer: Lexer,
        pub nonterminals: Names,
        /// Whose name trees show for a nonterminal; `None` for a helper, which they leave out.
        pub shown_as: Table<Option<NonterminalId>>,
        /// One entry.
        pub start: Table<NonterminalId>,
        pub heads: Table<NonterminalId>,
        pub bodies: Rows<SymbolId>,
        pub weights: Weights,
        /// The symbols that have a `#[label]`, and its text for each.
        pub labelled: Table<SymbolId>,
        pub label_texts: Rows<u8>,
    }
}

impl Model {
    #[inline]
    pub fn start(&self) -> NonterminalId {
        self.start.get(0)
    }

    #[inline]
    pub fn rule_count(&self) -> usize {
        self.heads.len()
    }

    #[inline]
    pub fn rule(&self, id: RuleId) -> Rule<'_> {
        Rule { model: self, id }
    }

    pub fn rule_ids(&self) -> impl DoubleEndedIterator<Item = RuleId> + ExactSizeIterator + Clone + use<> {
        (0..self.rule_count()).map(RuleId::new)
    }

    pub fn nonterminal_ids(&self) -> impl DoubleEndedIterator<Item = NonterminalId> + Clone + use<> {
        (0..self.nonterminals.len()).map(NonterminalId::new)
    }

    /// The name that the user wrote. For a helper, that is the sugar that it stands for.
    pub fn name(&self, nonterminal: NonterminalId) -> &str {
        self.nonterminals.get(self.shown_as.get(nonterminal).unwrap_or(nonterminal))
    }

    #[inline]
    pub fn is_helper(&self, nonterminal: NonterminalId) -> bool {
        self.shown_as.get(nonterminal).is_none()
    }

    pub fn body_nonterminals(&self, rule: RuleId) -> impl Iterator<Item = NonterminalId> + Clone {
        self.bodies.get(rule).filter_map(SymbolId::nonterminal)
    }

    /// For each nonterminal, those of `rules` that it heads, in their order.
    #[cfg_attr(on_demand, inline)]
    pub fn rules_by_head(&self, rules: &[RuleId]) -> Groups<RuleId> {
        Groups::by_key(self.nonterminals.len(), rules.iter().map(|&rule| (self.heads.get(rule), rule)))
    }

    /// The nonterminals from which these rules lead to a terminal.
    #[cfg_attr(on_demand, inline)]
    pub fn wordy(&self, rules: &[RuleId]) -> Bits {
        let mut users = Vec::new();
        let mut lexical = Vec::new();
        for &rule in rules {
            let head = self.heads.get(rule);
            for symbol in self.bodies.get(rule) {
                match symbol.kind() {
                    SymbolKind::Terminal(_) => lexical.push(head),
                    SymbolKind::Nonterminal(used) => users.push((used, head)),
                }
            }
        }
        let users = Groups::by_key(self.nonterminals.len(), users);
        reach(self.nonterminals.len(), lexical, |used| users.get(used).iter().copied())
    }

    pub fn has_terminal(&self, rule: RuleId) -> bool {
        self.bodies.get(rule).any(|symbol| symbol.nonterminal().is_none())
    }

    /// The grammar without its terminals. Nodes are numbered as nonterminals, and edges as rules.
    #[cfg_attr(on_demand, inline)]
    pub fn graph(&self) -> Hypergraph<RuleId> {
        let mut graph = Hypergraph::builder();
        for rule in self.rule_ids() {
            graph.add_edge(self.heads.get(rule).node(), rule, self.body_nonterminals(rule).map(NonterminalId::node));
        }
        graph.finish(self.nonterminals.len())
    }

    #[cfg_attr(on_demand, inline)]
    pub fn usage(&self) -> Usage {
        self.usage_from(&[self.start()])
    }

    /// The useful rules are those that are productive and reachable, where a weight of zero counts as absent.
    #[cfg_attr(on_demand, inline)]
    pub fn usage_from(&self, starts: &[NonterminalId]) -> Usage {
        let graph = self.graph();
        let live = graph.derivable(|rule| !self.weights.get(rule).is_zero()).edges;
        let reached =
            reach(graph.node_count(), starts.iter().map(|start| start.node()), |node| graph.below(node, &live));
        let is_useful = |rule: RuleId| live.contains(rule) && reached.contains(self.heads.get(rule));
        Usage {
            nullable: graph.derivable(|rule| is_useful(rule) && !self.has_terminal(rule)).nodes,
            rules: self.rule_ids().filter(|&rule| is_useful(rule)).collect(),
        }
    }
}

/// What takes part in the derivation of some sentence.
#[derive(Debug)]
pub struct Usage {
    pub rules: Vec<RuleId>,
    /// The nonterminals that derive ε with those rules.
    pub nullable: Bits,
}

impl Usage {
    pub fn is_nullable(&self, symbol: SymbolId) -> bool {
        symbol.nonterminal().is_some_and(|nonterminal| self.nullable.contains(nonterminal))
    }
}
