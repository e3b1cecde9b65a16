//! An Earley or CKY chart as a hypergraph. Its edges would take cubic memory, so they are found again on demand.

use std::cmp::Reverse;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Items, PackedForest};
use crate::error::{Error, Limit, Limits};
use crate::forest::{Edge, Implicit, Label};
use crate::grammar::{NonterminalId, RuleId, Shape, Slot, Slots, Via};
use crate::intersect::earley::leo::{LeoItem, Target};
use crate::intersect::earley::{Cell, Chart, Item, Splits};
use crate::intersect::input::Position;
use crate::support::NodeId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Vertex {
    Root,
    Item(Item),
    /// A slot that derives ε, wherever that is.
    Empty(Slot),
    /// A node of the automaton's paths.
    Path(NodeId),
}

/// One way to derive an item. The lesser wins a tie.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Way {
    /// A rule, with its body.
    Rule(RuleId, Slot),
    EmptyRight,
    Split(Reverse<Position>),
    EmptyLeft,
}

#[derive(Debug)]
pub(crate) struct Edges {
    pub forest: Arc<PackedForest>,
    /// The ways that Leo's items skipped, for the items below the tops that were asked about so far.
    skipped: FxHashMap<Item, SmallVec<[Way; 1]>>,
    ways: Vec<Way>,
}

impl Edges {
    #[cfg_attr(on_demand, inline)]
    pub fn new(forest: &Arc<PackedForest>) -> Self {
        Self { forest: forest.clone(), skipped: FxHashMap::default(), ways: Vec::new() }
    }

    /// Whether a chart lacks some of the item's derivations.
    pub fn is_skipped(&self, item: Item) -> bool {
        self.skipped.contains_key(&item)
    }

    /// The rules of a sentence's derivation, each before its children, if it has just one. That needs no values and
    /// no edges, so it is several times as fast as ranking.
    #[cfg_attr(on_demand, inline)]
    pub fn sole_derivation(&mut self) -> Result<Option<Vec<RuleId>>, Error> {
        let forest = self.forest.clone();
        let slots = forest.grammar.slots();
        let limits = forest.grammar.limits();
        let [root] = forest.roots[..] else { return Ok(None) };
        debug_assert!(forest.lattice.automaton().is_none());
        let mut rules = Vec::new();
        // An item without words stands for its slot's derivations of ε.
        let mut pending = vec![Item { origin: root.start, slot: forest.grammar.start_slot(), end: root.end }];
        while let Some(mut item) = pending.pop() {
            // Down the left edge. A cycle has a second way out of it, so this ends.
            loop {
                let is_empty = item.origin == item.end;
                match slots.shapes.get(item.slot) {
                    Shape::Terminal(_) => break,
                    Shape::Nonterminal(head) if is_empty => {
                        let mut empty_rules = slots.empty_rules(head);
                        let (Some((rule, body)), None) = (empty_rules.next(), empty_rules.next()) else {
                            return Ok(None);
                        };
                        rules.push(rule);
                        limits.check(Limit::TreeSize, rules.len())?;
                        let Some(body) = body else { break };
                        item.slot = body;
                    }
                    Shape::Nonterminal(_) => {
                        let [Way::Rule(rule, body)] = *self.ways(item) else { return Ok(None) };
                        rules.push(rule);
                        limits.check(Limit::TreeSize, rules.len())?;
                        item.slot = body;
                    }
                    Shape::Pair(left, right) => {
                        let middle = match *if is_empty { &[Way::EmptyLeft][..] } else { self.ways(item) } {
                            [Way::EmptyLeft] => item.origin,
                            [Way::EmptyRight] => item.end,
                            [Way::Split(Reverse(middle))] => middle,
                            _ => return Ok(None),
                        };
                        pending.push(Item { origin: middle, slot: right, ..item });
                        item = Item { slot: left, end: middle, ..item };
                    }
                }
            }
        }
        Ok(Some(rules))
    }

