//! The equations over Boolean matrices.
//!
//! What is derivable is their least fixed point. What is useful follows from the root downwards. What has
//! infinitely many derivations is a greatest fixed point: the entries that are derived from such an entry.
//! Each is found in rounds over the nonterminals, of which one costs at most rules × positions³ / 64.

use std::sync::Arc;

use super::bits::{BitMatrix, BitSum, Workspace};
use super::horner::{Backward, Forward, Horner, Operand};
use crate::error::{Error, Limit};
use crate::forest::Label;
use crate::grammar::{Grammar, NonterminalId, RuleId};
use crate::intersect::input::{Lattice, Position};
use crate::intersect::method::{Attempt, Reason};
use crate::intersect::weights::Valuation;
use crate::semiring::{Count, Semiring};
use crate::support::{Bits, Index, NodeId};

/// With more positions, one matrix of bits takes over 8 MB.
const MOST_POSITIONS: usize = 8192;
/// A round adds one level to the derivations. A forest that needs more than this many is long and thin,
/// and is found faster item by item.
const MOST_ROUNDS: usize = 256;

/// A nonterminal between two positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Entry {
    pub symbol: NonterminalId,
    pub origin: Position,
    pub end: Position,
}

/// Some of the rules, and some of the nodes of paths.
struct Parts {
    rules: Bits,
    paths: Bits,
}

impl Parts {
    /// `test` gets `None` for paths that have no value.
    fn of<S: Semiring>(
        grammar: &Grammar,
        lattice: &Lattice,
        valuation: &Valuation<S>,
        test: fn(Option<S>) -> bool,
    ) -> Self {
        let nodes = lattice.automaton().map_or(0, |automaton| automaton.graph.node_count());
        let rules = grammar.model().rule_ids().filter(|&rule| test(Some(valuation.label(Label::Rule(rule)))));
        let paths = NodeId::all(nodes).filter(|&node| test(valuation.paths(Some(node))));
        Self { rules: Bits::of(grammar.model().rule_count(), rules), paths: Bits::of(nodes, paths) }
    }

    fn has(&self, paths: Option<NodeId>) -> bool {
        paths.is_some_and(|paths| self.paths.contains(paths))
    }
}

/// The nonterminals that must be evaluated again.
struct Rounds {
    stale: Vec<bool>,
    count: usize,
}

impl Rounds {
    fn new(horner: &Horner) -> Self {
        Self { stale: vec![true; horner.nonterminals()], count: 0 }
    }

    /// Begins a round, unless nothing is stale.
    fn begin(&mut self) -> Result<bool, Reason> {
        self.count += 1;
        if self.count > MOST_ROUNDS { Err(Reason::DeepDerivations) } else { Ok(self.stale.contains(&true)) }
    }

    fn take(&mut self, head: NonterminalId) -> bool {
        std::mem::take(&mut self.stale[head.index()])
    }

    fn mark(&mut self, heads: &[NonterminalId]) {
        for head in heads {
            self.stale[head.index()] = true;
        }
    }
}

/// The entries that are known to have a derivation.
pub(super) struct Derivable<'a> {
    grammar: &'a Grammar,
    lattice: &'a Lattice,
    pub horner: Arc<Horner>,
    present: Parts,
    /// For each operand.
    matrices: Vec<BitMatrix>,
    words_held: usize,
    rounds: Rounds,
    workspace: Workspace,
}

/// Whether there is a derivation in which no part has the value zero.
pub(crate) fn accepts<S: Semiring>(grammar: &Grammar, lattice: &Lattice, valuation: &Valuation<S>) -> Attempt<bool> {
    let mut derivable = Derivable::new(grammar, lattice, valuation)?;
    while derivable.grow()? {
        if !derivable.roots().is_empty() {
            return Ok(true);
        }
    }
    Ok(false)
}

/// How many derivations there are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Multitude {
    None,
    Finite,
    Infinite,
}

#[cfg_attr(on_demand, inline)]
pub(crate) fn multitude(grammar: &Grammar, lattice: &Lattice, valuation: &Valuation<Count>) -> Attempt<Multitude> {
    let infinite = Parts::of(grammar, lattice, valuation, |count| count.is_none_or(|count| count.is_infinite()));
    let mut derivable = Derivable::new(grammar, lattice, valuation)?;
    // A cycle among some of the entries is one among all, and the first few rounds mostly have one.
    while derivable.grow()? {
        if derivable.rounds.count.is_power_of_two() && derivable.is_infinite(&infinite)? {
            return Ok(Multitude::Infinite);
        }
    }
    Ok(match derivable.roots().is_empty() {
        true => Multitude::None,
        false if derivable.is_infinite(&infinite)? => Multitude::Infinite,
        false => Multitude::Finite,
    })
}

