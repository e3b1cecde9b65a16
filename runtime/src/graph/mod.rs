//! Context-free path queries (CFL-reachability): which nodes of a graph are joined by a path that spells a
//! sentence?
//!
//! 1. [`labels`] matches the terminals, indexed ones included, with the edges of a [`Graph`].
//! 2. [`rsm`] turns the rules into a recursive state machine. Left, right and double recursion become loops
//!    there, so the way in which a grammar is written costs nothing.
//! 3. [`product`] joins the two: it says what leads on from a state of the machine at a node of the graph.
//! 4. [`kernel`] finds the summary edges of that product, and [`pairs`] lists the pairs.
//!
//! [`witness`] searches the same product for one shortest path. Trees and weights come from the Earley engine,
//! for which [`instances`] spells the indices out. [`query`] is the public face of it all.

mod edges;
mod instances;
mod kernel;
mod labels;
mod pairs;
mod product;
mod query;
mod rsm;
mod witness;

pub use edges::Graph;
pub use kernel::QueryProgress;
pub use pairs::Pairs;
pub use query::Query;
