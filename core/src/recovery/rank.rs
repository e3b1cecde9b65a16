//! Which of the cheapest repairs lets the parse go furthest.
//!
//! The parses after them run side by side. Most meet within a few tokens, and go on as one; so the look ahead needs
//! no fixed length, and a missing `do` is told from a stray `end` by what happens a thousand tokens on.

use alloc::vec::Vec;
use core::cmp::Reverse;

use super::Recogniser;
use super::repairer::{Place, Repair, Repairer, Reread};
use crate::lex::Kind;

/// So much work is granted even if the allowance is used up.
const LEAST_WORK: u64 = 128;

impl<R: Recogniser, L: Reread> Repairer<'_, R, L> {
    /// The index of the repair after which the next error comes last. In a tie the earlier one wins.
    pub(super) fn furthest(&mut self, repairs: &[Repair]) -> Option<usize> {
        let most_work = self.work() + self.share().max(LEAST_WORK);
        let mut running: Vec<(Place, usize)> = repairs.iter().map(|repair| repair.end).zip(0..).collect();
        // Of those that have stopped, the best one and where it did.
        let mut stopped: Option<(usize, Reverse<usize>)> = None;
        loop {
            running.sort_unstable();
            running.dedup_by_key(|(place, _)| *place);
            let has_accepted = stopped.is_some_and(|(position, _)| position == usize::MAX);
            let is_decided = running.is_empty() || (running.len() == 1 && !has_accepted);
            if is_decided || self.work() > most_work {
                let best_running = running.iter().map(|&(_, index)| index).min().filter(|_| !has_accepted);
                return best_running.or(stopped.map(|(_, Reverse(index))| index));
            }
            let hindmost = running[0].0.position;
            running.retain_mut(|(place, index)| {
                if place.position > hindmost {
                    return true;
                }
                let reached = match self.advance(*place) {
                    (lexeme, None) => lexeme.token.start,
                    (lexeme, Some(_)) if lexeme.token.kind == Kind::END => usize::MAX,
                    (_, Some(after)) => {
                        *place = after;
                        return true;
                    }
                };
                stopped = stopped.max(Some((reached, Reverse(*index))));
                false
            });
        }
    }
}
