//! The rows of the ACTION and GOTO tables, with as few cells as will do.
//!
//! - A state's most frequent reduction is its *default*, and takes the place of the empty cells too. An error is then
//!   found after some more reductions, but still before the token is shifted.
//! - A state that can only reduce gets no row. The transitions into it shift and reduce in one action.
//! - A long row names a similar one as its *template*, and keeps only the cells that differ. In a language with hundreds
//!   of keywords that may be names, most long rows are nearly the same.

use rustc_hash::FxHashMap;

use super::Analysis;
use super::actions::{Actions, Reduction};
use super::automaton::StateId;
use crate::grammar::{NonterminalId, ProductionId, SymbolKind};
use crate::lex::Kind;
use crate::support::{Bits, Index};

/// A template costs a second look-up, which a row that is shorter than this does not repay.
const SHORTEST_WITH_TEMPLATE: usize = 24;
/// So few cells beside a template would not repay a nearer one.
const FEW_DIFFERENCES: usize = 8;
/// A row is compared with this many templates, the latest ones.
const MOST_TEMPLATES_TRIED: usize = 256;

/// An action, before the rows have their places.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Entry {
    Shift(StateId),
    ShiftReduce(ProductionId),
    Reduce(ProductionId),
    Accept,
    Error,
}

#[derive(Debug)]
pub(super) struct Row {
    pub state: StateId,
    pub default: Entry,
    /// The state whose `actions` hold where this one has none. It has no template itself.
    pub template: Option<StateId>,
    /// Sorted.
    pub actions: Vec<(Kind, Entry)>,
    pub gotos: Vec<(NonterminalId, Entry)>,
}

/// The rows of the reachable states, for a parser without conflicts.
#[cfg_attr(on_demand, inline)]
pub(super) fn rows(analysis: &Analysis) -> Vec<Row> {
    let entering: Vec<Entry> = analysis.automaton.state_ids().map(|state| entering(analysis, state)).collect();
    let reachable = analysis.reachable_states();
    let kept = reachable.iter::<StateId>().filter(|&state| entering[state.index()] == Entry::Shift(state));
    let mut rows: Vec<Row> = kept.map(|state| row(analysis, state, &entering)).collect();
    choose_templates(&mut rows, analysis.grammar.kinds);
    rows
}

/// What a transition into a state does.
fn entering(analysis: &Analysis, state: StateId) -> Entry {
    if analysis.automaton.state(state).transitions.is_empty()
        && let [only] = &analysis.actions[state.index()].reductions[..]
        && only.refused.is_empty()
        && let Some(production) = analysis.items.get(only.item).production
    {
        return Entry::ShiftReduce(production);
    }
    Entry::Shift(state)
}

#[cfg_attr(on_demand, inline)]
fn row(analysis: &Analysis, state: StateId, entering: &[Entry]) -> Row {
    let Actions { shifts, reductions } = &analysis.actions[state.index()];
    let entry =
        |reduction: &Reduction| analysis.items.get(reduction.item).production.map_or(Entry::Accept, Entry::Reduce);
    let mut row = Row { state, default: Entry::Error, template: None, actions: Vec::new(), gotos: Vec::new() };
    for &(symbol, target) in &analysis.automaton.state(state).transitions {
        match symbol.kind() {
            SymbolKind::Terminal(terminal) if shifts.contains(Kind::of(terminal)) => {
                row.actions.push((Kind::of(terminal), entering[target.index()]));
            }
            SymbolKind::Terminal(_) => {}
            SymbolKind::Nonterminal(nonterminal) => row.gotos.push((nonterminal, entering[target.index()])),
        }
    }

    let proper = reductions.iter().filter(|&it| entry(it) != Entry::Accept && !it.lookaheads.is_empty());
    let default = proper.max_by_key(|reduction| reduction.lookaheads.count());
    for reduction in reductions.iter().filter(|it| default.is_none_or(|default| default.item != it.item)) {
        row.actions.extend(reduction.lookaheads.iter::<Kind>().map(|kind| (kind, entry(reduction))));
    }
    if let Some(default) = default {
        row.default = entry(default);
        // The default must not reach a token that it was denied.
        let mut errors = default.refused.clone();
        errors.subtract(&Bits::of(analysis.grammar.kinds, row.actions.iter().map(|&(kind, _)| kind)));
        row.actions.extend(errors.iter::<Kind>().map(|kind| (kind, Entry::Error)));
    }
    row.actions.sort_unstable_by_key(|&(kind, _)| kind);
    row
}

