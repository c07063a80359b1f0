//! One kernel from all standards at once: a core that varies along the column, and a free-form tail where the standards
//! demand one. `windows` cuts the runs and weighs their slices, and `model` states what is fitted.

mod model;
mod windows;

use serde::{Deserialize, Serialize};

use super::envelope::{KNOTS, LEAST_STANDARDS};
use super::{PeakFit, PoissonStandard, StandardPeak, Variation};
use crate::broadening::tail::GREATEST_SHARE;
use crate::broadening::{Estimated, Kernel, Profile, Shape, Tail};
use crate::numeric::{Interval, Minimum, Stop, dot, extremes, median, quantile, rms};
use crate::trace::{Peak, SharedPeak, Survey, Trace};
use model::{Joint, Own, USUAL_EXCESS};
use windows::{Member, Window};

/// The tail's knots, in the kernel's widths at half height. Their spacing grows as a tail gets smoother.
const DELAYS: [f64; 14] = [0.0, 0.6, 1.1, 1.6, 2.1, 2.6, 3.1, 3.7, 4.4, 5.2, 6.2, 7.5, 9.2, 11.5];
/// A tail is kept if it lowers the objective by this much. Its knots alone gain about 10 from noise.
const TAIL_EVIDENCE: f64 = 30.0;
/// Standards hold this share of dead chains as a rule, so a smaller tail cannot be laid to the column.
const LEAST_TAIL: f64 = 0.02;
/// A tail is never known better than this share of itself.
const LEAST_SCATTER: f64 = 0.02;
/// Even the best standards may have this much in Đ beyond Poisson, unseen because all have it.
const LEAST_SHARED_EXCESS: f64 = 0.001;
/// No shape is so right that the kernel's variance is known better than this share of it.
const SHAPE_DOUBT: f64 = 0.015;

pub struct FittedStandard<'a> {
    pub peak: StandardPeak,
    /// Its fit by itself.
    pub fit: &'a PeakFit,
    pub is_usable: bool,
}

pub struct RunOfStandards<'a> {
    pub survey: &'a Survey,
    /// In order of elution.
    pub standards: Vec<FittedStandard<'a>>,
    pub solvent_front: Option<f64>,
    pub shared_peaks: &'a [SharedPeak],
}

/// A standard of unit height, less its baseline and its neighbours, against the mL after its apex.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct AlignedPeak {
    pub measured: Trace,
    pub model: Trace,
}

pub struct JointFit {
    pub kernel: Kernel,
    /// Each usable standard, with its run and its place in that.
    pub peaks: Vec<(usize, usize, AlignedPeak)>,
    /// The width at half height, in mL, of the small molecule's peak that bounds the kernel from below.
    pub lower_bound: Option<f64>,
    pub stop: Stop,
}

/// `standard_at` gives the ideal standard that elutes at a volume. `None` if the standards are too few, or the fit fails.
pub fn fit_jointly(
    runs: &[RunOfStandards],
    variation: Variation,
    standard_at: &dyn Fn(f64) -> PoissonStandard,
) -> Option<JointFit> {
    let usable = || runs.iter().flat_map(|run| &run.standards).filter(|standard| standard.is_usable);
    if usable().count() < LEAST_STANDARDS {
        return None;
    }
    let sigma = quantile(usable().map(|standard| standard.fit.widths.sigma), 0.25);
    let start = Profile::new(Shape::Emg, sigma, median(usable().map(|standard| standard.fit.widths.tau)));
    let width = start.half_height_width();
    let windows = runs.iter().enumerate().filter_map(|(index, run)| Window::of(index, run, width)).collect();
    let range = extremes(usable().map(|standard| standard.fit.volume)).into();
    let terms = (variation as usize + 1).min(usable().count() - 1);
    let mut joint = Joint::new(windows, range, terms, start);

    let delays = seen_delays(&joint.windows, width);
    joint.set_delays(&delays);
    let tailed = fit_with_own_errors(&mut joint, &[])?;
    let tail = joint.tail(&tailed.values).filter(|tail| (LEAST_TAIL..GREATEST_SHARE).contains(&tail.share()));
    joint.set_delays(&[]);
    let plain = joint.fit(&tailed.values)?;
    let fit = if tail.is_some() && plain.objective - tailed.objective > TAIL_EVIDENCE {
        joint.set_delays(&delays);
        tailed
    } else {
        fit_with_own_errors(&mut joint, &plain.values)?
    };

    let fitted = Fitted::all(&joint, &fit.values);
    let lower_bound = narrowest_small_molecule(runs, &joint.core(&fit.values, range.to));
    let kernel = Kernel::Estimated(Box::new(tabulated(&joint, &fit, &fitted, lower_bound, standard_at)));
    kernel.check(range).ok()?;
    let peaks =
        fitted.iter().map(|standard| (standard.window.run, standard.member.index, standard.aligned())).collect();
    Some(JointFit { kernel, peaks, lower_bound, stop: fit.stop })
}

