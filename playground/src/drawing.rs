//! Trees and automata as the page draws them.

use std::collections::BTreeSet;

use semigram::semiring::{Inside, Viterbi, Weight};
use semigram::{Tree, Wfsa};

use crate::protocol::{Arc, AutomatonDrawing, Node, Path, Quantity, State, TreeDrawing};

/// No one can read a larger drawing, and it would hold up the page.
const MOST_NODES: usize = 1_500;
const MOST_ARCS: usize = 60;

pub fn quantity(value: Inside) -> Quantity {
    Quantity { ln: value.ln(), text: value.to_string() }
}

fn written(weight: Weight) -> Quantity {
    quantity(Inside::from_ln(weight.ln()))
}

pub fn tree(tree: &Tree) -> TreeDrawing {
    TreeDrawing {
        weight: Quantity { ln: tree.ln_weight(), text: tree.value::<Viterbi>().to_string() },
        brackets: tree.to_string(),
        words: tree.words().map(str::to_owned).collect(),
        nodes: if tree.nodes().len() <= MOST_NODES { nodes(tree) } else { Vec::new() },
        path: tree.path().as_ref().map(arcs_of),
    }
}

fn nodes(tree: &Tree) -> Vec<Node> {
    let mut nodes = Vec::new();
    let mut pending = vec![(tree.root(), None)];
    while let Some((node, parent)) = pending.pop() {
        let children: Vec<_> = node.children().map(|child| (child, Some(nodes.len()))).collect();
        pending.extend(children.into_iter().rev());
        let rule = node.rule().map(|rule| rule.to_string());
        nodes.push(Node {
            label: node.label().to_owned(),
            parent,
            rule,
            start: node.span().start,
            end: node.span().end,
        });
    }
    nodes
}

fn arcs_of(path: &semigram::Path) -> Vec<usize> {
    path.arcs().map(semigram::Arc::index).collect()
}

/// The whole of a small automaton. Of a large one, as many of the paths of `trees` as fit, and its own best.
pub fn automaton(automaton: &Wfsa, trees: &[Tree]) -> AutomatonDrawing {
    // Where a cycle weighs more than 1, no path is the best.
    let own_best = automaton.paths().next().and_then(Result::ok);
    let is_whole = automaton.arcs().len() <= MOST_ARCS && automaton.states().len() <= MOST_ARCS;
    let mut shown = BTreeSet::new();
    if is_whole {
        shown.extend(0..automaton.arcs().len());
    } else {
        let mut paths: Vec<_> = trees.iter().filter_map(Tree::path).collect();
        if let Some(own) = &own_best {
            paths.insert(paths.len().min(1), own.clone());
        }
        for path in &paths {
            let with_path: BTreeSet<usize> = shown.iter().copied().chain(arcs_of(path)).collect();
            if with_path.len() <= MOST_ARCS {
                shown = with_path;
            }
        }
    }

    let arcs: Vec<Arc> = automaton.arcs().filter(|it| shown.contains(&it.index())).map(arc).collect();
    let ends: BTreeSet<usize> = arcs.iter().flat_map(|arc| [arc.source, arc.target]).collect();
    AutomatonDrawing {
        states: automaton.states().filter(|it| is_whole || ends.contains(&it.index())).map(state).collect(),
        arcs,
        own_best: own_best.map(|path| Path { words: path.words().map(str::to_owned).collect(), arcs: arcs_of(&path) }),
    }
}

fn arc(arc: semigram::Arc<'_>) -> Arc {
    let [input, output] = [arc.word(), arc.output()].map(|word| word.unwrap_or("ε"));
    Arc {
        index: arc.index(),
        source: arc.source().index(),
        target: arc.target().index(),
        label: if arc.word() == arc.output() { input.to_owned() } else { format!("{input}:{output}") },
        weight: written(arc.weight()),
    }
}

fn state(state: semigram::State<'_>) -> State {
    let unless_zero = |weight: Weight| (!weight.is_zero()).then(|| written(weight));
    State {
        index: state.index(),
        name: state.name().to_owned(),
        start_weight: unless_zero(state.start_weight()),
        final_weight: unless_zero(state.final_weight()),
    }
}
