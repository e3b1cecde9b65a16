//! What a search adds up, and its estimates of what lies outside an item. All are costs: minus logarithms.
//!
//! A derivation costs what its rules cost, plus what its path costs. So two lower bounds can be added: the
//! grammar's least outside cost of a slot, over all sentences; and the automaton's least distances from its
//! start and to its end, over all paths. Both are exact for a simpler problem, and so are consistent: no item
//! looks more promising than its parts. That holds for negative costs too, where they act as potentials. They
//! exist unless the grammar or the automaton alone has a negative cycle.
//!
//! Any cost can be moved between the two sides for each word; see [`shares`].

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::shares;
use crate::error::Limits;
use crate::grammar::{Grammar, NonterminalId, RuleId, Shape, Slot, SymbolId};
use crate::intersect::input::{Lattice, Position};
use crate::intersect::method::Reason;
use crate::intersect::weights::Valuation;
use crate::semiring::{Semiring, Solve, Tropical, Viterbi};
use crate::support::{Groups, Hypergraph, Index, NodeId};

/// What is absent costs this.
const NEVER: f64 = f64::INFINITY;

/// A word that can be read at some position.
#[derive(Clone, Copy, Debug)]
pub(super) struct Word {
    pub slot: Slot,
    pub end: Position,
    pub cost: f64,
}

#[derive(Debug)]
pub(crate) struct Costs {
    /// Whether these are the costs of a valuation. If not, all are 0.
    pub(super) are_guides: bool,
    pub(super) steps: Vec<f64>,
    /// By the position at which they begin.
    pub(super) words: Groups<Word>,
    /// For each position, the cost of beginning there, and of ending there.
    pub(super) starts: Vec<f64>,
    pub(super) finals: Vec<f64>,
    /// The cost of the start symbol's deriving ε.
    pub(super) empty_sentence: f64,
    pub(super) grammar: Arc<GrammarEstimates>,
    /// For each position, the least distance from a start, and to an end.
    pub(super) before: Vec<f64>,
    pub(super) after: Vec<f64>,
}

/// For each slot.
#[derive(Debug)]
pub(super) struct GrammarEstimates {
    /// The least cost of what a symbol derives. It is not kept for pairs.
    pub inside: Vec<f64>,
    /// The least cost of the rest of a derivation that has the slot in it.
    pub outside: Vec<f64>,
}

fn cost(weight: Viterbi) -> f64 {
    0.0 - weight.ln()
}

impl Costs {
    /// For a search that only asks which items exist.
    #[cfg_attr(on_demand, inline)]
    pub fn none(grammar: &Grammar, lattice: &Lattice) -> Self {
        let slots = grammar.slots();
        let positions = || Position::all(lattice.positions());
        let free_if = |is_there: bool| if is_there { 0.0 } else { NEVER };
        let words = lattice
            .all_scans()
            .map(|(scan, end)| (scan.from, Word { slot: slots.of_terminal.get(scan.terminal), end, cost: 0.0 }));
        Self {
            are_guides: false,
            steps: vec![0.0; slots.step_vias.len()],
            words: Groups::by_key(lattice.positions(), words),
            starts: positions().map(|at| free_if(lattice.is_start(at))).collect(),
            finals: positions().map(|at| free_if(lattice.is_final(at))).collect(),
            empty_sentence: free_if(slots.is_nullable(grammar.start_slot())),
            grammar: Arc::new(GrammarEstimates::zero(grammar)),
            before: vec![0.0; lattice.positions()],
            after: vec![0.0; lattice.positions()],
        }
    }

