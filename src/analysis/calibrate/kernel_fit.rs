//! From the standards' peaks to the calibration's kernel.

use serde::{Deserialize, Serialize};

use super::{CalibrationRow, CalibrationSettings, ColumnCalibration};
use crate::broadening::{
    Estimator, FittedStandard, PeakFit, PoissonStandard, RunOfStandards, Shape, StandardPeak, fit_jointly,
    fit_standards, smooth_kernel,
};
use crate::numeric::Stop;
use crate::trace::{Peak, Survey};

/// What the fit of all standards at once says, besides the kernel.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct JointOutcome {
    /// The width at half height, in mL, of the small molecule's peak that bounds the kernel from below.
    pub lower_bound: Option<f64>,
    pub stop: Stop,
}

/// The rows of one run's standards, each with its peak, in order of elution.
type Members = Vec<(usize, StandardPeak)>;

/// Sets the calibration's kernel or the reason why it has none, and each row's fit. `peaks` has one entry for each row.
pub(super) fn estimate_kernel(
    calibration: &mut ColumnCalibration,
    rows: &mut [CalibrationRow],
    peaks: &[Option<Peak>],
    surveys: &[Option<&Survey>],
    settings: &CalibrationSettings,
) -> Option<JointOutcome> {
    let (curve, repeat_unit) = (calibration.curve.clone(), settings.repeat_unit());
    calibration.repeat_unit = Some(repeat_unit);
    let shape = if settings.estimator.has_shapes() { settings.shape } else { Shape::Emg };
    let standard_of = |mp: f64, volume: f64| {
        let standard = PoissonStandard::new(mp, repeat_unit, curve.slope(volume));
        if settings.estimator == Estimator::UltraNarrow { standard.ultra_narrow() } else { standard }
    };
    let standard_at = |volume: f64| standard_of(curve.mass(volume), volume);

    let mut runs: Vec<(&Survey, Members)> = Vec::new();
    for (run, survey) in surveys.iter().enumerate().filter_map(|(run, survey)| Some((run, (*survey)?))) {
        let with_peak = |(index, row): (usize, &CalibrationRow)| {
            let standard = standard_of(row.point.mp, row.point.volume);
            Some((index, StandardPeak { peak: peaks[index].filter(|_| row.run == run)?, standard }))
        };
        let mut members: Members = rows.iter().enumerate().filter_map(with_peak).collect();
        members.sort_by(|a, b| a.1.peak.apex.total_cmp(&b.1.peak.apex));
        members.dedup_by(|a, b| a.1.peak == b.1.peak);
        let standards: Vec<StandardPeak> = members.iter().map(|(_, peak)| *peak).collect();
        for ((row, _), fit) in members.iter().zip(fit_standards(survey, &standards, shape, settings.smoothing())) {
            match fit {
                Ok(fit) => rows[*row].fit.insert(fit).adopt(settings.estimator),
                Err(error) => rows[*row].fit_error = Some(error),
            }
        }
        members.retain(|(row, _)| rows[*row].fit.is_some());
        runs.push((survey, members));
    }

    // A shape that the user has asked for is meant to be the whole kernel.
    if settings.estimator == Estimator::JointFit
        && shape == Shape::Emg
        && let Some(joint) = fit_jointly(&with_fits(&runs, rows, calibration), settings.variation, &standard_at)
    {
        for (run, member, peak) in joint.peaks {
            let row = &mut rows[runs[run].1[member].0];
            (row.on_envelope, row.aligned) = (true, Some(peak));
        }
        calibration.kernel = Some(joint.kernel);
        return Some(JointOutcome { lower_bound: joint.lower_bound, stop: joint.stop });
    }

    let mut used: Vec<&mut CalibrationRow> = rows.iter_mut().filter(|row| row.point.used).collect();
    let fits: Vec<Option<&PeakFit>> = used.iter().map(|row| row.fit.as_ref()).collect();
    match smooth_kernel(&fits, settings.variation, standard_at) {
        Ok((kernel, on_envelope)) => {
            for (row, is_on_envelope) in used.iter_mut().zip(on_envelope) {
                row.on_envelope = is_on_envelope;
            }
            calibration.kernel = Some(kernel);
        }
        Err(error) => calibration.kernel_problem = Some(error.to_string()),
    }
    None
}

fn with_fits<'a>(
    runs: &[(&'a Survey, Members)],
    rows: &'a [CalibrationRow],
    calibration: &'a ColumnCalibration,
) -> Vec<RunOfStandards<'a>> {
    let standard = |&(row, peak): &(usize, StandardPeak)| {
        let fit = rows[row].fit.as_ref()?;
        Some(FittedStandard { peak, fit, is_usable: rows[row].point.used && fit.flaw.is_none() })
    };
    let run = |(survey, members): &(&'a Survey, Members)| RunOfStandards {
        survey,
        standards: members.iter().filter_map(standard).collect(),
        solvent_front: calibration.solvent_front,
        shared_peaks: &calibration.shared_peaks,
    };
    runs.iter().map(run).collect()
}
