//! The options for reading, and the public face of the readers in `semigram-model`.

use std::io::Read;
use std::path::{Path, PathBuf};

use semigram_model::format::FileReader;
#[cfg(feature = "toolbox")]
use semigram_model::format::blame_format;

use super::{Content, Document, Format};
#[cfg(feature = "toolbox")]
use super::{EdgeColumn, edges};
use crate::automaton::WfsaBuilder;
use crate::error::{Error, Limits};
use crate::grammar::GrammarBuilder;
#[cfg(feature = "toolbox")]
use crate::graph::Graph;

/// Reads files with more control than [`Grammar::load`](crate::Grammar::load) gives.
///
/// It returns builders, whose `check` gives the warnings, and whose `build` gives the result.
///
/// ```
/// use semigram::{Document, Format, Reader};
///
/// let rules = Document::new("public <order> = two <drink>; <drink> = teas | coffees;");
/// let builder = Reader::new().format(Format::Jsgf).start("drink").grammar(&rules)?;
/// for warning in builder.check() {
///     eprintln!("{warning}");
/// }
/// assert!(builder.build()?.parse("teas").is_ok());
/// # Ok::<(), semigram::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Reader {
    files: FileReader,
    #[cfg(feature = "toolbox")]
    edges: edges::Options,
}

