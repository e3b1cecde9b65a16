//! The LR(0) items along a viable prefix, and the smallest way to finish a sentence from each.
//!
//! These are the item sets that an LR parser has on its stack after the prefix. They take one closure for
//! each symbol of it.

use rustc_hash::FxHashMap;

use super::useful::{RULE_SIZE, UsefulRules};
use crate::grammar::{NonterminalId, ProductionId, SymbolId};
use crate::support::{Hypergraph, Index, Lightest, NodeId};

/// A longer prefix would give an example that helps no reader.
const LONGEST_PREFIX: usize = 200;

#[derive(Clone, Copy, Debug)]
pub(super) struct DottedRule {
    /// `None` for the rule that is added above the start symbol.
    pub rule: Option<ProductionId>,
    pub dot: usize,
}

impl DottedRule {
    pub fn advanced(self) -> Self {
        Self { dot: self.dot + 1, ..self }
    }
}

/// A nonterminal that can begin after `position` symbols of the prefix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Prediction {
    pub position: usize,
    pub head: NonterminalId,
}

pub(super) struct Prefix<'a> {
    rules: &'a UsefulRules<'a>,
    start: NonterminalId,
    nodes: FxHashMap<Prediction, NodeId>,
    /// For each node, the items that have its nonterminal after their dot.
    waiting: Vec<Vec<DottedRule>>,
    /// For each node, its outside cost: the size of the least that must follow it to the end of a sentence.
    outside: Vec<Option<Lightest>>,
}

impl<'a> Prefix<'a> {
    /// `None` if it is too long.
    #[cfg_attr(on_demand, inline)]
    pub fn new(rules: &'a UsefulRules<'a>, start: NonterminalId, symbols: &[SymbolId]) -> Option<Self> {
        if symbols.len() > LONGEST_PREFIX {
            return None;
        }
        let mut prefix = Self { rules, start, nodes: FxHashMap::default(), waiting: Vec::new(), outside: Vec::new() };
        // An edge leads to a prediction from that of an item which waits for it.
        let mut graph = Hypergraph::builder();
        let mut items = vec![DottedRule { rule: None, dot: 0 }];
        for position in 0..=symbols.len() {
            let mut next_kernel = Vec::new();
            while let Some(item) = items.pop() {
                let Some(&next) = prefix.body(item).get(item.dot) else { continue };
                if symbols.get(position) == Some(&next) {
                    next_kernel.push(item.advanced());
                }
                let Some(head) = next.nonterminal() else { continue };
                let node = *prefix.nodes.entry(Prediction { position, head }).or_insert_with(|| {
                    items.extend(rules.of(head).iter().map(|&rule| DottedRule { rule: Some(rule), dot: 0 }));
                    prefix.waiting.push(Vec::new());
                    NodeId::new(prefix.waiting.len() - 1)
                });
                prefix.waiting[node.index()].push(item);
                let parent = prefix.prediction_of(item, position).map(|parent| prefix.nodes[&parent]);
                graph.add_edge(node, prefix.size_of_rest(item), parent);
            }
            items = next_kernel;
        }
        prefix.outside = graph.finish(prefix.waiting.len()).lightest(Some);
        Some(prefix)
    }

    #[cfg_attr(on_demand, inline)]
    pub fn body(&self, item: DottedRule) -> Vec<SymbolId> {
        match item.rule {
            Some(rule) => self.rules.body(rule).collect(),
            None => vec![self.start.symbol()],
        }
    }

    /// The prediction that an item came from, if its dot stands after `position` symbols.
    pub fn prediction_of(&self, item: DottedRule, position: usize) -> Option<Prediction> {
        Some(Prediction { position: position - item.dot, head: self.rules.head(item.rule?) })
    }

    /// The items that wait for a prediction, each with how much it adds to the smallest way to finish.
    #[cfg_attr(on_demand, inline)]
    pub fn parents(&self, child: Prediction) -> impl Iterator<Item = (DottedRule, u64)> {
        self.waiting[self.nodes[&child].index()].iter().map(move |&item| {
            let above = self.prediction_of(item, child.position).map_or(0, |parent| self.outside(parent));
            (item, self.size_of_rest(item).saturating_add(above) - self.outside(child))
        })
    }

    #[cfg_attr(on_demand, inline)]
    fn outside(&self, prediction: Prediction) -> u64 {
        self.outside[self.nodes[&prediction].index()].expect("each prediction stems from the start symbol").cost
    }

    /// The least size of a waiting item's rule, and of what follows the symbol that it waits for.
    #[cfg_attr(on_demand, inline)]
    fn size_of_rest(&self, item: DottedRule) -> u64 {
        self.rules.size(self.body(item).split_off(item.dot + 1)).saturating_add(RULE_SIZE)
    }
}
