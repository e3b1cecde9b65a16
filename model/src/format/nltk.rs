//! NLTK's grammars: `NP -> Det N [0.7] | 'it' [0.3]`.
//!
//! This reads all that `CFG.fromstring` and `PCFG.fromstring` do. It also takes a weight in any
//! spelling, weights that do not sum to 1, and a comment after a rule.

use std::borrow::Cow;

use super::document::{excerpt, typographic_quote};
use super::{Document, fcfg};
use crate::error::{Error, Site};
use crate::grammar::{Constraint, GrammarBuilder};
use crate::support::is_combining_mark;
use crate::weight::Weight;

#[derive(Clone, Copy)]
pub(super) enum Dialect {
    Plain,
    Features { has_slashes: bool },
}

/// A nonterminal's name, which is empty if there is none; its constraints; and the text after it.
pub(super) type Category<'t> = (&'t str, Vec<Constraint>, &'t str);

impl Dialect {
    pub fn of_features(document: &Document) -> Self {
        Self::Features { has_slashes: document.lines().any(|(_, line)| fcfg::has_slash(line)) }
    }

    fn category<'t>(self, text: &'t str, site: &Site) -> Result<Category<'t>, String> {
        if let Self::Features { has_slashes } = self {
            return fcfg::category(text, site, has_slashes);
        }
        let (name, rest) = split_name(text);
        if !name.is_empty()
            && rest.strip_prefix('[').and_then(|it| it.split_once(']')).is_some_and(|it| it.0.contains('='))
        {
            return Err(format!("`{name}` has features; a feature grammar's file ends in `.fcfg`"));
        }
        Ok((name, Vec::new(), rest))
    }
}

pub(super) fn read(document: &Document, dialect: Dialect, builder: &mut GrammarBuilder) -> Result<(), Error> {
    let has_own_start = builder.start.is_some();
    document.for_each(statements(document), |site, statement| {
        builder.at(site);
        let Some(directive) = statement.strip_prefix('%') else { return rule(&statement, dialect, builder) };
        let (start, constraints, _) = start_directive(directive, dialect, &builder.site)?;
        if !has_own_start {
            builder.constrained_start(start, constraints);
        }
        Ok(())
    })
}

/// The lines without comments. One that ends in a backslash is joined to the next.
fn statements(document: &Document) -> impl Iterator<Item = (usize, Cow<'_, str>)> {
    let mut lines = document.lines().peekable();
    std::iter::from_fn(move || {
        let (first, line) = lines.find(|(_, line)| !line.starts_with('#'))?;
        let (mut last, mut statement) = (first, Cow::Borrowed(line));
        let (mut latest, mut quote) = (line, None);
        while latest.ends_with('\\') && !has_comment(latest, &mut quote) {
            let kept = statement[..statement.len() - 1].trim_end().len();
            statement.to_mut().truncate(kept);
            let Some((next, line)) = lines.next_if(|&(next, _)| next == last + 1) else { break };
            statement.to_mut().extend([" ", line]);
            (last, latest) = (next, line);
        }
        Some((first, statement))
    })
}

/// Whether a line has a `#` outside quotes. `quote` is the one that is open, before and after.
fn has_comment(line: &str, quote: &mut Option<char>) -> bool {
    line.chars().any(|letter| {
        match *quote {
            None if matches!(letter, '\'' | '"') => *quote = Some(letter),
            Some(open) if letter == open => *quote = None,
            _ => {}
        }
        quote.is_none() && letter == '#'
    })
}

fn start_directive<'t>(directive: &'t str, dialect: Dialect, site: &Site) -> Result<Category<'t>, String> {
    let (keyword, rest) = split_name(directive.trim_start());
    if keyword != "start" {
        return Err(format!("{} is no directive; the only one is `%start`", excerpt(&format!("%{keyword}"))));
    }
    let start = Some(dialect.category(rest, site)?).filter(|(name, _, rest)| !name.is_empty() && is_done(rest));
    start.ok_or_else(|| "`%start` takes the name of one nonterminal".to_owned())
}

