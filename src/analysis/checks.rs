//! The rules that raise warnings.

use super::Warning;
use crate::broadening::{Kernel, Solution};
use crate::calibration::Calibration;
use crate::numeric::{median, smooth};
use crate::trace::{Noise, Trace, half_height_width, locate_apex};

/// The % of a trace's positive area at volumes that meet `condition`.
fn share(slices: &Trace, condition: impl Fn(f64) -> bool) -> f64 {
    let area = |condition: &dyn Fn(f64) -> bool| {
        slices.points().filter(|(volume, _)| condition(*volume)).map(|(_, y)| y.max(0.0)).sum::<f64>()
    };
    100.0 * area(&condition) / area(&|_| true)
}

fn smoothed(slices: &Trace) -> Trace {
    let binned = slices.bin_to_at_most(2000);
    binned.with_signal(smooth(&binned.signal, half_height_width(&binned) / binned.step / 25.0))
}

/// `net` is the whole baseline-free run; `slices` is its part between the limits.
pub fn of_measurement(net: &Trace, slices: &Trace, curve: &Calibration) -> Vec<Warning> {
    let mut warnings = Vec::new();
    if let Some([from, to]) = curve.range() {
        let outside = share(slices, |volume| volume < from - slices.step || volume > to + slices.step);
        warnings.extend((outside >= 1.0).then_some(Warning::OutsideCalibration { share: outside }));
        // Towards total exclusion the curve turns steeply upwards.
        let usual = median((0..=20).map(|i| curve.slope(from + (to - from) * f64::from(i) / 20.0)));
        let excluded = share(slices, |volume| volume < from.midpoint(to) && curve.slope(volume) < 1.8 * usual);
        warnings.extend((excluded >= 5.0).then_some(Warning::NearExclusion { share: excluded }));
    }

    let shape = smoothed(slices);
    let points = (half_height_width(&shape) / slices.step).round() as usize;
    let noise = Noise::estimate(&net.signal).sd;
    let ratio = shape.height() / noise;
    warnings.extend((points < 8).then_some(Warning::FewPoints { points }));
    warnings.extend((ratio < 20.0).then_some(Warning::WeakPeak { ratio }));

    let at_limit = shape.signal[0].abs().max(shape.signal[shape.count() - 1].abs());
    if at_limit > 0.03 * shape.height() && at_limit > 4.0 * noise {
        warnings.push(Warning::LimitOnPeak { share: 100.0 * at_limit / shape.height() });
    }
    warnings
}

pub fn of_correction(slices: &Trace, solution: &Solution, kernel: &Kernel) -> Vec<Warning> {
    let mut warnings = Vec::new();
    if let Some([from, to]) = kernel.range() {
        let margin = 0.1 * (to - from);
        let outside = share(&solution.sharp, |volume| volume < from - margin || volume > to + margin);
        warnings.extend((outside >= 20.0).then_some(Warning::OutsideKernel { share: outside }));
    }
    let ratio = solution.misfit / solution.noise;
    if ratio > 3.0 && solution.misfit > 0.002 {
        warnings.push(Warning::Misfit { share: 100.0 * solution.misfit, ratio });
    }

    let measured = half_height_width(&smoothed(slices));
    let narrowing = 100.0 * (1.0 - half_height_width(&solution.sharp) / measured);
    warnings.extend((narrowing > 50.0).then_some(Warning::WidthChanged { share: narrowing }));
    let emg = kernel.at(locate_apex(slices));
    let spike = Trace::sample(-5.0 * emg.sd(), emg.sd() / 50.0, 500, |volume| emg.density(volume));
    warnings.extend((measured < 1.02 * half_height_width(&spike)).then_some(Warning::NarrowerThanKernel));
    warnings
}
