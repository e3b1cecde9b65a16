//! The deduction system of an LCFRS: CKY for tuples of spans, by semi-naive evaluation on an agenda.
//!
//! An *item* is a relation with a position for each border of its strings. Items leave the agenda in the order
//! in which they were found. Each is then entered in the indexes, and joined with those that are there, so each
//! use of a rule is found once: when the last of its items leaves. The time is about that of
//! listing those uses.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::joins::{IndexId, Join, Joins, Lookup, Relation};
use crate::error::{Error, Limit};
use crate::forest::{Fact, Label, Ledger, Stored};
use crate::grammar::{Grammar, NonterminalId};
use crate::intersect::Reading;
use crate::support::{Bits, Groups, Index, NodeId, index_type};

index_type! {
    struct ItemId;
    /// An item in one index.
    struct EntryId;
}

type Positions = SmallVec<[u32; 4]>;

struct Agenda<'a> {
    grammar: &'a Grammar,
    joins: &'a Joins,
    ledger: Ledger,
    /// Before each position and after it: the terminals, with one more for the edge of the input.
    beside: [Groups<usize>; 2],
    /// Whether positions grow along each path.
    is_ordered: bool,
    items: Vec<(Relation, Option<NodeId>)>,
    borders: Groups<u32>,
    nodes: FxHashMap<(NonterminalId, Positions), NodeId>,
    /// For each key, its last entry.
    indexed: FxHashMap<(IndexId, Positions), EntryId>,
    /// Each with the one before it that has the same key.
    entries: Vec<(ItemId, Option<EntryId>)>,
    steps: usize,
}

#[cfg_attr(on_demand, inline)]
pub(super) fn deduce(grammar: &Grammar, joins: &Joins, reading: &Reading) -> Result<Stored, Error> {
    let mut agenda = Agenda {
        grammar,
        joins,
        ledger: reading.ledger(grammar)?,
        beside: beside(grammar, reading),
        is_ordered: reading.is_ordered(),
        items: Vec::new(),
        borders: Groups::default(),
        nodes: FxHashMap::default(),
        indexed: FxHashMap::default(),
        entries: Vec::new(),
        steps: 0,
    };
    // The axioms: an empty string at each position, and each word.
    for end in 0..reading.positions() {
        agenda.push(None, None, &[end as u32]);
        for (terminal, origin, read) in reading.words_to(end) {
            agenda.push(Some(terminal.symbol()), read, &[origin as u32, end as u32]);
        }
    }
    let mut done = agenda.items.len();
    for item in ItemId::all(done) {
        agenda.enter(item);
    }
    for join in joins.joins.iter().filter(|join| join.rank == 0) {
        agenda.join(join, None)?;
    }
    let root = agenda.ledger.node(Fact::Other);
    while let Some(&(relation, node)) = agenda.items.get(done) {
        let item = ItemId::new(done);
        let symbol = relation.and_then(|it| it.nonterminal()).expect("words come first");
        agenda.enter(item);
        for &join in joins.triggered.get(symbol) {
            agenda.join(&joins.joins[join], Some(item))?;
        }
        if symbol == grammar.model().start()
            && let &[start, end] = agenda.borders.get(item)
            && let Some(ends) = reading.ends(start as usize, end as usize)
        {
            agenda.ledger.edge(root, Label::Nothing, node.into_iter().chain(ends))?;
        }
        done += 1;
    }
    Ok(agenda.ledger.finish(root))
}

#[cfg_attr(on_demand, inline)]
fn beside(grammar: &Grammar, reading: &Reading) -> [Groups<usize>; 2] {
    let edge = grammar.model().terminals.len();
    let mut before = Vec::new();
    let mut after = Vec::new();
    for at in 0..reading.positions() {
        if reading.is_start(at) {
            before.push((at, edge));
        }
        if reading.is_final(at) {
            after.push((at, edge));
        }
        for (terminal, origin, _) in reading.words_to(at) {
            before.push((at, terminal.index()));
            after.push((origin, terminal.index()));
        }
    }
    [before, after].map(|mut side| {
        side.sort_unstable();
        side.dedup();
        Groups::by_key(reading.positions(), side)
    })
}

