//! Typed indices, and the flat tables that a macro emits.

mod groups;
mod index;
mod table;

pub use groups::Groups;
pub use index::Index;
pub use table::{Blobs, Record, Rows, Table};

pub use crate::{index_type, tables};

/// For the expansion of [`tables`], in crates with or without `std`.
pub type BlobList<'a> = alloc::vec::Vec<&'a [u8]>;
/// Likewise, for [`index_type`].
pub type Bytes = alloc::vec::Vec<u8>;
