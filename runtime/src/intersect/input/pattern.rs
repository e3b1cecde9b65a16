//! All the sentences that begin with, end with or contain some words: automata over a grammar's own
//! terminals, in which each sentence has one path.

use super::{EpsilonArcs, Lattice};
use crate::automaton::{Link, StateId, Wfsa, WordId};
use crate::error::{Error, Limit};
use crate::grammar::{Grammar, TerminalId};
use crate::semiring::Weight;
use crate::support::Index;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Pattern<'a> {
    Prefix(&'a [TerminalId]),
    Suffix(&'a [TerminalId]),
    Infix(&'a [TerminalId]),
    /// At most this many words.
    UpTo(usize),
}

impl Pattern<'_> {
    /// State 0 is the start, and state n comes after n words of the pattern.
    #[cfg_attr(on_demand, inline)]
    pub fn lattice(self, grammar: &Grammar) -> Result<Lattice, Error> {
        let terminals = TerminalId::all(grammar.model().terminals.len());
        // A full state has an arc for every terminal.
        let (last, full_states) = match self {
            Self::Prefix(words) | Self::Suffix(words) => (words.len(), 1),
            Self::Infix(words) => (words.len(), words.len()),
            Self::UpTo(most) => (most, most),
        };
        let size = full_states.saturating_mul(terminals.len()).saturating_add(last);
        grammar.limits().check(Limit::AutomatonSize, size)?;

        // The words keep the numbers of their terminals.
        let mut builder = Wfsa::builder();
        for name in grammar.model().terminals.iter() {
            builder.words.intern::<WordId>(name);
        }
        builder.start("0", Weight::ONE);
        for state in 0..=last {
            let is_final = state == last || matches!(self, Self::UpTo(_));
            builder.accept(&state.to_string(), if is_final { Weight::ONE } else { Weight::ZERO });
        }
        let mut arc = |source: usize, terminal: TerminalId, target: usize| {
            let word = Some(WordId::new(terminal.index()));
            let link = Link { source: StateId::new(source), target: StateId::new(target), input: word, output: word };
            builder.add_arc(link, Weight::ONE);
        };
        match self {
            Self::Prefix(words) | Self::Suffix(words) => {
                for (at, &word) in words.iter().enumerate() {
                    arc(at, word, at + 1);
                }
                let open = if matches!(self, Self::Prefix(_)) { last } else { 0 };
                for word in terminals.clone() {
                    arc(open, word, open);
                }
            }
            Self::Infix(words) => {
                for (source, row) in first_match(words, terminals.len()).iter().enumerate() {
                    for (word, &target) in terminals.clone().zip(row) {
                        arc(source, word, target);
                    }
                }
            }
            Self::UpTo(_) => {
                for at in 0..last {
                    for word in terminals.clone() {
                        arc(at, word, at + 1);
                    }
                }
            }
        }
        Lattice::of_automaton(grammar, builder.build()?, terminals.map(Some).collect(), EpsilonArcs::TrailOnCycles)
    }
}

/// The table of Knuth, Morris and Pratt's automaton. Being deterministic, it counts a sentence once,
/// however often the words occur in it.
#[cfg_attr(on_demand, inline)]
fn first_match(words: &[TerminalId], terminals: usize) -> Vec<Vec<usize>> {
    let mut rows: Vec<Vec<usize>> = Vec::new();
    let mut fallback = 0;
    for (at, word) in words.iter().enumerate() {
        let mut row = rows.get(fallback).cloned().unwrap_or_else(|| vec![0; terminals]);
        fallback = std::mem::replace(&mut row[word.index()], at + 1);
        rows.push(row);
    }
    rows.push(vec![words.len(); terminals]);
    rows
}
