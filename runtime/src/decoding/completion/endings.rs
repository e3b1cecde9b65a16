//! The shortest ways from a state of the lexer to the end of the next terminal, by breadth-first search.
//!
//! The search runs on the product of the lexer with the trie of the long units. A unit is paid for at its first byte.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Cost;
use super::competitors::Competitors;
use crate::decoding::lexer::{Cut, LexState, Lexer, Move, RivalsId};
use crate::decoding::meter::Meter;
use crate::decoding::recognizer::Recognizer;
use crate::decoding::vocabulary::{NodeId, Units};
use crate::error::Error;
use crate::grammar::TerminalId;

/// All that the text after a terminal depends on, beside the parser. The default restricts nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Boundary {
    pub rivals: RivalsId,
    /// The part of a long unit that has been written.
    pub unit: NodeId,
    /// What is known to be tried next. An ending knows of nothing.
    pub tried: Competitors,
}

impl Boundary {
    pub fn trying(self, more: Competitors) -> Self {
        Self { tried: self.tried.union(more), ..self }
    }
}

/// A way to reach a boundary.
#[derive(Clone, Copy, Debug)]
pub struct Arrival {
    pub boundary: Boundary,
    pub cost: Cost,
}

impl Arrival {
    /// Whether it costs no more than `other`, and lets every text follow that `other` does.
    #[inline]
    pub fn dominates(self, other: Self, lexer: &Lexer) -> bool {
        self.cost <= other.cost
            && self.boundary.unit == other.boundary.unit
            && self.boundary.tried.is_subset(other.boundary.tried)
            && lexer.allows_more(self.boundary.rivals, other.boundary.rivals)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Ending {
    pub terminal: TerminalId,
    pub arrival: Arrival,
}

/// A state of the product.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub state: LexState,
    pub unit: NodeId,
}

pub struct Endings {
    units: Arc<Units>,
    of_place: FxHashMap<Place, Range<usize>>,
    all: Vec<Ending>,
    /// The buffers of the search.
    levels: Levels,
}

#[derive(Default)]
struct Levels {
    visited: FxHashSet<Place>,
    current: Vec<Place>,
    /// Those that cost one more.
    next: Vec<Place>,
}

impl Endings {
    pub fn new(units: Arc<Units>) -> Self {
        Self { units, of_place: FxHashMap::default(), all: Vec::new(), levels: Levels::default() }
    }

    /// The numbers of the endings that no other dominates, by terminal and then by cost.
    #[inline]
    pub fn of(
        &mut self,
        place: Place,
        recognizer: &mut Recognizer,
        meter: &mut Meter<'_>,
    ) -> Result<Range<usize>, Error> {
        match self.of_place.get(&place) {
            Some(known) => Ok(known.clone()),
            None => self.find(place, recognizer, meter),
        }
    }

    #[inline]
    pub fn get(&self, number: usize) -> Ending {
        self.all[number]
    }

    /// Those of some endings that are of this terminal.
    pub fn of_terminal(&self, numbers: Range<usize>, terminal: TerminalId) -> &[Ending] {
        let endings = &self.all[numbers];
        let later = &endings[endings.partition_point(|ending| ending.terminal < terminal)..];
        &later[..later.iter().take_while(|ending| ending.terminal == terminal).count()]
    }

    fn find(
        &mut self,
        start: Place,
        recognizer: &mut Recognizer,
        meter: &mut Meter<'_>,
    ) -> Result<Range<usize>, Error> {
        let mut found = self.search(start, recognizer, meter)?;
        // The sort is stable, so the costs of each terminal still ascend.
        found.sort_by_key(|ending| ending.terminal);
        let first = self.all.len();
        for alike in found.chunk_by(|one, other| one.terminal == other.terminal) {
            let first_alike = self.all.len();
            for &ending in alike {
                let kept = &self.all[first_alike..];
                meter.step(kept.len())?;
                if !kept.iter().any(|kept| kept.arrival.dominates(ending.arrival, &recognizer.lexer)) {
                    self.all.push(ending);
                }
            }
        }
        meter.store::<Ending>(self.all.len() - first);
        meter.store_entry::<Place, Range<usize>>();
        self.of_place.insert(start, first..self.all.len());
        Ok(first..self.all.len())
    }

    fn search(
        &mut self,
        start: Place,
        recognizer: &mut Recognizer,
        meter: &mut Meter<'_>,
    ) -> Result<Vec<Ending>, Error> {
        let Recognizer { lexer, parser } = recognizer;
        let levels = &mut self.levels;
        let mut found = Vec::new();
        let mut cost = Cost::ZERO;
        levels.visited.clear();
        levels.current.push(start);
        while !levels.current.is_empty() {
            while let Some(place) = levels.current.pop() {
                if !levels.visited.insert(place) {
                    continue;
                }
                let mut arrive =
                    |terminal, boundary| found.push(Ending { terminal, arrival: Arrival { boundary, cost } });
                if place.unit == NodeId::root() && lexer.is_between_lexemes(place.state) {
                    arrive(parser.rules.end, Boundary::default());
                }
                let exits = lexer.exits(place.state, meter);
                match exits.cut {
                    Some(Cut::Terminal(terminal, rivals)) => {
                        arrive(terminal, Boundary { rivals, unit: place.unit, ..Boundary::default() });
                    }
                    Some(Cut::Skip(state)) => levels.current.push(Place { state, ..place }),
                    None => {}
                }
                let moves = lexer.moves(&exits);
                meter.step(1 + moves.len())?;
                levels.follow(place, moves, &self.units);
            }
            std::mem::swap(&mut levels.current, &mut levels.next);
            cost = cost + Cost::ONE;
        }
        Ok(found)
    }
}

impl Levels {
    #[inline]
    fn follow(&mut self, place: Place, moves: &[Move], units: &Units) {
        let begins_unit = place.unit == NodeId::root();
        let level = if begins_unit { &mut self.next } else { &mut self.current };
        let node = units.long.node(place.unit);
        for &Move { first, last, target: state, .. } in moves {
            let whole = Place { state, unit: NodeId::root() };
            if begins_unit && units.has_single(first, last) && level.last() != Some(&whole) {
                level.push(whole);
            }
            for (unit, child) in units.long.children(node, first, last) {
                if !child.own_tokens().is_empty() {
                    level.push(whole);
                }
                if !child.is_leaf() {
                    level.push(Place { state, unit });
                }
            }
        }
    }
}
