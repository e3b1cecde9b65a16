//! How time and peak memory grow when the input is ten times as long.
//!
//! Each measurement is a process of its own, so that its peak memory is its own.

use std::process::Command;

use semigram::semiring::{Count, Inside, Pair, Viterbi};
use semigram::{Grammar, Wfsa, grammar};

use crate::data::Data;
use crate::measure::{Table, peak_kilobytes, seconds, three_digits, time};
use crate::tools;

/// The first argument of a process that measures one case.
pub const CHILD: &str = "--growth-case";

struct Case {
    name: &'static str,
    size: usize,
    /// The powers of the size that time and memory may grow with.
    powers: (i32, i32),
    /// Makes the input, and returns the work on it.
    prepare: fn(usize) -> Box<dyn Fn()>,
}

grammar! {
    #[unambiguous]
    struct Left;
    List: usize -> "x" { 1 } | n:List "x" { n + 1 };
}

grammar! {
    #[unambiguous]
    struct Right;
    List: usize -> "x" { 1 } | "x" n:List { n + 1 };
}

grammar! {
    #[unambiguous]
    struct Tailed;
    List: usize -> "x" { 1 } | "x" n:List Tail { n + 1 };
    Tail -> ();
}

fn tables(size: usize, parse: fn(&str) -> Option<usize>) -> Box<dyn Fn()> {
    let text = "x ".repeat(size);
    Box::new(move || assert_eq!(parse(&text), Some(size)))
}

fn chart(size: usize, grammar: &Grammar) -> Box<dyn Fn()> {
    let (grammar, text) = (grammar.clone(), "x ".repeat(size));
    Box::new(move || assert_eq!(grammar.parse(&text).unwrap().best().unwrap().unwrap().words().len(), size))
}

fn value<S: semigram::semiring::Semiring>(size: usize, grammar: Grammar) -> Box<dyn Fn()> {
    let text = "x ".repeat(size);
    Box::new(move || assert!(!grammar.value::<S>(&text).unwrap().is_zero()))
}

/// Counts `x`s modulo its size, and accepts every length, or only the multiples of the size.
fn counter(size: usize, accepts_all: bool) -> Wfsa {
    let arcs = (0..size).map(|at| format!("{at} {} x\n", (at + 1) % size));
    let finals = (0..if accepts_all { size } else { 1 }).map(|at| format!("{at}\n"));
    arcs.chain(finals).collect::<String>().parse().unwrap()
}

/// The total of a proper grammar.
fn total_on_counter(size: usize, grammar: Grammar) -> Box<dyn Fn()> {
    let counter = counter(size, true);
    Box::new(move || assert!(grammar.value::<Inside>(&counter).unwrap().ln().abs() < 1e-9))
}

fn best_of_length(length: usize, grammar: Grammar, automaton: Wfsa) -> Box<dyn Fn()> {
    Box::new(move || assert_eq!(grammar.intersect(&automaton).unwrap().best().unwrap().unwrap().words().len(), length))
}

/// A bigram model with a state for each word, each of which backs off.
fn best_on_back_off(size: usize) -> Box<dyn Fn()> {
    let state = |word: usize| {
        let next = word * 7 % size + 1;
        format!("0 {word} w{word} {}\n{word} 0 <eps> 1\n{word} {next} w{next} 1\n", (2.0 * word as f64).ln())
    };
    let lexicon: String = (1..=size).map(|word| format!("W{} -> 'w{word}'\n", word % 3)).collect();
    let grammar = format!("S -> W0 W1 W2 | S S\n{lexicon}").parse().unwrap();
    best_of_length(3, grammar, ((1..=size).map(state).collect::<String>() + "0").parse().unwrap())
}

fn compile(size: usize) -> Box<dyn Fn()> {
    let rule = |at: usize| format!("N{at} -> 'w{at}' N{} | N{} N{} 'x' | 'y'\n", at + 1, at / 2, at * 7 % size);
    let text: String = (0..size).map(rule).collect::<String>() + &format!("N{size} ->");
    Box::new(move || {
        let builder = semigram::Reader::new().grammar(&semigram::Document::new(&text)).unwrap();
        assert!(builder.check().is_empty() && builder.build().is_ok());
    })
}

