//! The reinjection check of a kernel: a fraction that is collected from a broad sample and
//! injected again must give the peak that the kernel predicts.

use serde::{Deserialize, Serialize};

use crate::analysis::{AnalysisError, Method, Prepared};
use crate::broadening::{Tail, invert};
use crate::numeric::{Interval, Stop};
use crate::trace::Trace;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reinjection {
    /// Both are of unit area, on the same slices.
    pub predicted: Trace,
    pub measured: Option<Trace>,
    /// The fraction's share of the sample's mass.
    pub collected: f64,
    /// Why the sample's inversion stopped.
    pub stop: Stop,
}

impl Reinjection {
    /// The mean and the SD, in mL, of the predicted peak and of the measured one.
    pub fn moments(&self) -> [Option<(f64, f64)>; 2] {
        let of = |trace: &Trace| {
            Some(trace.moments())
                .filter(|(_, variance)| *variance > 0.0)
                .map(|(mean, variance)| (mean, variance.sqrt()))
        };
        [of(&self.predicted), self.measured.as_ref().and_then(of)]
    }

    /// Half the area between the two.
    pub fn misplaced(&self) -> Option<f64> {
        Some(self.measured.as_ref()?.map(|volume, y| (y - self.predicted.at(volume)).abs()).area() / 2.0)
    }
}

/// The cut holds x[j]·Σᵢ G[i,j], summed over its slices i; broadening that gives the prediction.
pub fn reinject(
    sample: &Prepared,
    method: &Method,
    cut: Interval,
    fraction: Option<&Prepared>,
) -> Result<Reinjection, AnalysisError> {
    let kernel = method.kernel().ok_or(AnalysisError::NoKernel)?;
    sample.require_peak()?;
    if let Some(fraction) = fraction {
        fraction.require_peak()?;
    }
    let Interval { from, to } = cut.ordered();
    let solution = invert(&sample.net(), sample.own_limits, kernel, &method.broadening.correction)?;
    let sharp = solution.sharp.bin_to_at_most(if kernel.tail().is_some() { 600 } else { 3000 });
    // A species reaches the cut either at once or after one of the tail's delays.
    let delays = kernel.tail().map_or(vec![(0.0, 1.0)], Tail::spread);
    let held = sharp.map(|volume, x| {
        let profile = kernel.at(volume);
        let within = |&(delay, share): &(f64, f64)| {
            let start = (from - volume - delay).max(profile.reach().from);
            let step = ((to - volume - delay).min(profile.reach().to) - start) / 100.0;
            if step > 0.0 {
                share * step * profile.densities(start + step / 2.0, step, 100).iter().sum::<f64>()
            } else {
                0.0
            }
        };
        x * delays.iter().map(within).sum::<f64>()
    });
    let collected = held.area() / sharp.area();
    if collected.is_nan() || collected < 1e-5 || from < sample.trace.start || to > sample.trace.end() {
        return Err(AnalysisError::EmptyCut { from, to });
    }

    let (mean, variance) = held.moments();
    let reach = 6.0 * (variance.max(0.0) + kernel.variance(mean)).sqrt();
    let spans = fraction.map_or(Interval::new(mean, mean), |fraction| fraction.limits);
    let (start, end) = ((mean - reach).min(spans.from), (mean + reach).max(spans.to));
    let grid = Trace::sample(start, (end - start) / 800.0, 801, |_| 0.0);
    let unit = |trace: Trace| {
        Some(trace.area())
            .filter(|area| *area > 0.0)
            .map(|area| trace.map(|_, y| y / area))
            .ok_or(AnalysisError::NoPeak)
    };
    let measured = fraction.map(|fraction| unit(fraction.net().crop(fraction.limits).on_grid_of(&grid))).transpose()?;
    Ok(Reinjection { predicted: unit(kernel.broaden(&held, &grid))?, measured, collected, stop: solution.stop })
}
