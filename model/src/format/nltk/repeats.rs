//! The rules that NLTK counts once.
//!
//! Its chart holds a set of edges, so without weights a rule that is written twice adds no tree. In a
//! feature grammar an edge has its variables bound, so two rules that differ can still give one edge:
//! `NP[N=?n] -> Noun[N=?n]` and `NP[N=pl] -> Noun[N=pl]` do over a plural. Such rules are *twins* here.

use std::fmt::Write;
use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHashSet, FxHasher};

use super::{Category, Element, Production};
use crate::grammar::{Constraint, TwinsId, Wanted};
use crate::support::Index;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Repeat {
    No,
    /// An earlier production is the same.
    Copy,
    Twin(TwinsId),
}

/// What each production is, in linear time.
#[cfg_attr(on_demand, inline)]
pub(super) fn find(productions: &[Production<'_>]) -> Vec<Repeat> {
    let mut repeats = vec![Repeat::No; productions.len()];
    if productions.iter().any(|production| production.weight.is_some()) {
        return repeats;
    }
    let mut seen = FxHashSet::default();
    let mut skeletons = FxHashMap::default();
    let mut groups: Vec<Vec<(usize, Vec<&Constraint>)>> = Vec::new();
    // Most productions are like no other, which a hash shows without taking them apart.
    let hashes: Vec<usize> = productions.iter().map(hash_of_names).collect();
    let mut counts = FxHashMap::<usize, usize>::with_capacity_and_hasher(hashes.len(), Default::default());
    for &hash in &hashes {
        *counts.entry(hash).or_default() += 1;
    }
    for (at, production) in productions.iter().enumerate().filter(|&(at, _)| counts[&hashes[at]] > 1) {
        let (skeleton, constraints) = take_apart(production);
        let values: Vec<String> = constraints.iter().map(ToString::to_string).collect();
        let count = skeletons.len();
        let number = *skeletons.entry(skeleton).or_insert(count);
        groups.resize_with(skeletons.len(), Vec::new);
        if seen.insert((number, values)) {
            groups[number].push((at, constraints));
        } else {
            repeats[at] = Repeat::Copy;
        }
    }

    let mut count = 0;
    for group in groups.iter().filter(|group| group.len() > 1) {
        for twins in split_by_constants(group).into_iter().filter(|twins| twins.len() > 1) {
            for at in twins {
                repeats[at] = Repeat::Twin(TwinsId::new(count));
            }
            count += 1;
        }
    }
    repeats
}

#[cfg_attr(on_demand, inline)]
fn hash_of_names(production: &Production<'_>) -> usize {
    let mut hasher = FxHasher::default();
    production.head.name.hash(&mut hasher);
    for element in &production.body {
        match element {
            Element::Word(word) => word.hash(&mut hasher),
            Element::Category(category) => category.name.hash(&mut hasher),
        }
    }
    hasher.finish() as usize
}

/// A production's words and the names of its categories and features; and its constraints, in that order.
#[cfg_attr(on_demand, inline)]
fn take_apart<'p>(production: &'p Production<'_>) -> (String, Vec<&'p Constraint>) {
    #[cfg_attr(on_demand, inline)]
    fn add<'p>(category: &'p Category<'_>, skeleton: &mut String, constraints: &mut Vec<&'p Constraint>) {
        let first = constraints.len();
        constraints.extend(&category.constraints);
        constraints[first..].sort_by_key(|&constraint| &constraint.feature);
        skeleton.extend(["\0", category.name]);
        for constraint in &constraints[first..] {
            skeleton.extend([" ", &constraint.feature]);
        }
    }
    let mut skeleton = production.dropped.clone();
    let mut constraints = Vec::new();
    add(&production.head, &mut skeleton, &mut constraints);
    for element in &production.body {
        match element {
            Element::Word(word) => _ = write!(skeleton, "\0 {} {word}", word.len()),
            Element::Category(category) => add(category, &mut skeleton, &mut constraints),
        }
    }
    (skeleton, constraints)
}

/// Twins cost more to expand, so those that plainly differ are set apart: by the features that all fix.
#[cfg_attr(on_demand, inline)]
fn split_by_constants(group: &[(usize, Vec<&Constraint>)]) -> Vec<Vec<usize>> {
    fn constant(constraint: &Constraint) -> Option<&[String]> {
        if let Wanted::OneOf(values) = &constraint.value { Some(values) } else { None }
    }
    let is_fixed = |&place: &usize| group.iter().all(|(_, constraints)| constant(constraints[place]).is_some());
    let fixed: Vec<usize> = (0..group[0].1.len()).filter(is_fixed).collect();
    let mut parts: FxHashMap<Vec<_>, Vec<usize>> = FxHashMap::default();
    for (at, constraints) in group {
        parts.entry(fixed.iter().map(|&place| constant(constraints[place])).collect()).or_default().push(*at);
    }
    parts.into_values().collect()
}

/// Whether a text is just as semigram writes it: `%start`, and then one alternative a line, with single spaces.
#[cfg_attr(on_demand, inline)]
pub(super) fn has_own_layout(text: &str) -> bool {
    let is_own_rule = |line: &str| {
        let Some((head, mut body)) = line.split_once(" ->") else { return false };
        while let Some(rest) = body.strip_prefix(' ') {
            let end = match rest.chars().next() {
                Some('"') => rest[1..].find('"').filter(|&end| rest[..=end].contains('\'')).map(|end| end + 2),
                Some('\'') => rest[1..].find('\'').map(|end| end + 2),
                _ => Some(rest.find(' ').unwrap_or(rest.len())).filter(|&end| super::syntax::is_name(&rest[..end])),
            };
            let Some(end) = end else { return false };
            body = &rest[end..];
        }
        body.is_empty() && super::syntax::is_name(head)
    };
    let mut lines = text.lines();
    lines.next().is_some_and(|line| line.starts_with("%start ")) && lines.all(is_own_rule)
}
