//! The rules that raise findings.

use crate::analysis::{ColumnCalibration, Doubted, Finding, Method, Results};
use crate::broadening::{Correction, Inversion, Kernel, Rule, Solution, Weight};
use crate::calibration::{Calibration, CalibrationPoint, MarkHouwink, stray_standard};
use crate::detectors::Route;
use crate::distribution::Averages;
use crate::import::Export;
use crate::numeric::{Interval, median, smooth};

use crate::suitability::{CheckOutcome, Limit, Quantity};
use crate::trace::{Detector, Noise, Profile, Survey, Trace, half_height_width, locate_apex};

/// In %. With so much of the sample where the column is not calibrated, the averages of that end are in doubt.
pub(super) const LARGE_SHARE: f64 = 10.0;
/// In g/mol. No polymer's Mn or Mw lies outside this range: it reaches from a light solvent to chains that no column
/// passes whole.
const POSSIBLE_MASSES: std::ops::RangeInclusive<f64> = 50.0..=1e8;
/// A straight line across less than this share of the peak's width at half height changes no average.
const HARMLESS_GAP: f64 = 0.05;
/// In % of the mass. Injections of one standard on one column lie far closer than this.
const REPEATS_APART: f64 = 20.0;
/// A misfit gets a note if it misplaces this share of the mass, or moves Mn or Mw so far. Twice that is a review.
const MISFIT_IN_MASS: f64 = 0.03;
const MISFIT_IN_MN: f64 = 0.05;
const MISFIT_IN_MW: f64 = 0.025;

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

/// The first given end of a baseline or of limits that lies clearly outside the run.
pub fn beyond_run(trace: &Trace, given: impl Iterator<Item = Interval>) -> Option<Finding> {
    let margin = 0.02 * trace.span().width();
    let within = trace.start - margin..=trace.end() + margin;
    let volume = given.flat_map(Interval::ends).find(|volume| !within.contains(volume))?;
    Some(Finding::BeyondRun { volume })
}

/// Whether the run was measured where its calibration was. Masses from light scattering need none.
pub fn of_belonging(export: &Export, survey: &Survey, method: &Method) -> Option<Finding> {
    let calibration = method.supplied.calibration.as_ref().filter(|_| !method.evaluation.route.scatters())?;
    let mut own = Profile::of(&export.run.origin, survey);
    // A blank takes the solvent's peaks away.
    own.shows_solvent &= method.supplied.blank.is_none();
    let differences = calibration.profile.as_ref().map(|usual| usual.differences(&own)).unwrap_or_default();
    if differences.is_empty() {
        method.supplied.rival.clone().map(|rival| Finding::UnsureSequence { rival })
    } else {
        Some(Finding::ForeignRun(differences))
    }
}

pub fn saturated(survey: &Survey, limits: Interval) -> Option<Finding> {
    survey.peaks.iter().any(|peak| peak.clipped && limits.contains(peak.apex)).then_some(Finding::Saturated)
}

/// Whether a spike between the limits is large enough to matter beside the peak.
pub fn spikes(trace: &Trace, survey: &Survey, limits: Interval) -> Option<Finding> {
    let inside = trace.slices(limits);
    let spikes = survey.spikes.iter().filter(|(volume, _)| inside.contains(&trace.slice_at(*volume)));
    let largest = spikes.map(|(_, size)| *size).fold(0.0, f64::max);
    (largest > 0.05 * survey.level.crop(limits).height().abs()).then_some(Finding::Spikes)
}

pub fn of_averages(averages: &Averages) -> Vec<Finding> {
    let impossible =
        [("Mw", averages.mw), ("Mn", averages.mn)].into_iter().find(|(_, mass)| !POSSIBLE_MASSES.contains(mass));
    let impossible = impossible.map(|(name, mass)| Finding::ImpossibleMass { name: name.to_owned(), mass });
    impossible.into_iter().chain(averages.mz_plus_1.is_none().then_some(Finding::HigherAveragesUndefined)).collect()
}

