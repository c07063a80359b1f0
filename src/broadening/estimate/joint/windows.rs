//! The stretch of each run that the joint fit sees, and the errors that it allows there.

use super::RunOfStandards;
use crate::broadening::{PeakFit, PoissonStandard};
use crate::numeric::{Interval, dot};
use crate::trace::{Noise, Peak, Trace};

/// In the kernel's widths at half height: the slices to one of them,
const SLICES_PER_WIDTH: f64 = 8.0;
/// how much baseline is taken before the first standard,
const LEAD: f64 = 10.0;
/// and how much after the last.
const TRAIL: f64 = 15.0;
/// A peak of this share of a standard's height is not its tail's, even if no other run has it.
const FOREIGN_PEAK: f64 = 0.15;
/// A tail has no dip, so a far smaller one is foreign.
const FOREIGN_DIP: f64 = 0.02;
/// A foreign peak is masked from where its flank has this share of the standard's height.
const FAINT_FLANK: f64 = 3e-4;
/// No model follows a peak more closely than this share of the signal,
const LEAST_MISFIT: f64 = 0.002;
/// or a baseline more closely than this share of the peak's height.
const LEAST_NOISE: f64 = 5e-5;
/// A standard that is missed on its peak is not trusted after it to better than this share of that misfit.
const LEAST_TAIL_MISFIT: f64 = 0.05;
/// Real standards are only roughly Poisson, and the curve's slope is only roughly known. So one whose own variance equals
/// the kernel's is followed no more closely than this.
const IDEAL_MISFIT: f64 = 0.05;
/// A standard that cannot be used is modelled only so that its neighbours can be.
const UNUSABLE_MISFIT: f64 = 0.2;
/// A model's errors are alike over about half the kernel's width.
const ALIKE_WIDTHS: f64 = 0.5;

/// One standard in its window, where the tallest peak has unit height.
pub struct Member {
    /// Its place among the run's standards.
    pub index: usize,
    pub peak: Peak,
    pub standard: PoissonStandard,
    pub is_usable: bool,
    /// What its fit by itself gave: the apex, the peak, and the peak's height.
    pub apex: f64,
    pub shape: Trace,
    pub height: f64,
    /// The model's rms error on the peak, as a share of the signal, and after it, as a share of the height.
    pub misfit: f64,
    pub tail_misfit: f64,
    /// What its own width adds to the first of those.
    ideal_misfit: f64,
}

pub struct Window {
    /// Its place among the runs.
    pub run: usize,
    pub data: Trace,
    pub members: Vec<Member>,
    pub binning_variance: f64,
    /// The SD of the noise in one slice, and that of white noise which would mislead a fit as much.
    noise: f64,
    slow_noise: f64,
    /// How far the baseline may bend away from a straight line.
    pub bow: f64,
    width: f64,
    /// The stretches of the foreign peaks that lie between its standards. They have no weight.
    masks: Vec<Interval>,
    /// The reciprocal of each slice's error.
    pub weights: Vec<f64>,
}

impl Window {
    /// `None` for a run without a usable standard. `width` is the kernel's at half height.
    pub fn of(index: usize, run: &RunOfStandards, width: f64) -> Option<Self> {
        let usable = || run.standards.iter().filter(|standard| standard.is_usable).map(|standard| &standard.peak.peak);
        let (first, last, tallest) = (usable().next()?, usable().next_back()?, Peak::tallest(usable()));
        let (between, masks) = clear_stretch(run, first, last, width);
        let level = &run.survey.level;
        let factor = (width / SLICES_PER_WIDTH / level.step).max(1.0) as usize;
        let data = level.crop(between).bin(factor).map(|_, y| y / tallest);
        let member = |index: usize, fit: &PeakFit| {
            let standard = &run.standards[index];
            let shape = fit.model.map(|_, y| y / tallest);
            let misfit = if standard.is_usable { fit.misfit.max(LEAST_MISFIT) } else { UNUSABLE_MISFIT };
            Member {
                index,
                peak: standard.peak.peak,
                standard: standard.peak.standard,
                is_usable: standard.is_usable,
                apex: fit.volume,
                height: shape.height(),
                shape,
                misfit,
                tail_misfit: 0.2 * misfit,
                ideal_misfit: IDEAL_MISFIT * (2.355 * standard.peak.standard.sd() / width).powi(2),
            }
        };
        let members = run.standards.iter().enumerate().map(|(index, standard)| member(index, standard.fit));
        let members = members.filter(|member| member.peak.onset() < between.to).collect();
        let noise = Noise::estimate(&level.bin(factor).signal);
        let slowness = ((1.0 + noise.correlation) / (1.0 - noise.correlation)).min(SLICES_PER_WIDTH).sqrt();
        let mut window = Self {
            run: index,
            members,
            binning_variance: (data.step.powi(2) - level.step.powi(2)) / 12.0,
            noise: noise.sd / tallest,
            slow_noise: (slowness * noise.sd).hypot(run.survey.rounding()) / tallest + LEAST_NOISE,
            bow: run.survey.wander(first.onset(), between.width() / 2.0) / tallest,
            width,
            masks,
            weights: Vec::new(),
            data,
        };
        window.weigh();
        Some(window)
    }

