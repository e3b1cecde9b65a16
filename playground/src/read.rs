//! A grammar or an automaton from what was typed: in a macro's syntax, or in a file format.

use proc_macro2::TokenStream;
use semigram::plumbing::MOST_REPORTED;
use semigram::{Content, Document, Error, Format, Grammar, GrammarBuilder, Limit, Limits, Reader, Severity, Wfsa};
use semigram_codegen::read::{self, Reading};

use crate::marks::Marker;
use crate::protocol::{AutomatonFacts, Checked, GrammarFacts, Level, Mark, Place};
use crate::tokens::macro_input;

/// A tab has little memory, so these are far below the defaults. The page's deadline bounds the time.
const LIMITS: Limits = Limits::DEFAULT
    .set(Limit::ChartItems, 10_000_000)
    .set(Limit::ForestEdges, 3_000_000)
    .set(Limit::TreeSize, 200_000)
    .set(Limit::GrammarSize, 2_000_000)
    .set(Limit::AutomatonSize, 2_000_000)
    .set(Limit::CacheBytes, 1 << 25);

/// The name that a request has for the syntax of `grammar!` and `wfsa!`.
const MACRO: &str = "macro";

/// One of the page's two texts, and what has been found wrong with it.
pub struct Source<'a> {
    text: &'a str,
    format: &'a str,
    marker: Marker<'a>,
    marks: Vec<Mark>,
    body: Option<Place>,
}

pub struct ReadGrammar {
    pub grammar: Grammar,
    builder: GrammarBuilder,
    parser: Option<String>,
    takes_text_alone: bool,
    /// Whether its lexer calls Rust functions, so that it can read no input here.
    pub has_callbacks: bool,
}

impl<'a> Source<'a> {
    pub fn new(text: &'a str, format: &'a str) -> Self {
        Self { text, format, marker: Marker::new(text), marks: Vec::new(), body: None }
    }

    pub fn grammar(&mut self) -> (Option<ReadGrammar>, Checked<GrammarFacts>) {
        let read = if self.format == MACRO { self.declared_grammar() } else { self.grammar_file() };
        let facts = read.as_ref().map(|read| GrammarFacts {
            start: read.grammar.start().to_owned(),
            nonterminals: read.grammar.nonterminals().count(),
            terminals: read.grammar.terminals().len(),
            parser: read.parser.clone(),
            takes_text_alone: read.takes_text_alone,
            body: self.body,
        });
        (read, self.checked(facts, Content::Grammar))
    }

    /// With a grammar, it also warns of the labels that are likely to be meant as ε.
    pub fn automaton(&mut self, grammar: Option<&Grammar>) -> (Option<Wfsa>, Checked<AutomatonFacts>) {
        let automaton = if self.format == MACRO { self.declared_automaton() } else { self.automaton_file() };
        if let Some((grammar, automaton)) = grammar.zip(automaton.as_ref()) {
            self.marks.extend(self.marker.diagnostics(&grammar.warnings_for(automaton)));
        }
        let sizes = |it: &Wfsa| AutomatonFacts { states: it.states().len(), arcs: it.arcs().len(), body: self.body };
        let facts = automaton.as_ref().map(sizes);
        (automaton, self.checked(facts, Content::Automaton))
    }

    /// The LR(1) conflicts of the grammar that was read from this text. None of them keeps it from parsing.
    pub fn conflicts(&self, read: &ReadGrammar) -> Vec<Mark> {
        let proof = read.builder.prove_unambiguous();
        let mut marks = proof.err().map(|error| self.marker.error(&error)).unwrap_or_default();
        for mark in &mut marks {
            mark.level = Level::Warning;
        }
        marks
    }

    fn declared_grammar(&mut self) -> Option<ReadGrammar> {
        let declared = self.declared("grammar", read::grammar)?;
        let mut builder = GrammarBuilder::default();
        *builder = declared.builder;
        let grammar = self.accept(builder.limits(LIMITS).build())?;
        let read::Declared { parser, takes_text_alone, has_callbacks, .. } = declared;
        Some(ReadGrammar { grammar, builder, parser, takes_text_alone, has_callbacks })
    }

