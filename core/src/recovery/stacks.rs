//! An LR parser as a [`Recogniser`]. All its stacks share one trie (a cactus stack), so a stack is one number.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;

use super::{Configuration, Recogniser, Way};
use crate::lex::Kind;
use crate::lr::{Action, Frame, Goto, Kernels, ParseTable, RuleShape, State};
use crate::support::Index;

/// One token can reduce a whole deep stack and then be refused. What it comes to is remembered at every so many
/// frames, so that many errors on one deep stack take linear time.
const CHECKPOINT: u32 = 64;

/// The empty stack. It is no node's child, so it also stands for none.
const EMPTY: u32 = 0;

#[derive(Clone, Copy, Debug, Default)]
struct Node {
    state: State,
    depth: u32,
    parent: u32,
    first_child: u32,
    next_sibling: u32,
}

#[derive(Debug)]
pub(crate) struct Stacks<'a> {
    table: &'a ParseTable,
    /// Without them, there is no way to finish a sentence.
    kernels: Option<&'a Kernels>,
    /// The first column of the GOTO table.
    kinds: usize,
    nodes: Vec<Node>,
    deep_reads: BTreeMap<(Configuration, Kind), Option<Configuration>>,
    work: u64,
}

// `#[inline]` keeps all this out of the build of a program that does not use it.
impl<'a> Stacks<'a> {
    #[inline]
    pub fn new(table: &'a ParseTable, kernels: Option<&'a Kernels>, terminals: usize) -> Self {
        let kinds = Kind::of(terminals).index();
        Self { table, kernels, kinds, nodes: vec![Node::default()], deep_reads: BTreeMap::new(), work: 0 }
    }

    /// The configuration of a driver.
    #[inline]
    pub fn of_frames(&mut self, frames: &[Frame]) -> Configuration {
        let mut stack = configuration(EMPTY, frames[0].state);
        for frame in &frames[1..] {
            stack = configuration(self.node_of(stack), frame.state);
        }
        stack
    }

    /// The node of a whole stack.
    #[inline]
    fn node_of(&mut self, stack: Configuration) -> u32 {
        let state = top(stack);
        let base = self.nodes[stack.base as usize];
        let mut child = base.first_child;
        while child != EMPTY {
            if self.nodes[child as usize].state == state {
                return child;
            }
            child = self.nodes[child as usize].next_sibling;
        }
        let new = self.nodes.len() as u32;
        let depth = base.depth + 1;
        self.nodes.push(Node { state, depth, parent: stack.base, first_child: EMPTY, next_sibling: base.first_child });
        self.nodes[stack.base as usize].first_child = new;
        new
    }

    /// Reduces a rule, and goes on while the GOTO leads to a state that can only reduce.
    #[inline]
    fn reduce(&mut self, stack: Configuration, rule: RuleShape, on: Option<Kind>, passed: &mut Passed) -> Reduced {
        let base = if rule.length == 0 { self.node_of(stack) } else { stack.base };
        self.reduce_above(base, rule, on, passed)
    }

    /// Likewise, where the rule's last symbol, if it has any, lies above `base`.
    #[inline]
    fn reduce_above(&mut self, mut base: u32, mut rule: RuleShape, on: Option<Kind>, passed: &mut Passed) -> Reduced {
        loop {
            let band = self.nodes[base as usize].depth / CHECKPOINT;
            for _ in 1..rule.length {
                base = self.nodes[base as usize].parent;
            }
            let uncovered = self.nodes[base as usize];
            if let Some(kind) = on
                && uncovered.depth / CHECKPOINT != band
            {
                // What follows depends only on the uncovered stack, the head and the token.
                let key = (Configuration { base, top: rule.goto_column }, kind);
                match self.deep_reads.get(&key) {
                    Some(&known) => return Reduced::Known(known),
                    None => passed.push(key),
                }
            }
            match self.table.goto(uncovered.state, rule) {
                Goto::State(target) => return Reduced::To(configuration(base, target)),
                Goto::Reduce(outer) => rule = self.table.shape(outer),
            }
        }
    }
}

/// The checkpoints that a read has passed.
type Passed = Vec<(Configuration, Kind)>;

enum Reduced {
    To(Configuration),
    /// The whole read is known to come to this.
    Known(Option<Configuration>),
}

#[inline]
fn configuration(base: u32, top: State) -> Configuration {
    Configuration { base, top: top.index() as u32 }
}

#[inline]
fn top(stack: Configuration) -> State {
    State::new(stack.top as usize)
}

impl Recogniser for Stacks<'_> {
    #[inline]
    fn read(&mut self, mut stack: Configuration, kind: Kind) -> Option<Configuration> {
        self.work += 1;
        let mut passed = Passed::new();
        let after = loop {
            match self.table.action(top(stack), kind) {
                Action::Stop { accepts } => break accepts.then_some(stack),
                Action::Shift(target) => break Some(configuration(self.node_of(stack), target)),
                Action::ShiftReduce(rule) => {
                    // The token is spent, so what follows is remembered under a kind that is never shifted.
                    let base = self.node_of(stack);
                    break match self.reduce_above(base, self.table.shape(rule), Some(Kind::of(self.kinds)), &mut passed)
                    {
                        Reduced::To(stack) => Some(stack),
                        Reduced::Known(known) => known,
                    };
                }
                Action::Reduce(rule) => match self.reduce(stack, self.table.shape(rule), Some(kind), &mut passed) {
                    Reduced::To(reduced) => stack = reduced,
                    Reduced::Known(known) => break known,
                },
            }
        };
        for key in passed {
            self.deep_reads.insert(key, after);
        }
        after
    }

    /// The token's reductions lead to the state in which the nonterminal begins, which has a GOTO for it.
    #[inline]
    fn predicts(&mut self, mut stack: Configuration, nonterminal: usize, kind: Kind) -> bool {
        while !self.table.has_goto(top(stack), self.kinds + nonterminal) {
            let Action::Reduce(rule) = self.table.action(top(stack), kind) else { return false };
            let Reduced::To(reduced) = self.reduce(stack, self.table.shape(rule), None, &mut Passed::new()) else {
                unreachable!("nothing is remembered without a token")
            };
            stack = reduced;
        }
        true
    }

    /// Each kernel item is finished with its shortest yield. Lookaheads play no part, so under `!X` and yacc's way
    /// the distances are lower bounds.
    #[inline]
    fn ways(&mut self, stack: Configuration, ways: &mut Vec<Way>) {
        let Some(kernels) = self.kernels else { return };
        for item in kernels.of(top(stack)) {
            self.work += 1;
            let mut to = None;
            if item.read.goto_column != 0
                && let Reduced::To(reduced) = self.reduce(stack, item.read, None, &mut Passed::new())
            {
                to = Some(reduced);
            }
            ways.push(Way { tokens: item.rest.into(), to });
        }
    }

    #[inline]
    fn work(&self) -> u64 {
        self.work
    }
}
