//! What each category can be, found from the words up.
//!
//! An *instance* is a category with all that a derivation below it asks of its features: which must be
//! equal, and which values each may have. A tree of written rules has just one, so a feature that is
//! left open adds no derivations.

use rustc_hash::FxHashMap;

use super::scheme::{Link, Scheme, Schemes, SetId, Sets};
use crate::error::{Error, Limit, Limits};
use crate::grammar::NonterminalId;
use crate::support::{Groups, Hypergraph, HypergraphBuilder, Index, NodeId};

/// This many steps of unification count as one entry of the grammar.
const STEPS_AN_ENTRY: usize = 8;

/// For each feature, the first one that it must equal, and the values that it may have.
pub(super) type Values = Box<[(u32, SetId)]>;

pub(super) struct Instances {
    pub all: Vec<(NonterminalId, Values)>,
    /// Its nodes are the instances, and its labels the numbers of schemes.
    pub rules: Hypergraph<usize>,
}

impl Instances {
    pub fn new(schemes: &mut Schemes<'_>, limits: &Limits) -> Result<Self, Error> {
        let places = schemes.all.iter().enumerate().flat_map(|(at, scheme)| {
            scheme.body.iter().enumerate().map(move |(place, symbol)| (symbol.0, (at, place)))
        });
        let uses = Groups::by_key(schemes.features.len(), places);
        let mut missing: Vec<usize> = schemes.all.iter().map(|scheme| scheme.body.len()).collect();
        let mut search = Search {
            sets: &mut schemes.sets,
            limits,
            all: Vec::new(),
            numbers: FxHashMap::default(),
            taken: vec![Vec::new(); schemes.features.len()],
            rules: Hypergraph::builder(),
            steps: 0,
        };
        for (at, scheme) in schemes.all.iter().enumerate().filter(|(_, scheme)| scheme.body.is_empty()) {
            search.apply(at, scheme, None)?;
        }
        let mut next = 0;
        while let Some(&(category, _)) = search.all.get(next) {
            search.taken[category.index()].push(NodeId::new(next));
            if search.taken[category.index()].len() == 1 {
                uses.get(category).iter().for_each(|&(at, _)| missing[at] -= 1);
            }
            for &(at, place) in uses.get(category).iter().filter(|&&(at, _)| missing[at] == 0) {
                search.apply(at, &schemes.all[at], Some(place))?;
            }
            next += 1;
        }
        Ok(Self { rules: search.rules.finish(search.all.len()), all: search.all })
    }
}

struct Search<'a, 's> {
    sets: &'a mut Sets<'s>,
    limits: &'a Limits,
    all: Vec<(NonterminalId, Values)>,
    numbers: FxHashMap<(NonterminalId, Values), NodeId>,
    /// For each category, the instances that were put into rules so far.
    taken: Vec<Vec<NodeId>>,
    rules: HypergraphBuilder<usize>,
    steps: usize,
}

/// For each variable, the one that stands for all that it equals, and their values.
type Bindings = Vec<(usize, SetId)>;

impl Search<'_, '_> {
    /// Makes each rule that has the last instance taken at `newest`, and at no place before that.
    fn apply(&mut self, number: usize, scheme: &Scheme, newest: Option<usize>) -> Result<(), Error> {
        let mut children = vec![NodeId::default(); scheme.body.len()];
        // For each place so far: the bindings before it, and how many of its choices were tried.
        let mut stack: Vec<(Bindings, usize)> = vec![(scheme.variables.iter().copied().enumerate().collect(), 0)];
        while let Some((bindings, tried)) = stack.pop() {
            self.steps += 1 + bindings.len();
            self.limits.check(Limit::GrammarSize, self.steps / STEPS_AN_ENTRY)?;
            let place = stack.len();
            let Some((category, links)) = scheme.body.get(place) else {
                self.add(number, scheme, &bindings, &children);
                continue;
            };
            let taken = self.taken[category.index()].as_slice();
            let choices = match newest {
                Some(newest) if place == newest => &taken[taken.len() - 1..],
                Some(newest) if place < newest && *category == scheme.body[newest].0 => &taken[..taken.len() - 1],
                _ => taken,
            };
            if let Some(&child) = choices.get(tried) {
                children[place] = child;
                let unified = unify(self.sets, bindings.clone(), links, &self.all[child.index()].1);
                stack.push((bindings, tried + 1));
                stack.extend(unified.map(|unified| (unified, 0)));
            }
        }
        Ok(())
    }

    fn add(&mut self, number: usize, scheme: &Scheme, bindings: &Bindings, children: &[NodeId]) {
        let mut firsts = FxHashMap::default();
        let value = |(feature, &variable): (u32, &usize)| {
            let (class, set) = bindings[variable];
            // Features that have one value each need not be said to be equal.
            (if self.sets.members(set).len() == 1 { feature } else { *firsts.entry(class).or_insert(feature) }, set)
        };
        let values: Values = (0..).zip(&scheme.head_variables).map(value).collect();
        self.steps += STEPS_AN_ENTRY * (4 + values.len() + children.len());
        let head = *self.numbers.entry((scheme.head, values)).or_insert_with_key(|instance| {
            self.all.push(instance.clone());
            NodeId::new(self.all.len() - 1)
        });
        self.rules.add_edge(head, number, children.iter().copied());
    }
}

pub(super) fn unify(sets: &mut Sets<'_>, mut bindings: Bindings, links: &[Link], child: &Values) -> Option<Bindings> {
    for (at, &(feature, variable)) in links.iter().enumerate() {
        let (first, set) = child[feature];
        let equal = links[..at].iter().find(|link| child[link.0].0 == first).map_or(variable, |link| link.1);
        let (own, other) = (bindings[variable], bindings[equal]);
        let merged = (other.0, sets.meet(own.1, set).and_then(|set| sets.meet(set, other.1))?);
        bindings.iter_mut().filter(|it| it.0 == own.0 || it.0 == other.0).for_each(|it| *it = merged);
    }
    Some(bindings)
}
