//! A grammar with its indices spelt out, which is what the Earley engine can read.

use super::Graph;
use super::labels::{LabelMatches, Subscript};
use crate::error::{Error, Limit};
use crate::grammar::{Grammar, SymbolId, SymbolKind};

/// Copies each indexed rule for every number with which all its indexed terminals label an edge.
#[cfg_attr(on_demand, inline)]
pub(super) fn instantiate(grammar: &Grammar, graph: &Graph, labels: &LabelMatches) -> Result<Grammar, Error> {
    let model = grammar.model();
    if !model.rule_ids().any(|rule| labels.has_index(model, rule)) {
        return Ok(grammar.clone());
    }
    let mut builder = Grammar::builder();
    for name in model.nonterminals.iter() {
        builder.named(name);
    }
    builder.shown_as = model.shown_as.iter().collect();
    builder.start = Some(model.start());
    let mut size = 0;
    for rule in model.rule_ids() {
        // The numbers of any one indexed terminal will do, since a copy needs a label for all of them.
        let first_indexed = model.bodies.get(rule).find(|&symbol| labels.is_indexed(symbol));
        let subscripts = match first_indexed.and_then(SymbolId::terminal) {
            Some(first) => labels.matches(first).iter().map(|found| found.subscript).collect(),
            None => vec![Subscript::default()],
        };
        for subscript in subscripts {
            let spell = |symbol: SymbolId| match symbol.kind() {
                SymbolKind::Nonterminal(_) => Some(symbol),
                SymbolKind::Terminal(terminal) if labels.is_indexed(symbol) => {
                    Some(builder.terminal(graph.labels.get(labels.label(terminal, subscript)?)))
                }
                SymbolKind::Terminal(terminal) => Some(builder.terminal(model.terminals.get(terminal))),
            };
            let Some(body) = model.bodies.get(rule).map(spell).collect::<Option<Vec<_>>>() else { continue };
            size += 1 + body.len();
            grammar.limits().check(Limit::GrammarSize, size)?;
            builder.add_rule(model.heads.get(rule), body, model.weights.get(rule));
        }
    }
    Ok(Grammar::from_model(builder.freeze(), *grammar.limits()))
}