const fn linear(name: &'static str, prepare: fn(usize) -> Box<dyn Fn()>) -> Case {
    Case { name, size: 100_000, powers: (1, 1), prepare }
}

const CASES: &[Case] = &[
    linear("left recursion, tables", |size| tables(size, |text| Left::parse(text).ok())),
    linear("right recursion, tables", |size| tables(size, |text| Right::parse(text).ok())),
    linear("through an empty tail, tables", |size| tables(size, |text| Tailed::parse(text).ok())),
    linear("left recursion, chart and tree", |size| chart(size, Left::grammar())),
    linear("right recursion, chart and tree", |size| chart(size, Right::grammar())),
    linear("through an empty tail, chart and tree", |size| chart(size, Tailed::grammar())),
    Case {
        name: "palindromes",
        size: 500,
        powers: (2, 2),
        prepare: |size| value::<Count>(size, grammar! { P -> "x" P "x" | (); }),
    },
    Case {
        name: "`S -> S S`, CKY",
        size: 150,
        powers: (3, 2),
        prepare: |size| value::<Inside>(size, grammar! { S -> S S | "x"; }),
    },
    Case {
        name: "`S -> S S`, Earley",
        size: 80,
        powers: (3, 2),
        prepare: |size| value::<Pair<Inside, Viterbi>>(size, grammar! { S -> S S | "x"; }),
    },
    Case { name: "back-off bigram model, best tree, by states", size: 2000, powers: (1, 1), prepare: best_on_back_off },
    Case {
        name: "right recursion on a counter, best tree, by states",
        size: 10_000,
        powers: (1, 1),
        prepare: |size| best_of_length(size, grammar! { L -> "x" L [0.5] | "x" [0.5]; }, counter(size, false)),
    },
    Case {
        name: "right recursion on a counter, total weight, by states",
        size: 10_000,
        powers: (1, 1),
        prepare: |size| total_on_counter(size, grammar! { L -> "x" L [0.5] | "x" [0.5]; }),
    },
    Case {
        name: "`S -> S S` on a counter, total weight, by states",
        size: 40,
        powers: (3, 2),
        prepare: |size| total_on_counter(size, grammar! { S -> S S [0.3] | "x" [0.7]; }),
    },
    Case { name: "checks and tables, by nonterminals", size: 10_000, powers: (1, 1), prepare: compile },
];

/// Prints the seconds of one case, and the kilobytes that it adds to the peak.
pub fn run_case(case: &str, size: &str) {
    let before = peak_kilobytes();
    let work = (CASES[case.parse::<usize>().unwrap()].prepare)(size.parse().unwrap());
    let least = (0..3).map(|_| seconds(&work)).fold(f64::INFINITY, f64::min);
    println!("{least} {}", peak_kilobytes() - before);
}

pub fn all(_: &Data, table: &mut Table) {
    println!(
        "\n| Work | Size | Time | At 10× | Growth | Peak memory | At 10× | Growth |\n|---|--:|--:|--:|--:|--:|--:|--:|"
    );
    for (number, case) in CASES.iter().enumerate() {
        let [small, large] = [case.size, case.size * 10].map(|size| {
            let mut child = Command::new(std::env::current_exe().unwrap());
            let printed = tools::output(child.args([CHILD, &number.to_string(), &size.to_string()]));
            let (seconds, kilobytes) = printed.trim().split_once(' ').unwrap();
            (seconds.parse::<f64>().unwrap(), kilobytes.parse::<f64>().unwrap() / 1e3)
        });
        // Caches make a larger input dearer for each item, but not by half a power of the size.
        let mut growth = |ratio: f64, power: i32| table.at_most(ratio, 10_f64.powf(f64::from(power) + 0.5));
        let (slower, larger) = (growth(large.0 / small.0, case.powers.0), growth(large.1 / small.1, case.powers.1));
        let (name, size, times) = (case.name, case.size, [small.0, large.0].map(time).join(" | "));
        let memory = [small.1, large.1].map(|megabytes| three_digits(megabytes) + " MB").join(" | ");
        println!("| {name} | {size} | {times} | {slower} | {memory} | {larger} |");
    }
}
