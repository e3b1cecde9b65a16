//! Other tools' file formats: the [`Reader`], edge lists, and the writers.
//!
//! The readers of grammars and automata are in `semigram-model`, since `include` needs them too.

#[cfg(feature = "toolbox")]
mod edges;
mod reader;
mod unknown_labels;
#[cfg(feature = "toolbox")]
mod write;

use std::path::Path;
use std::str::FromStr;

#[cfg(feature = "toolbox")]
pub use edges::EdgeColumn;
pub use reader::Reader;
#[cfg(feature = "toolbox")]
use semigram_model::format::{att, document, fsg, jsgf, nltk, unpacked};
pub use semigram_model::{Content, Document, Format};
#[cfg(feature = "toolbox")]
pub use write::write_whole;

use crate::automaton::Wfsa;
use crate::error::Error;
use crate::grammar::Grammar;
#[cfg(feature = "toolbox")]
use crate::graph::Graph;

impl Grammar {
    /// Reads a file in the [`Format`] that its extension names. A [`Reader`] has the options, and
    /// gives the warnings.
    ///
    /// ```no_run
    /// let grammar = semigram::Grammar::load("english.pcfg")?;
    /// println!("{} rules", grammar.rules().len());
    /// # Ok::<(), semigram::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the file cannot be read, or has mistakes; each comes with its line and cause.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let reader = Reader::new();
        reader.grammar(&reader.load(path)?)?.build()
    }
}

/// Reads [NLTK's format](Format::Nltk).
impl FromStr for Grammar {
    type Err = Error;

    #[cfg_attr(on_demand, inline)]
    fn from_str(text: &str) -> Result<Self, Error> {
        Reader::new().grammar(&Document::new(text))?.build()
    }
}

impl Wfsa {
    /// Reads a file in the [`Format`] that its extension names. A [`Reader`] has the options, and
    /// gives the warnings.
    ///
    /// ```no_run
    /// let lattice = semigram::Wfsa::load("001.slf.gz")?;
    /// println!("{} arcs", lattice.arcs().len());
    /// # Ok::<(), semigram::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the file cannot be read, or has mistakes; each comes with its line and cause.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let reader = Reader::new();
        reader.automaton(&reader.load(path)?)?.build()
    }
}

/// Reads [OpenFst's text](Format::Att).
impl FromStr for Wfsa {
    type Err = Error;

    #[cfg_attr(on_demand, inline)]
    fn from_str(text: &str) -> Result<Self, Error> {
        Reader::new().automaton(&Document::new(text))?.build()
    }
}

#[cfg(feature = "toolbox")]
impl Graph {
    /// Reads an [edge list](Format::Edges), whatever its extension. A [`Reader`] has the options.
    ///
    /// # Errors
    /// As for [`Reader::load`] and [`Reader::graph`].
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let reader = Reader::new();
        reader.graph(&reader.load(path)?)
    }
}

/// Reads an [edge list](Format::Edges).
#[cfg(feature = "toolbox")]
impl FromStr for Graph {
    type Err = Error;

    #[cfg_attr(on_demand, inline)]
    fn from_str(text: &str) -> Result<Self, Error> {
        Reader::new().graph(&Document::new(text))
    }
}
