//! Whether a text can be finished under a contextual lexer, by weighted A* over the parser's own sets.
//!
//! There the lexemes depend on all that the parser admits, and for an ambiguous grammar the question is undecidable.
//! The search ends if there is a completion, if there is a budget, or if the estimates prove the dead end. Otherwise
//! it runs into the limit `automaton-size`. The bounds that it finds are kept, so the next search is short.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::endings::Place;
use super::{Completions, Cost, Point, Verdict};
use crate::decoding::meter::Meter;
use crate::decoding::recognizer::Recognizer;
use crate::error::Error;

/// A point as it was reached. A cheaper way to it makes a new node.
#[derive(Clone, Copy)]
struct Node {
    point: Point,
    spent: Cost,
    parent: Option<usize>,
}

impl Completions {
    /// The bounds of `start` must be known.
    pub(super) fn search(
        &mut self,
        start: Point,
        room: Cost,
        recognizer: &mut Recognizer,
        meter: &mut Meter<'_>,
    ) -> Result<Verdict, Error> {
        let mut nodes = vec![Node { point: start, spent: Cost::ZERO, parent: None }];
        let mut least_spent = FxHashMap::from_iter([(start, Cost::ZERO)]);
        let mut agenda = BinaryHeap::from([Reverse((Cost::ZERO, 0))]);
        let mut least_excess = Cost::NEVER;
        while let Some(Reverse((_, number))) = agenda.pop() {
            let Node { point, spent, .. } = nodes[number];
            if least_spent[&point] < spent {
                continue;
            }
            let set = recognizer.parser.scan(point.set, point.terminal, meter)?;
            let state = recognizer.begin(set, point.boundary.rivals, meter).state;
            for at in self.endings.of(Place { state, unit: point.boundary.unit }, recognizer, meter)? {
                meter.step(1)?;
                let ending = self.endings.get(at);
                if !recognizer.parser.admitted(set).contains(ending.terminal) {
                    continue;
                }
                let spent = spent + ending.arrival.cost;
                let next = Point::after(set, ending);
                let bounds = self.bounds_of(next, recognizer, meter)?;
                if spent + bounds.upper <= room {
                    self.note_completion(&nodes, number, spent + bounds.upper);
                    return Ok(Verdict::Fits(spent + bounds.upper));
                } else if spent + bounds.lower > room {
                    least_excess = least_excess.min(spent + bounds.lower);
                } else if least_spent.get(&next).is_none_or(|&least| spent < least) {
                    least_spent.insert(next, spent);
                    // Any completion that fits will do, so the estimate counts double.
                    agenda.push(Reverse((spent + bounds.lower + bounds.lower, nodes.len())));
                    nodes.push(Node { point: next, spent, parent: Some(number) });
                    meter.store::<Node>(2);
                }
            }
        }
        // No completion from the start costs less, and so none by way of any point that it leads to.
        for (point, spent) in least_spent {
            let lower = least_excess.after(spent).expect("what was spent fits, and the excess does not");
            self.bounds.entry(point).and_modify(|bounds| bounds.lower = bounds.lower.max(lower));
        }
        Ok(Verdict::Exceeds(least_excess))
    }

    /// Notes that a completion of this cost leads through a node, and so through its ancestors.
    fn note_completion(&mut self, nodes: &[Node], last: usize, total: Cost) {
        for node in std::iter::successors(Some(nodes[last]), |node| Some(nodes[node.parent?])) {
            let upper = total.after(node.spent).expect("a part costs no more than the whole");
            self.bounds.entry(node.point).and_modify(|bounds| bounds.upper = bounds.upper.min(upper));
        }
    }
}
