//! The useful rules of a grammar, in the form that the parser reads.
//!
//! What is left of a body after the dot is a *suffix*, and equal suffixes are one. The rule `Root -> Start end` is
//! added, so that the end of the text is a terminal like any other.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::decoding::meter::Meter;
use crate::grammar::{Model, NonterminalId, SymbolId, SymbolKind, TerminalId};
use crate::support::{Bits, Groups, Index, index_type, reach};

index_type! {
    /// A list of symbols. The default is the empty one.
    pub struct Suffix;
}

/// A rule that can begin with a certain symbol, since all before that can be empty.
#[derive(Clone, Copy, Debug)]
pub struct LeftCorner {
    pub head: NonterminalId,
    /// What follows that symbol.
    pub rest: Suffix,
}

/// What a nonterminal can begin with.
pub struct Prediction {
    /// It is among them itself.
    pub nonterminals: Bits,
    /// Its FIRST set.
    pub terminals: Bits,
}

pub struct Rules {
    pub end: TerminalId,
    pub root: NonterminalId,
    pub root_body: Suffix,
    /// The terminals that some sentence has, in ascending order, without `end`.
    pub terminals: Vec<TerminalId>,
    /// By head.
    pub bodies: Groups<Suffix>,
    /// By the symbol that they begin with.
    pub left_corners: Groups<LeftCorner>,
    /// For each head, the symbols that its rules can begin with.
    first_symbols: Groups<SymbolId>,
    /// For each suffix, its first symbol and the rest.
    suffixes: Vec<Option<(SymbolId, Suffix)>>,
    nullable: Bits,
    predictions: Vec<Option<Arc<Prediction>>>,
}

impl Rules {
    pub fn new(model: &Model) -> Self {
        let usage = model.usage();
        let end = TerminalId::new(model.terminals.len());
        let root = NonterminalId::new(model.nonterminals.len());

        let mut suffixes = vec![None];
        let mut numbers = FxHashMap::default();
        let mut prepend = |rest: Suffix, symbol: SymbolId| {
            *numbers.entry((symbol, rest)).or_insert_with(|| {
                suffixes.push(Some((symbol, rest)));
                Suffix::new(suffixes.len() - 1)
            })
        };
        let root_body = [end.symbol(), model.start().symbol()].into_iter().fold(Suffix::default(), &mut prepend);
        let mut bodies = Vec::new();
        for &rule in &usage.rules {
            bodies.push((model.heads.get(rule), model.bodies.get(rule).rfold(Suffix::default(), &mut prepend)));
        }

        let mut left_corners = Vec::new();
        for &(head, mut body) in &bodies {
            while let Some((symbol, rest)) = suffixes[body.index()] {
                left_corners.push((symbol, LeftCorner { head, rest }));
                body = if usage.is_nullable(symbol) { rest } else { Suffix::default() };
            }
        }
        let used = suffixes.iter().flatten().filter_map(|(symbol, _)| symbol.terminal());
        let terminals = Bits::of(end.index() + 1, used).iter().filter(|&terminal| terminal != end).collect();
        let symbol_count = end.symbol().max(root.symbol()).index() + 1;
        Self {
            end,
            root,
            root_body,
            terminals,
            bodies: Groups::by_key(root.index(), bodies),
            first_symbols: Groups::by_key(root.index(), left_corners.iter().map(|&(symbol, it)| (it.head, symbol))),
            left_corners: Groups::by_key(symbol_count, left_corners),
            suffixes,
            nullable: usage.nullable,
            predictions: vec![None; root.index()],
        }
    }

    /// The first symbol and the rest, unless it is empty.
    #[inline]
    pub fn split(&self, suffix: Suffix) -> Option<(SymbolId, Suffix)> {
        self.suffixes[suffix.index()]
    }

    #[inline]
    pub fn is_nullable(&self, symbol: SymbolId) -> bool {
        symbol.nonterminal().is_some_and(|nonterminal| self.nullable.contains(nonterminal))
    }

    #[inline]
    pub fn prediction(&mut self, nonterminal: NonterminalId, meter: &mut Meter<'_>) -> &Arc<Prediction> {
        let Self { predictions, first_symbols, end, root, .. } = self;
        predictions[nonterminal.index()].get_or_insert_with(|| {
            let mut terminals = Bits::new(end.index() + 1);
            let nonterminals = reach(root.index(), [nonterminal], |head| {
                first_symbols.get(head).iter().filter_map(|symbol| symbol.nonterminal())
            });
            for head in nonterminals.iter::<NonterminalId>() {
                for terminal in first_symbols.get(head).iter().filter_map(|symbol| symbol.terminal()) {
                    terminals.insert(terminal);
                }
            }
            meter.store::<u64>(terminals.words().len() + nonterminals.words().len());
            Arc::new(Prediction { nonterminals, terminals })
        })
    }

    /// Every symbol can begin with itself.
    #[inline]
    pub fn can_begin_with(&mut self, symbol: SymbolId, corner: SymbolId, meter: &mut Meter<'_>) -> bool {
        let Some(nonterminal) = symbol.nonterminal() else { return symbol == corner };
        let prediction = self.prediction(nonterminal, meter);
        match corner.kind() {
            SymbolKind::Terminal(terminal) => prediction.terminals.contains(terminal),
            SymbolKind::Nonterminal(nonterminal) => prediction.nonterminals.contains(nonterminal),
        }
    }
}
