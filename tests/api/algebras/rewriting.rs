//! LCFRS and tree-adjoining grammars, inline.

use semigram::algebra::{BestDerivations, Step, WeightAlgebra};
use semigram::semiring::{Count, Inside};
use semigram::{Lcfrs, Limit, Limits, Tag, grammar, wfsa};

use crate::{assert_close, message};

static COPY: Lcfrs = grammar! {
    #![lcfrs]
    S(x y) -> Twice(x, y);
    Twice(x "a", y "a") -> Twice(x, y) [0.5];
    Twice(x "b", y "b") -> Twice(x, y) [0.25];
    Twice((), ()) -> () [0.25];
};

static COUNTING: Tag = grammar! {
    #![tag]
    alpha = (S ());
    beta = (S[NA] "a" (S "b" S* "c") "d");
};

fn strings(letters: &[&'static str], longest: usize) -> Vec<Vec<&'static str>> {
    let longer = |all: &Vec<Vec<_>>| {
        Some(all.iter().flat_map(|it| letters.iter().map(move |&last| [it, &[last][..]].concat())).collect())
    };
    std::iter::successors(Some(vec![Vec::new()]), longer).take(longest + 1).flatten().collect()
}

#[test]
fn an_lcfrs_has_the_copy_language() {
    for words in strings(&["a", "b"], 8) {
        let (front, back) = words.split_at(words.len() / 2);
        let derivations = COPY.derivations(&words).unwrap();
        assert_eq!(derivations.value::<Count>().unwrap(), Count::from(u64::from(front == back)), "{words:?}");
        derivations.ranked().for_each(|it| assert_eq!(COPY.words(&it.unwrap()).unwrap(), words));
    }
    assert!(COPY.derivations("a c a c").unwrap().is_empty());
}

#[test]
fn a_tag_has_the_language_of_four_equal_counts() {
    let counted = |n: usize| ["a", "b", "c", "d"].map(|letter| vec![letter; n]).concat();
    for words in strings(&["a", "b", "c", "d"], 5).into_iter().chain((2..6).map(counted)) {
        let count = COUNTING.derivations(&words).unwrap().value::<Count>().unwrap();
        assert_eq!(count, Count::from(u64::from(words == counted(words.len() / 4))), "{words:?}");
    }
    for refused in ["a b a b c d c d", "a a b b c c d", "a b c d a b c d", "a a b c b c d d"] {
        assert!(COUNTING.derivations(refused).unwrap().is_empty(), "{refused}");
    }
    let derivation = COUNTING.derivations(counted(2)).unwrap().best().unwrap().unwrap();
    assert_eq!(COUNTING.derivation_tree(&derivation).unwrap().to_string(), "(alpha (beta@0 (beta@2)))");
    assert_eq!(COUNTING.derived_tree(&derivation).unwrap().to_string(), "(S a (S a (S b (S b (S) c) c) d) d)");
}

static ENGLISH: Tag = grammar! {
    #![tag]
    likes  = (S NP (VP (V "likes") NP)) [0.5];
    seen   = (S NP (VP[OA(has)] (V "seen") NP)) [0.25];
    left   = (S NP (VP[SA(often)] (V "left")));
    john   = (NP "John");
    mary   = (NP "Mary") [0.5];
    often  = (VP[NA] "often" VP*) [0.1];
    really = (VP "really" VP*) [0.2];
    has    = (VP[NA] "has" VP*);
};

#[test]
fn substitution_and_adjunction_give_both_trees() {
    let derivation = ENGLISH.derivations("John really likes Mary").unwrap().best().unwrap().unwrap();
    let (tree, derived) = (ENGLISH.derivation_tree(&derivation).unwrap(), ENGLISH.derived_tree(&derivation).unwrap());
    assert_eq!(tree.to_string(), "(likes (john@1) (really@2) (mary@2.2))");
    let links: Vec<_> = tree.attachments().iter().map(|it| (it.parent, it.is_adjunction)).collect();
    assert_eq!(links, [(None, false), (Some(0), false), (Some(0), true), (Some(0), false)]);
    assert_eq!(derived.to_string(), "(S (NP John) (VP really (VP (V likes) (NP Mary))))");
    assert_close(derived.ln_weight().exp(), 0.05);
    assert_close(derivation.ln_weight().exp(), 0.05);
    assert_eq!(message(COUNTING.derived_tree(&derivation)), "these are the rules of another grammar");
}

#[test]
fn constraints_bound_what_adjoins() {
    let accepts = |sentence| !ENGLISH.derivations(sentence).unwrap().is_empty();
    assert!(
        ["John has seen Mary", "John left", "John often left", "John often really likes Mary"].into_iter().all(accepts)
    );
    for refused in ["John seen Mary", "John often seen Mary", "John really left", "John really often likes Mary"] {
        assert!(!accepts(refused), "{refused}");
    }
}

/// How many elementary trees a derivation has.
struct Trees;

impl WeightAlgebra for Trees {
    type Value = usize;

    fn apply(&self, step: Step<'_>, below: &[&usize]) -> Option<usize> {
        Some(below.iter().copied().sum::<usize>() + usize::from(step.rule().head().starts_with(char::is_lowercase)))
    }

    fn add(&self, sum: &mut usize, term: usize) {
        *sum = term.min(*sum);
    }
}

#[test]
fn each_elementary_tree_is_one_operation() {
    assert_eq!(ENGLISH.derivations("John often really likes Mary").unwrap().evaluate(&Trees).unwrap(), Some(5));
}

#[test]
fn an_automaton_with_epsilon_arcs_and_cycles_is_an_input() {
    let heard = wfsa! { start p; p -> p: "a" [0.5]; p -> q: () [0.5]; q -> q: () [0.5]; final q; };
    let derivations = COPY.derivations(&heard).unwrap();
    // Each further pair of letters weighs 1/8, and the ε-paths sum to 1.
    assert_close(derivations.value::<Inside>().unwrap().to_f64(), 0.25 / (1.0 - 0.125));
    assert_eq!(derivations.value::<Count>().unwrap(), Count::INFINITE);
    assert_close(derivations.evaluate(&BestDerivations).unwrap().unwrap().weight().to_f64(), 0.125);

    let any = wfsa! { start p; p -> q: "a"; q -> q: "a" [0.5]; q -> q: "b"; q -> q: "c"; q -> q: "d"; final q; };
    let best = COUNTING.derivations(&any).unwrap().best().unwrap().unwrap();
    assert_eq!(COUNTING.lcfrs().words(&best).unwrap(), ["a", "b", "c", "d"]);
}

#[test]
fn the_work_is_held_under_limits() {
    for limit in [Limit::ForestEdges, Limit::ChartItems, Limit::ChartSteps] {
        let outcome = COPY.with(Limits::DEFAULT.set(limit, 100)).derivations(["a"; 40]);
        assert_eq!(message(outcome), format!("the work exceeds the limit `{limit}`, which is 100"));
    }
}

#[test]
fn a_deep_derivation_needs_no_deep_stack_and_few_items() {
    let words = ["a", "b", "c", "d"].map(|letter| vec![letter; 5_000]).concat();
    let careful = COUNTING.with(Limits::DEFAULT.set(Limit::ChartSteps, 1_000_000));
    let derivation = careful.derivations(&words).unwrap().best().unwrap().unwrap();
    assert!(COUNTING.derived_tree(&derivation).unwrap().words().eq(words));
    assert_eq!(COUNTING.derivation_tree(&derivation).unwrap().to_string().matches("beta").count(), 5_000);
}
