//! A test of what a weight algebra owes.

use std::fmt::{self, Debug};

/// A law that does not hold, with the samples that show it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BrokenLaw(String);

impl fmt::Display for BrokenLaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for BrokenLaw {}

/// Checks on all `samples` that `sum` is commutative and associative, and that `operation` distributes over
/// it in each of its `N` arguments. An operation that gives `None` gives zero.
///
/// It takes O(N × samplesᴺ⁺¹ + samples³) calls. Values are compared with `==`, so take samples whose
/// arithmetic is exact.
///
/// ```
/// # use semigram_runtime as semigram;
/// use semigram::algebra::check_laws;
///
/// assert!(check_laws(&[-2, 0, 3], i32::min, |[a, b]| Some(a + b)).is_ok());
/// // The least product need not come from the least factors.
/// assert!(check_laws(&[-2, 0, 3], i32::min, |[a, b]| Some(a * b)).is_err());
/// ```
///
/// # Errors
/// The first law that is broken.
pub fn check_laws<V: Clone + PartialEq + Debug, const N: usize>(
    samples: &[V],
    sum: impl Fn(V, V) -> V,
    operation: impl Fn([V; N]) -> Option<V>,
) -> Result<(), BrokenLaw> {
    let add = |one: &V, other: &V| sum(one.clone(), other.clone());
    if let Some([a, b]) = tuples(samples).find(|[a, b]| add(a, b) != add(b, a)) {
        return Err(BrokenLaw(format!("the sum is not commutative on {a:?} and {b:?}")));
    }
    if let Some([a, b, c]) = tuples(samples).find(|[a, b, c]| add(&add(a, b), c) != add(a, &add(b, c))) {
        return Err(BrokenLaw(format!("the sum is not associative on {a:?}, {b:?} and {c:?}")));
    }
    for arguments in tuples::<V, N>(samples) {
        for (place, other) in (0..N).flat_map(|place| samples.iter().map(move |other| (place, other))) {
            let with = |value: &V| {
                operation(std::array::from_fn(|at| if at == place { value } else { &arguments[at] }.clone()))
            };
            // The sum is taken before the operation, or after it.
            let early = with(&add(&arguments[place], other));
            let late = with(&arguments[place]).into_iter().chain(with(other)).reduce(&sum);
            if early != late {
                return Err(BrokenLaw(format!(
                    "the operation does not distribute over the sum: on {arguments:?}, adding {other:?} to argument \
                     {} gives {early:?}, but adding the two results gives {late:?}",
                    place + 1
                )));
            }
        }
    }
    Ok(())
}

/// Every tuple of N samples, as an odometer counts them.
fn tuples<V: Clone, const N: usize>(samples: &[V]) -> impl Iterator<Item = [V; N]> {
    let first = (!samples.is_empty()).then_some([0; N]);
    let counted = std::iter::successors(first, |&(mut digits)| {
        let place = digits.iter().rposition(|digit| digit + 1 < samples.len())?;
        digits[place] += 1;
        digits[place + 1..].fill(0);
        Some(digits)
    });
    counted.map(|digits| digits.map(|digit| samples[digit].clone()))
}
