//! The total weight: the least solution of the equations over the real numbers.
//!
//! Only the entries that a complete derivation uses are unknowns, so no other cycle can diverge. The
//! grammar's components are solved from the bottom up, each by sweeps in Gauss–Seidel order. A sweep costs at
//! most rules × positions³.
//!
//! The numbers are plain `f64`s for as long as none leaves the range in which nothing can be lost. Otherwise
//! the work begins again with [`Inside`] values, which have an exponent of their own.

use std::sync::Arc;

use super::bits::BitMatrix;
use super::boolean::{Derivable, Entry};
use super::system::System;
use crate::error::Error;
use crate::grammar::{Grammar, NonterminalId};
use crate::intersect::cyclic::fixed_point::{self, HardCases, Nesting, Real, Solution};
use crate::intersect::input::{Lattice, Position};
use crate::intersect::method::{Attempt, Reason, Stop};
use crate::intersect::weights::Valuation;
use crate::semiring::{Inside, Semiring, Zero};
use crate::support::Index;

/// Up to this many unknowns, elimination is cheap, and near the critical point it is the more precise.
const FEW_UNKNOWNS: usize = 200;
/// Plain values lie within this factor of 1.
const PLAIN_RANGE: f64 = 1e100;
/// What underflows within a rule is below 10⁻³⁰⁷. Multiplied by no more than this, it is still nothing
/// beside the least plain value.
const MOST_GROWTH: f64 = 1e180;

/// A number that stands for an [`Inside`] value.
pub(super) trait Weight: Real {
    /// Whether a product of values that are in range can underflow.
    const CAN_UNDERFLOW: bool;

    fn from_inside(value: Inside) -> Result<Self, Reason>;

    fn to_inside(self) -> Inside;

    fn is_in_range(self) -> bool;
}

impl Weight for f64 {
    const CAN_UNDERFLOW: bool = true;

    fn from_inside(value: Inside) -> Result<Self, Reason> {
        let plain = value.to_f64();
        if plain.is_in_range() && plain.is_zero() == value.is_zero() { Ok(plain) } else { Err(Reason::OutOfRange) }
    }

    fn to_inside(self) -> Inside {
        Inside::from_parts(self, 0)
    }

    fn is_in_range(self) -> bool {
        self == 0.0 || (1.0 / PLAIN_RANGE..=PLAIN_RANGE).contains(&self)
    }
}

impl Weight for Inside {
    const CAN_UNDERFLOW: bool = false;

    fn from_inside(value: Inside) -> Result<Self, Reason> {
        Ok(value)
    }

    fn to_inside(self) -> Inside {
        self
    }

    fn is_in_range(self) -> bool {
        self.overflow().is_none()
    }
}

#[cfg_attr(on_demand, inline)]
pub(crate) fn total_weight(grammar: &Grammar, lattice: &Lattice, valuation: &Valuation<Inside>) -> Attempt<Inside> {
    let mut equations = Equations::new(grammar, lattice, valuation)?;
    match equations.solve::<f64>() {
        Err(Stop::Declined(Reason::OutOfRange)) => Ok(equations.solve::<Inside>()?.total),
        plain => Ok(plain?.total),
    }
}

pub(super) struct Equations<'a> {
    pub grammar: &'a Grammar,
    pub lattice: &'a Lattice,
    pub valuation: &'a Valuation<Inside>,
    derivable: Derivable<'a>,
    useful: Vec<BitMatrix>,
    is_small: bool,
}

#[cfg_attr(not(feature = "toolbox"), expect(dead_code, reason = "only expectations read it all"))]
pub(super) struct Solved<N> {
    pub system: System<N>,
    pub roots: Vec<Root>,
    pub total: Inside,
    /// If some component is critical, the entries that this bears on.
    pub critical: Option<Vec<Entry>>,
}

