//! A forest as a grammar of triples: the Bar-Hillel construction with ε-arcs, which is Construction 2 of Pasti et
//! al. (2023). Its rules are numbered 5a to 5g there. It needs nothing of the weights, and is linear in the forest.
//!
//! The triples are made from the root down, as the forest has them. Those for ε-arcs are made from
//! the automaton, and trimmed afterwards.

use rustc_hash::FxHashMap;

use super::DerivedGrammar;
use crate::automaton::{ArcId, Link, Machine, StateId, Wfsa};
use crate::error::Error;
use crate::grammar::{Grammar, NonterminalId, Shape, SymbolId, TerminalId};
use crate::intersect::{Forest, Span, Spans};
use crate::semiring::Weight;
use crate::support::{Groups, Index};

impl Forest {
    /// The forest as a trimmed grammar, with the same derivations, words and weights.
    ///
    /// The nonterminal `p/X/q` derives what the symbol `X` does between the states `p` and `q`, or
    /// between those places in a sentence. `p/ε/q` stands for an ε-arc, and `p/S^/q` for the start
    /// symbol with the ε-arcs after it. Where the first symbols of a long body can be matched in several
    /// ways, they get a nonterminal that trees leave out, so the size is at most cubic in the states.
    /// A token becomes the words that it matched, and the result then has no lexer.
    ///
    /// ```
    /// # use semigram_runtime as semigram;
    /// let grammar: semigram::Grammar = "S -> 'a' S [0.5] | 'b'".parse()?;
    /// let rules = grammar.parse("a b")?.to_grammar()?.to_string();
    /// assert!(rules.contains("0/S/2 -> 0/a/1 1/S/2 [0.5];"));
    /// # Ok::<(), semigram::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Limit`](crate::ErrorKind::Limit) if the forest or the grammar is too large.
    #[cfg_attr(on_demand, inline)]
    pub fn to_grammar(&self) -> Result<Grammar, Error> {
        Construction::new(self, &Spans::new(self)?, Side::Input).build()
    }
}

impl Grammar {
    /// The grammar of what a transducer writes as it reads this grammar's sentences.
    ///
    /// It has one derivation for each pair of a derivation and a path that reads its words, which
    /// weighs their product. Its names and its cost are those of [`Forest::to_grammar`].
    ///
    /// ```
    /// let british = semigram::grammar! { S -> "colour"; };
    /// let respell = semigram::wfsa! { start q; q -> q: "colour" / "color"; final q; };
    /// assert!(british.compose(&respell)?.parse("color").is_ok());
    /// # Ok::<(), semigram::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Limit`](crate::ErrorKind::Limit) if the forest or the grammar is too large.
    #[cfg_attr(on_demand, inline)]
    pub fn compose(&self, transducer: &Wfsa) -> Result<Self, Error> {
        let forest = self.intersect(transducer)?;
        Construction::new(&forest, &Spans::new(&forest)?, Side::Output).build()
    }
}

/// Which words of a transducer's arcs the result has.
#[derive(Clone, Copy)]
enum Side {
    Input,
    Output,
}

/// A nonterminal of the result.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Triple {
    /// A symbol, or the first symbols of a body.
    Slot(Span),
    /// One ε-arc, between two states.
    Epsilon(usize, usize),
    /// The start symbol and the ε-arcs after it.
    Whole(usize, usize),
}

struct Construction<'a> {
    grammar: &'a Grammar,
    spans: &'a Spans<'a>,
    machine: Option<&'a Machine>,
    side: Side,
    /// The arcs that derivations take, by source, terminal and target.
    arcs: FxHashMap<(usize, Option<TerminalId>, usize), Vec<ArcId>>,
    /// For each state, those that one such ε-arc leads to.
    epsilons: Groups<usize>,
    derived: DerivedGrammar,
    names: FxHashMap<Triple, NonterminalId>,
    /// In the order in which they were named.
    triples: Vec<Triple>,
}

