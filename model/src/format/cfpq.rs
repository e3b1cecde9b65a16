//! The grammars of pyformlang and CFPQ_Data: `S -> a S b | epsilon`.

use rustc_hash::FxHashSet;

use super::Document;
use super::document::excerpt;
use crate::error::Error;
use crate::grammar::GrammarBuilder;
use crate::weight::Weight;

const EMPTY_WORDS: [&str; 5] = ["epsilon", "$", "ε", "ϵ", "Є"];

pub(super) fn read(document: &Document, builder: &mut GrammarBuilder) -> Result<(), Error> {
    let heads = heads(document);
    let doubt = |(line, text)| {
        let symbol = symbols(text).find(|symbol| has_operator(symbol) && !heads.contains(symbol))?;
        let cause = "is taken for a word; weights and regular expressions are not supported in this format";
        Some(document.guess(Some(line), format!("{} {cause}", excerpt(symbol))))
    };
    builder.diagnostics.extend(document.statements().find_map(doubt));
    document.for_each(document.statements(), |site, line| {
        let (head, alternatives) = split(line)?;
        builder.at(site);
        for alternative in alternatives.split('|') {
            let names = alternative.split_whitespace().filter(|name| !EMPTY_WORDS.contains(name));
            let symbol = |name| match (forced(name, "\"TER:"), forced(name, "\"VAR:")) {
                (Some(word), _) => builder.terminal(word),
                (_, Some(name)) => builder.nonterminal(name),
                _ if heads.contains(name) => builder.nonterminal(name),
                _ => builder.terminal(name),
            };
            let body: Vec<_> = names.map(symbol).collect();
            builder.rule(head, body, Weight::ONE);
        }
        Ok(())
    })
}

fn heads(document: &Document) -> FxHashSet<&str> {
    document.statements().filter_map(|(_, line)| Some(split(line).ok()?.0)).collect()
}

fn split(line: &str) -> Result<(&str, &str), String> {
    match line.split_once("->") {
        Some((_, body)) if body.contains("->") => Err("a second `->`; write one rule a line".to_owned()),
        Some((head, body)) if head.split_whitespace().count() == 1 => {
            Ok((forced(head.trim(), "\"VAR:").unwrap_or(head.trim()), body))
        }
        _ => Err(format!("expected a rule, such as `S -> a S b`, found {}", excerpt(line))),
    }
}

/// The symbols of all bodies on a line.
fn symbols(line: &str) -> impl Iterator<Item = &str> {
    let bodies = line.split_once("->").map_or("", |(_, bodies)| bodies);
    bodies.split(|letter: char| letter == '|' || letter.is_whitespace())
}

/// Whether a symbol looks like `a*`, `(a` or `[0.5]`. A bracket or a star alone is an ordinary word.
fn has_operator(symbol: &str) -> bool {
    let is_weight = symbol.strip_prefix('[').and_then(|it| it.strip_suffix(']')).is_some_and(|it| it.contains('.'));
    is_weight || (symbol.contains(char::is_alphabetic) && (symbol.starts_with('(') || symbol.ends_with([')', '*'])))
}

/// The name in `"TER:Name"` or `"VAR:name"`, with which pyformlang says what kind a symbol is.
fn forced<'a>(symbol: &'a str, opening: &str) -> Option<&'a str> {
    symbol.strip_prefix(opening)?.strip_suffix('"')
}

/// Whether a line has a word in quotes, as NLTK's format does and this one does not.
pub(super) fn has_quoted_word(line: &str) -> bool {
    symbols(line).any(|symbol| {
        let mut letters = symbol.chars();
        let is_opened = letters.next().is_some_and(|first| "'\"‘“„".contains(first)) && letters.next().is_some();
        is_opened && !["\"TER:", "\"VAR:"].iter().any(|opening| symbol.starts_with(opening))
    })
}

/// Whether a text has words in this format, and none in NLTK's.
pub(super) fn has_only_bare_words(document: &Document) -> bool {
    if document.statements().any(|(_, line)| line.contains(['\'', '"'])) {
        return false;
    }
    let heads = heads(document);
    let mut symbols = document.statements().flat_map(|(_, line)| symbols(line));
    symbols.any(|symbol| symbol.starts_with(char::is_lowercase) && !heads.contains(symbol))
}
