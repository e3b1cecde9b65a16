//! The boundaries after which every sequence of terminals can be written.
//!
//! A boundary is *open* if each terminal can follow it and end at an open boundary. That is a greatest fixed point.
//! In most languages a space parts any two lexemes, so nearly all boundaries are open, and a mask with no budget
//! needs only the terminals that the parser admits.
//!
//! A contextual lexer is taken to try all patterns: what wins among all of them also wins among fewer. With immediate
//! tokens that is not so, since one that is tried holds the skips back; there no boundary counts as open.

use super::endings::{Endings, Place};
use crate::decoding::lexer::RivalsId;
use crate::decoding::meter::Meter;
use crate::decoding::recognizer::Recognizer;
use crate::decoding::vocabulary::NodeId;
use crate::error::Error;
use crate::support::Index;

/// Every byte is a unit here, so a boundary is just its rivals.
#[derive(Default)]
pub struct OpenBoundaries {
    is_open: Vec<Option<bool>>,
}

impl OpenBoundaries {
    #[inline]
    pub fn contains(
        &mut self,
        rivals: RivalsId,
        endings: &mut Endings,
        recognizer: &mut Recognizer,
        meter: &mut Meter<'_>,
    ) -> Result<bool, Error> {
        if self.get(rivals).is_none() {
            self.settle(rivals, endings, recognizer, meter)?;
        }
        Ok(self.get(rivals) == Some(true))
    }

    #[inline]
    fn get(&self, rivals: RivalsId) -> Option<bool> {
        self.is_open.get(rivals.index()).copied().flatten()
    }

    fn set(&mut self, rivals: RivalsId, is_open: bool) {
        if self.is_open.len() <= rivals.index() {
            self.is_open.resize(rivals.index() + 1, None);
        }
        self.is_open[rivals.index()] = Some(is_open);
    }

    /// Takes a boundary to be open, with all that this rests on, and withdraws what fails until nothing does.
    #[cold]
    fn settle(
        &mut self,
        goal: RivalsId,
        endings: &mut Endings,
        recognizer: &mut Recognizer,
        meter: &mut Meter<'_>,
    ) -> Result<(), Error> {
        let options = recognizer.lexer.options();
        self.set(goal, !(options.is_contextual && options.has_immediate_tokens));
        let mut assumed = vec![goal];
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            let mut at = 0;
            while let Some(&rivals) = assumed.get(at) {
                at += 1;
                if self.get(rivals) == Some(true) && !self.holds(rivals, &mut assumed, endings, recognizer, meter)? {
                    self.set(rivals, false);
                    has_changed = true;
                }
            }
        }
        Ok(())
    }

    /// Whether each terminal can lead to a boundary that is not known to be closed. It assumes as few as it can.
    fn holds(
        &mut self,
        rivals: RivalsId,
        assumed: &mut Vec<RivalsId>,
        endings: &mut Endings,
        recognizer: &mut Recognizer,
        meter: &mut Meter<'_>,
    ) -> Result<bool, Error> {
        let state = recognizer.lexer.begin(recognizer.lexer.wanting_all(), rivals, meter);
        let all = endings.of(Place { state, unit: NodeId::root() }, recognizer, meter)?;
        meter.step(all.len())?;
        for &terminal in &recognizer.parser.rules.terminals {
            let mut targets = endings.of_terminal(all.clone(), terminal).iter().map(|it| it.arrival.boundary.rivals);
            if targets.clone().any(|target| self.get(target) == Some(true)) {
                continue;
            }
            let Some(unknown) = targets.find(|&target| self.get(target).is_none()) else { return Ok(false) };
            self.set(unknown, true);
            assumed.push(unknown);
        }
        Ok(true)
    }
}
