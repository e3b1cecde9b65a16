//! The mask of a text: the [`segments`] of the vocabulary, as far as the parser admits their terminals.
//!
//! Each group of tokens asks once whether the text can be finished after it, and then adds its [`token_set`].

mod segments;
mod token_set;

use std::ops::Range;

use self::segments::{Below, Segments};
pub use self::token_set::{allow, allows};
use super::completion::{Completions, Cost, Verdict};
use super::meter::Meter;
use super::recognizer::{Reading, Recognizer};
use super::vocabulary::{NodeId, Vocabulary};
use crate::error::Error;

pub struct Mask {
    pub words: Vec<u32>,
    /// The budgets under which it is the same, at least.
    pub budgets: Range<Cost>,
}

#[derive(Default)]
pub struct Masks {
    segments: Segments,
}

impl Masks {
    /// The tokens after which one of these readings can be finished within the budget, which counts that token too.
    pub fn make(
        &mut self,
        readings: &[Reading],
        budget: Cost,
        vocabulary: &Vocabulary,
        completions: &mut Completions,
        recognizer: &mut Recognizer,
        meter: &mut Meter<'_>,
    ) -> Result<Mask, Error> {
        let mut mask = Mask { words: vec![0; vocabulary.mask_words()], budgets: Cost::ZERO..Cost::NEVER };
        for &reading in readings {
            if recognizer.accepts(reading, meter)? {
                allow(&mut mask.words, vocabulary.end());
            }
        }
        let Some(room) = budget.after(Cost::ONE) else { return Ok(Mask { budgets: Cost::ZERO..Cost::ONE, ..mask }) };

        let mut pending = Vec::new();
        for &reading in readings {
            // A cut before the token leads to a segment that many states share, and so is no crossing.
            for Reading { set, state } in [Some(reading), recognizer.cut(reading, meter)?].into_iter().flatten() {
                let whole = Below { node: NodeId::root(), state };
                pending.push((set, self.segments.below(whole, vocabulary, &mut recognizer.lexer, meter)?));
            }
        }
        while let Some((set, segment)) = pending.pop() {
            meter.step(1 + segment.groups.len())?;
            for group in &segment.groups {
                match completions.verdict(Reading { set, state: group.state }, room, recognizer, meter)? {
                    Verdict::Fits(cost) => {
                        group.tokens.add_to(&mut mask.words);
                        mask.budgets.start = mask.budgets.start.max(cost + Cost::ONE);
                    }
                    Verdict::Exceeds(cost) => mask.budgets.end = mask.budgets.end.min(cost + Cost::ONE),
                }
            }
            for &part in &segment.shared {
                pending.push((set, self.segments.below(part, vocabulary, &mut recognizer.lexer, meter)?));
            }
            for &(terminal, crossing) in &segment.crossings {
                if recognizer.parser.admitted(set).contains(terminal) {
                    let next = recognizer.parser.scan(set, terminal, meter)?;
                    let wanted = recognizer.wanted(next, meter);
                    pending.push((
                        next,
                        self.segments.behind(crossing, wanted, vocabulary, &mut recognizer.lexer, meter)?,
                    ));
                }
            }
        }
        Ok(mask)
    }
}
