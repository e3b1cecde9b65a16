//! Runs the actions of a typed parser from a chart. It calls the closure with the same rules and spans as
//! the LR driver does, in the same order, and gives the same errors.

use std::convert::Infallible;
use std::sync::Arc;

use semigram_core::lr::{Frame, Frames, Lookahead, Mark};
use semigram_core::typed::{Failure, Mender, Recovery, Trees};

use super::source::ChartSource;
use crate::error::Error;
use crate::forest::{Lexed, Words};
use crate::grammar::{Grammar, RuleId, SymbolId};
use crate::intersect::SetGraph;
use crate::lex::Lexicon;
use crate::support::Index;

type Actions<'a> = &'a mut dyn FnMut(usize, Frames<'_>) -> Result<(), Failure>;

/// Parses on the chart, and then runs the actions of one tree.
pub fn run_chart<S: ChartSource + ?Sized>(
    trees: Trees,
    grammar: &Grammar,
    source: &S,
    actions: Actions<'_>,
) -> Result<(), Error> {
    let lexed = source.lexed(grammar)?;
    let rules = derivation(trees, grammar, &lexed).map_err(|error| source.blame(&lexed, error))?;
    let reduce = |rule, frames: Frames<'_>| actions(rule, frames).map(|()| Mark::default());
    replay(grammar, &rules, |token| frame::<S>(&lexed, token), reduce).map_err(|failure| failure.locate(source))?;
    Ok(())
}

/// As [`run_chart`], but an input that is refused is repaired, and then parsed again.
pub fn recover_chart<S: ChartSource + ?Sized>(
    grammar: &Grammar,
    lexicon: &Lexicon,
    source: &S,
    recovery: Recovery<'_>,
    mut actions: Actions<'_>,
) -> Result<(), Error> {
    let lexed = source.lexed(grammar)?;
    let mut mender = Mender::new(recovery, source, lexicon);
    let (rules, repaired) = match derivation(Trees::Best, grammar, &lexed) {
        Ok(rules) => (rules, None),
        Err(error) if error.is_refusal() => match mender.repair_rest(SetGraph::new(grammar), SetGraph::START, 0) {
            Some(tokens) => (derivation(Trees::Best, grammar, &sentence(&tokens))?, Some(tokens)),
            None => return mender.finish(false),
        },
        Err(error) => return Err(error),
    };
    let token = |at: usize| repaired.as_ref().map_or_else(|| frame::<S>(&lexed, at), |tokens| tokens[at].frame);
    let reduce = |rule, frames: Frames<'_>| Ok::<_, Infallible>(mender.reduce(rule, frames, &mut actions));
    let Ok(root) = replay(grammar, &rules, token, reduce);
    mender.finish(!root.lacks_value)
}

fn frame<S: ChartSource + ?Sized>(lexed: &Lexed, token: usize) -> Frame {
    let span = S::positions(lexed, token);
    Frame::new(span.start, span.end)
}

/// Repaired tokens, as the chart takes them. They are never refused, so they need no text.
#[cfg_attr(on_demand, inline)]
fn sentence(tokens: &[Lookahead]) -> Lexed {
    let terminals: Vec<_> = tokens.iter().map_while(|token| token.kind.terminal()).collect();
    Lexed { words: Arc::new(Words::list(terminals.iter().map(|_| ""))), terminals }
}

/// The rules of the tree to act on, each before its children.
#[cfg_attr(on_demand, inline)]
fn derivation(trees: Trees, grammar: &Grammar, lexed: &Lexed) -> Result<Vec<RuleId>, Error> {
    let forest = grammar.parse(lexed)?;
    if let Some(rules) = forest.sole_derivation()? {
        return Ok(rules);
    }
    if trees == Trees::Unique
        && let Some((words, rules)) = forest.smallest_ambiguity()
    {
        let rules = rules.into_iter().map(|rule| grammar.rule(rule).to_string()).collect();
        return Err(Error::ambiguous(lexed.words.location(words), rules));
    }
    let tree = forest.best()?.expect("a sentence that is not refused has a tree");
    Ok(tree.rules().map(|rule| rule.id).collect())
}

/// Makes the shifts and the reductions that an LR parser would make for a derivation. Returns the mark of the root.
fn replay<E>(
    grammar: &Grammar,
    rules: &[RuleId],
    token: impl Fn(usize) -> Frame,
    mut reduce: impl FnMut(usize, Frames<'_>) -> Result<Mark, E>,
) -> Result<Mark, E> {
    enum Task {
        Derive(SymbolId),
        /// A rule, with the number of its first frame.
        Reduce(RuleId, usize),
    }
    let model = grammar.model();
    let mut rules = rules.iter().copied();
    let mut frames = vec![Frame::default()];
    let mut tokens = 0;
    let mut tasks = vec![Task::Derive(model.start().symbol())];
    while let Some(task) = tasks.pop() {
        match task {
            Task::Derive(symbol) if symbol.terminal().is_some() => {
                frames.push(token(tokens));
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
                    frames.push(Frame::new(token(tokens).start, end));
                }
                frames[first].mark = reduce(rule.index(), Frames(&frames[first..]))?;
                frames.truncate(first + 1);
                frames[first].end = end;
            }
        }
    }
    Ok(frames[1].mark)
}
