//! The results of the toolbox.

use semigram_core::serialize_fields;
use serde::{Serialize, Serializer};

use crate::algebra::Derivation;
use crate::{Attachment, Constituent, DerivationTree, Edit, Expectation, LinearSet, NextWords, Repair};

/// `{ cost, words, edits }`
impl Serialize for Repair {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serialize_fields!(serializer, "Repair" { cost: self.cost(), words: self.words(), edits: self.edits() })
    }
}

/// `{ at, old, new }`. An insertion has no `old`, and a deletion no `new`.
impl Serialize for Edit {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (at, old, new) = match self {
            Self::Insert { at, new } => (at, None, Some(new)),
            Self::Delete { at, old } => (at, Some(old), None),
            Self::Substitute { at, old, new } => (at, Some(old), Some(new)),
        };
        serialize_fields!(serializer, "Edit" { at: at, old: old, new: new })
    }
}

/// `{ total, entropy, rule_counts, arc_counts }`
impl Serialize for Expectation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serialize_fields!(serializer, "Expectation" {
            total: self.total(),
            entropy: self.entropy(),
            rule_counts: self.rule_counts(),
            arc_counts: self.arc_counts(),
        })
    }
}

/// `{ symbol, start, end, inside, outside, posterior }`
impl Serialize for Constituent<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serialize_fields!(serializer, "Constituent" {
            symbol: self.symbol,
            start: self.start,
            end: self.end,
            inside: self.inside,
            outside: self.outside,
            posterior: self.posterior,
        })
    }
}

/// `{ weight, words, end }`
impl Serialize for NextWords<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serialize_fields!(serializer, "NextWords" { weight: self.weight, words: self.words, end: self.end })
    }
}

/// `{ offset, periods }`
impl Serialize for LinearSet {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let periods: Vec<&[u64]> = self.periods().collect();
        serialize_fields!(serializer, "LinearSet" { offset: self.offset(), periods: periods })
    }
}

/// `{ ln_weight, rules }`
impl Serialize for Derivation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let rules: Vec<_> = self.rules().collect();
        serialize_fields!(serializer, "Derivation" { ln_weight: self.ln_weight(), rules: rules })
    }
}

/// As the list of its attachments.
impl Serialize for DerivationTree {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.attachments().serialize(serializer)
    }
}

/// `{ name, parent, address, is_adjunction }`
impl Serialize for Attachment {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serialize_fields!(serializer, "Attachment" {
            name: self.name,
            parent: self.parent,
            address: self.address,
            is_adjunction: self.is_adjunction,
        })
    }
}
