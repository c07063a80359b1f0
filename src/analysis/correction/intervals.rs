//! 95 % intervals, from three independent parts whose squares add.
//!
//! - The run: a few simulated repeats of it are analysed (a parametric bootstrap). Each is the corrected trace broadened
//!   again, with new noise, what the kernel could not explain, another baseline, another slow tail and, if they were
//!   automatic, other limits.
//! - The curve: the result is read with curves that other standards might have given, and with the next order.
//! - The kernel's core: see `kernel_doubt`.

use serde::{Deserialize, Serialize};

use super::kernel_doubt::changes;
use crate::analysis::acquire::acquire;
use crate::analysis::evaluate::corrected;
use crate::analysis::prepare::prepare_trace;
use crate::analysis::{Analyser, AnalysisError, BaselineCourse, Corrected, Method, Outcome, Prepared, Results};
use crate::broadening::{Kernel, invert};
use crate::calibration::{Calibration, CalibrationPoint};
use crate::import::Export;
use crate::numeric::{Interval, Random, add_scaled, interpolate, smooth, student_95};
use crate::trace::{Baseline, Noise, Trace};

/// Each costs one inversion. Student's t allows for how few they are.
pub const REPEATS: usize = 6;
/// Without an inversion a repeat costs little, so the uncorrected result has so many for each of those.
const UNCORRECTED_REPEATS: usize = 4;
const CURVES: usize = 48;
/// How far an automatic limit might as well have fallen, as an SD and a share of the span.
const LIMIT_PLAY: f64 = 0.04;
/// Averages and distributions are worked out on at most so many slices.
const MOST_SLICES: usize = 600;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Uncertainty {
    pub seed: u32,
    /// The SD of a typed or preset kernel's σ and τ, in % of each.
    pub kernel_percent: f64,
}

