//! A declaration's statements, sorted by kind, with the mistakes that show before any rule is expanded.

use proc_macro2::Span;
use quote::ToTokens;
use rustc_hash::FxHashMap;
use syn::spanned::Spanned;
use syn::{LitStr, Type};

use super::body::{ErrorAlternative, ONE_ERROR_ALTERNATIVE, Term, TermKind};
use super::choice::Choice;
use super::syntax::{Context, Header, Rule, Skip, Statement, TokenRule};
use crate::report::Report;
use crate::syntax::Name;

#[derive(Default)]
pub(crate) struct Outline<'a> {
    pub statements: &'a [Statement],
    pub header: Option<&'a Header>,
    pub context: Option<&'a Context>,
    /// The type of the user's own tokens.
    pub token_type: Option<&'a Type>,
    pub tokens: Vec<&'a TokenRule>,
    pub skips: Vec<&'a Skip>,
    pub fragments: Vec<(&'a Name, &'a LitStr)>,
    pub rules: Vec<&'a Rule>,
    pub by_head: FxHashMap<&'a str, Vec<&'a Rule>>,
    /// The start symbol, and then the other public heads.
    pub entries: Vec<&'a Name>,
}

impl<'a> Outline<'a> {
    pub fn new(statements: &'a [Statement], report: &mut Report) -> Self {
        let mut outline = Self { statements, ..Self::default() };
        let mut start = None;
        for statement in statements {
            let repeated = match statement {
                Statement::Header(it) => outline.header.replace(it).map(|_| (it.name.span(), "struct")),
                Statement::Context(it) => outline.context.replace(it).map(|_| (it.name.span(), "context")),
                Statement::Tokens(it) => outline.token_type.replace(it).map(|_| (it.span(), "tokens")),
                Statement::Start(name) => start.replace(name).map(|_| (name.span, "start")),
                Statement::Token(token) => {
                    outline.tokens.push(token);
                    None
                }
                Statement::Rule(rule) => {
                    outline.add_rule(rule, report);
                    None
                }
                Statement::Skip(skip) => {
                    outline.skips.push(skip);
                    None
                }
                Statement::Fragment(name, regex) => {
                    outline.fragments.push((name, regex));
                    None
                }
                Statement::Include(_) | Statement::Category(..) => None,
            };
            if let Some((span, keyword)) = repeated {
                report.error(span, format!("a grammar has one `{keyword}` at most; remove one"));
            }
        }
        let plain = outline.rules.iter().filter(|rule| rule.parameters.is_empty());
        outline.entries.extend(start.or(plain.clone().next().map(|rule| &rule.head)));
        for rule in plain.filter(|rule| rule.publicity().is_some()) {
            if outline.entries.iter().all(|entry| entry.text != rule.head.text) {
                outline.entries.push(&rule.head);
            }
        }
        if outline.header.is_none() {
            // The header may be among the statements that could not be read.
            if !report.has_gaps() {
                outline.refuse_typed_parts(report);
            }
        } else {
            outline.check_error_alternatives(report);
            for rule in outline.rules.iter().filter(|rule| outline.type_of(&rule.head.text).is_none()) {
                if let Some(choice) = &rule.choice {
                    let name = &rule.head.text;
                    report.error(
                        choice.span,
                        format!("`{name}` has no values to choose from; give it a type, as in `{name}: u32 ->`"),
                    );
                }
            }
        }
        outline
    }

    fn add_rule(&mut self, rule: &'a Rule, report: &mut Report) {
        let name = &rule.head.text;
        let spell = |ty: &Type| ty.to_token_stream().to_string();
        let has_other_type = |ty| self.type_of(name).is_some_and(|known| spell(known) != spell(ty));
        if let Some(ty) = rule.ty.as_ref().filter(|&ty| has_other_type(ty)) {
            report.error(ty.span(), format!("an earlier rule gives `{name}` another type; write it once"));
        }
        let earlier = self.rules_of(name).iter().find_map(|rule| rule.choice.as_ref());
        if let Some((choice, _)) = rule.choice.as_ref().zip(earlier).filter(|it| it.0.spelling() != it.1.spelling()) {
            report.error(choice.span, format!("an earlier rule gives `{name}` another choice; write it once"));
        }
        if let Some(error) = rule.error.as_ref().filter(|_| self.error_of(name).is_some()) {
            report.error(error.span, ONE_ERROR_ALTERNATIVE);
        }
        if let Some(label) = rule.label.as_ref().filter(|_| self.rules_of(name).iter().any(|it| it.label.is_some())) {
            report.error(label.span(), format!("an earlier rule gives `{name}` a label; write it once"));
        }
        if let Some(span) = rule.publicity().filter(|_| !rule.parameters.is_empty()) {
            report
                .error(span, format!("a rule with parameters cannot be public; make a public rule that uses `{name}`"));
        }
        let same = self.by_head.entry(name).or_default();
        let parameters = |rule: &'a Rule| rule.parameters.iter().map(|parameter| &parameter.text);
        if same.first().is_some_and(|first| parameters(first).ne(parameters(rule))) {
            return report
                .error(rule.head.span, format!("an earlier rule gives `{name}` other parameters; use the same"));
        }
        same.push(rule);
        self.rules.push(rule);
    }

