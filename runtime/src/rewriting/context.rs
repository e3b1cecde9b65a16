//! Which words can stand before and after each string of a nonterminal.
//!
//! Taken alone, each such string is a nonterminal of a context-free grammar that has all the sentences and
//! more. These are its FOLLOW sets, in both directions. They spare the agenda most items that no sentence uses.

use crate::grammar::{Model, NonterminalId, RuleId};
use crate::support::{Bits, Components, Groups, Hypergraph, Index, NodeId, Rows};
use semigram_model::rewriting::Piece;

#[derive(Debug)]
pub(super) struct Context {
    /// For each nonterminal, the number of its first string; then the number of all.
    first_strings: Vec<usize>,
    /// Before each string and after it: the terminals, with one more for the edge of the sentence.
    sides: [Vec<Bits>; 2],
}

/// The context-free grammar whose nonterminals are the strings.
struct StringGrammar {
    rules: Vec<StringRule>,
    strings: usize,
    start: usize,
    terminals: usize,
}

struct StringRule {
    head: usize,
    body: Vec<Symbol>,
}

#[derive(Clone, Copy)]
enum Symbol {
    Word(usize),
    String(usize),
}

impl Context {
    #[cfg_attr(on_demand, inline)]
    pub fn new(model: &Model, patterns: &Rows<Piece>, useful: &[RuleId]) -> Self {
        // These are the running sums of the fan-outs.
        let mut first_strings = vec![0; model.nonterminals.len() + 1];
        for &rule in useful {
            let fan_out = patterns.get(rule).filter(|&piece| piece == Piece::End).count();
            first_strings[model.heads.get(rule).index() + 1] = fan_out;
        }
        for at in 1..first_strings.len() {
            first_strings[at] += first_strings[at - 1];
        }

        let mut rules = Vec::new();
        for &rule in useful {
            let arguments: Vec<NonterminalId> = model.body_nonterminals(rule).collect();
            let mut head = first_strings[model.heads.get(rule).index()];
            let mut body = Vec::new();
            for piece in patterns.get(rule) {
                match piece {
                    Piece::Word(word) => body.push(Symbol::Word(word)),
                    Piece::Variable { argument, string } => {
                        body.push(Symbol::String(first_strings[arguments[argument].index()] + string));
                    }
                    Piece::End => {
                        rules.push(StringRule { head, body: std::mem::take(&mut body) });
                        head += 1;
                    }
                }
            }
        }
        let mut grammar = StringGrammar {
            rules,
            strings: first_strings[model.nonterminals.len()],
            start: first_strings[model.start().index()],
            terminals: model.terminals.len(),
        };
        let after = grammar.follow_sets();
        // What precedes a string follows it in the mirror image.
        for rule in &mut grammar.rules {
            rule.body.reverse();
        }
        Self { sides: [grammar.follow_sets(), after], first_strings }
    }

    /// What can stand at one of the borders of a nonterminal, of which each string has two.
    pub fn beside(&self, symbol: NonterminalId, border: usize) -> &Bits {
        &self.sides[border % 2][self.first_strings[symbol.index()] + border / 2]
    }
}

/// The sets are numbered as nodes of one graph: FOLLOW of each string, FIRST of each string, and then a
/// set with one member for each terminal and for the edge of the sentence.
impl StringGrammar {
    fn first_set(&self, symbol: Symbol) -> usize {
        match symbol {
            Symbol::String(string) => self.strings + string,
            Symbol::Word(word) => 2 * self.strings + word,
        }
    }

    #[cfg_attr(on_demand, inline)]
    fn follow_sets(&self) -> Vec<Bits> {
        let unknowns = 2 * self.strings;
        let includes = Groups::by_key(unknowns + self.terminals + 1, self.inclusions());
        let mut sets = vec![Bits::default(); unknowns];
        // The sets of a component are equal, and those that it includes come before it.
        for members in Components::new(includes.len(), |set: usize| includes.get(set).iter().copied()).iter() {
            if members[0] >= unknowns {
                continue;
            }
            let mut union = Bits::new(self.terminals + 1);
            for &member in members {
                for &included in includes.get(member) {
                    match sets.get(included) {
                        Some(set) => union.union(set),
                        None => _ = union.insert(included - unknowns),
                    }
                }
            }
            for &member in members {
                sets[member] = union.clone();
            }
        }
        sets.truncate(self.strings);
        sets
    }

    /// Each pair says that its first set includes its second.
    #[cfg_attr(on_demand, inline)]
    fn inclusions(&self) -> Vec<(usize, usize)> {
        let nullable = self.nullable();
        let edge_of_sentence = self.first_set(Symbol::Word(self.terminals));
        let mut inclusions = vec![(self.start, edge_of_sentence)];
        // Has a set include FIRST of some symbols. Returns whether they are all nullable.
        let include_first = |inclusions: &mut Vec<_>, set: usize, symbols: &[Symbol]| {
            for &symbol in symbols {
                inclusions.push((set, self.first_set(symbol)));
                if !matches!(symbol, Symbol::String(string) if nullable.contains(string)) {
                    return false;
                }
            }
            true
        };
        for StringRule { head, body } in &self.rules {
            include_first(&mut inclusions, self.first_set(Symbol::String(*head)), body);
            for (at, &symbol) in body.iter().enumerate() {
                if let Symbol::String(string) = symbol
                    && include_first(&mut inclusions, string, &body[at + 1..])
                {
                    inclusions.push((string, *head));
                }
            }
        }
        inclusions
    }

    #[cfg_attr(on_demand, inline)]
    fn nullable(&self) -> Bits {
        let mut wordless = Hypergraph::builder();
        for StringRule { head, body } in &self.rules {
            let mut children = Vec::new();
            for &symbol in body {
                if let Symbol::String(string) = symbol {
                    children.push(NodeId::new(string));
                }
            }
            if children.len() == body.len() {
                wordless.add_edge(NodeId::new(*head), (), children);
            }
        }
        wordless.finish(self.strings).derivable(|()| true).nodes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn follow_looks_past_what_is_nullable() {
        // 0 -> 1 2 "1"     1 -> "0"     2 -> "2" | ()
        let rule = |head, body: &[Symbol]| StringRule { head, body: body.to_vec() };
        let rules = vec![
            rule(0, &[Symbol::String(1), Symbol::String(2), Symbol::Word(1)]),
            rule(1, &[Symbol::Word(0)]),
            rule(2, &[Symbol::Word(2)]),
            rule(2, &[]),
        ];
        let sets = StringGrammar { rules, strings: 3, start: 0, terminals: 3 }.follow_sets();
        let members: Vec<Vec<usize>> = sets.iter().map(|set| set.iter().collect()).collect();
        assert_eq!(members, [vec![3], vec![1, 2], vec![1]]);
    }
}
