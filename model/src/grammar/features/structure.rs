//! Feature structures as graphs, and their unification by union–find (Huet's algorithm).
//!
//! A leaf is a set of plain values. A variable is the leaf of all values, and can also become a nested
//! structure. Unification takes time near linear in the two structures.

use rustc_hash::FxHashMap;

use super::DEEPEST_STRUCTURE;
use crate::support::{Index, index_type};

index_type! {
    /// A set of plain values in a [`Sets`]. The default is the set of all values.
    pub(super) struct SetId;
    /// A node of a [`Graph`].
    pub(super) struct ValueId;
}

/// Sets of plain values, each with one number.
pub(super) struct Sets<'a> {
    /// Each set is sorted, and has no value twice.
    members: Vec<Vec<&'a str>>,
    numbers: FxHashMap<Vec<&'a str>, SetId>,
    meets: FxHashMap<(SetId, SetId), Option<SetId>>,
}

impl<'a> Sets<'a> {
    #[cfg_attr(on_demand, inline)]
    pub fn new() -> Self {
        Self { members: vec![Vec::new()], numbers: FxHashMap::default(), meets: FxHashMap::default() }
    }

    #[cfg_attr(on_demand, inline)]
    pub fn of(&mut self, values: &'a [String]) -> SetId {
        let mut set: Vec<&str> = values.iter().map(String::as_str).collect();
        set.sort_unstable();
        set.dedup();
        self.number(set)
    }

    #[cfg_attr(on_demand, inline)]
    fn number(&mut self, set: Vec<&'a str>) -> SetId {
        *self.numbers.entry(set).or_insert_with_key(|set| {
            self.members.push(set.clone());
            SetId::new(self.members.len() - 1)
        })
    }

    /// Empty for the set of all values.
    pub fn members(&self, set: SetId) -> &[&'a str] {
        &self.members[set.index()]
    }

