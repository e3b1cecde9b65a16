//! An Earley recogniser that can go on from any set that it has made.
//!
//! The sets form a graph and not a row: an origin names a set, and not a place in the input. Equal sets are made once,
//! so two ways through a text that have the same future meet in one set. A set has a higher number than its items'
//! origins, which is all that completion needs. Error recovery and the contextual lexer run on it.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use semigram_core::recovery::{Configuration, Recogniser, Way};

use super::active::{ActiveItems, ActiveSets};
use super::column::{ColumnBuilder, Context};
use super::filters::Filters;
use super::leo;
use super::pass::{Splits, Structure};
use crate::error::{Error, Limit, Pace};
use crate::grammar::{Grammar, Shape, ShortestYields, Slot, TerminalId};
use crate::intersect::input::{Next, Position};
use crate::lex::Kind;
use crate::support::{Index, has_bit};

/// In a configuration, it stands for all items of a set.
const WHOLE_SET: u32 = u32::MAX;
/// An item takes about this fraction of the time that a whole step of an LR parser does.
const ITEMS_PER_WORK: u64 = 8;

/// All that the future of a set depends on.
#[derive(PartialEq, Eq, Hash)]
struct Content {
    is_sentence: bool,
    /// The symbol that each active item awaits, its origin and its pair.
    active: Vec<(Slot, Position, Slot)>,
}

pub(crate) struct SetGraph<'a> {
    grammar: &'a Grammar,
    filters: Arc<Filters>,
    column: ColumnBuilder<Splits>,
    /// The items of the cell at hand.
    cell: Vec<(Slot, Splits)>,
    active: ActiveItems<Splits>,
    /// For each set, whether what leads to it is a sentence.
    is_sentence: Vec<bool>,
    by_content: FxHashMap<Content, Position>,
    successors: FxHashMap<(Position, TerminalId), Option<Position>>,
    /// For each slot, the fewest words that it derives. Only recovery asks.
    lengths: Vec<u64>,
    reads: u64,
    items: u64,
    pace: Pace,
    exceeded: Option<Limit>,
}

impl<'a> SetGraph<'a> {
    /// Before the first word.
    pub const START: Configuration = Configuration { base: 0, top: WHOLE_SET };

    #[cfg_attr(on_demand, inline)]
    pub fn new(grammar: &'a Grammar) -> Self {
        let slots = grammar.slots();
        let start = grammar.start_slot();
        let filters = Filters::of(grammar);
        let mut column = ColumnBuilder::new(slots);
        let mut active = ActiveItems::new(filters.row_width());
        let (_, row) = active.close_column(&mut column.new_active);
        filters.predict(slots, start, row);
        Self {
            grammar,
            filters,
            column,
            cell: Vec::new(),
            active,
            is_sentence: vec![slots.is_nullable(start)],
            by_content: FxHashMap::default(),
            successors: FxHashMap::default(),
            lengths: Vec::new(),
            reads: 0,
            items: 0,
            pace: Pace::default(),
            exceeded: None,
        }
    }

    /// Scan, completion and prediction. `None` if the terminal cannot follow.
    #[cfg_attr(on_demand, inline)]
    fn successor(&mut self, from: Position, terminal: TerminalId) -> Option<Position> {
        let slots = self.grammar.slots();
        let start = self.grammar.start_slot();
        let new = Position::new(self.is_sentence.len());
        let root = |origin: Position| (origin.index() == 0).then_some(start);
        let lookahead = self.filters.lookahead(slots, Next::Anything);
        let context = Context { slots, pass: &Structure, end: new, lookahead: &lookahead };
        let mut is_sentence = false;
        self.column.products = 0;
        self.column.begin(new);
        self.column.scan(from, slots.of_terminal.get(terminal), Splits::NONE);
        while let Some(origin) = self.column.next_origin() {
            self.cell.clear();
            let at_origin = self.active.at(origin);
            let filled = self.column.fill(&context, origin, &at_origin, &mut self.cell);
            filled.expect("whether an item exists is always known");
            is_sentence |= self.cell.iter().any(|&(slot, _)| Some(slot) == root(origin));
            self.items += self.cell.len() as u64;
        }
        self.items += self.column.products + self.column.new_active.len() as u64;
        if !is_sentence && self.column.new_active.len() == 0 {
            return None;
        }

        let mut content = Content { is_sentence, active: Vec::with_capacity(self.column.new_active.len()) };
        self.column.new_active.for_each(|symbol, item| {
            leo::redirect(slots, &Structure, &self.active, root, symbol, item);
            content.active.push((symbol, item.origin, item.pair));
        });
        content.active.sort_unstable();
        let (awaited, row) = self.active.close_column(&mut self.column.new_active);
        for symbol in awaited.rev() {
            self.filters.predict(slots, symbol, row);
        }
        let set = *self.by_content.entry(content).or_insert(new);
        if set == new {
            self.is_sentence.push(is_sentence);
        } else {
            self.active.drop_last_column();
        }
        Some(set)
    }

