//! The beginning of a sentence, and what may follow it: Stolcke's probabilistic Earley parser, word by word.
//!
//! Each word adds a [`stage`], and costs one Earley set. [`forward`] has what the weights of the next words need
//! of the grammar. Those weights may diverge, so they are extended reals. [`affix`] serves other semirings.

mod affix;
mod forward;
mod stage;

use std::fmt;
use std::sync::Arc;

use self::forward::Forward;
use self::stage::Stage;
use super::input::{EpsilonArcs, Lattice, Pattern, Position, Sentence};
use super::strategy::Intersection;
use super::weights::Valuation;
use crate::error::{Error, Expected, Limits, Location};
use crate::forest::Source;
use crate::grammar::{Grammar, Symbol, TerminalId};
use crate::semiring::{Extended, Inside, Zero};
use crate::support::Index;

/// An incremental parser: the beginning of a sentence, which takes one word at a time.
///
/// A word costs one column of the chart; nothing before it is parsed again. A clone shares the
/// columns, and costs a pointer for each word.
///
/// ```
/// # use semigram_runtime as semigram;
/// let grammar: semigram::Grammar = "List -> List 'more' [0.25] | 'one' [0.75]".parse()?;
/// let mut prefix = grammar.prefix("one")?;
/// assert!(prefix.push("one").is_err());
/// prefix.push("more")?;
///
/// let next = prefix.next_words();
/// assert_eq!(next.words[0].0.to_string(), "\"more\"");
/// assert!((next.end.unwrap() - 0.75).abs() < 1e-12);
/// # Ok::<(), semigram::Error>(())
/// ```
#[derive(Clone)]
pub struct Prefix {
    grammar: Grammar,
    tables: Arc<Forward>,
    /// One before the first word, and one after each.
    stages: Vec<Arc<Stage>>,
}

/// What may follow a [`Prefix`]. The shares sum to 1; they are `None` where the weight diverges.
///
/// ```
/// use semigram::Symbol::Terminal;
///
/// let grammar = semigram::grammar! { S -> "good" ("day" [0.75] | "night" [0.25]); };
/// let prefix = grammar.prefix("good")?;
/// let next = prefix.next_words();
/// assert_eq!(next.words, [(Terminal("day"), Some(0.75)), (Terminal("night"), Some(0.25))]);
/// assert_eq!(next.end, Some(0.0));
/// # Ok::<(), semigram::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct NextWords<'p> {
    /// The weight of all sentences that begin with the prefix; `None` if it diverges.
    pub weight: Option<Inside>,
    /// Exactly the terminals that can come next, in the order of the grammar, each with its share.
    pub words: Vec<(Symbol<'p>, Option<f64>)>,
    /// The share of ending here. Where no sentence does, it is `Some(0.0)`.
    pub end: Option<f64>,
}

impl Grammar {
    /// An incremental parser that has read these words. `""` gives one at the very start.
    ///
    /// # Errors
    /// [`Syntax`](crate::ErrorKind::Syntax) if no sentence begins with them, or [`Limit`](crate::ErrorKind::Limit).
    pub fn prefix(&self, words: impl Sentence) -> Result<Prefix, Error> {
        let tables = Forward::of(self)?;
        let first = Stage::new(self, &tables, &[], None)?.expect("the start symbol is awaited");
        let mut prefix = Prefix { grammar: self.clone(), tables, stages: vec![Arc::new(first)] };
        let lattice = Lattice::new(self, words.view(), EpsilonArcs::Lead)?;
        let Source::Sentence(words) = &lattice.source else { unreachable!("a sentence is no automaton") };
        let mut scans = Position::all(lattice.positions()).flat_map(|end| lattice.scans(end));
        while let Some(word) = words.get(prefix.len()) {
            prefix.advance(word, scans.next().map(|scan| scan.terminal), |at| words.location(at..at + 1))?;
        }
        Ok(prefix)
    }
}

impl Prefix {
    /// The same words under other limits, such as a new deadline. The columns are shared, not copied.
    #[must_use]
    #[cfg_attr(on_demand, inline)]
    pub fn with(&self, limits: Limits) -> Self {
        Self { grammar: self.grammar.with(limits), ..self.clone() }
    }

