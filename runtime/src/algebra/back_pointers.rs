//! Back-pointers, which give the derivation behind a value where each sum picks one of its two values.

use std::cell::{Cell, RefCell};

use smallvec::SmallVec;

use super::{Step, WeightAlgebra};
use crate::error::{Error, Limit};
use crate::grammar::{Grammar, RuleId};
use crate::support::Index;

/// An algebra on sentences whose values point to a record of the step that gave them.
///
/// It relies on each term being added right after it is made, to a sum that nothing uses yet. So the record
/// of the loser can be used again, and about one is kept for each symbol and span.
pub(crate) struct Traced<'a, A> {
    algebra: &'a A,
    grammar: &'a Grammar,
    /// Each is a rule, and then where the record of each argument begins.
    records: RefCell<Vec<u32>>,
    /// Once the records exceed the limit, nothing more is recorded.
    is_full: Cell<bool>,
}

#[derive(Clone)]
pub(crate) struct Trace<V> {
    value: V,
    /// Where its record begins.
    start: u32,
    /// How many numbers its record has.
    length: u32,
}

impl<V: PartialEq> PartialEq for Trace<V> {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

/// An item of a chart takes 8 bytes at least.
const NUMBERS_PER_ITEM: usize = 2;

impl<'a, A: WeightAlgebra> Traced<'a, A> {
    pub fn new(algebra: &'a A, grammar: &'a Grammar) -> Self {
        Self { algebra, grammar, records: RefCell::default(), is_full: Cell::new(false) }
    }

    /// The value, and the rules of its derivation in preorder.
    pub fn finish(self, trace: Trace<A::Value>) -> Result<(A::Value, Vec<RuleId>), Error> {
        let records = self.records.into_inner();
        let limits = self.grammar.limits();
        if self.is_full.get() {
            return Err(limits.exceeded(Limit::ChartItems));
        }
        let mut rules = Vec::new();
        let mut pending = vec![trace.start];
        while let Some(start) = pending.pop() {
            let record = &records[start as usize..];
            let rule = RuleId::new(record[0] as usize);
            rules.push(rule);
            limits.check(Limit::TreeSize, rules.len())?;
            let arguments = self.grammar.model().body_nonterminals(rule).count();
            pending.extend(record[1..][..arguments].iter().rev());
        }
        Ok((trace.value, rules))
    }
}

impl<A: WeightAlgebra> WeightAlgebra for Traced<'_, A> {
    type Value = Trace<A::Value>;

    #[inline(always)]
    fn apply(&self, step: Step<'_>, arguments: &[&Self::Value]) -> Option<Self::Value> {
        let value = match arguments {
            [only] => self.algebra.apply(step, &[&only.value]),
            [left, right] => self.algebra.apply(step, &[&left.value, &right.value]),
            _ => self.algebra.apply(step, &arguments.iter().map(|it| &it.value).collect::<SmallVec<[_; 4]>>()),
        }?;
        let mut records = self.records.borrow_mut();
        let start = records.len();
        if (start / NUMBERS_PER_ITEM) as u64 >= self.grammar.limits().get(Limit::ChartItems) {
            self.is_full.set(true);
            return Some(Trace { value, start: 0, length: 0 });
        }
        records.push(step.id.index() as u32);
        records.extend(arguments.iter().map(|argument| argument.start));
        Some(Trace { value, start: start as u32, length: arguments.len() as u32 + 1 })
    }

    #[inline(always)]
    fn add(&self, sum: &mut Self::Value, term: Self::Value) {
        let before = sum.value.clone();
        let mut records = self.records.borrow_mut();
        self.algebra.add(&mut sum.value, term.value);
        let has_won = sum.value != before;
        // A winner's record that does not fit the loser's place stays where it is.
        if self.is_full.get() || (has_won && term.length != sum.length) {
            sum.start = term.start;
            sum.length = term.length;
            return;
        }
        debug_assert_eq!(records.len(), (term.start + term.length) as usize, "a term is added right after it is made");
        if has_won {
            records.copy_within(term.start as usize.., sum.start as usize);
        }
        records.truncate(term.start as usize);
    }

    fn is_superior(&self) -> bool {
        self.algebra.is_superior()
    }

    fn beats(&self, one: &Self::Value, other: &Self::Value) -> bool {
        self.algebra.beats(&one.value, &other.value)
    }
}
