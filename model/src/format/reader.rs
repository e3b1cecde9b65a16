//! The options for reading, and the choice of a format.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::document::excerpt;
use super::recognise::{blame_format, looks_like, recognise, unsupported};
use super::{Content, Document, Format, archive, att, cfpq, fsg, htk, jsgf, nltk, sphinx, yacc};
use crate::automaton::WfsaBuilder;
use crate::error::{Error, Limits};
use crate::grammar::GrammarBuilder;
use crate::support::nearest;

/// The options for reading grammars and automata. The public `Reader` sets them, and says what each does.
#[derive(Clone, Debug, Default)]
pub struct FileReader {
    pub limits: Limits,
    pub format: Option<Format>,
    pub encoding: Option<String>,
    pub folder: PathBuf,
    pub has_whole_tokens: bool,
    pub start: Option<String>,
    pub is_uniform: bool,
    pub silent: Vec<String>,
    pub att: att::Options,
}

impl FileReader {
    /// Reads and decodes a file.
    #[cfg_attr(on_demand, inline)]
    pub fn load(&self, path: &Path) -> Result<Document, Error> {
        let mut file = File::open(self.locate(path)).map_err(|source| Error::io(path, source))?;
        self.read(path, &mut file)
    }

    /// As [`load`](Self::load), from any source of bytes. `name` stands for the file's.
    #[cfg_attr(on_demand, inline)]
    pub fn read(&self, name: &Path, input: &mut dyn Read) -> Result<Document, Error> {
        Document::read(name, input, self.encoding.as_deref(), &self.limits)
    }

    /// The other files that [`add_grammar`](Self::add_grammar) reads for this one.
    #[cfg_attr(on_demand, inline)]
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
    #[cfg_attr(on_demand, inline)]
    pub fn format_of(&self, document: &Document, wanted: Content) -> Result<Format, Error> {
        match (self.format.or(document.format_of_archive()), document.name(), wanted) {
            (Some(format), ..) => Ok(format),
            (None, Some(name), _) => match Format::of_file(name, wanted) {
                // HTK, Sphinx and Kaldi all call their lattices so.
                Ok(Format::Htk) if has_extension(name, "lat") => Ok(recognise(document)
                    .filter(|it| matches!(it, Format::Sphinx | Format::Att))
                    .unwrap_or(Format::Htk)),
                Ok(format) => Ok(format),
                Err(error) => recognise(document).ok_or(error),
            },
            (None, None, Content::Grammar) => Ok(Format::Nltk),
            (None, None, Content::Automaton) => Ok(Format::Att),
            (None, None, Content::Graph) => Ok(Format::Edges),
        }
    }

    /// What a document holds, as far as its format says and, under `.txt`, its text.
    #[cfg_attr(on_demand, inline)]
    pub fn content_of(&self, document: &Document) -> Option<Content> {
        let [one, other] = [Content::Grammar, Content::Automaton].map(|it| self.format_of(document, it).ok());
        if one == other { one } else { recognise(document) }.map(Format::content)
    }

    #[cfg_attr(on_demand, inline)]
    pub fn add_grammar(&self, document: &Document, builder: &mut GrammarBuilder) -> Result<(), Error> {
        let format = self.format_for(document, Content::Grammar)?;
        let is_guess = self.format.is_none() && document.name().is_some();
        let start = self.start.as_deref();
        // NLTK's reader takes the start itself, since there it may have features.
        if let Some(start) = start.filter(|_| !matches!(format, Format::Nltk | Format::Fcfg)) {
            builder.at(document.site(None)).start(if format == Format::Jsgf { jsgf::rule_name(start) } else { start });
        }
        match format {
            // The quotes would become letters of the words.
            Format::Cfpq if is_guess && document.statements().any(|(_, it)| cfpq::has_quoted_word(it)) => {
                let meant = recognise(document).filter(|&it| it != format).unwrap_or(Format::Nltk);
                return Err(Error::malformed(&document.site(None), looks_like(meant, format)));
            }
            Format::Cfpq => cfpq::read(document, builder),
            Format::Jsgf => jsgf::read(document, self, builder),
            Format::Yacc => yacc::read(document, builder),
            Format::Fcfg => nltk::read(document, nltk::Dialect::Features, start, builder),
            _ => nltk::read(document, nltk::Dialect::Plain, start, builder),
        }
        .map_err(|error| blame_format(document, format, error))?;
        if is_guess && format == Format::Nltk && cfpq::has_only_bare_words(document) {
            let message = format!("no word is in quotes, so {}", looks_like(Format::Cfpq, format));
            builder.diagnostics.push(document.guess(None, message));
        }
        if start.is_some() {
            check_start(document, builder)?;
        }
        if self.is_uniform {
            builder.make_uniform();
        }
        builder.at(document.site(None)).diagnostics.extend_from_slice(document.warnings());
        Ok(())
    }

    /// One document for each automaton that this one holds.
    #[cfg_attr(on_demand, inline)]
    pub fn split_archive(&self, document: Document) -> Result<Vec<Document>, Error> {
        let parts = archive::parts(&document, self.format_for(&document, Content::Automaton)?);
        Ok(if parts.is_empty() { vec![document] } else { parts })
    }

    #[cfg_attr(on_demand, inline)]
    pub fn add_automaton(&self, document: &Document, builder: &mut WfsaBuilder) -> Result<(), Error> {
        let format = self.format_for(document, Content::Automaton)?;
        let parts = archive::parts(document, format);
        let document = match &parts[..] {
            [] => document,
            [only] => only,
            _ => {
                let message = format!(
                    "this is an archive of {} automata, but one is wanted here; `Reader::split_archive` takes it apart",
                    parts.len()
                );
                return Err(Error::malformed(&document.site(None), message));
            }
        };
        match format {
            Format::Htk => htk::read(document, &self.silent, builder),
            Format::Fsg => fsg::read(document, &self.silent, builder),
            Format::Sphinx => sphinx::read(document, &self.silent, builder),
            _ => att::read(document, &self.att, &self.silent, builder),
        }
        .map_err(|error| blame_format(document, format, error))?;
        builder.at(document.site(None)).diagnostics.extend_from_slice(document.warnings());
        Ok(())
    }

    pub(super) fn locate(&self, name: &Path) -> PathBuf {
        self.folder.join(name)
    }

    /// A format that holds what is wanted.
    #[cfg_attr(on_demand, inline)]
    fn format_for(&self, document: &Document, wanted: Content) -> Result<Format, Error> {
        if let Some(complaint) = unsupported(document) {
            return Err(Error::malformed(&document.site(None), complaint));
        }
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

#[cfg_attr(on_demand, inline)]
fn has_extension(path: &Path, extension: &str) -> bool {
    super::unpacked(path).extension().is_some_and(|it| it.eq_ignore_ascii_case(extension))
}

/// A start symbol that the user names must have a rule.
#[cfg_attr(on_demand, inline)]
fn check_start(document: &Document, builder: &GrammarBuilder) -> Result<(), Error> {
    let model = builder.freeze();
    let Some(start) = builder.start.filter(|&start| !model.heads.iter().any(|head| head == start)) else {
        return Ok(());
    };
    let name = builder.nonterminals.get(start);
    let heads = model.nonterminal_ids().filter(|&other| other != start && !model.is_helper(other));
    let advice = match nearest(name, heads.map(|head| model.name(head))) {
        Some(other) => format!("; the nearest is {}", excerpt(other)),
        None => String::new(),
    };
    Err(Error::malformed(
        &document.site(None),
        format!("no rule has the start symbol {} as its head{advice}", excerpt(name)),
    ))
}
