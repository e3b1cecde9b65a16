//! The playground's WebAssembly module. It answers one [`Request`](protocol::Request), and is then thrown away.
//!
//! Each module uses only those above it in this list.

mod protocol;

mod marks;
mod tokens;

mod drawing;
mod read;

mod answer;

mod host;
