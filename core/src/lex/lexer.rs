//! The tables of a lexer: a DFA over bytes, whose states say which patterns have matched.

use alloc::collections::BTreeSet;
use alloc::vec;
use alloc::vec::Vec;

use super::Kind;
use crate::support::{BlobList, Blobs, Index, Record, Rows, Table, index_type, tables};

/// No token can be reached from this state.
pub const DEAD: usize = 0;
pub const START: usize = 1;

/// The function after `then`. Given what the pattern matched and the rest of the text, it says how many bytes
/// of the rest belong to the token.
pub type Callback = fn(&str, &str) -> Option<usize>;

index_type! {
    /// An [`Outcome`], by its place in its lexer.
    pub struct OutcomeId;
}

/// What becomes of the text that a pattern matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Outcome {
    /// A terminal, or [`Kind::SKIP`].
    pub kind: Kind,
    /// Whether nothing may be skipped before it.
    pub is_immediate: bool,
    /// The number of the [`Callback`] that finds its end.
    pub callback: Option<usize>,
}

impl Outcome {
    /// That of a pattern with no `#[immediate]` and no `then`.
    pub fn plain(kind: Kind) -> Self {
        Self { kind, is_immediate: false, callback: None }
    }
}

impl Record for Outcome {
    const BYTES: usize = <(u32, (bool, Option<usize>))>::BYTES;

    #[inline]
    fn read(bytes: &[u8]) -> Self {
        let (kind, (is_immediate, callback)) = <(u32, (bool, Option<usize>))>::read(bytes);
        Self { kind: Kind::new(kind as usize), is_immediate, callback }
    }

    fn write(self, bytes: &mut Vec<u8>) {
        (self.kind.index() as u32, (self.is_immediate, self.callback)).write(bytes);
    }
}

/// What holds for a lexer as a whole.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LexerOptions {
    /// Only the terminals that can continue the text are tried.
    pub is_contextual: bool,
    pub has_immediate_tokens: bool,
    /// Some literal matches other texts than its own.
    pub has_literal_patterns: bool,
}

impl LexerOptions {
    /// Whether the patterns that are tried differ from place to place.
    #[inline]
    pub fn is_selective(self) -> bool {
        self.is_contextual || self.has_immediate_tokens
    }
}

impl Record for LexerOptions {
    const BYTES: usize = 3;

    #[inline]
    fn read(bytes: &[u8]) -> Self {
        Self { is_contextual: bytes[0] != 0, has_immediate_tokens: bytes[1] != 0, has_literal_patterns: bytes[2] != 0 }
    }

    fn write(self, bytes: &mut Vec<u8>) {
        bytes.extend([self.is_contextual, self.has_immediate_tokens, self.has_literal_patterns].map(u8::from));
    }
}

