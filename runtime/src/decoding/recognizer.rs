//! The lexer and the parser together, which read a text byte by byte.

use super::lexer::{Cut, LexState, Lexer, RivalsId, Wanted};
use super::meter::Meter;
use super::parser::{Parser, SetId};
use crate::error::Error;
use crate::grammar::Model;

/// One guess at the lexemes of a text so far. Nearly always there is just one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Reading {
    /// After the terminals that were cut.
    pub set: SetId,
    pub state: LexState,
}

pub struct Recognizer {
    pub lexer: Lexer,
    pub parser: Parser,
}

impl Recognizer {
    pub fn new(model: &Model) -> Result<Self, Error> {
        Ok(Self { lexer: Lexer::new(model)?, parser: Parser::new(model) })
    }

    /// That of the empty text.
    pub fn start(&mut self, meter: &mut Meter<'_>) -> Result<Reading, Error> {
        let set = self.parser.start(meter)?;
        Ok(self.begin(set, RivalsId::default(), meter))
    }

    /// The patterns that are tried just after the terminal that led to this set.
    #[inline]
    pub fn wanted(&mut self, set: SetId, meter: &mut Meter<'_>) -> Wanted {
        self.lexer.wanting(self.parser.admitted(set).iter(), meter)
    }

    /// The reading just after the terminal that led to this set.
    pub fn begin(&mut self, set: SetId, rivals: RivalsId, meter: &mut Meter<'_>) -> Reading {
        let wanted = self.wanted(set, meter);
        Reading { set, state: self.lexer.begin(wanted, rivals, meter) }
    }

    /// The reading in which the lexeme ends here, if it can.
    pub fn cut(&mut self, reading: Reading, meter: &mut Meter<'_>) -> Result<Option<Reading>, Error> {
        Ok(match self.lexer.exits(reading.state, meter).cut {
            Some(Cut::Skip(state)) => Some(Reading { state, ..reading }),
            Some(Cut::Terminal(terminal, rivals)) if self.parser.admitted(reading.set).contains(terminal) => {
                let set = self.parser.scan(reading.set, terminal, meter)?;
                Some(self.begin(set, rivals, meter))
            }
            _ => None,
        })
    }

    /// Whether the text is a sentence under this reading.
    pub fn accepts(&mut self, reading: Reading, meter: &mut Meter<'_>) -> Result<bool, Error> {
        let last = if self.lexer.is_between_lexemes(reading.state) { Some(reading) } else { self.cut(reading, meter)? };
        Ok(last.is_some_and(|last| self.parser.admitted(last.set).contains(self.parser.rules.end)))
    }

    /// Replaces the readings of a text by those after one more byte. Some of them may be dead ends.
    pub fn read(&mut self, readings: &mut Vec<Reading>, byte: u8, meter: &mut Meter<'_>) -> Result<(), Error> {
        let count = readings.len();
        meter.step(count)?;
        for at in 0..count {
            let reading = readings[at];
            let exits = self.lexer.exits(reading.state, meter);
            let longer = self.lexer.step(&exits, byte);
            readings.extend(longer.map(|longer| Reading { state: longer.target, ..reading }));
            if !longer.is_some_and(|longer| longer.is_match)
                && let Some(cut) = self.cut(reading, meter)?
            {
                let exits = self.lexer.exits(cut.state, meter);
                readings.extend(self.lexer.step(&exits, byte).map(|first| Reading { state: first.target, ..cut }));
            }
        }
        readings.drain(..count);
        readings.sort_unstable();
        readings.dedup();
        Ok(())
    }
}
