//! An Earley recogniser whose sets are hash-consed, so that they are the states of an automaton over terminals.
//!
//! An item's origin is not a position but another set. So a set is all that the future depends on, two places with
//! the same open constructs have the same set, and each scan is computed once. The engine behind `Prefix` cannot do
//! that: its items have positions and weights. Three things make sets recur:
//!
//! - A set has only its kernel. The predicted items are implied by the [`rules`].
//! - An origin keeps only the items that the terminal after it can continue, and so forgets the phrase before it.
//! - An item whose completion would only complete one other takes that one's head and origin, as with Leo's items.
//!   So a right-recursive list stays in one set.
//!
//! ε-rules are skipped over as in Aycock and Horspool's parser. All rules are useful, so no set is a dead end.

mod rules;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use self::rules::{Rules, Suffix};
use super::lists::Lists;
use super::meter::Meter;
use crate::error::{Error, Limit};
use crate::grammar::{Model, NonterminalId, SymbolId, SymbolKind, TerminalId};
use crate::support::{Bits, Index, index_type};

index_type! {
    /// An Earley set. The default is the empty one.
    pub struct SetId;
}

/// A nonterminal that was begun in a set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Phrase {
    pub head: NonterminalId,
    pub origin: SetId,
}

/// `phrase -> … • next rest`. A set is sorted, and so by `next` first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item {
    pub next: SymbolId,
    pub rest: Suffix,
    pub phrase: Phrase,
}

#[derive(Default)]
struct Facts {
    /// The symbols after the dots, in ascending order.
    awaited: Arc<[SymbolId]>,
    /// The terminals that can come next.
    admitted: Bits,
    predicted: Bits,
    /// The items of this set and of its longest chain of origins, which is what a chart would hold at least.
    chart_items: usize,
}

pub struct Parser {
    pub rules: Rules,
    sets: Lists<SetId, Item>,
    facts: Vec<Facts>,
    scans: FxHashMap<(SetId, TerminalId), SetId>,
    closure: Closure,
}

/// The set that is being made. Its buffers are kept for the next.
#[derive(Default)]
struct Closure {
    items: Vec<Item>,
    completed: FxHashSet<Phrase>,
    /// The completed phrases that have not yet advanced the items of their origins.
    agenda: Vec<Phrase>,
}

impl Closure {
    #[inline]
    fn add(&mut self, mut suffix: Suffix, phrase: Phrase, rules: &Rules) {
        while let Some((next, rest)) = rules.split(suffix) {
            self.items.push(Item { next, rest, phrase });
            if !rules.is_nullable(next) {
                return;
            }
            suffix = rest;
        }
        if self.completed.insert(phrase) {
            self.agenda.push(phrase);
        }
    }
}

impl Parser {
    pub fn new(model: &Model) -> Self {
        Self {
            rules: Rules::new(model),
            sets: Lists::new(),
            facts: vec![Facts::default()],
            scans: FxHashMap::default(),
            closure: Closure::default(),
        }
    }

    /// The set before the first terminal.
    pub fn start(&mut self, meter: &mut Meter<'_>) -> Result<SetId, Error> {
        let mut closure = Closure::default();
        closure.add(self.rules.root_body, Phrase { head: self.rules.root, origin: SetId::default() }, &self.rules);
        self.number(&mut closure.items, meter)
    }

    /// The symbols that the kernel awaits.
    pub fn awaited(&self, set: SetId) -> &Arc<[SymbolId]> {
        &self.facts[set.index()].awaited
    }

    /// The items of the kernel that await a symbol.
    #[inline]
    pub fn awaiting(&self, set: SetId, symbol: SymbolId) -> &[Item] {
        let items = self.sets.get(set);
        let later = &items[items.partition_point(|item| item.next < symbol)..];
        &later[..later.iter().take_while(|item| item.next == symbol).count()]
    }

    /// The terminals that can come next, with [`Rules::end`] if the text can end.
    #[inline]
    pub fn admitted(&self, set: SetId) -> &Bits {
        &self.facts[set.index()].admitted
    }

    /// The set after a terminal, which must be admitted, and not the end.
    #[inline]
    pub fn scan(&mut self, set: SetId, terminal: TerminalId, meter: &mut Meter<'_>) -> Result<SetId, Error> {
        match self.scans.get(&(set, terminal)) {
            Some(&next) => Ok(next),
            None => self.scan_anew(set, terminal, meter),
        }
    }