    /// Those of a nonterminal or a pair, in the order in which they win ties.
    #[inline]
    fn ways(&mut self, item: Item) -> &[Way] {
        self.ways.clear();
        if let Some(skipped) = self.skipped.get(&item) {
            self.ways.extend(skipped);
        }
        match self.forest.grammar.slots().shapes.get(item.slot) {
            Shape::Terminal(_) => {}
            Shape::Nonterminal(head) => self.find_rules(item, head),
            Shape::Pair(left, right) => self.find_halves(item, left, right),
        }
        if self.ways.len() > 1 {
            self.ways.sort_unstable();
            self.ways.dedup();
        }
        &self.ways
    }

    #[cfg_attr(on_demand, inline)]
    fn item_edges(&mut self, item: Item, edges: &mut Vec<Edge<Vertex>>) {
        let (left, right) = match self.forest.grammar.slots().shapes.get(item.slot) {
            Shape::Terminal(terminal) => {
                let paths = self.forest.lattice.paths(item.origin, terminal, item.end);
                return edges.push(Edge::new(Label::Nothing, paths.map(Vertex::Path)));
            }
            Shape::Nonterminal(_) => (item.slot, item.slot),
            Shape::Pair(left, right) => (left, right),
        };
        let part = |slot| Vertex::Item(Item { slot, ..item });
        edges.extend(self.ways(item).iter().map(|&way| match way {
            Way::Rule(rule, body) => Edge::new(Label::Rule(rule), [part(body)]),
            Way::EmptyRight => Edge::new(Label::Nothing, [part(left), Vertex::Empty(right)]),
            Way::Split(Reverse(at)) => {
                let halves = [Item { slot: left, end: at, ..item }, Item { origin: at, slot: right, ..item }];
                Edge::new(Label::Nothing, halves.map(Vertex::Item))
            }
            Way::EmptyLeft => Edge::new(Label::Nothing, [Vertex::Empty(left), part(right)]),
        }));
    }

    #[cfg_attr(on_demand, inline)]
    fn find_rules(&mut self, item: Item, head: NonterminalId) {
        let slots = self.forest.grammar.slots();
        let rules = slots.rules.get(head).filter_map(|(rule, body)| Some((rule, body?)));
        let chart = match &self.forest.items {
            Items::Earley(chart) => chart,
            Items::Cky(chart) => {
                let found = rules.filter(|&(_, slot)| chart.best(slots, Item { slot, ..item }).is_some());
                return self.ways.extend(found.map(|(rule, body)| Way::Rule(rule, body)));
            }
        };
        let Some(cell) = chart.cell(item.origin, item.end) else { return };
        // A head can have a whole lexicon for its rules, and a cell can hold the whole grammar.
        if slots.rules.range(head).len() <= chart.items(cell).len() {
            let found = rules.filter(|&(_, body)| chart.find(cell, body).is_some());
            return self.ways.extend(found.map(|(rule, body)| Way::Rule(rule, body)));
        }
        for &(body, _) in chart.items(cell) {
            for (step, to) in slots.steps.range(body).zip(slots.steps.get(body)) {
                if to == item.slot
                    && let Via::Rule(rule) = slots.step_vias.get(step)
                {
                    self.ways.push(Way::Rule(rule, body));
                }
            }
        }
    }

    #[cfg_attr(on_demand, inline)]
    fn find_halves(&mut self, item: Item, left: Slot, right: Slot) {
        let slots = self.forest.grammar.slots();
        let chart = match &self.forest.items {
            Items::Earley(chart) => chart,
            Items::Cky(chart) => {
                return self.ways.extend(chart.splits(slots, item, left, right).map(|(at, _)| Way::Split(Reverse(at))));
            }
        };
        let Some(cell) = chart.cell(item.origin, item.end) else { return };
        for (way, empty, other) in [(Way::EmptyRight, right, left), (Way::EmptyLeft, left, right)] {
            if slots.is_nullable(empty) && chart.find(cell, other).is_some() {
                self.ways.push(way);
            }
        }
        let splits = chart.find(cell, item.slot).copied().unwrap_or(Splits::NONE);
        // Mostly the parser has seen just one split, and has noted it. Else every cell of the column is tried.
        if splits != Splits::UNKNOWN {
            return self.ways.extend(splits.only().map(|at| Way::Split(Reverse(at))));
        }
        let top = Target { origin: item.origin, pair: item.slot };
        let is_ordered = !self.forest.lattice.has_word_cycle();
        let is_inside = |cell: &&Cell| !is_ordered || cell.origin > item.origin;
        for cell in chart.column(item.end).iter().take_while(is_inside) {
            if chart.find(cell, right).is_some() && chart.get(Item { slot: left, end: cell.origin, ..item }).is_some() {
                self.ways.push(Way::Split(Reverse(cell.origin)));
            }
            for leo_item in chart.leo_items.get(cell.origin) {
                if leo_item.top == top && chart.find(cell, leo_item.symbol).is_some() {
                    self.ways.push(restore(slots, chart, &mut self.skipped, cell.origin, leo_item, item.end));
                }
            }
        }
    }
}

