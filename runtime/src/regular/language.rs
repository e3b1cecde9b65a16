//! Operations on the set of strings that an automaton reads. Weights and outputs play no part.

use super::{Dfa, Nfa};
use crate::automaton::{Machine, StateId, Wfsa, WordId};
use crate::error::{Error, Limit, Limits};
use crate::support::{Index, Interner};

impl Wfsa {
    /// A deterministic automaton, without weights, that accepts the strings that this one reads.
    ///
    /// Its states are named by number, breadth first from the start state `0`, and none is dead
    /// unless the language is empty. There can be exponentially many.
    ///
    /// # Errors
    /// [`Limit`](crate::ErrorKind::Limit) if the result is too large.
    #[cfg_attr(on_demand, inline)]
    pub fn determinise(&self) -> Result<Self, Error> {
        let mut words = Interner::default();
        let deterministic = nfa_of(self.machine(), &mut words).determinise(self.limits())?;
        named(&deterministic, &words, self.limits())
    }

    /// As [`determinise`](Self::determinise), with the fewest states. That adds O(m log n) time for
    /// the m arcs and n states of the deterministic automaton.
    ///
    /// ```
    /// let twice = semigram::wfsa! { start p; p -> q: "a"; p -> r: "a"; final q, r; };
    /// let minimal = twice.minimise()?;
    /// assert_eq!(minimal.states().len(), 2);
    /// assert!(minimal.is_equivalent(&twice)?);
    /// # Ok::<(), semigram::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Limit`](crate::ErrorKind::Limit) if the deterministic automaton is too large.
    #[cfg_attr(on_demand, inline)]
    pub fn minimise(&self) -> Result<Self, Error> {
        let mut words = Interner::default();
        let minimal = nfa_of(self.machine(), &mut words).determinise(self.limits())?.minimise();
        named(&minimal, &words, self.limits())
    }

    /// A deterministic automaton, without weights, of the strings over `alphabet` that this one does
    /// not read. Pass [`words`](Self::words) for its own alphabet. The cost is that of
    /// [`minimise`](Self::minimise), and of an arc for each state and word.
    ///
    /// # Errors
    /// [`Limit`](crate::ErrorKind::Limit) if the result is too large.
    pub fn complement(&self, alphabet: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, Error> {
        let mut words = Interner::default();
        for word in alphabet {
            words.intern::<WordId>(word.as_ref());
        }
        let count = words.len();
        let mut own = nfa_of(self.machine(), &mut words);
        own.arcs.retain(|(_, word, _)| word.is_none_or(|word| word.index() < count));
        let own = own.determinise(self.limits())?.minimise();

        // A missing arc leads to a sink. Then each string has one path, and the final states are swapped.
        let sink = StateId::new(own.states().count());
        self.limits().check(Limit::AutomatonSize, (sink.index() + 1).saturating_mul(count + 1))?;
        let mut others = Nfa { states: sink.index() + 1, starts: vec![StateId::new(0)], ..Nfa::default() };
        for state in StateId::all(others.states) {
            let mut targets = vec![sink; count];
            if state != sink {
                for (word, target) in own.arcs(state) {
                    targets[word.index()] = target;
                }
            }
            others.arcs.extend(WordId::all(count).zip(targets).map(|(word, target)| (state, Some(word), target)));
            if state == sink || !own.is_final(state) {
                others.finals.push(state);
            }
        }
        named(&others.determinise(self.limits())?, &words, self.limits())
    }

    /// Whether the two read the same strings, whatever they weigh.
    ///
    /// # Errors
    /// As for [`distinguish`](Self::distinguish).
    #[cfg_attr(on_demand, inline)]
    pub fn is_equivalent(&self, other: &Self) -> Result<bool, Error> {
        Ok(self.distinguish(other)?.is_none())
    }

    /// A shortest string that just one of the two reads; `None` if there is none. Both are made
    /// deterministic together, but only up to that length.
    ///
    /// # Errors
    /// [`Limit`](crate::ErrorKind::Limit) if that takes too many states.
    #[cfg_attr(on_demand, inline)]
    pub fn distinguish(&self, other: &Self) -> Result<Option<Vec<String>>, Error> {
        let mut words = Interner::default();
        let mut both = nfa_of(self.machine(), &mut words);
        let border = both.states;
        add_to_nfa(&mut both, other.machine(), &mut words);
        let differ = |finals: &[StateId]| {
            finals.iter().any(|state| state.index() < border) != finals.iter().any(|state| state.index() >= border)
        };
        let found = both.shortest(self.limits(), &differ)?;
        Ok(found.map(|found| found.into_iter().map(|word| words.get(word).to_owned()).collect()))
    }
}

/// The input side of an automaton, with its words numbered by `words`.
#[cfg_attr(on_demand, inline)]
fn nfa_of(machine: &Machine, words: &mut Interner) -> Nfa {
    let mut nfa = Nfa::default();
    add_to_nfa(&mut nfa, machine, words);
    nfa
}

/// Puts the input side of an automaton beside what is there.
#[cfg_attr(on_demand, inline)]
fn add_to_nfa(nfa: &mut Nfa, machine: &Machine, words: &mut Interner) {
    let renumbered: Vec<WordId> = machine.words.iter().map(|word| words.intern(word)).collect();
    let first = nfa.states;
    let shift = |state: StateId| StateId::new(first + state.index());
    nfa.states += machine.states.len();
    nfa.starts.extend(machine.starts().map(shift));
    nfa.finals.extend(machine.finals().map(shift));
    for (_, link) in machine.present() {
        nfa.arcs.push((shift(link.source), link.input.map(|word| renumbered[word.index()]), shift(link.target)));
    }
}

#[cfg_attr(on_demand, inline)]
fn named(dfa: &Dfa, words: &Interner, limits: &Limits) -> Result<Wfsa, Error> {
    Ok(Wfsa::from_machine(dfa.to_machine(&|word| words.get(word), limits)?, *limits))
}
