//! The grammars of pyformlang and CFPQ_Data: `S -> a S b | epsilon`.
//!
//! CFPQ_Data's templates and POCR's grammars have no arrows: `S a B` is a rule, and `Count:` names the start.

use rustc_hash::FxHashSet;

use super::Document;
use super::document::excerpt;
use crate::error::{Diagnostic, Error, Problem};
use crate::grammar::GrammarBuilder;
use crate::weight::Weight;

const EMPTY_WORDS: [&str; 5] = ["epsilon", "$", "ε", "ϵ", "Є"];
/// So many symbols get a warning about how they are read.
const MOST_DOUBTS: usize = 10;
/// pyformlang starts here, wherever the rules for it stand.
const START: &str = "S";
/// In a template, the line before the start symbol.
pub(super) const COUNT: &str = "Count:";

/// One alternative of a rule.
struct Production<'a> {
    line: usize,
    head: &'a str,
    body: Vec<&'a str>,
}

#[cfg_attr(on_demand, inline)]
pub(super) fn read(document: &Document, builder: &mut GrammarBuilder) -> Result<(), Error> {
    let is_template = document.statements().any(|(_, line)| line == COUNT);
    let (productions, named_start) = if is_template { template(document)? } else { (rules(document)?, None) };
    let heads: FxHashSet<&str> = productions.iter().map(|production| production.head).collect();
    if builder.start.is_none() {
        if let Some(start) = named_start.or(heads.contains(START).then_some(START)) {
            builder.at(document.site(None)).start(start);
        } else if heads.len() > 1 {
            let message = format!(
                "no rule has the head `{START}`, so the start is the first head, {}; the option `--start` names another",
                excerpt(productions[0].head)
            );
            builder.diagnostics.push(document.guess(None, message));
        }
    }

    let mut doubted = FxHashSet::default();
    let mut seen = FxHashSet::default();
    for Production { line, head, body } in productions {
        builder.at(document.site(Some(line)));
        let mut symbols = Vec::new();
        for name in body.into_iter().filter(|name| !EMPTY_WORDS.contains(name)) {
            symbols.push(match (forced(name, "\"TER:"), forced(name, "\"VAR:")) {
                (Some(word), _) => builder.terminal(word),
                (_, Some(name)) => builder.nonterminal(name),
                _ if heads.contains(name) => builder.nonterminal(name),
                _ => builder.terminal(name),
            });
            if let Some(doubt) = doubt(name, heads.contains(name), is_template)
                && doubted.len() < MOST_DOUBTS
                && doubted.insert(name)
            {
                builder.diagnostics.push(document.guess(Some(line), format!("{} {doubt}", excerpt(name))));
            }
        }
        // To pyformlang the rules are a set.
        if seen.insert((head, symbols.clone())) {
            builder.rule(head, symbols, Weight::ONE);
        } else {
            let message = format!("a rule of {} is repeated, and counts once", excerpt(head));
            builder.diagnostics.push(Diagnostic::warning(Problem::RepeatedRule, &builder.site, message));
        }
    }
    Ok(())
}

/// How a symbol of a body is read, if pyformlang would read it otherwise. It goes by the first letter.
#[cfg_attr(on_demand, inline)]
fn doubt(symbol: &str, is_head: bool, is_template: bool) -> Option<&'static str> {
    let is_capital = symbol.starts_with(|first: char| first.is_ascii_uppercase());
    if !is_head && has_operator(symbol) {
        Some("is taken for a word; weights and regular expressions are not supported in this format")
    } else if is_template || is_capital == is_head {
        None
    } else if is_head {
        Some("heads a rule, so it is taken for a nonterminal, though to pyformlang only a capital begins one")
    } else if symbol.eq_ignore_ascii_case("epsilon") {
        Some("heads no rule, so it is taken for a word; the empty word is `epsilon`")
    } else {
        Some(
            "heads no rule, so it is taken for a word, though to pyformlang a capital begins a nonterminal; write `\"TER:…\"` for a word",
        )
    }
}

