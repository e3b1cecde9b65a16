//! Automata whose words lie on a cycle: which method answers, and the cases at the edges of each.

use semigram::semiring::{Count, Inside, Pair, Viterbi};
use semigram::{Forest, Grammar, Limit, Limits, Method, Question, Wfsa, grammar, wfsa};

use crate::{assert_close, message};

fn method(forest: &Forest, question: Question) -> Method {
    forest.strategies().into_iter().find(|it| it.question() == question).expect("it was asked").method()
}

/// Reads `a`s at a cost each, counts them modulo `states`, and accepts where `is_final` says.
fn counter(states: usize, cost: f64, is_final: impl Fn(usize) -> bool) -> Wfsa {
    let arcs = (0..states).map(|at| format!("{at} {} a {cost}\n", (at + 1) % states));
    let finals = (0..states).filter(|&at| is_final(at)).map(|at| format!("{at}\n"));
    arcs.chain(finals).collect::<String>().parse().unwrap()
}

fn pairs(branch: f64, leaf: f64) -> Grammar {
    format!("S -> S S [{branch}] | 'a' [{leaf}]").parse().unwrap()
}

fn best(grammar: &Grammar, automaton: &Wfsa) -> String {
    grammar.intersect(automaton).unwrap().best().unwrap().unwrap().to_string()
}

#[test]
fn each_question_takes_its_own_method_and_none_builds_the_forest() {
    // The forest has 27,000 edges.
    let grammar = pairs(0.3, 0.7).with(Limits::DEFAULT.set(Limit::ForestEdges, 1000));
    let forest = grammar.intersect(&counter(30, 0.0, |at| at % 3 == 0)).unwrap();
    assert_close(forest.best().unwrap().unwrap().ln_weight(), (0.3_f64.powi(2) * 0.7_f64.powi(3)).ln());
    let Pair(count, Pair(total, best)) = forest.value::<Pair<Count, Pair<Inside, Viterbi>>>().unwrap();
    assert!(count.is_infinite() && best.to_f64() < total.to_f64());
    let expectation = forest.expectation().unwrap();
    assert_close(expectation.rule_counts()[0] + 1.0, expectation.arc_counts().iter().sum());
    assert_eq!(
        forest.strategies().iter().map(|it| (it.question(), it.method())).collect::<Vec<_>>(),
        [
            (Question::Acceptance, Method::BestFirstSearch),
            (Question::Count, Method::BitMatrices),
            (Question::TotalWeight, Method::MatrixEquations),
            (Question::BestWeight, Method::BestFirstSearch),
            (Question::Trees, Method::BestFirstSearch),
            (Question::Expectation, Method::MatrixEquations),
        ]
    );
    assert!(message(forest.constituents()).contains("`forest-edges`"));
}

#[test]
fn a_sentence_takes_cky_or_earley() {
    let dense = pairs(0.3, 0.7).parse("a a a").unwrap();
    dense.value::<Inside>().unwrap();
    dense.value::<Count>().unwrap();
    assert_eq!(method(&dense, Question::TotalWeight), Method::Cky);
    assert_eq!(
        dense.strategies()[1].to_string(),
        "count by Earley's algorithm, since the count is finite, so it must be added up"
    );
    let sparse = grammar! { S -> S "a" | "a"; }.parse("a a a").unwrap();
    assert_eq!(sparse.strategies()[0].to_string(), "acceptance by Earley's algorithm, since the grammar is not dense");
}

#[test]
fn an_empty_intersection_is_found_by_bits() {
    let even = grammar! { S -> S S | "a" "a"; };
    let forest = even.intersect(&counter(40, 0.0, |at| at % 2 == 1)).unwrap();
    assert!(forest.is_empty());
    assert_eq!(method(&forest, Question::Acceptance), Method::BitMatrices);
}

#[test]
fn a_counter_is_solved_below_at_and_beyond_the_critical_point() {
    let any_length = counter(16, 0.0, |_| true);
    for (branch, leaf, total, tolerance) in
        [(0.6, 0.4, 2.0 / 3.0, 1e-13), (0.500_001, 0.499_999, 0.499_999 / 0.500_001, 1e-9), (0.5, 0.5, 1.0, 1e-8)]
    {
        let forest = pairs(branch, leaf).intersect(&any_length).unwrap();
        let found = forest.value::<Inside>().unwrap().to_f64();
        assert!((found - total).abs() < tolerance, "{found} is not {total}");
        assert_eq!(method(&forest, Question::TotalWeight), Method::MatrixEquations);
    }
    for (branch, leaf) in [(0.5, 0.500_000_000_01), (0.5, 0.6), (1.0, 1.0), (1e40, 1e40)] {
        let forest = pairs(branch, leaf).intersect(&any_length).unwrap();
        assert!(message(forest.value::<Inside>()).starts_with("the value diverges on the cycle S("), "{branch} {leaf}");
        assert_eq!(method(&forest, Question::TotalWeight), Method::MatrixEquations);
    }
    assert!(
        message(pairs(0.5, 0.5).intersect(&any_length).unwrap().expectation()).contains("diverges on the cycle S(")
    );

    let nested = grammar! { S -> S S [0.5] | A [0.5]; A -> A A [0.3] | A [0.4] | "a" [0.3]; };
    assert!((nested.value::<Inside>(&any_length).unwrap().to_f64() - 1.0).abs() < 1e-6);
}

