//! Token masks beside llguidance, under GPT-2's tokens. `.ci/masks` fetches those and runs this section.
//!
//! `TOKENIZER` names GPT-2's `tokenizer.json`, and `LUA_SOURCE` a file of Lua. A text is cut into tokens by the longest
//! match. Each round starts from cold caches: all that is kept is what a side computes from the vocabulary alone.

mod grammars;

use std::hint::black_box;
use std::sync::Arc;
use std::time::Instant;

use llguidance::api::TopLevelGrammar;
use llguidance::toktrie::{ApproximateTokEnv, TokEnv, TokRxInfo, TokTrie};
use llguidance::{Matcher, ParserFactory};
use semigram::decoding::{Decoder, Vocabulary};
use semigram::{Grammar, Limit, Limits};

use self::grammars::{JSON, JSON_LARK, LUA, LUA_LARK};
use crate::data::Data;
use crate::measure::Table;

const ROUNDS: usize = 7;
const LONG: usize = 2000;
/// On so few tokens, nearly all the time goes into filling the caches.
const SHORT: usize = 200;

struct Sides {
    vocabulary: Vocabulary,
    factory: ParserFactory,
}

struct Language {
    name: &'static str,
    grammar: &'static Grammar,
    lark: &'static str,
    tokens: Vec<u32>,
}

pub fn all(data: &Data, table: &mut Table) {
    let sides = Sides::new(&named_file("TOKENIZER"));
    let tokens_of = |text: &str| sides.factory.tok_env().tokenize(text);
    let mut json = Language { name: "JSON", grammar: &JSON, lark: JSON_LARK, tokens: Vec::new() };
    for file in ["canada", "citm_catalog", "twitter"] {
        json.tokens = tokens_of(&data.text(&format!("json/{file}.json")));
        sides.assert_equal_masks(&json, 10 * LONG);
    }
    let lua = Language { name: "Lua", grammar: &LUA, lark: LUA_LARK, tokens: tokens_of(&named_file("LUA_SOURCE")) };
    for language in [json, lua] {
        assert!(language.tokens.len() >= LONG, "the text in {} needs {LONG} tokens", language.name);
        sides.rows(&language, table);
    }
}

fn named_file(variable: &str) -> String {
    let path = std::env::var(variable).unwrap_or_else(|_| panic!("the section `masks` needs a file in {variable}"));
    std::fs::read_to_string(&path).unwrap_or_else(|cause| panic!("{path}: {cause}"))
}

impl Sides {
    fn new(tokenizer: &str) -> Self {
        let vocabulary = Vocabulary::from_tokenizer_json(tokenizer, "<|endoftext|>").unwrap();
        let mut spellings: Vec<Vec<u8>> = (0..).map_while(|token| Some(vocabulary.spelling(token)?.to_vec())).collect();
        spellings[vocabulary.end() as usize] = [&[TokTrie::SPECIAL_TOKEN_MARKER][..], b"<|endoftext|>"].concat();
        let trie = TokTrie::from(&TokRxInfo::new(spellings.len() as u32, vocabulary.end()), &spellings);
        let tokens: TokEnv = Arc::new(ApproximateTokEnv::new(trie));
        let mut factory = ParserFactory::new_simple(&tokens).unwrap();
        factory.quiet();
        Self { vocabulary, factory }
    }

    fn matcher(&self, language: &Language) -> Matcher {
        Matcher::new(self.factory.create_parser(TopLevelGrammar::from_lark(language.lark.to_owned())))
    }

    fn mask(&self) -> Vec<u32> {
        vec![0; self.vocabulary.size().div_ceil(32)]
    }

