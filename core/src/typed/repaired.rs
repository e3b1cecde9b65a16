//! Turns the rest of an input into a sentence, and reports each error on the way. No action runs meanwhile.

use alloc::borrow::ToOwned;
use alloc::string::String;
use alloc::vec::Vec;

use super::mend::Mender;
use super::refusal::refusal;
use super::source::Source;
use crate::error::{Error, TokenEdit};
use crate::lex::{Kind, Lexeme};
use crate::lr::{Frame, Lookahead, Mark};
use crate::recovery::{Configuration, Place, Recogniser, Repairer, Step, penalty};

impl<S: Source + ?Sized> Mender<'_, S> {
    /// The tokens from `position` on, repaired so that they finish a sentence, and then the end. `None` if that cannot
    /// be done; the errors say why.
    #[cold]
    pub fn repair_rest(
        &mut self,
        recogniser: impl Recogniser,
        configuration: Configuration,
        position: usize,
    ) -> Option<Vec<Lookahead>> {
        self.is_sound = false;
        let tokens = self.try_repair_rest(recogniser, Place { configuration, position });
        tokens.unwrap_or_else(|exceeded| {
            self.recovery.errors.push(exceeded);
            None
        })
    }

    fn try_repair_rest(
        &mut self,
        recogniser: impl Recogniser,
        mut place: Place,
    ) -> Result<Option<Vec<Lookahead>>, Error> {
        let source = self.source;
        let lexicon = self.lexicon;
        let limits = self.recovery.limits;
        let mut penalties = Vec::new();
        for (terminal, penalty) in self.recovery.tables.penalties.iter().enumerate() {
            penalties.push(if (self.recovery.can_invent)(terminal) { penalty } else { penalty::NO_VALUE });
        }
        let is_contextual = S::IS_TEXT && lexicon.lexer.options().is_contextual;
        let mut repairer = Repairer::new(recogniser, source.rereader(lexicon), is_contextual, penalties, &limits);
        let mut tokens = Vec::new();
        loop {
            let (lexeme, after) = repairer.go_on(place);
            if let Some(after) = after {
                tokens.push(lexeme.token.into());
                if lexeme.token.kind == Kind::END {
                    return Ok(Some(tokens));
                }
                place = after;
                continue;
            }
            repairer.recogniser.check()?;
            limits.poll()?;
            let is_reported = self.has_room(self.recovery.errors.len());
            if is_reported {
                let error = refusal(&mut repairer.recogniser, place, lexeme.token, lexicon, source);
                repairer.recogniser.check()?;
                self.recovery.errors.push(error);
            }
            let Some(repair) = repairer.repair(place)? else { return Ok(None) };
            let resumed = repairer.go_on(repair.end).0.token.start;
            self.error_starts.push(place.position);
            self.apply(&repair.steps, place.position, resumed, &mut tokens);
            if is_reported && let Some(error) = self.recovery.errors.pop() {
                self.recovery.errors.push(error.repaired_by(self.edits(&repair.steps, place.position)));
            }
            place = repair.end;
        }
    }

    /// Adds the tokens of a repair. The token before it ends at `previous_end`, and the one after it starts at `resumed`.
    fn apply(&mut self, steps: &[Step], mut previous_end: usize, resumed: usize, tokens: &mut Vec<Lookahead>) {
        // Inserted tokens lie where an empty symbol would, so they wait for the start of the next real one.
        let mut unplaced = tokens.len();
        for &step in steps {
            if let Step::Keep(lexeme) | Step::Delete(lexeme) | Step::Replace(lexeme, _) = step {
                for inserted in &mut tokens[unplaced..] {
                    inserted.frame.start = lexeme.token.start;
                }
            }
            match step {
                Step::Insert(kind) => {
                    tokens.push(self.invented(kind, Frame::new(resumed, previous_end)));
                    continue;
                }
                Step::Keep(Lexeme { token, next }) => {
                    tokens.push(token.into());
                    previous_end = next;
                }
                Step::Replace(Lexeme { token, next }, kind) => {
                    tokens.push(self.invented(kind, Frame::new(token.start, next)));
                    previous_end = next;
                }
                Step::Delete(Lexeme { token, next }) => {
                    self.deleted.insert(token.start);
                    previous_end = next;
                }
            }
            unplaced = tokens.len();
        }
    }

    fn invented(&self, kind: Kind, frame: Frame) -> Lookahead {
        let lacks_value = !kind.terminal().is_some_and(self.recovery.can_invent);
        Lookahead { kind, frame: Frame { mark: Mark { is_invented: true, lacks_value, ..Mark::default() }, ..frame } }
    }

    fn edits(&self, steps: &[Step], mut position: usize) -> Vec<TokenEdit> {
        let mut edits = Vec::new();
        for &step in steps {
            let (removed, inserted) = match step {
                Step::Keep(lexeme) => {
                    position = lexeme.next;
                    continue;
                }
                Step::Insert(kind) => (None, kind.terminal()),
                Step::Delete(lexeme) => (Some(lexeme.token.start..lexeme.next), None),
                Step::Replace(lexeme, kind) => (Some(lexeme.token.start..lexeme.next), kind.terminal()),
            };
            let span = match removed.clone() {
                Some(removed) => {
                    position = removed.end;
                    self.source.span(removed)
                }
                None => {
                    let previous_end = if position == 0 { 0 } else { self.source.span(position - 1..position).end };
                    previous_end..previous_end
                }
            };
            edits.push(TokenEdit {
                span,
                removed: removed.map(|removed| self.source.spelling(removed)),
                inserted: inserted.map(|terminal| self.lexicon.labelled(terminal)),
                text: inserted.map_or_else(String::new, |terminal: usize| {
                    str::from_utf8(self.recovery.tables.texts.bytes(terminal)).expect("texts are UTF-8").to_owned()
                }),
            });
        }
        edits
    }
}
