//! The cheapest repairs of one error, by breadth-first search.
//!
//! An insertion, a deletion and a replacement cost 1 each, and keeping a token costs nothing. The first edit is at the
//! error. Ways that come to the same place are merged, and ways that come to the end of the input are not searched
//! on, since the distance to the end of a sentence is known.

use alloc::collections::BTreeMap;
use alloc::collections::btree_map::Entry;
use alloc::vec;
use alloc::vec::Vec;

use super::Recogniser;
use super::repairer::{Place, Repair, Repairer, Reread, SHIFTS_TO_HOLD, Step};
use crate::error::Error;
use crate::lex::Kind;

/// A sequence of steps.
#[derive(Clone, Copy)]
struct Node {
    place: Place,
    cost: u64,
    /// The node before the last step, and that step. The root has none.
    origin: Option<(usize, Step)>,
}

#[derive(Default)]
struct Search {
    nodes: Vec<Node>,
    by_place: BTreeMap<Place, usize>,
    /// The nodes of the cost at hand after which another edit is to be tried.
    frontier: Vec<usize>,
    /// Those that are whole repairs.
    holding: Vec<usize>,
    /// Those at the end of the input whose cost is least once the sentence is finished, and that cost.
    endings: Vec<usize>,
    ending_cost: Option<u64>,
}

impl Search {
    /// From the last one back.
    fn steps(&self, node: usize) -> impl Iterator<Item = Step> {
        core::iter::successors(self.nodes[node].origin, |&(parent, _)| self.nodes[parent].origin).map(|(_, step)| step)
    }

    fn repair(&self, node: usize) -> Repair {
        let mut steps: Vec<Step> = self.steps(node).collect();
        steps.reverse();
        Repair { steps, end: self.nodes[node].place }
    }
}

impl<R: Recogniser, L: Reread> Repairer<'_, R, L> {
    /// `None` if its share of the work runs out first. All single edits are tried in any case.
    pub(super) fn search(&mut self, error: Place) -> Result<Option<Repair>, Error> {
        let mut search = Search { nodes: vec![Node { place: error, cost: 0, origin: None }], ..Search::default() };
        search.by_place.insert(error, 0);
        let is_at_end = self.lex(error).token.kind == Kind::END;
        self.wait_for_edit(&mut search, 0, is_at_end);
        let most_work = self.work() + self.share();
        let mut cost = 0;
        while search.holding.is_empty() && !search.frontier.is_empty() && search.ending_cost.is_none_or(|it| it > cost)
        {
            cost += 1;
            for node in core::mem::take(&mut search.frontier) {
                self.try_edits(&mut search, node);
                if self.work() > most_work {
                    search.frontier.clear();
                    break;
                }
            }
        }

        let mut repairs: Vec<Repair> = search.holding.iter().map(|&node| search.repair(node)).collect();
        if repairs.is_empty() || search.ending_cost.is_some_and(|it| it <= cost) {
            let ending = search.endings.iter().copied().min_by_key(|&node| self.rank(&search.repair(node).steps));
            if let Some(ending) = ending {
                repairs.extend(self.complete(search.repair(ending))?);
            }
        }
        repairs.sort_by_cached_key(|repair| self.rank(&repair.steps));
        Ok(self.furthest(&repairs).map(|best| repairs.swap_remove(best)))
    }

    /// The lower one wins a tie. It depends on the steps alone, so that both engines choose alike.
    fn rank(&self, steps: &[Step]) -> (u64, Vec<(u8, Kind)>) {
        let order = |step: &Step| match *step {
            Step::Replace(_, kind) => (0, kind),
            Step::Insert(kind) => (1, kind),
            Step::Delete(_) => (2, Kind::UNKNOWN),
            Step::Keep(_) => (3, Kind::UNKNOWN),
        };
        (steps.iter().map(|&step| self.penalty(step)).sum(), steps.iter().map(order).collect())
    }

    fn try_edits(&mut self, search: &mut Search, node: usize) {
        let place = search.nodes[node].place;
        let lexeme = self.lex(place);
        for index in 0..self.kinds.len() {
            let kind = self.kinds[index];
            let Some(configuration) = self.recogniser.read(place.configuration, kind) else { continue };
            if kind != lexeme.token.kind {
                self.try_edit(
                    search,
                    node,
                    Step::Replace(lexeme, kind),
                    Place { configuration, position: lexeme.next },
                );
            }
            self.try_edit(search, node, Step::Insert(kind), Place { configuration, ..place });
        }
        self.try_edit(search, node, Step::Delete(lexeme), Place { position: lexeme.next, ..place });
    }

    /// Makes an edit, and reads on. If the repair does not hold, each place on the way can take the next edit.
    fn try_edit(&mut self, search: &mut Search, parent: usize, edit: Step, mut place: Place) {
        let cost = search.nodes[parent].cost + 1;
        let edited = Node { place, cost, origin: Some((parent, edit)) };
        let (first, is_new) = self.add(search, edited);
        if !is_new {
            return;
        }
        let mut kept = [None; SHIFTS_TO_HOLD];
        let mut refused = None;
        for slot in &mut kept {
            let (lexeme, after) = self.advance(place);
            match after {
                None => refused = Some(lexeme),
                Some(after) if lexeme.token.kind != Kind::END => {
                    place = after;
                    *slot = Some((lexeme, place));
                    continue;
                }
                Some(_) => {}
            }
            break;
        }
        let Some(refused) = refused else { return search.holding.push(first) };

        let mut node = first;
        for (lexeme, place) in kept.into_iter().flatten() {
            self.wait_for_edit(search, node, false);
            let (next, is_new) = self.add(search, Node { place, cost, origin: Some((node, Step::Keep(lexeme))) });
            if !is_new {
                return;
            }
            node = next;
        }
        self.wait_for_edit(search, node, refused.token.kind == Kind::END);
    }

    /// The node at this one's place, and whether it is new. Of two ways of one cost, the lower rank stays.
    fn add(&self, search: &mut Search, node: Node) -> (usize, bool) {
        let known = match search.by_place.entry(node.place) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(place) => {
                search.nodes.push(node);
                return (*place.insert(search.nodes.len() - 1), true);
            }
        };
        if let Some((parent, step)) = node.origin
            && search.nodes[known].cost == node.cost
        {
            let penalty = |node| search.steps(node).map(|step| self.penalty(step)).sum::<u64>();
            let rank = |node, last: Option<Step>| {
                let mut steps = search.repair(node).steps;
                steps.extend(last);
                self.rank(&steps)
            };
            // The penalties mostly decide, and need no allocation.
            let by_penalty = (penalty(parent) + self.penalty(step)).cmp(&penalty(known));
            if by_penalty.then_with(|| rank(parent, Some(step)).cmp(&rank(known, None))).is_lt() {
                search.nodes[known] = node;
            }
        }
        (known, false)
    }

    fn wait_for_edit(&mut self, search: &mut Search, node: usize, is_at_end: bool) {
        if !is_at_end {
            return search.frontier.push(node);
        }
        let Node { place, cost, .. } = search.nodes[node];
        let total = cost.saturating_add(self.distance(place.configuration).max(1));
        if search.ending_cost.is_none_or(|least| total < least) {
            search.ending_cost = Some(total);
            search.endings.clear();
        }
        if search.ending_cost == Some(total) {
            search.endings.push(node);
        }
    }
}
