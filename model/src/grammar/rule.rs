//! A grammar's rules and symbols, as users see them.

use std::fmt;

use super::tokens::terminal_symbol;
use super::{Model, RuleId, SymbolId, SymbolKind};
use crate::support::Index;
use crate::weight::Weight;

/// One rule of a grammar: a head, one alternative, and its weight.
///
/// ```
/// use semigram::Symbol;
///
/// let grammar = semigram::grammar! { S -> "a" S [0.25] | (); };
/// let rule = grammar.rules().next().expect("it has two");
/// assert_eq!(rule.head(), "S");
/// assert!(rule.body().eq([Symbol::Terminal("a"), Symbol::Nonterminal("S")]));
/// assert_eq!(rule.weight().to_f64(), 0.25);
/// ```
#[derive(Clone, Copy)]
pub struct Rule<'g> {
    #[doc(hidden)]
    pub model: &'g Model,
    #[doc(hidden)]
    pub id: RuleId,
}

/// A symbol in the body of a [`Rule`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Symbol<'g> {
    /// A word.
    Terminal(&'g str),
    /// The name of a `token`, which stands for every word that it matches.
    Token(&'g str),
    /// A name that rules define. Sugar, such as `X*`, is a nonterminal that is named as written.
    Nonterminal(&'g str),
}

impl<'g> Symbol<'g> {
    /// The word or the name, without quotes.
    #[doc(hidden)]
    pub fn text(self) -> &'g str {
        let (Self::Terminal(text) | Self::Token(text) | Self::Nonterminal(text)) = self;
        text
    }
}

impl Model {
    #[cfg_attr(on_demand, inline)]
    pub fn symbol(&self, symbol: SymbolId) -> Symbol<'_> {
        match symbol.kind() {
            SymbolKind::Terminal(terminal) => terminal_symbol(self.terminals.get(terminal), self.is_token(terminal)),
            SymbolKind::Nonterminal(nonterminal) => Symbol::Nonterminal(self.name(nonterminal)),
        }
    }
}

impl<'g> Rule<'g> {
    /// Its place among the grammar's rules, from 0.
    pub fn index(self) -> usize {
        self.id.index()
    }

    /// The nonterminal that it defines.
    pub fn head(self) -> &'g str {
        self.model.name(self.model.heads.get(self.id))
    }

    /// The symbols to the right of the arrow; none for ε.
    pub fn body(self) -> impl DoubleEndedIterator<Item = Symbol<'g>> + ExactSizeIterator + Clone {
        self.model.bodies.get(self.id).map(|symbol| self.model.symbol(symbol))
    }

    /// The weight that is written on it.
    pub fn weight(self) -> Weight {
        self.model.weights.get(self.id)
    }
}

/// Writes it as `grammar!` reads it: `NP -> Adj "cyclists" [0.5]`. A cost is shown as `[cost 2]`.
impl fmt::Display for Rule<'_> {
    #[cfg_attr(on_demand, inline)]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} -> ", self.head())?;
        write_body(f, self.body(), self.weight())
    }
}

impl fmt::Debug for Rule<'_> {
    #[cfg_attr(on_demand, inline)]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Rule({self})")
    }
}

/// Writes a word in quotes, and a name bare.
impl fmt::Display for Symbol<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Terminal(word) => write!(f, "{word:?}"),
            Self::Token(name) | Self::Nonterminal(name) => f.write_str(name),
        }
    }
}

pub fn write_body<'g>(
    out: &mut impl fmt::Write,
    mut body: impl Iterator<Item = Symbol<'g>>,
    weight: Weight,
) -> fmt::Result {
    match body.next() {
        Some(first) => write!(out, "{first}")?,
        None => out.write_str("()")?,
    }
    body.try_for_each(|symbol| write!(out, " {symbol}"))?;
    out.write_str(&weight.suffix())
}

/// A name or a word, in quotes if it could be taken for part of the notation of trees.
#[derive(Debug)]
pub struct Atom<'a>(pub &'a str);

impl fmt::Display for Atom<'_> {
    #[cfg_attr(on_demand, inline)]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_special = |letter: char| letter.is_whitespace() || letter.is_control() || "()\"\\".contains(letter);
        if self.0.is_empty() || self.0.contains(is_special) { write!(f, "{:?}", self.0) } else { f.write_str(self.0) }
    }
}
