//! One peak's tangents, widths and asymmetry, read through its noise.

use serde::{Deserialize, Serialize};

use super::SuitabilityError;
use crate::numeric::{Interval, Polynomial, bisect, maximise, smooth};
use crate::trace::{Baseline, Evidence, Landmarks, Noise, Peak, Trace};

/// The share of its height above which a peak is fitted. The inflections lie far above it.
const FITTED_FROM: f64 = 0.12;
/// A further term must explain this many times the variance of the noise.
const TERM_COST: f64 = 9.0;

/// Volumes are in mL, and heights are above the baseline.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct PeakShape {
    pub apex: f64,
    pub height: f64,
    /// Where the tangents at the inflections meet the baseline, and their slopes.
    pub feet: Interval,
    pub slopes: [f64; 2],
    pub half_height_width: f64,
    /// The back half-width over the front one, at a tenth of the height; `None` if a neighbour
    /// keeps the signal above that.
    pub asymmetry: Option<f64>,
}

/// What gives the automatic baseline under some of a run's `peaks`.
pub(crate) fn local_evidence(peaks: &[Peak]) -> Option<Evidence> {
    let from = peaks.iter().map(|peak| peak.flanks.from).reduce(f64::min)?;
    let to = peaks.iter().map(|peak| peak.flanks.to).reduce(f64::max)?;
    let landmarks = Some(Landmarks::around(Interval::new(from, to)));
    Some(Evidence { landmarks, is_upright: true, ..Evidence::default() })
}

impl PeakShape {
    /// W of Eqs 1, 3 and 4.
    pub fn width(&self) -> f64 {
        self.feet.to - self.feet.from
    }

    /// A slope from neighbouring points is mostly noise, so the tangents are those of a smooth curve
    /// through the peak: exp(polynomial), which is exact for a Gaussian, and gains terms as a
    /// tail demands them.
    pub(crate) fn measure(trace: &Trace, baseline: &Baseline, peak: &Peak) -> Result<Self, SuitabilityError> {
        if peak.clipped {
            return Err(SuitabilityError::Clipped(peak.apex));
        }
        let merged = || SuitabilityError::Merged(peak.apex);
        let near = trace.crop([-5.0, 5.0].map(|widths| peak.apex + widths * peak.width()));
        let net = baseline.subtract_from(&near).bin_to_at_most(800);
        let smoothed = net.with_signal(smooth(&net.signal, peak.width() / net.step / 20.0));
        let descent = |side: f64, share: f64| descend(&smoothed, peak.apex, side, share);
        if let [Ok(front), Ok(back)] = [-1.0, 1.0].map(|side| descent(side, 0.5))
            && back - front < 3.5 * trace.step
        {
            return Err(SuitabilityError::FewPoints(peak.apex));
        }
        let ends = [-1.0, 1.0].map(|side| descent(side, FITTED_FROM).unwrap_or_else(|valley| valley));

        let stretch = (peak.width() / 2.0 / trace.step).ceil();
        let variance =
            Noise::estimate(&trace.signal).of_mean(stretch as usize).powi(2) * stretch * trace.step / net.step;
        let exponent = fit(&net.crop(ends), &smoothed, variance).ok_or_else(merged)?;
        let curve = |volume: f64| exponent.value(volume).exp();
        let slope = |volume: f64| curve(volume) * exponent.slope(volume);
        let apex = maximise(curve, peak.flanks.from.max(ends[0]), peak.flanks.to.min(ends[1]));
        let height = curve(apex);
        if !ends.iter().all(|&end| curve(end) < 0.45 * height) {
            return Err(merged());
        }
        let inflections = ends.map(|end| {
            let stations = (1..400).map(|i| apex + (end - apex) * f64::from(i) / 400.0);
            let flank = stations.filter(|&volume| curve(volume) > 2.0 * FITTED_FROM * height);
            flank.max_by(|a, b| slope(*a).abs().total_cmp(&slope(*b).abs())).unwrap_or(end)
        });
        let halves = ends.map(|end| bisect(|volume| curve(volume) - height / 2.0, apex.min(end), apex.max(end), 1e-9));
        let tenths = descent(-1.0, 0.1).ok().zip(descent(1.0, 0.1).ok());
        let shape = Self {
            apex,
            height,
            feet: inflections.map(|volume| volume - curve(volume) / slope(volume)).into(),
            slopes: inflections.map(slope),
            half_height_width: halves[1] - halves[0],
            asymmetry: tenths.map(|(front, back)| (back - apex) / (apex - front)),
        };
        (shape.width().is_finite() && shape.feet.from < apex && apex < shape.feet.to)
            .then_some(shape)
            .ok_or_else(merged)
    }
}

/// Where the signal first falls to `share` of its height at `apex`, going to one `side`; or else
/// the valley before the next peak.
fn descend(trace: &Trace, apex: f64, side: f64, share: f64) -> Result<f64, f64> {
    let height = trace.at(apex);
    let (mut lowest, mut volume) = (apex, apex);
    while (trace.start..=trace.end()).contains(&volume) && trace.at(volume) < trace.at(lowest) + 0.1 * height {
        let next = volume + side * trace.step;
        if trace.at(next) <= share * height {
            return Ok(bisect(|at| trace.at(at) - share * height, volume.min(next), volume.max(next), 1e-9));
        }
        lowest = if trace.at(next) < trace.at(lowest) { next } else { lowest };
        volume = next;
    }
    Err(lowest)
}

/// The polynomial p for which exp(p) fits `slices`, by Gauss-Newton from `start`. Its order is
/// chosen as by Mallows' Cp, for noise of that `variance`.
fn fit(slices: &Trace, start: &Trace, variance: f64) -> Option<Polynomial> {
    let (volumes, floor) = (slices.volumes(), 0.01 * slices.height());
    let of_order = |order: usize| {
        let mut model: Vec<f64> = volumes.iter().map(|&volume| start.at(volume).max(floor)).collect();
        let mut exponent = None;
        for _ in 0..4 {
            let targets: Vec<f64> = model.iter().zip(&slices.signal).map(|(f, y)| f.ln() + y / f - 1.0).collect();
            let weights: Vec<f64> = model.iter().map(|f| (f / floor).powi(2)).collect();
            let next = exponent.insert(Polynomial::fit_weighted(&volumes, &targets, &weights, order)?);
            model = volumes.iter().map(|&volume| next.value(volume).exp().clamp(floor, 1e4 * floor)).collect();
        }
        let squares: f64 = model.iter().zip(&slices.signal).map(|(f, y)| (f - y).powi(2)).sum();
        Some((squares + TERM_COST * variance * order as f64, exponent?))
    };
    let orders = (2..=(volumes.len() / 2).clamp(2, 7)).filter(|_| floor > 0.0);
    orders.filter_map(of_order).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, exponent)| exponent)
}