    fn scan_anew(&mut self, set: SetId, terminal: TerminalId, meter: &mut Meter<'_>) -> Result<SetId, Error> {
        debug_assert!(self.admitted(set).contains(terminal) && terminal != self.rules.end);
        let origin = self.origin(set, terminal, meter)?;
        let next = match self.scans.get(&(origin, terminal)) {
            Some(&next) => next,
            None => self.complete(origin, terminal, meter)?,
        };
        for source in [set, origin] {
            if self.scans.insert((source, terminal), next).is_none() {
                meter.store_entry::<(SetId, TerminalId), SetId>();
            }
        }
        Ok(next)
    }

    /// What matters of a set once this terminal has followed it.
    fn origin(&mut self, set: SetId, terminal: TerminalId, meter: &mut Meter<'_>) -> Result<SetId, Error> {
        let mut kept = Vec::new();
        for &symbol in &*self.awaited(set).clone() {
            if self.rules.can_begin_with(symbol, terminal.symbol(), meter) {
                let items = self.awaiting(set, symbol);
                kept.extend(items.iter().map(|&item| Item { phrase: self.topmost(item.phrase), ..item }));
            }
        }
        meter.step(1 + kept.len())?;
        self.number(&mut kept, meter)
    }

    /// The end of the chain of phrases in which each completes the next, and does nothing else.
    ///
    /// The chain has no cycle: something outside a cycle of unit rules awaits one of them, which so has two effects.
    fn topmost(&self, mut phrase: Phrase) -> Phrase {
        while phrase.head != self.rules.root {
            let mut advanced = self.advanced(phrase.origin, phrase.head.symbol());
            match (advanced.next(), advanced.next()) {
                (Some((rest, above)), None) if rest == Suffix::default() => phrase = above,
                _ => break,
            }
        }
        phrase
    }

    /// The items of a set that await a symbol, the predicted ones too, each as what is left of it after that symbol.
    #[inline]
    fn advanced(&self, set: SetId, symbol: SymbolId) -> impl Iterator<Item = (Suffix, Phrase)> {
        let kernel = self.awaiting(set, symbol).iter().map(|item| (item.rest, item.phrase));
        let predicted = &self.facts[set.index()].predicted;
        let corners = self.rules.left_corners.get(symbol).iter().filter(|corner| predicted.contains(corner.head));
        kernel.chain(corners.map(move |corner| (corner.rest, Phrase { head: corner.head, origin: set })))
    }

    fn complete(&mut self, origin: SetId, terminal: TerminalId, meter: &mut Meter<'_>) -> Result<SetId, Error> {
        let mut closure = std::mem::take(&mut self.closure);
        let mut found = Some((origin, terminal.symbol()));
        while let Some((set, symbol)) = found {
            let before = closure.items.len();
            for (rest, phrase) in self.advanced(set, symbol) {
                closure.add(rest, phrase, &self.rules);
            }
            meter.step(1 + closure.items.len() - before)?;
            meter.limits().check(Limit::ChartItems, closure.items.len())?;
            found = closure.agenda.pop().map(|phrase| (phrase.origin, phrase.head.symbol()));
        }
        let next = self.number(&mut closure.items, meter);
        closure.items.clear();
        closure.completed.clear();
        self.closure = closure;
        next
    }

    fn number(&mut self, items: &mut Vec<Item>, meter: &mut Meter<'_>) -> Result<SetId, Error> {
        items.sort_unstable();
        items.dedup();
        let set = self.sets.intern(items, meter);
        if set.index() == self.facts.len() {
            let facts = self.facts_of(items, meter);
            meter.store::<u64>(facts.admitted.words().len() + facts.predicted.words().len());
            meter.store::<SymbolId>(facts.awaited.len());
            meter.store::<Facts>(2);
            self.facts.push(facts);
        }
        meter.limits().check(Limit::ChartItems, self.facts[set.index()].chart_items)?;
        Ok(set)
    }

    fn facts_of(&mut self, items: &[Item], meter: &mut Meter<'_>) -> Facts {
        let mut admitted = Bits::new(self.rules.end.index() + 1);
        let mut predicted = Bits::new(self.rules.root.index());
        let awaited: Arc<[SymbolId]> =
            items.chunk_by(|one, other| one.next == other.next).map(|it| it[0].next).collect();
        for symbol in &*awaited {
            match symbol.kind() {
                SymbolKind::Terminal(terminal) => _ = admitted.insert(terminal),
                SymbolKind::Nonterminal(nonterminal) => {
                    let prediction = self.rules.prediction(nonterminal, meter);
                    admitted.union(&prediction.terminals);
                    predicted.union(&prediction.nonterminals);
                }
            }
        }
        let earlier = items.iter().map(|item| self.facts[item.phrase.origin.index()].chart_items).max();
        Facts { awaited, admitted, predicted, chart_items: items.len() + earlier.unwrap_or(0) }
    }
}
