//! Semilinear sets of vectors, with union and sum. Each result is simplified.
//!
//! Inclusion is hard to decide, so it is only tried: a result is always right, but may have more linear sets than
//! it needs. All work counts against the limit `solver-steps`.

use rustc_hash::FxHashSet;

use crate::error::{Error, Limit, Limits};

/// A count for each word.
pub(super) type Vector = Vec<u64>;

/// The offset plus any sum of periods. No period is zero, and they are sorted.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Linear {
    pub offset: Vector,
    pub periods: Vec<Vector>,
}

/// A union.
pub(super) type Semilinear = Vec<Linear>;

/// Handling a vector takes about this many steps, beyond one for each count.
const VECTOR_STEPS: usize = 24;

/// A simplification is not worth a search among more vectors than this.
const PATIENCE: usize = 4096;

/// Works under the limits.
pub(super) struct Arithmetic<'a> {
    limits: &'a Limits,
    dimension: usize,
    steps: usize,
}

impl<'a> Arithmetic<'a> {
    pub fn new(limits: &'a Limits, dimension: usize) -> Self {
        Self { limits, dimension, steps: 0 }
    }

    /// The set of just the vector that counts these words.
    pub fn point(&mut self, words: impl IntoIterator<Item = usize>) -> Result<Semilinear, Error> {
        self.spend(1)?;
        let mut offset = vec![0; self.dimension];
        for word in words {
            offset[word] += 1;
        }
        Ok(vec![Linear { offset, periods: Vec::new() }])
    }

    #[cfg_attr(on_demand, inline)]
    pub fn unite(&mut self, set: &mut Semilinear, more: Semilinear) -> Result<(), Error> {
        if !more.is_empty() {
            set.extend(more);
            self.simplify(set)?;
        }
        Ok(())
    }

    /// Each vector of one plus each of the other.
    #[cfg_attr(on_demand, inline)]
    pub fn sum(&mut self, one: &[Linear], other: &[Linear]) -> Result<Semilinear, Error> {
        let vectors = |set: &[Linear]| set.iter().map(|linear| 1 + linear.periods.len()).sum::<usize>();
        let held = vectors(one).saturating_mul(other.len()).saturating_add(vectors(other).saturating_mul(one.len()));
        self.room_for(held)?;
        self.spend(held)?;
        let mut sums = Vec::new();
        for (one, other) in one.iter().flat_map(|one| other.iter().map(move |other| (one, other))) {
            let periods = self.generators([&one.periods[..], &other.periods[..]].concat())?;
            sums.push(Linear { offset: plus(&one.offset, &other.offset)?, periods });
        }
        self.simplify(&mut sums)?;
        Ok(sums)
    }