/// The widest of a detector's gaps that touch the `slices`. `scale` is the mL in one unit of its axis.
pub fn gap(detector: &Detector, scale: f64, slices: &Trace) -> Option<Finding> {
    let gaps = detector.gaps().into_iter().map(|gap| gap.map(|position| position * scale));
    let within = gaps.filter(|gap| gap.from <= slices.end() + slices.step && gap.to >= slices.start - slices.step);
    let widest = within.max_by(|a, b| a.width().total_cmp(&b.width()))?;
    let matters = widest.width() > HARMLESS_GAP * half_height_width(&smoothed(slices));
    matters.then_some(Finding::Gap { from: widest.from, to: widest.to })
}

/// An end of the distribution is in doubt if a large share lies beyond it. So is an average that lies outside the
/// `calibrated` range itself.
fn outside_calibration(slices: &Trace, curve: &Calibration, calibrated: Interval) -> Option<Finding> {
    let heavier = share(slices, |volume| volume < calibrated.from - slices.step);
    let lighter = share(slices, |volume| volume > calibrated.to + slices.step);
    let masses = curve.mass(calibrated.to)..=curve.mass(calibrated.from);
    let Averages { mn, mw, .. } = Averages::of(slices, curve).ok()?;
    let doubted = Doubted {
        mn: lighter >= LARGE_SHARE || !masses.contains(&mn),
        mw: heavier >= LARGE_SHARE || !masses.contains(&mw),
    };
    let share = heavier + lighter;
    (share >= 1.0 || doubted.mn || doubted.mw).then_some(Finding::OutsideCalibration { share, doubted })
}

pub fn unchecked_limits(results: &Results, method: &Method) -> Vec<Finding> {
    let lacks_correction = method.reporting.judge_corrected && results.corrected.is_none();
    let checked = method.reporting.limits.iter().zip(&results.assessment.limits);
    let unchecked = checked.filter(|(_, check)| check.verdict == CheckOutcome::NotChecked);
    let finding = |(&limit, _): (&Limit, _)| match limit.quantity {
        Quantity::Below(_) | Quantity::Above(_) if !lacks_correction && limit.quantity.check().is_ok() => {
            Finding::LimitOnUncounted { limit, percent: results.low_mass.percent_uncounted() }
        }
        _ => Finding::LimitNotChecked { limit, lacks_correction },
    };
    unchecked.map(finding).collect()
}

/// Whether the fractions leave out a part of the sample that a reader of them should know of.
pub fn uncounted(results: &Results, method: &Method) -> Option<Finding> {
    let percent = results.low_mass.percent_uncounted();
    (percent >= 1.0 && !method.reporting.cuts.is_empty()).then_some(Finding::UncountedLowMass { percent })
}

/// A standard that spoils the curve, and any trouble in making it.
pub fn of_calibration(calibration: &ColumnCalibration) -> Vec<Finding> {
    let mut findings = Vec::from_iter(
        stray_standard(&calibration.curve, &calibration.points)
            .map(|(mp, percent)| Finding::StandardMisses { mp, percent }),
    );
    findings.extend(repeats_apart(calibration));
    if calibration.broad.as_ref().is_some_and(|broad| !broad.stop.is_converged()) {
        findings.push(Finding::CalibrationNotConverged);
    }
    findings
}

/// Whether the repeated standards of a calibration are really two sets, between which its curve passes.
fn repeats_apart(ColumnCalibration { curve, points, .. }: &ColumnCalibration) -> Option<Finding> {
    let used = || points.iter().filter(|point| point.used);
    let apart = |point: &CalibrationPoint| {
        let repeats = used().filter(|other| other.mp == point.mp && other.volume > point.volume);
        repeats.map(|other| 100.0 * (curve.mass(point.volume) / curve.mass(other.volume) - 1.0)).reduce(f64::max)
    };
    let differences: Vec<f64> = used().filter_map(apart).collect();
    let percent = (!differences.is_empty()).then(|| median(differences))?;
    (percent > REPEATS_APART).then_some(Finding::StandardsDisagree { percent: percent.min(1e6) })
}

