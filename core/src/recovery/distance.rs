//! The fewest tokens that lead from a configuration to the end of a sentence.
//!
//! Ways form cycles only among the configurations of one base, where Dijkstra's algorithm runs. Across bases the
//! distances are remembered, so all those of one input take time that is linear in the depth of its stacks.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::{Configuration, Recogniser, Way};

/// The distance where no sentence can be reached.
pub(super) const UNREACHABLE: u64 = u64::MAX;

#[derive(Debug, Default)]
pub(super) struct Distances {
    known: BTreeMap<Configuration, u64>,
    /// Those that are asked for, each above the one that needs it. It stands in for recursion.
    wanted: Vec<Configuration>,
    /// Dijkstra's labels, those that are settled first. There are few, so they need no heap.
    labels: Vec<(u64, Configuration)>,
    ways: Vec<Way>,
}

impl Distances {
    pub fn get(&mut self, recogniser: &mut impl Recogniser, from: Configuration) -> u64 {
        self.wanted.push(from);
        while let Some(&next) = self.wanted.last() {
            if self.known.contains_key(&next) {
                self.wanted.pop();
            } else if let Some(distance) = self.within_base(recogniser, next) {
                self.known.insert(next, distance);
                self.wanted.pop();
            }
        }
        self.known[&from]
    }

    /// `None` if it needs distances from other bases first, which it has then asked for.
    fn within_base(&mut self, recogniser: &mut impl Recogniser, from: Configuration) -> Option<u64> {
        let asked = self.wanted.len();
        let mut best = UNREACHABLE;
        self.labels.clear();
        self.labels.push((0, from));
        let mut settled = 0;
        while let Some(nearest) = (settled..self.labels.len()).min_by_key(|&at| self.labels[at].0) {
            self.labels.swap(settled, nearest);
            let (so_far, here) = self.labels[settled];
            settled += 1;
            if so_far >= best {
                break;
            }
            recogniser.ways(here, &mut self.ways);
            for Way { tokens, to } in self.ways.drain(..) {
                let distance = so_far.saturating_add(tokens);
                match to {
                    None => best = best.min(distance),
                    Some(to) if to.base != from.base => match self.known.get(&to) {
                        Some(&rest) => best = best.min(distance.saturating_add(rest)),
                        None => self.wanted.push(to),
                    },
                    Some(to) => match self.labels.iter_mut().find(|(_, labelled)| *labelled == to) {
                        Some((known, _)) => *known = distance.min(*known),
                        None => self.labels.push((distance, to)),
                    },
                }
            }
        }
        (self.wanted.len() == asked).then_some(best)
    }
}
