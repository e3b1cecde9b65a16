//! Forward weights (Stolcke, 1995).
//!
//! A symbol's forward weight at a position sums all contexts in which it begins there: what lies to
//! its left spells the words so far, and what lies to its right is anything. So a terminal's is the
//! weight of all sentences that go on with it.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::error::Error;
use crate::grammar::{Grammar, NonterminalId, RuleId, Shape, Slot, TerminalId};
use crate::intersect::cky::Stepper;
use crate::intersect::weights::Coefficients;
use crate::semiring::{Extended, Failure, One, Solve, Zero, add_to};
use crate::support::{Groups, Hypergraph, Index, LazyRows, NodeId, reach};

/// What forward weights need of a grammar.
#[derive(Debug)]
pub(super) struct Forward {
    /// For each pair, the heads whose bodies begin with it, each with the weight of the rest of those.
    pub tails: Groups<(NonterminalId, Extended)>,
    /// For each head, the symbols that can have its first word, each with the weight of the rest.
    first_nonterminals: Groups<(NonterminalId, Extended)>,
    pub first_terminals: Groups<(TerminalId, Extended)>,
    /// For CKY, if that applies.
    pub stepper: Option<Stepper>,
    /// The left-corner closure: for each nonterminal, those that can have its first word, through any number of rules.
    corners: LazyRows<Vec<(NonterminalId, Extended)>>,
}

impl Forward {
    #[cfg_attr(on_demand, inline)]
    pub fn of(grammar: &Grammar) -> Result<Arc<Self>, Error> {
        let tables = grammar.cache().get_or_try(|| Self::new(grammar)).map_err(|failure| explain(grammar, &failure))?;
        // An interruption may have left some ε-rules without their weights.
        grammar.limits().poll()?;
        Ok(tables)
    }

    #[cfg_attr(on_demand, inline)]
    fn new(grammar: &Grammar) -> Result<Self, Failure> {
        let model = grammar.model();
        let slots = grammar.slots();
        let coefficients = Coefficients::<Extended>::written(grammar);
        let weigh = |rule: RuleId| coefficients.rules[rule.index()];
        let totals = model.graph().solve(weigh, grammar.limits());
        let mut tails = BTreeMap::new();
        let mut nonterminals = BTreeMap::new();
        let mut terminals = BTreeMap::new();
        for head in model.nonterminal_ids() {
            let mut first = |symbol: Slot, rest: Extended| match slots.shapes.get(symbol) {
                Shape::Terminal(word) => add_to(terminals.entry((head, word)).or_insert_with(Zero::zero), rest),
                Shape::Nonterminal(name) => add_to(nonterminals.entry((head, name)).or_insert_with(Zero::zero), rest),
                Shape::Pair(..) => unreachable!("only a left half is a pair"),
            };
            for (rule, mut slot) in slots.rules.get(head).filter_map(|(rule, body)| Some((rule, body?))) {
                // From the end of the body back. `rest` is the rule's weight times the totals of the symbols passed.
                let mut rest = weigh(rule);
                while let Shape::Pair(left, right) = slots.shapes.get(slot) {
                    add_to(tails.entry((slot, head)).or_insert_with(Zero::zero), rest);
                    if let Some(&empty) = coefficients.empty(left).filter(|empty| !empty.is_zero()) {
                        first(right, empty * rest);
                    }
                    if let Shape::Nonterminal(after) = slots.shapes.get(right) {
                        rest = rest * *totals.get(after.node()).map_err(Failure::clone)?;
                    }
                    slot = left;
                }
                first(slot, rest);
            }
        }
        let count = model.nonterminals.len();
        let tails = by_first_key(slots.len(), tails);
        Ok(Self {
            stepper: Stepper::new(grammar, &tails),
            tails,
            first_nonterminals: by_first_key(count, nonterminals),
            first_terminals: by_first_key(count, terminals),
            corners: grammar.cache().lazy_rows(count),
        })
    }

    /// Prediction: adds to `forward` what an awaited nonterminal passes on to those that it can begin with.
    #[cfg_attr(on_demand, inline)]
    pub fn predict(
        &self,
        grammar: &Grammar,
        awaited: NonterminalId,
        weight: Extended,
        forward: &mut [Extended],
    ) -> Result<(), Error> {
        let row = self.corners.get_or_try(awaited, forward.len() * 8, || self.solve_corners(grammar, awaited));
        for &(corner, rest) in row.map_err(|failure| explain(grammar, &failure))?.iter() {
            add_to(&mut forward[corner.index()], weight * rest);
        }
        Ok(())
    }

    /// One row of the left-corner closure.
    #[cfg_attr(on_demand, inline)]
    fn solve_corners(&self, grammar: &Grammar, top: NonterminalId) -> Result<Vec<(NonterminalId, Extended)>, Failure> {
        let firsts = |head: NonterminalId| self.first_nonterminals.get(head).iter();
        let corners: Vec<NonterminalId> =
            reach(self.first_nonterminals.len(), [top], |head| firsts(head).map(|first| first.0)).iter().collect();
        let node = |corner: NonterminalId| NodeId::new(corners.partition_point(|&other| other < corner));
        let mut graph = Hypergraph::builder();
        graph.add_edge(node(top), Extended::one(), []);
        for &head in &corners {
            for &(first, rest) in firsts(head) {
                graph.add_edge(node(first), rest, [node(head)]);
            }
        }
        let solution = graph.finish(corners.len()).solve(|rest| rest, grammar.limits());
        let renumber = |failure: Failure| Failure {
            cycle: failure.cycle.iter().map(|it| corners[it.index()].node()).collect(),
            ..failure
        };
        Ok(corners.iter().copied().zip(solution.into_values().map_err(renumber)?).collect())
    }
}

fn by_first_key<K: Index, L: Copy>(count: usize, sums: BTreeMap<(K, L), Extended>) -> Groups<(L, Extended)> {
    Groups::by_key(count, sums.into_iter().map(|((key, label), sum)| (key, (label, sum))))
}

#[cfg_attr(on_demand, inline)]
fn explain(grammar: &Grammar, failure: &Failure) -> Error {
    let name = |node: NodeId| Some(grammar.model().name(NonterminalId::new(node.index())).to_owned());
    failure.clone().into_error(grammar.limits(), name)
}
