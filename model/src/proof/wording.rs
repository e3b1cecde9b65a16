//! A conflict in the rules as they were written, with its likely cure.
//!
//! The parser's productions may be copies that precedence made, links of written-out sugar, or the rules of a helper. A
//! message shows none of these: it names the user's rule that they lie in.

use std::fmt::Write;

use super::example::Example;
use crate::error::{Expected, Site};
use crate::grammar::{GrammarBuilder, Model, NonterminalId, RuleId, SymbolId};
use crate::lex::Kind;
use crate::lr::{Analysis, Conflict, GotoId, Item, StateId};
use crate::support::{Bits, Index};

const UNPROVED: &str =
    "the grammar is not proved unambiguous: it is not LR(1), though no input with two trees was found";
const MOST_OTHER_TOKENS: usize = 8;
/// The helpers of a file may lead to one another in a circle.
const DEEPEST_SUGAR: usize = 256;

/// One case of a conflict.
pub(super) struct Explanation {
    /// The number of the start symbol.
    pub entry: usize,
    pub prefix: Vec<SymbolId>,
    pub token: Kind,
    /// The other complete item, or one that shifts the token.
    pub rival: Item,
    /// An input with two trees, if one was found.
    pub examples: Option<[Example; 2]>,
}

/// One side of a conflict, in a rule of the user's.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Choice {
    Accept,
    Finish(RuleId),
    /// Ends the sugar that stands at a place in the rule, or some sugar within that.
    EndSugar(RuleId, usize),
    /// Shifts in the symbol at a place in the rule.
    GoOn(RuleId, usize),
}

impl Choice {
    fn rule(self) -> Option<RuleId> {
        match self {
            Self::Accept => None,
            Self::Finish(rule) | Self::EndSugar(rule, _) | Self::GoOn(rule, _) => Some(rule),
        }
    }
}

pub(super) struct Wording<'a> {
    pub builder: &'a GrammarBuilder,
    pub model: &'a Model,
    pub analysis: &'a Analysis,
}

