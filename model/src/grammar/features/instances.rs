//! What each category can be: semi-naive bottom-up evaluation of the rules, with unification.
//!
//! An *instance* is a category with all that a derivation below it asks of its features: which must be
//! equal, and which values each may have. A tree of written rules has just one, so a feature that is
//! left open adds no derivations. There may be exponentially or infinitely many instances, so the
//! work runs under the limit `grammar-size`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::scheme::{Scheme, Schemes};
use super::structure::{Graph, Sets, TooDeep, ValueId, Values};
use super::{DEEPEST_STRUCTURE, TwinsId};
use crate::error::{Error, Limit};
use crate::grammar::{GrammarBuilder, NonterminalId};
use crate::support::{Groups, Hypergraph, HypergraphBuilder, Index, NodeId};

/// This many steps of unification count as one entry of the grammar.
const STEPS_AN_ENTRY: usize = 8;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Instance<'a> {
    pub nonterminal: NonterminalId,
    /// One root for each of its features.
    pub values: Values<'a>,
}

pub(super) struct Instances<'a> {
    pub all: Vec<Instance<'a>>,
    /// Its nodes are the instances, and its labels the numbers of schemes.
    pub rules: Hypergraph<usize>,
}

/// A place in the body of a scheme.
#[derive(Clone, Copy, Default)]
struct Use {
    scheme: usize,
    place: usize,
}

impl<'a> Instances<'a> {
    #[cfg_attr(on_demand, inline)]
    pub fn new(schemes: &mut Schemes<'a>, builder: &GrammarBuilder) -> Result<Self, Error> {
        let mut uses = Vec::new();
        for (number, scheme) in schemes.all.iter().enumerate() {
            for (place, child) in scheme.body.iter().enumerate() {
                uses.push((child.nonterminal, Use { scheme: number, place }));
            }
        }
        let uses = Groups::by_key(schemes.features.len(), uses);
        // For each scheme, how many of its children have no instance yet.
        let mut missing: Vec<usize> = schemes.all.iter().map(|scheme| scheme.body.len()).collect();
        let mut evaluation = Evaluation {
            sets: &mut schemes.sets,
            builder,
            all: Vec::new(),
            numbers: FxHashMap::default(),
            taken: vec![Vec::new(); schemes.features.len()],
            rules: Hypergraph::builder(),
            twin_rules: FxHashSet::default(),
            steps: 0,
        };
        for (number, scheme) in schemes.all.iter().enumerate() {
            if scheme.body.is_empty() {
                evaluation.apply(number, scheme, None)?;
            }
        }
        let mut next = 0;
        while next < evaluation.all.len() {
            let category = evaluation.all[next].nonterminal;
            let is_first = evaluation.taken[category.index()].is_empty();
            evaluation.taken[category.index()].push(NodeId::new(next));
            if is_first {
                for used in uses.get(category) {
                    missing[used.scheme] -= 1;
                }
            }
            for used in uses.get(category).iter().filter(|used| missing[used.scheme] == 0) {
                evaluation.apply(used.scheme, &schemes.all[used.scheme], Some(used.place))?;
            }
            next += 1;
        }
        Ok(Self { rules: evaluation.rules.finish(evaluation.all.len()), all: evaluation.all })
    }
}

struct Evaluation<'e, 'a> {
    sets: &'e mut Sets<'a>,
    builder: &'e GrammarBuilder,
    all: Vec<Instance<'a>>,
    numbers: FxHashMap<Instance<'a>, NodeId>,
    /// For each category, the instances that were put into rules so far.
    taken: Vec<Vec<NodeId>>,
    rules: HypergraphBuilder<usize>,
    twin_rules: FxHashSet<TwinRule<'a>>,
    steps: usize,
}

/// A use of one of some twins, with all its variables bound. Equal uses count once.
#[derive(PartialEq, Eq, Hash)]
struct TwinRule<'a> {
    twins: TwinsId,
    children: Vec<NodeId>,
    values: Values<'a>,
}

/// A scheme whose first children are chosen.
struct Partial<'a> {
    graph: Graph<'a>,
    /// How many instances were tried for the next child.
    tried: usize,
}

impl<'a> Evaluation<'_, 'a> {
    /// Makes each rule that has the last instance taken at the place `newest`, and at no place before that.
    #[cfg_attr(on_demand, inline)]
    fn apply(&mut self, number: usize, scheme: &Scheme<'a>, newest: Option<usize>) -> Result<(), Error> {
        let mut children = vec![NodeId::default(); scheme.body.len()];
        let mut stack = vec![Partial { graph: scheme.graph.clone(), tried: 0 }];
        while let Some(Partial { graph, tried }) = stack.pop() {
            self.steps += 1 + graph.len();
            self.builder.limits.check(Limit::GrammarSize, self.steps / STEPS_AN_ENTRY)?;
            let place = stack.len();
            let Some(child) = scheme.body.get(place) else {
                self.add(number, scheme, &graph, &children).map_err(|TooDeep| self.unbounded(scheme))?;
                continue;
            };
            let taken = self.taken[child.nonterminal.index()].as_slice();
            let choices = match newest {
                Some(newest) if place == newest => &taken[taken.len() - 1..],
                Some(newest) if place < newest && child.nonterminal == scheme.body[newest].nonterminal => {
                    &taken[..taken.len() - 1]
                }
                _ => taken,
            };
            let Some(&choice) = choices.get(tried) else { continue };
            children[place] = choice;
            let mut unified = graph.clone();
            stack.push(Partial { graph, tried: tried + 1 });
            if unified.unify_with(self.sets, &child.links, &self.all[choice.index()].values) {
                stack.push(Partial { graph: unified, tried: 0 });
            }
        }
        Ok(())
    }

    #[cfg_attr(on_demand, inline)]
    fn add(
        &mut self,
        number: usize,
        scheme: &Scheme<'a>,
        graph: &Graph<'a>,
        children: &[NodeId],
    ) -> Result<(), TooDeep> {
        let values = graph.normal_form(self.sets, &scheme.head_values)?;
        self.steps += STEPS_AN_ENTRY * (4 + values.graph.len() + children.len());
        if let Some(twins) = scheme.twins {
            let links = scheme.body.iter().flat_map(|child| &child.links);
            let roots: Vec<ValueId> = scheme.head_values.iter().copied().chain(links.map(|link| link.value)).collect();
            let rule = TwinRule { twins, children: children.to_vec(), values: graph.normal_form(self.sets, &roots)? };
            self.steps += STEPS_AN_ENTRY * rule.values.graph.len();
            if !self.twin_rules.insert(rule) {
                return Ok(());
            }
        }
        let head = *self.numbers.entry(Instance { nonterminal: scheme.head, values }).or_insert_with_key(|instance| {
            self.all.push(instance.clone());
            NodeId::new(self.all.len() - 1)
        });
        self.rules.add_edge(head, number, children.iter().copied());
        Ok(())
    }

    fn unbounded(&self, scheme: &Scheme<'_>) -> Error {
        let site = scheme.rule.map_or(&self.builder.site, |rule| &self.builder.rule_sites[rule.index()]);
        let message = format!(
            "a feature here is nested more than {DEEPEST_STRUCTURE} deep, so it seems to be unbounded; \
             only features with finitely many values are supported"
        );
        Error::malformed(site, message)
    }
}
