use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;
use semigram::{Content, Document, Error, Format, Reader, write_whole};

use crate::failure::{Failure, say};
use crate::files::{self, AutomatonOptions, Reading};
use crate::resources::deadline;

/// Write a grammar or an automaton in another format
#[derive(Args)]
#[command(after_help = "Example:\n  semigram convert english.pcfg english.gram --normalise")]
pub struct Convert {
    /// The grammar's or the automaton's file; `-` is stdin
    input: PathBuf,

    /// The file to write, whole or not at all; `-` is stdout
    #[arg(default_value = "-")]
    output: PathBuf,

    /// The format to write, or `dot` to draw an automaton [default: the extension's, or else nltk or att]
    #[arg(long, value_name = "FORMAT", value_parser = target)]
    to: Option<Target>,

    /// Give each of a grammar's derivations its share of the total weight, as JSGF and NLTK's PCFGs need
    #[arg(long, alias = "normalize")]
    normalise: bool,

    /// Write the symbol table that OpenFst's tools need to this file
    #[arg(long, value_name = "FILE")]
    symbols: Option<PathBuf>,

    #[command(flatten)]
    reading: Reading,

    #[command(flatten)]
    options: AutomatonOptions,
}

#[derive(Clone, Copy)]
enum Target {
    Text(Format),
    Drawing,
}

fn target(name: &str) -> Result<Target, Error> {
    if name.eq_ignore_ascii_case("dot") { Ok(Target::Drawing) } else { name.parse().map(Target::Text) }
}

impl Convert {
    pub fn run(&self, out: &mut dyn Write) -> Result<(), Failure> {
        let reader = self.reading.for_any();
        let document = files::document(&reader, &self.input)?;
        let reader = reader.limits(self.reading.allowance().start());
        match reader.content_of(&document) {
            Some(Content::Automaton) => self.automaton(reader, document, out),
            _ => self.grammar(&reader, &document, out),
        }
    }

    fn file(&self) -> Option<&Path> {
        Some(&*self.output).filter(|path| *path != Path::new("-"))
    }

    fn target(&self, default: Format) -> Result<Target, Error> {
        match (self.to, self.file()) {
            (Some(target), _) => Ok(target),
            (None, Some(path)) if path.extension().is_some_and(|it| it.eq_ignore_ascii_case("dot")) => {
                Ok(Target::Drawing)
            }
            (None, Some(path)) => Format::of_file(path, default.content()).map(Target::Text),
            (None, None) => Ok(Target::Text(default)),
        }
    }

    fn grammar(&self, reader: &Reader, document: &Document, out: &mut dyn Write) -> Result<(), Failure> {
        let mut grammar = files::build_grammar(&reader.grammar(document)?)?;
        let (Target::Text(format), None) = (self.target(Format::Nltk)?, &self.symbols) else {
            return refuse("`dot` and `--symbols` are for an automaton, and this is a grammar");
        };
        if self.normalise {
            grammar = grammar.normalise()?;
        }
        deadline::stop();
        match self.file() {
            Some(path) => Ok(grammar.save_as(path, format)?),
            None => Ok(out.write_all(grammar.to_text(format)?.as_bytes())?),
        }
    }

    fn automaton(&self, reader: Reader, document: Document, out: &mut dyn Write) -> Result<(), Failure> {
        if self.normalise {
            return refuse("`--normalise` is for a grammar, and this is an automaton");
        } else if self.reading.is_for_grammar() {
            return refuse("`--start` and `--uniform` are for a grammar, and this is an automaton");
        }
        let reader = self.options.apply(reader)?;
        let parts = reader.split_archive(document)?;
        let [document] = &parts[..] else { return self.archive(&reader, &parts, out) };
        let automaton = files::build_automaton(&reader.automaton(document)?)?;
        deadline::stop();
        let table = self.symbols.as_ref().map(|path| automaton.symbol_table().map(|text| (path, text))).transpose()?;
        match (self.target(Format::Att)?, self.file()) {
            (Target::Text(format), Some(path)) => automaton.save_as(path, format)?,
            (Target::Text(format), None) => out.write_all(automaton.to_text(format)?.as_bytes())?,
            (Target::Drawing, Some(path)) => write_whole(path, automaton.to_dot())?,
            (Target::Drawing, None) => out.write_all(automaton.to_dot().as_bytes())?,
        }
        if let Some((path, text)) = table {
            write_whole(path, text)?;
        }
        Ok(())
    }

    /// Writes OpenFst's text for each automaton, with HFST's `--` between them.
    fn archive(&self, reader: &Reader, parts: &[Document], out: &mut dyn Write) -> Result<(), Failure> {
        let is_packed = self.output.extension().is_some_and(|it| it.eq_ignore_ascii_case("gz"));
        if !matches!(self.target(Format::Att)?, Target::Text(Format::Att)) || self.symbols.is_some() || is_packed {
            return refuse("an archive of automata can be written only as `att`, without `--symbols` and without gzip");
        }
        let mut texts = Vec::new();
        for part in parts {
            texts.push(files::build_automaton(&reader.automaton(part)?)?.to_text(Format::Att)?);
        }
        deadline::stop();
        match self.file() {
            Some(path) => Ok(write_whole(path, texts.join("--\n"))?),
            None => Ok(out.write_all(texts.join("--\n").as_bytes())?),
        }
    }
}

fn refuse(cause: &str) -> Result<(), Failure> {
    say("error", cause);
    Err(Failure::Reported)
}