/// Records the ways that a Leo item skipped, and those above it, and returns the way of their top.
#[cfg_attr(on_demand, inline)]
fn restore<'a>(
    slots: &Slots,
    chart: &'a Chart<Splits>,
    skipped: &mut FxHashMap<Item, SmallVec<[Way; 1]>>,
    mut at: Position,
    mut leo_item: &'a LeoItem,
    end: Position,
) -> Way {
    let mut record = |item: Item, way: Way| {
        let ways = skipped.entry(item).or_default();
        if !ways.contains(&way) {
            ways.push(way);
        }
    };
    loop {
        let Target { origin, pair: mut slot } = leo_item.skipped;
        record(Item { origin, slot, end }, Way::Split(Reverse(at)));
        for step in leo_item.trail.iter().map(|&step| step as usize) {
            let to = slots.steps.items().get(step);
            let way = match (slots.step_vias.get(step), slots.shapes.get(to)) {
                (Via::Rule(rule), _) => Way::Rule(rule, slot),
                (Via::Empty(_), Shape::Pair(left, _)) if left == slot => Way::EmptyRight,
                (Via::Empty(_), _) => Way::EmptyLeft,
            };
            record(Item { origin, slot: to, end }, way);
            slot = to;
        }
        match chart.leo_items.get(origin).iter().find(|above| above.symbol == slot) {
            Some(above) => {
                at = origin;
                leo_item = above;
            }
            None => return Way::Split(Reverse(origin)),
        }
    }
}

impl Implicit for Edges {
    type Node = Vertex;

    fn root(&self) -> Vertex {
        Vertex::Root
    }

    #[cfg_attr(on_demand, inline)]
    fn edges(&mut self, vertex: Vertex, edges: &mut Vec<Edge<Vertex>>) {
        let PackedForest { grammar, lattice, roots, .. } = &*self.forest;
        match vertex {
            Vertex::Root => {
                edges.extend(
                    roots.iter().map(|root| lattice.root_edge(root.start, root.vertex, root.end, Vertex::Path)),
                );
            }
            Vertex::Item(item) => self.item_edges(item, edges),
            Vertex::Empty(slot) => match grammar.slots().shapes.get(slot) {
                Shape::Nonterminal(head) => {
                    for (rule, body) in grammar.slots().empty_rules(head) {
                        edges.push(Edge::new(Label::Rule(rule), body.map(Vertex::Empty)));
                    }
                }
                Shape::Pair(left, right) => edges.push(Edge::new(Label::Nothing, [left, right].map(Vertex::Empty))),
                Shape::Terminal(_) => {}
            },
            Vertex::Path(node) => lattice.path_edges(node, Vertex::Path, edges),
        }
    }

    #[cfg_attr(on_demand, inline)]
    fn name(&self, vertex: Vertex) -> Option<String> {
        let PackedForest { grammar, lattice, .. } = &*self.forest;
        let nonterminal = |slot| match grammar.slots().shapes.get(slot) {
            Shape::Nonterminal(nonterminal) => Some(nonterminal),
            _ => None,
        };
        match vertex {
            Vertex::Root => None,
            Vertex::Item(item) => Some(lattice.item_name(grammar, nonterminal(item.slot)?, item.origin, item.end)),
            Vertex::Empty(slot) => Some(grammar.model().name(nonterminal(slot)?).to_owned()),
            Vertex::Path(node) => lattice.path_name(node),
        }
    }

    fn limits(&self) -> &Limits {
        self.forest.grammar.limits()
    }
}