    fn assert_equal_masks(&self, language: &Language, tokens: usize) {
        let mut decoder = Decoder::new(language.grammar, &self.vocabulary).unwrap();
        let mut matcher = self.matcher(language);
        let mut ours = self.mask();
        for (at, &token) in language.tokens[..tokens].iter().enumerate() {
            decoder.fill_mask(&mut ours).unwrap();
            let theirs = matcher.compute_mask().unwrap();
            assert!(ours == theirs.as_slice()[..ours.len()], "the masks differ before token {at}");
            decoder.push(token).unwrap();
            matcher.consume_token(token).unwrap();
        }
    }

    fn ours(&self, language: &Language, budget: Option<usize>) -> Times {
        // A grammar under another bound has a cache of its own.
        let cold = language.grammar.with(Limits::DEFAULT.set(Limit::CacheBytes, 1 << 28));
        let mut mask = self.mask();
        let start = || {
            let mut decoder = Decoder::new(&cold, &self.vocabulary).unwrap();
            if let Some(budget) = budget {
                decoder.finish_within(budget).unwrap();
            }
            decoder
        };
        Times::of(&language.tokens[..LONG], start, |decoder, token| {
            decoder.fill_mask(black_box(&mut mask)).unwrap();
            decoder.push(token).unwrap();
        })
    }

    fn theirs(&self, language: &Language) -> Times {
        let start = || self.matcher(language);
        Times::of(&language.tokens[..LONG], start, |matcher, token| {
            black_box(matcher.compute_mask().unwrap());
            matcher.consume_token(token).unwrap();
        })
    }

    fn rows(&self, language: &Language, table: &mut Table) {
        let mut row = |work: &str, floor, rounds: &[(Times, Times)], measure: fn(&Times) -> f64| {
            let seconds: Vec<(f64, f64)> =
                rounds.iter().map(|(ours, theirs)| (measure(ours), measure(theirs))).collect();
            table.print(&format!("{} masks, {work}", language.name), "llguidance", floor, &seconds);
        };
        let rounds = |budget| Vec::from_iter((0..ROUNDS).map(|_| (self.ours(language, budget), self.theirs(language))));
        let plain = rounds(None);
        row(&format!("mean of {LONG}"), Some(2.0), &plain, |times| times.mean(LONG));
        row(&format!("mean of the first {SHORT}"), Some(2.0), &plain, |times| times.mean(SHORT));
        row("99th percentile", Some(1.0), &plain, |times| times.quantile(0.99));
        row("the worst", None, &plain, |times| times.quantile(1.0));
        row("the first", Some(1.0), &plain, |times| times.steps[0]);
        row("the first, with the setup", Some(1.0), &plain, |times| times.mean(1));

        // The peer has no budget, and does as before.
        let limited = rounds(Some(2 * LONG));
        row(&format!("under a budget, mean of {LONG}"), None, &limited, |times| times.mean(LONG));
        row("under a budget, the worst", None, &limited, |times| times.quantile(1.0));
        row("under a budget, the first, with the setup", None, &limited, |times| times.mean(1));
    }
}

/// In seconds.
struct Times {
    /// From the grammar to a decoder.
    setup: f64,
    /// A mask and a push, for each token.
    steps: Vec<f64>,
}

impl Times {
    fn of<D>(tokens: &[u32], start: impl FnOnce() -> D, mut step: impl FnMut(&mut D, u32)) -> Self {
        let mut steps = Vec::with_capacity(tokens.len());
        let mut since = Instant::now();
        let mut lap = || {
            let before = std::mem::replace(&mut since, Instant::now());
            (since - before).as_secs_f64()
        };
        let mut decoder = start();
        let setup = lap();
        for &token in tokens {
            step(&mut decoder, token);
            steps.push(lap());
        }
        Self { setup, steps }
    }

    /// Of the first so many steps, with the setup.
    fn mean(&self, steps: usize) -> f64 {
        (self.setup + self.steps[..steps].iter().sum::<f64>()) / steps as f64
    }

    fn quantile(&self, share: f64) -> f64 {
        let mut sorted = self.steps.clone();
        sorted.sort_by(f64::total_cmp);
        sorted[(share * sorted.len() as f64).ceil() as usize - 1]
    }
}
