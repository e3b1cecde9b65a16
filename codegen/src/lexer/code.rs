//! A small DFA as Rust code: a direct-coded scanner, as in re2c and logos.
//!
//! The processor predicts the branches of each state apart, and need not wait for a table. A state's loop becomes a
//! call of `run_end`, which takes many bytes at a time.
//!
//! Rust has no `goto`. A state with one predecessor is written inside that one's `match`. Each other state, a *join*,
//! follows a labelled block, and the blocks nest so that any earlier state can `break` to it:
//!
//! ```text
//! 'scan: loop {
//!     'join2: { 'join1: { start… } join 1… } join 2…
//! }
//! ```
//!
//! A step back to an earlier join sets `resume`, and goes round the loop.

use std::ops::RangeInclusive;

use proc_macro2::{Literal, Span, TokenStream};
use quote::quote;
use semigram_model::lex::{DEAD, Kind, Lexer, MOST_RANGES, START};
use semigram_model::support::{IdMap, Index};
use syn::Lifetime;

/// With more ranges of bytes than this in all its states, the code would cost more to build than it gains.
const MOST_BRANCHES: usize = 600;
/// A state that lies deeper in others is made a join, so that the compiler's stack holds.
const DEEPEST: usize = 12;
/// Unicode's well-formed UTF-8 beyond ASCII: the first byte, the second, and how many more there are.
const MULTIBYTE: [(RangeInclusive<u8>, RangeInclusive<u8>, usize); 8] = [
    (0xc2..=0xdf, 0x80..=0xbf, 0),
    (0xe0..=0xe0, 0xa0..=0xbf, 1),
    (0xe1..=0xec, 0x80..=0xbf, 1),
    (0xed..=0xed, 0x80..=0x9f, 1),
    (0xee..=0xef, 0x80..=0xbf, 1),
    (0xf0..=0xf0, 0x90..=0xbf, 2),
    (0xf1..=0xf3, 0x80..=0xbf, 2),
    (0xf4..=0xf4, 0x80..=0x8f, 2),
];

type Ranges = Vec<RangeInclusive<u8>>;

