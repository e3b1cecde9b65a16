//! GMRES (Saad and Schultz, 1986), for a matrix that can only be applied to vectors.
//!
//! Each step applies it once, and keeps one more vector.

use super::{Map, add_multiple, dot, scale};
use crate::intersect::method::Attempt;

/// The numbers that the Krylov basis may hold.
const MOST_NUMBERS: usize = 1 << 25;
const FEWEST_STEPS: usize = 30;
const MOST_STEPS: usize = 400;

pub(super) struct Approximation {
    pub solution: Vec<f64>,
    /// The length of its residual, as a share of that of the right-hand side.
    pub residual: f64,
}

/// A Givens rotation.
#[derive(Clone, Copy)]
struct Rotation {
    cos: f64,
    sin: f64,
}

impl Rotation {
    fn apply(self, entries: &mut [f64], at: usize) {
        let upper = entries[at];
        let lower = entries[at + 1];
        entries[at] = self.cos * upper + self.sin * lower;
        entries[at + 1] = self.cos * lower - self.sin * upper;
    }
}

/// Solves `matrix` × x = `wanted`, which is not zero, until the residual is a share `tolerance` of it.
#[cfg_attr(on_demand, inline)]
pub(super) fn solve(matrix: Map<'_>, wanted: &[f64], tolerance: f64) -> Attempt<Approximation> {
    let most_steps = (MOST_NUMBERS / wanted.len()).clamp(FEWEST_STEPS, MOST_STEPS).min(wanted.len());
    let length = dot(wanted, wanted).sqrt();
    let mut next: Vec<f64> = wanted.iter().map(|entry| entry / length).collect();
    let mut basis: Vec<Vec<f64>> = Vec::new();
    // The matrix in that basis, rotated into an upper triangle, by column; and `wanted`, rotated alike.
    let mut triangle: Vec<Vec<f64>> = Vec::new();
    let mut rotations: Vec<Rotation> = Vec::new();
    let mut target = vec![length];
    for step in 0..most_steps {
        let image = matrix(&next)?;
        basis.push(std::mem::replace(&mut next, image));
        let mut column = Vec::with_capacity(step + 2);
        for earlier in &basis {
            let along = dot(&next, earlier);
            add_multiple(&mut next, -along, earlier);
            column.push(along);
        }
        let rest = dot(&next, &next).sqrt();
        column.push(rest);
        for (at, rotation) in rotations.iter().enumerate() {
            rotation.apply(&mut column, at);
        }
        // Not `hypot`, which may round differently from one machine to another.
        let diagonal = (column[step] * column[step] + rest * rest).sqrt();
        if diagonal == 0.0 {
            break;
        }
        let rotation = Rotation { cos: column[step] / diagonal, sin: rest / diagonal };
        rotation.apply(&mut column, step);
        target.push(0.0);
        rotation.apply(&mut target, step);
        rotations.push(rotation);
        triangle.push(column);
        if target[step + 1].abs() <= tolerance * length {
            break;
        }
        scale(&mut next, 1.0 / rest);
    }

    let residual = target[triangle.len()].abs() / length;
    let mut solution = vec![0.0; wanted.len()];
    for (step, column) in triangle.iter().enumerate().rev() {
        let coordinate = target[step] / column[step];
        add_multiple(&mut target[..step], -coordinate, column);
        add_multiple(&mut solution, coordinate, &basis[step]);
    }
    Ok(Approximation { solution, residual })
}
