//! The examples against the dynamic programs of the textbooks.

#[allow(dead_code)]
#[path = "../../../examples/cross_serial.rs"]
mod cross_serial;
#[allow(dead_code)]
#[path = "../../../examples/edit_distance.rs"]
mod edit_distance;
#[allow(dead_code)]
#[path = "../../../examples/matrix_chain.rs"]
mod matrix_chain;
#[allow(dead_code)]
#[path = "../../../examples/rna_folding.rs"]
mod rna_folding;

use proptest::collection::vec;
use proptest::sample::select;
use semigram::Node;
use semigram::semiring::Count;

use crate::random::check;

#[test]
fn edit_distance_agrees_with_wagner_and_fischer() {
    let word = || vec(select(vec!['a', 'b', '$', 'é']), 0..14);
    check(300, (word(), word()), |(from, to)| {
        let mut table = vec![vec![0; to.len() + 1]; from.len() + 1];
        for (i, j) in (0..=from.len()).flat_map(|i| (0..=to.len()).map(move |j| (i, j))) {
            table[i][j] = match i.min(j) {
                0 => i.max(j),
                _ => (table[i - 1][j].min(table[i][j - 1]) + 1)
                    .min(table[i - 1][j - 1] + usize::from(from[i - 1] != to[j - 1])),
            };
        }
        let letters: Vec<_> =
            from.iter().copied().map(Some).chain([None]).chain(to.iter().rev().copied().map(Some)).collect();
        let (distance, tree) = edit_distance::Distance::parse_with_tree(letters.clone()).unwrap();
        assert_eq!(distance as usize, table[from.len()][to.len()]);
        assert_eq!(edit_distance::Distance::parse(letters.clone()).unwrap(), distance);
        let is_edit = |node: &Node<'_>| match node.children().count() {
            3 => letters[node.span().start] != letters[node.span().end - 1],
            children => children == 2,
        };
        assert_eq!(tree.nodes().filter(is_edit).count(), distance as usize);
    });
}

#[test]
fn matrix_chain_agrees_with_the_textbook() {
    // The longest chains try the forest before they take the table.
    check(60, vec(0..50_u32, 2..60), |sizes| {
        let count = sizes.len();
        let size = |at: usize| u128::from(sizes[at]);
        let mut table = vec![vec![0; count]; count];
        for (i, j) in (2..count).flat_map(|length| (0..count - length).map(move |i| (i, i + length))) {
            table[i][j] = (i + 1..j).map(|k| table[i][k] + table[k][j] + size(i) * size(k) * size(j)).min().unwrap();
        }
        let matrices: Vec<_> = sizes.windows(2).map(|pair| (pair[0], pair[1])).collect();
        let (product, tree) = matrix_chain::Chain::parse_with_tree(matrices).unwrap();
        assert_eq!(product.cost, table[0][count - 1]);
        let cost = |node: Node<'_>| {
            Some(size(node.span().start) * size(node.children().nth(1)?.span().start) * size(node.span().end))
        };
        assert_eq!(tree.nodes().filter_map(cost).sum::<u128>(), product.cost);
    });
}

#[test]
fn rna_folding_agrees_with_nussinov() {
    check(100, vec(select(vec!['A', 'C', 'G', 'U']), 0..40), |bases| {
        let count = bases.len();
        let can_pair = |i: usize, j: usize| {
            ["GC", "CG", "AU", "UA", "GU", "UG"].contains(&&*String::from_iter([bases[i], bases[j]]))
        };
        let mut table = vec![vec![0; count + 1]; count + 1];
        for (i, j) in (2..=count).flat_map(|length| (0..=count - length).map(move |i| (i, i + length))) {
            let paired = (i..j - 1).filter(|&k| can_pair(k, j - 1)).map(|k| table[i][k] + table[k + 1][j - 1] + 1);
            table[i][j] = paired.fold(table[i][j - 1], usize::max);
        }
        let (pairs, tree) = rna_folding::Rna::parse_with_tree(&String::from_iter(&bases)).unwrap();
        assert_eq!(pairs as usize, table[0][count]);
        assert_eq!(tree.nodes().filter(|node| node.label() == "Pair").count(), table[0][count]);
    });
}

#[test]
fn cross_serial_agrees_with_counting_the_letters() {
    let accepted = std::cell::Cell::new(0);
    check(1000, (vec(0..4_usize, 4), proptest::option::weighted(0.2, (0..12_usize, 0..12_usize))), |(runs, swap)| {
        let spell =
            |runs: [usize; 4]| ["a", "b", "c", "d"].into_iter().zip(runs).flat_map(|(it, run)| vec![it; run]).collect();
        let mut words: Vec<&str> = spell([runs[0], runs[1], runs[2], runs[3]]);
        swap.into_iter()
            .filter(|&(one, other)| one.max(other) < runs.iter().sum())
            .for_each(|(one, other)| words.swap(one, other));
        let is_in = runs[0] > 0 && runs[1] > 0 && words == spell([runs[0], runs[1], runs[0], runs[1]]);
        assert_eq!(
            cross_serial::CROSS_SERIAL.derivations(&words).unwrap().value::<Count>().unwrap(),
            Count::from(u64::from(is_in))
        );
        accepted.set(accepted.get() + usize::from(is_in));
    });
    assert!(accepted.get() >= 10, "{accepted:?}");
}
