//! Explaining a whole run: its baseline, its regions, and what else the data allow.

use super::alternatives::Polymer;
use super::bands::{Band, Net};
use super::bubbles::{Bubble, bubbles, narrowest_peak};
use super::kinds::{Judged, RIPPLE, is_among, judge, main_band};
use super::polarity::{Balance, first_to_elute};
use super::shelf::stalls_at;
use super::tails::{NEGLIGIBLE, Tail, above, faded};
use super::{Alternative, Evidence, Landmarks, Region, RegionKind, counted_stretch};
use crate::numeric::Interval;
use crate::trace::baseline::QuietStretches;
use crate::trace::{Baseline, Survey, Trace, bridged, to_microlitre};

/// A run is cut off if the polymer is above this share of its height at either end,
const CUT_OFF: f64 = 0.02;
/// and above this many SDs of the noise.
const CUT_OFF_IN_NOISE: f64 = 4.0;
/// Two bands of polymer are one region if the valley between them is above this share of the lower.
const SHALLOW_VALLEY: f64 = 0.5;
/// A sample's shelf is like the standards' if their heights are within this factor.
const LIKE_SHELF: f64 = 2.0;
/// In SDs of the noise and the baseline together. A ripple is part of that baseline, and so stands out far less.
const CLEAR_SPECK: f64 = 20.0;
/// Such a speck ends at this share of its own height.
const SPECKS_FOOT: f64 = 0.02;

#[derive(Clone, Debug, PartialEq)]
pub struct Explanation {
    /// Whether the polymer points down. All else then describes the trace turned over.
    pub is_turned: bool,
    /// Whether peaks and dips are so alike that either could be the polymer.
    pub is_polarity_doubtful: bool,
    pub baseline: Baseline,
    /// Where the baseline meets the trace on each side of the polymer.
    pub anchors: Option<Interval>,
    /// In order of elution.
    pub regions: Vec<Region>,
    pub alternatives: Vec<Alternative>,
    /// The end of the run that lies on the polymer's peak, in mL.
    pub cut_off: Option<f64>,
    /// Whether small molecules are counted, because there is nothing heavier.
    pub is_all_light: bool,
    /// Whether the main peak is counted although the blank has it too.
    pub is_like_blank: bool,
}

impl Explanation {
    pub fn of(survey: &Survey, evidence: &Evidence) -> Self {
        let evidence = &Evidence { narrowest_peak: narrowest_peak(survey, evidence), ..evidence.clone() };
        let bubbles = bubbles(survey, evidence);
        let level = bubbles.iter().fold(survey.level.clone(), |level, bubble| bridged(&level, bubble.stretch));
        let rounding = survey.rounding();
        let mut quiet = QuietStretches::of(&level, evidence.landmarks.map(Landmarks::polymer), rounding);
        let upright = Net::of(&level, quiet.first_course(), 1.0, rounding);
        let bands = upright.bands(0.0);
        let landmarks = evidence.landmarks.unwrap_or_else(|| {
            let nowhere = Landmarks::around(Interval { from: level.start, to: level.start });
            let landmarks = first_to_elute(&bands, &upright).unwrap_or(nowhere);
            quiet = QuietStretches::of(&level, Some(landmarks.polymer()), rounding);
            landmarks
        });
        let balance = Balance::of(&bands, landmarks);
        let is_turned = !evidence.is_upright && balance.points_down();
        let sign = if is_turned { -1.0 } else { 1.0 };

        let inside = bands.iter().filter(|band| landmarks.polymer().contains(band.apex));
        let tallest = inside.map(|band| sign * band.height).fold(0.0, f64::max);
        let net = Net::of(&level, quiet.course(sign, RIPPLE * tallest), sign, rounding);
        let height = main_band(&net.bands(0.0), &net, landmarks, evidence).map_or(0.0, |main| main.height);
        let bands = net.bands(RIPPLE * height);
        let main = main_band(&bands, &net, landmarks, evidence);
        let judged = judge(&bands, main, &bubbles, &net, landmarks, evidence);
        let heights = net.course.heights.map(|volume, y| sign * (y + survey.drift.value(volume)));

        let flat = || Baseline::at_zero(level.span());
        let mut explanation = Self {
            is_turned,
            is_polarity_doubtful: !evidence.is_upright && balance.is_doubtful(),
            baseline: Baseline::through(heights.points().collect()).unwrap_or_else(flat),
            anchors: None,
            regions: Vec::new(),
            alternatives: Vec::new(),
            cut_off: None,
            is_all_light: false,
            is_like_blank: main.is_some_and(|main| is_among(&main, &evidence.blank_peaks)),
        };
        explanation.add_regions(&judged, &net, faded(&net, main));
        if let Some(mut polymer) =
            main.and_then(|main| polymer(&explanation.regions, &judged, &net, &heights, sign, main))
        {
            if let Some(share) = evidence.shelf {
                cut_shelf(&mut polymer, &judged, share);
            }
            explanation.end_with(polymer.tail, !polymer.has_open_tail());
            explanation.baseline = polymer.baseline();
            explanation.alternatives.extend(polymer.alternatives(landmarks));
            explanation.cut_off = cut_off(&polymer);
            explanation.anchors = Some(anchors(&polymer, &explanation.regions).map(to_microlitre));
            explanation.is_all_light = landmarks.are_calibrated && polymer.first.apex >= landmarks.small_molecules;
        }
        explanation.add_specks(&net, height, landmarks);
        for bubble in bubbles.iter().filter(|bubble| bubble.height > RIPPLE * height) {
            explanation.add_bubble(bubble);
        }
        explanation.regions.sort_by(|a, b| a.stretch.from.total_cmp(&b.stretch.from));
        for region in &mut explanation.regions {
            region.stretch = region.stretch.map(to_microlitre);
        }
        explanation
    }

