//! The k-Parikh automaton of Esparza, Ganty, Kiefer and Luttenberger. It follows a derivation, but knows only how
//! many of each nonterminal are left. Weights play no part. For n nonterminals it has at most (n + k)! / (n! k!) states.

use std::collections::hash_map::Entry;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use crate::automaton::{Link, StateId, Wfsa};
use crate::error::{Error, Limit, Site};
use crate::grammar::{Grammar, NonterminalId, Rule, RuleId, SymbolId, TerminalId};
use crate::regular::DerivedAutomaton;
use crate::semiring::Weight;
use crate::support::{Groups, Index};

/// An automaton whose strings are the sentences of a grammar, with their words in some other order.
/// [`Grammar::parikh`] gives one.
///
/// A state is a bag of at most [`k`](Self::k) nonterminals. An arc replaces one of them by those of a
/// rule's body, and reads the body's words. No state is built until it is asked for.
#[derive(Clone, Debug)]
pub struct ParikhAutomaton {
    grammar: Grammar,
    /// The useful rules of each nonterminal.
    rules: Groups<RuleId>,
    k: usize,
    sufficient_k: usize,
}

/// A state of the [`ParikhAutomaton`] that gave it out: the nonterminals that are still to be derived.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ParikhState(SmallVec<[(NonterminalId, usize); 2]>);

/// An arc of a [`ParikhAutomaton`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ParikhArc<'a> {
    /// The rule that it applies.
    pub rule: Rule<'a>,
    /// The words of that rule's body, which it reads. A token is given by its name.
    pub words: Vec<&'a str>,
    /// The state that it enters.
    pub target: ParikhState,
}

impl Grammar {
    /// The k-Parikh automaton of Esparza et al., which has the same bags of words as this grammar.
    ///
    /// It takes k = nm + 1, for n nonterminals and at most m + 1 of them in a body. Only the rules that
    /// some sentence uses count, and weights play no part. This call takes linear time.
    ///
    /// ```
    /// # use semigram_runtime as semigram;
    /// use semigram::Grammar;
    ///
    /// let grammar: Grammar = "S -> 'a' S 'b' |".parse()?;
    /// let parikh = grammar.parikh();
    /// let words: Vec<_> = parikh.arcs(&parikh.start()).map(|arc| arc.words).collect();
    /// assert_eq!(words, [vec!["a", "b"], vec![]]);
    /// assert_eq!(parikh.to_wfsa()?.states().len(), 3);
    /// # Ok::<(), semigram::Error>(())
    /// ```
    #[cfg_attr(on_demand, inline)]
    pub fn parikh(&self) -> ParikhAutomaton {
        let model = self.model();
        let useful = self.model().usage().rules;
        let rules = Groups::by_key(model.nonterminals.len(), useful.iter().map(|&rule| (model.heads.get(rule), rule)));
        let degree = useful.iter().map(|&rule| model.body_nonterminals(rule).skip(1).count()).max().unwrap_or(0);
        let k = rules.iter().filter(|rules| !rules.is_empty()).count().saturating_mul(degree).saturating_add(1);
        ParikhAutomaton { grammar: self.clone(), rules, k, sufficient_k: k }
    }
}

impl ParikhAutomaton {
    /// The most nonterminals that a state may hold.
    pub fn k(&self) -> usize {
        self.k
    }

    /// The automaton for another `k`. Below the default it may lack bags, but it never has wrong ones.
    ///
    /// # Errors
    /// [`Invalid`](crate::ErrorKind::Invalid) if `k` is 0.
    #[cfg_attr(on_demand, inline)]
    pub fn with_k(self, k: usize) -> Result<Self, Error> {
        match k {
            0 => Err(Error::malformed(&Site::Unknown, "k must be at least 1, to hold the start symbol")),
            _ => Ok(Self { k, ..self }),
        }
    }

    /// Whether `k` is at least nm + 1, so that it is known to have every bag of the grammar.
    pub fn is_complete(&self) -> bool {
        self.k >= self.sufficient_k
    }

    /// The state that holds just the start symbol.
    #[cfg_attr(on_demand, inline)]
    pub fn start(&self) -> ParikhState {
        ParikhState(smallvec![(self.grammar.model().start(), 1)])
    }

    /// The nonterminals that a state holds, each with its number.
    pub fn nonterminals(&self, state: &ParikhState) -> impl Iterator<Item = (&str, usize)> {
        state.0.iter().map(|&(nonterminal, count)| (self.grammar.model().nonterminals.get(nonterminal), count))
    }

