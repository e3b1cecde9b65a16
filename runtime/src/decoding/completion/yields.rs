//! The shortest texts of parts of the grammar, from one boundary to another.
//!
//! This is the intersection of the grammar with the automaton whose states are the boundaries, in the tropical
//! semiring. Its hypergraph is never built: a row, which is a part with the boundary before it, is opened when it is
//! first needed, and arrivals are taken from an agenda by their cost, as in Knuth's algorithm with prediction.
//! An arrival that another dominates is dropped, which leaves a row two or three.
//!
//! Which patterns a contextual lexer tries is not known here. A terminal is taken to compete only with the skips and
//! with the [`Competitors`] that are sure to be tried, so that the costs are lower bounds.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Cost;
use super::competitors::Competitors;
use super::endings::{Arrival, Boundary, Endings, Place};
use crate::decoding::lexer::Wanted;
use crate::decoding::meter::Meter;
use crate::decoding::parser::Suffix;
use crate::decoding::recognizer::Recognizer;
use crate::error::Error;
use crate::grammar::{NonterminalId, SymbolId, SymbolKind, TerminalId};
use crate::support::{Index, index_type};

index_type! {
    struct RowId;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    Symbol(SymbolId),
    Suffix(Suffix),
    /// What must follow `corner` to make a `whole` that begins with it.
    Climb {
        corner: SymbolId,
        whole: NonterminalId,
    },
}

pub type Arrivals = SmallVec<[Arrival; 2]>;

/// A row that builds on the arrivals of another.
#[derive(Clone, Copy)]
struct User {
    row: RowId,
    /// What it has spent before.
    spent: Cost,
    /// What it needs after.
    then: Suffix,
    /// And after that.
    last: Option<Part>,
}

#[derive(Default)]
struct Row {
    arrivals: Arrivals,
    users: Vec<User>,
    /// What can lengthen the part, and so is tried after it.
    tried_after: Competitors,
}

#[derive(Default)]
pub struct Yields {
    numbers: FxHashMap<(Part, Boundary), RowId>,
    rows: Vec<Row>,
    /// So many rows are complete, and need no users.
    settled: usize,
    unopened: Vec<(RowId, Part, Boundary)>,
    /// The users that have yet to go on from a boundary.
    waiting: Vec<(User, Boundary)>,
    agenda: BinaryHeap<Reverse<(Cost, RowId, Boundary)>>,
}

impl Yields {
    /// Where the texts of a part can end if they begin at `from`.
    #[inline]
    pub fn of(
        &mut self,
        part: Part,
        from: Boundary,
        endings: &mut Endings,
        recognizer: &mut Recognizer,
        meter: &mut Meter<'_>,
    ) -> Result<Arrivals, Error> {
        let row = self.row(part, from, meter);
        if row.index() >= self.settled {
            self.solve(endings, recognizer, meter)?;
        }
        Ok(SmallVec::from_slice(&self.rows[row.index()].arrivals))
    }

    #[inline]
    fn row(&mut self, part: Part, from: Boundary, meter: &mut Meter<'_>) -> RowId {
        *self.numbers.entry((part, from)).or_insert_with(|| {
            let row = RowId::new(self.rows.len());
            self.rows.push(Row::default());
            self.unopened.push((row, part, from));
            meter.store::<Row>(2);
            row
        })
    }

    fn solve(
        &mut self,
        endings: &mut Endings,
        recognizer: &mut Recognizer,
        meter: &mut Meter<'_>,
    ) -> Result<(), Error> {
        loop {
            meter.step(1)?;
            if let Some((user, from)) = self.waiting.pop() {
                self.go_on(user, from, recognizer, meter);
            } else if let Some((row, part, from)) = self.unopened.pop() {
                self.open(row, part, from, endings, recognizer, meter)?;
            } else if let Some(Reverse((cost, row, boundary))) = self.agenda.pop() {
                let arrival = Arrival { boundary, cost };
                if self.is_news(row, arrival, recognizer) {
                    let row = &mut self.rows[row.index()];
                    row.arrivals.push(arrival);
                    meter.store::<Arrival>(1);
                    self.waiting.extend(row.users.iter().map(|user| user.at(arrival)));
                }
            } else {
                break;
            }
        }
        for row in &mut self.rows[self.settled..] {
            row.users = Vec::new();
        }
        self.settled = self.rows.len();
        Ok(())
    }

