//! A typed parser with a choice: its actions are the operations of a weight algebra.

use std::cell::{Cell, RefCell};
use std::cmp::Ordering;
use std::ops::Range;

use semigram_core::typed::{Cause, action_error};

use super::source::ChartSource;
use crate::algebra::{Step, Traced, WeightAlgebra};
use crate::error::Error;
use crate::forest::{self, Label, Lexed, Tree, Words};
use crate::grammar::{Grammar, RuleId};
use crate::support::Index;

/// Where an action is applied, in the positions of its input.
#[derive(Clone, Copy, Debug)]
pub struct Extents<'a> {
    step: Step<'a>,
    /// `None` where positions count tokens.
    words: Option<&'a Words>,
}

impl Extents<'_> {
    /// What one symbol covers.
    #[inline]
    pub fn span(self, at: usize) -> Range<usize> {
        self.positions(self.step.span_of(at))
    }

    /// What the rule covers.
    #[inline]
    pub fn whole(self) -> Range<usize> {
        self.positions(self.step.span())
    }

    #[inline]
    fn positions(self, span: Option<Range<usize>>) -> Range<usize> {
        let span = span.expect("a typed parser reads a sentence");
        self.words.map_or(span.clone(), |words| words.bytes(span))
    }
}

/// If each choice picks one of its values: whether the first is strictly better.
type Beats<V> = Option<fn(&V, &V) -> bool>;

/// The sum of `#[choose(min)]` or `#[choose(max)]`. Returns whether the values compare.
#[inline(always)]
pub fn keep_best<T>(sum: &mut T, term: T, compare: impl Fn(&T, &T) -> Option<Ordering>, better: Ordering) -> bool {
    let order = compare(&term, sum);
    if order == Some(better) {
        *sum = term;
    }
    order.is_some()
}

/// Whether to find the tree that gives a value, and where to leave it.
pub type Trail<'a> = Option<&'a mut Option<Tree>>;

struct Program<'a, V, Apply, Add> {
    words: Option<&'a Words>,
    beats: Beats<V>,
    apply: Apply,
    add: Add,
    /// The last step that gave a value, and so the one that a sum is about.
    last: Cell<(RuleId, usize, usize)>,
    clash: Cell<Option<(RuleId, usize, usize)>>,
    failure: RefCell<Option<(Cause, Range<usize>)>>,
}

impl<V, Apply, Add> WeightAlgebra for Program<'_, V, Apply, Add>
where
    V: Clone + PartialEq,
    Apply: Fn(usize, Extents<'_>, &[&V]) -> Result<V, Cause>,
    Add: Fn(&mut V, V) -> bool,
{
    type Value = V;

    #[inline(always)]
    fn apply(&self, step: Step<'_>, arguments: &[&V]) -> Option<V> {
        let span = step.span()?;
        self.last.set((step.id, span.start, span.end));
        let value = (self.apply)(step.id.index(), Extents { step, words: self.words }, arguments);
        value.map_err(|cause| _ = self.failure.borrow_mut().get_or_insert((cause, span))).ok()
    }

    #[inline(always)]
    fn add(&self, sum: &mut V, term: V) {
        if !(self.add)(sum, term) {
            self.clash.set(self.clash.get().or(Some(self.last.get())));
        }
    }

    fn is_superior(&self) -> bool {
        self.beats.is_some()
    }

    fn beats(&self, one: &V, other: &V) -> bool {
        self.beats.is_some_and(|beats| beats(one, other))
    }
}

impl<V, Apply, Add> Program<'_, V, Apply, Add> {
    /// The value in this algebra, or in one that wraps it.
    fn run<A: WeightAlgebra>(
        &self,
        algebra: &A,
        grammar: &Grammar,
        input: &(impl ChartSource + ?Sized),
        lexed: &Lexed,
    ) -> Result<A::Value, Error> {
        if let (Some(value), None) = (grammar.evaluate(lexed, algebra)?, self.clash.get()) {
            return Ok(value);
        }
        // A table also takes steps that no complete derivation does, and those are not to blame.
        self.clash.take();
        self.failure.take();
        let value =
            grammar.parse(lexed).map_err(|error| input.blame(lexed, error))?.derivations()?.evaluate(algebra)?;
        if let Some((rule, start, end)) = self.clash.get() {
            let is_sugar = grammar.model().is_helper(grammar.model().heads.get(rule));
            let rule = grammar.rule(rule);
            let rules = vec![if is_sugar { rule.head().to_owned() } else { rule.to_string() }];
            let location = lexed.words.location(start..end);
            return Err(Error::ambiguous(location, rules));
        }
        value.ok_or_else(|| {
            let (cause, rule) = self.failure.take().expect("only an action rules a derivation out");
            action_error(cause, input, lexed.words.location(rule))
        })
    }
}

/// The sum over all derivations. `add` returns `false` where a symbol that has no choice needs one.
pub fn run_program<S: ChartSource + ?Sized, V: Clone + PartialEq>(
    grammar: &Grammar,
    source: &S,
    trail: Trail<'_>,
    beats: Beats<V>,
    add: impl Fn(&mut V, V) -> bool,
    apply: impl Fn(usize, Extents<'_>, &[&V]) -> Result<V, Cause>,
) -> Result<V, Error> {
    let lexed = source.lexed(grammar)?;
    let words = S::IS_TEXT.then_some(&*lexed.words);
    let program = Program {
        words,
        beats,
        apply,
        add,
        last: Cell::default(),
        clash: Cell::default(),
        failure: RefCell::default(),
    };
    let Some(tree) = trail else { return program.run(&program, grammar, source, &lexed) };
    let traced = Traced::new(&program, grammar);
    let trace = program.run(&traced, grammar, source, &lexed)?;
    let (value, rules) = traced.finish(trace)?;
    let labels = rules.into_iter().map(Label::Rule).collect();
    *tree = Some(Tree::new(grammar, &forest::Source::Sentence(lexed.words.clone()), labels));
    Ok(value)
}
