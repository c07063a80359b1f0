//! Choosing an inversion's weight. Weights are handled by their decimal logarithms.

use super::{Rule, Weight};
use crate::numeric::{Interval, SolverError, Stop, false_position};

/// The self-consistent weight is sought in steps of an eighth of a decade, and may hop between two
/// neighbours for ever. It has settled if another round would move it by no more than this, in decades.
const SETTLED_WEIGHT: f64 = 0.2;

/// A solution at one weight.
#[derive(Clone, Debug)]
pub struct Trial {
    pub log_weight: f64,
    pub sharp: Vec<f64>,
    /// The method's own unknowns, where they are not the trace itself.
    pub state: Vec<f64>,
    /// χ²
    pub misfit: f64,
    /// χ² plus the penalty.
    pub objective: f64,
    /// −2·ln(evidence), less a constant.
    pub score: f64,
    /// Why the solver stopped, or the search for the weight if that did not converge.
    pub stop: Stop,
}

pub struct Sweep {
    pub trials: Vec<Trial>,
    /// The trial with the most evidence.
    pub best: Trial,
}

pub trait Tunable {
    /// The weakest and the strongest weight worth trying.
    fn span(&self) -> Interval;

    fn solve(&self, log_weight: f64) -> Result<Trial, SolverError>;

    /// A trial of which only the score need be right.
    fn appraise(&self, log_weight: f64) -> Result<Trial, SolverError> {
        self.solve(log_weight)
    }

    /// E‖x − truth‖² at a weight, were `pilot` the truth (Baumgarten 2002, Eq 23).
    fn risk(&self, pilot: &Trial, log_weight: f64) -> f64;
}

/// The solution, and the rule that chose its weight. `expected` is the χ² of pure error.
pub fn choose(method: &impl Tunable, weight: Weight, expected: f64) -> Result<(Trial, Option<Rule>), SolverError> {
    let rule = match weight {
        Weight::Fixed(weight) => return Ok((method.solve(weight.log10())?, None)),
        Weight::Rule(rule) => rule,
        Weight::Auto => Rule::Evidence,
    };
    let probable = by_evidence(method)?;
    let trial = match rule {
        Rule::Evidence => probable,
        Rule::Noise => by_noise(method, probable, expected)?,
        Rule::SelfConsistent => self_consistent(method, by_noise(method, probable, expected)?),
    };
    Ok((trial, Some(rule)))
}

/// Sweeps down from the strongest weight, in half decades. It fails only if every weight does.
pub fn sweep(method: &impl Tunable) -> Result<Sweep, SolverError> {
    let Interval { from: weakest, to: strongest } = method.span();
    let (mut trials, mut least) = (Vec::new(), f64::MAX);
    let mut failure = SolverError::NotFinite;
    for k in 0..=(2.0 * (strongest - weakest)) as u32 {
        let trial = match method.appraise(strongest - f64::from(k) / 2.0) {
            Ok(trial) => trial,
            Err(error) => {
                failure = error;
                continue;
            }
        };
        least = least.min(trial.score);
        let is_past = trial.score > least + 40.0;
        trials.push(trial);
        if is_past {
            break;
        }
    }
    let best = trials.iter().min_by(|a, b| a.score.total_cmp(&b.score)).ok_or(failure)?.clone();
    Ok(Sweep { trials, best })
}

fn by_evidence(method: &impl Tunable) -> Result<Trial, SolverError> {
    method.solve(sweep(method)?.best.log_weight)
}

/// Baumgarten 2002, Eq 18: the residual equals the noise.
fn by_noise(method: &impl Tunable, probable: Trial, expected: f64) -> Result<Trial, SolverError> {
    // Were the noise understated even a little, that would have no root, or one that amplifies the
    // noise. The objective at the most probable weight is a second estimate, from the peak itself.
    let aim = probable.objective.max(expected);
    if probable.misfit >= aim {
        return Ok(probable);
    }
    // What smoothing adds to the misfit goes nearly as a power of the weight.
    let floor = probable.misfit - 0.1 * (aim - probable.misfit);
    let excess = |misfit: f64| ((misfit - floor).max(f64::MIN_POSITIVE) / (aim - floor)).ln();
    let excess_at = |log_weight: f64| method.solve(log_weight).map_or(1.0, |trial| excess(trial.misfit));
    let (mut below, strongest) = ((probable.log_weight, excess(probable.misfit)), method.span().to);
    while below.0 < strongest {
        let next = (below.0 + 1.5).min(strongest);
        let above = (next, excess_at(next));
        if above.1 >= 0.0 {
            let root = false_position(excess_at, [below, above], 0.01);
            let trial = method.solve(root.x - 0.02)?;
            return Ok(Trial { stop: trial.stop.and(root.stop), ..trial });
        }
        below = above;
    }
    method.solve(strongest)
}

