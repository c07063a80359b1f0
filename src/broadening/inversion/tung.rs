//! Tung's linear correction, x ≈ y − (σ²/2)·y″. Each pass, x ← x − damping·σ²·x″, removes
//! 2·damping·σ² of variance, so only passes × damping = 0.5 removes the kernel's. A tail goes
//! first, by z = y + τ·y′, read at the Gaussian's centre.

use super::problem::Problem;
use super::{Correction, Rule, Weight};
use crate::broadening::{BroadeningError, Shape};
use crate::numeric::Polynomial;
use crate::trace::Trace;

/// The sharp trace, the SD of the smoothing in mL, and the rule that chose that.
pub fn solve(
    problem: &Problem,
    settings: &Correction,
    weight: Weight,
) -> Result<(Vec<f64>, f64, Option<Rule>), BroadeningError> {
    let measured = problem.measured;
    let terms = Terms::of(problem).ok_or(BroadeningError::NoSolution)?;
    let sharpen = |data: &[f64], smoothing: f64| {
        tidy(
            &linear(&problem.grid.with_signal(data.to_vec()), &terms, smoothing, settings.tung()),
            data,
            settings.non_negative,
        )
    };
    let solution = |smoothing: f64| sharpen(&measured.data.signal, smoothing);
    let candidates = || (0..13).map(|k| 0.25 * measured.sigma * 1.22_f64.powi(k));
    match weight {
        Weight::Fixed(smoothing) if smoothing > 5.0 * measured.profile.sd() => {
            return Err(BroadeningError::Setting(
                "Tung's weight is the SD of its smoothing, in mL. Give one near the kernel's σ, or less.".into(),
            ));
        }
        Weight::Fixed(smoothing) => return Ok((solution(smoothing), smoothing, None)),
        _ => {}
    }

    let noises: Vec<Vec<f64>> = problem.probes(3).iter().map(|white| measured.whitening.colour(white)).collect();
    let refine = |smoothing: f64, _| {
        let pilot = solution(smoothing);
        let clean = problem.matrix.apply(&pilot);
        let error = |at: f64, noise: &Vec<f64>| {
            let simulated: Vec<f64> = clean.iter().zip(noise).map(|(y, noise)| y + noise).collect();
            sharpen(&simulated, at).iter().zip(&pilot).map(|(x, truth)| (x - truth).powi(2)).sum::<f64>()
        };
        let risks = candidates().map(|at| (noises.iter().map(|noise| error(at, noise)).sum::<f64>(), at));
        risks.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(smoothing, |best| best.1)
    };
    let consistent = (0..3).fold(1.5 * measured.sigma, refine);
    // The method's own error often exceeds the noise, and then noise adaption has no root.
    let is_at_noise =
        |smoothing: &f64| *smoothing >= consistent && problem.misfit(&solution(*smoothing)) <= measured.expected_misfit;
    let adapted = candidates().rev().filter(|_| weight == Weight::Rule(Rule::Noise)).find(is_at_noise);
    let (smoothing, rule) = adapted.map_or((consistent, Rule::SelfConsistent), |smoothing| (smoothing, Rule::Noise));
    Ok((solution(smoothing), smoothing, Some(rule)))
}

/// σ², τ and the Gaussian's centre along the trace. They are parabolas, because the passes would
/// magnify any kink.
struct Terms([Polynomial; 3]);

impl Terms {
    fn of(problem: &Problem) -> Option<Self> {
        let (data, kernel) = (&problem.measured.data, problem.measured.kernel);
        let local = |volume: f64| {
            let profile = kernel.at(volume);
            // An EGH is taken for the EMG with its three moments.
            let tau = if kernel.shape() == Shape::Egh {
                profile.sd() * (profile.skew() / 2.0).cbrt().clamp(-0.95, 0.95)
            } else {
                profile.tau
            };
            [profile.variance() - tau * tau, tau, profile.mean() - tau]
        };
        let (volumes, weights) = (data.volumes(), data.map(|_, y| y.max(0.01)).signal);
        let rows: Vec<[f64; 3]> = volumes.iter().copied().map(local).collect();
        let fit = |k: usize| {
            Polynomial::fit_weighted(&volumes, &rows.iter().map(|row| row[k]).collect::<Vec<_>>(), &weights, 2)
        };
        Some(Self([fit(0)?, fit(1)?, fit(2)?]))
    }
}

