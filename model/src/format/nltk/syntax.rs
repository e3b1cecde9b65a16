//! One statement: a rule with its alternatives, or a directive.

use super::features::CategoryParser;
use super::printed::{Printed, python_string, start_in_header};
use super::unbounded::Unbounded;
use super::{Category, Dialect, Element, Production, enclosed};
use crate::error::Site;
use crate::format::document::{excerpt, typographic_quote};
use crate::support::is_combining_mark;
use crate::weight::Weight;

pub(super) struct Parser<'p, 't> {
    dialect: Dialect,
    printed: Option<&'p Printed<'p>>,
    pub productions: Vec<Production<'t>>,
    /// The start symbol that was named, with its line.
    pub start: Option<(Option<usize>, Category<'t>)>,
    pub unbounded: Vec<Unbounded>,
}

impl<'p, 't> Parser<'p, 't> {
    pub fn new(dialect: Dialect, printed: Option<&'p Printed<'p>>) -> Self {
        Self { dialect, printed, productions: Vec::new(), start: None, unbounded: Vec::new() }
    }

    #[cfg_attr(on_demand, inline)]
    pub fn statement(&mut self, site: Site, line: usize, text: &'t str) -> Result<(), String> {
        let start = if let Some(directive) = text.strip_prefix('%') {
            let (keyword, rest) = split_name(directive.trim_start());
            if keyword != "start" {
                return Err(format!("{} is no directive; the only one is `%start`", excerpt(&format!("%{keyword}"))));
            }
            rest
        } else if let Some(start) = start_in_header(text) {
            start
        } else {
            return self.rule(&site, line, text);
        };
        self.start = Some((Some(line), self.lone_category(&site, start)?));
        Ok(())
    }

    #[cfg_attr(on_demand, inline)]
    pub fn lone_category(&mut self, site: &Site, text: &'t str) -> Result<Category<'t>, String> {
        let (category, rest) = self.category(site, text)?;
        if category.name.is_empty() || !(rest.is_empty() || rest.starts_with('#')) {
            return Err("`%start` takes the name of one nonterminal".to_owned());
        }
        Ok(category)
    }

    #[cfg_attr(on_demand, inline)]
    fn rule(&mut self, site: &Site, line: usize, statement: &'t str) -> Result<(), String> {
        let (head, mut rest) = self.head(site, statement)?;
        let mut body = Vec::new();
        let mut weight = None;
        loop {
            rest = rest.trim_start();
            if let Some((name, after)) = self.printed_tag(rest) {
                body.push(Element::Category(Category { name, constraints: Vec::new() }));
                rest = after;
                continue;
            }
            if let Some(literal) = self.printed.and_then(|_| python_string(rest)) {
                let (word, after) = literal?;
                body.push(Element::Word(word));
                rest = after;
                continue;
            }
            match rest.chars().next() {
                None | Some('#' | '|') => {
                    self.productions.push(Production {
                        line,
                        head: head.clone(),
                        body: std::mem::take(&mut body),
                        weight: weight.take(),
                        dropped: String::new(),
                    });
                    let Some(after) = rest.strip_prefix('|') else { return Ok(()) };
                    rest = after;
                }
                Some(quote @ ('\'' | '"')) => {
                    let (word, after) = enclosed(rest, quote)?;
                    body.push(Element::Word(word.into()));
                    rest = after;
                }
                Some('[') => {
                    let (number, after) = enclosed(rest, ']')?;
                    if number.contains('=') {
                        return Err(NAMELESS.to_owned());
                    } else if weight.replace(Weight::read(number, false)?).is_some() {
                        return Err("an alternative has two weights; is a `|` missing?".to_owned());
                    }
                    rest = after;
                }
                Some(letter) => {
                    let (category, after) = self.category(site, rest)?;
                    if category.name.is_empty() {
                        return Err(unexpected(letter, rest));
                    }
                    body.push(Element::Category(category));
                    rest = after;
                }
            }
        }
    }

    /// The head, and what follows the arrow.
    #[cfg_attr(on_demand, inline)]
    fn head(&mut self, site: &Site, statement: &'t str) -> Result<(Category<'t>, &'t str), String> {
        let (head, rest) = self.category(site, statement)?;
        let name = head.name;
        if statement.starts_with('|') && name.is_empty() {
            Err("a line begins with `|`; to go on with a rule, end the line before it with `\\`".to_owned())
        } else if statement.starts_with('[') && self.dialect == Dialect::Features {
            Err(NAMELESS.to_owned())
        } else if name.is_empty() {
            Err(format!("expected a rule, such as `S -> NP VP`, found {}", excerpt(statement)))
        } else if let Some(body) = rest.strip_prefix("->") {
            Ok((head, body))
        } else if let Some(arrow) = name.find("->") {
            // A name may have `-` and `>` in it, so it swallows an arrow that has no space before it.
            Ok((Category { name: &name[..arrow], ..head }, &statement[arrow + 2..]))
        } else if rest.is_empty() {
            Err(format!("expected `->` after {}", excerpt(name)))
        } else {
            Err(format!("expected `->` after {}, found {}", excerpt(name), excerpt(rest)))
        }
    }

    #[cfg_attr(on_demand, inline)]
    fn printed_tag(&self, text: &'t str) -> Option<(&'t str, &'t str)> {
        self.printed.filter(|_| self.dialect == Dialect::Plain)?.split_tag(text)
    }

    /// The category that a text begins with, whose name is empty if there is none; and the rest.
    #[cfg_attr(on_demand, inline)]
    fn category(&mut self, site: &Site, text: &'t str) -> Result<(Category<'t>, &'t str), String> {
        if self.dialect == Dialect::Features {
            return CategoryParser::new(text, site, &mut self.unbounded).category();
        }
        let (name, rest) = self.printed_tag(text).unwrap_or_else(|| split_name(text));
        let brackets = rest.strip_prefix('[').and_then(|inside| inside.split_once(']'));
        if !name.is_empty() && brackets.is_some_and(|(inside, _)| inside.contains('=')) {
            return Err(format!("`{name}` has features; a feature grammar's file ends in `.fcfg`"));
        }
        Ok((Category { name, constraints: Vec::new() }, rest))
    }
}

const NAMELESS: &str = "a category without a name is not supported; write a name, and no space, before its `[`";

/// The name that a text begins with, which may be empty, and the rest without its leading spaces.
#[cfg_attr(on_demand, inline)]
fn split_name(text: &str) -> (&str, &str) {
    let end = || text.find(|letter| !continues_name(letter)).unwrap_or(text.len());
    let length = if text.starts_with(begins_name) { end() } else { 0 };
    (&text[..length], text[length..].trim_start())
}

pub(super) fn is_name(text: &str) -> bool {
    text.starts_with(begins_name) && text.chars().all(continues_name)
}

pub fn begins_name(letter: char) -> bool {
    letter.is_alphanumeric() || matches!(letter, '_' | '/')
}

pub fn continues_name(letter: char) -> bool {
    begins_name(letter) || matches!(letter, '^' | '<' | '>' | '-') || (!letter.is_ascii() && is_combining_mark(letter))
}

#[cfg_attr(on_demand, inline)]
fn unexpected(letter: char, rest: &str) -> String {
    if typographic_quote(letter).is_some() {
        format!("`{letter}` is a typographic quote; write `'` or `\"` around a word")
    } else if rest.starts_with("->") {
        "a second `->`; write one rule a line".to_owned()
    } else {
        format!("expected a name, a word in quotes, a weight or `|`, found {}", excerpt(rest))
    }
}
