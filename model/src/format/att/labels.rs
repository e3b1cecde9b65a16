//! What a label means: ε, itself, or a word of a symbol table.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::layout::{K2_END, Layout, Variety};
use super::rows::{is_whole, rows, state_name};
use crate::error::Error;
use crate::format::Document;
use crate::format::document::excerpt;

pub const EPSILON: &str = "<eps>";
/// What Thrax and OpenGrm write for ε.
const LONG_EPSILON: &str = "<epsilon>";
pub(super) const HFST_EPSILONS: [&str; 2] = ["@0@", "@_EPSILON_SYMBOL_@"];
/// HFST's names for what would end a column.
const ESCAPES: [(&str, &str); 3] = [("@_SPACE_@", " "), ("@_TAB_@", "\t"), ("@_COLON_@", ":")];

/// The label that is read as this word, if there is one. A word with white space has none, unless that is all of it.
#[cfg_attr(on_demand, inline)]
pub fn escape(word: &str) -> Result<&str, &'static str> {
    match ESCAPES.iter().find(|&&(_, letter)| word == letter && word != ":") {
        Some((name, _)) => Ok(name),
        None if is_epsilon(word) => Err("it would be read as ε"),
        None if unescape(word) != word => Err("it would be read as one of HFST's escapes"),
        None => Ok(word),
    }
}

#[cfg_attr(on_demand, inline)]
fn unescape(label: &str) -> Cow<'_, str> {
    let mut word = Cow::Borrowed(label);
    if label.contains("@_") {
        for (name, letter) in ESCAPES {
            word = word.replace(name, letter).into();
        }
    }
    word
}

fn is_epsilon(label: &str) -> bool {
    label == EPSILON || label == LONG_EPSILON || HFST_EPSILONS.contains(&label)
}

/// The labels to which HFST and foma give a meaning that no plain arc has.
pub(super) fn is_wildcard_or_flag(label: &str) -> bool {
    let is_flag = matches!(label.as_bytes(), [b'@', b'P' | b'N' | b'R' | b'D' | b'C' | b'U', b'.', .., b'@']);
    is_flag || ["@_IDENTITY_SYMBOL_@", "@_UNKNOWN_SYMBOL_@"].contains(&label)
}

/// What the labels of one column mean.
pub(super) struct Labels<'a> {
    variety: Variety,
    silent: &'a [String],
    lookup: Lookup<'a>,
}

/// A table maps to `None` for ε.
enum Lookup<'a> {
    None { zero_is_epsilon: bool },
    BySymbol(FxHashMap<&'a str, Option<&'a str>>),
    ByNumber(FxHashMap<&'a str, Option<&'a str>>),
}

impl<'a> Labels<'a> {
    pub fn new(
        table: Option<&'a Document>,
        layout: &Layout,
        silent: &'a [String],
        labels: impl Iterator<Item = &'a str> + Clone,
    ) -> Result<Self, Error> {
        let variety = layout.variety;
        let Some(table) = table else {
            let lookup = Lookup::None { zero_is_epsilon: layout.zero_is_epsilon == Some(true) };
            return Ok(Self { variety, silent, lookup });
        };
        let zero_is_epsilon = layout.zero_is_epsilon != Some(false);
        let mut by_symbol = FxHashMap::default();
        let mut by_number = FxHashMap::default();
        if zero_is_epsilon {
            by_number.insert("0", None);
        }
        table.for_each(rows(table), |_, row| match *row {
            [symbol, number] if is_whole(number) => {
                let number = state_name(number)?;
                // Under a table it is the number that says what is ε, so `@0@` may be a word.
                let word = if symbol == EPSILON || (number == "0" && zero_is_epsilon) { None } else { Some(symbol) };
                by_symbol.insert(symbol, word);
                match by_number.insert(number, word) {
                    Some(Some(other)) if other != symbol => Err(format!("{} has this number already", excerpt(other))),
                    _ => Ok(()),
                }
            }
            _ => Err(format!("expected a symbol and its number, found {}", excerpt(&row.join(" ")))),
        })?;
        let mut labels = labels.filter(|&label| variety != Variety::K2 || label != K2_END);
        let is_numbered = matches!(variety, Variety::Kaldi | Variety::K2);
        let are_numbers = labels.clone().all(is_whole) && (is_numbered || !labels.all(|it| by_symbol.contains_key(it)));
        let lookup = if are_numbers { Lookup::ByNumber(by_number) } else { Lookup::BySymbol(by_symbol) };
        Ok(Self { variety, silent, lookup })
    }

    /// `None` for ε.
    #[cfg_attr(on_demand, inline)]
    pub fn word(&self, label: &'a str) -> Result<Option<Cow<'a, str>>, String> {
        let is_silent = |word: &str| self.silent.iter().any(|silent| silent == word);
        if is_silent(label) || matches!((self.variety, label), (Variety::K2, K2_END) | (Variety::Lttoolbox, "ε")) {
            return Ok(None);
        }
        let found = match &self.lookup {
            Lookup::None { zero_is_epsilon } if is_epsilon(label) || (*zero_is_epsilon && label == "0") => Some(None),
            Lookup::None { .. } => Some(Some(label)),
            Lookup::BySymbol(words) => words.get(label).copied(),
            Lookup::ByNumber(words) => words.get(state_name(label)?).copied(),
        };
        let word = found.ok_or_else(|| format!("{} is not in the symbol table", excerpt(label)))?;
        Ok(word.map(unescape).filter(|word| !is_silent(word)))
    }
}
