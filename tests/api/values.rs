//! Values at the edges of their ranges, cycles, run-time weights and limits.

use semigram::semiring::{Count, Inside, One, Semiring, Viterbi, Weight, Zero};
use semigram::{Grammar, Limit, Limits, Part, Wfsa, grammar, wfsa};

use crate::{assert_close, message};

static PAIRS: Grammar = grammar! { S -> S S | "a"; };
static ANY_LENGTH: Wfsa = wfsa! { start q; q -> q: "a"; final q; };

#[test]
fn a_count_is_exact_at_any_size() {
    // The Catalan number C(99).
    let wanted = "227508830794229349661819540395688853956041682601541047340";
    assert_eq!(PAIRS.value::<Count>(["a"; 100]).unwrap().to_string(), wanted);
}

#[test]
fn weights_neither_underflow_nor_overflow() {
    let grammar = grammar! { S -> S "tiny" [1e-300] | S "huge" [1e300] | (); };
    for (word, sign) in [("tiny", -1.0), ("huge", 1.0)] {
        assert_close(grammar.value::<Inside>([word; 50]).unwrap().ln(), sign * 15_000.0 * 10_f64.ln());
        assert_close(grammar.value::<Viterbi>([word; 50]).unwrap().ln(), sign * 15_000.0 * 10_f64.ln());
    }
}

#[test]
fn a_branching_cycle_is_solved_or_named() {
    let subcritical = grammar! { S -> S S [0.6] | "a" [0.4]; };
    assert_close(subcritical.value::<Inside>(&ANY_LENGTH).unwrap().to_f64(), 2.0 / 3.0);
    let critical = grammar! { S -> S S [0.5] | "a" [0.5]; };
    assert!((critical.value::<Inside>(&ANY_LENGTH).unwrap().to_f64() - 1.0).abs() < 1e-6);
    assert_eq!(message(PAIRS.value::<Inside>(&ANY_LENGTH)), "the value diverges on the cycle S(q, q) -> S(q, q)");
}

#[test]
fn critical_cycles_can_be_nested() {
    for (part, whole) in (1..=50).flat_map(|part| [(part, 100), (part, 70_000)]) {
        let (branch, stay) = (format!("[{part}/{whole}]"), format!("[{}/{whole}]", whole - 2 * part));
        let level = |at: usize| format!("A{at} -> A{at} A{at} {branch} | A{at} {stay} | A{} {branch}\n", at + 1);
        let levels: String = (0..6).map(level).collect();
        let proper: Grammar = format!("{levels}A6 -> 'a'").parse().unwrap();
        let total = proper.value::<Inside>(&ANY_LENGTH).unwrap().to_f64();
        assert!((total - 1.0).abs() < 1e-11, "{total} for {branch}");
        let looped: Grammar = format!("S -> S A0 | 'a'\n{}A1 ->", level(0)).parse().unwrap();
        assert!(message(looped.value::<Inside>("a")).contains("diverges"), "{branch}");
    }
    let doubled = grammar! { S -> S S [0.25] | A [0.5]; A -> A A [0.05] | A [0.8] | "a" [0.2]; };
    assert!((doubled.value::<Inside>(&ANY_LENGTH).unwrap().to_f64() - 2.0).abs() < 1e-11);
    let mutual = grammar! {
        S -> S S [0.5] | A [0.5];
        A -> A B A [1/3] | "a" [2/3];
        B -> "a" C;
        C -> D D [0.3] | D [0.4] | "a" [0.3];
        D -> C C C [0.1] | C [0.7] | "a" [0.2];
    };
    assert!((mutual.value::<Inside>(&ANY_LENGTH).unwrap().to_f64() - 1.0).abs() < 1e-11);
}

#[test]
fn a_cycle_that_is_nearly_critical_is_not_taken_for_it() {
    let below = grammar! { S -> S S [0.500001] | "a" [0.499999]; };
    assert!((below.value::<Inside>(&ANY_LENGTH).unwrap().to_f64() - 0.499_999 / 0.500_001).abs() < 1e-9);
    let above = grammar! { S -> S S [0.5] | "a" [0.50000000001]; };
    assert!(message(above.value::<Inside>(&ANY_LENGTH)).contains("diverges"));
}

#[test]
fn large_costs_that_cancel_leave_a_cycle_of_weight_one() {
    for step in 1..200 {
        let costs = [26_125 + step * 37, -11_671 - step * 911, 9_702 + step];
        let costs = costs.into_iter().chain([-costs.iter().sum::<i32>()]).enumerate();
        let ring: String = costs.map(|(at, tenths)| format!("{at} {} a {tenths}e-1\n", (at + 1) % 4)).collect();
        let ring: Wfsa = (ring + "0").parse().unwrap();
        assert!(message(grammar! { S -> "a"*; }.value::<Inside>(&ring)).contains("diverges"), "{ring}");
    }
}

#[test]
fn an_overflow_on_the_vector_path_is_noticed() {
    let grammar = grammar! {
        S -> A B [8e15];
        A -> B A [1e26] | A B [8e-28] | A A [8e19] | "c" [9e29];
        B -> "a" [7e-27] | "b" [3e21];
    };
    let forest = grammar.parse("c c c b b c b a").unwrap();
    let sum: f64 = forest.trees().map(|tree| tree.unwrap().ln_weight().exp()).sum();
    assert_close(forest.value::<Inside>().unwrap().ln(), sum.ln());
}

