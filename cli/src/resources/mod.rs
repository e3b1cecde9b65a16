//! The time and the memory that the command may take.
//!
//! | File | Job |
//! |---|---|
//! | `grant` | how much memory the system will grant this process |
//! | `memory` | an allocator that counts what is held, so that running out is an error and no abort |
//! | `deadline` | `--timeout`, for work that is no batch |

pub mod deadline;
mod grant;
pub mod memory;