/// Baumgarten 2002, Eq 24: the weight that would be optimal were its own solution the truth.
fn self_consistent(method: &impl Tunable, mut pilot: Trial) -> Trial {
    for _ in 0..6 {
        let best = optimal(method, &pilot);
        match method.solve(best) {
            Ok(next) if (best - pilot.log_weight).abs() > 0.01 => pilot = next,
            _ => return pilot,
        }
    }
    if (optimal(method, &pilot) - pilot.log_weight).abs() > SETTLED_WEIGHT {
        pilot.stop = Stop::OutOfIterations;
    }
    pilot
}

/// The optimal Wiener weight for a `truth`, sought near the weight that it bears.
fn optimal(method: &impl Tunable, truth: &Trial) -> f64 {
    let Interval { from: weakest, to: strongest } = method.span();
    [0.5, 0.125].into_iter().fold(truth.log_weight, |centre, stride| {
        let candidates = [0, -1, 1, -2, 2, -3, 3].map(|k| (centre + stride * f64::from(k)).clamp(weakest, strongest));
        candidates
            .map(|at| (method.risk(truth, at), at))
            .into_iter()
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(centre, |best| best.1)
    })
}

#[cfg(test)]
mod tests {
    use super::super::measurement::Measurement;
    use super::super::penalised::{Penalised, Penalty};
    use super::super::problem::{Grid, Problem};
    use super::*;
    use crate::broadening::Kernel;
    use crate::numeric::{Line, Random, dot, median};
    use crate::trace::Trace;

    /// Baumgarten 2002 finds the self-consistent weight nearer the optimum than noise adaption's.
    #[test]
    fn the_rules_come_close_to_the_optimal_wiener_weight() {
        let kernel = Kernel::emg(Line::constant(0.15), Line::constant(0.2));
        let bell = |volume: f64| (-0.5 * ((volume - 15.0) / 0.6_f64).powi(2)).exp();
        let sharp = Trace::sample(5.0, 1.0 / 30.0, 600, bell);
        let errors = |seed: u64| {
            let mut random = Random::new(seed);
            let run = kernel.broaden(&sharp, &sharp).map(|_, y| y + 0.002 * random.normal());
            let measured = Measurement::new(&run, Interval::new(12.5, 18.0), &kernel).unwrap();
            let problem = Problem::new(&measured, Grid::MEDIUM);
            let method = Penalised::new(&problem, Penalty::Size);
            let truth = problem.grid.map(|volume, _| bell(volume) / measured.scale).signal;
            let by = |rule| choose(&method, Weight::Rule(rule), measured.expected_misfit).unwrap().0;
            let wiener = method.solve(optimal(&method, &Trial { sharp: truth.clone(), ..by(Rule::Noise) })).unwrap();
            let error = |trial: Trial| {
                trial.sharp.iter().zip(&truth).map(|(x, truth)| (x - truth).powi(2)).sum::<f64>().sqrt() * 100.0
                    / dot(&truth, &truth).sqrt()
            };
            [wiener, by(Rule::SelfConsistent), by(Rule::Noise)].map(error)
        };
        let runs: Vec<[f64; 3]> = (0..30).map(errors).collect();
        let [wiener, consistent, noise] = [0, 1, 2].map(|k| median(runs.iter().map(|run| run[k])));
        assert_eq!(format!("{wiener:.1} {consistent:.1} {noise:.1}"), "1.0 1.0 1.6", "the manual's errors");
        // An independent simulation gave 1.1 % at the optimum and 1.4 % by the self-consistent rule.
        assert!(
            (wiener - 1.1).abs() < 0.1 && wiener < 1.02 * consistent && consistent < 1.4 && consistent < noise,
            "{wiener} {consistent} {noise}"
        );
    }
}
