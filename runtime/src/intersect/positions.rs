//! An input as positions and words, for the engines of other language algebras.

use super::forest::Forest;
use super::input::{EpsilonArcs, Input, Lattice, Position};
use crate::error::Error;
use crate::forest::{Ledger, Source};
use crate::grammar::{Grammar, TerminalId};
use crate::support::{Index, NodeId};

/// Each path is read in one way. The nodes that it gives are those of its [`ledger`](Self::ledger).
pub(crate) struct Reading(Lattice);

impl Reading {
    pub fn new(grammar: &Grammar, input: &impl Input) -> Result<Self, Error> {
        Lattice::new(grammar, input.given(), EpsilonArcs::Lead).map(Self)
    }

    pub fn source(&self) -> &Source {
        &self.0.source
    }

    /// The terminals of a sentence whose words are all known.
    pub fn sentence(&self) -> Option<&[TerminalId]> {
        self.0.sentence()
    }

    pub fn positions(&self) -> usize {
        self.0.positions()
    }

    /// Whether words lead only from lower positions to higher ones.
    pub fn is_ordered(&self) -> bool {
        !self.0.has_word_cycle()
    }

    /// The words that end at a position: each a terminal, its origin, and the node of its paths.
    pub fn words_to(&self, end: usize) -> impl Iterator<Item = (TerminalId, usize, Option<NodeId>)> {
        self.0.scans(Position::new(end)).map(|scan| (scan.terminal, scan.from.index(), scan.paths))
    }

    pub fn is_start(&self, at: usize) -> bool {
        self.0.is_start(Position::new(at))
    }

    pub fn is_final(&self, at: usize) -> bool {
        self.0.is_final(Position::new(at))
    }

    /// If a whole path can lead from `start` to `end`, the nodes for what lies before and after its words.
    pub fn ends(&self, start: usize, end: usize) -> Option<impl Iterator<Item = NodeId>> {
        let start = Position::new(start);
        let end = Position::new(end);
        (self.0.is_start(start) && self.0.is_final(end)).then(|| self.0.ends(start, end).into_iter().flatten())
    }

    #[cfg_attr(on_demand, inline)]
    pub fn ledger(&self, grammar: &Grammar) -> Result<Ledger, Error> {
        self.0.ledger(grammar)
    }

    #[cfg_attr(on_demand, inline)]
    pub fn into_forest(self, grammar: &Grammar) -> Result<Forest, Error> {
        Forest::new(grammar, self.0)
    }
}
