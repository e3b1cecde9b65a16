//! The questions that a grammar can ask of a graph.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::instances::instantiate;
use super::kernel::{QueryProgress, Settings, find_summary_edges};
use super::labels::LabelMatches;
use super::product::Product;
use super::witness::{Outcome, WitnessSearch};
use super::{Graph, Pairs};
use crate::automaton::{ArcId, StateId};
use crate::error::{Diagnostic, Error};
use crate::forest::{Label, Source, Tree};
use crate::grammar::Grammar;
use crate::intersect::Forest;
use crate::semiring::{Viterbi, Weight, value_of};
use crate::support::Index;

/// After so many steps of a search, the kernel is asked whether there is anything to find.
const PATIENCE: usize = 1 << 20;

/// A context-free path query: the pairs of nodes that are joined by a path whose labels spell a
/// sentence of a grammar.
///
/// Weights play no part, except that a rule of weight zero is absent. If the grammar derives ε, every
/// node is paired with itself. The work runs under the grammar's [limits](Grammar::with).
///
/// ```
/// # use semigram_runtime as semigram;
/// use semigram::{Grammar, Graph, Query};
///
/// let grammar: Grammar = "S -> 'call_i' S 'ret_i' | 'flow'".parse()?;
/// let graph: Graph = "x p call_1\ny p call_2\np r flow\nr u ret_1\nr v ret_2".parse()?;
/// let query = Query::indexed(&grammar, &graph, "i")?;
///
/// assert_eq!(query.pairs()?.collect::<Vec<_>>(), [("x", "u"), ("p", "r"), ("y", "v")]);
/// assert!(!query.connects("x", "v")?);
/// let tree = query.witness("y", "v")?.expect("they are a pair");
/// assert_eq!(tree.to_string(), "(S call_2 (S flow) ret_2)");
/// # Ok::<(), semigram::Error>(())
/// ```
#[derive(Clone)]
pub struct Query<'g> {
    graph: &'g Graph,
    grammar: Grammar,
    labels: LabelMatches,
    product: Product,
    settings: Settings,
    instances: OnceLock<Grammar>,
}

impl<'g> Query<'g> {
    /// Prepares a query in which each terminal is one label, in near linear time.
    #[cfg_attr(on_demand, inline)]
    pub fn new(grammar: &Grammar, graph: &'g Graph) -> Self {
        Self::prepare(grammar, graph, LabelMatches::new(grammar.model(), graph, None))
    }

    /// Prepares a query with indexed terminals. For the index `i`, a terminal with `_i` in it, such as
    /// `call_i` or `f_i_r`, stands for each label that has digits in the place of `i`. Within one use
    /// of a rule, all have the same digits.
    ///
    /// # Errors
    /// If the index is not made of letters and digits, or a rule has it both inside and outside a
    /// group or a repetition, or inside two.
    #[cfg_attr(on_demand, inline)]
    pub fn indexed(grammar: &Grammar, graph: &'g Graph, index: &str) -> Result<Self, Error> {
        let labels = LabelMatches::new(grammar.model(), graph, Some(index));
        labels.check(grammar.model())?;
        Ok(Self::prepare(grammar, graph, labels))
    }

    #[cfg_attr(on_demand, inline)]
    fn prepare(grammar: &Grammar, graph: &'g Graph, labels: LabelMatches) -> Self {
        let product = Product::new(grammar.model(), graph, &labels);
        let settings = Settings { limits: *grammar.limits(), threads: 1, report: Arc::new(|_| {}) };
        Self { graph, grammar: grammar.clone(), labels, product, settings, instances: OnceLock::new() }
    }

    /// Lets the search for pairs use up to this many threads, in place of one. The pairs and their
    /// order stay the same.
    #[must_use]
    #[cfg_attr(on_demand, inline)]
    pub fn threads(mut self, threads: usize) -> Self {
        self.settings.threads = threads.max(1);
        self
    }

    /// Has `report` called often, from any thread, while pairs are searched for.
    #[must_use]
    pub fn on_progress(mut self, report: impl Fn(QueryProgress) + Send + Sync + 'static) -> Self {
        self.settings.report = Arc::new(report);
        self
    }

