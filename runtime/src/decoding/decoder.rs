//! One text, as a model writes it.

use std::fmt;
use std::sync::Arc;

use super::engine::{Engine, Position, StateId};
use super::history::{History, Step};
use super::masks::allow;
use super::meter::Meter;
use super::mistake;
use super::sharing::SharedEngine;
use super::vocabulary::Vocabulary;
use crate::error::{Error, Limit, Location};
use crate::grammar::Grammar;

/// Reading a token again takes about as long as filling so many bytes of an engine's tables.
const BYTES_PER_TOKEN: usize = 256;

/// Follows a text token by token, and says which tokens may come next.
///
/// A token is allowed exactly if the text so far, with that token's bytes, begins some text that
/// [`Grammar::parse`] accepts. The end token is allowed exactly if the text is accepted. After the end token only
/// that is allowed again, so a batch can be padded with it.
///
/// A clone takes constant time, and goes its own way. All decoders of a grammar and a vocabulary share what they
/// compute, on any thread.
///
/// Each method that computes may fail at one of the grammar's [`Limits`](crate::Limits), or at their deadline. No
/// error changes the decoder.
#[derive(Clone)]
pub struct Decoder {
    grammar: Grammar,
    vocabulary: Vocabulary,
    engine: Arc<SharedEngine>,
    /// When the engine holds more than this, the decoder moves to a new one.
    most_bytes: usize,
    history: History,
    position: Position,
}

impl Decoder {
    /// A decoder for the empty text, with no budget. If the grammar accepts no text, its mask is empty.
    ///
    /// # Errors
    /// [`Invalid`](crate::ErrorKind::Invalid) if a `token` or a `skip` has a function after `then`.
    pub fn new(grammar: &Grammar, vocabulary: &Vocabulary) -> Result<Self, Error> {
        grammar.limits().poll()?;
        Self::replay(grammar, vocabulary, &[], None)
    }

    /// Sets a budget: at most so many more tokens come before the end token. It replaces any earlier budget.
    ///
    /// From now on no mask is empty, and a text that keeps to the masks ends in time. A token stays allowed at
    /// least while the shortest completion after it fits, at a byte to a token.
    ///
    /// # Errors
    /// [`Invalid`](crate::ErrorKind::Invalid) if that is less than the [`least_budget`](Self::least_budget).
    pub fn finish_within(&mut self, tokens: usize) -> Result<(), Error> {
        let budget = Some(tokens);
        if self.with_mask(budget, |mask| mask.iter().any(|&word| word != 0))? {
            self.position.budget = budget;
            return Ok(());
        }
        Err(mistake(match self.least_budget()? {
            Some(least) => format!("a budget of {tokens} is too small to finish the text; the least is {least}"),
            None => "no budget is enough to finish the text with the tokens of this vocabulary".to_owned(),
        }))
    }

    /// The least budget that [`finish_within`](Self::finish_within) takes here; `None` if the vocabulary cannot
    /// spell any completion. A completion in fewer, longer tokens may exist.
    pub fn least_budget(&mut self) -> Result<Option<usize>, Error> {
        self.compute(|engine, decoder, meter| engine.least_budget(decoder.position.state, &decoder.vocabulary, meter))
    }

    /// Writes which tokens are allowed: token `t` is bit `t % 32` of word `t / 32`. Bits beyond the vocabulary are
    /// cleared, so the slice may be longer than it needs to be.
    ///
    /// # Errors
    /// [`Invalid`](crate::ErrorKind::Invalid) if the slice is too short.
    pub fn fill_mask(&mut self, mask: &mut [u32]) -> Result<(), Error> {
        let size = self.vocabulary.size();
        let needed = self.vocabulary.mask_words();
        let given = mask.len();
        let Some((words, padding)) = mask.split_at_mut_checked(needed) else {
            return Err(mistake(format!("a mask for {size} tokens takes {needed} words, but this has {given}")));
        };
        self.with_mask(self.position.budget, |own| words.copy_from_slice(own))?;
        padding.fill(0);
        Ok(())
    }

