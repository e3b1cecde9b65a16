//! The grammar that a noise automaton is intersected with.
//!
//! Each terminal also matches one word that stands for any, so the automaton does not grow with the
//! vocabulary. An *inserting* cover may also leave any symbols of a body out, at the cost of inserting
//! their shortest strings.
//!
//! Letting every symbol derive ε would say the same, but would put most prefixes of all bodies on one
//! unit cycle. So a rule of which one symbol remains becomes a unit rule of its own, and the cycles
//! pass through written nonterminals alone.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use crate::error::{Error, Limit};
use crate::forest::Tree;
use crate::grammar::{Grammar, NonterminalId, RuleId, ShortestYields, SymbolId, SymbolKind, TerminalId};
use crate::semiring::Weight;
use crate::support::Index;
use crate::transform::Draft;

pub(super) const ANY_WORD: &str = "?";
/// Dearer than any string that fits in memory, and within the range of a cost.
const DEAREST: f64 = 1e100;

/// A cover's words are numbers, so they neither clash with [`ANY_WORD`] nor need a lexer.
pub(super) fn word_for(terminal: TerminalId) -> String {
    terminal.index().to_string()
}

pub(super) struct Cover {
    pub grammar: Grammar,
    /// For each of its rules.
    meanings: Vec<Meaning>,
    shortest: ShortestYields,
}

enum Meaning {
    Word(TerminalId),
    /// The symbols that are inserted before and after the body, as places in the written bodies.
    Between(Range<usize>, Range<usize>),
    /// The whole sentence is inserted.
    Nothing,
}

/// A word of the repaired sentence.
#[derive(Clone, Copy)]
pub(super) enum Produced {
    Read(TerminalId),
    Inserted(TerminalId),
}

/// A grammar's plain cover, and the inserting one that was used last, each with its cost.
type Kept = [Mutex<Option<(f64, Arc<Cover>)>>; 2];

impl Cover {
    /// `insert` is the cost of one word. If it is infinite, the cover inserts nothing.
    pub fn of(grammar: &Grammar, insert: f64) -> Result<Arc<Self>, Error> {
        let kept = grammar.cache().get_or_make(Kept::default);
        let mut kept = kept[usize::from(insert.is_finite())].lock().unwrap_or_else(PoisonError::into_inner);
        match &*kept {
            Some((cost, cover)) if *cost == insert => Ok(cover.clone()),
            _ => Ok(kept.insert((insert, Arc::new(Builder::new(grammar, insert)?.build()?))).1.clone()),
        }
    }

    /// The sentence of `original` that a tree of this cover stands for.
    pub fn sentence(&self, original: &Grammar, tree: &Tree) -> Result<Vec<Produced>, Error> {
        let (model, mut rules, mut sentence) = (original.model(), tree.rules(), Vec::new());
        // `None` is a nonterminal of the cover, and a symbol is to be inserted.
        let mut pending: Vec<Option<SymbolId>> = vec![None];
        while let Some(next) = pending.pop() {
            if let Some(symbol) = next {
                sentence
                    .extend(self.shortest.spell(model, symbol, original.limits())?.into_iter().map(Produced::Inserted));
                original.limits().check(Limit::TreeSize, sentence.len())?;
                continue;
            }
            let rule = rules.next().expect("a derivation has a rule for each nonterminal");
            match &self.meanings[rule.index()] {
                Meaning::Word(terminal) => sentence.push(Produced::Read(*terminal)),
                Meaning::Between(before, after) => {
                    let inserted = |places: &Range<usize>| model.bodies.items().slice(places.clone()).map(Some).rev();
                    pending.extend(inserted(after).chain(rule.body().map(|_| None)).chain(inserted(before)));
                }
                Meaning::Nothing => pending.push(Some(model.start().symbol())),
            }
        }
        Ok(sentence)
    }
}

struct Builder<'a> {
    original: &'a Grammar,
    insert: f64,
    shortest: ShortestYields,
    draft: Draft,
    meanings: Vec<Meaning>,
    /// For a prefix and the next symbol, what derives the two with at least one symbol left in.
    prefixes: FxHashMap<[SymbolId; 2], SymbolId>,
}

impl<'a> Builder<'a> {
    fn new(original: &'a Grammar, insert: f64) -> Result<Self, Error> {
        let (shortest, draft) = (ShortestYields::new(original.model()), Draft::new(original.limits()));
        Ok(Self { original, insert, shortest, draft, meanings: Vec::new(), prefixes: FxHashMap::default() })
    }

