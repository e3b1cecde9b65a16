//! The least solution of x = G(x), where G is a polynomial with no negative coefficient that can only be
//! evaluated, and every unknown has a derivation.
//!
//! 1. Plain iteration from zero rises towards the least solution. It settles most systems, and shows most
//!    divergence.
//! 2. Where it is slow, [`anderson`] acceleration takes over. That may land on any solution, so its result
//!    stands only with a proof that it is the least.
//! 3. Failing that, the system is near or beyond its critical point, and [`newton`]'s method decides.

mod anderson;
mod gmres;
mod newton;

use num_traits::{One, Zero};

pub(super) use self::newton::Nesting;
use self::newton::Verdict;
use crate::intersect::method::{Attempt, Reason, Stop};
use crate::semiring::Inside;

/// The relative change at which an iteration has settled.
const SETTLED: f64 = 1e-15;
/// Plain iteration goes on while each change is less than this share of the one before.
const FAST: f64 = 0.2;
/// Acceleration needs values that have their order of magnitude: none may still change by this share.
const ROUGHLY_RIGHT: f64 = 0.25;
/// The sweeps after which plain iteration is given up, once every value is positive.
const MOST_PLAIN_SWEEPS: usize = 128;
/// A value above this that has grown by this factor in one sweep hints at divergence.
const EXPLOSIVE: f64 = 1e3;

/// A number that is not negative.
pub(super) trait Real: Copy + Zero + One {
    fn share_of(self, whole: Self) -> f64;

    fn scaled(self, factor: f64) -> Self;
}

impl Real for f64 {
    fn share_of(self, whole: Self) -> f64 {
        self / whole
    }

    fn scaled(self, factor: f64) -> Self {
        self * factor
    }
}

impl Real for Inside {
    fn share_of(self, whole: Self) -> f64 {
        Self::share_of(self, whole)
    }

    fn scaled(self, factor: f64) -> Self {
        self * Self::from_parts(factor, 0)
    }
}

/// G, applied in place.
pub(super) type Sweep<'a, N> = &'a mut dyn FnMut(&mut [N]) -> Attempt<()>;

/// G in units of known values, so that every unknown is near 1.
type Map<'a> = &'a mut dyn FnMut(&[f64]) -> Attempt<Vec<f64>>;

pub(super) enum Solution<N> {
    Finite(Vec<N>),
    /// A solution at which the derivative reaches 1; with the unknowns that this bears on.
    Critical(Vec<N>, Vec<usize>),
    /// Some of the unknowns whose sums diverge.
    Diverges(Vec<usize>),
}

/// What to do with a system that is near or beyond its critical point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum HardCases {
    /// It is so small that elimination does better.
    Decline,
    Solve(Nesting),
}

pub(super) fn least_solution<N: Real>(count: usize, sweep: Sweep<'_, N>, hard: HardCases) -> Attempt<Solution<N>> {
    let mut values = vec![N::zero(); count];
    let mut zeros = count;
    let mut sweeps_left = MOST_PLAIN_SWEEPS;
    let mut last_change = 1.0;
    for sweeps in 1.. {
        let before = values.clone();
        sweep(&mut values)?;
        let share = |(old, &new): (&N, &N)| if new.is_zero() { 1.0 } else { old.share_of(new) };
        let shares: Vec<f64> = before.iter().zip(&values).map(share).collect();
        let change = 1.0 - shares.iter().copied().fold(1.0, f64::min);

        let had_zeros = std::mem::replace(&mut zeros, values.iter().filter(|value| value.is_zero()).count());
        // Every unknown has a derivation, so only an underflow can keep one at zero.
        if zeros > 0 && zeros >= had_zeros {
            return Err(Reason::OutOfRange.into());
        }
        if zeros == 0 {
            if change <= SETTLED {
                return Ok(Solution::Finite(values));
            }
            sweeps_left -= 1;
            if sweeps_left == 0 || (change < ROUGHLY_RIGHT && change > FAST * last_change) {
                break;
            }
        }
        let explodes = |(share, value): (&f64, &N)| *share < 1.0 / EXPLOSIVE && value.share_of(N::one()) > EXPLOSIVE;
        let looks_divergent = change >= ROUGHLY_RIGHT && (sweeps % 16 == 0 || shares.iter().zip(&values).any(explodes));
        if looks_divergent && let Some(suspects) = growing(&shares, &mut in_units(&values, sweep))? {
            return match hard {
                HardCases::Decline => Err(Reason::SmallAndCritical.into()),
                HardCases::Solve(_) => Ok(Solution::Diverges(suspects)),
            };
        }
        last_change = change;
    }

    let mut map = in_units(&values, sweep);
    let restore = |factors: Vec<f64>| values.iter().zip(factors).map(|(value, factor)| value.scaled(factor)).collect();
    // The error of a solution is its residual over its distance from being critical.
    let least_gap = if hard == HardCases::Decline { 1e-2 } else { 1e-4 };
    match anderson::least_solution(count, &mut map, least_gap) {
        Ok(factors) => return Ok(Solution::Finite(restore(factors))),
        Err(Stop::Declined(_)) => {}
        Err(failed) => return Err(failed),
    }
    let HardCases::Solve(nesting) = hard else { return Err(Reason::SmallAndCritical.into()) };
    Ok(match newton::solve(count, &mut map, nesting)? {
        Verdict::Finite(factors) => Solution::Finite(restore(factors)),
        Verdict::Critical(factors, suspects) => Solution::Critical(restore(factors), suspects),
        Verdict::Diverges(suspects) => Solution::Diverges(suspects),
    })
}

