//! A quadratic programme whose only constraint is x ≥ 0.

use super::{SymmetricBand, add_scaled, dot};

/// The x ≥ 0 that minimises xᵀAx/2 − bᵀx, and how stiffly the bound holds each of its entries.
/// The objective should be in units of χ².
///
/// A primal-dual interior point method: Newton steps on Ax − b = z and xᵢzᵢ = μ, with μ falling to
/// zero. Each factor serves twice. A step towards μ = 0 shows how far μ can fall and what the
/// product Δx·Δz will add; the step that is taken allows for both (Mehrotra's predictor-corrector).
pub fn minimise_non_negative(matrix: &SymmetricBand, b: &[f64]) -> Option<(Vec<f64>, Vec<f64>)> {
    let size = b.len();
    let mut x = vec![0.3; size];
    let mut z = vec![1.0 + b.iter().fold(0.0, |most: f64, b| most.max(b.abs())); size];
    for _ in 0..60 {
        let gap = dot(&x, &z);
        if gap < 0.01 {
            break;
        }
        let mut stiff = matrix.clone();
        stiff.add_penalty(&[1.0], |i| z[i] / x[i]);
        let (factor, product) = (stiff.cholesky()?, matrix.apply(&x));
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
    Some((x, stiffness))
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
        let (x, _) = minimise_non_negative(&matrix, &b).unwrap();
        let gradient: Vec<f64> = matrix.apply(&x).iter().zip(&b).map(|(product, b)| (product - b) / 1e6).collect();
        assert!(x.iter().zip(&gradient).all(|(x, slope)| x.min(*slope).abs() < 1e-4 && *x >= 0.0));
        assert!(x.iter().any(|x| *x > 0.5) && gradient.iter().any(|slope| *slope > 0.5));
    }
}