    fn build(mut self) -> Result<Cover, Error> {
        let model = self.original.model();
        model.nonterminals.iter().for_each(|name| _ = self.draft.nonterminal(name));
        let any = self.draft.terminal(ANY_WORD);
        for terminal in TerminalId::all(model.terminals.len()) {
            let (head, own) = (self.draft.helper("word"), self.draft.terminal(&word_for(terminal)));
            self.add(head, &[own], 0.0, Meaning::Word(terminal))?;
            self.add(head, &[any], 0.0, Meaning::Word(terminal))?;
        }
        for rule in model.usage().rules {
            if self.insert.is_finite() {
                self.add_remains(rule)?;
            } else {
                let body: Vec<SymbolId> = model.bodies.get(rule).map(|symbol| self.covering(symbol)).collect();
                self.add(model.heads.get(rule), &body, 0.0, Meaning::Between(0..0, 0..0))?;
            }
        }
        let (root, start) = (self.draft.helper("root"), model.start().symbol());
        self.add(root, &[start], 0.0, Meaning::Between(0..0, 0..0))?;
        if self.insert.is_finite() && !self.original.is_empty() {
            self.add(root, &[], self.shortest.length(start), Meaning::Nothing)?;
        }
        Ok(Cover { grammar: self.draft.finish(root)?, meanings: self.meanings, shortest: self.shortest })
    }

    /// The nonterminals keep their numbers, and one for each terminal follows them.
    fn covering(&self, symbol: SymbolId) -> SymbolId {
        match symbol.kind() {
            SymbolKind::Nonterminal(_) => symbol,
            SymbolKind::Terminal(it) => {
                NonterminalId::new(self.original.model().nonterminals.len() + it.index()).symbol()
            }
        }
    }

    /// Adds a rule that inserts this many words.
    fn add(&mut self, head: NonterminalId, body: &[SymbolId], words: f64, meaning: Meaning) -> Result<(), Error> {
        let weight = if words == 0.0 { Weight::ONE } else { Weight::from_cost(words.min(DEAREST) * self.insert)? };
        self.draft.rule(head, body.iter().copied(), weight);
        self.meanings.push(meaning);
        self.draft.spend(0)
    }

    /// Adds what can remain of a rule, by the last symbol that does.
    fn add_remains(&mut self, rule: RuleId) -> Result<(), Error> {
        let model = self.original.model();
        let (head, Range { start, end }) = (model.heads.get(rule), model.bodies.range(rule));
        let lengths: Vec<f64> = model.bodies.get(rule).map(|symbol| self.shortest.length(symbol)).collect();
        let mut words_from = vec![0.0; lengths.len() + 1];
        (0..lengths.len()).rev().for_each(|place| words_from[place] = lengths[place] + words_from[place + 1]);
        let (mut prefix, mut before) = (None, 0.0);
        for (place, symbol) in model.bodies.get(rule).enumerate() {
            let (symbol, at, after) = (self.covering(symbol), start + place, words_from[place + 1]);
            if symbol != head.symbol() {
                self.add(head, &[symbol], before + after, Meaning::Between(start..at, at + 1..end))?;
            }
            if let Some(prefix) = prefix {
                self.add(head, &[prefix, symbol], after, Meaning::Between(0..0, at + 1..end))?;
            }
            prefix = Some(match prefix {
                Some(prefix) if at + 1 < end => self.extend([prefix, symbol], start..at, [before, lengths[place]])?,
                _ => symbol,
            });
            before += lengths[place];
        }
        Ok(())
    }

    /// `places` are those of the prefix, and `lengths` those of the two halves.
    fn extend(&mut self, halves: [SymbolId; 2], places: Range<usize>, lengths: [f64; 2]) -> Result<SymbolId, Error> {
        if let Some(&known) = self.prefixes.get(&halves) {
            return Ok(known);
        }
        let longer = self.draft.helper("prefix");
        self.add(longer, &halves, 0.0, Meaning::Between(0..0, 0..0))?;
        self.add(longer, &halves[..1], lengths[1], Meaning::Between(0..0, places.end..places.end + 1))?;
        self.add(longer, &halves[1..], lengths[0], Meaning::Between(places, 0..0))?;
        self.prefixes.insert(halves, longer.symbol());
        Ok(longer.symbol())
    }
}
