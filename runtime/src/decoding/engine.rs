//! The DFA over tokens of one grammar and one vocabulary, as far as it has been built.
//!
//! A state is the readings of a text that can be finished. What is known takes `&self`, so threads can read it
//! side by side; what must be computed takes `&mut self`. After an error, the tables may be half filled.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::completion::{Completions, Cost};
use super::lists::Lists;
use super::masks::{Masks, allows};
use super::meter::Meter;
use super::recognizer::{Reading, Recognizer};
use super::vocabulary::Vocabulary;
use crate::error::{Error, Expected};
use crate::grammar::Model;
use crate::support::{Index, index_type};

index_type! {
    /// The default is the dead state, which has no reading.
    pub struct StateId;
    struct MaskId;
}

/// All that a mask depends on.
#[derive(Clone, Copy, Debug)]
pub struct Position {
    pub state: StateId,
    /// How many tokens may still come before the end.
    pub budget: Option<usize>,
}

#[derive(Default)]
struct KnownMasks {
    unlimited: Option<MaskId>,
    /// Each with the budgets that it is for.
    limited: SmallVec<[(Range<Cost>, MaskId); 1]>,
}

pub struct Engine {
    recognizer: Recognizer,
    /// For a text with no budget, which may go on with any bytes.
    unlimited: Completions,
    limited: Completions,
    masks: Masks,
    states: Lists<StateId, Reading>,
    arcs: FxHashMap<(StateId, u32), StateId>,
    known_masks: Vec<KnownMasks>,
    /// Many states have the same mask.
    mask_words: Lists<MaskId, u32>,
}

impl Engine {
    pub fn new(model: &Model, vocabulary: &Vocabulary) -> Result<Self, Error> {
        Ok(Self {
            recognizer: Recognizer::new(model)?,
            unlimited: Completions::of_any_length(),
            limited: Completions::counted_in(vocabulary.tables.units.clone()),
            masks: Masks::default(),
            states: Lists::new(),
            arcs: FxHashMap::default(),
            known_masks: vec![KnownMasks::default()],
            mask_words: Lists::new(),
        })
    }

    /// The state of the empty text.
    pub fn start(&mut self, meter: &mut Meter<'_>) -> Result<StateId, Error> {
        let reading = self.recognizer.start(meter)?;
        let live = self.live_readings(&[reading], &[], meter)?;
        Ok(self.number(&live, meter))
    }

    /// The state after a token, if it is known, and known that the token is allowed.
    #[inline]
    pub fn known_step(&self, position: Position, token: u32) -> Option<StateId> {
        let next = *self.arcs.get(&(position.state, token))?;
        let is_allowed = match position.budget {
            None => next != StateId::default(),
            Some(_) => allows(self.known_mask(position)?, token),
        };
        is_allowed.then_some(next)
    }

    /// The state after a token that has a spelling.
    pub fn step(
        &mut self,
        state: StateId,
        token: u32,
        spelling: &[u8],
        meter: &mut Meter<'_>,
    ) -> Result<StateId, Error> {
        if let Some(&next) = self.arcs.get(&(state, token)) {
            return Ok(next);
        }
        let live = self.live_readings(&self.states.get(state).clone(), spelling, meter)?;
        let next = self.number(&live, meter);
        self.arcs.insert((state, token), next);
        meter.store_entry::<(StateId, u32), StateId>();
        Ok(next)
    }

    /// Whether the text is a sentence.
    pub fn accepts(&mut self, state: StateId, meter: &mut Meter<'_>) -> Result<bool, Error> {
        self.accepts_any(&self.states.get(state).clone(), meter)
    }