    /// The terminals that label no edge, each with the nearest label, and the nonterminals whose
    /// names look indexed.
    #[cfg_attr(on_demand, inline)]
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.labels.warnings(self.grammar.model(), self.graph)
    }

    /// All pairs. Time is at most cubic in the number of nodes, and memory at most quadratic.
    ///
    /// # Errors
    /// If the work would exceed the limit on a query's memory.
    #[cfg_attr(on_demand, inline)]
    pub fn pairs(&self) -> Result<Pairs<'g>, Error> {
        self.pairs_of(&StateId::all(self.product.node_count()).collect::<Vec<_>>())
    }

    /// The pairs that begin at one of these nodes. Only what paths from there reach is looked at.
    ///
    /// # Errors
    /// If the graph lacks one of the nodes, and as for [`pairs`](Self::pairs).
    pub fn pairs_from(&self, sources: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Pairs<'g>, Error> {
        let mut sources = sources.into_iter().map(|it| self.graph.node(it.as_ref())).collect::<Result<Vec<_>, _>>()?;
        sources.sort_unstable();
        sources.dedup();
        self.pairs_of(&sources)
    }

    #[cfg_attr(on_demand, inline)]
    fn require_fixed_terminals(&self) -> Result<(), Error> {
        self.grammar.model().require_fixed_terminals(&mut self.graph.labels(), "a graph")
    }

    #[cfg_attr(on_demand, inline)]
    fn pairs_of(&self, sources: &[StateId]) -> Result<Pairs<'g>, Error> {
        self.require_fixed_terminals()?;
        Ok(Pairs::new(self.graph, find_summary_edges(&self.product, sources, &self.settings)?, &self.settings))
    }

    /// Whether two nodes are a pair. It costs as much as all pairs from the first.
    ///
    /// # Errors
    /// As for [`pairs_from`](Self::pairs_from).
    #[cfg_attr(on_demand, inline)]
    pub fn connects(&self, from: &str, to: &str) -> Result<bool, Error> {
        self.graph.node(to)?;
        Ok(self.pairs_from([from])?.any(|(_, target)| target == to))
    }

    /// A path of the fewest edges that makes two nodes a pair, with its smallest derivation; `None` if
    /// they are no pair.
    ///
    /// It is a tree of [`grammar`](Self::grammar) with a [`path`](Tree::path) through
    /// [`Graph::between`], so its [certificate](Tree::certificate) can be checked against those two.
    /// The search looks at no path that is longer. The path is then parsed as any sentence is.
    ///
    /// # Errors
    /// If the graph lacks one of the nodes, or the search or the tree would exceed a limit.
    #[cfg_attr(on_demand, inline)]
    pub fn witness(&self, from: &str, to: &str) -> Result<Option<Tree>, Error> {
        self.require_fixed_terminals()?;
        let source = self.graph.node(from)?;
        let target = self.graph.node(to)?;
        let mut search = WitnessSearch::new(&self.product, &self.settings.limits, source, target);
        // The search is quick to find a path, but the kernel is far quicker to find that there is none.
        let outcome = match search.run(PATIENCE)? {
            Outcome::Unfinished if self.connects(from, to)? => search.run(usize::MAX)?,
            outcome => outcome,
        };
        drop(search);
        let Outcome::Found(edges) = outcome else { return Ok(None) };

        let label = |edge: &ArcId| self.graph.labels.get(self.graph.edges[edge.index()].label);
        let words: Vec<&str> = edges.iter().map(label).collect();
        let grammar = self.grammar()?;
        // The written weights may have no best tree, as when a cycle of rules weighs more than 1.
        let each_rule: Viterbi = value_of(Weight::from_cost(1.0)?);
        let Some(tree) = grammar.parse(&words)?.trees_with(|_| each_rule).next().transpose()? else { return Ok(None) };
        // The tree is that of the words, so it still has to be given its path.
        let path = [Label::Start(source)].into_iter().chain(edges.into_iter().map(Label::Arc));
        let labels = tree.rules().map(|rule| Label::Rule(rule.id)).chain(path).chain([Label::Final(target)]);
        Ok(Some(Tree::new(&grammar, &Source::Automaton(self.graph.between(from, to)?), labels.collect())))
    }

    /// Every derivation of every path between two nodes, from the Earley engine, to be asked in any
    /// semiring. That holds far more for each pair than the search for pairs does.
    ///
    /// # Errors
    /// If the graph lacks one of the nodes, and as for [`Grammar::intersect`].
    #[cfg_attr(on_demand, inline)]
    pub fn forest(&self, from: &str, to: &str) -> Result<Forest, Error> {
        self.grammar()?.intersect(&self.graph.between(from, to)?)
    }

    /// The grammar of this query's trees and forests, whose terminals are labels: the given one, with
    /// a copy of each indexed rule for each number that the graph has for it.
    ///
    /// # Errors
    /// If the copies would exceed the limit on a grammar's size.
    #[cfg_attr(on_demand, inline)]
    pub fn grammar(&self) -> Result<Grammar, Error> {
        if let Some(grammar) = self.instances.get() {
            return Ok(grammar.clone());
        }
        let grammar = instantiate(&self.grammar, self.graph, &self.labels)?;
        Ok(self.instances.get_or_init(|| grammar).clone())
    }
}

impl fmt::Debug for Query<'_> {
    #[cfg_attr(on_demand, inline)]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Query").field("grammar", &self.grammar).field("graph", self.graph).finish_non_exhaustive()
    }
}
