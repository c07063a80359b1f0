//! 95 % intervals, by analysing simulated repeats of a run (a parametric bootstrap).
//!
//! Each repeat is the corrected trace broadened again, with new noise, a new baseline error
//! and, if they were automatic, limits a little elsewhere.
//! It is corrected with a kernel, and read with calibrations, drawn from their uncertainties.

use serde::{Deserialize, Serialize};

use crate::analysis::acquire::acquire;
use crate::analysis::evaluate::corrected;
use crate::analysis::prepare::prepare_trace;
use crate::analysis::{Analyser, AnalysisError, BaselineCourse, Method, Outcome, Prepared, Results};
use crate::broadening::{Kernel, invert};
use crate::calibration::Calibration;
use crate::import::Export;
use crate::numeric::{Interval, Random, interpolate, student_95};
use crate::trace::{Baseline, Noise, Trace};

pub const REPEATS: usize = 32;
/// A calibration costs little to draw, so each repeat is read with several.
const CALIBRATIONS: usize = 8;
/// How far an automatic limit might as well have fallen, as an SD and a share of the span.
const LIMIT_PLAY: f64 = 0.04;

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

/// The squared deviations of the repeats from one outcome. They include the method's bias.
struct Spread {
    centre: Outcome,
    /// Of ln Mn, ln Mw and ln Đ, then of the density at each of `log_masses`.
    squares: Vec<f64>,
    log_masses: Vec<f64>,
    count: usize,
}

impl Spread {
    fn new(centre: &Outcome) -> Self {
        let all = &centre.distribution.log_mass;
        let log_masses: Vec<f64> = all.iter().copied().step_by(all.len().div_ceil(600)).collect();
        Self { centre: centre.clone(), squares: vec![0.0; 3 + log_masses.len()], log_masses, count: 0 }
    }

    fn values(&self, Outcome { averages, distribution }: &Outcome) -> Vec<f64> {
        let densities =
            self.log_masses.iter().map(|&at| interpolate(&distribution.log_mass, &distribution.density, at));
        [averages.mn, averages.mw, averages.dispersity].map(f64::ln).into_iter().chain(densities).collect()
    }

    /// Adds `slices` as each of the `curves` reads them, against what is true of them.
    fn add(&mut self, slices: &Trace, curves: &[Calibration], truth: &Outcome) {
        let truth = self.values(truth);
        for outcome in curves.iter().filter_map(|curve| Outcome::of(slices, curve).ok()) {
            let values = self.values(&outcome);
            self.squares
                .iter_mut()
                .zip(values.iter().zip(&truth))
                .for_each(|(sum, (value, truth))| *sum += (value - truth).powi(2));
            self.count += 1;
        }
    }

