//! The cost of finishing all that an Earley set has begun: a sum of [`yields`](super::yields) along its origins.
//!
//! It is exact, unless the lexer is contextual. Then it is a lower bound. It needs no scan, so a mask can ask it
//! about each terminal that is admitted.

use rustc_hash::FxHashMap;

use super::endings::{Arrival, Boundary, Endings};
use super::yields::{Part, Yields};
use super::{Cost, Point};
use crate::decoding::meter::Meter;
use crate::decoding::parser::SetId;
use crate::decoding::recognizer::Recognizer;
use crate::error::Error;
use crate::grammar::SymbolId;

#[derive(Default)]
pub struct Estimates {
    yields: Yields,
    costs: FxHashMap<Rest, Cost>,
}

/// The rest of a text, after a symbol that began in `set` and ends at `boundary`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Rest {
    set: SetId,
    symbol: SymbolId,
    boundary: Boundary,
    role: Role,
}

/// What the symbol is to the items of the set.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Role {
    /// It is what they await, or the beginning of that.
    Corner,
    /// It is all that they await.
    Awaited,
}

/// The cheapest of some ways on. It holds only if none of them leads to a rest whose cost is unknown.
struct Cheapest<'a> {
    cost: Cost,
    unknown: &'a mut Vec<Rest>,
}

impl Cheapest<'_> {
    #[inline]
    fn consider(&mut self, spent: Cost, rest: Rest, costs: &FxHashMap<Rest, Cost>) {
        if spent < self.cost {
            match costs.get(&rest) {
                Some(&cost) => self.cost = self.cost.min(spent + cost),
                None => self.unknown.push(rest),
            }
        }
    }
}

impl Estimates {
    #[inline]
    pub fn of(
        &mut self,
        point: Point,
        endings: &mut Endings,
        recognizer: &mut Recognizer,
        meter: &mut Meter<'_>,
    ) -> Result<Cost, Error> {
        let goal =
            Rest { set: point.set, symbol: point.terminal.symbol(), boundary: point.boundary, role: Role::Corner };
        if let Some(&cost) = self.costs.get(&goal) {
            return Ok(cost);
        }
        // An origin is older than the sets that have it, so this is a walk over an acyclic graph.
        let mut pending = vec![goal];
        while let Some(&rest) = pending.last() {
            if self.costs.contains_key(&rest) {
                pending.pop();
                continue;
            }
            let count = pending.len();
            let mut cheapest = Cheapest { cost: Cost::NEVER, unknown: &mut pending };
            match rest.role {
                Role::Corner => self.climb(rest, &mut cheapest, endings, recognizer, meter)?,
                Role::Awaited => self.finish_items(rest, &mut cheapest, endings, recognizer, meter)?,
            }
            if cheapest.unknown.len() == count {
                self.costs.insert(rest, cheapest.cost);
                meter.store_entry::<Rest, Cost>();
            }
        }
        Ok(self.costs[&goal])
    }

    /// The ways from a corner to each awaited symbol that can begin with it.
    fn climb(
        &mut self,
        rest: Rest,
        cheapest: &mut Cheapest<'_>,
        endings: &mut Endings,
        recognizer: &mut Recognizer,
        meter: &mut Meter<'_>,
    ) -> Result<(), Error> {
        for &symbol in &*recognizer.parser.awaited(rest.set).clone() {
            meter.step(1)?;
            if !recognizer.parser.rules.can_begin_with(symbol, rest.symbol, meter) {
                continue;
            }
            let Some(whole) = symbol.nonterminal() else {
                cheapest.consider(Cost::ZERO, Rest { role: Role::Awaited, ..rest }, &self.costs);
                continue;
            };
            let climb = Part::Climb { corner: rest.symbol, whole };
            for Arrival { boundary, cost } in self.yields.of(climb, rest.boundary, endings, recognizer, meter)? {
                cheapest.consider(cost, Rest { symbol, boundary, role: Role::Awaited, ..rest }, &self.costs);
            }
        }
        Ok(())
    }

    /// The ways to the end of each item that awaits the symbol.
    fn finish_items(
        &mut self,
        rest: Rest,
        cheapest: &mut Cheapest<'_>,
        endings: &mut Endings,
        recognizer: &mut Recognizer,
        meter: &mut Meter<'_>,
    ) -> Result<(), Error> {
        for item in recognizer.parser.awaiting(rest.set, rest.symbol).to_vec() {
            meter.step(1)?;
            let arrivals = self.yields.of(Part::Suffix(item.rest), rest.boundary, endings, recognizer, meter)?;
            for Arrival { boundary, cost } in arrivals {
                if item.phrase.head == recognizer.parser.rules.root {
                    cheapest.cost = cheapest.cost.min(cost);
                } else {
                    let symbol = item.phrase.head.symbol();
                    let next = Rest { set: item.phrase.origin, symbol, boundary, role: Role::Corner };
                    cheapest.consider(cost, next, &self.costs);
                }
            }
        }
        Ok(())
    }
}
