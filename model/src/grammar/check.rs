//! The mistakes that a grammar can have, and the promises that it can keep.
//!
//! Each check is linear in the size of the grammar.

use rustc_hash::FxHashSet;

use super::{GrammarBuilder, Model, NonterminalId, RuleId, SymbolId};
use crate::Promise;
use crate::error::{Diagnostic, Problem, Round, Severity, Site};
use crate::promise::{MOST_OF_A_KIND, SilentEdge, improper, silent_cycles};
use crate::support::{Bits, Hypergraph, Index, NodeId, nearest, reach};

/// Advice compares a name with all the others; this many comparisons are worth their time.
const MOST_COMPARISONS: usize = 2_000;

/// Everything that is at least as severe as `least`.
#[cfg_attr(on_demand, inline)]
pub(super) fn check(builder: &GrammarBuilder, model: &Model, least: Severity) -> Vec<Diagnostic> {
    let mut checker = Checker { builder, model, graph: model.graph(), least, found: Vec::new() };
    checker.undefined_symbols();
    checker.unfinishable_symbols();
    if least == Severity::Warning {
        checker.unreachable_symbols();
        checker.repeated_rules();
        checker.spaced_words();
    }
    // With features, promises are about the instances.
    for (promise, site) in builder.promises.iter().filter(|_| builder.features.is_empty()) {
        match promise {
            Promise::Proper => checker.prove_proper(),
            Promise::Acyclic => checker.prove_acyclic(),
            Promise::Deterministic => {
                checker.broken(site, "`deterministic` is a promise about an automaton, not a grammar".into());
            }
        }
    }
    checker.found
}

/// Files come from other people and other tools, which let these mistakes pass.
fn lenient_in_files(site: &Site) -> Severity {
    if matches!(site, Site::Text { .. }) { Severity::Warning } else { Severity::Error }
}

struct Checker<'a> {
    builder: &'a GrammarBuilder,
    model: &'a Model,
    graph: Hypergraph<RuleId>,
    least: Severity,
    found: Vec<Diagnostic>,
}

impl<'a> Checker<'a> {
    fn rules_of(&self, head: NonterminalId) -> impl Iterator<Item = RuleId> {
        self.graph.edges_of(head.node()).iter().map(|&edge| self.graph.label(edge))
    }

