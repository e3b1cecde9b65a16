//! A user's own tokens, as they are handed to a parser.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::error::Error;
use core::fmt;
use core::ops::Range;

use super::values::Cause;

/// The input of a typed parser that declares `tokens T;`.
///
/// A vector or an array of tokens converts to this, and any iterator collects to it. Errors and spans
/// then count tokens. With [`in_text`](Self::in_text) and [`lazy`](Self::lazy) they have lines, columns and bytes.
///
/// ```
/// use semigram::Tokens;
///
/// semigram::grammar! {
///     struct Parens;
///     tokens char;
///     token "(" = '(';
///     token ")" = ')';
///     Depth: u32 -> "(" inner:Depth ")" { inner + 1 } | () { 0 };
/// }
///
/// assert_eq!(Parens::parse(['(', '(', ')', ')'])?, 2);
///
/// let text = "())";
/// let spanned = text.char_indices().map(|(at, sign)| (Ok::<_, ()>(sign), at..at + 1));
/// let error = Parens::parse(Tokens::in_text(text, spanned)).unwrap_err();
/// assert!(error.to_string().starts_with("line 1, column 3"));
/// # Ok::<(), semigram::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Tokens<'input, T> {
    /// `None` where the lexer failed.
    tokens: Vec<Option<T>>,
    text: Option<&'input str>,
    /// Empty without a text.
    spans: Vec<Range<usize>>,
}

impl<'input, T> Tokens<'input, T> {
    /// What a lexer made of `text`: each token, or failure, with its bytes. This is what the
    /// `spanned` of logos gives.
    ///
    /// Tokens are read at once: to the end, or to a failure that lies no further on than the token before it. A
    /// parser reports a failure as a syntax error at its place. It refuses spans that are out of order, or are no slices of the text.
    pub fn in_text<E>(text: &'input str, tokens: impl IntoIterator<Item = (Result<T, E>, Range<usize>)>) -> Self {
        let mut all = Self { tokens: Vec::new(), text: Some(text), spans: Vec::new() };
        for (token, span) in tokens {
            let is_last = token.is_err() && is_stuck(all.spans.last(), &span);
            all.tokens.push(token.ok());
            all.spans.push(span);
            if is_last {
                break;
            }
        }
        all
    }

    /// As [`in_text`](Self::in_text), but a parser on LR tables asks `lexer` for each token when it needs it,
    /// and the lexer's error is kept: it comes back as [`Lexer`](crate::ErrorKind::Lexer).
    pub fn lazy<E: Into<Box<dyn Error + Send + Sync>>>(
        text: &'input str,
        lexer: impl IntoIterator<Item = (Result<T, E>, Range<usize>), IntoIter: 'input>,
    ) -> LazyTokens<'input, T> {
        let tokens = lexer.into_iter().map(|(token, span)| (token.map_err(|cause| Some(cause.into())), span));
        LazyTokens { text: Some(text), tokens: Box::new(tokens) }
    }
}

/// Whether a lexer that has failed here may go on failing for ever.
pub(super) fn is_stuck(previous: Option<&Range<usize>>, failure: &Range<usize>) -> bool {
    failure.end <= previous.map_or(0, |previous| previous.end)
}

impl<T> FromIterator<T> for Tokens<'_, T> {
    fn from_iter<I: IntoIterator<Item = T>>(tokens: I) -> Self {
        Self { tokens: tokens.into_iter().map(Some).collect(), text: None, spans: Vec::new() }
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

/// A token or a failure, with its bytes. A failure has no cause if [`Tokens::in_text`] dropped that.
type Lexeme<T> = (Result<T, Option<Cause>>, Range<usize>);

/// A lexer that has not run yet. [`Tokens::lazy`] makes one.
pub struct LazyTokens<'lexer, T> {
    pub(super) text: Option<&'lexer str>,
    pub(super) tokens: Box<dyn Iterator<Item = Lexeme<T>> + 'lexer>,
}

impl<T> fmt::Debug for LazyTokens<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LazyTokens").finish_non_exhaustive()
    }
}

/// What a typed parser that declares `tokens T;` takes: [`LazyTokens`], and all that converts to [`Tokens`].
#[diagnostic::on_unimplemented(
    note = "give a vector or an array of `{T}`, or `Tokens::in_text(text, lexer)`, or `Tokens::lazy(text, lexer)`"
)]
pub trait IntoTokens<'input, T> {
    #[doc(hidden)]
    fn into_lazy_tokens<'a>(self) -> LazyTokens<'a, T>
    where
        Self: 'a,
        'input: 'a,
        T: 'a;
}

impl<'input, T, I: Into<Tokens<'input, T>>> IntoTokens<'input, T> for I {
    fn into_lazy_tokens<'a>(self) -> LazyTokens<'a, T>
    where
        'input: 'a,
        T: 'a,
    {
        let Tokens { tokens, text, spans } = self.into();
        let spans = spans.into_iter().chain(core::iter::repeat(0..0));
        LazyTokens { text, tokens: Box::new(tokens.into_iter().map(|token| token.ok_or(None)).zip(spans)) }
    }
}

impl<T> IntoTokens<'_, T> for LazyTokens<'_, T> {
    fn into_lazy_tokens<'a>(self) -> LazyTokens<'a, T>
    where
        Self: 'a,
    {
        LazyTokens { text: self.text, tokens: self.tokens }
    }
}
