//! The strongly connected components of a grammar, and the finest method that each can afford.

use super::budget::Budget;
use super::caveat::{Caveat, CaveatKind};
use super::link::link;
use super::network::Network;
use super::part::{Ends, Part};
use super::unfold::{Characteristic, Stacks};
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
#[cfg_attr(on_demand, inline)]
pub(super) fn for_each_component(model: &Model, useful: &[RuleId], visit: &mut dyn FnMut(Component<'_>)) {
    let count = model.nonterminals.len();
    let rules = model.rules_by_head(useful);
    let mut uses = Vec::new();
    for &rule in useful {
        for used in model.body_nonterminals(rule) {
            uses.push((model.heads.get(rule), used));
        }
    }
    let used_by = Groups::by_key(count, uses.clone());
    let components = Components::new(count, |head: NonterminalId| used_by.get(head).iter().copied());
    let mut entries = Bits::of(count, [model.start()]);
    for (head, used) in uses {
        if !components.together(head, used) {
            entries.insert(used);
        }
    }
    let wordy = model.wordy(useful);

    for members in components.iter() {
        let mut members = members.to_vec();
        members.sort_unstable();
        let entries: Vec<_> = members.iter().copied().filter(|&member| entries.contains(member)).collect();
        // A component without an entry has no useful rule.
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
    #[cfg_attr(on_demand, inline)]
    pub fn add_to(&self, network: &mut Network, budget: &mut Budget, caveats: &mut Vec<Caveat>) {
        if let Some(caveat) = self.self_embedding() {
            caveats.push(caveat);
            if let Some(parts) = self.by_machine(budget, caveats) {
                for (entry, (part, ends)) in self.entries.iter().zip(parts) {
                    network.add(part, &[*entry], &[ends]);
                }
                return;
            }
        }
        let (part, ends) = link(self);
        network.add(part, &self.entries, &ends);
    }

    /// A part for each entry, from the LR(0) machine. `None` if that costs too much.
    #[cfg_attr(on_demand, inline)]
    fn by_machine(&self, budget: &mut Budget, caveats: &mut Vec<Caveat>) -> Option<Vec<(Part, Ends)>> {
        let mut note = |kind, limit| caveats.push(Caveat::coarser(kind, self.model, &self.as_written(), limit));
        let machine = match Characteristic::new(self, budget) {
            Ok(machine) => machine,
            Err(limit) => {
                note(CaveatKind::Linked, limit);
                return None;
            }
        };
        if let Some(parts) = budget.attempt(|budget| machine.parts(Stacks::Unfolded, budget)) {
            return Some(parts);
        }
        let parts = budget.attempt(|budget| machine.parts(Stacks::Ignored, budget));
        note(if parts.is_some() { CaveatKind::NotUnfolded } else { CaveatKind::Linked }, Limit::AutomatonSize);
        parts
    }

    #[cfg_attr(on_demand, inline)]
    pub fn self_embedding(&self) -> Option<Caveat> {
        self.embedding().map(|rules| Caveat::self_embedding(self.model, &self.as_written(), rules))
    }

    /// The members, in the order of their first rules.
    #[cfg_attr(on_demand, inline)]
    fn as_written(&self) -> Vec<NonterminalId> {
        let mut members = self.members.clone();
        members.sort_unstable_by_key(|&member| self.rules.get(member).first());
        members
    }

    /// A rule with words before a member, and one with words after a member. If either is lacking,
    /// the component is left- or right-linear, but for symbols that derive only ε.
    #[cfg_attr(on_demand, inline)]
    fn embedding(&self) -> Option<[(RuleId, NonterminalId); 2]> {
        let mut first_before = None;
        let mut first_after = None;
        for member in self.as_written() {
            for &rule in self.rules.get(member) {
                let body = self.model.bodies.get(rule);
                let before = self.member_beyond_words(&mut body.clone()).map(|member| (rule, member));
                let after = self.member_beyond_words(&mut body.rev()).map(|member| (rule, member));
                // One rule that shows both makes the clearest message.
                if let (Some(before), Some(after)) = (before, after) {
                    return Some([before, after]);
                }
                first_before = first_before.or(before);
                first_after = first_after.or(after);
            }
        }
        Some([first_before?, first_after?])
    }

    /// The first member that comes after a symbol which can have words.
    fn member_beyond_words(&self, symbols: &mut dyn Iterator<Item = SymbolId>) -> Option<NonterminalId> {
        let mut has_met_words = false;
        for symbol in symbols {
            if has_met_words && self.place(symbol).is_some() {
                return symbol.nonterminal();
            }
            has_met_words |= symbol.nonterminal().is_none_or(|nonterminal| self.wordy.contains(nonterminal));
        }
        None
    }
}
