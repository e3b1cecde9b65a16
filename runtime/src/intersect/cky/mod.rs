//! The CKY algorithm with SIMD, for a sentence under a dense grammar, such as one read off a treebank.
//!
//! There nearly every nonterminal covers nearly every span, so Earley's prediction saves little, and the
//! time goes into multiplying and adding. This does that for eight origins at once, in cubic time. It serves
//! `Inside`, `Viterbi`, `Tropical`, `Boolean` and a `Count` that is zero or infinite, and declines whatever it cannot do
//! exactly and well.
//!
//! The grammar becomes a [`layout`], and a [`program`] for each next word. The [`kernel`] fills the [`chart`], with the
//! arithmetic of [`lanes`], and keeps [`prefixes`] and what is [`folded`] of them on the way. `reverse` is the outside
//! pass, and `stepwise` takes one word at a time.
//!
//! Training drives some weights ever nearer to 0, until no scale can hold them beside the others. Such
//! numbers are rounded up in one pass and down in another, and the result stands if the two agree.

mod chart;
mod folded;
mod kernel;
mod lanes;
mod layout;
mod prefixes;
mod program;
#[cfg(feature = "toolbox")]
mod reverse;
#[cfg(feature = "toolbox")]
mod stepwise;
#[cfg(test)]
mod tests;

use std::marker::PhantomData;
use std::sync::Arc;

pub(super) use chart::CkyChart;
#[cfg(feature = "toolbox")]
pub(super) use stepwise::{CkyColumn, Stepper};

use self::lanes::{Arithmetic, MaxPlus, Rounding, Scaled};
use self::layout::Layout;
#[cfg(feature = "toolbox")]
use super::earley::Item;
use super::input::Lattice;
use super::method::Reason;
use super::weights::{Builtin, Coefficients, Valuation, cast};
use crate::grammar::Grammar;
use crate::semiring::{Boolean, Count, Inside, Semiring, Tropical, Viterbi, Zero};
use crate::support::InstructionSet;

/// Longer sentences go to Earley's algorithm, which is linear where it can be.
const MOST_WORDS: usize = 2048;
/// The share of a sentence's weight that may depend on how the smallest numbers were rounded.
const NEGLIGIBLE: f64 = 1e-15;
/// A forest with this many edges takes a fraction of a second.
#[cfg(feature = "toolbox")]
const FEW_EDGES: usize = 1_000_000;

/// The value of a sentence.
pub(super) fn value<S: Semiring>(grammar: &Grammar, lattice: &Lattice, valuation: &Valuation<S>) -> Result<S, Reason> {
    let simd = InstructionSet::widest();
    match valuation.builtin() {
        Builtin::Inside(it) => {
            let chart = fill::<Scaled, _>(simd, grammar, lattice, &it.coefficients, Inside::to_f64, false)?;
            Ok(cast(Inside::from_parts(chart.whole(grammar), chart.twos)))
        }
        Builtin::Viterbi(it) => {
            let chart = fill::<MaxPlus, _>(simd, grammar, lattice, &it.coefficients, Viterbi::ln, false)?;
            Ok(cast(Viterbi::from_ln(chart.whole(grammar))))
        }
        Builtin::Tropical(it) => {
            let chart = fill::<MaxPlus, _>(simd, grammar, lattice, &it.coefficients, |it| -it.cost(), false)?;
            Ok(cast(Tropical::from_cost(-chart.whole(grammar))))
        }
        Builtin::Boolean(it) => {
            let ln = |it: Boolean| f64::from(it.0).ln();
            let chart = fill::<MaxPlus, _>(simd, grammar, lattice, &it.coefficients, ln, false)?;
            Ok(cast(Boolean(chart.whole(grammar) == 0.0)))
        }
        Builtin::Count(it) => {
            // Any finite count is 0 here, and each use of a unit cycle adds 1. Only a finite count needs its digits.
            let lane = |it: Count| if it.is_infinite() { 1.0 } else { 0.0 };
            if layout::is_dense(grammar) && grammar.slots().unit_cycles.is_empty() {
                return Err(Reason::FiniteCount);
            }
            let cycles = fill::<MaxPlus, _>(simd, grammar, lattice, &it.coefficients, lane, false)?.whole(grammar);
            if cycles == 0.0 {
                return Err(Reason::FiniteCount);
            }
            Ok(cast(if cycles > 0.0 { Count::INFINITE } else { Count::zero() }))
        }
        Builtin::Other => Err(Reason::OtherSemiring),
    }
}

