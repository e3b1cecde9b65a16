//! A shortest prefix after which a conflict is real.
//!
//! The shortest way into its state will not do: the contested token may follow the reduction only on other ways, which
//! LALR(1) has merged. So the search runs over the GOTOs, by Dijkstra's algorithm: first down from the start symbol to a
//! production that has the token after a nonterminal, and then down through the last symbols of productions, which pass
//! that lookahead on. Each token that is asked for takes one pass over the uses of the GOTOs.
//!
//! A [`Use`] is an item `A -> α • B β` that links two GOTOs: the `outer` one on `A`, and after `α` the `inner` one on `B`.
//! A token can follow `B` if `β` begins with it, or if it can follow `A` and `β` can be empty before it.

use rustc_hash::FxHashMap;

use crate::grammar::SymbolId;
use crate::lex::Kind;
use crate::lr::{Analysis, GotoId, Item, StateId, Use};
use crate::support::{Hypergraph, Index, NodeId};

/// What a parser has read.
pub(super) struct Context {
    /// The number of its start symbol.
    pub entry: usize,
    pub symbols: Vec<SymbolId>,
}

/// The last step of a shortest way to a GOTO.
#[derive(Clone, Copy)]
enum Arrival {
    Start {
        entry: usize,
    },
    /// From a GOTO of the same search.
    Within(Use),
    /// From a GOTO that anything may follow, by a production that has the token itself.
    Entering(Use),
}

/// For each GOTO that is reached: the length of its prefix, and how it is reached.
type Ways = Vec<Option<(u64, Arrival)>>;

pub(super) struct Contexts<'a> {
    analysis: &'a Analysis,
    anywhere: Ways,
    /// The ways after which a token can follow.
    before: FxHashMap<Kind, Ways>,
}

impl<'a> Contexts<'a> {
    #[cfg_attr(on_demand, inline)]
    pub fn new(analysis: &'a Analysis) -> Self {
        let mut contexts = Self { analysis, anywhere: Vec::new(), before: FxHashMap::default() };
        contexts.anywhere = contexts.search(None);
        contexts
    }

    /// A prefix that leads to `state`, after which `token` can follow the reduction of `item`.
    #[cfg_attr(on_demand, inline)]
    pub fn find(&mut self, state: StateId, item: Item, token: Kind) -> Option<Context> {
        let Analysis { items, lookaheads, .. } = self.analysis;
        if items.get(item).production.is_none() {
            let entry = items.starts.iter().position(|start| start.advanced() == item)?;
            return Some(Context { entry, symbols: items.before_dot(item).collect() });
        }
        if !self.before.contains_key(&token) {
            self.before.insert(token, self.search(Some(token)));
        }
        let mut ways = &self.before[&token];
        let lookbacks = lookaheads.lookbacks.get(state).iter().filter(|lookback| lookback.item == item);
        let (_, mut goto) = lookbacks.filter_map(|it| Some((ways[it.goto.index()]?.0, it.goto))).min()?;
        let mut open_items = vec![item];
        let entry = loop {
            let used = match ways[goto.index()]?.1 {
                Arrival::Start { entry } => break entry,
                Arrival::Within(used) => used,
                Arrival::Entering(used) => {
                    ways = &self.anywhere;
                    used
                }
            };
            open_items.push(used.item);
            goto = used.outer;
        };
        Some(Context { entry, symbols: open_items.into_iter().rev().flat_map(|item| items.before_dot(item)).collect() })
    }

    #[cfg_attr(on_demand, inline)]
    fn search(&self, token: Option<Kind>) -> Ways {
        let Analysis { items, lookaheads, .. } = self.analysis;
        let node = |goto: GotoId| NodeId::new(goto.index());
        let mut graph = Hypergraph::builder();
        for (entry, start) in lookaheads.starts.iter().enumerate() {
            if let Some(start) = start.filter(|_| token.is_none_or(|token| token == Kind::END)) {
                graph.add_edge(node(start), (0, Arrival::Start { entry }), []);
            }
        }
        for &used in lookaheads.uses.items() {
            let length = items.get(used.item).dot as u64;
            let rest = items.after_next(used.item);
            if token.is_none_or(|token| rest.empty_before.contains(token)) {
                graph.add_edge(node(used.inner), (length, Arrival::Within(used)), [node(used.outer)]);
            }
            if token.is_some_and(|token| rest.tokens.contains(token))
                && let Some((outer_length, _)) = self.anywhere[used.outer.index()]
            {
                graph.add_edge(node(used.inner), (outer_length + length, Arrival::Entering(used)), []);
            }
        }
        let graph = graph.finish(lookaheads.goto_count());
        let lightest = graph.lightest(|(length, _)| Some(length));
        lightest.into_iter().map(|way| way.map(|way| (way.cost, graph.label(way.edge).1))).collect()
    }
}
