//! Deadlines and cancelling. No test reads a clock: the work is far too long to end by itself, or is stopped beforehand.

use std::time::Duration;

use semigram::semiring::{Boolean, Count, Inside, Viterbi};
use semigram::{Cancellation, Document, Error, ErrorKind, Grammar, Limits, Query, Reader, Wfsa};

type Call = fn(&Grammar) -> Result<(), Error>;

fn ring(states: usize) -> Wfsa {
    let arcs: String =
        (0..states).map(|at| format!("{at} {} a 0.5\n{at} {} a 2.5\n", (at + 1) % states, at * 7 % states)).collect();
    format!("{arcs}0").parse().unwrap()
}

fn pairs() -> Grammar {
    "S -> S S [0.4] | 'a' [0.6]".parse().unwrap()
}

#[test]
fn a_deadline_ends_long_work_in_every_engine() {
    let calls: [Call; 9] = [
        |grammar| grammar.parse(["a"; 6000]).map(drop),
        |grammar| grammar.value::<Inside>(["a"; 2000]).map(drop),
        |grammar| grammar.value::<Count>(["a"; 2000]).map(drop),
        |grammar| grammar.parse(["a"; 60])?.k_best(1_000_000).map(drop),
        |grammar| grammar.value::<Inside>(&ring(1000)).map(drop),
        |grammar| grammar.prefix(["a"; 6000]).map(drop),
        |grammar| grammar.repair(["a", "b"].repeat(1000)).map(drop),
        |grammar| grammar.train([["a"; 2000]]).map(drop),
        |grammar| grammar.samples(40, 0).try_for_each(|tree| tree.map(drop)),
    ];
    for (number, call) in calls.into_iter().enumerate() {
        let error = call(&pairs().with(Limits::DEFAULT.timeout(Duration::from_millis(30)))).unwrap_err();
        assert!(matches!(error.kind(), ErrorKind::Timeout { .. }), "{number}: {error}");
    }
}

#[test]
fn cancelled_work_gives_no_coarser_answer_and_spoils_no_later_one() {
    // Its cycles of ε-rules and of unit rules are solved once, and kept with the grammar.
    let text = "S -> S E [0.2] | 'a' S 'b' [0.3] | E [0.5]\nE -> E E [0.25] | [0.75]";
    type Answer = fn(&Grammar) -> Result<String, Error>;
    let answers: [Answer; 6] = [
        |grammar| Ok(grammar.value::<Inside>("a b")?.to_string()),
        |grammar| Ok(grammar.value::<Viterbi>(&"0 0 a\n0 0 b\n0".parse::<Wfsa>()?)?.to_string()),
        |grammar| Ok(grammar.value::<Boolean>("a a b")?.0.to_string()),
        |grammar| Ok(format!("{:?}", grammar.prefix("a")?.next_words())),
        |grammar| Ok(grammar.approximate()?.automaton().to_string()),
        |grammar| {
            let graph = Reader::new().graph(&Document::new("0 1 a\n1 2 b"))?;
            Ok(Query::new(grammar, &graph).pairs()?.try_count()?.to_string())
        },
    ];
    let cancellation = Cancellation::new();
    cancellation.cancel();
    let cancelled = Limits::DEFAULT.cancelled_by(&cancellation);
    for (number, answer) in answers.into_iter().enumerate() {
        let grammar: Grammar = text.parse().unwrap();
        let error = answer(&grammar.with(cancelled)).expect_err(&number.to_string());
        assert!(matches!(error.kind(), ErrorKind::Cancelled), "{number}: {error}");
        assert_eq!(answer(&grammar).unwrap(), answer(&text.parse().unwrap()).unwrap());
    }

    let builder = Reader::new().limits(cancelled).grammar(&Document::new("S -> S S | 'a'")).unwrap();
    assert!(matches!(builder.prove_unambiguous().unwrap_err().kind(), ErrorKind::Cancelled));
}

#[test]
fn a_prefix_takes_a_new_deadline_and_a_far_one_never_comes() {
    let mut late = pairs().prefix("a").unwrap().with(Limits::DEFAULT.timeout(Duration::ZERO));
    assert!(matches!(late.push("a").unwrap_err().kind(), ErrorKind::Timeout { .. }));
    let mut patient = late.with(Limits::DEFAULT.timeout(Duration::MAX));
    patient.push("a").unwrap();
    assert_eq!(patient.len(), 2);
}
