//! Whether a text can be finished, and within how many tokens.
//!
//! That the parser admits a terminal is not enough. The lexer may be unable to write it there: with `skip none`, no
//! number follows a number. And a space that must part two words has a [`cost`]. So a completion is, in this order:
//!
//! 1. one of the [`endings`] of the current lexeme, which leads to a boundary;
//! 2. with no budget, anything at all, if that boundary is [`open`];
//! 3. otherwise the [`yields`] of what the parser has begun, which add up to an [`estimate`];
//! 4. under a contextual lexer, where even with its [`competitors`] that is a lower bound, what a [`search`] finds.

mod competitors;
mod cost;
mod endings;
mod estimate;
mod open;
mod search;
mod yields;

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use self::cost::Cost;
use self::endings::{Boundary, Ending, Endings, Place};
use self::estimate::Estimates;
use self::open::OpenBoundaries;
use super::meter::Meter;
use super::parser::SetId;
use super::recognizer::{Reading, Recognizer};
use super::vocabulary::{NodeId, Units};
use crate::error::Error;
use crate::grammar::TerminalId;

#[derive(Clone, Copy, Debug)]
pub enum Verdict {
    /// Some completion costs this much.
    Fits(Cost),
    /// None costs less than this, which is more than there is room for.
    Exceeds(Cost),
}

impl Verdict {
    pub fn fits(self) -> bool {
        matches!(self, Self::Fits(_))
    }
}

/// The place just after a terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Point {
    /// The set before the terminal. Few points are worth a scan.
    set: SetId,
    terminal: TerminalId,
    boundary: Boundary,
}

impl Point {
    fn after(set: SetId, ending: Ending) -> Self {
        Self { set, terminal: ending.terminal, boundary: ending.arrival.boundary }
    }
}

/// What is known of the cost of the shortest completion.
#[derive(Clone, Copy, Debug)]
struct Bounds {
    lower: Cost,
    upper: Cost,
}

pub struct Completions {
    endings: Endings,
    /// Only where costs do not matter.
    open: Option<OpenBoundaries>,
    estimates: Estimates,
    /// Only under a contextual lexer.
    bounds: FxHashMap<Point, Bounds>,
}

impl Completions {
    /// For asking whether there is any, with [`Cost::UNLIMITED`]. The costs that it gives mean nothing.
    pub fn of_any_length() -> Self {
        Self { open: Some(OpenBoundaries::default()), ..Self::counted_in(Arc::new(Units::all_bytes())) }
    }

    pub fn counted_in(units: Arc<Units>) -> Self {
        Self { endings: Endings::new(units), open: None, estimates: Estimates::default(), bounds: FxHashMap::default() }
    }

    /// Whether a completion costs at most `room`.
    #[inline]
    pub fn verdict(
        &mut self,
        reading: Reading,
        room: Cost,
        recognizer: &mut Recognizer,
        meter: &mut Meter<'_>,
    ) -> Result<Verdict, Error> {
        let endings = self.endings.of(Place { state: reading.state, unit: NodeId::root() }, recognizer, meter)?;
        let mut least = Cost::NEVER;
        for at in endings {
            let ending = self.endings.get(at);
            if recognizer.parser.admitted(reading.set).contains(ending.terminal) {
                match self.verdict_by(reading.set, ending, room, recognizer, meter)? {
                    Verdict::Exceeds(cost) => least = least.min(cost),
                    fits => return Ok(fits),
                }
            }
        }
        Ok(Verdict::Exceeds(least))
    }

    /// The terminals that some completion has first, or as the one that is begun. The end may be among them.
    pub fn next_terminals(
        &mut self,
        reading: Reading,
        recognizer: &mut Recognizer,
        meter: &mut Meter<'_>,
    ) -> Result<Vec<TerminalId>, Error> {
        let mut terminals = Vec::new();
        for at in self.endings.of(Place { state: reading.state, unit: NodeId::root() }, recognizer, meter)? {
            let ending = self.endings.get(at);
            if recognizer.parser.admitted(reading.set).contains(ending.terminal)
                && self.verdict_by(reading.set, ending, Cost::UNLIMITED, recognizer, meter)?.fits()
            {
                terminals.push(ending.terminal);
            }
        }
        Ok(terminals)
    }

    /// As [`verdict`](Self::verdict), for the completions that begin with an ending, which the set must admit.
    #[inline]
    fn verdict_by(
        &mut self,
        set: SetId,
        ending: Ending,
        room: Cost,
        recognizer: &mut Recognizer,
        meter: &mut Meter<'_>,
    ) -> Result<Verdict, Error> {
        let spent = ending.arrival.cost;
        let Some(left) = room.after(spent) else { return Ok(Verdict::Exceeds(spent)) };
        let point = Point::after(set, ending);
        let bounds = self.bounds_of(point, recognizer, meter)?;
        Ok(if bounds.upper <= left {
            Verdict::Fits(spent + bounds.upper)
        } else if bounds.lower > left {
            Verdict::Exceeds(spent + bounds.lower)
        } else {
            match self.search(point, left, recognizer, meter)? {
                Verdict::Fits(cost) => Verdict::Fits(spent + cost),
                Verdict::Exceeds(cost) => Verdict::Exceeds(spent + cost),
            }
        })
    }

    #[inline]
    fn bounds_of(&mut self, point: Point, recognizer: &mut Recognizer, meter: &mut Meter<'_>) -> Result<Bounds, Error> {
        let is_free = point.terminal == recognizer.parser.rules.end
            || match &mut self.open {
                Some(open) => open.contains(point.boundary.rivals, &mut self.endings, recognizer, meter)?,
                None => false,
            };
        if is_free {
            return Ok(Bounds { lower: Cost::ZERO, upper: Cost::ZERO });
        } else if let Some(&known) = self.bounds.get(&point) {
            return Ok(known);
        }
        let lower = self.estimates.of(point, &mut self.endings, recognizer, meter)?;
        if !recognizer.lexer.options().is_contextual {
            return Ok(Bounds { lower, upper: lower });
        }
        meter.store_entry::<Point, Bounds>();
        Ok(*self.bounds.entry(point).or_insert(Bounds { lower, upper: Cost::NEVER }))
    }
}
