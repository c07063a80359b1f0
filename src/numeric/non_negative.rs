//! A quadratic programme whose only constraint is x ≥ 0.

use super::{SolverError, Stop, SymmetricBand, add_scaled, dot};

const MOST_ITERATIONS: usize = 60;
/// The objective lies within the duality gap of its minimum, and a hundredth of χ² is negligible.
const LEAST_GAP: f64 = 0.01;

pub struct BoundedMinimum {
    pub x: Vec<f64>,
    /// How stiffly the bound holds each entry of `x`.
    pub stiffness: Vec<f64>,
    pub stop: Stop,
}

/// The x ≥ 0 that minimises xᵀAx/2 − bᵀx. The objective should be in units of χ².
///
/// A primal-dual interior point method: Newton steps on Ax − b = z and xᵢzᵢ = μ, with μ falling to
/// zero. Each factor serves twice. A step towards μ = 0 shows how far μ can fall and what the
/// product Δx·Δz will add; the step that is taken allows for both (Mehrotra's predictor-corrector).
pub fn minimise_non_negative(matrix: &SymmetricBand, b: &[f64]) -> Result<BoundedMinimum, SolverError> {
    let size = b.len();
    let mut x = vec![0.3; size];
    let mut z = vec![1.0 + b.iter().fold(0.0, |most: f64, b| most.max(b.abs())); size];
    for _ in 0..MOST_ITERATIONS {
        let gap = dot(&x, &z);
        if gap < LEAST_GAP {
            break;
        }
        let mut stiff = matrix.clone();
        stiff.add_penalty(&[1.0], |i| z[i] / x[i]);
        let (factor, product) = (stiff.cholesky().ok_or(SolverError::Singular)?, matrix.apply(&x));
        let step_towards = |aims: &[f64]| {
            let dx = factor.solve(&(0..size).map(|i| b[i] - product[i] + aims[i] / x[i]).collect::<Vec<_>>());
            let dz: Vec<f64> = (0..size).map(|i| (aims[i] - z[i] * dx[i]) / x[i] - z[i]).collect();
            let overshoot = (0..size).fold(1.0, |most: f64, i| most.max(-1.01 * (dx[i] / x[i]).min(dz[i] / z[i])));
            (dx, dz, 1.0 / overshoot)
        };
        let (dx, dz, length) = step_towards(&vec![0.0; size]);
        let left: f64 = (0..size).map(|i| (x[i] + length * dx[i]) * (z[i] + length * dz[i])).sum();
        let aim = (left / gap).powi(3) * gap / size as f64;
        let (dx, dz, length) = step_towards(&(0..size).map(|i| aim - length * dx[i] * dz[i]).collect::<Vec<_>>());
        add_scaled(&mut x, length, &dx);
        add_scaled(&mut z, length, &dz);
    }
    let stiffness = z.iter().zip(&x).map(|(z, x)| z / x).collect();
    let stop = if dot(&x, &z) < LEAST_GAP { Stop::Converged } else { Stop::OutOfIterations };
    Ok(BoundedMinimum { x, stiffness, stop })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_gradient_vanishes_wherever_the_bound_does_not_hold() {
        let mut matrix = SymmetricBand::zeros(30, 1);
        matrix.add_penalty(&[1.0], |_| 1e6);
        matrix.add_penalty(&[-1.0, 1.0], |_| 3e6);
        let b: Vec<f64> = (0..30).map(|i| 1e6 * (f64::from(i) / 3.0).sin()).collect();
        let BoundedMinimum { x, stop, .. } = minimise_non_negative(&matrix, &b).unwrap();
        assert_eq!(stop, Stop::Converged);
        let gradient: Vec<f64> = matrix.apply(&x).iter().zip(&b).map(|(product, b)| (product - b) / 1e6).collect();
        assert!(x.iter().zip(&gradient).all(|(x, slope)| x.min(*slope).abs() < 1e-4 && *x >= 0.0));
        assert!(x.iter().any(|x| *x > 0.5) && gradient.iter().any(|slope| *slope > 0.5));
    }

    /// A step shrinks the gap at most a hundredfold, so sixty cannot close one of 10¹⁵⁰.
    #[test]
    fn it_says_why_it_has_no_minimum() {
        let solve = |diagonal: f64, b: f64| {
            let mut matrix = SymmetricBand::zeros(3, 1);
            matrix.add_penalty(&[1.0], |_| diagonal);
            minimise_non_negative(&matrix, &[b; 3]).map(|minimum| minimum.stop)
        };
        assert_eq!(solve(1.0, -1e150), Ok(Stop::OutOfIterations));
        assert_eq!(solve(-1e6, 1.0), Err(SolverError::Singular));
    }
}