    fn is_news(&self, row: RowId, arrival: Arrival, recognizer: &Recognizer) -> bool {
        !self.rows[row.index()].arrivals.iter().any(|known| known.dominates(arrival, &recognizer.lexer))
    }

    fn open(
        &mut self,
        row: RowId,
        part: Part,
        from: Boundary,
        endings: &mut Endings,
        recognizer: &mut Recognizer,
        meter: &mut Meter<'_>,
    ) -> Result<(), Error> {
        let mut derive = |then, last, from| self.waiting.push((User { row, spent: Cost::ZERO, then, last }, from));
        match part {
            Part::Suffix(suffix) => derive(suffix, None, from),
            Part::Climb { corner, whole } => {
                let from = from.trying(Competitors::after(corner, whole, recognizer, meter));
                if corner == whole.symbol() {
                    derive(Suffix::default(), None, from);
                }
                let below = recognizer.parser.rules.prediction(whole, meter).clone();
                for rule in recognizer.parser.rules.left_corners.get(corner) {
                    if below.nonterminals.contains(rule.head) {
                        derive(rule.rest, Some(Part::Climb { corner: rule.head.symbol(), whole }), from);
                    }
                }
            }
            Part::Symbol(symbol) => match symbol.kind() {
                SymbolKind::Nonterminal(head) => {
                    let from = from.trying(Competitors::before(symbol, recognizer, meter));
                    for &body in recognizer.parser.rules.bodies.get(head) {
                        derive(body, None, from);
                    }
                    self.rows[row.index()].tried_after = Competitors::after(symbol, head, recognizer, meter);
                }
                SymbolKind::Terminal(terminal) => {
                    self.open_terminal(row, terminal, from, endings, recognizer, meter)?;
                }
            },
        }
        Ok(())
    }

    fn open_terminal(
        &mut self,
        row: RowId,
        terminal: TerminalId,
        from: Boundary,
        endings: &mut Endings,
        recognizer: &mut Recognizer,
        meter: &mut Meter<'_>,
    ) -> Result<(), Error> {
        let mut tried: Vec<TerminalId> = from.tried.terminals(recognizer).chain([terminal]).collect();
        tried.sort_unstable();
        tried.dedup();
        let least = recognizer.lexer.wanting(tried.into_iter(), meter);
        // An immediate token that is tried beside it may hold the skips back.
        let options = recognizer.lexer.options();
        let unskipped =
            (options.is_contextual && options.has_immediate_tokens).then_some(Wanted { skips: false, ..least });
        for wanted in [Some(least), unskipped].into_iter().flatten() {
            let state = recognizer.lexer.begin(wanted, from.rivals, meter);
            let all = endings.of(Place { state, unit: from.unit }, recognizer, meter)?;
            for ending in endings.of_terminal(all, terminal) {
                self.agenda.push(Reverse((ending.arrival.cost, row, ending.arrival.boundary)));
            }
        }
        Ok(())
    }

    /// Has a user, which has come to a boundary, wait for the next thing that it needs, or else arrive.
    fn go_on(&mut self, user: User, from: Boundary, recognizer: &Recognizer, meter: &mut Meter<'_>) {
        let (part, user) = match (recognizer.parser.rules.split(user.then), user.last) {
            (Some((symbol, rest)), None) => {
                // The rest has a row of its own, so that the ways through a long body do not multiply.
                let last = (rest != Suffix::default()).then_some(Part::Suffix(rest));
                (Part::Symbol(symbol), User { then: Suffix::default(), last, ..user })
            }
            (Some(_), Some(_)) => (Part::Suffix(user.then), User { then: Suffix::default(), ..user }),
            (None, Some(last)) => (last, User { last: None, ..user }),
            (None, None) => {
                let boundary = from.trying(self.rows[user.row.index()].tried_after);
                if self.is_news(user.row, Arrival { boundary, cost: user.spent }, recognizer) {
                    self.agenda.push(Reverse((user.spent, user.row, boundary)));
                }
                return;
            }
        };
        let used = self.row(part, from, meter).index();
        self.waiting.extend(self.rows[used].arrivals.iter().map(|&arrival| user.at(arrival)));
        if used >= self.settled {
            self.rows[used].users.push(user);
            meter.store::<User>(1);
        }
    }
}

impl User {
    fn at(self, arrival: Arrival) -> (Self, Boundary) {
        (Self { spent: self.spent + arrival.cost, ..self }, arrival.boundary)
    }
}