    /// Reads one more word.
    ///
    /// # Errors
    /// [`Syntax`](crate::ErrorKind::Syntax) if no sentence goes on with it, or [`Limit`](crate::ErrorKind::Limit).
    /// The prefix is then as it was.
    #[cfg_attr(on_demand, inline)]
    pub fn push(&mut self, word: &str) -> Result<(), Error> {
        let mut terminals = self.grammar.model().terminals_of(word);
        if terminals.len() > 1 {
            let next = self.next_terminals();
            terminals.retain(|terminal| next.contains(terminal));
        }
        self.advance(word, terminals.first().copied(), |at| Location::in_words(at..at + 1))
    }

    /// Those that can come next, sorted.
    #[cfg_attr(on_demand, inline)]
    fn next_terminals(&self) -> Vec<TerminalId> {
        self.last().next_words(&self.grammar, &self.tables).into_iter().map(|(terminal, _)| terminal).collect()
    }

    /// Steps back to the first `words` words. If there are no more than that, nothing happens.
    #[cfg_attr(on_demand, inline)]
    pub fn truncate(&mut self, words: usize) {
        self.stages.truncate(words.saturating_add(1));
    }

    /// Steps back by one word, and returns whether there was one.
    #[cfg_attr(on_demand, inline)]
    pub fn pop(&mut self) -> bool {
        self.stages.pop_if(|stage| stage.word.is_some()).is_some()
    }

    /// The number of words.
    pub fn len(&self) -> usize {
        self.stages.len() - 1
    }

    /// Whether it has no word yet.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether the words are a whole sentence.
    pub fn is_sentence(&self) -> bool {
        !self.last().whole.is_zero()
    }

    /// What may come next, with the share that each has in the prefix's weight.
    #[cfg_attr(on_demand, inline)]
    pub fn next_words(&self) -> NextWords<'_> {
        let model = self.grammar.model();
        let whole = self.last().whole;
        let words = self.last().next_words(&self.grammar, &self.tables);
        let Extended(weight) = words.iter().fold(whole, |sum, word| sum + word.1);
        let share = |part: Extended| if part.is_zero() { Some(0.0) } else { Some(part.0?.share_of(weight?)) };
        let words = words.into_iter().map(|(word, part)| (model.symbol(word.symbol()), share(part))).collect();
        NextWords { weight, words, end: share(whole) }
    }

    /// The weight of all sentences that begin with these words.
    ///
    /// # Errors
    /// [`Diverges`](crate::ErrorKind::Diverges), with a cycle that causes it.
    #[cfg_attr(on_demand, inline)]
    pub fn weight(&self) -> Result<Inside, Error> {
        if let Some(weight) = self.next_words().weight {
            return Ok(weight);
        }
        // Forward weights only know that the sum diverges. The intersection names the cycle.
        let words: Vec<TerminalId> = self.stages.iter().filter_map(|stage| stage.word).collect();
        let lattice = Pattern::Prefix(&words).lattice(&self.grammar)?;
        let valuation = Valuation::written(&self.grammar, &lattice);
        Intersection::new(&self.grammar, lattice).value(&valuation)
    }

    fn last(&self) -> &Arc<Stage> {
        &self.stages[self.len()]
    }

    fn advance(
        &mut self,
        word: &str,
        terminal: Option<TerminalId>,
        place: impl FnOnce(usize) -> Location,
    ) -> Result<(), Error> {
        if terminal.is_some()
            && let Some(stage) = Stage::new(&self.grammar, &self.tables, &self.stages, terminal)?
        {
            self.stages.push(Arc::new(stage));
            return Ok(());
        }
        let grammar = self.grammar.clone();
        let tables = self.tables.clone();
        let last = self.last().clone();
        let location = place(self.len());
        let found = Some(word.to_owned());
        Err(Error::refusal(move || {
            let words = last.next_words(&grammar, &tables).into_iter().map(|(word, _)| grammar.model().expected(word));
            let mut expected: Vec<Expected> = words.chain((!last.whole.is_zero()).then_some(Expected::End)).collect();
            expected.sort_unstable();
            Error::syntax(location, found, expected)
        }))
    }
}

impl fmt::Debug for Prefix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Prefix").field("len", &self.len()).field("is_sentence", &self.is_sentence()).finish()
    }
}
