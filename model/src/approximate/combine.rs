//! From a network to one automaton: the minimal deterministic one, if the budget allows.
//!
//! A copy for each call can make an automaton exponentially large. So whatever is called more than
//! once is minimised first, from the bottom up. If the whole is still too large, the calls of its
//! largest parts share one copy.

use super::Approximated;
use super::budget::{Budget, most_arcs};
use super::caveat::{Caveat, CaveatKind};
use super::network::{Call, Door, Expansion, Network};
use super::part::{Ends, Minimal, Part, PartArc};
use crate::automaton::{Link, Machine, StateId, WfsaBuilder};
use crate::error::{Limit, Limits};
use crate::grammar::{Model, NonterminalId, SymbolId};
use crate::support::{Groups, Index, reach};
use crate::weight::Weight;

/// Where copies are shared, the automaton takes at most this share of the limit, if it can. More
/// would cost every reader much, and gain little.
const COARSE_SHARE: u64 = 16;

#[cfg_attr(on_demand, inline)]
pub(super) fn combine(model: &Model, limits: &Limits, network: Network, mut caveats: Vec<Caveat>) -> Approximated {
    let calls = network.parts.iter().map(Part::calls).collect();
    let mut levels = Levels { network, calls, minimised: vec![None; model.nonterminals.len()] };
    levels.minimise_repeated(&mut Budget::new(limits));

    let whole = levels.network.expand(model.start(), &|it| Call::Copied(levels.best_door(it)), most_arcs(limits));
    let coarse = limits.set(Limit::AutomatonSize, limits.get(Limit::AutomatonSize) / COARSE_SHARE);
    let whole = whole.unwrap_or_else(|| levels.shared(model.start(), most_arcs(&coarse)));
    let mut budget = Budget::new(if whole.confused.is_empty() { limits } else { &coarse });
    if !whole.confused.is_empty() {
        caveats.push(Caveat::coarser(CaveatKind::Shared, model, &whole.confused, Limit::AutomatonSize));
    }
    drop(levels);

    let spell = |symbol: SymbolId| model.terminals.get(symbol.terminal().expect("every call was replaced"));
    let finish = |it: Minimal| it.dfa.to_machine(&|word| spell(it.symbols[word.index()]), limits).ok();
    match whole.part.minimal(whole.ends, &mut budget).and_then(finish) {
        Some(machine) => Approximated { machine, is_deterministic: true, caveats },
        None => Approximated { machine: trimmed(&whole, spell), is_deterministic: false, caveats },
    }
}

/// The automaton as it is, without the states that lie on no path from its entry to its exit.
fn trimmed<'a>(whole: &Expansion, spell: impl Fn(SymbolId) -> &'a str) -> Machine {
    let Expansion { part, ends, .. } = whole;
    let targets = Groups::by_key(part.states, part.arcs.iter().map(|arc| (arc.source, arc.target)));
    let accessible = reach(part.states, [ends.entry], |state| targets.get(state).iter().copied());
    let sources = Groups::by_key(part.states, part.arcs.iter().map(|arc| (arc.target, arc.source)));
    let coaccessible = reach(part.states, [ends.exit], |state| sources.get(state).iter().copied());

    let mut builder = WfsaBuilder::default();
    let mut copies = vec![None; part.states];
    for state in accessible.iter::<StateId>().filter(|&state| coaccessible.contains(state)) {
        copies[state.index()] = Some(builder.state(&state.index().to_string()));
    }
    for &PartArc { source, symbol, target } in &part.arcs {
        if let (Some(source), Some(target)) = (copies[source.index()], copies[target.index()]) {
            let word = symbol.map(|symbol| builder.words.intern(spell(symbol)));
            builder.add_arc(Link { source, target, input: word, output: word }, Weight::ONE);
        }
    }
    if let (Some(entry), Some(exit)) = (copies[ends.entry.index()], copies[ends.exit.index()]) {
        builder.start_weights[entry.index()] = Some(Weight::ONE);
        builder.final_weights[exit.index()] = Some(Weight::ONE);
    }
    builder.freeze()
}

/// A network, with the minimal parts that were found for some of its nonterminals.
struct Levels {
    network: Network,
    /// For each part that the network began with, the nonterminal of each of its calls.
    calls: Vec<Vec<NonterminalId>>,
    /// For some nonterminals, a minimal part without calls.
    minimised: Vec<Option<Door>>,
}