    /// Bands of polymer that are hardly parted are one region, and so are the solvent's bands that touch.
    fn add_regions(&mut self, judged: &[Judged], net: &Net, faded: f64) {
        let belong_together = |a: &Judged, b: &Judged| {
            let is_shallow = net.trace.at(b.band.stretch.from) > SHALLOW_VALLEY * a.band.height.min(b.band.height);
            let is_one_polymer = a.kind == RegionKind::Polymer && !a.is_doubtful && !b.is_doubtful && is_shallow;
            a.kind == b.kind && net.touch(&a.band, &b.band) && (a.kind == RegionKind::Solvent || is_one_polymer)
        };
        for group in judged.chunk_by(belong_together) {
            let (first, last) = (group[0], group[group.len() - 1]);
            let taller = |a: Band, b: Band| if b.height.abs() > a.height.abs() { b } else { a };
            let apex = group.iter().map(|member| member.band).fold(first.band, taller).apex;
            let whole = Interval::new(first.band.stretch.from, last.band.stretch.to);
            let stretch = above(&net.trace, whole, Interval::new(first.band.apex, last.band.apex), faded);
            self.regions.push(Region { kind: first.kind, stretch, apex, counted: first.kind == RegionKind::Polymer });
            if first.is_doubtful {
                self.alternatives.push(Alternative::Region { apex });
            }
        }
    }

    /// What is cut from the tail becomes a region of its own, so that it can be counted. It is in doubt,
    /// unless the tail has not returned to the baseline and so is in doubt as a whole.
    fn end_with(&mut self, tail: Tail, has_returned: bool) {
        self.regions.retain(|region| region.stretch.from < tail.limit || region.apex > tail.end);
        let Some(last) = self.regions.iter_mut().rfind(|region| region.counted) else { return };
        last.stretch.to = tail.limit;
        if tail.limit < tail.end {
            let stretch = Interval::new(tail.limit, tail.end);
            self.regions.push(Region {
                kind: RegionKind::Disturbance,
                stretch,
                apex: stretch.middle(),
                counted: false,
            });
            if has_returned {
                self.alternatives.push(Alternative::Region { apex: stretch.middle() });
            }
        }
    }

