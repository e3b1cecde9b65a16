//! A user's own tokens.

use alloc::borrow::ToOwned;
use alloc::format;
use alloc::vec::Vec;
use core::ops::Range;

use super::source::Source;
use crate::error::{Error, Location, Site};
use crate::lex::{Kind, Lexicon, Token, Words};

/// The input of a typed parser that declares `tokens T;`.
///
/// A vector or an array of tokens converts to this, and any iterator collects to it. Errors and spans
/// then count tokens. With [`in_text`](Self::in_text) they have lines, columns and bytes.
#[derive(Clone, Debug)]
pub struct Tokens<'input, T> {
    /// `None` where the lexer failed, which is the last.
    tokens: Vec<Option<T>>,
    text: Option<(&'input str, Vec<Range<usize>>)>,
}

impl<'input, T> Tokens<'input, T> {
    /// What a lexer made of `text`: each token, or failure, with its bytes. This is what the
    /// `spanned` of logos gives.
    ///
    /// Tokens are read up to the first failure, which a parser reports as a syntax error at that
    /// place. A parser refuses spans that are out of order, or are no slices of the text.
    pub fn in_text<E>(text: &'input str, tokens: impl IntoIterator<Item = (Result<T, E>, Range<usize>)>) -> Self {
        let mut has_failed = false;
        let mut tokens = tokens.into_iter();
        let until_failure = core::iter::from_fn(|| {
            let (token, span) = if has_failed { None } else { tokens.next() }?;
            has_failed = token.is_err();
            Some((token.ok(), span))
        });
        let (tokens, spans) = until_failure.unzip();
        Self { tokens, text: Some((text, spans)) }
    }

    /// Finds each token's terminal. Returns those, and the tokens for the actions to take.
    #[doc(hidden)]
    pub fn classify(
        self,
        lexicon: &Lexicon,
        terminal: impl Fn(&T) -> Option<usize>,
    ) -> Result<(Classified, Vec<Option<T>>), Error> {
        let kinds = self.tokens.iter().map_while(|token| terminal(token.as_ref()?).map(Kind::of)).collect();
        Ok((Classified::new(lexicon, kinds, self.tokens.len(), self.text)?, self.tokens))
    }
}

impl<T> FromIterator<T> for Tokens<'_, T> {
    fn from_iter<I: IntoIterator<Item = T>>(tokens: I) -> Self {
        Self { tokens: tokens.into_iter().map(Some).collect(), text: None }
    }
}

impl<T> From<Vec<T>> for Tokens<'_, T> {
    fn from(tokens: Vec<T>) -> Self {
        tokens.into_iter().collect()
    }
}

impl<T, const N: usize> From<[T; N]> for Tokens<'_, T> {
    fn from(tokens: [T; N]) -> Self {
        tokens.into_iter().collect()
    }
}

/// The terminals of a user's tokens.
#[derive(Debug)]
pub struct Classified {
    pub words: Words,
    /// They stop before the first token that is no terminal.
    pub kinds: Vec<Kind>,
}

impl Classified {
    /// `count` is the number of all tokens, whether they have a kind or not.
    fn new(
        lexicon: &Lexicon,
        kinds: Vec<Kind>,
        count: usize,
        text: Option<(&str, Vec<Range<usize>>)>,
    ) -> Result<Self, Error> {
        let Some((text, spans)) = text else {
            let names = kinds.iter().filter_map(|kind| kind.terminal()).map(|terminal| lexicon.name(terminal));
            let undeclared = (kinds.len() < count).then_some("an undeclared token");
            return Ok(Self { words: Words::list(names.chain(undeclared)), kinds });
        };
        let mut previous_start = 0;
        for (number, span) in (1_usize..).zip(&spans) {
            if text.get(span.clone()).is_none() || span.start < previous_start {
                let message = format!("the span {span:?} of token {number} is out of order, or no slice of the text");
                return Err(Error::malformed(&Site::Unknown, message));
            }
            previous_start = span.start;
        }
        Ok(Self { words: Words { text: text.to_owned(), spans, is_text: true }, kinds })
    }

    /// The span that an action is given for these tokens.
    pub fn span(&self, tokens: Range<usize>) -> Range<usize> {
        if self.words.is_text { self.words.bytes(tokens) } else { tokens }
    }

    #[inline]
    fn kind(&self, token: usize) -> Kind {
        match self.kinds.get(token) {
            Some(&kind) => kind,
            None if token < self.words.spans.len() => Kind::UNKNOWN,
            None => Kind::END,
        }
    }
}

impl Source for Classified {
    const IS_TEXT: bool = false;

    #[inline]
    fn stream<'a>(&'a self, _: &'a Lexicon) -> impl FnMut() -> Token {
        let mut end = 0;
        move || {
            end += 1;
            Token { kind: self.kind(end - 1), start: end - 1, end }
        }
    }

    fn spelling(&self, token: Token) -> &str {
        self.words.get(token.start).unwrap_or_default()
    }

    fn place(&self, span: Range<usize>) -> Option<Location> {
        let words = &self.words;
        if words.is_text { words.text.place(span) } else { words.spans.get(span.clone()).map(|_| words.location(span)) }
    }

    fn location(&self, positions: Range<usize>) -> Location {
        self.words.location(positions)
    }
}
