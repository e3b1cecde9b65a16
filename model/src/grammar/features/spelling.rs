//! The name of an instance: `NP[agr=[n=s],p=1|2]/PP`.
//!
//! A feature that is left open is left out, unless another must equal it.

use super::scheme::Column;
use super::structure::{SetId, Sets, Value, ValueId, Values};
use super::{NO_SLASH, SLASH, TYPE};
use crate::support::Index;

#[cfg_attr(on_demand, inline)]
pub(super) fn spell(name: &str, columns: &[Column], values: &Values<'_>, sets: &Sets<'_>) -> String {
    let nodes = values.graph.nodes();
    let mut references = vec![0; nodes.len()];
    for root in &values.roots {
        references[root.index()] += 1;
    }
    for node in nodes {
        if let Value::Structure(features) = node {
            for (_, inner) in features {
                references[inner.index()] += 1;
            }
        }
    }
    let mut speller = Speller { nodes, sets, references, numbers: vec![None; nodes.len()], last_number: 0 };
    let mut parts = Parts { name: name.to_owned(), ..Parts::default() };
    for (column, &root) in columns.iter().zip(&values.roots) {
        speller.add_feature(&mut parts, &column.name, root, column.domain);
    }
    parts.joined()
}

/// Of a category, or of a nested structure.
#[derive(Default)]
struct Parts {
    name: String,
    features: Vec<String>,
    slash: String,
}

impl Parts {
    #[cfg_attr(on_demand, inline)]
    fn joined(&self) -> String {
        let Self { name, features, slash } = self;
        if features.is_empty() && !name.is_empty() {
            format!("{name}{slash}")
        } else {
            format!("{name}[{}]{slash}", features.join(","))
        }
    }
}

struct Speller<'s, 'a> {
    nodes: &'s [Value<'a>],
    sets: &'s Sets<'a>,
    references: Vec<usize>,
    /// The number of each shared node that was spelled so far.
    numbers: Vec<Option<usize>>,
    last_number: usize,
}

impl Speller<'_, '_> {
    #[cfg_attr(on_demand, inline)]
    fn add_feature(&mut self, parts: &mut Parts, feature: &str, node: ValueId, domain: SetId) {
        let Some(value) = self.value(node, domain) else { return };
        match feature {
            TYPE => parts.name = value,
            SLASH if value == NO_SLASH => {}
            SLASH => parts.slash = format!("/{value}"),
            _ => parts.features.push(format!("{feature}={value}")),
        }
    }

    /// `None` for a value that is left open.
    #[cfg_attr(on_demand, inline)]
    fn value(&mut self, node: ValueId, domain: SetId) -> Option<String> {
        let is_shared = self.references[node.index()] > 1;
        let is_repeated = self.numbers[node.index()].is_some();
        if is_shared && !is_repeated {
            self.last_number += 1;
            self.numbers[node.index()] = Some(self.last_number);
        }
        let content = match &self.nodes[node.index()] {
            Value::OneOf(set) if *set != domain => Some(self.sets.members(*set).join("|")),
            Value::Structure(features) if !is_repeated => {
                let mut parts = Parts::default();
                for &(feature, inner) in features {
                    self.add_feature(&mut parts, feature, inner, SetId::default());
                }
                Some(parts.joined())
            }
            _ => None,
        };
        match (self.numbers[node.index()], content) {
            (Some(number), Some(content)) => Some(format!("?{number}:{content}")),
            (Some(number), None) => Some(format!("?{number}")),
            (None, content) => content,
        }
    }
}
