//! Stands between an engine and the actions while a parser recovers.
//!
//! A rule whose head has an `#[error]` alternative takes that value if a repair lies within it, or if an action within
//! it has failed. A rule that lacks the value of a child does not run, and lacks a value in turn. Either way the
//! values of its other children are dropped. The [`Mark`] of each frame carries this upwards.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;
use core::fmt;

use super::placed::Failure;
use super::recovery::{Recovery, discard_number, error_value_number};
use super::source::Source;
use crate::error::{Error, Limit, Unclosed};
use crate::lex::Lexicon;
use crate::lr::{AFTER_ALL_RULES, Frames, Mark};

pub struct Mender<'a, S: ?Sized> {
    pub(super) recovery: Recovery<'a>,
    pub(super) source: &'a S,
    pub(super) lexicon: &'a Lexicon,
    /// Nothing has gone wrong so far, so each rule runs its own action.
    pub(super) is_sound: bool,
    /// Where the deleted tokens start for which no `#[error]` value stands yet.
    pub(super) deleted: BTreeSet<usize>,
    /// Where the token before each syntax error ends. Those that are reported come first among the errors, in this order.
    pub(super) error_starts: Vec<usize>,
    /// They come after all syntax errors, as `parse` ranks them.
    action_errors: Vec<Error>,
    most_errors: usize,
    has_more_errors: bool,
    /// What the actions are still to be told for the rule at hand, the next last; and the mark of its head.
    calls: Vec<usize>,
    mark: Mark,
    /// Where the closing token lies that [`Mark::lacks_opening`] is about.
    unopened: usize,
}

impl<'a, S: Source + ?Sized> Mender<'a, S> {
    pub fn new(recovery: Recovery<'a>, source: &'a S, lexicon: &'a Lexicon) -> Self {
        // The first error is always reported.
        let most_errors = usize::try_from(recovery.limits.get(Limit::ReportedErrors)).unwrap_or(usize::MAX).max(1);
        Self {
            recovery,
            source,
            lexicon,
            is_sound: true,
            deleted: BTreeSet::new(),
            error_starts: Vec::new(),
            action_errors: Vec::new(),
            most_errors,
            has_more_errors: false,
            calls: Vec::new(),
            mark: Mark::default(),
            unopened: 0,
        }
    }

    /// Reduces a rule, and gives the mark of its head.
    // The actions are called in one place, so that they are inlined as they are in `parse`.
    #[inline(always)]
    pub fn reduce(
        &mut self,
        rule: usize,
        frames: Frames<'_>,
        actions: &mut impl FnMut(usize, Frames<'_>) -> Result<(), Failure>,
    ) -> Mark {
        let mut call = if self.is_sound { Some(rule) } else { self.first_call(rule, frames) };
        while let Some(number) = call {
            match actions(number, frames) {
                Ok(()) if self.is_sound => return Mark::default(),
                Ok(()) => {}
                Err(failure) => self.fail(rule, frames, failure),
            }
            call = self.calls.pop();
        }
        self.mark
    }

    /// Ends the parse. Without a value, it fails with the last error.
    pub fn finish(mut self, has_value: bool) -> Result<(), Error> {
        let Recovery { errors, limits, .. } = self.recovery;
        errors.append(&mut self.action_errors);
        // An action may have failed before the syntax errors were found, and those rank higher.
        if errors.len() > self.most_errors {
            errors.truncate(self.most_errors);
            self.has_more_errors = true;
        }
        if self.has_more_errors {
            errors.push(limits.exceeded(Limit::ReportedErrors));
        }
        if has_value { Ok(()) } else { Err(errors.pop().expect("only an error keeps a parse from its value")) }
    }

    /// Whether one more error is reported, after so many of its kind.
    pub(super) fn has_room(&mut self, earlier: usize) -> bool {
        self.has_more_errors |= earlier >= self.most_errors;
        earlier < self.most_errors
    }

    #[inline(never)]
    fn first_call(&mut self, rule: usize, frames: Frames<'_>) -> Option<usize> {
        if rule >= AFTER_ALL_RULES {
            // A value is to be moved out of the way of sugar, or back.
            return (!frames.0[0].mark.lacks_value).then_some(rule);
        }
        let tables = self.recovery.tables;
        let written = tables.written_as.get(rule) as usize;
        self.mark = Mark::default();
        for frame in frames.0 {
            self.mark.is_damaged |= frame.mark.is_damaged || frame.mark.is_invented;
            self.mark.lacks_value |= frame.mark.lacks_value;
        }
        if frames.0.iter().any(|frame| frame.mark.is_invented || frame.mark.lacks_opening) {
            self.find_openings(written, frames);
        }
        if let Some(alternative) = tables.error_values.get(written) {
            let mut is_broken = self.mark.is_damaged || self.mark.lacks_value;
            while let Some(&start) = self.deleted.range(frames.whole()).next() {
                self.deleted.remove(&start);
                is_broken = true;
            }
            if !is_broken {
                return Some(rule);
            }
            self.stand_in(alternative);
        } else if !self.mark.lacks_value {
            return Some(rule);
        }
        for (part, frame) in tables.bodies.get(written).zip(frames.0) {
            self.calls.extend(part.stack.filter(|_| !frame.mark.lacks_value).map(discard_number));
        }
        self.calls.pop()
    }

    /// The action has taken the values of the children, and left none.
    #[cold]
    fn fail(&mut self, rule: usize, frames: Frames<'_>, failure: Failure) {
        self.is_sound = false;
        // What an action says of text that nobody wrote would only puzzle.
        let tables = self.recovery.tables;
        let written = tables.written_as.get(rule) as usize;
        let mut symbols = tables.bodies.get(written).zip(frames.0);
        let is_made_up =
            symbols.any(|(part, frame)| frame.mark.is_damaged || (frame.mark.is_invented && !part.is_punctuation));
        if !is_made_up && self.has_room(self.action_errors.len()) {
            self.action_errors.push(failure.locate(self.source));
        }
        match tables.error_values.get(written) {
            Some(alternative) => self.stand_in(alternative),
            None => self.mark.lacks_value = true,
        }
    }

    fn stand_in(&mut self, alternative: usize) {
        self.calls.push(error_value_number(alternative));
        self.mark.is_damaged = false;
        self.mark.lacks_value = false;
    }

    /// Tells the errors whose repairs close something in this rule where that was opened.
    fn find_openings(&mut self, written: usize, frames: Frames<'_>) {
        for (at, (part, frame)) in self.recovery.tables.bodies.get(written).zip(frames.0).enumerate() {
            let closed_at = match frame.mark {
                Mark { is_invented: true, .. } if part.is_closing => frame.start,
                Mark { lacks_opening: true, .. } => self.unopened,
                _ => continue,
            };
            let Some(opening) = part.opening.map(|opening| frames.span(opening)) else {
                if at + 1 == frames.0.len() {
                    self.mark.lacks_opening = true;
                    self.unopened = closed_at;
                }
                continue;
            };
            let number = self.error_starts.partition_point(|&start| start <= closed_at) - 1;
            if let Some(error) = self.recovery.errors.get_mut(number)
                && error.unclosed().is_none()
                && !opening.is_empty()
            {
                let location = self.source.location(opening.clone());
                error.set_unclosed(Unclosed { location, text: self.source.spelling(opening) });
            }
        }
    }
}

impl<S: ?Sized> fmt::Debug for Mender<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Mender").finish_non_exhaustive()
    }
}
