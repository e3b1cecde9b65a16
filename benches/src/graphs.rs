//! Path queries, beside ascent. It is slow, so `GRAPH=leela` picks the rows whose titles have that text.

mod datalog;

use std::cell::OnceCell;

use semigram::{Graph, Query};

use self::datalog::Program;
use crate::data::Data;
use crate::measure::{Table, once, seconds};

const BESIDE_ASCENT: [(&str, &str, Program); 4] = [
    ("rdf/enzyme", "geo", datalog::geo),
    ("spec_aa/leela", "aa_simple", datalog::aa_simple),
    ("spec_aa/x264", "aa_simple", datalog::aa_simple),
    ("spec_vf/x264", "vf_linear", datalog::vf_linear),
];

/// A doubly recursive query, and its linear form.
const BESIDE_LINEAR: [(&str, &str, &str); 2] = [("spec_vf/xz", "vf", "vf_linear"), ("spec_aa/xz", "aa", "aa_simple")];

pub fn all(data: &Data, table: &mut Table) {
    let is_chosen = |title: &str| std::env::var("GRAPH").ok().is_none_or(|text| title.contains(&text));
    for (graph, query, program) in BESIDE_ASCENT.into_iter().filter(|row| is_chosen(row.0)) {
        let (work, title) = (Work { data, graph, query }, format!("{graph} `{query}`"));
        let (edges, ours) = (work.graph(), work.checksum());
        let mut peer_times = Vec::new();
        table.row(&format!("{title}, read and every pair listed"), "ascent", Some(5.0), || {
            let (time, pairs) = program(&edges);
            assert_eq!(checksum(pairs.into_iter()), ours, "{title}");
            peer_times.push(time);
            (seconds(|| work.list(1)), time)
        });
        let mut peer_times = peer_times.into_iter().cycle();
        table.row(&format!("{title}, read and counted"), "ascent", Some(5.0), || {
            (seconds(|| work.count(1)), peer_times.next().expect("ascent has run"))
        });
        let title = format!("{title}, read and counted on two threads");
        table.close_row(&title, "one thread", 0.97, 40, [&|| once(|| work.count(2)), &|| once(|| work.count(1))]);
    }
    for (graph, double, linear) in BESIDE_LINEAR.into_iter().filter(|row| is_chosen(row.0)) {
        let [double, linear] = [double, linear].map(|query| Work { data, graph, query });
        assert_eq!(double.checksum(), linear.checksum());
        table.row(&format!("{graph} `{}`, read and counted", double.query), linear.query, Some(0.334), || {
            (seconds(|| double.count(1)), seconds(|| linear.count(1)))
        });
    }
}

pub fn huge(data: &Data, table: &mut Table) {
    for (graph, rounds) in [("spec_aa/imagick", 16), ("spec_aa/perlbench", 4)] {
        let work = Work { data, graph, query: "aa_simple" };
        let first_count = OnceCell::new();
        let time = |threads| {
            once(|| {
                let count = work.count(threads);
                assert_eq!(count, *first_count.get_or_init(|| count));
            })
        };
        let title = format!("{graph} `aa_simple`, read and counted on two threads");
        table.close_row(&title, "one thread", 1.5, rounds, [&|| time(2), &|| time(1)]);
    }
}

/// Each of its methods begins by reading both files.
struct Work<'a> {
    data: &'a Data,
    graph: &'a str,
    query: &'a str,
}

impl Work<'_> {
    fn graph(&self) -> Graph {
        Graph::load(self.data.path(&format!("graphs/{}.csv", self.graph))).unwrap()
    }

    fn ask<T>(&self, threads: usize, ask: impl FnOnce(semigram::Pairs<'_>) -> T) -> T {
        let grammar = self.data.grammar(&format!("graphs/queries/{}.txt", self.query));
        let graph = self.graph().with_reversed_edges();
        ask(Query::indexed(&grammar, &graph, "i").unwrap().threads(threads).pairs().unwrap())
    }

    fn count(&self, threads: usize) -> u64 {
        self.ask(threads, |pairs| pairs.count_u64())
    }

    fn list(&self, threads: usize) -> usize {
        self.ask(threads, |pairs| pairs.map(|(from, to)| from.len() + to.len()).sum())
    }

    fn checksum(&self) -> (usize, u64) {
        self.ask(1, |pairs| checksum(pairs.map(|(from, to)| (from.parse().unwrap(), to.parse().unwrap()))))
    }
}

/// The number of pairs, and a hash of them that does not depend on their order.
fn checksum(pairs: impl Iterator<Item = (u32, u32)>) -> (usize, u64) {
    pairs.fold((0, 0), |(count, sum), (from, to)| {
        let mixed = (u64::from(from) << 32 | u64::from(to)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (count + 1, sum.wrapping_add(mixed ^ mixed >> 29))
    })
}