#[cfg_attr(on_demand, inline)]
fn rules(document: &Document) -> Result<Vec<Production<'_>>, Error> {
    let mut productions = Vec::new();
    document.for_each(document.statements().map(|(line, text)| (line, (line, text))), |_, (line, text)| {
        let (head, alternatives) = split(text)?;
        for alternative in alternatives.split('|') {
            productions.push(Production { line, head, body: alternative.split_whitespace().collect() });
        }
        Ok(())
    })?;
    Ok(productions)
}

/// The rules of a template, and its start symbol.
#[cfg_attr(on_demand, inline)]
fn template(document: &Document) -> Result<(Vec<Production<'_>>, Option<&str>), Error> {
    let mut productions = Vec::new();
    let mut starts = Vec::new();
    // POCR also says in which order its solver takes the symbols, which changes no answer.
    let mut section = "Production:";
    document.for_each(document.statements().map(|(line, text)| (line, (line, text))), |_, (line, text)| {
        let mut symbols = text.split_whitespace();
        if ["Production:", "Insert:", "Follow:", COUNT].contains(&text) {
            section = text;
        } else if section == COUNT {
            starts.extend(text.split([',', ' ', '\t']).filter(|name| !name.is_empty()));
        } else if let Some(head) = symbols.next().filter(|_| section == "Production:") {
            if head.ends_with("_i") || head.contains("_i_") {
                return Err(format!(
                    "{} is a nonterminal with an index, which this template of CFPQ_Data or POCR has but \
                     semigram does not; put its body in its place, as in `S -> call_i S ret_i`",
                    excerpt(head)
                ));
            }
            productions.push(Production { line, head, body: symbols.collect() });
        }
        Ok(())
    })?;
    match starts[..] {
        [start] => Ok((productions, Some(start))),
        _ => Err(Error::malformed(&document.site(None), format!("`{COUNT}` must be followed by one start symbol"))),
    }
}

#[cfg_attr(on_demand, inline)]
fn heads(document: &Document) -> FxHashSet<&str> {
    document.statements().filter_map(|(_, line)| Some(split(line).ok()?.0)).collect()
}

#[cfg_attr(on_demand, inline)]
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
#[cfg_attr(on_demand, inline)]
fn symbols(line: &str) -> impl Iterator<Item = &str> {
    let bodies = line.split_once("->").map_or("", |(_, bodies)| bodies);
    bodies.split(|letter: char| letter == '|' || letter.is_whitespace())
}

/// Whether a symbol looks like `a*`, `(a` or `[0.5]`. A bracket or a star alone is an ordinary word.
#[cfg_attr(on_demand, inline)]
fn has_operator(symbol: &str) -> bool {
    let is_weight = symbol.strip_prefix('[').and_then(|it| it.strip_suffix(']')).is_some_and(|it| it.contains('.'));
    is_weight || (symbol.contains(char::is_alphabetic) && (symbol.starts_with('(') || symbol.ends_with([')', '*'])))
}

/// The name in `"TER:Name"` or `"VAR:name"`, with which pyformlang says what kind a symbol is.
fn forced<'a>(symbol: &'a str, opening: &str) -> Option<&'a str> {
    symbol.strip_prefix(opening)?.strip_suffix('"')
}

/// Whether a line has a word in quotes, as NLTK's format does and this one does not.
#[cfg_attr(on_demand, inline)]
pub(super) fn has_quoted_word(line: &str) -> bool {
    symbols(line).any(|symbol| {
        let mut letters = symbol.chars();
        let is_opened = letters.next().is_some_and(|first| "'\"‘“„".contains(first)) && letters.next().is_some();
        is_opened && !["\"TER:", "\"VAR:"].iter().any(|opening| symbol.starts_with(opening))
    })
}

/// Whether a text has words in this format, and none in NLTK's.
#[cfg_attr(on_demand, inline)]
pub(super) fn has_only_bare_words(document: &Document) -> bool {
    if document.statements().any(|(_, line)| line.contains(['\'', '"'])) {
        return false;
    }
    let heads = heads(document);
    let mut symbols = document.statements().flat_map(|(_, line)| symbols(line));
    symbols.any(|symbol| symbol.starts_with(char::is_lowercase) && !heads.contains(symbol))
}
