//! Anderson acceleration, with a proof that what it finds is the least solution.
//!
//! Each step takes the mix of the last few iterates whose residual would be least if G were linear. It costs
//! one evaluation of G, and two vectors for each iterate that is kept.

use super::{Map, SETTLED, add_multiple, dot, largest, scale};
use crate::intersect::method::{Attempt, Reason};

/// The iterates that are mixed. When there are this many, they are dropped, since G is not linear.
const WINDOW: usize = 12;
const MOST_STEPS: usize = 80;
/// Rounding in long sums can keep a residual this large.
const ROUNDING: f64 = 2e-14;
/// The push that the proof adds to every equation, as a share of the solution.
const PUSH: f64 = 1e-8;
const MOST_PROOF_STEPS: usize = 30;
/// An iterate this far above the start has gone astray.
const ASTRAY: f64 = 1e6;

/// The vector of ones lies below the least solution. It declines unless the derivative there is at
/// least about `least_gap` below 1.
#[cfg_attr(on_demand, inline)]
pub(super) fn least_solution(count: usize, map: Map<'_>, least_gap: f64) -> Attempt<Vec<f64>> {
    let mut mixer = Mixer::default();
    let mut point = vec![1.0; count];
    let mut last_residual = f64::INFINITY;
    for _ in 0..MOST_STEPS {
        let image = map(&point)?;
        let residual = largest(image.iter().zip(&point).map(|(image, point)| image / point - 1.0));
        if residual <= SETTLED || (residual <= ROUNDING && residual > last_residual / 2.0) {
            prove_least(&image, map, mixer, least_gap)?;
            return Ok(image);
        }
        last_residual = residual;
        point = mixer.next(&point, image)?;
    }
    Err(Reason::Unsettled.into())
}

/// Finds a point y above a solution x with G(y) < y, by solving y = G(y) + a small push.
///
/// G is convex, so its derivative at x then shrinks y − x. At any solution but the least, it would stretch
/// the difference from the least; and a matrix with no negative entry cannot do both.
#[cfg_attr(on_demand, inline)]
fn prove_least(solution: &[f64], map: Map<'_>, mut mixer: Mixer, least_gap: f64) -> Attempt<()> {
    // The derivative is the same, so what was learnt of it still holds.
    mixer.last = None;
    let mut point = solution.to_vec();
    let mut image = solution.to_vec();
    for _ in 0..MOST_PROOF_STEPS {
        add_multiple(&mut image, PUSH, solution);
        point = mixer.next(&point, image)?;
        image = map(&point)?;
        let holds = |at: usize| {
            let rise = point[at] - solution[at];
            rise > PUSH / 16.0 * solution[at] && point[at] - image[at] >= least_gap * rise
        };
        if (0..point.len()).all(holds) {
            return Ok(());
        }
    }
    Err(Reason::Unsettled.into())
}

#[derive(Default)]
struct Mixer {
    /// Differences of successive residuals, made orthonormal, each with the same mix of differences of images.
    directions: Vec<Evaluation>,
    last: Option<Evaluation>,
}

#[derive(Clone)]
struct Evaluation {
    residual: Vec<f64>,
    image: Vec<f64>,
}

impl Evaluation {
    /// Takes away the part of the residual that lies along some directions.
    #[cfg_attr(on_demand, inline)]
    fn reduce_by(&mut self, directions: &[Self]) {
        for direction in directions {
            let along = dot(&self.residual, &direction.residual);
            add_multiple(&mut self.residual, -along, &direction.residual);
            add_multiple(&mut self.image, -along, &direction.image);
        }
    }
}

impl Mixer {
    /// The point to try after one that has this image.
    #[cfg_attr(on_demand, inline)]
    fn next(&mut self, point: &[f64], image: Vec<f64>) -> Attempt<Vec<f64>> {
        let mut now =
            Evaluation { residual: image.iter().zip(point).map(|(image, point)| image - point).collect(), image };
        if let Some(mut difference) = self.last.replace(now.clone()) {
            add_multiple(&mut difference.residual, -1.0, &now.residual);
            add_multiple(&mut difference.image, -1.0, &now.image);
            self.learn(difference);
        }
        now.reduce_by(&self.directions);
        if largest(now.image.iter().copied()) > ASTRAY {
            return Err(Reason::Unsettled.into());
        }
        // The least solution is known to be at least 1.
        Ok(now.image.into_iter().map(|value| value.max(1.0)).collect())
    }

    #[cfg_attr(on_demand, inline)]
    fn learn(&mut self, mut difference: Evaluation) {
        /// With less than this share of its length left, a difference adds only rounding to the others.
        const DEPENDENT: f64 = 1e-3;

        let length = |it: &Evaluation| dot(&it.residual, &it.residual).sqrt();
        if largest(difference.residual.iter().copied()) <= ROUNDING {
            return;
        }
        let mut reduced = difference.clone();
        reduced.reduce_by(&self.directions);
        if self.directions.len() < WINDOW && length(&reduced) > DEPENDENT * length(&difference) {
            difference = reduced;
        } else {
            self.directions.clear();
        }
        let factor = 1.0 / length(&difference);
        scale(&mut difference.residual, factor);
        scale(&mut difference.image, factor);
        self.directions.push(difference);
    }
}
