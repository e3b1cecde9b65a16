//! Random lexers over `a`, `b` and `c`. They are random DFAs, and so rich in longer matches that fail.

use proptest::collection::vec;
use proptest::prelude::*;
use semigram::Grammar;
use semigram::semiring::Weight;
use semigram_core::lex::{Kind, Lexer, LexerOptions, LexerState, Outcome, OutcomeId};
use semigram_core::support::Index;

pub const LETTERS: [&str; 3] = ["a", "b", "c"];
const TERMINALS: usize = 3;
/// One for each terminal, and a skip.
const PATTERNS: usize = TERMINALS + 1;
const NONTERMINALS: usize = 2;

#[derive(Clone, Debug)]
pub struct Language {
    /// From the start on: where each letter leads, and the patterns that match, as bits.
    states: Vec<(Vec<usize>, usize)>,
    /// The patterns, the winner of a tie first. The last number is the skip.
    ranking: Vec<usize>,
    immediate: Option<usize>,
    /// Heads and bodies. In a body, the terminals come first and then the nonterminals.
    rules: Vec<(usize, Vec<usize>)>,
}

pub fn language(has_immediate_token: bool) -> impl Strategy<Value = Language> {
    let states = (4..=7_usize).prop_flat_map(|count| {
        let matches = prop_oneof![1 => Just(0), 3 => (0..PATTERNS).prop_map(|it| 1 << it), 1 => 0..1_usize << PATTERNS];
        let first = (vec(2..=count, LETTERS.len()), Just(0));
        let later = (vec(prop_oneof![3 => Just(0), 2 => 1..=count], LETTERS.len()), matches);
        (first, vec(later, count - 1)).prop_map(|(first, later)| [vec![first], later].concat())
    });
    // Alternatives that begin with different terminals make those compete, and not only at the start of the text.
    let phrases = vec(vec(0..TERMINALS, 1..=3).prop_map(|body| (1, body)), 2..=4);
    let others = vec((0..NONTERMINALS, vec(0..TERMINALS + NONTERMINALS, 0..=3)), 0..=4);
    let rules = (0..TERMINALS, phrases, others)
        .prop_map(|(first, phrases, others)| [vec![(0, vec![first, TERMINALS + 1])], phrases, others].concat());
    (states, Just(Vec::from_iter(0..PATTERNS)).prop_shuffle(), 0..TERMINALS, rules).prop_map(
        move |(states, ranking, immediate, rules)| Language {
            states,
            ranking,
            immediate: has_immediate_token.then_some(immediate),
            rules,
        },
    )
}

impl Language {
    /// `None` if some nonterminal can never finish.
    pub fn build(&self, is_contextual: bool) -> Option<Grammar> {
        let mut builder = Grammar::builder();
        // The search for a completion foresees less of a literal's competition than of a named token's.
        let mut symbols = vec![builder.token("T0")];
        symbols.extend((1..TERMINALS).map(|it| builder.terminal(&format!("T{it}"))));
        symbols.extend((0..NONTERMINALS).map(|it| builder.nonterminal(&format!("N{it}"))));
        for (head, body) in &self.rules {
            builder.rule(&format!("N{head}"), body.iter().map(|&symbol| symbols[symbol]), Weight::ONE);
        }
        builder.lexer(self.lexer(is_contextual));
        builder.build().ok()
    }

    fn lexer(&self, is_contextual: bool) -> Lexer {
        let outcome = |pattern: usize| {
            let kind = if pattern == TERMINALS { Kind::SKIP } else { Kind::of(pattern) };
            Outcome { is_immediate: self.immediate == Some(pattern), ..Outcome::plain(kind) }
        };
        let patterns =
            |bits: usize| self.ranking.iter().filter(move |&it| bits >> it & 1 == 1).map(|&it| OutcomeId::new(it));

        let mut reachable: Vec<usize> = self.states.iter().map(|&(_, matches)| matches).collect();
        for _ in &self.states {
            for (state, (steps, _)) in self.states.iter().enumerate() {
                for next in steps.iter().filter(|&&next| next > 0) {
                    reachable[state] |= reachable[next - 1];
                }
            }
        }
        // Column 0 has all other bytes.
        let mut states = vec![LexerState { steps: vec![0; 1 + LETTERS.len()], ..LexerState::default() }];
        for ((steps, matches), reachable) in self.states.iter().zip(reachable) {
            states.push(LexerState {
                steps: [0].iter().chain(steps).map(|&next| next as u16).collect(),
                matches: patterns(*matches).collect(),
                reachable: patterns(reachable).collect(),
            });
        }
        let column = |byte: u8| if (b'a'..=b'c').contains(&byte) { byte - b'a' + 1 } else { 0 };
        let options =
            LexerOptions { is_contextual, has_immediate_tokens: self.immediate.is_some(), has_literal_patterns: false };
        Lexer::new(
            &Vec::from_iter((0..=255).map(column)),
            &states,
            &Vec::from_iter((0..PATTERNS).map(outcome)),
            options,
        )
    }
}