impl Levels {
    fn best_door(&self, nonterminal: NonterminalId) -> Door {
        self.minimised[nonterminal.index()].unwrap_or_else(|| self.network.door(nonterminal))
    }

    #[cfg_attr(on_demand, inline)]
    fn minimise_repeated(&mut self, budget: &mut Budget) {
        let mut uses = vec![0_usize; self.calls.len()];
        for calls in &self.calls {
            for &called in calls {
                uses[self.network.door(called).part] += 1;
            }
        }
        // A part is hopeless if it, or one that it calls, could not be minimised.
        let mut is_hopeless = vec![false; self.calls.len()];
        let mut previous_part = None;
        for nonterminal in self.network.order.clone() {
            // The doors of one part are adjacent, so its calls are looked at once.
            let part = self.network.door(nonterminal).part;
            if previous_part.replace(part) != Some(part) {
                is_hopeless[part] = self.calls[part].iter().any(|&called| is_hopeless[self.network.door(called).part]);
            }
            if is_hopeless[part] || uses[part] < 2 {
                continue;
            }
            match budget.attempt(|budget| self.minimal_part(nonterminal, budget)) {
                Some((minimal, ends)) => {
                    self.minimised[nonterminal.index()] = Some(Door { part: self.network.parts.len(), ends });
                    self.network.parts.push(minimal);
                }
                None => is_hopeless[part] = true,
            }
        }
    }

    /// The minimal part without calls that stands for a nonterminal.
    #[cfg_attr(on_demand, inline)]
    fn minimal_part(&self, nonterminal: NonterminalId, budget: &mut Budget) -> Option<(Part, Ends)> {
        let room = budget.room();
        let whole = self.network.expand(nonterminal, &|called| Call::Copied(self.best_door(called)), room);
        // An expansion that was given up has cost all its room.
        budget.store(whole.as_ref().map_or(room, |whole| whole.part.size()));
        let whole = whole?;
        let (part, ends) = whole.part.minimal(whole.ends, budget)?.to_part();
        budget.store(part.size())?;
        Some((part, ends))
    }

    /// Shares the largest parts, and ever smaller ones until the whole fits into `room`. With all of
    /// them shared, it is about as large as the network.
    #[cfg_attr(on_demand, inline)]
    fn shared(&self, start: NonterminalId, room: usize) -> Expansion {
        let mut largest = room / 2;
        while largest > 0 {
            let calls = self.calls_copying_up_to(largest);
            let call_of = |called: NonterminalId| calls[called.index()].expect("what is called has a door");
            if let Some(whole) = self.network.expand(start, &call_of, room) {
                return whole;
            }
            largest /= 2;
        }
        let all_shared = |called| Call::Shared(self.network.door(called));
        self.network.expand(start, &all_shared, usize::MAX).expect("there is room for anything")
    }

    /// For each nonterminal, how it is called if only what is no larger than `largest` is copied, with all
    /// that it copies in turn.
    #[cfg_attr(on_demand, inline)]
    fn calls_copying_up_to(&self, largest: usize) -> Vec<Option<Call>> {
        let mut calls = vec![None; self.minimised.len()];
        // What one call of each nonterminal adds to the whole, and the size of each part with its own calls.
        let mut costs = vec![0; self.minimised.len()];
        let mut sizes = vec![None; self.calls.len()];
        for &nonterminal in &self.network.order {
            let door = self.network.door(nonterminal);
            let size = *sizes[door.part].get_or_insert_with(|| {
                let called = self.calls[door.part].iter().map(|called| costs[called.index()]);
                called.fold(self.network.parts[door.part].size(), usize::saturating_add)
            });
            let size_of = |minimal: Door| self.network.parts[minimal.part].size();
            let (call, cost) = match self.minimised[nonterminal.index()] {
                Some(minimal) if size_of(minimal) <= largest => (Call::Copied(minimal), size_of(minimal)),
                _ if size <= largest => (Call::Copied(door), size),
                _ => (Call::Shared(door), 1),
            };
            calls[nonterminal.index()] = Some(call);
            costs[nonterminal.index()] = cost;
        }
        calls
    }
}
