//! The grammar that a noise automaton is intersected with.
//!
//! It is the written one without its weights, in which each terminal also matches one word that stands for
//! any. So the automaton does not grow with the vocabulary.

use std::sync::Arc;

use crate::error::Error;
use crate::forest::Tree;
use crate::grammar::{Grammar, NonterminalId, SymbolId, SymbolKind, TerminalId};
use crate::semiring::Weight;
use crate::support::{Bits, Index};
use crate::transform::DerivedGrammar;

pub(super) const ANY_WORD: &str = "?";

/// A cover's words are numbers, so they neither clash with [`ANY_WORD`] nor need a lexer.
pub(super) fn word_for(terminal: TerminalId) -> String {
    terminal.index().to_string()
}

pub(super) struct Cover {
    pub grammar: Grammar,
    /// For each of its rules, the written terminal that it stands for. Only those rules have a word.
    terminals: Vec<Option<TerminalId>>,
}

impl Cover {
    #[cfg_attr(on_demand, inline)]
    pub fn of(grammar: &Grammar) -> Result<Arc<Self>, Error> {
        grammar.cache().get_or_try(|| Self::new(grammar))
    }

    /// The sentence of the written grammar that a tree of this cover stands for.
    #[cfg_attr(on_demand, inline)]
    pub fn sentence(&self, tree: &Tree) -> Vec<TerminalId> {
        tree.rules().filter_map(|rule| self.terminals[rule.index()]).collect()
    }

    #[cfg_attr(on_demand, inline)]
    fn new(written: &Grammar) -> Result<Self, Error> {
        let model = written.model();
        let mut builder = Builder {
            derived: DerivedGrammar::new(written.limits()),
            terminals: Vec::new(),
            matches_any: Bits::new(model.nonterminals.len() + model.terminals.len()),
            preterminals: vec![None; model.terminals.len()],
        };
        // The nonterminals keep their numbers.
        for name in model.nonterminals.iter() {
            builder.derived.nonterminal(name);
        }
        for rule in model.usage().rules {
            let head = model.heads.get(rule);
            let body: Vec<SymbolId> = model.bodies.get(rule).collect();
            if let [only] = body[..]
                && let Some(terminal) = only.terminal()
            {
                builder.add_word(head, terminal);
            } else {
                let body: Vec<SymbolId> = body.into_iter().map(|symbol| builder.covering(symbol)).collect();
                builder.add(head, &body, None);
            }
        }
        Ok(Self { grammar: builder.derived.finish(model.start())?, terminals: builder.terminals })
    }
}

struct Builder {
    derived: DerivedGrammar,
    terminals: Vec<Option<TerminalId>>,
    /// The nonterminals that have a rule for any word. One is enough, however large their lexicon is.
    matches_any: Bits,
    /// For each terminal that stands in a longer body, the nonterminal that takes its place there.
    preterminals: Vec<Option<NonterminalId>>,
}

impl Builder {
    #[cfg_attr(on_demand, inline)]
    fn add(&mut self, head: NonterminalId, body: &[SymbolId], terminal: Option<TerminalId>) {
        self.derived.rule(head, body.iter().copied(), Weight::ONE);
        self.terminals.push(terminal);
    }

    #[cfg_attr(on_demand, inline)]
    fn add_word(&mut self, head: NonterminalId, terminal: TerminalId) {
        let own = self.derived.terminal(&word_for(terminal));
        self.add(head, &[own], Some(terminal));
        if self.matches_any.insert(head) {
            let any = self.derived.terminal(ANY_WORD);
            self.add(head, &[any], Some(terminal));
        }
    }

    #[cfg_attr(on_demand, inline)]
    fn covering(&mut self, symbol: SymbolId) -> SymbolId {
        let SymbolKind::Terminal(terminal) = symbol.kind() else { return symbol };
        if let Some(preterminal) = self.preterminals[terminal.index()] {
            return preterminal.symbol();
        }
        let preterminal = self.derived.helper("word");
        self.preterminals[terminal.index()] = Some(preterminal);
        self.add_word(preterminal, terminal);
        preterminal.symbol()
    }
}