    /// The repeats that failed are the worst ones, so only a few may be missing.
    fn bounds(&self) -> Result<Bounds, AnalysisError> {
        if 10 * self.count < 9 * REPEATS * CALIBRATIONS {
            return Err(AnalysisError::UnstableRepeats);
        }
        let centre = self.values(&self.centre);
        let ends = |i: usize| {
            Interval::new(-1.0, 1.0)
                .map(|side| centre[i] + side * student_95(REPEATS) * (self.squares[i] / self.count as f64).sqrt())
        };
        let band = self
            .log_masses
            .iter()
            .enumerate()
            .map(|(k, &at)| [at, ends(3 + k).from.max(centre[3 + k].min(0.0)), ends(3 + k).to]);
        Ok(Bounds {
            mn: ends(0).map(f64::exp),
            mw: ends(1).map(f64::exp),
            dispersity: ends(2).map(|end| end.exp().max(1.0)),
            band: band.collect(),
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
    pub fn new(export: &Export, method: &Method) -> Result<Self, AnalysisError> {
        if !(0.0..=50.0).contains(&method.broadening.uncertainty.kernel_percent) {
            return Err(AnalysisError::KernelUncertainty);
        }
        method.require_conventional("Intervals are given")?;
        let analyser = Analyser::default();
        let run = acquire(export, method, &analyser)?;
        let prepared = prepare_trace(export, method, &run)?;
        let results = analyser.evaluate(export, &prepared, method, true)?;
        let slices_in_peak = results.slices.count();
        let net = prepared.net().bin(slices_in_peak / 1000);
        let clean = match results.corrected.as_ref().zip(method.kernel()) {
            Some((corrected, kernel)) => {
                kernel.broaden(&corrected.solution.apparent(&method.broadening.correction), &net)
            }
            None => net.clone(),
        };
        Ok(Self {
            clean_outcome: Outcome::of(&prepared.between_limits(&clean), &results.curve)?,
            clean,
            noise: Noise::estimate(&net.signal),
            bow: run.survey().bow(prepared.limits.from, prepared.baseline_ends().width() / 2.0),
            has_automatic_limits: method.integration.has_automatic_limits(&export.vendor),
            random: Random::new(method.broadening.uncertainty.seed.into()),
            uncorrected: Spread::new(&results.uncorrected),
            corrected: results.corrected.as_ref().map(|corrected| Spread::new(&corrected.outcome)),
            method: method.clone(),
            prepared,
            results,
            done: 0,
        })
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

    fn repeat(&mut self) {
        let errors = {
            let mut noise = self.random.correlated(self.noise.correlation);
            self.clean.map(|_, _| self.noise.sd * noise())
        };
        let ends @ Interval { from, to } = self.prepared.baseline_ends();
        let is_vendors = self.prepared.baseline_course == BaselineCourse::ThroughPoints
            && self.prepared.baseline == Baseline::through_points(&self.prepared.trace, ends);
        let baseline = if is_vendors { Baseline::through_points } else { Baseline::through_levels }(&errors, ends);
        let bow = 4.0 * self.bow * self.random.normal() / (to - from).powi(2);
        let run = self.clean.map(|volume, y| {
            y + errors.at(volume) - baseline.at(volume) + bow * ((volume - from) * (to - volume)).max(0.0)
        });

        let limits = self.prepared.limits;
        let play = if self.has_automatic_limits { LIMIT_PLAY * limits.width() } else { 0.0 };
        let prepared =
            Prepared { limits: limits.map(|limit| limit + play * self.random.normal()), ..self.prepared.clone() };

        let curve = &self.results.curve;
        let points = self.method.calibration.as_ref().map_or(&[][..], |calibration| &calibration.points);
        let curves: Vec<Calibration> =
            (0..CALIBRATIONS).map(|_| curve.redrawn(points, &mut self.random).unwrap_or(curve.clone())).collect();
        self.uncorrected.add(&prepared.between_limits(&run), &curves, &self.clean_outcome);
        if let Some(((spread, truth), kernel)) =
            self.corrected.as_mut().zip(self.results.corrected.as_ref()).zip(self.method.kernel())
        {
            let kernel = kernel.perturbed(
                [self.random.normal(), self.random.normal()],
                self.method.broadening.uncertainty.kernel_percent / 100.0,
            );
            if let Ok(solution) = invert(&run, prepared.limits, &kernel, &self.method.broadening.correction)
                && let Ok(repeat) = corrected(solution, curve, &kernel)
            {
                spread.add(&repeat.solution.sharp, &curves, &truth.outcome);
            }
        }
    }

    fn scope(&self) -> String {
        let points = self.method.calibration.as_ref().map_or(&[][..], |calibration| &calibration.points);
        let (mut included, mut left_out) = (vec!["noise".to_owned(), "the baseline".to_owned()], Vec::new());
        match self.results.curve.scatter(points) {
            Some(_) => included.push("the standards' scatter about the calibration".to_owned()),
            None => left_out.push("the calibration's error, which has no spare points to show it"),
        }
        match self.method.kernel().filter(|_| self.corrected.is_some()) {
            Some(Kernel::Estimated(_)) => included.push("the kernel's uncertainty".to_owned()),
            Some(_) => {
                included.push(format!("an assumed {} % in σ and τ", self.method.broadening.uncertainty.kernel_percent))
            }
            None => left_out.push("band broadening"),
        }
        if self.has_automatic_limits {
            included.push("small shifts of the limits".to_owned());
        } else {
            left_out.push("the choice of limits");
        }
        left_out.push("flow errors");
        left_out.extend(self.corrected.as_ref().map(|_| "the kernel's shape"));
        left_out.push("any error that all standards share");
        let last = included.pop().unwrap_or_default();
        format!(
            "The intervals cover {} and {last}. They leave out {} and how your polymer differs from the standards.",
            included.join(", "),
            left_out.join(", ")
        )
    }
}
