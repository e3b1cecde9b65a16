//! The helpers of a repetition that is folded. Each has its own actions, so unlike other sugar it is not shared.

use crate::grammar::{GrammarBuilder, SymbolId};
use crate::weight::Weight;

#[doc(hidden)]
impl GrammarBuilder {
    /// A new nonterminal that trees leave out.
    #[cfg_attr(on_demand, inline)]
    pub fn fold_helper(&mut self, name: &str) -> SymbolId {
        self.helper(name).symbol()
    }

    /// Adds a rule for such a helper.
    #[cfg_attr(on_demand, inline)]
    pub fn fold_rule(&mut self, helper: SymbolId, body: &[SymbolId]) {
        let head = helper.nonterminal().expect("a helper is a nonterminal");
        self.add_rule(head, body.iter().copied(), Weight::ONE);
    }
}