#[test]
fn many_next_words_are_filtered_together() {
    let rules: String = (0..1500).map(|at| format!("A{at} -> A{} | 'w{at}' 'end'\n", at + 1)).collect();
    let arcs: String = (0..1500).step_by(5).flat_map(|at| at..at + 4).map(|at| format!("0 1 w{at}\n")).collect();
    let automaton: Wfsa = format!("{arcs}1 2 end\n2").parse().unwrap();
    assert_eq!(rules.parse::<Grammar>().unwrap().value::<Count>(&automaton).unwrap(), Count::from(1200_u64));
}

#[test]
fn only_a_cycle_that_a_whole_derivation_uses_can_diverge() {
    let grammar = grammar! { S -> Loop "b" "c" | "a" "b" "d" [0.5]; Loop -> Back [2] | "a"; Back -> Loop; };
    assert_close(grammar.value::<Inside>("a b d").unwrap().to_f64(), 0.5);
    assert!(message(grammar.value::<Inside>("a b c")).contains("Loop -> Back"));
    assert!(message(grammar.parse("a b c").unwrap().best()).contains("diverges"));

    let automaton = wfsa! { start p; p -> end: "a"; p -> q: "a"; q -> q: () [2]; q -> end: "a"; final end; };
    assert_close(grammar! { S -> "a" | "a" "a" "a"; }.value::<Inside>(&automaton).unwrap().to_f64(), 1.0);
    assert_eq!(message(PAIRS.value::<Inside>(&automaton)), "the value diverges on the cycle q -> q");
}

#[test]
fn a_closure_weighs_without_touching_the_tables() {
    let forest = grammar! { S -> A | B [0.5]; A -> "x"; B -> "x"; }.parse("x").unwrap();
    let without_a = |part: Part<'_>| match part {
        Part::Rule(rule) if rule.head() == "A" => Viterbi::zero(),
        other => Viterbi::from_ln(other.weight().ln()),
    };
    assert_close(forest.value_with(without_a).unwrap().to_f64(), 0.5);
    assert_eq!(forest.trees_with(without_a).map(|tree| tree.unwrap().to_string()).collect::<Vec<_>>(), ["(S (B x))"]);
    assert_close(forest.value::<Viterbi>().unwrap().to_f64(), 1.0);
}

#[test]
fn each_limit_is_named_when_it_is_passed() {
    let under = |limit| PAIRS.with(Limits::DEFAULT.set(limit, 2));
    assert_eq!(message(under(Limit::ChartItems).parse("a a")), "the work exceeds the limit `chart-items`, which is 2");
    assert!(message(under(Limit::ChartSteps).parse("a a a a")).contains("`chart-steps`"));
    assert!(message(under(Limit::ForestEdges).value::<Count>(&ANY_LENGTH)).contains("`forest-edges`"));
    assert!(message(under(Limit::SolverSteps).value::<Inside>(&ANY_LENGTH)).contains("`solver-steps`"));
    assert!(message(under(Limit::TreeSize).parse("a a").unwrap().best()).contains("`tree-size`"));
}

#[test]
fn nested_empty_rules_cannot_hang_a_count_or_a_tree() {
    let rules: String = (0..40).map(|at| format!("N{at} -> N{0} N{0}\n", at + 1)).collect();
    let grammar: Grammar = format!("{rules}N40 -> | E\nE ->").parse().unwrap();
    assert!(message(grammar.value::<Count>("")).contains("a million digits"));
    let small = grammar.with(Limits::DEFAULT.set(Limit::TreeSize, 10_000));
    assert!(message(small.parse("").unwrap().best()).contains("`tree-size`"));
}

#[cfg(feature = "parallel")]
#[test]
fn a_batch_gives_the_same_answers_on_any_number_of_threads() {
    let sentences: Vec<String> = (0..60).map(|line| "a ".repeat(line * 7 % 40)).collect();
    let one_by_one: Vec<Inside> = sentences.iter().map(|text| PAIRS.value(text).unwrap()).collect();
    for threads in [1, 2, 7] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let (values, forests) = pool.install(|| (PAIRS.par_value::<Inside>(&sentences), PAIRS.par_parse(&sentences)));
        assert_eq!(values.into_iter().map(Result::unwrap).collect::<Vec<_>>(), one_by_one);
        assert!(forests.iter().zip(&sentences).all(|(forest, text)| forest.is_ok() != text.is_empty()));
    }
}

#[test]
fn a_prefix_adds_no_weight_of_its_own() {
    /// The fewest parts that a derivation has.
    #[derive(Clone, Debug, PartialEq)]
    struct Parts(u32);
    impl std::ops::Add for Parts {
        type Output = Self;
        fn add(self, other: Self) -> Self {
            Self(self.0.min(other.0))
        }
    }
    impl std::ops::Mul for Parts {
        type Output = Self;
        fn mul(self, other: Self) -> Self {
            Self(self.0.saturating_add(other.0))
        }
    }
    impl Zero for Parts {
        fn zero() -> Self {
            Self(u32::MAX)
        }
        fn is_zero(&self) -> bool {
            self.0 == u32::MAX
        }
    }
    impl One for Parts {
        fn one() -> Self {
            Self(0)
        }
    }
    impl Semiring for Parts {
        fn from_weight(_: Weight) -> Self {
            Self(1)
        }
    }
    let grammar = grammar! { S -> "a" B; B -> "b"; };
    assert_eq!([grammar.prefix_value("a"), grammar.infix_value("b")].map(Result::ok), [Some(Parts(2)), Some(Parts(2))]);
}