    /// Sets the logit of each token that is not allowed to −∞, and those beyond the vocabulary too.
    ///
    /// # Errors
    /// [`Invalid`](crate::ErrorKind::Invalid) if the slice is too short, or if no token is allowed, so that there is
    /// nothing to draw. With a budget that never happens.
    pub fn mask_logits(&mut self, logits: &mut [f32]) -> Result<(), Error> {
        let size = self.vocabulary.size();
        if logits.len() < size {
            return Err(mistake(format!("there are {size} tokens, but only {} logits", logits.len())));
        }
        // A copy, so that no other thread waits for the logits.
        let mask = self.with_mask(self.position.budget, <[u32]>::to_vec)?;
        if mask.iter().all(|&word| word == 0) {
            return Err(mistake("no token of the vocabulary can continue the text"));
        }
        for (chunk, word) in logits.chunks_mut(32).zip(mask.into_iter().chain(std::iter::repeat(0))) {
            for (bit, logit) in chunk.iter_mut().enumerate() {
                *logit = if word & (1 << bit) == 0 { f32::NEG_INFINITY } else { *logit };
            }
        }
        Ok(())
    }

    /// Takes one more token.
    ///
    /// # Errors
    /// One that [`is_refusal`](Error::is_refusal) if the mask does not allow it, and
    /// [`Invalid`](crate::ErrorKind::Invalid) if there is no such token.
    pub fn push(&mut self, token: u32) -> Result<(), Error> {
        if token as usize >= self.vocabulary.size() {
            return Err(mistake(format!("there is no token {token} among {}", self.vocabulary.size())));
        }
        let known = if self.is_finished() { None } else { self.engine.read(|it| it.known_step(self.position, token)) };
        let state = match known {
            Some(state) => state,
            None => self.compute(|engine, decoder, meter| decoder.try_token(token, engine, meter))??,
        };
        self.history.push(Step { before: self.position, token });
        let spent = usize::from(token != self.vocabulary.end());
        self.position = Position { state, budget: self.position.budget.map(|budget| budget - spent) };
        Ok(())
    }

    /// Takes back the last so many tokens. The decoder is then as it was just before the first of them was pushed,
    /// with the budget that it had then.
    ///
    /// # Errors
    /// [`Invalid`](crate::ErrorKind::Invalid) if it has fewer.
    pub fn rollback(&mut self, tokens: usize) -> Result<(), Error> {
        if tokens > self.len() {
            return Err(mistake(format!("cannot roll back by {tokens}, since the number of tokens is {}", self.len())));
        }
        if let Some(first) = std::iter::from_fn(|| self.history.pop()).take(tokens).last() {
            self.position = first.before;
        }
        Ok(())
    }

    /// The bytes that every completion of the text begins with, whatever the budget. They may end inside a character.
    pub fn forced_bytes(&mut self) -> Result<Vec<u8>, Error> {
        self.compute(|engine, decoder, meter| engine.forced_bytes(decoder.position.state, meter))
    }

    /// The bytes of the tokens so far. Where the end token is allowed, they are UTF-8.
    pub fn text(&self) -> Vec<u8> {
        self.history.steps().iter().flat_map(|step| self.spelling(step.token)).copied().collect()
    }

    /// The number of tokens that it has taken, end tokens included.
    pub fn len(&self) -> usize {
        self.history.len()
    }

    /// Whether it has taken no token.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether it has taken the end token.
    pub fn is_finished(&self) -> bool {
        self.history.last().is_some_and(|step| step.token == self.vocabulary.end())
    }

    fn spelling(&self, token: u32) -> &[u8] {
        self.vocabulary.spelling(token).expect("`push` has checked the token")
    }

    #[inline]
    fn with_mask<T>(&mut self, budget: Option<usize>, mut read: impl FnMut(&[u32]) -> T) -> Result<T, Error> {
        if self.is_finished() {
            let mut only_end = vec![0; self.vocabulary.mask_words()];
            allow(&mut only_end, self.vocabulary.end());
            return Ok(read(&only_end));
        }
        let known = self.engine.read(|engine| engine.known_mask(Position { budget, ..self.position }).map(&mut read));
        match known {
            Some(value) => Ok(value),
            None => self.compute(|engine, decoder, meter| {
                engine.mask(Position { budget, ..decoder.position }, &decoder.vocabulary, meter).map(&mut read)
            }),
        }
    }

