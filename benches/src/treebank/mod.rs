//! A dense grammar: the one read off the WSJ treebank.

use std::path::PathBuf;
use std::process::Command;

use semigram::semiring::{Count, Inside, Semiring, Viterbi};
use semigram::{Grammar, Symbol};

use crate::data::Data;
use crate::measure::{Table, once, seconds};
use crate::tools;

const RELEASED: &str = "8e39f788228723d90538f7e1aba7953448b22584";

struct Wsj {
    grammar: Grammar,
    sentences: Vec<Vec<String>>,
}

impl Wsj {
    fn new(data: &Data) -> Self {
        let words = |sentence: String| sentence.split_whitespace().map(str::to_owned).collect();
        let sentences = data.column("strings/wsj_sentences.tsv", "sentence").into_iter().map(words).collect();
        Self { grammar: data.grammar("strings/wsj.pcfg"), sentences }
    }

    fn values<S: Semiring>(&self) -> Vec<S> {
        self.sentences.iter().map(|words| self.grammar.value(words).unwrap()).collect()
    }

    /// The logarithm of each sentence's probability, as the product of its words' shares.
    fn word_by_word(&self) -> Vec<f64> {
        let walk = |words: &Vec<String>| {
            let (mut prefix, mut ln) = (self.grammar.prefix("").unwrap(), 0.0);
            for word in words {
                ln += prefix
                    .next_words()
                    .words
                    .iter()
                    .find(|next| next.0 == Symbol::Terminal(word))
                    .unwrap()
                    .1
                    .unwrap()
                    .ln();
                prefix.push(word).unwrap();
            }
            ln + prefix.next_words().end.unwrap().ln()
        };
        self.sentences.iter().map(walk).collect()
    }
}

fn assert_known(data: &Data, column: &str, found: impl IntoIterator<Item = f64>) {
    for (found, wanted) in found.into_iter().zip(data.column("strings/wsj_sentences.tsv", column)) {
        assert!((found - wanted.parse::<f64>().unwrap()).abs() < 1e-7, "{found} is not {wanted}");
    }
}

pub fn values(data: &Data, table: &mut Table) {
    let wsj = Wsj::new(data);
    assert_known(data, "ln_best", wsj.values().into_iter().map(Viterbi::ln));
    assert_known(data, "ln_inside", wsj.values().into_iter().map(Inside::ln));
    let timer = released_timer();
    let file = tools::scratch("released").join("sentences.txt");
    std::fs::write(&file, data.column("strings/wsj_sentences.tsv", "sentence").join("\n")).unwrap();
    let released = |semiring: &str, ours: f64| {
        let said = tools::output(Command::new(&timer).arg(data.path("strings/wsj.pcfg")).arg(&file).arg(semiring));
        let [time, sum] = said.split_whitespace().map(|it| it.parse::<f64>().unwrap()).collect::<Vec<_>>()[..] else {
            panic!("the timer says {said}")
        };
        assert!((sum - ours).abs() < 1e-6);
        time
    };
    let best: f64 = wsj.values().into_iter().map(Viterbi::ln).sum();
    let total: f64 = wsj.values().into_iter().map(Inside::ln).sum();
    let name = "the released commit";
    let viterbi: [&dyn Fn() -> f64; 2] = [&|| second_pass(|| wsj.values::<Viterbi>()), &|| released("viterbi", best)];
    table.close_row("WSJ, `Viterbi`", name, 1.5, 50, viterbi);
    let inside: [&dyn Fn() -> f64; 2] = [&|| second_pass(|| wsj.values::<Inside>()), &|| released("inside", total)];
    table.close_row("WSJ, `Inside`", name, 1.5, 50, inside);

    let longest = data.column("strings/wsj_long.tsv", "sentence").into_iter().max_by_key(String::len).unwrap();
    let title = format!("WSJ, `Count` of {} tags", longest.split_whitespace().count());
    table.row(&title, "our `Inside`", Some(0.05), || {
        (
            seconds(|| wsj.grammar.value::<Count>(&longest).unwrap()),
            seconds(|| wsj.grammar.value::<Inside>(&longest).unwrap()),
        )
    });
}

/// The seconds of a pass that follows another, which is what `timer.rs` gives.
fn second_pass<T>(pass: impl Fn() -> T) -> f64 {
    pass();
    once(pass)
}

/// Builds `timer.rs` against the released commit, which git must have.
fn released_timer() -> PathBuf {
    let folder = tools::scratch("released");
    if !folder.join("semigram").exists() {
        let archive = folder.join("semigram.tar");
        let mut git = Command::new("git");
        tools::output(
            git.current_dir(tools::root()).args(["archive", "--prefix=semigram/", RELEASED, "-o"]).arg(&archive),
        );
        tools::output(Command::new("tar").current_dir(&folder).arg("-xf").arg(&archive));
        let manifest = "[package]\nname = \"timer\"\nedition = \"2024\"\n[[bin]]\nname = \"timer\"\npath = \"timer.rs\"\n\
                        [workspace]\nexclude = [\"semigram\"]\n\
                        [dependencies]\nsemigram = { path = \"semigram\", default-features = false }";
        std::fs::write(folder.join("Cargo.toml"), manifest).unwrap();
    }
    std::fs::write(folder.join("timer.rs"), include_str!("timer.rs")).unwrap();
    tools::output(tools::cargo(&folder).args(["build", "--release"]));
    folder.join("target/release/timer")
}

pub fn learning(data: &Data, table: &mut Table) {
    let wsj = Wsj::new(data);
    let (mut grammar, mut likelihood) = (wsj.grammar.clone(), f64::NEG_INFINITY);
    for _ in 0..5 {
        let trained = grammar.train(&wsj.sentences).unwrap();
        assert!(trained.ln_likelihood >= likelihood && trained.refused == 0, "a round lowered the likelihood");
        (grammar, likelihood) = (trained.grammar, trained.ln_likelihood);
    }
    assert_known(data, "ln_inside", wsj.word_by_word());

    let inside = || seconds(|| wsj.values::<Inside>());
    let forests: Vec<_> = wsj.sentences.iter().map(|words| wsj.grammar.parse(words).unwrap()).collect();
    let counts = || forests.iter().map(|forest| forest.expectation().unwrap().rule_counts()[0]).sum::<f64>();
    table.row("WSJ, expected counts", "our inside pass", Some(0.2), || (seconds(counts), inside()));
    table.row("WSJ, next words at every position", "our inside pass", Some(0.2), || {
        (seconds(|| wsj.word_by_word()), inside())
    });
}

pub fn threads(data: &Data, table: &mut Table) {
    let (command, file) = (tools::semigram(), tools::scratch("threads").join("sentences.txt"));
    // Five times over, so that reading the grammar, which has one thread, is a small part.
    let sentences = data.column("strings/wsj_sentences.tsv", "sentence").join("\n") + "\n";
    std::fs::write(&file, sentences.repeat(5)).unwrap();
    let run = |threads: &str| {
        let mut parse = Command::new(&command);
        parse.arg("parse").arg(data.path("strings/wsj.pcfg")).arg(&file);
        tools::output(parse.args(["--inside", "--best", "1", "--json", "--threads", threads]))
    };
    assert_eq!(run("1"), run("2"));
    table.row("WSJ on the command line, two threads", "one thread", Some(1.7), || {
        (seconds(|| run("2")), seconds(|| run("1")))
    });
}
