//! A witness as text for a message.

use std::fmt::Write;

use crate::grammar::{Atom, Model, NonterminalId, RuleId, SymbolId, SymbolKind};

/// The words of a derivation, with a token's name for a token, and its tree in brackets.
pub(super) struct Example {
    pub words: String,
    pub tree: String,
}

impl Example {
    /// `derivation` has the rules in preorder. As in every tree, the children of a helper go to its parent.
    pub fn new(model: &Model, start: NonterminalId, derivation: &[RuleId]) -> Self {
        enum Task {
            Derive(SymbolId),
            Close,
        }
        let mut rules = derivation.iter().copied();
        let mut words = Vec::new();
        let mut tree = String::new();
        let mut tasks = vec![Task::Derive(start.symbol())];
        while let Some(task) = tasks.pop() {
            let Task::Derive(symbol) = task else {
                tree.push(')');
                continue;
            };
            match symbol.kind() {
                SymbolKind::Terminal(terminal) => {
                    let word = model.terminals.get(terminal);
                    words.push(word);
                    _ = write!(tree, " {}", Atom(word));
                }
                SymbolKind::Nonterminal(head) => {
                    if !model.is_helper(head) || tree.is_empty() {
                        _ = write!(tree, " ({}", Atom(model.name(head)));
                        tasks.push(Task::Close);
                    }
                    let rule = rules.next().expect("a derivation has a rule for each nonterminal");
                    tasks.extend(model.bodies.get(rule).rev().map(Task::Derive));
                }
            }
        }
        Self { words: printable(&words.join(" ")), tree: tree.trim_start().to_owned() }
    }
}

fn printable(text: &str) -> String {
    let mut shown = String::new();
    for letter in text.chars() {
        if letter.is_control() {
            shown.extend(letter.escape_debug());
        } else {
            shown.push(letter);
        }
    }
    shown
}
