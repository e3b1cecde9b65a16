//! The mistakes that an automaton can have, and the promises that it can keep.
//!
//! Each check is linear in the size of the automaton.

use rustc_hash::FxHashMap;

use super::{Machine, StateId, WfsaBuilder};
use crate::Promise;
use crate::error::{Diagnostic, Problem, Round, Severity, Site};
use crate::promise::{SilentEdge, improper, silent_cycles};
use crate::support::Index;

/// Everything that is at least as severe as `least`.
#[cfg_attr(on_demand, inline)]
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

    #[cfg_attr(on_demand, inline)]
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

    #[cfg_attr(on_demand, inline)]
    fn useless_states(&mut self) {
        let accessible = self.machine.accessible(|_| true);
        let coaccessible = self.machine.coaccessible(|_| true);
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

    #[cfg_attr(on_demand, inline)]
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
    #[cfg_attr(on_demand, inline)]
    fn prove_acyclic(&mut self) {
        let machine = self.machine;
        let useful = machine.useful(|_| true);
        let mut epsilon_arcs = Vec::new();
        for (arc, link) in machine.present() {
            if link.input.is_none() && useful.contains(link.target) {
                epsilon_arcs.push(SilentEdge {
                    source: link.source.index(),
                    target: link.target.index(),
                    written_as: arc.index(),
                });
            }
        }
        for cycle in silent_cycles(machine.states.len(), &epsilon_arcs) {
            let names: Vec<String> = cycle.nodes.iter().map(|&state| machine.states.get(state).to_owned()).collect();
            let message = format!(
                "not acyclic: the cycle {} reads no word, so some string has infinitely many paths",
                Round(&names)
            );
            self.broken(&self.builder.arc_sites[cycle.first_edge], message);
        }
    }

    #[cfg_attr(on_demand, inline)]
    fn prove_deterministic(&mut self) {
        let machine = self.machine;
        let mut starts = machine.starts().map(|state| machine.state(state));
        if let Some(first) = starts.next() {
            for other in starts {
                let message = format!("not deterministic: `{first}` and `{other}` are both start states");
                self.broken(self.site_of(other.id), message);
            }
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::weight::Weight;

    /// The problems of an automaton from `0` to `1` that has these arcs.
    fn problems(arcs: &[(&str, &str, Option<&str>)], promise: Promise) -> Vec<Problem> {
        let mut builder = WfsaBuilder::default();
        builder.start("0", Weight::ONE).accept("1", Weight::ONE).promise(promise);
        for &(source, target, word) in arcs {
            builder.arc(source, target, word, Weight::ONE);
        }
        builder.check().iter().map(Diagnostic::problem).collect()
    }

    #[test]
    fn only_a_useful_cycle_of_epsilon_arcs_breaks_acyclic() {
        let through = ("0", "1", Some("a"));
        assert_eq!(problems(&[through, ("1", "0", None)], Promise::Acyclic), []);
        assert_eq!(problems(&[through, ("1", "1", None)], Promise::Acyclic), [Problem::BrokenPromise]);
        assert_eq!(problems(&[through, ("0", "2", None), ("2", "2", None)], Promise::Acyclic), [Problem::DeadState]);
    }

    #[test]
    fn parallel_arcs_break_deterministic_only_with_one_word() {
        let through = ("0", "1", Some("a"));
        assert_eq!(problems(&[through, ("0", "1", Some("b"))], Promise::Deterministic), []);
        assert_eq!(problems(&[through, through], Promise::Deterministic), [Problem::BrokenPromise]);
    }
}