impl<'a> Derivable<'a> {
    /// With only the words and ε so far.
    fn new<S: Semiring>(grammar: &'a Grammar, lattice: &'a Lattice, valuation: &Valuation<S>) -> Attempt<Self> {
        if lattice.positions() > MOST_POSITIONS {
            return Err(Reason::ManyStates.into());
        }
        let horner = Horner::of(grammar);
        // Where each round adds only a word or two, a long way through the automaton shows that they would be many.
        let words = lattice.words_to(Position::all(lattice.positions()).next_back().into_iter());
        if !horner.can_double && words.iter().any(|words| (MOST_ROUNDS..usize::MAX).contains(words)) {
            return Err(Reason::DeepDerivations.into());
        }
        let mut derivable = Self {
            grammar,
            lattice,
            present: Parts::of(grammar, lattice, valuation, |value| value.is_none_or(|value| !value.is_zero())),
            matrices: Vec::new(),
            words_held: 0,
            rounds: Rounds::new(&horner),
            workspace: Workspace::new(lattice.positions()),
            horner,
        };
        derivable.matrices = derivable.word_matrices(&derivable.present)?;
        let diagonal = Position::all(lattice.positions()).map(|at| (at, at));
        derivable.matrices[derivable.horner.epsilon().index()] = BitMatrix::of(derivable.workspace.width(), diagonal);
        derivable.words_held = derivable.matrices.iter().map(BitMatrix::words).sum();
        Ok(derivable)
    }

    /// With every entry that has a derivation.
    pub fn all<S: Semiring>(grammar: &'a Grammar, lattice: &'a Lattice, valuation: &Valuation<S>) -> Attempt<Self> {
        let mut derivable = Self::new(grammar, lattice, valuation)?;
        while derivable.grow()? {}
        Ok(derivable)
    }

    /// A matrix for each operand, with those scans that are among the parts.
    #[cfg_attr(on_demand, inline)]
    fn word_matrices(&self, parts: &Parts) -> Attempt<Vec<BitMatrix>> {
        let mut matrices = vec![BitMatrix::default(); self.horner.operands()];
        let mut words = 0;
        for (scan, end) in self.lattice.all_scans().filter(|(scan, _)| parts.has(scan.paths)) {
            let matrix = &mut matrices[self.horner.terminal(scan.terminal).index()];
            words -= matrix.words();
            matrix.push(self.workspace.width(), scan.from, end);
            words += matrix.words();
            self.check_size(words)?;
        }
        Ok(matrices)
    }

    /// The later passes hold two more matrices for each of these.
    fn check_size(&self, words: usize) -> Result<(), Reason> {
        self.grammar.limits().check(Limit::ChartItems, 3 * words).or(Err(Reason::ManyStates))
    }

    fn check_work(&self) -> Result<(), Error> {
        self.grammar.limits().check(Limit::ChartSteps, self.workspace.steps.saturating_mul(self.workspace.width()))
    }

    /// Runs one round, and returns whether there was any to run.
    #[cfg_attr(on_demand, inline)]
    fn grow(&mut self) -> Attempt<bool> {
        if !self.rounds.begin()? {
            return Ok(false);
        }
        let horner = self.horner.clone();
        for &head in horner.components.order() {
            if self.rounds.take(head) {
                let sum = horner.evaluate(head, &mut self.products(None));
                let matrix = sum.to_matrix();
                self.workspace.discard(sum);
                if matrix != self.matrices[head.index()] {
                    self.words_held += matrix.words() - self.matrices[head.index()].words();
                    self.matrices[head.index()] = matrix;
                    self.rounds.mark(horner.parents.get(head));
                }
                self.check_size(self.words_held)?;
                self.check_work()?;
            }
        }
        Ok(true)
    }

    fn products<'s>(&'s mut self, tape: Option<&'s mut Tape>) -> Products<'s> {
        Products { rules: &self.present.rules, matrices: &self.matrices, workspace: &mut self.workspace, tape }
    }

    /// The start symbol's entries that lead from a start to a final position, by their ends.
    #[cfg_attr(on_demand, inline)]
    pub fn roots(&self) -> Vec<(Position, Position)> {
        let positions = || Position::all(self.lattice.positions());
        let starts: Vec<Position> = positions().filter(|&at| self.present.has(self.lattice.ends(at, at)[0])).collect();
        let finals = positions().filter(|&at| self.present.has(self.lattice.ends(at, at)[1]));
        let matrix = &self.matrices[self.grammar.model().start().index()];
        let pairs = finals.flat_map(|end| starts.iter().map(move |&start| (start, end)));
        pairs.filter(|&(start, end)| matrix.contains(start, end)).collect()
    }

