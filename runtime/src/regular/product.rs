//! The product construction, for the intersection of automata and the composition of transducers.
//!
//! Between two shared words, the ε-arcs of the two could interleave in many ways. An ε-filter builds
//! only one: all of the first's come before any of the second's. So each pair of paths is there once, and the
//! product is right in every commutative semiring.

use rustc_hash::FxHashMap;

use super::derived::DerivedAutomaton;
use crate::automaton::{ArcId, Link, Machine, StateId, Wfsa, WordId};
use crate::error::Error;
use crate::semiring::Weight;
use crate::support::{Groups, Index};

impl Wfsa {
    /// The automaton with one path for each pair of paths that read the same words, whatever their
    /// ε-arcs. It weighs their product. Of a transducer, the input labels are matched and kept.
    ///
    /// The result is trimmed. Its size and the time are at most the product of the two sizes.
    ///
    /// ```
    /// let any_a = semigram::wfsa! { start p; p -> p: "a"; final p; };
    /// let one_word = semigram::wfsa! { start p; p -> q: "a"; p -> q: "b"; final q; };
    /// let both = any_a.intersect(&one_word)?;
    /// assert!(both.accepts("a") && !both.accepts("b") && !both.accepts("a a"));
    /// # Ok::<(), semigram::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Limit`](crate::ErrorKind::Limit) if the result is too large.
    #[cfg_attr(on_demand, inline)]
    pub fn intersect(&self, other: &Self) -> Result<Self, Error> {
        Product::new(self, other, false).build()
    }

    /// The transducer that feeds this one's output to `other`, with one path for each pair of paths
    /// that fit. It costs what [`intersect`](Self::intersect) does.
    ///
    /// ```
    /// let english_to_french = semigram::wfsa! { start q; q -> q: "cat" / "chat"; final q; };
    /// let heard = semigram::wfsa! { start p; p -> q: "cat"; final q; };
    /// let path = heard.compose(&english_to_french)?.paths().next().expect("it has one path")?;
    /// assert!(path.outputs().eq(["chat"]));
    /// # Ok::<(), semigram::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Limit`](crate::ErrorKind::Limit) if the result is too large.
    #[cfg_attr(on_demand, inline)]
    pub fn compose(&self, other: &Self) -> Result<Self, Error> {
        Product::new(self, other, true).build()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair {
    first: StateId,
    second: StateId,
    /// Whether the first must wait for a word, since the second has taken an ε-arc.
    first_waits: bool,
}

struct Product<'a> {
    first: &'a Machine,
    second: &'a Machine,
    /// Whether output labels count. If not, each arc writes what it reads.
    writes: bool,
    derived: DerivedAutomaton,
    pairs: Vec<Pair>,
    states: FxHashMap<Pair, StateId>,
}

impl<'a> Product<'a> {
    #[cfg_attr(on_demand, inline)]
    fn new(first: &'a Wfsa, second: &'a Wfsa, writes: bool) -> Self {
        let derived = DerivedAutomaton::new(first.limits());
        let states = FxHashMap::default();
        Self { first: first.machine(), second: second.machine(), writes, derived, pairs: Vec::new(), states }
    }

    fn output(&self, link: Link) -> Option<WordId> {
        if self.writes { link.output } else { link.input }
    }

    #[cfg_attr(on_demand, inline)]
    fn state(&mut self, first: StateId, second: StateId, first_waits: bool) -> StateId {
        let pair = Pair { first, second, first_waits };
        *self.states.entry(pair).or_insert_with(|| {
            self.pairs.push(pair);
            self.derived.state(&format!("{}/{}", self.first.states.get(first), self.second.states.get(second)))
        })
    }

