//! What the parts of recovery share: the input, the work that they may spend, and the way to finish a sentence.
//!
//! An input has a fixed allowance of work, and earns more with each token. A search may take a share of what is
//! left. So a few errors get a deep search, and garbage takes time that is linear in its length.

use alloc::vec;
use alloc::vec::Vec;

use super::distance::{Distances, UNREACHABLE};
use super::{Configuration, Recogniser};
use crate::error::{Error, Limit, Limits};
use crate::lex::{Kind, Lexeme};

const FIRST_ALLOWANCE: u64 = 2_000_000;
const ALLOWANCE_PER_TOKEN: u64 = 32;
const MOST_PER_SEARCH: u64 = 250_000;
/// Lexing so many bytes counts as reading a token.
const BYTES_PER_WORK: usize = 16;
/// The tokens that are kept, so that a search does not lex them again for each of its ways.
const RECENT_TOKENS: usize = 1021;
/// After so many tokens of one completion, the last one that helped is tried first.
const SHORT_COMPLETION: usize = 16;

/// A repair holds once the parse reads this many tokens after it, or ends.
pub(super) const SHIFTS_TO_HOLD: usize = 3;

/// What decides between repairs that cost the same and go equally far: the lower sum wins.
pub mod penalty {
    /// Inserting what closes or separates, which is what people leave out.
    pub const PUNCTUATION: u8 = 1;
    pub const OTHER_LITERAL: u8 = 2;
    /// Inserting a token whose text must be made up.
    pub const TOKEN: u8 = 3;
    /// It loses what was written.
    pub const DELETION: u8 = 4;
    /// Inserting what would have to be closed in turn.
    pub const OPENING: u8 = 5;
    /// Inserting a token for which an action cannot be given a value.
    pub const NO_VALUE: u8 = 100;
}

/// Gives the first token from a position on. A contextual lexer asks its second argument which kinds can stand there.
pub trait Reread: FnMut(usize, &mut dyn FnMut(Kind) -> bool) -> Lexeme {}

impl<F: FnMut(usize, &mut dyn FnMut(Kind) -> bool) -> Lexeme> Reread for F {}

/// A parser at a position of the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place {
    pub position: usize,
    pub configuration: Configuration,
}

/// What a repair does next.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Step {
    Keep(Lexeme),
    Insert(Kind),
    Delete(Lexeme),
    Replace(Lexeme, Kind),
}

/// The steps from an error to its last edit, and where they lead.
#[derive(Debug)]
pub(crate) struct Repair {
    pub steps: Vec<Step>,
    pub end: Place,
}

pub(crate) struct Repairer<'a, R, L> {
    pub recogniser: R,
    lexer: L,
    /// By their positions, modulo its length. It is empty if tokens depend on the configuration.
    recent: Vec<Option<(usize, Lexeme)>>,
    /// For each terminal, that of inserting it.
    penalties: Vec<u8>,
    /// All terminals, the lowest penalty first.
    pub(super) kinds: Vec<Kind>,
    distances: Distances,
    limits: &'a Limits,
    lexing_work: u64,
    allowance: u64,
}

impl<'a, R: Recogniser, L: Reread> Repairer<'a, R, L> {
    pub fn new(recogniser: R, lexer: L, is_contextual: bool, penalties: Vec<u8>, limits: &'a Limits) -> Self {
        let mut terminals: Vec<usize> = (0..penalties.len()).collect();
        terminals.sort_by_key(|&terminal| penalties[terminal]);
        Self {
            recogniser,
            lexer,
            recent: vec![None; if is_contextual { 0 } else { RECENT_TOKENS }],
            penalties,
            kinds: terminals.into_iter().map(Kind::of).collect(),
            distances: Distances::default(),
            limits,
            lexing_work: 0,
            allowance: FIRST_ALLOWANCE,
        }
    }

    /// The next token, and the place after it if it fits.
    pub fn advance(&mut self, place: Place) -> (Lexeme, Option<Place>) {
        let lexeme = self.lex(place);
        let after = self.recogniser.read(place.configuration, lexeme.token.kind);
        (lexeme, after.map(|configuration| Place { position: lexeme.next, configuration }))
    }

