//! The automaton of all that a noisy input may have been meant as.

use super::EditCosts;
use super::cover::{ANY_WORD, word_for};
use crate::automaton::{Link, StateId, Wfsa, WordId};
use crate::error::{Error, Limit, Limits};
use crate::forest::Tree;
use crate::grammar::TerminalId;
use crate::semiring::Weight;
use crate::support::Index;

/// What becomes of the next word of the input, or what is put before it.
#[derive(Clone, Copy, Debug)]
pub(super) enum Step<Word> {
    Keep,
    Delete,
    Substitute(Word),
    Insert(Word),
}

pub(super) struct Noise {
    pub automaton: Wfsa,
    /// For each arc. It does not choose a word: the grammar does.
    steps: Vec<Step<()>>,
}

/// The arcs of one step at one place.
struct Move {
    step: Step<()>,
    word: Option<WordId>,
    weight: Weight,
    /// Whether it counts towards a bound on the edits.
    is_counted: bool,
}

impl Noise {
    /// A state is a place in the input and a number of edits, up to `bound`; editing an unknown word is not
    /// counted. Without a bound a state is only a place, and an insertion is a loop.
    #[cfg_attr(on_demand, inline)]
    pub fn new(
        input: &[Option<TerminalId>],
        costs: EditCosts,
        bound: Option<usize>,
        limits: &Limits,
    ) -> Result<Self, Error> {
        let layers = bound.unwrap_or(0) + 1;
        limits.check(Limit::AutomatonSize, (input.len() + 1).saturating_mul(layers * 5))?;
        let mut builder = Wfsa::builder();
        for state in 0..(input.len() + 1) * layers {
            builder.state(&state.to_string());
        }
        let state = |place: usize, edits: usize| StateId::new(place * layers + edits);
        let insert = Weight::from_cost(costs.insert)?;
        let delete = Weight::from_cost(costs.delete)?;
        let substitute = Weight::from_cost(costs.substitute)?;
        let any = Some(builder.words.intern(ANY_WORD));

        let mut steps = Vec::new();
        for place in 0..=input.len() {
            let mut moves = Vec::new();
            if let Some(&terminal) = input.get(place) {
                if let Some(terminal) = terminal {
                    let own = Some(builder.words.intern(&word_for(terminal)));
                    moves.push(Move { step: Step::Keep, word: own, weight: Weight::ONE, is_counted: false });
                }
                let is_counted = terminal.is_some();
                moves.push(Move { step: Step::Substitute(()), word: any, weight: substitute, is_counted });
                moves.push(Move { step: Step::Delete, word: None, weight: delete, is_counted });
            }
            moves.push(Move { step: Step::Insert(()), word: any, weight: insert, is_counted: true });
            for Move { step, word, weight, is_counted } in moves {
                let next_place = if matches!(step, Step::Insert(())) { place } else { place + 1 };
                let counted = usize::from(is_counted && bound.is_some());
                for edits in 0..layers - counted {
                    let source = state(place, edits);
                    let target = state(next_place, edits + counted);
                    builder.add_arc(Link { source, target, input: word, output: word }, weight);
                    steps.push(step);
                }
            }
        }
        builder.start_weights[0] = Some(Weight::ONE);
        builder.final_weights[state(input.len(), 0).index()..].fill(Some(Weight::ONE));
        Ok(Self { automaton: Wfsa::from_machine(builder.freeze(), *limits), steps })
    }

    /// The steps of a tree's path, with the words that its derivation chose.
    #[cfg_attr(on_demand, inline)]
    pub fn align(&self, tree: &Tree, input: &[Option<TerminalId>], sentence: Vec<TerminalId>) -> Vec<Step<TerminalId>> {
        let path = tree.path().expect("the input is an automaton");
        let mut input = input.iter().copied();
        let mut sentence = sentence.into_iter();
        let mut next_word = || sentence.next().expect("the sentence has a word for each arc that reads one");
        let mut steps = Vec::new();
        for arc in path.arcs() {
            steps.push(match self.steps[arc.index()] {
                Step::Insert(()) => Step::Insert(next_word()),
                Step::Delete => {
                    input.next();
                    Step::Delete
                }
                // Where substitution is free, it may have put a word in its own place.
                Step::Keep | Step::Substitute(()) => {
                    let word = next_word();
                    if input.next() == Some(Some(word)) { Step::Keep } else { Step::Substitute(word) }
                }
            });
        }
        steps
    }
}
