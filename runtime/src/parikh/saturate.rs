//! The bags of one strongly connected component of a grammar, as in the proof of Parikh's theorem. Time and space
//! can be exponential in its size.
//!
//! Its rules are applied until they give nothing new. That alone would not end, so each member also
//! gets its *pumps* as periods: the bags of `u v`, where it derives `u`, itself and `v`. A large tree has
//! a pump that can be cut out without losing a nonterminal, and so adds nothing to the smaller ones.

use std::collections::BTreeSet;

use super::semilinear::{Arithmetic, Linear, Semilinear, Vector, plus};
use crate::error::Error;
use crate::grammar::{Model, NonterminalId, RuleId, SymbolId};
use crate::support::{Groups, Index};

pub(super) struct Saturation<'a> {
    pub model: &'a Model,
    pub rules: &'a Groups<RuleId>,
    pub arithmetic: Arithmetic<'a>,
    /// For each nonterminal, the bags that are known so far.
    pub bags: Vec<Semilinear>,
}

/// A step from the head of a rule down to a member in its body.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Descent {
    /// That member's place among the members.
    to: usize,
    /// A bag for the rest of the body.
    beside: Vector,
}

/// For each member.
type Descents = Vec<BTreeSet<Descent>>;

/// Descents in a row that pass no member twice.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Spine {
    last: usize,
    passed: BTreeSet<usize>,
    /// All that stands beside them.
    bag: Vector,
}

impl Saturation<'_> {
    /// The components that this one uses must have been solved.
    #[cfg_attr(on_demand, inline)]
    pub fn solve(&mut self, members: &[NonterminalId]) -> Result<(), Error> {
        let mut members = members.to_vec();
        members.sort_unstable();
        let members = members.as_slice();
        let mut descents = vec![BTreeSet::new(); members.len()];
        let mut pumps = vec![Vec::new(); members.len()];
        loop {
            if self.add_descents(members, &mut descents)? {
                pumps = self.pumps(&descents)?;
            }
            let mut has_grown = false;
            for (&member, pumps) in members.iter().zip(&pumps) {
                // The empty bag, plus any number of pumps.
                let mut pumped = self.arithmetic.point([])?;
                pumped[0].periods.clone_from(pumps);
                let mut found = Vec::new();
                for &rule in self.rules.get(member) {
                    let words = self.words(rule)?;
                    let mut bags = self.arithmetic.sum(&words, &pumped)?;
                    for used in self.model.body_nonterminals(rule) {
                        bags = self.arithmetic.sum(&bags, &self.bags[used.index()])?;
                    }
                    found.append(&mut bags);
                    self.arithmetic.room_for(found.len())?;
                }
                if !self.arithmetic.covers(&self.bags[member.index()], &found)? {
                    self.arithmetic.unite(&mut self.bags[member.index()], found)?;
                    has_grown = true;
                }
            }
            if !has_grown || !self.is_recursive(members) {
                return Ok(());
            }
        }
    }

    #[cfg_attr(on_demand, inline)]
    fn is_recursive(&self, members: &[NonterminalId]) -> bool {
        let mut used = self.rules.get(members[0]).iter().flat_map(|&rule| self.model.body_nonterminals(rule));
        members.len() > 1 || used.any(|used| used == members[0])
    }

    #[cfg_attr(on_demand, inline)]
    fn words(&mut self, rule: RuleId) -> Result<Semilinear, Error> {
        self.arithmetic.point(self.model.bodies.get(rule).filter_map(SymbolId::terminal).map(Index::index))
    }

    /// Returns whether any is new. Only the least bags stand beside a descent: the others have pumps
    /// of their own inside.
    #[cfg_attr(on_demand, inline)]
    fn add_descents(&mut self, members: &[NonterminalId], descents: &mut Descents) -> Result<bool, Error> {
        let mut has_grown = false;
        for (&member, descents) in members.iter().zip(descents) {
            for &rule in self.rules.get(member) {
                let body: Vec<NonterminalId> = self.model.body_nonterminals(rule).collect();
                for (at, below) in body.iter().enumerate() {
                    let Ok(below) = members.binary_search(below) else { continue };
                    let mut rest = self.words(rule)?;
                    for beside in body[..at].iter().chain(&body[at + 1..]) {
                        let least = self.arithmetic.least(&self.bags[beside.index()])?;
                        rest = self.arithmetic.sum(&rest, &least)?;
                    }
                    for Linear { offset, .. } in rest {
                        has_grown |= descents.insert(Descent { to: below, beside: offset });
                    }
                }
            }
        }
        Ok(has_grown)
    }

    /// For each member, the bags of the cycles of descents that pass it, and no member twice.
    #[cfg_attr(on_demand, inline)]
    fn pumps(&mut self, descents: &Descents) -> Result<Vec<Vec<Vector>>, Error> {
        let mut pumps = vec![BTreeSet::new(); descents.len()];
        // Each cycle is found from its first member. The paths from there grow by a step in each round.
        for first in 0..descents.len() {
            let nothing = self.arithmetic.point([])?.swap_remove(0).offset;
            let mut paths = BTreeSet::from([Spine { last: first, passed: BTreeSet::from([first]), bag: nothing }]);
            while !paths.is_empty() {
                for Spine { last, passed, bag } in std::mem::take(&mut paths) {
                    for Descent { to: next, beside } in descents[last].iter().filter(|descent| descent.to >= first) {
                        self.arithmetic.spend(1 + passed.len())?;
                        let bag = plus(&bag, beside)?;
                        if *next == first {
                            for &member in &passed {
                                pumps[member].insert(bag.clone());
                            }
                        } else if !passed.contains(next) {
                            let passed = passed.iter().chain([next]).copied().collect();
                            paths.insert(Spine { last: *next, passed, bag });
                        }
                    }
                    self.arithmetic.room_for((paths.len() + pumps[first].len()) * (1 + passed.len()))?;
                }
            }
        }
        pumps.into_iter().map(|pumps| self.arithmetic.generators(pumps.into_iter().collect())).collect()
    }
}
