//! The declarations and rules of a Bison file, with its names not yet resolved.

use super::tokens::{Mistake, Name, Token};
use crate::format::document::excerpt;
use crate::grammar::{Associativity, YaccLevel};

#[derive(Debug, Default)]
pub(super) struct Outline<'t> {
    pub tokens: Vec<Declared<'t>>,
    /// With its line, as are the next two.
    pub start: Option<(usize, &'t str)>,
    pub expect: Option<(usize, usize)>,
    pub expect_rr: Option<(usize, usize)>,
    pub is_glr: bool,
    pub is_canonical: bool,
    /// `%no-default-prec`: only `%prec` gives a rule a precedence.
    pub needs_prec: bool,
    pub rules: Vec<Rule<'t>>,
    /// What has a meaning to Bison, and none here.
    pub doubts: Vec<(usize, String)>,
}

/// A name after `%token`, `%left` or their kin.
#[derive(Debug)]
pub(super) struct Declared<'t> {
    pub line: usize,
    pub name: Name<'t>,
    pub alias: Option<String>,
    pub level: Option<YaccLevel>,
    /// Whether it has the number 0, and so is the end of the input.
    pub is_end: bool,
}

#[derive(Debug)]
pub(super) struct Rule<'t> {
    pub line: usize,
    pub head: &'t str,
    /// `None` is an action in the middle.
    pub body: Vec<Option<Name<'t>>>,
    pub prec: Option<Name<'t>>,
}

struct Parser<'a, 't> {
    tokens: &'a [(usize, Token<'t>)],
    /// That of the last token that was taken.
    line: usize,
    levels: usize,
    outline: Outline<'t>,
}

#[cfg_attr(on_demand, inline)]
pub(super) fn outline<'t>(tokens: &[(usize, Token<'t>)]) -> Result<Outline<'t>, Mistake> {
    let mut parser = Parser { tokens, line: 1, levels: 0, outline: Outline::default() };
    parser.file().map_err(|cause| (parser.line, cause))?;
    Ok(parser.outline)
}

#[cfg_attr(on_demand, inline)]
fn describe(token: Option<&Token<'_>>) -> String {
    match token {
        None => "the end".to_owned(),
        Some(Token::Name(Name::Identifier(text)) | Token::Number(text)) => excerpt(text),
        Some(Token::Name(Name::Character(text) | Name::Text(text))) => excerpt(text),
        Some(Token::Directive(name)) => excerpt(&format!("%{name}")),
        Some(Token::Code) => "code".to_owned(),
        Some(Token::Divider) => "`%%`".to_owned(),
        Some(Token::Colon) => "`:`".to_owned(),
        Some(Token::Bar) => "`|`".to_owned(),
        Some(Token::Semicolon) => "`;`".to_owned(),
    }
}

impl<'a, 't> Parser<'a, 't> {
    fn take(&mut self) -> Option<&'a Token<'t>> {
        let ((line, token), rest) = self.tokens.split_first()?;
        self.line = *line;
        self.tokens = rest;
        Some(token)
    }

    /// The next token, unless it is the head of a rule. The `;` before that may be left out.
    fn peek(&self) -> Option<&'a Token<'t>> {
        match self.tokens {
            [] | [(_, Token::Name(Name::Identifier(_))), (_, Token::Colon), ..] => None,
            [(_, token), ..] => Some(token),
        }
    }

    fn name(&mut self) -> Option<&'a Name<'t>> {
        let Some(Token::Name(name)) = self.peek() else { return None };
        self.take();
        Some(name)
    }

    #[cfg_attr(on_demand, inline)]
    fn number(&mut self) -> Result<Option<usize>, String> {
        let Some(Token::Number(digits)) = self.peek() else { return Ok(None) };
        self.take();
        let hexadecimal = digits.strip_prefix("0x").or(digits.strip_prefix("0X"));
        let number = hexadecimal.map_or_else(|| digits.parse(), |digits| usize::from_str_radix(digits, 16));
        number.map(Some).map_err(|_| format!("{} is no number, or is too large", excerpt(digits)))
    }

    #[cfg_attr(on_demand, inline)]
    fn file(&mut self) -> Result<(), String> {
        loop {
            match self.take() {
                Some(Token::Divider) => break,
                Some(Token::Directive(name)) => self.declaration(name)?,
                Some(Token::Semicolon) => {}
                other => {
                    let found = describe(other);
                    return Err(format!(
                        "expected a declaration such as `%token`, or `%%` before the rules, found {found}"
                    ));
                }
            }
        }
        let mut head = None;
        while let Some(token) = self.take() {
            match (token, head) {
                (Token::Name(Name::Identifier(name)), _) if self.peek() == Some(&Token::Colon) => {
                    head = Some(*name);
                    self.take();
                    self.alternative(name)?;
                }
                (Token::Bar, Some(head)) => self.alternative(head)?,
                (Token::Semicolon, _) => {}
                (Token::Directive(name), _) => self.declaration(name)?,
                _ => {
                    return Err(format!(
                        "expected a rule, such as `sum: sum '+' NUM;`, found {}",
                        describe(Some(token))
                    ));
                }
            }
        }
        Ok(())
    }

