//! The public API, as a user meets it.

mod algebras;
mod closure;
mod conventions;
mod cyclic;
mod decoding;
mod depth;
mod design;
mod features;
mod finite;
mod formats;
mod graphs;
mod interruptions;
mod learning;
mod macros;
mod papers;
#[cfg(feature = "serde")]
mod serde;
mod trees;
mod typed;
mod values;

#[track_caller]
fn assert_close(found: f64, wanted: f64) {
    assert!((found - wanted).abs() <= 1e-9 * wanted.abs().max(1e-300), "{found} is not {wanted}");
}

/// The message of a call that must fail.
#[track_caller]
fn message<T: std::fmt::Debug>(outcome: Result<T, semigram::Error>) -> String {
    outcome.expect_err("the call must fail").to_string()
}
