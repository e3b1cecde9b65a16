//! Makes a copy of an operand for each set of operators that may stand in it.
//!
//! ```text
//! E -> #[left(1)] E "+" E        E  -> E "+" E₂ | E₂ "*" E₃ | N
//!    | #[left(2)] E "*" E        E₂ ->            E₂ "*" E₃ | N
//!    | N                         E₃ ->                        N
//! ```
//!
//! The written rules keep their numbers, and the copies come after them.

use rustc_hash::FxHashMap;

use super::forms::{End, Form, Part};
use super::operators::{Operator, Operators, unit};
use crate::error::{Error, Limit};
use crate::grammar::{GrammarBuilder, Model, NonterminalId, Restrictions, RuleId, SymbolId, TerminalId};
use crate::support::{IdMap, Index, reach};

/// What may stand in one place. The default admits everything.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct Floors {
    /// The least level of an infix operator at the top.
    infix: u64,
    /// The least level of a prefix operator on the right edge.
    prefix: u64,
    /// The least level of a postfix operator on the left edge.
    postfix: u64,
    /// Whether an operand stands directly before it. Then `f - x` is a subtraction, and no application to `- x`.
    is_argument: bool,
}

impl Floors {
    fn admit(self, operator: &Operator) -> bool {
        let floor = match (operator.has_left, operator.has_right) {
            (true, true) => self.infix,
            (false, true) => self.prefix,
            (true, false) => self.postfix,
            (false, false) => 0,
        };
        operator.level >= floor && !(self.is_argument && operator.is_ambivalent)
    }

    /// The floors of the operand at a place among an operator's symbols, if there is one.
    fn of_operand(self, operator: &Operator, at: usize, length: usize) -> Option<Self> {
        if at == 0 && operator.has_left {
            let floor = operator.floor(End::Left);
            Some(Self { infix: floor, prefix: floor, ..self })
        } else if at == length - 1 && operator.has_right {
            let floor = operator.floor(End::Right);
            Some(Self { infix: floor, postfix: floor, prefix: self.prefix, is_argument: operator.is_juxtaposition })
        } else {
            let &(_, floor) = operator.inner_operands.iter().find(|inner| inner.0 == at)?;
            Some(Self { infix: floor, postfix: floor, ..Self::default() })
        }
    }

    /// The lowest floors that shut out the same operators, so that equal copies are made once.
    fn lowered(self, operators: &[&Operator]) -> Self {
        let mut lowered = Self::default();
        for operator in operators {
            lowered.is_argument |= self.is_argument && operator.is_ambivalent;
            let (floor, lowest) = match (operator.has_left, operator.has_right) {
                (true, true) => (self.infix, &mut lowered.infix),
                (false, true) => (self.prefix, &mut lowered.prefix),
                (true, false) => (self.postfix, &mut lowered.postfix),
                (false, false) => continue,
            };
            if operator.level < floor {
                *lowest = (*lowest).max(operator.level + 1);
            }
        }
        lowered
    }
}

/// A member of a family, under floors for that family's operators.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Place {
    nonterminal: NonterminalId,
    family: NonterminalId,
    floors: Floors,
}

/// A copy of a rule, without its head.
struct Body {
    symbols: Vec<SymbolId>,
    /// Beyond what the written rule forbids.
    forbidden: Vec<TerminalId>,
}

struct Rewriter<'a> {
    builder: &'a mut GrammarBuilder,
    model: &'a Model,
    operators: &'a Operators,
    by_family: IdMap<NonterminalId, Vec<&'a Operator>>,
    /// Those of the written rules.
    restrictions: Restrictions,
    copies: FxHashMap<Place, NonterminalId>,
    /// The copies that have no rules yet.
    pending: Vec<(Place, NonterminalId)>,
    /// The copies that have one rule, by that rule and its body.
    choices: FxHashMap<(RuleId, Vec<SymbolId>), NonterminalId>,
    written_as: Vec<usize>,
}

#[cfg_attr(on_demand, inline)]
pub(super) fn rewrite(builder: &mut GrammarBuilder, model: &Model, operators: &Operators) -> Result<Vec<usize>, Error> {
    let mut by_family = IdMap::default();
    for (_, rule) in operators.rules.iter() {
        by_family
            .get_or_insert_with(rule.family, Vec::new)
            .extend(rule.forms.iter().filter_map(|form| form.1.as_ref()));
    }
    let mut rewriter = Rewriter {
        restrictions: builder.restrictions.clone(),
        builder,
        model,
        operators,
        by_family,
        copies: FxHashMap::default(),
        pending: Vec::new(),
        choices: FxHashMap::default(),
        written_as: (0..model.rule_count()).collect(),
    };
    // The first form of an operator takes the place of the written rule.
    let mut replaced = FxHashMap::default();
    for (rule, operator_rule) in operators.rules.iter() {
        let head = model.heads.get(rule);
        let place = Place { nonterminal: head, family: operator_rule.family, floors: Floors::default() };
        for (at, body) in rewriter.bodies(rule, place).into_iter().enumerate() {
            if at == 0 {
                rewriter.forbid(rule, body.forbidden);
                replaced.insert(rule, body.symbols);
            } else {
                rewriter.add_copy(head, rule, body);
            }
        }
    }
    while let Some((place, copy)) = rewriter.pending.pop() {
        for &rule in operators.rules_of.get(place.nonterminal) {
            for body in rewriter.bodies(rule, place) {
                rewriter.add_copy(copy, rule, body);
            }
        }
        let builder = &rewriter.builder;
        builder.limits.check(Limit::GrammarSize, builder.heads.len() + builder.bodies.items().len())?;
    }
    let Rewriter { builder, written_as, .. } = rewriter;
    let body = |rule: RuleId| replaced.remove(&rule).unwrap_or_else(|| builder.bodies.get(rule).to_vec());
    builder.bodies = RuleId::all(builder.heads.len()).map(body).collect();
    Ok(written_as)
}

