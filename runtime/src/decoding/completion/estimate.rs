//! The cost of finishing all that an Earley set has begun: a sum of [`yields`](super::yields) along its origins.
//!
//! It is exact, unless the lexer is contextual. Then it is a lower bound.

use rustc_hash::FxHashMap;

use super::Cost;
use super::endings::{Arrival, Boundary, Endings};
use super::yields::{Part, Yields};
use crate::decoding::meter::Meter;
use crate::decoding::parser::{Phrase, SetId};
use crate::decoding::recognizer::Recognizer;
use crate::error::Error;

#[derive(Default)]
pub struct Estimates {
    yields: Yields,
    /// The cost of the rest of the text, after a phrase that ends at a boundary.
    after: FxHashMap<(Phrase, Boundary), Cost>,
}

/// The rest of the text, which has yet to finish some phrase that was begun in `set`.
#[derive(Clone, Copy)]
struct Rest {
    set: SetId,
    /// A phrase that began in `set`, and has been read up to `boundary`.
    read: Option<Phrase>,
    boundary: Boundary,
}

impl Estimates {
    pub fn of(
        &mut self,
        set: SetId,
        boundary: Boundary,
        endings: &mut Endings,
        recognizer: &mut Recognizer,
        meter: &mut Meter<'_>,
    ) -> Result<Cost, Error> {
        // An origin is older than the sets that have it, so this is a walk over an acyclic graph.
        let mut pending = vec![Rest { set, read: None, boundary }];
        loop {
            let count = pending.len();
            let rest = pending[count - 1];
            if rest.read.is_some_and(|phrase| self.after.contains_key(&(phrase, rest.boundary))) {
                pending.pop();
                continue;
            }
            let cost = self.cheapest(rest, &mut pending, endings, recognizer, meter)?;
            if pending.len() == count {
                let Some(phrase) = rest.read else { return Ok(cost) };
                self.after.insert((phrase, rest.boundary), cost);
                meter.store_entry::<(Phrase, Boundary), Cost>();
            }
        }
    }

    /// The least over the items of a set. It holds only if nothing was added to `unknown`.
    fn cheapest(
        &mut self,
        rest: Rest,
        unknown: &mut Vec<Rest>,
        endings: &mut Endings,
        recognizer: &mut Recognizer,
        meter: &mut Meter<'_>,
    ) -> Result<Cost, Error> {
        let items = recognizer.parser.items(rest.set).clone();
        let mut least = Cost::NEVER;
        for alike in items.chunk_by(|one, other| one.next == other.next) {
            let next = match (rest.read, alike[0].next.nonterminal()) {
                (None, _) => Part::Symbol(alike[0].next),
                (Some(phrase), Some(whole)) => Part::Climb { corner: phrase.head, whole },
                (Some(_), None) => continue,
            };
            for middle in self.yields.of(next, rest.boundary, endings, recognizer, meter)? {
                meter.step(alike.len())?;
                for item in alike {
                    let ends = self.yields.of(Part::Suffix(item.rest), middle.boundary, endings, recognizer, meter)?;
                    for Arrival { boundary, cost } in ends {
                        let spent = middle.cost + cost;
                        if item.phrase.head == recognizer.parser.rules.root {
                            least = least.min(spent);
                        } else if let Some(&after) = self.after.get(&(item.phrase, boundary)) {
                            least = least.min(spent + after);
                        } else if spent < least {
                            unknown.push(Rest { set: item.phrase.origin, read: Some(item.phrase), boundary });
                        }
                    }
                }
            }
        }
        Ok(least)
    }
}
