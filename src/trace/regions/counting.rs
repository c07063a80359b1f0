//! What counts in a run, once its low-mass end is known.
//!
//! Each cell between the front and that end has a weight. It is 1 where the trace stands clear of the baseline, and
//! down the feet of such a peak. It falls to 0 where the trace is faint. What a weight leaves out is taken into the
//! baseline, so that the baseline and the limits alone give the result.

use serde::{Deserialize, Serialize};

use super::bands::{Band, bands, divided};
use super::explanation::{MARKED, RIPPLE};
use super::polymer_place::MINOR;
use super::strays::Stray;
use super::{Explanation, Region, RegionKind, counted_stretch};
use crate::numeric::Interval;
use crate::trace::baseline::{WIDTH, ramp};
use crate::trace::{Baseline, Trace, to_microlitre};

/// The share of the polymer's height below which a tail has ended.
const NEGLIGIBLE: f64 = 2e-4;
/// However the baseline wanders, what has this share of the polymer's height counts in half at least.
const SURELY_POLYMER: f64 = 0.1;
/// In widths. The foot of a peak falls to 1/e within this length.
const FOOT_LENGTH: f64 = 0.6;
/// A tail that keeps this share of its height over two widths has levelled out into a shelf.
const LEVEL: f64 = 0.75;
/// A run is cut off if the polymer is above this share of its height at either end.
const CUT_OFF: f64 = 0.02;

/// Another reading that the data allow.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Alternative {
    /// The region with this apex counts if it did not, or the reverse.
    Region { apex: f64 },
    /// The faint region with this apex counts in full, above this baseline.
    Whole { apex: f64, baseline: Baseline },
    /// The baseline lies higher or lower.
    Baseline(Baseline),
    /// The polymer is still high where the count ends, and goes on to this volume.
    LaterEnd(f64),
    /// The tail levels out at this volume, into a shelf that may be the system's.
    Shelf(f64),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Counted {
    pub baseline: Baseline,
    /// Where the baseline meets the trace on each side of the polymer.
    pub anchors: Option<Interval>,
    /// In order of elution.
    pub regions: Vec<Region>,
    /// Where the polymer ends without the column's slow tail.
    pub own_end: Option<f64>,
    pub alternatives: Vec<Alternative>,
    /// The end of the run that lies on the polymer's peak, in mL.
    pub cut_off: Option<f64>,
}

impl Explanation {
    /// Counts down to the volume `end`. Faint parts of the stretches that the user has `chosen` count in full.
    pub fn counted(&self, end: f64, chosen: &[Interval]) -> Counted {
        let (net, end) = (&self.course.net, end.min(self.solvent_start));
        let weights = self.weights(end);
        let (mut regions, mut alternatives) = self.polymer(&weights, end);
        let own = counted_stretch(&regions);
        let taken_in = |chosen: &[Interval]| {
            let is_open = |volume: f64| {
                let is_within = |stretch: &Interval| (stretch.from - net.step..stretch.to + net.step).contains(&volume);
                own.iter().any(is_within) && !chosen.iter().any(|stretch| stretch.contains(volume))
            };
            let faint = net.map(|volume, y| if is_open(volume) { (1.0 - weights.at(volume)) * y } else { 0.0 });
            self.course.baseline.map(|volume, height| height + faint.at(volume))
        };
        for Region { apex, stretch, .. } in regions.iter().filter(|region| region.is_faint) {
            let baseline = self.drawn(&taken_in(&[chosen, &[*stretch]].concat()));
            alternatives.push(Alternative::Whole { apex: *apex, baseline });
        }
        let heights = taken_in(chosen);
        let cut_off = own.and_then(|limits| self.cut_off(limits));
        self.add_slow_tail(&mut regions, end);
        self.add_others(&mut regions, &mut alternatives);
        regions.sort_by(|a, b| a.stretch.from.total_cmp(&b.stretch.from));
        for region in &mut regions {
            region.stretch = region.stretch.map(to_microlitre);
        }

        let limits = counted_stretch(&regions);
        if let Some((limits, height)) = limits.zip(self.height) {
            for offset in [-2.0, 2.0].map(|sds| sds * self.course.wander) {
                alternatives.push(Alternative::Baseline(
                    self.drawn(&heights.map(|volume, y| y + offset * ramp(net.at(volume) / self.faint()))),
                ));
            }
            let is_tail =
                |region: &&Region| region.stretch.from >= limits.to && region.kind == RegionKind::SmallMolecule;
            let rest = regions.iter().rfind(is_tail).filter(|_| net.at(limits.to) > SURELY_POLYMER * height);
            alternatives.extend(rest.map(|region| Alternative::LaterEnd(region.stretch.to)));
            alternatives.extend(self.shelf(own.unwrap_or(limits), height).map(Alternative::Shelf));
        }
        let anchors = limits.map(|limits| self.anchors(limits, &regions));
        let own_end = own.map(|own| to_microlitre(own.to));
        Counted { baseline: self.drawn(&heights), anchors, regions, own_end, alternatives, cut_off }
    }

