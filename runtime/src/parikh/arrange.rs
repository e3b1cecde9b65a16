//! A sentence for a bag of words, by bottom-up chart parsing with parts of the bag in place of spans (as in
//! chart generation). Weights play no part. A category has at most 2ⁿ items for n words.

use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::packed::{Bag, BagPacking};
use crate::error::{Error, Limit, Limits};
use crate::grammar::{Grammar, Model, SymbolId, SymbolKind, TerminalId};
use crate::support::{Groups, Index, index_type};

index_type! {
    /// A kind of word in the bag, a nonterminal, or the first few symbols of some bodies.
    struct Category;
    struct ItemId;
}

/// What an item takes, in entries of the limit `chart-items`, if its bag is small.
const ITEM_COST: usize = 3;

impl Grammar {
    /// Puts these words into an order that is a sentence; `None` if there is none. Each word is used
    /// exactly as often as it is given.
    ///
    /// The problem is NP-complete. For each symbol, this finds the parts of the bag that it derives.
    /// Those are polynomially many for a fixed vocabulary, and at most 2ⁿ for n words.
    ///
    /// ```
    /// # use semigram_runtime as semigram;
    /// use semigram::Grammar;
    ///
    /// let grammar: Grammar = "S -> 'a' S 'b' |".parse()?;
    /// assert_eq!(grammar.arrange(["b", "a", "b", "a"])?, Some(vec!["a", "a", "b", "b"]));
    /// assert_eq!(grammar.arrange(["b", "a", "b"])?, None);
    /// # Ok::<(), semigram::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Limit`](crate::ErrorKind::Limit) if the chart is too large, or takes too many steps.
    pub fn arrange<W: AsRef<str>>(&self, words: impl IntoIterator<Item = W>) -> Result<Option<Vec<W>>, Error> {
        // Words of one terminal are of one kind, and lie on one pile.
        let mut kinds = FxHashMap::default();
        let mut piles = Vec::<Vec<W>>::new();
        for word in words {
            self.model().require_fixed_terminals(&mut [word.as_ref()].into_iter(), "a bag of words")?;
            let Some(terminal) = self.model().terminal_of(word.as_ref()) else { return Ok(None) };
            let kind = *kinds.entry(terminal).or_insert(piles.len());
            if kind == piles.len() {
                piles.push(Vec::new());
            }
            piles[kind].push(word);
        }
        let rules = BinaryRules::new(self.model(), &kinds);
        let packing = BagPacking::new(piles.iter().map(Vec::len));
        let chart = BagChart {
            packing: &packing,
            limits: self.limits(),
            items: Vec::new(),
            known: FxHashSet::default(),
            agenda: BinaryHeap::new(),
        };
        let Some(order) = chart.search(&rules, piles.len())? else { return Ok(None) };
        let mut piles: Vec<_> = piles.into_iter().map(Vec::into_iter).collect();
        let mut sentence = Vec::with_capacity(order.len());
        for kind in order {
            sentence.push(piles[kind.index()].next().expect("the sentence has the words of the bag"));
        }
        Ok(Some(sentence))
    }
}

/// The rules that need no word from outside the bag, binarised to the left.
struct BinaryRules {
    start: Category,
    /// The heads of the empty bodies.
    empty: Vec<Category>,
    /// For each category, the heads whose body it is.
    heads: Groups<Category>,
    /// For each category, the pairs that it is one half of.
    joins: Groups<Join>,
}

#[derive(Clone, Copy)]
struct Join {
    partner: Category,
    pair: Category,
    partner_is_second: bool,
}

