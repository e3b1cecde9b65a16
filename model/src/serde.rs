//! `Serialize` for weights and the parts of declarations, under the feature `serde`.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::grammar::{Rule, Symbol};
use crate::weight::Weight;

/// As the text that `{:#}` writes, such as `"3/5"` or `"cost 2"`, so that no digit is lost.
impl Serialize for Weight {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&format_args!("{self:#}"))
    }
}

impl<'de> Deserialize<'de> for Weight {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
    }
}

/// As an enum of serde's: `{ "Terminal": "the" }`, `{ "Token": "NUM" }` or `{ "Nonterminal": "NP" }`.
impl Serialize for Symbol<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Terminal(word) => serializer.serialize_newtype_variant("Symbol", 0, "Terminal", word),
            Self::Token(name) => serializer.serialize_newtype_variant("Symbol", 1, "Token", name),
            Self::Nonterminal(name) => serializer.serialize_newtype_variant("Symbol", 2, "Nonterminal", name),
        }
    }
}

/// `{ index, head, body, weight }`
impl Serialize for Rule<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let body: Vec<Symbol<'_>> = self.body().collect();
        semigram_core::serialize_fields!(serializer, "Rule" {
            index: self.index(),
            head: self.head(),
            body: body,
            weight: self.weight(),
        })
    }
}

/// `{ index, source, target, word, output, weight }`, with the states by name.
#[cfg(feature = "full")]
impl Serialize for crate::automaton::Arc<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        semigram_core::serialize_fields!(serializer, "Arc" {
            index: self.index(),
            source: self.source().name(),
            target: self.target().name(),
            word: self.word(),
            output: self.output(),
            weight: self.weight(),
        })
    }
}
