//! What it costs to look at the clock and at a cancellation, in each engine.

use std::time::Duration;

use semigram::semiring::{Inside, Viterbi};
use semigram::{Cancellation, Grammar, Graph, Limits, Query, Wfsa};

use crate::data::Data;
use crate::measure::{Table, once};

/// One per cent is far below the noise of one round.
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
    let title = format!("Under a deadline: {title}");
    table.close_row(&title, "without one", 0.99, LEAST_ROUNDS, [&|| once(|| work(&watched)), &|| once(|| work(plain))]);
}