impl Wording<'_> {
    pub fn origin(&self, item: Item) -> Option<RuleId> {
        Some(self.analysis.grammar.production(self.analysis.items.get(item).production?).origin)
    }

    pub fn is_sugar(&self, rule: RuleId) -> bool {
        self.model.is_helper(self.model.heads.get(rule))
    }

    /// Whether a conflict is between reductions to two copies of one nonterminal.
    #[cfg_attr(on_demand, inline)]
    pub fn is_between_levels(&self, conflict: &Conflict) -> bool {
        let head = |item: Item| Some(self.model.heads.get(self.origin(item)?));
        let heads = head(conflict.item).zip(conflict.rival.and_then(head));
        heads.is_some_and(|(one, other)| one != other && self.builder.original(one) == self.builder.original(other))
    }

    /// A rule, with a dot before the symbol at a place, or with none.
    #[cfg_attr(on_demand, inline)]
    pub fn rule(&self, rule: RuleId, dot: Option<usize>) -> String {
        let mut text = format!("{} ->", self.symbol(self.model.heads.get(rule).symbol()));
        for (at, symbol) in self.model.bodies.get(rule).enumerate() {
            _ = write!(text, "{} {}", if dot == Some(at) { " •" } else { "" }, self.symbol(symbol));
        }
        if self.model.bodies.range(rule).is_empty() { text + " ()" } else { text }
    }

    #[cfg_attr(on_demand, inline)]
    fn symbol(&self, symbol: SymbolId) -> String {
        let written = |it: NonterminalId| self.builder.original(self.analysis.grammar.originals[it.index()]).symbol();
        self.model.symbol(symbol.nonterminal().map_or(symbol, written)).to_string()
    }

    #[cfg_attr(on_demand, inline)]
    fn token(&self, kind: Kind) -> Expected {
        kind.terminal().map_or(Expected::End, |terminal| self.model.expected(terminal))
    }

    /// The operator that causes a conflict by having no precedence, though others have.
    #[cfg_attr(on_demand, inline)]
    pub fn unranked_operator(&self, conflict: &Conflict) -> Option<RuleId> {
        let own = self.rule(self.origin(conflict.item)?, None);
        let rival = conflict.rival.and_then(|rival| self.origin(rival)).map(|rival| self.rule(rival, None));
        let head = |rule: RuleId| self.builder.original(self.model.heads.get(rule));
        let body = |rule: RuleId| self.model.bodies.get(rule).collect::<Vec<_>>();
        let has_token =
            |symbols: &[SymbolId]| self.analysis.items.first_sets.of(symbols).tokens.meets(&conflict.tokens);
        let unranked = || self.builder.unranked.iter().copied();
        if let Some(rule) =
            unranked().find(|&rule| [Some(&own), rival.as_ref()].contains(&Some(&self.rule(rule, None))))
        {
            return Some(rule);
        }
        // Other conflicts are between two copies of an operand, or with the shift of the operator's sign.
        let is_between_copies = rival.as_ref() == Some(&own);
        let operand = self.origin(conflict.item).map(head);
        let ends = |rule: RuleId| [body(rule).first().copied(), body(rule).last().copied()];
        let is_open = |rule: RuleId| ends(rule).contains(&operand.map(NonterminalId::symbol));
        let by_sign = unranked().find(|&rule| match &body(rule)[..] {
            [first, rest @ ..] if first.nonterminal() == operand => has_token(rest),
            sign => is_between_copies && Some(head(rule)) != operand && has_token(sign),
        });
        by_sign.or_else(|| unranked().find(|&rule| is_between_copies && is_open(rule)))
    }

    /// The message, and where it belongs. `tokens` are contested between the same rules.
    #[cfg_attr(on_demand, inline)]
    pub fn message(&self, conflict: &Conflict, case: &Explanation, tokens: &Bits) -> (Site, String) {
        let verdict = case.examples.as_ref().map_or_else(|| UNPROVED.to_owned(), ambiguous);
        let site =
            |rule: Option<RuleId>| rule.map_or(Site::Unknown, |rule| self.builder.rule_sites[rule.index()].clone());
        if let Some(rule) = self.unranked_operator(conflict) {
            let advice = "has no precedence, though other operators have; give it one, such as `#[left(2)]`";
            return (site(Some(rule)), format!("{verdict}\n`{}` {advice}", self.rule(rule, None)));
        }
        let mut items = [conflict.item, case.rival];
        if conflict.rival.is_some() {
            items.reverse();
        }
        let choices = items.map(|item| self.choice(item, case));
        let prefix: Vec<String> = case.prefix.iter().map(|&symbol| self.symbol(symbol)).collect();
        let place = if prefix.is_empty() { "at the start".to_owned() } else { format!("after `{}`", prefix.join(" ")) };
        let [one, other] = choices.map(|choice| self.describe(choice));
        let options = if one == other { format!("{one} in two ways") } else { format!("{one}, or\n  {other}") };
        let mut text =
            format!("{verdict}\n{place}, with {} next, a parser could\n  {options}\n", self.token(case.token));

        let others: Vec<Kind> = tokens.iter().filter(|&token| token != case.token).collect();
        if !others.is_empty() {
            let shown: Vec<String> =
                others.iter().take(MOST_OTHER_TOKENS).map(|&it| self.token(it).to_string()).collect();
            let more = others.len() - shown.len();
            let more = if more > 0 { format!(" and {more} more") } else { String::new() };
            _ = writeln!(text, "there is a like conflict before {}{more}", shown.join(", "));
        }
        (site(choices.into_iter().find_map(Choice::rule)), text + &self.cure(choices, case))
    }

    /// Climbs from an item that is valid after the prefix to the user's rule that it lies in.
    #[cfg_attr(on_demand, inline)]
    fn choice(&self, mut item: Item, case: &Explanation) -> Choice {
        let Analysis { items, automaton, .. } = self.analysis;
        let is_complete = items.get(item).next.is_none();
        let Some(mut rule) = self.origin(item) else { return Choice::Accept };
        if is_complete && !self.is_sugar(rule) {
            return Choice::Finish(rule);
        }
        let mut states = vec![StateId::new(case.entry)];
        for &symbol in &case.prefix {
            states.extend(automaton.target(states[states.len() - 1], symbol));
        }
        for _ in 0..DEEPEST_SUGAR {
            if !self.is_sugar(rule) {
                break;
            }
            states.truncate(states.len() - items.get(item).dot);
            let Some(parent) = self.parent(item, &states, case.token) else { break };
            item = parent;
            rule = self.origin(item).expect("a use lies in a production");
        }
        let dotted = items.get(item);
        let link = dotted.production.and_then(|id| self.analysis.links[id.index()].as_ref());
        let place = link.map_or(Some(dotted.dot), |link| link.places.get(dotted.dot).copied());
        match place.filter(|_| dotted.next.is_some()) {
            None => Choice::Finish(rule),
            Some(place) if is_complete => Choice::EndSugar(rule, place),
            Some(place) => Choice::GoOn(rule, place),
        }
    }

    /// An item that has predicted this one in the last of `states`; if possible, one that has `token` next.
    #[cfg_attr(on_demand, inline)]
    fn parent(&self, item: Item, states: &[StateId], token: Kind) -> Option<Item> {
        let Analysis { items, lookaheads, .. } = self.analysis;
        let inner = lookaheads.find_goto(*states.last()?, items.get(item).head?)?;
        let mut parents = Vec::new();
        for (dot, &state) in states.iter().rev().enumerate() {
            let outers = lookaheads.gotos_from(state).map(GotoId::new).filter(|&outer| outer != inner);
            let uses = outers.flat_map(|outer| lookaheads.uses.get(outer));
            parents.extend(uses.filter(|it| it.inner == inner && items.get(it.item).dot == dot).map(|it| it.item));
        }
        parents.into_iter().min_by_key(|&parent| {
            let rest = items.after_next(parent);
            (!rest.tokens.contains(token), !rest.is_nullable())
        })
    }

    #[cfg_attr(on_demand, inline)]
    fn describe(&self, choice: Choice) -> String {
        match choice {
            Choice::Accept => "stop, with a whole sentence".to_owned(),
            Choice::Finish(rule) => format!("finish `{}`", self.rule(rule, None)),
            Choice::GoOn(rule, place) => format!("go on in `{}`", self.rule(rule, Some(place))),
            Choice::EndSugar(rule, place) => {
                let sugar = self.model.bodies.get(rule).nth(place).map(|it| self.symbol(it)).unwrap_or_default();
                format!("finish a part of `{sugar}` in `{}`", self.rule(rule, None))
            }
        }
    }

    #[cfg_attr(on_demand, inline)]
    fn cure(&self, choices: [Choice; 2], case: &Explanation) -> String {
        let token = self.token(case.token);
        let is_yacc = self.builder.yacc.is_some();
        let written = |symbol: SymbolId| symbol.nonterminal().map(|it| self.builder.original(it));
        let head = |rule: RuleId| Some(self.builder.original(self.model.heads.get(rule)));
        let is_same = |one: RuleId, other: RuleId| self.rule(one, None) == self.rule(other, None);
        let compete = |done: RuleId, other: RuleId| {
            let mut done = self.model.bodies.get(done);
            let operand = self.model.bodies.get(other).next().and_then(written);
            done.len() > 1 && operand == head(other) && done.next_back().and_then(written) == operand
        };
        match choices {
            [Choice::Finish(one), Choice::Finish(other)]
                if is_same(one, other) && self.model.heads.get(one) != self.model.heads.get(other) =>
            {
                "the two belong to different levels of precedence, and this token does not tell which follows; give the \
                 operators that begin with it one level, or a token each"
                    .to_owned()
            }
            [Choice::Finish(done), Choice::GoOn(other, 1)] if compete(done, other) && is_yacc => {
                format!("say which binds tighter: give {token} and the rule a precedence, as `%left` and `%prec` do")
            }
            [Choice::Finish(done), Choice::GoOn(other, 1)] if compete(done, other) && case.examples.is_some() => {
                "say which operator binds tighter: with `#[left(1)]`, `#[right(2)]` or `#[nonassoc(3)]` before each in \
                 `grammar!`, or with a nonterminal for each level"
                    .to_owned()
            }
            [_, Choice::GoOn(..)] if is_yacc => {
                "if going on is right, count this conflict among the expected ones, as `%expect` does".to_owned()
            }
            _ if case.examples.is_none() => "put the choice off, by writing out in both rules the part that they share; \
                                             or do without the proof, since any grammar can be parsed"
                .to_owned(),
            [Choice::Finish(one), Choice::GoOn(other, place)] if is_same(one, other) && self.has_sugar_at(other, place) => {
                format!("if going on is right, write the empty case of that part as `() !{token}` in `grammar!`")
            }
            [Choice::Finish(_), Choice::GoOn(..)] => {
                format!("if going on is right, end the first of the two with `!{token}` in `grammar!`")
            }
            [one, other] if one.rule().is_some() && one.rule() == other.rule() => {
                "its options and repetitions can share out the same tokens in two ways; let only one of them take these"
                    .to_owned()
            }
            _ => "change the rules so that only one of the two is possible".to_owned(),
        }
    }

    #[cfg_attr(on_demand, inline)]
    fn has_sugar_at(&self, rule: RuleId, place: usize) -> bool {
        self.model
            .bodies
            .get(rule)
            .nth(place)
            .and_then(SymbolId::nonterminal)
            .is_some_and(|it| self.model.is_helper(it))
    }
}

fn ambiguous([Example { words: input, tree: one }, Example { tree: other, .. }]: &[Example; 2]) -> String {
    let input = if input.is_empty() { "the empty input".to_owned() } else { format!("`{input}`") };
    let verdict = format!("the grammar is ambiguous: {input} has two trees");
    if one == other {
        let hidden = "a repetition, an option or a group, or a repeated rule";
        format!("{verdict}, which differ in what a tree does not show: {hidden}\n  {one}")
    } else {
        format!("{verdict}\n  {one}\n  {other}")
    }
}
