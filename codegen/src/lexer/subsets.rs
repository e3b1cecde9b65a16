//! The subset construction over ranges of bytes. It can make exponentially many states.
//!
//! Unlike the one for automata over words, it keeps which patterns match, and can honour priorities.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::dfa::{DEAD, Dfa};
use super::nfa::{Nfa, State, StateId};

/// The most cells of the DFA's table, and the most members of all its sets.
const MOST_CELLS: usize = 4 << 20;
const MOST_MEMBERS: usize = 4 << 20;

/// Which of a text's matches a DFA has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Matches {
    All,
    /// Those that Perl's backtracking could prefer: a match ends all threads of lower priority.
    Preferred,
}

/// `None` if it is too large.
pub(super) fn determinise(nfa: &Nfa, matches: Matches) -> Option<Dfa> {
    let columns = columns(nfa);
    let width = usize::from(columns[255]) + 1;
    let mut subsets = Subsets {
        nfa,
        matches,
        sets: vec![Rc::from([])],
        numbers: FxHashMap::default(),
        members: 0,
        met_by: vec![0; nfa.states.len()],
        closures: 0,
    };
    // The start is state 1, even if it has no member.
    subsets.state_for(&nfa.starts)?;
    let mut dfa = Dfa { columns, rows: Vec::new(), matches: Vec::new() };
    while let Some(set) = subsets.sets.get(dfa.rows.len()).cloned() {
        if subsets.sets.len() * width > MOST_CELLS {
            return None;
        }
        let mut targets = vec![Vec::new(); width];
        let mut patterns = Vec::new();
        for &member in set.iter() {
            match &nfa.states[member] {
                State::Read(arcs) => {
                    for arc in arcs {
                        for column in dfa.columns[usize::from(arc.first)]..=dfa.columns[usize::from(arc.last)] {
                            targets[usize::from(column)].push(arc.target);
                        }
                    }
                }
                State::Match(pattern) => patterns.push(*pattern),
                State::Split(_) => unreachable!("a set holds no split"),
            }
        }
        let mut row = vec![DEAD; width];
        for column in 0..width {
            // Neighbouring columns often have the same targets, which then need no second closure.
            if column > 0 && targets[column] == targets[column - 1] {
                row[column] = row[column - 1];
            } else if !targets[column].is_empty() {
                row[column] = subsets.state_for(&targets[column])?;
            }
        }
        patterns.sort_unstable();
        dfa.rows.push(row);
        dfa.matches.push(patterns);
    }
    Some(dfa)
}

/// For each byte, its column. A new column begins wherever the range of some arc begins or has ended.
fn columns(nfa: &Nfa) -> Vec<u8> {
    let mut begins_column = [false; 257];
    for state in &nfa.states {
        if let State::Read(arcs) = state {
            for arc in arcs {
                begins_column[usize::from(arc.first)] = true;
                begins_column[usize::from(arc.last) + 1] = true;
            }
        }
    }
    let mut columns = vec![0_u8; 256];
    for byte in 1..256 {
        columns[byte] = columns[byte - 1] + u8::from(begins_column[byte]);
    }
    columns
}

struct Subsets<'a> {
    nfa: &'a Nfa,
    matches: Matches,
    /// For each state of the DFA, the NFA's states that read or match: by priority where that counts, else sorted.
    sets: Vec<Rc<[StateId]>>,
    numbers: FxHashMap<Rc<[StateId]>, u16>,
    members: usize,
    /// For each state of the NFA, the number of the last ε-closure that met it. So no marks need clearing.
    met_by: Vec<usize>,
    closures: usize,
}

impl Subsets<'_> {
    /// The DFA's state for the ε-closure of these states. `None` if there is no room for it.
    fn state_for(&mut self, states: &[StateId]) -> Option<u16> {
        let set = self.epsilon_closure(states);
        if let Some(&known) = self.numbers.get(&set[..]) {
            return Some(known);
        }
        let number = u16::try_from(self.sets.len()).ok()?;
        let set = Rc::<[StateId]>::from(set);
        self.members += set.len();
        self.numbers.insert(set.clone(), number);
        self.sets.push(set);
        (self.members <= MOST_MEMBERS).then_some(number)
    }

    /// The search is depth first, and so meets the states in the order of their priority.
    fn epsilon_closure(&mut self, states: &[StateId]) -> Vec<StateId> {
        self.closures += 1;
        let mut set = Vec::new();
        let mut pending = states.to_vec();
        pending.reverse();
        while let Some(state) = pending.pop() {
            if self.met_by[state] == self.closures {
                continue;
            }
            self.met_by[state] = self.closures;
            match &self.nfa.states[state] {
                State::Split(targets) => pending.extend(targets.iter().rev()),
                State::Match(_) if self.matches == Matches::Preferred => {
                    set.push(state);
                    break;
                }
                State::Read(_) | State::Match(_) => set.push(state),
            }
        }
        if self.matches == Matches::All {
            set.sort_unstable();
        }
        set
    }
}