    fn site_of(&self, rule: RuleId) -> &'a Site {
        &self.builder.rule_sites[rule.index()]
    }

    /// The nonterminals that have rules, each with the site of its first.
    fn defined(&self) -> Vec<(NonterminalId, &'a Site)> {
        let mut defined = Vec::new();
        for head in self.model.nonterminal_ids() {
            if let Some(first) = self.rules_of(head).next() {
                defined.push((head, self.site_of(first)));
            }
        }
        defined
    }

    /// Those of them that are neither helpers nor copies.
    #[cfg_attr(on_demand, inline)]
    fn written(&self) -> Vec<(NonterminalId, &'a Site)> {
        let mut written = self.defined();
        written.retain(|&(symbol, _)| self.model.shown_as.get(symbol) == Some(symbol));
        written
    }

    fn broken(&mut self, site: &Site, message: String) {
        self.found.push(Diagnostic::error(Problem::BrokenPromise, site, message));
    }

    #[cfg_attr(on_demand, inline)]
    fn undefined_symbols(&mut self) {
        let mut known_names = Vec::new();
        for (symbol, _) in self.written() {
            known_names.push(self.model.name(symbol));
        }
        for token in self.model.tokens.iter() {
            known_names.push(self.model.terminals.get(token));
        }
        let mut comparisons = 0;
        for (symbol, site) in &self.builder.mentions {
            let severity = lenient_in_files(site);
            if severity < self.least || self.rules_of(*symbol).next().is_some() {
                continue;
            }
            comparisons += known_names.len();
            let is_early_error = severity == Severity::Error && self.found.len() < MOST_OF_A_KIND;
            let is_worth_comparing = comparisons <= MOST_COMPARISONS || is_early_error;

            let name = self.model.name(*symbol);
            let mut message = format!("`{name}` is not defined: no rule has it as its head");
            if self.model.terminals.find::<usize>(name).is_some() {
                message += &format!("; for the word, write {name:?} in quotes");
            } else if matches!(name, "EOF" | "EOI") {
                message += "; the end of the input is implied, so leave it out";
            } else if is_worth_comparing && let Some(other) = nearest(name, known_names.iter().copied()) {
                message += &format!("; the nearest defined symbol is `{other}`");
            }
            self.found.push(Diagnostic::new(severity, Problem::UndefinedSymbol, site, message));
        }
    }

    /// The symbols that are not productive.
    #[cfg_attr(on_demand, inline)]
    fn unfinishable_symbols(&mut self) {
        // An undefined symbol has its own message, so here it counts as one that finishes.
        let mut graph = Hypergraph::builder();
        for edge in self.graph.edge_ids() {
            let defined = |child: &NodeId| !self.graph.edges_of(*child).is_empty();
            graph.add_edge(self.graph.head(edge), (), self.graph.children(edge).iter().copied().filter(defined));
        }
        let finishing = graph.finish(self.graph.node_count()).derivable(|()| true).nodes;
        for (symbol, site) in self.written() {
            if !finishing.contains(symbol) && lenient_in_files(site) >= self.least {
                let name = self.model.name(symbol);
                let message = format!(
                    "`{name}` can never finish: each of its rules needs `{name}` again, or another symbol \
                     that never finishes; give it an alternative that ends the recursion"
                );
                self.found.push(Diagnostic::new(lenient_in_files(site), Problem::NeverFinishes, site, message));
            }
        }
    }

    #[cfg_attr(on_demand, inline)]
    fn unreachable_symbols(&mut self) {
        let all_rules = Bits::of(self.model.rule_count(), self.model.rule_ids());
        let starts = self.builder.starts().into_iter().map(NonterminalId::node);
        let reached = reach(self.graph.node_count(), starts, |node| self.graph.below(node, &all_rules));
        let start = self.model.name(self.model.start());
        for (symbol, site) in self.written() {
            if !reached.contains(symbol) {
                let message =
                    format!("`{}` cannot be reached from the start symbol `{start}`", self.model.name(symbol));
                self.found.push(Diagnostic::warning(Problem::Unreachable, site, message));
            }
        }
    }

    #[cfg_attr(on_demand, inline)]
    fn repeated_rules(&mut self) {
        let mut seen = FxHashSet::default();
        for rule in self.model.rule_ids() {
            let constraints = self.builder.features.of_rule(rule);
            if !seen.insert((self.model.heads.get(rule), self.model.bodies.bytes(rule), constraints)) {
                let message = format!("the rule `{}` is repeated, and each copy counts", self.model.rule(rule));
                self.found.push(Diagnostic::warning(Problem::RepeatedRule, self.site_of(rule), message));
            }
        }
    }

    /// Words with white space in them. Only those of files: a macro knows better where a word is, and
    /// whether it meets text.
    #[cfg_attr(on_demand, inline)]
    fn spaced_words(&mut self) {
        let model = self.model;
        if !model.lexer.is_absent() {
            return;
        }
        let mut seen = Bits::new(model.terminals.len());
        for rule in model.rule_ids() {
            let site = self.site_of(rule);
            for terminal in model.bodies.get(rule).filter_map(SymbolId::terminal) {
                if !seen.insert(terminal) || !matches!(site, Site::Text { .. }) {
                    continue;
                }
                let word = model.terminals.get(terminal);
                if word.contains(char::is_whitespace) {
                    let message = format!("text is split at white space, so only a list of words can have {word:?}");
                    self.found.push(Diagnostic::warning(Problem::Guessed, site, message));
                }
            }
        }
    }

    #[cfg_attr(on_demand, inline)]
    fn prove_proper(&mut self) {
        for (head, site) in self.defined() {
            let total = self.rules_of(head).map(|rule| self.model.weights.get(rule).to_f64()).sum();
            let what = || format!("the weights of `{}`", self.model.name(head));
            if let Some(mut message) = improper(total, what) {
                if self.model.is_helper(head) {
                    message += "; write its alternatives with weights, as in `(X [0.3] | () [0.7])`";
                }
                self.broken(site, message);
            }
        }
    }

    /// A string has infinitely many derivations just if a useful symbol derives itself alone.
    #[cfg_attr(on_demand, inline)]
    fn prove_acyclic(&mut self) {
        let model = self.model;
        let usage = model.usage();
        let mut unit_edges = Vec::new();
        for &rule in &usage.rules {
            let not_nullable = model.bodies.get(rule).filter(|&symbol| !usage.is_nullable(symbol)).count();
            for child in model.body_nonterminals(rule) {
                // The head derives the child alone if all the other symbols are nullable.
                if not_nullable == usize::from(!usage.is_nullable(child.symbol())) {
                    unit_edges.push(SilentEdge {
                        source: model.heads.get(rule).index(),
                        target: child.index(),
                        written_as: rule.index(),
                    });
                }
            }
        }
        for cycle in silent_cycles(model.nonterminals.len(), &unit_edges) {
            let rule = RuleId::new(cycle.first_edge);
            let names: Vec<String> = cycle.nodes.iter().map(|&node| model.name(Index::new(node)).to_owned()).collect();
            let message = format!(
                "not acyclic: the cycle {} reads no word, so some string has infinitely many derivations; \
                 it begins with the rule `{}`",
                Round(&names),
                model.rule(rule),
            );
            self.broken(self.site_of(rule), message);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn problems(builder: &GrammarBuilder) -> Vec<Problem> {
        builder.check().iter().map(Diagnostic::problem).collect()
    }

    #[test]
    fn each_mistake_is_reported_once() {
        let found = |rules| problems(&GrammarBuilder::of_rules(rules));
        assert_eq!(found("S -> 'a' S |"), []);
        assert_eq!(found("S -> A 'a'"), [Problem::UndefinedSymbol]);
        assert_eq!(found("S -> 'a' S"), [Problem::NeverFinishes]);
        assert_eq!(found("S -> 'a'\nA -> 'b'"), [Problem::Unreachable]);
        assert_eq!(found("S -> 'a' | 'a'"), [Problem::RepeatedRule]);
    }

    #[test]
    fn a_cycle_counts_only_if_all_beside_it_is_nullable() {
        let found = |rules| problems(GrammarBuilder::of_rules(rules).promise(Promise::Acyclic));
        assert_eq!(found("S -> N S N | 'a'\nN -> 'n' |"), [Problem::BrokenPromise]);
        assert_eq!(found("S -> N S 'b' | 'a'\nN -> 'n' |"), []);
    }
}