/// Raw second differences would multiply the noise a hundredfold, so the data are smoothed
/// first, and that smoothing is removed with the kernel.
fn linear(
    measured: &Trace,
    Terms([variance, tau, centre]): &Terms,
    smoothing: f64,
    (passes, damping): (u32, f64),
) -> Trace {
    let (data, step) = (&measured.signal, measured.step);
    // Beyond its ends the trace is mirrored through them, so that a cut-off peak shows no edge.
    let pad = (4.0 * smoothing / step) as usize + passes as usize + 2;
    let last = data.len() - 1;
    let before = (1..=pad).rev().map(|k| 2.0 * edge(data.iter()) - data[k.min(last)]);
    let after = (1..=pad).map(|k| 2.0 * edge(data.iter().rev()) - data[last - k.min(last)]);
    let padded: Vec<f64> = before.chain(data.iter().copied()).chain(after).collect();
    let start = measured.start - pad as f64 * step;
    let [variance, tau] =
        [variance, tau].map(|term| Trace::sample(start, step, padded.len(), |volume| term.value(volume)).signal);
    let each_inner = |x: &[f64], f: &dyn Fn(usize) -> f64| {
        (0..x.len()).map(|i| if i == 0 || i + 1 == x.len() { x[i] } else { f(i) }).collect::<Vec<_>>()
    };

    // By three-point steps, because the passes would magnify the edge of a truncated Gaussian.
    let steps = (2.0 * (smoothing / step).powi(2)).ceil();
    let share = (smoothing / step).powi(2) / (2.0 * steps);
    let y =
        (0..steps as usize).fold(padded, |y, _| each_inner(&y, &|i| y[i] + share * (y[i - 1] - 2.0 * y[i] + y[i + 1])));
    let mut x = each_inner(&y, &|i| y[i] + (tau[i + 1] * y[i + 1] - tau[i - 1] * y[i - 1]) / (2.0 * step));
    for _ in 0..passes {
        let flux = |i: usize| (damping * variance[i] + smoothing.powi(2) / f64::from(2 * passes)) * x[i];
        x = each_inner(&x, &|i| x[i] - (flux(i + 1) - 2.0 * flux(i) + flux(i - 1)) / step.powi(2));
    }
    let shifted = Trace { start, step, signal: x }.refined(4);
    measured.map(|volume, _| shifted.at(volume + centre.value(volume)))
}

/// The level at one end of a trace.
fn edge<'a>(inwards: impl Iterator<Item = &'a f64>) -> f64 {
    inwards.zip([0.7, 0.4, 0.1, -0.2]).map(|(y, weight)| y * weight).sum()
}

/// Restores the area, after any clipping.
fn tidy(sharp: &Trace, data: &[f64], non_negative: bool) -> Vec<f64> {
    let clipped = || sharp.signal.iter().map(|x| if non_negative { x.max(0.0) } else { *x });
    let scale = Some(data.iter().sum::<f64>() / clipped().sum::<f64>())
        .filter(|scale| (0.2..5.0).contains(scale))
        .unwrap_or(1.0);
    clipped().map(|x| x * scale).collect()
}

#[cfg(test)]
mod tests {
    use super::super::measurement::Measurement;
    use super::super::problem::Grid;
    use super::*;
    use crate::broadening::Kernel;
    use crate::numeric::Line;

    #[test]
    fn only_a_product_of_one_half_removes_the_kernels_variance() {
        let run = Trace::sample(9.0, 0.04, 301, |volume| (-0.5 * (volume - 15.0_f64).powi(2) / 0.29).exp());
        let kernel = Kernel::emg(Line::constant(0.2), Line::ZERO);
        let measured = Measurement::new(&run, [9.0, 21.0].into(), &kernel).unwrap();
        let problem = Problem::new(&measured, Grid::Square);
        for (passes, variance) in [((1, 0.5), 0.25), ((1, 1.0), 0.21), ((2, 0.5), 0.21), ((5, 0.1), 0.25)] {
            assert!(
                (linear(&measured.data, &Terms::of(&problem).unwrap(), 0.08, passes).moments().1 - variance).abs()
                    < 1e-4,
                "{passes:?}"
            );
        }
    }
}