/// A stretch that the user has excluded from the upper half of the peak, if it is far wider than a bubble.
pub fn bridged_peak(excluded: &[Interval], slices: &Trace) -> Option<Finding> {
    let shape = smoothed(slices);
    let is_of_peak = |stretch: &Interval| {
        slices.span().contains(stretch.middle())
            && shape.crop(*stretch).height() > shape.height() / 2.0
            && stretch.width() > half_height_width(&shape) / 2.0
    };
    let Interval { from, to } = excluded.iter().map(|stretch| stretch.ordered()).find(is_of_peak)?;
    Some(Finding::BridgedPeak { from, to })
}

/// Reasons for doubt that lie in how the calibration's masses are converted and corrected.
pub fn of_conversion(export: &Export, results: &Results, method: &Method) -> Vec<Finding> {
    let (conversion, calibration) = (&method.conversion, method.supplied.calibration.as_ref());
    let converts = method.converts_on(results.route);
    let is_universal = converts || results.route == Route::Viscometry;
    let mut findings = Vec::new();
    for (constants, converts) in [(conversion.sample, converts), (conversion.standards.filter(|_| is_universal), true)]
    {
        let unusual = constants.filter(MarkHouwink::is_unusual);
        findings.extend(unusual.map(|constants| Finding::UnusualConstants { constants, converts }));
    }
    let file_basis = export.vendor.basis.clone().filter(|_| calibration.is_none() && is_universal);
    findings.extend(file_basis.map(|basis| Finding::FileCurveConverted { basis }));
    let broad = calibration.and_then(|calibration| calibration.broad.as_ref());
    if results.corrected.is_some() && !results.route.scatters() && broad.is_some_and(|broad| !broad.is_corrected) {
        findings.push(Finding::CorrectedTwice);
    }
    findings
}

/// Whether the run starts or ends on the peak.
pub fn cut_off(net: &Trace, slices: &Trace) -> Option<Finding> {
    let margin = 0.005 * (net.end() - net.start);
    let ends = [(net.start, slices.start), (net.end(), slices.end())];
    let mut reached = ends.into_iter().filter(|(run, limit)| (run - limit).abs() <= margin).peekable();
    reached.peek()?;
    let shape = smoothed(slices);
    let is_on_peak = |height: f64| height > 0.05 * shape.height() && height > 5.0 * Noise::estimate(&net.signal).sd;
    let (volume, _) = reached.find(|(_, limit)| is_on_peak(shape.at(*limit)))?;
    Some(Finding::CutOff { volume })
}

/// `net` is the whole baseline-free run; `slices` is its part between the limits.
pub fn of_measurement(net: &Trace, slices: &Trace, curve: &Calibration) -> Vec<Finding> {
    let mut findings = Vec::new();
    if let Some(Interval { from, to }) = curve.range() {
        findings.extend(outside_calibration(slices, curve, Interval { from, to }));
        // Towards total exclusion the curve turns steeply upwards.
        let usual = median((0..=20).map(|i| curve.slope(from + (to - from) * f64::from(i) / 20.0)));
        let excluded = share(slices, |volume| volume < from.midpoint(to) && curve.slope(volume) < 1.8 * usual);
        if excluded >= 5.0 {
            findings.push(Finding::NearExclusion { share: excluded });
        }
    }

    let shape = smoothed(slices);
    let points = (half_height_width(&shape) / slices.step).round() as usize;
    let noise = Noise::estimate(&net.signal).sd;
    let ratio = shape.height() / noise;
    if points < 8 {
        findings.push(Finding::FewPoints { points });
    }
    if ratio < 20.0 {
        findings.push(Finding::WeakPeak { ratio });
    }

    let below = -100.0 * shape.map(|_, y| (y + 3.0 * noise).min(0.0)).area() / shape.map(|_, y| y.max(0.0)).area();
    if below >= 3.0 {
        findings.push(Finding::BelowBaseline { share: below });
    }

    let at_limit = shape.signal[0].abs().max(shape.signal[shape.count() - 1].abs());
    if let Some(finding) = cut_off(net, slices) {
        findings.push(finding);
    } else if at_limit > 0.03 * shape.height() && at_limit > 4.0 * noise {
        findings.push(Finding::LimitOnPeak { share: 100.0 * at_limit / shape.height() });
    }
    findings
}

