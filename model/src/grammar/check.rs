//! The mistakes that a grammar can have, and the promises that it can keep.
//!
//! Each check is linear in the size of the grammar.

use rustc_hash::FxHashSet;

use super::{GrammarBuilder, Model, NonterminalId, RuleId, SymbolId};
use crate::Promise;
use crate::error::{Diagnostic, Problem, Round, Severity, Site};
use crate::promise::improper;
use crate::support::{Bits, Components, Groups, Hypergraph, Index, NodeId, nearest, reach, shortest_cycle};

/// Advice compares a name with all the others; this many comparisons are worth their time.
const MOST_COMPARISONS: usize = 2_000;

/// Everything that is at least as severe as `least`.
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
        let first_site = |head| Some((head, self.site_of(self.rules_of(head).next()?)));
        self.model.nonterminal_ids().filter_map(first_site).collect()
    }

    fn written(&self) -> Vec<(NonterminalId, &'a Site)> {
        let mut written = self.defined();
        written.retain(|&(symbol, _)| self.model.shown_as.get(symbol) == Some(symbol));
        written
    }

    fn broken(&mut self, site: &Site, message: String) {
        self.found.push(Diagnostic::error(Problem::BrokenPromise, site, message));
    }

    fn undefined_symbols(&mut self) {
        let written = self.written();
        let tokens = self.model.tokens.iter().map(|token| self.model.terminals.get(token));
        let mut comparisons = 0;
        for (symbol, site) in &self.builder.mentions {
            let severity = lenient_in_files(site);
            if severity < self.least || self.rules_of(*symbol).next().is_some() {
                continue;
            }
            let name = self.model.name(*symbol);
            let mut message = format!("`{name}` is not defined: no rule has it as its head");
            comparisons += written.len();
            if self.model.terminals.find::<usize>(name).is_some() {
                message += &format!("; for the word, write {name:?} in quotes");
            } else if matches!(name, "EOF" | "EOI") {
                message += "; the end of the input is implied, so leave it out";
            } else if (comparisons <= MOST_COMPARISONS || (severity == Severity::Error && self.found.len() < 20))
                && let Some(other) =
                    nearest(name, written.iter().map(|&(other, _)| self.model.name(other)).chain(tokens.clone()))
            {
                message += &format!("; the nearest defined symbol is `{other}`");
            }
            self.found.push(Diagnostic::new(severity, Problem::UndefinedSymbol, site, message));
        }
    }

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

    fn unreachable_symbols(&mut self) {
        let all = Bits::of(self.model.rule_count(), self.model.rule_ids());
        let start = self.model.start();
        let reached =
            reach(self.graph.node_count(), self.builder.starts().into_iter().map(NonterminalId::node), |node| {
                self.graph.below(node, &all)
            });
        for (symbol, site) in self.written().into_iter().filter(|&(symbol, _)| !reached.contains(symbol)) {
            let (name, start) = (self.model.name(symbol), self.model.name(start));
            let message = format!("`{name}` cannot be reached from the start symbol `{start}`");
            self.found.push(Diagnostic::warning(Problem::Unreachable, site, message));
        }
    }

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

    /// Only those of files: a macro knows better where a word is, and whether it meets text.
    fn spaced_words(&mut self) {
        let (model, mut seen) = (self.model, Bits::new(self.model.terminals.len()));
        for rule in model.rule_ids().filter(|_| model.lexer.is_absent()) {
            let site = self.site_of(rule);
            let new = model.bodies.get(rule).filter_map(SymbolId::terminal).filter(|&word| seen.insert(word));
            for word in new.map(|word| model.terminals.get(word)) {
                if matches!(site, Site::Text { .. }) && word.contains(char::is_whitespace) {
                    let message = format!("text is split at white space, so only a list of words can have {word:?}");
                    self.found.push(Diagnostic::warning(Problem::Guessed, site, message));
                }
            }
        }
    }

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
    fn prove_acyclic(&mut self) {
        let (model, usage) = (self.model, self.model.usage());
        let sole_symbols = usage.rules.iter().flat_map(|&rule| {
            let solid = model.bodies.get(rule).filter(|&symbol| !usage.is_nullable(symbol)).count();
            let usage = &usage;
            let can_stand_alone = move |child: &NonterminalId| solid == usize::from(!usage.is_nullable(child.symbol()));
            model
                .body_nonterminals(rule)
                .filter(can_stand_alone)
                .map(move |child| (model.heads.get(rule), (child, rule)))
        });
        let count = model.nonterminals.len();
        let sole_symbols = Groups::by_key(count, sole_symbols);
        let successors = |head: NonterminalId| sole_symbols.get(head).iter().map(|&(child, _)| child);
        let components = Components::new(count, successors);
        let starts = components.iter().filter_map(|members| members.iter().copied().min());
        for start in starts.filter(|&start| components.on_cycle(start)).take(20) {
            let cycle = shortest_cycle(count, start, successors);
            let second = cycle[1 % cycle.len()];
            let (_, rule) = *sole_symbols.get(start).iter().find(|used| used.0 == second).expect("it is on the cycle");
            let names: Vec<String> = cycle.iter().map(|&symbol| model.name(symbol).to_owned()).collect();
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
