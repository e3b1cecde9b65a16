//! Row displacement, after Tarjan and Yao: sparse rows are laid over one another in one array.
//!
//! The rows are placed by first fit, the fullest first. A row tries 64 places at once, and only those near the end of
//! the array, so the time is linear in the number of cells. The core's `lr/table.rs` describes the layout.

use std::cmp::Reverse;

use semigram_core::lr::{Action, Cell, KernelItem, Kernels, ParseTable, RuleId, RuleShape, State};

use super::rows::{Entry, Row, rows};
use super::{Analysis, Item, StateId};
use crate::error::{Error, Limit, Limits};
use crate::grammar::{Model, NonterminalId, ProductionId, SymbolId};
use crate::support::{Components, Groups, Index};

/// A row looks for room among this many cells at the end.
const WINDOW: usize = 1 << 15;

/// All that is generated for an LR parser.
#[derive(Debug)]
pub struct LrTables {
    pub table: ParseTable,
    pub kernels: Kernels,
}

impl Analysis {
    /// The tables of a parser that has no conflict.
    #[cfg_attr(on_demand, inline)]
    pub fn pack(&self, model: &Model, limits: &Limits) -> Result<LrTables, Error> {
        debug_assert!(self.conflicts.is_empty());
        let goto_column = |nonterminal: NonterminalId| self.grammar.kinds + nonterminal.index();
        let columns = |row: &Row| {
            let actions = row.actions.iter().map(|&(kind, entry)| (kind.index(), entry));
            actions.chain(row.gotos.iter().map(|&(head, entry)| (goto_column(head), entry))).collect::<Vec<_>>()
        };
        let mut rows = rows(self);
        rows.sort_by_key(|row| Reverse(row.actions.len() + row.gotos.len()));
        let mut occupancy = Occupancy::default();
        let mut states = vec![State::default(); self.automaton.states.len()];
        for row in &rows {
            // Column 0 is the row's header.
            let filled: Vec<usize> = [0].into_iter().chain(columns(row).into_iter().map(|cell| cell.0)).collect();
            states[row.state.index()] = State::new(occupancy.place(&filled));
            limits.check(Limit::GrammarSize, occupancy.end)?;
        }

        // A written rule keeps its number, and the links come after those.
        let mut shapes = vec![RuleShape::default(); model.rule_count()];
        let mut numbers = Vec::with_capacity(self.grammar.productions.len());
        for (production, link) in self.grammar.productions.iter().zip(&self.links) {
            let shape =
                RuleShape { goto_column: goto_column(production.head) as u32, length: production.body.len() as u32 };
            if link.is_some() {
                numbers.push(shapes.len());
                shapes.push(shape);
            } else {
                numbers.push(production.origin.index());
                shapes[production.origin.index()] = shape;
            }
        }
        let number = |production: ProductionId| RuleId::new(numbers[production.index()]);
        let action = |entry: Entry| match entry {
            Entry::Shift(target) => Action::Shift(states[target.index()]),
            Entry::ShiftReduce(production) => Action::ShiftReduce(number(production)),
            Entry::Reduce(production) => Action::Reduce(number(production)),
            Entry::Accept => Action::Stop { accepts: true },
            Entry::Error => Action::Stop { accepts: false },
        };

        // The last row, too, can be asked for any kind of token.
        let mut cells = vec![Cell::FREE; occupancy.end + self.grammar.kinds];
        for row in &rows {
            let start = states[row.state.index()].index();
            cells[start] = Cell::header(row.template.map(|template| states[template.index()]), action(row.default));
            for (column, entry) in columns(row) {
                cells[start + column] = Cell::new(column, action(entry));
            }
        }
        let scripts: Groups<_> = self.links.iter().flatten().map(|link| link.script.iter().copied()).collect();
        let table = ParseTable::new(&cells, &shapes, &states[..self.items.starts.len()], &scripts);
        let placed = rows.iter().map(|row| (states[row.state.index()], row.state)).collect();
        Ok(LrTables { table, kernels: self.kernels(placed) })
    }