    /// As [`advance`](Self::advance), for the parse itself and not a trial. What it takes is not charged.
    pub fn go_on(&mut self, place: Place) -> (Lexeme, Option<Place>) {
        let before = self.work();
        let outcome = self.advance(place);
        self.allowance += self.work() - before;
        self.earn();
        outcome
    }

    /// A repair of the error at this place; `None` if no sentence is found to begin with what was read.
    pub fn repair(&mut self, place: Place) -> Result<Option<Repair>, Error> {
        let repair = match self.search(place)? {
            Some(repair) => Some(repair),
            None => self.skip(place)?,
        };
        self.recogniser.check()?;
        Ok(repair)
    }

    pub(super) fn lex(&mut self, place: Place) -> Lexeme {
        let slot = place.position % RECENT_TOKENS;
        if let Some(&Some((position, lexeme))) = self.recent.get(slot)
            && position == place.position
        {
            return lexeme;
        }
        let admits = &mut |kind| self.recogniser.read(place.configuration, kind).is_some();
        let lexeme = (self.lexer)(place.position, admits);
        self.lexing_work += ((lexeme.next - place.position) / BYTES_PER_WORK) as u64;
        if let Some(recent) = self.recent.get_mut(slot) {
            *recent = Some((place.position, lexeme));
        }
        lexeme
    }

    pub(super) fn work(&self) -> u64 {
        self.recogniser.work() + self.lexing_work
    }

    /// One more token of the input is behind us.
    pub(super) fn earn(&mut self) {
        self.allowance += ALLOWANCE_PER_TOKEN;
    }

    /// The work that something which starts now may take.
    pub(super) fn share(&self) -> u64 {
        (self.allowance.saturating_sub(self.work()) / 4).min(MOST_PER_SEARCH)
    }

    pub(super) fn penalty(&self, step: Step) -> u64 {
        let inserting = |kind: Kind| kind.terminal().map_or(0, |terminal: usize| self.penalties[terminal]);
        u64::from(match step {
            Step::Keep(_) => 0,
            Step::Insert(kind) => inserting(kind),
            Step::Delete(_) => penalty::DELETION,
            Step::Replace(_, kind) => penalty::DELETION + inserting(kind),
        })
    }

    /// The fewest tokens that finish the sentence, or fewer.
    pub(super) fn distance(&mut self, from: Configuration) -> u64 {
        self.distances.get(&mut self.recogniser, from)
    }

    /// The first of `kinds` that leads nearest to the end of a sentence: its index, and the configuration after it.
    pub(super) fn towards_end(&mut self, from: Configuration, kinds: &[Kind]) -> Option<(usize, Configuration)> {
        let distance = self.distance(from);
        let mut nearest = None;
        let mut least = UNREACHABLE;
        for (index, &kind) in kinds.iter().enumerate() {
            let Some(after) = self.recogniser.read(from, kind) else { continue };
            let rest = self.distance(after);
            if rest < least {
                nearest = Some((index, after));
                least = rest;
            }
            if rest < distance {
                break;
            }
        }
        nearest
    }

    /// Adds the insertions that finish the sentence to a repair that has reached the end of the input.
    pub(super) fn complete(&mut self, mut repair: Repair) -> Result<Option<Repair>, Error> {
        let distance = self.distance(repair.end.configuration);
        self.recogniser.check()?;
        let distance = usize::try_from(distance).unwrap_or(usize::MAX);
        self.limits.check(Limit::TreeSize, distance)?;
        let mut kinds = self.kinds.clone();
        // Where the distance is only a lower bound, there may be a detour, or no way at all.
        for inserted in 0..2 * distance + 4 * SHORT_COMPLETION {
            if self.recogniser.read(repair.end.configuration, Kind::END).is_some() {
                return Ok(Some(repair));
            }
            let Some((index, after)) = self.towards_end(repair.end.configuration, &kinds) else { break };
            repair.steps.push(Step::Insert(kinds[index]));
            repair.end.configuration = after;
            if inserted >= SHORT_COMPLETION {
                kinds[..=index].rotate_right(1);
            }
        }
        Ok(None)
    }
}
