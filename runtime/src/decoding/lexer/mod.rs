//! The longest match, as a finite automaton that never steps back.
//!
//! A scanner reads on past a match, and returns to it if nothing longer comes. A mask cannot wait for that. So this
//! automaton guesses: wherever a pattern matches, it may *cut* the lexeme there, and then holds the text to the guess
//! by its [`rivals`]. Of all the guesses about a whole text, just the scanner's survive.
//!
//! A state is one of the [`dfa`], with the patterns that are [`wanted`] and the rivals that are pending.

mod dfa;
mod rivals;
mod wanted;

use std::ops::Range;

use rustc_hash::FxHashMap;

use self::dfa::{Dfa, DfaState};
use self::rivals::Rivals;
pub use self::rivals::RivalsId;
use self::wanted::Patterns;
pub use self::wanted::Wanted;
use super::meter::Meter;
use super::vocabulary::ByteClasses;
use crate::error::Error;
use crate::grammar::{Model, TerminalId};
use crate::lex::LexerOptions;
use crate::support::{Index, index_type};

index_type! {
    pub struct LexState;
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Parts {
    /// `None` between lexemes. The DFA's start would not say that, since a byte may lead back to it.
    dfa_state: Option<DfaState>,
    wanted: Wanted,
    rivals: RivalsId,
}

/// What comes of ending the lexeme here.
#[derive(Clone, Copy, Debug)]
pub enum Cut {
    Skip(LexState),
    /// The next state depends on the parser, so there are only its rivals.
    Terminal(TerminalId, RivalsId),
}

/// The bytes from `first` to `last` lengthen the lexeme.
#[derive(Clone, Copy, Debug)]
pub struct Move {
    pub first: u8,
    pub last: u8,
    pub target: LexState,
    /// Whether it leads to a match, and so refutes a cut before it.
    pub is_match: bool,
}

/// All that leads out of a state.
#[derive(Clone, Debug)]
pub struct Exits {
    pub cut: Option<Cut>,
    /// The classes that have a byte which does not lead back to this state.
    pub leaving: ByteClasses,
    moves: Range<u32>,
}

pub struct Lexer {
    patterns: Patterns,
    rivals: Rivals,
    states: Vec<(Parts, Option<Exits>)>,
    numbers: FxHashMap<Parts, LexState>,
    moves: Vec<Move>,
    competitors: Vec<TerminalId>,
}

impl Lexer {
    pub fn new(model: &Model) -> Result<Self, Error> {
        let dfa = Dfa::new(model)?;
        let mut competitors = Vec::new();
        if dfa.options.is_contextual {
            competitors.extend(model.tokens.iter().filter(|&token| dfa.competes(token)));
        }
        Ok(Self {
            competitors,
            patterns: Patterns::new(dfa),
            rivals: Rivals::new(),
            states: Vec::new(),
            numbers: FxHashMap::default(),
            moves: Vec::new(),
        })
    }

    pub fn options(&self) -> LexerOptions {
        self.patterns.dfa.options
    }

    /// The named tokens that can take another terminal's text, if it depends on the parser whether they are tried.
    pub fn competitors(&self) -> &[TerminalId] {
        &self.competitors
    }

    /// What is tried after a terminal, if any other may follow.
    pub fn wanting_all(&self) -> Wanted {
        self.patterns.all()
    }

    /// What is tried after a terminal, if these may follow. They come in ascending order.
    #[inline]
    pub fn wanting(&mut self, terminals: impl Iterator<Item = TerminalId>, meter: &mut Meter<'_>) -> Wanted {
        self.patterns.among(terminals, meter)
    }

    /// The state in which a lexeme begins.
    pub fn begin(&mut self, wanted: Wanted, rivals: RivalsId, meter: &mut Meter<'_>) -> LexState {
        self.number(Parts { dfa_state: None, wanted, rivals }, meter)
    }

    /// Whether no byte of the next lexeme has been read, so that the text can end here.
    #[inline]
    pub fn is_between_lexemes(&self, state: LexState) -> bool {
        self.states[state.index()].0.dfa_state.is_none()
    }

    /// Whether every text that may follow `many` rivals may follow `few`.
    #[inline]
    pub fn allows_more(&self, few: RivalsId, many: RivalsId) -> bool {
        self.rivals.is_subset(few, many)
    }

    #[inline]
    pub fn exits(&mut self, state: LexState, meter: &mut Meter<'_>) -> Exits {
        match &self.states[state.index()].1 {
            Some(exits) => exits.clone(),
            None => self.find_exits(state, meter),
        }
    }

    /// In ascending order.
    #[inline]
    pub fn moves(&self, exits: &Exits) -> &[Move] {
        &self.moves[exits.moves.start as usize..exits.moves.end as usize]
    }

    #[inline]
    pub fn step(&self, exits: &Exits, byte: u8) -> Option<Move> {
        let moves = self.moves(exits);
        moves.get(moves.partition_point(|it| it.last < byte)).copied().filter(|it| it.first <= byte)
    }

    fn number(&mut self, parts: Parts, meter: &mut Meter<'_>) -> LexState {
        *self.numbers.entry(parts).or_insert_with(|| {
            self.states.push((parts, None));
            meter.store::<(Parts, Option<Exits>)>(2);
            LexState::new(self.states.len() - 1)
        })
    }

    #[cold]
    fn find_exits(&mut self, state: LexState, meter: &mut Meter<'_>) -> Exits {
        let parts = self.states[state.index()].0;
        let start = self.moves.len();
        self.add_moves(parts, meter);
        meter.store::<Move>(self.moves.len() - start);

        let mut leaving = ByteClasses::default();
        let mut next_byte = Some(0);
        for looping in self.moves[start..].iter().filter(|it| it.target == state) {
            if let Some(first) = next_byte.filter(|&first| first < looping.first) {
                leaving.add(first, looping.first - 1);
            }
            next_byte = looping.last.checked_add(1);
        }
        if let Some(first) = next_byte {
            leaving.add(first, u8::MAX);
        }
        let exits = Exits { cut: self.cut(parts, meter), leaving, moves: start as u32..self.moves.len() as u32 };
        self.states[state.index()].1 = Some(exits.clone());
        exits
    }

    /// Merges the row of the DFA with that of the rivals.
    fn add_moves(&mut self, parts: Parts, meter: &mut Meter<'_>) {
        let rival_row = self.rivals.row(parts.rivals, &mut self.patterns, meter).to_vec();
        let mut rival_at = 0;
        let mut dfa_at = self.patterns.dfa.rows.range(parts.dfa_state.unwrap_or(DfaState::start())).start;
        let mut first = 0;
        loop {
            let dfa_run = self.patterns.dfa.rows.items()[dfa_at];
            let rival_run = rival_row[rival_at];
            let last = dfa_run.last.min(rival_run.last);
            if let Some(rivals) = rival_run.value
                && let Some(wanted) = self.patterns.entering(dfa_run.value, parts.wanted, meter)
            {
                let target = self.number(Parts { dfa_state: Some(dfa_run.value), wanted, rivals }, meter);
                let is_match = self.patterns.winner(dfa_run.value, wanted).is_some();
                self.moves.push(Move { first, last, target, is_match });
            }
            if last == u8::MAX {
                return;
            }
            first = last + 1;
            dfa_at += usize::from(dfa_run.last == last);
            rival_at += usize::from(rival_run.last == last);
        }
    }

    fn cut(&mut self, parts: Parts, meter: &mut Meter<'_>) -> Option<Cut> {
        let dfa_state = parts.dfa_state?;
        let terminal = self.patterns.winner(dfa_state, parts.wanted)?.kind.terminal();
        let rival = self.patterns.dfa.after_word.filter(|_| terminal.is_some()).unwrap_or(dfa_state);
        let rivals = self.rivals.with(parts.rivals, rival, parts.wanted, &mut self.patterns, meter);
        Some(match terminal {
            Some(terminal) => Cut::Terminal(terminal, rivals),
            None => Cut::Skip(self.begin(Wanted { immediate_tokens: false, ..parts.wanted }, rivals, meter)),
        })
    }
}
