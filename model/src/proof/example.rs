//! The derivations of a witness: whether the parser allows them, and how a message shows them.

use std::fmt::Write;

use crate::grammar::{Atom, Model, NonterminalId, PlainGrammar, ProductionId, SymbolId, SymbolKind, TerminalId};
use crate::lex::Kind;
use crate::lr::{Analysis, StateId};
use crate::support::Index;

#[derive(Clone, Copy)]
enum Visit {
    Enter(ProductionId),
    Word(TerminalId),
    Leave(ProductionId),
}

/// A walk round a tree, whose productions are given in preorder.
#[cfg_attr(on_demand, inline)]
fn walk(grammar: &PlainGrammar, start: NonterminalId, derivation: &[ProductionId]) -> Vec<Visit> {
    enum Task {
        Derive(SymbolId),
        Leave(ProductionId),
    }
    let mut productions = derivation.iter().copied();
    let mut visits = Vec::new();
    let mut tasks = vec![Task::Derive(start.symbol())];
    while let Some(task) = tasks.pop() {
        visits.push(match task {
            Task::Leave(id) => Visit::Leave(id),
            Task::Derive(symbol) => match symbol.kind() {
                SymbolKind::Terminal(terminal) => Visit::Word(terminal),
                SymbolKind::Nonterminal(_) => {
                    let id = productions.next().expect("a derivation has a production for each nonterminal");
                    tasks.push(Task::Leave(id));
                    tasks.extend(grammar.production(id).body.iter().rev().copied().map(Task::Derive));
                    Visit::Enter(id)
                }
            },
        });
    }
    visits
}

/// Whether the parser has each action of a derivation. `!X` and yacc's way take some away.
#[cfg_attr(on_demand, inline)]
pub(super) fn is_allowed(analysis: &Analysis, entry: usize, derivation: &[ProductionId]) -> bool {
    let visits = walk(&analysis.grammar, analysis.grammar.starts[entry], derivation);
    let word = |visit: &Visit| if let Visit::Word(word) = visit { Some(Kind::of(*word)) } else { None };
    let mut tokens = visits.iter().filter_map(word).peekable();
    let mut stack = vec![StateId::new(entry)];
    for &visit in &visits {
        let next = tokens.peek().copied().unwrap_or(Kind::END);
        let actions = &analysis.actions[stack[stack.len() - 1].index()];
        let (is_allowed, symbol) = match visit {
            Visit::Enter(_) => continue,
            Visit::Word(terminal) => {
                tokens.next();
                (actions.shifts.contains(next), terminal.symbol())
            }
            Visit::Leave(id) => {
                let production = analysis.grammar.production(id);
                let reduction = actions.reductions.iter().find(|it| analysis.items.get(it.item).production == Some(id));
                stack.truncate(stack.len() - production.body.len());
                (reduction.is_some_and(|reduction| reduction.lookaheads.contains(next)), production.head.symbol())
            }
        };
        match analysis.automaton.target(stack[stack.len() - 1], symbol) {
            Some(target) if is_allowed => stack.push(target),
            _ => return false,
        }
    }
    true
}

/// The words of a derivation, with a token's name for a token, and its tree in brackets.
pub(super) struct Example {
    pub words: String,
    pub tree: String,
}

impl Example {
    /// As in every tree, the children of a helper go to its parent.
    #[cfg_attr(on_demand, inline)]
    pub fn new(model: &Model, grammar: &PlainGrammar, start: NonterminalId, derivation: &[ProductionId]) -> Self {
        let original = |id: ProductionId| grammar.originals[grammar.production(id).head.index()];
        let mut words = Vec::new();
        let mut tree = String::new();
        let visits = walk(grammar, start, derivation);
        for (at, &visit) in visits.iter().enumerate() {
            let is_shown = |id: ProductionId| !model.is_helper(original(id)) || at == 0 || at == visits.len() - 1;
            match visit {
                Visit::Enter(id) if is_shown(id) => _ = write!(tree, " ({}", Atom(model.name(original(id)))),
                Visit::Leave(id) if is_shown(id) => tree.push(')'),
                Visit::Enter(_) | Visit::Leave(_) => {}
                Visit::Word(terminal) => {
                    let word = model.terminals.get(terminal);
                    words.push(word);
                    _ = write!(tree, " {}", Atom(word));
                }
            }
        }
        Self { words: printable(&words.join(" ")), tree: tree.trim_start().to_owned() }
    }
}

#[cfg_attr(on_demand, inline)]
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
