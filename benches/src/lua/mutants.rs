//! Files with one token dropped, added or replaced, so that `luac` reports a syntax error.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use super::tokens::{self, SAMPLES};

/// For each file, so many of each of the three changes.
const ROUNDS: usize = 2;
const ATTEMPTS: usize = 50;

/// Marsaglia's xorshift, so that each run has the same files.
pub struct Random(u64);

impl Default for Random {
    fn default() -> Self {
        Self(0x9e37_79b9_7f4a_7c15)
    }
}

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 >> 16) as usize % bound
    }
}

#[derive(Clone, Copy)]
enum Change {
    Drop,
    Add,
    Replace,
}

pub fn of(texts: &[String], luac: &Path) -> Vec<String> {
    let mut random = Random::default();
    let mut mutants = Vec::new();
    for text in texts {
        let tokens = tokens::of(text).expect("the corpus is Lua");
        for change in [Change::Drop, Change::Add, Change::Replace].repeat(ROUNDS) {
            let mutant = |_| {
                let span = tokens[random.below(tokens.len())].1.clone();
                let new = SAMPLES[random.below(SAMPLES.len())];
                let (new, end) = match change {
                    Change::Drop => ("", span.end),
                    Change::Add => (new, span.start),
                    Change::Replace => (new, span.end),
                };
                format!("{} {new} {}", &text[..span.start], &text[end..])
            };
            let attempts = if tokens.is_empty() { 0 } else { ATTEMPTS };
            mutants.extend((0..attempts).map(mutant).find(|mutant| has_syntax_error(mutant, luac)));
        }
    }
    mutants
}

/// The checks that are not context-free, as of `goto` and `...`, do not count.
fn has_syntax_error(text: &str, luac: &Path) -> bool {
    let mut child = Command::new(luac).args(["-p", "-"]).stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // It stops reading at the error.
    _ = child.stdin.take().unwrap().write_all(text.as_bytes());
    let message = String::from_utf8_lossy(&child.wait_with_output().unwrap().stderr).into_owned();
    ["expected", "syntax error"].iter().any(|sign| message.contains(sign))
}
