//! The Parikh automaton, the image and the search for a sentence all know the grammar's bags.

use std::collections::BTreeSet;

use semigram::Wfsa;
use semigram::semiring::Boolean;

use crate::oracle::spell;
use crate::random::{all_sentences, check, grammar};
use crate::tally::Tally;

const LONGEST: usize = 6;

/// How often each of the two words occurs.
type Bag = [usize; 2];

fn bag_of(words: &[&str]) -> Bag {
    ["a", "b"].map(|word| words.iter().filter(|&&it| it == word).count())
}

fn bags_of(automaton: &Wfsa) -> BTreeSet<Bag> {
    let mut open: Vec<_> = automaton.starts().map(|(state, _)| (state, [0, 0])).collect();
    let mut seen = BTreeSet::new();
    let mut found = BTreeSet::new();
    while let Some((state, [a, b])) = open.pop() {
        if a + b <= LONGEST && seen.insert((state.index(), a, b)) {
            found.extend((!state.final_weight().is_zero()).then_some([a, b]));
            let more = state.arcs().map(|arc| (arc.target(), bag_of(arc.word().as_slice())));
            open.extend(more.map(|(target, more)| (target, [a + more[0], b + more[1]])));
        }
    }
    found
}

#[test]
fn all_ways_give_the_bags_of_the_sentences() {
    let arranged = Tally::at_least(1_000, "arranged bags");
    check(400, grammar(4, 10), |rules| {
        let grammar = rules.build();
        let is_sentence = |words: &Vec<&str>| grammar.value::<Boolean>(words).unwrap().0;
        let sentences = all_sentences(LONGEST as u32).map(|sentence| spell(&sentence)).filter(is_sentence);
        let wanted: BTreeSet<Bag> = sentences.map(|words| bag_of(&words)).collect();

        assert_eq!(bags_of(&grammar.parikh().to_wfsa().unwrap()), wanted);
        assert!(bags_of(&grammar.parikh().with_k(1).unwrap().to_wfsa().unwrap()).is_subset(&wanted));

        // Beyond the sentences that were tried, the image and the search are held to each other.
        let image = grammar.parikh_image().unwrap();
        for [a, b] in (0..=9).flat_map(|a| (0..=9 - a).map(move |b| [a, b])) {
            let witness = grammar.arrange([vec!["b"; b], vec!["a"; a]].concat()).unwrap();
            assert_eq!(image.contains([("a", a as u64), ("b", b as u64)]).unwrap(), witness.is_some(), "{a} {b}");
            assert!(a + b > LONGEST || witness.is_some() == wanted.contains(&[a, b]));
            arranged.add_if(witness.is_some());
            assert!(witness.is_none_or(|words| bag_of(&words) == [a, b] && is_sentence(&words)));
        }
    });
}