    /// The share of a member's error on its peak, and of that after it, which falls on the slice at `volume`.
    fn exposure(member: &Member, volume: f64) -> [f64; 2] {
        let near = member.shape.span().contains(volume);
        // A standard's front has a foot of its own, which no narrow peak describes.
        let foot = 0.05 * member.height * (-0.5 * ((volume - member.apex) / member.peak.width() / 1.2).powi(2)).exp();
        let after = ((volume - member.apex) / member.peak.width() - 0.5).clamp(0.0, 1.0);
        [if near { member.shape.at(volume) } else { 0.0 } + foot, after * member.height]
    }

    /// A standard's top always counts, since nothing else would give its height and its place.
    fn is_masked(&self, volume: f64) -> bool {
        self.masks.iter().any(|mask| mask.contains(volume))
            && !self.members.iter().any(|member| member.peak.spans(volume))
    }

    fn weigh(&mut self) {
        let alike = (ALIKE_WIDTHS * self.width / self.data.step).max(1.0);
        let weight = |volume: f64| {
            if self.is_masked(volume) {
                return 0.0;
            }

            let variance = |member: &Member| {
                let [on_peak, after] = Self::exposure(member, volume);
                (member.misfit.hypot(member.ideal_misfit) * on_peak).powi(2) + (member.tail_misfit * after).powi(2)
            };
            (self.slow_noise.powi(2) + alike * self.members.iter().map(variance).sum::<f64>()).powf(-0.5)
        };
        self.weights = self.data.volumes().into_iter().map(weight).collect();
    }

    /// Sets each usable member's errors to what a fit has left of the data beyond their noise.
    pub fn allow_for(&mut self, rest: &Trace) {
        let rest = rest.map(|volume, y| if self.is_masked(volume) { 0.0 } else { y });
        let ends: Vec<f64> = self.members.iter().skip(1).map(|next| next.peak.onset()).chain([rest.end()]).collect();
        for (member, end) in self.members.iter_mut().zip(ends).filter(|(member, _)| member.is_usable) {
            let excess = |stretch: [f64; 2], part: usize| {
                let rest = rest.crop(stretch);
                let exposed = rest.map(|volume, _| Self::exposure(member, volume)[part]).signal;
                let beyond_noise = dot(&rest.signal, &rest.signal) - rest.count() as f64 * self.noise.powi(2);
                (beyond_noise.max(0.0) / dot(&exposed, &exposed).max(member.height.powi(2))).sqrt()
            };
            let foot = member.apex + 1.5 * member.peak.width();
            let on_peak = excess([member.peak.onset(), foot], 0);
            let after = if end > foot + self.width { excess([foot, end], 1) } else { 0.1 * on_peak };
            (member.misfit, member.tail_misfit) =
                (on_peak.max(LEAST_MISFIT), after.max(LEAST_TAIL_MISFIT * on_peak.hypot(member.ideal_misfit)));
        }
        self.weigh();
    }
}

/// The usable standards with their baseline and their tails, cut short of whatever else elutes; and the stretches of
/// what elutes between them.
fn clear_stretch(run: &RunOfStandards, first: &Peak, last: &Peak, width: f64) -> (Interval, Vec<Interval>) {
    let survey = run.survey;
    let is_foreign = |peak: &&Peak| {
        let is_standard = run.standards.iter().any(|standard| standard.peak.peak == **peak);
        let is_systems = run.solvent_front.is_some_and(|front| peak.apex > front)
            || run.shared_peaks.iter().any(|shared| shared.is_like_peak(peak));
        !is_standard && (is_systems || peak.prominence > FOREIGN_PEAK * last.prominence)
    };
    let dips = survey.dips.iter().filter(|dip| dip.prominence > FOREIGN_DIP * last.prominence);
    let (mut from, mut to) = (first.apex - LEAD * width, last.apex + TRAIL * width);
    let mut masks = Vec::new();
    for other in survey.peaks.iter().filter(is_foreign).chain(dips) {
        // In half widths at half height, for a Gaussian flank.
        let margin = (other.prominence / last.prominence / FAINT_FLANK).max(2.0).log2().sqrt();
        let starts = other.apex - margin * (other.apex - other.flanks.from);
        let ends = other.apex + margin * (other.flanks.to - other.apex) + other.width();
        if other.apex > last.flanks.to {
            to = to.min(starts);
        } else if other.apex < first.flanks.from {
            from = from.max(ends);
        } else {
            masks.push(Interval::new(starts, ends));
        }
    }
    (Interval::new(from.min(first.onset()), to.max(last.flanks.to)), masks)
}
