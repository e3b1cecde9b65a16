//! Packs a machine without conflicts into a [`ParseTable`], whose docs give the layout.

use semigram_core::lr::{Action, ParseTable, Row};

use super::machine::{ItemSet, Machine, SetId};
use crate::grammar::{Model, SymbolId, SymbolKind};
use crate::lex::Kind;
use crate::support::{Index, reach};

const REFUSE: Action = Action::Stop { accepts: false };
/// The column of a cell that belongs to no row.
const FREE: u32 = u32::MAX;
/// A row looks for room among this many cells at the end, which keeps the packing linear.
const WINDOW: usize = 512;

pub fn pack(model: &Model, machine: &Machine) -> ParseTable {
    let kinds = Kind::of(model.terminals.len()).index();
    let column = |symbol: SymbolId| match symbol.kind() {
        SymbolKind::Terminal(terminal) => Kind::of(terminal).index(),
        SymbolKind::Nonterminal(nonterminal) => kinds + nonterminal.index(),
    };
    let sole_rule = |id: SetId| match &machine.states[id.index()] {
        ItemSet { edges, reductions, .. } if edges.is_empty() && reductions.len() == 1 => {
            machine.items.place(reductions[0].0).rule
        }
        _ => None,
    };
    let starts = SetId::all(machine.items.starts.len());
    let targets = |id: SetId| machine.states[id.index()].edges.iter().map(|edge| edge.1);
    let kept = reach(machine.states.len(), starts.clone(), targets);
    let kept: Vec<SetId> = kept.iter().filter(|&id| sole_rule(id).is_none()).collect();

    let (mut cells, mut rows) = (Vec::new(), vec![Row::default(); machine.states.len()]);
    for &id in &kept {
        let state = &machine.states[id.index()];
        let mut row = reductions(machine, state);
        row.extend(state.edges.iter().map(|&(symbol, _)| (column(symbol), REFUSE)));
        rows[id.index()] = place(&mut cells, &row);
    }
    for &id in &kept {
        for &(symbol, target) in &machine.states[id.index()].edges {
            let action = sole_rule(target).map_or(Action::Shift(rows[target.index()]), Action::Finish);
            cells[rows[id.index()].index() + column(symbol)].1 = action;
        }
    }
    cells.resize(cells.len() + kinds, (FREE, REFUSE));
    let shape = |rule| (column(model.heads.get(rule).symbol()) as u32, model.bodies.range(rule).len() as u32);
    ParseTable {
        cells: cells.into_iter().collect(),
        rules: model.rule_ids().map(shape).collect(),
        starts: starts.map(|id| rows[id.index()]).collect(),
    }
}

/// A state's default, and the cells of its other reductions.
fn reductions(machine: &Machine, state: &ItemSet) -> Vec<(usize, Action)> {
    let rule = |item| machine.items.place(item).rule;
    let proper = state.reductions.iter().filter(|(item, _)| rule(*item).is_some());
    let default = proper.max_by_key(|(_, kinds)| kinds.iter::<usize>().count()).map(|(item, _)| *item);
    let mut row = vec![(0, default.and_then(rule).map_or(REFUSE, Action::Reduce))];
    for (item, kinds) in state.reductions.iter().filter(|(item, _)| Some(*item) != default) {
        let action = rule(*item).map_or(Action::Stop { accepts: true }, Action::Reduce);
        row.extend(kinds.iter().map(|column: usize| (column, action)));
    }
    row
}

/// Writes a row into the first place where all its cells are free.
fn place(cells: &mut Vec<(u32, Action)>, row: &[(usize, Action)]) -> Row {
    let fits = |at: &usize| row.iter().all(|(column, _)| cells.get(at + column).is_none_or(|cell| cell.0 == FREE));
    let at = (cells.len().saturating_sub(WINDOW)..cells.len()).find(fits).unwrap_or(cells.len());
    for &(column, action) in row {
        cells.resize(cells.len().max(at + column + 1), (FREE, REFUSE));
        cells[at + column] = (column as u32, action);
    }
    Row::new(at)
}
