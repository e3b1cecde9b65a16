//! Language algebras, and the canonical deduction system that parses in any of them.

use std::collections::hash_map::Entry;
use std::hash::Hash;
use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Derivations;
use crate::error::{Error, Limit, Site};
use crate::forest::{Fact, Label, Ledger};
use crate::grammar::{Grammar, NonterminalId, Rule, RuleId};
use crate::support::{Groups, NodeId};

/// What a tree of rules spells: a string, a tuple of strings, a tree, a graph, or any other `Object`.
///
/// Each rule stands for an operation that builds an object from one for each nonterminal of its body. Its
/// terminals can name that operation. The algebra must be *finitely decomposable*: taking an object apart
/// again and again meets finitely many objects.
///
/// ```
/// use semigram::Rule;
/// use semigram::algebra::LanguageAlgebra;
///
/// /// A tree spells a number in unary.
/// struct Unary;
///
/// impl LanguageAlgebra<u32> for Unary {
///     fn decompose(&self, rule: Rule<'_>, &number: &u32, found: &mut dyn FnMut(&[u32])) {
///         match (rule.index(), number) {
///             (0, 0) => found(&[]),
///             (1, 1..) => found(&[number - 1]),
///             _ => {}
///         }
///     }
/// }
///
/// let grammar = semigram::grammar! { N -> "zero" | "next" N; };
/// assert_eq!(Unary.deduce(&grammar, 2)?.best()?.expect("not empty").to_string(), "(N next (N next (N zero)))");
/// # Ok::<(), semigram::Error>(())
/// ```
pub trait LanguageAlgebra<Object: Clone + Eq + Hash> {
    /// Calls `found` once with each list of arguments from which the operation of `rule` builds `object`.
    fn decompose(&self, rule: Rule<'_>, object: &Object, found: &mut dyn FnMut(&[Object]));

    /// All derivations of `grammar` that spell `object`.
    ///
    /// The default is the canonical deduction system, built from the top down: each pair of a nonterminal and
    /// an object that is met is decomposed once by each rule of that nonterminal.
    ///
    /// # Errors
    /// [`Invalid`](crate::ErrorKind::Invalid) if a decomposition has the wrong number of arguments, and
    /// [`Limit`](crate::ErrorKind::Limit) past `forest-edges` or `chart-items`, as an algebra that is not
    /// finitely decomposable does.
    fn deduce(&self, grammar: &Grammar, object: Object) -> Result<Derivations, Error> {
        if grammar.model().lexer.options().is_selective() {
            let message = "a language algebra cannot honour `lexer(contextual)` or `#[immediate]`";
            return Err(Error::malformed(&Site::Unknown, message));
        }
        let model = grammar.model();
        let useful = model.usage().rules.into_iter().map(|rule| (model.heads.get(rule), rule));
        let rules = Groups::by_key(model.nonterminals.len(), useful);
        let mut deduction =
            Deduction { grammar, ledger: Ledger::new(grammar, None), nodes: FxHashMap::default(), agenda: Vec::new() };
        let root = deduction.node_of((model.start(), object));
        while let Some(((symbol, object), head)) = deduction.agenda.pop() {
            for &rule in rules.get(symbol) {
                // `found` cannot stop a decomposition, so after an error the rest is ignored.
                let mut outcome = Ok(());
                self.decompose(grammar.rule(rule), &object, &mut |arguments| {
                    if outcome.is_ok() {
                        outcome = deduction.add_edge(head, rule, arguments);
                    }
                });
                outcome?;
            }
            grammar.limits().check(Limit::ChartItems, deduction.nodes.len())?;
        }
        Ok(Derivations::new(deduction.ledger.finish(root)))
    }
}

/// An item of the canonical deduction system: the claim that a nonterminal derives an object.
type Goal<Object> = (NonterminalId, Object);

struct Deduction<'a, Object> {
    grammar: &'a Grammar,
    ledger: Ledger,
    nodes: FxHashMap<Goal<Object>, NodeId>,
    /// The goals that are not decomposed yet.
    agenda: Vec<(Goal<Object>, NodeId)>,
}