#[test]
fn a_total_does_not_underflow() {
    // Nearly all of it is in the 4,862 trees of ten words.
    let forest = pairs(0.5, 0.5).intersect(&counter(20, 900.0, |at| at == 10)).unwrap();
    assert_close(forest.value::<Inside>().unwrap().ln(), 4862_f64.ln() + 19.0 * 0.5_f64.ln() - 9000.0);
    assert_eq!(method(&forest, Question::TotalWeight), Method::MatrixEquations);
    assert_close(forest.expectation().unwrap().rule_counts()[1], 10.0);
}

#[test]
fn ties_follow_the_documented_rule() {
    let any_length = wfsa! { start q; q -> q: "a"; final q; };
    assert_eq!(best(&grammar! { S -> B | A; A -> "a"; B -> C; C -> "a"; }, &any_length), "(S (B (C a)))");
    assert_eq!(best(&grammar! { S -> S S | T | "a"; T -> S; }, &any_length), "(S a)");
    let three = counter(4, 0.0, |at| at == 3);
    let then_loop = wfsa! { start p; p -> q: "a"; q -> r: "a"; r -> s: "a"; s -> s: "a" [0.5]; final s; };
    assert_eq!(best(&grammar! { E -> E E | "a"; }, &then_loop), "(E (E (E a) (E a)) (E a))");
    assert_eq!(best(&grammar! { E -> F | G; F -> E "a" | "a"; G -> "a" E; }, &three), "(E (F (E (F (E (F a)) a)) a))");
}

#[test]
fn gains_that_the_other_side_makes_up_for_still_get_a_search() {
    let rewarding = counter(3, -1.0, |at| at == 0);
    let forest = grammar! { S -> "a" S [0.1] | "a" [0.1]; }.intersect(&rewarding).unwrap();
    assert_close(forest.best().unwrap().unwrap().ln_weight(), 3.0 + 3.0 * 0.1_f64.ln());
    assert_eq!(method(&forest, Question::Trees), Method::BestFirstSearch);
    let outweighed = grammar! { S -> "a" S [0.5] | "a"; }.intersect(&rewarding).unwrap();
    assert!(message(outweighed.best()).contains("diverges on the cycle S("));
}

#[test]
fn an_iterator_costs_what_is_taken_from_it() {
    // The chart has over 100,000 items.
    let grammar = pairs(0.3, 0.7).with(Limits::DEFAULT.set(Limit::ChartItems, 20_000));
    let forest = grammar.intersect(&counter(250, 0.1, |_| true)).unwrap();
    let lengths: Vec<usize> = forest.trees().take(9).map(|tree| tree.unwrap().words().len()).collect();
    assert_eq!(lengths, [1, 2, 3, 3, 4, 4, 4, 4, 4]);
}

#[test]
fn backing_off_copies_no_vocabulary() {
    const WORDS: usize = 600;
    let state = |word: usize| format!("0 {word} w{word} 7\n{word} 0 <eps> 1\n{word} {} w{0} 0.5\n", word % WORDS + 1);
    let model: Wfsa = ((1..=WORDS).map(state).collect::<String>() + "0").parse().unwrap();
    let lexicon: String = (1..=WORDS).map(|word| format!("W -> 'w{word}'\n")).collect();
    let grammar: Grammar = format!("S -> W W W\n{lexicon}").parse().unwrap();
    // With the back-off multiplied out, there would be 360,000 arcs.
    let tree = grammar.with(Limits::DEFAULT.set(Limit::ForestEdges, 20_000)).intersect(&model).unwrap().best();
    assert_close(tree.unwrap().unwrap().ln_weight(), -9.0);
}

#[test]
fn right_recursion_is_linear_on_a_cycle() {
    const STATES: usize = 3000;
    // A quadratic chart would have 4,500,000 items.
    let limits = Limits::DEFAULT.set(Limit::ChartItems, 3_000_000);
    let list = grammar! { L -> "a" L [0.5] | "a" [0.5]; }.with(limits);
    let forest = list.intersect(&counter(STATES, 0.0, |_| true)).unwrap();
    assert_close(forest.value::<Inside>().unwrap().to_f64(), 1.0);
    assert!(forest.value::<Count>().unwrap().is_infinite());
    assert_close(forest.expectation().unwrap().rule_counts()[0], 1.0);

    // No lookahead of one word shows where this list ends.
    let list = grammar! { S -> L "a" "a"; L -> "a" L | "a"; }.with(limits);
    let forest = list.intersect(&counter(STATES, 1.0, |at| at == 0)).unwrap();
    let tree = forest.best().unwrap().unwrap();
    assert_eq!(tree.words().len(), STATES);
    assert_eq!(tree.rules().map(|rule| rule.index()).filter(|&rule| rule == 1).count(), STATES - 3);
    assert!(forest.strategies().last().unwrap().reason().contains("right recursion"));
}
