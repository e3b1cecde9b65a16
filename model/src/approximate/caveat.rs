//! Why an approximation may accept more than its grammar does.

use std::fmt;

use rustc_hash::FxHashSet;

use crate::error::Limit;
use crate::grammar::{Model, NonterminalId, RuleId};

/// One reason why an approximation is not known to be exact. `Display`
/// explains it in a line.
///
/// ```
/// let nested = semigram::grammar! { S -> "(" S ")" | "x"; };
/// let caveats = nested.self_embeddings();
/// assert_eq!(caveats[0].kind(), semigram::CaveatKind::SelfEmbedding);
/// assert_eq!(caveats[0].nonterminals(), ["S"]);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Caveat {
    kind: CaveatKind,
    nonterminals: Vec<String>,
    rules: Vec<usize>,
    message: String,
}

/// What a [`Caveat`] says of its nonterminals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CaveatKind {
    /// They derive themselves with words on both sides, which no automaton can keep count of.
    SelfEmbedding,
    /// Unfolding their LR(0) machine exceeded a limit, so it was flattened as it was.
    NotUnfolded,
    /// Their LR(0) machine exceeded a limit, so their rules were linked: each may return to any use.
    Linked,
    /// A copy for each of their uses exceeded a limit, so the uses share one, which may return to any of them.
    Shared,
}

impl Caveat {
    /// What happened.
    pub fn kind(&self) -> CaveatKind {
        self.kind
    }

    /// The nonterminals that it happened to.
    pub fn nonterminals(&self) -> &[String] {
        &self.nonterminals
    }

    /// For [self-embedding](CaveatKind::SelfEmbedding), the [`index`](crate::Rule::index) of a rule
    /// that puts words before the recursion, and of one that puts words after it, unless that is the
    /// same. Otherwise none.
    pub fn rules(&self) -> &[usize] {
        &self.rules
    }

    /// The first rule has words before its member, and the second has words after its own.
    #[cfg_attr(on_demand, inline)]
    pub(super) fn self_embedding(
        model: &Model,
        members: &[NonterminalId],
        [(first, left), (second, right)]: [(RuleId, NonterminalId); 2],
    ) -> Self {
        let nonterminals = names(model, members);
        let subject = match nonterminals.len() {
            1 => format!("{} embeds itself", list(&nonterminals)),
            _ => format!("{} embed each other", list(&nonterminals)),
        };
        let first = model.rule(first);
        let second = model.rule(second);
        let left = model.name(left);
        let right = model.name(right);
        let mut rules = vec![first.index(), second.index()];
        rules.dedup();
        let cause = match rules.len() {
            1 if left == right => format!("`{first}` has words both before and after `{left}`"),
            1 => format!("`{first}` has words before `{left}` and after `{right}`"),
            _ => format!("`{first}` has words before `{left}`, and `{second}` has words after `{right}`"),
        };
        Self { kind: CaveatKind::SelfEmbedding, nonterminals, rules, message: format!("{subject}: {cause}") }
    }

    /// Of a coarser method, which was taken since a finer one exceeded `limit`.
    #[cfg_attr(on_demand, inline)]
    pub(super) fn coarser(kind: CaveatKind, model: &Model, members: &[NonterminalId], limit: Limit) -> Self {
        let nonterminals = names(model, members);
        let (work, instead) = match kind {
            CaveatKind::NotUnfolded => ("unfolding the LR(0) machine of", "it is flattened as it is"),
            CaveatKind::Linked => ("the LR(0) machine of", "each rule may return to any use of its head"),
            _ => ("a copy for each use of", "the uses share one"),
        };
        let message = format!("{work} {} exceeds the limit `{limit}`, so {instead}", list(&nonterminals));
        Self { kind, nonterminals, rules: Vec::new(), message }
    }
}

impl fmt::Display for Caveat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// The names that were written, each once. Sugar is named only if it is alone.
#[cfg_attr(on_demand, inline)]
fn names(model: &Model, members: &[NonterminalId]) -> Vec<String> {
    let mut members = members.to_vec();
    let mut seen = FxHashSet::default();
    if !members.iter().all(|&member| model.is_helper(member)) {
        members.retain(|&member| !model.is_helper(member));
    }
    members.into_iter().map(|member| model.name(member)).filter(|&name| seen.insert(name)).map(str::to_owned).collect()
}

#[cfg_attr(on_demand, inline)]
fn list(names: &[String]) -> String {
    const SHOWN: usize = 4;
    let mut shown: Vec<String> = names.iter().take(SHOWN).map(|name| format!("`{name}`")).collect();
    if names.len() > SHOWN {
        shown.push(format!("{} more", names.len() - SHOWN));
    }
    let last = shown.pop().unwrap_or_default();
    if shown.is_empty() { last } else { format!("{} and {last}", shown.join(", ")) }
}