    /// The intersection, unless it is empty.
    #[cfg_attr(on_demand, inline)]
    fn meet(&mut self, one: SetId, other: SetId) -> Option<SetId> {
        let low = one.min(other);
        let high = one.max(other);
        if low == high || low == SetId::default() {
            return Some(high);
        }
        let is_in_high = |value: &&str| self.members(high).binary_search(value).is_ok();
        if let [only] = self.members(low) {
            return is_in_high(only).then_some(low);
        }
        if !self.meets.contains_key(&(low, high)) {
            let mut common = self.members(low).to_vec();
            common.retain(is_in_high);
            let meet = if common.is_empty() { None } else { Some(self.number(common)) };
            self.meets.insert((low, high), meet);
        }
        self.meets[&(low, high)]
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Value<'a> {
    OneOf(SetId),
    /// Sorted by feature.
    Structure(Vec<(&'a str, ValueId)>),
    /// It was unified with that node, which now stands for both.
    Same(ValueId),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Graph<'a>(Vec<Value<'a>>);

/// Some values in normal form: two of these are equal just if they say the same.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Values<'a> {
    /// It has no [`Value::Same`], and its nodes are numbered depth first.
    pub graph: Graph<'a>,
    pub roots: Vec<ValueId>,
}

/// A structure is nested deeper than [`DEEPEST_STRUCTURE`].
#[derive(Debug)]
pub(super) struct TooDeep;

impl<'a> Graph<'a> {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn nodes(&self) -> &[Value<'a>] {
        &self.0
    }

    pub fn add(&mut self, value: Value<'a>) -> ValueId {
        self.0.push(value);
        ValueId::new(self.0.len() - 1)
    }

    pub fn add_variable(&mut self) -> ValueId {
        self.add(Value::OneOf(SetId::default()))
    }

    fn find(&self, mut node: ValueId) -> ValueId {
        while let Value::Same(next) = self.0[node.index()] {
            node = next;
        }
        node
    }

    /// Makes two values one. If they clash, the result is `false` and the graph is of no more use.
    #[cfg_attr(on_demand, inline)]
    pub fn unify(&mut self, sets: &mut Sets<'a>, one: ValueId, other: ValueId) -> bool {
        let mut pending = Vec::new();
        let mut pair = Some((one, other));
        while let Some((one, other)) = pair.take().or_else(|| pending.pop()) {
            // The older node stays, so that chains of `Same` are short.
            let one = self.find(one);
            let other = self.find(other);
            let kept = one.min(other);
            let merged = one.max(other);
            if kept == merged {
                continue;
            }
            let incoming = std::mem::replace(&mut self.0[merged.index()], Value::Same(kept));
            match (&mut self.0[kept.index()], incoming) {
                (_, Value::OneOf(any)) if any == SetId::default() => {}
                (own, incoming) if *own == Value::OneOf(SetId::default()) => *own = incoming,
                (Value::OneOf(own), Value::OneOf(set)) => match sets.meet(*own, set) {
                    Some(meet) => *own = meet,
                    None => return false,
                },
                (Value::Structure(own), Value::Structure(features)) => {
                    for (feature, value) in features {
                        match own.binary_search_by_key(&feature, |&(name, _)| name) {
                            Ok(at) => pending.push((own[at].1, value)),
                            Err(at) => own.insert(at, (feature, value)),
                        }
                    }
                }
                _ => return false,
            }
        }
        true
    }

    /// Unifies each linked node with that feature of `child`, as [`unify`](Self::unify) does.
    #[cfg_attr(on_demand, inline)]
    pub fn unify_with(&mut self, sets: &mut Sets<'a>, links: &[Link], child: &Values<'a>) -> bool {
        // Most attempts fail on two plain values, which shows before anything is copied.
        for link in links {
            let own = &self.0[self.find(link.value).index()];
            let theirs = &child.graph.0[child.roots[link.feature].index()];
            if let (&Value::OneOf(own), &Value::OneOf(theirs)) = (own, theirs)
                && sets.meet(own, theirs).is_none()
            {
                return false;
            }
        }
        let offset = self.len();
        let moved = |node: ValueId| ValueId::new(offset + node.index());
        for value in &child.graph.0 {
            let mut value = value.clone();
            if let Value::Structure(features) = &mut value {
                for (_, inner) in features {
                    *inner = moved(*inner);
                }
            }
            self.0.push(value);
        }
        links.iter().all(|link| self.unify(sets, link.value, moved(child.roots[link.feature])))
    }

    /// What these nodes say, and nothing else.
    #[cfg_attr(on_demand, inline)]
    pub fn normal_form(&self, sets: &Sets<'a>, roots: &[ValueId]) -> Result<Values<'a>, TooDeep> {
        let mut copier = Copier { from: self, sets, into: Graph::default(), copies: vec![None; self.len()] };
        let mut copied = Vec::with_capacity(roots.len());
        for &root in roots {
            copied.push(copier.copy(root, 0)?);
        }
        Ok(Values { graph: copier.into, roots: copied })
    }
}

/// A feature of a category, by its place, and the node of a rule that it must equal.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub feature: usize,
    pub value: ValueId,
}

struct Copier<'g, 'a> {
    from: &'g Graph<'a>,
    sets: &'g Sets<'a>,
    into: Graph<'a>,
    copies: Vec<Option<ValueId>>,
}

impl Copier<'_, '_> {
    #[cfg_attr(on_demand, inline)]
    fn copy(&mut self, node: ValueId, depth: usize) -> Result<ValueId, TooDeep> {
        let node = self.from.find(node);
        if let Some(copy) = self.copies[node.index()] {
            return Ok(copy);
        }
        let value = &self.from.0[node.index()];
        let copy = self.into.add(value.clone());
        // Features that have one value each need not be said to be equal.
        if !matches!(value, Value::OneOf(set) if self.sets.members(*set).len() == 1) {
            self.copies[node.index()] = Some(copy);
        }
        if let Value::Structure(features) = value {
            if depth > DEEPEST_STRUCTURE {
                return Err(TooDeep);
            }
            let mut copied = Vec::with_capacity(features.len());
            for &(feature, inner) in features {
                copied.push((feature, self.copy(inner, depth + 1)?));
            }
            self.into.0[copy.index()] = Value::Structure(copied);
        }
        Ok(copy)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn structures_merge_feature_by_feature_and_clash_on_a_leaf() {
        let words = ["sg", "pl"].map(String::from);
        let mut sets = Sets::new();
        let mut graph = Graph::default();
        let singular = graph.add(Value::OneOf(sets.of(&words[..1])));
        let plural = graph.add(Value::OneOf(sets.of(&words[1..])));
        let open = graph.add_variable();
        let shared = graph.add(Value::Structure(vec![("a", open), ("b", open)]));
        let first_is_singular = graph.add(Value::Structure(vec![("a", singular)]));
        let both_are_singular = graph.add(Value::Structure(vec![("a", singular), ("b", singular)]));
        let second_is_plural = graph.add(Value::Structure(vec![("b", plural)]));

        assert!(graph.unify(&mut sets, shared, first_is_singular));
        let normal = |node| graph.normal_form(&sets, &[node]).unwrap();
        assert_eq!(normal(shared), normal(both_are_singular));
        assert!(!graph.clone().unify(&mut sets, shared, singular));
        assert!(!graph.unify(&mut sets, shared, second_is_plural));
    }

    #[test]
    fn a_structure_may_hold_itself() {
        let mut sets = Sets::new();
        let mut graph = Graph::default();
        let variable = graph.add_variable();
        let outer = graph.add(Value::Structure(vec![("a", variable)]));
        assert!(graph.unify(&mut sets, variable, outer));
        let normal = graph.normal_form(&sets, &[outer]).unwrap();
        assert_eq!(normal.graph.nodes(), [Value::Structure(vec![("a", ValueId::new(0))])]);
    }
}