    /// The state after a token, or its refusal. The outer error is that of the engine.
    fn try_token(
        &self,
        token: u32,
        engine: &mut Engine,
        meter: &mut Meter<'_>,
    ) -> Result<Result<StateId, Error>, Error> {
        let Position { state, budget } = self.position;
        let spelling = self.spelling(token);
        let refuse = |cause: String| Ok(Err(Error::refusal(move || mistake(cause))));
        let found = if token == self.vocabulary.end() {
            if engine.accepts(state, meter)? {
                return Ok(Ok(state));
            }
            None
        } else if self.is_finished() {
            return refuse(format!("token {token} cannot follow the end token"));
        } else if spelling.is_empty() {
            return refuse(format!("token {token} has an empty spelling, and so is never allowed"));
        } else {
            let next = engine.step(state, token, spelling, meter)?;
            match budget {
                _ if next == StateId::default() => Some(String::from_utf8_lossy(spelling).into_owned()),
                Some(left) if left == 0 || !engine.fits(next, left - 1, meter)? => {
                    return refuse(format!(
                        "with token {token}, the text may not finish within the budget, now {left}"
                    ));
                }
                _ => return Ok(Ok(next)),
            }
        };
        let location = Location::in_words(self.len()..self.len() + usize::from(found.is_some()));
        Ok(Err(Error::syntax(location, found, engine.expected(state, self.grammar.model(), meter)?)))
    }

    /// Runs `work` with the engine to itself. States are numbered anew if it moves to another engine first, so
    /// `work` must take them from the decoder that it is given.
    fn compute<T>(
        &mut self,
        mut work: impl FnMut(&mut Engine, &Self, &mut Meter<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        // Work that is interrupted costs all decoders their engine, so none is begun too late.
        self.grammar.limits().poll()?;
        loop {
            if self.engine.bytes() <= self.most_bytes
                && let Some(outcome) = self.engine.write(&self.grammar, |engine, meter| work(engine, self, meter))
            {
                return outcome;
            }
            *self = Self::replay(&self.grammar, &self.vocabulary, &self.history.steps(), self.position.budget)?;
        }
    }

    /// A decoder that has taken these steps, in the grammar's current engine.
    fn replay(
        grammar: &Grammar,
        vocabulary: &Vocabulary,
        steps: &[Step],
        budget: Option<usize>,
    ) -> Result<Self, Error> {
        loop {
            let engine = SharedEngine::of(grammar, vocabulary)?;
            let replayed = engine.write(grammar, |engine, meter| {
                let mut history = History::default();
                let mut state = engine.start(meter)?;
                for &Step { before, token } in steps {
                    history.push(Step { before: Position { state, ..before }, token });
                    if let Some(spelling) = vocabulary.spelling(token).filter(|spelling| !spelling.is_empty()) {
                        state = meter.apart(|meter| engine.step(state, token, spelling, meter))?;
                    }
                }
                Ok((history, state, meter.bytes()))
            });
            // Another thread's error may have broken the engine meanwhile.
            let Some((history, state, own_bytes)) = replayed.transpose()? else { continue };
            // Under a limit that is too low for this one text, each move must be paid for by the work since the last.
            let paid_for = engine.bytes() + own_bytes + steps.len() * BYTES_PER_TOKEN;
            let limit = usize::try_from(grammar.limits().get(Limit::CacheBytes)).unwrap_or(usize::MAX);
            return Ok(Self {
                grammar: grammar.clone(),
                vocabulary: vocabulary.clone(),
                engine,
                most_bytes: limit.max(paid_for),
                history,
                position: Position { state, budget },
            });
        }
    }
}

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").field("len", &self.len()).field("budget", &self.position.budget).finish()
    }
}
