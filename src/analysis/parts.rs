//! Several peaks in one run, parted by upright split lines.

use serde::{Deserialize, Serialize};

use crate::calibration::Calibration;
use crate::distribution::Averages;
use crate::trace::Trace;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Part {
    /// In mL.
    pub between: [f64; 2],
    /// `None` where it holds no signal.
    pub uncorrected: Option<PartAverages>,
    pub corrected: Option<PartAverages>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct PartAverages {
    /// Of the area between the limits, in %.
    pub share: f64,
    #[serde(flatten)]
    pub averages: Averages,
}

/// Empty without `splits`, which ascend between the limits. Every slice is in one part.
pub fn parts(slices: &Trace, sharp: Option<&Trace>, splits: &[f64], curve: &Calibration) -> Vec<Part> {
    let edges: Vec<f64> = [&[slices.start], splits, &[slices.end()]].concat();
    let part = |k: usize| {
        let is_inside = |volume: f64| splits.partition_point(|split| *split <= volume) == k;
        let of = |whole: &Trace| {
            let own = whole.map(|volume, y| if is_inside(volume) { y } else { 0.0 }).crop([edges[k], edges[k + 1]]);
            Some(PartAverages { share: 100.0 * own.area() / whole.area(), averages: Averages::of(&own, curve).ok()? })
        };
        Part { between: [edges[k], edges[k + 1]], uncorrected: of(slices), corrected: sharp.and_then(of) }
    };
    (0..=splits.len()).filter(|_| !splits.is_empty()).map(part).collect()
}
