//! All that a typed parser on LR tables knows of its terminals.

use alloc::borrow::ToOwned;

use super::Lexer;
use crate::error::Expected;
use crate::support::{Rows, Table, tables};

tables! {
    /// How the terminals are read, and what errors call them.
    pub struct Lexicon {
        pub lexer: Lexer,
        /// For each terminal, the text of a literal or the name of a token.
        pub names: Rows<u8>,
        /// For each terminal, whether it is a token.
        pub is_token: Table<bool>,
    }
}

impl Lexicon {
    pub fn name(&self, terminal: usize) -> &str {
        str::from_utf8(self.names.bytes(terminal)).expect("names are stored as UTF-8")
    }

    pub fn expected(&self, terminal: usize) -> Expected {
        let name = self.name(terminal).to_owned();
        if self.is_token.get(terminal) { Expected::Token(name) } else { Expected::Literal(name) }
    }
}