/// An entry of the start symbol that leads from a start to a final position.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "toolbox"), expect(dead_code, reason = "only expectations read it all"))]
pub(super) struct Root {
    pub start: Position,
    pub end: Position,
    /// Its number in the start symbol's matrix.
    pub entry: usize,
    /// The weights of the paths before its first word, of the entry itself, and of the paths after its last.
    pub before: Inside,
    pub inside: Inside,
    pub after: Inside,
}

impl<'a> Equations<'a> {
    #[cfg_attr(on_demand, inline)]
    pub fn new(grammar: &'a Grammar, lattice: &'a Lattice, valuation: &'a Valuation<Inside>) -> Attempt<Self> {
        let mut derivable = Derivable::all(grammar, lattice, valuation)?;
        let useful = derivable.useful()?;
        let unknowns: usize = useful[..derivable.horner.nonterminals()].iter().map(BitMatrix::count).sum();
        Ok(Self { grammar, lattice, valuation, derivable, useful, is_small: unknowns <= FEW_UNKNOWNS })
    }

    pub fn hard_cases(&self, nesting: Nesting) -> HardCases {
        if self.is_small { HardCases::Decline } else { HardCases::Solve(nesting) }
    }

    #[cfg_attr(on_demand, inline)]
    pub fn divergence(&mut self, suspects: Vec<Entry>) -> Stop {
        self.derivable.divergence(suspects).into()
    }

    pub fn solve<N: Weight>(&mut self) -> Attempt<Solved<N>> {
        let mut system = System::new(self.grammar, self.lattice, self.valuation, &self.useful, N::from_inside)?;
        let horner = Arc::clone(&system.horner);
        let mut critical = None;
        let mut nestings = vec![Nesting::default(); horner.nonterminals()];
        for members in horner.components.iter() {
            let children = members.iter().flat_map(|&member| horner.children.get(member));
            let mut nesting = children.map(|child| nestings[child.index()]).max().unwrap_or_default();
            if horner.components.on_cycle(members[0]) {
                let count = system.entries(members);
                let mut sweep = |values: &mut [N]| {
                    let is_starting = values.iter().any(Zero::is_zero);
                    system.load(members, values);
                    system.sweep(members)?;
                    system.save(members, values);
                    if is_starting {
                        drop_too_small(values);
                    }
                    Ok(check_range(values.iter())?)
                };
                match fixed_point::least_solution(count, &mut sweep, self.hard_cases(nesting))? {
                    Solution::Finite(values) => system.load(members, &values),
                    Solution::Critical(values, suspects) => {
                        system.load(members, &values);
                        critical = Some(system.describe(members, &suspects));
                        nesting.0 += 1;
                    }
                    Solution::Diverges(suspects) => return Err(self.divergence(system.describe(members, &suspects))),
                }
            } else {
                system.sweep(members)?;
                check_range(members.iter().flat_map(|&member| system.values(member)))?;
            }
            for member in members {
                nestings[member.index()] = nesting;
            }
        }
        system.check_nothing_lost()?;
        let roots = self.roots(&system)?;
        let total = roots.iter().fold(Inside::zero(), |sum, root| sum + root.before * root.inside * root.after);
        Ok(Solved { system, roots, total, critical })
    }

    fn roots<N: Weight>(&self, system: &System<N>) -> Result<Vec<Root>, Error> {
        let mut roots = Vec::new();
        for (start, end) in self.derivable.roots() {
            let matrix = system.matrices[self.grammar.model().start().index()].as_ref().expect("a root is useful");
            let entry = matrix.find(start, end).expect("a root is useful");
            let ends = self.lattice.ends(start, end);
            let [before, after] = ends.map(|paths| self.valuation.used_paths(self.grammar, self.lattice, paths));
            let inside = matrix.values()[entry].to_inside();
            roots.push(Root { start, end, entry, before: before?, inside, after: after? });
        }
        Ok(roots)
    }
}

/// The first derivations of a long span weigh far less than all of them do. Zero is a lower bound too, so such an
/// entry can wait for a later sweep. One that stays zero is found out.
fn drop_too_small<N: Weight>(values: &mut [N]) {
    for value in values {
        if !value.is_in_range() && value.share_of(N::one()) < 1.0 {
            *value = N::zero();
        }
    }
}

