//! What keeps a test from passing idly: it counts what it compared, and names each error that it skips.

use std::cell::Cell;

use semigram::{Error, ErrorKind, Forest, Grammar};

/// Counts the cases that reached a comparison. When it is dropped, it fails the test if they were too few.
/// `--show-output` prints the counts.
pub struct Tally {
    what: &'static str,
    least: usize,
    count: Cell<usize>,
}

impl Tally {
    /// Take less than half of what the default seed gives, so that other seeds pass too.
    pub fn at_least(least: usize, what: &'static str) -> Self {
        assert!(least > 0, "a tally that needs nothing checks nothing");
        Self { what, least, count: Cell::new(0) }
    }

    pub fn add(&self, cases: usize) {
        self.count.set(self.count.get() + cases);
    }

    pub fn add_if(&self, is_counted: bool) {
        self.add(usize::from(is_counted));
    }
}

impl Drop for Tally {
    fn drop(&mut self) {
        // A test that has failed already has a better message.
        if !std::thread::panicking() {
            let count = self.count.get();
            println!("{count} {}, of at least {}", self.what, self.least);
            assert!(count >= self.least, "only {count} {}, where {} are needed", self.what, self.least);
        }
    }
}

/// The forest of a sentence; `None` if the grammar refuses it. Any other error fails the test.
#[track_caller]
pub fn forest_of(grammar: &Grammar, words: &[&str]) -> Option<Forest> {
    match grammar.parse(words) {
        Ok(forest) => Some(forest),
        Err(error) if error.is_refusal() => None,
        Err(error) => panic!("{error}"),
    }
}

/// `None` if a sum diverges on a cycle that the error names. Any other error fails the test.
#[track_caller]
pub fn unless_divergent<T>(result: Result<T, Error>) -> Option<T> {
    match result {
        Ok(value) => Some(value),
        Err(error) if matches!(error.kind(), ErrorKind::Diverges { cycle, .. } if !cycle.is_empty()) => None,
        Err(error) => panic!("{error}"),
    }
}

#[test]
#[should_panic = "only 1 forests, where 2 are needed"]
fn a_tally_that_falls_short_fails_its_test() {
    Tally::at_least(2, "forests").add(1);
}
