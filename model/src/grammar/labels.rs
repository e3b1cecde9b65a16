//! `#[label]`: what a syntax error calls a symbol.

use std::cmp::Reverse;

use super::{GrammarBuilder, Model, NonterminalId, SymbolId};
use crate::lex::Labels;
use crate::support::{Groups, Index, reach};

impl GrammarBuilder {
    /// Has errors expect `text` wherever `symbol` can begin, in place of the tokens that begin it.
    #[doc(hidden)]
    pub fn label(&mut self, symbol: SymbolId, text: &str) {
        self.labels.push((symbol, text.to_owned()));
    }
}

struct Labelled<'a> {
    text: &'a [u8],
    nonterminal: Option<usize>,
    first: Vec<u32>,
    /// The nonterminals that it can begin with. Those of an outer one include those of an inner one.
    left_corners: usize,
}

impl Model {
    /// The labelled symbols, and each copy that precedence or a restriction has made of one.
    #[cfg_attr(on_demand, inline)]
    pub(super) fn labels(&self) -> Labels {
        let mut all = if self.labelled.is_empty() { Vec::new() } else { self.labelled_symbols() };
        all.sort_by_key(|labelled| Reverse(labelled.left_corners));
        Labels {
            texts: all.iter().map(|labelled| labelled.text.iter().copied()).collect(),
            nonterminals: all.iter().map(|labelled| labelled.nonterminal).collect(),
            first: all.iter().map(|labelled| labelled.first.iter().copied()).collect(),
        }
    }

    #[cfg_attr(on_demand, inline)]
    fn labelled_symbols(&self) -> Vec<Labelled<'_>> {
        let usage = self.usage_from(&self.nonterminal_ids().collect::<Vec<_>>());
        let mut corners = Vec::new();
        for &rule in &usage.rules {
            for symbol in self.bodies.get(rule) {
                corners.push((self.heads.get(rule).symbol(), symbol));
                if !usage.is_nullable(symbol) {
                    break;
                }
            }
        }
        let symbols = 2 * self.terminals.len().max(self.nonterminals.len());
        let corners = Groups::by_key(symbols, corners);

        let mut all = Vec::new();
        for (label, written) in self.labelled.iter().enumerate() {
            let is_copy = |&it: &NonterminalId| self.shown_as.get(it).is_some_and(|shown| shown.symbol() == written);
            let copies = self.nonterminal_ids().filter(is_copy).map(NonterminalId::symbol);
            for symbol in copies.chain(written.terminal().map(|_| written)) {
                let reached = reach(symbols, [symbol], |outer| corners.get(outer).iter().copied());
                let first: Vec<u32> =
                    reached.iter().filter_map(SymbolId::terminal).map(|it| it.index() as u32).collect();
                all.push(Labelled {
                    text: self.label_texts.bytes(label),
                    nonterminal: symbol.nonterminal().map(Index::index),
                    left_corners: reached.count() - first.len(),
                    first,
                });
            }
        }
        all
    }
}
