//! The rules that raise warnings.

use super::{ColumnCalibration, Warning};
use crate::broadening::{Correction, Inversion, Kernel, Rule, Solution, Weight};
use crate::calibration::Calibration;
use crate::distribution::Averages;
use crate::numeric::{median, significant, smooth};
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

/// Mn weighs the tail most, so a faint stretch of it, which may as well be baseline, can decide it.
pub fn of_tail(slices: &Trace, curve: &Calibration, mn: f64) -> Option<Warning> {
    let shape = smoothed(slices);
    let faint = 0.02 * shape.height();
    let (end, _) = shape.points().rev().find(|(_, y)| *y > faint)?;
    let percent = 100.0 * (Averages::of(&slices.crop([slices.start, end]), curve).ok()?.mn / mn - 1.0);
    (percent > 20.0).then_some(Warning::DoubtfulTail { percent })
}

/// The standard that the curve misses most, if that is by more than real ones scatter.
pub fn of_calibration(calibration: &ColumnCalibration) -> Option<Warning> {
    let misses =
        calibration.points.iter().filter(|point| point.used).map(|point| (point.mp, calibration.curve.residual(point)));
    let size = |percent: f64| (1.0 + percent / 100.0).ln().abs();
    let (mp, percent) =
        misses.max_by(|a, b| size(a.1).total_cmp(&size(b.1))).filter(|(_, percent)| size(*percent) > 0.22)?;
    Some(Warning::StandardMisses { mp: significant(mp, 4), percent: percent.abs().min(1e6) })
}

/// Whether the run starts or ends on the peak.
pub fn cut_off(net: &Trace, slices: &Trace) -> Option<Warning> {
    let margin = 0.005 * (net.end() - net.start);
    let ends = [(net.start, slices.start), (net.end(), slices.end())];
    let mut reached = ends.into_iter().filter(|(run, limit)| (run - limit).abs() <= margin).peekable();
    reached.peek()?;
    let shape = smoothed(slices);
    let is_on_peak = |height: f64| height > 0.05 * shape.height() && height > 5.0 * Noise::estimate(&net.signal).sd;
    let (volume, _) = reached.find(|(_, limit)| is_on_peak(shape.at(*limit)))?;
    Some(Warning::CutOff { volume })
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

    let below = -100.0 * shape.map(|_, y| (y + 3.0 * noise).min(0.0)).area() / shape.map(|_, y| y.max(0.0)).area();
    warnings.extend((below >= 3.0).then_some(Warning::BelowBaseline { share: below }));

    let at_limit = shape.signal[0].abs().max(shape.signal[shape.count() - 1].abs());
    if let Some(warning) = cut_off(net, slices) {
        warnings.push(warning);
    } else if at_limit > 0.03 * shape.height() && at_limit > 4.0 * noise {
        warnings.push(Warning::LimitOnPeak { share: 100.0 * at_limit / shape.height() });
    }
    warnings
}

pub fn of_correction(
    net: &Trace,
    limits: [f64; 2],
    solution: &Solution,
    kernel: &Kernel,
    settings: &Correction,
) -> Vec<Warning> {
    let slices = &net.crop(limits);
    let mut warnings = Vec::new();
    if let Kernel::Preset(preset) = kernel {
        let excluded = share(&solution.sharp, |volume| volume < preset.column().volumes[0]);
        warnings.extend((excluded >= 1.0).then_some(Warning::NearExclusion { share: excluded }));
    }
    let (passes, damping) = settings.tung();
    let removed = 200.0 * f64::from(passes) * damping;
    warnings.extend(
        (settings.inversion == Inversion::Tung && (removed - 100.0).abs() > 2.0)
            .then_some(Warning::TungDamping { share: removed }),
    );
    let is_by_evidence = settings.weight == Weight::Rule(Rule::Evidence);
    warnings.extend((is_by_evidence && !settings.inversion.suits_evidence()).then_some(Warning::UnderSmoothed));
    let negative = -100.0 * solution.sharp.map(|_, x| x.min(0.0)).area() / solution.sharp.area();
    warnings.extend((negative >= 3.0).then_some(Warning::NegativeLobes { share: negative }));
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
    // Of the same peak: another may well have become the tallest.
    let apex = locate_apex(slices);
    let narrowing = 100.0
        * (1.0 - half_height_width(&solution.sharp.crop([apex - 0.75 * measured, apex + 0.75 * measured])) / measured);
    warnings.extend((narrowing > 50.0).then_some(Warning::WidthChanged { share: narrowing }));
    let is_narrower = measured < 1.02 * kernel.at(apex).half_height_width() && cut_off(net, slices).is_none();
    warnings.extend(is_narrower.then_some(Warning::NarrowerThanKernel));
    warnings
}
