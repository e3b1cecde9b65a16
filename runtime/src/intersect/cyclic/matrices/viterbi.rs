//! The best weight of every useful entry, by iterating the equations in the Viterbi semiring; and the forest
//! that those weights describe.
//!
//! This needs no estimates, and its time does not depend on how many items are nearly as good as the best.
//! So it serves where a search does not. A sweep costs at most rules × positions³, and adds at least one
//! level to the derivations that are known.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::boolean::Derivable;
use super::kernel::{LANES, Matrix};
use super::system::System;
use crate::error::Limits;
use crate::forest::{Edge, Implicit, Label};
use crate::grammar::{Grammar, NonterminalId, Shape, Slot};
use crate::intersect::cyclic::ties::{BestWeights, share_unit_cycle};
use crate::intersect::earley::Item;
use crate::intersect::input::{Lattice, Position};
use crate::intersect::method::{Attempt, Reason};
use crate::intersect::weights::Valuation;
use crate::semiring::{Ordered, Semiring, Viterbi, Zero};
use crate::support::{Components, Index, NodeId};

/// The sweeps that are allowed beyond two for each position. Weights that still rise then are likely to diverge.
const EXTRA_SWEEPS: usize = 64;

/// It declines if the weights do not settle.
#[cfg_attr(on_demand, inline)]
pub(crate) fn best_weights(
    grammar: &Grammar,
    lattice: &Arc<Lattice>,
    valuation: &Valuation<Viterbi>,
) -> Attempt<MatrixForest> {
    let mut derivable = Derivable::all(grammar, lattice, valuation)?;
    let mut system = System::new(grammar, lattice, valuation, &derivable.useful()?, Ok)?;
    let horner = Arc::clone(&system.horner);
    for bands in stages(lattice) {
        let mut stale = vec![true; horner.nonterminals()];
        for members in horner.components.iter() {
            let mut sweeps = 0;
            while members.iter().any(|member| stale[member.index()]) {
                sweeps += 1;
                for &head in members {
                    if std::mem::take(&mut stale[head.index()]) && improve(&mut system, head, bands.clone())? {
                        for parent in horner.parents.get(head) {
                            stale[parent.index()] = true;
                        }
                    }
                }
                if sweeps > 2 * lattice.positions() + EXTRA_SWEEPS {
                    return Err(Reason::Unsettled.into());
                }
            }
        }
    }
    let roots = derivable.roots();
    for paths in roots.iter().flat_map(|&(start, end)| lattice.ends(start, end)) {
        valuation.used_paths(grammar, lattice, paths)?;
    }
    Ok(MatrixForest {
        system,
        lattice: lattice.clone(),
        valuation: valuation.clone(),
        roots,
        rows: FxHashMap::default(),
    })
}

/// Evaluates some bands of an equation, and returns whether any entry has improved.
#[cfg_attr(on_demand, inline)]
fn improve(system: &mut System<Viterbi>, head: NonterminalId, bands: Range<usize>) -> Attempt<bool> {
    let mut has_improved = false;
    let mut has_overflowed = false;
    for band in bands.rev() {
        // Rounding could make a cycle of weight 1 creep upwards, so a tie changes nothing.
        system.update(head, band, |old, new| {
            has_overflowed |= new.overflow().is_some();
            has_improved |= new.beats(&old);
            if new.beats(&old) { new } else { old }
        })?;
    }
    if has_overflowed { Err(Reason::Unsettled.into()) } else { Ok(has_improved) }
}

/// The bands in runs from the last to the first, such that no word leads from a run to a later one in this
/// list. So each run can be settled before the next is begun.
#[cfg_attr(on_demand, inline)]
fn stages(lattice: &Lattice) -> Vec<Range<usize>> {
    let bands = lattice.positions().div_ceil(LANES);
    // A band follows the one before it, so only a word that leads backwards can join bands in a cycle.
    let mut lowest_targets: Vec<usize> = (0..bands).collect();
    for (scan, end) in lattice.all_scans() {
        let lowest = &mut lowest_targets[scan.from.index() / LANES];
        *lowest = (*lowest).min(end.index() / LANES);
    }
    let runs = Components::new(bands, |band: usize| [lowest_targets[band], (band + 1).min(bands - 1)]);
    let range = |run: &[usize]| Some(*run.iter().min()?..*run.iter().max()? + 1);
    runs.iter().filter_map(range).collect()
}

/// The forest of Bar-Hillel's construction, in which an item from a position to itself may also derive ε.
pub(crate) struct MatrixForest {
    system: System<Viterbi>,
    lattice: Arc<Lattice>,
    valuation: Valuation<Viterbi>,
    roots: Vec<(Position, Position)>,
    /// For an origin and a pair, the best weight to each end. A row is made when it is first needed.
    rows: FxHashMap<(Position, Slot), Row>,
}

/// The ends that can be reached, in ascending order, and their weights.
#[derive(Default)]
struct Row {
    ends: Vec<Position>,
    weights: Vec<Viterbi>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Root,
    Item(Item),
    Path(NodeId),
}

impl MatrixForest {
    fn matrix(&self, symbol: Slot) -> Option<&Matrix<Viterbi>> {
        let operand = match self.system.grammar.slots().shapes.get(symbol) {
            Shape::Nonterminal(nonterminal) => nonterminal.index(),
            Shape::Terminal(terminal) => self.system.horner.terminal(terminal).index(),
            Shape::Pair(..) => unreachable!("a pair has no matrix"),
        };
        self.system.matrices[operand].as_ref()
    }

