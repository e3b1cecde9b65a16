//! Which rules are operators, where their operands are, and on which level they stand.
//!
//! An *operand* is the rule's head, or a nonterminal that leads to it by unit rules, as `E` does in
//! `E -> Sum; Sum -> E "+" E`. Operators with the same operand compete, and form a *family*.
//!
//! A rule without a precedence takes that of its *sign*: `E -> E Op E; Op -> #[left(1)] "+"`.

use rustc_hash::FxHashMap;

use super::forms::{End, Form, MOST_FORMS, write_out};
use super::{Associativity, Rank};
use crate::error::{Diagnostic, Problem};
use crate::grammar::{FirstSets, GrammarBuilder, Model, NonterminalId, PlainGrammar, RuleId, SymbolId, TerminalId};
use crate::lex::Kind;
use crate::support::{Bits, Groups, IdMap, reach};

/// A form of a rule that has a precedence.
#[derive(Clone, Debug)]
pub(super) struct Operator {
    pub level: u64,
    pub associativity: Associativity,
    pub has_left: bool,
    pub has_right: bool,
    /// Whether it is two operands with nothing between them, as in `f x`.
    pub is_juxtaposition: bool,
    /// Whether it has no left operand, and begins with a token that can also follow one, as `-` does.
    pub is_ambivalent: bool,
    /// The operands within it that end a shorter operator, as the pattern does in `E LIKE E ESCAPE E`: the place of each
    /// among the symbols, with the least level that may stand there.
    pub inner_operands: Vec<(usize, u64)>,
    /// What it must not end before, since that would begin the operand that it leaves out.
    pub forbidden: Vec<TerminalId>,
}

impl Operator {
    /// The least level that may stand as its operand on one side.
    pub fn floor(&self, end: End) -> u64 {
        let favoured = if end == End::Left { Associativity::Left } else { Associativity::Right };
        self.level + u64::from(self.associativity != favoured)
    }
}

/// A rule that is an operator in some form.
#[derive(Debug)]
pub(super) struct OperatorRule {
    /// Its operand.
    pub family: NonterminalId,
    /// A form is no operator if its sign has no precedence.
    pub forms: Vec<(Form, Option<Operator>)>,
}

#[derive(Debug)]
pub(super) struct Operators {
    pub rules: IdMap<RuleId, OperatorRule>,
    pub rules_of: Groups<RuleId>,
    /// For each family, the nonterminals on the ways from its operand to its operators, by unit rules.
    pub members: IdMap<NonterminalId, Bits>,
    /// The rules that are open at an end and have no precedence, though others of their family have.
    pub unranked: Vec<RuleId>,
    pub mistakes: Vec<Diagnostic>,
}

/// The sole symbol of a unit rule.
pub(super) fn unit(model: &Model, rule: RuleId) -> Option<NonterminalId> {
    let mut body = model.bodies.get(rule);
    if body.len() == 1 { body.next()?.nonterminal() } else { None }
}

struct Finder<'a> {
    model: &'a Model,
    ranks: &'a IdMap<RuleId, Rank>,
    rules_of: Groups<RuleId>,
    /// For each nonterminal, the heads of the unit rules that have it as their body; and the converse.
    unit_parents: Groups<NonterminalId>,
    unit_children: Groups<NonterminalId>,
    /// The nonterminals that have a rule with a precedence, or lead to one by unit rules.
    ranked: Bits,
}

impl Operators {
    #[cfg_attr(on_demand, inline)]
    pub fn new(builder: &GrammarBuilder, model: &Model) -> Self {
        let finder = Finder::new(model, &builder.ranks);
        let mut found = Self {
            rules: IdMap::default(),
            rules_of: finder.rules_of.clone(),
            members: IdMap::default(),
            unranked: Vec::new(),
            mistakes: Vec::new(),
        };
        let mut effective = Bits::new(model.rule_count());
        let mut open_rules = Vec::new();
        let mut levels = FxHashMap::default();
        for head in model.nonterminal_ids().filter(|&head| !model.is_helper(head)) {
            let operands = finder.above([head]);
            for &rule in finder.rules_of.get(head) {
                let Some((family, forms)) = finder.open_forms(rule, &operands) else { continue };
                let mut operator_rule = OperatorRule { family, forms: Vec::new() };
                for form in forms {
                    let source =
                        [rule].into_iter().chain(form.chosen_rules()).find(|&it| builder.ranks.contains_key(it));
                    let operator = source.map(|source| {
                        let rank = &builder.ranks[source];
                        let is_new = effective.insert(source);
                        if *levels.entry((family, rank.level)).or_insert(rank.associativity) != rank.associativity
                            && is_new
                        {
                            found.mistakes.push(other_associativity(rank, model.name(family)));
                        }
                        operator(&form, family, rank)
                    });
                    if operator.is_none() {
                        // The precedence is missing from the sign, if there is one.
                        let sign = form.chosen_rules().find(|&it| !model.is_helper(model.heads.get(it)));
                        open_rules.push((family, rule, sign.unwrap_or(rule)));
                    }
                    operator_rule.forms.push((form, operator));
                }
                if operator_rule.forms.iter().any(|(_, operator)| operator.is_some()) {
                    found.rules.insert(rule, operator_rule);
                }
            }
        }
        for (rule, rank) in builder.ranks.iter().filter(|&(rule, _)| !effective.contains(rule)) {
            found.mistakes.push(no_effect(rank, model.name(model.heads.get(rule))));
        }

        let all: Vec<NonterminalId> = model.nonterminal_ids().collect();
        let first_sets = FirstSets::new(&PlainGrammar::new(model, &all, &Default::default()));
        let families: Vec<NonterminalId> = found.rules.iter().map(|(_, rule)| rule.family).collect();
        for family in families {
            if !found.members.contains_key(family) {
                let own = found.rules.iter().filter(|(_, rule)| rule.family == family);
                let mut members = finder.above(own.map(|(rule, _)| model.heads.get(rule)));
                members.intersect(&finder.below(family));
                found.members.insert(family, members);
                found.compare_forms(family, builder, &first_sets);
            }
        }
        open_rules.retain(|&(family, ..)| found.members.contains_key(family));
        found.unranked = open_rules.into_iter().map(|(.., blamed)| blamed).collect();
        found
    }

