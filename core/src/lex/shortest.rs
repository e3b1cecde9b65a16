//! The shortest text of each terminal, by breadth-first search of the lexer's DFA.

use alloc::collections::VecDeque;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use super::Lexer;
use super::lexer::{DEAD, START};

impl Lexer {
    /// For each of so many terminals, a shortest text that is read as it. One with a `then` has none, since only
    /// its function knows how it ends. Among texts of one length, letters and digits come first.
    #[inline] // Compiled only in the macros, which alone call it.
    pub fn shortest_texts(&self, terminals: usize) -> Vec<Option<String>> {
        let mut winning = vec![None; terminals];
        // A contextual lexer gives the loser of a tie where the winner cannot stand.
        let mut losing = vec![None; terminals];
        let mut bytes = Vec::new();
        for is_next in [u8::is_ascii_lowercase, u8::is_ascii_alphanumeric, u8::is_ascii_graphic, |_: &u8| true] {
            for byte in 0..=u8::MAX {
                if is_next(&byte) && !bytes.contains(&byte) {
                    bytes.push(byte);
                }
            }
        }
        let mut is_seen = vec![false; self.state_count()];
        let mut queue = VecDeque::from_iter((!self.is_absent()).then(|| (START, Vec::new())));
        while let Some((state, text)) = queue.pop_front() {
            for (rank, outcome) in self.matches(state).enumerate() {
                if let Some(terminal) = outcome.kind.terminal::<usize>().filter(|_| outcome.callback.is_none()) {
                    let known = if rank == 0 { &mut winning[terminal] } else { &mut losing[terminal] };
                    known.get_or_insert_with(|| String::from_utf8_lossy(&text).into_owned());
                }
            }
            for &byte in &bytes {
                let next = self.step(self.row(state), byte);
                if next != DEAD && !core::mem::replace(&mut is_seen[next], true) {
                    queue.push_back((next, [&text[..], &[byte]].concat()));
                }
            }
        }
        winning.into_iter().zip(losing).map(|(winning, losing)| winning.or(losing)).collect()
    }
}
