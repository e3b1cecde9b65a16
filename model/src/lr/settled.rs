//! A parser whose conflicts were settled, as a grammar with the same trees, for the engines that have no states.
//!
//! Each GOTO becomes a copy of its nonterminal. Its productions are walked through the automaton. One that needs a shift
//! which was taken away is dropped, and one whose reduction has lost some tokens gets them as a restriction, `!X`.
//!
//! That would be as large as the closures of all states. But most GOTOs on a nonterminal lose the same, so they are first
//! merged, as the states of a DFA are: two are equivalent if they lose the same, and use equivalent GOTOs.

use rustc_hash::FxHashMap;

use super::Analysis;
use super::items::Item;
use super::lookahead::GotoId;
use crate::grammar::{NonterminalId, PlainGrammar, Production};
use crate::lex::Kind;
use crate::support::{Bits, IdMap, Index, Transition, equivalent_states};

/// What has become of a production in one GOTO.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Fate<'a> {
    Kept,
    /// It must not end before these tokens.
    Restricted(&'a Bits),
    Dropped,
}

impl Analysis {
    /// `None` if no action was taken away.
    #[cfg_attr(on_demand, inline)]
    pub fn settled_grammar(&self) -> Option<PlainGrammar> {
        let gotos = || GotoId::all(self.lookaheads.goto_count());
        let losses = |goto: GotoId| {
            let nonterminal = self.lookaheads.goto(goto).nonterminal;
            let fates = self.items.initial.get(nonterminal).iter().map(|&item| (item, self.fate(goto, item)));
            (nonterminal, fates.filter(|(_, fate)| *fate != Fate::Kept).collect::<Vec<_>>())
        };
        let losses: Vec<_> = gotos().map(losses).collect();
        if losses.iter().all(|(_, lost)| lost.is_empty()) {
            return None;
        }

        let mut by_losses = FxHashMap::default();
        let mut alike: Vec<Vec<usize>> = Vec::new();
        let mut transitions = Vec::new();
        let mut letters = 0;
        for (goto, losses) in gotos().zip(&losses) {
            let class = *by_losses.entry(losses).or_insert_with(|| {
                alike.push(Vec::new());
                alike.len() - 1
            });
            alike[class].push(goto.index());
            for (letter, used) in self.lookaheads.uses.get(goto).iter().enumerate() {
                let target = used.inner.index() as u32;
                transitions.push(Transition { source: goto.index() as u32, letter: letter as u32, target });
                letters = letters.max(letter + 1);
            }
        }
        Some(self.grammar_of(&equivalent_states(losses.len(), letters, &alike, transitions)))
    }

    #[cfg_attr(on_demand, inline)]
    fn fate(&self, goto: GotoId, mut item: Item) -> Fate<'_> {
        let mut state = self.lookaheads.goto(goto).source;
        while let Some(symbol) = self.items.get(item).next {
            if symbol
                .terminal()
                .is_some_and(|terminal| !self.actions[state.index()].shifts.contains(Kind::of(terminal)))
            {
                return Fate::Dropped;
            }
            state = self.automaton.target(state, symbol).expect("the automaton is complete");
            item = item.advanced();
        }
        let reductions = &self.actions[state.index()].reductions;
        let reduction = reductions.iter().find(|it| it.item == item).expect("a walk ends in its reduction");
        if reduction.lookaheads.is_empty() {
            Fate::Dropped
        } else if reduction.refused.is_empty() {
            Fate::Kept
        } else {
            Fate::Restricted(&reduction.refused)
        }
    }

    /// One nonterminal for each class of GOTOs that the start symbols lead to.
    #[cfg_attr(on_demand, inline)]
    fn grammar_of(&self, classes: &[usize]) -> PlainGrammar {
        let mut copies = Copies {
            result: self.grammar.emptied(),
            by_class: IdMap::default(),
            originals_taken: Bits::new(self.grammar.nonterminal_count()),
            representatives: Vec::new(),
        };
        let copy = |copies: &mut Copies, goto: GotoId| {
            copies.find_or_add(classes[goto.index()], goto, self.lookaheads.goto(goto).nonterminal)
        };
        for &start in self.lookaheads.starts.iter().flatten() {
            copy(&mut copies, start);
        }
        let mut done = 0;
        while let Some(&(head, goto)) = copies.representatives.get(done) {
            let mut uses = self.lookaheads.uses.get(goto).iter();
            for &item in self.items.initial.get(self.lookaheads.goto(goto).nonterminal) {
                let written = self.grammar.production(self.items.get(item).production.expect("it has a head"));
                let inner: Vec<GotoId> =
                    uses.by_ref().take(written.nonterminals().count()).map(|it| it.inner).collect();
                let forbidden = match self.fate(goto, item) {
                    Fate::Kept => None,
                    Fate::Restricted(tokens) => Some(tokens.clone()),
                    Fate::Dropped => continue,
                };
                let mut body = written.body.clone();
                for (symbol, inner) in body.iter_mut().filter(|symbol| symbol.nonterminal().is_some()).zip(inner) {
                    *symbol = copy(&mut copies, inner).symbol();
                }
                copies.result.productions.push(Production { head, body, forbidden, origin: written.origin });
            }
            done += 1;
        }
        copies.result
    }
}

struct Copies {
    result: PlainGrammar,
    by_class: IdMap<usize, NonterminalId>,
    /// The first copy of a nonterminal keeps its number, so the start symbols do.
    originals_taken: Bits,
    /// Each copy, with one GOTO of its class.
    representatives: Vec<(NonterminalId, GotoId)>,
}

impl Copies {
    fn find_or_add(&mut self, class: usize, goto: GotoId, original: NonterminalId) -> NonterminalId {
        *self.by_class.get_or_insert_with(class, || {
            let copy = if self.originals_taken.insert(original) { original } else { self.result.add_copy(original) };
            self.representatives.push((copy, goto));
            copy
        })
    }
}
