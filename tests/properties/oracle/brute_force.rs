//! Derivations and paths, listed one by one.

use semigram::Tree;

use super::{Automaton, Cfg, Symbol};

/// The rules of a leftmost derivation, and a path as its start state and its arcs.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Pair {
    pub rules: Vec<usize>,
    pub start: usize,
    pub arcs: Vec<usize>,
}

impl Pair {
    pub fn of(tree: &Tree) -> Self {
        let path = tree.path().expect("the input is an automaton");
        Self {
            rules: tree.rules().map(|rule| rule.index()).collect(),
            start: path.start().index(),
            arcs: path.arcs().map(|arc| arc.index()).collect(),
        }
    }

    pub fn size(&self) -> usize {
        self.rules.len() + self.arcs.len()
    }

    pub fn weight(&self, grammar: &Cfg, automaton: &Automaton) -> f64 {
        let end = self.arcs.last().map_or(self.start, |&arc| automaton.arcs[arc].target);
        let rules = self.rules.iter().map(|&rule| grammar.rules[rule].weight);
        let arcs = self.arcs.iter().map(|&arc| automaton.arcs[arc].weight);
        automaton.starts[self.start] * rules.chain(arcs).product::<f64>() * automaton.finals[end]
    }
}

/// Every leftmost derivation of up to `most` rules, with its words.
pub fn derivations(grammar: &Cfg, most: usize) -> Vec<(Vec<usize>, Vec<usize>)> {
    let mut found = Vec::new();
    let mut forms = vec![(Vec::new(), vec![Symbol::Name(0)])];
    while let Some((used, form)) = forms.pop() {
        let is_name = |symbol: &Symbol| matches!(symbol, Symbol::Name(_));
        let Some(at) = form.iter().position(is_name) else {
            found.push((used, form.iter().map(|(Symbol::Word(word) | Symbol::Name(word))| *word).collect()));
            continue;
        };
        if used.len() + form.iter().filter(|symbol| is_name(symbol)).count() > most {
            continue;
        }
        for (number, rule) in grammar.rules.iter().enumerate() {
            if Symbol::Name(rule.head) == form[at] && rule.weight > 0.0 {
                forms.push(([&used[..], &[number]].concat(), [&form[..at], &rule.body, &form[at + 1..]].concat()));
            }
        }
    }
    found
}

/// Every path of up to `most` arcs that reads these words, as its start state and its arcs.
pub fn paths(automaton: &Automaton, words: &[usize], most: usize) -> Vec<(usize, Vec<usize>)> {
    let starts = automaton.states().filter(|&state| automaton.starts[state] > 0.0);
    let mut open: Vec<_> = starts.map(|start| (start, Vec::new(), start, words)).collect();
    let mut found = Vec::new();
    while let Some((start, arcs, state, rest)) = open.pop() {
        for (number, arc) in automaton.arcs.iter().enumerate() {
            if let Some(rest) = rest.strip_prefix(arc.word.as_slice())
                && arc.source == state
                && arc.weight > 0.0
                && arcs.len() + 1 + rest.len() <= most
            {
                open.push((start, [&arcs[..], &[number]].concat(), arc.target, rest));
            }
        }
        if rest.is_empty() && automaton.finals[state] > 0.0 {
            found.push((start, arcs));
        }
    }
    found
}

/// Every derivation with every path of the same words, up to a size; sorted.
pub fn pairs(grammar: &Cfg, automaton: &Automaton, most: usize) -> Vec<Pair> {
    let mut pairs = Vec::new();
    for (rules, words) in derivations(grammar, most) {
        let paths = paths(automaton, &words, most - rules.len());
        pairs.extend(paths.into_iter().map(|(start, arcs)| Pair { rules: rules.clone(), start, arcs }));
    }
    pairs.sort();
    pairs
}