    fn declared_automaton(&mut self) -> Option<Wfsa> {
        // The module is thrown away after one request, so nothing piles up.
        let machine = Box::leak(Box::new(self.declared("wfsa", read::wfsa)?));
        Some(Wfsa::from_static(machine).with(LIMITS))
    }

    fn declared<T>(&mut self, name: &str, read: fn(TokenStream) -> Reading<T>) -> Option<T> {
        let input = match macro_input(self.text, name) {
            Ok(input) => input,
            Err(mistake) => {
                self.marks.push(self.marker.mark(Severity::Error, Some(mistake.bytes), mistake.message));
                return None;
            }
        };
        self.body = input.body.map(|bytes| self.marker.place(bytes));
        let Reading { value, messages, sites } = read(input.tokens);
        self.marker.sites = sites;
        for message in messages.into_iter().take(MOST_REPORTED) {
            self.marks.push(self.marker.at_span(message.severity, message.span, message.text));
        }
        value
    }

    fn grammar_file(&mut self) -> Option<ReadGrammar> {
        let builder = self.accept(self.reader().and_then(|reader| reader.grammar(&Document::new(self.text))))?;
        self.marks.extend(self.marker.diagnostics(&builder.check()));
        let grammar = self.accept(builder.build())?;
        // Bison reports its conflicts unasked, and so does `semigram check`.
        if builder.is_yacc() {
            let conflicts = self.accept(builder.conflicts(MOST_REPORTED))?;
            self.marks.extend(self.marker.diagnostics(&conflicts.warnings));
        }
        Some(ReadGrammar { grammar, builder, parser: None, takes_text_alone: true, has_callbacks: false })
    }

    fn automaton_file(&mut self) -> Option<Wfsa> {
        let builder = self.accept(self.reader().and_then(|reader| reader.automaton(&Document::new(self.text))))?;
        self.marks.extend(self.marker.diagnostics(&builder.guesses().cloned().collect::<Vec<_>>()));
        self.accept(builder.build())
    }

    fn reader(&self) -> Result<Reader, Error> {
        Ok(Reader::new().limits(LIMITS).format(self.format.parse()?))
    }

    /// Marks a failure, unless the checks have marked its causes already.
    fn accept<T>(&mut self, outcome: Result<T, Error>) -> Option<T> {
        if let Err(error) = &outcome
            && self.marks.iter().all(|mark| mark.level != Level::Error)
        {
            self.marks.splice(..0, self.marker.error(error));
        }
        outcome.ok()
    }

    fn checked<T>(&mut self, facts: Option<T>, wanted: Content) -> Checked<T> {
        let suggestion = if facts.is_none() { self.suggestion(wanted) } else { None };
        Checked { marks: std::mem::take(&mut self.marks), facts, suggestion }
    }

    /// The syntax that the text is sound in. CFPQ's has no quotes, and takes almost any text, so it is left out.
    fn suggestion(&self, wanted: Content) -> Option<&'static str> {
        let reader = Reader::new().limits(LIMITS);
        // A name without an extension makes the reader go by the text.
        let recognised = reader.read("typed", self.text.as_bytes()).and_then(|it| reader.format_of(&it, wanted));
        let format = recognised.ok().filter(|format| format.content() == wanted && *format != Format::Cfpq);
        let candidates = format.map(Format::name).into_iter().chain([MACRO]);
        candidates.filter(|&name| name != self.format).find(|&name| {
            let mut other = Source::new(self.text, name);
            match (wanted, name) {
                (Content::Grammar, MACRO) => other.declared_grammar().is_some(),
                (Content::Grammar, _) => other.grammar_file().is_some(),
                (_, MACRO) => other.declared_automaton().is_some(),
                (_, _) => other.automaton_file().is_some(),
            }
        })
    }
}
