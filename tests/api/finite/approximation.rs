//! Pereira and Wright's examples, the fallbacks, and probabilities.

use semigram::semiring::{Boolean, Inside};
use semigram::{Approximation, CaveatKind, ErrorKind, Grammar, Limit, Limits, grammar};

use super::{doubling, read};
use crate::{assert_close, message};

const NOUN_PHRASES: &str = "NP -> Det Nom | 'pn'\nDet -> 'art' | NP 's'\nNom -> 'n' | Nom PP | 'adj' Nom\nPP -> 'p' NP";

fn accepts(approximation: &Approximation, sentence: &str) -> bool {
    approximation.automaton().with(Limits::DEFAULT).value::<Boolean>(sentence).unwrap().0
}

fn within(grammar: &Grammar, limit: Limit, bound: u64) -> Approximation {
    grammar.with(Limits::DEFAULT.set(limit, bound)).approximate().unwrap()
}

fn kinds(approximation: &Approximation) -> Vec<CaveatKind> {
    approximation.caveats().iter().map(|caveat| caveat.kind()).collect()
}

#[test]
fn the_papers_grammars_give_the_papers_automata() {
    for (rules, size, is_exact, accepted, refused) in [
        ("S -> A 'b'\nA -> A 'a' |", (2, 2), true, "a a b", "b a"),
        ("S -> 'a' X 'a' | 'b' X 'b'\nX -> 'c'", (6, 6), true, "a c a", "a c b"),
        ("S -> 'a' S | S 'b' | 'c'", (2, 3), false, "a a c b", "b c"),
        ("S -> 'a' S 'b' |", (3, 4), false, "a a b", "a b a b"),
        (NOUN_PHRASES, (5, 9), false, "art n p pn p art n", "pn p pn"),
    ] {
        let approximation = read(rules).approximate().unwrap();
        let automaton = approximation.automaton();
        assert_eq!((automaton.states().len(), automaton.arcs().len()), size, "{rules}");
        assert_eq!((approximation.is_exact(), approximation.is_deterministic()), (is_exact, true));
        assert!(accepts(&approximation, accepted) && !accepts(&approximation, refused), "{rules}");
    }
}

