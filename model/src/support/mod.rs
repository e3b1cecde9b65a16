//! Containers and graph algorithms that know nothing of grammars.

mod accents;
mod bits;
pub mod equations;
mod hypergraph;
mod id_map;
mod names;
mod partition;
mod walk;

pub use accents::{composed, is_combining_mark};
pub use bits::{Bits, Queue, has_bit, union_into};
pub use equations::Lightest;
pub use hypergraph::{EdgeId, Hypergraph, HypergraphBuilder, NodeId};
pub use id_map::IdMap;
pub use names::{Interner, Names, nearest};
pub use partition::{Transition, equivalent_states};
pub use semigram_core::support::{Blobs, Groups, Index, Record, Rows, Table, index_type, tables};
pub use walk::{Components, reach, shortest_cycle};
