//! Thompson's construction: from regexes to one NFA over bytes, whose ε-arcs are in order of priority.
//!
//! Its size is linear in the regexes, once their counted repetitions are written out. `regex-automata` has this
//! too, but would add an eighth to the build of `semigram-lite`.

use regex_syntax::hir::{Class, Hir, HirKind, Repetition};
use regex_syntax::utf8::{Utf8Sequence, Utf8Sequences};
use rustc_hash::FxHashMap;

/// The most states and arcs, together.
const MOST_SIZE: usize = 2 << 20;

pub(super) type StateId = usize;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct ByteArc {
    pub first: u8,
    pub last: u8,
    pub target: StateId,
}

pub(super) enum State {
    Read(Vec<ByteArc>),
    /// ε-arcs, the preferred one first.
    Split(Vec<StateId>),
    /// The pattern of this number has matched.
    Match(usize),
}

#[derive(Default)]
pub(super) struct Nfa {
    pub states: Vec<State>,
    /// One for each pattern.
    pub starts: Vec<StateId>,
    /// The state that has these arcs. Sharing them keeps a Unicode class at a few hundred states.
    readers: FxHashMap<Vec<ByteArc>, StateId>,
    size: usize,
}

/// A regex is built from its end backwards: each method takes the state that follows its part, and gives the
/// state where that part begins, or `None` if the automaton has grown too large.
impl Nfa {
    /// The NFA of the regexes that have these numbers. They must not look around.
    pub fn new(regexes: &[Hir], numbers: &[usize]) -> Option<Self> {
        let mut nfa = Self::default();
        for &number in numbers {
            let end = nfa.add(State::Match(number))?;
            let start = nfa.regex(&regexes[number], end)?;
            nfa.starts.push(start);
        }
        Some(nfa)
    }

    /// The parser of regexes bounds the depth of this recursion.
    fn regex(&mut self, regex: &Hir, mut next: StateId) -> Option<StateId> {
        match regex.kind() {
            HirKind::Empty => Some(next),
            HirKind::Look(_) => unreachable!("a pattern that looks around was refused"),
            HirKind::Capture(group) => self.regex(&group.sub, next),
            HirKind::Repetition(repetition) => self.repetition(repetition, next),
            HirKind::Literal(literal) => {
                for &byte in literal.0.iter().rev() {
                    next = self.reader(vec![ByteArc { first: byte, last: byte, target: next }])?;
                }
                Some(next)
            }
            HirKind::Class(Class::Bytes(class)) => {
                let mut arcs = Vec::new();
                for range in class.ranges() {
                    arcs.push(ByteArc { first: range.start(), last: range.end(), target: next });
                }
                self.reader(arcs)
            }
            HirKind::Class(Class::Unicode(class)) => {
                let mut encodings = Vec::new();
                for range in class.ranges() {
                    encodings.extend(Utf8Sequences::new(range.start(), range.end()));
                }
                self.trie(&encodings, 0, next)
            }
            HirKind::Concat(parts) => {
                for part in parts.iter().rev() {
                    next = self.regex(part, next)?;
                }
                Some(next)
            }
            HirKind::Alternation(alternatives) => {
                let mut starts = Vec::new();
                for alternative in alternatives {
                    starts.push(self.regex(alternative, next)?);
                }
                self.add(State::Split(starts))
            }
        }
    }

    fn repetition(&mut self, repetition: &Repetition, next: StateId) -> Option<StateId> {
        let Repetition { min, max, greedy, ref sub } = *repetition;
        let once_more = |body: StateId| State::Split(if greedy { vec![body, next] } else { vec![next, body] });
        let mut start = next;
        let mut required = min;
        if let Some(max) = max {
            // `x{0,2}` is `(x x?)?`.
            for _ in min..max {
                let body = self.regex(sub, start)?;
                start = self.add(once_more(body))?;
            }
        } else {
            // The loop is `x+`, and from its split on it is `x*`.
            let back = self.add(State::Split(Vec::new()))?;
            start = self.regex(sub, back)?;
            self.states[back] = once_more(start);
            match required {
                // Where `x` can be empty, only `(x+)?` has Perl's priorities.
                0 if sub.properties().minimum_len() == Some(0) => start = self.add(once_more(start))?,
                0 => start = back,
                _ => required -= 1,
            }
        }
        for _ in 0..required {
            start = self.regex(sub, start)?;
        }
        Some(start)
    }

    /// Reads the bytes from `depth` on of some UTF-8 encodings, which are sorted and agree before that.
    fn trie(&mut self, encodings: &[Utf8Sequence], depth: usize, next: StateId) -> Option<StateId> {
        let mut arcs = Vec::new();
        for alike in encodings.chunk_by(|one, other| one.as_slice()[depth] == other.as_slice()[depth]) {
            // The first byte says how long an encoding is, so all of these end together.
            let bytes = alike[0].as_slice();
            let target = if depth + 1 == bytes.len() { next } else { self.trie(alike, depth + 1, next)? };
            arcs.push(ByteArc { first: bytes[depth].start, last: bytes[depth].end, target });
        }
        self.reader(arcs)
    }

    fn reader(&mut self, arcs: Vec<ByteArc>) -> Option<StateId> {
        if let Some(&known) = self.readers.get(&arcs) {
            return Some(known);
        }
        let state = self.add(State::Read(arcs.clone()))?;
        self.readers.insert(arcs, state);
        Some(state)
    }

    fn add(&mut self, state: State) -> Option<StateId> {
        self.size += 1 + match &state {
            State::Read(arcs) => arcs.len(),
            State::Split(targets) => targets.len(),
            State::Match(_) => 0,
        };
        self.states.push(state);
        (self.size <= MOST_SIZE).then_some(self.states.len() - 1)
    }
}
