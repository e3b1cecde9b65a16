//! Explains why a token does not fit. Success keeps nothing for the sake of this.

use alloc::vec::Vec;

use super::source::Source;
use crate::error::{Error, ErrorKind, Expected, SyntaxError};
use crate::lex::{Kind, Lexicon, Token};
use crate::recovery::{Place, Recogniser};

#[cold]
pub(super) fn refusal(
    recogniser: &mut impl Recogniser,
    place: Place,
    refused: Token,
    lexicon: &Lexicon,
    source: &(impl Source + ?Sized),
) -> Error {
    if let Some(failure) = source.lexer_failure(refused.start) {
        return failure;
    }
    let mut expected = Vec::new();
    for terminal in 0..lexicon.names.len() {
        if recogniser.read(place.configuration, Kind::of(terminal)).is_some() {
            expected.push(lexicon.expected(terminal));
        }
    }
    if recogniser.read(place.configuration, Kind::END).is_some() {
        expected.push(Expected::End);
    }
    let mut error = if refused.kind == Kind::END {
        SyntaxError::new(source.location(refused.start..refused.start), None, expected)
    } else {
        let positions = refused.start..refused.end;
        SyntaxError::new(source.location(positions.clone()), Some(source.spelling(positions)), expected)
    };
    let predicts = &mut |nonterminal, kind| recogniser.predicts(place.configuration, nonterminal, kind);
    lexicon.complete(&mut error, source.text(), place.position, predicts);
    ErrorKind::Syntax(error).into()
}
