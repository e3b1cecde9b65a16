//! Other tools' file formats. Each reader fills a builder, so files get the checks that macros get.

mod archive;
pub mod att;
mod cfpq;
mod decode;
pub mod document;
pub mod fsg;
mod htk;
pub mod jsgf;
pub mod nltk;
mod reader;
mod recognise;
mod sphinx;
mod yacc;

use std::fmt;
use std::path::Path;
use std::str::FromStr;

pub use document::Document;
pub use reader::FileReader;
pub use recognise::blame_format;

use crate::error::{Error, Site};

/// A file format.
///
/// ```
/// use semigram::{Content, Format};
///
/// assert_eq!(Format::of_file("cards.gram.gz", Content::Grammar)?, Format::Jsgf);
/// assert_eq!("htk".parse::<Format>()?.content(), Content::Automaton);
/// # Ok::<(), semigram::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// NLTK's grammars, with or without weights: `.cfg`, `.pcfg`.
    Nltk,
    /// NLTK's feature grammars, with finitely many values: `.fcfg`.
    Fcfg,
    /// The JSpeech Grammar Format, version 1.0: `.gram`, `.jsgf`.
    Jsgf,
    /// The grammars of pyformlang and CFPQ_Data, which have no quotes: `.txt`.
    Cfpq,
    /// OpenFst's text, also known as AT&T's: `.att`, `.txt`.
    Att,
    /// HTK's standard lattice format: `.slf`, `.lat`.
    Htk,
    /// The finite-state grammars of CMU Sphinx: `.fsg`.
    Fsg,
    /// Edge lists, with `from to label` on each line: `.csv`, `.tsv`.
    Edges,
    /// Bison's grammars, without their code: `.y`, `.yy`.
    Yacc,
    /// The lattices of PocketSphinx and Sphinx-3: `.lat`, where the text tells them from HTK's.
    Sphinx,
}

/// What a [`Format`] holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Content {
    /// A `Grammar`.
    Grammar,
    /// A `Wfsa`.
    Automaton,
    /// A `Graph`.
    Graph,
}

impl Format {
    /// Every format.
    pub const ALL: &[Format] = &[
        Self::Nltk,
        Self::Fcfg,
        Self::Jsgf,
        Self::Cfpq,
        Self::Att,
        Self::Htk,
        Self::Fsg,
        Self::Edges,
        Self::Yacc,
        Self::Sphinx,
    ];

    /// The name that messages and the command line use, such as `nltk`.
    pub const fn name(self) -> &'static str {
        self.facts().name
    }

    /// The extensions that select it, without their dots.
    pub const fn extensions(self) -> &'static [&'static str] {
        self.facts().extensions
    }

    /// The format that a file's extension names, in any case and before any `.gz`. Of the two that
    /// `.txt` names, it is the one for `wanted`.
    ///
    /// # Errors
    /// If the extension names none.
    pub fn of_file(path: impl AsRef<Path>, wanted: Content) -> Result<Self, Error> {
        let path = path.as_ref();
        let extension = unpacked(path).extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let named = Self::ALL.iter().copied().filter(|format| format.extensions().contains(&extension.as_str()));
        named.min_by_key(|format| format.content() != wanted).ok_or_else(|| {
            let known = Self::ALL.iter().filter(|format| format.content() == wanted).flat_map(|it| it.extensions());
            let mut listed: Vec<String> = Vec::new();
            for extension in known.map(|extension| format!(".{extension}")) {
                if !listed.contains(&extension) {
                    listed.push(extension);
                }
            }
            let message = format!("the extension names no format; {wanted} ends in one of {}", listed.join(", "));
            Error::malformed(&Site::Text { file: Some(path.into()), line: None }, message)
        })
    }

    /// What its files hold.
    pub const fn content(self) -> Content {
        self.facts().content
    }

    const fn facts(self) -> Facts {
        let (name, content, extensions): (_, _, &[&str]) = match self {
            Self::Nltk => ("nltk", Content::Grammar, &["cfg", "pcfg"]),
            Self::Fcfg => ("fcfg", Content::Grammar, &["fcfg"]),
            Self::Jsgf => ("jsgf", Content::Grammar, &["gram", "jsgf"]),
            Self::Cfpq => ("cfpq", Content::Grammar, &["txt"]),
            Self::Yacc => ("yacc", Content::Grammar, &["y", "yy"]),
            Self::Att => ("att", Content::Automaton, &["att", "txt"]),
            Self::Htk => ("htk", Content::Automaton, &["slf", "lat"]),
            Self::Fsg => ("fsg", Content::Automaton, &["fsg"]),
            Self::Edges => ("edges", Content::Graph, &["csv", "tsv"]),
            Self::Sphinx => ("sphinx", Content::Automaton, &["lat"]),
        };
        Facts { name, content, extensions }
    }
}

struct Facts {
    name: &'static str,
    content: Content,
    extensions: &'static [&'static str],
}

/// A file's name without its `.gz`.
#[cfg_attr(on_demand, inline)]
pub fn unpacked(path: &Path) -> &Path {
    let is_packed = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("gz"));
    path.file_stem().filter(|_| is_packed).map_or(path, Path::new)
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Reads a format's name, or any extension but `txt`. `lat` is HTK's.
impl FromStr for Format {
    type Err = Error;

    #[cfg_attr(on_demand, inline)]
    fn from_str(name: &str) -> Result<Self, Error> {
        let key = name.trim_start_matches('.').to_lowercase();
        let mut named = Self::ALL.iter().filter(|it| it.name() == key || it.extensions().contains(&key.as_str()));
        if let Some(&format) = named.next()
            && named.all(|other| other.content() == format.content())
        {
            return Ok(format);
        }
        let names: Vec<&str> = Self::ALL.iter().map(|format| format.name()).collect();
        Err(Error::malformed(&Site::Unknown, format!("`{name}` names no one format; there are {}", names.join(", "))))
    }
}

impl fmt::Display for Content {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Grammar => "a grammar",
            Self::Automaton => "an automaton",
            Self::Graph => "a graph",
        })
    }
}
