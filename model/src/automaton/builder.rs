//! An automaton in the making. The macro and every reader fill one of these.

use super::{ArcId, Link, Machine, StateId, check};
use crate::Promise;
use crate::error::{Diagnostic, Error, Limits, Problem, Severity, Site};
use crate::support::{Groups, Index, Interner};
use crate::weight::Weight;

/// The states and arcs so far, and where each was written. States exist once they are mentioned.
#[derive(Clone, Debug, Default)]
pub struct WfsaBuilder {
    pub states: Interner,
    pub words: Interner,
    pub(super) links: Vec<Link>,
    pub(super) arc_weights: Vec<Weight>,
    /// For each state, where a weight was given.
    pub start_weights: Vec<Option<Weight>>,
    pub final_weights: Vec<Option<Weight>>,
    /// Where each state was first mentioned.
    pub(super) state_sites: Vec<Site>,
    pub(super) arc_sites: Vec<Site>,
    pub(super) promises: Vec<(Promise, Site)>,
    /// What was found wrong before the checks.
    pub diagnostics: Vec<Diagnostic>,
    /// Where the next thing to be added was written.
    pub site: Site,
    pub limits: Limits,
}

impl WfsaBuilder {
    /// Makes a state a start state. There may be several.
    #[cfg_attr(on_demand, inline)]
    pub fn start(&mut self, state: &str, weight: Weight) -> &mut Self {
        let id = self.state(state);
        if self.start_weights[id.index()].replace(weight).is_some() {
            self.complain(format!("`{state}` is already a start state"));
        }
        self
    }

    /// Makes a state final. There may be several.
    #[cfg_attr(on_demand, inline)]
    pub fn accept(&mut self, state: &str, weight: Weight) -> &mut Self {
        let id = self.state(state);
        if self.final_weights[id.index()].replace(weight).is_some() {
            self.complain(format!("`{state}` is already a final state"));
        }
        self
    }

    /// Adds an arc that reads a word, or ε for `None`.
    #[cfg_attr(on_demand, inline)]
    pub fn arc(&mut self, source: &str, target: &str, word: Option<&str>, weight: Weight) -> &mut Self {
        self.transducer_arc(source, target, word, word, weight)
    }

    /// Adds an arc that reads one word and writes another. Either may be ε.
    #[cfg_attr(on_demand, inline)]
    pub fn transducer_arc(
        &mut self,
        source: &str,
        target: &str,
        input: Option<&str>,
        output: Option<&str>,
        weight: Weight,
    ) -> &mut Self {
        let source = self.state(source);
        let target = self.state(target);
        let input = input.map(|word| self.words.intern(word));
        let output = output.map(|word| self.words.intern(word));
        self.add_arc(Link { source, target, input, output }, weight);
        self
    }

    /// Asks the checks to prove a property.
    pub fn promise(&mut self, promise: Promise) -> &mut Self {
        self.promises.push((promise, self.site.clone()));
        self
    }

    /// Sets the limits for reading, and for the automaton that results.
    pub fn limits(&mut self, limits: Limits) -> &mut Self {
        self.limits = limits;
        self
    }

    /// Every error and warning about the automaton so far.
    #[cfg_attr(on_demand, inline)]
    pub fn check(&self) -> Vec<Diagnostic> {
        check::check(self, &self.freeze(), Severity::Warning)
    }

    /// Those warnings of [`check`](Self::check) that say which of two readings of a file was taken.
    /// They cost nothing to find.
    pub fn guesses(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(|it| it.problem() == Problem::Guessed)
    }

    /// Checks the automaton and compiles it, in linear time.
    #[cfg_attr(on_demand, inline)]
    pub fn compile(&self) -> Result<Machine, Error> {
        let machine = self.freeze();
        Error::unless_clean(check::check(self, &machine, Severity::Error))?;
        Ok(machine)
    }

    #[doc(hidden)]
    pub fn at(&mut self, site: Site) -> &mut Self {
        self.site = site;
        self
    }

    #[doc(hidden)]
    #[cfg_attr(on_demand, inline)]
    pub fn mention(&mut self, state: &str) {
        self.state(state);
    }

    #[cfg_attr(on_demand, inline)]
    pub fn state(&mut self, name: &str) -> StateId {
        let state = self.states.intern(name);
        self.grow();
        state
    }

    /// A new state of this name, or with its number added where the name is taken.
    #[cfg_attr(on_demand, inline)]
    pub fn fresh_state(&mut self, name: &str) -> StateId {
        let state = match self.states.find::<StateId>(name) {
            None => self.states.intern(name),
            Some(_) => self.states.fresh(&format!("{name}_{}", self.states.len())),
        };
        self.grow();
        state
    }

    /// What the limit `automaton-size` counts.
    pub fn size(&self) -> usize {
        self.states.len() + self.links.len()
    }

    /// Gives the states that are new their entries.
    #[cfg_attr(on_demand, inline)]
    fn grow(&mut self) {
        self.state_sites.resize_with(self.states.len(), || self.site.clone());
        self.start_weights.resize(self.states.len(), None);
        self.final_weights.resize(self.states.len(), None);
    }

    pub fn add_arc(&mut self, link: Link, weight: Weight) {
        self.links.push(link);
        self.arc_weights.push(weight);
        self.arc_sites.push(self.site.clone());
    }

    pub fn complain(&mut self, message: impl Into<String>) {
        self.diagnostics.push(Diagnostic::error(Problem::Malformed, &self.site, message));
    }

    #[cfg_attr(on_demand, inline)]
    pub fn freeze(&self) -> Machine {
        let count = self.states.len();
        let present = ArcId::all(self.links.len()).filter(|arc| !self.arc_weights[arc.index()].is_zero());
        let outgoing = Groups::by_key(count, present.map(|arc| (self.links[arc.index()].source, arc)));
        let mut by_word = Groups::with_capacity(count, outgoing.items().len());
        let mut moves = Vec::new();
        for arcs in outgoing.iter() {
            for arc in arcs {
                let link = self.links[arc.index()];
                moves.push((link.input, link.target));
            }
            moves.sort_unstable();
            by_word.push_group(moves.drain(..));
        }
        let or_zero = |weight: &Option<Weight>| weight.unwrap_or(Weight::ZERO);
        let is_start = |state: &StateId| !or_zero(&self.start_weights[state.index()]).is_zero();
        Machine {
            states: self.states.freeze(),
            words: self.words.freeze(),
            links: self.links[..].into(),
            arc_weights: self.arc_weights.iter().copied().collect(),
            outgoing: (&outgoing).into(),
            by_word: (&by_word).into(),
            start_states: StateId::all(count).filter(is_start).collect(),
            start_weights: self.start_weights.iter().map(or_zero).collect(),
            final_weights: self.final_weights.iter().map(or_zero).collect(),
        }
    }
}
