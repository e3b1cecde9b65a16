//! Sets of trees as values. Each is a packed forest, so that an operation or a union takes constant time.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::error::{Error, Limit, Limits};
use crate::grammar::RuleId;

/// A set of trees that is not empty.
#[derive(Clone)]
pub(super) struct TreeSet(Arc<SetNode>);

struct SetNode {
    kind: Kind,
    parts: SmallVec<[TreeSet; 2]>,
    /// The number of trees, which stops at the greatest.
    count: u64,
}

#[derive(Clone, Copy)]
enum Kind {
    /// One tree from each part, under a rule if there is one.
    Product(Option<RuleId>),
    Union,
}

impl TreeSet {
    pub fn product(rule: Option<RuleId>, parts: impl IntoIterator<Item = Self>) -> Self {
        let parts: SmallVec<[Self; 2]> = parts.into_iter().collect();
        let count = parts.iter().map(Self::count).fold(1, u64::saturating_mul);
        Self(Arc::new(SetNode { kind: Kind::Product(rule), parts, count }))
    }

    #[cfg_attr(on_demand, inline)]
    pub fn union(&self, other: Self) -> Self {
        let count = self.count().saturating_add(other.count());
        Self(Arc::new(SetNode { kind: Kind::Union, parts: [self.clone(), other].into(), count }))
    }

    pub fn count(&self) -> u64 {
        self.0.count
    }

    /// The rules of the tree with this number, in preorder.
    #[cfg_attr(on_demand, inline)]
    pub fn rules(&self, number: u64, limits: &Limits) -> Result<Vec<RuleId>, Error> {
        let mut rules = Vec::new();
        let mut pending = vec![(self, number)];
        while let Some((Self(node), mut number)) = pending.pop() {
            match (node.kind, &*node.parts) {
                (Kind::Union, [first, _]) if number < first.count() => pending.push((first, number)),
                (Kind::Union, parts) => pending.push((&parts[1], number - parts[0].count())),
                (Kind::Product(rule), parts) => {
                    rules.extend(rule);
                    limits.check(Limit::TreeSize, rules.len())?;
                    // The number has a digit for each part, whose base is that part's count.
                    for part in parts.iter().rev() {
                        pending.push((part, number % part.count()));
                        number /= part.count();
                    }
                }
            }
        }
        Ok(rules)
    }
}

/// A tree can be as deep as its input is long, so dropping it must not recurse.
impl Drop for SetNode {
    #[cfg_attr(on_demand, inline)]
    fn drop(&mut self) {
        let mut orphans = std::mem::take(&mut self.parts);
        while let Some(TreeSet(part)) = orphans.pop() {
            if let Some(mut node) = Arc::into_inner(part) {
                orphans.append(&mut node.parts);
            }
        }
    }
}
