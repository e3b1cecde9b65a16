//! What a rule spells: a tuple of strings, each of words and of strings from its body.

use crate::grammar::{Model, RuleId};
use crate::support::{Groups, Record, Rows};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Piece {
    /// The number of a terminal, or of whatever else is spelled.
    Word(usize),
    /// One string of one nonterminal of the body.
    Variable { argument: usize, string: usize },
    /// Ends one string of the head.
    End,
}

const WORD: u32 = u32::MAX;
const END: u32 = u32::MAX - 1;

impl Record for Piece {
    const BYTES: usize = 8;

    fn read(bytes: &[u8]) -> Self {
        match <(u32, u32)>::read(bytes) {
            (WORD, word) => Self::Word(word as usize),
            (END, _) => Self::End,
            (argument, string) => Self::Variable { argument: argument as usize, string: string as usize },
        }
    }

    fn write(self, bytes: &mut Vec<u8>) {
        let pair = match self {
            Self::Word(word) => (WORD, word as u32),
            Self::End => (END, 0),
            Self::Variable { argument, string } => (argument as u32, string as u32),
        };
        pair.write(bytes);
    }
}

/// The strings of a pattern, without their ends.
pub fn strings(pattern: &[Piece]) -> impl Iterator<Item = &[Piece]> {
    pattern.split_inclusive(|&piece| piece == Piece::End).map(|string| &string[..string.len() - 1])
}

/// The words that a derivation of one string spells. `rules` are in preorder.
#[cfg_attr(on_demand, inline)]
pub fn spell(model: &Model, patterns: &Rows<Piece>, rules: &[RuleId]) -> Vec<usize> {
    let children = children(model, rules);
    let mut words = Vec::new();
    let mut tasks = Vec::new();
    let push_string = |tasks: &mut Vec<_>, node: usize, string: usize| {
        let pattern: Vec<Piece> = patterns.get(rules[node]).collect();
        tasks.extend(strings(&pattern).nth(string).into_iter().flatten().rev().map(|&piece| (node, piece)));
    };
    push_string(&mut tasks, 0, 0);
    while let Some((node, piece)) = tasks.pop() {
        match piece {
            Piece::Word(word) => words.push(word),
            Piece::Variable { argument, string } => push_string(&mut tasks, children.get(node)[argument], string),
            Piece::End => {}
        }
    }
    words
}

/// For each rule of a derivation in preorder, the places of the rules for its nonterminals.
#[cfg_attr(on_demand, inline)]
pub fn children(model: &Model, rules: &[RuleId]) -> Groups<usize> {
    // One entry for each nonterminal that has yet to get its rule: the place of its parent.
    let mut open: Vec<usize> = Vec::new();
    let mut links = Vec::new();
    for (place, &rule) in rules.iter().enumerate() {
        if let Some(parent) = open.pop() {
            links.push((parent, place));
        }
        open.resize(open.len() + model.body_nonterminals(rule).count(), place);
    }
    Groups::by_key(rules.len(), links)
}
