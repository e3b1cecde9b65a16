//! The named tokens that a contextual lexer is sure to try at a place in a derivation.
//!
//! Where a statement can begin, a name is tried, and so `end end` needs its space. If the lower bounds did not know
//! that, they would fall short by one for each open block, and the search would take time exponential in their number.

use crate::decoding::meter::Meter;
use crate::decoding::parser::Suffix;
use crate::decoding::recognizer::Recognizer;
use crate::grammar::{NonterminalId, SymbolId, TerminalId};

/// A subset of the lexer's [`competitors`](crate::decoding::lexer::Lexer::competitors). Only the first 32 count,
/// which still gives a lower bound.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Competitors(u32);

impl Competitors {
    /// Those that a symbol can begin with.
    pub fn before(symbol: SymbolId, recognizer: &mut Recognizer, meter: &mut Meter<'_>) -> Self {
        let mut bits = 0;
        for (bit, terminal) in (0..u32::BITS).zip(recognizer.lexer.competitors()) {
            bits |= u32::from(recognizer.parser.rules.can_begin_with(symbol, terminal.symbol(), meter)) << bit;
        }
        Self(bits)
    }

    /// Those that can follow `corner` within a `whole` that begins with it, by one rule.
    pub fn after(corner: SymbolId, whole: NonterminalId, recognizer: &mut Recognizer, meter: &mut Meter<'_>) -> Self {
        let mut found = Self::default();
        if recognizer.lexer.competitors().is_empty() {
            return found;
        }
        let below = recognizer.parser.rules.prediction(whole, meter).clone();
        for rule in recognizer.parser.rules.left_corners.get(corner).to_vec() {
            let mut rest = if below.nonterminals.contains(rule.head) { rule.rest } else { Suffix::default() };
            while let Some((symbol, later)) = recognizer.parser.rules.split(rest) {
                found = found.union(Self::before(symbol, recognizer, meter));
                rest = if recognizer.parser.rules.is_nullable(symbol) { later } else { Suffix::default() };
            }
        }
        found
    }

    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn is_subset(self, other: Self) -> bool {
        self.0 & !other.0 == 0
    }

    pub fn terminals(self, recognizer: &Recognizer) -> impl Iterator<Item = TerminalId> {
        let all = (0..u32::BITS).zip(recognizer.lexer.competitors());
        all.filter(move |(bit, _)| self.0 >> bit & 1 == 1).map(|(_, &terminal)| terminal)
    }
}
