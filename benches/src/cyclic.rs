//! N-gram models and other cyclic automata, beside the textbook methods.
//!
//! The peers come with the data, in the folder `baselines` beside it. Its script `compare` checks their
//! answers, and times them and our command on each automaton in turn.

use crate::data::Data;
use crate::measure::Table;
use crate::tools;

const ROUNDS: usize = 3;

pub fn all(data: &Data, table: &mut Table) {
    let mut compare = tools::python_with("numpy");
    compare.arg(data.path("../baselines/compare")).arg(tools::semigram());
    // The script fails where a floor is missed, which the table says as well.
    let mut run = || String::from_utf8(compare.output().expect("Python runs").stdout).unwrap();
    let printed = [(); ROUNDS].map(|()| run());
    for (question, work, peer) in [
        ("best", "9 cyclic automata, the best tree", "a textbook A* in C++"),
        ("inside", "4 cyclic automata, the total weight", "matrix iteration, in Python with NumPy"),
    ] {
        table.print(work, peer, Some(5.0), &printed.each_ref().map(|printed| seconds_in_all(printed, question)));
    }
}

/// Our seconds and the peer's, from lines such as `wsj_bigram.att best ours 0.004 s, baseline 0.031 s`.
fn seconds_in_all(printed: &str, question: &str) -> (f64, f64) {
    assert!(printed.contains("in all"), "the comparison did not end: {printed}");
    let mut all_ours = 0.0;
    let mut all_theirs = 0.0;
    for line in printed.lines() {
        if let [_, asked, "ours", ours, _, "baseline", theirs, _] = line.split_whitespace().collect::<Vec<_>>()[..]
            && asked == question
        {
            all_ours += ours.parse::<f64>().unwrap();
            all_theirs += theirs.parse::<f64>().unwrap();
        }
    }
    (all_ours, all_theirs)
}
