//! Terminals that stand for many words, and how a word finds its terminal.

use super::{GrammarBuilder, Model, Symbol, SymbolId, TerminalId};
use crate::error::{Error, Expected, Site};
use crate::lex::{Kind, Lexer, Lexicon};
use crate::support::{Index, composed};

/// The symbol of a terminal. A token that is named like a literal has primes after its name.
pub(super) fn terminal_symbol(name: &str, is_token: bool) -> Symbol<'_> {
    if is_token { Symbol::Token(name.trim_end_matches('′')) } else { Symbol::Terminal(name) }
}

impl Model {
    /// The terminal that a whole word matches.
    #[inline]
    pub fn terminal_of(&self, word: &str) -> Option<TerminalId> {
        if self.lexer.is_absent() {
            return self.terminals.find(word);
        }
        self.lexer.terminal_of(word).or_else(|| self.lexer.terminal_of(&composed(word)))
    }

    /// The terminals that a whole word matches in some place, the winner of a tie first. Only a selective lexer
    /// gives several.
    #[cfg_attr(on_demand, inline)]
    pub fn terminals_of(&self, word: &str) -> Vec<TerminalId> {
        if !self.lexer.options().is_selective() {
            return Vec::from_iter(self.terminal_of(word));
        }
        let mut kinds = self.lexer.kinds_of(word);
        if kinds.is_empty() {
            kinds = self.lexer.kinds_of(&composed(word));
        }
        kinds.into_iter().filter_map(Kind::terminal).collect()
    }

    /// Fails if the terminal of one of these words depends on what comes before it, which `input` does not say.
    #[cfg_attr(on_demand, inline)]
    pub fn require_fixed_terminals(&self, words: &mut dyn Iterator<Item = &str>, input: &str) -> Result<(), Error> {
        let options = self.lexer.options();
        if !options.is_selective() {
            return Ok(());
        }
        for word in words {
            if let [one, other, ..] = self.terminals_of(word)[..] {
                let feature = if options.is_contextual { "lexer(contextual)" } else { "#[immediate]" };
                let message = format!(
                    "under `{feature}`, the word {word:?} is {} or {} by what comes before it, which {input} cannot \
                     honour",
                    self.expected(one),
                    self.expected(other),
                );
                return Err(Error::malformed(&Site::Unknown, message));
            }
        }
        Ok(())
    }

    /// Whether some terminal matches more than one word.
    pub fn has_patterns(&self) -> bool {
        !self.lexer.is_absent() && (!self.tokens.is_empty() || self.lexer.options().has_literal_patterns)
    }

    pub fn is_token(&self, terminal: TerminalId) -> bool {
        self.tokens.iter().any(|token| token == terminal)
    }

    /// What a typed parser on LR tables needs of the terminals.
    #[cfg_attr(on_demand, inline)]
    pub fn lexicon(&self) -> Lexicon {
        let terminals = TerminalId::all(self.terminals.len());
        let name = |terminal: TerminalId| self.symbol(terminal.symbol()).text().bytes();
        Lexicon {
            lexer: self.lexer.clone(),
            names: terminals.clone().map(name).collect(),
            is_token: terminals.map(|terminal| self.is_token(terminal)).collect(),
            is_closing: self.closing_terminals().into_iter().collect(),
            labels: self.labels(),
        }
    }

    /// For each terminal, whether it ends a longer body, or comes later in one that begins with a terminal.
    fn closing_terminals(&self) -> Vec<bool> {
        let mut is_closing = vec![false; self.terminals.len()];
        for rule in self.rule_ids() {
            let mut body = self.bodies.get(rule);
            let is_opened = body.next().is_some_and(|first| first.terminal().is_some());
            while let Some(symbol) = body.next() {
                if let Some(terminal) = symbol.terminal().filter(|_| is_opened || body.len() == 0) {
                    is_closing[terminal.index()] = true;
                }
            }
        }
        is_closing
    }

    #[cfg_attr(on_demand, inline)]
    pub fn expected(&self, terminal: TerminalId) -> Expected {
        match self.symbol(terminal.symbol()) {
            Symbol::Token(name) => Expected::Token(name.to_owned()),
            _ => Expected::Literal(self.terminals.get(terminal).to_owned()),
        }
    }
}

#[doc(hidden)]
impl GrammarBuilder {
    /// A new token. A literal that is spelled like its name must have been given before.
    #[cfg_attr(on_demand, inline)]
    pub fn token(&mut self, name: &str) -> SymbolId {
        let token: TerminalId = self.terminals.fresh(name);
        self.tokens.push(token);
        token.symbol()
    }

    /// The terminals that are no tokens, with their text.
    pub fn literals(&self) -> impl Iterator<Item = (SymbolId, &str)> {
        let literals = TerminalId::all(self.terminals.len()).filter(|terminal| !self.tokens.contains(terminal));
        literals.map(|terminal| (terminal.symbol(), self.terminals.get(terminal)))
    }

    /// Has text read by `lexer`, and not split at white space.
    pub fn lexer(&mut self, lexer: Lexer) -> &mut Self {
        self.lexer = lexer;
        self
    }
}

impl SymbolId {
    /// For a terminal, its place in `Grammar::terminals`.
    #[doc(hidden)]
    pub fn terminal_index(self) -> Option<usize> {
        self.terminal().map(Index::index)
    }
}