impl Rewriter<'_> {
    /// The copies of a rule that may stand in a place.
    #[cfg_attr(on_demand, inline)]
    fn bodies(&mut self, rule: RuleId, place: Place) -> Vec<Body> {
        let operators = self.operators;
        if let Some(written) = operators.rules.get(rule) {
            let floors = if written.family == place.family { place.floors } else { Floors::default() };
            let place = Place { nonterminal: written.family, family: written.family, floors };
            let admitted =
                written.forms.iter().filter(|(_, operator)| operator.as_ref().is_none_or(|it| floors.admit(it)));
            return admitted.map(|(form, operator)| self.instantiate(form, operator.as_ref(), place)).collect();
        }
        let symbols = match self.member_below(rule, place.family) {
            Some(nonterminal) if !self.is_inhabited(Place { nonterminal, ..place }) => return Vec::new(),
            Some(nonterminal) => vec![self.copy(Place { nonterminal, ..place }).symbol()],
            None => self.model.bodies.get(rule).collect(),
        };
        vec![Body { symbols, forbidden: Vec::new() }]
    }

    /// The body of a unit rule through which a family's floors pass.
    fn member_below(&self, rule: RuleId, family: NonterminalId) -> Option<NonterminalId> {
        unit(self.model, rule).filter(|&inner| self.operators.members[family].contains(inner))
    }

    /// Whether any rule may stand in a place, other than a unit rule that leads to none.
    #[cfg_attr(on_demand, inline)]
    fn is_inhabited(&self, place: Place) -> bool {
        let rules_of = |nonterminal: NonterminalId| self.operators.rules_of.get(nonterminal).iter().copied();
        let below = reach(self.operators.rules_of.len(), [place.nonterminal], |member| {
            rules_of(member).filter_map(|rule| self.member_below(rule, place.family))
        });
        below.iter().flat_map(rules_of).any(|rule| match self.operators.rules.get(rule) {
            Some(written) if written.family == place.family => {
                written.forms.iter().any(|(_, operator)| operator.as_ref().is_none_or(|it| place.floors.admit(it)))
            }
            _ => self.member_below(rule, place.family).is_none(),
        })
    }

    /// The body for a form that stands in `outer`.
    #[cfg_attr(on_demand, inline)]
    fn instantiate(&mut self, form: &Form, operator: Option<&Operator>, outer: Place) -> Body {
        let length = form.places().count();
        let mut symbols = Vec::new();
        let mut at = 0;
        for &part in &form.0 {
            let symbol = match part {
                Part::Symbol(symbol) => {
                    let floors = operator.and_then(|operator| outer.floors.of_operand(operator, at, length));
                    at += 1;
                    floors.map_or(symbol, |floors| self.copy(Place { floors, ..outer }).symbol())
                }
                Part::Chosen(rule) => {
                    let body = symbols.split_off(symbols.len() - self.model.bodies.range(rule).len());
                    self.choice(rule, body).symbol()
                }
            };
            symbols.push(symbol);
        }
        Body { symbols, forbidden: operator.map(|operator| operator.forbidden.clone()).unwrap_or_default() }
    }

    #[cfg_attr(on_demand, inline)]
    fn copy(&mut self, place: Place) -> NonterminalId {
        let place = Place { floors: place.floors.lowered(&self.by_family[place.family]), ..place };
        if place.floors == Floors::default() {
            return place.nonterminal;
        }
        *self.copies.entry(place).or_insert_with(|| {
            let copy = self.builder.copy_of(place.nonterminal);
            self.pending.push((place, copy));
            copy
        })
    }

    /// A copy of a rule's head that has only this rule, with this body.
    #[cfg_attr(on_demand, inline)]
    fn choice(&mut self, rule: RuleId, symbols: Vec<SymbolId>) -> NonterminalId {
        let key = (rule, symbols);
        if let Some(&known) = self.choices.get(&key) {
            return known;
        }
        let copy = self.builder.copy_of(self.model.heads.get(rule));
        self.add_copy(copy, rule, Body { symbols: key.1.clone(), forbidden: Vec::new() });
        self.choices.insert(key, copy);
        copy
    }

    #[cfg_attr(on_demand, inline)]
    fn add_copy(&mut self, head: NonterminalId, rule: RuleId, mut body: Body) {
        let copy = RuleId::new(self.builder.heads.len());
        self.builder.site = self.builder.rule_sites[rule.index()].clone();
        self.builder.add_rule(head, body.symbols, self.builder.weights[rule.index()]);
        self.written_as.push(rule.index());
        body.forbidden.extend(self.restrictions.get(rule).into_iter().flatten());
        self.forbid(copy, body.forbidden);
    }

    #[cfg_attr(on_demand, inline)]
    fn forbid(&mut self, rule: RuleId, terminals: Vec<TerminalId>) {
        if !terminals.is_empty() {
            self.builder.restrictions.get_or_insert_with(rule, Vec::new).extend(terminals);
        }
    }
}
