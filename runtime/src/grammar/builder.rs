//! The public face of the builder in `semigram-model`, which knows no [`Grammar`].

use std::ops::{Deref, DerefMut};

use semigram_model::grammar::GrammarBuilder as Inner;

use super::{Grammar, SymbolId};
use crate::Promise;
use crate::error::{Diagnostic, Error, Limits};
use crate::semiring::Weight;

/// Puts a [`Grammar`] together at run time, under the checks that `grammar!` applies.
///
/// The first rule's head is the start symbol, unless [`start`](Self::start) names another.
///
/// ```
/// use semigram::Grammar;
/// use semigram::semiring::Weight;
///
/// // List -> Item ++ ","; Item -> "x" [0.5];
/// let mut builder = Grammar::builder();
/// let item = builder.nonterminal("Item");
/// let comma = builder.terminal(",");
/// let items = builder.separated_plus(item, comma);
/// let x = builder.terminal("x");
/// builder.rule("List", [items], Weight::ONE).rule("Item", [x], Weight::new(0.5)?);
/// assert!(builder.build()?.parse("x , x").is_ok());
/// # Ok::<(), semigram::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct GrammarBuilder(pub(crate) Inner);

impl GrammarBuilder {
    /// The terminal for a word.
    #[inline]
    pub fn terminal(&mut self, word: &str) -> SymbolId {
        self.0.terminal(word)
    }

    /// The nonterminal of this name. Its rules may come before or after.
    #[inline]
    pub fn nonterminal(&mut self, name: &str) -> SymbolId {
        self.0.nonterminal(name)
    }

    /// Adds the rule `head -> body`. An empty body is ε.
    #[inline]
    pub fn rule(&mut self, head: &str, body: impl IntoIterator<Item = SymbolId>, weight: Weight) -> &mut Self {
        self.0.rule(head, body, weight);
        self
    }

    /// Names the start symbol.
    #[inline]
    pub fn start(&mut self, name: &str) -> &mut Self {
        self.0.start(name);
        self
    }

    /// Asks the checks to prove a property.
    #[inline]
    pub fn promise(&mut self, promise: Promise) -> &mut Self {
        self.0.promise(promise);
        self
    }

    /// Sets the limits for reading, for building, and for the grammar that results.
    #[inline]
    pub fn limits(&mut self, limits: Limits) -> &mut Self {
        self.0.limits(limits);
        self
    }

    /// Every error and warning about the grammar so far.
    #[inline]
    pub fn check(&self) -> Vec<Diagnostic> {
        self.0.check()
    }

    /// Those warnings of [`check`](Self::check) that say which of two readings of a file was taken.
    /// They cost nothing to find.
    #[inline]
    pub fn guesses(&self) -> impl Iterator<Item = &Diagnostic> {
        self.0.guesses()
    }

    /// Checks the grammar and compiles it, in time that is near linear in its size.
    ///
    /// # Errors
    /// [`Invalid`](crate::ErrorKind::Invalid), with every error that [`check`](Self::check) finds.
    #[inline]
    pub fn build(&self) -> Result<Grammar, Error> {
        Ok(Grammar::from_compiled(self.0.compile()?, self.0.limits))
    }

    /// `X?`, which is `X | ()`.
    #[inline]
    pub fn optional(&mut self, item: SymbolId) -> SymbolId {
        self.0.optional(item)
    }

    /// `X*`, which is `() | X* X`.
    #[inline]
    pub fn star(&mut self, item: SymbolId) -> SymbolId {
        self.0.star(item)
    }

    /// `X+`, which is `X | X+ X`.
    #[inline]
    pub fn plus(&mut self, item: SymbolId) -> SymbolId {
        self.0.plus(item)
    }

    /// `X ** S`, which is `() | X ++ S`.
    #[inline]
    pub fn separated_star(&mut self, item: SymbolId, separator: SymbolId) -> SymbolId {
        self.0.separated_star(item, separator)
    }

    /// `X ++ S`, which is `X | (X ++ S) S X`.
    #[inline]
    pub fn separated_plus(&mut self, item: SymbolId, separator: SymbolId) -> SymbolId {
        self.0.separated_plus(item, separator)
    }

    /// `( … | … )`: one of these bodies, each with its weight.
    #[inline]
    pub fn group(&mut self, alternatives: impl IntoIterator<Item = (Vec<SymbolId>, Weight)>) -> SymbolId {
        self.0.group(alternatives)
    }

    /// Proves that no sentence has two derivations, by showing that the grammar is LR(1).
    ///
    /// No method can decide this for every grammar, so a failure says which of two things it found: a
    /// short input with two trees, or only a place where one word of lookahead does not settle a
    /// choice. The work can be exponential in the size of the grammar, but is seldom more than
    /// quadratic.
    ///
    /// ```
    /// # use semigram_runtime as semigram;
    /// use semigram::{Document, Reader};
    ///
    /// let read = |rules| Reader::new().grammar(&Document::new(rules));
    /// assert!(read("E -> E '-' 'n' | 'n'")?.prove_unambiguous().is_ok());
    /// let error = read("E -> E '-' E | 'n'")?.prove_unambiguous().unwrap_err();
    /// assert!(error.to_string().contains("`n - n - n` has two trees"));
    /// # Ok::<(), semigram::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Invalid`](crate::ErrorKind::Invalid), with that evidence or with the errors of
    /// [`build`](Self::build); or [`Limit`](crate::ErrorKind::Limit) past
    /// [`ParserItems`](crate::Limit::ParserItems).
    #[inline]
    pub fn prove_unambiguous(&self) -> Result<(), Error> {
        self.0.prove_unambiguous()
    }
}

/// For the other parts of semigram, and promised to no one.
#[doc(hidden)]
impl Deref for GrammarBuilder {
    type Target = Inner;

    #[inline]
    fn deref(&self) -> &Inner {
        &self.0
    }
}

#[doc(hidden)]
impl DerefMut for GrammarBuilder {
    #[inline]
    fn deref_mut(&mut self) -> &mut Inner {
        &mut self.0
    }
}