    /// A pair's row must have been made.
    #[cfg_attr(on_demand, inline)]
    fn row(&self, origin: Position, slot: Slot) -> (&[Position], &[Viterbi]) {
        if let Shape::Pair(..) = self.system.grammar.slots().shapes.get(slot) {
            let row = &self.rows[&(origin, slot)];
            return (&row.ends, &row.weights);
        }
        self.matrix(slot).map_or((&[], &[]), |matrix| matrix.row(origin))
    }

    #[cfg_attr(on_demand, inline)]
    fn make_row(&mut self, origin: Position, slot: Slot) {
        let mut missing = Vec::new();
        let mut prefix = slot;
        while let Shape::Pair(left, right) = self.system.grammar.slots().shapes.get(prefix)
            && !self.rows.contains_key(&(origin, prefix))
        {
            missing.push((prefix, left, right));
            prefix = left;
        }
        for (pair, left, right) in missing.into_iter().rev() {
            let mut best = vec![Viterbi::zero(); self.lattice.positions()];
            if let Some(right) = self.matrix(right) {
                let (middles, weights) = self.row(origin, left);
                for (&middle, &before) in middles.iter().zip(weights) {
                    let (ends, weights) = right.row(middle);
                    for (end, &after) in ends.iter().zip(weights) {
                        best[end.index()] = best[end.index()] + before * after;
                    }
                }
            }
            let (ends, weights) = Position::all(best.len()).zip(best).filter(|(_, weight)| !weight.is_zero()).unzip();
            self.rows.insert((origin, pair), Row { ends, weights });
        }
    }

    #[cfg_attr(on_demand, inline)]
    fn item_weight(&mut self, item: Item) -> Viterbi {
        self.make_row(item.origin, item.slot);
        let (ends, weights) = self.row(item.origin, item.slot);
        ends.binary_search(&item.end).map_or_else(|_| Viterbi::zero(), |at| weights[at])
    }

    #[cfg_attr(on_demand, inline)]
    fn item_edges(&mut self, item: Item, edges: &mut Vec<Edge<Node>>) {
        let grammar = self.system.grammar.clone();
        match grammar.slots().shapes.get(item.slot) {
            Shape::Terminal(terminal) => {
                let paths = self.lattice.paths(item.origin, terminal, item.end);
                edges.push(Edge::new(Label::Nothing, paths.map(Node::Path)));
            }
            Shape::Nonterminal(head) => {
                for (rule, body) in grammar.slots().rules.get(head) {
                    let body = body.map(|slot| Item { slot, ..item });
                    if body.map_or(item.origin == item.end, |body| !self.item_weight(body).is_zero()) {
                        edges.push(Edge::new(Label::Rule(rule), body.map(Node::Item)));
                    }
                }
            }
            Shape::Pair(left, right) => {
                self.make_row(item.origin, left);
                let Some(matrix) = self.matrix(right) else { return };
                // The last symbol takes as few words as it can.
                for &middle in self.row(item.origin, left).0.iter().rev() {
                    if matrix.find(middle, item.end).is_some() {
                        let halves =
                            [Item { slot: left, end: middle, ..item }, Item { origin: middle, slot: right, ..item }];
                        edges.push(Edge::new(Label::Nothing, halves.map(Node::Item)));
                    }
                }
            }
        }
    }
}

impl Implicit for MatrixForest {
    type Node = Node;

    fn root(&self) -> Node {
        Node::Root
    }

    #[cfg_attr(on_demand, inline)]
    fn edges(&mut self, node: Node, edges: &mut Vec<Edge<Node>>) {
        match node {
            Node::Root => {
                let slot = self.system.grammar.start_slot();
                for &(origin, end) in &self.roots {
                    edges.push(self.lattice.root_edge(origin, Node::Item(Item { origin, slot, end }), end, Node::Path));
                }
            }
            Node::Item(item) => self.item_edges(item, edges),
            Node::Path(node) => self.lattice.path_edges(node, Node::Path, edges),
        }
    }

    #[cfg_attr(on_demand, inline)]
    fn name(&self, node: Node) -> Option<String> {
        let grammar = &self.system.grammar;
        match node {
            Node::Root => None,
            Node::Item(item) => match grammar.slots().shapes.get(item.slot) {
                Shape::Nonterminal(symbol) => Some(self.lattice.item_name(grammar, symbol, item.origin, item.end)),
                _ => None,
            },
            Node::Path(node) => self.lattice.path_name(node),
        }
    }

    fn limits(&self) -> &Limits {
        self.system.grammar.limits()
    }
}

impl BestWeights for MatrixForest {
    fn valuation(&self) -> &Valuation<Viterbi> {
        &self.valuation
    }

    #[cfg_attr(on_demand, inline)]
    fn weight(&mut self, node: Node) -> Viterbi {
        match node {
            Node::Root => unreachable!("the root is no child"),
            Node::Item(item) => self.item_weight(item),
            Node::Path(node) => self.valuation.paths(Some(node)).unwrap_or_else(Viterbi::zero),
        }
    }

    fn share_unit_cycle(&self, one: Node, other: Node) -> bool {
        let (Node::Item(one), Node::Item(other)) = (one, other) else { return false };
        share_unit_cycle(self.system.grammar.slots(), one, other)
    }
}