    /// The arcs that leave a state: one for each rule that applies and leaves at most `k` nonterminals.
    #[cfg_attr(on_demand, inline)]
    pub fn arcs<'a>(&'a self, state: &ParikhState) -> impl Iterator<Item = ParikhArc<'a>> + use<'a> {
        self.successors(state.clone()).map(|(rule, target)| {
            let words = self.words(rule).map(|word| self.grammar.model().terminals.get(word)).collect();
            ParikhArc { rule: self.grammar.rule(rule), words, target }
        })
    }

    /// Builds the states that can be reached, breadth first, and names them by their nonterminals.
    /// An arc of several words becomes a chain, through states that are named by number. Arcs that
    /// differ only in their rule become one.
    ///
    /// # Errors
    /// [`Limit`](crate::ErrorKind::Limit) if it is too large: there can be (n + k)! / (n! k!) states.
    #[cfg_attr(on_demand, inline)]
    pub fn to_wfsa(&self) -> Result<Wfsa, Error> {
        let (states, arcs) = self.explore()?;
        let mut derived = DerivedAutomaton::new(self.grammar.limits());
        let model = self.grammar.model();
        let name = |(name, count): (&str, usize)| if count == 1 { name.to_owned() } else { format!("{count} {name}") };
        for state in &states {
            let own =
                derived.state(&format!("{{{}}}", self.nonterminals(state).map(name).collect::<Vec<_>>().join(", ")));
            if state.is_final() {
                derived.finals([(own, Weight::ONE)]);
            }
        }
        derived.starts([(StateId::new(0), Weight::ONE)]);
        let mut numbers = states.len()..;
        for RuleArc { mut source, rule, target } in arcs {
            let mut words: Vec<_> = self.words(rule).map(|word| derived.word(model.terminals.get(word))).collect();
            let last = words.pop();
            for (word, number) in words.into_iter().zip(&mut numbers) {
                let target = derived.state(&number.to_string());
                derived.arc(Link { source, target, input: Some(word), output: Some(word) }, Weight::ONE);
                source = target;
            }
            derived.arc(Link { source, target, input: last, output: last }, Weight::ONE);
        }
        derived.finish()
    }

    /// The states that can be reached, breadth first, and their arcs.
    #[cfg_attr(on_demand, inline)]
    fn explore(&self) -> Result<(Vec<Rc<ParikhState>>, Vec<RuleArc>), Error> {
        let mut states = vec![Rc::new(self.start())];
        let mut arcs = Vec::new();
        let mut numbers = FxHashMap::from_iter([(states[0].clone(), StateId::new(0))]);
        let mut done = 0;
        let mut size = 0;
        let mut distinct = FxHashSet::default();
        while let Some(state) = states.get(done) {
            for (rule, target) in self.successors(ParikhState::clone(state)) {
                let target = match numbers.entry(Rc::new(target)) {
                    Entry::Occupied(known) => *known.get(),
                    Entry::Vacant(new) => {
                        size += 1 + new.key().0.len();
                        states.push(new.key().clone());
                        *new.insert(StateId::new(states.len() - 1))
                    }
                };
                let words: SmallVec<[TerminalId; 4]> = self.words(rule).collect();
                // An arc for each word, and a state between each two.
                size += 2 * words.len().max(1) - 1;
                self.grammar.limits().check(Limit::AutomatonSize, size)?;
                if distinct.insert((words, target)) {
                    arcs.push(RuleArc { source: StateId::new(done), rule, target });
                }
            }
            distinct.clear();
            done += 1;
        }
        Ok((states, arcs))
    }

    fn words(&self, rule: RuleId) -> impl Iterator<Item = TerminalId> {
        self.grammar.model().bodies.get(rule).filter_map(SymbolId::terminal)
    }

    /// Each rule that applies in a state and leaves at most `k` nonterminals, with the state that it leads to.
    #[cfg_attr(on_demand, inline)]
    fn successors(&self, state: ParikhState) -> impl Iterator<Item = (RuleId, ParikhState)> {
        let model = self.grammar.model();
        let held = state.0.iter().map(|it| it.1).sum::<usize>();
        let rules = state.0.clone().into_iter().flat_map(|(head, _)| self.rules.get(head)).copied();
        let fitting = rules.filter(move |&rule| held - 1 + model.body_nonterminals(rule).count() <= self.k);
        fitting.map(move |rule| (rule, state.replace(model.heads.get(rule), model.body_nonterminals(rule))))
    }
}

/// An arc, with the rule whose words it reads.
struct RuleArc {
    source: StateId,
    rule: RuleId,
    target: StateId,
}

impl ParikhState {
    /// Whether no nonterminal is left. That is the one final state.
    pub fn is_final(&self) -> bool {
        self.0.is_empty()
    }

    fn replace(&self, head: NonterminalId, body: impl Iterator<Item = NonterminalId>) -> Self {
        let mut counts = self.0.clone();
        for nonterminal in body {
            match counts.binary_search_by_key(&nonterminal, |it| it.0) {
                Ok(at) => counts[at].1 += 1,
                Err(at) => counts.insert(at, (nonterminal, 1)),
            }
        }
        let at = counts.binary_search_by_key(&head, |it| it.0).expect("a rule applies to a nonterminal that is there");
        counts[at].1 -= 1;
        if counts[at].1 == 0 {
            counts.remove(at);
        }
        Self(counts)
    }
}
