//! The ACTION and GOTO tables of an LR(1) parser, in one array.
//!
//! A state has a row, with a column for each kind of token (ACTION), and then one for each nonterminal (GOTO). The rows
//! are sparse, and are laid over one another, so a state is known by where its row begins. Each cell notes its column,
//! which tells whether it belongs to the row that asks.
//!
//! Column 0 is the row's *header*. It says what holds for a token that has no cell: first the cells of the row's
//! *template*, which is another row, if it has one; and else its *default*, which is a reduction or an error.
//! That column is free because it is the unknown token's, which no row has a cell for.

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

/// An [`Action`] in 32 bits: the lowest two say which, and the others hold its number.
#[derive(Clone, Copy, Debug)]
struct Packed(u32);

impl Packed {
    const fn new(tag: u32, number: usize) -> Self {
        Self((number as u32) << 2 | tag)
    }

    fn of(action: Action) -> Self {
        match action {
            Action::Shift(state) => Self::new(0, state.index()),
            Action::ShiftReduce(rule) => Self::new(1, rule.index()),
            Action::Reduce(rule) => Self::new(2, rule.index()),
            Action::Stop { accepts } => Self::new(3, accepts.into()),
        }
    }

    /// Two tests of a bit are faster than a jump through a table.
    #[inline(always)]
    fn unpack(self) -> Action {
        let number = self.0 as usize >> 2;
        if self.0 & 2 == 0 {
            if self.0 & 1 == 0 { Action::Shift(State::new(number)) } else { Action::ShiftReduce(RuleId::new(number)) }
        } else if self.0 & 1 == 0 {
            Action::Reduce(RuleId::new(number))
        } else {
            Action::Stop { accepts: number != 0 }
        }
    }
}

/// What follows a reduction.
#[derive(Clone, Copy, Debug)]
pub enum Goto {
    State(State),
    /// The state could only reduce this rule, whose last symbol the head is.
    Reduce(RuleId),
}

#[derive(Clone, Copy, Debug)]
pub struct Cell {
    /// Its column. In a header that has a template, that state with the bit `HAS_TEMPLATE`, which no column has.
    check: u32,
    action: Packed,
}

const HAS_TEMPLATE: u32 = 1 << 31;

impl Cell {
    /// A cell that belongs to no row.
    pub const FREE: Self = Self { check: u32::MAX, action: Packed::new(3, 0) };

    pub fn new(column: usize, action: Action) -> Self {
        Self { check: column as u32, action: Packed::of(action) }
    }

    pub fn header(template: Option<State>, default: Action) -> Self {
        Self {
            check: template.map_or(0, |template| HAS_TEMPLATE | template.index() as u32),
            action: Packed::of(default),
        }
    }
}

impl Record for Cell {
    const BYTES: usize = 8;

    #[inline]
    fn read(bytes: &[u8]) -> Self {
        let (check, action) = Record::read(bytes);
        Self { check, action: Packed(action) }
    }

    fn write(self, bytes: &mut Vec<u8>) {
        (self.check, self.action.0).write(bytes);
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

    #[inline(always)]
    pub(crate) fn action(&self, state: State, kind: Kind) -> Action {
        self.packed_action(state, kind).unpack()
    }

    #[inline(always)]
    fn packed_action(&self, state: State, kind: Kind) -> Packed {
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
    pub(crate) fn goto(&self, state: State, rule: RuleShape) -> Goto {
        let Packed(bits) = self.cells.get(state.index() + rule.goto_column as usize).action;
        debug_assert_eq!(bits & 2, 0);
        let number = bits as usize >> 2;
        if bits & 1 == 0 { Goto::State(State::new(number)) } else { Goto::Reduce(RuleId::new(number)) }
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