    pub fn rules_of(&self, head: &str) -> &[&'a Rule] {
        self.by_head.get(head).map_or(&[], Vec::as_slice)
    }

    pub fn includes_file(&self) -> bool {
        self.statements.iter().any(|statement| matches!(statement, Statement::Include(_)))
    }

    /// Whether there is a `token "text" = …;`.
    pub fn declares_literal(&self, text: &str) -> bool {
        self.tokens.iter().any(|token| token.is_literal && token.name.text == text)
    }

    pub fn type_of(&self, head: &str) -> Option<&'a Type> {
        self.rules_of(head).iter().find_map(|rule| rule.ty.as_ref())
    }

    pub fn error_of(&self, head: &str) -> Option<&'a ErrorAlternative> {
        self.rules_of(head).iter().find_map(|rule| rule.error.as_ref())
    }

    /// The choice of a head, or else that of the header.
    pub fn choice_of(&self, head: &str) -> Option<&'a Choice> {
        self.rules_of(head).iter().find_map(|rule| rule.choice.as_ref()).or(self.header?.choice.as_ref())
    }

    pub fn choices(&self) -> impl Iterator<Item = &'a Choice> {
        self.header.iter().map(|header| &header.choice).chain(self.rules.iter().map(|rule| &rule.choice)).flatten()
    }

    /// Whether the actions run on all derivations, and not on one tree.
    pub fn is_program(&self) -> bool {
        self.choices().next().is_some()
    }

    /// Whether a program's value is that of one tree.
    pub fn is_selective(&self) -> bool {
        self.choices().all(Choice::is_selective)
    }

    /// Every term of every rule, those within others included.
    pub fn terms(&self) -> Vec<&'a Term> {
        let mut terms = Vec::new();
        for alternative in self.rules.iter().flat_map(|rule| &rule.alternatives) {
            for term in alternative.all_terms() {
                term.walk(&mut |term| terms.push(term));
            }
        }
        terms
    }

    fn check_error_alternatives(&self, report: &mut Report) {
        for rule in &self.rules {
            let Some(error) = &rule.error else { continue };
            let name = &rule.head.text;
            let has_value = self.type_of(name).is_some_and(|ty| ty.to_token_stream().to_string() != "()");
            if self.is_program() {
                report
                    .error(error.span, "a parser with a choice does not recover from errors, so it has no `#[error]`");
            } else if self.rules_of(name).iter().all(|rule| rule.alternatives.is_empty()) {
                report.gap(error.span, &format!("`#[error]` is no part of the language, so `{name}` needs a body too"));
            } else if error.action.is_none() && has_value {
                report
                    .error(error.span, format!("this needs the value of a broken `{name}`, as in `#[error] {{ 0 }}`"));
            }
        }
    }

    /// One message is enough, since one line mends them all.
    fn refuse_typed_parts(&self, report: &mut Report) {
        let of_rule = |rule: &&Rule| -> Option<(Span, &str)> {
            let mut bodies = rule.alternatives.iter();
            (rule.publicity().map(|span| (span, "a public rule")))
                .or_else(|| Some((rule.choice.as_ref()?.span, "a choice")))
                .or_else(|| Some((rule.ty.as_ref()?.span(), "a type")))
                .or_else(|| Some((rule.error.as_ref()?.span, "`#[error]`")))
                .or_else(|| bodies.clone().find_map(|body| Some((body.action.as_ref()?.block.span(), "an action"))))
                .or_else(|| bodies.find_map(|body| Some((body.extent.as_ref()?.span(), "a span"))))
        };
        let of_term = |term: &Term| match &term.kind {
            TermKind::Repeat { fold: Some(fold), .. } => Some((fold.span, "a fold")),
            _ => Some((term.binding.as_ref()?.pattern.span(), "a binding")),
        };
        let first = (self.context.map(|context| (context.name.span(), "a context")))
            .or(self.token_type.map(|ty| (ty.span(), "a type of tokens")))
            .or_else(|| self.rules.iter().find_map(of_rule))
            .or_else(|| self.terms().into_iter().find_map(of_term));
        if let Some((span, what)) = first {
            report
                .error(span, format!("{what} needs a typed parser: begin with a header, such as `pub struct Parser;`"));
        }
    }
}