/// A row that others may name, with a cell for every kind of token.
struct Template {
    state: StateId,
    cells: Vec<Option<Entry>>,
    filled: usize,
    /// The cells that rows have needed beside it, since it last gave way to a new template.
    overhead: usize,
}

impl Template {
    /// At least as many cells as a row needs beside this template.
    fn distance(&self, actions: &[(Kind, Entry)]) -> usize {
        let mut distance = self.filled;
        for &(kind, entry) in actions {
            match self.cells[kind.index()] {
                Some(own) if own == entry => distance -= 1,
                Some(_) => {}
                None => distance += 1,
            }
        }
        distance
    }

    fn is_worth_taking(&mut self, actions: &[(Kind, Entry)]) -> bool {
        let distance = self.distance(actions);
        if distance <= FEW_DIFFERENCES {
            return true;
        }
        self.overhead += distance;
        let is_worth_it = self.overhead < actions.len();
        if !is_worth_it {
            self.overhead = 0;
        }
        is_worth_it
    }

    /// The cells of a row that the template gets wrong.
    #[cfg_attr(on_demand, inline)]
    fn differences(&self, row: &Row) -> Vec<(Kind, Entry)> {
        let mut wanted = vec![row.default; self.cells.len()];
        for &(kind, entry) in &row.actions {
            wanted[kind.index()] = entry;
        }
        let is_wrong = |&(kind, entry): &(Kind, Entry)| self.cells[kind.index()].unwrap_or(row.default) != entry;
        Kind::all(wanted.len()).zip(wanted).filter(is_wrong).collect()
    }
}

/// Greedily: a long row takes the nearest template if that saves three quarters of it, and else becomes one.
///
/// Hundreds of rows may differ from a template in the same cells. So once the differences have cost as much as a
/// template does, the next row that differs much becomes one too.
#[cfg_attr(on_demand, inline)]
fn choose_templates(rows: &mut [Row], kinds: usize) {
    let mut templates: Vec<Template> = Vec::new();
    // Many rows are equal, and need no second search.
    let mut chosen: FxHashMap<Vec<(Kind, Entry)>, usize> = FxHashMap::default();
    for row in rows.iter_mut().filter(|row| row.actions.len() >= SHORTEST_WITH_TEMPLATE) {
        let bound = row.actions.len() / 4;
        let nearest = chosen.get(&row.actions).copied().or_else(|| {
            let tried = templates.iter().enumerate().rev().take(MOST_TEMPLATES_TRIED);
            let alike = tried.filter(|(_, template)| template.filled.abs_diff(row.actions.len()) <= bound);
            let (distance, at) = alike.map(|(at, template)| (template.distance(&row.actions), at)).min()?;
            (distance <= bound).then_some(at)
        });
        let nearest = nearest.filter(|&at| templates[at].is_worth_taking(&row.actions));
        chosen.insert(row.actions.clone(), nearest.unwrap_or(templates.len()));
        if let Some(at) = nearest {
            row.actions = templates[at].differences(row);
            row.template = Some(templates[at].state);
        } else {
            let mut cells = vec![None; kinds];
            for &(kind, entry) in &row.actions {
                cells[kind.index()] = Some(entry);
            }
            templates.push(Template { state: row.state, cells, filled: row.actions.len(), overhead: 0 });
        }
    }
}
