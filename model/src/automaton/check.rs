//! The mistakes that an automaton can have, and the promises that it can keep.
//!
//! Each check is linear in the size of the automaton.

use rustc_hash::FxHashMap;

use super::{Machine, StateId, WfsaBuilder};
use crate::Promise;
use crate::error::{Diagnostic, Problem, Round, Severity, Site};
use crate::promise::improper;
use crate::support::{Components, Index, shortest_cycle};

/// Everything that is at least as severe as `least`.
pub(super) fn check(builder: &WfsaBuilder, machine: &Machine, least: Severity) -> Vec<Diagnostic> {
    let mut checker = Checker { builder, machine, found: builder.diagnostics.clone() };
    if checker.has_both_ends() && least == Severity::Warning {
        checker.useless_states();
    }
    for (promise, site) in &builder.promises {
        match promise {
            Promise::Proper => checker.prove_proper(site),
            Promise::Acyclic => checker.prove_acyclic(),
            Promise::Deterministic => checker.prove_deterministic(),
        }
    }
    checker.found
}

struct Checker<'a> {
    builder: &'a WfsaBuilder,
    machine: &'a Machine,
    found: Vec<Diagnostic>,
}

impl<'a> Checker<'a> {
    fn site_of(&self, state: StateId) -> &'a Site {
        &self.builder.state_sites[state.index()]
    }

    fn broken(&mut self, site: &Site, message: String) {
        self.found.push(Diagnostic::error(Problem::BrokenPromise, site, message));
    }

    fn has_both_ends(&mut self) -> bool {
        let before = self.found.len();
        for (kind, weights) in [("start", &self.builder.start_weights), ("final", &self.builder.final_weights)] {
            if weights.iter().all(Option::is_none) {
                let mut message = format!("the automaton has no {kind} state");
                if matches!(self.builder.site, Site::Span(_)) {
                    message += &format!("; name one with `{kind} STATE;`");
                }
                self.found.push(Diagnostic::error(Problem::Malformed, &self.builder.site, message));
            }
        }
        self.found.len() == before
    }

    fn useless_states(&mut self) {
        let (accessible, coaccessible) = (self.machine.accessible(|_| true), self.machine.coaccessible(|_| true));
        for state in self.machine.state_ids() {
            let name = self.machine.states.get(state);
            let (problem, message) = if !accessible.contains(state) {
                (Problem::Unreachable, format!("the state `{name}` cannot be reached from a start state"))
            } else if !coaccessible.contains(state) {
                (Problem::DeadState, format!("the state `{name}` is dead: no path leads from it to a final state"))
            } else {
                continue;
            };
            self.found.push(Diagnostic::warning(problem, self.site_of(state), message));
        }
    }

    fn prove_proper(&mut self, promised_at: &Site) {
        let machine = self.machine;
        let starts = machine.state_ids().map(|state| machine.start_weights.get(state).to_f64()).sum();
        if let Some(message) = improper(starts, || "the start weights".into()) {
            self.broken(promised_at, message);
        }
        for state in machine.state_ids().map(|state| machine.state(state)) {
            let total = state.arcs().map(|arc| arc.weight().to_f64()).sum::<f64>() + state.final_weight().to_f64();
            if let Some(message) = improper(total, || format!("the arcs and the final weight of `{state}`")) {
                self.broken(self.site_of(state.id), message);
            }
        }
    }

    /// A string has infinitely many paths just if a useful state lies on a cycle of ε-arcs.
    fn prove_acyclic(&mut self) {
        let (machine, count) = (self.machine, self.machine.states.len());
        let useful = machine.useful(|_| true);
        let silent =
            |state| machine.leaving(state).filter(|(_, link)| link.input.is_none() && useful.contains(link.target));
        let successors = |state| silent(state).map(|(_, link)| link.target);
        let components = Components::new(count, successors);
        let starts = components.iter().filter_map(|members| members.iter().copied().min());
        for start in starts.filter(|&start| components.on_cycle(start)).take(20) {
            let cycle = shortest_cycle(count, start, successors);
            let second = cycle[1 % cycle.len()];
            let (arc, _) = silent(start).find(|(_, link)| link.target == second).expect("it is on the cycle");
            let names: Vec<String> = cycle.iter().map(|&state| machine.states.get(state).to_owned()).collect();
            let message = format!(
                "not acyclic: the cycle {} reads no word, so some string has infinitely many paths",
                Round(&names)
            );
            self.broken(&self.builder.arc_sites[arc.index()], message);
        }
    }

    fn prove_deterministic(&mut self) {
        let machine = self.machine;
        for (first, other) in
            machine.starts().take(1).flat_map(|first| machine.starts().skip(1).map(move |other| (first, other)))
        {
            let (first, name) = (machine.state(first), machine.state(other));
            self.broken(
                self.site_of(other),
                format!("not deterministic: `{first}` and `{name}` are both start states"),
            );
        }
        let mut seen = FxHashMap::default();
        for (id, link) in machine.present() {
            let arc = machine.arc(id);
            let first = machine.arc(*seen.entry((link.source, link.input)).or_insert(id));
            let message = if link.input.is_none() {
                format!("not deterministic: `{arc}` reads no word")
            } else if first.id != id {
                format!("not deterministic: `{first}` and `{arc}` read the same word")
            } else {
                continue;
            };
            self.broken(&self.builder.arc_sites[id.index()], message);
        }
    }
}
