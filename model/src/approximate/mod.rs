//! A finite automaton that accepts every sentence of a grammar, by Pereira and Wright's method.
//!
//! 1. `components` splits the grammar into its strongly connected components. Within one, the
//!    nonterminals of the others count as words.
//! 2. Each becomes a `part`: by `link` if it does not embed itself, and otherwise by `unfold`.
//! 3. The parts call each other, and so form a `network`. `combine` makes one automaton of it.
//!
//! Each step that can blow up runs under a `budget`, and has a coarser one to fall back on. A
//! `caveat` records each place where the language may have grown.

mod budget;
mod caveat;
mod combine;
mod components;
mod link;
mod network;
mod part;
mod unfold;

pub use caveat::{Caveat, CaveatKind};

use self::budget::Budget;
use self::components::for_each_component;
use self::network::Network;
use crate::automaton::Machine;
use crate::error::{Error, Limits, Site};
use crate::grammar::{Model, RuleId, Symbol};

/// An automaton that accepts every sentence of a grammar.
#[derive(Debug)]
pub struct Approximated {
    pub machine: Machine,
    pub is_deterministic: bool,
    /// Every reason why it may accept more, those of inner nonterminals first.
    pub caveats: Vec<Caveat>,
}

#[cfg_attr(on_demand, inline)]
pub fn approximate(model: &Model, limits: &Limits) -> Result<Approximated, Error> {
    let rules = model.usage().rules;
    refuse_tokens(model, &rules)?;
    let mut network = Network::new(model.nonterminals.len());
    let mut budget = Budget::new(limits);
    let mut caveats = Vec::new();
    for_each_component(model, &rules, &mut |component| component.add_to(&mut network, &mut budget, &mut caveats));
    let approximated = combine::combine(model, limits, network, caveats);
    // An interruption ends each attempt as a spent budget does, but a coarser automaton is no answer to it.
    limits.poll()?;
    Ok(approximated)
}

/// The recursions that keep the approximation from being known to be exact, in near linear time.
#[cfg_attr(on_demand, inline)]
pub fn self_embeddings(model: &Model) -> Vec<Caveat> {
    let mut found = Vec::new();
    for_each_component(model, &model.usage().rules, &mut |component| found.extend(component.self_embedding()));
    found
}

#[cfg_attr(on_demand, inline)]
fn refuse_tokens(model: &Model, useful: &[RuleId]) -> Result<(), Error> {
    for token in model.tokens.iter().map(|token| token.symbol()) {
        let is_used = useful.iter().any(|&rule| model.bodies.get(rule).any(|symbol| symbol == token));
        if is_used && let Symbol::Token(name) = model.symbol(token) {
            let cause = format!("the token `{name}` stands for more words than an automaton can list");
            return Err(Error::malformed(&Site::Unknown, cause));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Limit;
    use crate::grammar::GrammarBuilder;

    fn approximated(rules: &str, limits: &Limits) -> Approximated {
        approximate(&GrammarBuilder::of_rules(rules).freeze(), limits).unwrap()
    }

    fn kinds(found: &Approximated) -> Vec<CaveatKind> {
        found.caveats.iter().map(Caveat::kind).collect()
    }

    #[test]
    fn linear_recursion_is_exact() {
        let found = approximated("S -> S 'a' | R\nR -> 'b' R | 'c'", &Limits::DEFAULT);
        assert_eq!(kinds(&found), []);
        assert_eq!(
            ["b b c a", "c", "c b", "a"].map(|it| found.machine.accepts(it.split(' '))),
            [true, true, false, false]
        );
    }

    #[test]
    fn unfolding_keeps_apart_what_linking_confuses() {
        let rules = "S -> 'a' X 'a' | 'b' X 'b'\nX -> 'c' | 'l' S 'r'";
        let unfolded = approximated(rules, &Limits::DEFAULT);
        let linked = approximated(rules, &Limits::DEFAULT.set(Limit::ParserItems, 1));
        assert_eq!(kinds(&unfolded), [CaveatKind::SelfEmbedding]);
        assert_eq!(kinds(&linked), [CaveatKind::SelfEmbedding, CaveatKind::Linked]);
        assert_eq!([&unfolded, &linked].map(|it| it.machine.accepts(["a", "c", "a"])), [true, true]);
        assert_eq!([&unfolded, &linked].map(|it| it.machine.accepts(["a", "c", "b"])), [false, true]);
    }
}
