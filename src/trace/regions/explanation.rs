//! All that one run shows by itself, before its sequence says down to which mass it counts.

use super::bands::{Band, bands};
use super::polymer_place::{CLEAR, PolymerPlace};
use super::strays::{Stray, strays};
use super::{Evidence, Landmarks};
use crate::numeric::{Interval, extremes, mean};
use crate::trace::baseline::{Course, SlowTail, cells};
use crate::trace::{Baseline, Survey, Trace, bridged};

/// Real baselines ripple by this share of the polymer's height, however low their noise is.
pub(super) const RIPPLE: f64 = 0.003;
/// What stands out by less than so many times the wander may be more of it.
const CLEAR_OF_WANDER: f64 = 7.0;
/// In shares of the polymer's height. A dip of this depth among the oligomers is the solvent's first peak, and a trace
/// that is still so high after the solvent has not come back.
pub(super) const MARKED: f64 = 0.05;
/// The solvent's own peaks have passed between so many widths after it begins.
const AFTER_SOLVENT: Interval = Interval::new(4.0, 10.0);

#[derive(Clone, Debug, PartialEq)]
pub struct Explanation {
    /// Whether the polymer points down. All else then describes the trace turned over.
    pub is_turned: bool,
    /// Whether peaks and dips are so alike that either could be the polymer.
    pub is_polarity_doubtful: bool,
    /// Whether small molecules are counted, because there is nothing heavier.
    pub is_all_light: bool,
    /// Whether the main peak is counted although the blank has it too.
    pub is_like_blank: bool,
    pub(super) run: Interval,
    pub(super) landmarks: Landmarks,
    pub(super) course: Course,
    /// That of the tallest peak of polymer. It is `None` if none stands out.
    pub(super) height: Option<f64>,
    pub(super) main_apex: f64,
    /// In signal units. What stands out by less may be noise or wander.
    pub(super) clear: f64,
    /// Where the first peak or dip begins that is known to be the solvent's or the marker's. Nothing later counts.
    pub(super) solvent_start: f64,
    /// Whether that is a peak which the standards or the marker explain, and not a dip.
    pub(super) has_system_peak: bool,
    pub(super) marker: Option<f64>,
    pub(super) strays: Vec<Stray>,
}

impl Explanation {
    pub fn of(survey: &Survey, evidence: &Evidence, slow_tail: SlowTail) -> Self {
        let (strays, is_like_blank) = strays(survey, evidence);
        let level = strays.iter().fold(survey.level.clone(), |level, stray| bridged(&level, stray.region.stretch));
        let PolymerPlace { landmarks, is_turned, is_polarity_doubtful, is_all_light } =
            PolymerPlace::of(&level, survey, evidence);
        let sign = if is_turned { -1.0 } else { 1.0 };
        // The survey's drift may be a parabola. It is added afterwards, so that the baseline need not bend with it.
        let upright = cells(&level.map(|_, y| sign * y), landmarks.width());
        let mut course = Course::of(&upright, landmarks, survey.rounding(), slow_tail);
        course.baseline = course.baseline.map(|volume, height| height + sign * survey.drift.value(volume));

        let net = &course.net;
        let polymer = net.with_signal(net.signal.iter().zip(&course.may_be_polymer).map(|(y, may)| y * may).collect());
        let main = Band::of(&polymer.crop(landmarks.polymer()).map(|_, y| y.max(0.0)));
        let clear = (CLEAR * course.noise).hypot(CLEAR_OF_WANDER * course.wander);
        let is_solvent = |band: &&Band| {
            let is_dip = -band.height > MARKED * main.height && band.apex > landmarks.certain;
            band.apex > main.apex && (is_dip || (band.height > 0.0 && band.apex > evidence.solvent_start()))
        };
        let bands = bands(net, (RIPPLE * main.height).max(clear));
        let solvent = bands.iter().find(is_solvent);
        Self {
            is_turned,
            is_polarity_doubtful,
            is_all_light,
            is_like_blank,
            run: level.span(),
            landmarks,
            height: (2.0 * main.height > clear).then_some(main.height),
            main_apex: main.apex,
            clear,
            solvent_start: solvent.map_or(level.end(), |band| band.stretch.from),
            has_system_peak: solvent.is_some_and(|band| band.height > 0.0),
            marker: evidence.marker,
            strays,
            course,
        }
    }

    /// That of the tallest peak of polymer, in mL.
    pub fn main_apex(&self) -> f64 {
        self.main_apex
    }

    /// As it is before any faint part of the trace is taken into it.
    pub fn baseline(&self) -> Baseline {
        self.drawn(&self.course.baseline)
    }

    /// The `heights` of a baseline by as few points as the noise allows.
    pub(super) fn drawn(&self, heights: &Trace) -> Baseline {
        Baseline::along(heights, self.course.noise / 10.0)
    }

    /// The part of the trace that the column has held up, if it has a slow tail.
    pub fn slow_tail(&self) -> Option<&Trace> {
        self.course.held.as_ref()
    }

    /// Whether the polymer's tail is high before the solvent, and still high and falling after it.
    pub fn sticks(&self) -> bool {
        let (trace, landmarks) = (&self.course.above_lead, self.landmarks);
        let after = AFTER_SOLVENT.map(|widths| landmarks.solvent + widths * landmarks.width());
        let Some(height) = self.height.filter(|_| landmarks.are_calibrated && after.middle() < trace.end()) else {
            return false;
        };
        let [tail, _] = extremes(trace.crop([landmarks.small_molecules, landmarks.lightest_sample]).signal);
        let after = trace.crop(after).signal;
        let (earlier, later) = after.split_at(after.len() / 2);
        let [lowest, highest] = extremes(after.iter().copied());
        let falls = mean(earlier) - mean(later) > MARKED * height / 4.0;
        lowest > 0.0 && mean(earlier) > MARKED * height && highest < tail && falls
    }
}
