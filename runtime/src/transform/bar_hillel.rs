//! The intersection of Bar-Hillel, Perles and Shamir, in the steps that Bozhko et al. (2019) prove correct.
//!
//! It builds every triple, of use or not. So it is for teaching and for checking the engine, with
//! which it shares nothing.

use super::DerivedGrammar;
use crate::automaton::{StateId, Wfsa};
use crate::error::{Error, Limit, Site};
use crate::grammar::{Grammar, NonterminalId};
use crate::semiring::Boolean;
use crate::support::{Groups, Index};

impl Grammar {
    /// A trimmed grammar, without weights, of the strings that the automaton reads too.
    ///
    /// It is the [`union`](Self::union) of one [`triple_construction`](Self::triple_construction) for
    /// each part of a [`split_by_final`](Wfsa::split_by_final), from the
    /// [`chomsky_normal_form`](Self::chomsky_normal_form) and the [minimal](Wfsa::minimise) automaton.
    /// [`intersect`](Self::intersect) is far faster, and keeps the weights.
    ///
    /// # Errors
    /// [`Limit`](crate::ErrorKind::Limit) if a step is too large.
    #[cfg_attr(on_demand, inline)]
    pub fn bar_hillel(&self, automaton: &Wfsa) -> Result<Self, Error> {
        let normal = self.chomsky_normal_form::<Boolean>()?;
        let minimal = automaton.minimise()?;
        let parts = minimal.split_by_final().map(|part| Ok(normal.triple_construction(&part)?.trim()));
        Ok(Self::union_of(DerivedGrammar::for_words_of(self), parts)?.trim())
    }

    /// The grammar whose nonterminal `p/A/q` derives what `A` does and the automaton reads from `p` to
    /// `q`. Weights multiply. It is not trimmed: for n states, `A -> B C` becomes n³ rules.
    ///
    /// # Errors
    /// [`Invalid`](crate::ErrorKind::Invalid) unless this grammar is in Chomsky normal form, and the
    /// automaton has one start state, one final state and no ε-arc;
    /// [`Limit`](crate::ErrorKind::Limit) if the result is too large.
    #[cfg_attr(on_demand, inline)]
    pub fn triple_construction(&self, automaton: &Wfsa) -> Result<Self, Error> {
        let model = self.model();
        let machine = automaton.machine();
        let (first, last) = self.ends_for_triples(automaton)?;
        let ends = machine.start_weights.get(first).times(machine.final_weights.get(last))?;
        let count = machine.states.len();
        self.limits().check(Limit::GrammarSize, model.nonterminals.len().saturating_mul(count * count))?;
        model.require_fixed_terminals(&mut machine.words.iter(), "an automaton")?;
        let pairs = || machine.state_ids().flat_map(|from| machine.state_ids().map(move |to| (from, to)));

        let mut derived = DerivedGrammar::for_words_of(self);
        for name in model.nonterminals.iter() {
            for (from, to) in pairs() {
                derived.nonterminal(&format!("{}/{name}/{}", machine.states.get(from), machine.states.get(to)));
            }
        }
        // The triples were made in this order.
        let triple = |from: StateId, symbol: NonterminalId, to: StateId| {
            NonterminalId::new((symbol.index() * count + from.index()) * count + to.index())
        };
        let with_terminals = machine
            .present()
            .filter_map(|(arc, link)| Some((arc, link, machine.words.get(link.input?))))
            .filter_map(|(arc, link, word)| Some((model.terminal_of(word)?, (arc, link, word))));
        let arcs_by_terminal = Groups::by_key(model.terminals.len(), with_terminals);
        for rule in model.rule_ids() {
            let head = model.heads.get(rule);
            let body = model.bodies.get(rule).collect::<Vec<_>>();
            // The start symbol is used once in a derivation, so its rules carry the weights of the ends.
            let weight = model.weights.get(rule);
            let weight = if head == model.start() { weight.times(ends)? } else { weight };
            if let [left, right] = model.body_nonterminals(rule).collect::<Vec<_>>()[..] {
                for (from, to) in pairs() {
                    for at in machine.state_ids() {
                        let halves = [triple(from, left, at), triple(at, right, to)];
                        derived.rule(triple(from, head, to), halves.map(NonterminalId::symbol), weight);
                    }
                    derived.check_size()?;
                }
            } else if let Some(terminal) = body.first().and_then(|symbol| symbol.terminal()) {
                for &(arc, link, word) in arcs_by_terminal.get(terminal) {
                    let word = derived.terminal(word);
                    let weight = weight.times(machine.arc_weights.get(arc))?;
                    derived.rule(triple(link.source, head, link.target), [word], weight);
                }
            } else {
                for state in machine.state_ids() {
                    derived.rule(triple(state, head, state), [], weight);
                }
            }
            derived.check_size()?;
        }
        derived.finish(triple(first, model.start(), last))
    }

    #[cfg_attr(on_demand, inline)]
    fn ends_for_triples(&self, automaton: &Wfsa) -> Result<(StateId, StateId), Error> {
        let machine = automaton.machine();
        let starts: Vec<StateId> = machine.starts().collect();
        let finals: Vec<StateId> = machine.finals().collect();
        let need = match (&starts[..], &finals[..]) {
            _ if !self.is_chomsky_normal_form() => "a grammar in Chomsky normal form; `chomsky_normal_form` makes one",
            _ if machine.present().any(|(_, link)| link.input.is_none()) => {
                "an automaton without ε-arcs; `determinise` makes one"
            }
            (&[first], &[last]) => return Ok((first, last)),
            ([_], _) => "an automaton with one final state; `split_by_final` makes such automata",
            _ => "an automaton with one start state; `determinise` makes one",
        };
        Err(Error::malformed(&Site::Unknown, format!("the triple construction needs {need}")))
    }
}
