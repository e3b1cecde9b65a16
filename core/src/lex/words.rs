//! An input that was split into words or tokens.

use alloc::borrow::ToOwned;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::{Lexicon, Predicts};
use crate::error::{Expected, Location, SyntaxError};

/// The words of a sentence, as parts of one string.
#[derive(Clone, Debug, Default)]
pub struct Words {
    pub text: String,
    pub spans: Vec<Range<usize>>,
    /// Whether the user wrote `text`. If not, it is a list of words, run together.
    pub is_text: bool,
}

impl Words {
    pub fn list<'w>(list: impl IntoIterator<Item = &'w str>) -> Self {
        let list = list.into_iter();
        let count = list.size_hint().0;
        let mut words =
            Self { text: String::with_capacity(count * 8), spans: Vec::with_capacity(count), is_text: false };
        for word in list {
            words.spans.push(words.text.len()..words.text.len() + word.len());
            words.text.push_str(word);
        }
        words
    }

    /// The error for a sentence of which only the first `good` words fit.
    pub fn refusal(
        &self,
        good: usize,
        expected: Vec<Expected>,
        lexicon: &Lexicon,
        predicts: Predicts<'_>,
    ) -> SyntaxError {
        let found = self.get(good).map(str::to_owned);
        let location = self.location(good..good + usize::from(found.is_some()));
        let mut error = SyntaxError::new(location, found, expected);
        let previous_end = self.spans[..good].last().map_or(0, |span| span.end);
        lexicon.complete(&mut error, self.is_text.then_some(&self.text), previous_end, predicts);
        error
    }

    #[inline]
    pub fn get(&self, word: usize) -> Option<&str> {
        Some(&self.text[self.spans.get(word)?.clone()])
    }

    /// The bytes that some words cover. No words lie at the start of the next, or at the end.
    #[inline]
    pub fn bytes(&self, words: Range<usize>) -> Range<usize> {
        let start = self.spans.get(words.start).map_or(self.text.len(), |span| span.start);
        let end = if words.is_empty() { start } else { self.spans[words.end - 1].end };
        start..end
    }

    pub fn location(&self, words: Range<usize>) -> Location {
        if self.is_text { Location::in_text(&self.text, self.bytes(words)) } else { Location::Words { span: words } }
    }
}