impl<Object: Clone + Eq + Hash> Deduction<'_, Object> {
    fn node_of(&mut self, goal: Goal<Object>) -> NodeId {
        match self.nodes.entry(goal) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => {
                let node = self.ledger.node(Fact::Symbol(new.key().0, None));
                self.agenda.push((new.key().clone(), node));
                *new.insert(node)
            }
        }
    }

    fn add_edge(&mut self, head: NodeId, rule: RuleId, arguments: &[Object]) -> Result<(), Error> {
        let symbols = self.grammar.model().body_nonterminals(rule);
        let rank = symbols.clone().count();
        if arguments.len() != rank {
            let message =
                format!("`{}` takes {rank} arguments, but was given {}", self.grammar.rule(rule), arguments.len());
            return Err(Error::malformed(&Site::Unknown, message));
        }
        let mut children = SmallVec::<[NodeId; 4]>::new();
        for (symbol, argument) in symbols.zip(arguments) {
            children.push(self.node_of((symbol, argument.clone())));
        }
        self.ledger.edge(head, Label::Rule(rule), children)
    }
}

/// Strings, which each rule joins as its body says: the algebra of context-free grammars.
///
/// It deduces on the engine of [`Grammar::parse`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Strings;

impl<'a, W: AsRef<str> + Eq + Hash> LanguageAlgebra<&'a [W]> for Strings {
    fn decompose(&self, rule: Rule<'_>, words: &&'a [W], found: &mut dyn FnMut(&[&'a [W]])) {
        let model = rule.model;
        let mut slots = Vec::new();
        let mut rank = 0;
        for symbol in model.bodies.get(rule.id) {
            if let Some(terminal) = symbol.terminal() {
                slots.push(Slot::Word(terminal));
            } else {
                slots.push(Slot::Variable(rank));
                rank += 1;
            }
        }
        slots.push(Slot::End);
        matches(&slots, &[words], rank, |word| model.terminal_of(word.as_ref()), found);
    }

    fn deduce(&self, grammar: &Grammar, words: &'a [W]) -> Result<Derivations, Error> {
        crate::intersect::Forest::of(grammar, &words)?.derivations()
    }
}

/// A piece of a pattern for a tuple of strings.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Slot<T> {
    Word(T),
    Variable(usize),
    /// Ends one string.
    End,
}

/// Calls `found` with each way to give the variables strings so that the pattern spells `strings`.
pub(crate) fn matches<'a, W, T: PartialEq + Copy>(
    pattern: &[Slot<T>],
    strings: &[&'a [W]],
    variables: usize,
    read: impl Fn(&W) -> Option<T>,
    found: &mut dyn FnMut(&[&'a [W]]),
) {
    let mut bound: Vec<&[W]> = vec![&[]; variables];
    // A depth-first search, so a variable's string is set right before all that follows from it.
    let mut pending = vec![PartialMatch { slot: 0, string: 0, taken: 0..0 }];
    while let Some(PartialMatch { slot, string, taken }) = pending.pop() {
        let at = taken.end;
        if let Some(&Slot::Variable(variable)) = pattern[..slot].last() {
            bound[variable] = &strings[string][taken];
        }
        let up_to = |end: usize| PartialMatch { slot: slot + 1, string, taken: at..end };
        match (pattern.get(slot), strings.get(string)) {
            (None, None) => found(&bound),
            (Some(&Slot::Word(word)), Some(words)) if words.get(at).and_then(&read) == Some(word) => {
                pending.push(up_to(at + 1));
            }
            (Some(Slot::Variable(_)), Some(words)) => pending.extend((at..=words.len()).map(up_to)),
            (Some(Slot::End), Some(words)) if at == words.len() => {
                pending.push(PartialMatch { slot: slot + 1, string: string + 1, taken: 0..0 });
            }
            _ => {}
        }
    }
}

struct PartialMatch {
    /// The next slot of the pattern.
    slot: usize,
    /// The string that it is in.
    string: usize,
    /// The words that the slot before it took.
    taken: Range<usize>,
}