    /// The height at which a peak counts in half.
    fn faint(&self) -> f64 {
        let height = self.height.unwrap_or(f64::INFINITY);
        self.clear.min(SURELY_POLYMER * height).max(2.0 * RIPPLE * height)
    }

    fn weights(&self, end: f64) -> Trace {
        let (net, faint) = (&self.course.net, self.faint());
        let last = net.slice_at(end);
        let ended = (NEGLIGIBLE * self.height.unwrap_or(0.0)).hypot(2.0 * self.course.noise);
        let mut weights = net.map(|_, _| 0.0);
        // The foot of a clear peak counts for as long as it falls. What stays level above this envelope counts in part.
        let decay = (-1.0 / (FOOT_LENGTH * WIDTH as f64)).exp();
        for order in [(0..net.count()).collect::<Vec<_>>(), (0..net.count()).rev().collect()] {
            let mut envelope: f64 = 0.0;
            for i in order {
                let y = net.signal[i];
                let own = if i <= last + 1 { ramp(y / faint - 0.5) * self.course.may_be_polymer[i] } else { 0.0 };
                envelope = (envelope * decay).min(4.0 * y).max(own * y.min(2.0 * faint));
                let weight =
                    own.max(ramp(2.0 * envelope / ended - 0.5) * (envelope / y.max(envelope).max(f64::MIN_POSITIVE)));
                weights.signal[i] = weights.signal[i].max(weight);
            }
        }
        let at_end = weights.signal[last];
        weights.signal[last..].fill(at_end);
        weights
    }

    /// The stretches that have any weight, parted where a valley is under half as high as the peaks beside it.
    fn polymer(&self, weights: &Trace, end: f64) -> (Vec<Region>, Vec<Alternative>) {
        let (net, landmarks, height) = (&self.course.net, self.landmarks, self.height.unwrap_or(0.0));
        let (mut regions, mut alternatives) = (Vec::new(), Vec::new());
        let mut first = 0;
        for cells in weights.signal[..=net.slice_at(end)].chunk_by(|a, b| (*a > 0.0) == (*b > 0.0)) {
            let stretch = Interval::new(net.volume(first), net.volume(first + cells.len() - 1));
            first += cells.len();
            let lobe = net.crop(stretch).map(|_, y| y.max(0.0));
            let whole = Band::of(&lobe);
            let is_minor = whole.height < height;
            // The foot of a peak that lies beyond the end is no polymer, and nor is what remains of a bridged one.
            let is_foot = whole.apex > end - net.step;
            let is_ringing = |stray: &Stray| {
                let is_near = (stray.region.apex - whole.apex).abs() < stray.region.stretch.width() + landmarks.width();
                is_near && whole.height < MINOR * stray.height
            };
            if cells[0] == 0.0 || (is_minor && (is_foot || self.strays.iter().any(is_ringing))) {
                continue;
            }
            if is_minor && whole.apex < landmarks.trusted {
                regions.push(Region::left_out(RegionKind::Disturbance, stretch, whole.apex));
                alternatives.extend((whole.height > self.faint()).then_some(Alternative::Region { apex: whole.apex }));
                continue;
            }
            for Band { stretch, apex, height: own, .. } in divided(&lobe, self.faint(), 1.0) {
                let is_separate = lobe.at(stretch.from) < MINOR * own && own > MARKED * height;
                let is_small = is_separate && apex > landmarks.small_molecules && !regions.is_empty();
                let kind = if is_small { RegionKind::SmallMolecule } else { RegionKind::Polymer };
                let is_faint = weights.at(apex) < 1.0;
                let from = if stretch.from <= net.start { self.run.from } else { stretch.from };
                let to =
                    if stretch.to + net.step / 2.0 >= end.min(net.end()) { end.min(self.run.to) } else { stretch.to };
                regions.push(Region { kind, stretch: Interval::new(from, to), apex, counted: true, is_faint });
                alternatives.extend((is_small || is_faint).then_some(Alternative::Region { apex }));
            }
        }
        (regions, alternatives)
    }

