//! The public face of Pereira and Wright's approximation, which is in `semigram-model`. [`weigh`] carries
//! the grammar's probabilities over to it.

mod weigh;

use semigram_model::approximate::{Approximated, approximate, self_embeddings};
pub use semigram_model::{Caveat, CaveatKind};

use crate::automaton::Wfsa;
use crate::error::Error;
use crate::grammar::Grammar;

/// An automaton that accepts every sentence of a grammar, and perhaps other strings.
/// [`Grammar::approximate`] gives one.
///
/// ```
/// let list = semigram::grammar! { S -> "x" ++ ","; };
/// let approximation = list.approximate()?;
/// assert!(approximation.is_exact());
/// assert!(approximation.automaton().accepts("x , x"));
/// # Ok::<(), semigram::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Approximation {
    grammar: Grammar,
    automaton: Wfsa,
    is_deterministic: bool,
    caveats: Vec<Caveat>,
}

impl Grammar {
    /// The minimal deterministic automaton of Pereira and Wright's approximation. It accepts every
    /// sentence, and no other string unless some nonterminal embeds itself. Weights play no part.
    ///
    /// The work can be exponential. So it is held to a multiple of the limit
    /// [`AutomatonSize`](crate::Limit::AutomatonSize), and what would exceed that is done more coarsely
    /// or left nondeterministic. The result says so, and still accepts every sentence.
    ///
    /// ```
    /// # use semigram_runtime as semigram;
    /// use semigram::Grammar;
    ///
    /// let list: Grammar = "List -> List 'and' Item | Item\nItem -> 'very' Item | 'good'".parse()?;
    /// let approximation = list.approximate()?;
    /// assert!(approximation.is_exact());
    /// assert_eq!(approximation.automaton().states().len(), 2);
    ///
    /// let nested: Grammar = "S -> 'a' S 'b' |".parse()?;
    /// assert_eq!(nested.approximate()?.caveats()[0].nonterminals(), ["S"]);
    /// # Ok::<(), semigram::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Invalid`](crate::ErrorKind::Invalid) if a sentence can have a `token`, since an arc reads one word.
    #[cfg_attr(on_demand, inline)]
    pub fn approximate(&self) -> Result<Approximation, Error> {
        let Approximated { machine, is_deterministic, caveats } = approximate(self.model(), self.limits())?;
        let automaton = Wfsa::from_machine(machine, *self.limits());
        Ok(Approximation { grammar: self.clone(), automaton, is_deterministic, caveats })
    }

    /// The recursions that keep the [approximation](Self::approximate) from being known to be exact,
    /// without the work of making it. If there are none, the language is regular. The time is near linear.
    #[cfg_attr(on_demand, inline)]
    pub fn self_embeddings(&self) -> Vec<Caveat> {
        self_embeddings(self.model())
    }
}

impl Approximation {
    /// The automaton. It has no weights, and its states are named by number.
    pub fn automaton(&self) -> &Wfsa {
        &self.automaton
    }

    /// Whether it is known to accept the grammar's sentences and nothing else. It may do so without
    /// that being known: the question is undecidable.
    pub fn is_exact(&self) -> bool {
        self.caveats.is_empty()
    }

    /// Whether the automaton is deterministic and minimal. It is, unless that would exceed the limit.
    pub fn is_deterministic(&self) -> bool {
        self.is_deterministic
    }

    /// Every reason why it is not known to be exact, those of inner nonterminals first.
    pub fn caveats(&self) -> &[Caveat] {
        &self.caveats
    }
}
