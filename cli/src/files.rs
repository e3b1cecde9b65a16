//! The arguments that name files, and the options for reading them.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use clap::Args;
use semigram::semiring::Count;
use semigram::{Content, Document, Error, Format, Grammar, GrammarBuilder, Limit, Reader, Wfsa, WfsaBuilder};

use crate::failure::warn;
use crate::resources::deadline::{self, Allowance};
use crate::resources::memory::{self, MEMORY_BYTES};

const COUNT_DIGITS: &str = "count-digits";

/// What `--limit` can name. Two bounds are the process's, and so are no [`Limit`].
#[derive(Clone, Copy, PartialEq)]
enum Bounded {
    Limit(Limit),
    CountDigits,
    MemoryBytes,
}

#[derive(Args)]
pub struct GrammarFile {
    /// The grammar's file; `-` is stdin
    #[arg(value_name = "GRAMMAR")]
    pub path: PathBuf,

    #[command(flatten)]
    reading: Reading,
}

impl GrammarFile {
    /// A reader for the other files of a command: sentences, automata or a graph.
    pub fn reader(&self) -> Reader {
        self.reading.reader(|format| format.content() == Content::Automaton)
    }

    pub fn allowance(&self) -> Allowance {
        self.reading.allowance()
    }

    /// The clock starts once the file is read, and the builder's limits have that deadline.
    pub fn builder(&self) -> Result<GrammarBuilder, Error> {
        let reader = self.reading.reader(|format| format.content() == Content::Grammar);
        let document = document(&reader, &self.path)?;
        reader.limits(self.allowance().start()).grammar(&document)
    }

    /// A file of sentences or prefixes, one a line.
    pub fn sentences(&self, path: &Path) -> Result<Document, Error> {
        let document = document(&self.reader(), path)?;
        warn(document.warnings());
        Ok(document)
    }

    /// For a command whose input is the grammar: the clock runs on.
    pub fn load(&self) -> Result<Grammar, Error> {
        build_grammar(&self.builder()?)
    }

    /// For a command that has inputs of its own, each of which gets a new deadline.
    pub fn load_for_inputs(&self) -> Result<Grammar, Error> {
        let grammar = self.load()?;
        deadline::stop();
        Ok(grammar.with(self.allowance().limits))
    }
}

#[derive(Args)]
pub struct Reading {
    /// The format, whatever the extension: nltk, fcfg, jsgf, cfpq or yacc for the grammar; att, htk, sphinx or fsg for automata
    #[arg(long = "format", value_name = "FORMAT", help_heading = "Reading")]
    formats: Vec<Format>,

    /// The encoding of files that are not Unicode, such as `koi8-r` or `gbk` [default: windows-1252]
    #[arg(long, value_name = "NAME", help_heading = "Reading")]
    encoding: Option<String>,

    /// The grammar's start symbol, in place of the file's own
    #[arg(long, value_name = "NAME", allow_hyphen_values = true, help_heading = "Reading")]
    start: Option<String>,

    /// Give each head's alternatives equal shares, in place of the file's weights
    #[arg(long, help_heading = "Reading")]
    uniform: bool,

    /// Take a quoted token of JSGF for one word, even if it has spaces
    #[arg(long, help_heading = "Reading")]
    whole_tokens: bool,

    /// Change a limit, as in `chart-items=200000000`; may be repeated
    #[arg(long = "limit", value_name = "NAME=N", value_parser = limit, help_heading = "Reading")]
    limits: Vec<(Bounded, u64)>,

    /// A deadline for each input, in seconds; past it, that input gets an error
    #[arg(long, value_name = "SECONDS", value_parser = deadline::seconds, allow_negative_numbers = true, help_heading = "Reading")]
    timeout: Option<Duration>,

    #[arg(skip)]
    allowance: OnceLock<Allowance>,
}

impl Reading {
    pub fn for_any(&self) -> Reader {
        self.reader(|_| true)
    }

    pub fn allowance(&self) -> Allowance {
        *self.allowance.get_or_init(|| {
            let memory = self.limits.iter().rfind(|(bounded, _)| *bounded == Bounded::MemoryBytes);
            let mut limits = memory::limits(memory.map(|&(_, bytes)| bytes));
            for &(bounded, bound) in &self.limits {
                match bounded {
                    Bounded::Limit(limit) => limits = limits.set(limit, bound),
                    Bounded::CountDigits => Count::limit_digits(bound),
                    Bounded::MemoryBytes => {}
                }
            }
            Allowance { limits, timeout: self.timeout }
        })
    }

    fn reader(&self, applies: fn(&Format) -> bool) -> Reader {
        let limits = self.allowance().limits;
        let mut reader = Reader::new().limits(limits).whole_tokens(self.whole_tokens).uniform(self.uniform);
        if let Some(start) = &self.start {
            reader = reader.start(start);
        }
        if let Some(encoding) = &self.encoding {
            reader = reader.encoding(encoding);
        }
        for format in self.formats.iter().copied().filter(applies) {
            reader = reader.format(format);
        }
        reader
    }

