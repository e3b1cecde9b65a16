//! `#[yacc(…)]` and `#[prec(…)]`: the request to settle conflicts in yacc's way.

use proc_macro2::Span;
use semigram_model::grammar::{Associativity, SymbolId, TerminalId, YaccLevel};
use syn::parse::{Parse, ParseStream};
use syn::spanned::Spanned;
use syn::{Attribute, Lit, LitInt, Token, parenthesized};

use super::lower::Lowering;
use super::outline::Outline;
use crate::syntax::{Name, word};

const LEVELS: [(&str, Option<Associativity>); 4] = [
    ("left", Some(Associativity::Left)),
    ("right", Some(Associativity::Right)),
    ("nonassoc", Some(Associativity::Neither)),
    ("precedence", None),
];

/// A literal, the name of a token, or where a level is meant a name for that level alone.
pub(crate) struct TerminalName {
    pub name: Name,
    pub is_literal: bool,
}

impl Parse for TerminalName {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        if input.peek(Lit) {
            let word = word(input)?;
            return Ok(Self { name: Name { text: word.value(), span: word.span() }, is_literal: true });
        }
        let name =
            input.parse().map_err(|_| input.error("expected a word in double quotes, or the name of a token"))?;
        Ok(Self { name, is_literal: false })
    }
}

impl TerminalName {
    fn is(&self, other: &Self) -> bool {
        self.is_literal == other.is_literal && self.name.text == other.name.text
    }
}

/// `#[yacc(expect = 1, left("+", "-"), right(NEGATION))]`
pub(crate) struct YaccRequest {
    span: Span,
    shift_reduce: usize,
    reduce_reduce: usize,
    levels: Vec<(TerminalName, YaccLevel)>,
}

impl YaccRequest {
    pub fn new(attribute: &Attribute) -> syn::Result<Self> {
        let mut request = Self { span: attribute.path().span(), shift_reduce: 0, reduce_reduce: 0, levels: Vec::new() };
        attribute.parse_nested_meta(|part| {
            if part.path.is_ident("expect") {
                request.shift_reduce = part.value()?.parse::<LitInt>()?.base10_parse()?;
            } else if part.path.is_ident("expect_rr") {
                request.reduce_reduce = part.value()?.parse::<LitInt>()?.base10_parse()?;
            } else if let Some(&(_, associativity)) = LEVELS.iter().find(|(name, _)| part.path.is_ident(name)) {
                let level = YaccLevel { height: request.levels.len(), associativity };
                let inside;
                parenthesized!(inside in part.input);
                for terminal in inside.parse_terminated(TerminalName::parse, Token![,])? {
                    if request.level_of(&terminal).is_some() {
                        return Err(syn::Error::new(terminal.name.span, "this has a precedence already; remove one"));
                    }
                    request.levels.push((terminal, level));
                }
            } else {
                return Err(part.error(
                    "expected `expect = 1`, `expect_rr = 1`, or a level of precedence: `left(…)`, `right(…)`, \
                     `nonassoc(…)` or `precedence(…)`",
                ));
            }
            Ok(())
        })?;
        Ok(request)
    }

    pub fn level_of(&self, terminal: &TerminalName) -> Option<YaccLevel> {
        self.levels.iter().find(|(known, _)| known.is(terminal)).map(|&(_, level)| level)
    }

    /// Hands the request to the builder. It comes after all rules, since it needs their terminals.
    pub fn declare(&self, outline: &Outline<'_>, lowering: &mut Lowering<'_, '_>) {
        lowering.at(self.span).expect_conflicts(self.shift_reduce, self.reduce_reduce);
        let alternatives = || outline.rules.iter().flat_map(|rule| &rule.alternatives);
        for (terminal, level) in &self.levels {
            let Name { text, span } = &terminal.name;
            let token = lowering.record.tokens.get(text.as_str()).copied().filter(|_| !terminal.is_literal);
            let word = || lowering.builder.terminals.find(text).map(TerminalId::symbol);
            let symbol: Option<SymbolId> = token.or_else(word);
            if let Some(symbol) = symbol {
                lowering.builder.token_level(symbol, *level);
            } else if !alternatives().any(|it| it.prec.as_ref().is_some_and(|prec| prec.is(terminal))) {
                lowering
                    .report
                    .error(*span, format!("`{text}` is no terminal of this grammar, and no `#[prec]` names it"));
            }
        }
    }
}
