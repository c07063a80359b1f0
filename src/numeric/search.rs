//! Searches along one variable.

use super::Stop;

pub struct Root {
    pub x: f64,
    pub stop: Stop,
}

/// The root of `f` between `low` and `high`, where it has opposite signs. Bisection always converges.
pub fn bisect(mut f: impl FnMut(f64) -> f64, mut low: f64, mut high: f64, tolerance: f64) -> f64 {
    let negative_at_low = f(low) < 0.0;
    while (high - low).abs() > tolerance {
        let middle = (low + high) / 2.0;
        if middle == low || middle == high {
            break;
        }
        if (f(middle) < 0.0) == negative_at_low { low = middle } else { high = middle }
    }
    (low + high) / 2.0
}

/// The root of a smooth `f` between two points (x, f(x)) of opposite sign, in far fewer steps than
/// `bisect`. An end that stays has its value halved, so that both close in (the Illinois method).
pub fn false_position(mut f: impl FnMut(f64) -> f64, [mut kept, mut latest]: [(f64, f64); 2], tolerance: f64) -> Root {
    let crossing = |a: (f64, f64), b: (f64, f64)| (a.0 * b.1 - b.0 * a.1) / (b.1 - a.1);
    for _ in 0..100 {
        let x = crossing(kept, latest);
        let next = (x, f(x));
        let is_near = next.1 == 0.0 || (crossing(latest, next) - x).abs() <= tolerance;
        kept = if (next.1 < 0.0) == (latest.1 < 0.0) { (kept.0, kept.1 / 2.0) } else { latest };
        latest = next;
        if is_near || (kept.0 - x).abs() <= tolerance {
            return Root { x, stop: Stop::Converged };
        }
    }
    Root { x: latest.0, stop: Stop::OutOfIterations }
}

/// Where `f`, which has one maximum between `low` and `high`, is greatest. Golden section.
pub fn maximise(f: impl Fn(f64) -> f64, mut low: f64, mut high: f64) -> f64 {
    const RATIO: f64 = 0.618_033_988_749_895;
    for _ in 0..40 {
        let (left, right) = (high - RATIO * (high - low), low + RATIO * (high - low));
        if f(left) < f(right) { low = left } else { high = right }
    }
    (low + high) / 2.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn false_position_closes_in_from_both_sides_of_a_convex_curve() {
        let mut calls = 0;
        let cube = |x: f64| {
            calls += 1;
            x.powi(3) - 2.0
        };
        let Root { x: root, stop } = false_position(cube, [(0.0, -2.0), (3.0, 25.0)], 1e-10);
        assert_eq!(stop, Stop::Converged);
        assert!((root - 2f64.cbrt()).abs() < 1e-9 && calls < 16, "{root} in {calls}");
    }

    #[test]
    fn false_position_runs_out_of_iterations_at_a_lopsided_jump() {
        let jump = |x: f64| if x < 1.0 { -1e-100 } else { 1.0 };
        assert_eq!(false_position(jump, [(3.0, 1.0), (0.0, -1e-100)], 1e-10).stop, Stop::OutOfIterations);
    }
}
