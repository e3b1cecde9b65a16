//! Runs the actions of a typed parser from a chart. It calls the closure with the same rules and spans as
//! the LR driver does, in the same order, and gives the same errors.

use std::ops::Range;

use semigram_core::lr::{Frame, Frames};
use semigram_core::typed::{Failure, Trees};

use super::source::ChartSource;
use crate::error::Error;
use crate::forest::Lexed;
use crate::grammar::{Grammar, RuleId, SymbolId};
use crate::support::Index;

/// Parses on the chart, and then runs the actions of one tree.
pub fn run_chart<S: ChartSource + ?Sized>(
    trees: Trees,
    grammar: &Grammar,
    source: &S,
    reduce: &mut dyn FnMut(usize, Frames<'_>) -> Result<(), Failure>,
) -> Result<(), Error> {
    let lexed = source.lexed(grammar)?;
    let rules = derivation(trees, grammar, &lexed).map_err(|error| source.blame(error))?;
    replay(grammar, &rules, &|token| S::positions(&lexed, token), reduce).map_err(|failure| failure.locate(source))
}

/// The rules of the tree to act on, each before its children.
#[cfg_attr(on_demand, inline)]
fn derivation(trees: Trees, grammar: &Grammar, lexed: &Lexed) -> Result<Vec<RuleId>, Error> {
    let forest = grammar.parse(lexed)?;
    if trees == Trees::Unique
        && let Some((words, rules)) = forest.smallest_ambiguity()
    {
        let rules = rules.into_iter().map(|rule| grammar.rule(rule).to_string()).collect();
        return Err(Error::ambiguous(lexed.words.location(words), rules));
    }
    let tree = forest.best()?.expect("a sentence that is not refused has a tree");
    Ok(tree.rules().map(|rule| rule.id).collect())
}

/// Makes the shifts and the reductions that an LR parser would make for a derivation.
fn replay(
    grammar: &Grammar,
    rules: &[RuleId],
    positions: &dyn Fn(usize) -> Range<usize>,
    reduce: &mut dyn FnMut(usize, Frames<'_>) -> Result<(), Failure>,
) -> Result<(), Failure> {
    enum Task {
        Derive(SymbolId),
        /// A rule, with the number of its first frame.
        Reduce(RuleId, usize),
    }
    let (model, mut rules) = (grammar.model(), rules.iter().copied());
    let (mut frames, mut tokens) = (vec![Frame::default()], 0);
    let mut tasks = vec![Task::Derive(model.start().symbol())];
    while let Some(task) = tasks.pop() {
        match task {
            Task::Derive(symbol) if symbol.terminal().is_some() => {
                let span = positions(tokens);
                frames.push(Frame::new(span.start, span.end));
                tokens += 1;
            }
            Task::Derive(_) => {
                let rule = rules.next().expect("a derivation has a rule for each nonterminal");
                tasks.push(Task::Reduce(rule, frames.len()));
                tasks.extend(model.bodies.get(rule).rev().map(Task::Derive));
            }
            Task::Reduce(rule, first) => {
                let end = frames[frames.len() - 1].end;
                if first == frames.len() {
                    frames.push(Frame::new(positions(tokens).start, end));
                }
                reduce(rule.index(), Frames(&frames[first..]))?;
                frames.truncate(first + 1);
                frames[first].end = end;
            }
        }
    }
    Ok(())
}
