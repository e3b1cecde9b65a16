//! The options for reading, and the choice of a format.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::recognise::{blame_format, looks_like, recognise};
use super::{Content, Document, Format, att, cfpq, fsg, htk, jsgf, nltk, yacc};
use crate::automaton::WfsaBuilder;
use crate::error::{Error, Limits};
use crate::grammar::GrammarBuilder;

/// The options for reading grammars and automata. The public `Reader` sets them, and says what each does.
#[derive(Clone, Debug, Default)]
pub struct FileReader {
    pub limits: Limits,
    pub format: Option<Format>,
    pub encoding: Option<String>,
    pub folder: PathBuf,
    pub has_whole_tokens: bool,
    pub att: att::Options,
}

impl FileReader {
    /// Reads and decodes a file.
    pub fn load(&self, path: &Path) -> Result<Document, Error> {
        let mut file = File::open(self.locate(path)).map_err(|source| Error::io(path, source))?;
        self.read(path, &mut file)
    }

    /// As [`load`](Self::load), from any source of bytes. `name` stands for the file's.
    pub fn read(&self, name: &Path, input: &mut dyn Read) -> Result<Document, Error> {
        Document::read(name, input, self.encoding.as_deref(), &self.limits)
    }

    /// The other files that [`add_grammar`](Self::add_grammar) reads for this one.
    pub fn imports(&self, document: &Document) -> Result<Vec<PathBuf>, Error> {
        match self.format_of(document, Content::Grammar) {
            Ok(Format::Jsgf) => jsgf::imported(document, self),
            _ => Ok(Vec::new()),
        }
    }

    /// The format that a document is read in where `wanted` is wanted, though it may hold something
    /// else: the one that was set, the one that the extension names, or the one that the text looks like.
    ///
    /// # Errors
    /// If there is none of these.
    pub fn format_of(&self, document: &Document, wanted: Content) -> Result<Format, Error> {
        match (self.format, document.name(), wanted) {
            (Some(format), ..) => Ok(format),
            (None, Some(name), _) => Format::of_file(name, wanted).or_else(|error| recognise(document).ok_or(error)),
            (None, None, Content::Grammar) => Ok(Format::Nltk),
            (None, None, Content::Automaton) => Ok(Format::Att),
            (None, None, Content::Graph) => Ok(Format::Edges),
        }
    }

    /// What a document holds, as far as its format says and, under `.txt`, its text.
    pub fn content_of(&self, document: &Document) -> Option<Content> {
        let [one, other] = [Content::Grammar, Content::Automaton].map(|it| self.format_of(document, it).ok());
        if one == other { one } else { recognise(document) }.map(Format::content)
    }

    pub fn add_grammar(&self, document: &Document, builder: &mut GrammarBuilder) -> Result<(), Error> {
        let format = self.format_for(document, Content::Grammar)?;
        let is_guess = self.format.is_none() && document.name().is_some();
        match format {
            // The quotes would become letters of the words.
            Format::Cfpq if is_guess && document.statements().any(|(_, it)| cfpq::has_quoted_word(it)) => {
                let meant = recognise(document).filter(|&it| it != format).unwrap_or(Format::Nltk);
                return Err(Error::malformed(&document.site(None), looks_like(meant, format)));
            }
            Format::Cfpq => cfpq::read(document, builder),
            Format::Jsgf => jsgf::read(document, self, builder),
            Format::Yacc => yacc::read(document, builder),
            Format::Fcfg => nltk::read(document, nltk::Dialect::of_features(document), builder),
            _ => nltk::read(document, nltk::Dialect::Plain, builder),
        }
        .map_err(|error| blame_format(document, format, error))?;
        if is_guess && format == Format::Nltk && cfpq::has_only_bare_words(document) {
            let message = format!("no word is in quotes, so {}", looks_like(Format::Cfpq, format));
            builder.diagnostics.push(document.guess(None, message));
        }
        builder.at(document.site(None)).diagnostics.extend_from_slice(document.warnings());
        Ok(())
    }

    pub fn add_automaton(&self, document: &Document, builder: &mut WfsaBuilder) -> Result<(), Error> {
        let format = self.format_for(document, Content::Automaton)?;
        match format {
            Format::Htk => htk::read(document, builder),
            Format::Fsg => fsg::read(document, builder),
            _ => att::read(document, &self.att, builder),
        }
        .map_err(|error| blame_format(document, format, error))?;
        builder.at(document.site(None)).diagnostics.extend_from_slice(document.warnings());
        Ok(())
    }

    pub(super) fn locate(&self, name: &Path) -> PathBuf {
        self.folder.join(name)
    }

    /// A format that holds what is wanted.
    fn format_for(&self, document: &Document, wanted: Content) -> Result<Format, Error> {
        let format = self.format_of(document, wanted)?;
        if format.content() == wanted {
            return Ok(format);
        }
        let mut message = format!("the format `{format}` holds {}, but {wanted} is wanted here", format.content());
        if let Some(meant) = recognise(document).filter(|meant| meant.content() == wanted) {
            message += &format!("; the text looks like `{meant}`, which the option `format` can choose");
        }
        Err(Error::malformed(&document.site(None), message))
    }
}
