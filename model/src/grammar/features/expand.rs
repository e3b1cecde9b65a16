//! The instances that the start symbol uses, as a plain grammar.

use super::instances::{Instance, Instances};
use super::scheme::{Schemes, is_helper};
use super::spelling::spell;
use crate::Promise;
use crate::error::Error;
use crate::grammar::{GrammarBuilder, NonterminalId};
use crate::support::{Bits, Index, NodeId, reach};
use crate::weight::Weight;

#[cfg_attr(on_demand, inline)]
pub(super) fn expand(written: &GrammarBuilder) -> Result<GrammarBuilder, Error> {
    if let Some((_, site)) = written.promises.iter().find(|(promise, _)| *promise == Promise::Proper) {
        return Err(Error::malformed(site, "with features, a head has no one set of rules that could be proper"));
    }
    let mut schemes = Schemes::new(written)?;
    let Instances { all, rules } = Instances::new(&mut schemes, written)?;
    let start = written.start.expect("the checks passed");
    let (wanted, links) = schemes.of_start(written);
    let mut starts = Vec::new();
    for (node, instance) in NodeId::all(all.len()).zip(&all) {
        if instance.nonterminal == start && wanted.clone().unify_with(&mut schemes.sets, &links, &instance.values) {
            starts.push(node);
        }
    }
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
    let symbols = name_instances(written, &schemes, &all, &used, &mut plain);
    plain.start = Some(symbols[starts[0].index()]);
    if starts.len() > 1 {
        let top = plain.helper(written.nonterminals.get(start));
        for node in &starts {
            plain.add_rule(top, [symbols[node.index()].symbol()], Weight::ONE);
        }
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
        // The terminals stay, and each nonterminal gives way to its instance.
        let body =
            written.bodies.get(rule).iter().map(|&it| it.nonterminal().and_then(|_| children.next()).unwrap_or(it));
        plain.at(written.rule_sites[rule.index()].clone()).add_rule(head, body, written.weights[rule.index()]);
    }
    Ok(plain)
}

/// The nonterminal of `plain` for each instance that is `used`.
#[cfg_attr(on_demand, inline)]
fn name_instances(
    written: &GrammarBuilder,
    schemes: &Schemes<'_>,
    instances: &[Instance<'_>],
    used: &Bits,
    plain: &mut GrammarBuilder,
) -> Vec<NonterminalId> {
    let mut symbols = vec![NonterminalId::default(); instances.len()];
    // Categories get their names first, so that a helper never takes one.
    let mut order: Vec<usize> = used.iter().collect();
    order.sort_by_key(|&at| is_helper(written, instances[at].nonterminal));
    for at in order {
        let Instance { nonterminal, values } = &instances[at];
        let own = match nonterminal.index().checked_sub(written.nonterminals.len()) {
            Some(any) => schemes.any[any],
            None => *nonterminal,
        };
        let name = spell(written.nonterminals.get(own), &schemes.features[nonterminal.index()], values, &schemes.sets);
        symbols[at] = plain.helper(&name);
        if !is_helper(written, *nonterminal) {
            plain.shown_as[symbols[at].index()] = Some(symbols[at]);
        }
    }
    symbols
}
