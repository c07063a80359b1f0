//! Several peaks in one run, parted by upright split lines.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::distribution::Averages;
use crate::numeric::Interval;
use crate::trace::Trace;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Part {
    /// In mL.
    pub between: Interval,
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

/// Of the uncorrected and the corrected trace. Empty without `splits`, which ascend between the
/// limits. Every slice is in one part. `averages` gets a trace's index, the part, and its slices.
pub fn parts(
    traces: [Option<&Trace>; 2],
    splits: &[f64],
    averages: impl Fn(usize, &Trace, Range<usize>) -> Option<Averages>,
) -> Vec<Part> {
    let Some(slices) = traces[0].filter(|_| !splits.is_empty()) else { return Vec::new() };
    let edges: Vec<f64> = [&[slices.start], splits, &[slices.end()]].concat();
    let volumes = slices.volumes();
    let cuts = splits.iter().map(|split| volumes.partition_point(|volume| volume < split));
    let cuts: Vec<usize> = std::iter::once(0).chain(cuts).chain([volumes.len()]).collect();
    let part = |k: usize| {
        let range = cuts[k]..cuts[k + 1];
        let of = |kind: usize| {
            let whole = traces[kind].filter(|_| !range.is_empty())?;
            let part = Trace {
                start: volumes[range.start],
                step: whole.step,
                signal: whole.signal.get(range.clone())?.to_vec(),
            };
            Some(PartAverages {
                share: 100.0 * part.area() / whole.area(),
                averages: averages(kind, &part, range.clone())?,
            })
        };
        Part { between: Interval::new(edges[k], edges[k + 1]), uncorrected: of(0), corrected: of(1) }
    };
    (0..=splits.len()).map(part).collect()
}