impl Reader {
    /// A reader that takes the format from the extension, or where that names none from the text,
    /// under the default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the limits for reading, and for what is built.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.files.limits = limits;
        self
    }

    /// Reads this format, whatever the extension.
    pub fn format(mut self, format: Format) -> Self {
        self.files.format = Some(format);
        self
    }

    /// Names the encoding of files that are neither UTF-8 nor UTF-16, in place of Windows-1252. It
    /// takes the labels that the web does, such as `koi8-r`, `gbk` or `shift_jis`.
    pub fn encoding(mut self, label: &str) -> Self {
        self.files.encoding = Some(label.to_owned());
        self
    }

    /// Looks for files in this folder, and not in the current one. Messages leave it out.
    pub fn folder(mut self, folder: impl Into<PathBuf>) -> Self {
        self.files.folder = folder.into();
        self
    }

    /// Names a grammar's start symbol, in place of the file's own. In JSGF it may be any rule of the
    /// file, and in a feature grammar it may have features, as in `NP[NUM=sg]`.
    pub fn start(mut self, name: &str) -> Self {
        self.files.start = Some(name.to_owned());
        self
    }

    /// Says whether each head's alternatives get equal shares of 1, in place of the file's weights.
    /// That goes for sugar too: `[x]` is `x` half of the time. A rule of weight zero stays absent.
    pub fn uniform(mut self, is_uniform: bool) -> Self {
        self.files.is_uniform = is_uniform;
        self
    }

    /// Reads this label of an automaton as ε, beside those that its format has. It may be called again.
    #[cfg_attr(on_demand, inline)]
    pub fn silent(mut self, word: &str) -> Self {
        self.files.silent.push(crate::support::composed(word).into_owned());
        self
    }

    /// Says whether a quoted token of JSGF, such as `"New York"`, is one terminal. By default it is
    /// split at white space, as sentences are.
    pub fn whole_tokens(mut self, has_whole_tokens: bool) -> Self {
        self.files.has_whole_tokens = has_whole_tokens;
        self
    }

    /// Says whether OpenFst text is a transducer or an acceptor, in place of a guess from its columns.
    pub fn transducer(mut self, is_transducer: bool) -> Self {
        self.files.att.is_transducer = Some(is_transducer);
        self
    }

    /// Says whether the label `0` is ε in OpenFst text. By default it is so only under a symbol table.
    pub fn zero_is_epsilon(mut self, is_epsilon: bool) -> Self {
        self.files.att.zero_is_epsilon = Some(is_epsilon);
        self
    }

    /// Gives OpenFst text a symbol table. It serves the output labels too, unless they get their own.
    pub fn input_symbols(mut self, table: Document) -> Self {
        self.files.att.input_symbols = Some(table);
        self
    }

    /// Gives the output labels of OpenFst text a symbol table.
    pub fn output_symbols(mut self, table: Document) -> Self {
        self.files.att.output_symbols = Some(table);
        self
    }

    /// Says what separates the columns of an edge list, in place of a guess. A space stands for any
    /// run of white space.
    #[cfg(feature = "toolbox")]
    pub fn separator(mut self, separator: char) -> Self {
        self.edges.separator = Some(separator);
        self
    }

    /// Says what each column of an edge list holds, whatever its header says.
    #[cfg(feature = "toolbox")]
    pub fn columns(mut self, columns: impl IntoIterator<Item = EdgeColumn>) -> Self {
        self.edges.columns = Some(columns.into_iter().collect());
        self
    }

    /// Reads and decodes a file: UTF-8, UTF-16, the [`encoding`](Self::encoding) that was set or that a
    /// JSGF header names, or else Windows-1252. Gzip is unpacked, whatever the file's name.
    ///
    /// # Errors
    /// If it cannot be read, is not text, or exceeds the limit on a file's size.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Document, Error> {
        self.files.load(path.as_ref())
    }

    /// As [`load`](Self::load), from any source of bytes. `name` stands for the file's.
    ///
    /// # Errors
    /// As for [`load`](Self::load).
    pub fn read(&self, name: impl AsRef<Path>, mut input: impl Read) -> Result<Document, Error> {
        self.files.read(name.as_ref(), &mut input)
    }

    /// Reads a grammar. Text from no file is taken for NLTK's.
    ///
    /// # Errors
    /// If the format is unknown, or lines are not in it.
    #[cfg_attr(on_demand, inline)]
    pub fn grammar(&self, document: &Document) -> Result<GrammarBuilder, Error> {
        let mut builder = GrammarBuilder::default();
        self.files.add_grammar(document, builder.0.limits(self.files.limits))?;
        Ok(builder)
    }

    /// The other files that [`grammar`](Self::grammar) reads for this one: what JSGF imports.
    ///
    /// # Errors
    /// If one of them cannot be found or read.
    #[cfg_attr(on_demand, inline)]
    pub fn imports(&self, document: &Document) -> Result<Vec<PathBuf>, Error> {
        self.files.imports(document)
    }

    /// One document for each automaton of an archive, in order, for [`automaton`](Self::automaton) to
    /// read. Any other document comes back as it is. HFST, Kaldi and HTK write archives.
    ///
    /// ```
    /// # use semigram_runtime as semigram;
    /// use semigram::{Document, Reader};
    ///
    /// let reader = Reader::new();
    /// let parts = reader.split_archive(Document::new("first\n0 1 yes 1,2,\n1\n\nsecond\n0 1 no 0,1,\n1\n"))?;
    /// assert_eq!(parts[1].key(), Some("second"));
    /// assert!(reader.automaton(&parts[1])?.build()?.accepts("no"));
    /// # Ok::<(), semigram::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the format is unknown, or holds no automata.
    #[cfg_attr(on_demand, inline)]
    pub fn split_archive(&self, document: Document) -> Result<Vec<Document>, Error> {
        self.files.split_archive(document)
    }

    /// Reads an automaton. Text from no file is taken for OpenFst's.
    ///
    /// # Errors
    /// If the format is unknown, lines are not in it, or the document is an
    /// [archive](Self::split_archive) of several.
    #[cfg_attr(on_demand, inline)]
    pub fn automaton(&self, document: &Document) -> Result<WfsaBuilder, Error> {
        let mut builder = WfsaBuilder::default();
        self.files.add_automaton(document, builder.0.limits(self.files.limits))?;
        Ok(builder)
    }

    /// Reads an edge list, whatever its extension, in linear time. The graph has the
    /// [warnings](Graph::warnings).
    ///
    /// # Errors
    /// If lines are no edges, or it is unclear what the separator is or which column has the labels.
    #[cfg(feature = "toolbox")]
    #[cfg_attr(on_demand, inline)]
    pub fn graph(&self, document: &Document) -> Result<Graph, Error> {
        // `S -> a` would pass for an edge.
        let mut lines = document.statements().peekable();
        let is_rules = lines.peek().is_some() && lines.all(|(_, line)| line.split_whitespace().nth(1) == Some("->"));
        if is_rules && self.edges.columns.is_none() {
            return Err(Error::malformed(
                &document.site(None),
                "this looks like a grammar, but a graph is wanted here",
            ));
        }
        edges::read(document, &self.edges).map_err(|error| blame_format(document, Format::Edges, error))
    }

    /// The format that a document is read in where `wanted` is wanted, though it may hold something
    /// else: the one that was set, the one that the extension names, or the one that the text looks like.
    ///
    /// # Errors
    /// If there is none of these.
    #[cfg_attr(on_demand, inline)]
    pub fn format_of(&self, document: &Document, wanted: Content) -> Result<Format, Error> {
        self.files.format_of(document, wanted)
    }

    /// What a document holds, as far as its format says and, under `.txt`, its text.
    #[cfg_attr(on_demand, inline)]
    pub fn content_of(&self, document: &Document) -> Option<Content> {
        self.files.content_of(document)
    }
}
