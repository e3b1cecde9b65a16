//! A grammar in the form that the engines read.
//!
//! All bodies share one prefix trie. A *slot* is a node of it: a symbol, or a *pair* of a slot and
//! the symbol that follows. A body is thus one slot, and every deduction has at most two parts.
//!
//! In the textbook's terms a slot is a dotted rule, shared by all rules that are alike before the dot.
//!
//! A *unit step* leads from one slot to another over the same words: from a body to its head, or from one
//! half of a pair to the pair where the other half derives ε. Slots are numbered so that steps lead
//! upwards, except within a *unit cycle*, whose slots are adjacent.

use std::ops::Range;

use super::{NonterminalId, RuleId, TerminalId};
use crate::support::{Index, Record, Rows, Table, has_bit, index_type, tables};

index_type! {
    pub struct Slot;
    /// A set of heads, and its bit in a row of what is predicted. The nonterminals come first, alone.
    pub struct Guard;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Terminal(TerminalId),
    Nonterminal(NonterminalId),
    Pair(Slot, Slot),
}

/// What a step multiplies by.
#[derive(Clone, Copy, Debug)]
pub enum Via {
    Rule(RuleId),
    /// All the ways in which this slot derives ε.
    Empty(Slot),
}

/// Facts about a slot, one bit each.
#[derive(Clone, Copy, Debug)]
pub struct Traits(pub(super) u8);

impl Traits {
    /// It derives ε.
    pub const NULLABLE: u8 = 1;
    /// It is the right half of some pair.
    pub const AWAITED: u8 = 2;
    pub const IN_UNIT_CYCLE: u8 = 4;
    /// It can end with itself, after other words.
    pub const RIGHT_RECURSIVE: u8 = 8;

    #[inline]
    pub fn has(self, fact: u8) -> bool {
        self.0 & fact != 0
    }
}

tables! {
    pub struct Slots {
        pub shapes: Table<Shape>,
        pub(super) traits: Table<u8>,
        pub of_terminal: Table<Slot>,
        pub of_nonterminal: Table<Slot>,
        /// For each nonterminal, its useful rules with their bodies; `None` is ε.
        pub rules: Rows<(RuleId, Option<Slot>)>,
        /// For each slot, where its steps lead.
        pub steps: Rows<Slot>,
        /// One entry for each entry of `steps`.
        pub step_vias: Table<Via>,
        /// For each slot, the symbols that can follow it with at least one word, each with the pair.
        pub extensions: Rows<(Slot, Slot)>,
        /// For a pair, the heads whose bodies begin with it. For a nonterminal, itself.
        pub guards: Table<Guard>,
        /// For each guard, its heads.
        pub guard_heads: Rows<NonterminalId>,
        /// Each entry of `steps`, and of `extensions`, beside the guard of its target, for the inner loop.
        pub guarded_steps: Table<(Slot, Guard)>,
        pub guarded_extensions: Table<((Slot, Slot), Guard)>,
        /// The first slot of each unit cycle, and the slot after its last.
        pub unit_cycles: Table<(Slot, Slot)>,
        /// For each terminal, the first one that can stand wherever it can.
        pub word_classes: Table<TerminalId>,
    }
}

impl Slots {
    #[inline]
    pub fn len(&self) -> usize {
        self.traits.len()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn traits(&self, slot: Slot) -> Traits {
        Traits(self.traits.get(slot))
    }

    #[inline]
    pub fn is_nullable(&self, slot: Slot) -> bool {
        self.traits(slot).has(Traits::NULLABLE)
    }

    /// The rules by which a nonterminal derives ε, with their bodies.
    pub fn empty_rules(&self, head: NonterminalId) -> impl Iterator<Item = (RuleId, Option<Slot>)> {
        self.rules.get(head).filter(|(_, body)| body.is_none_or(|body| self.is_nullable(body)))
    }

    /// Whether a slot is of use where the guards in the bit row `predicted` hold.
    #[inline]
    pub fn is_predicted(&self, slot: Slot, predicted: &[u64]) -> bool {
        has_bit(predicted, self.guards.get(slot))
    }

    /// The number and the slots of the unit cycle that a slot lies in.
    pub fn unit_cycle(&self, slot: Slot) -> (usize, Range<usize>) {
        let number = self.unit_cycles.partition_point(0..self.unit_cycles.len(), |(_, end)| end <= slot);
        let (first, end) = self.unit_cycles.get(number);
        (number, first.index()..end.index())
    }

    /// The slots that a slot can directly begin with.
    pub fn left_corners(&self, slot: Slot) -> impl Iterator<Item = Slot> {
        self.corners(slot, |left, right| (left, right))
    }

    /// The slots that a slot can directly end with.
    pub fn right_corners(&self, slot: Slot) -> impl Iterator<Item = Slot> {
        self.corners(slot, |left, right| (right, left))
    }

    fn corners(&self, slot: Slot, near_and_far: fn(Slot, Slot) -> (Slot, Slot)) -> impl Iterator<Item = Slot> {
        let (rules, halves) = match self.shapes.get(slot) {
            Shape::Terminal(_) => (0..0, [None, None]),
            Shape::Nonterminal(head) => (self.rules.range(head), [None, None]),
            Shape::Pair(left, right) => {
                let (near, far) = near_and_far(left, right);
                (0..0, [Some(near), self.is_nullable(near).then_some(far)])
            }
        };
        self.rules.items().slice(rules).map(|(_, body)| body).chain(halves).flatten()
    }
}

const TERMINAL: u32 = u32::MAX;
const NONTERMINAL: u32 = u32::MAX - 1;

impl Record for Shape {
    const BYTES: usize = 8;

    #[inline]
    fn read(bytes: &[u8]) -> Self {
        match u32::read(bytes) {
            TERMINAL => Self::Terminal(Record::read(&bytes[4..])),
            NONTERMINAL => Self::Nonterminal(Record::read(&bytes[4..])),
            _ => Self::Pair(Record::read(bytes), Record::read(&bytes[4..])),
        }
    }

    fn write(self, bytes: &mut Vec<u8>) {
        match self {
            Self::Terminal(terminal) => (TERMINAL, terminal).write(bytes),
            Self::Nonterminal(nonterminal) => (NONTERMINAL, nonterminal).write(bytes),
            Self::Pair(left, right) => (left, right).write(bytes),
        }
    }
}

impl Record for Via {
    const BYTES: usize = 5;

    #[inline]
    fn read(bytes: &[u8]) -> Self {
        if bool::read(bytes) { Self::Rule(Record::read(&bytes[1..])) } else { Self::Empty(Record::read(&bytes[1..])) }
    }

    fn write(self, bytes: &mut Vec<u8>) {
        match self {
            Self::Rule(rule) => (true, rule).write(bytes),
            Self::Empty(slot) => (false, slot).write(bytes),
        }
    }
}