fn rule(statement: &str, dialect: Dialect, builder: &mut GrammarBuilder) -> Result<(), String> {
    let (head, constraints, mut rest) = split_head(statement, dialect.category(statement, &builder.site)?)?;
    if builder.start.is_none() {
        builder.constrained_start(head, constraints.clone());
    }
    let (mut body, mut weight) = (Vec::new(), None);
    loop {
        rest = rest.trim_start();
        match rest.chars().next() {
            None | Some('#' | '|') => {
                builder
                    .rule(head, body.drain(..), weight.take().unwrap_or(Weight::ONE))
                    .constrain_head(constraints.clone());
                let Some(after) = rest.strip_prefix('|') else { return Ok(()) };
                rest = after;
            }
            Some(quote @ ('\'' | '"')) => {
                let (word, after) = enclosed(rest, quote)?;
                body.push(builder.terminal(word));
                rest = after;
            }
            Some('[') => {
                let (number, after) = enclosed(rest, ']')?;
                if number.contains('=') {
                    return Err("a category without a name is not supported; write no space before its `[`".to_owned());
                } else if weight.replace(Weight::read(number, false)?).is_some() {
                    return Err("an alternative has two weights; is a `|` missing?".to_owned());
                }
                rest = after;
            }
            Some(letter) => {
                let (name, constraints, after) = dialect.category(rest, &builder.site)?;
                if name.is_empty() {
                    return Err(unexpected(letter, rest));
                }
                body.push(builder.constrained(name, constraints));
                rest = after;
            }
        }
    }
}

/// The head, and what follows the arrow.
fn split_head<'t>(statement: &'t str, (name, constraints, rest): Category<'t>) -> Result<Category<'t>, String> {
    // A name may have `-` and `>` in it, so it swallows an arrow that has no space before it.
    let glued = || name.find("->").map(|arrow| (&name[..arrow], &statement[arrow + 2..]));
    match rest.strip_prefix("->").map(|body| (name, body)).or_else(glued) {
        Some((head, body)) if !name.is_empty() => Ok((head, constraints, body)),
        _ if statement.starts_with('|') => {
            Err("a line begins with `|`; to go on with a rule, end the line before it with `\\`".to_owned())
        }
        _ if name.is_empty() => Err(format!("expected a rule, such as `S -> NP VP`, found {}", excerpt(statement))),
        _ if rest.is_empty() => Err(format!("expected `->` after {}", excerpt(name))),
        _ => Err(format!("expected `->` after {}, found {}", excerpt(name), excerpt(rest))),
    }
}

/// The name that a text begins with, which may be empty, and the rest without its leading spaces.
fn split_name(text: &str) -> (&str, &str) {
    let end = || text.find(|letter| !continues_name(letter)).unwrap_or(text.len());
    let length = if text.starts_with(begins_name) { end() } else { 0 };
    (&text[..length], text[length..].trim_start())
}

pub fn begins_name(letter: char) -> bool {
    letter.is_alphanumeric() || matches!(letter, '_' | '/')
}

pub fn continues_name(letter: char) -> bool {
    begins_name(letter) || matches!(letter, '^' | '<' | '>' | '-') || (!letter.is_ascii() && is_combining_mark(letter))
}

/// What stands between the first letter of a text, which is ASCII, and `close`; and the rest.
pub(super) fn enclosed(text: &str, close: char) -> Result<(&str, &str), String> {
    text[1..].split_once(close).ok_or_else(|| {
        let lack = format!("{} lacks its closing `{close}`", excerpt(text));
        text.chars().find_map(typographic_quote).into_iter().fold(lack, |lack, cause| format!("{lack}: {cause}"))
    })
}

fn is_done(rest: &str) -> bool {
    rest.is_empty() || rest.starts_with('#')
}

fn unexpected(letter: char, rest: &str) -> String {
    if typographic_quote(letter).is_some() {
        format!("`{letter}` is a typographic quote; write `'` or `\"` around a word")
    } else if rest.starts_with("->") {
        "a second `->`; write one rule a line".to_owned()
    } else {
        format!("expected a name, a word in quotes, a weight or `|`, found {}", excerpt(rest))
    }
}