fn check_range<'a, N: Weight + 'a>(mut values: impl Iterator<Item = &'a N>) -> Result<(), Reason> {
    if values.all(|value| value.is_in_range()) { Ok(()) } else { Err(Reason::OutOfRange) }
}

/// The unknowns of a component are the entries of its members, one member after another.
impl<N: Weight> System<N> {
    pub fn values(&self, head: NonterminalId) -> &[N] {
        self.matrices[head.index()].as_ref().map_or(&[], |matrix| matrix.values())
    }

    pub fn entries(&self, members: &[NonterminalId]) -> usize {
        members.iter().map(|&member| self.values(member).len()).sum()
    }

    /// The entries of some unknowns, which are in ascending order.
    pub fn describe(&self, members: &[NonterminalId], unknowns: &[usize]) -> Vec<Entry> {
        let entries = members.iter().flat_map(|&symbol| {
            let places = self.matrices[symbol.index()].iter().flat_map(|matrix| matrix.places());
            places.map(move |(origin, end)| Entry { symbol, origin, end })
        });
        entries.enumerate().filter(|(at, _)| unknowns.binary_search(at).is_ok()).map(|(_, entry)| entry).collect()
    }

    fn load(&mut self, members: &[NonterminalId], mut values: &[N]) {
        for member in members {
            if let Some(matrix) = &mut self.matrices[member.index()] {
                matrix.set_all(values);
                values = &values[matrix.values().len()..];
            }
        }
    }

    fn save(&self, members: &[NonterminalId], values: &mut [N]) {
        for (place, &value) in values.iter_mut().zip(members.iter().flat_map(|&member| self.values(member))) {
            *place = value;
        }
    }

    /// Evaluates each equation once. Words mostly lead to later positions, so the later rows go first.
    fn sweep(&mut self, members: &[NonterminalId]) -> Attempt<()> {
        for band in (0..self.bands()).rev() {
            for &head in members {
                self.update(head, band, |_, new| new)?;
            }
        }
        Ok(())
    }

    /// Declines if an underflow within a rule may have changed a value.
    fn check_nothing_lost(&self) -> Result<(), Reason> {
        if !N::CAN_UNDERFLOW {
            return Ok(());
        }
        // No product of a row with a matrix grows by more than the greatest sum of one of that matrix's rows.
        let mut growth: f64 = 1.0;
        for matrix in self.matrices.iter().flatten() {
            if matrix.values().iter().any(Zero::is_zero) {
                return Err(Reason::OutOfRange);
            }
            for origin in (0..self.bands()).flat_map(|band| matrix.origins(band)) {
                let (_, values) = matrix.row(origin);
                growth = growth.max(values.iter().map(|value| value.share_of(N::one())).sum());
            }
        }
        if growth.powf(self.horner.longest_body as f64) <= MOST_GROWTH { Ok(()) } else { Err(Reason::OutOfRange) }
    }
}

#[cfg(test)]
#[test]
fn sums_that_only_begin_too_small_are_solved_in_plain_numbers() {
    use crate::intersect::input::{EpsilonArcs, Given};

    // One tree of the 30 words weighs 10⁻¹¹⁰, and all of them 10⁻⁹⁵.
    let grammar: Grammar = "S -> S S [0.01] | 'x' [0.0185]".parse().unwrap();
    let ring = (0..30).map(|at| format!("{at} {} x\n", (at + 1) % 30)).collect::<String>() + "0";
    let ring = ring.parse().unwrap();
    let lattice = Lattice::new(&grammar, Given::Automaton(&ring), EpsilonArcs::TrailOnCycles).unwrap();
    let valuation = Valuation::written(&grammar, &lattice);
    let total = Equations::new(&grammar, &lattice, &valuation).unwrap().solve::<f64>().unwrap().total;
    let of_one_round = grammar.value::<Inside>(&["x"; 30]).unwrap();
    assert!((total.ln() - of_one_round.ln()).abs() < 1e-9);
}
