//! The public face of the builder in `semigram-model`, which knows no [`Wfsa`].

use std::ops::{Deref, DerefMut};

use semigram_model::automaton::WfsaBuilder as Inner;

use super::Wfsa;
use crate::Promise;
use crate::error::{Diagnostic, Error, Limits};
use crate::semiring::Weight;

/// Puts a [`Wfsa`] together at run time, under the checks that `wfsa!` applies.
///
/// States have names, and exist once they are mentioned.
///
/// ```
/// use semigram::Wfsa;
/// use semigram::semiring::Weight;
///
/// let mut builder = Wfsa::builder();
/// builder.start("p", Weight::ONE).accept("q", Weight::ONE);
/// builder.arc("p", "q", Some("yes"), Weight::new(0.9)?);
/// builder.arc("p", "q", None, Weight::new(0.1)?);   // an ε-arc
/// let automaton = builder.build()?;
/// assert!(automaton.accepts("yes") && automaton.accepts(""));
/// # Ok::<(), semigram::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct WfsaBuilder(pub(crate) Inner);

impl WfsaBuilder {
    /// Makes a state a start state. There may be several.
    #[inline]
    pub fn start(&mut self, state: &str, weight: Weight) -> &mut Self {
        self.0.start(state, weight);
        self
    }

    /// Makes a state final. There may be several.
    #[inline]
    pub fn accept(&mut self, state: &str, weight: Weight) -> &mut Self {
        self.0.accept(state, weight);
        self
    }

    /// Adds an arc that reads a word, or ε for `None`.
    #[inline]
    pub fn arc(&mut self, source: &str, target: &str, word: Option<&str>, weight: Weight) -> &mut Self {
        self.0.arc(source, target, word, weight);
        self
    }

    /// Adds an arc that reads one word and writes another. Either may be ε.
    #[inline]
    pub fn transducer_arc(
        &mut self,
        source: &str,
        target: &str,
        input: Option<&str>,
        output: Option<&str>,
        weight: Weight,
    ) -> &mut Self {
        self.0.transducer_arc(source, target, input, output, weight);
        self
    }

    /// Asks the checks to prove a property.
    #[inline]
    pub fn promise(&mut self, promise: Promise) -> &mut Self {
        self.0.promise(promise);
        self
    }

    /// Sets the limits for reading, and for the automaton that results.
    #[inline]
    pub fn limits(&mut self, limits: Limits) -> &mut Self {
        self.0.limits(limits);
        self
    }

    /// Every error and warning about the automaton so far.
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

    /// Checks the automaton and compiles it, in linear time.
    ///
    /// # Errors
    /// [`Invalid`](crate::ErrorKind::Invalid), with every error that [`check`](Self::check) finds.
    #[inline]
    pub fn build(&self) -> Result<Wfsa, Error> {
        Ok(Wfsa::from_machine(self.0.compile()?, self.0.limits))
    }
}

/// For the other parts of semigram, and promised to no one.
#[doc(hidden)]
impl Deref for WfsaBuilder {
    type Target = Inner;

    #[inline]
    fn deref(&self) -> &Inner {
        &self.0
    }
}

#[doc(hidden)]
impl DerefMut for WfsaBuilder {
    #[inline]
    fn deref_mut(&mut self) -> &mut Inner {
        &mut self.0
    }
}