    /// A peak that is lower than a real baseline's ripples does not count. On a baseline that is steady enough to show
    /// it clearly, it may still be polymer, and a heavy one weighs much in Mw.
    fn add_specks(&mut self, net: &Net, height: f64, landmarks: Landmarks) {
        let Some(counted) = counted_stretch(&self.regions) else { return };
        for band in net.bands(NEGLIGIBLE * height) {
            let is_clear = band.height > 0.0 && band.significance > CLEAR_SPECK;
            let is_new = !self.regions.iter().any(|region| region.stretch.contains(band.apex));
            if is_clear && is_new && (landmarks.trusted..counted.from).contains(&band.apex) {
                let apex = Interval::new(band.apex, band.apex);
                let mut stretch = above(&net.trace, band.stretch, apex, SPECKS_FOOT * band.height);
                stretch.to = stretch.to.min(counted.from);
                self.regions.push(Region { kind: RegionKind::Disturbance, stretch, apex: band.apex, counted: false });
                self.alternatives.push(Alternative::Region { apex: band.apex });
            }
        }
    }

    fn add_bubble(&mut self, &Bubble { apex, stretch, is_doubtful, .. }: &Bubble) {
        self.regions.push(Region { kind: RegionKind::Disturbance, stretch, apex, counted: false });
        if is_doubtful {
            self.alternatives.push(Alternative::Region { apex });
        }
    }
}

fn polymer<'a>(
    regions: &[Region],
    judged: &[Judged],
    net: &'a Net,
    heights: &'a Trace,
    sign: f64,
    main: Band,
) -> Option<Polymer<'a>> {
    let limits = counted_stretch(regions)?;
    let is_polymer = |judged: &Judged| judged.kind == RegionKind::Polymer;
    let first = judged.iter().find(|judged| is_polymer(judged))?.band;
    let position = judged.iter().rposition(is_polymer)?;
    let last = judged[position].band;
    let dip_follows =
        judged.get(position + 1).is_some_and(|next| next.band.height < 0.0 && net.touch(&last, &next.band));
    let tail = Tail::of(net, last, limits.to, main, dip_follows);
    Some(Polymer { net, heights, sign, height: main.height, from: limits.from, first, last, tail })
}

/// Ends the polymer where its tail levels out into a shelf like the standards', which is that `share` as high as they
/// are. A mode that a deep valley parts from that shelf is the sample's own, and then all counts.
fn cut_shelf(polymer: &mut Polymer, judged: &[Judged], share: f64) {
    let bands = || judged.iter().filter(|judged| judged.kind == RegionKind::Polymer).map(|judged| judged.band);
    let (trace, heights) =
        (&polymer.net.trace, Interval::new(1.0 / LIKE_SHELF, LIKE_SHELF).map(|factor| factor * share * polymer.height));
    let Some(last) = bands().rfind(|band| band.height > heights.to) else { return };
    let Some(limit) = stalls_at(&trace.crop([last.apex, polymer.tail.end]), last.width(), heights) else { return };
    let is_on_shelf = |band: Band| trace.at(band.stretch.from) > SHALLOW_VALLEY * band.height;
    if limit < polymer.tail.limit && bands().filter(|band| band.apex > limit).all(is_on_shelf) {
        (polymer.tail.limit, polymer.last) = (limit, last);
    }
}

/// Half a peak's width beyond each limit, but short of any other region and within the run.
fn anchors(polymer: &Polymer, regions: &[Region]) -> Interval {
    let (run, Tail { end, .. }) = (polymer.net.trace.span(), polymer.tail);
    let before =
        regions.iter().map(|region| region.stretch.to).filter(|to| *to <= polymer.from).fold(run.from, f64::max);
    let after = regions.iter().map(|region| region.stretch.from).filter(|from| *from >= end).fold(run.to, f64::min);
    let from = (polymer.from - polymer.first.width() / 2.0).max(before.midpoint(polymer.from));
    Interval::new(from, (end + polymer.last.width() / 2.0).min(after.midpoint(end)))
}

fn cut_off(polymer: &Polymer) -> Option<f64> {
    let Net { trace, noise, .. } = polymer.net;
    let least = (CUT_OFF * polymer.height).max(CUT_OFF_IN_NOISE * noise);
    let is_on_peak = |end: &f64| (polymer.from..=polymer.tail.end).contains(end) && trace.at(*end) > least;
    [trace.start, trace.end()].into_iter().find(is_on_peak)
}