    /// Takes an arc of each automaton, or of just one while the other stays.
    #[cfg_attr(on_demand, inline)]
    fn step(&mut self, source: StateId, [one, other]: [Option<ArcId>; 2], first_waits: bool) -> Result<(), Error> {
        let Pair { mut first, mut second, .. } = self.pairs[source.index()];
        let mut weight = Weight::ONE;
        let mut input = None;
        let mut output = None;
        if let Some(arc) = one {
            let link = self.first.links.get(arc);
            first = link.target;
            weight = self.first.arc_weights.get(arc);
            input = self.derived.word_of(self.first, link.input);
        }
        if let Some(arc) = other {
            let link = self.second.links.get(arc);
            second = link.target;
            weight = weight.times(self.second.arc_weights.get(arc))?;
            output = self.derived.word_of(self.second, self.output(link));
        }
        let target = self.state(first, second, first_waits);
        self.derived.arc(Link { source, target, input, output }, weight);
        self.derived.check_size()
    }

    #[cfg_attr(on_demand, inline)]
    fn build(mut self) -> Result<Wfsa, Error> {
        let first = self.first;
        let second = self.second;
        // The arcs of each, sorted by the word that is matched, as the second numbers it.
        let shared: Vec<Option<WordId>> = first.words.iter().map(|word| second.words.find(word)).collect();
        let written =
            sorted(first, &|link| self.output(link).map_or(Some(None), |word| shared[word.index()].map(Some)));
        let read = sorted(second, &|link| Some(link.input));
        let second_starts: Vec<StateId> = second.starts().collect();
        for one in first.starts() {
            for &other in &second_starts {
                let state = self.state(one, other, false);
                self.derived.starts([(state, first.start_weights.get(one).times(second.start_weights.get(other))?)]);
                self.derived.check_size()?;
            }
        }
        let mut done = 0;
        while let Some(&pair) = self.pairs.get(done) {
            let source = StateId::new(done);
            self.add_arcs(source, written.get(pair.first), read.get(pair.second))?;
            let weight = first.final_weights.get(pair.first).times(second.final_weights.get(pair.second))?;
            self.derived.finals([(source, weight)]);
            done += 1;
        }
        Ok(self.derived.finish()?.trim())
    }

    /// `written` are the arcs of the first automaton from this pair, and `read` those of the second.
    #[cfg_attr(on_demand, inline)]
    fn add_arcs(&mut self, source: StateId, written: &[KeyedArc], read: &[KeyedArc]) -> Result<(), Error> {
        let own_epsilons = with_word(written, None);
        if !self.pairs[source.index()].first_waits {
            for own in own_epsilons {
                self.step(source, [Some(own.arc), None], false)?;
            }
        }
        for other in with_word(read, None) {
            // Where the first has no ε-arc, it has nothing to wait with, and one state serves for both.
            self.step(source, [None, Some(other.arc)], !own_epsilons.is_empty())?;
        }
        // The words of the side that has fewer arcs are looked up in the other.
        let fewer = if written.len() <= read.len() { written } else { read };
        for same_word in fewer.chunk_by(|one, other| one.word == other.word) {
            let word = same_word[0].word;
            if word.is_none() {
                continue;
            }
            for own in with_word(written, word) {
                for other in with_word(read, word) {
                    self.step(source, [Some(own.arc), Some(other.arc)], false)?;
                }
            }
        }
        Ok(())
    }
}

/// An arc, under the word by which it is matched.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct KeyedArc {
    word: Option<WordId>,
    arc: ArcId,
}

/// For each state, its arcs in the order of their words. `key` gives `None` for an arc that nothing can match.
#[cfg_attr(on_demand, inline)]
fn sorted(machine: &Machine, key: &dyn Fn(Link) -> Option<Option<WordId>>) -> Groups<KeyedArc> {
    let mut all = Groups::default();
    let mut arcs = Vec::new();
    for state in machine.state_ids() {
        for (arc, link) in machine.leaving(state) {
            if let Some(word) = key(link) {
                arcs.push(KeyedArc { word, arc });
            }
        }
        arcs.sort_unstable();
        all.push_group(arcs.drain(..));
    }
    all
}

fn with_word(arcs: &[KeyedArc], word: Option<WordId>) -> &[KeyedArc] {
    &arcs[arcs.partition_point(|arc| arc.word < word)..arcs.partition_point(|arc| arc.word <= word)]
}