    /// Whether the entries so far give infinitely many derivations, where each of some parts stands for so many.
    #[cfg_attr(on_demand, inline)]
    fn is_infinite(&mut self, parts: &Parts) -> Attempt<bool> {
        let roots = self.roots();
        if roots.iter().any(|&(start, end)| self.lattice.ends(start, end).into_iter().any(|paths| parts.has(paths))) {
            return Ok(true);
        }
        let horner = self.horner.clone();
        // Every entry is taken for infinite, until it is seen to have no infinite child.
        let mut infinite = self.word_matrices(parts)?;
        infinite[..horner.nonterminals()].clone_from_slice(&self.matrices[..horner.nonterminals()]);
        let mut rounds = Rounds::new(&horner);
        let start = self.grammar.model().start();
        while roots.iter().any(|&(origin, end)| infinite[start.index()].contains(origin, end)) {
            if !rounds.begin()? {
                return Ok(true);
            }
            for &head in horner.components.order() {
                if rounds.take(head) {
                    let mut pumping = Pumping { products: self.products(None), infinite: &infinite, parts };
                    let PumpingSum { all, with_infinite } = horner.evaluate(head, &mut pumping);
                    let mut kept = infinite[head.index()].cleared();
                    with_infinite.mark_shared(&infinite[head.index()], &mut kept);
                    self.workspace.discard(all);
                    self.workspace.discard(with_infinite);
                    if kept != infinite[head.index()] {
                        infinite[head.index()] = kept;
                        rounds.mark(horner.parents.get(head));
                    }
                    self.check_work()?;
                }
            }
        }
        Ok(false)
    }

    /// For each operand, the entries that some complete derivation uses.
    #[cfg_attr(on_demand, inline)]
    pub fn useful(&mut self) -> Attempt<Vec<BitMatrix>> {
        let horner = self.horner.clone();
        let mut useful: Vec<BitMatrix> = self.matrices.iter().map(BitMatrix::cleared).collect();
        let start = self.grammar.model().start();
        for (origin, end) in self.roots() {
            useful[start.index()].insert(origin, end);
        }
        let mut rounds = Rounds::new(&horner);
        rounds.stale.fill(false);
        rounds.mark(&[start]);
        while rounds.begin()? {
            for &head in horner.components.order().iter().rev() {
                if rounds.take(head) {
                    let wanted = useful[head.index()].clone();
                    let grown = self.mark_children(head, &wanted, &mut useful);
                    rounds.mark(&grown);
                    self.check_work()?;
                }
            }
        }
        Ok(useful)
    }

    /// Marks the entries that a rule derives some of a nonterminal's from. Returns the nonterminals with new marks.
    #[cfg_attr(on_demand, inline)]
    fn mark_children(
        &mut self,
        head: NonterminalId,
        wanted: &BitMatrix,
        marks: &mut [BitMatrix],
    ) -> Vec<NonterminalId> {
        let horner = self.horner.clone();
        let mut tape = Tape::new();
        let sum = horner.evaluate(head, &mut self.products(Some(&mut tape)));
        self.workspace.discard(sum);
        let mut top = self.workspace.zero();
        top.add(wanted);
        let mut marking = Marking { products: self.products(None), tape: &tape, marks, grown: Vec::new() };
        horner.differentiate(head, top, &mut marking);
        let nonterminals = marking.grown.into_iter().filter(|operand| operand.index() < horner.nonterminals());
        nonterminals.map(|operand| NonterminalId::new(operand.index())).collect()
    }

    /// The error for a sum that diverges at these entries. It names a cycle among them.
    #[cfg_attr(on_demand, inline)]
    pub fn divergence(&mut self, mut suspects: Vec<Entry>) -> Error {
        suspects.sort_unstable();
        let mut path = vec![suspects[0]];
        // A depth-first search, which closes a cycle as soon as it can.
        while let Some(&last) = path.last() {
            let mut children: Vec<BitMatrix> = self.matrices.iter().map(BitMatrix::cleared).collect();
            let wanted = BitMatrix::of(self.workspace.width(), [(last.origin, last.end)]);
            self.mark_children(last.symbol, &wanted, &mut children);
            let is_child = |entry: &Entry| children[entry.symbol.index()].contains(entry.origin, entry.end);
            if let Some(first) = path.iter().rposition(is_child) {
                path.drain(..first);
                break;
            }
            if let Some(&child) = suspects.iter().find(|entry| is_child(entry)) {
                path.push(child);
                continue;
            }
            suspects.retain(|&entry| entry != last);
            path.pop();
            if path.is_empty() {
                path.extend(suspects.first());
            }
        }
        let name = |entry: &Entry| self.lattice.item_name(self.grammar, entry.symbol, entry.origin, entry.end);
        Error::diverges(path.iter().map(name).collect())
    }
}

