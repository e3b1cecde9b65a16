//! The forms of a rule: its body, with a choice made for the symbols that hide its shape.
//!
//! ```text
//! E -> E ".." E?                                 E ".." E    and    E ".."
//! E -> E Op E;   Op -> "+" | "*"                 E "+" E     and    E "*" E
//! ```

use crate::grammar::{Model, NonterminalId, RuleId, SymbolId};
use crate::support::Groups;

/// A rule with more forms than this is ambiguous, or no operator.
pub(super) const MOST_FORMS: usize = 1_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Part {
    Symbol(SymbolId),
    /// The parts before this one end with the body of a rule, which is the choice for its head.
    Chosen(RuleId),
}

/// A forest of partial derivations, in postorder.
#[derive(Clone, Debug)]
pub(super) struct Form(pub Vec<Part>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum End {
    Left,
    Right,
}

impl Form {
    pub fn of(model: &Model, rule: RuleId) -> Self {
        Self(model.bodies.get(rule).map(Part::Symbol).collect())
    }

    /// The symbols that are left, in their order.
    #[cfg_attr(on_demand, inline)]
    pub fn symbols(&self) -> Vec<SymbolId> {
        self.places().map(|(_, symbol)| symbol).collect()
    }

    pub fn chosen_rules(&self) -> impl Iterator<Item = RuleId> {
        self.0.iter().filter_map(|part| if let Part::Chosen(rule) = part { Some(*rule) } else { None })
    }

    /// Each symbol, after its place among the parts.
    pub fn places(&self) -> impl DoubleEndedIterator<Item = (usize, SymbolId)> {
        let place =
            |(at, part): (usize, &Part)| if let Part::Symbol(symbol) = part { Some((at, *symbol)) } else { None };
        self.0.iter().enumerate().filter_map(place)
    }

    #[cfg_attr(on_demand, inline)]
    pub fn at_end(&self, end: End) -> Option<(usize, NonterminalId)> {
        let (at, symbol) = if end == End::Left { self.places().next() } else { self.places().next_back() }?;
        Some((at, symbol.nonterminal()?))
    }

    /// Replaces the symbol at a place by the body of one of its rules.
    #[cfg_attr(on_demand, inline)]
    fn choose(&self, model: &Model, at: usize, rule: RuleId) -> Self {
        let mut parts = self.0.clone();
        parts.splice(at..=at, Self::of(model, rule).0.into_iter().chain([Part::Chosen(rule)]));
        Self(parts)
    }
}

/// Goes on choosing rules for the nonterminal that `pick` finds, until it finds none in any form. `None` if the forms
/// become too many, or too long.
#[cfg_attr(on_demand, inline)]
pub(super) fn write_out(
    model: &Model,
    rules_of: &Groups<RuleId>,
    form: Form,
    pick: &dyn Fn(&Form) -> Option<(usize, NonterminalId)>,
) -> Option<Vec<Form>> {
    let longest = form.0.len() + MOST_FORMS;
    let mut finished = Vec::new();
    let mut open = vec![form];
    while let Some(form) = open.pop() {
        if finished.len() > MOST_FORMS || form.0.len() > longest {
            return None;
        }
        match pick(&form) {
            None => finished.push(form),
            Some((at, head)) => open.extend(rules_of.get(head).iter().rev().map(|&rule| form.choose(model, at, rule))),
        }
    }
    Some(finished)
}
