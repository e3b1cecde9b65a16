//! The questions that the page asks of a grammar and an input, the cheap ones first.

use std::ops::Range;

use semigram::semiring::{Count, Inside};
use semigram::{Error, ErrorKind, Forest, Grammar, Severity, Symbol, Tree, Wfsa};

use crate::drawing;
use crate::marks::Marker;
use crate::protocol::{Level, Mark, Next, NextWord, Outcome, Part, Repair, Request, Verdict};
use crate::read::Source;

type Send<'a> = &'a mut dyn FnMut(Part);

pub fn answer(request: &Request, send: Send<'_>) {
    let mut source = Source::new(&request.grammar, &request.grammar_format);
    let (read, checked) = source.grammar();
    send(Part::Grammar(checked));
    if let Some(read) = read.as_ref().filter(|_| request.conflicts) {
        send(Part::Conflicts(source.conflicts(read)));
    }
    if read.as_ref().is_some_and(|read| read.has_callbacks) {
        let reason = "The grammar is checked, but its lexer calls a Rust function after `then`, which cannot run here.";
        return send(Part::Verdict(Verdict::Unknown(reason.to_owned())));
    }

    let grammar = read.as_ref().map(|read| &read.grammar);
    if request.input_format == "text" {
        if let Some(grammar) = grammar {
            parse(grammar, &request.input, request.best, send);
        }
        return;
    }
    let (automaton, checked) = Source::new(&request.input, &request.input_format).automaton(grammar);
    send(Part::Input(checked));
    if let Some((grammar, automaton)) = grammar.zip(automaton) {
        intersect(grammar, &automaton, request.best, send);
    }
}

fn parse(grammar: &Grammar, text: &str, best: usize, send: Send<'_>) {
    let end = text.len()..text.len();
    match grammar.parse(text) {
        Ok(forest) => {
            send(Part::Verdict(Verdict::Accepted));
            trees(&forest, best, send);
            values(&forest, send);
            send(Part::Next(outcome(next(grammar, text, end))));
        }
        Err(error) => {
            let ErrorKind::Syntax(refusal) = error.kind() else {
                return send(Part::Verdict(Verdict::Unknown(error.to_string())));
            };
            let bytes = refusal.location.span();
            let mark = Marker::new(text).mark(Severity::Error, Some(bytes.clone()), error.to_string());
            send(Part::Verdict(Verdict::Refused(mark)));
            send(Part::Next(outcome(next(grammar, text, if refusal.found.is_some() { bytes } else { end }))));
            send(Part::Repair(outcome(repair(grammar, text))));
        }
    }
}

fn intersect(grammar: &Grammar, automaton: &Wfsa, best: usize, send: Send<'_>) {
    match grammar.intersect(automaton) {
        Ok(forest) if forest.is_empty() => {
            let message = "no path spells a sentence of the grammar".to_owned();
            send(Part::Verdict(Verdict::Refused(Mark { level: Level::Error, message, place: None })));
            send(Part::Automaton(drawing::automaton(automaton, &[])));
        }
        Ok(forest) => {
            send(Part::Verdict(Verdict::Accepted));
            let trees = trees(&forest, best, send);
            send(Part::Automaton(drawing::automaton(automaton, &trees)));
            values(&forest, send);
        }
        Err(error) => send(Part::Verdict(Verdict::Unknown(error.to_string()))),
    }
}

fn trees(forest: &Forest, best: usize, send: Send<'_>) -> Vec<Tree> {
    let mut found = Vec::new();
    let drawings = forest.k_best(best).map(|trees| {
        found = trees;
        found.iter().map(drawing::tree).collect()
    });
    send(Part::Trees(outcome(drawings)));
    found
}

fn values(forest: &Forest, send: Send<'_>) {
    send(Part::Total(outcome(forest.value::<Inside>().map(drawing::quantity))));
    send(Part::Count(outcome(forest.value::<Count>().map(|count| count.to_string()))));
}

/// What may stand in place of these bytes.
fn next(grammar: &Grammar, text: &str, bytes: Range<usize>) -> Result<Next, Error> {
    let prefix = grammar.prefix(&text[..bytes.start])?;
    let next = prefix.next_words();
    let word = |&(symbol, share): &(Symbol<'_>, Option<f64>)| match symbol {
        Symbol::Terminal(text) => NextWord { text: text.to_owned(), is_token: false, share },
        _ => NextWord { text: symbol.to_string(), is_token: true, share },
    };
    Ok(Next { place: Marker::new(text).place(bytes), words: next.words.iter().map(word).collect(), end: next.end })
}

fn repair(grammar: &Grammar, text: &str) -> Result<Option<Repair>, Error> {
    Ok(grammar.repair(text)?.map(|repair| Repair {
        words: repair.words().to_vec(),
        edits: repair.edits().iter().map(ToString::to_string).collect(),
        is_text: grammar.parse(repair.words().join(" ")).is_ok(),
    }))
}

fn outcome<T>(result: Result<T, Error>) -> Outcome<T> {
    match result {
        Ok(value) => Outcome::Value(value),
        Err(error) if matches!(error.kind(), ErrorKind::Diverges { .. }) => Outcome::Diverges(error.to_string()),
        Err(error) => Outcome::Error(error.to_string()),
    }
}
