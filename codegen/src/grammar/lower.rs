//! Rules into the model's builder, with a record of what each symbol and rule was written as.

use std::collections::VecDeque;

use proc_macro2::Span;
use rustc_hash::FxHashMap;
use semigram_model::error::Problem;
use semigram_model::grammar::{GrammarBuilder, SymbolId};
use semigram_model::weight::Weight;

use super::body::{Alternative, Term, TermKind};
use super::choice::Fold;
use super::features::constraints;
use super::outline::Outline;
use super::syntax::Rule;
use super::yacc::TerminalName;
use crate::report::Report;
use crate::settings::Settings;
use crate::syntax::Name;
use semigram_model::support::IdMap;

/// A rule with parameters can use itself with ever larger arguments, so these are bounded.
const DEEPEST_INSTANCE: usize = 10;
const MOST_INSTANCES: usize = 2_000;

/// What a nonterminal was written as.
pub(crate) enum Origin<'a> {
    /// A head, with its arguments.
    Named(&'a str, Vec<SymbolId>),
    Optional(SymbolId),
    List(SymbolId),
    /// A repetition that is folded in a rule of this head.
    Folded(SymbolId, &'a Fold),
    /// Its bodies, and each place where it is written.
    Group(Vec<Vec<SymbolId>>, Vec<&'a [Alternative]>),
}

/// How a rule's value comes from those of its body.
#[derive(Clone, Copy)]
pub(crate) enum Recipe<'a> {
    Written(&'a Alternative),
    /// An alternative of a group; `None` in `()`.
    Grouped(Option<&'a Alternative>),
    Present,
    Absent,
    EmptyList,
    SameList,
    BeginList,
    GrowList,
    EmptyFold(&'a Fold),
    BeginFold(&'a Fold),
    GrowFold(&'a Fold),
}

pub(crate) struct Production<'a> {
    pub head: SymbolId,
    pub body: Vec<SymbolId>,
    pub recipe: Recipe<'a>,
}

/// The symbols and the rules of a builder. Those of included files are left out.
#[derive(Default)]
pub(crate) struct Record<'a> {
    /// The named tokens.
    pub tokens: FxHashMap<&'a str, SymbolId>,
    /// The functions after `then`, by the numbers that the lexer knows.
    pub callbacks: Vec<&'a syn::Expr>,
    pub origins: IdMap<SymbolId, Origin<'a>>,
    pub productions: Vec<Production<'a>>,
}

/// A head with the arguments for its parameters.
#[derive(Default)]
struct Instance<'a> {
    name: String,
    arguments: Vec<(&'a str, SymbolId)>,
    depth: usize,
}

pub(crate) struct Lowering<'a, 'r> {
    pub builder: GrammarBuilder,
    pub record: Record<'a>,
    pub report: &'r mut Report,
    outline: &'r Outline<'a>,
    settings: &'r Settings,
    /// Those whose rules are still to be added, with the head as it is written.
    pending: VecDeque<(&'a str, Instance<'a>)>,
    instances: usize,
}

impl<'a, 'r> Lowering<'a, 'r> {
    pub fn new(outline: &'r Outline<'a>, settings: &'r Settings, report: &'r mut Report) -> Self {
        let builder = GrammarBuilder::default();
        let record = Record::default();
        Self { builder, record, report, outline, settings, pending: VecDeque::new(), instances: 0 }
    }

    pub fn at(&mut self, span: Span) -> &mut GrammarBuilder {
        self.builder.at(self.report.site(span))
    }

    /// Adds a rule that has no parameters.
    pub fn rule(&mut self, rule: &'a Rule) {
        self.add(rule, &Instance { name: rule.head.text.clone(), ..Instance::default() });
    }

    /// Adds the rules with parameters, once for each list of arguments that they are used with.
    pub fn instantiate(&mut self) {
        let outline = self.outline;
        let mut used = Vec::new();
        while let Some((head, instance)) = self.pending.pop_front() {
            for rule in outline.rules_of(head) {
                self.add(rule, &instance);
            }
            used.push(head);
        }
        for rule in outline.rules.iter().filter(|rule| !rule.parameters.is_empty() && !used.contains(&&*rule.head.text))
        {
            self.report.warn(rule.head.span, Problem::Unreachable, format!("`{}` is never used", rule.head.text));
        }
    }

    fn add(&mut self, rule: &'a Rule, instance: &Instance<'a>) {
        if let Some(label) = &rule.label {
            let head = self.builder.named(&instance.name).symbol();
            self.builder.label(head, &label.value());
        }
        for (at, alternative) in rule.alternatives.iter().enumerate() {
            let (body, weight) = self.alternative(alternative, instance);
            let forbidden = self.forbidden(alternative, instance);
            let builder = self.at(if at == 0 { rule.head.span } else { alternative.span });
            let head = builder.rule(&instance.name, body.clone(), weight).nonterminal(&instance.name);
            self.builder.constrain_head(constraints(&rule.features, self.report));
            self.builder.not_before(&forbidden);
            if let Some(prec) = &alternative.prec {
                self.prec(prec);
            }
            if let Some(precedence) = &alternative.precedence {
                self.at(precedence.span).precedence(precedence.associativity, precedence.level);
            }
            self.record.origins.get_or_insert_with(head, || Origin::Named(&rule.head.text, Vec::new()));
            self.record.productions.push(Production { head, body, recipe: Recipe::Written(alternative) });
        }
    }

    fn alternative(&mut self, alternative: &'a Alternative, within: &Instance<'a>) -> (Vec<SymbolId>, Weight) {
        let body = alternative.terms.iter().map(|term| self.term(term, within)).collect();
        (body, self.settings.weight(alternative.weight.as_ref(), self.report))
    }

    /// The terminals of an alternative's `!X`.
    fn forbidden(&mut self, alternative: &'a Alternative, within: &Instance<'a>) -> Vec<SymbolId> {
        let mut terminals = Vec::new();
        for term in &alternative.forbidden {
            let symbol = self.term(term, within);
            if symbol.terminal().is_none() {
                let name = self.builder.symbol(symbol);
                let message = format!("`!` takes terminals, and `{name}` is no token; list the tokens that begin it");
                self.report.gap(term.span, &message);
            }
            terminals.push(symbol);
        }
        terminals
    }

    fn prec(&mut self, prec: &TerminalName) {
        match self.settings.yacc.as_ref().and_then(|request| request.level_of(prec)) {
            Some(level) => _ = self.builder.rule_level(Some(level)),
            None => {
                let message = "`#[prec]` names a level of yacc's way, and there is none for this; declare one, as in \
                               `#![yacc(left(\"+\"), right(NEGATION))]`";
                self.report.error(prec.name.span, message);
            }
        }
    }

    fn term(&mut self, term: &'a Term, within: &Instance<'a>) -> SymbolId {
        match &term.kind {
            TermKind::Word(word) => self.builder.terminal(word),
            TermKind::Name(name, arguments) => self.name(name, arguments, within),
            TermKind::Category(name, features) => {
                let constraints = constraints(features, self.report);
                self.at(name.span).constrained(&name.text, constraints)
            }
            TermKind::Group(alternatives) => self.group(term.span, alternatives, within),
            TermKind::Optional(item) => {
                let item = self.term(item, within);
                let helper = self.at(term.span).optional(item);
                self.note(helper, Origin::Optional(item), [(vec![item], Recipe::Present), (vec![], Recipe::Absent)])
            }
            TermKind::Repeat { item, separator, may_be_empty, fold } => {
                let item = self.term(item, within);
                let separator = separator.as_ref().map(|separator| self.term(separator, within));
                self.at(term.span);
                let Some(fold) = fold else { return self.repeat(item, separator, *may_be_empty) };
                let head = self.builder.nonterminal(&within.name);
                self.fold(head, fold, item, separator, *may_be_empty)
            }
        }
    }

    fn repeat(&mut self, item: SymbolId, separator: Option<SymbolId>, may_be_empty: bool) -> SymbolId {
        let empty = (vec![], Recipe::EmptyList);
        let begin = (vec![item], Recipe::BeginList);
        let (list, first) = match (separator, may_be_empty) {
            (None, true) => (self.builder.star(item), empty),
            (None, false) => (self.builder.plus(item), begin),
            (Some(separator), false) => (self.builder.separated_plus(item, separator), begin),
            (Some(separator), true) => {
                let some = self.repeat(item, Some(separator), false);
                let list = self.builder.separated_star(item, separator);
                return self.note(list, Origin::List(item), [empty, (vec![some], Recipe::SameList)]);
            }
        };
        let longer = [list].into_iter().chain(separator).chain([item]).collect();
        self.note(list, Origin::List(item), [first, (longer, Recipe::GrowList)])
    }

    /// The rules of [`repeat`](Self::repeat), under a helper that nothing else uses.
    fn fold(
        &mut self,
        head: SymbolId,
        fold: &'a Fold,
        item: SymbolId,
        separator: Option<SymbolId>,
        may_be_empty: bool,
    ) -> SymbolId {
        let spell = |symbol| self.builder.symbol(symbol).to_string();
        let sign = if may_be_empty { '*' } else { '+' };
        let name = match separator {
            Some(separator) => format!("({} {sign}{sign} {}).fold", spell(item), spell(separator)),
            None => format!("{}{sign}.fold", spell(item)),
        };
        let helper = self.builder.fold_helper(&name);
        let first =
            if may_be_empty { (vec![], Recipe::EmptyFold(fold)) } else { (vec![item], Recipe::BeginFold(fold)) };
        let second = match separator {
            Some(_) if may_be_empty => (vec![self.fold(head, fold, item, separator, false)], Recipe::SameList),
            _ => ([helper].into_iter().chain(separator).chain([item]).collect(), Recipe::GrowFold(fold)),
        };
        for (body, _) in [&first, &second] {
            self.builder.fold_rule(helper, body);
        }
        self.note(helper, Origin::Folded(head, fold), [first, second])
    }

    fn group(&mut self, span: Span, alternatives: &'a [Alternative], within: &Instance<'a>) -> SymbolId {
        let mut bodies: Vec<_> = alternatives.iter().map(|alternative| self.alternative(alternative, within)).collect();
        if bodies.is_empty() {
            bodies.push((Vec::new(), Weight::ONE));
        }
        let forbidden = alternatives.iter().map(|alternative| self.forbidden(alternative, within)).collect();
        let helper = self.at(span).restricted_group(bodies.clone(), forbidden);
        if let Some(Origin::Group(_, places)) = self.record.origins.get_mut(helper) {
            places.push(alternatives);
        }
        let bodies: Vec<_> = bodies.into_iter().map(|(body, _)| body).collect();
        let recipes = (0..).map(|at| Recipe::Grouped(alternatives.get(at)));
        self.note(helper, Origin::Group(bodies.clone(), vec![alternatives]), bodies.into_iter().zip(recipes))
    }

    /// Records the rules that the builder made for sugar, in its order, unless equal sugar came before.
    fn note(
        &mut self,
        head: SymbolId,
        origin: Origin<'a>,
        rules: impl IntoIterator<Item = (Vec<SymbolId>, Recipe<'a>)>,
    ) -> SymbolId {
        self.record.origins.get_or_insert_with(head, || {
            self.record.productions.extend(rules.into_iter().map(|(body, recipe)| Production { head, body, recipe }));
            origin
        });
        head
    }

    fn name(&mut self, name: &'a Name, arguments: &'a [Term], within: &Instance<'a>) -> SymbolId {
        let text = name.text.as_str();
        let argument = within.arguments.iter().find(|argument| argument.0 == text).map(|argument| argument.1);
        let known = argument.or_else(|| self.record.tokens.get(text).copied());
        let rule = self.outline.rules_of(text).first().copied().filter(|_| known.is_none());
        let parameters = rule.map_or(&[][..], |rule| &rule.parameters);
        if (known.is_some() || rule.is_some()) && parameters.len() != arguments.len() {
            let names: Vec<&str> = parameters.iter().map(|parameter| parameter.text.as_str()).collect();
            let message = match names.len() {
                0 => format!("`{text}` takes no arguments"),
                _ => format!("`{text}` needs one argument for each parameter of `{text}<{}>`", names.join(", ")),
            };
            return self.fail(name.span, &message);
        }
        if parameters.is_empty() {
            return known.unwrap_or_else(|| self.at(name.span).nonterminal(text));
        }
        let symbols: Vec<SymbolId> = arguments.iter().map(|argument| self.term(argument, within)).collect();
        let spelled: Vec<String> = symbols.iter().map(|&symbol| self.builder.symbol(symbol).to_string()).collect();
        let spelled = format!("{text}<{}>", spelled.join(", "));
        let symbol = self.at(name.span).nonterminal(&spelled);
        if !self.record.origins.contains_key(symbol) {
            if within.depth == DEEPEST_INSTANCE || self.instances == MOST_INSTANCES {
                let message = format!(
                    "`{text}` expands more than {DEEPEST_INSTANCE} deep, or to more than {MOST_INSTANCES} rules; \
                     a rule may use itself only with arguments that do not grow"
                );
                return self.fail(name.span, &message);
            }
            let arguments = parameters.iter().map(|it| it.text.as_str()).zip(symbols.iter().copied()).collect();
            self.pending.push_back((text, Instance { name: spelled, arguments, depth: within.depth + 1 }));
            self.record.origins.insert(symbol, Origin::Named(text, symbols));
            self.instances += 1;
        }
        symbol
    }

    /// Reports a term that has no symbol, and gives one in its place.
    fn fail(&mut self, span: Span, message: &str) -> SymbolId {
        self.report.gap(span, message);
        self.builder.terminal("?")
    }
}