    /// Where the last low tail within the `limits` stops falling, well above the baseline.
    fn shelf(&self, limits: Interval, height: f64) -> Option<f64> {
        let tail = self.course.net.crop(limits);
        let (start, _) = tail.points().rfind(|(_, y)| *y > SURELY_POLYMER * height)?;
        let reach = 2.0 * self.landmarks.width();
        let tail = tail.crop([start, limits.to]);
        let (volume, y) = tail.points().find(|(volume, y)| tail.at(volume + reach) > LEVEL * y)?;
        (y > CUT_OFF * height && volume + reach < limits.to).then_some(volume)
    }

    /// The last region that counts goes on for as long as the column's slow tail does.
    fn add_slow_tail(&self, regions: &mut [Region], end: f64) {
        let last = regions.iter_mut().rfind(|region| region.counted);
        if let (Some(tail), Some(last), Some(height)) = (self.slow_tail(), last, self.height) {
            let faded = tail.crop([last.stretch.to, end]).points().find(|(_, y)| *y < NEGLIGIBLE * height);
            last.stretch.to = faded.map_or(end, |(volume, _)| volume.min(end)).max(last.stretch.to);
        }
    }

    /// Lists all else that stands out.
    fn add_others(&self, regions: &mut Vec<Region>, alternatives: &mut Vec<Alternative>) {
        let (landmarks, height) = (self.landmarks, self.height.unwrap_or(0.0));
        let limits = counted_stretch(regions).unwrap_or(Interval::new(self.run.from, self.run.from));
        let is_listed = |volume: f64| limits.contains(volume) || regions.iter().any(|own| own.stretch.contains(volume));
        let rest = self.course.net.map(|volume, y| if is_listed(volume) { 0.0 } else { y });
        let least = self.clear.max(RIPPLE * height / 3.0);
        let mut others: Vec<Region> = Vec::new();
        for Band { mut stretch, apex, height: own, .. } in bands(&rest, least) {
            let is_polymers_place = (landmarks.trusted..landmarks.small_molecules).contains(&apex);
            let is_polymers_place = is_polymers_place && self.course.may_be_polymer[rest.slice_at(apex)] > 0.5;
            let kind = if own > 0.0 && self.marker.is_some_and(|marker| stretch.contains(marker)) {
                RegionKind::Marker
            } else if apex > self.solvent_start.min(landmarks.solvent) {
                RegionKind::Solvent
            } else if own > 0.0 && apex > limits.to && own > RIPPLE * height {
                if is_polymers_place { RegionKind::Polymer } else { RegionKind::SmallMolecule }
            } else if own.abs() > RIPPLE * height || (own > 0.0 && is_polymers_place && apex < limits.from) {
                alternatives.extend((own > 0.0 && is_polymers_place).then_some(Alternative::Region { apex }));
                RegionKind::Disturbance
            } else {
                continue;
            };
            if (stretch.from - limits.to).abs() < 2.0 * rest.step {
                stretch.from = limits.to;
            }
            match others.last_mut().filter(|last| last.kind == RegionKind::Solvent && kind == last.kind) {
                Some(last) if stretch.from - last.stretch.to < landmarks.width() => last.stretch.to = stretch.to,
                _ => others.push(Region::left_out(kind, stretch, apex)),
            }
        }
        regions.extend(others);
        for stray in self.strays.iter().filter(|stray| stray.height > RIPPLE * height) {
            regions.push(stray.region);
            alternatives.extend(stray.is_doubtful.then_some(Alternative::Region { apex: stray.region.apex }));
        }
    }

    /// A width beyond each limit, but short of any other region and within the run.
    fn anchors(&self, limits: Interval, regions: &[Region]) -> Interval {
        let stretches = || regions.iter().map(|region| region.stretch);
        let before = stretches().map(|own| own.to).filter(|to| *to <= limits.from).fold(self.run.from, f64::max);
        let after = stretches().map(|own| own.from).filter(|from| *from >= limits.to).fold(self.run.to, f64::min);
        let width = self.landmarks.width();
        let from = (limits.from - width).max(before.midpoint(limits.from));
        Interval::new(from, (limits.to + width).min(after.midpoint(limits.to))).map(to_microlitre)
    }

    fn cut_off(&self, limits: Interval) -> Option<f64> {
        let least = (CUT_OFF * self.height?).max(self.clear / 2.0);
        let is_reached = |end: &f64| (limits.from..=limits.to).contains(end);
        self.run.ends().into_iter().filter(is_reached).find(|end| self.course.net.at(*end) > least)
    }
}
