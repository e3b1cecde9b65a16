//! The files in `released/` were written by version 0.1.0, and must keep the weights that it meant.

use semigram::semiring::Inside;
use semigram::{Grammar, Wfsa};

use crate::assert_close;

fn path(name: &str) -> String {
    format!("{}/tests/api/formats/released/{name}", env!("CARGO_MANIFEST_DIR"))
}

#[test]
fn its_grammars_keep_their_repeated_rules_and_their_weights_of_1() {
    let repeated = [("a x", 4.0), ("x", 2.0), ("it's", 1.0)];
    let mixed = [("a x", 0.25 + 0.75 * 0.75 * 0.25), ("x", 0.25 + 0.75 * 0.25), ("b x", 0.25)];
    for (name, weights) in
        [("repeated.cfg", repeated), ("repeated.gram", repeated), ("mixed.pcfg", mixed), ("mixed.gram", mixed)]
    {
        let grammar = Grammar::load(path(name)).unwrap();
        for (sentence, weight) in weights {
            assert_close(grammar.value::<Inside>(sentence).unwrap().to_f64(), weight);
        }
    }
}

#[test]
fn its_automata_keep_their_parallel_arcs_their_loops_and_their_words() {
    let weight = |cost: f64| (-cost).exp();
    let first_word = (weight(1.0) + weight(2.0)) / (1.0 - weight(1.0));
    for (name, sentence, wanted) in [
        ("parallel.att", "a x", first_word),
        ("parallel.fsg", "a x", first_word),
        ("parallel.att", "a", first_word * weight(0.5)),
        ("parallel.fsg", "a", first_word * weight(0.5)),
        ("transducer.att", "a nan", weight(1.0)),
        ("numbers.att", "5 -1", 1.0),
    ] {
        assert_close(Wfsa::load(path(name)).unwrap().value::<Inside>(sentence).unwrap().to_f64(), wanted);
    }
}
