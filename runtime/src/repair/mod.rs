//! The nearest sentence: the best path of a [`noise`] automaton that the grammar accepts.
//!
//! The automaton comes in two forms:
//!
//! 1. Its states count the edits, up to a bound that grows. It has no cycle, and is fast while the input is
//!    near the language, however long it is. This ends once no repair beyond the bound could be cheaper.
//! 2. Its states are the places of the input, and loops insert words. That is an intersection with a cyclic
//!    automaton, which takes at most cubic time at any distance. It is used once the first would take as long.

mod cover;
mod edit;
mod noise;

pub use edit::{Edit, EditCosts, Repair};

use self::cover::Cover;
use self::noise::{Noise, Step};
use crate::error::{Error, ErrorKind, Limit, Limits};
use crate::grammar::{Grammar, TerminalId};
use crate::intersect::Sentence;
use crate::lex::{Kind, Scanner};
use crate::semiring::{Boolean, Tropical};
use crate::support::Index;

/// The unbounded automaton has an item for each slot and each pair of places, and a product for each
/// triple, but SIMD makes those cheap. A bounded one gets one in so many of them, or else a little work.
const SHARE_OF_ITEMS: u64 = 32;
const SHARE_OF_STEPS: u64 = 512;
const LITTLE_WORK: u64 = 2_000_000;

impl Grammar {
    /// A sentence of the grammar that the fewest insertions, deletions and substitutions of words lead
    /// to from the input; `None` if the grammar has no sentence. The grammar's weights play no part.
    /// Text is read as [`parse`](Self::parse) reads it, and a token that is put in is given by its name.
    ///
    /// The time is at most cubic in the length of the input, and far less where few edits will do.
    ///
    /// ```
    /// # use semigram_runtime as semigram;
    /// let grammar: semigram::Grammar = "S -> '(' S ')' | 'x'".parse()?;
    /// let repair = grammar.repair("( y )")?.unwrap();
    /// assert_eq!(repair.words(), ["(", "x", ")"]);
    /// assert_eq!(repair.edits()[0].to_string(), r#"replace word 2, "y", by "x""#);
    /// # Ok::<(), semigram::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Limit`](crate::ErrorKind::Limit) if the chart or the sentence grows too large.
    pub fn repair(&self, sentence: impl Sentence) -> Result<Option<Repair>, Error> {
        self.repair_with(sentence, EditCosts::default())
    }

    /// As [`repair`](Self::repair), with the least sum of these costs. It is `None` also if the edits
    /// that they allow lead to no sentence.
    ///
    /// # Errors
    /// [`Invalid`](crate::ErrorKind::Invalid) for costs that [`EditCosts::check`] refuses, and
    /// [`Limit`](crate::ErrorKind::Limit) if the chart or the sentence grows too large.
    pub fn repair_with(&self, sentence: impl Sentence, costs: EditCosts) -> Result<Option<Repair>, Error> {
        costs.check()?;
        if self.model().lexer.options().is_selective() {
            let message =
                "repair cannot honour `lexer(contextual)` or `#[immediate]`: an edit would change the later tokens";
            return Err(Error::malformed(&crate::error::Site::Unknown, message));
        }
        let given = sentence.view();
        let (words, input): (Vec<&str>, Vec<Option<TerminalId>>) = match given.text() {
            Some(text) if !self.model().lexer.is_absent() => {
                let mut scanner = Scanner::new(&self.model().lexer, text);
                let tokens = std::iter::repeat_with(|| scanner.next((), |(), _| true))
                    .take_while(|token| token.kind != Kind::END);
                tokens.map(|token| (&text[token.start..token.end], token.kind.terminal())).unzip()
            }
            _ => given.words().into_iter().map(|word| (word, self.model().terminal_of(word))).unzip(),
        };
        let repairer = Repairer { grammar: self, input: &input, costs: costs.scaled() };
        // A sentence can be parsed by CKY, which the automaton of its edits cannot.
        let found = match self.value::<Boolean>(&sentence)? {
            Boolean(true) => Some(Found { steps: vec![Step::Keep; words.len()], cost: 0.0 }),
            Boolean(false) => repairer.run()?,
        };
        let Some(found) = found else { return Ok(None) };
        let names: Vec<&str> = self.terminals().collect();
        let spell = |terminal: TerminalId| names[terminal.index()].to_owned();
        Ok(Some(Repair::new(&words, &found.steps, spell, costs)))
    }
}

struct Repairer<'a> {
    grammar: &'a Grammar,
    /// `None` is a word that the grammar does not have.
    input: &'a [Option<TerminalId>],
    costs: EditCosts,
}

struct Found {
    steps: Vec<Step<TerminalId>>,
    cost: f64,
}

impl Repairer<'_> {
    #[cfg_attr(on_demand, inline)]
    fn run(&self) -> Result<Option<Found>, Error> {
        match self.nearby() {
            Ok(Some(found)) => return Ok(Some(found)),
            Err(error) if !matches!(error.kind(), ErrorKind::Limit { .. }) => return Err(error),
            _ => {}
        }
        self.best(None, *self.grammar.limits())
    }

    /// The best repair, if it has few edits. The edit that an unknown word must have is not counted.
    #[cfg_attr(on_demand, inline)]
    fn nearby(&self) -> Result<Option<Found>, Error> {
        let EditCosts { insert, delete, substitute } = self.costs;
        let forced: f64 = self.input.iter().filter(|word| word.is_none()).map(|_| delete.min(substitute)).sum();
        let cheapest = insert.min(delete).min(substitute);
        let mut bound = 0;
        while bound <= self.input.len().isqrt().max(1) {
            bound = match self.best(Some(bound), self.share_of_cubic())? {
                Some(found) if found.cost <= forced + (bound + 1) as f64 * cheapest => return Ok(Some(found)),
                Some(found) => (((found.cost - forced) / cheapest).ceil() as usize).saturating_sub(1).max(bound + 1),
                None => (bound * 2).max(1),
            };
        }
        Ok(None)
    }

    /// Limits under which a bounded search does less work than the unbounded one would.
    fn share_of_cubic(&self) -> Limits {
        let limits = *self.grammar.limits();
        let places = self.input.len() as u64 + 2;
        let items = places.saturating_mul(places).saturating_mul(self.grammar.slots().len() as u64);
        let capped = |limit, bound: u64| limits.get(limit).min(bound);
        limits.set(Limit::ChartItems, capped(Limit::ChartItems, (items / SHARE_OF_ITEMS).max(LITTLE_WORK))).set(
            Limit::ChartSteps,
            capped(Limit::ChartSteps, (items.saturating_mul(places) / SHARE_OF_STEPS).max(LITTLE_WORK)),
        )
    }

    #[cfg_attr(on_demand, inline)]
    fn best(&self, bound: Option<usize>, limits: Limits) -> Result<Option<Found>, Error> {
        let cover = Cover::of(self.grammar)?;
        let noise = Noise::new(self.input, self.costs, bound, &limits)?;
        let forest = cover.grammar.with(limits).intersect(&noise.automaton)?;
        let Some(tree) = forest.trees_in::<Tropical>().next().transpose()? else {
            // A repair may exist all the same, with more edits than a cost can count.
            let exists = bound.is_none() && forest.value::<Boolean>()?.0;
            return if exists { Err(limits.exceeded(Limit::TreeSize)) } else { Ok(None) };
        };
        let steps = noise.align(&tree, self.input, cover.sentence(&tree));
        Ok(Some(Found { cost: steps.iter().map(|step| self.costs.of(step)).sum(), steps }))
    }
}
