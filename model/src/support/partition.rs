//! Hopcroft's partition refinement, which finds the states of a deterministic automaton that no string
//! tells apart.
//!
//! It takes O(m log n) time for m transitions and n states, however many letters there are, since a missing
//! transition is never filled in. So a missing transition counts as different from any that is there: the
//! result is the coarsest only if no transition leads to a dead state.

use std::ops::Range;

use super::Groups;

#[derive(Clone, Copy, Debug)]
pub struct Transition {
    pub source: u32,
    pub letter: u32,
    pub target: u32,
}

/// For each state, the number of its block: states share one just if they are equivalent.
///
/// Each of the `classes` has states that differ from all others at the outset, such as the final ones.
#[cfg_attr(on_demand, inline)]
pub fn equivalent_states(
    states: usize,
    letters: usize,
    classes: &[Vec<usize>],
    transitions: Vec<Transition>,
) -> Vec<usize> {
    let entering = Groups::by_key(states, transitions.into_iter().map(|it| (it.target as usize, it)));
    let mut partition = Partition::new(states);
    for class in classes {
        partition.split(class);
    }

    // For each letter, the states from which it leads into the splitter.
    let mut sources = vec![Vec::new(); letters];
    let mut letters_seen = Vec::new();
    // Every block is the splitter once. If it is split after that, only its smaller half becomes a new
    // block, so a state is in a splitter O(log n) times.
    let mut splitter = 0;
    while splitter < partition.blocks.len() {
        for &state in partition.members(splitter) {
            for transition in entering.get(state) {
                let letter = transition.letter as usize;
                if sources[letter].is_empty() {
                    letters_seen.push(letter);
                }
                sources[letter].push(transition.source as usize);
            }
        }
        for letter in letters_seen.drain(..) {
            partition.split(&sources[letter]);
            sources[letter].clear();
        }
        splitter += 1;
    }
    partition.block_of
}

struct Partition {
    /// The states, with those of each block side by side.
    states: Vec<usize>,
    /// For each state, its place in `states`.
    place_of: Vec<usize>,
    block_of: Vec<usize>,
    blocks: Vec<Block>,
    /// The blocks that have marked states. It is empty between splits.
    touched: Vec<usize>,
}

struct Block {
    places: Range<usize>,
    /// During a split, this many of its first states are to be parted from the others.
    marked: usize,
}

impl Partition {
    /// One block of all states.
    fn new(count: usize) -> Self {
        Self {
            states: (0..count).collect(),
            place_of: (0..count).collect(),
            block_of: vec![0; count],
            blocks: vec![Block { places: 0..count, marked: 0 }],
            touched: Vec::new(),
        }
    }

    fn members(&self, block: usize) -> &[usize] {
        &self.states[self.blocks[block].places.clone()]
    }

    /// Parts these states, which are distinct, from the others in their blocks.
    #[cfg_attr(on_demand, inline)]
    fn split(&mut self, states: &[usize]) {
        for &state in states {
            self.mark(state);
        }
        while let Some(number) = self.touched.pop() {
            let block = &mut self.blocks[number];
            let border = block.places.start + std::mem::take(&mut block.marked);
            let marked = block.places.start..border;
            let unmarked = border..block.places.end;
            if unmarked.is_empty() {
                continue;
            }
            let (smaller, larger) =
                if marked.len() <= unmarked.len() { (marked, unmarked) } else { (unmarked, marked) };
            block.places = larger;
            for &state in &self.states[smaller.clone()] {
                self.block_of[state] = self.blocks.len();
            }
            self.blocks.push(Block { places: smaller, marked: 0 });
        }
    }

    /// Moves a state to the marked front of its block.
    fn mark(&mut self, state: usize) {
        let number = self.block_of[state];
        let block = &mut self.blocks[number];
        if block.marked == 0 {
            self.touched.push(number);
        }
        let front = block.places.start + block.marked;
        let displaced = self.states[front];
        self.states.swap(front, self.place_of[state]);
        self.place_of.swap(displaced, state);
        block.marked += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ring_folds_onto_the_period_of_its_final_states() {
        let ring = (0..6).map(|source| Transition { source, letter: 0, target: (source + 1) % 6 }).collect();
        let blocks = equivalent_states(6, 1, &[vec![0, 3]], ring);
        assert_eq!(blocks[..3], blocks[3..]);
        assert!(blocks[0] != blocks[1] && blocks[1] != blocks[2] && blocks[0] != blocks[2]);
    }

    #[test]
    fn a_missing_transition_tells_states_apart() {
        let transitions = [0, 1].map(|source| Transition { source, letter: 0, target: 3 }).to_vec();
        let blocks = equivalent_states(4, 1, &[vec![3]], transitions);
        assert_eq!(blocks[0], blocks[1]);
        assert_ne!(blocks[0], blocks[2]);
    }
}
