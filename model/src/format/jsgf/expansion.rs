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
    follows_weight: bool,
}

/// How deep a body goes: its open brackets, and the operators that are stacked on one item.
pub(super) fn depth(body: &[Placed<Token<'_>>]) -> usize {
    let mut open = 0_usize;
    let mut stacked = 0_usize;
    let mut deepest = 0;
    for (_, token) in body {
        match token {
            Token::Mark('(' | '[') => open += 1,
            Token::Mark(')' | ']') => open = open.saturating_sub(1),
            _ => {}
        }
        match token {
            Token::Mark('*' | '+') => stacked += 1,
            Token::Tag => {}
            _ => stacked = 0,
        }
        deepest = deepest.max(open + stacked.saturating_sub(1));
    }
    deepest
}

impl<'a> Expansion<'a> {
    pub fn new(builder: &'a mut GrammarBuilder, scope: &'a Scope<'a>, has_whole_tokens: bool) -> Self {
        Self {
            builder,
            scope,
            has_whole_tokens,
            symbols: Vec::new(),
            group: Group::default(),
            outer: Vec::new(),
            follows_weight: false,
        }
    }

    /// The alternatives of a body that begins on `line`.
    #[cfg_attr(on_demand, inline)]
    pub fn read(mut self, line: usize, body: &[Placed<Token<'_>>]) -> Result<Vec<Alternative>, Mistake> {
        for (line, token) in body {
            self.add(*line, token).map_err(|cause| (*line, cause))?;
            self.follows_weight = matches!(token, Token::Weight(_));
        }
        match self.group.opener {
            Some((line, opener)) => Err((line, format!("`{opener}` is never closed"))),
            None => self.alternatives().map_err(|cause| (body.last().map_or(line, |last| last.0), cause)),
        }
    }

    #[cfg_attr(on_demand, inline)]
    fn add(&mut self, line: usize, token: &Token<'_>) -> Result<(), String> {
        let mut item = self.symbols.len();
        match token {
            Token::Word(word) => self.symbols.push(self.builder.terminal(word)),
            Token::Quoted(text) if self.has_whole_tokens => self.symbols.push(self.builder.terminal(text)),
            Token::Quoted(text) => self.symbols.extend(text.split_whitespace().map(|it| self.builder.terminal(it))),
            Token::Name(NULL) => {}
            Token::Name(VOID) => self.symbols.push(self.builder.group([(Vec::new(), Weight::ZERO)])),
            Token::Name(name) => self.symbols.push(self.builder.nonterminal(&self.scope.resolve(name)?)),
            Token::Weight(_) if self.follows_weight => return Err(format!("{} follows another weight", token.shown())),
            Token::Weight(number) => {
                // Java's floats may end in a letter, as in `8f`.
                let number = number.trim();
                let weight = Weight::read(number.strip_suffix(['f', 'F', 'd', 'D']).unwrap_or(number), false)?;
                if self.group.last_item.take().is_none() {
                    self.group.weight = Some(weight);
                } else {
                    // Sphinx lets a weight stand before any item, where it is a plain factor.
                    self.symbols.push(self.builder.group([(Vec::new(), weight)]));
                }
                return Ok(());
            }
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
    #[cfg_attr(on_demand, inline)]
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
    #[cfg_attr(on_demand, inline)]
    fn wrap(&mut self, start: usize, sugar: fn(&mut GrammarBuilder, SymbolId) -> SymbolId) {
        let item = match self.symbols.split_off(start) {
            none if none.is_empty() => return,
            one if one.len() == 1 => one[0],
            sequence => self.builder.group([(sequence, Weight::ONE)]),
        };
        self.symbols.push(sugar(self.builder, item));
    }

    fn end_alternative(&mut self) -> Result<(), String> {
        if self.follows_weight {
            return Err("a weight must begin an alternative, or stand before a word or a rule".to_owned());
        }
        self.group.last_item.take().ok_or("an alternative is empty; write `<NULL>` for no word")?;
        self.group.done.push((self.symbols.split_off(self.group.start), self.group.weight.take()));
        Ok(())
    }

    #[cfg_attr(on_demand, inline)]
    fn alternatives(&mut self) -> Result<Vec<Alternative>, String> {
        self.end_alternative()?;
        // As in Sphinx, a weight that is left out is 1.
        let mut weights: Vec<Weight> =
            self.group.done.iter().map(|(_, weight)| weight.unwrap_or(Weight::ONE)).collect();
        if self.group.done.iter().any(|(_, weight)| weight.is_some()) {
            weights = shares(&weights)?;
        }
        Ok(self.group.done.drain(..).map(|(body, _)| body).zip(weights).collect())
    }
}
