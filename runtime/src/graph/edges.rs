//! A graph, as the list of its edges.

use std::fmt::{self, Display, Write};

use crate::automaton::{Link, StateId, Wfsa};
use crate::error::{Diagnostic, Error, Site};
use crate::semiring::Weight;
use crate::support::{Index, Interner, index_type, nearest};

index_type! {
    pub(super) struct LabelId;
}

/// A directed graph with named nodes and labelled edges, for a [`Query`](crate::Query) to run on.
///
/// Read one with [`load`](Self::load) or [`str::parse`], or collect `(from, to, label)` triples of
/// anything that can be displayed. A node is known by its text, and exists once an edge mentions it.
///
/// ```
/// # use semigram_runtime as semigram;
/// let graph: semigram::Graph = (0..3).map(|node| (node, node + 1, "next")).collect();
/// assert_eq!(graph.nodes().len(), 4);
/// assert_eq!(graph.with_reversed_edges().edges().last(), Some(("3", "2", "next_r")));
/// ```
#[derive(Clone, Default)]
pub struct Graph {
    pub(super) nodes: Interner,
    pub(super) labels: Interner,
    pub(super) edges: Vec<Edge>,
    pub(crate) warnings: Vec<Diagnostic>,
}

/// Nodes and edges are numbered as the states and arcs of [`Graph::between`].
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub from: StateId,
    pub to: StateId,
    pub label: LabelId,
}

impl Graph {
    /// A graph without nodes.
    #[cfg_attr(on_demand, inline)]
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an edge, and its nodes if they are new.
    #[cfg_attr(on_demand, inline)]
    pub fn add_edge(&mut self, from: &str, to: &str, label: &str) -> &mut Self {
        let from = self.nodes.intern(from);
        let to = self.nodes.intern(to);
        self.edges.push(Edge { from, to, label: self.labels.intern(label) });
        self
    }

    /// Adds, for each edge `from to label`, the edge `to from label_r`.
    #[must_use]
    #[cfg_attr(on_demand, inline)]
    pub fn with_reversed_edges(mut self) -> Self {
        let mut reverse = |label| self.labels.intern(&format!("{}_r", self.labels.get(label)));
        // For each label. A reversed label may be in use already, and then gets a reverse of its own.
        let mut reversed: Vec<LabelId> = Vec::new();
        for at in 0..self.edges.len() {
            let Edge { from, to, label } = self.edges[at];
            while reversed.len() <= label.index() {
                reversed.push(reverse(reversed.len()));
            }
            self.edges.push(Edge { from: to, to: from, label: reversed[label.index()] });
        }
        self
    }

    /// The nodes, in the order of their first mention.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = &str> + ExactSizeIterator + Clone {
        (0..self.nodes.len()).map(|node| self.nodes.get(node))
    }

    /// The distinct labels, in the order of their first use.
    pub fn labels(&self) -> impl DoubleEndedIterator<Item = &str> + ExactSizeIterator {
        (0..self.labels.len()).map(|label| self.labels.get(label))
    }

    /// The edges as `(from, to, label)`, in the order in which they were added.
    pub fn edges(&self) -> impl DoubleEndedIterator<Item = (&str, &str, &str)> + ExactSizeIterator + Clone {
        self.edges.iter().map(|edge| (self.nodes.get(edge.from), self.nodes.get(edge.to), self.labels.get(edge.label)))
    }

    /// What the reader had to guess, if the graph came from text.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The paths from one node to another, as an automaton, in linear time. Its states are the
    /// nodes and its arcs the edges, in their order, and every weight is 1.
    ///
    /// # Errors
    /// If the graph lacks one of the nodes.
    #[cfg_attr(on_demand, inline)]
    pub fn between(&self, from: &str, to: &str) -> Result<Wfsa, Error> {
        self.node(from)?;
        self.node(to)?;
        let mut builder = Wfsa::builder();
        for node in self.nodes() {
            builder.mention(node);
        }
        let words: Vec<_> = self.labels().map(|label| Some(builder.words.intern(label))).collect();
        for &Edge { from, to, label } in &self.edges {
            let word = words[label.index()];
            builder.add_arc(Link { source: from, target: to, input: word, output: word }, Weight::ONE);
        }
        builder.start(from, Weight::ONE).accept(to, Weight::ONE).build()
    }

    /// Where a node stands among the [`nodes`](Self::nodes).
    ///
    /// # Errors
    /// If the graph lacks it; the message has the nearest name.
    #[cfg_attr(on_demand, inline)]
    pub fn node_index(&self, node: &str) -> Result<usize, Error> {
        self.node(node).map(Index::index)
    }

    #[cfg_attr(on_demand, inline)]
    pub(super) fn node(&self, name: &str) -> Result<StateId, Error> {
        self.nodes.find(name).ok_or_else(|| {
            let advice =
                nearest(name, self.nodes()).map(|other| format!("; the nearest is `{}`", other.escape_debug()));
            let message = format!("the graph has no node `{}`{}", name.escape_debug(), advice.unwrap_or_default());
            Error::malformed(&Site::Unknown, message)
        })
    }
}

impl<F: Display, T: Display, L: Display> Extend<(F, T, L)> for Graph {
    fn extend<I: IntoIterator<Item = (F, T, L)>>(&mut self, edges: I) {
        let mut texts: [String; 3] = Default::default();
        for (from, to, label) in edges {
            for (text, part) in texts.iter_mut().zip([&from as &dyn Display, &to, &label]) {
                text.clear();
                write!(text, "{part}").expect("a string takes any text");
            }
            self.add_edge(&texts[0], &texts[1], &texts[2]);
        }
    }
}

impl<F: Display, T: Display, L: Display> FromIterator<(F, T, L)> for Graph {
    fn from_iter<I: IntoIterator<Item = (F, T, L)>>(edges: I) -> Self {
        let mut graph = Self::new();
        graph.extend(edges);
        graph
    }
}

impl fmt::Debug for Graph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Graph").field("nodes", &self.nodes.len()).field("edges", &self.edges.len()).finish()
    }
}
