//! Expected counts, from the derivative of the matrix equations.
//!
//! An entry's outside value is what the total gains by it. These satisfy linear equations, whose right-hand
//! side is one evaluation of the inside equations, differentiated in reverse. The grammar's components are
//! solved from the top down, as the inside values were from the bottom up.

use std::sync::Arc;

use super::horner::{Backward, Operand};
use super::kernel::{Band, Block, LANES, Matrix, Sum};
use super::system::{System, Workspace};
use super::total::{Equations, Solved, Weight};
use crate::error::Error;
use crate::forest::Label;
use crate::grammar::{Grammar, NonterminalId, RuleId};
use crate::intersect::cyclic::fixed_point::{self, Nesting, Solution};
use crate::intersect::input::Lattice;
use crate::intersect::method::{Attempt, Reason, Stop};
use crate::intersect::packed::Uses;
use crate::intersect::weights::Valuation;
use crate::semiring::{Failure, Inside, Solve, Zero};
use crate::support::{Hypergraph, Index, InstructionSet, NodeId};

#[cfg_attr(on_demand, inline)]
pub(crate) fn expected_uses(grammar: &Grammar, lattice: &Lattice, valuation: &Valuation<Inside>) -> Attempt<Uses> {
    let mut equations = Equations::new(grammar, lattice, valuation)?;
    match uses::<f64>(&mut equations) {
        Err(Stop::Declined(Reason::OutOfRange)) => uses::<Inside>(&mut equations),
        plain => plain,
    }
}

fn uses<N: Weight>(equations: &mut Equations<'_>) -> Attempt<Uses> {
    let Solved { mut system, roots, total, critical } = equations.solve::<N>()?;
    // At the critical point, a derivation's expected size is infinite.
    if let Some(suspects) = critical {
        return Err(equations.divergence(suspects));
    }
    let Equations { grammar, lattice, valuation, .. } = *equations;
    let mut outside = Outside::zero(&system);
    // What the total gains by each node of paths that a derivation can use directly.
    let mut around_paths = Vec::new();
    for root in roots {
        outside.entries[grammar.model().start().index()][root.entry] = N::from_inside(root.before * root.after)?;
        let [before, after] = lattice.ends(root.start, root.end);
        around_paths.extend([(before, root.inside * root.after), (after, root.before * root.inside)]);
    }

    let horner = Arc::clone(&system.horner);
    for members in horner.components.iter().rev() {
        let from_above: Vec<N> = members.iter().flat_map(|member| &outside.entries[member.index()]).copied().collect();
        let mut values = from_above.clone();
        if horner.components.on_cycle(members[0]) {
            let is_member = |operand: Operand| {
                operand.index() < horner.nonterminals()
                    && horner.components.together(members[0], NonterminalId::new(operand.index()))
            };
            let mut sweep = |values: &mut [N]| {
                outside.load(members, &from_above);
                outside.pass_down(&mut system, members, values, Some(&is_member))?;
                outside.save(members, values)
            };
            let hard_cases = equations.hard_cases(Nesting::default());
            values = match fixed_point::least_solution(from_above.len(), &mut sweep, hard_cases)? {
                Solution::Finite(values) => values,
                Solution::Critical(_, suspects) | Solution::Diverges(suspects) => {
                    return Err(equations.divergence(system.describe(members, &suspects)));
                }
            };
        }
        outside.pass_down(&mut system, members, &values, None)?;
    }
    // Every entry is of use, so an outside value of zero has underflowed.
    if !outside.entries.iter().flatten().all(|value| value.is_in_range() && !value.is_zero()) {
        return Err(Reason::OutOfRange.into());
    }

    let mut counts = Vec::new();
    for (rule, around) in RuleId::all(outside.rules.len()).zip(&outside.rules) {
        if !around.is_in_range() {
            return Err(Reason::OutOfRange.into());
        }
        counts.push((Label::Rule(rule), (around.to_inside() * valuation.label(Label::Rule(rule))).share_of(total)));
    }
    for (scan, end) in lattice.all_scans() {
        let word = horner.terminal(scan.terminal);
        if let Some(entry) = system.matrices[word.index()].as_ref().and_then(|it| it.find(scan.from, end)) {
            around_paths.push((scan.paths, outside.entries[word.index()][entry].to_inside()));
        }
    }
    for (label, weight) in path_uses(grammar, lattice, valuation, around_paths)? {
        counts.push((label, weight.share_of(total)));
    }
    Ok(Uses { total, counts })
}

