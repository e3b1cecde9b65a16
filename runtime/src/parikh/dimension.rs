//! The dimension of a tree, also known as its Strahler number.

use crate::forest::{Node, Tree};

impl Tree {
    /// The [`dimension`](Node::dimension) of its root.
    #[cfg_attr(on_demand, inline)]
    pub fn dimension(&self) -> usize {
        self.root().dimension()
    }
}

impl Node<'_> {
    /// The height of the tallest perfect binary tree that the nonterminals from here down contain.
    ///
    /// It is 0 where no child is a nonterminal. Otherwise it is the greatest dimension of those that
    /// are, and one more if two of them have it. Sugar has no nodes, so what it matched are siblings.
    /// The time is linear.
    #[cfg_attr(on_demand, inline)]
    pub fn dimension(self) -> usize {
        // Backwards through the preorder, a node finds the dimensions of its children on top of this stack.
        let mut below: Vec<usize> = Vec::new();
        for node in self.descendants().rev().filter(|node| node.rule().is_some()) {
            let first = below.len() - node.children().filter(|child| child.rule().is_some()).count();
            let greatest = below[first..].iter().copied().max().unwrap_or(0);
            let is_tied = below.drain(first..).filter(|&child| child == greatest).count() > 1;
            below.push(greatest + usize::from(is_tied));
        }
        below.pop().unwrap_or(0)
    }
}