impl<'a> Construction<'a> {
    #[cfg_attr(on_demand, inline)]
    fn new(forest: &'a Forest, spans: &'a Spans<'a>, side: Side) -> Self {
        let grammar = forest.grammar();
        let machine = spans.automaton().map(Wfsa::machine);
        let mut arcs = FxHashMap::<_, Vec<ArcId>>::default();
        let mut epsilons = Vec::new();
        if let Some(machine) = machine {
            for (arc, terminal) in spans.arcs() {
                let Link { source, target, .. } = machine.links.get(arc);
                let parallel = arcs.entry((source.index(), terminal, target.index())).or_default();
                if terminal.is_none() && parallel.is_empty() {
                    epsilons.push((source, target.index()));
                }
                parallel.push(arc);
            }
        }
        let epsilons = Groups::by_key(machine.map_or(0, |machine| machine.states.len()), epsilons);
        let derived = match side {
            Side::Input => DerivedGrammar::for_words_of(grammar),
            Side::Output => DerivedGrammar::new(grammar.limits()),
        };
        Self {
            grammar,
            spans,
            machine,
            side,
            arcs,
            epsilons,
            derived,
            names: FxHashMap::default(),
            triples: Vec::new(),
        }
    }

    #[cfg_attr(on_demand, inline)]
    fn build(mut self) -> Result<Grammar, Error> {
        let start = self.derived.nonterminal(self.grammar.start());
        for root in self.spans.roots().chunk_by(|one, other| one.from == other.from) {
            self.add_roots(start, root)?;
        }
        let mut done = 0;
        while let Some(&triple) = self.triples.get(done) {
            match triple {
                Triple::Slot(span) => self.add_slot(self.names[&triple], span),
                Triple::Epsilon(from, to) => self.add_arcs(self.names[&triple], from, None, to),
                // It got its rules with the roots.
                Triple::Whole(..) => {}
            }
            self.derived.check_size()?;
            done += 1;
        }
        Ok(self.derived.finish(start)?.trim())
    }

    /// Rules 5a to 5c, for the roots that share a start state.
    #[cfg_attr(on_demand, inline)]
    fn add_roots(&mut self, start: NonterminalId, roots: &[Span]) -> Result<(), Error> {
        let mut done = self.triples.len();
        for &root in roots {
            let head = self.nonterminal_for(Triple::Whole(root.from, root.to));
            let body = self.nonterminal_for(Triple::Slot(root));
            self.derived.rule(head, [body.symbol()], Weight::ONE);
        }
        while let Some(&triple) = self.triples.get(done) {
            done += 1;
            let Triple::Whole(from, to) = triple else { continue };
            let whole = self.names[&triple].symbol();
            let ends = self.machine.map(|it| it.start_weights.get(from).times(it.final_weights.get(to)));
            self.derived.rule(start, [whole], ends.unwrap_or(Ok(Weight::ONE))?);
            for next in self.epsilon_targets(to) {
                let head = self.nonterminal_for(Triple::Whole(from, next));
                let arc = self.nonterminal_for(Triple::Epsilon(to, next));
                self.derived.rule(head, [whole, arc.symbol()], Weight::ONE);
            }
            self.derived.check_size()?;
        }
        Ok(())
    }

    #[cfg_attr(on_demand, inline)]
    fn add_slot(&mut self, head: NonterminalId, span: Span) {
        match self.grammar.slots().shapes.get(span.slot) {
            // Rules 5d and 5e.
            Shape::Nonterminal(nonterminal) => {
                for (rule, body) in self.spans.rules(span, nonterminal) {
                    let weight = self.grammar.model().weights.get(rule);
                    match body {
                        Some(slot) => self.add_bodies(head, Span { slot, ..span }, weight),
                        None => self.derived.rule(head, [], weight),
                    }
                }
            }
            Shape::Pair(..) => self.add_bodies(head, span, Weight::ONE),
            Shape::Terminal(terminal) => {
                self.add_arcs(head, span.from, Some(terminal), span.to);
                // Rule 5g.
                for next in self.epsilon_targets(span.from) {
                    let arc = self.nonterminal_for(Triple::Epsilon(span.from, next));
                    let rest = self.nonterminal_for(Triple::Slot(Span { from: next, ..span }));
                    self.derived.rule(head, [arc.symbol(), rest.symbol()], Weight::ONE);
                }
            }
        }
    }

