//! The matrices of all symbols in one kind of number, and the evaluation of one band of one equation.

use std::sync::Arc;

use super::bits::BitMatrix;
use super::horner::{Forward, Horner, Operand};
use super::kernel::{Band, LANES, Matrix, Number, Sum};
use crate::error::{Error, Limit, Pace};
use crate::grammar::{Grammar, NonterminalId, RuleId};
use crate::intersect::input::Lattice;
use crate::intersect::method::{Attempt, Reason};
use crate::intersect::weights::Valuation;
use crate::semiring::Semiring;
use crate::support::{Index, InstructionSet};

/// What an entry counts as towards `chart-items`, with its copies and the vectors of a solver.
const ITEMS_PER_ENTRY: usize = 6;

pub(super) struct System<N> {
    pub grammar: Grammar,
    pub horner: Arc<Horner>,
    /// For each operand; `None` if no complete derivation uses it.
    pub matrices: Vec<Option<Matrix<N>>>,
    pub rules: Vec<N>,
    pub workspace: Workspace<N>,
    pace: Pace,
}

/// What an evaluation needs beside the matrices.
pub(super) struct Workspace<N> {
    positions: usize,
    spare: Vec<Sum<N>>,
    left: Band<N>,
    /// If it is kept: the left factor of each product of the last evaluation, with its place.
    pub tape: Option<Vec<(usize, Band<N>)>>,
    /// The products of blocks so far.
    pub steps: usize,
}

impl<N: Number> Workspace<N> {
    #[inline(always)]
    pub fn zero(&mut self) -> Sum<N> {
        self.spare.pop().unwrap_or_else(|| Sum::zero(self.positions))
    }

    #[inline(always)]
    pub fn discard(&mut self, mut sum: Sum<N>) {
        sum.drain_into(&mut self.left);
        self.spare.push(sum);
    }
}

impl<N: Number> System<N> {
    /// With the `useful` entries, of which those of the nonterminals are zero. `number` converts a value.
    pub fn new<S: Semiring>(
        grammar: &Grammar,
        lattice: &Lattice,
        valuation: &Valuation<S>,
        useful: &[BitMatrix],
        number: fn(S) -> Result<N, Reason>,
    ) -> Attempt<Self> {
        let horner = Horner::of(grammar);
        let positions = lattice.positions();
        let entries: usize = useful.iter().map(BitMatrix::count).sum();
        let rows = useful.iter().filter(|matrix| matrix.count() > 0).count() * positions;
        grammar.limits().check(Limit::ChartItems, entries * ITEMS_PER_ENTRY + rows)?;

        let mut matrices: Vec<Option<Matrix<N>>> = useful.iter().map(|it| Matrix::new(positions, it)).collect();
        for (scan, end) in lattice.all_scans() {
            if let Some(matrix) = &mut matrices[horner.terminal(scan.terminal).index()]
                && let Some(entry) = matrix.find(scan.from, end)
            {
                matrix.set(scan.from, entry, number(valuation.used_paths(grammar, lattice, scan.paths)?)?);
            }
        }
        if let Some(identity) = &mut matrices[horner.epsilon().index()] {
            identity.set_all(&vec![N::one(); identity.values().len()]);
        }
        let rules = valuation.coefficients.rules.iter().cloned().map(number).collect::<Result<_, _>>()?;
        let workspace = Workspace { positions, spare: Vec::new(), left: Band::default(), tape: None, steps: 0 };
        Ok(Self { grammar: grammar.clone(), horner, matrices, rules, workspace, pace: Pace::default() })
    }

    pub fn bands(&self) -> usize {
        self.workspace.positions.div_ceil(LANES)
    }

    /// One band of the right-hand side of a nonterminal's equation.
    pub fn evaluate(&mut self, head: NonterminalId, band: usize) -> Result<Sum<N>, Error> {
        let mut products =
            Products { matrices: &self.matrices, rules: &self.rules, workspace: &mut self.workspace, band };
        let sum = InstructionSet::widest().run(
            #[inline(always)]
            || self.horner.evaluate(head, &mut products),
        );
        self.grammar.limits().check(Limit::ChartSteps, self.workspace.steps)?;
        // A step is one lane of a product, so many of them are as short as one step of another engine.
        self.pace.keep(self.workspace.steps as u64 / 16, self.grammar.limits())?;
        Ok(sum)
    }

    /// Evaluates one band of an equation. Each entry becomes what `merge` makes of its old value and its new one.
    pub fn update(&mut self, head: NonterminalId, band: usize, merge: impl FnMut(N, N) -> N) -> Result<(), Error> {
        if self.matrices[head.index()].as_ref().is_some_and(|matrix| matrix.has_band(band)) {
            let sum = self.evaluate(head, band)?;
            self.matrices[head.index()].as_mut().expect("it has the band").merge_band(band, &sum, merge);
            self.workspace.discard(sum);
        }
        Ok(())
    }
}

struct Products<'a, N> {
    matrices: &'a [Option<Matrix<N>>],
    rules: &'a [N],
    workspace: &'a mut Workspace<N>,
    band: usize,
}

impl<N: Number> Forward for Products<'_, N> {
    type Sum = Sum<N>;

    #[inline(always)]
    fn zero(&mut self) -> Sum<N> {
        self.workspace.zero()
    }

    #[inline(always)]
    fn is_live(&self, rule: RuleId, operand: Operand) -> bool {
        let has_band = self.matrices[operand.index()].as_ref().is_some_and(|matrix| matrix.has_band(self.band));
        has_band && !self.rules[rule.index()].is_zero()
    }

    #[inline(always)]
    fn add_rule(&mut self, sum: &mut Sum<N>, rule: RuleId, operand: Operand) {
        if let Some(matrix) = &self.matrices[operand.index()] {
            self.workspace.steps += sum.add_multiple(matrix, self.band, self.rules[rule.index()]);
        }
    }

    #[inline(always)]
    fn add_product(&mut self, sum: &mut Sum<N>, mut left: Sum<N>, operand: Operand, place: usize) {
        let workspace = &mut *self.workspace;
        left.drain_into(&mut workspace.left);
        workspace.spare.push(left);
        if let Some(right) = &self.matrices[operand.index()]
            && !workspace.left.ends.is_empty()
        {
            workspace.steps += sum.add_product(&workspace.left, right);
            if let Some(tape) = &mut workspace.tape {
                tape.push((place, workspace.left.clone()));
            }
        }
    }
}
