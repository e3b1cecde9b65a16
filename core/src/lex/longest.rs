//! The longest match in general: with backtracking, among the patterns that can stand here, and with callbacks.
//!
//! It is Reps's maximal munch in linear time, which remembers the places from which no token was reached. With
//! a contextual lexer it is also Van Wyk and Schwerdfeger's context-aware scanning: the DFA stops as soon as no
//! pattern that is wanted lies ahead, and each dead end is remembered for one pattern, since the next token may
//! want others. So a byte is read at most once for each state and pattern, but for short detours.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use super::lexer::{DEAD, START};
use super::{Kind, Lexer, Outcome, OutcomeId, Token};
use crate::error::Flaw;
use crate::support::Index;

/// Of text that begins a token but does not finish it, this many characters are shown.
const LONGEST_UNKNOWN: usize = 32;
/// Dead ends are remembered only at multiples of this. Reading so many bytes again is cheaper.
const CHECKPOINT: usize = 16;

type Admits<'a> = &'a mut dyn FnMut(Kind) -> bool;

/// What is kept from one token of a text to the next.
#[derive(Debug, Default)]
pub(super) struct Search {
    /// From these places, these patterns never match. Without them, a text full of unclosed comments would be
    /// read to its end again from each.
    dead_ends: BTreeSet<(Place, OutcomeId)>,
    /// The checkpoints that the current scan has passed since its last match.
    detour: Vec<Place>,
    /// What the parser has said about the current token.
    answers: Vec<(Kind, bool)>,
    /// How far the last text that was no token reaches: up to here, it could have been one.
    pub unknown_end: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    at: usize,
    state: usize,
}

/// Which patterns a scan tries.
struct Wanted<'a> {
    admits: Admits<'a>,
    skips: bool,
    immediate_tokens: bool,
}

enum Scan {
    Match {
        outcome: Outcome,
        end: usize,
    },
    /// A token was begun up to `reached`, at most.
    NoMatch {
        reached: usize,
    },
}

impl Search {
    /// No dead end lies beyond this.
    #[cold]
    pub fn dead_ends_reach(&self) -> usize {
        self.dead_ends.last().map_or(0, |(place, _)| place.at)
    }

    /// The first token from `origin` on that is not skipped.
    #[cold]
    pub fn next_token(&mut self, lexer: &Lexer, text: &str, origin: usize, admits: Admits<'_>) -> Token {
        self.answers.clear();
        let mut start = origin;
        while start < text.len() {
            let wanted = Wanted { admits: &mut *admits, skips: true, immediate_tokens: start == origin };
            let (outcome, end) = match self.scan(lexer, text, start, wanted) {
                Scan::Match { outcome, end } => (outcome, end),
                Scan::NoMatch { reached } => return self.unknown_token(lexer, text, start, reached),
            };
            match token_end(lexer, outcome, text, start, end) {
                Ok(end) if outcome.kind == Kind::SKIP => start = end,
                Ok(end) => return Token { kind: outcome.kind, start, end },
                Err(flaw) => {
                    self.unknown_end = if flaw == Flaw::Unclosed { text.len() } else { end };
                    return Token { kind: Kind::UNKNOWN, start, end };
                }
            }
        }
        Token { kind: Kind::END, start, end: start }
    }

    fn scan(&mut self, lexer: &Lexer, text: &str, start: usize, mut wanted: Wanted<'_>) -> Scan {
        self.detour.clear();
        let mut longest = None;
        let mut place = Place { at: start, state: START };
        let mut winner = None;
        for &byte in &text.as_bytes()[start..] {
            let next = Place { at: place.at + 1, state: lexer.step(lexer.row(place.state), byte) };
            let is_checkpoint = next.at.is_multiple_of(CHECKPOINT);
            let is_new_state = next.state != place.state;
            if next.state == DEAD || ((is_new_state || is_checkpoint) && !self.can_match(lexer, next, &mut wanted)) {
                break;
            }
            place = next;
            if is_new_state {
                winner = self.winner(lexer, place.state, &mut wanted);
            }
            if let Some(outcome) = winner {
                longest = Some((outcome, place.at));
                self.detour.clear();
            } else if is_checkpoint {
                self.detour.push(place);
            }
        }
        let Some((outcome, end)) = longest else { return Scan::NoMatch { reached: place.at } };
        if place.at - end > CHECKPOINT {
            while let Some(passed) = self.detour.pop() {
                for id in lexer.reachable(passed.state) {
                    if self.wants(lexer, lexer.outcome(id), &mut wanted) {
                        self.dead_ends.insert((passed, id));
                    }
                }
            }
        }
        Scan::Match { outcome, end }
    }