impl Agenda<'_> {
    fn push(&mut self, relation: Relation, node: Option<NodeId>, borders: &[u32]) {
        self.items.push((relation, node));
        self.borders.push_group(borders.iter().copied());
    }

    /// Enters an item in each index of its relation.
    #[cfg_attr(on_demand, inline)]
    fn enter(&mut self, item: ItemId) {
        for (index, borders) in self.joins.indexes.get(&self.items[item.index()].0).into_iter().flatten() {
            let key = borders.iter().map(|&border| self.borders.get(item)[border]).collect();
            let before = self.indexed.insert((*index, key), EntryId::new(self.entries.len()));
            self.entries.push((item, before));
        }
    }

    /// Adds an edge for each use of a rule in which `new` is the last item to have left the agenda.
    #[cfg_attr(on_demand, inline)]
    fn join(&mut self, join: &Join, new: Option<ItemId>) -> Result<(), Error> {
        let head = self.grammar.model().heads.get(join.rule);
        let mut positions: SmallVec<[u32; 16]> = smallvec::smallvec![0; join.points];
        let mut chosen: SmallVec<[ItemId; 8]> = smallvec::smallvec![ItemId::default(); join.lookups.len()];
        // For each lookup in progress, the next entry to try.
        let mut cursors: SmallVec<[Option<EntryId>; 8]> = SmallVec::new();
        // The new item is the only candidate of the first lookup.
        let mut untried_new = new;
        cursors.push(if new.is_some() { None } else { self.find(&join.lookups[0], &positions) });
        while let Some(cursor) = cursors.last_mut() {
            let item = if let Some(new) = untried_new.take() {
                new
            } else if let Some(entry) = *cursor {
                let (item, previous) = self.entries[entry.index()];
                *cursor = previous;
                item
            } else {
                cursors.pop();
                continue;
            };
            self.steps += 1;
            self.grammar.limits().check(Limit::ChartSteps, self.steps)?;
            let lookup = &join.lookups[cursors.len() - 1];
            // A use that has the new item twice belongs to the join that begins with the first of them.
            let is_repeated = Some(item) == new && lookup.child < join.lookups[0].child;
            if is_repeated || !self.bind(head, join, lookup, item, &mut positions) {
                continue;
            }
            chosen[lookup.child] = item;
            match join.lookups.get(cursors.len()) {
                Some(next) => cursors.push(self.find(next, &positions)),
                None => self.conclude(head, join, &positions, &chosen)?,
            }
        }
        Ok(())
    }

    #[cfg_attr(on_demand, inline)]
    fn find(&self, lookup: &Lookup, positions: &[u32]) -> Option<EntryId> {
        self.indexed.get(&(lookup.index, lookup.key.iter().map(|&point| positions[point]).collect())).copied()
    }

    /// Puts an item at its points, and returns whether it fits there.
    #[cfg_attr(on_demand, inline)]
    fn bind(&self, head: NonterminalId, join: &Join, lookup: &Lookup, item: ItemId, positions: &mut [u32]) -> bool {
        let mut placed = lookup.points.iter().zip(self.borders.get(item));
        for (&point, &at) in placed.clone() {
            positions[point] = at;
        }
        // Two borders at one point must have one position.
        if lookup.has_joint && placed.any(|(&point, &at)| positions[point] != at) {
            return false;
        }
        let fits = |&border: &usize| {
            let allowed: &Bits = self.joins.context.beside(head, border);
            self.beside[border % 2].get(positions[join.head[border]] as usize).iter().any(|&it| allowed.contains(it))
        };
        lookup.placed.iter().all(fits)
    }

    /// Adds the edge of a complete use of a rule, and its head's item if that is new.
    #[cfg_attr(on_demand, inline)]
    fn conclude(
        &mut self,
        head: NonterminalId,
        join: &Join,
        positions: &[u32],
        chosen: &[ItemId],
    ) -> Result<(), Error> {
        let borders: Positions = join.head.iter().map(|&point| positions[point]).collect();
        if self.is_ordered && !self.can_lie_on_one_path(&borders) {
            return Ok(());
        }
        let node = self.nodes.get(&(head, borders.clone())).copied().unwrap_or_else(|| {
            let node = self.ledger.node(Fact::Symbol(head, None));
            self.push(Some(head.symbol()), Some(node), &borders);
            self.nodes.insert((head, borders), node);
            node
        });
        self.grammar.limits().check(Limit::ChartItems, self.borders.items().len() + self.entries.len())?;
        self.ledger.edge(node, Label::Rule(join.rule), chosen.iter().filter_map(|item| self.items[item.index()].1))
    }

    /// Whether the strings are disjoint, where positions grow along each path.
    #[cfg_attr(on_demand, inline)]
    fn can_lie_on_one_path(&self, borders: &[u32]) -> bool {
        if self.joins.is_monotone {
            return borders.is_sorted();
        }
        let mut strings: SmallVec<[[u32; 2]; 4]> = borders.as_chunks().0.into();
        strings.sort_unstable();
        strings.as_flattened().is_sorted()
    }
}