/// The left factor of each product of one evaluation, with its place.
type Tape = Vec<(usize, BitMatrix)>;

/// Evaluates an equation.
struct Products<'a> {
    rules: &'a Bits,
    matrices: &'a [BitMatrix],
    workspace: &'a mut Workspace,
    tape: Option<&'a mut Tape>,
}

impl Forward for Products<'_> {
    type Sum = BitSum;

    fn zero(&mut self) -> BitSum {
        self.workspace.zero()
    }

    fn is_live(&self, rule: RuleId, operand: Operand) -> bool {
        !self.matrices[operand.index()].has_no_column() && self.rules.contains(rule)
    }

    #[cfg_attr(on_demand, inline)]
    fn add_rule(&mut self, sum: &mut BitSum, _: RuleId, operand: Operand) {
        sum.add(&self.matrices[operand.index()]);
    }

    #[cfg_attr(on_demand, inline)]
    fn add_product(&mut self, sum: &mut BitSum, left: BitSum, operand: Operand, place: usize) {
        self.workspace.add_product(sum, &left, &self.matrices[operand.index()]);
        if let Some(tape) = &mut self.tape {
            tape.push((place, left.to_matrix()));
        }
        self.workspace.discard(left);
    }
}

/// Evaluates an equation, and beside it those of its terms that have an infinite factor.
struct Pumping<'a> {
    products: Products<'a>,
    infinite: &'a [BitMatrix],
    parts: &'a Parts,
}

struct PumpingSum {
    all: BitSum,
    with_infinite: BitSum,
}

impl Forward for Pumping<'_> {
    type Sum = PumpingSum;

    fn zero(&mut self) -> PumpingSum {
        PumpingSum { all: self.products.zero(), with_infinite: self.products.zero() }
    }

    fn is_live(&self, rule: RuleId, operand: Operand) -> bool {
        self.products.is_live(rule, operand)
    }

    #[cfg_attr(on_demand, inline)]
    fn add_rule(&mut self, sum: &mut PumpingSum, rule: RuleId, operand: Operand) {
        self.products.add_rule(&mut sum.all, rule, operand);
        let matrices = if self.parts.rules.contains(rule) { self.products.matrices } else { self.infinite };
        sum.with_infinite.add(&matrices[operand.index()]);
    }

    #[cfg_attr(on_demand, inline)]
    fn add_product(&mut self, sum: &mut PumpingSum, left: PumpingSum, operand: Operand, place: usize) {
        self.products.workspace.add_product(&mut sum.with_infinite, &left.all, &self.infinite[operand.index()]);
        self.products.add_product(&mut sum.with_infinite, left.with_infinite, operand, place);
        self.products.add_product(&mut sum.all, left.all, operand, place);
    }
}

/// Marks the entries that go into the wanted entries of an equation.
struct Marking<'a> {
    products: Products<'a>,
    tape: &'a Tape,
    marks: &'a mut [BitMatrix],
    /// The operands that have new marks, some of them repeated.
    grown: Vec<Operand>,
}

impl Backward for Marking<'_> {
    type Adjoint = BitSum;

    #[cfg_attr(on_demand, inline)]
    fn rule(&mut self, wanted: &BitSum, rule: RuleId, operand: Operand) {
        if self.products.is_live(rule, operand)
            && wanted.mark_shared(&self.products.matrices[operand.index()], &mut self.marks[operand.index()])
        {
            self.grown.push(operand);
        }
    }

    #[cfg_attr(on_demand, inline)]
    fn product(&mut self, wanted: &BitSum, operand: Operand, place: usize) -> Option<BitSum> {
        let (_, left) = &self.tape[self.tape.binary_search_by_key(&place, |(place, _)| *place).ok()?];
        let right = &self.products.matrices[operand.index()];
        let (found, has_new_mark) =
            self.products.workspace.factors(wanted, left, right, &mut self.marks[operand.index()]);
        if has_new_mark {
            self.grown.push(operand);
        }
        Some(found)
    }

    fn discard(&mut self, wanted: BitSum) {
        self.products.workspace.discard(wanted);
    }
}
