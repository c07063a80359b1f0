//! The delay and the extra broadening between two detectors.

use serde::{Deserialize, Serialize};

use crate::broadening::{Profile, Shape};
use crate::numeric::{Interval, Parameter, SolverError, Stop, dot, fit_curve, rms};
use crate::trace::{Trace, half_height_width, locate_apex};

/// What brings one detector's peak onto another's, in mL. The default is the peak as it stands.
#[derive(Clone, Copy, Debug, Default)]
pub struct Alignment {
    pub delay: f64,
    pub sigma: f64,
    pub tau: f64,
    pub stop: Stop,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
pub enum AlignmentError {
    #[error("the peaks differ by over a tenth of their height")]
    Mismatch,
    #[error("the fit failed: {0}")]
    Solver(#[from] SolverError),
}

/// `trace` under a zero-mean EMG. It may be narrower than a slice, so it is sampled more finely.
pub fn broadened(trace: &Trace, sigma: f64, tau: f64) -> Trace {
    if sigma <= 0.0 && tau <= 0.0 {
        return trace.clone();
    }
    let profile = Profile::new(Shape::Emg, sigma.max(tau / 20.0), tau).with_mean(0.0);
    let Interval { from, to } = profile.reach();
    let offsets = || (0..=160).map(move |k| from + (to - from) * f64::from(k) / 160.0);
    let weights: Vec<f64> = offsets().map(|offset| profile.density(offset)).collect();
    let total: f64 = weights.iter().sum();
    trace.map(|volume, _| {
        offsets().zip(&weights).map(|(offset, weight)| weight * trace.at(volume - offset)).sum::<f64>() / total
    })
}

/// Finds the alignment that brings `narrow` closest to `broad` between `limits`, at any scale.
pub fn fit_alignment(narrow: &Trace, broad: &Trace, limits: Interval) -> Result<Alignment, AlignmentError> {
    let target = broad.crop(limits).bin_to_at_most(200);
    let width = half_height_width(&target);
    let source = narrow.crop([limits.from - 3.0 * width, limits.to + 3.0 * width]);
    let source = source.bin((target.step / source.step) as usize);
    let height = target.height();
    let residuals = |p: &[f64]| {
        let spread = broadened(&source, p[1] * width, p[2] * width);
        let model = target.map(|volume, _| spread.at(volume + p[0] * width)).signal;
        let scale = dot(&model, &target.signal) / dot(&model, &model);
        model.iter().zip(&target.signal).map(|(model, y)| (scale * model - y) / height).collect::<Vec<f64>>()
    };
    let start = (locate_apex(&narrow.crop(limits)) - locate_apex(&target)) / width;
    let spread = Parameter::free(0.08, 0.2).between(0.0, 1.0);
    let best = fit_curve(residuals, &[Parameter::free(start, 0.5).between(-3.0, 3.0), spread, spread])?;
    if rms(&best.residuals) >= 0.1 {
        return Err(AlignmentError::Mismatch);
    }
    let [delay, sigma, tau] = [0, 1, 2].map(|k| best.values[k] * width);
    Ok(Alignment { delay, sigma, tau, stop: best.stop })
}