    #[cfg_attr(on_demand, inline)]
    fn declaration(&mut self, directive: &str) -> Result<(), String> {
        let line = self.line;
        let lacks = |what: &str| format!("expected {what} after `%{directive}`");
        match directive.replace('_', "-").as_str() {
            "token" | "term" => return self.declare_tokens(None),
            "left" => return self.declare_level(Some(Associativity::Left)),
            "right" => return self.declare_level(Some(Associativity::Right)),
            "nonassoc" | "binary" => return self.declare_level(Some(Associativity::Neither)),
            "precedence" => return self.declare_level(None),
            "start" => {
                let Some(Name::Identifier(name)) = self.name() else { return Err(lacks("a name")) };
                if self.outline.start.is_some() || self.name().is_some() {
                    self.outline.doubts.push((line, "of several start symbols, the first is taken".to_owned()));
                }
                self.outline.start.get_or_insert((line, name));
            }
            "expect" => self.outline.expect = Some((line, self.number()?.ok_or_else(|| lacks("a number"))?)),
            "expect-rr" => self.outline.expect_rr = Some((line, self.number()?.ok_or_else(|| lacks("a number"))?)),
            "glr-parser" => self.outline.is_glr = true,
            "no-default-prec" => self.outline.needs_prec = true,
            "default-prec" => self.outline.needs_prec = false,
            "define" if self.name() == Some(&Name::Identifier("lr.type")) => {
                let is_lalr = |name: &Name<'_>| *name == Name::Identifier("lalr") || *name == Name::Text("lalr".into());
                self.outline.is_canonical = self.name().is_some_and(|name| !is_lalr(name));
            }
            "prec" | "empty" => return Err(format!("`%{directive}` belongs in a rule")),
            known if ABOUT_CODE.split_whitespace().any(|name| name == known) => {}
            _ => self
                .outline
                .doubts
                .push((line, format!("{} is unknown, and is skipped", excerpt(&format!("%{directive}"))))),
        }
        while matches!(self.peek(), Some(Token::Name(_) | Token::Number(_) | Token::Code)) {
            self.take();
        }
        Ok(())
    }

    #[cfg_attr(on_demand, inline)]
    fn declare_level(&mut self, associativity: Option<Associativity>) -> Result<(), String> {
        self.levels += 1;
        self.declare_tokens(Some(YaccLevel { height: self.levels, associativity }))
    }

    #[cfg_attr(on_demand, inline)]
    fn declare_tokens(&mut self, level: Option<YaccLevel>) -> Result<(), String> {
        while let Some(name) = self.name() {
            let line = self.line;
            let is_end = self.number()? == Some(0);
            let mut alias = None;
            // After `%left`, a string is one more token.
            if let (None, Some(Token::Name(Name::Text(text)))) = (level, self.peek()) {
                alias = Some(text.clone());
                self.take();
            }
            self.outline.tokens.push(Declared { line, name: name.clone(), alias, level, is_end });
        }
        Ok(())
    }

    #[cfg_attr(on_demand, inline)]
    fn alternative(&mut self, head: &'t str) -> Result<(), String> {
        let mut rule = Rule { line: self.line, head, body: Vec::new(), prec: None };
        let mut is_empty = false;
        while let Some(token) = self.peek() {
            match token {
                Token::Name(name) => rule.body.push(Some(name.clone())),
                Token::Code => rule.body.push(None),
                Token::Directive("empty") => is_empty = true,
                Token::Directive("prec") => {
                    self.take();
                    if rule.prec.replace(self.name().ok_or("expected a token after `%prec`")?.clone()).is_some() {
                        return Err("a rule has one `%prec` at most".to_owned());
                    }
                    continue;
                }
                Token::Directive(name @ ("dprec" | "merge" | "expect" | "expect-rr")) => {
                    self.take();
                    self.number()?;
                    self.outline
                        .doubts
                        .push((self.line, format!("`%{name}` on a rule is skipped, so it rules out no tree")));
                    continue;
                }
                _ => break,
            }
            self.take();
        }
        // The last action is the rule's own.
        rule.body.pop_if(|last| last.is_none());
        if is_empty && !rule.body.is_empty() {
            return Err("`%empty` stands in a rule that is not empty".to_owned());
        }
        self.outline.rules.push(rule);
        Ok(())
    }
}

/// The directives that only shape the code which Bison writes.
const ABOUT_CODE: &str = "code debug define defines destructor error-verbose file-prefix fixed-output-files header \
    initial-action language lex-param locations name-prefix no-lines nondeterministic-parser nterm output param \
    parse-param printer pure-parser require skeleton token-table type union verbose yacc";