impl BinaryRules {
    #[cfg_attr(on_demand, inline)]
    fn new(model: &Model, kinds: &FxHashMap<TerminalId, usize>) -> Self {
        let category = |symbol: SymbolId| match symbol.kind() {
            SymbolKind::Terminal(terminal) => Category::new(kinds[&terminal]),
            SymbolKind::Nonterminal(nonterminal) => Category::new(kinds.len() + nonterminal.index()),
        };
        let has_words = |rule| model.bodies.get(rule).filter_map(SymbolId::terminal).all(|it| kinds.contains_key(&it));
        let live = model.graph().derivable(has_words).edges;
        let symbols = kinds.len() + model.nonterminals.len();
        let mut pairs = FxHashMap::default();
        let mut empty = Vec::new();
        let mut heads = Vec::new();
        let mut joins = Vec::new();
        for rule in model.usage().rules.into_iter().filter(|&rule| live.contains(rule)) {
            let mut body = None;
            for second in model.bodies.get(rule).map(category) {
                let Some(first) = body else {
                    body = Some(second);
                    continue;
                };
                let unused = Category::new(symbols + pairs.len());
                let pair = *pairs.entry((first, second)).or_insert(unused);
                if pair == unused {
                    joins.push((first, Join { partner: second, pair, partner_is_second: true }));
                    joins.push((second, Join { partner: first, pair, partner_is_second: false }));
                }
                body = Some(pair);
            }
            let head = category(model.heads.get(rule).symbol());
            match body {
                Some(body) => heads.push((body, head)),
                None => empty.push(head),
            }
        }
        let start = category(model.start().symbol());
        let count = symbols + pairs.len();
        Self { start, empty, heads: Groups::by_key(count, heads), joins: Groups::by_key(count, joins) }
    }
}

/// A category with a part of the bag that it derives.
#[derive(Clone)]
struct BagItem {
    category: Category,
    bag: Bag,
    words: usize,
    /// What it was first made of, from the left.
    children: [Option<ItemId>; 2],
}

struct BagChart<'a> {
    packing: &'a BagPacking,
    limits: &'a Limits,
    items: Vec<BagItem>,
    known: FxHashSet<(Category, Bag)>,
    /// The item with the most words comes first, which tends to reach the whole bag early.
    agenda: BinaryHeap<(usize, ItemId)>,
}

impl BagChart<'_> {
    /// The kinds of the words of a sentence that uses up the bag.
    #[cfg_attr(on_demand, inline)]
    fn search(mut self, rules: &BinaryRules, kinds: usize) -> Result<Option<Vec<Category>>, Error> {
        for kind in Category::all(kinds) {
            self.add(BagItem {
                category: kind,
                bag: self.packing.single(kind.index()),
                words: 1,
                children: [None; 2],
            })?;
        }
        for &category in &rules.empty {
            self.add(BagItem { category, bag: self.packing.empty(), words: 0, children: [None; 2] })?;
        }
        // For each category, its items that have left the agenda.
        let mut done = vec![Vec::<(Bag, ItemId)>::new(); rules.heads.len()];
        let mut steps = 0_usize;
        while let Some((_, id)) = self.agenda.pop() {
            let item = self.items[id.index()].clone();
            if item.category == rules.start && item.bag == self.packing.whole {
                return Ok(Some(self.spell(id)));
            }
            done[item.category.index()].push((item.bag.clone(), id));
            for &category in rules.heads.get(item.category) {
                self.add(BagItem { category, children: [Some(id), None], ..item.clone() })?;
            }
            for &Join { partner, pair, partner_is_second } in rules.joins.get(item.category) {
                steps = steps.saturating_add((1 + done[partner.index()].len()) * (ITEM_COST + self.packing.width()));
                self.limits.check(Limit::ChartSteps, steps)?;
                for &(ref bag, other) in &done[partner.index()] {
                    let Some(bag) = self.packing.sum(&item.bag, bag) else { continue };
                    let children = if partner_is_second { [id, other] } else { [other, id] }.map(Some);
                    self.add(BagItem {
                        category: pair,
                        bag,
                        words: item.words + self.items[other.index()].words,
                        children,
                    })?;
                }
            }
        }
        Ok(None)
    }

    #[cfg_attr(on_demand, inline)]
    fn add(&mut self, item: BagItem) -> Result<(), Error> {
        if self.known.insert((item.category, item.bag.clone())) {
            self.agenda.push((item.words, ItemId::new(self.items.len())));
            self.items.push(item);
            self.limits.check(Limit::ChartItems, self.items.len().saturating_mul(ITEM_COST + self.packing.width()))?;
        }
        Ok(())
    }

    /// It never enters an item without words, whose tree can be exponentially large.
    #[cfg_attr(on_demand, inline)]
    fn spell(&self, root: ItemId) -> Vec<Category> {
        let mut kinds = Vec::new();
        let mut pending = vec![root];
        while let Some(id) = pending.pop() {
            match self.items[id.index()] {
                BagItem { words: 0, .. } => {}
                BagItem { category, children: [None, None], .. } => kinds.push(category),
                BagItem { children, .. } => pending.extend(children.into_iter().rev().flatten()),
            }
        }
        kinds
    }
}