    /// What an error shows where nothing that is wanted matches.
    fn unknown_token(&mut self, lexer: &Lexer, text: &str, start: usize, mut reached: usize) -> Token {
        if lexer.options().is_contextual {
            // People read it as the token that it would be elsewhere.
            let wanted = Wanted { admits: &mut |_| true, skips: false, immediate_tokens: false };
            match Search::default().scan(lexer, text, start, wanted) {
                Scan::Match { end, .. } if end >= reached => {
                    self.unknown_end = end;
                    return Token { kind: Kind::UNKNOWN, start, end };
                }
                Scan::Match { .. } => {}
                Scan::NoMatch { reached: other } => reached = reached.max(other),
            }
        }
        while !text.is_char_boundary(reached) {
            reached -= 1;
        }
        let first_letter = text[start..].chars().next().map_or(0, char::len_utf8);
        self.unknown_end = reached.max(start + first_letter);
        let shown: usize = text[start..self.unknown_end].chars().take(LONGEST_UNKNOWN).map(char::len_utf8).sum();
        Token { kind: Kind::UNKNOWN, start, end: start + shown }
    }

    /// Whether a pattern that is wanted may match at this place or later.
    fn can_match(&mut self, lexer: &Lexer, place: Place, wanted: &mut Wanted<'_>) -> bool {
        lexer.reachable(place.state).any(|id| {
            let is_dead_end = place.at.is_multiple_of(CHECKPOINT) && self.dead_ends.contains(&(place, id));
            !is_dead_end && self.wants(lexer, lexer.outcome(id), wanted)
        })
    }

    /// The first pattern that is wanted and matches in this state.
    fn winner(&mut self, lexer: &Lexer, state: usize, wanted: &mut Wanted<'_>) -> Option<Outcome> {
        // Where an immediate token matches, nothing is skipped, even if a skip would be longer.
        if lexer.matches(state).any(|outcome| outcome.is_immediate && self.wants(lexer, outcome, wanted)) {
            wanted.skips = false;
        }
        lexer.matches(state).find(|&outcome| self.wants(lexer, outcome, wanted))
    }

    fn wants(&mut self, lexer: &Lexer, outcome: Outcome, wanted: &mut Wanted<'_>) -> bool {
        if outcome.kind == Kind::SKIP {
            return wanted.skips;
        } else if outcome.is_immediate && !wanted.immediate_tokens {
            return false;
        } else if !lexer.options().is_contextual {
            return true;
        }
        if let Some(&(_, answer)) = self.answers.iter().find(|(kind, _)| *kind == outcome.kind) {
            return answer;
        }
        let answer = (wanted.admits)(outcome.kind);
        self.answers.push((outcome.kind, answer));
        answer
    }
}

/// Where a token ends whose pattern matched from `start` to `end`.
fn token_end(lexer: &Lexer, outcome: Outcome, text: &str, start: usize, end: usize) -> Result<usize, Flaw> {
    let Some(number) = outcome.callback else { return Ok(end) };
    let rest = &text[end..];
    match lexer.callback(number)(&text[start..end], rest) {
        Some(length) if rest.is_char_boundary(length) => Ok(end + length),
        Some(length) => Err(Flaw::BadLength(length)),
        None => Err(Flaw::Unclosed),
    }
}

impl Lexer {
    /// The terminal that all of `word` lexes as, where every terminal can stand.
    #[inline]
    pub fn terminal_of<T: Index>(&self, word: &str) -> Option<T> {
        if self.is_plain() {
            return self.plain_kind(self.state_after(word)).terminal();
        }
        self.kinds_of(word).first()?.terminal()
    }

    /// The kinds that all of `word` lexes as in some place, the winner of a tie first. Only a selective lexer
    /// gives several.
    pub fn kinds_of(&self, word: &str) -> Vec<Kind> {
        let mut kinds = Vec::new();
        let mut tried = Vec::new();
        let mut immediate_tokens = true;
        // Each round takes the winner of the round before out of the running, if the lexer ever would.
        loop {
            let wanted = Wanted { admits: &mut |kind| !tried.contains(&kind), skips: true, immediate_tokens };
            let Scan::Match { outcome, end } = Search::default().scan(self, word, 0, wanted) else { break };
            if outcome.kind == Kind::SKIP {
                break;
            }
            if token_end(self, outcome, word, 0, end) == Ok(word.len()) {
                kinds.push(outcome.kind);
            }
            if self.options().is_contextual {
                tried.push(outcome.kind);
            } else if outcome.is_immediate {
                immediate_tokens = false;
            } else {
                break;
            }
        }
        kinds
    }

    /// What is wrong with the text from `start` to `end` itself, if it opens a token that has no end.
    pub(super) fn flaw(&self, text: &str, start: usize, end: usize) -> Option<Flaw> {
        let mut outcomes = self.matches(self.state_after(&text[start..end]));
        outcomes.find_map(|outcome| token_end(self, outcome, text, start, end).err())
    }
}
