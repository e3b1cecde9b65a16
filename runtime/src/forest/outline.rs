//! The nodes that a derivation shows. They are stored flat, in preorder, so that nothing recurses on its depth.

use std::ops::Range;

use crate::grammar::{Model, RuleId, TerminalId, Visit, replay};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct FlatNode {
    pub kind: NodeKind,
    pub words: Range<usize>,
    /// The place of the first node after all that lie below this one.
    pub end: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NodeKind {
    Rule(RuleId),
    Word(TerminalId),
}

/// The nodes of the derivation that has these rules in preorder. The children of a helper go to its parent.
pub(crate) fn outline(model: &Model, rules: impl IntoIterator<Item = RuleId>) -> Vec<FlatNode> {
    let mut nodes: Vec<FlatNode> = Vec::new();
    let mut words = 0;
    // For each rule that is entered and not left, the place of its node if it has one.
    let mut open: Vec<Option<usize>> = Vec::new();
    for visit in replay(model, rules) {
        match visit {
            Visit::Enter(rule) if is_shown(model, rule, nodes.is_empty()) => {
                open.push(Some(nodes.len()));
                nodes.push(FlatNode { kind: NodeKind::Rule(rule), words: words..words, end: 0 });
            }
            Visit::Enter(_) => open.push(None),
            Visit::Terminal(terminal) => {
                nodes.push(FlatNode { kind: NodeKind::Word(terminal), words: words..words + 1, end: nodes.len() + 1 });
                words += 1;
            }
            Visit::Leave(_) => {
                if let Some(node) = open.pop().expect("a rule is entered before it is left") {
                    nodes[node].words.end = words;
                    nodes[node].end = nodes.len();
                }
            }
        }
    }
    debug_assert_eq!(nodes[0].end, nodes.len(), "a tree has one root");
    nodes
}

#[inline]
fn is_shown(model: &Model, rule: RuleId, is_root: bool) -> bool {
    // A tree has one root, so a helper is left out there only if it has one child.
    let is_unit = || model.bodies.range(rule).len() == 1 && !model.has_terminal(rule);
    !model.is_helper(model.heads.get(rule)) || (is_root && !is_unit())
}