    /// One rule for each place at which the last symbol of a body can begin.
    #[cfg_attr(on_demand, inline)]
    fn add_bodies(&mut self, head: NonterminalId, body: Span, weight: Weight) {
        let shapes = &self.grammar.slots().shapes;
        let Shape::Pair(left, right) = shapes.get(body.slot) else {
            let only = self.nonterminal_for(Triple::Slot(body));
            return self.derived.rule(head, [only.symbol()], weight);
        };
        for at in self.spans.splits(body) {
            let mut backwards = vec![Span { from: at, slot: right, ..body }];
            let mut rest = Span { slot: left, to: at, ..body };
            // As long as the symbols before it split in just one way, they need no nonterminal of their own.
            while let Shape::Pair(left, right) = shapes.get(rest.slot)
                && let [at] = self.spans.splits(rest)[..]
            {
                backwards.push(Span { from: at, slot: right, ..rest });
                rest = Span { slot: left, to: at, ..rest };
            }
            backwards.push(rest);
            let body: Vec<SymbolId> =
                backwards.into_iter().rev().map(|it| self.nonterminal_for(Triple::Slot(it)).symbol()).collect();
            self.derived.rule(head, body, weight);
        }
    }

    /// Rule 5f.
    #[cfg_attr(on_demand, inline)]
    fn add_arcs(&mut self, head: NonterminalId, from: usize, terminal: Option<TerminalId>, to: usize) {
        let Some(machine) = self.machine else {
            let word = self.spans.word(from).map(|word| self.derived.terminal(word));
            return self.derived.rule(head, word, Weight::ONE);
        };
        for &arc in self.arcs.get(&(from, terminal, to)).into_iter().flatten() {
            let arc = machine.arc(arc);
            let word = match self.side {
                Side::Input => arc.word(),
                Side::Output => arc.output(),
            };
            let body = word.map(|word| self.derived.terminal(word));
            self.derived.rule(head, body, arc.weight());
        }
    }

    fn epsilon_targets(&self, state: usize) -> Vec<usize> {
        self.machine.map_or_else(Vec::new, |_| self.epsilons.get(state).to_vec())
    }

    /// A new one waits in `triples` for its rules.
    #[cfg_attr(on_demand, inline)]
    fn nonterminal_for(&mut self, triple: Triple) -> NonterminalId {
        if let Some(&known) = self.names.get(&triple) {
            return known;
        }
        let model = self.grammar.model();
        let (from, middle, to, is_helper) = match triple {
            Triple::Epsilon(from, to) => (from, "ε".to_owned(), to, false),
            Triple::Whole(from, to) => (from, format!("{}^", self.grammar.start()), to, false),
            Triple::Slot(Span { from, slot, to }) => match self.grammar.slots().shapes.get(slot) {
                Shape::Terminal(terminal) => (from, model.terminals.get(terminal).to_owned(), to, false),
                Shape::Nonterminal(symbol) => (from, model.name(symbol).to_owned(), to, model.is_helper(symbol)),
                Shape::Pair(..) => (from, format!("^{}", slot.index()), to, true),
            },
        };
        let state =
            |at: usize| self.machine.map_or_else(|| at.to_string(), |it| it.state(StateId::new(at)).to_string());
        let name = format!("{}/{middle}/{}", state(from), state(to));
        let new = if is_helper { self.derived.helper(&name) } else { self.derived.nonterminal(&name) };
        self.names.insert(triple, new);
        self.triples.push(triple);
        new
    }
}
