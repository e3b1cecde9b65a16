//! Times one pass over the sentences of a file. The benchmark builds this against the released commit.
//!
//! Usage: timer GRAMMAR SENTENCES viterbi|inside

use std::time::Instant;

use semigram::Grammar;
use semigram::semiring::{Inside, Viterbi};

fn main() {
    let [_, grammar, sentences, semiring] = &std::env::args().collect::<Vec<_>>()[..] else { panic!("three arguments") };
    let grammar = Grammar::load(grammar).unwrap();
    let text = std::fs::read_to_string(sentences).unwrap();
    let sentences: Vec<Vec<&str>> = text.lines().map(|line| line.split_whitespace().collect()).collect();
    let ln = |words: &Vec<&str>| match semiring.as_str() {
        "viterbi" => grammar.value::<Viterbi>(words).unwrap().ln(),
        _ => grammar.value::<Inside>(words).unwrap().ln(),
    };
    // The first pass makes the tables.
    let sum: f64 = sentences.iter().map(ln).sum();
    let start = Instant::now();
    assert_eq!(sentences.iter().map(ln).sum::<f64>(), sum);
    println!("{} {sum}", start.elapsed().as_secs_f64());
}