/// The knots up to the longest delay that two runs show with some baseline after it.
fn seen_delays(windows: &[Window], width: f64) -> Vec<f64> {
    let first_usable =
        |window: &Window| window.members.iter().find(|member| member.is_usable).map(|member| member.apex);
    let mut seen: Vec<f64> =
        windows.iter().filter_map(|window| Some(window.data.end() - first_usable(window)?)).collect();
    seen.sort_by(|a, b| b.total_cmp(a));
    let longest = seen.get(1).or(seen.first()).copied().unwrap_or(0.0);
    DELAYS.iter().map(|widths| widths * width).take_while(|delay| *delay < longest).collect()
}

/// A standard that the model does not suit must not bend the kernel, so each is weighed by what the fit leaves of it.
fn fit_with_own_errors(joint: &mut Joint, known: &[f64]) -> Option<Minimum> {
    let mut fit = joint.fit(known)?;
    for _ in 0..2 {
        for index in 0..joint.windows.len() {
            let rest = joint.rest(&fit.values, index);
            joint.windows[index].allow_for(&rest);
        }
        fit = joint.fit(&fit.values)?;
    }
    Some(fit)
}

/// A usable standard after the fit.
struct Fitted<'a> {
    window: &'a Window,
    member: &'a Member,
    own: Own,
    undelayed: Trace,
    model: Trace,
    rest: Trace,
}

impl<'a> Fitted<'a> {
    fn all(joint: &'a Joint, values: &[f64]) -> Vec<Self> {
        let mut all = Vec::new();
        for (index, window) in joint.windows.iter().enumerate() {
            let rest = joint.rest(values, index);
            for (place, member) in window.members.iter().enumerate().filter(|(_, member)| member.is_usable) {
                let [undelayed, model] = joint.peak(values, index, place);
                let own = joint.own(values, index, place);
                all.push(Self { window, member, own, undelayed, model, rest: rest.clone() });
            }
        }
        all
    }

    fn aligned(&self) -> AlignedPeak {
        let (apex, height) = (self.member.apex, self.model.height());
        let next = self.window.members.iter().find(|next| next.apex > apex);
        let shown = [apex - 3.0 * self.member.peak.width(), next.map_or(f64::MAX, |next| next.peak.flanks.from)];
        let aligned = |trace: &Trace| {
            let trace = trace.crop(shown).map(|_, y| y / height);
            Trace { start: trace.start - apex, ..trace }
        };
        let measured = aligned(&self.model.map(|volume, y| y + self.rest.at(volume)));
        AlignedPeak { measured, model: aligned(&self.model) }
    }

    /// By what share of itself this run's tail differs from the kernel's. `None` if the run does not show it.
    fn tail_misfit(&self) -> Option<f64> {
        let after = self.member.apex + 1.5 * self.member.peak.width();
        let delayed = self.model.crop([after, f64::MAX]).map(|volume, y| y - self.undelayed.at(volume));
        let size = rms(&delayed.signal);
        (delayed.span().width() > self.member.peak.width()).then(|| self.member.tail_misfit * self.member.height / size)
    }
}