    #[cfg_attr(on_demand, inline)]
    fn find_lengths(&mut self) {
        let slots = self.grammar.slots();
        let shortest = ShortestYields::new(self.grammar.model());
        let of_symbol = |slot: Slot| match slots.shapes.get(slot) {
            Shape::Terminal(_) => 1,
            Shape::Nonterminal(head) => shortest.size(head.symbol()).unwrap_or(u64::MAX),
            // Only symbols are awaited.
            Shape::Pair(..) => u64::MAX,
        };
        self.lengths = Slot::all(slots.len()).map(of_symbol).collect();
    }
}

impl Recogniser for SetGraph<'_> {
    #[cfg_attr(on_demand, inline)]
    fn read(&mut self, from: Configuration, kind: Kind) -> Option<Configuration> {
        self.reads += 1;
        let set = Position::new(from.base as usize);
        let Some(terminal) = kind.terminal().filter(|_| self.exceeded.is_none()) else {
            return (kind == Kind::END && self.is_sentence[set.index()]).then_some(from);
        };
        let next = match self.successors.get(&(set, terminal)) {
            Some(&known) => known,
            None => {
                let next = self.successor(set, terminal);
                self.successors.insert((set, terminal), next);
                // Each item is held twice: in its set, and in the key of that.
                let held = (2 * self.active.len() + self.successors.len()) as u64;
                let used = [(Limit::ChartItems, held), (Limit::ChartSteps, self.items)];
                let limits = self.grammar.limits();
                self.exceeded =
                    used.into_iter().find(|&(limit, used)| used > limits.get(limit)).map(|(limit, _)| limit);
                if self.pace.keep(self.items, limits).is_err() {
                    self.exceeded = Some(Limit::ChartSteps);
                }
                next
            }
        };
        Some(Configuration { base: next?.index() as u32, top: WHOLE_SET })
    }

    fn predicts(&mut self, at: Configuration, nonterminal: usize, _: Kind) -> bool {
        has_bit(self.active.at(Position::new(at.base as usize)).predicted, nonterminal)
    }

    /// A configuration is a whole set here, or an item that has its origin there and reaches to the end of the input.
    #[cfg_attr(on_demand, inline)]
    fn ways(&mut self, from: Configuration, ways: &mut Vec<Way>) {
        if self.lengths.is_empty() {
            self.find_lengths();
        }
        let slots = self.grammar.slots();
        let start = self.grammar.start_slot();
        let set = Position::new(from.base as usize);
        let to = |origin: Position, slot: Slot| {
            Some(Configuration { base: origin.index() as u32, top: slot.index() as u32 })
        };
        let known = ways.len();
        if from.top == WHOLE_SET {
            if self.is_sentence[set.index()] {
                ways.push(Way { tokens: 0, to: None });
            } else if set.index() == 0 {
                ways.push(Way { tokens: self.lengths[start.index()], to: None });
            }
            for symbol in self.active.at(set).symbols() {
                let tokens = self.lengths[symbol.index()];
                ways.extend(
                    self.active.at(set).awaiting(symbol).map(|item| Way { tokens, to: to(item.origin, item.pair) }),
                );
            }
        } else {
            let slot = Slot::new(from.top as usize);
            let is_predicted = |slot: Slot| slots.is_predicted(slot, self.active.at(set).predicted);
            if set.index() == 0 && slot == start {
                ways.push(Way { tokens: 0, to: None });
            }
            for step in slots.steps.get(slot).filter(|&step| is_predicted(step)) {
                ways.push(Way { tokens: 0, to: to(set, step) });
            }
            for (symbol, pair) in slots.extensions.get(slot).filter(|&(_, pair)| is_predicted(pair)) {
                ways.push(Way { tokens: self.lengths[symbol.index()], to: to(set, pair) });
            }
            ways.extend(
                self.active.at(set).awaiting(slot).map(|item| Way { tokens: 0, to: to(item.origin, item.pair) }),
            );
        }
        self.items += (ways.len() - known) as u64;
    }

    fn work(&self) -> u64 {
        self.reads + self.items / ITEMS_PER_WORK
    }

    fn check(&mut self) -> Result<(), Error> {
        self.exceeded.map_or(Ok(()), |limit| Err(self.grammar.limits().exceeded(limit)))
    }
}
