//! Promises, and what the checks of grammars and of automata share in proving one.

/// A property that the checks can be asked to prove of a grammar or an automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Promise {
    /// The weights of each head, or of each state's arcs and its final weight, sum to 1 within
    /// 10⁻⁹. An automaton's start weights do too.
    Proper,
    /// No string has infinitely many derivations, or infinitely many paths.
    Acyclic,
    /// An automaton has one start, no ε-arc, and no two arcs with the same source and word.
    Deterministic,
}

/// How far from 1 the weights of a proper head or state may sum.
const TOLERANCE: f64 = 1e-9;

/// What `total` says against the promise `proper`, if anything. `what` names the weights that it sums.
pub(crate) fn improper(total: f64, what: impl FnOnce() -> String) -> Option<String> {
    let rounded = (total * 1e12).round() / 1e12;
    ((total - 1.0).abs() > TOLERANCE).then(|| format!("not proper: {} sum to {rounded}, not 1", what()))
}