/// The size of a misfit, as a multiple of that which gets a note. On a quiet trace any model misses by many times the
/// noise, so what counts is how much of the sample is unexplained.
fn misfit_size(solution: &Solution, curve: Option<&Calibration>) -> f64 {
    let Solution { refit, residual, .. } = solution;
    let measured = refit.map(|volume, y| y + residual.at(volume));
    let misplaced = residual.map(|_, y| y.abs()).area() / measured.area() / 2.0;
    let averages = curve.and_then(|curve| Averages::of(refit, curve).ok().zip(Averages::of(&measured, curve).ok()));
    let shift = |(fitted, measured): (Averages, Averages)| {
        f64::max(
            (fitted.mn / measured.mn - 1.0).abs() / MISFIT_IN_MN,
            (fitted.mw / measured.mw - 1.0).abs() / MISFIT_IN_MW,
        )
    };
    averages.map_or(0.0, shift).max(misplaced / MISFIT_IN_MASS)
}

pub fn of_correction(
    net: &Trace,
    limits: Interval,
    solution: &Solution,
    kernel: &Kernel,
    settings: &Correction,
    curve: Option<&Calibration>,
) -> Vec<Finding> {
    let slices = &net.crop(limits);
    let mut findings = Vec::new();
    if let Kernel::Preset(preset) = kernel {
        let excluded = share(&solution.sharp, |volume| volume < preset.column().volumes.from);
        if excluded >= 1.0 {
            findings.push(Finding::NearExclusion { share: excluded });
        }
    }
    if !solution.stop.is_converged() {
        findings.push(Finding::NotConverged);
    }
    let (passes, damping) = settings.tung();
    let removed = 200.0 * f64::from(passes) * damping;
    if settings.inversion == Inversion::Tung && (removed - 100.0).abs() > 2.0 {
        findings.push(Finding::TungDamping { share: removed });
    }
    let is_by_evidence = settings.weight == Weight::Rule(Rule::Evidence);
    if is_by_evidence && !settings.inversion.suits_evidence() {
        findings.push(Finding::UnderSmoothed);
    }
    let negative = -100.0 * solution.sharp.map(|_, x| x.min(0.0)).area() / solution.sharp.area();
    if negative >= 3.0 {
        findings.push(Finding::NegativeLobes { share: negative });
    }
    if let Some(Interval { from, to }) = kernel.range() {
        let margin = 0.1 * (to - from);
        let outside = share(&solution.sharp, |volume| volume < from - margin || volume > to + margin);
        if outside >= 20.0 {
            findings.push(Finding::OutsideKernel { share: outside });
        }
    }
    let ratio = solution.misfit / solution.noise;
    let size = if ratio > 3.0 { misfit_size(solution, curve) } else { 0.0 };
    if size > 1.0 {
        findings.push(Finding::Misfit { share: 100.0 * solution.misfit, ratio, is_wide: size > 2.0 });
    }

    let measured = half_height_width(&smoothed(slices));
    // Of the same peak: another may well have become the tallest.
    let apex = locate_apex(slices);
    let narrowing = 100.0
        * (1.0 - half_height_width(&solution.sharp.crop([apex - 0.75 * measured, apex + 0.75 * measured])) / measured);
    if narrowing > 50.0 {
        findings.push(Finding::WidthChanged { share: narrowing });
    }
    let is_narrower = measured < 1.02 * kernel.at(apex).half_height_width() && cut_off(net, slices).is_none();
    if is_narrower {
        findings.push(Finding::NarrowerThanKernel);
    }
    findings
}
