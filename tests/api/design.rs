//! The calls that programs may rely on for good. The packaging check runs this file from an outside crate.

use semigram::semiring::{Count, Inside, Viterbi};
use semigram::{Grammar, Wfsa, grammar, wfsa};

static ENGLISH: Grammar = grammar! {
    S   -> Det NP;
    NP  -> Adj N | Adj NP [0.5];
    N   -> "cyclists" [2];
    Adj -> "many" [2] | ();
    Det -> "The" [2];
};

static HEARD: Wfsa = wfsa! {
    start q0;
    q0 -> q1: "The" [2];
    q1 -> q2: () [0.3];
    q2 -> q2: "many" [0.75];
    q2 -> q3: "cyclists";
    q3 -> q3: () [3/5];
    final q3;
};

static ATIS: Grammar = grammar! { include "tests/api/atis.cfg"; };

#[test]
fn a_sentence_has_values() -> Result<(), semigram::Error> {
    let forest = ENGLISH.parse("The many cyclists")?;
    assert!((forest.value::<Inside>()?.to_f64() - 32.0).abs() < 1e-9);
    assert_eq!(forest.value::<Count>()?.to_string(), "infinite");

    let best = ENGLISH.value::<Viterbi>(&["The", "cyclists"])?;
    assert!((best.ln() - 4.0_f64.ln()).abs() < 1e-9);
    Ok(())
}

#[test]
fn an_automaton_has_a_best_tree_where_its_sum_diverges() -> Result<(), semigram::Error> {
    let forest = ENGLISH.intersect(&HEARD)?;
    assert!(forest.value::<Inside>().is_err());
    let tree = forest.best()?.expect("not empty");
    assert!((tree.ln_weight() - 3.6_f64.ln()).abs() < 1e-9);
    assert_eq!(tree.to_string(), "(S (Det The) (NP (Adj many) (N cyclists)))");
    Ok(())
}

#[test]
fn an_included_grammar_is_the_loaded_one() -> Result<(), semigram::Error> {
    let loaded = Grammar::load("tests/api/atis.cfg")?;
    assert_eq!(loaded.to_string(), ATIS.to_string());
    assert_eq!(ATIS.value::<Count>(&String::from("show flights to saint louis"))?.to_string(), "1");
    Ok(())
}

#[test]
fn everything_crosses_threads() {
    fn assert_shared<T: Send + Sync + 'static>() {}
    assert_shared::<(semigram::Error, Grammar, Wfsa, semigram::Forest, semigram::Tree, semigram::Trees)>();
}
