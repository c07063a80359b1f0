//! The `auto` inversion: `log-smooth` at every weight and sums of peaks of every count, averaged
//! by their evidence. A sample that is a few plain peaks gets their precision, and any other the
//! freedom of the smooth curve.

use super::log_smooth::LogSmooth;
use super::mixture;
use super::problem::Problem;
use super::rule::{Sweep, sweep};
use crate::numeric::{SolverError, Stop};
use crate::trace::Trace;

/// Scores are approximate, so their differences count for less than they claim.
const TEMPERATURE: f64 = 2.0;
/// The smooth curve has many weights to try, which share its prior.
const COST_OF_WEIGHTS: f64 = 4.0;
/// The blend has converged unless more than this share of it comes from candidates that have not.
const MOST_UNSETTLED: f64 = 0.5;

pub struct Blend {
    pub sharp: Vec<f64>,
    /// The smooth curve's best weight.
    pub weight: f64,
    /// What it consists of, in words.
    pub choice: String,
    pub stop: Stop,
}

struct Candidate {
    score: f64,
    sharp: Vec<f64>,
    /// `None` for the smooth curve.
    peaks: Option<usize>,
    stop: Stop,
}

pub fn solve(problem: &Problem, rough: &Trace) -> Result<Blend, SolverError> {
    let smooth = LogSmooth::new(problem, rough);
    let Sweep { trials, best } = sweep(&smooth)?;
    let weight = 10f64.powf(best.log_weight);
    let fits = mixture::fits(problem);
    let offset = smooth.score_beyond_gaussian(&best) - best.score
        + fits.first().map_or(0.0, |gaussian| gaussian.complexity)
        + COST_OF_WEIGHTS;

    let curves = trials.into_iter().map(|trial| Candidate {
        score: trial.score + offset,
        sharp: trial.sharp,
        peaks: None,
        stop: trial.stop,
    });
    let sums = fits.into_iter().map(|fit| Candidate {
        score: fit.score,
        peaks: Some(fit.count()),
        sharp: fit.sharp,
        stop: fit.stop,
    });
    let candidates: Vec<Candidate> = curves.chain(sums).collect();
    let least = candidates.iter().map(|candidate| candidate.score).fold(f64::MAX, f64::min);
    let odds = |candidate: &Candidate| ((least - candidate.score) / (2.0 * TEMPERATURE)).exp();
    let total: f64 = candidates.iter().map(odds).sum();
    let mut sharp = vec![0.0; problem.grid.count()];
    for candidate in &candidates {
        let share = odds(candidate) / total;
        sharp.iter_mut().zip(&candidate.sharp).for_each(|(sum, x)| *sum += share * x);
    }

    let sums = || candidates.iter().filter(|candidate| candidate.peaks.is_some());
    let percent = (100.0 * sums().map(odds).sum::<f64>() / total).round();
    let peaks = match sums().min_by(|a, b| a.score.total_cmp(&b.score)).and_then(|candidate| candidate.peaks) {
        Some(count @ 2..) => format!("a sum of {count} peaks"),
        _ => "a single peak".to_owned(),
    };
    let choice = match percent {
        ..=2.0 => "log-smooth".to_owned(),
        98.0.. => peaks,
        _ => format!("a blend of {peaks} ({percent} %) and log-smooth ({} %)", 100.0 - percent),
    };
    let unsettled = || candidates.iter().filter(|candidate| !candidate.stop.is_converged());
    let stop = match unsettled().min_by(|a, b| a.score.total_cmp(&b.score)) {
        Some(likeliest) if unsettled().map(odds).sum::<f64>() > MOST_UNSETTLED * total => likeliest.stop,
        _ => Stop::Converged,
    };
    Ok(Blend { sharp, weight, choice, stop })
}
