//! Items: rules with a dot in their body.

use crate::grammar::{Model, NonterminalId, RuleId, SymbolId, SymbolKind};
use crate::lex::Kind;
use crate::support::{Bits, Groups, Index, index_type};

index_type! {
    /// The next number is the same rule with the dot one symbol on.
    pub struct Item;
}

impl Item {
    pub fn advanced(self) -> Self {
        Self::new(self.index() + 1)
    }
}

/// What an item stands for.
#[derive(Clone, Debug)]
pub struct Place {
    /// `None` in the rule that is added above a start symbol.
    pub rule: Option<RuleId>,
    pub dot: usize,
    /// The symbol after the dot.
    pub next: Option<SymbolId>,
    /// What the rest of the body after that symbol can begin with.
    pub(super) after: Beginning,
}

/// The kinds of tokens that some symbols can begin with, and whether they can be empty.
#[derive(Clone, Debug)]
pub(super) struct Beginning {
    pub kinds: Bits,
    pub is_nullable: bool,
}

#[derive(Debug)]
pub struct Items {
    places: Vec<Place>,
    /// For each nonterminal, the first item of each of its useful rules.
    pub(super) initial: Groups<Item>,
    /// For each nonterminal, those that its rules begin with, and what can follow them there.
    pub(super) corners: Vec<Vec<(NonterminalId, Beginning)>>,
    /// For each start symbol, the item before it.
    pub(super) starts: Vec<Item>,
    /// The bound of a set of lookaheads: 0 if none are kept.
    pub(super) kinds: usize,
}

/// Adds to a set, and returns whether it grew.
pub(super) fn grow(set: &mut Bits, more: &Bits) -> bool {
    let grows = !includes(set, more);
    if grows {
        set.union(more);
    }
    grows
}

pub(super) fn includes(set: &Bits, other: &Bits) -> bool {
    set.words().iter().zip(other.words()).all(|(set, other)| other & !set == 0)
}

impl Items {
    pub(super) fn new(model: &Model, starts: &[NonterminalId], has_lookaheads: bool) -> Self {
        let usage = model.usage_from(starts);
        let kinds = if has_lookaheads { Kind::of(model.terminals.len()).index() } else { 0 };
        let count = model.nonterminals.len();
        let firsts = if has_lookaheads { model.first_sets(&usage) } else { vec![Bits::default(); count] };

        let mut places = Vec::new();
        let mut add = |rule: Option<RuleId>, body: Vec<SymbolId>| {
            let (first, mut after) = (places.len(), Beginning { kinds: Bits::new(kinds), is_nullable: true });
            places.push(Place { rule, dot: body.len(), next: None, after: after.clone() });
            for (dot, symbol) in body.into_iter().enumerate().rev() {
                places.push(Place { rule, dot, next: Some(symbol), after: after.clone() });
                if !usage.is_nullable(symbol) {
                    after = Beginning { kinds: Bits::new(kinds), is_nullable: false };
                }
                match symbol.kind() {
                    SymbolKind::Terminal(word) => _ = has_lookaheads && after.kinds.insert(Kind::of(word)),
                    SymbolKind::Nonterminal(inner) => after.kinds.union(&firsts[inner.index()]),
                }
            }
            places[first..].reverse();
            Item::new(first)
        };
        let starts = starts.iter().map(|start| add(None, vec![start.symbol()])).collect();
        let first_item = |&rule: &RuleId| (model.heads.get(rule), add(Some(rule), model.bodies.get(rule).collect()));
        let initial = Groups::by_key(count, usage.rules.iter().map(first_item));
        let corners = initial.iter().map(|items| corners(&places, items)).collect();
        Self { places, initial, corners, starts, kinds }
    }

    pub fn place(&self, item: Item) -> &Place {
        &self.places[item.index()]
    }
}

fn corners(places: &[Place], initial: &[Item]) -> Vec<(NonterminalId, Beginning)> {
    let corner = |place: &Place| Some((place.next?.nonterminal()?, place.after.clone()));
    let mut corners: Vec<_> = initial.iter().filter_map(|item| corner(&places[item.index()])).collect();
    corners.sort_by_key(|corner| corner.0);
    corners.dedup_by(|(corner, after), (kept, all)| {
        if corner == kept {
            all.kinds.union(&after.kinds);
            all.is_nullable |= after.is_nullable;
        }
        corner == kept
    });
    corners
}
