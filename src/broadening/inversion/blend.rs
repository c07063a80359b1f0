//! The `auto` inversion: `log-smooth` at every weight and sums of peaks of every count, averaged
//! by their evidence. A sample that is a few plain peaks gets their precision, and any other the
//! freedom of the smooth curve.

use super::log_smooth::LogSmooth;
use super::mixture;
use super::problem::Problem;
use super::rule::sweep;
use crate::trace::Trace;

/// Scores are approximate, so their differences count for less than they claim.
const TEMPERATURE: f64 = 2.0;
/// The smooth curve has many weights to try, which share its prior.
const COST_OF_WEIGHTS: f64 = 4.0;

pub struct Blend {
    pub sharp: Vec<f64>,
    /// The smooth curve's best weight.
    pub weight: f64,
    /// What it consists of, in words.
    pub choice: String,
}

struct Candidate {
    score: f64,
    sharp: Vec<f64>,
    /// `None` for the smooth curve.
    peaks: Option<usize>,
}

pub fn solve(problem: &Problem, rough: &Trace) -> Option<Blend> {
    let smooth = LogSmooth::new(problem, rough);
    let trials = sweep(&smooth);
    let best = trials.iter().min_by(|a, b| a.score.total_cmp(&b.score))?;
    let weight = 10f64.powf(best.log_weight);
    let fits = mixture::fits(problem);
    let offset = smooth.score_beyond_gaussian(best) - best.score
        + fits.first().map_or(0.0, |gaussian| gaussian.complexity)
        + COST_OF_WEIGHTS;

    let curves =
        trials.into_iter().map(|trial| Candidate { score: trial.score + offset, sharp: trial.sharp, peaks: None });
    let sums = fits.into_iter().map(|fit| Candidate { score: fit.score, peaks: Some(fit.count()), sharp: fit.sharp });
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
    Some(Blend { sharp, weight, choice })
}
