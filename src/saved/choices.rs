//! What an analysis chose and what came out, as reports and projects record it. A later release, whose automatic
//! choices may differ, can then compute the same numbers again, or show how they have changed.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::PROGRAM;
use crate::analysis::{Method, Prepared, RecordedBaseline, RecordedChoices, Results};
use crate::broadening::{Inversion, Shape};
use crate::distribution::Averages;
use crate::numeric::Interval;
use crate::trace::{Baseline, MarkerVolumes};

/// Averages that differ by less than this share are the same. Four digits are shown, and another processor or the
/// packing of a link changes only the seventh.
const SAME_AVERAGES: f64 = 1e-4;

/// Volumes are in mL, after the flow correction.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Choices {
    pub detector: String,
    pub flow: Option<f64>,
    pub marker: Option<MarkerVolumes>,
    pub turned_over: bool,
    /// The volume and the height of each point, between which the baseline runs straight.
    pub baseline: Vec<(f64, f64)>,
    /// The ends that are reported for it, if they are not those of its points.
    #[serde(default)]
    pub baseline_ends: Option<Interval>,
    /// The baselines' ends of further detectors, by name.
    pub other_baselines: BTreeMap<String, Interval>,
    pub limits: Interval,
    /// Those of the correction, if the others also hold the column's slow tail.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub own_limits: Option<Interval>,
    /// The stretches between the limits that were not counted.
    #[serde(default)]
    pub left_out: Vec<Interval>,
    pub splits: Vec<f64>,
    pub kernel: Option<KernelAtPeak>,
    pub inversion: Option<InversionUsed>,
}

/// The kernel at the corrected peak's mean volume.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct KernelAtPeak {
    pub shape: Shape,
    pub volume: f64,
    pub sigma: f64,
    pub tau: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct InversionUsed {
    pub name: Inversion,
    pub weight: f64,
    /// What was run and how its weight was set, in words.
    pub description: String,
}

impl Choices {
    pub fn of(prepared: &Prepared, results: &Results, method: &Method) -> Self {
        let solution = results.corrected.as_ref().map(|corrected| &corrected.solution);
        let kernel = method.kernel().zip(solution).map(|(kernel, solution)| {
            let (volume, _) = solution.sharp.moments();
            let (sigma, tau) = kernel.widths(volume);
            KernelAtPeak { shape: kernel.shape(), volume, sigma, tau }
        });
        // A correction by a volume shift inverts nothing, and so describes no inversion.
        let inversion = solution.filter(|solution| !solution.description.is_empty()).map(|solution| InversionUsed {
            name: method.broadening.correction.inversion,
            weight: solution.weight,
            description: solution.description.clone(),
        });
        let acquisition = &prepared.acquisition;
        Self {
            detector: acquisition.detector.clone(),
            flow: acquisition.flow,
            marker: acquisition.marker,
            turned_over: acquisition.is_turned_over,
            baseline: prepared.baseline.points().to_vec(),
            baseline_ends: Some(prepared.baseline_ends()),
            other_baselines: results.detected.as_ref().map(|detected| detected.baselines.clone()).unwrap_or_default(),
            limits: prepared.limits,
            own_limits: Some(prepared.own_limits).filter(|own| *own != prepared.limits),
            left_out: prepared.left_out.clone(),
            splits: prepared.splits.clone(),
            kernel,
            inversion,
        }
    }

    /// `None` if the baseline's points are damaged.
    pub fn to_repeat(&self) -> Option<RecordedChoices> {
        let baseline = Baseline::through(self.baseline.clone())?;
        Some(RecordedChoices {
            detector: self.detector.clone(),
            marker: self.marker,
            is_turned_over: self.turned_over,
            baseline_ends: self.baseline_ends.unwrap_or(baseline.ends()),
            baseline: RecordedBaseline::Whole(baseline),
            other_baselines: self.other_baselines.clone(),
            limits: self.limits,
            own_limits: self.own_limits.unwrap_or(self.limits),
            left_out: self.left_out.clone(),
            splits: self.splits.clone(),
        })
    }
}

/// A run's result, as a project holds it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RecordedResult {
    pub program: String,
    pub choices: Choices,
    pub uncorrected: Averages,
    pub corrected: Option<Averages>,
}

impl RecordedResult {
    pub fn of(prepared: &Prepared, results: &Results, method: &Method) -> Self {
        Self {
            program: PROGRAM.to_owned(),
            choices: Choices::of(prepared, results, method),
            uncorrected: results.uncorrected.averages,
            corrected: results.corrected.as_ref().map(|corrected| corrected.outcome.averages),
        }
    }

    pub fn agrees_with(&self, results: &Results) -> bool {
        let corrected_agree = match (&self.corrected, &results.corrected) {
            (Some(then), Some(now)) => are_same(then, &now.outcome.averages),
            (then, now) => then.is_none() && now.is_none(),
        };
        corrected_agree && are_same(&self.uncorrected, &results.uncorrected.averages)
    }
}

fn are_same(then: &Averages, now: &Averages) -> bool {
    then.values().into_iter().zip(now.values()).all(|pair| match pair {
        (Some(then), Some(now)) => (now / then - 1.0).abs() < SAME_AVERAGES,
        (then, now) => then == now,
    })
}