    /// It declines if a negative cycle leaves no estimates, whether or not a derivation could use that.
    #[cfg_attr(on_demand, inline)]
    pub fn new(grammar: &Grammar, lattice: &Lattice, valuation: &Valuation<Viterbi>) -> Result<Self, Reason> {
        let slots = grammar.slots();
        let coefficients = &valuation.coefficients;
        if Slot::all(slots.len()).any(|slot| coefficients.empty(slot).is_none()) {
            return Err(Reason::NoEstimate);
        }
        let paths = |node: Option<NodeId>| match node {
            Some(_) => valuation.paths(node).map(cost).ok_or(Reason::NoEstimate),
            None => Ok(NEVER),
        };
        let mut words = Vec::new();
        for (scan, end) in lattice.all_scans() {
            words.push((scan.from, Word { slot: slots.of_terminal.get(scan.terminal), end, cost: paths(scan.paths)? }));
        }
        let words = Groups::by_key(lattice.positions(), words);
        let ends = || Position::all(lattice.positions()).map(|at| lattice.ends(at, at));
        let starts = ends().map(|[start, _]| paths(start)).collect::<Result<Vec<_>, _>>()?;
        let finals = ends().map(|[_, end]| paths(end)).collect::<Result<Vec<_>, _>>()?;

        let limits = grammar.limits();
        // `shares` has, for the slot of each word, the part of its cost that the grammar is charged with.
        let distances = |shares: &[f64]| {
            let arcs = || {
                let from_each = Position::all(words.len()).zip(words.iter());
                from_each.flat_map(|(from, words)| words.iter().map(move |word| (from, word)))
            };
            let rest = |word: &Word| if word.cost == NEVER { NEVER } else { word.cost - shares[word.slot.index()] };
            let before = least_distances(&starts, arcs().map(|(from, word)| (from, word.end, rest(word))), limits)?;
            let after = least_distances(&finals, arcs().map(|(from, word)| (word.end, from, rest(word))), limits)?;
            Some((before, after))
        };
        let with_shares = |shares: &[f64]| {
            let estimates = GrammarEstimates::new(grammar, &coefficients.rules, shares).map(Arc::new)?;
            Some((estimates, distances(shares)?))
        };
        let mut estimates = match shares::for_needed_words(grammar, lattice, &coefficients.rules) {
            Some(shares) => with_shares(&shares),
            None if coefficients.are_written => {
                let none = vec![0.0; slots.len()];
                let kept =
                    grammar.cache().get_or_try(|| GrammarEstimates::new(grammar, &coefficients.rules, &none).ok_or(()));
                kept.ok().zip(distances(&none))
            }
            None => with_shares(&vec![0.0; slots.len()]),
        };
        if estimates.is_none() {
            // One side may make up for the other's gains, as a grammar does for a model's reward for each
            // word. So charge the grammar with the least cost of each word, and the automaton with the rest.
            let mut shares = vec![NEVER; slots.len()];
            for word in words.items() {
                shares[word.slot.index()] = shares[word.slot.index()].min(word.cost);
            }
            estimates = with_shares(&shares);
        }
        let (estimates, (before, after)) = estimates.ok_or(Reason::NoEstimate)?;
        Ok(Self {
            are_guides: true,
            steps: coefficients.steps.iter().copied().map(cost).collect(),
            words,
            starts,
            finals,
            empty_sentence: coefficients.empty(grammar.start_slot()).copied().map_or(NEVER, cost),
            grammar: estimates,
            before,
            after,
        })
    }
}

impl GrammarEstimates {
    fn zero(grammar: &Grammar) -> Self {
        let zeros = vec![0.0; grammar.slots().len()];
        Self { inside: zeros.clone(), outside: zeros }
    }

