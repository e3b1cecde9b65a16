//! The CKY algorithm for weight algebras, on rules of any length: the value of a sentence, span by span from the
//! shortest, with no edge kept.
//!
//! It needs a grammar in which no symbol derives itself alone. On n words, a rule with k symbols whose length
//! varies is applied up to nᵏ⁺¹ times. The memory is quadratic, or linear if k is 1 at most.
//!
//! [`layout`] analyses the grammar, once, and [`table`] is filled for each sentence.

mod layout;
mod table;

use std::ops::Range;

pub(super) use layout::TableLayout;
pub(super) use table::CkyTable;

/// The least range that includes both.
#[inline]
fn hull(one: Range<usize>, other: Range<usize>) -> Range<usize> {
    if other.is_empty() {
        one
    } else if one.is_empty() {
        other
    } else {
        one.start.min(other.start)..one.end.max(other.end)
    }
}