    /// Whether an option was given that only a grammar can use.
    pub fn is_for_grammar(&self) -> bool {
        self.start.is_some() || self.uniform
    }
}

fn limit(text: &str) -> Result<(Bounded, u64), String> {
    let (name, bound) = text.split_once('=').ok_or("expected NAME=N")?;
    let bounded = match name {
        COUNT_DIGITS => Bounded::CountDigits,
        MEMORY_BYTES => Bounded::MemoryBytes,
        "timeout" => return Err("the deadline has an option of its own, `--timeout SECONDS`".to_owned()),
        _ => Bounded::Limit(name.parse().map_err(|_| {
            let names: Vec<&str> = Limit::ALL.iter().map(|limit| limit.name()).collect();
            format!("the limits are {}, {MEMORY_BYTES} and {COUNT_DIGITS}", names.join(", "))
        })?),
    };
    Ok((bounded, bound.replace('_', "").parse().map_err(|_| format!("`{bound}` is not a whole number"))?))
}

#[derive(Args)]
#[command(next_help_heading = "Reading automata")]
pub struct AutomatonOptions {
    /// Read this label as ε, that is, as no word; may be repeated
    #[arg(long, value_name = "WORD", allow_hyphen_values = true)]
    silent: Vec<String>,

    /// Read OpenFst text as an acceptor, with one label an arc
    #[arg(long, conflicts_with = "transducer")]
    acceptor: bool,

    /// Read OpenFst text as a transducer, with two labels an arc
    #[arg(long)]
    transducer: bool,

    /// Whether the label 0 is ε in OpenFst text [default: only under a symbol table]
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    zero_is_epsilon: Option<bool>,

    /// The symbol table of OpenFst text
    #[arg(long, value_name = "FILE")]
    input_symbols: Option<PathBuf>,

    /// The symbol table of the output labels, if they have their own
    #[arg(long, value_name = "FILE")]
    output_symbols: Option<PathBuf>,
}

impl AutomatonOptions {
    pub fn apply(&self, mut reader: Reader) -> Result<Reader, Error> {
        for word in &self.silent {
            reader = reader.silent(word);
        }
        if self.acceptor || self.transducer {
            reader = reader.transducer(self.transducer);
        }
        if let Some(is_epsilon) = self.zero_is_epsilon {
            reader = reader.zero_is_epsilon(is_epsilon);
        }
        if let Some(table) = self.input_symbols.as_ref().map(|path| reader.load(path)).transpose()? {
            reader = reader.input_symbols(table);
        }
        if let Some(table) = self.output_symbols.as_ref().map(|path| reader.load(path)).transpose()? {
            reader = reader.output_symbols(table);
        }
        Ok(reader)
    }
}

/// A file, or stdin for `-`.
pub fn document(reader: &Reader, path: &Path) -> Result<Document, Error> {
    static IS_STDIN_READ: AtomicBool = AtomicBool::new(false);
    if path != Path::new("-") {
        reader.load(path)
    } else if IS_STDIN_READ.swap(true, Ordering::Relaxed) {
        reader.read("stdin", Spent)
    } else {
        reader.read("stdin", io::stdin().lock())
    }
}

/// Stdin for a second time, which would otherwise pass for an empty file.
struct Spent;

impl io::Read for Spent {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::other("it can stand for only one file; name the other"))
    }
}

/// Builds a grammar, and says so if its text had two readings.
pub fn build_grammar(builder: &GrammarBuilder) -> Result<Grammar, Error> {
    warn(builder.guesses());
    builder.build()
}

/// One automaton of a file, which may be an archive of many.
pub struct AutomatonText {
    document: Document,
    /// The file's name, with the automaton's key or number if it has one.
    pub title: String,
}

impl AutomatonText {
    pub fn all_in(reader: &Reader, path: &Path) -> Result<Vec<Self>, Error> {
        let parts = reader.split_archive(document(reader, path)?)?;
        let is_alone = parts.len() == 1;
        let titled = |(number, document): (usize, Document)| {
            let title = match document.key() {
                Some(key) => format!("{}: {key}", path.display()),
                None if is_alone => path.display().to_string(),
                None => format!("{}: automaton {number}", path.display()),
            };
            Self { document, title }
        };
        Ok((1..).zip(parts).map(titled).collect())
    }

    pub fn key(&self) -> Option<&str> {
        self.document.key()
    }

    pub fn size(&self) -> usize {
        self.document.text().len()
    }

    /// Reads it, and says so if it has labels that may be meant as no word of the grammar.
    pub fn load_for(&self, reader: &Reader, grammar: &Grammar) -> Result<Wfsa, Error> {
        let automaton = build_automaton(&reader.automaton(&self.document)?)?;
        warn(grammar.warnings_for(&automaton).iter().map(|warning| format!("{}: {warning}", self.title)));
        Ok(automaton)
    }
}

/// Builds an automaton, and says so if its text had two readings.
pub fn build_automaton(builder: &WfsaBuilder) -> Result<Wfsa, Error> {
    warn(builder.guesses());
    builder.build()
}