fn in_units<N: Real>(units: &[N], sweep: Sweep<'_, N>) -> impl FnMut(&[f64]) -> Attempt<Vec<f64>> {
    move |factors| {
        let mut values: Vec<N> = units.iter().zip(factors).map(|(unit, &factor)| unit.scaled(factor)).collect();
        sweep(&mut values)?;
        Ok(values.iter().zip(units).map(|(value, &unit)| value.share_of(unit)).collect())
    }
}

/// Looks for a proof of divergence in one step of plain iteration, from `before` to G(`before`) = 1.
///
/// Suppose that part v of that step alone causes a larger one: G(before + v) − G(before) > v wherever v is
/// not zero. G is convex, so its derivative stretches v from there on, and no solution lies above.
#[cfg_attr(on_demand, inline)]
fn growing(before: &[f64], map: Map<'_>) -> Attempt<Option<Vec<usize>>> {
    const TRIES: usize = 4;
    /// Smaller steps, and smaller excesses, could be rounding.
    const CLEAR: f64 = 1e-6;

    let mut suspects: Vec<usize> = (0..before.len()).filter(|&at| 1.0 - before[at] > CLEAR).collect();
    for _ in 0..TRIES {
        let mut point = before.to_vec();
        for &at in &suspects {
            point[at] = 1.0;
        }
        let image = map(&point)?;
        let count = suspects.len();
        suspects.retain(|&at| image[at] - 1.0 > (1.0 - before[at]) * (1.0 + CLEAR));
        if suspects.is_empty() {
            break;
        }
        if suspects.len() == count {
            return Ok(Some(suspects));
        }
    }
    Ok(None)
}

#[cfg_attr(on_demand, inline)]
fn dot(one: &[f64], other: &[f64]) -> f64 {
    // Four sums at once, since one would wait for each addition.
    let mut sums = [0.0; 4];
    for (one, other) in one.chunks(4).zip(other.chunks(4)) {
        for ((sum, one), other) in sums.iter_mut().zip(one).zip(other) {
            *sum += one * other;
        }
    }
    sums.iter().sum()
}

fn add_multiple(sum: &mut [f64], factor: f64, vector: &[f64]) {
    for (sum, entry) in sum.iter_mut().zip(vector) {
        *sum += factor * entry;
    }
}

fn scale(vector: &mut [f64], factor: f64) {
    for entry in vector {
        *entry *= factor;
    }
}

/// The greatest size of an entry; ∞ if one is not a number.
fn largest(entries: impl IntoIterator<Item = f64>) -> f64 {
    entries.into_iter().fold(0.0, |most, entry| if entry.is_nan() { f64::INFINITY } else { most.max(entry.abs()) })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// x = a x² + b x + c
    fn solve(a: f64, b: f64, c: f64) -> Solution<Inside> {
        let [a, b, c] = [a, b, c].map(|it| Inside::from_parts(it, 0));
        let mut sweep = |x: &mut [Inside]| {
            x[0] = a * x[0] * x[0] + b * x[0] + c;
            Ok(())
        };
        least_solution(1, &mut sweep, HardCases::Solve(Nesting::default())).unwrap()
    }

    #[test]
    fn the_lesser_root_is_found_however_near_the_other_lies() {
        for (gap, tolerance) in [(0.4, 1e-14), (0.1, 1e-13), (1e-2, 1e-12), (1e-4, 1e-10), (1e-6, 1e-8)] {
            let Solution::Finite(x) = solve(0.5 + gap, 0.0, 0.5 - gap) else { panic!("no solution at {gap}") };
            assert!((x[0].to_f64() - (0.5 - gap) / (0.5 + gap)).abs() < tolerance, "{} at {gap}", x[0]);
        }
    }

    #[test]
    fn a_double_root_is_critical() {
        for a in [0.5, 0.3, 0.01] {
            let Solution::Critical(x, _) = solve(a, 1.0 - 2.0 * a, a) else { panic!("not critical at {a}") };
            assert!((x[0].to_f64() - 1.0).abs() < 1e-8, "{} at {a}", x[0]);
        }
    }

    #[test]
    fn no_root_is_divergence() {
        for (a, b, c) in [(2.0, 0.0, 1.0), (0.5, 0.0, 0.6), (0.5, 0.0, 0.5 + 1e-11), (0.0, 1.001, 1.0), (0.0, 3.0, 1.0)]
        {
            assert!(matches!(solve(a, b, c), Solution::Diverges(_)), "{a}, {b}, {c}");
        }
    }
}
