//! JSGF, with one definition for each nonterminal.

use super::numbers::{as_decimal, spell};
use super::{names, refusal};
use crate::error::Error;
use crate::format::document::excerpt;
use crate::format::jsgf::{NULL, VOID, ends_word};
use crate::grammar::{Grammar, Model, RuleId, SymbolKind};
use crate::support::{Groups, Index, composed};

/// How far from 1 the weights of a head may sum, as for [`Promise::Proper`](crate::Promise::Proper).
const TOLERANCE: f64 = 1e-9;
const KEYWORDS: [&str; 3] = ["grammar", "import", "public"];

/// `title` becomes the grammar's name.
#[cfg_attr(on_demand, inline)]
pub(super) fn write(grammar: &Grammar, title: &str) -> Result<String, Error> {
    let model = grammar.model();
    let names = names::fit_all(&model.nonterminals, is_name, |stem| stem.replace('<', "(").replace('>', ")"));
    let present = model.rule_ids().filter(|&rule| !model.weights.get(rule).is_zero());
    let rules = Groups::by_key(names.len(), present.map(|rule| (model.heads.get(rule), rule)));

    let has_weights = model.rule_ids().map(|rule| model.weights.get(rule)).any(|it| !it.is_zero() && !it.is_one());
    let mut text = format!("#JSGF V1.0 UTF-8;\n\ngrammar {};\n\n", identifier(title));
    for head in std::iter::once(model.start()).chain(model.nonterminal_ids().filter(|&it| it != model.start())) {
        let weights = || rules.get(head).iter().map(|&rule| model.weights.get(rule));
        let is_weighted = !weights().all(|weight| weight.is_one());
        let total: f64 = weights().map(|weight| weight.to_f64()).sum();
        // Once a file has weights, the alternatives that have none share 1.
        if has_weights && !rules.get(head).is_empty() && (total - 1.0).abs() > TOLERANCE {
            return Err(refusal(format!(
                "JSGF cannot hold the weights of {}: they sum to {total}, and its weights are shares of 1; \
                 ask to `normalise` the grammar",
                excerpt(model.name(head))
            )));
        }
        let alternatives = rules.get(head).iter().map(|&rule| alternative(model, &names, rule, is_weighted));
        let body = alternatives.collect::<Result<Vec<String>, Error>>()?.join("\n    | ");
        let body = if body.is_empty() { format!("<{VOID}>") } else { body };
        text.extend([if head == model.start() { "public <" } else { "<" }, &names[head.index()], "> = ", &body, ";\n"]);
    }
    Ok(text)
}

#[cfg_attr(on_demand, inline)]
fn alternative(model: &Model, names: &[String], rule: RuleId, is_weighted: bool) -> Result<String, Error> {
    let mut items = Vec::new();
    if is_weighted {
        let out_of_range =
            || refusal(format!("JSGF cannot hold the weight of `{}`: it is out of range", model.rule(rule)));
        items.push(format!("/{}/", spell(as_decimal(model.weights.get(rule)).ok_or_else(out_of_range)?)));
    }
    for symbol in model.bodies.get(rule) {
        items.push(match symbol.kind() {
            SymbolKind::Nonterminal(nonterminal) => format!("<{}>", names[nonterminal.index()]),
            SymbolKind::Terminal(terminal) => token(&composed(model.terminals.get(terminal)))?,
        });
    }
    if model.bodies.get(rule).len() == 0 {
        items.push(format!("<{NULL}>"));
    }
    Ok(items.join(" "))
}

#[cfg_attr(on_demand, inline)]
fn token(word: &str) -> Result<String, Error> {
    let word = super::bare_word(word, "JSGF")?;
    let is_bare = word.starts_with(|letter: char| letter.is_alphanumeric() || letter == '\'')
        && !word.contains(|letter| ends_word(letter) || matches!(letter, '/' | '\\'))
        && !KEYWORDS.contains(&word);
    Ok(if is_bare { word.to_owned() } else { format!("\"{}\"", word.replace('\\', "\\\\").replace('"', "\\\"")) })
}

#[cfg_attr(on_demand, inline)]
fn is_name(name: &str) -> bool {
    let is_allowed = |letter: char| letter.is_alphanumeric() || "_$+-:;,=|/\\()[]@#%!^&~".contains(letter);
    !["", NULL, VOID].contains(&name) && name.chars().all(is_allowed)
}

#[cfg_attr(on_demand, inline)]
fn identifier(title: &str) -> String {
    let name = title.replace(|letter: char| !letter.is_alphanumeric(), "_");
    if name.starts_with(char::is_alphabetic) && !KEYWORDS.contains(&&*name) { name } else { format!("_{name}") }
}
