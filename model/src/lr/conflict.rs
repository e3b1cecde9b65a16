//! Where one token of lookahead does not tell a parser what to do.

use super::items::{Item, Items};
use super::machine::SetId;
use crate::grammar::SymbolId;
use crate::lex::Kind;
use crate::support::Bits;

/// One is reported, but a few are kept, since some show an ambiguity more readily than others.
const MOST_CONFLICTS: usize = 8;

#[derive(Clone, Copy, Debug)]
pub struct Conflict {
    pub state: SetId,
    pub next: Kind,
    /// A complete item, and another that is complete too, or reads the next token.
    pub items: [Item; 2],
}

impl Conflict {
    /// Adds the conflicts of a state between items that have none in `found` yet. The complete items
    /// come first in `closure`.
    pub(super) fn find(items: &Items, state: SetId, closure: &[(Item, &Bits)], found: &mut Vec<Self>) {
        let complete = closure.iter().take_while(|(item, _)| items.place(*item).next.is_none());
        for (at, &(item, kinds)) in complete.enumerate() {
            for &(other, other_kinds) in &closure[at + 1..] {
                let next = match items.place(other).next.map(SymbolId::terminal) {
                    Some(terminal) => terminal.map(Kind::of).filter(|&kind| kinds.contains(kind)),
                    None if kinds.meets(other_kinds) => kinds.iter().find(|&kind| other_kinds.contains(kind)),
                    None => None,
                };
                if found.len() == MOST_CONFLICTS {
                    return;
                }
                let is_new = |&next: &Kind| !found.iter().any(|known| (known.items[0], known.next) == (item, next));
                found.extend(next.filter(is_new).map(|next| Self { state, next, items: [item, other] }));
            }
        }
    }
}
