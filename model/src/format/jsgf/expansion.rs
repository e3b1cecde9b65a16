//! The body of a rule. Open brackets wait on a stack, so nothing recurses.

use super::scope::Scope;
use super::shares::shares;
use super::tokens::{Mistake, Placed, Token};
use super::{NULL, VOID};
use crate::grammar::{GrammarBuilder, SymbolId};
use crate::weight::Weight;

type Alternative = (Vec<SymbolId>, Weight);

/// A bracket that is open, or the whole body.
#[derive(Default)]
struct Group {
    opener: Option<Placed<char>>,
    /// Where its symbols begin on the stack.
    start: usize,
    done: Vec<(Vec<SymbolId>, Option<Weight>)>,
    /// The weight of the alternative that is being read.
    weight: Option<Weight>,
    /// Where the last item of that alternative begins on the stack, if it has one.
    last_item: Option<usize>,
}

pub(super) struct Expansion<'a> {
    builder: &'a mut GrammarBuilder,
    scope: &'a Scope<'a>,
    has_whole_tokens: bool,
    symbols: Vec<SymbolId>,
    group: Group,
    outer: Vec<Group>,
}

/// How deep a body goes: its open brackets, and the operators that are stacked on one item.
pub(super) fn depth(body: &[Placed<Token<'_>>]) -> usize {
    let step = |(open, stacked): &mut (usize, usize), (_, token): &Placed<Token<'_>>| {
        (*open, *stacked) = match token {
            Token::Mark('(' | '[') => (*open + 1, 0),
            Token::Mark(')' | ']') => (open.saturating_sub(1), 0),
            Token::Mark('*' | '+') => (*open, *stacked + 1),
            Token::Tag => (*open, *stacked),
            _ => (*open, 0),
        };
        Some(*open + stacked.saturating_sub(1))
    };
    body.iter().scan((0, 0), step).max().unwrap_or(0)
}

impl<'a> Expansion<'a> {
    pub fn new(builder: &'a mut GrammarBuilder, scope: &'a Scope<'a>, has_whole_tokens: bool) -> Self {
        Self { builder, scope, has_whole_tokens, symbols: Vec::new(), group: Group::default(), outer: Vec::new() }
    }

    /// The alternatives of a body that begins on `line`.
    pub fn read(mut self, line: usize, body: &[Placed<Token<'_>>]) -> Result<Vec<Alternative>, Mistake> {
        for (line, token) in body {
            self.add(*line, token).map_err(|cause| (*line, cause))?;
        }
        match self.group.opener {
            Some((line, opener)) => Err((line, format!("`{opener}` is never closed"))),
            None => self.alternatives().map_err(|cause| (body.last().map_or(line, |last| last.0), cause)),
        }
    }

    fn add(&mut self, line: usize, token: &Token<'_>) -> Result<(), String> {
        let mut item = self.symbols.len();
        match token {
            Token::Word(word) => self.symbols.push(self.builder.terminal(word)),
            Token::Quoted(text) if self.has_whole_tokens => self.symbols.push(self.builder.terminal(text)),
            Token::Quoted(text) => self.symbols.extend(text.split_whitespace().map(|it| self.builder.terminal(it))),
            Token::Name(NULL) => {}
            Token::Name(VOID) => self.symbols.push(self.builder.group([(Vec::new(), Weight::ZERO)])),
            Token::Name(name) => self.symbols.push(self.builder.nonterminal(&self.scope.resolve(name)?)),
            Token::Weight(number) if self.group.last_item.is_none() && self.group.weight.is_none() => {
                // Java's floats may end in a letter, as in `8f`.
                let number = number.trim();
                self.group.weight =
                    Some(Weight::read(number.strip_suffix(['f', 'F', 'd', 'D']).unwrap_or(number), false)?);
                return Ok(());
            }
            Token::Weight(_) => return Err(format!("the weight {} must begin an alternative", token.shown())),
            Token::Mark('|') => return self.end_alternative(),
            &Token::Mark(opener @ ('(' | '[')) => {
                let inner = Group { opener: Some((line, opener)), start: item, ..Group::default() };
                self.outer.push(std::mem::replace(&mut self.group, inner));
                return Ok(());
            }
            &Token::Mark(closer @ (')' | ']')) => item = self.close(closer)?,
            Token::Tag | Token::Mark(_) => {
                item = self.group.last_item.ok_or_else(|| format!("{} follows no word or rule", token.shown()))?;
                match token {
                    Token::Mark('*') => self.wrap(item, GrammarBuilder::star),
                    Token::Mark(_) => self.wrap(item, GrammarBuilder::plus),
                    _ => {}
                }
            }
        }
        self.group.last_item = Some(item);
        Ok(())
    }

    /// Returns where the group's symbols begin.
    fn close(&mut self, closer: char) -> Result<usize, String> {
        match (self.group.opener, closer) {
            (Some((_, '(')), ')') | (Some((_, '[')), ']') => {}
            (Some((line, opener)), _) => return Err(format!("`{closer}` cannot close the `{opener}` of line {line}")),
            (None, _) => return Err(format!("`{closer}` closes nothing")),
        }
        // A plain sequence stays where it is.
        if !self.group.done.is_empty()
            || self.group.weight.is_some_and(Weight::is_zero)
            || self.group.last_item.is_none()
        {
            let alternatives = self.alternatives()?;
            self.symbols.push(self.builder.group(alternatives));
        }
        let start = std::mem::replace(&mut self.group, self.outer.pop().unwrap_or_default()).start;
        if closer == ']' {
            self.wrap(start, GrammarBuilder::optional);
        }
        Ok(start)
    }

    /// Puts the symbols from `start` on under some sugar. Sugar on `<NULL>` is `<NULL>`.
    fn wrap(&mut self, start: usize, sugar: fn(&mut GrammarBuilder, SymbolId) -> SymbolId) {
        let item = match self.symbols.split_off(start) {
            none if none.is_empty() => return,
            one if one.len() == 1 => one[0],
            sequence => self.builder.group([(sequence, Weight::ONE)]),
        };
        self.symbols.push(sugar(self.builder, item));
    }

    fn end_alternative(&mut self) -> Result<(), String> {
        self.group.last_item.take().ok_or("an alternative is empty; write `<NULL>` for no word")?;
        self.group.done.push((self.symbols.split_off(self.group.start), self.group.weight.take()));
        Ok(())
    }

    fn alternatives(&mut self) -> Result<Vec<Alternative>, String> {
        self.end_alternative()?;
        let written: Vec<Weight> = self.group.done.iter().filter_map(|&(_, weight)| weight).collect();
        let weights = match written.len() {
            0 => vec![Weight::ONE; self.group.done.len()],
            count if count == self.group.done.len() => shares(&written)?,
            _ => return Err("some alternatives have a weight and some have none; give one to all".to_owned()),
        };
        Ok(self.group.done.drain(..).map(|(body, _)| body).zip(weights).collect())
    }
}
