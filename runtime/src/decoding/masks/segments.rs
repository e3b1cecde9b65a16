//! The vocabulary as the lexer sees it, up to the end of the next terminal.
//!
//! A *segment* is what one walk of the trie finds, which knows nothing of the parser. The tokens that end before the
//! terminal does are grouped by the state that they leave the lexer in. The others go on at a *crossing*, where the
//! terminal ends; all that spell the same terminal share one. What lies behind a crossing is another segment, which
//! is made only if a parser ever admits that terminal.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::token_set::TokenSet;
use crate::decoding::lexer::{Cut, Exits, LexState, Lexer, RivalsId, Wanted};
use crate::decoding::meter::Meter;
use crate::decoding::vocabulary::{NodeId, Trie, Vocabulary};
use crate::error::Error;
use crate::grammar::TerminalId;
use crate::support::{Index, index_type};

/// A node with more than this share of all tokens below it has segments of its own, which others share. It is the
/// space, as a rule, after which the lexer is in one state wherever it was before.
const SHARED_FROM: usize = 8;

index_type! {
    pub struct CrossingId;
}

/// The tokens that are longer than the text of a node, when that text has led the lexer to a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Below {
    pub node: NodeId,
    pub state: LexState,
}

pub struct Group {
    pub state: LexState,
    pub tokens: TokenSet,
}

pub struct Segment {
    pub groups: Vec<Group>,
    pub crossings: Vec<(TerminalId, CrossingId)>,
    /// The parts of it that are segments of their own.
    pub shared: Vec<Below>,
}

#[derive(Default)]
pub struct Segments {
    below: FxHashMap<Below, Arc<Segment>>,
    behind: FxHashMap<(CrossingId, Wanted), Arc<Segment>>,
    /// For each crossing, the nodes at which its terminal ends.
    crossings: Vec<Vec<(NodeId, RivalsId)>>,
}

impl Segments {
    pub fn below(
        &mut self,
        start: Below,
        vocabulary: &Vocabulary,
        lexer: &mut Lexer,
        meter: &mut Meter<'_>,
    ) -> Result<Arc<Segment>, Error> {
        if let Some(known) = self.below.get(&start) {
            return Ok(known.clone());
        }
        let mut walk = Walk::new(vocabulary);
        walk.descend(start, &lexer.exits(start.state, meter), lexer);
        let segment = self.finish(walk, vocabulary, lexer, meter)?;
        self.below.insert(start, segment.clone());
        Ok(segment)
    }

    /// `wanted` is what the lexer tries after the terminal.
    pub fn behind(
        &mut self,
        crossing: CrossingId,
        wanted: Wanted,
        vocabulary: &Vocabulary,
        lexer: &mut Lexer,
        meter: &mut Meter<'_>,
    ) -> Result<Arc<Segment>, Error> {
        if let Some(known) = self.behind.get(&(crossing, wanted)) {
            return Ok(known.clone());
        }
        let mut walk = Walk::new(vocabulary);
        for &(node, rivals) in &self.crossings[crossing.index()] {
            meter.step(1)?;
            let state = lexer.begin(wanted, rivals, meter);
            walk.descend(Below { node, state }, &lexer.exits(state, meter), lexer);
        }
        let segment = self.finish(walk, vocabulary, lexer, meter)?;
        self.behind.insert((crossing, wanted), segment.clone());
        Ok(segment)
    }

    fn finish(
        &mut self,
        mut walk: Walk<'_>,
        vocabulary: &Vocabulary,
        lexer: &mut Lexer,
        meter: &mut Meter<'_>,
    ) -> Result<Arc<Segment>, Error> {
        while let Some(reached) = walk.pending.pop() {
            meter.step(1)?;
            walk.visit(reached, lexer, meter);
        }
        let mut segment = Segment { groups: Vec::new(), crossings: Vec::new(), shared: walk.shared };
        for (state, ranks) in walk.groups {
            segment.groups.push(Group { state, tokens: TokenSet::new(&ranks, vocabulary, meter) });
        }
        for (terminal, nodes) in walk.crossings {
            meter.store::<(NodeId, RivalsId)>(nodes.len() + 4);
            segment.crossings.push((terminal, CrossingId::new(self.crossings.len())));
            self.crossings.push(nodes);
        }
        meter.store::<Group>(segment.groups.len());
        meter.store::<Segment>(2);
        Ok(Arc::new(segment))
    }
}

struct Walk<'v> {
    trie: &'v Trie,
    most_unshared: usize,
    /// The nodes that a byte has led to, and that are yet to be visited.
    pending: Vec<Below>,
    groups: FxHashMap<LexState, Vec<Range<u32>>>,
    crossings: FxHashMap<TerminalId, Vec<(NodeId, RivalsId)>>,
    shared: Vec<Below>,
}

impl<'v> Walk<'v> {
    fn new(vocabulary: &'v Vocabulary) -> Self {
        Self {
            trie: &vocabulary.tables.trie,
            most_unshared: vocabulary.size() / SHARED_FROM,
            pending: Vec::new(),
            groups: FxHashMap::default(),
            crossings: FxHashMap::default(),
            shared: Vec::new(),
        }
    }

    #[inline]
    fn visit(&mut self, here: Below, lexer: &mut Lexer, meter: &mut Meter<'_>) {
        let node = self.trie.node(here.node);
        let exits = lexer.exits(here.state, meter);
        if !node.below.meets(exits.leaving) {
            // No byte below leaves the state. Nor does a cut survive one, since that is a longer match.
            return self.add(here.state, node.own_tokens().start..node.longer_tokens().end);
        }
        self.add(here.state, node.own_tokens());
        let longer = node.longer_tokens().len();
        let matching = self.descend_or_share(here, longer, &exits, lexer);
        match exits.cut.filter(|_| matching < longer) {
            Some(Cut::Terminal(terminal, rivals)) => {
                self.crossings.entry(terminal).or_default().push((here.node, rivals));
            }
            Some(Cut::Skip(state)) => {
                self.descend_or_share(Below { state, ..here }, longer, &lexer.exits(state, meter), lexer);
            }
            None => {}
        }
    }

    #[inline]
    fn descend_or_share(&mut self, here: Below, longer: usize, exits: &Exits, lexer: &Lexer) -> usize {
        if longer > self.most_unshared {
            self.shared.push(here);
            return 0;
        }
        self.descend(here, exits, lexer)
    }

    /// Lengthens the lexeme by each child's byte. Gives the number of tokens for which that is a longer match.
    #[inline]
    fn descend(&mut self, here: Below, exits: &Exits, lexer: &Lexer) -> usize {
        let mut matching = 0;
        let mut moves = lexer.moves(exits);
        for (node, child) in self.trie.children(self.trie.node(here.node), 0, u8::MAX) {
            while moves.first().is_some_and(|first| first.last < child.byte) {
                moves = &moves[1..];
            }
            let Some(step) = moves.first() else { break };
            if step.first <= child.byte {
                self.pending.push(Below { node, state: step.target });
                if step.is_match {
                    matching += child.own_tokens().len() + child.longer_tokens().len();
                }
            }
        }
        matching
    }

    #[inline]
    fn add(&mut self, state: LexState, ranks: Range<u32>) {
        if !ranks.is_empty() {
            self.groups.entry(state).or_default().push(ranks);
        }
    }
}