impl Default for Uncertainty {
    fn default() -> Self {
        Self { seed: 1, kernel_percent: 5.0 }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bounds {
    pub mn: Interval,
    pub mw: Interval,
    pub dispersity: Interval,
    /// log₁₀M, and the least and the greatest dw/dlog₁₀M there.
    pub band: Vec<[f64; 3]>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Intervals {
    pub uncorrected: Bounds,
    pub corrected: Option<Bounds>,
    /// What they include and leave out, in words.
    pub scope: String,
}

/// How far other outcomes lie from one.
struct Spread {
    log_masses: Vec<f64>,
    /// ln Mn, ln Mw and ln Đ, and then the density at each of `log_masses`.
    centre: Vec<f64>,
    /// The variance of each by the curve and the kernel.
    variances: Vec<f64>,
    /// The squared errors of the repeats, which include the method's bias.
    squares: Vec<f64>,
    repeats: usize,
    failures: usize,
}

impl Spread {
    fn new(centre: &Outcome) -> Self {
        let all = &centre.distribution.log_mass;
        let log_masses: Vec<f64> = all.iter().copied().step_by(all.len().div_ceil(MOST_SLICES)).collect();
        let zeros = vec![0.0; 3 + log_masses.len()];
        let mut spread =
            Self { log_masses, centre: Vec::new(), variances: zeros.clone(), squares: zeros, repeats: 0, failures: 0 };
        spread.centre = spread.values(centre);
        spread
    }

    fn values(&self, Outcome { averages, distribution }: &Outcome) -> Vec<f64> {
        let densities =
            self.log_masses.iter().map(|&at| interpolate(&distribution.log_mass, &distribution.density, at));
        [averages.mn, averages.mw, averages.dispersity].map(f64::ln).into_iter().chain(densities).collect()
    }

    fn squared_errors(&self, outcome: &Outcome, truth: &Outcome) -> Vec<f64> {
        self.values(outcome).iter().zip(self.values(truth)).map(|(value, truth)| (value - truth).powi(2)).collect()
    }

    /// Adds that `share` of the squared distance between two readings to the variance.
    fn add_variance(&mut self, share: f64, one: (&Trace, &Calibration), other: &Outcome) {
        if let Ok(outcome) = Outcome::of(one.0, one.1) {
            let squares = self.squared_errors(&outcome, other);
            add_scaled(&mut self.variances, share, &squares);
        }
    }

    fn add_repeat(&mut self, repeat: Result<Outcome, AnalysisError>, truth: &Outcome) {
        let Ok(repeat) = repeat else {
            self.failures += 1;
            return;
        };
        let squares = self.squared_errors(&repeat, truth);
        add_scaled(&mut self.squares, 1.0, &squares);
        self.repeats += 1;
    }

    /// The repeats that failed are the worst ones, so only a few may be missing.
    fn bounds(&self) -> Result<Bounds, AnalysisError> {
        if 5 * self.failures > self.repeats {
            return Err(AnalysisError::UnstableRepeats);
        }
        let ends = |i: usize| {
            let of_run = student_95(self.repeats) * (self.squares[i] / self.repeats as f64).sqrt();
            let reach = of_run.hypot(1.96 * self.variances[i].sqrt());
            Interval::new(self.centre[i] - reach, self.centre[i] + reach)
        };
        let point = |(k, &at): (usize, &f64)| [at, ends(3 + k).from.max(self.centre[3 + k].min(0.0)), ends(3 + k).to];
        Ok(Bounds {
            mn: ends(0).map(f64::exp),
            mw: ends(1).map(f64::exp),
            dispersity: ends(2).map(|end| end.exp().max(1.0)),
            band: self.log_masses.iter().enumerate().map(point).collect(),
        })
    }
}

/// Advances one repeat at a time, so that a caller can show progress and stop.
pub struct IntervalStudy {
    method: Method,
    prepared: Prepared,
    results: Results,
    /// What each repeat records but for its errors, and its uncorrected outcome.
    clean: Trace,
    clean_outcome: Outcome,
    /// What the correction left unexplained, less its noise.
    unexplained: Trace,
    noise: Noise,
    /// The SD by which the true baseline bows away from a straight one.
    bow: f64,
    has_automatic_limits: bool,
    random: Random,
    uncorrected: Spread,
    corrected: Option<Spread>,
    done: usize,
}

impl IntervalStudy {
    /// The `analyser` need not invert the run again if it has just analysed it.
    pub fn new(export: &Export, method: &Method, analyser: &Analyser) -> Result<Self, AnalysisError> {
        if !(0.0..=50.0).contains(&method.broadening.uncertainty.kernel_percent) {
            return Err(AnalysisError::KernelUncertainty);
        }
        method.require_conventional("Intervals are given")?;
        let run = acquire(export, method, analyser)?;
        let prepared = prepare_trace(export, method, &run)?;
        let results = analyser.evaluate(export, &prepared, &Method { components: None, ..method.clone() }, true)?;
        let net = prepared.net().bin(results.slices.count() / 1000);
        let (clean, unexplained) = match results.corrected.as_ref().zip(method.kernel()) {
            Some((Corrected { solution, .. }, kernel)) => {
                let rest = &solution.residual;
                let sigma = kernel.widths(rest.span().middle()).0;
                let slow = rest.with_signal(smooth(&rest.signal, 0.5 * sigma / rest.step));
                (kernel.broaden(&solution.apparent(&method.broadening.correction), &net), slow.on_grid_of(&net))
            }
            None => (net.clone(), net.map(|_, _| 0.0)),
        };
        let mut study = Self {
            clean_outcome: Outcome::of(&prepared.between_limits(&clean), &results.curve)?,
            clean,
            unexplained,
            noise: Noise::estimate(&net.signal),
            bow: run.survey().wander(prepared.limits.from, prepared.baseline_ends().width() / 2.0),
            has_automatic_limits: method.integration.has_automatic_limits(&export.vendor),
            random: Random::new(method.broadening.uncertainty.seed.into()),
            uncorrected: Spread::new(&results.uncorrected),
            corrected: results.corrected.as_ref().map(|corrected| Spread::new(&corrected.outcome)),
            method: method.clone(),
            prepared,
            results,
            done: 0,
        };
        study.add_curve_and_kernel();
        Ok(study)
    }

    pub fn done(&self) -> usize {
        self.done
    }

    /// One more repeat. After the last it returns the intervals.
    pub fn advance(&mut self) -> Option<Result<Intervals, AnalysisError>> {
        if self.done < REPEATS {
            self.repeat();
            self.done += 1;
        }
        (self.done == REPEATS).then(|| {
            let corrected = self.corrected.as_ref().map(Spread::bounds).transpose()?;
            Ok(Intervals { uncorrected: self.uncorrected.bounds()?, corrected, scope: self.scope() })
        })
    }

    pub fn finish(mut self) -> Result<Intervals, AnalysisError> {
        loop {
            if let Some(intervals) = self.advance() {
                return intervals;
            }
        }
    }

    fn points(&self) -> &[CalibrationPoint] {
        self.method.supplied.calibration.as_ref().map_or(&[], |calibration| &calibration.points)
    }

    fn add_curve_and_kernel(&mut self) {
        let (curve, points) = (&self.results.curve, self.points().to_vec());
        let redrawn: Vec<Calibration> = (0..CURVES).filter_map(|_| curve.redrawn(&points, &mut self.random)).collect();
        let mut curves: Vec<(f64, &Calibration)> =
            redrawn.iter().map(|other| (1.0 / redrawn.len() as f64, other)).collect();
        // The truth is as likely to lie nearer to either order, so half of their distance is an SD.
        let rival = curve.of_rival_order(&points);
        curves.extend(rival.iter().map(|rival| (0.25, rival)));

        let sharp = self.results.corrected.as_ref().map(|corrected| &corrected.solution.sharp);
        let sides = [Some((&mut self.uncorrected, &self.results.slices, None))];
        let kernel = self.method.kernel();
        let corrected = self.corrected.as_mut().zip(sharp).map(|(spread, sharp)| (spread, sharp, kernel));
        for (spread, slices, kernel) in sides.into_iter().chain([corrected]).flatten() {
            let slices = slices.bin_to_at_most(MOST_SLICES);
            let Ok(centre) = Outcome::of(&slices, curve) else { continue };
            for (share, other) in &curves {
                spread.add_variance(*share, (&slices, other), &centre);
            }
            let percent = self.method.broadening.uncertainty.kernel_percent;
            for change in kernel.into_iter().flat_map(|kernel| changes(kernel, slices.moments().0, percent)) {
                spread.add_variance(1.0, (&change.of(&slices), curve), &centre);
            }
        }
    }

    /// The baseline-free run as it might have been recorded.
    fn simulated_run(&mut self) -> Trace {
        let errors = {
            let mut noise = self.random.correlated(self.noise.correlation);
            self.clean.map(|_, _| self.noise.sd * noise())
        };
        let ends @ Interval { from, to } = self.prepared.baseline_ends();
        let is_vendors = self.prepared.baseline_course == BaselineCourse::ThroughPoints
            && self.prepared.baseline == Baseline::through_points(&self.prepared.trace, ends);
        let baseline = if is_vendors { Baseline::through_points } else { Baseline::through_levels }(&errors, ends);
        let bow = 4.0 * self.bow * self.random.normal() / (to - from).powi(2);
        self.clean.map(|volume, y| {
            y + errors.at(volume) - baseline.at(volume) + bow * ((volume - from) * (to - volume)).max(0.0)
        })
    }

    fn other_limits(&mut self, limits: Interval) -> Interval {
        let play = if self.has_automatic_limits { LIMIT_PLAY * limits.width() } else { 0.0 };
        limits.map(|limit| limit + play * self.random.normal())
    }

    fn repeat(&mut self) {
        for _ in 0..UNCORRECTED_REPEATS {
            let (run, limits) = (self.simulated_run(), self.other_limits(self.prepared.limits));
            let outcome = Outcome::of(&self.prepared.as_slices(run.crop(limits)), &self.results.curve);
            self.uncorrected.add_repeat(outcome, &self.clean_outcome);
        }
        let (mut run, limits) = (self.simulated_run(), self.other_limits(self.prepared.own_limits));
        let (Some(spread), Some(truth), Some(kernel)) =
            (&mut self.corrected, &self.results.corrected, self.method.kernel())
        else {
            return;
        };
        // So few repeats take each sign in turn, and leave neither to chance.
        let sign = |period: usize| if (self.done / period).is_multiple_of(2) { 1.0 } else { -1.0 };
        add_scaled(&mut run.signal, sign(2), &self.unexplained.signal);
        let kernel = kernel.with_other_tail(sign(1));
        let solution = invert(&run, limits, &kernel, &self.method.broadening.correction).map_err(AnalysisError::from);
        let repeat = solution.and_then(|solution| corrected(solution, &self.results.curve, &kernel));
        spread.add_repeat(repeat.map(|repeat| repeat.outcome), &truth.outcome);
    }

    fn scope(&self) -> String {
        let (mut included, mut left_out) = (vec!["noise".to_owned(), "the baseline".to_owned()], Vec::new());
        if self.has_automatic_limits {
            included.push("the limits".to_owned());
        } else {
            left_out.push("the choice of limits");
        }
        match self.results.curve.scatter(self.points()) {
            Some(_) => included.push("the calibration's scatter and order".to_owned()),
            None => left_out.push("the calibration's error, which has no spare points to show it"),
        }
        match self.method.kernel().filter(|_| self.corrected.is_some()) {
            Some(Kernel::Estimated(_)) => {
                included.extend(["the kernel's shape", "the standards' own width"].map(String::from))
            }
            Some(_) => {
                included.push(format!("an assumed {} % in σ and τ", self.method.broadening.uncertainty.kernel_percent));
            }
            None => left_out.push("band broadening"),
        }
        left_out.extend(["flow errors", "any error that all certificates share"]);
        let last = included.pop().unwrap_or_default();
        format!(
            "The intervals cover {} and {last}. They leave out {} and how your polymer differs from the standards.",
            included.join(", "),
            left_out.join(", ")
        )
    }
}