    /// Notes what the forms of a family mean for one another.
    #[cfg_attr(on_demand, inline)]
    fn compare_forms(&mut self, family: NonterminalId, builder: &GrammarBuilder, first_sets: &FirstSets) {
        let mut all: Vec<(RuleId, Vec<SymbolId>, &mut Operator)> = Vec::new();
        for (rule, OperatorRule { forms, .. }) in self.rules.iter_mut().filter(|(_, rule)| rule.family == family) {
            all.extend(
                forms.iter_mut().filter_map(|(form, operator)| Some((rule, form.symbols(), operator.as_mut()?))),
            );
        }
        // The tokens that can follow a left operand: those of a sign, and those of any operator.
        let mut signs = first_sets.of(&[]).tokens;
        let mut continuations = signs.clone();
        for (_, symbols, operator) in all.iter().filter(|(.., operator)| operator.has_left) {
            let first = first_sets.of(&symbols[1..]).tokens;
            continuations.union(&first);
            if !operator.is_juxtaposition {
                signs.union(&first);
            }
        }
        continuations.intersect(&first_sets.of(&[family.symbol()]).tokens);
        for (_, symbols, operator) in &mut all {
            operator.is_ambivalent = !operator.has_left && first_sets.of(symbols).tokens.meets(&signs);
        }

        for short in 0..all.len() {
            for long in 0..all.len() {
                let (rule, symbols, operator) = &all[short];
                let Some(rest) = all[long].1.strip_prefix(&symbols[..]).filter(|rest| !rest.is_empty()) else {
                    continue;
                };
                let is_same_rule = *rule == all[long].0;
                if operator.has_right {
                    let first = first_sets.of(rest).tokens;
                    let forbidden = builder.restrictions.get(*rule).map_or(&[][..], Vec::as_slice);
                    if is_same_rule || forbidden.iter().any(|&terminal| first.contains(Kind::of(terminal))) {
                        let inner = (symbols.len() - 1, operator.floor(End::Right));
                        all[long].2.inner_operands.push(inner);
                    }
                } else if is_same_rule && rest == [family.symbol()] {
                    all[short].2.forbidden = continuations.iter::<Kind>().filter_map(Kind::terminal).collect();
                }
            }
        }
    }
}

impl<'a> Finder<'a> {
    #[cfg_attr(on_demand, inline)]
    fn new(model: &'a Model, ranks: &'a IdMap<RuleId, Rank>) -> Self {
        let count = model.nonterminals.len();
        let units: Vec<_> =
            model.rule_ids().filter_map(|rule| Some((model.heads.get(rule), unit(model, rule)?))).collect();
        let mut finder = Self {
            model,
            ranks,
            rules_of: Groups::by_key(count, model.rule_ids().map(|rule| (model.heads.get(rule), rule))),
            unit_parents: Groups::by_key(count, units.iter().map(|&(parent, child)| (child, parent))),
            unit_children: Groups::by_key(count, units),
            ranked: Bits::default(),
        };
        finder.ranked = finder.above(ranks.iter().map(|(rule, _)| model.heads.get(rule)));
        finder
    }

    /// The nonterminals that lead to these by unit rules, and these.
    fn above(&self, seeds: impl IntoIterator<Item = NonterminalId>) -> Bits {
        reach(self.rules_of.len(), seeds, |child| self.unit_parents.get(child).iter().copied())
    }

