//! A grammar's lexer as a DFA whose arcs are ranges of bytes. A grammar that has no lexer gets one here.

use std::collections::BTreeMap;

use crate::decoding::mistake;
use crate::error::Error;
use crate::grammar::{Model, TerminalId};
use crate::lex::{self, Kind, LexerOptions, Outcome};
use crate::support::{Groups, Index, index_type};

index_type! {
    pub struct DfaState;
}

impl DfaState {
    pub fn dead() -> Self {
        Self::new(lex::DEAD)
    }

    pub fn start() -> Self {
        Self::new(lex::START)
    }
}

/// What holds for the bytes from the end of the run before up to `last`. The runs of a row cover all bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Run<T> {
    pub last: u8,
    pub value: T,
}

/// Lengthens a row up to the byte `last`.
pub fn extend_row<T: PartialEq>(row: &mut Vec<Run<T>>, last: u8, value: T) {
    match row.last_mut() {
        Some(run) if run.value == value => run.last = last,
        _ => row.push(Run { last, value }),
    }
}

/// The run that a byte lies in.
#[inline]
pub fn run_of<T: Copy>(row: &[Run<T>], byte: u8) -> Run<T> {
    row[row.partition_point(|run| run.last < byte)]
}

#[derive(Default)]
pub struct Dfa {
    pub options: LexerOptions,
    pub rows: Groups<Run<DfaState>>,
    /// For each state, the patterns that match there, the winner of a tie first.
    pub matches: Groups<Outcome>,
    /// For each state of a selective lexer, those that match there or later.
    pub reachable: Groups<Outcome>,
    /// Where text is split at white space, the state that matches any other character: none may follow a word.
    pub after_word: Option<DfaState>,
}

impl Dfa {
    pub fn new(model: &Model) -> Result<Self, Error> {
        if model.lexer.is_absent() { Ok(Self::of_words(model)) } else { Self::of_lexer(model) }
    }

    /// Whether a terminal matches some text that another does, or a longer one. The lexer must be selective.
    pub fn competes(&self, terminal: TerminalId) -> bool {
        let kind = Kind::of(terminal);
        self.matches.iter().zip(self.reachable.iter()).any(|(matches, reachable)| {
            matches.iter().any(|other| other.kind != kind) && reachable.iter().any(|own| own.kind == kind)
        })
    }

    fn of_lexer(model: &Model) -> Result<Self, Error> {
        let lexer = &model.lexer;
        let ends_column = |&byte: &u8| byte == u8::MAX || lexer.column(byte) != lexer.column(byte + 1);
        let last_bytes: Vec<u8> = (0..=u8::MAX).filter(ends_column).collect();
        let mut dfa = Self { options: lexer.options(), ..Self::default() };
        let mut row = Vec::new();
        for state in 0..lexer.state_count() {
            if let Some(outcome) = lexer.matches(state).find(|outcome| outcome.callback.is_some()) {
                return Err(callback_refusal(model, outcome));
            }
            for &last in &last_bytes {
                extend_row(&mut row, last, DfaState::new(lexer.step(lexer.row(state), last)));
            }
            dfa.rows.push_group(row.drain(..));
            dfa.matches.push_group(lexer.matches(state));
            dfa.reachable.push_group(lexer.reachable(state).map(|id| lexer.outcome(id)));
        }
        Ok(dfa)
    }

    /// A trie of the words and of the characters of white space, and a second trie of those characters.
    fn of_words(model: &Model) -> Self {
        let mut tries = Tries::default();
        let dead = tries.add_state(DfaState::dead());
        let start = tries.add_state(dead);
        let glued = tries.add_state(dead);
        let after_word = tries.add_state(glued);
        tries.states[glued.index()].kind = Some(Kind::UNKNOWN);
        for blank in ('\0'..=LAST_BLANK).filter(|letter| letter.is_whitespace()) {
            let text = blank.to_string();
            let skipped = tries.add_path(start, text.as_bytes());
            tries.states[skipped.index()].kind = Some(Kind::SKIP);
            let (&last, before) = text.as_bytes().split_last().expect("a character has bytes");
            let begun = tries.add_path(after_word, before);
            tries.states[begun.index()].arcs.insert(last, dead);
        }
        for terminal in TerminalId::all(model.terminals.len()) {
            let word = model.terminals.get(terminal);
            if !word.is_empty() && !word.contains(char::is_whitespace) {
                let end = tries.add_path(start, word.as_bytes());
                tries.states[end.index()].kind = Some(Kind::of(terminal));
            }
        }
        let mut dfa = Self { after_word: Some(after_word), ..Self::default() };
        for state in &tries.states {
            dfa.rows.push_group(state.row());
            dfa.matches.push_group(state.kind.map(Outcome::plain));
        }
        dfa
    }
}

/// No later character is white space.
const LAST_BLANK: char = '\u{3000}';

fn callback_refusal(model: &Model, outcome: Outcome) -> Error {
    let owner = match outcome.kind.terminal() {
        Some(terminal) => format!("the token {}", model.expected(terminal)),
        None => "a `skip`".to_owned(),
    };
    mistake(format!(
        "{owner} has a function after `then`, which a token mask cannot honour, since it must know how a text can \
         go on; write the whole token as a pattern"
    ))
}

#[derive(Default)]
struct Tries {
    states: Vec<TrieState>,
}

struct TrieState {
    arcs: BTreeMap<u8, DfaState>,
    /// Where the bytes lead that have no arc.
    otherwise: DfaState,
    kind: Option<Kind>,
}

impl Tries {
    fn add_state(&mut self, otherwise: DfaState) -> DfaState {
        self.states.push(TrieState { arcs: BTreeMap::new(), otherwise, kind: None });
        DfaState::new(self.states.len() - 1)
    }

    /// Gives the state that `bytes` lead to. A new state has the `otherwise` of the one before it.
    fn add_path(&mut self, mut state: DfaState, bytes: &[u8]) -> DfaState {
        for &byte in bytes {
            let source = state.index();
            state = match self.states[source].arcs.get(&byte) {
                Some(&next) => next,
                None => self.add_state(self.states[source].otherwise),
            };
            self.states[source].arcs.insert(byte, state);
        }
        state
    }
}

impl TrieState {
    fn row(&self) -> Vec<Run<DfaState>> {
        let mut row: Vec<Run<DfaState>> = Vec::new();
        let covers = |row: &[Run<DfaState>], byte: u8| row.last().is_some_and(|run| run.last == byte);
        for (&byte, &target) in &self.arcs {
            if byte > 0 && !covers(&row, byte - 1) {
                extend_row(&mut row, byte - 1, self.otherwise);
            }
            extend_row(&mut row, byte, target);
        }
        if !covers(&row, u8::MAX) {
            extend_row(&mut row, u8::MAX, self.otherwise);
        }
        row
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn no_white_space_comes_after_the_last_blank() {
        assert_eq!(('\0'..=char::MAX).rfind(|letter| letter.is_whitespace()), Some(super::LAST_BLANK));
    }
}
