//! LR(0) items: productions with a dot in their body.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::grammar::{First, FirstSets, NonterminalId, PlainGrammar, ProductionId, SymbolId};
use crate::support::{Groups, Index, index_type};

index_type! {
    /// The next number is the same production with the dot one symbol on. Earlier productions have lower numbers.
    pub(crate) struct Item;
}

impl Item {
    pub fn advanced(self) -> Self {
        Self::new(self.index() + 1)
    }

    pub fn before_last_symbol(self) -> Self {
        Self::new(self.index() - 1)
    }
}

/// What an item stands for: `A -> α • X β`.
#[derive(Clone, Debug)]
pub(crate) struct DottedRule {
    /// `None` in the rule that is added above a start symbol, whose reduction accepts the input.
    pub production: Option<ProductionId>,
    /// `A`, with the same exception.
    pub head: Option<NonterminalId>,
    /// The length of `α`.
    pub dot: usize,
    /// `X`; `None` in a complete item.
    pub next: Option<SymbolId>,
    /// FIRST(`β`), if `X` is a nonterminal. Equal sets are shared, since a lexicon makes them large.
    pub after_next: Option<Rc<First>>,
}

#[derive(Debug)]
pub(crate) struct Items {
    rules: Vec<DottedRule>,
    /// For each nonterminal, the first item of each of its productions.
    pub initial: Groups<Item>,
    /// For each start symbol, the item before it.
    pub starts: Vec<Item>,
    pub first_sets: FirstSets,
    /// The bound of a set of lookaheads.
    pub kinds: usize,
}

impl Items {
    #[cfg_attr(on_demand, inline)]
    pub fn new(grammar: &PlainGrammar) -> Self {
        let first_sets = FirstSets::new(grammar);
        let mut rules = Vec::new();
        let mut shared: FxHashSet<Rc<First>> = FxHashSet::default();
        let mut add = |production: Option<ProductionId>, body: &[SymbolId]| {
            let first_item = Item::new(rules.len());
            let head = production.map(|id| grammar.production(id).head);
            let forbidden = production.and_then(|id| grammar.production(id).forbidden.as_ref());
            for dot in 0..=body.len() {
                let next = body.get(dot).copied();
                let after_next = next.and_then(SymbolId::nonterminal).map(|_| {
                    let first = first_sets.of_ending(&body[dot + 1..], forbidden);
                    let first = shared.get(&first).cloned().unwrap_or_else(|| Rc::new(first));
                    shared.insert(Rc::clone(&first));
                    first
                });
                rules.push(DottedRule { production, head, dot, next, after_next });
            }
            first_item
        };
        let starts = grammar.starts.iter().map(|start| add(None, &[start.symbol()])).collect();
        let first_item = |id: ProductionId| (grammar.production(id).head, add(Some(id), &grammar.production(id).body));
        let initial = Groups::by_key(grammar.nonterminal_count(), grammar.production_ids().map(first_item));
        Self { rules, initial, starts, first_sets, kinds: grammar.kinds }
    }

    pub fn len(&self) -> usize {
        self.rules.len()
    }

    #[inline]
    pub fn get(&self, item: Item) -> &DottedRule {
        &self.rules[item.index()]
    }

    /// FIRST of what follows the nonterminal after the dot.
    pub fn after_next(&self, item: Item) -> &First {
        self.get(item).after_next.as_ref().expect("the dot stands before a nonterminal")
    }

    /// The symbols before the dot.
    pub fn before_dot(&self, item: Item) -> impl Iterator<Item = SymbolId> {
        self.rules[item.index() - self.get(item).dot..item.index()].iter().filter_map(|rule| rule.next)
    }
}