/// The usual width at half height of the runs' narrowest late peak, unless that is wider than the `core`. A
/// small molecule has no width of its own and diffuses fastest, so no polymer gives a narrower peak.
fn narrowest_small_molecule(runs: &[RunOfStandards], core: &Profile) -> Option<f64> {
    let narrowest = |run: &RunOfStandards| {
        let last = run.standards.last()?.peak.peak;
        let is_late = |peak: &&Peak| peak.apex > run.solvent_front.unwrap_or(last.flanks.to) && !peak.clipped;
        let peaks = run.survey.substantial_peaks();
        peaks.iter().filter(is_late).map(|peak| run.survey.unsmoothed_width(peak)).reduce(f64::min)
    };
    let widths: Vec<f64> = runs.iter().filter_map(narrowest).collect();
    (2 * widths.len() > runs.len()).then(|| median(widths)).filter(|width| *width < 1.05 * core.half_height_width())
}

fn tabulated(
    joint: &Joint,
    fit: &Minimum,
    fitted: &[Fitted],
    lower_bound: Option<f64>,
    standard_at: &dyn Fn(f64) -> PoissonStandard,
) -> Estimated {
    let Interval { from, to } = joint.range;
    let mut volumes: Vec<f64> = (0..KNOTS).map(|k| from + (to - from) * k as f64 / (KNOTS - 1) as f64).collect();
    volumes.dedup();
    let along = |f: &dyn Fn(f64) -> f64| volumes.iter().map(|&volume| f(volume)).collect::<Vec<f64>>();
    let core = |volume: f64| joint.core(&fit.values, volume);

    // The calibration puts each Mp at its standard's apex. Further width, by-products and the tail move that apex too.
    let ideal_anchor = |volume: f64| -standard_at(volume).apex_shift(&core(volume));
    let further = |standard: &Fitted| standard.own.place - standard.member.apex - ideal_anchor(standard.member.apex);
    let further = median(fitted.iter().map(further));

    // What all standards have beyond Poisson passes for the column's. Where they differ little, that is little.
    let excesses = || fitted.iter().map(|standard| standard.own.excess);
    let few = 2.0 * USUAL_EXCESS / fitted.len() as f64;
    let shared_excess = LEAST_SHARED_EXCESS.hypot(few).hypot(median(excesses()) / (fitted.len() as f64).sqrt());
    let [variances, taus, _] = joint.shared();
    let gradient = |volume: f64, by_variance: f64, by_tau: f64| {
        let mut gradient = vec![0.0; fit.values.len()];
        for (order, share) in joint.basis(volume).into_iter().enumerate() {
            gradient[variances.start + order] = by_variance * share;
            gradient[taus.start + order] = by_tau * share;
        }
        gradient
    };
    let sigma_error = |volume: f64| {
        let core = core(volume);
        let room = lower_bound.map_or(1.0, |width| (1.0 - (width / core.half_height_width()).powi(2)).max(0.0));
        let unseen = (shared_excess / standard_at(volume).steepness().powi(2)).min(room * core.variance() / 2.0);
        // σ² and τ trade off, so the error of the whole variance is laid to σ.
        let seen = fit.variance(&gradient(volume, 1.0, 2.0 * core.tau)).sqrt();
        let error = seen.hypot(unseen).hypot(SHAPE_DOUBT * core.variance());
        (core.sigma.powi(2) + error).sqrt() - core.sigma
    };
    let tau_error = |volume: f64| SHAPE_DOUBT * core(volume).tau;

    let misfits: Vec<f64> = fitted.iter().filter_map(Fitted::tail_misfit).collect();
    let tail = joint.tail(&fit.values).map(|tail| Tail { scatter: median(misfits).clamp(LEAST_SCATTER, 1.0), ..tail });
    let misfit = |standard: &Fitted| {
        let shape = &standard.member.shape.signal;
        standard.member.misfit * (dot(shape, shape) / shape.len() as f64).sqrt() / standard.member.height
    };
    Estimated {
        shape: Shape::Emg,
        sigma: along(&|volume| core(volume).sigma),
        tau: along(&|volume| core(volume).tau),
        apex: along(&|volume| ideal_anchor(volume) + further),
        sigma_error: along(&sigma_error),
        tau_error: along(&tau_error),
        correlation: 0.0,
        misfit: median(fitted.iter().map(misfit)).min(0.5),
        tail,
        volumes,
    }
}