/// The weight of all uses of each arc, start and final state, given the outside values of some nodes of paths.
#[cfg_attr(on_demand, inline)]
fn path_uses(
    grammar: &Grammar,
    lattice: &Lattice,
    valuation: &Valuation<Inside>,
    around: Vec<(Option<NodeId>, Inside)>,
) -> Result<Vec<(Label, Inside)>, Error> {
    let paths = &lattice.automaton().expect("words lie on a cycle").graph;
    let inside = |node: NodeId| valuation.paths(Some(node)).unwrap_or_else(Inside::zero);
    // What an edge's head gains by the edge, leaving out one of its children.
    let gain = |edge, hole: Option<usize>| {
        let others = paths.children(edge).iter().enumerate().filter(|&(at, _)| Some(at) != hole);
        others.fold(valuation.label(paths.label(edge)), |product, (_, &child)| product * inside(child))
    };
    let mut holes = Hypergraph::builder();
    for (node, value) in around {
        holes.add_edge(node.expect("an automaton has nodes of paths"), value, []);
    }
    for edge in paths.edge_ids() {
        for (hole, &child) in paths.children(edge).iter().enumerate() {
            holes.add_edge(child, gain(edge, Some(hole)), [paths.head(edge)]);
        }
    }
    let solution = holes.finish(paths.node_count()).solve(|gain| gain, grammar.limits());
    let explain = |failure: Failure| failure.into_error(grammar.limits(), |it| lattice.path_name(it));
    let outside = solution.into_values().map_err(explain)?;
    Ok(paths.edge_ids().map(|edge| (paths.label(edge), outside[paths.head(edge).index()] * gain(edge, None))).collect())
}

/// The outside values so far: for each entry of each operand, and for each rule.
struct Outside<N> {
    entries: Vec<Vec<N>>,
    rules: Vec<N>,
}

impl<N: Weight> Outside<N> {
    fn zero(system: &System<N>) -> Self {
        let zeros = |matrix: &Option<Matrix<N>>| vec![N::zero(); matrix.as_ref().map_or(0, |it| it.values().len())];
        Self { entries: system.matrices.iter().map(zeros).collect(), rules: vec![N::zero(); system.rules.len()] }
    }

    fn load(&mut self, members: &[NonterminalId], mut values: &[N]) {
        for member in members {
            let entries = &mut self.entries[member.index()];
            let own;
            (own, values) = values.split_at(entries.len());
            entries.copy_from_slice(own);
        }
    }

    fn save(&self, members: &[NonterminalId], values: &mut [N]) -> Attempt<()> {
        for (place, &value) in values.iter_mut().zip(members.iter().flat_map(|member| &self.entries[member.index()])) {
            *place = value;
        }
        if values.iter().all(|value| value.is_in_range()) { Ok(()) } else { Err(Reason::OutOfRange.into()) }
    }

