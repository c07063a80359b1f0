//! A copolymer's mass and composition from two concentration detectors (Baumgarten 2002, Eqs 33–36).

use serde::{Deserialize, Serialize};

use super::{DetectorError, Signal};
use crate::trace::Trace;

/// In g/mL.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Composition {
    pub total: Trace,
    /// Unit A's share of each slice's mass, where that mass is clear of its noise.
    pub share_a: Vec<Option<f64>>,
}

impl Composition {
    pub(crate) fn of(total: &Signal, unit_a: &Signal) -> Self {
        let errors = total.relative_errors();
        let share = |i: usize| {
            let whole = total.trace.signal[i];
            (errors[i] < 0.05 && unit_a.noise < 0.05 * whole).then(|| unit_a.trace.signal[i] / whole)
        };
        Self { share_a: (0..errors.len()).map(share).collect(), total: total.trace.clone() }
    }
}

/// The concentrations of both units together and of A, where detector k records
/// `gains[k][0]`·c_A + `gains[k][1]`·c_B. Being linear in the signals, they share their kernel.
pub fn unmix(signals: [&Signal; 2], gains: [[f64; 2]; 2]) -> Result<[Signal; 2], DetectorError> {
    let [[a1, b1], [a2, b2]] = gains;
    let determinant = a1 * b2 - a2 * b1;
    if determinant.abs() <= 0.01 * a1.hypot(b1) * a2.hypot(b2) {
        return Err(DetectorError::AlikeResponses);
    }
    let combine = |weights: [f64; 2]| {
        let [first, second] = [0, 1].map(|k| signals[k].scaled(weights[k] / determinant));
        Signal {
            trace: first.trace.map(|volume, y| y + second.trace.at(volume)),
            noise: first.noise.hypot(second.noise),
        }
    };
    Ok([combine([b2 - a2, a1 - b1]), combine([b2, -b1])])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn uv_and_ri_give_mass_and_composition() {
        let signal = |y: f64| Signal { trace: Trace::sample(0.0, 1.0, 2, |_| y), noise: 0.0 };
        let [total, a] = unmix([&signal(1.2), &signal(0.5625)], [[2.0, 0.0], [3.0 * 0.185, 3.0 * 0.085]]).unwrap();
        assert!((total.trace.signal[0] - 1.5).abs() < 1e-12 && (a.trace.signal[0] / 1.5 - 0.4).abs() < 1e-12);
        assert_eq!(unmix([&signal(1.0), &signal(1.0)], [[1.0, 2.0], [2.0, 4.0]]), Err(DetectorError::AlikeResponses));
    }
}
