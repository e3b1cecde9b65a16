//! NLTK's grammars, one rule a line.

use rustc_hash::FxHashSet;

use super::numbers::{as_decimal, spell};
use super::{names, refusal, unwritable_word};
use crate::error::Error;
use crate::grammar::{Grammar, SymbolKind};
use crate::support::Index;

/// When to write weights. NLTK takes a missing one for 0, so it is all of them or none.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Weights {
    Always,
    IfAny,
}

#[cfg_attr(on_demand, inline)]
pub(super) fn write(grammar: &Grammar, weights: Weights) -> Result<String, Error> {
    let model = grammar.model();
    let names = names::fit_all(&model.nonterminals, names::suits_nltk, |stem| stem);
    // Without weights, NLTK counts a repeated rule once.
    let mut seen = FxHashSet::default();
    let is_weighted = weights == Weights::Always
        || grammar.rules().any(|rule| !rule.weight().is_one())
        || model.rule_ids().any(|rule| !seen.insert((model.heads.get(rule), model.bodies.bytes(rule))));
    let start = names[model.start().index()].as_str();
    let mut text = format!("%start {start}\n");
    for rule in grammar.rules() {
        text.extend([&names[model.heads.get(rule.id).index()], " ->"]);
        for symbol in model.bodies.get(rule.id) {
            match symbol.kind() {
                SymbolKind::Nonterminal(nonterminal) => text.extend([" ", &names[nonterminal.index()]]),
                SymbolKind::Terminal(terminal) => {
                    let word = model.terminals.get(terminal);
                    let quote = quote_for(word)?;
                    text.extend([" ", quote, word, quote]);
                }
            }
        }
        if is_weighted {
            let out_of_range =
                || refusal(format!("NLTK's format cannot hold the weight of `{rule}`: it is out of range"));
            text.extend([" [", &spell(as_decimal(rule.weight()).ok_or_else(out_of_range)?), "]"]);
        }
        text.push('\n');
    }
    if model.rule_count() == 0 {
        // A file must have a rule, and this one derives nothing.
        text.extend([start, " -> ", start, if is_weighted { " [1]\n" } else { "\n" }]);
    }
    Ok(text)
}

/// The format has no escapes.
#[cfg_attr(on_demand, inline)]
fn quote_for(word: &str) -> Result<&'static str, Error> {
    let cause = match ["'", "\""].into_iter().find(|quote| !word.contains(quote)) {
        _ if word.contains(['\n', '\r']) => "a line break",
        _ if word.contains('\0') => "a zero byte",
        Some(quote) => return Ok(quote),
        None => "both kinds of quote",
    };
    Err(unwritable_word("NLTK's format", word, &format!("it has {cause}")))
}
