//! The values of the built-in semirings. Weights go as logarithms, since an `f64` lacks their range. JSON
//! has no infinity, so there a zero is `null`.

use semigram_core::serialize_fields;
use serde::{Serialize, Serializer};

use crate::semiring::{Boolean, Count, Inside, Pair, Tropical, Viterbi};

/// `{ ln }`
impl Serialize for Inside {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serialize_fields!(serializer, "Inside" { ln: self.ln() })
    }
}

/// `{ ln }`
impl Serialize for Viterbi {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serialize_fields!(serializer, "Viterbi" { ln: self.ln() })
    }
}

/// `{ cost }`
impl Serialize for Tropical {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serialize_fields!(serializer, "Tropical" { cost: self.cost() })
    }
}

/// As a `bool`.
impl Serialize for Boolean {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bool(self.0)
    }
}

/// As the text that `Display` writes, since it may be infinite, or have any number of digits.
impl Serialize for Count {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// As the text that `Display` writes, such as `"3/2"`.
#[cfg(feature = "rational")]
impl Serialize for crate::semiring::Rational {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// As a tuple.
impl<A: Serialize, B: Serialize> Serialize for Pair<A, B> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (&self.0, &self.1).serialize(serializer)
    }
}
