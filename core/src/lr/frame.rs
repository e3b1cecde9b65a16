//! What a parser's stack holds of each symbol, and what an action is told of it.

use core::ops::Range;

use super::table::State;
use crate::lex::{Kind, Token};

/// A symbol on the stack.
///
/// An empty one starts where the next token starts, and ends where the last one ended. So the span of
/// a rule has no skipped text at its ends, even if its first or last symbols are empty.
#[derive(Clone, Copy, Debug, Default)]
pub struct Frame {
    pub(crate) state: State,
    pub mark: Mark,
    pub start: usize,
    pub end: usize,
}

/// What error recovery has done to a symbol. In correct text, nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(align(4))]
pub struct Mark {
    /// It is a token that a repair has put in.
    pub is_invented: bool,
    /// It has such a token within it, for which no `#[error]` value stands yet.
    pub is_damaged: bool,
    /// Its action did not run or has failed, so it has left nothing on the stacks of values.
    pub lacks_value: bool,
    /// It ends with a closing token that a repair has put in, whose opening lies further left.
    pub lacks_opening: bool,
}

impl Frame {
    #[inline]
    pub fn new(start: usize, end: usize) -> Self {
        Self { state: State::default(), mark: Mark::default(), start, end }
    }
}

/// A token as the driver takes it.
#[derive(Clone, Copy, Debug)]
pub struct Lookahead {
    pub kind: Kind,
    pub frame: Frame,
}

impl From<Token> for Lookahead {
    #[inline]
    fn from(token: Token) -> Self {
        Self { kind: token.kind, frame: Frame::new(token.start, token.end) }
    }
}

/// The symbols of the rule that is being reduced. An ε-rule has one, which is empty.
#[derive(Clone, Copy, Debug)]
pub struct Frames<'a>(pub &'a [Frame]);

impl Frames<'_> {
    /// What one symbol covers. An invented token covers nothing, even if it replaces another.
    #[inline]
    pub fn span(self, at: usize) -> Range<usize> {
        let Frame { start, end, mark, .. } = self.0[at];
        start..if mark.is_invented { start } else { end.max(start) }
    }

    /// The text of a token, or `invented` if it has none.
    #[inline(always)]
    pub fn text<'t>(self, at: usize, input: &'t str, invented: &'t str) -> &'t str {
        let Frame { start, end, mark, .. } = self.0[at];
        if mark.is_invented { invented } else { &input[start..end] }
    }

    /// What the rule covers.
    #[inline]
    pub fn whole(self) -> Range<usize> {
        let start = self.0[0].start;
        start..self.0[self.0.len() - 1].end.max(start)
    }
}
