//! FIRST sets, as the least fixed point of "a head begins with what its left corners begin with".
//!
//! Each strongly connected component of the left-corner relation has one set, so the time is that of one
//! union for each left corner.

use super::{Model, NonterminalId, SymbolKind, Usage};
use crate::lex::Kind;
use crate::support::{Bits, Components, Groups, Index};

impl Model {
    /// For each nonterminal, the [`Kind`]s of the tokens that it can begin with by the rules of `usage`.
    pub fn first_sets(&self, usage: &Usage) -> Vec<Bits> {
        let count = self.nonterminals.len();
        let no_kinds = Bits::new(Kind::of(self.terminals.len()).index());
        let mut firsts = vec![no_kinds.clone(); count];
        let mut corners = Vec::new();
        for &rule in &usage.rules {
            let head = self.heads.get(rule);
            for symbol in self.bodies.get(rule) {
                match symbol.kind() {
                    SymbolKind::Terminal(terminal) => _ = firsts[head.index()].insert(Kind::of(terminal)),
                    SymbolKind::Nonterminal(corner) => corners.push((head, corner)),
                }
                if !usage.is_nullable(symbol) {
                    break;
                }
            }
        }
        let corners = Groups::by_key(count, corners);
        // A component comes after those that it reaches, whose sets are thus complete.
        for members in Components::new(count, |head: NonterminalId| corners.get(head).iter().copied()).iter() {
            let mut first = no_kinds.clone();
            for &member in members {
                first.union(&firsts[member.index()]);
                for corner in corners.get(member) {
                    first.union(&firsts[corner.index()]);
                }
            }
            for member in members {
                firsts[member.index()].clone_from(&first);
            }
        }
        firsts
    }
}