/// Every item of a sentence, with its best weight.
#[cfg_attr(on_demand, inline)]
pub(super) fn chart(grammar: &Grammar, lattice: &Lattice) -> Result<CkyChart, Reason> {
    // Asking first spares a sparse grammar the coefficients.
    if !layout::is_dense(grammar) {
        return Err(Reason::SparseGrammar);
    }
    fill::<MaxPlus, Viterbi>(
        InstructionSet::widest(),
        grammar,
        lattice,
        &Coefficients::written(grammar),
        Viterbi::ln,
        true,
    )
}

/// The total weight of a sentence that has a derivation, and each rule's expected count. `spans` gets
/// each nonterminal's items, with their inside and outside values.
#[cfg(feature = "toolbox")]
#[cfg_attr(on_demand, inline)]
pub(super) fn expectations(
    grammar: &Grammar,
    lattice: &Lattice,
    spans: Option<&mut Vec<(Item, Inside, Inside)>>,
) -> Result<(Inside, Vec<f64>), Reason> {
    let simd = InstructionSet::widest();
    let coefficients = Coefficients::<Inside>::written(grammar);
    let chart = fill::<Scaled, Inside>(simd, grammar, lattice, &coefficients, Inside::to_f64, true)?;
    // Rounding leaves the total right, but not the value of every span, nor the digits of a tiny count. Those
    // are worth the whole forest for as long as that is small.
    let most_edges = grammar.slots().len().saturating_mul(chart.words.len().pow(3)) / 6;
    if chart.is_rounded && (spans.is_some() || most_edges <= FEW_EDGES) {
        return Err(Reason::OutOfRange);
    }
    let layout = layout_of::<Scaled, Inside>(grammar, &coefficients, Inside::to_f64)?;
    let counts = reverse::run(simd, grammar, &layout, &coefficients.steps, &chart, spans);
    Ok((Inside::from_parts(chart.whole(grammar), chart.twos), counts.ok_or(Reason::OutOfRange)?))
}

/// `lane` turns a value into the number that the kernel works with.
fn fill<A: Arithmetic, T: Semiring>(
    simd: InstructionSet,
    grammar: &Grammar,
    lattice: &Lattice,
    coefficients: &Coefficients<T>,
    lane: fn(T) -> f64,
    keeps_prefixes: bool,
) -> Result<CkyChart, Reason> {
    let words = lattice.sentence().filter(|words| (1..=MOST_WORDS).contains(&words.len()));
    let words = words.ok_or(Reason::NoPlainSentence)?;
    let layout = layout_of::<A, T>(grammar, coefficients, lane)?;
    let upper = kernel::run::<A>(simd, grammar, &layout, Rounding::Up, words.to_vec(), keeps_prefixes)?;
    if upper.is_rounded {
        let layout = layout.lower.as_deref().unwrap_or(&layout);
        let lower = kernel::run::<A>(simd, grammar, layout, Rounding::Down, words.to_vec(), false)?;
        let [least, most] = [&lower, &upper].map(|chart| Inside::from_parts(chart.whole(grammar), chart.twos));
        if least != most && least.share_of(most) < 1.0 - NEGLIGIBLE {
            return Err(Reason::OutOfRange);
        }
    }
    Ok(upper)
}

fn layout_of<A: Arithmetic, T: Semiring>(
    grammar: &Grammar,
    coefficients: &Coefficients<T>,
    lane: fn(T) -> f64,
) -> Result<Arc<Layout>, Reason> {
    /// The layout of the written weights in one semiring.
    struct Written<T>(Result<Arc<Layout>, Reason>, PhantomData<T>);

    if !layout::is_dense(grammar) {
        return Err(Reason::SparseGrammar);
    }
    let make = || Layout::new::<A, T>(grammar, coefficients, lane).map(Arc::new);
    if !coefficients.are_written {
        return make();
    }
    grammar.cache().get_or_make(|| Written::<T>(make(), PhantomData)).0.clone()
}
