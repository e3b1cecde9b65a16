//! The ACTION and GOTO tables of an LR(1) parser, in one array.
//!
//! A state has a row, with a column for each kind of token (ACTION), and then one for each nonterminal (GOTO). The rows
//! are sparse, and are laid over one another, so a state is known by where its row begins. Each cell notes its column,
//! which tells whether it belongs to the row that asks.
//!
//! Column 0 is the row's *header*. It says what holds for a token that has no cell: first the cells of the row's
//! *template*, which is another row, if it has one; and else its *default*, which is a reduction or an error.

use alloc::vec::Vec;

use super::links::Step;
use crate::lex::Kind;
use crate::support::{Groups, Index, Record, Rows, Table, index_type, tables};

index_type! {
    /// A state, by the cell at which its row begins.
    pub struct State;
    /// A rule, by its place in its grammar. In a table, the links of written-out sugar come after those.
    pub struct RuleId;
}

#[derive(Clone, Copy, Debug)]
pub enum Action {
    /// Pushes a state: a shift, or after a reduction a GOTO.
    Shift(State),
    /// The same, into a state that could only reduce this rule. That state has no row, and the reduction is made at once.
    ShiftReduce(RuleId),
    Reduce(RuleId),
    /// Accepts, or finds a syntax error.
    Stop {
        accepts: bool,
    },
}

impl Record for Action {
    const BYTES: usize = 4;

    #[inline]
    fn read(bytes: &[u8]) -> Self {
        let raw = u32::read(bytes) as usize;
        match raw & 3 {
            0 => Self::Shift(State::new(raw >> 2)),
            1 => Self::ShiftReduce(RuleId::new(raw >> 2)),
            2 => Self::Reduce(RuleId::new(raw >> 2)),
            _ => Self::Stop { accepts: raw >> 2 != 0 },
        }
    }

    fn write(self, bytes: &mut Vec<u8>) {
        let (tag, number) = match self {
            Self::Shift(state) => (0, state.index()),
            Self::ShiftReduce(rule) => (1, rule.index()),
            Self::Reduce(rule) => (2, rule.index()),
            Self::Stop { accepts } => (3, accepts.into()),
        };
        ((number << 2 | tag) as u32).write(bytes);
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Cell {
    /// Its column. In a header that has a template, that state with the bit `HAS_TEMPLATE`, which no column has.
    check: u32,
    action: Action,
}

const HAS_TEMPLATE: u32 = 1 << 31;

impl Cell {
    /// A cell that belongs to no row.
    pub const FREE: Self = Self { check: u32::MAX, action: Action::Stop { accepts: false } };

    pub fn new(column: usize, action: Action) -> Self {
        Self { check: column as u32, action }
    }

    pub fn header(template: Option<State>, default: Action) -> Self {
        Self { check: template.map_or(0, |template| HAS_TEMPLATE | template.index() as u32), action: default }
    }
}

impl Record for Cell {
    const BYTES: usize = 8;

    #[inline]
    fn read(bytes: &[u8]) -> Self {
        let (check, action) = Record::read(bytes);
        Self { check, action }
    }

    fn write(self, bytes: &mut Vec<u8>) {
        (self.check, self.action).write(bytes);
    }
}

/// What a reduction needs to know of its rule.
#[derive(Clone, Copy, Debug, Default)]
pub struct RuleShape {
    /// The column of its head.
    pub goto_column: u32,
    /// The number of symbols in its body.
    pub length: u32,
}

impl Record for RuleShape {
    const BYTES: usize = 8;

    #[inline]
    fn read(bytes: &[u8]) -> Self {
        let (goto_column, length) = Record::read(bytes);
        Self { goto_column, length }
    }

    fn write(self, bytes: &mut Vec<u8>) {
        (self.goto_column, self.length).write(bytes);
    }
}

tables! {
    /// The tables of an LR(1) parser.
    pub struct ParseTable {
        cells: Table<Cell>,
        rules: Table<RuleShape>,
        /// For each start symbol, its state.
        starts: Table<State>,
        /// For each link, its script. The links are the last of `rules`.
        scripts: Rows<Step>,
    }
}

impl ParseTable {
    pub fn new(cells: &[Cell], rules: &[RuleShape], starts: &[State], scripts: &Groups<Step>) -> Self {
        Self {
            cells: cells.iter().copied().collect(),
            rules: rules.iter().copied().collect(),
            starts: starts.iter().copied().collect(),
            scripts: scripts.into(),
        }
    }

    /// Whether some sugar is written out, so that the reductions must pass through [`super::in_written_order`].
    pub fn has_links(&self) -> bool {
        !self.scripts.is_empty()
    }

    #[inline]
    pub(crate) fn start(&self, entry: usize) -> State {
        self.starts.get(entry)
    }

    #[inline]
    pub(crate) fn action(&self, state: State, kind: Kind) -> Action {
        let cell = self.cells.get(state.index() + kind.index());
        if cell.check as usize == kind.index() {
            return cell.action;
        }
        let header = self.cells.get(state);
        // Text that is no token has column 0, where it must not find the template's header.
        if header.check != 0 && kind != Kind::UNKNOWN {
            let cell = self.cells.get((header.check & !HAS_TEMPLATE) as usize + kind.index());
            if cell.check as usize == kind.index() {
                return cell.action;
            }
        }
        header.action
    }

    #[inline]
    pub(crate) fn shape(&self, rule: RuleId) -> RuleShape {
        self.rules.get(rule)
    }

    /// What follows a reduction that uncovers `state`. The state predicted the rule's head, so the cell is its own.
    #[inline]
    pub(crate) fn goto(&self, state: State, rule: RuleShape) -> Action {
        self.cells.get(state.index() + rule.goto_column as usize).action
    }

    /// Whether a state has a GOTO in this column, and so predicts its nonterminal.
    #[inline]
    pub(crate) fn has_goto(&self, state: State, column: usize) -> bool {
        let place = state.index() + column;
        place < self.cells.len() && self.cells.get(place).check as usize == column
    }

    /// The script of a link; `None` for a written rule.
    #[inline]
    pub(crate) fn script(&self, rule: usize) -> Option<impl DoubleEndedIterator<Item = Step> + Clone> {
        let link = rule.checked_sub(self.rules.len() - self.scripts.len())?;
        Some(self.scripts.get(link))
    }
}