    /// The offsets of a set, as points, but for those that are another offset plus their own periods.
    #[cfg_attr(on_demand, inline)]
    pub fn least(&mut self, set: &[Linear]) -> Result<Semilinear, Error> {
        let mut least = Vec::new();
        'next: for linear in set {
            for other in set.iter().filter(|other| other.offset != linear.offset) {
                let widened = Linear { offset: other.offset.clone(), periods: linear.periods.clone() };
                if !widened.periods.is_empty() && self.includes(&widened, other)? && self.includes(&widened, linear)? {
                    continue 'next;
                }
            }
            self.spend(set.len())?;
            least.push(Linear { offset: linear.offset.clone(), periods: Vec::new() });
        }
        Ok(least)
    }

    /// Whether each linear set of `inner` is seen to lie within one of `outer`, which is sorted.
    #[cfg_attr(on_demand, inline)]
    pub fn covers(&mut self, outer: &[Linear], inner: &[Linear]) -> Result<bool, Error> {
        'next: for inner in inner.iter().filter(|inner| outer.binary_search(inner).is_err()) {
            for outer in outer {
                if self.includes(outer, inner)? {
                    continue 'next;
                }
            }
            return Ok(false);
        }
        Ok(true)
    }

    /// Whether a linear set has this vector.
    #[cfg_attr(on_demand, inline)]
    pub fn has(&mut self, linear: &Linear, vector: &[u64]) -> Result<bool, Error> {
        let Some(rest) = minus(vector, &linear.offset) else { return Ok(false) };
        let most = self.limits.get(Limit::AutomatonSize) as usize / (1 + self.dimension);
        self.is_sum(rest, &linear.periods, most)?.ok_or_else(|| self.limits.exceeded(Limit::AutomatonSize))
    }

    /// Drops each linear set that another includes, and joins two where one is the other's first layer.
    #[cfg_attr(on_demand, inline)]
    fn simplify(&mut self, set: &mut Semilinear) -> Result<(), Error> {
        self.spend(set.len())?;
        set.sort_unstable();
        set.dedup();
        let (mut pending, mut points): (Vec<_>, Vec<_>) = set.drain(..).rev().partition(|it| !it.periods.is_empty());
        // If all are points, there is nothing to simplify. Else they come last, to be tried against the others.
        if !pending.is_empty() {
            pending.splice(0..0, points.drain(..));
        }
        // Points have nothing to do with each other, so they are kept apart from the sets with periods.
        'next: while let Some(linear) = pending.pop() {
            let lists = if linear.periods.is_empty() { vec![&mut *set] } else { vec![&mut *set, &mut points] };
            for list in lists {
                for at in (0..list.len()).rev() {
                    if self.includes(&list[at], &linear)? {
                        continue 'next;
                    } else if self.includes(&linear, &list[at])? {
                        list.swap_remove(at);
                    } else if let Some(joined) = self.join(&linear, &list[at])?.or(self.join(&list[at], &linear)?) {
                        list.swap_remove(at);
                        pending.push(joined);
                        continue 'next;
                    }
                }
            }
            if linear.periods.is_empty() {
                points.push(linear);
            } else {
                set.push(linear);
            }
        }
        set.append(&mut points);
        set.sort_unstable();
        Ok(())
    }

    /// `b + P*` and `b + p + (P ∪ {p})*` together are `b + (P ∪ {p})*`.
    #[cfg_attr(on_demand, inline)]
    fn join(&mut self, first: &Linear, rest: &Linear) -> Result<Option<Linear>, Error> {
        let step = minus(&rest.offset, &first.offset).filter(|step| rest.periods.contains(step));
        let Some(step) = step else { return Ok(None) };
        let periods = self.generators([&first.periods[..], &[step]].concat())?;
        if periods != rest.periods {
            return Ok(None);
        }
        Ok(Some(Linear { offset: first.offset.clone(), periods }))
    }

    /// Whether `inner` lies within `outer`. It may miss that this is so.
    #[cfg_attr(on_demand, inline)]
    fn includes(&mut self, outer: &Linear, inner: &Linear) -> Result<bool, Error> {
        self.spend(2)?;
        let Some(shift) = minus(&inner.offset, &outer.offset) else { return Ok(false) };
        let periods = inner.periods.iter().filter(|period| !outer.periods.contains(period));
        for vector in std::iter::once(shift).chain(periods.cloned()) {
            if self.is_sum(vector, &outer.periods, PATIENCE)? != Some(true) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Drops the periods that are sums of others, which are then smaller.
    #[cfg_attr(on_demand, inline)]
    pub fn generators(&mut self, mut periods: Vec<Vector>) -> Result<Vec<Vector>, Error> {
        periods.sort_unstable();
        periods.dedup();
        let mut kept = Vec::new();
        for period in periods {
            if self.is_sum(period.clone(), &kept, PATIENCE)? != Some(true) {
                kept.push(period);
            }
        }
        Ok(kept)
    }

    /// Whether a vector is a sum of periods; `None` if that takes more than `most` vectors to tell.
    #[cfg_attr(on_demand, inline)]
    fn is_sum(&mut self, vector: Vector, periods: &[Vector], most: usize) -> Result<Option<bool>, Error> {
        let mut seen = FxHashSet::default();
        let mut pending = vec![vector];
        while let Some(rest) = pending.pop() {
            self.spend(1 + periods.len())?;
            // Some period must supply each word that is left, so only those for the scarcest are tried.
            let fitting: Vec<&Vector> = periods.iter().filter(|it| it.iter().zip(&rest).all(|(a, b)| a <= b)).collect();
            let suppliers = |word: usize| fitting.iter().filter(move |period| period[word] > 0);
            let left = (0..rest.len()).filter(|&word| rest[word] > 0);
            let Some(word) = left.min_by_key(|&word| suppliers(word).count()) else { return Ok(Some(true)) };
            let is_forced = suppliers(word).count() == 1;
            for period in suppliers(word) {
                // Where there is no choice, all the steps are taken at once, so that large counts cost nothing.
                let times = if is_forced { rest[word].div_ceil(period[word]) } else { 1 };
                let less = |(count, step): (&u64, &u64)| count.checked_sub(step.checked_mul(times)?);
                let next: Option<Vector> = rest.iter().zip(period.iter()).map(less).collect();
                if let Some(next) = next
                    && seen.insert(next.clone())
                {
                    pending.push(next);
                }
            }
            if seen.len() > most {
                return Ok(None);
            }
        }
        Ok(Some(false))
    }

    /// Fails if so many vectors exceed the limit on size.
    pub fn room_for(&self, vectors: usize) -> Result<(), Error> {
        self.limits.check(Limit::AutomatonSize, vectors.saturating_mul(1 + self.dimension))
    }

    /// Counts the steps that handling so many vectors takes.
    pub fn spend(&mut self, vectors: usize) -> Result<(), Error> {
        self.steps = self.steps.saturating_add(vectors.saturating_mul(VECTOR_STEPS + self.dimension));
        self.limits.check(Limit::SolverSteps, self.steps)
    }
}

#[cfg_attr(on_demand, inline)]
pub(super) fn plus(one: &[u64], other: &[u64]) -> Result<Vector, Error> {
    let sum: Option<Vector> = one.iter().zip(other).map(|(one, other)| one.checked_add(*other)).collect();
    sum.ok_or_else(|| Error::overflow("a word's count must be below 2^64"))
}

#[cfg_attr(on_demand, inline)]
fn minus(one: &[u64], other: &[u64]) -> Option<Vector> {
    let both = || one.iter().zip(other);
    both().all(|(one, other)| one >= other).then(|| both().map(|(one, other)| one - other).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn linear(offset: [u64; 2], periods: &[[u64; 2]]) -> Linear {
        Linear { offset: offset.to_vec(), periods: periods.iter().map(|period| period.to_vec()).collect() }
    }

    #[test]
    fn a_union_joins_a_first_layer_and_drops_what_is_included() {
        let mut set = vec![linear([0, 1], &[])];
        let more = vec![linear([1, 1], &[[1, 0]]), linear([3, 1], &[[2, 0]]), linear([0, 2], &[])];
        Arithmetic::new(&Limits::DEFAULT, 2).unite(&mut set, more).unwrap();
        assert_eq!(set, [linear([0, 1], &[[1, 0]]), linear([0, 2], &[])]);
    }

    #[test]
    fn a_period_that_is_a_sum_of_others_is_dropped() {
        let periods = vec![vec![5, 0], vec![2, 0], vec![3, 0], vec![1, 1]];
        let kept = Arithmetic::new(&Limits::DEFAULT, 2).generators(periods).unwrap();
        assert_eq!(kept, [[1, 1], [2, 0], [3, 0]]);
    }
}
