//! The longer matches that must fail, if lexemes are to end where they were guessed to.
//!
//! To end a lexeme after `1` is to bet that the DFA finds no longer match. The DFA runs on as a *rival*: `1e` leaves
//! it pending, `1e5` wins and so refutes the guess, and `1ex` is the end of it.
//!
//! A rival is known by what each byte does to it. So the rivals of all keywords and names are one: a letter wins.

use rustc_hash::FxHashMap;

use super::dfa::{DfaState, Run, extend_row, run_of};
use super::wanted::{Patterns, Wanted};
use crate::decoding::lists::Lists;
use crate::decoding::meter::Meter;
use crate::support::{Index, index_type};

index_type! {
    struct Rival;
    /// A set of rivals. The default is the empty one.
    pub struct RivalsId;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Fate {
    Wins,
    Fails,
    Pending(DfaState, Wanted),
}

pub struct Rivals {
    rows: Lists<Rival, Run<Fate>>,
    /// `None` where no byte leads on.
    of_state: FxHashMap<(DfaState, Wanted), Option<Rival>>,
    /// Each is sorted.
    sets: Lists<RivalsId, Rival>,
    /// For a set, the set after each byte, or `None` where one of them wins.
    steps: Vec<Vec<Run<Option<RivalsId>>>>,
}

impl Rivals {
    pub fn new() -> Self {
        Self { rows: Lists::new(), of_state: FxHashMap::default(), sets: Lists::new(), steps: Vec::new() }
    }

    /// The set with one more, which goes on from this state.
    pub fn with(
        &mut self,
        set: RivalsId,
        state: DfaState,
        wanted: Wanted,
        patterns: &mut Patterns,
        meter: &mut Meter<'_>,
    ) -> RivalsId {
        let mut members = self.sets.get(set).to_vec();
        members.extend(self.rival(state, wanted, patterns, meter));
        self.set_of(members, meter)
    }

    /// Whether every text that `many` allow is allowed by `few`.
    #[inline]
    pub fn is_subset(&self, few: RivalsId, many: RivalsId) -> bool {
        few == many || self.sets.get(few).iter().all(|rival| self.sets.get(many).contains(rival))
    }

    /// What each byte makes of a set.
    pub fn row(&mut self, set: RivalsId, patterns: &mut Patterns, meter: &mut Meter<'_>) -> &[Run<Option<RivalsId>>] {
        if self.steps.len() <= set.index() {
            self.steps.resize(set.index() + 1, Vec::new());
        }
        if self.steps[set.index()].is_empty() {
            let members = self.sets.get(set).clone();
            let mut last_bytes = vec![u8::MAX];
            for &rival in &*members {
                last_bytes.extend(self.rows.get(rival).iter().map(|run| run.last));
            }
            last_bytes.sort_unstable();
            last_bytes.dedup();
            let mut row = Vec::new();
            for last in last_bytes {
                extend_row(&mut row, last, self.step(&members, last, patterns, meter));
            }
            meter.store::<Run<Option<RivalsId>>>(row.len() + 2);
            self.steps[set.index()] = row;
        }
        &self.steps[set.index()]
    }

    fn step(
        &mut self,
        members: &[Rival],
        byte: u8,
        patterns: &mut Patterns,
        meter: &mut Meter<'_>,
    ) -> Option<RivalsId> {
        let mut pending = Vec::new();
        for &rival in members {
            match run_of(self.rows.get(rival), byte).value {
                Fate::Wins => return None,
                Fate::Fails => {}
                Fate::Pending(state, wanted) => pending.extend(self.rival(state, wanted, patterns, meter)),
            }
        }
        Some(self.set_of(pending, meter))
    }

    fn set_of(&mut self, mut members: Vec<Rival>, meter: &mut Meter<'_>) -> RivalsId {
        members.sort_unstable();
        members.dedup();
        self.sets.intern(&members, meter)
    }

    fn rival(
        &mut self,
        state: DfaState,
        wanted: Wanted,
        patterns: &mut Patterns,
        meter: &mut Meter<'_>,
    ) -> Option<Rival> {
        if let Some(&known) = self.of_state.get(&(state, wanted)) {
            return known;
        }
        let mut row = Vec::new();
        for at in patterns.dfa.rows.range(state) {
            let Run { last, value: next } = patterns.dfa.rows.items()[at];
            let fate = if patterns.winner(next, wanted).is_some() {
                Fate::Wins
            } else {
                patterns.entering(next, wanted, meter).map_or(Fate::Fails, |wanted| Fate::Pending(next, wanted))
            };
            extend_row(&mut row, last, fate);
        }
        let rival = row.iter().any(|run| run.value != Fate::Fails).then(|| self.rows.intern(&row, meter));
        self.of_state.insert((state, wanted), rival);
        meter.store_entry::<(DfaState, Wanted), Option<Rival>>();
        rival
    }
}