/// An expression for a `FastScan`; `None` if the tables should do it.
pub(crate) fn scanner(krate: &TokenStream, lexer: &Lexer) -> Option<TokenStream> {
    if lexer.is_absent() || lexer.options().is_selective() {
        return None;
    }
    let mut writer = Writer { krate, lexer, states: IdMap::default(), postorder: Vec::new(), branches: 0 };
    writer.visit(START, 0)?;
    let joins: Vec<usize> =
        writer.postorder.iter().rev().copied().filter(|&state| writer.states[state].is_join).collect();
    let resumed = joins.iter().filter(|&&join| writer.states[join].is_resumed).map(|&join| {
        let label = label(join);
        quote!(#join => break #label,)
    });
    let start = writer.state(START);
    let mut code = quote!(match __resume { #(#resumed)* _ => {} } #start);
    for join in joins {
        let label = label(join);
        let state = writer.state(join);
        code = quote!(#label: { #code } #state);
    }
    Some(quote!({
        #[derive(::core::clone::Clone, ::core::marker::Copy)]
        struct Generated;
        #[allow(warnings, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
        impl #krate::plumbing::FastScan for Generated {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn token(self, __bytes: &[::core::primitive::u8], mut __at: ::core::primitive::usize) -> #krate::plumbing::Token {
                let mut __start = __at;
                let mut __resume = #START;
                'scan: loop { #code }
            }
        }
        Generated
    }))
}

fn label(join: usize) -> Lifetime {
    Lifetime::new(&format!("'join{join}"), Span::call_site())
}

struct State {
    /// The bytes on which it stays.
    staying: Ranges,
    /// The others that it has a step for, by ascending targets.
    leaving: Vec<Steps>,
    is_join: bool,
    /// Whether a later state steps back to it.
    is_resumed: bool,
    /// Its place in postorder, once all that it leads to is visited.
    finished: Option<usize>,
}

/// The bytes that lead from one state to another.
struct Steps {
    target: usize,
    bytes: Ranges,
}

struct Writer<'a> {
    krate: &'a TokenStream,
    lexer: &'a Lexer,
    states: IdMap<usize, State>,
    postorder: Vec<usize>,
    branches: usize,
}

impl Writer<'_> {
    /// Depth-first search. `None` if the DFA is too large, which also bounds the recursion.
    fn visit(&mut self, state: usize, depth: usize) -> Option<()> {
        if let Some(seen) = self.states.get_mut(state) {
            seen.is_join = true;
            seen.is_resumed |= seen.finished.is_none();
            return Some(());
        }
        let mut staying = Ranges::new();
        let mut leaving: Vec<Steps> = Vec::new();
        // The text is UTF-8. So if every character beyond ASCII leads back here, its bytes need no states.
        let keeps_all_beyond_ascii = self.loops_on_every_multibyte_character(state);
        for byte in 0..=u8::MAX {
            let target = self.lexer.next_state(state, byte);
            if target == state || (keeps_all_beyond_ascii && !byte.is_ascii()) {
                add_byte(&mut staying, byte);
            } else if target != DEAD {
                match leaving.binary_search_by_key(&target, |steps| steps.target) {
                    Ok(at) => add_byte(&mut leaving[at].bytes, byte),
                    Err(at) => leaving.insert(at, Steps { target, bytes: vec![byte..=byte] }),
                }
            }
        }
        let mut targets = Vec::new();
        for steps in &leaving {
            targets.push(steps.target);
            self.branches += steps.bytes.len();
        }
        if self.branches > MOST_BRANCHES {
            return None;
        }
        let is_join = depth > 0 && depth.is_multiple_of(DEEPEST);
        self.states.insert(state, State { staying, leaving, is_join, is_resumed: false, finished: None });
        for target in targets {
            self.visit(target, depth + 1)?;
        }
        self.states.get_mut(state)?.finished = Some(self.postorder.len());
        self.postorder.push(state);
        Some(())
    }

    fn loops_on_every_multibyte_character(&self, state: usize) -> bool {
        MULTIBYTE.into_iter().all(|(first, second, more)| {
            let mut reached = vec![state];
            for bytes in [first, second].into_iter().chain(std::iter::repeat_n(0x80..=0xbf, more)) {
                let step = |&from: &usize| bytes.clone().map(move |byte| self.lexer.next_state(from, byte));
                reached = reached.iter().flat_map(step).collect();
                reached.sort_unstable();
                reached.dedup();
            }
            reached == [state]
        })
    }

    /// Code that never falls through.
    fn state(&self, number: usize) -> TokenStream {
        let krate = self.krate;
        let state = &self.states[number];
        let run = self.run(&state.staying);
        let stop = match self.lexer.plain_kind(number) {
            Kind::SKIP => quote!(__start = __at; __resume = #START; continue 'scan;),
            kind => {
                let kind = kind.index() as u32;
                quote!(return #krate::plumbing::Token::numbered(#kind, __start, __at);)
            }
        };
        if state.leaving.is_empty() {
            return quote!(#run #stop);
        }
        let arms = state.leaving.iter().map(|&Steps { target, ref bytes }| {
            let then = match &self.states[target] {
                State { is_join: false, .. } => self.state(target),
                // In postorder, only a step back leads to a later state.
                later if later.finished > state.finished => quote!(__resume = #target; continue 'scan;),
                _ => {
                    let label = label(target);
                    quote!(break #label;)
                }
            };
            let bytes = pattern(bytes);
            quote!(#bytes => { __at += 1; #then })
        });
        quote!(#run if __at < __bytes.len() { match __bytes[__at] { #(#arms)* _ => {} } } #stop)
    }

    /// Code that moves past all the bytes of a class.
    fn run(&self, class: &Ranges) -> TokenStream {
        if class.is_empty() {
            return quote!();
        }
        let krate = self.krate;
        let is_in_class = pattern(class);
        let goes_on = quote!(__at < __bytes.len() && match __bytes[__at] { #is_in_class => true, _ => false });
        let all_but = class.iter().any(|range| !range.end().is_ascii());
        let mut ranges = Ranges::new();
        for byte in (0..=u8::MAX).filter(|byte| class.iter().any(|range| range.contains(byte)) != all_but) {
            add_byte(&mut ranges, byte);
        }
        if ranges.len() > MOST_RANGES || ranges.iter().any(|range| !range.end().is_ascii()) {
            return quote!(while #goes_on { __at += 1; });
        }
        let packed = ranges
            .iter()
            .fold(0, |packed, range| packed << 16 | u64::from(*range.end()) << 8 | u64::from(*range.start()));
        let count = ranges.len();
        quote!(__at = #krate::plumbing::run_end::<#packed, #count, #all_but>(__bytes, __at);)
    }
}

/// The bytes must come in ascending order.
fn add_byte(ranges: &mut Ranges, byte: u8) {
    match ranges.last_mut() {
        Some(last) if *last.end() + 1 == byte => *last = *last.start()..=byte,
        _ => ranges.push(byte..=byte),
    }
}

fn pattern(ranges: &Ranges) -> TokenStream {
    let ranges = ranges.iter().map(|range| {
        let [first, last] = [*range.start(), *range.end()].map(Literal::u8_unsuffixed);
        if range.start() == range.end() { quote!(#first) } else { quote!(#first..=#last) }
    });
    quote!(#(#ranges)|*)
}
