//! Tail-call elimination: right recursion rewritten as left recursion, derivation for derivation.
//!
//! Under `L -> "a" L | "b"`, a list begins at every position, and each beginning meets each end. Leo's items
//! avoid that on a sentence, but they need all active items of a position, which a cycle never lets be known.
//! So the recursion is turned round, and begins only where it is called from outside:
//!
//! ```text
//! A -> α B     becomes    Step(A, B) -> α     Reach(A, C) -> Step(A, C) | Reach(A, B) Step(B, C)
//! A -> γ       becomes    Last(A) -> γ        A -> Last(A) | Reach(A, B) Last(B)
//! ```
//!
//! A derivation keeps its rules, in their order. The grammar grows with the cube of the nonterminals that
//! call each other in last place, so only small sets of them are rewritten.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use semigram_model::grammar::GrammarBuilder;

use crate::forest::Label;
use crate::grammar::{Grammar, NonterminalId, RuleId, SymbolId};
use crate::intersect::weights::Valuation;
use crate::semiring::{Semiring, Weight};
use crate::support::{Components, Index};

const MOST_MEMBERS: usize = 16;

#[derive(Debug)]
pub(crate) struct LeftRecursive {
    /// Its terminals keep their numbers.
    grammar: Grammar,
    /// For each of its rules, the written one that it stands for.
    origins: Vec<Option<RuleId>>,
}

impl LeftRecursive {
    /// `None` if the grammar has no right recursion that is worth rewriting.
    #[cfg_attr(on_demand, inline)]
    pub fn of(grammar: &Grammar) -> Option<Arc<Self>> {
        struct Kept(Option<Arc<LeftRecursive>>);
        grammar.cache().get_or_make(|| Kept(Self::new(grammar).map(Arc::new))).0.clone()
    }

    /// The rewritten grammar, under the limits of the written one.
    #[cfg_attr(on_demand, inline)]
    pub fn grammar(&self, written: &Grammar) -> Grammar {
        self.grammar.with(*written.limits())
    }

    pub fn valuation<S: Semiring>(&self, written: &Valuation<S>) -> Valuation<S> {
        let value = |origin: &Option<RuleId>| origin.map_or_else(S::one, |rule| written.label(Label::Rule(rule)));
        written.with_rules(&self.grammar, self.origins.iter().map(value).collect())
    }

    /// The label in the written grammar's derivation, unless the rewriting has added this one.
    pub fn restore(&self, label: Label) -> Option<Label> {
        match label {
            Label::Rule(rule) => self.origins[rule.index()].map(Label::Rule),
            other => Some(other),
        }
    }

    #[cfg_attr(on_demand, inline)]
    fn new(grammar: &Grammar) -> Option<Self> {
        let model = grammar.model();
        let slots = grammar.slots();
        let rules = |head: NonterminalId| slots.rules.get(head).map(|(rule, _)| rule);
        let last_call = |rule: RuleId| model.bodies.get(rule).next_back()?.nonterminal();
        let tail_calls = Components::new(model.nonterminals.len(), |head| rules(head).filter_map(last_call));
        let tail_call = |head, rule| last_call(rule).filter(|&callee| tail_calls.together(head, callee));

        // What is recursive to the left as well is ambiguous, and is cubic whichever way it is written.
        let is_left_recursive = |head, rule: RuleId| {
            let mut body = model.bodies.get(rule);
            let first = body.next().and_then(SymbolId::nonterminal);
            tail_call(head, rule).is_some() && body.len() > 0 && first.is_some_and(|it| tail_calls.together(head, it))
        };
        let reads_on = |head, rule| tail_call(head, rule).is_some() && model.bodies.range(rule).len() > 1;
        let is_worth_it = |members: &&[NonterminalId]| {
            let all_rules = || members.iter().flat_map(|&head| rules(head).map(move |rule| (head, rule)));
            members.len() <= MOST_MEMBERS
                && all_rules().any(|(head, rule)| reads_on(head, rule))
                && !all_rules().any(|(head, rule)| is_left_recursive(head, rule))
        };
        tail_calls.iter().find(is_worth_it)?;

        let mut rewriter = Rewriter::new(grammar);
        for members in tail_calls.iter() {
            let is_rewritten = is_worth_it(&members);
            for &head in members {
                for rule in rules(head) {
                    let body = model.bodies.get(rule);
                    if !is_rewritten {
                        rewriter.add(head, body, Some(rule));
                    } else if let Some(callee) = tail_call(head, rule) {
                        let step = rewriter.helper(Helper::Step(head, callee));
                        rewriter.add(step, body.take(model.bodies.range(rule).len() - 1), Some(rule));
                    } else {
                        let last = rewriter.helper(Helper::Last(head));
                        rewriter.add(last, body, Some(rule));
                    }
                }
            }
            if is_rewritten {
                rewriter.join(members);
            }
        }
        let Rewriter { builder, origins, .. } = rewriter;
        Some(Self { grammar: Grammar::from_model(builder.freeze(), *grammar.limits()), origins })
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Helper {
    /// What the first derives by one rule, before it calls the second.
    Step(NonterminalId, NonterminalId),
    /// What the first derives by one such rule or more.
    Reach(NonterminalId, NonterminalId),
    /// What it derives by a rule that ends the recursion.
    Last(NonterminalId),
}

struct Rewriter {
    builder: GrammarBuilder,
    helpers: FxHashMap<Helper, NonterminalId>,
    origins: Vec<Option<RuleId>>,
}

impl Rewriter {
    #[cfg_attr(on_demand, inline)]
    fn new(grammar: &Grammar) -> Self {
        let model = grammar.model();
        let mut builder = GrammarBuilder::default();
        for word in model.terminals.iter() {
            builder.terminal(word);
        }
        for name in model.nonterminals.iter() {
            builder.named(name);
        }
        builder.shown_as = model.shown_as.iter().collect();
        builder.start = Some(model.start());
        Self { builder, helpers: FxHashMap::default(), origins: Vec::new() }
    }

    #[cfg_attr(on_demand, inline)]
    fn helper(&mut self, helper: Helper) -> NonterminalId {
        let (Helper::Step(written, _) | Helper::Reach(_, written) | Helper::Last(written)) = helper;
        *self.helpers.entry(helper).or_insert_with(|| {
            let new = self.builder.helper(&format!("#{}", self.builder.shown_as.len()));
            // A message that names a cycle through it names the written symbol.
            self.builder.shown_as[new.index()] = self.builder.shown_as[written.index()].or(Some(written));
            new
        })
    }

    fn add(&mut self, head: NonterminalId, body: impl IntoIterator<Item = SymbolId>, origin: Option<RuleId>) {
        self.builder.add_rule(head, body, Weight::ONE);
        self.origins.push(origin);
    }

    /// Adds the rules that put the steps of some nonterminals together again.
    #[cfg_attr(on_demand, inline)]
    fn join(&mut self, members: &[NonterminalId]) {
        for &top in members {
            for &caller in members {
                let before = self.helper(Helper::Reach(top, caller)).symbol();
                let steps = members.iter().map(|&callee| (Helper::Step(caller, callee), Some(callee)));
                for (helper, callee) in steps.chain([(Helper::Last(caller), None)]) {
                    let Some(next) = self.helpers.get(&helper).map(|next| next.symbol()) else { continue };
                    let head = callee.map_or(top, |callee| self.helper(Helper::Reach(top, callee)));
                    if caller == top {
                        self.add(head, [next], None);
                    }
                    self.add(head, [before, next], None);
                }
            }
        }
    }
}
