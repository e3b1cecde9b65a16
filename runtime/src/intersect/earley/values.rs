//! Earley's algorithm in a semiring: each item gets the sum of its derivations.

use super::parser::{self, Keep, Root};
use super::pass::Pass;
use crate::grammar::{Grammar, Slot};
use crate::intersect::input::{Lattice, Position, Scan};
use crate::intersect::method::{Attempt, Reason};
use crate::intersect::weights::Valuation;
use crate::semiring::{Semiring, add_to, product};

/// The value of the whole input. It declines on meeting a cycle of unit rules or of ε that has no value,
/// since only the forest can tell whether a complete derivation uses that.
pub(crate) fn value<S: Semiring>(grammar: &Grammar, lattice: &Lattice, valuation: &Valuation<S>) -> Attempt<S> {
    let mut roots = parser::run(grammar, lattice, valuation, Keep::Roots)?.roots;
    for at in parser::empty_roots(grammar, lattice) {
        let empty = valuation.coefficients.empty(grammar.start_slot()).ok_or(Reason::CycleWithoutValue)?;
        roots.push(Root { start: at, end: at, value: empty.clone() });
    }
    let mut sum = S::zero();
    for Root { start, end, value } in roots {
        let [before, after] = lattice.ends(start, end).map(|paths| valuation.paths(paths));
        let (before, after) = before.zip(after).ok_or(Reason::CycleWithoutValue)?;
        add_to(&mut sum, before * value * after);
    }
    Ok(sum)
}

impl<S: Semiring> Pass for Valuation<S> {
    type Value = S;

    #[inline]
    fn zero() -> S {
        S::zero()
    }

    #[inline]
    fn add(sum: &mut S, term: S) {
        add_to(sum, term);
    }

    #[inline]
    fn scan(&self, scan: Scan) -> Option<S> {
        self.paths(scan.paths)
    }

    #[inline]
    fn can_leave(&self, slot: Slot) -> bool {
        !self.coefficients.spoiled.contains(slot)
    }

    #[inline]
    fn step(&self, step: usize, item: &S) -> S {
        product(&self.coefficients.steps[step], item)
    }

    fn go_round(&self, cycle: usize, values: &mut [S]) {
        // The vector of what enters, times the cycle's closure matrix.
        let entering: smallvec::SmallVec<[S; 16]> =
            values.iter_mut().map(|it| std::mem::replace(it, S::zero())).collect();
        let rows = entering.iter().zip(self.coefficients.rounds[cycle].chunks(entering.len()));
        for (entering, row) in rows.filter(|(entering, _)| !entering.is_zero()) {
            for (value, way) in values.iter_mut().zip(row) {
                add_to(value, product(entering, way));
            }
        }
    }

    #[inline]
    fn activate(item: &S, _: Position) -> S {
        item.clone()
    }

    #[inline]
    fn complete(active: &S, item: &S) -> S {
        product(active, item)
    }
}
