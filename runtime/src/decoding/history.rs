//! The tokens that a decoder has taken, as a persistent stack: clones share what they have in common.

use std::sync::Arc;

use super::engine::Position;

#[derive(Clone, Copy)]
pub struct Step {
    pub before: Position,
    pub token: u32,
}

#[derive(Clone, Default)]
pub struct History {
    last: Option<Arc<Link>>,
    len: usize,
}

struct Link {
    step: Step,
    previous: Option<Arc<Link>>,
}

impl History {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn push(&mut self, step: Step) {
        self.last = Some(Arc::new(Link { step, previous: self.last.take() }));
        self.len += 1;
    }

    pub fn pop(&mut self) -> Option<Step> {
        let link = self.last.take()?;
        self.last = link.previous.clone();
        self.len -= 1;
        Some(link.step)
    }

    pub fn last(&self) -> Option<Step> {
        Some(self.last.as_ref()?.step)
    }

    /// From the first to the last.
    pub fn steps(&self) -> Vec<Step> {
        let links = std::iter::successors(self.last.as_deref(), |link| link.previous.as_deref());
        let mut steps: Vec<Step> = links.map(|link| link.step).collect();
        steps.reverse();
        steps
    }
}

/// The drop that Rust would write recurses once for each token.
impl Drop for Link {
    fn drop(&mut self) {
        let mut previous = self.previous.take();
        while let Some(mut link) = previous.and_then(Arc::into_inner) {
            previous = link.previous.take();
        }
    }
}
