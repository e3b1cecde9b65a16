//! Automata with neither names nor weights: states and words are numbers.

use crate::automaton::{Link, Machine, StateId, WfsaBuilder, WordId};
use crate::error::{Error, Limit, Limits};
use crate::support::{Bits, Groups, Index, index_type};
use crate::weight::Weight;

index_type! {
    /// A class of words that no arc tells apart. A lexicon has about one for each part of speech.
    pub struct Letter;
}

/// Any automaton. A word of `None` is ε.
#[derive(Clone, Debug, Default)]
pub struct Nfa {
    pub states: usize,
    pub starts: Vec<StateId>,
    pub finals: Vec<StateId>,
    pub arcs: Vec<(StateId, Option<WordId>, StateId)>,
}

/// A deterministic automaton. It starts in state 0, and every other state lies on a path to a final one.
#[derive(Clone, Debug)]
pub struct Dfa {
    /// The words of each letter.
    pub(super) letters: Groups<WordId>,
    /// For each state, by ascending letter.
    pub(super) moves: Groups<(Letter, StateId)>,
    pub(super) finals: Bits,
}

impl Dfa {
    pub fn states(&self) -> impl Iterator<Item = StateId> + Clone + use<> {
        (0..self.moves.len()).map(StateId::new)
    }

    pub fn is_final(&self, state: StateId) -> bool {
        self.finals.contains(state)
    }

    /// The word and the target of each arc that leaves a state.
    pub fn arcs(&self, state: StateId) -> impl Iterator<Item = (WordId, StateId)> {
        let spell =
            |&(letter, target): &(Letter, StateId)| self.letters.get(letter).iter().map(move |&it| (it, target));
        self.moves.get(state).iter().flat_map(spell)
    }

    /// Names each state by its number, and each word by `spell`.
    #[cfg_attr(on_demand, inline)]
    pub fn to_machine<'a>(&self, spell: &dyn Fn(WordId) -> &'a str, limits: &Limits) -> Result<Machine, Error> {
        limits.check(Limit::AutomatonSize, self.size())?;
        let mut builder = WfsaBuilder::default();
        for state in self.states() {
            builder.state(&state.index().to_string());
        }
        builder.start_weights[0] = Some(Weight::ONE);
        for source in self.states() {
            for (word, target) in self.arcs(source) {
                let word = Some(builder.words.intern(spell(word)));
                builder.add_arc(Link { source, target, input: word, output: word }, Weight::ONE);
            }
            if self.is_final(source) {
                builder.final_weights[source.index()] = Some(Weight::ONE);
            }
        }
        Ok(builder.freeze())
    }

    /// Its states and arcs, with one arc for each word.
    pub fn size(&self) -> usize {
        self.moves.len() + self.moves.items().iter().map(|&(letter, _)| self.letters.get(letter).len()).sum::<usize>()
    }
}
