//! The strongly connected components of a grammar, and the finest method that each can afford.

use super::budget::Budget;
use super::caveat::{Caveat, CaveatKind};
use super::link::link;
use super::network::Network;
use super::part::{Ends, Part};
use super::unfold::Characteristic;
use crate::error::Limit;
use crate::grammar::{Model, NonterminalId, RuleId, SymbolId};
use crate::support::{Bits, Components, Groups};

/// Nonterminals that are defined in terms of each other.
pub(super) struct Component<'g> {
    pub model: &'g Model,
    /// Sorted.
    pub members: Vec<NonterminalId>,
    /// The members that other components use, or that start the grammar.
    pub entries: Vec<NonterminalId>,
    /// The useful rules of every nonterminal of the grammar.
    pub rules: &'g Groups<RuleId>,
    /// The nonterminals of the grammar that can derive a word.
    wordy: &'g Bits,
}

/// Visits the components of these rules, which are the useful ones, each after all that it uses.
pub(super) fn for_each_component(model: &Model, useful: &[RuleId], mut visit: impl FnMut(Component<'_>)) {
    let count = model.nonterminals.len();
    let rules = Groups::by_key(count, useful.iter().map(|&rule| (model.heads.get(rule), rule)));
    let uses = |&rule: &RuleId| model.body_nonterminals(rule).map(move |used| (used, model.heads.get(rule)));
    let components = Components::new(count, |head: NonterminalId| rules.get(head).iter().flat_map(uses).map(|it| it.0));
    let from_outside = useful.iter().flat_map(uses).filter(|&(used, head)| !components.together(used, head));
    let entries = Bits::of(count, from_outside.map(|(used, _)| used).chain([model.start()]));
    let wordy = model.wordy(useful);

    for members in components.iter() {
        let mut members = members.to_vec();
        members.sort_unstable();
        let entries: Vec<_> = members.iter().copied().filter(|&member| entries.contains(member)).collect();
        if !entries.is_empty() {
            visit(Component { model, members, entries, rules: &rules, wordy: &wordy });
        }
    }
}

impl Component<'_> {
    /// Where a symbol stands among the members, if it is one.
    pub fn place(&self, symbol: SymbolId) -> Option<usize> {
        self.members.binary_search(&symbol.nonterminal()?).ok()
    }

    /// Gives each entry a door.
    pub fn add_to(&self, network: &mut Network, budget: &mut Budget, caveats: &mut Vec<Caveat>) {
        let unfolded = self.self_embedding().and_then(|caveat| {
            caveats.push(caveat);
            self.by_machine(budget, caveats)
        });
        let entries = self.entries.iter().copied();
        match unfolded {
            Some(parts) => entries.zip(parts).for_each(|(entry, (part, ends))| network.add(part, [(entry, ends)])),
            None => {
                let (part, ends) = link(self);
                network.add(part, entries.zip(ends));
            }
        }
    }

    /// A part for each entry, from the LR(0) machine.
    fn by_machine(&self, budget: &mut Budget, caveats: &mut Vec<Caveat>) -> Option<Vec<(Part, Ends)>> {
        let mut note = |kind, limit| caveats.push(Caveat::coarser(kind, self.model, &self.as_written(), limit));
        let machine = Characteristic::new(self, budget).inspect_err(|&limit| note(CaveatKind::Linked, limit)).ok()?;
        budget.attempt(|budget| machine.unfolded(budget)).or_else(|| {
            let parts = budget.attempt(|budget| machine.flattened(budget));
            note(if parts.is_some() { CaveatKind::NotUnfolded } else { CaveatKind::Linked }, Limit::AutomatonSize);
            parts
        })
    }

    pub fn self_embedding(&self) -> Option<Caveat> {
        self.embedding().map(|rules| Caveat::self_embedding(self.model, &self.as_written(), rules))
    }

    /// The members, in the order of their first rules.
    fn as_written(&self) -> Vec<NonterminalId> {
        let mut members = self.members.clone();
        members.sort_unstable_by_key(|&member| self.rules.get(member).first());
        members
    }

    /// A rule with words before a member, and one with words after a member. If either is lacking,
    /// the component is left- or right-linear, but for symbols that derive only ε.
    fn embedding(&self) -> Option<[(RuleId, NonterminalId); 2]> {
        let is_wordy = |symbol: SymbolId| symbol.nonterminal().is_none_or(|it| self.wordy.contains(it));
        let beyond_words = |body: &mut dyn Iterator<Item = SymbolId>| {
            body.skip_while(|&symbol| !is_wordy(symbol)).skip(1).find_map(|it| Some(self.members[self.place(it)?]))
        };
        let (mut first_before, mut first_after) = (None, None);
        for &rule in self.as_written().into_iter().flat_map(|member| self.rules.get(member)) {
            let before = beyond_words(&mut self.model.bodies.get(rule)).map(|member| (rule, member));
            let after = beyond_words(&mut self.model.bodies.get(rule).rev()).map(|member| (rule, member));
            if let (Some(before), Some(after)) = (before, after) {
                return Some([before, after]);
            }
            (first_before, first_after) = (first_before.or(before), first_after.or(after));
        }
        Some([first_before?, first_after?])
    }
}
