//! The proof that a grammar is unambiguous, which is that it is LR(1), and what is said if it fails.

mod example;
mod prefix;
mod useful;
mod witness;

use self::example::Example;
use self::prefix::DottedRule;
use self::useful::UsefulRules;
use self::witness::Witness;
use crate::error::{Diagnostic, Error, ErrorKind, Expected, Problem, Site};
use crate::grammar::{GrammarBuilder, Model, NonterminalId, RuleId, SymbolId};
use crate::lex::Kind;
use crate::lr::{Conflict, Lookahead, Machine, ParseTable, pack};
use crate::support::Index;

const UNPROVED: &str =
    "the grammar is not proved unambiguous: it is not LR(1), though no input with two trees was found";

impl GrammarBuilder {
    /// Proves that no sentence has two derivations, by showing that the grammar is LR(1).
    pub fn prove_unambiguous(&self) -> Result<(), Error> {
        let model = &self.checked_model()?;
        if let std::borrow::Cow::Owned(plain) = self.without_features()? {
            return plain.prove_unambiguous();
        }
        let starts = self.starts();
        let merged = Machine::new(model, &starts, Lookahead::Merged, &self.limits)?;
        if merged.conflicts.is_empty() {
            return Ok(());
        }
        let machine = Machine::new(model, &starts, Lookahead::Canonical, &self.limits).unwrap_or(merged);
        let found = ambiguity(model, &starts, &machine);
        let conflict = found.as_ref().map_or(machine.conflicts[0], |found| found.0);
        let verdict = found.as_ref().map_or_else(|| UNPROVED.to_owned(), |(_, examples)| ambiguous(examples));
        // Such a rule clashes with the copies that precedence makes, which would mean nothing to a user.
        let is_involved = |&&unranked: &&RuleId| {
            rules(&machine, conflict).any(|rule| model.rule(rule).head() == model.rule(unranked).head())
        };
        let (blamed, message) = match self.unranked.iter().find(is_involved) {
            Some(&rule) if found.is_some() || is_between_copies(model, &machine, conflict) => {
                let advice = "has no precedence, though other operators have; give it one, such as `#[left(2)]`";
                (Some(rule), format!("{verdict}\n`{}` {advice}", model.rule(rule)))
            }
            _ => {
                let (choice, advice) =
                    (choice(model, &machine, conflict), advice(model, &machine, conflict, found.is_some()));
                (rules(&machine, conflict).next(), format!("{verdict}\n{choice}\n{advice}"))
            }
        };
        let site = blamed.map_or(&Site::Unknown, |rule| &self.rule_sites[rule.index()]);
        Err(ErrorKind::Invalid(vec![Diagnostic::error(Problem::BrokenPromise, site, message)]).into())
    }

    /// The LR(1) table for all start symbols, if there is one within the limits.
    #[doc(hidden)]
    pub fn parse_table(&self) -> Option<ParseTable> {
        let model = self.freeze();
        let machine = Machine::new(&model, &self.starts(), Lookahead::Merged, &self.limits).ok()?;
        machine.conflicts.is_empty().then(|| pack(&model, &machine))
    }
}

fn rules(machine: &Machine, conflict: Conflict) -> impl Iterator<Item = RuleId> {
    conflict.items.into_iter().filter_map(|item| machine.items.place(item).rule)
}

/// The first conflict that has a witness, with the token that the witness has next, and its two trees.
fn ambiguity(model: &Model, starts: &[NonterminalId], machine: &Machine) -> Option<(Conflict, [Example; 2])> {
    let rules = UsefulRules::new(model, starts);
    machine.conflicts.iter().find_map(|conflict| {
        let (entry, prefix) = machine.prefix(conflict.state);
        let places = conflict.items.map(|item| machine.items.place(item));
        let items = places.map(|place| DottedRule { rule: place.rule, dot: place.dot });
        let Witness { derivations, next } = Witness::find(&rules, starts[entry], &prefix, items)?;
        let examples = derivations.map(|derivation| Example::new(model, starts[entry], &derivation));
        Some((Conflict { next: next.map_or(Kind::END, Kind::of), ..*conflict }, examples))
    })
}

fn ambiguous([Example { words: input, tree: one }, Example { tree: other, .. }]: &[Example; 2]) -> String {
    let input = if input.is_empty() { "the empty input".to_owned() } else { format!("`{input}`") };
    let verdict = format!("the grammar is ambiguous: {input} has two trees");
    if one == other {
        format!(
            "{verdict}, which differ in what a tree does not show: a repetition, an option or a group, or a repeated rule\n  {one}"
        )
    } else {
        format!("{verdict}\n  {one}\n  {other}")
    }
}

/// Whether both items finish rules that are written as one.
fn is_between_copies(model: &Model, machine: &Machine, conflict: Conflict) -> bool {
    let [one, other] = conflict.items.map(|item| machine.items.place(item));
    one.next == other.next
        && one.rule.zip(other.rule).is_some_and(|(one, other)| {
            model.heads.get(one) != model.heads.get(other)
                && model.rule(one).to_string() == model.rule(other).to_string()
        })
}

fn advice(model: &Model, machine: &Machine, conflict: Conflict, is_ambiguous: bool) -> &'static str {
    let [done, other] = conflict.items.map(|item| machine.items.place(item).rule);
    let are_operators = done.zip(other).is_some_and(|(done, other)| {
        let (head, bodies) = (model.heads.get(done), [done, other].map(|rule| model.bodies.get(rule)));
        let [mut done, mut other] = bodies;
        !model.is_helper(head)
            && done.len().min(other.len()) > 1
            && [done.next_back(), other.next()] == [Some(head.symbol()); 2]
    });
    if is_between_copies(model, machine, conflict) {
        "the two belong to different levels of precedence, and this token does not tell which follows; give the \
         operators that begin with it one level, or a token each"
    } else if !is_ambiguous {
        "put the choice off, by writing out in both rules the part that they share; or do without the proof, since \
         any grammar can be parsed"
    } else if are_operators {
        "say which operator binds tighter: with `#[left(1)]`, `#[right(2)]` or `#[nonassoc(3)]` before each in \
         `grammar!`, or with a nonterminal for each level"
    } else {
        "change the rules so that only one of the two is possible"
    }
}

/// The conflict in words.
fn choice(model: &Model, machine: &Machine, conflict: Conflict) -> String {
    let spell = |symbols: &[SymbolId]| symbols.iter().map(|&it| format!(" {}", model.symbol(it))).collect::<String>();
    let [one, other] = conflict.items.map(|item| {
        let place = machine.items.place(item);
        let Some(rule) = place.rule else { return "stop, with a whole sentence".to_owned() };
        if place.next.is_none() {
            return format!("finish `{}`", model.rule(rule));
        }
        let body: Vec<SymbolId> = model.bodies.get(rule).collect();
        format!("go on in `{} ->{} •{}`", model.rule(rule).head(), spell(&body[..place.dot]), spell(&body[place.dot..]))
    });
    let prefix = spell(&machine.prefix(conflict.state).1);
    let place = if prefix.is_empty() { "at the start".to_owned() } else { format!("after `{}`", prefix.trim_start()) };
    let next = conflict.next.terminal().map_or(Expected::End, |terminal| model.expected(terminal));
    format!("{place}, with {next} next, a parser could\n  {one}, or\n  {other}")
}
