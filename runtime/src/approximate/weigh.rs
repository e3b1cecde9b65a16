//! A grammar's probabilities, carried over to its approximation by expected relative frequencies.

use super::Approximation;
use crate::automaton::{Link, StateId, Wfsa};
use crate::error::{Error, Limit};
use crate::regular::DerivedAutomaton;
use crate::semiring::Weight;
use crate::support::Index;

impl Approximation {
    /// The automaton with probabilities: of all ways to weigh its arcs, the one nearest to the
    /// grammar's distribution of sentences, by Kullback–Leibler divergence.
    ///
    /// Each arc weighs the number of times that a sentence is expected to take it, as a share of the
    /// visits to its source; so does ending in a state. Sentences are drawn in proportion to their
    /// weight, which for a proper grammar is their probability, given that the derivation finishes.
    /// Arcs and states that no sentence uses are left out. The cost is that of the
    /// [`expectation`](crate::Forest::expectation) of the grammar's intersection with the automaton.
    ///
    /// ```
    /// # use semigram_runtime as semigram;
    /// use semigram::{Grammar, semiring::Inside};
    ///
    /// let grammar: Grammar = "S -> S 'very' [0.25] | 'not' [0.75]".parse()?;
    /// let weighted = grammar.approximate()?.weighted()?;
    /// assert!((weighted.value::<Inside>("not very")?.to_f64() - 0.1875).abs() < 1e-9);
    /// # Ok::<(), semigram::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Diverges`](crate::ErrorKind::Diverges) if the weights have no sum, or a sentence's expected length
    /// is infinite. [`Limit`](crate::ErrorKind::Limit) if the automaton could not be made deterministic, or
    /// the intersection is too large. [`Overflow`](crate::ErrorKind::Overflow) if an arc is used, but too
    /// rarely for an `f64`.
    #[cfg_attr(on_demand, inline)]
    pub fn weighted(&self) -> Result<Wfsa, Error> {
        let machine = self.automaton.machine();
        let limits = self.grammar.limits();
        if !self.is_deterministic {
            return Err(limits.exceeded(Limit::AutomatonSize));
        }
        let start = StateId::new(0);
        let with_states = || {
            let mut derived = DerivedAutomaton::new(limits);
            for name in machine.states.iter() {
                derived.state(name);
            }
            for word in machine.words.iter() {
                derived.word(word);
            }
            derived.starts([(start, Weight::ONE)]);
            derived
        };
        // Ending becomes an arc, so that it is counted as the others are.
        let mut counted = with_states();
        let end = counted.state("end");
        let endings = machine.finals().map(|source| Link { source, target: end, input: None, output: None });
        let links: Vec<Link> = machine.links.iter().chain(endings).collect();
        for &link in &links {
            counted.arc(link, Weight::ONE);
        }
        counted.finals([(end, Weight::ONE)]);
        let expectation = self.grammar.intersect(&counted.freeze())?.expectation()?;

        let used = || links.iter().zip(expectation.arc_counts()).filter(|(_, count)| count.is_normal());
        let mut visits = vec![0.0; end.index()];
        let mut derived = with_states();
        for (link, count) in used() {
            visits[link.source.index()] += count;
        }
        for (&link, count) in used() {
            let weight = Weight::new(count / visits[link.source.index()])?;
            if link.target == end { derived.finals([(link.source, weight)]) } else { derived.arc(link, weight) }
        }
        let weighted = derived.freeze().trim();
        // A count of zero may be true, or an underflow.
        if used().count() < links.len() && (self.is_exact() || self.grammar.sentence_outside(&weighted)?.is_some()) {
            return Err(Error::overflow("an arc's expected count must be at least 1e-307"));
        }
        Ok(weighted)
    }
}
