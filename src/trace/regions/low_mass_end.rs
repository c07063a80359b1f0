//! Where the polymer gives way to small molecules and solvent, in one run or in a sequence's runs laid over one another.
//!
//! Each run gives each place a cost: the height of the trace there, and every rise that was passed on the way
//! from 1,000 g/mol. So an end is cheap in a deep valley, and follows a ladder of oligomers down, but does not cross a
//! separate peak. The end is the mean of the cheapest places, which moves smoothly from one valley to another.

use super::Explanation;
use crate::numeric::extremes;
use crate::trace::Trace;

/// In shares of the polymer's height. Valleys that are lower than this are alike.
const ALIKE: f64 = 0.005;
/// By this much a place is cheaper for each width that it lies later, so that nothing is cut off without need.
const LATER: f64 = 0.02;
/// A place that costs this much more than the cheapest has 1/e of its weight.
const TOLERANCE: f64 = 0.015;

/// What one run says of the low-mass end.
#[derive(Clone, Debug)]
pub struct EndCosts {
    /// Over volume, or over any measure that grows with it.
    costs: Trace,
    /// The place beyond which this run has only solvent.
    last: f64,
}

impl Explanation {
    /// It is `None` for a run without polymer.
    pub fn end_costs(&self) -> Option<EndCosts> {
        let (height, landmarks) = (self.height?, self.landmarks);
        let net = self.course.net.map(|volume, y| (y + self.slow_tail().map_or(0.0, |tail| tail.at(volume))) / height);
        // A peak whose apex is lighter than polymer is so from its front on, unless it is the main one.
        let mut light = net.slice_at(landmarks.small_molecules.min(self.solvent_start));
        while light > net.slice_at(landmarks.certain.max(self.main_apex)) && net.signal[light - 1] < net.signal[light] {
            light -= 1;
        }
        let light = net.volume(light);
        let (mut risen, mut before) = (0.0, 0.0);
        let costs = net.map(|volume, y| {
            let size = if volume <= light {
                net.crop([volume, light]).height().max(y.abs())
            } else {
                risen += (y.max(0.0) - before).max(0.0);
                y.abs() + risen
            };
            before = y.max(0.0);
            let lateness = (volume - landmarks.small_molecules) / landmarks.width();
            (size.min(1.0) + ALIKE).sqrt() - LATER * lateness
        });
        // A known peak of the system is left out wherever the end is, so this run need not hold the others back. A dip
        // shows where the solvent is in all of them.
        let last = self.solvent_start.min(landmarks.solvent).max(landmarks.certain);
        let is_known = self.has_system_peak && self.solvent_start < landmarks.solvent;
        let costs = costs.map(|volume, cost| match volume > last {
            true if is_known => costs.at(last),
            true => 1.0,
            false => cost,
        });
        Some(EndCosts { costs: costs.crop([landmarks.certain, costs.end()]), last })
    }
}

impl EndCosts {
    /// Over another measure, such as −log M, which `measure` gives of a volume.
    #[must_use]
    pub fn over(&self, measure: impl Fn(f64) -> f64) -> Self {
        let costs = self.costs.crop([self.costs.start, self.last + self.costs.step]);
        let places: Vec<f64> = costs.volumes().into_iter().map(&measure).collect();
        let step = ((places[places.len() - 1] - places[0]) / (places.len() - 1).max(1) as f64).max(f64::EPSILON);
        let cost = |place: f64| crate::numeric::interpolate(&places, &costs.signal, place);
        Self { costs: Trace::sample(places[0], step, places.len(), cost), last: measure(self.last) }
    }

    /// The end that suits all these runs best. It is `None` without any.
    pub fn best(runs: &[Self]) -> Option<f64> {
        const PLACES: usize = 200;
        let first = runs.iter().map(|run| run.costs.start).reduce(f64::min)?;
        let last = runs.iter().map(|run| run.last).fold(first, f64::max);
        let mean_cost = |place: f64| runs.iter().map(|run| run.costs.at(place)).sum::<f64>() / runs.len() as f64;
        let costs = Trace::sample(first, (last - first) / PLACES as f64, PLACES + 1, mean_cost);
        let [least, _] = extremes(costs.signal.iter().copied());
        Some(costs.map(|_, cost| ((least - cost) / TOLERANCE).exp()).moments().0)
    }
}