#[test]
fn the_recursion_in_the_way_is_named() {
    let caveat = |grammar: Grammar| {
        assert_eq!(grammar.approximate().unwrap().caveats(), grammar.self_embeddings());
        grammar.self_embeddings().remove(0)
    };
    let nested = caveat(grammar! { Top -> S; S -> () | "a" S "b"; });
    assert_eq!(nested.to_string(), r#"`S` embeds itself: `S -> "a" S "b"` has words both before and after `S`"#);
    assert_eq!(nested.rules(), [2]);
    assert_eq!(
        caveat(read("A -> 'x' B | 'y'\nB -> A 'z'")).to_string(),
        r#"`A` and `B` embed each other: `A -> "x" B` has words before `B`, and `B -> A "z"` has words after `A`"#
    );
    assert_eq!(caveat(grammar! { S -> "(" S* ")"; }).nonterminals(), ["S"]);
}

#[test]
fn rules_that_add_no_words_are_not_in_the_way() {
    for rules in ["S -> 'a' S Gap | 'b'\nGap -> Gap Gap |", "S -> 'a' | 'b' S 'c' [0] | 'b' S Never\nNever -> Never"] {
        assert!(read(rules).approximate().unwrap().is_exact(), "{rules}");
    }
}

#[test]
fn each_coarser_method_is_named_and_lets_more_through() {
    let grammar = read("S -> 'a' X 'a' | 'b' X 'b'\nX -> 'c' | '(' S ')'");
    let full = grammar.approximate().unwrap();
    assert!(kinds(&full) == [CaveatKind::SelfEmbedding] && !accepts(&full, "a c b"));
    let linked = within(&grammar, Limit::ParserItems, 5);
    assert!(kinds(&linked) == [CaveatKind::SelfEmbedding, CaveatKind::Linked] && accepts(&linked, "a c b"));
    assert!(
        linked.caveats()[1]
            .to_string()
            .starts_with("the LR(0) machine of `S` and `X` exceeds the limit `parser-items`")
    );

    // Twelve states that all lead to each other have 12! paths without a loop.
    let brackets: String = (0..12).map(|kind| format!(" | 'open{kind}' S 'close{kind}'")).collect();
    let flattened = within(&read(&format!("S -> 'x'{brackets}")), Limit::AutomatonSize, 50_000);
    assert_eq!(kinds(&flattened), [CaveatKind::SelfEmbedding, CaveatKind::NotUnfolded]);
    assert!(accepts(&flattened, "open3 open7 x close7 close3") && !accepts(&flattened, "open3 close3"));
    assert!(accepts(&flattened, "x close3"), "without unfolding, `x` may be reduced inside any bracket");

    let shared = within(&doubling(70), Limit::AutomatonSize, 20_000);
    assert_eq!(kinds(&shared), [CaveatKind::Shared]);
    assert!(shared.caveats()[0].to_string().starts_with("a copy for each use of `A"));
    assert!(accepts(&shared, &"a ".repeat(1024)) && !accepts(&shared, "a"));
}

#[test]
fn an_automaton_too_large_to_determinise_stays_exact() {
    let grammar = read(&format!("S -> Any 'a' {}\nAny -> Any X |\nX -> 'a' | 'b'", "X ".repeat(20)));
    let approximation = within(&grammar, Limit::AutomatonSize, 10_000);
    assert!(approximation.is_exact() && !approximation.is_deterministic());
    let tail = " b".repeat(20);
    assert!(accepts(&approximation, &format!("b a{tail}")) && !accepts(&approximation, &format!("a b{tail}")));
    assert!(message(approximation.weighted()).contains("`automaton-size`"));
}

#[test]
fn a_deep_grammar_with_exponentially_many_paths_stays_exact() {
    let rules: String = (0..3000).map(|at| format!("A{at} -> 'a' A{} | 'b' A{}\n", at + 1, at + 2)).collect();
    let approximation = within(&read(&format!("{rules}A3000 -> 'c'\nA3001 -> 'c'")), Limit::AutomatonSize, 100_000);
    assert!(approximation.is_exact() && approximation.is_deterministic());
    assert_eq!(approximation.automaton().states().len(), 3002);
}

#[test]
fn a_token_is_refused_by_name() {
    let grammar = grammar! { token NUM = "[0-9]+"; S -> "-" NUM; };
    assert_eq!(message(grammar.approximate()), "the token `NUM` stands for more words than an automaton can list");
}

#[test]
fn probabilities_are_those_given_a_finished_derivation() {
    let weighted = |rules: &str| read(rules).approximate().unwrap().weighted();
    let value = |rules: &str, sentence: &str| weighted(rules).unwrap().value::<Inside>(sentence).unwrap().to_f64();
    // Half of the sentences are empty. The others have one more `a`, and one more `b`, half of the time.
    assert_close(value("S -> 'a' S 'b' [0.5] | [0.5]", ""), 0.5);
    assert_close(value("S -> 'a' S 'b' [0.5] | [0.5]", "a a b"), 0.5 * 0.25 * 0.5);
    // A third of the derivations finish, and those have 1.5 words on average.
    assert_close(value("S -> S S [0.75] | 'a' [0.25]", "a"), 1.0 / 1.5);
    for rules in ["S -> S S [0.5] | 'a' [0.5]", "S -> 'a' S | 'b'"] {
        assert!(matches!(weighted(rules).unwrap_err().kind(), ErrorKind::Diverges { .. }), "{rules}");
    }
    let rare = weighted("S -> 'a' | 'b' B [1e-200]\nB -> 'c' [1e-200]");
    assert!(matches!(rare.unwrap_err().kind(), ErrorKind::Overflow { .. }));
}

#[test]
fn costs_may_be_declared_outside_the_grammar() {
    assert!(semigram::wfsa! { #![weights(cost)] grammar { S -> "a" [-1]; } }.accepts("a"));
}
