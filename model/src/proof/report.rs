//! All conflicts of a grammar, as messages.
//!
//! One mistake shows in many states, and in each copy that precedence makes of a rule. So conflicts between the same
//! written rules form a group, and its first conflict speaks for it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::context::{Context, Contexts};
use super::example::{Example, is_allowed};
use super::prefix::DottedRule;
use super::useful::UsefulRules;
use super::witness::Witness;
use super::wording::{Explanation, Wording};
use crate::error::{Diagnostic, Problem, Severity, Site};
use crate::grammar::{GrammarBuilder, Model, ProductionId, SymbolId};
use crate::lex::Kind;
use crate::lr::{Analysis, Conflict, Item, closure};
use crate::support::Bits;

/// The search for a witness only improves a message, and a macro runs it without optimisation. So it has this many
/// moves for one conflict, and ten times as many to share among all. After those, each has a tenth.
const MOVES_FOR_ONE: usize = 10_000;
/// What a conflict still gets once those are spent. It is enough for an operator or a dangling `else`.
const FEWEST_MOVES: usize = 1_000;

struct Group<'a> {
    first: &'a Conflict,
    /// The contested tokens of all its conflicts.
    tokens: Bits,
}

/// A message for each of the first `most` groups of conflicts, and one that counts the others.
#[cfg_attr(on_demand, inline)]
pub(super) fn diagnostics(
    builder: &GrammarBuilder,
    model: &Model,
    analysis: &Analysis,
    severity: Severity,
    most: usize,
) -> Vec<Diagnostic> {
    if analysis.conflicts.is_empty() || most == 0 {
        return Vec::new();
    }
    let wording = Wording { builder, model, analysis };
    let mut explainer = Explainer {
        model,
        analysis,
        contexts: Contexts::new(analysis),
        rules: UsefulRules::new(&analysis.grammar, &analysis.items.first_sets),
        moves_left: most.min(10) * MOVES_FOR_ONE,
    };
    let groups = groups(&wording);
    let mut diagnostics = Vec::new();
    let mut blamed = FxHashSet::default();
    let mut explained = 0;
    for group in &groups {
        if diagnostics.len() == most {
            break;
        }
        explained += 1;
        // An operator without a precedence clashes with every copy of the others, and is reported once.
        if wording.unranked_operator(group.first).is_some_and(|rule| !blamed.insert(rule)) {
            continue;
        }
        let (site, message) = wording.message(group.first, &explainer.explain(group.first), &group.tokens);
        diagnostics.push(Diagnostic::new(severity, Problem::BrokenPromise, &site, message));
    }
    let rest = groups.len() - explained;
    if rest > 0 || !analysis.automaton.is_complete {
        let more = if rest > 0 {
            format!("there are more conflicts, in {rest} other {}", if rest == 1 { "place" } else { "places" })
        } else {
            "there may be more".into()
        };
        let cause = if analysis.automaton.is_complete { "" } else { "; the states exceed the limit `parser-items`" };
        diagnostics.push(Diagnostic::new(severity, Problem::BrokenPromise, &Site::Unknown, more + cause));
    }
    diagnostics
}

/// In the order of their first conflicts, and so of their shortest prefixes.
#[cfg_attr(on_demand, inline)]
fn groups<'a>(wording: &Wording<'a>) -> Vec<Group<'a>> {
    let analysis = wording.analysis;
    let mut spellings: FxHashMap<String, usize> = FxHashMap::default();
    let mut numbers: FxHashMap<Option<ProductionId>, usize> = FxHashMap::default();
    // Items of the same written rule get the same number.
    let mut number = |item: Item| {
        *numbers.entry(analysis.items.get(item).production).or_insert_with(|| {
            let next = spellings.len();
            *spellings
                .entry(wording.origin(item).map(|rule| wording.rule(rule, None)).unwrap_or_default())
                .or_insert(next)
        })
    };
    let mut places = FxHashMap::default();
    let mut groups: Vec<Group<'_>> = Vec::new();
    for conflict in &analysis.conflicts {
        let mut rules = [Some(number(conflict.item)), conflict.rival.map(&mut number)];
        rules.sort_unstable();
        // Sugar is shared between rules, so there the tokens tell one mistake from another. They alone do between two
        // levels of precedence, where every rule of the operand is in conflict with its own copy.
        let is_sugar = wording.origin(conflict.item).is_some_and(|rule| wording.is_sugar(rule));
        let key = if rules[0] == rules[1] && !is_sugar && wording.is_between_levels(conflict) {
            ([None; 2], Some(conflict.tokens.clone()))
        } else {
            (rules, is_sugar.then(|| conflict.tokens.clone()))
        };
        let at = *places.entry(key).or_insert_with(|| {
            groups.push(Group { first: conflict, tokens: conflict.tokens.clone() });
            groups.len() - 1
        });
        groups[at].tokens.union(&conflict.tokens);
    }
    groups
}

struct Explainer<'a> {
    model: &'a Model,
    analysis: &'a Analysis,
    contexts: Contexts<'a>,
    rules: UsefulRules<'a>,
    moves_left: usize,
}

impl Explainer<'_> {
    /// Tries the first few tokens of a conflict, until one leads to an input with two trees.
    #[cfg_attr(on_demand, inline)]
    fn explain(&mut self, conflict: &Conflict) -> Explanation {
        let mut first = None;
        for token in conflict.tokens.iter::<Kind>().take(3) {
            let context = self.contexts.find(conflict.state, conflict.item, token);
            let context = context.expect("a lookahead stems from some context");
            for rival in self.rivals(conflict, token).into_iter().take(2) {
                let examples = self.witness(&context, [conflict.item, rival], token);
                let entry = context.entry;
                let prefix = context.symbols.clone();
                let explanation = Explanation { entry, prefix, token, rival, examples };
                if explanation.examples.is_some() {
                    return explanation;
                }
                first.get_or_insert(explanation);
            }
        }
        first.expect("a conflict has a token and a rival")
    }

    /// The other reduction, or the items that shift the token.
    #[cfg_attr(on_demand, inline)]
    fn rivals(&self, conflict: &Conflict, token: Kind) -> Vec<Item> {
        let Analysis { items, automaton, .. } = self.analysis;
        conflict.rival.map(|rival| vec![rival]).unwrap_or_else(|| {
            let mut closure = closure(items, &automaton.state(conflict.state).kernel);
            closure.retain(|&item| items.get(item).next.and_then(SymbolId::terminal).map(Kind::of) == Some(token));
            closure
        })
    }

    #[cfg_attr(on_demand, inline)]
    fn witness(&mut self, context: &Context, items: [Item; 2], token: Kind) -> Option<[Example; 2]> {
        let analysis = self.analysis;
        let start = analysis.grammar.starts[context.entry];
        let items =
            items.map(|item| analysis.items.get(item)).map(|it| DottedRule { rule: it.production, dot: it.dot });
        let granted = self.moves_left.clamp(FEWEST_MOVES, MOVES_FOR_ONE);
        let mut moves = granted;
        let is_valid = |derivation: &[ProductionId]| is_allowed(analysis, context.entry, derivation);
        let witness = Witness::find(&self.rules, start, &context.symbols, items, token, &is_valid, &mut moves);
        self.moves_left = self.moves_left.saturating_sub(granted - moves);
        Some(witness?.derivations.map(|derivation| Example::new(self.model, &analysis.grammar, start, &derivation)))
    }
}