    /// The kernels of the states that have a row, each of which is given with the place of that.
    #[cfg_attr(on_demand, inline)]
    fn kernels(&self, mut placed: Vec<(State, StateId)>) -> Kernels {
        placed.sort_unstable();
        let shortest = self.grammar.shortest_yields();
        let length = |symbol: SymbolId| symbol.nonterminal().map_or(1, |inner| shortest[inner.index()]);
        // For each item, the fewest tokens after its dot. A rule's items are adjacent.
        let mut rests = vec![0_u32; self.items.len()];
        for item in Item::all(self.items.len()).rev() {
            if let Some(next) = self.items.get(item).next {
                rests[item.index()] = length(next).saturating_add(rests[item.advanced().index()]);
            }
        }
        let kernel_item = |&item: &Item| {
            let rule = self.items.get(item);
            let goto_column = rule.head.map_or(0, |head| self.grammar.kinds + head.index()) as u32;
            KernelItem { read: RuleShape { goto_column, length: rule.dot as u32 }, rest: rests[item.index()] }
        };
        let mut kernels = Groups::default();
        for &(_, state) in &placed {
            let mut items: Vec<KernelItem> = self.automaton.state(state).kernel.iter().map(kernel_item).collect();
            // Of the items that come to the same reduction, only the shortest is of use.
            items.sort_unstable_by_key(|item| (item.read.goto_column, item.read.length, item.rest));
            items.dedup_by_key(|item| (item.read.goto_column, item.read.length));
            kernels.push_group(items);
        }
        Kernels::new(&placed.into_iter().map(|(place, _)| place).collect::<Vec<_>>(), &kernels)
    }

    /// A nonterminal on which a parser could go on reducing for ever: one that derives itself alone, or after
    /// symbols that can be empty. That is a conflict, unless `!X` or yacc's way has hidden it.
    #[cfg_attr(on_demand, inline)]
    pub fn endless_nonterminal(&self) -> Option<NonterminalId> {
        let is_nullable = |symbol: &SymbolId| self.items.first_sets.is_nullable(*symbol);
        let mut corners = Vec::new();
        let mut hidden_corners = Vec::new();
        let mut sole_symbols = Vec::new();
        for production in &self.grammar.productions {
            for (at, symbol) in production.body.iter().enumerate() {
                if let Some(corner) = symbol.nonterminal() {
                    corners.push((production.head, corner));
                    if at > 0 {
                        hidden_corners.push((production.head, corner));
                    }
                    if production.body[at + 1..].iter().all(is_nullable) {
                        sole_symbols.push((production.head, corner));
                    }
                }
                if !is_nullable(symbol) {
                    break;
                }
            }
        }
        let components = |edges: Vec<(NonterminalId, NonterminalId)>| {
            let successors = Groups::by_key(self.grammar.nonterminal_count(), edges);
            Components::new(successors.len(), |head: NonterminalId| successors.get(head).iter().copied())
        };
        let left_recursion = components(corners);
        let hidden = hidden_corners.into_iter().find(|&(head, corner)| left_recursion.together(head, corner));
        let found = hidden.map(|(head, _)| head).or_else(|| components(sole_symbols).first_on_cycle())?;
        Some(self.grammar.originals[found.index()])
    }
}

/// Which cells are taken, a bit for each.
#[derive(Default)]
struct Occupancy {
    words: Vec<u64>,
    /// The words before this one are full.
    first_open_word: usize,
    /// The cells from here on are free.
    end: usize,
}

impl Occupancy {
    /// The bits of the 64 cells from `start` on.
    fn window(&self, start: usize) -> u64 {
        let word = |at: usize| u128::from(self.words.get(at).copied().unwrap_or(0));
        ((word(start / 64) | word(start / 64 + 1) << 64) >> (start % 64)) as u64
    }

    /// Takes the first place at which all these columns are free.
    #[cfg_attr(on_demand, inline)]
    fn place(&mut self, columns: &[usize]) -> usize {
        let mut base = (self.first_open_word * 64).max(self.end.saturating_sub(WINDOW));
        let start = loop {
            // Bit i says that the row cannot begin at `base + i`.
            let mut blocked = 0;
            for column in columns {
                blocked |= self.window(base + column);
                if blocked == u64::MAX {
                    break;
                }
            }
            if blocked != u64::MAX {
                break base + blocked.trailing_ones() as usize;
            }
            base += 64;
        };
        for cell in columns.iter().map(|column| start + column) {
            self.end = self.end.max(cell + 1);
            self.words.resize(self.end.div_ceil(64), 0);
            self.words[cell / 64] |= 1 << (cell % 64);
        }
        while self.words.get(self.first_open_word) == Some(&u64::MAX) {
            self.first_open_word += 1;
        }
        start
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_fill_the_gaps_of_earlier_ones() {
        let mut occupancy = Occupancy::default();
        let rows: [&[usize]; 4] = [&[0, 2, 100], &[0, 2], &[0, 96], &[0]];
        assert_eq!(rows.map(|row| occupancy.place(row)), [0, 1, 5, 4]);
        assert_eq!(occupancy.end, 102);
    }
}