    /// Adds what some nonterminals, with these outside values, pass on to their rules and to the symbols in
    /// those; or `only` to some of the symbols.
    fn pass_down(
        &mut self,
        system: &mut System<N>,
        heads: &[NonterminalId],
        mut values: &[N],
        only: Option<&dyn Fn(Operand) -> bool>,
    ) -> Result<(), Error> {
        for &head in heads {
            for band in 0..system.bands() {
                if !system.matrices[head.index()].as_ref().is_some_and(|matrix| matrix.has_band(band)) {
                    continue;
                }
                system.workspace.tape = Some(Vec::new());
                let inside = system.evaluate(head, band)?;
                let System { horner, matrices, rules, workspace, .. } = &mut *system;
                workspace.discard(inside);
                let tape = workspace.tape.take().unwrap_or_default();

                let matrix = matrices[head.index()].as_ref().expect("it has the band");
                let mut top = workspace.zero();
                for origin in matrix.origins(band) {
                    for (&end, &value) in matrix.row(origin).0.iter().zip(&values[matrix.entries_of(origin)]) {
                        top.get_mut(end).0[origin.index() % LANES] = value;
                    }
                }
                let mut reverse = Reverse { matrices, rules, workspace, tape: &tape, band, only, outside: self };
                InstructionSet::widest().run(
                    #[inline(always)]
                    || horner.differentiate(head, top, &mut reverse),
                );
            }
            values = &values[system.values(head).len()..];
        }
        Ok(())
    }
}

struct Reverse<'a, N> {
    matrices: &'a [Option<Matrix<N>>],
    rules: &'a [N],
    workspace: &'a mut Workspace<N>,
    tape: &'a [(usize, Band<N>)],
    band: usize,
    only: Option<&'a dyn Fn(Operand) -> bool>,
    outside: &'a mut Outside<N>,
}

impl<N: Weight> Backward for Reverse<'_, N> {
    type Adjoint = Sum<N>;

    #[inline(always)]
    fn rule(&mut self, adjoint: &Sum<N>, rule: RuleId, operand: Operand) {
        let Some(matrix) = &self.matrices[operand.index()] else { return };
        if self.only.is_some_and(|is_wanted| !is_wanted(operand)) {
            return;
        }
        let weight = self.rules[rule.index()];
        let mut around_rule = N::zero();
        for origin in matrix.origins(self.band) {
            let (ends, values) = matrix.row(origin);
            let outside = &mut self.outside.entries[operand.index()][matrix.entries_of(origin)];
            for ((&end, &inside), outside) in ends.iter().zip(values).zip(outside) {
                let around = adjoint.get(end).0[origin.index() % LANES];
                *outside = *outside + around * weight;
                around_rule = around_rule + around * inside;
            }
        }
        if self.only.is_none() {
            self.outside.rules[rule.index()] = self.outside.rules[rule.index()] + around_rule;
        }
    }

    #[inline(always)]
    fn product(&mut self, adjoint: &Sum<N>, operand: Operand, place: usize) -> Option<Sum<N>> {
        let (_, left) = &self.tape[self.tape.binary_search_by_key(&place, |(place, _)| *place).ok()?];
        let right = self.matrices[operand.index()].as_ref()?;
        let is_wanted = self.only.is_none_or(|is_wanted| is_wanted(operand));
        let mut around_left = self.workspace.zero();
        for (&middle, block) in left.ends.iter().zip(&left.blocks) {
            let (ends, values) = right.row(middle);
            let mut around = Block::zero();
            for (&end, &inside) in ends.iter().zip(values) {
                around.add_multiple(adjoint.get(end), inside);
            }
            *around_left.get_mut(middle) = around;
            if is_wanted {
                for (&end, outside) in
                    ends.iter().zip(&mut self.outside.entries[operand.index()][right.entries_of(middle)])
                {
                    *outside = *outside + dot(block, adjoint.get(end));
                }
            }
            self.workspace.steps += 2 * ends.len();
        }
        Some(around_left)
    }

    #[inline(always)]
    fn discard(&mut self, adjoint: Sum<N>) {
        self.workspace.discard(adjoint);
    }
}

#[inline(always)]
fn dot<N: Weight>(one: &Block<N>, other: &Block<N>) -> N {
    let term = |lane: usize| one.0[lane] * other.0[lane];
    ((term(0) + term(4)) + (term(2) + term(6))) + ((term(1) + term(5)) + (term(3) + term(7)))
}
