//! The longest match, token after token, in time that is linear in the text.

use alloc::boxed::Box;
use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use super::{DEAD, Kind, Lexer, START, Token};

/// Of text that begins a token but does not finish it, this many characters are shown.
const LONGEST_UNKNOWN: usize = 32;
/// Reading this many bytes again is cheaper than remembering that they lead nowhere.
const SHORT_DETOUR: usize = 16;

/// The tokens of a text.
#[derive(Debug)]
pub struct Scanner<'a> {
    lexer: &'a Lexer,
    text: &'a str,
    at: usize,
    detours: Box<Detours>,
    /// No detour reaches this far.
    clear_from: usize,
}

/// The pairs of a state and a position from which no token was reached. Without them, a text full of
/// unclosed comments would be read to its end again from each.
type Detours = BTreeSet<(usize, usize)>;

impl<'a> Scanner<'a> {
    #[inline]
    pub fn new(lexer: &'a Lexer, text: &'a str) -> Self {
        Self { lexer, text, at: 0, detours: Box::default(), clear_from: 0 }
    }

    /// The next token, and after the last one [`Kind::END`].
    #[inline(always)]
    #[expect(clippy::should_implement_trait, reason = "it never runs out, so an `Option` would only cost")]
    pub fn next(&mut self) -> Token {
        loop {
            let start = self.at;
            let (mut kind, mut end) = if start < self.clear_from { (Kind::UNKNOWN, start) } else { self.run(start) };
            if kind == Kind::UNKNOWN {
                if start == self.text.len() {
                    return Token { kind: Kind::END, start, end };
                }
                let reached;
                (kind, end, reached) = fall_back(self.lexer, self.text, start, &mut self.detours);
                self.clear_from = self.clear_from.max(reached);
            }
            self.at = end;
            if kind != Kind::SKIP {
                return Token { kind, start, end };
            }
        }
    }

    /// Goes as far as the automaton can. Nearly always a token ends there, so none before is noted.
    #[inline(always)]
    fn run(&self, mut at: usize) -> (Kind, usize) {
        let (lexer, bytes) = (self.lexer, self.text.as_bytes());
        let mut state = START;
        loop {
            let row = lexer.row(state);
            // While the state stays the same, no step has to wait for the one before it.
            let next = loop {
                let Some(&byte) = bytes.get(at) else { break DEAD };
                match lexer.step(row, byte) {
                    next if next == state => at += 1,
                    next => break next,
                }
            };
            if next == DEAD {
                return (lexer.kind(state), at);
            }
            (state, at) = (next, at + 1);
        }
    }
}

/// The kind and the end of the last complete token from `start`, and how far new detours reach.
#[cold]
fn fall_back(lexer: &Lexer, text: &str, start: usize, detours: &mut Detours) -> (Kind, usize, usize) {
    let (mut kind, mut end, mut state) = (Kind::UNKNOWN, start, START);
    let mut detour = Vec::new();
    for (at, &byte) in (start + 1..).zip(&text.as_bytes()[start..]) {
        state = lexer.step(lexer.row(state), byte);
        if state == DEAD || (at % SHORT_DETOUR == 0 && detours.contains(&(state, at))) {
            break;
        }
        if lexer.kind(state) == Kind::UNKNOWN {
            detour.push(state as u16);
        } else {
            (kind, end) = (lexer.kind(state), at);
            detour.clear();
        }
    }
    let reached = end + detour.len();
    if kind == Kind::UNKNOWN {
        let ends = text[start..].char_indices().map(|(at, letter)| start + at + letter.len_utf8());
        let shown = ends.take(LONGEST_UNKNOWN).enumerate().take_while(|&(count, end)| count == 0 || end <= reached);
        return (kind, shown.last().map_or(start, |(_, end)| end), 0);
    }
    if detour.len() <= SHORT_DETOUR {
        return (kind, end, 0);
    }
    // A later scan that joins this detour meets one of these pairs soon enough.
    let pairs = detour.into_iter().map(usize::from).zip(end + 1..);
    detours.extend(pairs.filter(|(_, at)| at % SHORT_DETOUR == 0));
    (kind, end, reached)
}