    #[cfg_attr(on_demand, inline)]
    fn below(&self, seed: NonterminalId) -> Bits {
        reach(self.rules_of.len(), [seed], |parent| self.unit_children.get(parent).iter().copied())
    }

    /// A rule's family and forms, if it is open in one of them. `operands` lead to its head.
    #[cfg_attr(on_demand, inline)]
    fn open_forms(&self, rule: RuleId, operands: &Bits) -> Option<(NonterminalId, Vec<Form>)> {
        let model = self.model;
        let operand_at = |form: &Form, end: End| {
            let (_, nonterminal) = form.at_end(end).filter(|_| form.places().count() > 1)?;
            (operands.contains(nonterminal) && !model.is_helper(nonterminal)).then_some(nonterminal)
        };
        let mut forms = vec![Form::of(model, rule)];
        let mut found = Vec::new();
        for end in [End::Right, End::Left] {
            let pick = |form: &Form| form.at_end(end).filter(|&(_, nonterminal)| self.is_choice(nonterminal));
            let written_out = self.write_out_all(&forms, &pick)?;
            let at_end: Vec<_> = written_out.iter().filter_map(|form| operand_at(form, end)).collect();
            // Sugar that hides no operand stays as it is.
            if !at_end.is_empty() {
                forms = written_out;
            }
            found.extend(at_end);
        }
        let head = model.heads.get(rule);
        let family = if found.contains(&head) { head } else { *found.first()? };
        if !self.ranks.contains_key(rule) {
            let expressions = self.below(family);
            let is_sign = |it: NonterminalId| self.ranked.contains(it) && !expressions.contains(it) && self.is_sign(it);
            let pick = |form: &Form| {
                let has_rank = form.chosen_rules().any(|rule| self.ranks.contains_key(rule));
                let mut nonterminals = form.places().filter_map(|(at, symbol)| Some((at, symbol.nonterminal()?)));
                nonterminals.find(|&(_, nonterminal)| !has_rank && is_sign(nonterminal))
            };
            forms = self.write_out_all(&forms, &pick)?;
        }
        Some((family, forms))
    }

    #[cfg_attr(on_demand, inline)]
    fn write_out_all(
        &self,
        forms: &[Form],
        pick: &dyn Fn(&Form) -> Option<(usize, NonterminalId)>,
    ) -> Option<Vec<Form>> {
        let mut all = Vec::new();
        for form in forms {
            all.extend(write_out(self.model, &self.rules_of, form.clone(), pick)?);
            if all.len() > MOST_FORMS {
                return None;
            }
        }
        Some(all)
    }

    /// Whether it is an option or a group, and not a repetition.
    #[cfg_attr(on_demand, inline)]
    fn is_choice(&self, nonterminal: NonterminalId) -> bool {
        let is_recursive = |&rule: &RuleId| self.model.body_nonterminals(rule).any(|it| it == nonterminal);
        self.model.is_helper(nonterminal) && !self.rules_of.get(nonterminal).iter().any(is_recursive)
    }

    /// Whether none of the rules with a precedence that it leads to is an operator itself.
    #[cfg_attr(on_demand, inline)]
    fn is_sign(&self, nonterminal: NonterminalId) -> bool {
        let is_operator = |rule: RuleId, operands: &Bits| self.open_forms(rule, operands).is_some();
        self.below(nonterminal).iter::<NonterminalId>().all(|head| {
            let mut ranked = self.rules_of.get(head).iter().filter(|&&rule| self.ranks.contains_key(rule));
            !ranked.any(|&rule| is_operator(rule, &self.above([head])))
        }) && (!self.model.is_helper(nonterminal) || self.is_choice(nonterminal))
    }
}

#[cfg_attr(on_demand, inline)]
fn operator(form: &Form, family: NonterminalId, rank: &Rank) -> Operator {
    let length = form.places().count();
    let is_open = |end: End| length > 1 && form.at_end(end).is_some_and(|(_, nonterminal)| nonterminal == family);
    Operator {
        level: rank.level,
        associativity: rank.associativity,
        has_left: is_open(End::Left),
        has_right: is_open(End::Right),
        is_juxtaposition: length == 2 && is_open(End::Left) && is_open(End::Right),
        is_ambivalent: false,
        inner_operands: Vec::new(),
        forbidden: Vec::new(),
    }
}

fn other_associativity(rank: &Rank, name: &str) -> Diagnostic {
    let message = format!(
        "level {} of `{name}` has another associativity in an earlier rule; use the same, or give this rule a level of \
         its own",
        rank.level
    );
    Diagnostic::error(Problem::Malformed, &rank.site, message)
}

fn no_effect(rank: &Rank, name: &str) -> Diagnostic {
    let message = format!(
        "precedence has no effect here: it is for a rule of `{name}` that has `{name}` itself as its first or last \
         symbol, beside others, or for the sign of such a rule; remove it"
    );
    Diagnostic::error(Problem::Malformed, &rank.site, message)
}
