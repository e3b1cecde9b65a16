//! The minimal automaton, by Hopcroft's algorithm. It takes O(m log n) time for m moves and n states.

use super::bare::Dfa;
use crate::automaton::StateId;
use crate::support::{Bits, Groups, Index, Transition, equivalent_states};

impl Dfa {
    /// The automaton of this language that has the fewest states. They are numbered breadth first.
    #[cfg_attr(on_demand, inline)]
    pub fn minimise(&self) -> Self {
        let block_of = self.blocks();
        // Each new state stands for a block, and has the moves of the member that was met first.
        let mut representatives = vec![StateId::new(0)];
        let mut state_of_block = vec![None; self.moves.len()];
        state_of_block[block_of[0]] = Some(StateId::new(0));
        let mut moves = Groups::default();
        let mut finals = Vec::new();
        while let Some(&representative) = representatives.get(moves.len()) {
            if self.is_final(representative) {
                finals.push(moves.len());
            }
            for &(letter, target) in self.moves.get(representative) {
                let new_target = *state_of_block[block_of[target.index()]].get_or_insert_with(|| {
                    representatives.push(target);
                    StateId::new(representatives.len() - 1)
                });
                moves.push((letter, new_target));
            }
            moves.close();
        }
        Self { letters: self.letters.clone(), finals: Bits::of(moves.len(), finals), moves }
    }

    /// For each state, the number of its block of equivalent states.
    #[cfg_attr(on_demand, inline)]
    fn blocks(&self) -> Vec<usize> {
        let mut transitions = Vec::with_capacity(self.moves.items().len());
        for (source, moves) in (0..).zip(self.moves.iter()) {
            for &(letter, target) in moves {
                transitions.push(Transition { source, letter: letter.index() as u32, target: target.index() as u32 });
            }
        }
        equivalent_states(self.moves.len(), self.letters.len(), &[self.finals.iter().collect()], transitions)
    }
}
