//! A model's tokens, as a [`trie`] of their bytes and as the [`units`] that a budget counts in.
//! [`tokenizer_json`] reads them from a file.

mod tokenizer_json;
mod trie;
mod units;

use std::fmt;
use std::sync::Arc;

pub(super) use self::trie::{ByteClasses, NodeId, Trie};
pub(super) use self::units::Units;
use super::mistake;
use crate::error::Error;
use crate::support::Groups;

/// Tokens and their bytes are numbered in 32 bits.
const MOST_ENTRIES: usize = i32::MAX as usize;

/// The tokens of a language model, each with the bytes that it adds to a text.
///
/// Make one for a model, and keep it: decoders share what they compute just if they have the same grammar and
/// the same vocabulary, or clones of them. It is cheap to clone, and can be shared by threads.
#[derive(Clone)]
pub struct Vocabulary {
    pub(super) tables: Arc<Tables>,
}

pub(super) struct Tables {
    spellings: Groups<u8>,
    end: u32,
    pub trie: Trie,
    pub units: Arc<Units>,
}

impl Vocabulary {
    /// `spellings` has the bytes of each token, by its id. They need not be whole characters, and two tokens may
    /// have the same. A token with an empty spelling is never allowed, so give that to special tokens.
    ///
    /// `end` is the token that ends a text. Its spelling is ignored.
    ///
    /// # Errors
    /// [`Invalid`](crate::ErrorKind::Invalid) if `end` is not among the tokens, or if they have 2³¹ bytes or more.
    pub fn new(spellings: &[Vec<u8>], end: u32) -> Result<Self, Error> {
        if end as usize >= spellings.len() {
            return Err(mistake(format!("the end token is {end}, but there are only {} tokens", spellings.len())));
        } else if spellings.len().max(spellings.iter().map(Vec::len).sum()) > MOST_ENTRIES {
            return Err(mistake(format!("a vocabulary can have up to {MOST_ENTRIES} tokens, and as many bytes")));
        }
        let mut kept = Groups::default();
        let mut spelled = Vec::new();
        for (token, spelling) in (0..).zip(spellings) {
            if token != end && !spelling.is_empty() {
                spelled.push((&spelling[..], token));
                kept.push_group(spelling.iter().copied());
            } else {
                kept.close();
            }
        }
        spelled.sort_unstable();
        let trie = Trie::new(&spelled);
        let units = Arc::new(Units::new(&spelled, &trie));
        Ok(Self { tables: Arc::new(Tables { spellings: kept, end, trie, units }) })
    }

    /// The number of tokens, which is one more than the highest id.
    pub fn size(&self) -> usize {
        self.tables.spellings.len()
    }

    /// The token that ends a text.
    pub fn end(&self) -> u32 {
        self.tables.end
    }

    /// The bytes that a token adds to a text, which are none for the end and for special tokens; `None` if there is
    /// no such token.
    pub fn spelling(&self, token: u32) -> Option<&[u8]> {
        ((token as usize) < self.size()).then(|| self.tables.spellings.get(token as usize))
    }

    /// The length of a mask.
    pub(super) fn mask_words(&self) -> usize {
        self.size().div_ceil(32)
    }
}

impl fmt::Debug for Vocabulary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Vocabulary").field("size", &self.size()).field("end", &self.end()).finish()
    }
}
