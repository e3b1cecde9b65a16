//! What it costs to look at the clock and at a cancellation, in each engine.
//!
//! One per cent is far below the noise of one round. So the work is short, the rounds are many, and each side goes
//! first in half of them.

use std::time::{Duration, Instant};

use semigram::semiring::{Inside, Viterbi};
use semigram::{Cancellation, Grammar, Graph, Limits, Query, Wfsa};

use crate::data::Data;
use crate::measure::{Table, once};

const TIME_FOR_A_ROW: Duration = Duration::from_secs(5);
const LEAST_ROUNDS: usize = 200;

pub fn all(data: &Data, table: &mut Table) {
    let sentences = data.counted_sentences("strings/atis_sentences.txt");
    compare(table, "Earley, ATIS", &data.grammar("strings/atis.cfg"), |grammar| {
        sentences.iter().filter(|words| grammar.parse(*words).is_ok()).count()
    });

    let wsj = data.grammar("strings/wsj.pcfg");
    let sentences = data.column("strings/wsj_sentences.tsv", "sentence");
    compare(table, "CKY, 10 WSJ sentences", &wsj, |grammar| {
        sentences[..10].iter().map(|words| grammar.value::<Inside>(words).unwrap().ln()).sum::<f64>()
    });

    let bigrams = Wfsa::load(data.path("cyclic/wsj_bigram.att")).unwrap();
    compare(table, "search, WSJ on a bigram model", &wsj, |grammar| grammar.value::<Viterbi>(&bigrams).unwrap());
    let keywords = Wfsa::load(data.path("cyclic/wsj_keywords.att")).unwrap();
    compare(table, "matrix equations, WSJ on keywords", &wsj, |grammar| grammar.value::<Inside>(&keywords).unwrap());

    let graph = Graph::load(data.path("graphs/spec_aa/xz.csv")).unwrap().with_reversed_edges();
    compare(table, "path query, spec_aa/xz", &data.grammar("graphs/queries/aa_simple.txt"), |grammar| {
        Query::indexed(grammar, &graph, "i").unwrap().threads(1).pairs().unwrap().try_count().unwrap()
    });
}

fn compare<T: PartialEq>(table: &mut Table, title: &str, plain: &Grammar, work: impl Fn(&Grammar) -> T) {
    let cancellation = Cancellation::new();
    let watched = plain.with(Limits::DEFAULT.timeout(Duration::from_secs(3600)).cancelled_by(&cancellation));
    assert!(work(&watched) == work(plain));
    let time = |grammar| once(|| work(grammar));
    let start = Instant::now();
    let mut rounds = Vec::new();
    while start.elapsed() < TIME_FOR_A_ROW || rounds.len() < LEAST_ROUNDS {
        rounds.push((time(&watched), time(plain)));
        let without = time(plain);
        rounds.push((time(&watched), without));
    }
    table.print(&format!("Under a deadline: {title}"), "without one", Some(0.99), &rounds);
}
