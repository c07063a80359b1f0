//! What an analysis chose, as reports and projects record it. A later release, whose automatic choices may differ, can
//! then compute the same numbers again, or show how they have changed.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{EndUsed, Method, Prepared, Results};
use crate::broadening::{Inversion, Shape};
use crate::numeric::Interval;
use crate::trace::MarkerVolumes;

/// Volumes are in mL, after the flow correction.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Choices {
    pub detector: String,
    pub flow: Option<f64>,
    pub marker: Option<MarkerVolumes>,
    pub turned_over: bool,
    /// The volume and the height of each point, between which the baseline runs straight. Version 0.1.0 recorded none:
    /// how its baseline curved between the ends follows from the trace.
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
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub low_mass_end: Option<EndUsed>,
    /// The volume and the area of each slice of the sample that elutes after the limits.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub uncounted: Vec<(f64, f64)>,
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
            low_mass_end: prepared.low_mass_end,
            uncounted: prepared.uncounted.clone(),
            splits: prepared.splits.clone(),
            kernel,
            inversion,
        }
    }
}