/// The user's functions. They have no bytes, so generated code adds them to tables that it has read.
#[derive(Clone, Copy, Debug)]
struct Callbacks(&'static [Callback]);

impl Callbacks {
    const fn from_blobs(_: &mut Blobs<'static>) -> Self {
        Self(&[])
    }

    fn to_blobs(self, _: &mut BlobList<'_>) {}
}

/// A state of a [`Lexer`] that is being built.
#[derive(Clone, Debug, Default)]
pub struct LexerState {
    /// For each column, the next state.
    pub steps: Vec<u16>,
    /// Those of the patterns that match the text that leads here, the winner of a tie first.
    pub matches: Vec<OutcomeId>,
    /// Those that match here or in a later state. A lexer that is not selective need not tell them apart, and
    /// lists any one.
    pub reachable: Vec<OutcomeId>,
}

tables! {
    /// A deterministic automaton over bytes. The default has no state, and stands for no lexer.
    pub struct Lexer {
        /// For each byte, its column. Bytes that no pattern tells apart share one.
        columns: Table<u8>,
        /// One entry: the number of columns.
        width: Table<u32>,
        /// For each state and column, the next state.
        steps: Table<u16>,
        /// For each state, the number of its [`Kind`], if a token that ends there needs no more thought.
        plain_kinds: Table<u32>,
        matches: Rows<OutcomeId>,
        reachable: Rows<OutcomeId>,
        outcomes: Table<Outcome>,
        /// One entry.
        options: Table<LexerOptions>,
        callbacks: Callbacks,
    }
}

impl Default for Lexer {
    fn default() -> Self {
        Self::new(&[], &[], &[], LexerOptions::default())
    }
}

impl Lexer {
    /// `columns` has one for each byte. State 0 is dead, and 1 the start.
    pub fn new(columns: &[u8], states: &[LexerState], outcomes: &[Outcome], options: LexerOptions) -> Self {
        let mut steps = Vec::new();
        let mut plain_kinds = Vec::new();
        for state in states {
            steps.extend_from_slice(&state.steps);
            let kind = match state.matches.first().map(|winner| outcomes[winner.index()]) {
                Some(Outcome { kind, callback: None, .. }) if !options.is_selective() => kind,
                _ => Kind::UNKNOWN,
            };
            plain_kinds.push(kind.index() as u32);
        }
        let width = states.first().map_or(0, |state| state.steps.len() as u32);
        let rows = |row: fn(&LexerState) -> Vec<OutcomeId>| states.iter().map(row).collect();
        Self {
            columns: columns.iter().copied().collect(),
            width: Table::from_iter([width]),
            steps: Table::from_iter(steps),
            plain_kinds: Table::from_iter(plain_kinds),
            matches: rows(|state| state.matches.clone()),
            reachable: rows(|state| state.reachable.clone()),
            outcomes: outcomes.iter().copied().collect(),
            options: Table::from_iter([options]),
            callbacks: Callbacks(&[]),
        }
    }

    /// Gives it the functions that its outcomes have the numbers of.
    pub const fn set_callbacks(&mut self, callbacks: &'static [Callback]) {
        self.callbacks = Callbacks(callbacks);
    }

    #[inline]
    pub fn is_absent(&self) -> bool {
        self.plain_kinds.is_empty()
    }

    pub fn state_count(&self) -> usize {
        self.plain_kinds.len()
    }

    /// Bytes of one column lead to the same states.
    #[inline]
    pub fn column(&self, byte: u8) -> u8 {
        self.columns.get(usize::from(byte))
    }

    #[inline]
    pub fn options(&self) -> LexerOptions {
        self.options.get(0)
    }

    /// Whether nothing may be skipped before this terminal.
    pub fn is_immediate(&self, terminal: usize) -> bool {
        self.outcomes.iter().any(|outcome| outcome.is_immediate && outcome.kind == Kind::of(terminal))
    }

    /// Whether it gives the same tokens as `guest` for every text that `guest` can read. `own` gives its
    /// terminal for each of the guest's.
    #[inline] // Compiled only where it is called, which few programs do.
    pub fn reads_as(&self, guest: &Self, own: &[usize]) -> bool {
        if !self.is_plain() || !guest.is_plain() {
            // With more rules, a contextual lexer would try more terminals.
            let has_same_terminals = own.iter().copied().eq(0..own.len());
            let has_same_callbacks = self.callbacks.0.len() == guest.callbacks.0.len()
                && self
                    .callbacks
                    .0
                    .iter()
                    .zip(guest.callbacks.0)
                    .all(|(&one, &other)| core::ptr::fn_addr_eq(one, other));
            return !self.options().is_contextual
                && has_same_terminals
                && has_same_callbacks
                && self.blobs() == guest.blobs();
        }
        let own_kind = |kind: Kind| kind.terminal().map_or(kind, |terminal: usize| Kind::of(own[terminal]));
        // A walk over the product: two states that one text leads to, and whether the guest has a token for a
        // beginning of that text.
        let mut open = vec![(START, START, false)];
        let mut seen = BTreeSet::from_iter(open.clone());
        while let Some((state, guest_state, had_token)) = open.pop() {
            let guest_kind = guest.plain_kind(guest_state);
            let has_token = had_token || guest_kind != Kind::UNKNOWN;
            if has_token && self.plain_kind(state) != own_kind(guest_kind) {
                return false;
            }
            for byte in 0..=u8::MAX {
                let next = (self.step(self.row(state), byte), guest.step(guest.row(guest_state), byte), has_token);
                if seen.insert(next) {
                    open.push(next);
                }
            }
        }
        true
    }

    /// Whether the DFA alone decides every token.
    #[inline]
    pub(super) fn is_plain(&self) -> bool {
        !self.options().is_selective() && self.callbacks.0.is_empty()
    }

    #[inline]
    pub fn row(&self, state: usize) -> usize {
        state * self.width.get(0) as usize
    }

    #[inline]
    pub fn step(&self, row: usize, byte: u8) -> usize {
        self.steps.get(row + usize::from(self.columns.get(usize::from(byte)))).into()
    }

    #[inline]
    pub fn next_state(&self, state: usize, byte: u8) -> usize {
        self.step(self.row(state), byte)
    }

    /// The state that all of `text` leads to.
    #[inline]
    pub(super) fn state_after(&self, text: &str) -> usize {
        text.bytes().fold(START, |state, byte| self.step(self.row(state), byte))
    }

    #[inline]
    pub fn plain_kind(&self, state: usize) -> Kind {
        Kind::new(self.plain_kinds.get(state) as usize)
    }

    #[inline]
    pub fn matches(&self, state: usize) -> impl Iterator<Item = Outcome> {
        self.matches.get(state).map(|id| self.outcome(id))
    }

    #[inline]
    pub fn reachable(&self, state: usize) -> impl Iterator<Item = OutcomeId> {
        self.reachable.get(state)
    }

    #[inline]
    pub fn outcome(&self, id: OutcomeId) -> Outcome {
        self.outcomes.get(id)
    }

    pub(super) fn callback(&self, number: usize) -> Callback {
        self.callbacks.0[number]
    }
}
