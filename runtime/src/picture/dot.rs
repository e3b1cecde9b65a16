//! Automata and forests in the DOT language of Graphviz. Nodes are known by number, and names are labels.

use std::fmt::{self, Write};

use crate::automaton::Wfsa;
use crate::error::Error;
use crate::grammar::{Grammar, SymbolKind};
use crate::intersect::Forest;
use crate::semiring::Weight;
use crate::support::Index;

impl Wfsa {
    /// A picture for Graphviz. An arrow from nowhere marks a start state, and a double ring a final one.
    /// Weights other than 1 stand in brackets. The time is linear.
    #[cfg_attr(on_demand, inline)]
    pub fn to_dot(&self) -> String {
        let mut dot = String::new();
        write_automaton(&mut dot, self).expect("a string takes any text");
        dot
    }
}

impl Forest {
    /// A picture for Graphviz of [`to_grammar`](Self::to_grammar). Each nonterminal is drawn once. Below
    /// it is a point for each of its rules, and below that the body, from left to right.
    ///
    /// # Errors
    /// [`Limit`](crate::ErrorKind::Limit) if the forest is too large.
    #[cfg_attr(on_demand, inline)]
    pub fn to_dot(&self) -> Result<String, Error> {
        let mut dot = String::new();
        write_grammar(&mut dot, &self.to_grammar()?).expect("a string takes any text");
        Ok(dot)
    }
}

#[cfg_attr(on_demand, inline)]
fn write_automaton(dot: &mut String, automaton: &Wfsa) -> fmt::Result {
    writeln!(dot, "digraph {{\n  rankdir=LR;\n  node [shape=circle];")?;
    for state in automaton.states() {
        let number = state.index();
        let ending = state.final_weight();
        if ending.is_zero() {
            writeln!(dot, "  {number} [label={}];", label(state.name(), Weight::ONE))?;
        } else {
            writeln!(dot, "  {number} [label={}, shape=doublecircle];", label(state.name(), ending))?;
        }
    }
    for (number, weight) in automaton.starts().map(|(state, weight)| (state.index(), weight)) {
        writeln!(dot, "  start{number} [shape=point, style=invis];")?;
        writeln!(dot, "  start{number} -> {number} [label={}];", label("", weight))?;
    }
    for arc in automaton.arcs().filter(|arc| !arc.weight().is_zero()) {
        let [input, output] = [arc.word(), arc.output()].map(|word| word.unwrap_or("ε"));
        let words = if arc.word() == arc.output() { input.to_owned() } else { format!("{input} / {output}") };
        let style = if arc.word().is_none() { ", style=dashed" } else { "" };
        let source = arc.source().index();
        let target = arc.target().index();
        writeln!(dot, "  {source} -> {target} [label={}{style}];", label(&words, arc.weight()))?;
    }
    writeln!(dot, "}}")
}

#[cfg_attr(on_demand, inline)]
fn write_grammar(dot: &mut String, grammar: &Grammar) -> fmt::Result {
    let model = grammar.model();
    writeln!(dot, "digraph {{\n  ordering=out;\n  node [shape=box, style=rounded];")?;
    for (number, name) in model.nonterminals.iter().enumerate() {
        writeln!(dot, "  {number} [label={}];", label(name, Weight::ONE))?;
    }
    for rule in model.rule_ids() {
        let number = rule.index();
        let head = model.heads.get(rule).index();
        let weight = model.weights.get(rule);
        writeln!(dot, "  rule{number} [shape=point, style=filled];")?;
        writeln!(dot, "  {head} -> rule{number} [label={}, arrowhead=none];", label("", weight))?;
        if model.bodies.range(rule).is_empty() {
            write_word(dot, number, 0, "ε")?;
        }
        for (place, symbol) in model.bodies.get(rule).enumerate() {
            match symbol.kind() {
                SymbolKind::Nonterminal(below) => writeln!(dot, "  rule{number} -> {};", below.index())?,
                SymbolKind::Terminal(terminal) => write_word(dot, number, place, model.terminals.get(terminal))?,
            }
        }
    }
    writeln!(dot, "}}")
}

/// A word is drawn anew for each place in a rule that it has.
#[cfg_attr(on_demand, inline)]
fn write_word(dot: &mut String, rule: usize, place: usize, word: &str) -> fmt::Result {
    writeln!(dot, "  word{rule}_{place} [label={}, shape=plain];", label(word, Weight::ONE))?;
    writeln!(dot, "  rule{rule} -> word{rule}_{place};")
}

/// A quoted string. Graphviz reads both backslash escapes and HTML entities in one.
#[cfg_attr(on_demand, inline)]
fn label(text: &str, weight: Weight) -> String {
    let text = super::visible(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    let suffix = weight.suffix();
    format!("\"{text}{}\"", if text.is_empty() { suffix.trim_start() } else { &suffix })
}
