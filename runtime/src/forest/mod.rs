//! Derivations: shared in a hypergraph whose edges are found on demand, ranked, and as single trees.
//!
//! Nothing here knows how the hypergraph was found. That is the job of the engines.

mod draw;
mod implicit;
mod outline;
mod part;
mod path;
mod rank;
#[cfg(feature = "toolbox")]
mod stored;
mod tree;
mod words;

#[cfg(feature = "toolbox")]
pub(crate) use draw::Brackets;
pub(crate) use implicit::{Edge, Implicit, Label, Piece, Region};
pub(crate) use outline::{FlatNode, NodeKind, outline};
pub use part::Part;
pub use path::{Path, Paths};
pub(crate) use rank::{BestEdge, Ranker, Scored};
#[cfg(feature = "toolbox")]
pub(crate) use stored::{Fact, Ledger, Stored};
pub use tree::{Node, Tree};
pub(crate) use words::{Lexed, Source, Words};
