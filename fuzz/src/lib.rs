//! What the fuzz targets do with their input. Nothing may panic, hang, or fail to read back.

use proc_macro2::TokenStream;
use semigram_codegen::Package;
use semigram_runtime::semiring::Weight;
use semigram_runtime::{Document, Error, Format, Grammar, Limit, Limits, Reader};

/// Its limits are low, to keep each run short, and its folder does not exist, so it imports nothing.
fn reader() -> Reader {
    let limits = Limits::DEFAULT.set(Limit::FileBytes, 1 << 16).set(Limit::GrammarSize, 10_000);
    Reader::new().limits(limits).folder(concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.toml/nothing"))
}

/// An error must be printable too.
fn shown<T>(outcome: Result<T, Error>) -> Option<T> {
    outcome.map_err(|error| error.to_string()).ok()
}

pub fn grammar_file(name: &str, bytes: &[u8]) {
    // The length picks the options, so that the fuzzer reaches them too.
    let options = reader().uniform(bytes.len() % 4 == 1);
    let options = if bytes.len() % 4 == 2 { options.start("S") } else { options };
    let Some(builder) = shown(options.read(name, bytes).and_then(|text| options.grammar(&text))) else { return };
    builder.check();
    let Some(grammar) = shown(builder.build()) else { return };
    for format in [Format::Nltk, Format::Jsgf] {
        let Some(text) = shown(grammar.to_text(format)) else { continue };
        let back = reader().format(format).grammar(&Document::new(&text)).and_then(|it| it.build()).expect(&text);
        assert_eq!(back.is_empty(), grammar.is_empty(), "{text}");
    }
}

pub fn automaton_file(name: &str, bytes: &[u8]) {
    let Some(parts) = shown(reader().read(name, bytes).and_then(|text| reader().split_archive(text))) else { return };
    for part in &parts {
        automaton(part);
    }
}

fn automaton(document: &Document) {
    let Some(builder) = shown(reader().silent("sil").automaton(document)) else { return };
    builder.check();
    let Some(automaton) = shown(builder.build()) else { return };
    for format in [Format::Att, Format::Fsg] {
        let Some(text) = shown(automaton.to_text(format)) else { continue };
        let back = reader().format(format).automaton(&Document::new(&text)).and_then(|it| it.build()).expect(&text);
        assert_eq!(back.finals().count() == 0, automaton.finals().count() == 0 && format == Format::Att, "{text}");
    }
}

pub fn graph_file(bytes: &[u8]) {
    shown(reader().read("input.csv", bytes).and_then(|text| reader().graph(&text)));
}

/// The text is the inside of both macros.
pub fn declaration(text: &str) {
    // `include` would open whatever file the fuzzer names.
    let Some(tokens) = text.parse::<TokenStream>().ok().filter(|_| !text.contains("include")) else { return };
    semigram_codegen::grammar(tokens.clone(), Package::Full);
    semigram_codegen::grammar(tokens.clone(), Package::Lite);
    semigram_codegen::wfsa(tokens);
}

/// The first line is the input, and each other line a token's pattern.
pub fn patterns_and_input(text: &str) {
    let (mut lines, mut builder) = (text.lines(), Grammar::builder());
    let input = lines.next().unwrap_or_default();
    let regexes: Vec<&str> = lines.take(4).collect();
    for number in 0..regexes.len() {
        let token = builder.token(&format!("T{number}"));
        let rest = builder.nonterminal("S");
        builder.rule("S", [rest, token], Weight::ONE);
    }
    let Some(lexer) = semigram_codegen::lexer(&regexes) else { return };
    builder.rule("S", [], Weight::ONE).lexer(lexer);
    let grammar = builder.build().expect("the rules are sound");
    if let Some(forest) = shown(grammar.parse(input)) {
        let tree = forest.best().expect("nothing diverges").expect("it was accepted");
        assert_eq!(tree.words().collect::<String>(), input);
    }
}