    /// `shares` has the cost of each word's slot. `None` if the grammar has a negative cycle.
    #[cfg_attr(on_demand, inline)]
    fn new(grammar: &Grammar, rules: &[Viterbi], shares: &[f64]) -> Option<Self> {
        if rules.iter().all(|&weight| cost(weight) == 0.0) && shares.iter().all(|&share| share == 0.0) {
            return Some(Self::zero(grammar));
        }
        let model = grammar.model();
        let slots = grammar.slots();
        let limits = grammar.limits();
        let slot_of = |symbol: SymbolId| shares::slot_of(slots, symbol);
        let useful_rules = || {
            model.nonterminal_ids().flat_map(|head| slots.rules.get(head).map(move |(rule, body)| (head, rule, body)))
        };

        let mut graph = Hypergraph::builder();
        for (head, rule, _) in useful_rules() {
            let words = model.bodies.get(rule).filter(|symbol| symbol.terminal().is_some());
            let own = words.fold(cost(rules[rule.index()]), |sum, word| sum + shares[slot_of(word).index()]);
            graph.add_edge(head.node(), own, model.body_nonterminals(rule).map(NonterminalId::node));
        }
        let least = least_costs(&graph.finish(model.nonterminals.len()), limits)?;
        let mut inside = shares.to_vec();
        for (slot, least) in slots.of_nonterminal.iter().zip(least) {
            inside[slot.index()] = least;
        }
        let least_with = |rule: RuleId| {
            model.bodies.get(rule).fold(cost(rules[rule.index()]), |sum, symbol| sum + inside[slot_of(symbol).index()])
        };

        // A nonterminal's outside cost is its distance from the start symbol, where a rule leads from its
        // head to each symbol of its body, at the cost of the others.
        let mut descents = Vec::new();
        for (head, rule, _) in useful_rules() {
            let whole = least_with(rule);
            if whole != NEVER {
                let others = |child: NonterminalId| whole - inside[slots.of_nonterminal.get(child).index()];
                descents.extend(model.body_nonterminals(rule).map(|child| (head, child, others(child))));
            }
        }
        let mut top = vec![NEVER; model.nonterminals.len()];
        top[model.start().index()] = 0.0;
        let around_heads = least_distances(&top, descents.into_iter(), limits)?;

        let mut outside = vec![NEVER; slots.len()];
        outside[grammar.start_slot().index()] = around_heads[model.start().index()];
        let mut offer = |slot: Slot, cost: f64| outside[slot.index()] = outside[slot.index()].min(cost);
        for (head, rule, body) in useful_rules() {
            let whole = around_heads[head.index()] + least_with(rule);
            let Some(mut prefix) = body.filter(|_| whole != NEVER) else { continue };
            let mut around = around_heads[head.index()] + cost(rules[rule.index()]);
            while let Shape::Pair(left, right) = slots.shapes.get(prefix) {
                offer(prefix, around);
                offer(right, whole - inside[right.index()]);
                around += inside[right.index()];
                prefix = left;
            }
            offer(prefix, around);
        }
        Some(Self { inside, outside })
    }
}

/// The least cost of reaching each node, where beginning at it costs its entry of `sources`. Each arc is
/// a source, a target and a cost. `None` if there is a negative cycle.
fn least_distances<N: Index + std::hash::Hash>(
    sources: &[f64],
    arcs: impl Iterator<Item = (N, N, f64)>,
    limits: &Limits,
) -> Option<Vec<f64>> {
    // Most arcs are parallel to others, and only the cheapest of those matters.
    let mut cheapest: FxHashMap<(N, N), f64> = FxHashMap::default();
    for (source, target, cost) in arcs {
        let least = cheapest.entry((source, target)).or_insert(cost);
        *least = least.min(cost);
    }
    let mut graph = Hypergraph::builder();
    for (node, &cost) in NodeId::all(sources.len()).zip(sources) {
        graph.add_edge(node, cost, []);
    }
    for ((source, target), cost) in cheapest {
        graph.add_edge(NodeId::new(target.index()), cost, [NodeId::new(source.index())]);
    }
    least_costs(&graph.finish(sources.len()), limits)
}

/// The least cost of each node, unless that has no lower bound that fits in an `f64`.
#[cfg_attr(on_demand, inline)]
fn least_costs(graph: &Hypergraph<f64>, limits: &Limits) -> Option<Vec<f64>> {
    let costs = graph.solve(Tropical::from_cost, limits).into_values().ok()?;
    costs.into_iter().map(|least| least.overflow().is_none().then(|| least.cost())).collect()
}