    /// Whether the text can be finished with so many units.
    pub fn fits(&mut self, state: StateId, room: usize, meter: &mut Meter<'_>) -> Result<bool, Error> {
        for &reading in &**self.states.get(state) {
            if self.limited.verdict(reading, Cost::of(room), &mut self.recognizer, meter)?.fits() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline]
    pub fn known_mask(&self, position: Position) -> Option<&[u32]> {
        let known = &self.known_masks[position.state.index()];
        let mask = match position.budget {
            None => known.unlimited?,
            Some(budget) => known.limited.iter().find(|(budgets, _)| budgets.contains(&Cost::of(budget)))?.1,
        };
        Some(self.mask_words.get(mask))
    }

    pub fn mask(
        &mut self,
        position: Position,
        vocabulary: &Vocabulary,
        meter: &mut Meter<'_>,
    ) -> Result<&[u32], Error> {
        if self.known_mask(position).is_none() {
            let (completions, budget) = match position.budget {
                None => (&mut self.unlimited, Cost::UNLIMITED),
                Some(budget) => (&mut self.limited, Cost::of(budget)),
            };
            let readings = self.states.get(position.state);
            let mask = self.masks.make(readings, budget, vocabulary, completions, &mut self.recognizer, meter)?;
            let number = self.mask_words.intern(&mask.words, meter);
            let known = &mut self.known_masks[position.state.index()];
            match position.budget {
                None => known.unlimited = Some(number),
                Some(_) => known.limited.push((mask.budgets, number)),
            }
            meter.store::<(Range<Cost>, MaskId)>(1);
        }
        Ok(self.known_mask(position).expect("a mask is for the budget that it was made under"))
    }

    /// The least budget under which the mask is not empty.
    pub fn least_budget(
        &mut self,
        state: StateId,
        vocabulary: &Vocabulary,
        meter: &mut Meter<'_>,
    ) -> Result<Option<usize>, Error> {
        let mut budget = Cost::ZERO;
        while let Some(tokens) = budget.tokens() {
            let readings = self.states.get(state);
            let mask = self.masks.make(readings, budget, vocabulary, &mut self.limited, &mut self.recognizer, meter)?;
            if mask.words.iter().any(|&word| word != 0) {
                return Ok(Some(tokens));
            }
            budget = mask.budgets.end;
        }
        Ok(None)
    }

    /// The bytes that every completion begins with.
    pub fn forced_bytes(&mut self, state: StateId, meter: &mut Meter<'_>) -> Result<Vec<u8>, Error> {
        let mut readings = self.states.get(state).to_vec();
        let mut forced = Vec::new();
        while !self.accepts_any(&readings, meter)? {
            let mut only = None;
            for byte in 0..=u8::MAX {
                let next = self.live_readings(&readings, &[byte], meter)?;
                if !next.is_empty() && only.replace((byte, next)).is_some() {
                    return Ok(forced);
                }
            }
            let Some((byte, next)) = only else { break };
            forced.push(byte);
            // A sentence can be exponentially long, so its bytes count as states do.
            meter.store::<Reading>(2);
            readings = next;
        }
        Ok(forced)
    }

    /// The terminals that can be begun or continued.
    pub fn expected(&mut self, state: StateId, model: &Model, meter: &mut Meter<'_>) -> Result<Vec<Expected>, Error> {
        let mut terminals = Vec::new();
        for &reading in &**self.states.get(state) {
            for reading in [Some(reading), self.recognizer.cut(reading, meter)?].into_iter().flatten() {
                let exits = self.recognizer.lexer.exits(reading.state, meter);
                if !self.recognizer.lexer.moves(&exits).is_empty() {
                    terminals.extend(self.unlimited.next_terminals(reading, &mut self.recognizer, meter)?);
                }
            }
        }
        terminals.sort_unstable();
        terminals.dedup();
        let end = self.recognizer.parser.rules.end;
        Ok(terminals.into_iter().map(|it| if it == end { Expected::End } else { model.expected(it) }).collect())
    }

    fn accepts_any(&mut self, readings: &[Reading], meter: &mut Meter<'_>) -> Result<bool, Error> {
        for &reading in readings {
            if self.recognizer.accepts(reading, meter)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The readings after some bytes, without the dead ends.
    fn live_readings(
        &mut self,
        before: &[Reading],
        bytes: &[u8],
        meter: &mut Meter<'_>,
    ) -> Result<Vec<Reading>, Error> {
        let mut readings = Vec::with_capacity(4);
        readings.extend_from_slice(before);
        for &byte in bytes {
            self.recognizer.read(&mut readings, byte, meter)?;
        }
        for at in (0..readings.len()).rev() {
            if !self.unlimited.verdict(readings[at], Cost::UNLIMITED, &mut self.recognizer, meter)?.fits() {
                readings.remove(at);
            }
        }
        Ok(readings)
    }

    fn number(&mut self, readings: &[Reading], meter: &mut Meter<'_>) -> StateId {
        let state = self.states.intern(readings, meter);
        if state.index() == self.known_masks.len() {
            self.known_masks.push(KnownMasks::default());
            meter.store::<KnownMasks>(1);
        }
        state
    }
}
