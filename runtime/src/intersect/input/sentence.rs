//! The types that can be given as input.

use crate::automaton::Wfsa;
use crate::forest::Lexed;

/// Text, or a list of words: `&str`, `&String`, and slices, arrays and vectors of either.
///
/// Text is read by the lexer of a grammar that has one, and else split at white space. This trait
/// cannot be implemented outside the library.
///
/// ```
/// let grammar = semigram::grammar! { S -> "good" "day"; };
/// assert!(grammar.parse("good day").is_ok());
/// assert!(grammar.parse(["good", "day"]).is_ok());
/// ```
#[diagnostic::on_unimplemented(note = "give text or a list of words; for an automaton, use `Grammar::intersect`")]
pub trait Sentence {
    #[doc(hidden)]
    fn view(&self) -> Given<'_>;
}

/// A [`Sentence`], or a reference to a [`Wfsa`].
///
/// This trait cannot be implemented outside the library.
///
/// ```
/// use semigram::semiring::Count;
///
/// let grammar = semigram::grammar! { S -> "a" | "b"; };
/// let either = semigram::wfsa! { start p; p -> q: "a"; p -> q: "b"; final q; };
/// assert_eq!(grammar.value::<Count>("a")?, Count::from(1));
/// assert_eq!(grammar.value::<Count>(&either)?, Count::from(2));
/// # Ok::<(), semigram::Error>(())
/// ```
pub trait Input {
    #[doc(hidden)]
    fn given(&self) -> Given<'_>;
}

/// Users cannot name this type, which seals both traits.
#[derive(Debug)]
pub enum Given<'a> {
    Text(&'a str),
    Words(Vec<&'a str>),
    Lexed(Lexed),
    Automaton(&'a Wfsa),
}

impl Sentence for Lexed {
    fn view(&self) -> Given<'_> {
        Given::Lexed(self.clone())
    }
}

impl Sentence for str {
    fn view(&self) -> Given<'_> {
        Given::Text(self)
    }
}

impl Sentence for String {
    fn view(&self) -> Given<'_> {
        Given::Text(self)
    }
}

impl<W: AsRef<str>> Sentence for [W] {
    fn view(&self) -> Given<'_> {
        Given::Words(self.iter().map(W::as_ref).collect())
    }
}

impl<W: AsRef<str>, const N: usize> Sentence for [W; N] {
    fn view(&self) -> Given<'_> {
        self.as_slice().view()
    }
}

impl<W: AsRef<str>> Sentence for Vec<W> {
    fn view(&self) -> Given<'_> {
        self.as_slice().view()
    }
}

impl<T: Sentence + ?Sized> Sentence for &T {
    fn view(&self) -> Given<'_> {
        T::view(self)
    }
}

impl<T: Sentence> Input for T {
    fn given(&self) -> Given<'_> {
        self.view()
    }
}

impl Input for &Wfsa {
    fn given(&self) -> Given<'_> {
        Given::Automaton(self)
    }
}
