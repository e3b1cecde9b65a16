//! The fallback where the search finds nothing: Röhrich's method.
//!
//! The shortest way to finish the sentence passes through some configurations, the *anchors*. Tokens are skipped until
//! the parse can go on from one of them, and the tokens that lead to that anchor are inserted.

use alloc::vec;
use alloc::vec::Vec;

use super::Recogniser;
use super::repairer::{Place, Repair, Repairer, Reread, SHIFTS_TO_HOLD, Step};
use crate::error::Error;
use crate::lex::Kind;
use crate::support::Index;

/// The bits of a `u32`.
const MOST_ANCHORS: usize = 32;

impl<R: Recogniser, L: Reread> Repairer<'_, R, L> {
    pub(super) fn skip(&mut self, error: Place) -> Result<Option<Repair>, Error> {
        let kinds = self.kinds.clone();
        let mut anchors = vec![error.configuration];
        let mut insertions = Vec::new();
        let mut has_all_anchors = false;
        // For each kind, the anchors that are known to refuse it.
        let mut refusing = vec![0_u32; Kind::of(kinds.len()).index()];
        let mut deletions = Vec::new();
        let mut position = error.position;
        loop {
            // Anchors are dear, so there are only as many as the allowance has paid for.
            while !has_all_anchors && self.share() > 0 {
                let last = anchors[anchors.len() - 1];
                let can_grow = anchors.len() < MOST_ANCHORS && self.distance(last) > 0;
                match can_grow.then(|| self.towards_end(last, &kinds)).flatten() {
                    Some((index, anchor)) => {
                        insertions.push(Step::Insert(kinds[index]));
                        anchors.push(anchor);
                    }
                    None => has_all_anchors = true,
                }
            }
            let lexeme = self.lex(Place { position, ..error });
            let kind = lexeme.token.kind;
            if kind == Kind::END {
                return self.complete(Repair { steps: deletions, end: Place { position, ..error } });
            }
            for (depth, &configuration) in anchors.iter().enumerate() {
                // What is unknown to a contextual lexer at one anchor may be a token at another.
                if refusing[kind.index()] >> depth & 1 == 1 && kind != Kind::UNKNOWN {
                    continue;
                }
                let end = Place { position, configuration };
                match self.shifts_from(end) {
                    SHIFTS_TO_HOLD => {
                        deletions.extend(&insertions[..depth]);
                        return Ok(Some(Repair { steps: deletions, end }));
                    }
                    0 => refusing[kind.index()] |= 1 << depth,
                    _ => {}
                }
            }
            self.recogniser.check()?;
            self.earn();
            deletions.push(Step::Delete(lexeme));
            position = lexeme.next;
        }
    }

    /// How many tokens fit from here on, up to as many as make a repair hold.
    fn shifts_from(&mut self, mut place: Place) -> usize {
        for shifts in 0..SHIFTS_TO_HOLD {
            match self.advance(place) {
                (_, None) => return shifts,
                (lexeme, Some(_)) if lexeme.token.kind == Kind::END => break,
                (_, Some(after)) => place = after,
            }
        }
        SHIFTS_TO_HOLD
    }
}
