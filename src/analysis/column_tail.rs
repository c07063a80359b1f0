//! Reading a run on a column that gives every peak a slow tail.
//!
//! Such a tail is easily taken for baseline or for a mode of low mass. The calibration knows it, so it is worked out from
//! the polymer's peak and taken off, and the run is explained again. The polymer's regions then get their tails back.

use serde::{Deserialize, Serialize};

use super::acquire::Acquired;
use super::explain::evidence;
use super::{Method, Prepared};
use crate::import::Export;
use crate::numeric::Interval;
use crate::trace::{Evidence, Explanation, Region, Trace, counted_stretch, to_microlitre};

/// The share of the polymer's height below which the column's tail has ended.
const FADED: f64 = 5e-4;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ColumnTail {
    /// The part of the trace that the column has held up.
    #[serde(with = "crate::trace::packed")]
    pub signal: Trace,
    /// Where each region ends without it, in mL.
    own_ends: Vec<f64>,
}

/// `None` on a column without such a tail, and for a run without polymer.
pub(super) fn explain_with_tail(export: &Export, method: &Method, run: &Acquired) -> Option<(Explanation, ColumnTail)> {
    let tail = method.supplied.calibration.as_ref()?.kernel.as_ref()?.tail()?;
    let (survey, first) = (run.survey(), run.explanation(export, method));
    let polymer = counted_stretch(&first.regions)?;
    let net = survey.level.map(|volume, y| y + survey.drift.value(volume) - first.baseline.at(volume));
    let signal = tail.part_of(&net, polymer);
    let evidence = Evidence { shelf: None, ..evidence(export, method, run) };
    let mut explanation = Explanation::clone(&run.analyser.explain(&survey.less(&signal), evidence));
    counted_stretch(&explanation.regions)?;

    let own_ends: Vec<f64> = explanation.regions.iter().map(|region| region.stretch.to).collect();
    let starts: Vec<f64> = explanation.regions.iter().map(|region| region.stretch.from).collect();
    let faded = FADED * net.crop(polymer).height();
    for region in explanation.regions.iter_mut().filter(|region| region.counted) {
        let own_end = region.stretch.to;
        let next = starts.iter().copied().filter(|start| *start > own_end - net.step).fold(net.end(), f64::min);
        let last_seen = signal.crop([own_end, next]).points().rfind(|(_, y)| *y > faded);
        region.stretch.to = last_seen.map_or(own_end, |(volume, _)| to_microlitre(volume.min(next)).max(own_end));
    }
    let end = counted_stretch(&explanation.regions)?.to;
    explanation.anchors = explanation.anchors.map(|Interval { from, to }| Interval::new(from, to.max(end)));
    Some((explanation, ColumnTail { signal, own_ends }))
}

impl ColumnTail {
    fn own_regions(&self, regions: &[Region]) -> Vec<Region> {
        let own =
            |(region, end): (&Region, &f64)| Region { stretch: Interval::new(region.stretch.from, *end), ..*region };
        regions.iter().zip(&self.own_ends).map(own).collect()
    }

    /// `None` if the `limits` do not end where the counted regions do, and so are the user's own.
    pub(super) fn own_limits(&self, regions: &[Region], limits: Interval) -> Option<Interval> {
        let own_end = counted_stretch(&self.own_regions(regions))?.to;
        (counted_stretch(regions)?.to == limits.to && own_end > limits.from)
            .then(|| Interval::new(limits.from, own_end))
    }
}

impl Prepared {
    /// The run as a column without the tail would have given it, which is what its alternatives are about.
    pub(super) fn without_column_tail(&self) -> Option<Self> {
        let tail = self.column_tail.as_ref()?;
        Some(Self {
            trace: self.trace.map(|volume, y| y - tail.signal.at(volume)),
            regions: tail.own_regions(&self.regions),
            limits: self.own_limits,
            column_tail: None,
            ..self.clone()
        })
    }
}
