//! Runs the actions of a typed parser from its LR table.

use alloc::vec::Vec;
use core::convert::Infallible;

use super::mend::Mender;
use super::placed::Failure;
use super::recovery::Recovery;
use super::refusal::refusal;
use super::source::Source;
use crate::error::Error;
use crate::lex::{FastScan, Lexicon};
use crate::lr::{Driver, Frames, Halt, Kernels, Mark, ParseTable, in_written_order};
use crate::recovery::{Place, Stacks};

/// What to do with an input that has several trees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trees {
    /// Take the best.
    Best,
    /// Fail.
    Unique,
}

/// A parser for one start symbol. Showing the parser to a lexer that is `CONTEXTUAL` costs JSON 5% more instructions,
/// so others do without; and likewise with `LINKS`, for a table in which some sugar is written out.
#[derive(Clone, Copy, Debug)]
pub struct TableParser<'a, const CONTEXTUAL: bool, const LINKS: bool> {
    pub table: &'a ParseTable,
    pub lexicon: &'a Lexicon,
    /// The number of the start symbol.
    pub entry: usize,
}

impl<const CONTEXTUAL: bool, const LINKS: bool> TableParser<'_, CONTEXTUAL, LINKS> {
    /// Parses up to the first error.
    #[inline]
    pub fn run<S: Source + ?Sized>(
        self,
        source: &S,
        fast: impl FastScan,
        mut actions: impl FnMut(usize, Frames<'_>) -> Result<(), Failure>,
    ) -> Result<(), Error> {
        let mut next_token = source.stream::<CONTEXTUAL>(self.lexicon, fast);
        let outcome = Driver::new(self.table, self.entry).run::<false, _>(
            #[inline(always)]
            |parser| next_token(parser).into(),
            in_written_order::<LINKS, _>(
                self.table,
                #[inline(always)]
                |rule, frames| actions(rule, frames).map(|()| Mark::default()),
            ),
        );
        if let Ok(Halt::Accepted) = outcome {
            return Ok(());
        }
        // A syntax error anywhere goes before the failure of an action, as it does on a chart.
        match (self.syntax_error(source), outcome) {
            (Some(error), _) => Err(error),
            (None, Err(failure)) => Err(failure.locate(source)),
            (None, Ok(_)) => unreachable!("the same table refuses the same input"),
        }
    }

    /// Parses past all errors. Up to the first one it does what [`run`](Self::run) does. The rest of the input is then
    /// repaired as a whole, and the driver goes on with the tokens of that.
    #[inline]
    pub fn recover<S: Source + ?Sized>(
        self,
        source: &S,
        fast: impl FastScan,
        kernels: &Kernels,
        recovery: Recovery<'_>,
        mut actions: impl FnMut(usize, Frames<'_>) -> Result<(), Failure>,
    ) -> Result<(), Error> {
        let mut mender = Mender::new(recovery, source, self.lexicon);
        let mut driver = Driver::new(self.table, self.entry);
        let mut next_token = source.stream::<CONTEXTUAL>(self.lexicon, fast);
        let mut repaired = Vec::new().into_iter();
        let has_value = loop {
            let Ok(halt) = driver.run::<true, Infallible>(
                #[inline(always)]
                |parser| match repaired.next() {
                    None => next_token(parser).into(),
                    Some(token) => token,
                },
                in_written_order::<LINKS, _>(
                    self.table,
                    #[inline(always)]
                    |rule, frames| Ok(mender.reduce(rule, frames, &mut actions)),
                ),
            );
            let top = driver.frames()[driver.frames().len() - 1];
            if let Halt::Accepted = halt {
                break !top.mark.lacks_value;
            }
            let mut stacks = Stacks::new(self.table, Some(kernels), self.lexicon.names.len());
            let configuration = stacks.of_frames(driver.frames());
            match mender.repair_rest(stacks, configuration, top.end) {
                Some(tokens) => repaired = tokens.into_iter(),
                None => break false,
            }
        };
        mender.finish(has_value)
    }

    /// Reads the input again with no actions, so that success has to keep nothing for the sake of failure.
    #[cold]
    fn syntax_error(self, source: &(impl Source + ?Sized)) -> Option<Error> {
        let mut driver = Driver::new(self.table, self.entry);
        let mut next_token = source.stream::<CONTEXTUAL>(self.lexicon, &self.lexicon.lexer);
        let Ok(halt) = driver.run::<true, Infallible>(|parser| next_token(parser).into(), |_, _| Ok(Mark::default()));
        let Halt::Refused(refused) = halt else { return None };
        let mut stacks = Stacks::new(self.table, None, self.lexicon.names.len());
        let frames = driver.frames();
        let place = Place { configuration: stacks.of_frames(frames), position: frames[frames.len() - 1].end };
        Some(refusal(&mut stacks, place, refused, self.lexicon, source))
    }
}
