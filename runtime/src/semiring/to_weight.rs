//! From a value back to a number that can be written on a rule or an arc.

use crate::error::Error;
use crate::semiring::{Boolean, Inside, Semiring, Tropical, Viterbi, Weight, in_range};

/// A semiring whose values can be written as weights, so that a transform can merge derivations in it.
///
/// | Semiring | The transform keeps | It writes |
/// |---|---|---|
/// | [`Inside`] | each string's total weight | plain weights |
/// | [`Viterbi`] | the weight of each string's best derivation | plain weights |
/// | [`Tropical`] | the same | costs; whole ones stay exact |
/// | [`Boolean`] | the language, and never diverges | no weights |
pub trait ToWeight: Semiring {
    /// A weight that [`Semiring::from_weight`] takes back to this value, up to rounding.
    ///
    /// # Errors
    /// If no weight has the range for it.
    fn to_weight(&self) -> Result<Weight, Error>;
}

impl ToWeight for Inside {
    #[cfg_attr(on_demand, inline)]
    fn to_weight(&self) -> Result<Weight, Error> {
        let plain = in_range(*self)?.to_f64();
        if plain.is_normal() { Weight::new(plain) } else { Weight::from_ln(self.ln()) }
    }
}

impl ToWeight for Viterbi {
    #[cfg_attr(on_demand, inline)]
    fn to_weight(&self) -> Result<Weight, Error> {
        Weight::from_ln(in_range(*self)?.ln())
    }
}

impl ToWeight for Tropical {
    #[cfg_attr(on_demand, inline)]
    fn to_weight(&self) -> Result<Weight, Error> {
        Weight::from_cost(in_range(*self)?.cost())
    }
}

impl ToWeight for Boolean {
    fn to_weight(&self) -> Result<Weight, Error> {
        Ok(if self.0 { Weight::ONE } else { Weight::ZERO })
    }
}
