//! The instances that the start symbol uses, as a plain grammar.

use super::instances::{Instances, Values, unify};
use super::scheme::{Schemes, is_helper};
use super::{HAS_SLASH, SLASH};
use crate::Promise;
use crate::error::Error;
use crate::grammar::{GrammarBuilder, NonterminalId};
use crate::support::{Index, NodeId, reach};
use crate::weight::Weight;

pub(super) fn expand(written: &GrammarBuilder) -> Result<GrammarBuilder, Error> {
    if let Some((_, site)) = written.promises.iter().find(|promise| promise.0 == Promise::Proper) {
        return Err(Error::malformed(site, "with features, a head has no one set of rules that could be proper"));
    }
    let mut schemes = Schemes::new(written)?;
    let Instances { all, rules } = Instances::new(&mut schemes, &written.limits)?;
    let start = written.start.expect("the checks passed");
    let (variables, links) = schemes.of_start(written);
    let mut agrees = |values| unify(&mut schemes.sets, variables.iter().copied().enumerate().collect(), &links, values);
    let is_start = |node: &NodeId| all[node.index()].0 == start && agrees(&all[node.index()].1).is_some();
    let starts: Vec<NodeId> = NodeId::all(all.len()).filter(is_start).collect();
    if starts.is_empty() {
        let message = format!("`{}` derives no sentence in which all features agree", written.nonterminals.get(start));
        return Err(Error::malformed(&written.site, message));
    }
    let below = |node| rules.edges_of(node).iter().flat_map(|&edge| rules.children(edge)).copied();
    let used = reach(all.len(), starts.iter().copied(), below);

    let mut plain = GrammarBuilder {
        terminals: written.terminals.clone(),
        tokens: written.tokens.clone(),
        lexer: written.lexer.clone(),
        promises: written.promises.clone(),
        site: written.site.clone(),
        limits: written.limits,
        ..GrammarBuilder::default()
    };
    let mut symbols = vec![NonterminalId::default(); all.len()];
    // Categories get their names first, so that a helper never takes one.
    let (helpers, categories): (Vec<usize>, _) = used.iter().partition(|&at: &usize| is_helper(written, all[at].0));
    for at in categories.into_iter().chain(helpers) {
        let (nonterminal, values) = &all[at];
        let own =
            nonterminal.index().checked_sub(written.nonterminals.len()).map_or(*nonterminal, |any| schemes.any[any]);
        let name = spell(written.nonterminals.get(own), *nonterminal, values, &schemes);
        symbols[at] = plain.helper(&name);
        plain.shown_as[symbols[at].index()] = (!is_helper(written, *nonterminal)).then_some(symbols[at]);
    }
    plain.start = Some(symbols[starts[0].index()]);
    if starts.len() > 1 {
        let top = plain.helper(written.nonterminals.get(start));
        starts.iter().for_each(|node| plain.add_rule(top, [symbols[node.index()].symbol()], Weight::ONE));
        plain.start = Some(top);
    }

    let mut edges: Vec<_> = rules.edge_ids().filter(|&edge| used.contains(rules.head(edge))).collect();
    edges.sort_by_key(|&edge| rules.label(edge));
    for edge in edges {
        let head = symbols[rules.head(edge).index()];
        let mut children = rules.children(edge).iter().map(|child| symbols[child.index()].symbol());
        let Some(rule) = schemes.all[rules.label(edge)].rule else {
            plain.add_rule(head, children, Weight::ONE);
            continue;
        };
        let body =
            written.bodies.get(rule).iter().map(|&it| it.nonterminal().and_then(|_| children.next()).unwrap_or(it));
        plain.at(written.rule_sites[rule.index()].clone()).add_rule(head, body, written.weights[rule.index()]);
    }
    Ok(plain)
}

/// `NP[n=s,p=1|2]`. A feature that is left open is left out, unless another must equal it.
fn spell(name: &str, nonterminal: NonterminalId, values: &Values, schemes: &Schemes<'_>) -> String {
    let (mut shown, mut slash, mut variables) = (Vec::new(), String::new(), Vec::new());
    for (at, ((feature, domain), &(first, set))) in schemes.features[nonterminal.index()].iter().zip(values).enumerate()
    {
        let is_shared = values.iter().enumerate().any(|(other, value)| other != at && value.0 == first);
        let members: Vec<&str> = schemes.sets.members(set).iter().copied().collect();
        if is_shared && !variables.contains(&first) {
            variables.push(first);
        }
        let number = variables.partition_point(|&other| other <= first);
        let value = match (is_shared, set == *domain) {
            (false, true) => continue,
            (false, false) => members.join("|"),
            (true, true) => format!("?{number}"),
            (true, false) => format!("?{number}:{}", members.join("|")),
        };
        match (feature.as_str(), value.as_str()) {
            SLASH | (HAS_SLASH, _) => {}
            (feature, _) if feature == SLASH.0 => slash = format!("/{value}"),
            _ => shown.push(format!("{feature}={value}")),
        }
    }
    if shown.is_empty() { format!("{name}{slash}") } else { format!("{name}[{}]{slash}", shown.join(",")) }
}
