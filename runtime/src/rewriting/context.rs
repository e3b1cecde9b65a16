//! Which words can stand before and after each string of a nonterminal.
//!
//! Taken alone, each such string is a nonterminal of a context-free grammar that has all the sentences and
//! more. These are its FOLLOW sets, in both directions. They spare the agenda most items that no sentence uses.

use crate::grammar::{Model, NonterminalId, RuleId};
use crate::support::{Bits, Components, Groups, Hypergraph, Index, NodeId, Rows};
use semigram_model::rewriting::{Piece, strings};

#[derive(Debug)]
pub(super) struct Context {
    /// For each nonterminal, the number of its first string; then the number of all.
    firsts: Vec<usize>,
    /// Before each string and after it: the terminals, with one more for the edge of the sentence.
    sides: [Vec<Bits>; 2],
}

#[derive(Clone, Copy)]
enum Symbol {
    Word(usize),
    String(usize),
}

impl Context {
    pub fn new(model: &Model, patterns: &Rows<Piece>, useful: &[RuleId]) -> Self {
        let mut firsts = vec![0; model.nonterminals.len() + 1];
        for &rule in useful {
            firsts[model.heads.get(rule).index() + 1] = patterns.get(rule).filter(|&it| it == Piece::End).count();
        }
        (1..firsts.len()).for_each(|at| firsts[at] += firsts[at - 1]);
        let mut rules = Vec::new();
        for &rule in useful {
            let (pattern, body): (Vec<_>, Vec<_>) =
                (patterns.get(rule).collect(), model.body_nonterminals(rule).collect());
            let symbol = |piece: &Piece| match *piece {
                Piece::Word(word) => Some(Symbol::Word(word)),
                Piece::Variable { argument, string } => Some(Symbol::String(firsts[body[argument].index()] + string)),
                Piece::End => None,
            };
            let bodies = strings(&pattern).map(|string| string.iter().filter_map(symbol).collect::<Vec<_>>());
            rules.extend((firsts[model.heads.get(rule).index()]..).zip(bodies));
        }
        let (count, start) = (firsts[firsts.len() - 1], firsts[model.start().index()]);
        let after = follow(&rules, count, start, model.terminals.len());
        rules.iter_mut().for_each(|(_, body)| body.reverse());
        Self { sides: [follow(&rules, count, start, model.terminals.len()), after], firsts }
    }

    /// What can stand at one of the borders of a nonterminal, of which each string has two.
    pub fn beside(&self, symbol: NonterminalId, border: usize) -> &Bits {
        &self.sides[border % 2][self.firsts[symbol.index()] + border / 2]
    }
}

fn follow(rules: &[(usize, Vec<Symbol>)], count: usize, start: usize, terminals: usize) -> Vec<Bits> {
    let mut wordless = Hypergraph::builder();
    for (head, body) in rules {
        let string = |symbol: &Symbol| if let Symbol::String(it) = *symbol { Some(NodeId::new(it)) } else { None };
        if let Some(children) = body.iter().map(string).collect::<Option<Vec<_>>>() {
            wordless.add_edge(NodeId::new(*head), (), children);
        }
    }
    let nullable = wordless.finish(count).derivable(|()| true).nodes;
    let is_solid = |symbol: &Symbol| !matches!(*symbol, Symbol::String(string) if nullable.contains(string));

    // The sets are those of FOLLOW, then those of FIRST, then one for each terminal. Each takes in others.
    let first = |symbol: &Symbol| match *symbol {
        Symbol::String(string) => count + string,
        Symbol::Word(word) => 2 * count + word,
    };
    let mut takes = vec![(start, 2 * count + terminals)];
    for (head, body) in rules {
        let mut lead_with = |set: usize, rest: &[Symbol]| {
            let solid = rest.iter().position(is_solid);
            takes.extend(rest.iter().take(solid.map_or(rest.len(), |at| at + 1)).map(|symbol| (set, first(symbol))));
            takes.extend((solid.is_none() && set < count).then_some((set, *head)));
        };
        lead_with(count + head, body);
        for (at, symbol) in body.iter().enumerate() {
            if let Symbol::String(string) = *symbol {
                lead_with(string, &body[at + 1..]);
            }
        }
    }
    let takes = Groups::by_key(2 * count + terminals + 1, takes);
    let mut sets = vec![Bits::default(); 2 * count];
    for members in Components::new(takes.len(), |set: usize| takes.get(set).iter().copied()).iter() {
        if members[0] < 2 * count {
            let mut union = Bits::new(terminals + 1);
            for &set in members.iter().flat_map(|&member| takes.get(member)) {
                match sets.get(set) {
                    Some(other) => union.union(other),
                    None => _ = union.insert(set - 2 * count),
                }
            }
            members.iter().for_each(|&member| sets[member] = union.clone());
        }
    }
    sets.truncate(count);
    sets
}
