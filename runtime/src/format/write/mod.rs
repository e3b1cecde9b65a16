//! The writers. What they write reads back with the same weight for every string.

mod att;
mod file;
mod fsg;
mod jsgf;
mod names;
mod nltk;
mod numbers;

use std::path::Path;

use file::write_text;
pub use file::write_whole;

use super::document::excerpt;
use super::{Content, Format, unpacked};
use crate::automaton::Wfsa;
use crate::error::{Error, Site};
use crate::grammar::Grammar;

impl Grammar {
    /// This grammar in a file format, rule for rule, in linear time. [`Format::Nltk`] and
    /// [`Format::Jsgf`] can be written.
    ///
    /// A nonterminal whose name the format cannot hold gets a like one that no other has: `X*`
    /// becomes `X_star`, and `S(q0, q1)` becomes `S<q0-q1>`. A weight that is written as a decimal is
    /// kept exactly. A fraction or a cost becomes a decimal, as near as an `f64` can tell.
    ///
    /// ```
    /// # use semigram_runtime as semigram;
    /// use semigram::{Format, Grammar};
    ///
    /// let grammar: Grammar = "S -> 'a' S [1/4] | [75e-2]".parse()?;
    /// assert_eq!(grammar.to_text(Format::Nltk)?, "%start S\nS -> 'a' S [0.25]\nS -> [0.75]\n");
    /// # Ok::<(), semigram::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the format cannot be written, or cannot hold one of the words or weights, which is named.
    /// No format holds a `token`. In JSGF all weights must be 1, or those of each head must sum to 1, as they
    /// do after [`normalise`](Self::normalise).
    #[cfg_attr(on_demand, inline)]
    pub fn to_text(&self, format: Format) -> Result<String, Error> {
        self.write(format, Path::new(""))
    }

    /// Writes a file, [whole or not at all](write_whole), in the [`Format`] that its extension names.
    /// In a `.pcfg` file every rule has a weight, even if all are 1. A `.gz` file is packed.
    ///
    /// # Errors
    /// As for [`to_text`](Self::to_text), and if the extension names no format or the file cannot be
    /// written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        self.save_as(path, Format::of_file(path, Content::Grammar)?)
    }

    /// As [`save`](Self::save), in this format whatever the extension.
    ///
    /// # Errors
    /// As for [`save`](Self::save).
    pub fn save_as(&self, path: impl AsRef<Path>, format: Format) -> Result<(), Error> {
        write_text(path.as_ref(), &self.write(format, path.as_ref())?)
    }

    /// The text for a file of this name, which may be empty.
    #[cfg_attr(on_demand, inline)]
    fn write(&self, format: Format, path: &Path) -> Result<String, Error> {
        if let Some(token) = self.model().tokens.iter().next() {
            let token = self.model().symbol(token.symbol());
            return Err(refusal(format!("no file format can hold the token `{token}`, which stands for many words")));
        }
        let path = unpacked(path);
        let is_pcfg = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("pcfg"));
        match format {
            Format::Nltk => nltk::write(self, if is_pcfg { nltk::Weights::Always } else { nltk::Weights::IfAny }),
            Format::Jsgf => jsgf::write(self, path.file_stem().and_then(|it| it.to_str()).unwrap_or("semigram")),
            _ => Err(unwritable(format, Content::Grammar)),
        }
    }
}

impl Wfsa {
    /// This automaton in a file format, in linear time. [`Format::Att`] and [`Format::Fsg`] can be
    /// written.
    ///
    /// In OpenFst's text, states are numbered from the start, which is 0. Several starts, or one with a weight, are
    /// reached by ε-arcs from a new one. An arc has one label, or in a transducer two labels and
    /// always a cost. A cost that is written as a decimal is kept exactly; any other weight becomes
    /// the nearest cost that an `f64` holds.
    ///
    /// ```
    /// # use semigram_runtime as semigram;
    /// use semigram::{Format, Wfsa};
    ///
    /// let automaton: Wfsa = "7 3 yes 0.5\n3".parse()?;
    /// assert_eq!(automaton.to_text(Format::Att)?, "0\t1\tyes\t0.5\n1\n");
    /// assert_eq!(automaton.symbol_table()?, "<eps>\t0\nyes\t1\n");
    /// # Ok::<(), semigram::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the format cannot be written, or cannot hold one of the words or weights, which is named.
    #[cfg_attr(on_demand, inline)]
    pub fn to_text(&self, format: Format) -> Result<String, Error> {
        match format {
            Format::Att => att::write(self),
            Format::Fsg => fsg::write(self),
            _ => Err(unwritable(format, Content::Automaton)),
        }
    }

    /// The symbol table that OpenFst's tools need beside this automaton's [text](Self::to_text). It
    /// serves input and output labels alike.
    ///
    /// # Errors
    /// If the format cannot hold one of the words, which is named.
    #[cfg_attr(on_demand, inline)]
    pub fn symbol_table(&self) -> Result<String, Error> {
        att::symbol_table(self)
    }

    /// Writes a file, [whole or not at all](write_whole), in the [`Format`] that its extension names.
    /// A `.gz` file is packed.
    ///
    /// # Errors
    /// As for [`to_text`](Self::to_text), and if the extension names no format or the file cannot be
    /// written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        self.save_as(path, Format::of_file(path, Content::Automaton)?)
    }

    /// As [`save`](Self::save), in this format whatever the extension.
    ///
    /// # Errors
    /// As for [`save`](Self::save).
    pub fn save_as(&self, path: impl AsRef<Path>, format: Format) -> Result<(), Error> {
        write_text(path.as_ref(), &self.to_text(format)?)
    }
}

fn unwritable(format: Format, content: Content) -> Error {
    let instead = if content == Content::Grammar { "`nltk` or `jsgf`" } else { "`att` or `fsg`" };
    refusal(format!("{content} cannot be written in the format `{format}`; it can in {instead}"))
}

/// A word, for a format in which white space separates words.
#[cfg_attr(on_demand, inline)]
fn bare_word<'w>(word: &'w str, format: &str) -> Result<&'w str, Error> {
    let cause = match word {
        "" => "it is empty",
        _ if word.contains(char::is_whitespace) => "it has white space",
        _ if word.contains('\0') => "it has a zero byte",
        _ => return Ok(word),
    };
    Err(unwritable_word(format, word, cause))
}

#[cfg_attr(on_demand, inline)]
fn unwritable_word(format: &str, word: &str, cause: &str) -> Error {
    refusal(format!("{format} cannot hold the word {}: {cause}", excerpt(word)))
}

fn refusal(message: String) -> Error {
    Error::malformed(&Site::Unknown, message)
}
