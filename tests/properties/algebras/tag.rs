//! Tree-adjoining grammars against brute force, which substitutes and adjoins in actual trees.

use std::collections::BTreeMap;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use semigram::Tag;
use semigram::plumbing::{Adjunction, Elementary, ElementaryNode as Node, Named, compile_tag};

use super::named;
use crate::oracle::{WORDS, spell, written};
use crate::random::{all_sentences, check};
use crate::tally::Tally;

const LABELS: usize = 2;
/// The most elementary trees in a derivation that is compared.
const LARGEST: usize = 4;

/// The constraint on a root, its children, and where a foot would go.
type Drawn = (usize, Vec<Node>, (Index, Index));

/// Each label has an initial tree and then auxiliary ones: tree number n has the label n modulo `LABELS`.
fn trees() -> impl Strategy<Value = Vec<Elementary>> {
    let inner = |label: usize, constraint: usize, children| {
        let only =
            [None, Some(Vec::new()), Some(vec![named("t", LABELS + label)])][constraint.saturating_sub(3) % 3].clone();
        Node::Inner(named("L", label), Adjunction { is_obligatory: matches!(constraint, 6 | 8), only }, children)
    };
    let constraint = || prop_oneof![6 => 0..6_usize, 1 => Just(6), 1 => Just(8)];
    let leaf = prop_oneof![
        4 => (0..WORDS.len()).prop_map(|word| Node::Word(WORDS[word].to_owned())),
        1 => (0..LABELS).prop_map(|label| Node::Substitution(named("L", label))),
    ];
    let node = leaf.prop_recursive(1, 3, 2, move |below| {
        (0..LABELS, constraint(), vec(below, 0..2))
            .prop_map(move |(label, constraint, below)| inner(label, constraint, below))
    });
    let tree = (constraint(), vec(node, 0..3), any::<(Index, Index)>());
    vec(tree, 2 * LABELS..=3 * LABELS).prop_map(move |trees| {
        let tree = |(number, (constraint, mut children, (outer, within))): (usize, Drawn)| {
            if number >= LABELS {
                let at = outer.index(children.len() + 1);
                let foot = Node::Foot(named("L", number % LABELS));
                match children.get_mut(at) {
                    Some(Node::Inner(_, _, below)) => below.insert(within.index(below.len() + 1), foot),
                    _ => children.insert(at, foot),
                }
            }
            Elementary {
                name: named("t", number),
                root: inner(number % LABELS, constraint, children),
                weight: written(0.5),
            }
        };
        trees.into_iter().enumerate().map(tree).collect()
    })
}

/// A derived tree in brackets, with `*` for its foot; the trees that are attached in it; and their number.
#[derive(Clone, Default)]
struct Built {
    derived: String,
    attached: String,
    size: usize,
}

/// Each tree of a kind that a node admits, with all that can be attached to it.
fn attach(trees: &[Elementary], admits: impl Fn(usize, &Elementary) -> bool, at: &str, most: usize) -> Vec<Built> {
    let admitted = trees.iter().enumerate().filter(|&(number, tree)| most > 0 && admits(number, tree));
    let complete = |(_, tree): (usize, &Elementary)| {
        let name = tree.name.text.clone();
        let wrap =
            move |it: Built| Built { attached: format!(" ({name}{at}{})", it.attached), size: it.size + 1, ..it };
        build(trees, &tree.root, "", most - 1).into_iter().map(wrap).collect::<Vec<_>>()
    };
    admitted.flat_map(complete).collect()
}

fn build(trees: &[Elementary], node: &Node, address: &str, most: usize) -> Vec<Built> {
    let at = format!("@{}", address.get(1..).unwrap_or("0"));
    let has = |label: &Named, number: usize| label.text == named("L", number % LABELS).text;
    let (label, constraint, children) = match node {
        Node::Word(word) => return vec![Built { derived: word.clone(), ..Built::default() }],
        Node::Foot(_) => return vec![Built { derived: "*".to_owned(), ..Built::default() }],
        Node::Substitution(label) => {
            return attach(trees, |number, _| number < LABELS && has(label, number), &at, most);
        }
        Node::Inner(label, constraint, children) => (label, constraint, children),
    };
    let mut below = vec![Built::default()];
    for (number, child) in (1..).zip(children) {
        let extend = |left: Built| {
            build(trees, child, &format!("{address}.{number}"), most - left.size).into_iter().map(move |right| Built {
                derived: format!("{} {}", left.derived, right.derived),
                attached: left.attached.clone() + &right.attached,
                size: left.size + right.size,
            })
        };
        below = below.into_iter().flat_map(extend).collect();
    }
    let is_named =
        |tree: &Elementary| constraint.only.iter().all(|only| only.iter().any(|it| it.text == tree.name.text));
    let mut found = Vec::new();
    for mut plain in below {
        plain.derived = format!("({}{})", label.text, plain.derived);
        let admits = |number, tree: &Elementary| number >= LABELS && has(label, number) && is_named(tree);
        found.extend(attach(trees, admits, &at, most - plain.size).into_iter().map(|around| Built {
            derived: around.derived.replace('*', &plain.derived),
            attached: around.attached + &plain.attached,
            size: around.size + plain.size,
        }));
        found.extend((!constraint.is_obligatory).then_some(plain));
    }
    found
}

fn both_trees(tag: &Tag, words: &[&str]) -> Vec<(String, String)> {
    let ranked = tag.derivations(words).unwrap().ranked().map(Result::unwrap);
    let small = ranked.take_while(|it| it.ln_weight() > (LARGEST as f64 + 0.5) * 0.5_f64.ln());
    small
        .map(|it| (tag.derivation_tree(&it).unwrap().to_string(), tag.derived_tree(&it).unwrap().to_string()))
        .collect()
}

#[test]
fn derivation_trees_and_derived_trees_are_those_that_brute_force_builds() {
    let listed = Tally::at_least(1_001, "pairs of trees");
    check(150, trees(), |trees| {
        let (tag, diagnostics) = compile_tag(None, &trees);
        let tag = tag.unwrap_or_else(|| panic!("{diagnostics:?}"));
        let mut wanted = BTreeMap::<Vec<&str>, Vec<_>>::new();
        for Built { derived, attached, .. } in attach(&trees, |number, _| number == 0, "", LARGEST) {
            let words = derived.split([' ', ')']).filter_map(|word| WORDS.into_iter().find(|&known| known == word));
            wanted.entry(words.collect()).or_default().push((attached.trim().to_owned(), derived.clone()));
        }
        for words in all_sentences(4).map(|words| spell(&words)) {
            let mut found = both_trees(&tag, &words);
            let mut wanted = wanted.remove(&words).unwrap_or_default();
            found.sort();
            wanted.sort();
            assert_eq!(found, wanted, "{words:?}");
            listed.add(found.len());
        }
    });
}
