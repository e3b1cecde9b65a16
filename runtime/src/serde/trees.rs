//! Trees and paths. A tree is flat, since a serializer would recurse on the depth of a nested one.

use semigram_core::serialize_fields;
use serde::{Serialize, Serializer};

use crate::{Node, Path, Tree};

/// `{ ln_weight, words, nodes, path }`, where `nodes` is what its root gives. A sentence has no `path`.
impl Serialize for Tree {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let words: Vec<&str> = self.words().collect();
        serialize_fields!(serializer, "Tree" {
            ln_weight: self.ln_weight(),
            words: words,
            nodes: self.root(),
            path: self.path(),
        })
    }
}

/// A list of this node and all below it, each before its children, as `{ label, rule, span, text_span,
/// children }`. `rule` is the rule's index, or none for a word, and `children` are places in the list.
impl Serialize for Node<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.descendants().enumerate().map(|(place, node)| Listed { place, node }))
    }
}

struct Listed<'t> {
    place: usize,
    node: Node<'t>,
}

impl Serialize for Listed<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let node = self.node;
        let mut children = Vec::new();
        let mut next = self.place + 1;
        for child in node.children() {
            children.push(next);
            next += child.descendants().len();
        }
        serialize_fields!(serializer, "Node" {
            label: node.label(),
            rule: node.rule().map(|rule| rule.index()),
            span: node.span(),
            text_span: node.text_span(),
            children: children,
        })
    }
}

/// `{ ln_weight, start, arcs, end }`, with the states by name.
impl Serialize for Path {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let arcs: Vec<_> = self.arcs().collect();
        serialize_fields!(serializer, "Path" {
            ln_weight: self.ln_weight(),
            start: self.start().name(),
            arcs: arcs,
            end: self.end().name(),
        })
    }
}
